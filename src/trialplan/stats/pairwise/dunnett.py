"""Probabilities for several comparisons that share one control (Dunnett 1955).

Given the control's error and the estimated SD, the statistics are independent. So every probability is an integral
over those two, which Gauss–Legendre panels evaluate alike on every run.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammainccinv, gammaincinv, ndtr

from trialplan.stats.common import Array
from trialplan.stats.means import critical_value
from trialplan.stats.quadrature import Panels
from trialplan.stats.roots import root

_REACH, _TAIL = 8.0, 1e-13
_MOST_LOADING = 0.9999


class Statistics(NamedTuple):
    """Statistic i is (mean + sd·(loading·W + √(1 − loading²)·E_i)) / S.

    W and each E are standard normal. S is 1 if `df` is infinite, and otherwise df·S² is chi-square.
    """

    mean: Array
    sd: Array
    loading: Array
    df: float = math.inf

    def only(self, kept: list[int]) -> "Statistics":
        return Statistics(self.mean[kept], self.sd[kept], self.loading[kept], self.df)

    def each_above(self, cut: float) -> Array:
        scales, weights = _scales(self.df)
        return np.clip(ndtr((self.mean[:, None] - cut * scales) / self.sd[:, None]) @ weights, 0, 1)

    def any_above(self, cut: float) -> float:
        return 1 - self.all_between(-math.inf, cut)

    def all_above(self, cut: float) -> float:
        return self._replace(mean=-self.mean).all_between(-math.inf, -cut)

    def all_between(self, low: float, high: float) -> float:
        loadings = np.minimum(self.loading, _MOST_LOADING)
        (shared, density), (scales, weights) = _shared_for(loadings), _scales(self.df)
        kinds, repeats = np.unique(np.column_stack([self.mean, self.sd, loadings]), axis=0, return_counts=True)
        inside = np.ones((len(scales), len(shared)))
        for (mean, sd, loading), repeat in zip(kinds, repeats, strict=True):
            centre, own = mean + sd * loading * shared, sd * math.sqrt(1 - loading**2)
            below = ndtr((low * scales[:, None] - centre) / own) if math.isfinite(low) else 0.0
            inside *= (ndtr((high * scales[:, None] - centre) / own) - below) ** repeat
        return float(np.clip(weights @ inside @ density, 0, 1))


class BothLimits(NamedTuple):
    """Two one-sided tests for each comparison. An estimate's error raises one statistic and lowers the other."""

    first: Statistics
    second: Statistics

    def only(self, kept: list[int]) -> "BothLimits":
        return BothLimits(self.first.only(kept), self.second.only(kept))

    def _given(self, cut: float) -> tuple[Array, Array]:
        """Each comparison's chance that both exceed the cut, for each pair of S and W; and the pairs' weights."""
        first, second, loadings = self.first, self.second, np.minimum(self.first.loading, _MOST_LOADING)
        (shared, density), (scales, weights) = _shared_for(loadings), _scales(first.df)
        low = (cut * scales - first.mean[:, None]) / first.sd[:, None]
        high = (second.mean[:, None] - cut * scales) / second.sd[:, None]
        centre, own = np.outer(loadings, shared)[:, None], np.sqrt(1 - loadings**2)[:, None, None]
        inside = ndtr((high[..., None] - centre) / own) - ndtr((low[..., None] - centre) / own)
        return np.maximum(inside, 0).reshape(len(loadings), -1), np.outer(weights, density).ravel()

    def each_above(self, cut: float) -> Array:
        inside, weights = self._given(cut)
        return np.clip(inside @ weights, 0, 1)

    def any_above(self, cut: float) -> float:
        inside, weights = self._given(cut)
        return float(np.clip(1 - np.prod(1 - inside, axis=0) @ weights, 0, 1))

    def all_above(self, cut: float) -> float:
        inside, weights = self._given(cut)
        return float(np.clip(np.prod(inside, axis=0) @ weights, 0, 1))


def _shared_for(loadings: Array) -> tuple[Array, Array]:
    steepest = max(1.0, loadings.max() / math.sqrt(1 - loadings.max() ** 2))
    return _shared(math.ceil(8 * steepest))


@lru_cache(maxsize=32)
def _shared(panel_count: int) -> tuple[Array, Array]:
    """Values of W, with their weights."""
    panels = Panels.between(np.linspace(-_REACH, _REACH, panel_count + 1))
    weights = panels.weights * np.exp(-(panels.nodes**2) / 2)
    return panels.nodes, weights / weights.sum()


@lru_cache(maxsize=32)
def _scales(df: float) -> tuple[Array, Array]:
    """Values of S, with their weights. The integral is over its log."""
    if math.isinf(df):
        return np.ones(1), np.ones(1)
    low, high = (math.log(quantile(df / 2, _TAIL) * 2 / df) / 2 for quantile in (gammaincinv, gammainccinv))
    panels = Panels.between(np.linspace(low, high, 4 + int(2 * (high - low))))
    weights = panels.weights * np.exp(df * (panels.nodes - np.expm1(2 * panels.nodes) / 2))
    return np.exp(panels.nodes), weights / weights.sum()


def familywise_error(cut: float, loadings: tuple[float, ...], sides: int, df: float) -> float:
    """The chance of at least one rejection when every null hypothesis holds at its edge."""
    null = Statistics(np.zeros(len(loadings)), np.ones(len(loadings)), np.array(loadings), df)
    return 1 - null.all_between(-cut if sides == 2 else -math.inf, cut)


@lru_cache(maxsize=256)
def cut_off(procedure: str, alpha: float, loadings: tuple[float, ...], sides: int, df: float) -> float:
    """The critical value under dunnett, bonferroni or unadjusted."""
    unadjusted, bonferroni = (critical_value(alpha / sides / tests, df) for tests in (1, len(loadings)))
    if procedure != "dunnett":
        return bonferroni if procedure == "bonferroni" else unadjusted

    def excess(cut: float) -> float:
        return math.log(max(familywise_error(cut, loadings, sides, df), 1e-300) / alpha)

    return root(excess, 0.99 * unadjusted, 1.01 * bonferroni, 1e-11)


def control_loadings(variances: Array) -> Array:
    """From the variance of each arm's estimate, the control's first: the root of its share of each difference's."""
    return np.sqrt(variances[0] / (variances[0] + variances[1:]))


def fitted_loadings(covariance: Array) -> Array:
    """Those whose products are nearest to the correlations, by least squares on the log scale.

    The fit is exact for two or three statistics with positive correlations.
    """
    sds, (first, second) = np.sqrt(np.diag(covariance)), np.triu_indices(len(covariance), 1)
    correlations = np.clip(covariance[first, second] / (sds[first] * sds[second]), 1e-4, 1)
    pairs = np.eye(len(sds))[first] + np.eye(len(sds))[second]
    return np.minimum(np.exp(np.linalg.lstsq(pairs, np.log(correlations))[0]), _MOST_LOADING)
