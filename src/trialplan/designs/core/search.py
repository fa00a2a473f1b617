"""Finding the size or the effect that gives a target power, and the words for a target that cannot be met."""

import math
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.two_arms import FEWEST_PER_ARM
from trialplan.stats.common import Limits
from trialplan.stats.roots import OutOfReachError, first_reach, geometric

ROUNDING_SLACK = 5e-4
"""Power that rounding the interim looks may cost before the size is raised for it."""


class LooksError(SpecError):
    """The looks do not fit a trial of this size, though they might fit another."""


def solve_with_looks(
    solve: Callable[[Callable[[float], float]], float], power: Callable[[float], float], target: float
) -> float:
    """Run a solver on a power function that is undefined where the looks do not fit; say so if that is what decides."""
    misfits: list[LooksError] = []
    fitted = False

    @cache  # a solver comes back to the ends of its bracket
    def defined(value: float) -> float:
        nonlocal fitted
        try:
            found = power(value)
        except LooksError as error:
            misfits.append(error)
            return 0.0
        fitted = True
        return found

    try:
        answer = solve(defined)
    except SpecError:
        if misfits and not fitted:
            raise misfits[-1] from None
        raise
    if misfits and abs(defined(answer) - target) > 1e-6:
        raise misfits[-1]
    return answer


def solve_size(
    power: Callable[[float], float],
    target: float,
    smallest_share: float,
    precision: float = 1e-13,
    near: float | None = None,
) -> float:
    """The total, in real numbers, that gives the target power. `near` is a guess, which only saves time."""

    def search(defined: Callable[[float], float]) -> float:
        start = FEWEST_PER_ARM / smallest_share
        if near and 0.7 * near > start and defined(0.7 * near) < target:
            start = 0.7 * near
        if start >= MAX_PATIENTS:
            raise too_many_patients(target)
        try:
            return first_reach(defined, target, geometric(start, MAX_PATIENTS), precision)
        except OutOfReachError as error:
            raise too_many_patients(target, error.best) from None

    return solve_with_looks(search, power, target)


def growing(first: int, exact: float, block: int, patience: int) -> Iterator[int]:
    """Totals from `first` up to the limit, for a trial whose power need not rise at every step. They go up by one
    block for `patience` blocks past `exact`, and then ever faster."""
    total = first
    while total <= MAX_PATIENTS:
        yield total
        total += block * max(1, math.floor((total - exact) / (patience * block)) + 1)


def too_many_patients(target: float, attainable: float | None = None) -> Exception:
    reach = "" if attainable is None else f" The most that is attainable is {attainable:.3f}."
    remedy = "Check the effect and the margin, or lower the power."
    return refusal(
        "hypothesis.power", f"of {target:g} needs more than the limit of {MAX_PATIENTS:,} patients.{reach} {remedy}"
    )


def solve_benefit(
    power: Callable[[float], float], target: float, bounds: Limits, most: float, key: str = "sample_size"
) -> float:
    """The least benefit, up to `most`, that gives the target power. For equivalence, the worst that still does."""
    best = most if bounds.upper is None else 0.0
    benefits = bounds.lower + (best - bounds.lower) * np.array([0, *geometric(1e-7, 1)])

    def search(defined: Callable[[float], float]) -> float:
        try:
            return first_reach(defined, target, benefits)
        except OutOfReachError as error:
            raise no_effect_is_enough(key, target, error.best) from None

    return solve_with_looks(search, power, target)


def no_effect_is_enough(key: str, target: float, attainable: float) -> SpecError:
    message = f"is too small for a power of {target:g} at any effect; the most that is attainable is {attainable:.3f}."
    return refusal(key, f"{message} Raise it, or leave it out and state the effect.")
