"""The power and size of comparisons with one control, whatever the endpoint."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from trialplan.designs.core.search import too_many_patients
from trialplan.results.pairwise import PairwiseDesign, Powers
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.errors import refusal
from trialplan.spec.pairwise.common import PairwiseSpec
from trialplan.spec.two_arms import FEWEST_PER_ARM
from trialplan.stats.common import Array
from trialplan.stats.pairwise.dunnett import Statistics, cut_off
from trialplan.stats.roots import OutOfReachError, first_reach, first_whole, geometric
from trialplan.stats.rounding import round_down, round_up, round_up_to_blocks, split

_NO_EFFECT = 1e-9


class Plan(NamedTuple):
    """Sizes are by arm, the control first, and may be real numbers."""

    randomized: Sequence[float]
    evaluable: Sequence[float]
    events: int | None = None
    """The count that the analysis waits for, if it does."""
    date: float | None = None
    """Of the analysis, if that is settled and no longer follows the last entry."""
    cut: float | None = None
    """The critical value, if it is settled and not to be worked out for this plan."""

    @property
    def total(self) -> int:
        return round(sum(self.randomized))


@dataclass(frozen=True)
class Goal:
    """What the trial sets out to show."""

    procedure: str
    alpha: float
    sides: int
    margin: float
    power_for: str
    direction: int = 1
    counted: tuple[int, ...] = ()
    """The comparisons, from zero, of the arms that are assumed to work."""

    @classmethod
    def of(cls, spec: PairwiseSpec) -> Self:
        stated = spec.hypothesis
        return cls(spec.analysis.comparison, stated.alpha, stated.sides or 1, spec.margin, stated.power_for)


@dataclass(frozen=True)
class Trial(ABC):
    goal: Goal
    ratio: Sequence[float]
    dropout: Sequence[float]
    """Each arm's chance of being left out of the analysis."""

    @abstractmethod
    def statistics(self, plan: Plan) -> Statistics:
        """Under the assumptions, signed so that benefit is positive."""

    @abstractmethod
    def null_loadings(self, plan: Plan) -> Array: ...

    @abstractmethod
    def just_significant(self, plan: Plan, cut: float) -> list[float | None]:
        """For each comparison, about the estimate whose statistic equals the cut."""

    def benefits(self) -> Array:
        """For each comparison, a standardized distance from the null hypothesis. Only its sign is used."""
        return self.statistics(self.in_real_numbers(1000.0)).mean

    def df(self, plan: Plan) -> float:
        return math.inf

    def timed(self, plan: Plan) -> Plan:
        """A whole-number plan, with the count of events that it waits for."""
        return plan

    def aiming(self, **changes: str | int | tuple[int, ...]) -> Self:
        return replace(self, goal=replace(self.goal, **changes))  # type: ignore[arg-type]

    def directed(self, stated: int | None, choices: str) -> Self:
        """With the direction of benefit, which goes by the effects unless stated, and the arms that have it."""
        if stated is None:
            higher = self.benefits()
            if higher.min() < -_NO_EFFECT and higher.max() > _NO_EFFECT:
                raise refusal(
                    "endpoint.better", f"is missing, and arms lie on both sides of the control. Write {choices}."
                )
            stated = -1 if higher.min() < -_NO_EFFECT else 1
        trial = self.aiming(direction=stated)
        if not (counted := tuple(np.flatnonzero(trial.benefits() > _NO_EFFECT).tolist())):
            what = "inside the margin" if self.goal.margin else "better than the control"
            raise refusal("arms", f"have none that is {what}, so no size could succeed. State the effects that matter.")
        return trial.aiming(counted=counted)

    def following(self, design: PairwiseDesign) -> Self:
        counted = tuple(index for index, each in enumerate(design.comparisons) if each.counted)
        return self.aiming(direction=design.direction, counted=counted, power_for=design.power_for)

    def as_planned(self, design: PairwiseDesign) -> Plan:
        """The design's sizes and critical value. If dropout is not as allowed for, the evaluable numbers follow it."""
        size, allowed = design.sample_size, np.array(design.dropout_per_arm or self.dropout)
        evaluable = size.evaluable_per_arm * ((1 - np.array(self.dropout)) / (1 - allowed))
        return Plan(size.per_arm, evaluable.tolist(), cut=design.critical_value)

    def power_as_planned(self, design: PairwiseDesign) -> float:
        return self.following(design).power(self.as_planned(design))

    def loadings(self, plan: Plan) -> tuple[float, ...]:
        """Without float residue, so that alike arms are seen to be alike."""
        return tuple(np.round(self.null_loadings(plan), 12).tolist())

    def cut(self, plan: Plan) -> float:
        goal = self.goal
        return plan.cut or cut_off(goal.procedure, goal.alpha, self.loadings(plan), goal.sides, self.df(plan))

    def power(self, plan: Plan) -> float:
        if min(plan.evaluable) < 1 or self.df(plan) < 1:
            return 0.0
        return _power(self.statistics(plan).only(list(self.goal.counted)), self.cut(plan), self.goal.power_for)

    def powers(self, plan: Plan) -> Powers:
        counted, cut = self.statistics(plan).only(list(self.goal.counted)), self.cut(plan)
        return Powers(**{kind: _power(counted, cut, kind) for kind in Powers.model_fields})

    def in_real_numbers(self, total: float) -> Plan:
        randomized = total * np.array(self.ratio) / sum(self.ratio)
        return Plan(randomized.tolist(), (randomized * (1 - np.array(self.dropout))).tolist())

    @property
    def block(self) -> list[int]:
        return [round(part) for part in self.ratio]

    def enrolling(self, total: int) -> Plan:
        sizes = split(total, self.block)
        return self.timed(
            Plan(sizes, [round_down(n * (1 - lost)) for n, lost in zip(sizes, self.dropout, strict=True)])
        )

    def unrounded(self, target: float, near: float = 0.0, precision: float = 1e-10) -> float:
        """The number to randomize, in real numbers. `near` is a guess, which only saves time."""

        def power(total: float) -> float:
            return self.power(self.in_real_numbers(total))

        least = FEWEST_PER_ARM / min(self.in_real_numbers(1.0).evaluable)
        start = 0.7 * near if 0.7 * near > least and power(0.7 * near) < target else least
        try:
            if start >= MAX_PATIENTS:
                raise too_many_patients(target)
            return first_reach(power, target, geometric(start, MAX_PATIENTS), precision)
        except OutOfReachError as error:
            raise too_many_patients(target, error.best) from None

    def sized(self, target: float, near: float = 0.0) -> tuple[float, Plan]:
        """The number to randomize in real numbers, and the whole-number plan.

        With one chance of dropout for all arms, the evaluable size is rounded to blocks, inflated and rounded again.
        """
        exact, block = self.unrounded(target, near), sum(self.block)
        kept = 1 - self.dropout[0] if len(set(self.dropout)) == 1 else None

        def plan(blocks: int) -> Plan:
            if kept is None:
                return self.enrolling(blocks * block)
            total = round_up_to_blocks(blocks * block / kept, self.block)
            return self.timed(Plan(split(total, self.block), [blocks * part for part in self.block]))

        def meets(blocks: int) -> bool:
            whole = plan(blocks)
            return min(whole.evaluable) >= FEWEST_PER_ARM and self.power(whole) >= target - 1e-9

        least = round_up(exact * (kept or 1) / block)
        blocks = least if meets(least) else first_whole(meets, least, least, max(least, MAX_PATIENTS // block))
        if blocks is None or (found := plan(blocks)).total > MAX_PATIENTS:
            raise too_many_patients(target)
        return exact, found


def _power(statistics: Statistics, cut: float, kind: str) -> float:
    if kind == "each":
        return float(statistics.each_above(cut).min())
    return statistics.any_above(cut) if kind == "any" else statistics.all_above(cut)
