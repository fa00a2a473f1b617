"""Hazards over the time since a patient's entry."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from trialplan.stats.common import Array

LEVELS = (0.02, 0.2, 1, 3, 8, 20)
"""Cumulative hazards between which survival falls gently."""
EXHAUSTED = 25.0
"""A cumulative hazard at which nobody is left."""


class Curve(ABC):
    """Any distribution of the time to an event."""

    @abstractmethod
    def at(self, time: Array) -> Array:
        """The hazard."""

    @abstractmethod
    def cumulative(self, time: ArrayLike) -> Array: ...

    @abstractmethod
    def time_to(self, cumulative: float) -> float:
        """When the cumulative hazard reaches a positive value; infinite if it never does."""

    @property
    @abstractmethod
    def landmarks(self) -> list[float]:
        """Times between which survival is smooth and falls gently, for numerical integration."""

    @property
    @abstractmethod
    def last_event(self) -> float:
        """A time after which no event is to be expected."""

    def survival(self, time: ArrayLike) -> Array:
        return np.exp(-self.cumulative(time))


@dataclass(frozen=True)
class Power:
    """The baseline t^shape, which gives Weibull survival."""

    shape: float = 1.0

    def value(self, time: Array) -> Array:
        return time**self.shape

    def slope(self, time: Array) -> Array:
        return self.shape * time ** (self.shape - 1)

    def inverse(self, value: float) -> float:
        return float(value ** (1 / self.shape))


@dataclass(frozen=True)
class Cured:
    """The cumulative hazard of a population in which a fraction never has the event."""

    fraction: float
    others: "Hazard"

    def value(self, time: Array) -> Array:
        return -np.log1p((1 - self.fraction) * np.expm1(-self.others.cumulative(time)))

    def slope(self, time: Array) -> Array:
        left = (1 - self.fraction) * self.others.survival(time)
        return self.others.at(time) * left / (self.fraction + left)

    def inverse(self, value: float) -> float:
        failed = -math.expm1(-value) / (1 - self.fraction)
        return self.others.time_to(-math.log1p(-failed)) if failed < 1 else math.inf


@dataclass(frozen=True)
class Hazard(Curve):
    """A baseline hazard times a rate, with a new rate from each of the `changes` on.

    That covers exponential, piecewise, Weibull and cure-fraction survival, and any hazard ratios by period on them.
    """

    rates: tuple[float, ...]
    changes: tuple[float, ...] = ()
    baseline: Power | Cured = field(default_factory=Power)

    @classmethod
    def weibull(cls, shape: float, scale: float) -> "Hazard":
        return cls((scale**-shape,), baseline=Power(shape))

    def times(self, ratios: Sequence[float], changes: Sequence[float] = ()) -> "Hazard":
        """This hazard multiplied by a ratio that steps at the given times."""
        merged = sorted({*self.changes, *changes})
        steps = np.asarray(ratios)[np.searchsorted(changes, [0, *merged], side="right")]
        return replace(self, rates=tuple((self._rate_at([0, *merged]) * steps).tolist()), changes=tuple(merged))

    def ratio_to(self, other: "Hazard") -> float | None:
        """The constant ratio of this hazard to another, or None if they are not proportional."""
        starts = [0, *self.changes, *other.changes]
        mine, theirs = self._rate_at(starts), other._rate_at(starts)
        ratio = float(mine.sum() / theirs.sum())
        return (
            ratio if self.baseline == other.baseline and np.allclose(mine, ratio * theirs, rtol=1e-9, atol=0) else None
        )

    def never_below(self, other: "Hazard") -> bool:
        starts = [0, *self.changes, *other.changes]
        return self.baseline == other.baseline and bool(np.all(self._rate_at(starts) >= other._rate_at(starts)))

    def at(self, time: Array) -> Array:
        return self._rate_at(time) * self.baseline.slope(time)

    def cumulative(self, time: ArrayLike) -> Array:
        times = np.asarray(time, dtype=float)
        if not self.changes:
            return self.rates[0] * self.baseline.value(times)
        period, (starts, reached) = np.searchsorted(self.changes, times, side="right"), self._knots
        return reached[period] + np.asarray(self.rates)[period] * (self.baseline.value(times) - starts[period])

    def time_to(self, cumulative: float) -> float:
        starts, reached = self._knots
        period = int(np.searchsorted(reached, cumulative)) - 1
        if self.rates[period] == 0:
            return math.inf
        return self.baseline.inverse(starts[period] + (cumulative - reached[period]) / self.rates[period])

    @cached_property
    def landmarks(self) -> list[float]:
        inner = self.baseline.others.landmarks if isinstance(self.baseline, Cured) else []
        return [*self.changes, *inner, *(self.time_to(level) for level in LEVELS)]

    @cached_property
    def last_event(self) -> float:
        inner = self.baseline.others.last_event if isinstance(self.baseline, Cured) else math.inf
        stopped = self.changes[-1] if self.changes and self.rates[-1] == 0 else math.inf
        return min(self.time_to(EXHAUSTED), inner, stopped)

    def _rate_at(self, time: ArrayLike) -> Array:
        return np.asarray(self.rates)[np.searchsorted(self.changes, np.asarray(time), side="right")]

    @cached_property
    def _knots(self) -> tuple[Array, Array]:
        starts = self.baseline.value(np.array([0.0, *self.changes]))
        return starts, np.concatenate([[0.0], np.cumsum(np.diff(starts) * self.rates[:-1])])


NO_HAZARD = Hazard((0.0,))
