"""Sizing a trial whose data grow with follow-up, so that a look on a date has all the exposure so far."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from trialplan.designs.core.comparison import Comparison, Plan
from trialplan.designs.core.givens import entry
from trialplan.designs.core.model import Analysis, Model
from trialplan.designs.core.search import LooksError, solve_size, solve_with_looks
from trialplan.designs.core.sizing import C, Sizing, Varied
from trialplan.designs.core.trial import Sized, Solved
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.errors import refusal
from trialplan.spec.interim import Interim
from trialplan.stats.entry import Entry
from trialplan.stats.roots import OutOfReachError, first_reach, geometric, root
from trialplan.stats.rounding import round_up


def as_stated(time: float, upwards: bool = False) -> float:
    """To three significant digits, so that the time in the protocol is the time in the calculation."""
    scale = 10 ** max(0, 2 - math.floor(math.log10(time))) if time > 0 else 1
    return (round_up(time * scale) if upwards else round(time * scale)) / scale


@dataclass(frozen=True, kw_only=True)
class ExposureSizing(Sizing):
    """`follow_up` runs from the last entry. Without accrual all enter at once, so that it is each participant's."""

    UNITS: ClassVar[str] = "patients"

    dated: bool
    """Whether there are looks on dates. Otherwise a look has only those who have completed their follow-up."""
    longest: float
    """Where the search for a follow-up ends."""
    lost_in_follow_up: bool
    """Whether dropout cuts exposure short, which the model allows for."""

    def _analysis(self, total: float, evaluable: Sequence[float], per_arm: Sequence[int] = ()) -> Analysis:
        entering = entry(self.accrual, total) if self.accrual else Entry.over(0.0)
        date = entering.duration + (self.follow_up or 0.0)
        return Analysis(total, tuple(evaluable), per_arm, entering, date)

    def before_rounding(self, final: Analysis) -> Analysis:
        return final

    # The looks.

    def interims(self, model: Model, interim: Interim, final: Analysis, whole: bool) -> list[Analysis]:
        if not self.dated:
            return (
                super().interims(model, interim, final, whole)
                if whole
                else list(map(self.real, self._due(interim, final.total)))
            )
        found = [_date_with(model, fraction, final) for fraction in interim.fractions or ()]
        dates = interim.times or [as_stated(date) if whole else date for date in found]
        if dates[-1] >= final.date:
            message = f"puts a look at {dates[-1]:.4g}, but the trial ends at {final.date:.4g}. Make it earlier."
            raise LooksError(refusal(interim.key, message).problems)
        return [replace(final, date=date) for date in dates]

    def information(
        self, model: Model, interim: Interim, analyses: list[Analysis], whole: bool
    ) -> tuple[list[float], list[float] | None]:
        exact = interim.fractions and not whole  # free of the root-finder's residue, so that the bounds are reused
        information = [*(interim.fractions or ()), 1.0] if exact else list(map(model.information, analyses))
        return information, None if self.dated else [analysis.total for analysis in analyses]

    @property
    def smooth_looks(self) -> bool:
        return self.dated

    # Solving.

    def _unrounded(self, trial: Comparison, target: float) -> Analysis:
        """The search runs over those randomized, since they set how long entry lasts."""
        share = min(self.kept)
        return self.real(solve_size(lambda total: trial.power(self.real(total), whole=False), target, share, 1e-11))

    def _blocks_to_try(self, unrounded: Analysis, inflated: bool) -> tuple[int, int, int]:
        kept = 1 - self.dropout[0] if self.dropout[0] == self.dropout[1] else 1
        start = round_up(unrounded.total * kept / sum(self.ratio))
        return start, start, int(MAX_PATIENTS * kept) // sum(self.ratio)

    def timed(self, trial: C, final: Analysis, target: float) -> Solved[C, Analysis]:
        def followed(time: float) -> Sized[C, Analysis]:
            sizing = replace(self, follow_up=time)
            return Sized(replace(trial, sizing=sizing), sizing.whole(round(final.total)))

        def power(time: float) -> float:
            other, size = followed(time)
            return other.power(size, whole=self.accrual is None)

        def solve(defined: Callable[[float], float]) -> float:
            try:
                return first_reach(defined, target, [0.0, *geometric(self.longest * 1e-7, self.longest)], 1e-11)
            except OutOfReachError as error:
                message = (
                    f"is too small for a power of {target:g} however long the follow-up; the most is {error.best:.3f}."
                )
                raise refusal(self.KEY, f"{message} Raise it, or leave it out and state the follow-up.") from None

        with suppress(LooksError):
            if power(0.0) >= target:
                return Solved(followed(0.0), followed(0.0))
        time = solve_with_looks(solve, power, target)
        return Solved(followed(time), followed(as_stated(time, upwards=True)))

    # What the result states.

    def times(self, final: Analysis) -> dict[str, float | None]:
        times = {"accrual_duration": final.entry.duration, "duration": final.date}
        return {name: time if self.accrual else None for name, time in times.items()}

    def look(self, model: Model, analysis: Analysis, final: Analysis) -> dict[str, Any]:
        enrolled = round(analysis.total * analysis.entered)
        counts = {"sample_size": enrolled, "enrolled": enrolled, "time": self.times(analysis)["duration"]}
        if self.dated:
            return counts | {"events": max(1, round(model.events(analysis) or 0))}
        return counts | {"per_arm": self.whole(enrolled).per_arm, "evaluable": sum(analysis.evaluable)}

    def unrounded_look(self, model: Model, analysis: Analysis, final: Analysis) -> dict[str, Any]:
        size = sum(analysis.evaluable) * analysis.entered
        return {"sample_size": size, "events": model.events(analysis), "time": self.times(analysis)["duration"]}

    def result(self, fields: dict[str, Any], solved: Solved[Comparison, Analysis]) -> ParallelDesign:
        missing = {"control_missing": self.dropout[0], "treated_missing": self.dropout[1]}
        return super().result(fields | {"derived": fields["derived"] | missing}, solved)

    # A finished design, under other assumptions.

    def adopting(self, trial: C, design: ParallelDesign) -> C:
        return replace(trial, sizing=replace(self, follow_up=design.follow_up)) if self.follow_up is None else trial

    def as_planned(self, design: ParallelDesign) -> list[Analysis]:
        as_allowed_for = self.dropout == [design.derived["control_missing"], design.derived["treated_missing"]]
        final = self.final_of(design) if as_allowed_for else self.whole(design.sample_size.total)
        interims = (
            self.whole(look.sample_size) if look.time is None else replace(final, date=min(look.time, final.date))
            for look in design.looks[:-1]
        )
        return [*interims, final]

    def _power_at(self, trial: Comparison, total: int) -> float:
        return trial.power(self.whole(total), whole=False)

    def variations(self, trial: Comparison, plan: Plan) -> Varied:
        yield from self._of_the_model(trial)
        for other in () if self.lost_in_follow_up else self._more_dropout():
            yield "missing", self.dropout[0], other.dropout[0], replace(trial, sizing=other)


def _date_with(model: Model, fraction: float, final: Analysis) -> float:
    """When the data will have this fraction of their final information."""
    wanted = fraction * model.information(final)
    if wanted <= 1e-12:
        return 0.0
    return root(lambda date: model.information(replace(final, date=date)) - wanted, 0.0, final.date, 1e-11)
