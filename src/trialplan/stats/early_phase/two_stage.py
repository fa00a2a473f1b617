"""The exhaustive search for two-stage single-arm designs (Simon 1989), with or without a stop for efficacy.

The cost of a design is its expected size: under p0 for Simon's, and averaged over p0 and p1 with a stop for efficacy.

The search needs no maximum size. A first stage alone may lose no more than the type II error and spend no more than
the type I error, so the trial continues with at least some probability c > 0 that depends only on n1. A design
therefore costs at least n1 + c (n - n1), and once that exceeds the best cost for every n1, no larger n can win.
"""

import math
from typing import NamedTuple

import numpy as np

from trialplan.stats.binomial import TIE, Counts, Requirements, exactly, upper_tails
from trialplan.stats.common import Array
from trialplan.stats.early_phase.rules import Stage, final

_GAIN = 1e-9
"""A cost must fall by more than this to count as lower."""


class Found(NamedTuple):
    rule: tuple[Stage, Stage]
    cost: float

    @property
    def patients(self) -> int:
        return self.rule[1].patients


class Frontier(NamedTuple):
    designs: list[Found]
    """Each costs less than any design that is no larger. The first is the minimax design, and the last the optimal."""
    searched_to: int
    complete: bool
    """Whether the bound, rather than the limit, ended the search."""


def frontier(needs: Requirements, efficacy: bool, start: int, limit: int) -> Frontier:
    """`start` is a size below which no design exists."""
    designs: list[Found] = []
    search = None
    for n in range(max(2, start), limit + 1):
        if search is None or n > search.size:
            search = _Search(needs, efficacy, n + n // 2)
        best = designs[-1].cost if designs else math.inf
        first_stages = search.promising(n, best)
        if designs and not len(first_stages):
            return Frontier(designs, n - 1, True)
        if found := search.cheapest(n, first_stages, best):
            designs.append(found)
    return Frontier(designs, limit, False)


def admissible(designs: list[Found]) -> list[tuple[Found, float, float]]:
    """Those that minimize w × size + (1 - w) × cost for some w, each with its range of w (Jung et al. 2004)."""
    hull, upper, current = [], 1.0, designs[0]
    while larger := [design for design in designs if design.patients > current.patients]:
        savings = [(current.cost - other.cost) / (other.patients - current.patients) for other in larger]
        saving, index = max(zip(savings, range(len(larger)), strict=True))
        lower = saving / (1 + saving)
        hull.append((current, lower, upper))
        upper, current = lower, larger[index]
    return [*hull, (current, 0.0, upper)]


class _Search:
    """Tables indexed by size and count, under p0 and p1, and what they say of each first stage."""

    def __init__(self, needs: Requirements, efficacy: bool, size: int) -> None:
        self.needs, self.efficacy, self.size = needs, efficacy, size
        sizes = np.arange(size + 1)
        self.mass = [exactly(sizes, sizes[:, None], p) for p in (needs.p0, needs.p1)]
        self.tail = [np.minimum(upper_tails(mass), 1.0) for mass in self.mass]
        self.cost_tail = (self.tail[0] + self.tail[1]) / 2 if efficacy else self.tail[0]
        self.highest_futility = (self.tail[1][:, 1:] >= needs.power - TIE).sum(axis=1) - 1
        self.lowest_efficacy = (self.tail[0] > needs.alpha + TIE).sum(axis=1) if efficacy else sizes + 1
        self.least_continuing = np.array([self._least_continuing(n1) for n1 in range(size + 1)])

    def _least_continuing(self, n1: int) -> float:
        a, b, tail = self.highest_futility[n1], self.lowest_efficacy[n1], self.cost_tail[n1]
        if a + 1 < b:
            return float(tail[a + 1] - tail[b])
        return float((tail[b - 1 : a + 2] - tail[b : a + 3]).min())  # at least one count must continue

    def promising(self, n: int, best: float) -> Counts:
        n1 = np.arange(1, n)
        return n1[(self.highest_futility[n1] >= 0) & (n1 + (n - n1) * self.least_continuing[n1] < best - _GAIN)]

    def cheapest(self, n: int, n1: Counts, best: float) -> Found | None:
        """The cheapest design of this size, if it beats the best so far."""
        # Events that both grow with the responses are positively associated, which bounds each error from below.
        null, alternative = (tail[n, 1 : n + 1, None] for tail in self.tail)
        possible = (null * self.tail[0][n1, self.highest_futility[n1] + 1] <= self.needs.alpha + TIE) & (
            (1 - alternative) * (1 - self.tail[1][n1, self.lowest_efficacy[n1]]) <= 1 - self.needs.power + TIE
        )
        found = None
        for r in np.flatnonzero(possible.any(axis=1)):
            rows = n1[possible[r]]
            cost, b = self._costs(n, rows, int(r))
            row, a = np.unravel_index(np.argmax(cost <= cost.min() + _GAIN / 2), cost.shape)
            if cost[row, a] < best - _GAIN:
                first = Stage(int(rows[row]), int(a), int(b[row, a]) if b[row, a] <= rows[row] else None)
                best = float(cost[row, a])
                found = Found((first, final(n, int(r) + 1)), best)
        return found

    def _costs(self, n: int, n1: Counts, r: int) -> tuple[Array, Counts]:
        """For each first stage and futility bound: the cost, infinite if an error is too large, and the efficacy bound.

        Both errors and the cost move one way with the efficacy bound, so the lowest that keeps alpha is the best.
        """
        x, a = np.arange(n1.max() + 1), np.arange(min(r, self.highest_futility[n1].max()) + 1)
        mass = [table[n1, : len(x)] for table in self.mass]
        second = [tail[n - n1][:, np.maximum(r + 1 - x, 0)] for tail in self.tail]
        chances = [upper_tails(m * s)[:, 1 : len(a) + 1] for m, s in zip(mass, second, strict=True)]
        b = np.broadcast_to(n1[:, None] + 1, chances[0].shape)
        if self.efficacy:
            extra = [upper_tails(m * (1 - s)) for m, s in zip(mass, second, strict=True)]
            overspent = chances[0] - self.needs.alpha - TIE
            lowest = np.array([row.searchsorted(level) for row, level in zip(-extra[0], overspent, strict=True)])
            b = np.minimum(np.maximum(lowest, a + 2), b)
            chances = [late + np.take_along_axis(early, b, axis=1) for late, early in zip(chances, extra, strict=True)]
        rows = n1[:, None]
        cost = rows + (n - rows) * (self.cost_tail[rows, a + 1] - self.cost_tail[rows, b])
        meets = (chances[0] <= self.needs.alpha + TIE) & (chances[1] >= self.needs.power - TIE)
        return np.where(meets & (a <= self.highest_futility[rows]), cost, np.inf), b
