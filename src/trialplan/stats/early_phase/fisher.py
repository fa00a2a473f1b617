"""Fisher's exact test in one or two stages, for two equal arms (Jung and Sargent 2014).

Sizes are for one arm. A stage is summed up by its total of responses and by the lead: the experimental arm's
responses less the control's. A trial in one stage is one whose first stage is empty.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trialplan.stats.binomial import TIE, Counts, distribution, upper_tails
from trialplan.stats.common import Array, Pair
from trialplan.stats.roots import first_whole

_RARE = 1e-5
"""While screening, totals less likely than this are taken to reject, which can only overstate the power."""


class _Table(NamedTuple):
    """Probabilities by total (rows) and lead (columns, from -n to n), and their sums from each lead upwards."""

    mass: Array
    tails: Array


@lru_cache(maxsize=48)
def _stage(n: int, rates: Pair | None) -> _Table:
    """Without rates: under the null hypothesis and given the total, whatever the common rate."""
    control, treated = np.indices((n + 1, n + 1))
    mass = np.zeros((2 * n + 1, 2 * n + 1))
    mass[control + treated, treated - control + n] = np.outer(*(distribution(n, p) for p in rates or (0.5, 0.5)))
    if rates is None:
        mass /= mass.sum(axis=1, keepdims=True)
    return _Table(mass, upper_tails(mass))


class FisherRule(NamedTuple):
    n1: int
    n2: int
    least_lead: int
    """The smallest lead after stage 1 with which the trial continues."""
    alpha: float

    def _rejecting(self, rates: Pair | None, rows: tuple[slice, slice]) -> Iterator[Array]:
        """The chance of continuing and ending with a lead of at least 1, then 2, and so on; by the two totals."""
        leads = np.arange(self.least_lead, self.n1 + 1)
        first, second = _stage(self.n1, rates).mass[rows[0], leads + self.n1], _stage(self.n2, rates).tails[rows[1]]
        for lead in range(1, self.n1 + self.n2 + 2):
            yield first @ second[:, np.clip(lead - leads + self.n2, 0, 2 * self.n2 + 1)].T

    def cut_offs(self, rows: tuple[slice, slice] = (slice(None), slice(None))) -> Counts:
        """For each pair of totals, the smallest positive lead that keeps the conditional error within alpha."""
        cut_offs = np.array(1)
        for error in self._rejecting(None, rows):
            cut_offs = cut_offs + (too_likely := error > self.alpha + TIE)
            if not too_likely.any():
                break
        return cut_offs

    def _at(self, cut_offs: Counts, rates: Pair | None, rows: tuple[slice, slice]) -> Array:
        found = np.zeros(cut_offs.shape)
        for lead, chances in zip(range(1, cut_offs.max() + 1), self._rejecting(rates, rows), strict=False):
            np.copyto(found, chances, where=cut_offs == lead)
        return found

    def largest_error(self, cut_offs: Counts) -> float:
        return float(self._at(cut_offs, None, (slice(None), slice(None))).max())

    def rejection(self, cut_offs: Counts, rates: Pair) -> float:
        return min(1.0, float(self._at(cut_offs, rates, (slice(None), slice(None))).sum()))

    def has_power(self, rates: Pair, power: float) -> bool:
        totals = [_stage(n, rates).tails[:, 0] for n in (self.n1, self.n2)]
        first, second = (slice(kept[0], kept[-1] + 1) for kept in (np.flatnonzero(t > _RARE) for t in totals))
        left_out = 1 - totals[0][first].sum() * totals[1][second].sum()
        if self._at(self.cut_offs((first, second)), rates, (first, second)).sum() + left_out < power - 1e-9:
            return False
        return self.rejection(self.cut_offs(), rates) >= power - TIE

    def expected_size(self, rates: Pair) -> float:
        return self.n1 + self.n2 * continuing(self.n1, self.least_lead, rates)


@lru_cache(maxsize=4096)
def continuing(n1: int, least_lead: int, rates: Pair) -> float:
    tails = upper_tails(distribution(n1, rates[1]))
    return min(1.0, float(distribution(n1, rates[0]) @ tails[np.arange(n1 + 1) + least_lead]))


def fewest_conceivable(rates: Pair, alpha: float, power: float, limit: int) -> int | None:
    """The size that the randomized form of Fisher's test needs. No test that conditions on the totals needs fewer."""

    def enough(n: int) -> bool:
        null = _stage(n, None)
        share = np.clip((alpha - null.tails[:, 1:]) / np.maximum(null.mass, 1e-300), 0, 1)
        return bool((share * _stage(n, rates).mass).sum() >= power - 1e-9)

    return first_whole(enough, 32, 1, limit)


def single_stage(rates: Pair, alpha: float, power: float, start: int, limit: int) -> FisherRule | None:
    rules = (FisherRule(0, n, 0, alpha) for n in range(start, limit + 1))
    return next((rule for rule in rules if rule.has_power(rates, power)), None)


def two_stage(
    rates: Pair, alpha: float, power: float, least_lead: int, start: int, limit: int
) -> tuple[list[FisherRule], bool]:
    """Each design with a smaller expected size under the null than any that is no larger: minimax first, optimal last.

    The expected size of a first stage grows with the total, so the search ends when none can beat the best. The flag
    says whether it did so within the limit.
    """
    null, best, found = (rates[0], rates[0]), np.inf, list[FisherRule]()
    for n in range(max(2, start), limit + 1):
        rules = [FisherRule(n1, n - n1, least_lead, alpha) for n1 in range(1, n)]
        rules = [rule for rule in rules if continuing(rule.n1, least_lead, rates) >= power - TIE]
        cheaper = sorted((cost, rule) for rule in rules if (cost := rule.expected_size(null)) < best - 1e-9)
        if not cheaper and found:
            return found, True
        for cost, rule in cheaper:
            if rule.has_power(rates, power):
                best = cost
                found.append(rule)
                break
    return found, False
