"""The power and size of comparisons with one control, whatever the endpoint."""

import math
from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from trialplan.designs.core.calendar import Calendar
from trialplan.designs.core.explore import Change, Curves
from trialplan.designs.core.search import too_many_patients
from trialplan.designs.core.trial import Needed, Solved, Trial
from trialplan.results.design import Note
from trialplan.results.pairwise import Look, PairwiseDesign, Powers
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.errors import refusal
from trialplan.spec.pairwise.common import PairwiseSpec
from trialplan.spec.two_arms import FEWEST_PER_ARM
from trialplan.stats.common import Array
from trialplan.stats.pairwise.dunnett import BothLimits, Statistics, cut_off
from trialplan.stats.rounding import round_down, round_up_to_blocks, split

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
class PairwiseTrial(Trial[Plan]):
    spec: PairwiseSpec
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

    @property
    def equivalence(self) -> bool:
        return self.spec.hypothesis.type == "equivalence"

    def mirrored(self) -> Self:
        """With benefit on the other side, which makes its test that against the opposite limit."""
        return self.aiming(direction=-self.goal.direction)

    def opposite(self, plan: Plan) -> Statistics:
        return self.mirrored().statistics(plan)

    def just_inside_opposite(self, plan: Plan, cut: float) -> list[float | None]:
        return self.mirrored().just_significant(plan, cut)

    def tests(self, plan: Plan) -> Statistics | BothLimits:
        """What must exceed the cut for each comparison to succeed."""
        return BothLimits(self.statistics(plan), self.opposite(plan)) if self.equivalence else self.statistics(plan)

    def benefits(self) -> Array:
        """For each comparison, a standardized distance from the null hypothesis. Only its sign is used."""
        return self.statistics(self.in_real_numbers(1000.0)).mean

    def df(self, plan: Plan) -> float:
        return math.inf

    def waiting(self, plan: Plan) -> Plan:
        """A whole-number plan, with the count of events that it waits for."""
        return plan

    def aiming(self, **changes: str | int | tuple[int, ...]) -> Self:
        return replace(self, goal=replace(self.goal, **changes))  # type: ignore[arg-type]

    def designing(self) -> Self:
        """With the direction of benefit, which goes by the effects unless stated, and the arms that have it."""
        if (stated := self.spec.stated_direction) is None:
            higher, choices = self.benefits(), self.spec.BETTER
            if higher.min() < -_NO_EFFECT and higher.max() > _NO_EFFECT:
                raise refusal(
                    "endpoint.better", f"is missing, and arms lie on both sides of the control. Write {choices}."
                )
            stated = -1 if higher.min() < -_NO_EFFECT else 1
        trial = self.aiming(direction=stated)
        benefits = np.minimum(trial.benefits(), trial.mirrored().benefits()) if self.equivalence else trial.benefits()
        if not (counted := tuple(np.flatnonzero(benefits > _NO_EFFECT).tolist())):
            what = "inside the margin" if self.goal.margin else "better than the control"
            raise refusal("arms", f"have none that is {what}, so no size could succeed. State the effects that matter.")
        return trial.aiming(counted=counted)

    def following(self, design: PairwiseDesign) -> Self:
        counted = tuple(index for index, each in enumerate(design.comparisons) if each.counted)
        return self.aiming(direction=design.direction, counted=counted, power_for=design.power_for)

    def planned(self, design: PairwiseDesign) -> Plan:
        """The design's sizes and critical value. If dropout is not as allowed for, the evaluable numbers follow it."""
        size, allowed = design.sample_size, np.array(design.dropout_per_arm or self.dropout)
        evaluable = size.evaluable_per_arm * ((1 - np.array(self.dropout)) / (1 - allowed))
        return Plan(size.per_arm, evaluable.tolist(), cut=design.critical_value)

    def power_as_planned(self, design: PairwiseDesign) -> float | None:
        return self.power(self.planned(design))

    def loadings(self, plan: Plan) -> tuple[float, ...]:
        """Without float residue, so that alike arms are seen to be alike."""
        return tuple(np.round(self.null_loadings(plan), 12).tolist())

    def cut(self, plan: Plan) -> float:
        goal = self.goal
        return plan.cut or cut_off(goal.procedure, goal.alpha, self.loadings(plan), goal.sides, self.df(plan))

    def power(self, size: Plan) -> float:
        if min(size.evaluable) < 1 or self.df(size) < 1:
            return 0.0
        return _power(self.tests(size).only(list(self.goal.counted)), self.cut(size), self.goal.power_for)

    def powers(self, plan: Plan) -> Powers:
        counted, cut = self.tests(plan).only(list(self.goal.counted)), self.cut(plan)
        return Powers(**{kind: _power(counted, cut, kind) for kind in Powers.model_fields})

    def in_real_numbers(self, total: float) -> Plan:
        randomized = total * np.array(self.ratio) / sum(self.ratio)
        return Plan(randomized.tolist(), (randomized * (1 - np.array(self.dropout))).tolist())

    @property
    def block(self) -> list[int]:
        return [round(part) for part in self.ratio]

    def enrolling(self, total: int) -> Plan:
        sizes = split(total, self.block)
        return self.waiting(
            Plan(sizes, [round_down(n * (1 - lost)) for n, lost in zip(sizes, self.dropout, strict=True)])
        )

    @property
    def smallest_share(self) -> float:
        return min(self.in_real_numbers(1.0).evaluable)

    @property
    def size_precision(self) -> float:
        return 1e-10

    @property
    def _kept(self) -> float | None:
        """The share who are evaluable, if it is the same in all arms."""
        return 1 - self.dropout[0] if len(set(self.dropout)) == 1 else None

    def fewest_blocks(self, exact: float) -> int:
        return super().fewest_blocks(exact * (self._kept or 1))

    def in_blocks(self, blocks: int) -> Plan:
        """With one chance of dropout for all arms, the blocks are evaluable ones, inflated and rounded again."""
        if self._kept is None:
            return super().in_blocks(blocks)
        total = round_up_to_blocks(blocks * sum(self.block) / self._kept, self.block)
        return self.waiting(Plan(split(total, self.block), [blocks * part for part in self.block]))

    def reaches(self, size: Plan, target: float) -> bool:
        return min(size.evaluable) >= FEWEST_PER_ARM and super().reaches(size, target)

    def rounded(self, exact: float, target: float) -> Plan:
        if (plan := super().rounded(exact, target)).total > MAX_PATIENTS:
            raise too_many_patients(target)
        return plan

    def stated(self, solved: Solved[Self, Plan]) -> Needed:
        return Needed(solved.whole.size.total)

    def settled(self, size: Plan) -> Solved[Self, Plan]:
        return Solved.of(self, self.in_real_numbers(size.total), size)

    # What an endpoint adds to the result, and to its exploration.

    def completed(self, design: PairwiseDesign, plan: Plan) -> PairwiseDesign:
        """The result, with the endpoint's own keys and notes."""
        notes = [*design.notes, *{note.code: note for note in self.doubts(plan)}.values()]
        times = Calendar.of(self.spec).times(plan.total)
        look = Look(**dict(design.looks[0]) | {"time": times["duration"]})
        return PairwiseDesign(
            **dict(design) | times | {"dropout_per_arm": self.dropout, "notes": notes, "looks": [look]}
        )

    def doubts(self, plan: Plan) -> Iterable[Note]:
        return ()

    @abstractmethod
    def variations(self) -> Iterable[Change[Self]]: ...

    def more_dropout(self) -> list[Change[Self]]:
        """Five and ten points more in every arm."""
        raised = {extra: [lost + extra for lost in self.dropout] for extra in (0.05, 0.1)}
        possible = {extra: lost for extra, lost in raised.items() if max(lost) < 0.99}
        return [("dropout", 0.0, extra, replace(self, dropout=lost)) for extra, lost in possible.items()]

    def formulas(self) -> Mapping[str, Self]:
        """The endpoint's other ways to calculate the trial."""
        return {}

    def curves(self, design: PairwiseDesign) -> Curves:
        return {}


def _power(statistics: Statistics | BothLimits, cut: float, kind: str) -> float:
    if kind == "each":
        return float(statistics.each_above(cut).min())
    return statistics.any_above(cut) if kind == "any" else statistics.all_above(cut)
