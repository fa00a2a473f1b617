"""The words for the test of an interaction."""

import math
from collections.abc import Iterator
from typing import Any

from trialplan.report import charts
from trialplan.report.core import hypotheses, tables
from trialplan.report.document import Blocks, Equation, Figure, Table
from trialplan.report.interaction.layout import EndpointBySubgroup, InteractionModel
from trialplan.report.parts import ProcedureWords, Rows
from trialplan.report.words import (
    about,
    capital,
    chance,
    figures,
    fixed,
    p_value,
    percent,
    sentences,
    stated,
    tex,
    text,
)
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.results.interaction import InteractionDesign
from trialplan.spec.interaction import InteractionSpec


class InteractionTest(ProcedureWords[InteractionSpec, InteractionDesign]):
    endpoint: EndpointBySubgroup[Any]
    analysis: InteractionModel[Any]

    def level(self) -> str:
        return f"{percent(self.spec.hypothesis.alpha)}, {self.sided}"

    def test_sentence(self) -> str:
        return (
            f"The primary analysis is the Wald test of the interaction of treatment and subgroup in "
            f"{self.analysis.MODEL}, at a "
            f"{self.sided} significance level of {percent(self.spec.hypothesis.alpha)}."
        )

    def conduct(self, protocol: bool) -> str:
        design, (first, second) = self.design, (about(subgroup.effect) for subgroup in self.design.subgroups)
        return sentences(
            self.endpoint.conduct(),
            f"This gives {self.power()} power if the {self.endpoint.MEASURE} is {second} in {self.endpoint.names[1]} "
            f"and {first} "
            f"in {self.endpoint.names[0]}, a ratio of {about(design.interaction_ratio)}.",
            None if protocol else self.after_assumptions(),
        )

    def after_assumptions(self) -> str | None:
        if not (main := self.design.main_effect_trial):
            return None
        power = f"roughly {chance(main.interaction_power, 0)}" if main.sparse else chance(main.interaction_power)
        return (
            f"A trial sized for an overall {self.endpoint.MEASURE} of {about(main.effect)}, with {main.sample_size:,} "
            f"participants, would have {power} power for this interaction."
        )

    def error_rows(self) -> Rows:
        yield "Power for the interaction", self.power()
        yield "Significance level", self.level()

    def stages(self) -> list[str]:
        return [f"One analysis: compare the\nsubgroups’ {self.endpoint.MEASURE}s"]

    def objective(self) -> Blocks:
        yield (
            rf"{self.layout.aim()} {self.test_sentence()} Let $\theta_1$ be the {self.endpoint.MEASURE} of "
            rf"{self.treated} against "
            rf"{self.control} in {self.endpoint.names[0]}, and $\theta_2$ that in {self.endpoint.names[1]}. With "
            r"$\tau = \theta_2 / \theta_1$, the hypotheses are"
        )
        yield hypotheses.equation(r"\tau", 1, self.design.direction, both_tails=self.spec.hypothesis.two_sided)
        yield (
            f"A rejection shows that the effects differ on the scale of the {self.endpoint.MEASURE}. It does not show "
            f"that the "
            "treatment works in either subgroup, or that its effect changes direction. Power counts only a finding "
            f"that the ratio is {'below' if self.design.direction < 0 else 'above'} 1."
        )

    def hypothesis_assumptions(self) -> Iterator[Assumption]:
        spec, design, measure = self.spec, self.design, capital(self.endpoint.MEASURE)
        yield self.given("hypothesis.alpha", "Significance level", self.level(), evidence=False)
        yield from self.size_assumptions()
        for index, (name, subgroup, effect) in enumerate(
            zip(self.endpoint.names, spec.subgroups, spec.effects, strict=True)
        ):
            yield self.given(f"subgroups.{index}.share", f"Share of participants, {name}", percent(subgroup.share))
            if subgroup.interaction_ratio:
                yield self.derived(f"{measure}, {name}", about(effect), "From the other effect and the ratio")
            else:
                yield self.given(f"subgroups.{index}.{spec.EFFECT}", f"{measure}, {name}", stated(effect))
        if given := spec.subgroups[1].interaction_ratio:
            yield self.given(spec.effect_key(), f"Ratio of {self.endpoint.MEASURE}s", stated(given))
        else:
            yield self.derived(
                f"Ratio of {self.endpoint.MEASURE}s", about(design.interaction_ratio), "From the two effects"
            )
        label = f"Overall {self.endpoint.MEASURE}, for comparison"
        if spec.design.main_effect:
            yield self.given("design.main_effect", label, stated(spec.design.main_effect))
        else:
            yield self.derived(label, about(design.average_effect), "The subgroups’ geometric mean, weighted by share")

    def analysis_assumptions(self) -> Iterator[Assumption]:
        """The one choice, that of the formula, stands with the endpoint's assumptions."""
        yield from ()

    def method(self) -> Blocks:
        design, (first, second) = self.design, self.design.subgroups
        yield (
            r"The two subgroups give independent estimates of $\log \theta_1$ and $\log \theta_2$, with variances "
            r"$v_1$ and $v_2$. With $c$ for the critical value and $\Phi$ for the normal distribution function,"
        )
        yield Equation(r"\text{power} = \Phi\left(\frac{|\log \tau|}{\sqrt{v_1 + v_2}} - c\right).", "power")
        yield from self.analysis.variance()
        yield sentences(self.shortfall(), "@tbl-subgroups has this trial’s expected counts, and @eq-power gives")
        yield Equation(
            rf"\Phi\left(\frac{{{tex(abs(math.log(design.interaction_ratio)))}}}{{\sqrt{{{tex(first.variance)} + "
            rf"{tex(second.variance)}}}}} - {tex(design.looks[0].efficacy_z)}\right) = {fixed(design.power, 3)}."
        )
        if rounding := self.analysis.rounding():
            yield f"**Rounding.** {rounding}"

    def shortfall(self) -> str | None:
        words = (
            "Follow-up may run out first, so both variances are then multiplied by the planned count of events over "
            "the mean count at the analysis."
        )
        return words if any(note.code == "events_may_run_out" for note in self.design.notes) else None

    def decision_rules(self) -> Blocks:
        look, below = self.design.looks[0], self.design.direction < 0
        z, p = fixed(look.efficacy_z, 3), f"≤ {p_value(look.efficacy_p)}"
        found = [(below, f"≥ {z}", look.efficacy_effect), (not below, f"≤ −{z}", look.efficacy_effect_other)]
        rows = [
            (
                f"The {self.endpoint.MEASURE} is {'lower' if low else 'higher'} in {self.endpoint.names[1]}",
                bound,
                p,
                f"{'≤' if low else '≥'} {figures(ratio)}",
            )
            for low, bound, ratio in found
            if ratio is not None
        ]
        yield (
            "The hypothesis is tested once, with the rule in @tbl-rules. Here $z$ is the estimated log ratio over its "
            f"standard error, signed so that a ratio {'below' if below else 'above'} 1 is positive. The decision rests "
            "on $z$; the ratio that corresponds to it is approximate."
        )
        header = ("Conclusion", "$z$", f"$p$, {self.sided}", "Estimated ratio")
        yield Table("rules", "The decision rule.", header, rows, "48l 15r 17r 20r")

    def characteristics(self, explored: Exploration) -> Blocks:
        design, effect, size = self.design, explored.curves["effect"], explored.curves["size"]
        yield (
            "@tbl-subgroups shows what the analysis can expect in each subgroup, and the power to show each subgroup’s "
            "own effect at the same significance level, with no allowance for multiplicity. @fig-power shows the power "
            "for the interaction."
        )
        rows = [
            [
                name,
                about(each.effect),
                fixed(sum(each.participants), 1),
                *(fixed(n, 1) for n in each.events),
                chance(each.power) if each.effect != 1 else "No effect",
            ]
            for name, each in zip(self.endpoint.names, design.subgroups, strict=True)
        ]
        header = ["Subgroup", capital(self.endpoint.MEASURE), "Participants analysed"]
        header += [*(f"Events, {text(arm.name)}" for arm in self.spec.arms), "Power for its effect"]
        yield Table("subgroups", "Expected counts in each subgroup.", header, rows, "26l 12r 15r 16r 16r 15r")
        labels = {"power": "This design", "main_effect_trial_power": "Main-effect trial"}
        labels = labels if design.main_effect_trial else {"power": ""}
        by_ratio = [charts.Line(effect["interaction_ratio"], effect[key], label) for key, label in labels.items()]
        by_size, total = [charts.Line(size["sample_size"], size["power"])], design.sample_size.total
        yield Figure(
            "power",
            f"Power against the true ratio, with the effect in {self.endpoint.names[0]} as assumed (left), and against "
            f"the "
            "number randomized (right). The dot is this design.",
            "Two power curves, against the ratio of the effects and against the sample size.",
            [
                charts.lines(
                    by_ratio,
                    f"Ratio of {self.endpoint.MEASURE}s",
                    "Power",
                    point=(design.interaction_ratio, design.power),
                ),
                charts.lines(by_size, "Participants randomized", "Power", point=(total, design.power), whole_x=True),
            ],
        )
        yield f"**A trial sized for the main effect.** {self._main_effect_trial()}"

    def _main_effect_trial(self) -> str:
        if not (main := self.design.main_effect_trial):
            effect = about(self.spec.design.main_effect or self.design.average_effect)
            if effect == "1" and not self.spec.design.main_effect:
                return (
                    f"The subgroups’ effects cancel out, so there is no overall {self.endpoint.MEASURE} to size a "
                    f"trial for."
                )
            return (
                f"No trial within the limit on participants could detect an overall {self.endpoint.MEASURE} of "
                f"{effect}."
            )
        events = f" and {main.events:,} events" if main.events else ""
        return sentences(
            f"Suppose that the trial were sized for {about(main.effect)} as the {self.endpoint.MEASURE} in both "
            f"subgroups, by a "
            r"stratified Wald test with the variance $1/(1/v_1 + 1/v_2)$ and the other assumptions unchanged.",
            f"For {percent(main.target_power, 3)} power it would need {main.sample_size:,} participants{events}.",
            f"Its power for the assumed interaction would be {chance(main.interaction_power)}.",
            "That is rough: with so few events in some group, the formula can be several points out."
            if main.sparse
            else None,
            f"The present design is {about(main.size_factor, 2)} times as large.",
        )

    def simulated_conduct(self) -> str:
        main = self.design.main_effect_trial
        return sentences(
            f"The {self.endpoint.MEASURE} is estimated in each subgroup, and the rule of @sec-rules is applied. A "
            f"trial with no "
            "finite estimate does not reject.",
            "Under the alternative, the trial sized for the main effect is simulated in the same way."
            if main and main.checked
            else None,
        )

    def scenario(self, name: str) -> str:
        if name == "h1":
            return f"Each subgroup has the {self.endpoint.MEASURE} assumed for it."
        both = " A rejection in either direction counts." * self.spec.hypothesis.two_sided
        average = f"{about(self.design.average_effect)}, the weighted geometric mean of those assumed"
        return f"Both subgroups have the {self.endpoint.MEASURE} {average}.{both}"

    def sensitivity_opening(self, explored: Exploration) -> str:
        return f"{tables.one_at_a_time(explored)} The ratio is changed through the effect in {self.endpoint.names[1]}."

    def methods_opening(self, explored: Exploration) -> str | None:
        others = "Other software may use the formula of @peterson1993 or that of @schmoor2000."
        return f"{others} {tables.each_method(explored)}" if explored.other_methods else None
