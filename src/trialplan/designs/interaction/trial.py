"""The assumptions of an interaction trial, and the power that follows from them."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from trialplan.designs.core.givens import entry
from trialplan.designs.core.survival_model import Model, event_hazard, expected_date, loss_hazard
from trialplan.designs.core.trial import Needed, Solved, Trial
from trialplan.results.interaction import InteractionDesign
from trialplan.spec.interaction import BinaryInteractionSpec, InteractionSpec, SurvivalInteractionSpec
from trialplan.spec.timing import Accrual
from trialplan.stats.cohort import Cohort
from trialplan.stats.common import Array, Pair, all_reject, z_above
from trialplan.stats.interaction import cox_variance, reciprocal_sum
from trialplan.stats.rounding import round_down, round_up, round_up_to_blocks, split
from trialplan.stats.waiting import fewer_events, mean_events

_MOST_DELAY = 1.25
"""Events are rounded down if rounding them up would stretch the trial by more than this factor."""


class Plan(NamedTuple):
    """What a protocol fixes. With neither a count of events nor a date, the analysis follows the stated follow-up."""

    total: float
    events: int | None = None
    date: float | None = None


class Cells(NamedTuple):
    """What the analysis is expected to have: a row for each subgroup, and a column for each arm."""

    participants: Array
    events: Array
    variances: list[float]
    """Of each subgroup's estimated log effect."""
    date: float | None = None
    accrual_duration: float | None = None
    shortfall_chance: float = 0.0
    """That follow-up runs out before the count of events is reached."""


@dataclass(frozen=True)
class InteractionTrial(Trial[Plan]):
    spec: InteractionSpec
    effects: Pair
    shares: Pair
    method: str
    direction: int
    """The side of 1 on which the ratio of the effects is to be found."""
    overall: bool = False
    """Whether the test is of the main effect, stratified by subgroup, when the subgroups have one effect."""

    @abstractmethod
    def cells(self, plan: Plan) -> Cells: ...

    def in_real_numbers(self, total: float) -> Plan:
        return Plan(total)

    def enrolling(self, total: int) -> Plan:
        return Plan(total)

    def fewest_blocks(self, exact: float) -> int:
        """Those who are evaluable are rounded up to blocks, inflated for dropout, and rounded again."""
        evaluable = round_up_to_blocks(exact * self.kept, self.block)
        return round_up_to_blocks(evaluable / self.kept, self.block) // sum(self.block)

    def events_analysed(self, plan: Plan) -> int | None:
        """The count that the analysis waits for, or expects on its date; None for a binary endpoint."""
        return None

    def stated(self, solved: Solved[Self, Plan]) -> Needed:
        return Needed(int(solved.whole.size.total), self.events_analysed(solved.whole.size))

    def settled(self, size: Plan) -> Solved[Self, Plan]:
        return Solved.of(self, Plan(float(size.total)), size)

    def following(self, design: InteractionDesign) -> Self:
        return replace(self, direction=design.direction)

    def planned(self, design: InteractionDesign) -> Plan:
        plan = self.enrolling(design.sample_size.total)
        return Plan(plan.total, plan.events and design.events, plan.date and design.duration)

    def power_as_planned(self, design: InteractionDesign) -> float:
        return self.power(self.planned(design))

    @property
    def kept(self) -> float:
        """The share of the participants that the analysis has."""
        return 1.0

    @property
    def log_ratio(self) -> float:
        return math.log(self.effects[1] / self.effects[0])

    def sizes(self, total: float) -> Array:
        """A whole-number total is split as it will be; any other, exactly in the allocation ratio."""
        parts = np.array(split(total, self.spec.ratio) if isinstance(total, int) else self.spec.ratio)
        return total * parts / parts.sum()

    def chance(self, effect: float, variance: float) -> float:
        """That a Wald test finds a log effect to be above zero."""
        return all_reject(effect / math.sqrt(variance) - z_above(self.spec.hypothesis.one_sided_alpha))

    def power(self, size: Plan) -> float:
        variances = self.cells(size).variances
        if self.overall:
            return self.chance(abs(math.log(self.effects[0])), 1 / reciprocal_sum(variances))
        return self.chance(self.direction * self.log_ratio, sum(variances))

    def for_main_effect(self, common: float) -> Self:
        return replace(self, effects=(common, common), overall=True)


@dataclass(frozen=True)
class BinaryTrial(InteractionTrial):
    spec: BinaryInteractionSpec

    @property
    def kept(self) -> float:
        return 1 - self.spec.dropout.probability if self.spec.dropout else 1.0

    def cells(self, plan: Plan) -> Cells:
        participants = np.outer(self.shares, self.sizes(plan.total)) * self.kept
        events = participants * self.spec.proportions(self.effects)
        variances = [reciprocal_sum([some, whole - some]) for some, whole in zip(events, participants, strict=True)]
        return Cells(participants, events, variances)


@dataclass(frozen=True)
class SurvivalTrial(InteractionTrial):
    spec: SurvivalInteractionSpec
    hazard_multiple: float = 1.0

    def cohort(self, total: float) -> Cohort:
        spec = self.spec
        controls = [event_hazard(subgroup.survival).times([self.hazard_multiple]) for subgroup in spec.subgroups]
        model = Model(
            hazards=tuple((each, each.times([ratio])) for each, ratio in zip(controls, self.effects, strict=True)),
            shares=self.shares,
            losses=(loss_hazard(spec.dropout),) * 2,
            switches=(None, None),
            longest_follow_up=spec.follow_up_per_patient or math.inf,
        )
        return model.cohort(self.sizes(total).tolist(), entry(spec.accrual or Accrual(), total), stratified=True)

    def enrolling(self, total: int) -> Plan:
        cohort = self.cohort(total)
        date = cohort.entry.duration + self.spec.wait
        if self.spec.analysis.at == "time":
            return Plan(total, date=date)
        expected = total * cohort.events(date)
        in_reach = total * cohort.events(date * _MOST_DELAY) >= round_up(expected)
        return Plan(total, events=max(1, round_up(expected) if in_reach else round_down(expected)))

    def events_analysed(self, plan: Plan) -> int:
        return plan.events or round_up(self.cells(plan).events.sum())

    def cells(self, plan: Plan) -> Cells:
        cohort = self.cohort(plan.total)
        date = plan.date or cohort.entry.duration + self.spec.wait
        date = expected_date(cohort, plan.events / plan.total) if plan.events else date
        participants = np.outer(self.shares, self.sizes(plan.total))
        events = participants * [part.event_chances(date) for _, part in cohort.strata]
        if self.method == "direct":
            parts = zip(cohort.strata, self.effects, strict=True)
            variances = [cox_variance(part, date, ratio) / (share * plan.total) for (share, part), ratio in parts]
        else:  # Schmoor's formula shares out the events as it does the participants
            counts = participants * events.sum() / plan.total if self.method == "schmoor" else events
            variances = [reciprocal_sum(row) for row in counts]
        found = Cells(participants, events, variances, date, cohort.entry.duration)
        return self._if_short(found, cohort, plan) if plan.events else found

    def _if_short(self, cells: Cells, cohort: Cohort, plan: Plan) -> Cells:
        """A trial that waits for a count has fewer events on average, if its follow-up can run out first."""
        sizes, ever = split(int(plan.total), self.spec.ratio), cohort.event_chances(cohort.end_of_events())
        count, most = plan.events or 0, float(np.dot(sizes, ever))
        mean = mean_events(min(count, round_up(most + 6 * math.sqrt(most) + 6)), sizes, ever)
        factor = max(1.0, cells.events.sum() / max(mean, 1e-9))
        variances = [factor * variance for variance in cells.variances]
        return cells._replace(variances=variances, shortfall_chance=fewer_events(count, sizes, ever))


def trial(spec: InteractionSpec) -> InteractionTrial:
    kind: type[InteractionTrial] = SurvivalTrial if isinstance(spec, SurvivalInteractionSpec) else BinaryTrial
    return kind(
        spec,
        spec.effects,
        (spec.shares[0], spec.shares[1]),
        spec.method,
        1 if spec.effects[1] > spec.effects[0] else -1,
    )
