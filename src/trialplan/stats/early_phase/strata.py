"""The two-stage test that conditions on the mix of two subgroups (Jung, Chang and Kang 2012).

Tables are indexed by the number of patients from the first subgroup in stage 1, then by that in stage 2.
"""

from typing import NamedTuple

import numpy as np

from trialplan.stats.binomial import TIE, Counts, distribution, upper_tails
from trialplan.stats.common import Array
from trialplan.stats.rounding import round_down

Rates = tuple[float, float]
"""The response rate in each subgroup."""


class MixRule(NamedTuple):
    stages: tuple[int, int]
    futility_at_most: Counts
    efficacy_at_least: Counts

    def rejection(self, rates: Rates) -> Array:
        """The chance of rejecting, given each mix."""
        first, second = _continuing(self.stages[0], self.futility_at_most, rates), _tails(self.stages[1], rates)
        rows, x1 = np.arange(self.stages[1] + 1)[:, None], np.arange(self.stages[0] + 1)
        return np.array(
            [
                second[rows, np.clip(cut_offs[:, None] - x1, 0, self.stages[1] + 1)] @ mass
                for mass, cut_offs in zip(first, self.efficacy_at_least, strict=True)
            ]
        )

    def averaged(self, table: Array, prevalence: float) -> float:
        """A table's mean over the mixes, when each patient is from the first subgroup with this probability."""
        return float(distribution(self.stages[0], prevalence) @ table @ distribution(self.stages[1], prevalence))

    def early_stop(self, rates: Rates, prevalence: float) -> float:
        continuing = _continuing(self.stages[0], self.futility_at_most, rates).sum(axis=1)
        return max(0.0, 1 - float(distribution(self.stages[0], prevalence) @ continuing))


def mix_rule(stages: tuple[int, int], null: Rates, alpha: float) -> MixRule:
    """Stop at no more responses than the null expects; then take the lowest cut-off that keeps the error in alpha."""
    n1, n2 = stages
    futility = np.array([round_down(m * null[0] + (n1 - m) * null[1]) for m in range(n1 + 1)])
    first, second = _continuing(n1, futility, null), _tails(n2, null)
    efficacy = np.zeros((n1 + 1, n2 + 1), dtype=np.int64)
    for total in range(n1 + n2 + 1):
        efficacy += first @ second[:, np.clip(total - np.arange(n1 + 1), 0, n2 + 1)].T > alpha + TIE
    return MixRule(stages, futility, np.maximum(efficacy, futility[:, None] + 1))


def _responses(n: int, rates: Rates) -> Array:
    """The distribution of a stage's responses, a row for each mix."""
    return np.array([np.convolve(distribution(m, rates[0]), distribution(n - m, rates[1])) for m in range(n + 1)])


def _continuing(n: int, futility: Counts, rates: Rates) -> Array:
    return _responses(n, rates) * (np.arange(n + 1) > futility[:, None])


def _tails(n: int, rates: Rates) -> Array:
    return upper_tails(_responses(n, rates))
