"""How a trial is made larger or smaller, rounded, and laid out in time: here, by its number of participants."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any, ClassVar, Self, TypeVar

from trialplan.designs.core.axes import size_axis
from trialplan.designs.core.calendar import Calendar
from trialplan.designs.core.comparison import Comparison, Plan
from trialplan.designs.core.explore import Change, Curves
from trialplan.designs.core.givens import entry, uneven_split
from trialplan.designs.core.model import Analysis, Model
from trialplan.designs.core.search import ROUNDING_SLACK, LooksError, solve_size, too_many_patients
from trialplan.designs.core.trial import Needed, Sized, Solved, Trial
from trialplan.results.design import Note, SampleSize
from trialplan.results.exploration import Exact
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.interim import Interim
from trialplan.spec.timing import Accrual
from trialplan.spec.two_arms import FEWEST_PER_ARM, MeasuredSpec
from trialplan.stats.roots import first_whole
from trialplan.stats.rounding import round_down, round_up, round_up_to_blocks, split

C = TypeVar("C", bound=Comparison)
Varied = Iterator[Change[Comparison]]


@dataclass(frozen=True, kw_only=True)
class Sizing:
    """Participants, each of whom gives one outcome `follow_up` after entry. A subclass has another lever or clock."""

    KEY: ClassVar[str] = "sample_size"
    """That which gives the size in a spec."""
    UNITS: ClassVar[str] = "evaluable patients"

    ratio: list[int]
    dropout: list[float]
    """Each arm's share who give no data."""
    given: int | None
    """The total of units, if the spec fixes it."""
    accrual: Accrual | None = None
    follow_up: float | None = None

    @classmethod
    def of(cls, spec: MeasuredSpec) -> Self:
        return cls(
            ratio=spec.ratio,
            dropout=spec.dropout_chances,
            given=spec.given_size,
            accrual=spec.accrual,
            follow_up=spec.follow_up,
        )

    @property
    def group(self) -> str:
        """One of those that the units are shared among."""
        return "an arm"

    # From a size to an analysis.

    @property
    def kept(self) -> tuple[float, ...]:
        """Each arm's evaluable units, for each unit randomized in the trial."""
        return tuple(part * (1 - lost) / sum(self.ratio) for part, lost in zip(self.ratio, self.dropout, strict=True))

    def _analysis(self, total: float, evaluable: Sequence[float], per_arm: Sequence[int] = ()) -> Analysis:
        return Analysis(total, tuple(evaluable), per_arm)

    def real(self, total: float) -> Analysis:
        return self._analysis(total, [total * kept for kept in self.kept])

    def whole(self, total: int) -> Analysis:
        """Those who are left after dropout are rounded down in each arm."""
        per_arm = split(total, self.ratio)
        return self._analysis(
            total, [round_down(n * (1 - lost)) for n, lost in zip(per_arm, self.dropout, strict=True)], per_arm
        )

    def in_blocks(self, blocks: int) -> Analysis:
        """Blocks of evaluable units, inflated for dropout; or of randomized ones, if dropout differs by arm."""
        if len(set(self.dropout)) > 1:
            return self.whole(blocks * sum(self.ratio))
        total = round_up_to_blocks(blocks * sum(self.ratio) / (1 - self.dropout[0]), self.ratio)
        return self._analysis(total, [blocks * part for part in self.ratio], split(total, self.ratio))

    def before_rounding(self, final: Analysis) -> Analysis:
        """For a size that was not solved for in real numbers: as many evaluable, exactly in the allocation ratio."""
        return replace(self.real(sum(final.evaluable) / sum(self.kept)), total=final.total)

    # The looks.

    def _due(self, interim: Interim, total: float) -> Sequence[float]:
        """The units whose outcome is due at each interim look."""
        if interim.times and self.accrual:
            dates = [time - (self.follow_up or 0.0) for time in interim.times]
            return (total * entry(self.accrual, total).share_by(dates)).tolist()
        return interim.counts or [fraction * total for fraction in interim.fractions or ()]

    def interims(self, model: Model, interim: Interim, final: Analysis, whole: bool) -> list[Analysis]:
        """Whole looks are rounded up to keep the allocation ratio, unless the spec gives their sizes."""
        if not whole:
            return [self.real(due) for due in self._due(interim, sum(final.evaluable) / sum(self.kept))]
        totals = interim.counts or [round_up_to_blocks(due, self.ratio) for due in self._due(interim, final.total)]
        return [self.whole(total) for total in totals]

    def information(
        self, model: Model, interim: Interim, analyses: list[Analysis], whole: bool
    ) -> tuple[list[float], list[float] | None]:
        """At each analysis; and, if that is not a count, the counts by which to explain looks that do not fit."""
        return [model.information(analysis) for analysis in analyses], None

    @property
    def smooth_looks(self) -> bool:
        """Whether a search over effects must leave the looks unrounded, because they move with the effect."""
        return False

    # Solving.

    def with_total(self, trial: C, participants: int | None) -> Sized[C, Analysis]:
        """The trial at this size, or else at the one that the spec gives."""
        final = self.whole(participants or self.given or 0)
        if min(final.evaluable) < FEWEST_PER_ARM:
            raise refusal(
                self.KEY, f"leaves {self.group} with fewer than {FEWEST_PER_ARM} patients after dropout. Raise it."
            )
        return Sized(trial, final)

    def sized(self, trial: C, target: float) -> Solved[C, Analysis]:
        """The size that has the target power, in real numbers and then as the smallest whole design."""
        unrounded = self._unrounded(trial.approximate(), target)
        trial.model.check_enumerable(unrounded)
        inflated = trial.monitor.interim is not None and not trial.model.exact

        meets = cache(partial(self._meets, trial, target - (ROUNDING_SLACK if inflated else 1e-10)))
        start, fewest, most = self._blocks_to_try(unrounded, inflated)
        blocks = first_whole(meets, start, fewest, most)
        if blocks is not None and trial.model.exact:
            below = blocks  # exact power is a saw-tooth, so a smaller size may reach the target too
            while (below := below - 1) >= max(1, blocks - 25 - 2 * math.isqrt(blocks)):
                blocks = below if meets(below) else blocks
        if blocks is None or self.in_blocks(blocks).total > MAX_PATIENTS:
            trial.plan(self.in_blocks(start))  # if it is the looks that do not fit, this says so
            raise too_many_patients(target)
        return Solved.of(trial, unrounded, self.in_blocks(blocks))

    def _meets(self, trial: Comparison, target: float, blocks: int) -> bool:
        try:
            return trial.power(self.in_blocks(blocks)) >= target
        except LooksError:
            return False

    def _unrounded(self, trial: Comparison, target: float) -> Analysis:
        """The search runs over evaluable participants."""

        def final(evaluable: float) -> Analysis:
            return self.real(evaluable / sum(self.kept))

        share = min(self.kept) / sum(self.kept)
        return final(solve_size(lambda evaluable: trial.power(final(evaluable), whole=False), target, share))

    def _blocks_to_try(self, unrounded: Analysis, inflated: bool) -> tuple[int, int, int]:
        """Where the search for a whole design starts, and its two ends. With looks, it does not go below its start."""
        start = round_up(sum(unrounded.evaluable) / sum(self.ratio))
        return start, start if inflated else 1, MAX_PATIENTS // sum(self.ratio)

    def timed(self, trial: C, final: Analysis, target: float) -> Solved[C, Analysis]:
        """The follow-up that gives the target power."""
        return Trial.timed(trial, final, "follow_up", target)

    # What the result states.

    def sample_size(self, model: Model, final: Analysis) -> SampleSize:
        evaluable = [round(n) for n in final.evaluable]
        return SampleSize(
            total=final.total, per_arm=final.per_arm, evaluable=sum(evaluable), evaluable_per_arm=evaluable
        )

    def stated(self, solved: Solved[C, Analysis]) -> Needed:
        (exact, unrounded), (trial, final) = solved
        participants = self.participants(exact.model, unrounded)
        return Needed(self.sample_size(trial.model, final).total, unrounded=Exact(sample_size=participants))

    def participants(self, model: Model, analysis: Analysis) -> float:
        """Those who are evaluable, in real numbers."""
        return sum(analysis.evaluable)

    @property
    def calendar(self) -> Calendar:
        return Calendar(self.accrual, self.follow_up)

    def times(self, final: Analysis) -> dict[str, float | None]:
        return self.calendar.times(final.total)

    def look(self, model: Model, analysis: Analysis, final: Analysis) -> dict[str, Any]:
        """The counts and the date of one of the result's `looks`."""
        time, enrolled = self.calendar.when(analysis.total / final.total, final.total)
        size = self.sample_size(model, analysis)
        counts = {"sample_size": size.total, "per_arm": size.per_arm, "evaluable": size.evaluable}
        return counts | {"time": time, "enrolled": round_up(enrolled * size.total / analysis.total)}

    def unrounded_look(self, model: Model, analysis: Analysis, final: Analysis) -> dict[str, Any]:
        share = sum(analysis.evaluable) / sum(final.evaluable)
        return {"sample_size": self.participants(model, analysis), "time": self.calendar.when(share, final.total)[0]}

    def notes(self, final: Analysis) -> list[Note]:
        return uneven_split(round(final.total), self.ratio, list(final.per_arm))

    def result(self, fields: dict[str, Any], solved: Solved[Comparison, Analysis]) -> ParallelDesign:
        """The result, from the keys that every two-arm design has."""
        return ParallelDesign(design="parallel", **fields)

    # A finished design, under other assumptions.

    def adopting(self, trial: C, design: ParallelDesign) -> C:
        """The trial with whatever this sizing solved for taken from the design."""
        return trial

    def final_of(self, design: ParallelDesign) -> Analysis:
        size = design.sample_size
        return self._analysis(size.total, size.evaluable_per_arm, size.per_arm)

    def as_planned(self, design: ParallelDesign) -> list[Analysis]:
        """Rounding up may leave a participant or two to spare, who are not counted on while dropout is as planned."""
        *interims, final = (self.whole(look.sample_size) for look in design.looks)
        planned = self.final_of(design)
        return [
            *interims,
            planned if self.in_blocks(design.sample_size.evaluable // sum(self.ratio)) == planned else final,
        ]

    def recounted(self, analysis: Analysis) -> Analysis:
        """The same analysis, of those who are left under this sizing's dropout."""
        left = self.whole(round(analysis.total))
        return replace(analysis, evaluable=left.evaluable, dropout=left.dropout)

    def curves(self, trial: Comparison, final: Analysis) -> Curves:
        """Power against the size."""
        powers: dict[float, float] = {}
        for total in size_axis(round(final.total), self.ratio):
            with suppress(SpecError):  # too large for exact power, or too small for the looks
                powers[total] = trial.power(final) if total == final.total else self._power_at(trial, total)
        return {"size": {"sample_size": list(powers), "power": list(powers.values())}}

    def _power_at(self, trial: Comparison, total: int) -> float:
        return trial.power(self.whole(total))

    def variations(self, trial: Comparison, plan: Plan) -> Varied:
        """The model's, and then more dropout."""
        yield from self._of_the_model(trial)
        for other in self._more_dropout():
            if min(other.whole(round(plan.analyses[0].total)).evaluable) >= FEWEST_PER_ARM:
                yield "dropout", self.dropout[0], other.dropout[0], replace(trial, sizing=other)

    def _of_the_model(self, trial: Comparison) -> Varied:
        return ((name, old, new, replace(trial, model=model)) for name, old, new, model in trial.model.variations())

    def _more_dropout(self) -> Iterator[Self]:
        extras = (extra for extra in (0.05, 0.1) if max(self.dropout) + extra < 1)
        return (replace(self, dropout=[lost + extra for lost in self.dropout]) for extra in extras)
