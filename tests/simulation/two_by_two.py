"""The score test's chances, by a plain sum over every table."""

import numpy as np
from scipy import stats

SMALL = {"arms.0.proportion": 0.1, "arms.1.proportion": 0.35, "hypothesis": {"alpha": 0.05, "sides": 2}}


def score_z(x0, x1, n0, n1):
    pooled = (x0 + x1) / (n0 + n1)
    with np.errstate(invalid="ignore"):
        return np.nan_to_num((x1 / n1 - x0 / n0) / np.sqrt(pooled * (1 - pooled) * (1 / n0 + 1 / n1)))


def chance(region, sizes, proportions):
    x0, x1 = (np.arange(n + 1) for n in sizes)
    first, second = (stats.binom.pmf(x, n, p) for x, n, p in zip((x0, x1), sizes, proportions, strict=True))
    return first @ region(score_z(x0[:, None], x1, *sizes)) @ second
