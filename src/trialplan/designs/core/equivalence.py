"""Equivalence with interim analyses: it is shown when both one-sided tests cross the efficacy bound at one look."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from trialplan.designs.core.model import Analysis, Model
from trialplan.designs.core.monitor import Rule, Stops
from trialplan.stats.common import Limits, Pair
from trialplan.stats.crossing import REACH, inner_exits
from trialplan.stats.roots import root


def chances(model: Model, rule: Rule, analyses: Sequence[Analysis]) -> Stops:
    """Both statistics follow the one estimate, so each bound is an interval for it. The looks' estimates are tied
    together as normal statistics with independent increments are."""
    inner, outer = [], []
    for analysis, efficacy, futility in zip(analyses, rule.bounds.efficacy, rule.bounds.futility, strict=True):
        low, high = _both_above(model, analysis, futility)
        first, last = np.clip(_both_above(model, analysis, efficacy), low, high).tolist()
        inner.append((first, last))
        outer.append((low, high))
    return Stops(*inner_exits(rule.information, inner, outer), np.zeros(len(analyses)))


def _both_above(model: Model, analysis: Analysis, bound: float) -> Pair:
    """The standardized estimates for which both statistics reach the bound.

    The one-sided tests give the middle. The width gives the chance that the model has for both together, which allows
    for an estimated variance.
    """
    if math.isinf(bound):
        return (0.0, 0.0) if bound > 0 else (-math.inf, math.inf)

    def passing(null: float, z: float) -> float:
        """The standardized estimate above which the test against this null value reaches z."""
        chance = replace(model, limits=Limits(null, None)).chance_above(analysis, z)
        return float(np.clip(-ndtri(np.clip(chance, 0, 1)), -REACH, REACH))

    middle = (passing(model.limits.lower, bound) + passing(model.limits.upper or 0.0, -bound)) / 2
    both = min(model.chance_above(analysis, bound), 1 - 1e-12)
    half = (
        root(lambda half: float(ndtr(middle + half) - ndtr(middle - half)) - both, 0.0, 3 * REACH) if both > 0 else 0.0
    )
    return middle - half, middle + half
