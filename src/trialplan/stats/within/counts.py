"""The values of a binomial count that are worth summing over."""

import math

import numpy as np

from trialplan.stats.binomial import Counts, exactly
from trialplan.stats.common import Array


def likely(n: int, p: float, least: float = 1e-13, most: int | None = None) -> tuple[Counts, Array]:
    """The counts whose chance is above `least`, with their chances.

    With `most`, evenly spaced counts stand for their neighbours too, which loses almost nothing in the mean of a
    smooth function.
    """
    reach = 8 * math.sqrt(n * p * (1 - p)) + 12
    counts = np.arange(max(0, math.floor(n * p - reach)), min(n, math.ceil(n * p + reach)) + 1)
    chances = exactly(counts, n, p)
    counts, chances = counts[chances > least], chances[chances > least]
    step = math.ceil(len(counts) / (most or len(counts)))
    return counts[::step], chances[::step] / chances[::step].sum()
