"""The proportional odds model for two arms (McCullagh 1980). Categories run from the worst to the best."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from trialplan.stats.common import Array

_STEP, _WIDE_STEP = 1e-5, 1e-3
"""For first and second derivatives, in standard deviations of one participant's estimate."""


def _cut_points(probabilities: Sequence[float]) -> Array:
    return logit(np.cumsum(probabilities)[:-1])


def _probabilities(cut_points: Array) -> Array:
    return np.diff(expit(cut_points), prepend=0, append=1)


def shifted(probabilities: Sequence[float], log_odds_ratio: float) -> Array:
    """The categories' probabilities once the odds of lying above each cut are multiplied by the odds ratio."""
    return _probabilities(_cut_points(probabilities) - log_odds_ratio)


def whitehead_variance(control: Sequence[float], log_odds_ratio: float, treated_share: float) -> float:
    """Of the estimated log odds ratio, times the number of participants, for a small effect (Whitehead 1993)."""
    mean = (1 - treated_share) * np.asarray(control) + treated_share * shifted(control, log_odds_ratio)
    return 3 / (treated_share * (1 - treated_share) * (1 - float(np.sum(mean**3))))


class Wald(NamedTuple):
    """The large-sample behaviour of the estimated log odds ratio and of its estimated standard error."""

    variance: float
    """Of the estimate, times the number of participants."""
    control_part: float
    """The share of that variance which comes from the control arm."""
    covariance: float
    """Of the estimate with the logarithm of its standard error, over the variance of the estimate."""
    error_variance: float
    """Of that logarithm, likewise."""

    def spread(self, distance: float) -> float:
        """The standard deviation of the Wald statistic when the log odds ratio lies this far above its null value."""
        return max(1 - 2 * distance * self.covariance + distance**2 * self.error_variance, 1e-4) ** 0.5


def _information(parameters: Array, arm: int) -> Array:
    """Fisher's, of one participant of an arm, about the cut points and then the log odds ratio."""
    cuts = parameters[:-1] - arm * parameters[-1]
    slopes = np.diff(np.diag(expit(cuts) * expit(-cuts)), axis=0, prepend=0, append=0)
    slopes = np.column_stack([slopes, -arm * slopes.sum(axis=1)])
    return slopes.T @ (slopes / np.maximum(_probabilities(cuts), 1e-300)[:, None])


def _covariance(parameters: Array, treated_share: float) -> Array:
    """Of the estimated parameters, times the number of participants."""
    arms = (1 - treated_share) * _information(parameters, 0) + treated_share * _information(parameters, 1)
    return np.linalg.inv(arms).astype(float)


def _directions(covariance: Array) -> Array:
    """Rows that are independent, and each one standard deviation long."""
    scales, axes = np.linalg.eigh(covariance)
    return (axes * np.sqrt(np.maximum(scales, 0))).T


@lru_cache(maxsize=512)
def wald(control: tuple[float, ...], log_odds_ratio: float, treated_share: float) -> Wald:
    """By the delta method, with the standard error taken as a function of the estimated parameters."""
    covariance = partial(_covariance, treated_share=treated_share)
    matrix = covariance(truth := np.append(_cut_points(control), log_odds_ratio))
    variance, directions = matrix[-1, -1], _directions(matrix)
    steps = _STEP / np.maximum(np.abs(directions).max(axis=1), 1)
    slopes = np.array(
        [
            np.log(covariance(truth + step * each)[-1, -1] / covariance(truth - step * each)[-1, -1]) / (4 * step)
            for step, each in zip(steps, directions, strict=True)
        ]
    )
    control_part = (1 - treated_share) * matrix[-1] @ _information(truth, 0) @ matrix[-1]
    return Wald(
        *(
            float(each)
            for each in (variance, *np.array([control_part, slopes @ directions[:, -1], slopes @ slopes]) / variance)
        )
    )


def _placements(probabilities: Array) -> Array:
    """For each category, the chance of lying below it, with ties split."""
    return np.cumsum(probabilities) - probabilities / 2


def concordance(control: Sequence[float], log_odds_ratio: float) -> float:
    """The chance that a treated participant is in a better category than a control, with ties split."""
    return float(shifted(control, log_odds_ratio) @ _placements(np.asarray(control)))


class RankSum(NamedTuple):
    """The large-sample behaviour of Wilcoxon's statistic with mid-ranks, put on the scale of the log odds ratio."""

    variance: float
    """That by which the log odds ratio gives the statistic's mean, times the number of participants."""
    control_part: float
    deviation: float

    def spread(self, distance: float) -> float:
        return self.deviation


def rank_sum(control: Sequence[float], log_odds_ratio: float, treated_share: float) -> RankSum:
    """By the delta method, with the correction for ties taken as a function of the arms' observed shares."""
    arms, shares = (np.asarray(control), shifted(control, log_odds_ratio)), (1 - treated_share, treated_share)
    mean = shares[0] * arms[0] + shares[1] * arms[1]
    untied, excess = 1 - float(np.sum(mean**3)), concordance(control, log_odds_ratio) - 0.5
    null_variance, parts = untied / (12 * shares[0] * shares[1]), []
    for chances, share, placed in zip(arms, shares, (1 - _placements(arms[1]), _placements(arms[0])), strict=True):
        influence = placed + 1.5 * excess * share * mean**2 / untied
        parts.append(float(chances @ (influence - chances @ influence) ** 2) / share)
    slope = excess / log_odds_ratio if abs(log_odds_ratio) > 1e-6 else untied / 6
    return RankSum(null_variance / slope**2, parts[0] / sum(parts), (sum(parts) / null_variance) ** 0.5)


@lru_cache(maxsize=512)
def error_excess(control: tuple[float, ...], log_odds_ratio: float, treated_share: float) -> float:
    """The share by which the estimated standard error exceeds the true one, times the number of participants.

    It is the harmonic mean's, to second order, and allows for the bias of the estimated parameters.
    """
    truth = np.append(_cut_points(control), log_odds_ratio)
    matrix, pull = _covariance(truth, treated_share), np.zeros(len(truth))
    for arm, share in enumerate((1 - treated_share, treated_share)):
        to_cuts = np.column_stack([np.eye(len(truth) - 1), np.full(len(truth) - 1, -arm)])
        below = expit(to_cuts @ truth)
        density = below * (1 - below)
        bends = np.diff(density * (1 - 2 * below) * np.diag(to_cuts @ matrix @ to_cuts.T), prepend=0, append=0)
        slopes = np.diff(density[:, None] * to_cuts, axis=0, prepend=0, append=0)
        pull += share * slopes.T @ (bends / np.maximum(_probabilities(to_cuts @ truth), 1e-300))

    def precision(direction: Array) -> tuple[float, float]:
        """The slope and the curvature of the reciprocal of the standard error, as shares of it."""
        step = _WIDE_STEP / max(np.abs(direction).max(), 1)
        up, down = (
            (matrix[-1, -1] / _covariance(truth + sign * step * direction, treated_share)[-1, -1]) ** 0.5
            for sign in (1, -1)
        )
        return (up - down) / (2 * step), (up + down - 2) / step**2

    return float(-precision(-matrix @ pull / 2)[0] - sum(precision(each)[1] for each in _directions(matrix)) / 2)
