"""What an interaction design says for each type of endpoint."""

import re
from collections.abc import Iterator
from typing import ClassVar

from trialplan.report import charts
from trialplan.report.core import tables, timing
from trialplan.report.core.sized import TimedWriter
from trialplan.report.document import Blocks, Equation
from trialplan.report.interaction.base import InteractionWriter
from trialplan.report.interaction.observed import behind_the_design
from trialplan.report.words import about, capital, fixed, percent, sentences, span
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.results.interaction import InteractionDesign
from trialplan.spec.interaction import BinaryInteractionSpec, SurvivalInteractionSpec

_METHODS = {
    "direct": ("Direct", "Integrates the Cox model’s information as the numbers at risk change."),
    "peterson_george": (
        "Peterson and George",
        "Uses the expected events in each arm of each subgroup, as a model with constant hazards would.",
    ),
    "schmoor": ("Schmoor", "Takes the events to be spread over arms and subgroups as the participants are."),
}


class SurvivalInteractionWriter(
    TimedWriter[SurvivalInteractionSpec, InteractionDesign], InteractionWriter[SurvivalInteractionSpec]
):
    ENDPOINT, MEASURE, MODEL = "the time to an event", "hazard ratio", "a Cox model stratified by subgroup"
    VARIED: ClassVar[tables.Labels] = {"hazard_multiple": ("Every hazard", lambda value: f"×{about(value)}")}

    def assumed_outcomes(self) -> str:
        spec, unit = self.spec, self.spec.time_unit
        loss, limit = timing.loss(spec.dropout, unit), spec.follow_up_per_patient
        return sentences(
            *(
                f"The subgroup {name} is assumed to make up {percent(each.share)} of participants, and their time to "
                f"the event on {self.control} to be {timing.survival(each.survival, unit)}."
                for name, each in zip(self.names, spec.subgroups, strict=True)
            ),
            "The hazards are assumed to be proportional within each subgroup.",
            f"Participants enter {timing.pace(spec.accrual, unit)}.",
            f"Each is followed for at most {span(limit, unit)}." if limit else None,
            "No loss to follow-up is assumed." if loss == "none" else f"Loss to follow-up is assumed to be {loss}.",
        )

    def outcome_assumptions(self) -> Iterator[Assumption]:
        spec, unit = self.spec, self.spec.time_unit
        for index, (name, each) in enumerate(zip(self.names, spec.subgroups, strict=True)):
            label = f"Time to event on {self.control}, {name}"
            yield self.given(f"subgroups.{index}.survival", label, capital(timing.survival(each.survival, unit)))
        loss = timing.loss(spec.dropout, unit)
        yield self.given("dropout", "Loss to follow-up", "No allowance" if loss == "none" else capital(loss))
        yield from self.calendar_assumptions()
        if limit := spec.follow_up_per_patient:
            yield self.given("follow_up_per_patient", "Longest follow-up", span(limit, unit), evidence=False)
        yield self.given("method", "Calculation", _METHODS[spec.method][0], evidence=False)

    def variance(self) -> Blocks:
        if self.spec.method == "direct":
            yield (
                "In subgroup $g$, let $y_{g0}$ and $y_{g1}$ be the expected numbers at risk on the control and the "
                "experimental arm at time $t$ since entry, and $e_g$ the density of events in both. The information of "
                "the Cox model is integrated numerically, which refines the formula of @peterson1993:"
            )
            yield Equation(
                r"\frac{1}{v_g} = \int \pi_g (1 - \pi_g) e_g \, dt, \qquad "
                r"\pi_g = \frac{\theta_g y_{g1}}{y_{g0} + \theta_g y_{g1}}."
            )
            return
        counts = "the expected events in the two arms of subgroup $g$ [@peterson1993]"
        if self.spec.method == "schmoor":
            counts = (
                "the trial’s events times the shares of participants in the two arms of subgroup $g$ [@schmoor2000]"
            )
        yield f"With $d_{{g0}}$ and $d_{{g1}}$ for {counts},"
        yield Equation(r"v_g = \frac{1}{d_{g0}} + \frac{1}{d_{g1}}.")

    def rounding(self) -> str:
        exact = self.design.unrounded
        size = (
            f"The target power needs {fixed(exact.sample_size, 1)} participants and {fixed(exact.events or 0.0, 1)} "
            "events. The number randomized is the next that divides in the allocation ratio and keeps that power."
        )
        return sentences(size if self.solved else None, super().rounding())

    def operating_characteristics(self, explored: Exploration) -> Blocks:
        yield from super().operating_characteristics(explored)
        curves = explored.curves["survival"]
        arms = [re.sub(r" (?=\w\w?$)", "\N{NO-BREAK SPACE}", arm.name) for arm in self.spec.arms]  # as in "Drug M"
        survival = [
            charts.Line(curves["time"], curves[f"subgroup_{g}_arm_{a}"], f"{subgroup.name}, {arm}")
            for g, subgroup in enumerate(self.spec.subgroups)
            for a, arm in enumerate(arms)
        ]
        yield "@fig-course shows the four assumed curves, and the recruitment and events that follow from them."
        yield self.course(survival, explored, "by subgroup and arm")

    def simulated_data(self) -> Blocks:
        when = f"at {self.events()}, or when follow-up runs out" if self.by_events else "on the planned date"
        times = "entry, the event and loss" if self.spec.dropout else "entry and the event"
        yield sentences(
            f"**Data and analysis.** Each participant’s subgroup and times of {times} are drawn from the assumed "
            f"distributions. The number in each arm is fixed. The data are cut {when}.",
            self.simulated_analysis(),
        )

    def sensitivity(self, explored: Exploration) -> Blocks:
        yield from super().sensitivity(explored)
        yield from behind_the_design(self.spec)

    def other_methods(self, explored: Exploration) -> Blocks:
        others = "Other software may use the formula of @peterson1993 or that of @schmoor2000."
        yield f"{others} {tables.each_method(explored)}"
        yield tables.other_methods(explored, _METHODS)

    def protocol_method(self) -> str:
        how = {
            "direct": "from the expected information of the Cox model in each subgroup, which refines the formula of "
            "@peterson1993",
            "peterson_george": "with the formula of @peterson1993",
            "schmoor": "with the formula of @schmoor2000",
        }
        return self.was_calculated(how[self.spec.method])


class BinaryInteractionWriter(InteractionWriter[BinaryInteractionSpec]):
    ENDPOINT, MEASURE, MODEL = "a binary outcome", "odds ratio", "a logistic regression"
    VARIED: ClassVar[tables.Labels] = {"odds_multiple": ("Odds in every group", lambda value: f"×{about(value)}")}

    @property
    def lost(self) -> float:
        return self.spec.dropout.probability if self.spec.dropout else 0.0

    def conduct(self) -> str | None:
        return f"About {self.design.sample_size.evaluable:,} are expected to be evaluable." if self.lost else None

    def assumed_outcomes(self) -> str:
        return sentences(
            *(
                f"The subgroup {name} is assumed to make up {percent(given.share)} of participants, of whom "
                f"{percent(given.proportion)} have the event on {self.control} and {percent(found.proportions[1], 3)} "
                f"on {self.treated}."
                for name, given, found in zip(self.names, self.spec.subgroups, self.design.subgroups, strict=True)
                if found.proportions
            ),
            f"The outcome is assumed to be missing completely at random for {percent(self.lost)} of participants."
            if self.lost
            else "No dropout is assumed.",
        )

    def outcome_assumptions(self) -> Iterator[Assumption]:
        for index, (name, each) in enumerate(zip(self.names, self.design.subgroups, strict=True)):
            before, after = each.proportions or (0.0, 0.0)
            yield self.given(f"subgroups.{index}.proportion", f"Proportion on {self.control}, {name}", percent(before))
            yield self.derived(f"Proportion on {self.treated}, {name}", percent(after, 3), "From the odds ratio")
        yield self.given("dropout", "Dropout", percent(self.lost) if self.lost else "No allowance")

    def variance(self) -> Blocks:
        yield (
            "With $n_{ga}$ for the participants analysed in arm $a$ of subgroup $g$, and $p_{ga}$ for their chance of "
            "the event, the variance is that under the alternative [@demidenko2008]:"
        )
        yield Equation(r"v_g = \frac{1}{n_{g0} p_{g0} (1 - p_{g0})} + \frac{1}{n_{g1} p_{g1} (1 - p_{g1})}.")

    def rounding(self) -> str | None:
        again = f", divided by {about(1 - self.lost, 6)} for dropout, and rounded up again" if self.lost else ""
        size = (
            f"The target power needs {fixed(self.design.unrounded.sample_size, 1)} evaluable participants. That "
            f"is rounded up to divide in the allocation ratio{again}."
        )
        return sentences(size if self.solved else None, self.expected_outcomes([self.lost] * 2))

    def simulated_data(self) -> Blocks:
        drawn = "subgroup, dropout and outcome" if self.lost else "subgroup and outcome"
        yield sentences(
            f"**Data and analysis.** Each participant’s {drawn} are drawn with the assumed chances. The number "
            "randomized to each arm is fixed.",
            self.simulated_analysis(),
        )

    def protocol_method(self) -> str:
        return self.was_calculated("from the large-sample variance of the interaction term [@demidenko2008]")
