"""Global and trend tests on the data of several arms. Each row is a trial."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trialplan.simulation.draws import Array, Flags
from trialplan.simulation.patients import Indices

_CENSORED = 16
"""The bit above those that hold the arm."""


class Scores(NamedTuple):
    """Each arm's observed minus expected events, and their covariance under the null. Those of strata add."""

    value: Array
    covariance: Array

    def chi_square(self) -> Array:
        value, inverse = self.value[:, 1:], np.linalg.pinv(self.covariance[:, 1:, 1:], 1e-12, hermitian=True)
        return np.asarray(np.einsum("ti,tij,tj->t", value, inverse, value))

    def trend(self, doses: Sequence[float]) -> Array:
        """Positive if events rise with the dose; 0 if the data say nothing."""
        scaled = (np.array(doses) - min(doses)) / (max(doses) - min(doses))
        variance = self.covariance @ scaled @ scaled
        return np.asarray(self.value @ scaled / np.sqrt(np.where(variance > 1e-12, variance, np.inf)))


def logrank(time: Array, event: Flags, arm: Indices, exponents: tuple[float, float, float]) -> Scores:
    """For event times without ties, weighted by powers of the pooled survival, its complement and the number at risk.

    A non-negative float sorts as its bits do, so the lowest bits of each time carry the arm and the censoring flag.
    """
    keys = (time.view(np.int64) & ~np.int64(2 * _CENSORED - 1)) | arm | (~event * _CENSORED)
    keys.sort(axis=1)
    flags, at_risk = keys.astype(np.int8), np.arange(time.shape[1], 0, -1)
    happened, (rho, gamma, power) = (flags & _CENSORED) == 0, exponents
    weight = happened * at_risk ** float(power)
    if rho or gamma:
        survival = np.ones(time.shape)
        np.cumprod((1 - happened / at_risk)[:, :-1], axis=1, out=survival[:, 1:])
        weight *= survival**rho * (1 - survival) ** gamma
    arms = np.arange(arm.max() + 1, dtype=np.int8)
    own = (flags & (_CENSORED - 1))[:, None, :] == arms[:, None]
    expected = np.cumsum(own[..., ::-1], axis=2, dtype=np.int32)[..., ::-1] * (weight / at_risk)[:, None, :]
    value = np.einsum("tkn,tn->tk", own, weight) - expected.sum(axis=2)
    return Scores(value, (expected @ weight[..., None]) * np.eye(len(arms)) - expected @ expected.transpose(0, 2, 1))


def proportions(events: Array, seen: Array) -> Scores:
    """These give Pearson's chi-square and the Cochran–Armitage statistic."""
    total = np.maximum(seen.sum(axis=1, keepdims=True), 1)
    pooled = events.sum(axis=1, keepdims=True) / total
    layout = seen[..., None] * (np.eye(seen.shape[1]) - (seen / total)[:, None, :])
    return Scores(events - seen * pooled, (pooled * (1 - pooled))[..., None] * layout)


def weighted_estimates(values: Array, variances: Array) -> Scores:
    """From each arm's own estimate. These give the Wald test of equality, and that of the slope over the doses."""
    weights = 1 / np.maximum(variances, 1e-9 * variances.max(axis=1, keepdims=True) + 1e-30)
    shares = weights / weights.sum(axis=1, keepdims=True)
    covariance = weights[..., None] * (np.eye(values.shape[1]) - shares[:, None, :])
    return Scores(weights * (values - (shares * values).sum(axis=1, keepdims=True)), covariance)
