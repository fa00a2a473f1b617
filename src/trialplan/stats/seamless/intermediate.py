"""Selection and futility on the intermediate endpoint, on which higher is better. Arm 0 is the control.

`counts` gives the number of alike arms at each index.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from trialplan.stats.binomial import exactly
from trialplan.stats.common import Array
from trialplan.stats.quadrature import Panels
from trialplan.stats.seamless.definitive import density, normal_nodes
from trialplan.stats.seamless.rule import Rule

Counts = tuple[int, ...]
_REACH = 6.5
_TIE = 1e-9
"""A statistic this near a futility bound is on it, and stops the trial."""
_BIN = 0.1
_NEGLIGIBLE = 1e-11


class Links(NamedTuple):
    """For each arm, how a patient's intermediate outcome correlates with their part in two definitive estimates."""

    effect: tuple[float, ...]
    sd: tuple[float, ...]


class Selected(NamedTuple):
    """The first cohorts in which one arm is selected and the trial goes on, as nodes for integration."""

    weight: Array
    passing: Array
    """The chance of passing the second futility bound."""
    error: Array
    variance: Array
    """The conditional mean and variance of the standardized error of the definitive estimate."""
    score: Array | float = 0.0
    score_sd: Array | float = 1.0
    """Of the normal score of the definitive endpoint's estimated SD."""


@dataclass(frozen=True)
class Scores:
    """A normal outcome whose standard deviations are known."""

    means: tuple[float, ...]
    sds: tuple[float, ...]

    def null(self) -> "Scores":
        return Scores(self.means[:1] * 2, self.sds[:1] * 2)

    def smooth(self) -> "Scores":
        return self

    def error(self, arm: int, n: float) -> float:
        return math.hypot(self.sds[arm], self.sds[0]) / math.sqrt(n)

    def drift(self, arm: int, n: float) -> float:
        return (self.means[arm] - self.means[0]) / self.error(arm, n)

    def correlation(self, arm: int, links: Links) -> float:
        """Between one cohort's two statistics."""
        return sum(links.effect[i] * self.sds[i] for i in (0, arm)) / (math.sqrt(2) * self.error(arm, 1))

    def selected(self, arm: int, counts: Counts, links: Links, rule: Rule, size: float, step: float) -> Selected:
        """`size` is that of the second cohort. At the definitive error `step`, the integrand may jump."""
        drift, correlation = self.drift(arm, rule.n1), self.correlation(arm, links)
        low = min(max(rule.c1 - drift, -_REACH), _REACH)
        edges = np.linspace(low, _REACH + 0.5, 3 * rule.panels + 1)
        panels = Panels.between([*edges, min(max(step / max(correlation, 1e-9), low), edges[-1])])
        gap, (shared, chances) = panels.nodes, normal_nodes(20)
        # The arm's own error, given its difference from the control's.
        own = (self.sds[arm] * gap[:, None] + self.sds[0] * shared) * (self.sds[arm] / self.error(arm, 1))
        ahead = np.ones(own.shape)
        for other in range(1, len(counts)):
            if rivals := counts[other] - (other == arm):
                lead = (self.means[arm] - self.means[other]) * math.sqrt(rule.n1)
                ahead *= ndtr((lead + own) / self.sds[other]) ** rivals
        return Selected(
            panels.weights * density(gap) * (ahead @ chances),
            ndtr(self.drift(arm, size) - rule.needed(rule.c2, drift + gap)),
            correlation * gap,
            np.full(len(gap), 1 - correlation**2),
        )


@dataclass(frozen=True)
class Responses:
    """A binary outcome, summed over the numbers of responses. A tie for selection is broken by lot."""

    chances: tuple[float, ...]

    def null(self) -> "Responses":
        return Responses(self.chances[:1] * 2)

    def smooth(self) -> Scores:
        """The large-sample form, which takes any real number of patients."""
        return Scores(self.chances, tuple(math.sqrt(chance * (1 - chance)) for chance in self.chances))

    def selected(self, arm: int, counts: Counts, links: Links, rule: Rule, size: float, step: float) -> Selected:
        """Tables with nearly the same statistic are merged, once the futility bounds have been applied to each."""
        n, pair = round(rule.n1), (self.chances[0], self.chances[arm])
        first, second = _tables(*pair, n), _tables(*pair, round(size))
        start = np.searchsorted(first.z, rule.c1 + _TIE)
        z, control, treated = first.z[start:], first.control[start:], first.treated[start:]
        weight = first.chance[start:] * _ahead(self.chances, counts, arm, n)[treated]
        passing = second.above[np.searchsorted(second.z, rule.needed(rule.c2, z) + _TIE)]
        gaps = [(x - n * p) / math.sqrt(n * p * (1 - p)) for x, p in zip((control, treated), pair, strict=True)]
        bins = ((z - first.z[0]) / _BIN).astype(int)
        total = np.bincount(bins, weight).astype(float)
        kept = total > _NEGLIGIBLE

        def mean(values: Array) -> Array:
            return np.bincount(bins, weight * values)[kept] / total[kept]

        def regressed(on_control: float, on_treated: float) -> tuple[Array, Array]:
            fitted = (on_control * gaps[0] + on_treated * gaps[1]) / math.sqrt(2)
            centre = mean(fitted)
            return centre, 1 - (on_control**2 + on_treated**2) / 2 + mean(fitted**2) - centre**2

        score, variance = regressed(links.sd[0], links.sd[arm])
        error = regressed(-links.effect[0], links.effect[arm])
        return Selected(total[kept], mean(passing).clip(0, 1), *error, score, np.sqrt(variance))


class _Tables(NamedTuple):
    """Every likely pair of response counts, in the order of their Wald statistics."""

    z: Array
    control: NDArray[np.intp]
    treated: NDArray[np.intp]
    chance: Array
    above: Array
    """The chance of this table or a later one; zero after the last."""


def _binomial(n: int, chance: float) -> Array:
    return exactly(np.arange(n + 1), n, chance)


@lru_cache(maxsize=64)
def _tables(control: float, treated: float, n: int) -> _Tables:
    masses = _binomial(n, control), _binomial(n, treated)
    likely = [np.flatnonzero(mass > _NEGLIGIBLE) for mass in masses]
    rows, columns = np.nonzero(np.outer(masses[0][likely[0]], masses[1][likely[1]]) > _NEGLIGIBLE)
    x0, x1 = likely[0][rows], likely[1][columns]
    z = (x1 - x0) / np.sqrt(np.maximum(x0 * (n - x0) + x1 * (n - x1), n - 1) / n)
    order = np.argsort(z, kind="stable")
    chance = (masses[0][x0] * masses[1][x1])[order]
    return _Tables(z[order], x0[order], x1[order], chance, np.append(np.cumsum(chance[::-1])[::-1], 0))


@lru_cache(maxsize=64)
def _ahead(chances: tuple[float, ...], counts: Counts, arm: int, n: int) -> Array:
    """The chance that an arm is selected, for each number of its responses, averaged over the lot that it draws."""
    lots = Panels.between([0, 1])
    ahead = np.ones((n + 1, len(lots.nodes)))
    for other in range(1, len(counts)):
        mass = _binomial(n, chances[other])[:, None]
        ahead *= (np.cumsum(mass, axis=0) - mass * lots.nodes) ** (counts[other] - (other == arm))
    return ahead @ lots.weights
