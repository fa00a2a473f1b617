"""The chances that a sequence of z statistics first crosses each of its bounds, by recursive integration.

The statistics have independent increments in information (Armitage, McPherson and Rowe 1969). Everything here is for
statistics of mean zero: an effect is allowed for by moving the bounds.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from trialplan.stats.common import Array, Pair
from trialplan.stats.quadrature import Panels

REACH = 8.5
"""How many standard deviations an open end is followed."""
_PANEL = 3.5
"""A panel's width, in standard deviations of the nearest increment, so that close looks get a finer grid."""


class Running(NamedTuple):
    """The trials still running after a look: probability masses on the score, which is z·√information."""

    information: float = 0.0
    score: Array = np.zeros(1)
    mass: Array = np.ones(1)

    def _steps(self, information: float, z: Array | float) -> Array:
        return np.subtract.outer(z * math.sqrt(information), self.score) / math.sqrt(information - self.information)

    def above(self, information: float, z: float) -> float:
        """The chance of still running, and of being at or above z at the next look."""
        return float((self.mass * ndtr(-self._steps(information, z))).sum())

    def below(self, information: float, z: float) -> float:
        return float((self.mass * ndtr(self._steps(information, z))).sum())

    def density(self, information: float, z: Array) -> Array:
        scale = math.sqrt(information / (information - self.information) / (2 * math.pi))
        return scale * (np.exp(-(self._steps(information, z) ** 2) / 2) * self.mass).sum(axis=1)

    def past(self, information: float, low: float, high: float, following: float, reach: float = REACH) -> "Running":
        """Those that stay between two bounds at the next look; `following` is the information at the one after it."""
        low, high = max(low, -reach), min(high, reach)
        if low >= high:
            return Running(information, np.zeros(1), np.zeros(1))
        step = math.sqrt(min(information - self.information, following - information) / information)
        panels = Panels.between(np.linspace(low, high, 2 + int((high - low) / (_PANEL * step))))
        return Running(
            information, panels.nodes * math.sqrt(information), panels.weights * self.density(information, panels.nodes)
        )


class Exits(NamedTuple):
    """For each look, the chance of first leaving there: upwards, downwards, and below a second, lower bound."""

    up: Array
    down: Array
    far_down: Array


def exits(information: Sequence[float], low: Array, high: Array, far_low: Array) -> Exits:
    """`far_low` is at or below `low`, and only splits the downward exits; it stops no further trial."""
    running, found = Running(), []
    for look, now in enumerate(information):
        far = running.below(now, far_low[look])
        found.append((running.above(now, high[look]), running.below(now, low[look]) - far, far))
        if look + 1 < len(information):
            running = running.past(now, low[look], high[look], information[look + 1])
    return Exits(*np.array(found).T)


def conditional_power(z: Array | float, information: float, final_bound: float, drift: Array | float) -> Array:
    """The chance of ending above the final bound from z at this fraction of the information, with no look between.

    `drift` is the mean that the final statistic would have had from the start.
    """
    left = 1 - information
    return ndtr((z * math.sqrt(information) + drift * left - final_bound) / math.sqrt(left))


def inner_exits(information: Sequence[float], inner: Sequence[Pair], outer: Sequence[Pair]) -> tuple[Array, Array]:
    """The chances of ending at each look inside its `inner` interval, and outside its `outer` one.

    An inner interval lies within the outer, and may have no width. Whatever is not inside the last one ends outside.
    """
    running, inside, outside = Running(), [], []
    for look, (now, (first, last), (low, high)) in enumerate(zip(information, inner, outer, strict=True)):
        inside.append(running.below(now, last) - running.below(now, first))
        if look + 1 == len(information):
            outside.append(running.below(now, first) + running.above(now, last))
            break
        outside.append(running.below(now, low) + running.above(now, high))
        sides = [running.past(now, *ends, information[look + 1]) for ends in ((low, first), (last, high))]
        running = Running(now, np.hstack([side.score for side in sides]), np.hstack([side.mass for side in sides]))
    return np.array(inside), np.array(outside)
