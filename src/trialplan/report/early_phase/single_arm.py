"""What is said of a single-arm test of a response rate, however its rule was found."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from typing import TypeVar

from trialplan.report import charts
from trialplan.report.document import Blocks, Equation, Figure
from trialplan.report.early_phase import diagrams, rate_tables
from trialplan.report.early_phase.base import TestWriter, as_percent, at_most, error_rate, exact, respond
from trialplan.report.evidence.phrases import pooled_null
from trialplan.report.words import about, capital, count, percent, sentences, tex
from trialplan.report.writer import Assumption
from trialplan.results.early_phase.single_arm import RateLook, RateTestDesign
from trialplan.results.exploration import Exploration
from trialplan.spec.early_phase.single_arm import RateHypothesis, RateTestSpec
from trialplan.spec.values import either

R = TypeVar("R", bound=RateTestSpec)
_MOST_BOXES = 4


class RateTestWriter(TestWriter[R, RateTestDesign]):
    @abstractmethod
    def name(self) -> str:
        """The design, to follow "uses"."""

    @abstractmethod
    def choices(self) -> Iterator[Assumption]: ...

    @property
    def errors(self) -> RateHypothesis:
        return self.spec.hypothesis

    def stages(self) -> int:
        return len(self.design.looks)

    def basis_keys(self) -> Mapping[str, str]:
        return {"Basis of the null rate": "hypothesis.p0", "Basis of the target rate": "hypothesis.p1"}

    def truth(self, scenario: str) -> str:
        return f"the true response rate is {percent(self.errors.p1 if scenario == 'h1' else self.errors.p0)}"

    def aim(self) -> str:
        return (
            f"This single-arm trial uses {self.name()} to test the null hypothesis that the response rate is at most "
            f"{percent(self.errors.p0)}."
        )

    def _interim(self, look: RateLook, following: RateLook) -> str:
        low, high, n = look.futility_at_most, look.efficacy_at_least, look.sample_size
        stops = [f"for futility if {at_most(low)} of them {respond(low)}"] if low is not None else []
        if high is not None:
            stops.append(f"with the treatment declared promising if at least {high} {respond(high)}")
        otherwise = f"If more than {low} {respond(low)}," if high is None and low else "Otherwise"
        return (
            f"After {self.people(n)} the trial will stop {', or '.join(stops)}. {otherwise} it will continue to a "
            f"total of {following.sample_size:,}."
        )

    def plan(self) -> str:
        looks = self.design.looks
        n, needed = looks[-1].sample_size, looks[-1].efficacy_at_least or 0
        if len(looks) > 3:
            sizes = either([f"{look.sample_size:,}" for look in looks[:-1]])
            who = f"{'evaluable ' * bool(self.spec.dropout)}participants"
            opening = f"It may stop after {sizes} {who} by the tabulated rule, and will otherwise treat {n:,}."
        else:
            opening = sentences(*map(self._interim, looks, looks[1:])) or f"It will treat {self.people(n)}."
        return (
            f"{opening} The null hypothesis will {'then ' if len(looks) > 1 else ''}be rejected, and the treatment "
            f"declared promising, if at least {needed} of the {n:,} {respond(needed)}, and not if "
            f"{at_most(needed - 1)} {'does' if needed == 2 else 'do'}."
        )

    def observed(self) -> str | None:
        if not (seen := self.design.inference):
            return None
        estimate = "unbiased estimate" if self.stages() > 1 else "estimate"
        p = rate_tables.p_value(seen.p_value)
        return (
            f"With {count(seen.responses, 'response')} in {self.people(seen.patients)}, the null hypothesis is "
            f"{'' if seen.rejects else 'not '}rejected. The {estimate} of the response rate is {exact(seen.umvue)} "
            f"({percent(self.design.confidence)} confidence interval {rate_tables.limits(seen)}; one-sided "
            f"*p* {f'{p[0]} {p[1:]}' if p[0] in '<>' else f'= {p}'})."
        )

    def summary(self) -> str:
        return sentences(super().summary(), self.observed())

    def key_numbers(self) -> Iterator[tuple[str, str]]:
        first = f" ({self.design.looks[0].sample_size:,} in stage 1)" if self.stages() > 1 else ""
        yield from self.size_rows(first)
        yield "Response rate: null, target", f"{percent(self.errors.p0)}, {percent(self.errors.p1)}"
        yield from self.error_rows()

    def _zones(self) -> charts.Draw:
        columns = [diagrams.Zones(k.sample_size, k.futility_at_most, k.efficacy_at_least) for k in self.design.looks]
        return diagrams.zones(
            columns, ("Not promising", "Continue", "Promising"), "Participants so far", "Responses so far"
        )

    def schematic(self) -> Figure:
        looks, steps = self.design.looks, []
        if len(looks) > _MOST_BOXES:
            return Figure("schematic", "The trial in outline.", "The decision at each look.", [self._zones()], 2)
        for stage, look in enumerate(looks, start=1):
            low, high, stop = look.futility_at_most, look.efficacy_at_least, "" if look is looks[-1] else "Stop: "
            title = f"Stage {stage}\n" if len(looks) > 1 else ""
            steps.append(
                diagrams.Step(
                    f"{title}{self.people(look.sample_size)}{' in all' if stage > 1 else ''}",
                    None if high is None else f"At least {high} {respond(high)}\n{capital(stop + 'promising')}",
                    None
                    if low is None
                    else f"{capital(at_most(low))} {respond(low)}\n{capital(stop + 'not promising')}",
                )
            )
        alt = "Decision diagram: each stage, with the numbers of responses that end the trial there."
        draw = diagrams.decisions(steps, ["otherwise" if len(looks) < _MOST_BOXES else "else"] * (len(looks) - 1))
        return Figure("schematic", "The trial in outline.", alt, [draw], height=1.8)

    def objective(self) -> Blocks:
        p0, p1 = self.errors.p0, self.errors.p1
        yield sentences(self.endpoint(), "With $p$ for the true response rate, the hypotheses are")
        yield Equation(rf"H_0: p \le {tex(p0, 6)} \qquad \text{{against}} \qquad H_1: p > {tex(p0, 6)}.")
        yield (
            f"The treatment is called *promising* if $H_0$ is rejected. Power is calculated at the target rate of "
            f"{percent(p1)}. The chance of rejecting rises with $p$, so the type I error is largest at {percent(p0)}. "
            "The trial has no control arm: its conclusion is only as sound as that null rate."
        )

    def own_assumptions(self) -> Iterator[Assumption]:
        yield self.given("hypothesis.p0", "Null response rate, $p_0$", percent(self.errors.p0))
        yield self.given("hypothesis.p1", "Target response rate, $p_1$", percent(self.errors.p1))
        yield from self.error_assumptions()
        yield from self.choices()
        yield self.given("design.confidence", "Confidence level", percent(self.design.confidence), evidence=False)
        studies = self.spec.design.historical_controls
        if studies and not pooled_null(self.spec):  # pooled studies have their own section
            listed = ", ".join(
                f"{percent(s.rate)} of {s.patients}" if s.responses is None else f"{s.responses}/{s.patients}"
                for s in studies
            )
            yield self.given("design.historical_controls", "Responses in historical studies", listed)

    def decision_rules(self) -> Blocks:
        staged, drawn = self.stages() > 1, 1 < self.stages() <= _MOST_BOXES
        yield sentences(
            "@tbl-rules and @fig-rule give the rule." if drawn else "@tbl-rules gives the rule.",
            "Responses are counted from the start of the trial, and each decision waits until all participants so far "
            "have been assessed. The rule is binding: the error rates assume that it is obeyed."
            if staged
            else None,
            self.loss(),
        )
        yield rate_tables.rule(self.design)
        if drawn:
            alt = "A bar for each stage, divided into the counts of responses that stop or continue the trial."
            yield Figure("rule", "The decision for each number of responses.", alt, [self._zones()], height=2.3)
        if staged:
            method = (
                "The observed rate is biased by the stopping rule, so the estimate will be the uniformly minimum "
                "variance unbiased one (UMVUE) of @jung2004a. The $p$-value and the exact equal-tailed interval order "
                "the endings by stage, then by responses [@jennison1983]: the earlier a stop, the more extreme it is."
            )
        else:
            method = "The $p$-value is the exact binomial tail, and the interval is that of @clopper1934."
        covers = f"At the target rate the interval covers the truth with probability {exact(self.design.coverage.h1)}."
        yield sentences("**After the trial.**", method, covers, "@tbl-outcomes gives the results in advance.")
        if observed := self.observed():
            yield f"**Observed.** {observed}"
        yield rate_tables.outcomes(self.design)

    def operating_characteristics(self, explored: Exploration) -> Blocks:
        curve = explored.curves["rate"]
        by_stage = ", and @tbl-stopping each stage" * (self.stages() > 1)
        yield f"{self.properties()} @fig-power covers other true rates{by_stage}. All these values are exact."
        yield self.by_rate(curve, "True response rate (%)", (self.errors.p0, self.errors.p1))
        if self.stages() == 1:
            return
        yield rate_tables.stopping(self.design)
        rates, worst = as_percent(curve["rate"]), max(curve["mle_bias"], key=abs)
        yield (
            f"@fig-estimators compares the two estimates of the response rate. The UMVUE has no bias. Over the rates "
            f"drawn, the largest bias of the observed rate is {about(100 * worst, 2)} percentage points. An unbiased "
            "estimate need not have the smaller mean squared error."
        )

        def panel(measure: str, label: str, scale: int) -> charts.Draw:
            names = {"umvue": "UMVUE", "mle": "Observed rate (MLE)"}
            lines = [charts.Line(rates, [scale * y for y in curve[f"{key}_{measure}"]], names[key]) for key in names]
            return charts.lines(lines, "True response rate (%)", label, y_scale="free")

        yield Figure(
            "estimators",
            "The bias (left) and mean squared error (right) of the two estimates, calculated exactly.",
            "Bias and mean squared error of the unbiased estimate and of the observed rate, against the true rate.",
            [panel("bias", "Bias (percentage points)", 100), panel("mse", "Mean squared error", 1)],
        )

    def simulated_data(self) -> Blocks:
        yield sentences(
            "**Data and analysis.** Each participant responds independently, with the scenario's rate. Responses are "
            "counted in order of entry and compared with @tbl-rules. The estimate and the interval are those "
            "tabulated for the ending reached.",
            self.no_loss(),
        )

    def scenario(self, name: str) -> str:
        if name == "varying_null" and (history := self.design.historical_controls):
            return (
                f"Each trial has its own response rate, with mean {percent(self.errors.p0)} and standard deviation "
                f"{about(100 * history.between_study_sd)} percentage points."
            )
        return super().scenario(name)

    def sensitivity(self, explored: Exploration) -> Blocks:
        sized = bool(self.design.search or self.design.stable_sample_size)
        size = f"{'maximum ' * (self.stages() > 1)}number of {'evaluable ' * bool(self.spec.dropout)}participants"
        uncapped = ", without the cap" * bool(getattr(self.spec.design, "max_sample_size", None))
        yield sentences(
            "@tbl-sensitivity moves each rate by a quarter of the gap between the two.",
            f"It also gives the {size} in a trial designed in the same way for the changed rate{uncapped}."
            if sized
            else None,
        )
        yield rate_tables.sensitivity(explored, sized)
        if not (history := self.design.historical_controls):
            return
        opening = (
            f"**Historical controls.** The response rates of the {len(self.spec.design.historical_controls or [])} "
            f"historical studies, each counted equally, average {exact(history.mean)}."
        )
        if not history.between_study_sd:
            yield f"{opening} They vary no more than binomial sampling explains."
            return
        yield (
            f"{opening} Their variance, less the average binomial variance within a study, leaves a standard "
            f"deviation between studies of {about(100 * history.between_study_sd)} percentage points. If this trial's "
            f"rate without any benefit is drawn from a beta distribution with that spread and mean "
            f"{percent(self.errors.p0)}, the treatment is declared promising with probability "
            f"{error_rate(history.type_i_error)}, where a known null rate gives {error_rate(self.design.type_i_error)}."
        )

    def protocol(self) -> Blocks:
        yield from super().protocol()
        if self.stages() > 1:
            yield (
                f"The stopping rule is binding. The response rate will be estimated by the unbiased method of "
                f"@jung2004a, with an exact {percent(self.design.confidence)} confidence interval that allows for the "
                "stopping rule [@jennison1983]."
            )
            yield rate_tables.rule(self.design)
