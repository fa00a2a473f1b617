"""The share of the patients that the control should have."""

import math
from contextlib import suppress
from dataclasses import replace

from scipy.optimize import minimize_scalar

from trialplan.designs.core.trial import Solved
from trialplan.designs.pairwise.trial import PairwiseTrial, Plan
from trialplan.results.pairwise import BestAllocation
from trialplan.spec.errors import SpecError
from trialplan.spec.two_arms import MAX_BLOCK

_RANGE = (math.log(0.05), math.log(20))
_DENOMINATORS = (1, 2, 3)


def with_controls(trial: PairwiseTrial, controls: float) -> PairwiseTrial:
    """With this many controls for each participant on an experimental arm of average size."""
    others = trial.ratio[1:]
    return replace(trial, ratio=[controls * sum(others) / len(others), *others])


def best_allocation(solved: Solved[PairwiseTrial, Plan], target: float) -> BestAllocation | None:
    """None if a search passes the limit on patients."""
    trial, planned = solved.whole
    try:
        needed = trial.sized(target, planned.total) if trial.spec.given_size else solved
        exact, total = sum(needed.unrounded.size.randomized), needed.whole.size.total
        controls, least = _optimum(trial, target, exact)
    except SpecError:
        return None
    best, ratio = total, trial.block
    for candidate in _whole_ratios(trial.block[1:], controls):
        with suppress(SpecError):
            if (
                candidate != trial.block
                and (size := replace(trial, ratio=candidate).sized(target, least).whole.size.total) < best
            ):
                best, ratio = size, candidate
    return BestAllocation(
        power=target,
        control_ratio=round(controls, 2),
        unrounded_saving=round(max(0.0, 1 - least / exact), 5),
        ratio=ratio,
        sample_size=best,
        saving=total - best,
    )


def _optimum(trial: PairwiseTrial, target: float, near: float) -> tuple[float, float]:
    """The ratio with the most power at a size is the one that needs the least size for that power.

    So from the square-root rule, the ratio and the size are improved in turn until the size settles.
    """
    controls = math.sqrt(len(trial.ratio) - 1)
    size = with_controls(trial, controls).unrounded(target, near, 1e-7)

    def shortfall(log_controls: float, total: float) -> float:
        other = with_controls(trial, math.exp(log_controls))
        return -other.power(other.in_real_numbers(total))

    for _ in range(4):
        found = minimize_scalar(shortfall, bounds=_RANGE, args=(size,), method="bounded", options={"xatol": 1e-3})
        controls, before = math.exp(found.x), size
        size = with_controls(trial, controls).unrounded(target, size, 1e-7)
        if abs(size - before) < 0.01 * size:
            break
    return controls, size


def _whole_ratios(others: list[int], controls: float) -> list[list[int]]:
    """The nearest in wholes, halves and thirds of the other arms' ratio, the simplest first."""
    lowest, found = [part // math.gcd(*others) for part in others], list[list[int]]()
    for multiple in _DENOMINATORS:
        parts = [multiple * part for part in lowest]
        ratio = [max(1, round(controls * sum(parts) / len(parts))), *parts]
        ratio = [part // math.gcd(*ratio) for part in ratio]
        found += [ratio] if ratio not in found and sum(ratio) <= MAX_BLOCK else []
    return found
