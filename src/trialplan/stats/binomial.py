"""The binomial distribution, and the exact one-sided test of a response rate."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import bdtrc, gammaln, ndtri, rel_entr, xlog1py, xlogy

from trialplan.stats.common import Array

Counts = NDArray[np.int64]
TIE = 1e-12
"""A probability that equals its limit but for float residue meets it."""


class Requirements(NamedTuple):
    """Reject with probability at most `alpha` at the rate p0, and at least `power` at the higher rate p1."""

    p0: float
    p1: float
    alpha: float
    power: float


def exactly(k: ArrayLike, n: ArrayLike, p: ArrayLike) -> Array:
    """P(X = k) for k from 0 upwards; zero above n."""
    k, n = np.asarray(k), np.asarray(n)
    rest = np.maximum(n - k, 0)
    ways = gammaln(n + 1) - gammaln(k + 1) - gammaln(rest + 1)
    return np.where(k <= n, np.exp(ways + xlogy(k, p) + xlog1py(rest, -np.asarray(p))), 0.0)


def distribution(n: int, p: float) -> Array:
    return exactly(np.arange(n + 1), n, p)


def at_least(k: ArrayLike, n: ArrayLike, p: float) -> Array:
    return bdtrc(np.minimum(np.asarray(k) - 1, n), n, p)


def upper_tails(mass: Array) -> Array:
    """Along the last axis, the sum from each place onwards, and a final zero."""
    tails = np.zeros((*mass.shape[:-1], mass.shape[-1] + 1))
    np.cumsum(mass[..., ::-1], axis=-1, out=tails[..., -2::-1])
    return tails


def cut_offs(sizes: Counts, p0: float, alpha: float) -> Counts:
    """For each size, the fewest responses with which the exact test rejects; the size plus one if it cannot."""
    failing, passing = np.zeros_like(sizes), sizes + 1
    while (passing - failing > 1).any():
        middle = (failing + passing) // 2
        rejects = at_least(middle, sizes, p0) <= alpha + TIE
        failing, passing = np.where(rejects, failing, middle), np.where(rejects, middle, passing)
    return passing


def powers(sizes: Counts, p0: float, p1: float, alpha: float) -> Array:
    return at_least(cut_offs(sizes, p0, alpha), sizes, p1)


def single_stage_size(needs: Requirements, limit: int) -> int | None:
    """The smallest size at which the exact test has the power (A'Hern 2001); None if that is past the limit."""
    sizes = np.arange(1, limit + 1)
    enough = sizes[powers(sizes, needs.p0, needs.p1, needs.alpha) >= needs.power - TIE]
    return int(enough[0]) if len(enough) else None


def normal_size(needs: Requirements) -> float:
    """By the normal approximation, with each hypothesis's own variance and no correction for continuity."""
    null, alternative = (math.sqrt(p * (1 - p)) for p in (needs.p0, needs.p1))
    return ((ndtri(1 - needs.alpha) * null + ndtri(needs.power) * alternative) / (needs.p1 - needs.p0)) ** 2


def stable_size(needs: Requirements) -> int:
    """The size from which every larger one has the power too.

    Past the size at which Chernoff's bound holds both errors down for some cut-off on the observed rate, none can fail.
    """
    rates = np.linspace(needs.p0, needs.p1, 101)[1:-1]
    null, alternative = (rel_entr(rates, p) + rel_entr(1 - rates, 1 - p) for p in (needs.p0, needs.p1))
    assured = np.maximum(-math.log(needs.alpha) / null, -math.log1p(-needs.power) / alternative).min()
    sizes = np.arange(1, math.ceil(assured) + 1)
    short = sizes[powers(sizes, needs.p0, needs.p1, needs.alpha) < needs.power - TIE]
    return int(short.max(initial=0)) + 1


def fewest_conceivable(needs: Requirements, limit: int) -> int | None:
    """The size that the randomized Neyman–Pearson test needs. No rule, in any number of stages, does with fewer."""
    sizes = np.arange(1, limit + 1)
    cut = cut_offs(sizes, needs.p0, needs.alpha)
    spare = (needs.alpha - at_least(cut, sizes, needs.p0)) / exactly(cut - 1, sizes, needs.p0)
    power = at_least(cut, sizes, needs.p1) + spare * exactly(cut - 1, sizes, needs.p1)
    enough = sizes[power >= needs.power - 1e-9]
    return int(enough[0]) if len(enough) else None
