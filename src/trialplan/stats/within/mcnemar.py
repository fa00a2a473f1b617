"""McNemar's test of paired proportions, and its power."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.special import ndtr

from trialplan.stats import binomial
from trialplan.stats.binomial import TIE, Counts, at_least, exactly
from trialplan.stats.common import Array, z_above
from trialplan.stats.within.counts import likely

Test = Literal["exact", "mid_p", "asymptotic"]
_PAGE = 128
_TIED = 1e-9
"""A statistic that equals a bound but for float residue has reached it."""


@lru_cache(maxsize=1024)
def _page(test: Test, alpha: float, number: int) -> Counts:
    discordant = np.arange(number * _PAGE, (number + 1) * _PAGE)
    if test == "asymptotic":
        return np.maximum(np.ceil((discordant + z_above(alpha) * np.sqrt(discordant)) / 2), 1).astype(np.int64)
    return _binomial_cut_offs(test, discordant, alpha)


def _binomial_cut_offs(test: Test, discordant: Counts, alpha: float) -> Counts:
    cut = binomial.cut_offs(discordant, 0.5, alpha)
    if test == "exact":
        return cut
    return cut - (at_least(cut, discordant, 0.5) + exactly(cut - 1, discordant, 0.5) / 2 <= alpha + TIE)


def cut_offs(test: Test, discordant: Counts, alpha: float) -> Counts:
    """For each number of discordant pairs, how many must be favourable for the one-sided test to reject."""
    first, last = int(discordant.min()) // _PAGE, int(discordant.max()) // _PAGE
    return np.concatenate([_page(test, alpha, page) for page in range(first, last + 1)])[discordant - first * _PAGE]


def exact_power(test: Test, pairs: int, discordant: float, benefit: float, alpha: float) -> float:
    """Summed over the number of discordant pairs. `benefit` is the favourable share of all pairs less the other."""
    counts, chances = likely(pairs, discordant)
    favourable = min(max((1 + benefit / discordant) / 2, 0), 1)
    return min(1.0, float(chances @ at_least(cut_offs(test, counts, alpha), counts, favourable)))


def normal_power(pairs: float, discordant: float, benefit: float, alpha: float) -> float:
    """The large-sample power of the asymptotic test (Connor 1987)."""
    clearance = benefit * math.sqrt(pairs) - z_above(alpha) * math.sqrt(discordant)
    return float(ndtr(clearance / math.sqrt(max(discordant - benefit**2, 1e-300))))


def exact_exits(
    test: Test,
    pairs: Sequence[int],
    discordant: float,
    benefit: float,
    futility: Sequence[float],
    efficacy: Sequence[float],
    both_tails: bool,
) -> tuple[Array, Array, Array]:
    """The chances of ending at each look for efficacy, without rejecting, and for harm. `pairs` are cumulative.

    The joint distribution of the favourable and the unfavourable pairs is carried from look to look, among the trials
    that are still running. A bound is on the normal deviate that has the test's one-sided p-value.
    """
    chances = max(discordant + benefit, 0) / 2, max(discordant - benefit, 0) / 2
    running, first, ends = np.ones((1, 1)), np.zeros(2, np.int64), np.zeros((3, len(pairs)))
    for look, added in enumerate(np.diff([0, *pairs]).tolist()):
        lowest, increment = _outcomes(added, *chances)
        running, first = _convolved(running, increment), first + lowest
        wins, losses = first[:, None, None] + np.indices(running.shape)
        success = _reaches(test, wins, losses, efficacy[look] - _TIED)
        harm = _reaches(test, losses, wins, efficacy[look] - _TIED if both_tails else math.inf)
        going_on = _reaches(test, wins, losses, futility[look] + _TIED if look + 1 < len(pairs) else math.inf)
        going_on &= ~(success | harm)
        ends[:, look] = [running[region].sum() for region in (success, ~(success | harm | going_on), harm)]
        running *= going_on
    return ends[0], ends[1], ends[2]


def _outcomes(pairs: int, favourable: float, unfavourable: float) -> tuple[Counts, Array]:
    """The lowest count of each kind of pair that is worth summing over, and their joint chances from there up."""
    wins, losses = (likely(pairs, min(chance, 1.0))[0] for chance in (favourable, unfavourable))
    among_the_rest = min(unfavourable / max(1 - favourable, 1e-300), 1.0)
    given_wins = exactly(losses, pairs - wins[:, None], among_the_rest)
    return np.array([wins[0], losses[0]]), exactly(wins, pairs, min(favourable, 1.0))[:, None] * given_wins


def _convolved(first: Array, second: Array) -> Array:
    shape = tuple(np.add(first.shape, second.shape) - 1)
    return np.maximum(fft.irfft2(fft.rfft2(first, shape) * fft.rfft2(second, shape), shape), 0)


def _reaches(test: Test, wins: Counts, losses: Counts, bound: float) -> NDArray[np.bool_]:
    if math.isinf(bound):
        return np.full(wins.shape, bound < 0)
    discordant = wins + losses
    if test == "asymptotic":
        return np.asarray(wins - losses >= bound * np.sqrt(np.maximum(discordant, 1)))
    counts = np.arange(discordant.min(), discordant.max() + 1)
    return np.asarray(wins >= _binomial_cut_offs(test, counts, float(ndtr(-bound)))[discordant - counts[0]])
