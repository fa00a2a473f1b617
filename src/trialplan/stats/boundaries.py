"""Group sequential boundaries for a statistic with mean drift·√information."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Literal, NamedTuple

import numpy as np

from trialplan.stats.common import z_above
from trialplan.stats.crossing import REACH, Running
from trialplan.stats.roots import OutOfReachError, first_reach, root

Values = tuple[float | None, ...]
"""One for each interim look; None where that look has no such bound."""
_LOWEST = -12.0


class Efficacy(NamedTuple):
    """Values are the cumulative one-sided alpha, each bound as a multiple of the final one, or the bounds."""

    kind: Literal["spending", "shape", "z"]
    values: Values


class Futility(NamedTuple):
    """Values are the cumulative beta, the bounds, conditional powers, or Pampallona and Tsiatis's multipliers."""

    kind: Literal["spending", "z", "power_at_trend", "power_at_design", "shape"]
    values: Values
    binding: bool = False


@dataclass(frozen=True)
class Problem:
    """`information` is a fraction of the planned maximum, with one more entry than there are interim looks."""

    information: tuple[float, ...]
    alpha: float
    efficacy: Efficacy
    futility: Futility | None = None
    both_tails: bool = False
    """Whether the trial also stops at minus the efficacy bound. Alpha is that of one tail."""
    settled: tuple[tuple[float, float], ...] = ()
    """The efficacy and futility bounds of looks that are already past."""
    shape: tuple[float, ...] | None = None
    """The statistic's mean at each look over the drift, if the effect changes with time; else √information."""


class Bounds(NamedTuple):
    """A bound that does not exist is infinite. `alpha` is the one-sided error spent at each look."""

    efficacy: tuple[float, ...]
    futility: tuple[float, ...]
    alpha: tuple[float, ...]
    power: float
    drift: float


class BoundsError(Exception):
    """No such boundary exists. The argument completes a sentence about the interim analyses."""


@lru_cache(maxsize=512)
def for_power(problem: Problem, power: float) -> Bounds:
    """The bounds, and the drift at which they give this power."""
    fixed = z_above(problem.alpha) - z_above(power)
    try:
        drift = first_reach(
            lambda x: at_drift(problem, x).power, power, fixed * np.array([0.999, 1.06, 1.2, 1.5, 2, 3, 6])
        )
    except OutOfReachError:
        raise BoundsError(
            "stop so often for futility that no size gives this power. Lower the futility bounds."
        ) from None
    return checked(problem, at_drift(problem, drift))


def checked(problem: Problem, bounds: Bounds) -> Bounds:
    for look, (low, high) in enumerate(zip(bounds.futility[:-1], bounds.efficacy, strict=False), start=1):
        if low >= high - 1e-9:
            raise BoundsError(
                f"have bounds that cross at look {look}: futility reaches the efficacy bound, z = {high:.3f}. "
                "Lower the futility bound."
            )
    if abs(sum(bounds.alpha) / problem.alpha - 1) > 1e-6:
        if sum(bounds.alpha) > problem.alpha:
            raise BoundsError("spend more than alpha before the final analysis. Raise the bounds, or have fewer looks.")
        raise BoundsError(
            "stop so often for futility that alpha cannot be spent. Lower the bounds, or do not bind them."
        )
    return bounds


def at_drift(problem: Problem, drift: float) -> Bounds:
    """The bounds that spend exactly alpha when the futility rule is worked out for this drift."""
    if problem.futility and problem.futility.binding:
        return _spending_alpha(problem, drift)
    efficacy_only = _without_futility(replace(problem, futility=None, shape=None))
    given = replace(problem, efficacy=Efficacy("z", efficacy_only.efficacy[:-1]))
    return _trace(given, drift, efficacy_only.efficacy[-1], null=False)._replace(alpha=efficacy_only.alpha)


@lru_cache(maxsize=512)
def _without_futility(problem: Problem) -> Bounds:
    return _spending_alpha(problem, 0.0)


def _spending_alpha(problem: Problem, drift: float) -> Bounds:
    """Find the final bound, on which a classical shape and some futility rules depend."""
    spending = problem.efficacy.kind == "spending"
    if spending and (problem.futility is None or problem.futility.kind in ("spending", "z")):
        return _trace(problem, drift, math.nan)

    def excess(final: float) -> float:
        bounds = _trace(problem, drift, final)
        return bounds.efficacy[-1] - final if spending else sum(bounds.alpha) - problem.alpha

    return _trace(problem, drift, _falling_root(excess, 0.0 if problem.both_tails else _LOWEST, 12.0))


def _falling_root(function: Callable[[float], float], low: float, high: float) -> float:
    """The zero of a falling function, or the end that is nearest to it."""
    if function(high) >= 0:
        return high
    return low if function(low) <= 0 else root(function, low, high)


def _bound_spending(tail: Callable[[float], float], amount: float) -> float:
    """The z above which `tail` leaves this much. The marginal quantile is an upper limit, and usually close."""
    if amount < 1e-300:
        return math.inf
    top = z_above(min(amount, 0.999999))

    def excess(z: float) -> float:
        return math.log(max(tail(z), 1e-320) / amount)

    return _falling_root(excess, top - 1 if excess(top - 1) > 0 else _LOWEST, top)


def _trace(problem: Problem, drift: float, final: float, null: bool = True) -> Bounds:
    """One pass through the looks, under the alternative and, unless the alpha is known, under the null."""
    information, rule = problem.information, problem.futility
    under_null = under_drift = Running()
    efficacy, futility, alpha, power, beta = [], [], list[float](), 0.0, 0.0
    reach = _reach(problem)
    for look, now in enumerate(information):
        last, mean = look == len(information) - 1, drift * _shape(problem, look)
        value = None if last else problem.efficacy.values[look]
        if look < len(problem.settled):
            high = problem.settled[look][0]
        elif value is None and not last:
            high = math.inf
        elif problem.efficacy.kind == "spending":
            left = (problem.alpha if value is None else value) - math.fsum(alpha)
            repeated = value is not None and value in problem.efficacy.values[:look]
            high = math.inf if repeated else _bound_spending(partial(under_null.above, now), left)
        else:
            high = final if value is None else value * (final if problem.efficacy.kind == "shape" else 1)
        low = -math.inf
        if look < len(problem.settled):
            low = problem.settled[look][1] if rule else low
        elif rule and not last:
            low = min(high, _futility(problem, rule, look, drift, final, under_drift, beta))
        efficacy.append(high)
        futility.append(low)
        floor = max(low, -high if problem.both_tails else -math.inf)
        power += under_drift.above(now, high - mean)
        beta += under_drift.below(now, floor - mean)
        if null:
            alpha.append(under_null.above(now, high))
        if not last:
            under_drift = under_drift.past(now, floor - mean, high - mean, information[look + 1], reach)
            if null:
                under_null = under_null.past(now, floor, high, information[look + 1], reach)
    return Bounds(tuple(efficacy), tuple(futility), tuple(alpha), power, drift)


def _shape(problem: Problem, look: int) -> float:
    return problem.shape[look] if problem.shape else math.sqrt(problem.information[look])


def _reach(problem: Problem) -> float:
    """Far enough into the tails to get the smallest spend right."""
    rules = (rule for rule in (problem.efficacy, problem.futility) if rule and rule.kind == "spending")
    smallest = min((value for rule in rules for value in rule.values if value), default=0.5)
    return max(REACH, z_above(smallest) + 3)


def _futility(
    problem: Problem, rule: Futility, look: int, drift: float, final: float, running: Running, beta: float
) -> float:
    value, now = rule.values[look], problem.information[look]
    if value is None:
        return -math.inf
    if rule.kind == "z":
        return value
    if rule.kind == "shape":
        return drift * math.sqrt(now) - (drift - final) * value
    if rule.kind == "spending":
        amount = 0.0 if value in rule.values[:look] else value - beta
        return drift * _shape(problem, look) - _bound_spending(lambda z: running.below(now, -z), amount)
    end = problem.information[-1]
    needed = final * math.sqrt(end) - z_above(value) * math.sqrt(end - now)  # the final score's conditional mean
    if rule.kind == "power_at_trend":
        return needed * math.sqrt(now) / end
    return (needed - drift * (end - now)) / math.sqrt(now)
