"""What is said of a trial that compares times to an event among several arms."""

from collections.abc import Iterator
from functools import cached_property
from typing import ClassVar

from trialplan.report import charts
from trialplan.report.core import survival_model as model
from trialplan.report.core import timing
from trialplan.report.core.calendar import Calendar
from trialplan.report.core.tables import Labels
from trialplan.report.document import Blocks, Equation
from trialplan.report.multi_arm.endpoint import EndpointByArm
from trialplan.report.multi_arm.joint import JointAnalysis
from trialplan.report.parts import Rows
from trialplan.report.words import fixed, sentences, stated, tex, text
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.results.pairwise import PairwiseDesign
from trialplan.spec.arms import SurvivalArm
from trialplan.spec.multi_arm.common import each
from trialplan.spec.multi_arm.survival import ManySurvivalSpec, SeveralCurvesSpec


class CurvesByArm(EndpointByArm[SeveralCurvesSpec]):
    ENDPOINT, QUANTITY, SYMBOL = "the time to an event", "hazard", r"\lambda"
    VARIED: ClassVar[Labels] = {
        "other_hazards": ("Factor on every hazard but the control’s", stated),
        "every_hazard": ("Factor on the hazard in every arm", stated),
    }

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(self.spec, self.design, " in all arms together" * isinstance(self.design, PairwiseDesign))

    def counted(self) -> str:
        return self.calendar.counted()

    def conduct(self) -> str:
        return self.calendar.conduct()

    def rounding(self) -> str | None:
        return self.calendar.rounding()

    def time_rows(self) -> Rows:
        return self.calendar.rows()

    def null_remark(self) -> str | None:
        if not any(arm.switching for arm in self.spec.arms):
            return None
        if self.spec.hypothesis.margin:
            return "The margin applies before any switch, and participants switch as assumed."
        return "Nobody switches."

    def stratification(self) -> str:
        return "stratified " if self.spec.stratified else "unstratified " if self.spec.strata else ""

    def weighting(self) -> str:
        rho, gamma, _ = self.spec.analysis.exponents
        names = {"logrank": "log-rank", "tarone_ware": "Tarone–Ware"}
        return names.get(self.spec.analysis.test, f"Fleming–Harrington ({stated(rho)}, {stated(gamma)})")

    def weights(self) -> str:
        rho, gamma, _ = self.spec.analysis.exponents
        weight = {
            "logrank": "The weight $w_j$ is 1.",
            "tarone_ware": "The weight $w_j$ is the square root of the number at risk [@tarone1977].",
            "fleming_harrington": f"The weight $w_j$ is $S^{{{tex(rho)}}} (1 - S)^{{{tex(gamma)}}}$, for the pooled "
            "Kaplan–Meier estimate $S$ just before the event [@fleming1991].",
        }[self.spec.analysis.test]
        return sentences(weight, "Risk sets and weights are formed within each stratum." * self.spec.stratified)

    def densities(self) -> str:
        return sentences(
            model.at_risk(self.spec, "k"),
            "For $T$ the calculation takes the date by which the events to be analysed are expected."
            * self.calendar.by_events,
            r"With a share $q_k$ of the participants, the arm has the density of events $f_k = q_k y_k \lambda_k$.",
        )

    def within_strata(self) -> str:
        words = "Both integrals are taken within each stratum, with its share of the participants, and added."
        return words * self.spec.stratified

    def contribution(self, drift: str) -> str:
        """The delta method for this function of the arms' densities."""
        return sentences(
            f"A participant who leaves at a time $X$ contributes the derivative of ${drift}$ with respect to the "
            "arm’s density of events at $X$, if that is an event, and the integral up to $X$ of its derivative with "
            "respect to the arm’s number at risk.",
            "An event also brings the analysis forward, which subtracts the change for each event as $T$ moves."
            * self.calendar.by_events,
            "The variance is that of this contribution within arms.",
        )

    def analysed_when(self) -> str:
        if self.calendar.by_events:
            return f"when it has {self.calendar.events()} or its follow-up runs out"
        return f"at {self.time(self.design.duration)}"

    def timing_box(self) -> str:
        when = (
            f"after {self.design.events:,} events"
            if self.calendar.by_events
            else f"at {self.time(self.design.duration)}"
        )
        return f"{'the last ' if self.spec.interim else ''}{when}"

    def arm_columns(self) -> dict[str, list[str]]:
        return {"Expected events": [fixed(events, 1) for events in self.design.events_per_arm or ()]}

    def effect_rows(self) -> Rows:
        def ratio(arm: SurvivalArm) -> str:
            if isinstance(given := arm.hazard_ratio, list) and len(given) > 2:
                values = [period.value for period in given]
                return f"between {stated(min(values))} and {stated(max(values))}, by period"
            return timing.hazard_ratio(given, self.spec.time_unit) if given else "implied by its own curve"

        arms = self.spec.arms[1:]
        if len(arms) > 3:
            yield "Assumed hazard ratios, in the order of the arms", "; ".join(ratio(arm) for arm in each(arms))
        else:
            yield "Assumed hazard ratios", "; ".join(f"{text(arm.name)}: {ratio(arm)}" for arm in arms)

    def assumed_outcomes(self) -> str:
        pairs = zip(each(self.spec.arms), self.spec.names, strict=True)
        spelt_out = self.spec.model_copy(
            update={"arms": [arm.model_copy(update={"name": name}) for arm, name in pairs]}
        )
        ratios = (
            f"Hazard ratios are against {text(self.spec.names[0])}{', within each stratum' * bool(self.spec.strata)}."
        )
        return model.sentences(spelt_out, ratios if any(arm.hazard_ratio for arm in self.spec.arms) else None)

    def outcome_assumptions(self) -> Iterator[Assumption]:
        yield from model.rows(self)
        yield from self.calendar.assumptions()

    def course(self, explored: Exploration) -> Blocks:
        curves, arms = explored.curves["survival"], self.spec.arms
        survival = [
            charts.Line(curves["time"], curves[f"arm_{len(each(arms[:index]))}"], arm.name)
            for index, arm in enumerate(arms)
        ]
        yield "@fig-course shows the assumed curves, and how the trial is expected to unfold."
        yield self.calendar.figure(survival, explored, "in each arm as randomized")

    def sensitivity_remarks(self, explored: Exploration) -> Blocks:
        if self.calendar.by_events:
            yield (
                "As planned, the trial waits for its count of events, so lower hazards lengthen it, as far as "
                "follow-up allows. The size needed keeps the stated follow-up instead, and has its own count of events."
            )


class GlobalLogrank(JointAnalysis[ManySurvivalSpec]):
    endpoint: CurvesByArm

    def test_name(self) -> str:
        kind, name = self.endpoint.stratification(), self.endpoint.weighting()
        return f"the {kind}{name} test for trend" if self.spec.doses else f"the {kind}global {name} test"

    def scores(self) -> Blocks:
        yield sentences(
            "At event $j$, let $e_{kj}$ be the share of those at risk who are in arm $k$, and let $o_{kj}$ be 1 if the "
            "event is in that arm and 0 otherwise.",
            self.endpoint.weights(),
            r"With $\delta_{kl}$ equal to 1 if $k = l$ and 0 otherwise, the scores and their null covariance are",
        )
        yield Equation(
            r"U_k = \sum_j w_j (o_{kj} - e_{kj}), \qquad V_{kl} = \sum_j w_j^2 e_{kj} (\delta_{kl} - e_{lj}).", "scores"
        )

    def integrals(self) -> Blocks:
        yield (
            rf"{self.endpoint.densities()} Its share of those at risk is $e_k = q_k y_k / \sum_l q_l y_l$. With "
            r"$f = \sum_k f_k$, the limits are those of @barthel2006:"
        )
        yield Equation(
            r"m_k = \int w\,(f_k - e_k f)\,dt, \qquad v_{kl} = \int w^2 e_k (\delta_{kl} - e_l) f\,dt.", "limits"
        )
        if within := self.endpoint.within_strata():
            yield within

    def delta_method(self) -> str:
        return self.endpoint.contribution(r"d^T m / \sqrt{d^T v d}" if self.spec.doses else "v^{-1/2} m")

    def simulated_data(self, conduct: str | None) -> Blocks:
        analysed = f"Each trial is analysed with {self.test_name()} {self.endpoint.analysed_when()}."
        yield sentences("**Data and analysis.**", model.drawn(self.spec), analysed, conduct)

    def formula_source(self) -> str:
        source = ", extending the method of @barthel2006" if self.design.method == "direct" else " [@barthel2006]"
        return self.calculated("the test statistic", source)
