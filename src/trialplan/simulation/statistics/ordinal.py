"""Tests of ordered categories in many trials at once: Wilcoxon's, and that of the proportional odds model."""

import numpy as np
from scipy.special import expit, logit

from trialplan.simulation.draws import Array
from trialplan.simulation.statistics.means import Difference

_MOST_STEPS, _LONGEST_STEP, _PRECISION = 60, 1.0, 1e-9


def rank_sum(control: Array, treated: Array) -> Difference:
    """The treated arm's sum of mid-ranks less its null mean, with the null standard deviation given the ties."""
    both, n0, n1 = control + treated, control.sum(axis=1), treated.sum(axis=1)
    centred = both.cumsum(axis=1) - both / 2 - (n0 + n1)[:, None] / 2
    variance = n0 * n1 * (both * centred**2).sum(axis=1) / np.maximum((n0 + n1) * (n0 + n1 - 1), 1)
    return Difference((treated * centred).sum(axis=1), np.sqrt(np.where(variance > 0, variance, np.nan)), None)


def log_odds_ratio(control: Array, treated: Array) -> Difference:
    """From counts by trial and category, the worst first. The standard error is from the observed information.

    Categories that nobody is in are left out. Both are NaN if the arms overlap in one category at most, since the
    estimate is then infinite.
    """
    tables, found = np.stack([control, treated], axis=1).astype(float), np.full((2, len(control)), np.nan)
    filled, last = tables > 0, tables.shape[2] - 1
    lowest, highest = filled.argmax(axis=2), last - filled[:, :, ::-1].argmax(axis=2)
    finite = np.all((tables.sum(axis=2) > 0) & (lowest < highest[:, ::-1]), axis=1)
    patterns = filled.any(axis=1) @ (1 << np.arange(last + 1))
    for pattern in np.unique(patterns[finite]):
        rows = finite & (patterns == pattern)
        found[:, rows] = _fit(tables[rows][:, :, filled[rows][0].any(axis=0)])
    return Difference(found[0], found[1], None)


def _fit(tables: Array) -> tuple[Array, Array]:
    """Newton's method on a concave likelihood. A step is halved until the cut points stay in order."""
    pooled = tables.sum(axis=1).cumsum(axis=1)
    parameters = np.column_stack([logit(pooled[:, :-1] / pooled[:, -1:]), np.zeros(len(tables))])
    for _ in range(_MOST_STEPS):
        score, information = _derivatives(tables, parameters)
        step = np.linalg.solve(information, score[..., None])[..., 0]
        if np.abs(step).max() < _PRECISION:
            break
        step /= np.maximum(np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
        while (disordered := (np.diff((parameters + step)[:, :-1]) <= 0).any(axis=1)).any():
            step[disordered] /= 2
        parameters += step
    return parameters[:, -1], np.sqrt(np.linalg.inv(information)[:, -1, -1])


def _derivatives(tables: Array, parameters: Array) -> tuple[Array, Array]:
    """The score and the observed information, for the cut points and then the log odds ratio."""
    trials, cuts = len(tables), parameters.shape[1] - 1
    score, information, place = np.zeros((trials, cuts + 1)), np.zeros((trials, cuts + 1, cuts + 1)), np.arange(cuts)
    for arm in (0, 1):
        below = expit(parameters[:, :-1] - arm * parameters[:, -1:])
        chances, density = np.maximum(np.diff(below, prepend=0, append=1), 1e-100), below * (1 - below)
        first, second = tables[:, arm] / chances, tables[:, arm] / chances**2
        slope, curvature = -density * np.diff(first), np.zeros((trials, cuts, cuts))
        curvature[:, place, place] = density**2 * (second[:, :-1] + second[:, 1:]) - slope * (1 - 2 * below)
        neighbours = -density[:, :-1] * density[:, 1:] * second[:, 1:-1]
        curvature[:, place[:-1], place[1:]] = curvature[:, place[1:], place[:-1]] = neighbours
        chain = np.column_stack([np.eye(cuts), np.full(cuts, -arm)])
        score += slope @ chain
        information += chain.T @ curvature @ chain
    return score, information
