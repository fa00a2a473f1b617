"""McNemar's test of paired proportions, and its power."""

import math
from functools import lru_cache
from typing import Literal

import numpy as np
from scipy.special import ndtr

from trialplan.stats import binomial
from trialplan.stats.binomial import TIE, Counts, at_least, exactly
from trialplan.stats.common import z_above
from trialplan.stats.within.counts import likely

Test = Literal["exact", "mid_p", "asymptotic"]
_PAGE = 128


@lru_cache(maxsize=1024)
def _page(test: Test, alpha: float, number: int) -> Counts:
    discordant = np.arange(number * _PAGE, (number + 1) * _PAGE)
    if test == "asymptotic":
        return np.maximum(np.ceil((discordant + z_above(alpha) * np.sqrt(discordant)) / 2), 1).astype(np.int64)
    cut = binomial.cut_offs(discordant, 0.5, alpha)
    if test == "exact":
        return cut
    return cut - (at_least(cut, discordant, 0.5) + exactly(cut - 1, discordant, 0.5) / 2 <= alpha + TIE)


def cut_offs(test: Test, discordant: Counts, alpha: float) -> Counts:
    """For each number of discordant pairs, how many must be favourable for the one-sided test to reject."""
    first, last = int(discordant.min()) // _PAGE, int(discordant.max()) // _PAGE
    return np.concatenate([_page(test, alpha, page) for page in range(first, last + 1)])[discordant - first * _PAGE]


def exact_power(test: Test, pairs: int, discordant: float, benefit: float, alpha: float) -> float:
    """Summed over the number of discordant pairs. `benefit` is the favourable share of all pairs less the other."""
    counts, chances = likely(pairs, discordant)
    favourable = min(max((1 + benefit / discordant) / 2, 0), 1)
    return min(1.0, float(chances @ at_least(cut_offs(test, counts, alpha), counts, favourable)))


def normal_power(pairs: float, discordant: float, benefit: float, alpha: float) -> float:
    """The large-sample power of the asymptotic test (Connor 1987)."""
    clearance = benefit * math.sqrt(pairs) - z_above(alpha) * math.sqrt(discordant)
    return float(ndtr(clearance / math.sqrt(max(discordant - benefit**2, 1e-300))))
