"""The distribution of a trial's final size, in a few numbers."""

import numpy as np

from trialplan.results.parallel import SizeDistribution
from trialplan.stats.common import Array


def summarized(sizes: Array, chances: Array, planned: int) -> SizeDistribution:
    values, index = np.unique(sizes, return_inverse=True)
    cumulative = np.cumsum(np.bincount(index, chances)) / chances.sum()
    shown = np.unique(
        np.append(np.linspace(0, len(values) - 1, 60).astype(int), np.flatnonzero(values <= planned)[-20:])
    )
    return SizeDistribution(
        mean=float(np.dot(sizes, chances) / chances.sum()),
        increase_probability=float(chances[sizes > planned].sum() / chances.sum()),
        percentiles={
            str(level): int(values[np.searchsorted(cumulative, level / 100)]) for level in (10, 25, 50, 75, 90)
        },
        sizes=values[shown].astype(int).tolist(),
        cumulative=np.clip(cumulative[shown], 0, 1).tolist(),
    )
