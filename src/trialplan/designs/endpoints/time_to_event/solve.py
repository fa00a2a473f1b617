"""Solving a time-to-event trial for its size or one of its times, and rounding the answer."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from trialplan.designs.core.givens import entry
from trialplan.designs.core.monitor import LooksError, solve_with_looks
from trialplan.designs.core.search import ROUNDING_SLACK, solve_size, too_many_patients
from trialplan.designs.endpoints.time_to_event.trial import Plan, Schedule, SurvivalTrial
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.timing import Accrual
from trialplan.stats.entry import Entry
from trialplan.stats.roots import OutOfReachError, first_reach, geometric
from trialplan.stats.rounding import round_down, round_up, round_up_to_blocks

_MOST_DELAY = 1.25
"""Rounding events up may not stretch the trial by more than this factor, as it would once events have dried up."""


def scheduled(accrual: Accrual, total: float, follow_up: float) -> Schedule:
    entering = entry(accrual, total)
    return Schedule(total, entering, entering.duration + follow_up)


def _solve_size(trial: SurvivalTrial, at: Callable[[float], Schedule], target: float) -> Schedule:
    solve = partial(solve_size, target=target, smallest_share=min(trial.ratio) / sum(trial.ratio))
    return at(solve_with_looks(solve, lambda total: trial.power(at(total)), target))


def solve_total(trial: SurvivalTrial, accrual: Accrual, follow_up: float, target: float) -> Schedule:
    return _solve_size(trial, lambda total: scheduled(accrual, total, follow_up), target)


def solve_follow_up(trial: SurvivalTrial, accrual: Accrual, total: int, target: float) -> Schedule:
    entering = entry(accrual, total)
    longest = trial.test.horizon or trial.cohort(entering).end_of_events() - entering.duration
    return _solve_time(trial, partial(scheduled, accrual, total), longest, target, "follow-up")


def solve_accrual(trial: SurvivalTrial, accrual: Accrual, total: int, follow_up: float, target: float) -> Schedule:
    def at(extra: float) -> Schedule:
        entering = entry(accrual.model_copy(update={"duration": sum(accrual.lengths) + extra}), total)
        return Schedule(total, entering, entering.duration + follow_up)

    return _solve_time(trial, at, 10 * trial.cohort(Entry.over(0)).end_of_events(), target, "accrual period")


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
        enough = _solve_size(trial, lambda total: best._replace(total=total), target)
    except SpecError:
        return refusal("sample_size", f"{message} Check the effect.")
    need = (
        f"That power needs about {round_up(trial.events(enough))} events, and these patients give "
        f"{trial.events(best):.0f}."
    )
    return refusal("sample_size", f"{message} {need} Randomize more than {round_up(enough.total)}, or lower the power.")


def rounded(trial: SurvivalTrial, exact: Schedule, accrual: Accrual | None, target: float) -> Plan:
    """Round patients and events up, and find when that design will be analysed.

    `accrual` is given if the size was solved for and may grow: by a block at a time, until the rounded count of
    events is in reach and the target power is met. A given size keeps its count within reach by rounding it down.
    """
    expected, follow_up = trial.events(exact), exact.when - exact.entry.duration
    if accrual is None:
        plan = _whole(trial, exact, round_up(expected)) or _whole(trial, exact, round_down(expected))
        if plan is None or expected < 1:
            message = f"of {exact.total} gives {expected:.2g} expected events, too few to analyse."
            raise refusal("sample_size", f"{message} Raise it or lengthen follow-up, and check the time unit.")
        return plan
    slack = ROUNDING_SLACK if trial.monitor.interim else 1e-9
    block, events = sum(trial.ratio), max(1, round_up(expected))
    total = round_up_to_blocks(exact.total, trial.ratio)
    while total <= MAX_PATIENTS:
        schedule = scheduled(accrual, total, follow_up)
        for count in (events, max(events, round_up(trial.events(schedule)))):
            with suppress(*([LooksError] if total < 1.1 * exact.total else [])):
                if (plan := _whole(trial, schedule, count)) and trial.stops(plan).power >= target - slack:
                    return plan
        total += block * math.ceil((total - exact.total) / (8 * block) + 1e-9)
    raise too_many_patients(target)


def _whole(trial: SurvivalTrial, schedule: Schedule, events: int) -> Plan | None:
    """A trial that is analysed on dates keeps its expected counts as they are."""
    if not trial.event_driven:
        return trial.laid_out(schedule)
    if events < 1 or trial.events(schedule._replace(when=schedule.when * _MOST_DELAY)) < events - 1e-7:
        return None
    counts: list[float] = [*map(round_up, trial.interim_looks(schedule, events)[0]), events]
    return trial.laid_out(schedule._replace(when=trial.time_of(schedule, events)), counts)
