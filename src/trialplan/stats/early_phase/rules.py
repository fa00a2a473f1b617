"""Every way in which a single-arm trial with stopping rules can end, and what may be inferred from each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import betaln, gammaln

from trialplan.stats.binomial import Counts, exactly
from trialplan.stats.common import Array


class Stage(NamedTuple):
    """Patients and responses are cumulative. At the last stage the two bounds meet."""

    patients: int
    futility_at_most: int | None
    efficacy_at_least: int | None


def final(patients: int, efficacy_at_least: int) -> Stage:
    return Stage(patients, efficacy_at_least - 1, efficacy_at_least)


@dataclass(frozen=True)
class Endings:
    """The endings of a rule, from the least favourable to the most in the stage-wise ordering.

    That is: stops for futility, the earliest first; then the last stage; then stops for efficacy, the earliest last.
    """

    patients: Counts
    responses: Counts
    rejects: NDArray[np.bool_]
    share: Array
    """Of all orders in which these responses could come, the share that does not stop the trial sooner."""
    umvue: Array
    """The chance that the first patient responded, given the ending: the UMVUE of Jung and Kim (2004)."""

    @classmethod
    def of(cls, rule: Sequence[Stage]) -> "Endings":
        shares = np.array([[1.0, 1.0], [0.0, 1.0]])  # after one patient: all orders, and those led by a response
        below: list[tuple[object, ...]] = []
        above: list[tuple[object, ...]] = []
        for patients, futility, efficacy in rule:
            for n in range(shares.shape[1], patients + 1):
                last_responded = np.arange(1, n + 1) / n
                grown = np.zeros((2, n + 1))
                grown[:, 1:] = shares * last_responded
                grown[:, :-1] += shares * last_responded[::-1]
                shares = grown
            reached = np.flatnonzero(shares[0])
            low = reached[reached <= (-1 if futility is None else futility)]
            high = reached[reached >= (patients + 1 if efficacy is None else efficacy)]
            below += [(patients, s, False, shares[0, s], shares[1, s] / shares[0, s]) for s in low]
            above[:0] = [(patients, s, True, shares[0, s], shares[1, s] / shares[0, s]) for s in high]
            shares[:, low] = shares[:, high] = 0
        return cls(*map(np.array, zip(*below, *above, strict=True)))

    @property
    def mle(self) -> Array:
        return self.responses / self.patients

    def chances(self, rate: ArrayLike) -> Array:
        """The probability of each ending; a row for each rate, if there are several."""
        return self.share * exactly(self.responses, self.patients, np.asarray(rate)[..., None])

    def mean(self, values: ArrayLike, rate: float) -> float:
        """The expectation of something that depends on the ending."""
        return float(self.chances(rate) @ np.asarray(values, dtype=float))

    def p_values(self, p0: float) -> Array:
        """The probability of each ending or a more favourable one."""
        return np.minimum(np.cumsum(self.chances(p0)[::-1])[::-1], 1.0)

    def intervals(self, confidence: float) -> tuple[Array, Array]:
        """Exact equal-tailed limits (Jennison and Turnbull 1983). With one stage they are Clopper and Pearson's."""
        tail, count = (1 - confidence) / 2, len(self.share)
        lower = _bisect(lambda rates: np.triu(self.chances(rates)).sum(axis=1) < tail, count)
        upper = _bisect(lambda rates: np.tril(self.chances(rates)).sum(axis=1) > tail, count)
        lower[0], upper[-1] = 0.0, 1.0
        return lower, upper

    def rejection_if_rate_varies(self, mean: float, variance: float) -> float:
        """The chance of rejecting, if the trial's own rate is drawn from a beta distribution with these moments."""
        if variance < 1e-9:
            return self.mean(self.rejects, mean)
        size, s, n = mean * (1 - mean) / variance - 1, self.responses, self.patients
        a, b = size * mean, size * (1 - mean)
        ways = gammaln(n + 1) - gammaln(s + 1) - gammaln(n - s + 1)
        return float((self.share * np.exp(ways + betaln(a + s, b + n - s) - betaln(a, b))) @ self.rejects)


def _bisect(too_low: Callable[[Array], NDArray[np.bool_]], count: int) -> Array:
    rates = np.full(count, 0.5)
    for halving in range(2, 34):
        rates += np.where(too_low(rates), 1, -1) * 0.5**halving
    return rates.round(9)
