"""The rules of the 3+3 design, BOIN and the continual reassessment method, on many trials at once."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import betainc

from trialplan.stats.binomial import Counts
from trialplan.stats.common import Array
from trialplan.stats.early_phase.escalation import NONE, Rule, Tallies, at, lowest

_TIE = 1e-9
_FEWEST_TO_ELIMINATE = 3
_SHRINK = 0.05
"""Added to the patients with and without toxicity before isotonic regression, so that no variance is zero."""


@dataclass(frozen=True, kw_only=True)
class ThreePlusThree(Rule):
    confirm: bool
    """Whether the selected dose must have six patients."""

    def next_dose(self, patients: Tallies, toxicities: Tallies, current: Counts, latest: Counts) -> Counts:
        n, y, below = at(patients, current), at(toxicities, current), np.maximum(current - 1, 0)
        down = np.where(self.confirm & (current > 0) & (at(patients, below) < 6), below, NONE)
        blocked = np.where(self.confirm & (n == 3), current, NONE)
        up = np.where(current + 1 < lowest(toxicities >= 2), current + 1, blocked)
        return np.select([y >= 2, (n == 3) & (y == 1)], [down, current], up)

    def select(self, patients: Tallies, toxicities: Tallies) -> Counts:
        return lowest(toxicities >= 2) - 1


def passing_three_plus_three(rate: Array) -> Array:
    """The chance that a dose, once reached, has no toxicity in three or else one in six."""
    none = (1 - rate) ** 3
    return none + 3 * rate * (1 - rate) ** 2 * none


def elimination_counts(target: float, cutoff: float, most: int) -> Counts:
    """By patients: the fewest toxicities with which P(rate > target) exceeds the cutoff, from a uniform prior.

    It is one more than the patients where no count does.
    """
    counts = np.arange(1, most + 2)
    for n in range(_FEWEST_TO_ELIMINATE, most + 1):
        y = np.arange(n + 1)
        counts[n] = np.sum((betainc(n - y + 1, y + 1, 1 - target) <= cutoff + 1e-12) | (y == 0))
    return counts


def boin_boundary(lower: float, upper: float) -> float:
    """The observed rate at which these two true rates are equally likely (Liu and Yuan 2015)."""
    return math.log((1 - lower) / (1 - upper)) / math.log(upper * (1 - lower) / (lower * (1 - upper)))


@dataclass(frozen=True, kw_only=True)
class Boin(Rule):
    """The three tables are indexed by the patients at a dose."""

    target: float
    escalate_at_most: Counts
    deescalate_at_least: Counts
    eliminate_at_least: Counts

    def _eliminated_from(self, patients: Tallies, toxicities: Tallies) -> Counts:
        return lowest(toxicities >= self.eliminate_at_least[patients])

    def next_dose(self, patients: Tallies, toxicities: Tallies, current: Counts, latest: Counts) -> Counts:
        n, y = at(patients, current), at(toxicities, current)
        wanted = current + (y <= self.escalate_at_most[n]) - (y >= self.deescalate_at_least[n])
        return np.minimum(np.maximum(wanted, 0), self._eliminated_from(patients, toxicities) - 1)

    def select(self, patients: Tallies, toxicities: Tallies) -> Counts:
        usable = (patients > 0) & (np.arange(self.doses) < self._eliminated_from(patients, toxicities)[:, None])
        size = patients + 2 * _SHRINK
        rates = (toxicities + _SHRINK) / size
        fitted = isotonic(rates, usable * (size + 1) / (rates * (1 - rates)))
        distance = np.where(usable, np.abs(fitted - self.target), np.inf)
        nearest = usable & (distance <= distance.min(axis=1, keepdims=True) + _TIE)
        below = nearest & (fitted < self.target - _TIE)
        chosen = np.where(below.any(axis=1), self.doses - 1 - lowest(below[:, ::-1]), lowest(nearest))
        return np.where(usable.any(axis=1), chosen, NONE)


def isotonic(values: Array, weights: Array) -> Array:
    """The weighted rising fit to each row, by the max–min formula. A place with no weight gets no meaningful value."""
    fitted = np.full(values.shape, -np.inf)
    for start in range(values.shape[1]):
        totals = weights[:, start:].cumsum(axis=1)
        means = (values * weights)[:, start:].cumsum(axis=1) / np.maximum(totals, 1e-300)
        least_ahead = np.minimum.accumulate(means[:, ::-1], axis=1)[:, ::-1]
        fitted[:, start:] = np.maximum(fitted[:, start:], least_ahead)
    return fitted


@dataclass(frozen=True, kw_only=True)
class Crm(Rule):
    target: float
    skeleton: Array
    prior_sd: float
    stop_at_least: Counts
    """By the patients at the lowest dose."""

    def posterior_mean(self, patients: Tallies, toxicities: Tallies) -> Array:
        """Of β, where the rates are skeleton ** exp(β), by the trapezoidal rule."""
        half = math.ceil(60 * self.prior_sd + 30)
        grid = np.arange(-half, half + 1) / 10
        log_rates = np.log(self.skeleton)[:, None] * np.exp(grid)
        terms = np.vstack([log_rates, np.log(-np.expm1(log_rates))])
        data, means = np.hstack([toxicities, patients - toxicities]), np.empty(len(patients))
        for start in range(0, len(data), 512):
            log_density = data[start : start + 512] @ terms - grid**2 / (2 * self.prior_sd**2)
            density = np.exp(np.maximum(log_density - log_density.max(axis=1, keepdims=True), -60))
            means[start : start + 512] = density @ grid / density.sum(axis=1)
        return means

    def _recommended(self, patients: Tallies, toxicities: Tallies) -> Counts:
        """Midpoints find the nearest dose even when the rates are too small for their distances to differ."""
        rates = self.skeleton ** np.exp(self.posterior_mean(patients, toxicities))[:, None]
        nearest = np.sum(rates[:, :-1] + rates[:, 1:] < 2 * self.target, axis=1)
        return np.where(toxicities[:, 0] >= self.stop_at_least[patients[:, 0]], NONE, nearest)

    def next_dose(self, patients: Tallies, toxicities: Tallies, current: Counts, latest: Counts) -> Counts:
        highest = current + (latest < self.target * self.cohort_size - _TIE)
        return np.minimum(self._recommended(patients, toxicities), highest)

    def select(self, patients: Tallies, toxicities: Tallies) -> Counts:
        return np.minimum(self._recommended(patients, toxicities), self.doses - 1 - lowest(patients[:, ::-1] > 0))
