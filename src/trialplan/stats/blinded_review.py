"""The t test after a blinded review, whose size depends on the first stage's difference and spread."""

from collections.abc import Callable

import numpy as np
from scipy.special import gammaincinv, ndtri, stdtrit

from trialplan.stats.common import Array, Limits, Pair
from trialplan.stats.multinormal import sobol_points

_POINTS = 16
"""As a power of two."""


def rejections(
    benefit: float, limits: Limits, alpha: float, first: int, kept: Pair, final_size: Callable[[Array], Array]
) -> Pair:
    """The chance of success, and that of passing the bound on the harmful side of the lower limit.

    Benefits are in SDs. `kept` is each arm's evaluable share of those randomized, `first` the number randomized at the
    review, and `final_size` gives the total from the pooled variance. The integral is over each stage's difference
    and sum of squares.
    """
    points, share = sobol_points(4, _POINTS).T, sum(kept)
    precision = kept[0] * kept[1] / share
    early = benefit + ndtri(points[0]) / np.sqrt(precision * first)
    squares = 2 * gammaincinv((share * first - 2) / 2, points[1])
    total = final_size((squares + precision * first * early**2) / (share * first - 1))
    added = np.maximum(total - first, 1e-9)
    late = benefit + ndtri(points[2]) / np.sqrt(precision * added)
    between = precision * first * added / total * (early - late) ** 2 * (total > first)
    squares += between + 2 * gammaincinv(np.maximum(share * added - 1, 1e-9) / 2, points[3])
    estimate, df = (first * early + added * late) / total, share * total - 2
    degrees, which = np.unique(df, return_inverse=True)
    reach = -stdtrit(degrees, alpha)[which] * np.sqrt(squares / df / (precision * total))
    below = True if limits.upper is None else estimate <= limits.upper - reach
    return float(np.mean((estimate >= limits.lower + reach) & below)), float(np.mean(estimate <= limits.lower - reach))
