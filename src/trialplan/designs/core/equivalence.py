"""Equivalence with interim analyses: it is shown when both one-sided tests cross the efficacy bound at one look."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from trialplan.designs.core.model import Analysis, Model
from trialplan.designs.core.monitor import Rule, Stops
from trialplan.stats.common import Limits, Pair
from trialplan.stats.crossing import REACH, inner_exits
from trialplan.stats.roots import root


def exits(rule: Rule, information: Sequence[float], both_above: Callable[[int, float], Pair]) -> Stops:
    """Both statistics follow the one estimate, so each bound is an interval for it: `both_above` gives that for a look
    and a finite bound, in standard units. The looks are tied together as statistics with independent increments are."""

    def interval(look: int, bound: float) -> Pair:
        if math.isinf(bound):
            return (0.0, 0.0) if bound > 0 else (-math.inf, math.inf)
        low, high = both_above(look, bound)
        return (low, high) if low <= high else ((low + high) / 2,) * 2

    inner, outer = [], []
    for look, (efficacy, futility) in enumerate(zip(rule.bounds.efficacy, rule.bounds.futility, strict=True)):
        low, high = interval(look, futility)
        first, last = np.clip(interval(look, efficacy), low, high).tolist()
        inner.append((first, last))
        outer.append((low, high))
    return Stops(*inner_exits(information, inner, outer), np.zeros(len(information)))


def chances(model: Model, rule: Rule, analyses: Sequence[Analysis]) -> Stops:
    return exits(rule, rule.information, lambda look, bound: _both_above(model, analyses[look], bound))


def _both_above(model: Model, analysis: Analysis, bound: float) -> Pair:
    """The standardized estimates for which both statistics reach the bound.

    The one-sided tests give the middle. The width gives the chance that the model has for both together, which allows
    for an estimated variance.
    """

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
