"""Drawing patients' times of entry, event and loss from the spec's own description of them."""

import math
from dataclasses import dataclass, replace

import numpy as np

from trialplan.simulation.draws import Array
from trialplan.spec.timing import Accrual, Curve, HazardPeriod, Loss, RatioPeriod


@dataclass(frozen=True)
class Clock:
    """Turns a standard exponential draw into the time at which a cumulative hazard reaches it.

    Within the period that ends at `ends[i]`, the cumulative hazard grows by `speeds[i]` for each unit of the dial. That
    is time^shape or, with a cure fraction, the cumulative hazard of the cured and the others together.
    """

    speeds: tuple[float, ...]
    ends: tuple[float, ...] = (math.inf,)
    shape: float = 1.0
    cure: "tuple[float, Clock] | None" = None

    def multiplied(self, ratio: float | list[RatioPeriod]) -> "Clock":
        steps = [(p.until or math.inf, p.value) for p in ratio] if isinstance(ratio, list) else [(math.inf, ratio)]
        ends = sorted({*self.ends, *(end for end, _ in steps)})
        own = list(zip(self.ends, self.speeds, strict=True))
        speeds = [math.prod(next(v for until, v in pieces if end <= until) for pieces in (own, steps)) for end in ends]
        return replace(self, speeds=tuple(speeds), ends=tuple(ends))

    @property
    def stops_at(self) -> float:
        """When the hazard is zero for good, or all but e^−25 of those who can have the event have had it."""
        stopped = self.ends[-2] if len(self.ends) > 1 and self.speeds[-1] == 0 else math.inf
        return min(stopped, self.cure[1].stops_at if self.cure else math.inf, float(self.times(np.array([25.0]))[0]))

    def _widened(self, values: Array) -> Array:
        """Processors differ in their single-precision powers and logarithms, and a tiny speed would be zero."""
        plain = self.shape == 1 and self.cure is None and all(speed == 0 or speed > 1e-20 for speed in self.speeds)
        return values if plain else values.astype(float, copy=False)

    def _dial(self, time: Array) -> Array:
        if self.cure is None:
            return time if self.shape == 1 else time**self.shape
        return -np.log(self.cure[0] + (1 - self.cure[0]) * np.exp(-self.cure[1].reading(time)))

    def _periods(self) -> list[tuple[float, float, float]]:
        """Those with any hazard: the speed, and the dial at the start and the end."""
        edges = [0.0, *self._dial(np.array(self.ends[:-1])).tolist(), math.inf]
        return [period for period in zip(self.speeds, edges, edges[1:], strict=False) if period[0] > 0]

    def reading(self, time: Array) -> Array:
        """The cumulative hazard at a finite time."""
        dial = self._dial(self._widened(time))
        return sum(
            (speed * (np.clip(dial, start, end) - start) for speed, start, end in self._periods()), np.zeros_like(dial)
        )

    def times(self, draw: Array) -> Array:
        draw = self._widened(draw)
        if len(self.speeds) == 1:
            dial = draw / self.speeds[0]
        else:
            dial, used = np.full(draw.shape, np.inf), 0.0
            for speed, start, end in self._periods():
                np.copyto(
                    dial, start + (draw - used) / speed, where=(draw >= used) & (draw < used + speed * (end - start))
                )
                used += speed * (end - start)
        if self.cure is None:
            return dial if self.shape == 1 else dial ** (1 / self.shape)
        others_left = (np.exp(-dial) - self.cure[0]) / (1 - self.cure[0])
        return np.where(others_left > 0, self.cure[1].times(-np.log(np.clip(others_left, 1e-300, 1))), np.inf)


def event_clock(survival: Curve | list[HazardPeriod]) -> Clock:
    if isinstance(survival, list):
        return Clock(tuple(p.hazard for p in survival), tuple(p.until or math.inf for p in survival))
    if survival.cure:
        return Clock((1.0,), cure=(survival.cure, event_clock(survival.model_copy(update={"cure": None}))))
    if survival.points:
        times, hazards = np.array([(0, 0), *((time, -math.log(share)) for time, share in survival.knots)]).T
        return Clock(tuple((np.diff(hazards) / np.diff(times)).tolist()), (*times[1:-1].tolist(), math.inf))
    if survival.weibull:
        return Clock((1 / survival.weibull.scale**survival.weibull.shape,), shape=survival.weibull.shape)
    if survival.hazard:
        return Clock((survival.hazard,))
    return Clock((math.log(1 / (survival.probability or 0.5)) / (survival.at or survival.median or math.nan),))


def loss_clock(loss: Loss | None) -> Clock | None:
    if loss and loss.periods:
        return event_clock(loss.periods)
    if loss is None or not (loss.weibull or loss.hazard or loss.probability):
        return None
    if loss.probability:
        return event_clock(Curve.model_construct(probability=1 - loss.probability, at=loss.by))
    return event_clock(Curve.model_construct(hazard=loss.hazard, weibull=loss.weibull))


@dataclass(frozen=True)
class Arrivals:
    """Turns a uniform draw into a time of entry. Patients arrive independently over the accrual period."""

    shares: tuple[float, ...]
    edges: tuple[float, ...]
    at_start: float = 0.0
    exponent: float = 0.0

    @classmethod
    def of(cls, accrual: Accrual | None, total: int, planned: float | None) -> "Arrivals":
        """At the spec's rates or over its length of time; `planned` is the length if the design solved for it."""
        if accrual is None or not accrual.absolute or accrual.patients == total:
            return cls.over(planned or 0.0 if accrual is None or accrual.length is None else accrual.length, accrual)
        duration, left = 0.0, float(total)
        for length, pace in zip([*accrual.lengths, math.inf], accrual.paces, strict=True):
            if left > 0:
                duration, left = duration + (min(length, left / pace) if pace else length), left - pace * length
        return cls.over(duration, accrual)

    @classmethod
    def over(cls, duration: float, accrual: Accrual | None) -> "Arrivals":
        if duration == 0 or accrual is None:
            return cls((0.0, 1.0), (0.0, duration))
        edges, entered = [0.0], [0.0]
        for length, pace in zip([*accrual.lengths, math.inf], accrual.paces, strict=True):
            if edges[-1] < duration:
                edges.append(min(duration, edges[-1] + length))
                entered.append(entered[-1] + pace * (edges[-1] - edges[-2]))
        return cls(tuple(count / entered[-1] for count in entered), tuple(edges), accrual.at_start, accrual.exponent)

    @property
    def duration(self) -> float:
        return self.edges[-1]

    def times(self, draw: Array) -> Array:
        if self.at_start:
            later = replace(self, at_start=0.0).times(np.maximum(draw - self.at_start, 0) / (1 - self.at_start))
            return np.where(draw < self.at_start, 0.0, later)
        if self.exponent:
            return -np.log1p(draw.astype(float) * math.expm1(min(-self.exponent * self.duration, 600))) / self.exponent
        if len(self.edges) == 2:
            return draw * self.edges[1]
        time = np.zeros_like(draw)
        for low, high, start, end in zip(self.shares, self.shares[1:], self.edges, self.edges[1:], strict=False):
            if high > low:
                time += (np.clip(draw, low, high) - low) * ((end - start) / (high - low))
            else:
                time += (draw >= low) * (end - start)
        return time
