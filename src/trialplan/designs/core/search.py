"""Finding the size or the effect that gives a target power, and the words for a target that cannot be met."""

from collections.abc import Callable

import numpy as np

from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.errors import refusal
from trialplan.spec.two_arms import FEWEST_PER_ARM
from trialplan.stats.common import Limits
from trialplan.stats.roots import OutOfReachError, first_reach, geometric

ROUNDING_SLACK = 5e-4
"""Power that rounding the interim looks may cost before the size is raised for it."""


def solve_size(
    power: Callable[[float], float], target: float, smallest_share: float, precision: float = 1e-13
) -> float:
    """The total, in real numbers, that gives the target power."""
    try:
        return first_reach(power, target, geometric(FEWEST_PER_ARM / smallest_share, MAX_PATIENTS), precision)
    except OutOfReachError as error:
        raise too_many_patients(target, error.best) from None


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
    try:
        return first_reach(power, target, bounds.lower + (best - bounds.lower) * np.array([0, *geometric(1e-7, 1)]))
    except OutOfReachError as error:
        message = (
            f"is too small for a power of {target:g} at any effect; the most that is attainable is {error.best:.3f}."
        )
        raise refusal(key, f"{message} Raise it, or leave it out and state the effect.") from None
