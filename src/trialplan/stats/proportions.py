"""Power of tests that compare two proportions, where a higher proportion is better."""

import math
from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gammaln, ndtr, xlog1py, xlogy

from trialplan.stats.common import Array, Limits, Pair, all_reject, z_above

Test = Literal["score", "wald", "corrected_chi_square", "fisher"]
Counts = NDArray[np.int64]
Tables = NDArray[np.bool_]
"""A flag for each count on control (rows) with each count on the experimental arm (columns)."""
_NEGLIGIBLE = 1e-13
_TIE = 1e-9
"""A p-value that equals alpha but for float residue rejects."""


def restricted_proportions(control: ArrayLike, treated: ArrayLike, sizes: Pair, null: float) -> tuple[Array, Array]:
    """The likeliest proportions that differ by exactly `null` (Farrington and Manning 1990); pooled if that is 0."""
    p0, p1, ratio = np.asarray(control), np.asarray(treated), sizes[0] / sizes[1]
    if null == 0:
        pooled = (p1 + ratio * p0) / (1 + ratio)
        return pooled, pooled
    b = -(1 + ratio + p1 + ratio * p0 + null * (ratio + 2)) / (1 + ratio)
    c = (null**2 + null * (2 * p1 + ratio + 1) + p1 + ratio * p0) / (1 + ratio)
    d = -p1 * null * (1 + null) / (1 + ratio)
    radius = np.sqrt(b**2 / 9 - c / 3)
    angle = np.arccos(np.clip((b**3 / 27 - b * c / 6 + d / 2) / radius**3, -1, 1))
    q1 = np.clip(2 * radius * np.cos((np.pi + angle) / 3) - b / 3, max(0, null), min(1, 1 + null))
    return q1 - null, q1


def standard_error(control: ArrayLike, treated: ArrayLike, sizes: Pair) -> Array:
    p0, p1 = np.asarray(control), np.asarray(treated)
    return np.sqrt(np.maximum(p0 * (1 - p0) / sizes[0] + p1 * (1 - p1) / sizes[1], 0))


def null_error(test: Test, control: ArrayLike, treated: ArrayLike, sizes: Pair, null: float) -> Array:
    """The standard error by which the test divides."""
    if test == "wald":
        return standard_error(control, treated, sizes)
    return standard_error(*restricted_proportions(control, treated, sizes, null), sizes)


def correction(test: Test, sizes: Pair) -> float:
    """Yates's continuity correction, which also stands in for Fisher's test in the normal approximation."""
    return (1 / sizes[0] + 1 / sizes[1]) / 2 if test in ("corrected_chi_square", "fisher") else 0.0


def _sides(limits: Limits) -> list[tuple[int, float]]:
    return [(1, limits.lower)] + ([] if limits.upper is None else [(-1, limits.upper)])


def normal_power(test: Test, proportions: Pair, sizes: Pair, limits: Limits, alpha: float) -> float:
    """Power at one-sided level alpha by the normal approximation."""
    difference, spread = proportions[1] - proportions[0], float(standard_error(*proportions, sizes))
    clearances = [
        sign * (difference - null)
        - correction(test, sizes)
        - z_above(alpha) * float(null_error(test, *proportions, sizes, null))
        for sign, null in _sides(limits)
    ]
    return all_reject(*(clearance / spread for clearance in clearances))


def exact_chance(proportions: Pair, sizes: tuple[int, int], region: Callable[[Counts, Counts], Tables]) -> float:
    """The chance of a set of two-by-two tables, summed over every table that is not vanishingly rare."""
    (x0, chance0), (x1, chance1) = (likely_counts(n, p) for n, p in zip(sizes, proportions, strict=True))
    return min(1.0, float(chance0 @ region(x0[:, None], x1[None, :]) @ chance1))


def exact_power(test: Test, proportions: Pair, sizes: tuple[int, int], limits: Limits, alpha: float) -> float:
    """Power at one-sided level alpha."""
    return exact_chance(proportions, sizes, lambda x0, x1: rejects(test, x0, x1, sizes, limits, alpha))


def first_exits(
    proportions: Pair, stages: Sequence[tuple[int, int]], regions: Callable[[int, Counts, Counts], Sequence[Tables]]
) -> Array:
    """The chance of first leaving at each look by each of that look's regions, which must not overlap.

    The joint distribution of the two arms' responders, among trials still running, is carried from look to look.
    """
    mass, before, seen, found = np.ones((1, 1)), (0, 0), [np.zeros(1, np.int64)] * 2, []
    for look, sizes in enumerate(stages):
        for arm in (0, 1):
            added = sizes[arm] - before[arm]
            chance, reach = binomial_chances(added, proportions[arm]), likely_counts(sizes[arm], proportions[arm])[0]
            steps = reach[:, None] - seen[arm]
            mass = (np.where((steps >= 0) & (steps <= added), chance[np.clip(steps, 0, added)], 0) @ mass).T
            seen[arm] = reach
        leaving, before = regions(look, seen[0][:, None], seen[1][None, :]), sizes
        found.append([mass[region].sum() for region in leaving])
        mass = mass * ~np.any(leaving, axis=0)
    return np.array(found).T


def exact_exits(
    test: Test, proportions: Pair, stages: Sequence[tuple[int, int]], null: float, low: Array, high: Array, harm: Array
) -> Array:
    """The chances of first leaving at each look: at or above `high`, at or below `low`, and for harm."""

    def regions(look: int, x0: Counts, x1: Counts) -> Sequence[Tables]:
        sizes = stages[look]
        up = rejects(test, x0, x1, sizes, Limits(null), float(ndtr(-high[look])))
        against = rejects(test, sizes[0] - x0, sizes[1] - x1, sizes, Limits(), float(ndtr(harm[look])))
        promising = rejects(test, x0, x1, sizes, Limits(null), float(ndtr(-low[look] - 1e-7))) | _undefined(
            test, x0, x1, sizes, null
        )
        return up, ~up & ~against & ((look == len(stages) - 1) | (~promising & math.isfinite(low[look]))), against

    return first_exits(proportions, stages, regions)


def _undefined(test: Test, x0: Counts, x1: Counts, sizes: tuple[int, int], null: float) -> Tables:
    return (null_error(test, x0 / sizes[0], x1 / sizes[1], sizes, null) == 0) & (test != "fisher")


def rejects(test: Test, x0: Counts, x1: Counts, sizes: tuple[int, int], limits: Limits, alpha: float) -> Tables:
    """Which tables reject. One whose standard error is zero has no statistic, and does not."""
    if alpha in (0, 1):
        return np.full(np.broadcast_shapes(x0.shape, x1.shape), alpha == 1)
    if test == "fisher":
        totals = x0 + x1
        return x1 >= _fisher_cut_offs(np.arange(totals.min(), totals.max() + 1), sizes, alpha)[totals - totals.min()]
    p0, p1 = x0 / sizes[0], x1 / sizes[1]
    result = np.ones(np.broadcast_shapes(x0.shape, x1.shape), dtype=bool)
    for sign, null in _sides(limits):
        error = null_error(test, p0, p1, sizes, null)
        result &= (error > 0) & (sign * (p1 - p0 - null) - correction(test, sizes) >= z_above(alpha) * error)
    return result


def _log_choose(n: int) -> Array:
    k = np.arange(n + 1)
    return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)


def binomial_chances(n: int, p: float) -> Array:
    k = np.arange(n + 1)
    return np.exp(_log_choose(n) + xlogy(k, p) + xlog1py(n - k, -p))


def likely_counts(n: int, p: float) -> tuple[Counts, Array]:
    chance = binomial_chances(n, p)
    return np.flatnonzero(chance > _NEGLIGIBLE), chance[chance > _NEGLIGIBLE]


def total_responders(sizes: Sequence[int], proportions: Pair) -> tuple[Array, Array]:
    """The likely totals of the two arms together, with their chances."""
    (x0, chance0), (x1, chance1) = (likely_counts(n, p) for n, p in zip(sizes, proportions, strict=True))
    chances = np.convolve(chance0, chance1)
    return x0[0] + x1[0] + np.arange(len(chances), dtype=float), chances


def _fisher_cut_offs(totals: Counts, sizes: tuple[int, int], alpha: float) -> Counts:
    """For each total of responders, the fewest on the experimental arm with which Fisher's test rejects."""
    n0, n1 = sizes
    reach = math.ceil(4.5 * math.sqrt(min(sizes))) + 1  # nine standard deviations or more
    x1 = (totals * n1 // (n0 + n1))[:, None] + np.arange(reach, -reach, -1)
    x0 = totals[:, None] - x1
    possible = (x1 >= 0) & (x1 <= n1) & (x0 >= 0) & (x0 <= n0)
    ways = _log_choose(n0)[np.clip(x0, 0, n0)] + _log_choose(n1)[np.clip(x1, 0, n1)]
    tail = np.cumsum(np.exp(np.where(possible, ways - _log_choose(n0 + n1)[totals, None], -np.inf)), axis=1)
    return x1[:, 0] + 1 - np.sum(tail <= alpha * (1 + _TIE), axis=1)
