"""The survival of an arm whose patients do not all follow one hazard: they switch, or differ by stratum."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from trialplan.stats.common import Array
from trialplan.stats.hazards import LEVELS, Curve
from trialplan.stats.quadrature import Panels
from trialplan.stats.roots import root


class _Blend(Curve):
    @property
    @abstractmethod
    def parts(self) -> tuple[Curve, ...]: ...

    @cached_property
    def landmarks(self) -> list[float]:
        return [time for part in self.parts for time in part.landmarks]

    @cached_property
    def last_event(self) -> float:
        return max(part.last_event for part in self.parts)

    def time_to(self, cumulative: float) -> float:
        if self.cumulative(self.last_event) <= cumulative:
            return math.inf
        return root(lambda time: float(self.cumulative(time)) - cumulative, 0, self.last_event)


@dataclass(frozen=True)
class Mixture(_Blend):
    shares: tuple[float, ...]
    curves: tuple[Curve, ...]

    @property
    def parts(self) -> tuple[Curve, ...]:
        return self.curves

    def _logs(self, time: ArrayLike) -> Array:
        return np.array(
            [math.log(share) - curve.cumulative(time) for share, curve in zip(self.shares, self.curves, strict=True)]
        )

    def cumulative(self, time: ArrayLike) -> Array:
        return np.maximum(-np.logaddexp.reduce(self._logs(time)), 0)

    def at(self, time: Array) -> Array:
        logs = self._logs(time)
        return (np.exp(logs - np.logaddexp.reduce(logs)) * [curve.at(time) for curve in self.curves]).sum(axis=0)


@dataclass(frozen=True)
class Switching(_Blend):
    """Patients switch once, at a constant rate, and from then have the other hazard at the same time since entry."""

    before: Curve
    after: Curve
    rate: float

    @property
    def parts(self) -> tuple[Curve, ...]:
        return self.before, self.after

    @cached_property
    def landmarks(self) -> list[float]:
        return [*self.before.landmarks, *self.after.landmarks, *(level / self.rate for level in LEVELS)]

    def _log_stayed(self, time: Array) -> Array:
        return -self.rate * time - self.before.cumulative(time)

    def _log_pieces(self, starts: Array, ends: Array) -> Array:
        """The log of the integral, over each interval, of the density of switching over the survival after it."""
        unit = Panels.between([0, 1])
        times = starts[:, None] + (ends - starts)[:, None] * unit.nodes
        logs = self._log_stayed(times) + self.after.cumulative(times)
        top = logs.max(axis=1)
        with np.errstate(divide="ignore"):
            return top + np.log(self.rate * (ends - starts) * (np.exp(logs - top[:, None]) * unit.weights).sum(axis=1))

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        """Edges, and the log of that integral from zero up to each."""
        marks = [time for time in self.landmarks if math.isfinite(time)]
        edges = np.unique([0, *marks, *np.geomspace(min(marks) * 1e-9, max(marks) * 4, 200)])
        return edges, np.logaddexp.accumulate(np.append(-np.inf, self._log_pieces(edges[:-1], edges[1:])))

    def _logs(self, time: ArrayLike) -> tuple[Array, Array]:
        """The logs of the chances of being event-free without having switched, and having switched."""
        times, (edges, integrals) = np.asarray(time, dtype=float), self._table
        edge = np.searchsorted(edges, times.ravel(), side="right") - 1
        switched = np.logaddexp(integrals[edge], self._log_pieces(edges[edge], times.ravel())).reshape(times.shape)
        return self._log_stayed(times), switched - self.after.cumulative(times)

    def cumulative(self, time: ArrayLike) -> Array:
        return np.maximum(-np.logaddexp(*self._logs(time)), 0)

    def at(self, time: Array) -> Array:
        stayed, switched = self._logs(time)
        share = np.exp(stayed - np.logaddexp(stayed, switched))
        return share * self.before.at(time) + (1 - share) * self.after.at(time)
