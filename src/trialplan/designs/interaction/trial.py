"""The assumptions of an interaction trial, and the power that follows from them."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from trialplan.designs.core.givens import entry
from trialplan.designs.core.survival_model import Model, event_hazard, expected_date, loss_hazard
from trialplan.spec.interaction import BinaryInteractionSpec, InteractionSpec, SurvivalInteractionSpec
from trialplan.spec.timing import Accrual
from trialplan.stats.cohort import Cohort
from trialplan.stats.common import Array, Pair, all_reject, z_above
from trialplan.stats.interaction import cox_variance, reciprocal_sum
from trialplan.stats.rounding import round_down, round_up, split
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
class Trial(ABC):
    spec: InteractionSpec
    effects: Pair
    shares: Pair
    method: str

    @abstractmethod
    def cells(self, plan: Plan) -> Cells: ...

    def plan(self, total: int) -> Plan:
        return Plan(total)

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

    def power(self, plan: Plan, direction: int | None = None) -> float:
        """For the interaction, on the side of 1 that `direction` gives, or else on its own side."""
        effect = abs(self.log_ratio) if direction is None else direction * self.log_ratio
        return self.chance(effect, sum(self.cells(plan).variances))

    def with_effect(self, common: float) -> Self:
        return replace(self, effects=(common, common))

    def main_effect_power(self, plan: Plan) -> float:
        """Of a test stratified by subgroup, when the subgroups have one effect."""
        return self.chance(abs(math.log(self.effects[0])), 1 / reciprocal_sum(self.cells(plan).variances))


@dataclass(frozen=True)
class BinaryTrial(Trial):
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
class SurvivalTrial(Trial):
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

    def plan(self, total: int) -> Plan:
        cohort = self.cohort(total)
        date = cohort.entry.duration + self.spec.wait
        if self.spec.analysis.at == "time":
            return Plan(total, date=date)
        expected = total * cohort.events(date)
        in_reach = total * cohort.events(date * _MOST_DELAY) >= round_up(expected)
        return Plan(total, events=max(1, round_up(expected) if in_reach else round_down(expected)))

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


def assumed(spec: InteractionSpec) -> Trial:
    kind: type[Trial] = SurvivalTrial if isinstance(spec, SurvivalInteractionSpec) else BinaryTrial
    return kind(spec, spec.effects, (spec.shares[0], spec.shares[1]), spec.method)
