"""Solving a time-to-event trial for its size or one of its times, and rounding the answer."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Self

from trialplan.designs.core.axes import target_power
from trialplan.designs.core.givens import entry, limits, unknown
from trialplan.designs.core.looks import planned_rule
from trialplan.designs.core.monitor import Monitor
from trialplan.designs.core.search import (
    ROUNDING_SLACK,
    LooksError,
    growing,
    solve_size,
    solve_with_looks,
    too_many_patients,
)
from trialplan.designs.core.survival_model import Model
from trialplan.designs.core.trial import EffectSearch, Needed, Sized, Solved, Trial
from trialplan.designs.endpoints.time_to_event.power import Plan, Schedule, Survival
from trialplan.designs.endpoints.time_to_event.tests import Test
from trialplan.results.exploration import Exact
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.endpoints.time_to_event import SurvivalSpec
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.timing import Accrual
from trialplan.stats.entry import Entry
from trialplan.stats.logrank import SHORT_FORMULAS
from trialplan.stats.roots import OutOfReachError, first_reach, geometric
from trialplan.stats.rounding import round_down, round_up, round_up_to_blocks

_MOST_DELAY = 1.25
"""Rounding events up may not stretch the trial by more than this factor, as it would once events have dried up."""
_LARGEST_BENEFIT = math.log(1000)


@dataclass(frozen=True)
class SurvivalTrial(Survival, Trial[Schedule]):
    spec: SurvivalSpec
    accrual: Accrual
    follow_up: float

    def designing(self) -> Self:
        spec, (control, treated) = self.spec, self.model.hazards[0]
        if spec.effect_given and self.hazard_ratio and (problems := list(spec.effect_problems(self.hazard_ratio))):
            raise SpecError(problems)
        if self.hazard_ratio is None and self.method in SHORT_FORMULAS:
            message = f"is {self.method}, which needs proportional hazards, and these arms' are not."
            raise refusal("method", f"{message} Use direct.")
        good_event = spec.hypothesis.type == "superiority" and spec.effect_given and treated.never_below(control)
        return replace(self, direction=1 if good_event else -1)

    # Finding the size.

    def in_real_numbers(self, total: float) -> Schedule:
        entering = entry(self.accrual, total)
        return Schedule(total, entering, entering.duration + self.follow_up)

    def enrolling(self, total: int) -> Schedule:
        return self.settled(self.in_real_numbers(total)).whole.size

    def rounded(self, exact: float, target: float) -> Schedule:
        """Patients and events are rounded up. Then the trial grows until that count of events is in reach, and the
        target power is met."""
        slack = ROUNDING_SLACK if self.monitor.interim else 1e-9
        events = max(1, round_up(self.events(self.in_real_numbers(exact))))
        for total in growing(round_up_to_blocks(exact, self.ratio), exact, sum(self.ratio), patience=8):
            schedule = self.in_real_numbers(total)
            for count in (events, max(events, round_up(self.events(schedule)))):
                with suppress(*([LooksError] if total < 1.1 * exact else [])):
                    if (whole := self._waiting_for(schedule, count)) and self.power(whole) >= target - slack:
                        return whole
        raise too_many_patients(target)

    def _waiting_for(self, schedule: Schedule, events: int) -> Schedule | None:
        """None if so many are out of reach. A trial that is analysed on dates keeps its expected counts as they are."""
        if not self.event_driven:
            return schedule
        if events < 1 or self.events(schedule._replace(when=schedule.when * _MOST_DELAY)) < events - 1e-7:
            return None
        counts: list[float] = [*map(round_up, self.interim_looks(schedule, events)[0]), events]
        return schedule._replace(when=self.time_of(schedule, events), counts=counts)

    def stated(self, solved: Solved[Self, Schedule]) -> Needed:
        exact, whole = solved.unrounded.size, solved.whole.size
        unrounded = Exact(
            sample_size=exact.total,
            events=self.events(exact),
            accrual_duration=exact.entry.duration,
            duration=exact.when,
        )
        return Needed(int(whole.total), round_up(whole.counts[-1] if whole.counts else self.events(whole)), unrounded)

    # Finding something else, at a given size.

    def given(self, participants: int | None = None) -> Sized[Self, Schedule]:
        """Its events are not yet rounded."""
        schedule = self.in_real_numbers(participants or self.spec.given_size or 0)
        if unknown(self.spec) in ("sample_size", "power") and self.events(schedule) >= 1:
            self.laid_out(schedule)  # looks that do not fit are the first thing to mend
            if max(z.drift for z in self.statistics(schedule)) <= 1e-12:
                message = "lies within the null hypothesis over this follow-up, so there is nothing to detect."
                raise refusal(self.spec.effect_key(), f"{message} Check the effect and the follow-up.")
        return Sized(self, schedule)

    def timed(self, size: Schedule, solved_for: str, target: float) -> Solved[Self, Schedule]:
        def followed(time: float) -> Schedule:
            return size._replace(when=size.entry.duration + time)

        def recruiting(extra: float) -> Schedule:
            accrual = self.accrual.model_copy(update={"duration": sum(self.accrual.lengths) + extra})
            return replace(self, accrual=accrual).in_real_numbers(size.total)

        if solved_for == "follow_up":
            longest = self.test.horizon or self.cohort(size.entry).end_of_events() - size.entry.duration
            return self.settled(_solve_time(self, followed, longest, target, "follow-up"))
        longest = 10 * self.cohort(Entry.over(0)).end_of_events()
        return self.settled(_solve_time(self, recruiting, longest, target, "accrual period"))

    def effect_search(self, size: Schedule) -> EffectSearch[Self]:
        return EffectSearch(self.ratio_limits, _LARGEST_BENEFIT, self.with_benefit, lambda other: other.power(size))

    def attaining(self, size: Schedule) -> Self:
        return replace(self, monitor=self.monitor.attaining(lambda each: replace(self, monitor=each).power(size)))

    def settled(self, size: Schedule) -> Solved[Self, Schedule]:
        """The count of events is rounded up or, to keep it within reach, down."""
        expected = self.events(size)
        whole = self._waiting_for(size, round_up(expected)) or self._waiting_for(size, round_down(expected))
        if whole is None or expected < 1:
            message = f"of {size.total} gives {expected:.2g} expected events, too few to analyse."
            raise refusal("sample_size", f"{message} Raise it or lengthen follow-up, and check the time unit.")
        return Solved.of(self, size, whole)

    # A finished design.

    def following(self, design: ParallelDesign) -> Self:
        spec, accrual, exact = self.spec, self.accrual, design.unrounded
        if not accrual.absolute and accrual.length is None:
            accrual = accrual.model_copy(update={"duration": design.accrual_duration})
        outgrown = self.method in SHORT_FORMULAS and (self.hazard_ratio is None or spec.switching)
        trial = replace(
            self,
            direction=design.effect.direction,
            monitor=self.monitor.following(design),
            method="direct" if outgrown else self.method,
            accrual=accrual,
            follow_up=(exact.duration or 0.0) - (exact.accrual_duration or 0.0),
        )
        if spec.effect_given:
            return trial
        return trial.with_benefit(trial.direction * math.log(design.effect.hazard_ratio or math.nan))

    def planned(self, design: ParallelDesign) -> Plan:
        """What becomes of the design's own counts or dates, and bounds, under these assumptions."""
        events, times = ([getattr(look, name) or 0 for look in design.looks] for name in ("events", "time"))
        total, rule = design.sample_size.total, planned_rule(self.monitor, design)
        return self.unfolding(Plan(total, entry(self.accrual, total), events, times, rule))

    def power_as_planned(self, design: ParallelDesign) -> float:
        return self.stops(self.planned(design)).power

    def target(self, design: ParallelDesign) -> float:
        return target_power(self.spec, design)


def trial(spec: SurvivalSpec) -> SurvivalTrial:
    model, test = Model.of(spec.arms, spec.dropout, spec.strata, spec.follow_up_per_patient), Test.of(spec.analysis)
    return SurvivalTrial(
        spec=spec,
        model=model,
        test=test,
        stratified=spec.stratified,
        ratio=spec.ratio,
        limits=limits(spec.hypothesis, spec.tested_margin),
        edge=test.ratio_at_margin(model, spec.margin) if test.horizon and spec.margin else spec.tested_margin,
        direction=-1,
        monitor=Monitor.of(spec),
        method="direct" if spec.method == "simulation" else spec.method,
        event_driven=spec.analysis.by_events,
        accrual=spec.accrual or Accrual(),
        follow_up=spec.given_follow_up or 0.0,
    )


def _solve_time(
    trial: SurvivalTrial, at: Callable[[float], Schedule], longest: float, target: float, name: str
) -> Schedule:
    times = [*geometric(longest * 1e-9, longest * 1e-3, 10)[:-1], *geometric(longest * 1e-3, longest, 1.3)]

    def solve(power: Callable[[float], float]) -> float:
        if (most := power(times[0])) > target:
            message = f"of {at(0.0).total} exceeds a power of {target:g} even with the shortest {name}: {most:.3f}."
            raise refusal("sample_size", f"{message} Lower it, or give the {name} and leave out the size or the power.")
        try:
            return first_reach(power, target, times)
        except OutOfReachError as error:
            raise _too_few(trial, at(error.at), error.best, target, name) from None

    return at(solve_with_looks(solve, lambda time: trial.power(at(time)), target))


def _too_few(trial: SurvivalTrial, best: Schedule, power: float, target: float, name: str) -> SpecError:
    message = f"of {best.total} cannot give a power of {target:g} with any {name}; the most attainable is {power:.3f}."
    try:
        total = solve_size(lambda total: trial.power(best._replace(total=total)), target, trial.smallest_share)
    except SpecError:
        return refusal("sample_size", f"{message} Check the effect.")
    enough = best._replace(total=total)
    need = (
        f"That power needs about {round_up(trial.events(enough))} events, and these patients give "
        f"{trial.events(best):.0f}."
    )
    return refusal("sample_size", f"{message} {need} Randomize more than {round_up(enough.total)}, or lower the power.")
