"""What an interaction design says of times to an event, and of the Cox model."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import ClassVar

from trialplan.report import charts
from trialplan.report.comparative import Composition
from trialplan.report.core import tables, timing
from trialplan.report.core.calendar import Calendar
from trialplan.report.document import Blocks, Equation
from trialplan.report.interaction.layout import EndpointBySubgroup, InteractionModel, Subgroups
from trialplan.report.interaction.observed import behind_the_design
from trialplan.report.interaction.procedure import InteractionTest
from trialplan.report.parts import Methods, Rows
from trialplan.report.words import about, capital, fixed, percent, sentences, span
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.spec.interaction import SurvivalInteractionSpec

_METHODS = {
    "direct": ("Direct", "Integrates the Cox model’s information as the numbers at risk change."),
    "peterson_george": (
        "Peterson and George",
        "Uses the expected events in each arm of each subgroup, as a model with constant hazards would.",
    ),
    "schmoor": ("Schmoor", "Takes the events to be spread over arms and subgroups as the participants are."),
}


class TimesBySubgroup(EndpointBySubgroup[SurvivalInteractionSpec]):
    ENDPOINT, MEASURE = "the time to an event", "hazard ratio"
    DURATIONS = True
    VARIED: ClassVar[tables.Labels] = {"hazard_multiple": ("Every hazard", lambda value: f"×{about(value)}")}

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(self.spec, self.design)

    def conduct(self) -> str:
        return self.calendar.conduct()

    def time_rows(self) -> Rows:
        return self.calendar.rows()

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
        yield from self.calendar.assumptions()
        if limit := spec.follow_up_per_patient:
            yield self.given("follow_up_per_patient", "Longest follow-up", span(limit, unit), evidence=False)
        yield self.given("method", "Calculation", _METHODS[spec.method][0], evidence=False)

    def course(self, explored: Exploration) -> Blocks:
        curves = explored.curves["survival"]
        arms = [re.sub(r" (?=\w\w?$)", "\N{NO-BREAK SPACE}", arm.name) for arm in self.spec.arms]  # as in "Drug M"
        survival = [
            charts.Line(curves["time"], curves[f"subgroup_{g}_arm_{a}"], f"{subgroup.name}, {arm}")
            for g, subgroup in enumerate(self.spec.subgroups)
            for a, arm in enumerate(arms)
        ]
        yield "@fig-course shows the four assumed curves, and the recruitment and events that follow from them."
        yield self.calendar.figure(survival, explored, "by subgroup and arm")

    def sensitivity_remarks(self, explored: Exploration) -> Blocks:
        yield from behind_the_design(self.spec)


class CoxModel(InteractionModel[SurvivalInteractionSpec]):
    MODEL = "a Cox model stratified by subgroup"
    METHODS: ClassVar[Methods] = _METHODS

    endpoint: TimesBySubgroup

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
        return sentences(size if self.design.solved_for == "sample_size" else None, self.endpoint.calendar.rounding())

    def simulated_data(self, conduct: str | None) -> Blocks:
        when = (
            f"at {self.endpoint.calendar.events()}, or when follow-up runs out"
            if self.endpoint.calendar.by_events
            else "on the planned date"
        )
        times = "entry, the event and loss" if self.spec.dropout else "entry and the event"
        yield sentences(
            f"**Data and analysis.** Each participant’s subgroup and times of {times} are drawn from the assumed "
            f"distributions. The number in each arm is fixed. The data are cut {when}.",
            conduct,
        )

    def formula_source(self) -> str:
        how = {
            "direct": "from the expected information of the Cox model in each subgroup, which refines the formula of "
            "@peterson1993",
            "peterson_george": "with the formula of @peterson1993",
            "schmoor": "with the formula of @schmoor2000",
        }
        return how[self.spec.method]


writer = Composition(TimesBySubgroup, CoxModel, Subgroups, InteractionTest)
