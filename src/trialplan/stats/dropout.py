"""A few courses of dropout that stand for all of them, without random numbers."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from trialplan.stats.proportions import binomial_chances

LATTICES = {5: 2, 13: 5, 31: 12, 61: 23}
"""By its number of points, the multiplier of a Korobov lattice."""


def evaluable_courses(randomized: Sequence[Sequence[int]], lost: Sequence[float], points: int) -> NDArray[np.int64]:
    """The numbers left, by course, look and arm. Those left among each look's new participants are binomial, and
    the courses take their quantiles at the points of a lattice."""
    added = np.diff(randomized, axis=0, prepend=0)
    left = np.empty((points, *added.shape), np.int64)
    for dimension, (look, arm) in enumerate(np.ndindex(added.shape)):
        levels = (np.arange(points) * pow(LATTICES[points], dimension, points) % points + 0.5) / points
        cumulative = binomial_chances(int(added[look, arm]), 1 - lost[arm]).cumsum()
        left[:, look, arm] = np.searchsorted(cumulative, levels - 1e-9)
    return left.cumsum(axis=1)
