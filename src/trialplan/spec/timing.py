"""Blocks that describe time: entry, survival, hazard ratios by period, and loss to follow-up."""

from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, Tag

from trialplan.spec import traced
from trialplan.spec.errors import Problem
from trialplan.spec.model import BLOCK, LIST, SCALAR, Block, Problems, shapes, under
from trialplan.spec.values import (
    Positive,
    PositiveTime,
    Probability,
    Rate,
    Ratio,
    Share,
    Text,
    Time,
    number,
    time,
    to_number,
    to_probability,
)

MAX_PERIODS = 60
MAX_TRACED_POINTS = 2000
_PERIODS = Field(min_length=1, max_length=MAX_PERIODS)


class Weibull(Block):
    """Survival exp(−(t/scale)^shape)."""

    shape: Annotated[float, number(0.25, 10)]
    scale: PositiveTime


def _traced_share(value: Any) -> float:
    """Tracing may stray a little outside 0 to 1."""
    share = to_number(value, percent=True)
    return share if -traced.LARGEST_SLIP <= share <= 1 + traced.LARGEST_SLIP else to_probability(value, 0, 1)


def _from_pair(point: Any) -> Any:
    return {"at": point[0], "probability": point[1]} if isinstance(point, list) and len(point) == 2 else point


class Point(Block):
    at: Annotated[float, time(-1e3)]
    probability: Annotated[float, BeforeValidator(_traced_share)]


class Curve(Block):
    """With `cure`, the other keys describe those who are not cured."""

    points: (
        Annotated[
            list[Annotated[Point, BeforeValidator(_from_pair)]], Field(min_length=1, max_length=MAX_TRACED_POINTS)
        ]
        | None
    ) = None
    cure: Share | None = None
    median: PositiveTime | None = None
    hazard: Annotated[float, number(1e-9, 1e6)] | None = None
    probability: Probability | None = None
    at: PositiveTime | None = None
    weibull: Weibull | None = None

    def check_form(self) -> Problems:
        yield from self.one_of("median", "hazard", "probability", "weibull", "points")
        yield from self.together("probability", "at")

    def check_points(self) -> Problems:
        if self.points:
            yield from under("points", traced.faults(self._pairs()))

    def _pairs(self) -> tuple[traced.Point, ...]:
        return tuple((point.at + 0.0, point.probability + 0.0) for point in self.points or ())

    @property
    def tidied(self) -> bool:
        """Whether the points are a tracing, which the knots only follow."""
        return traced.needs_tidying(self._pairs(), MAX_PERIODS)

    @property
    def knots(self) -> list[traced.Point]:
        """The times after 0 at which the hazard changes, and one more, each with the share event-free."""
        return traced.knots(self._pairs(), MAX_PERIODS)


class HazardPeriod(Block):
    until: PositiveTime | None = None
    hazard: Annotated[float, number(0, 1e6)]


class RatioPeriod(Block):
    until: PositiveTime | None = None
    value: Ratio


def changes(periods: Sequence[HazardPeriod] | Sequence[RatioPeriod]) -> tuple[float, ...]:
    return tuple(period.until for period in periods if period.until is not None)


def _in_order(periods: Any) -> Any:
    ends = [period.until for period in periods]
    if any(not isinstance(end, float | None) for end in ends):
        raise ValueError("has a period whose end is wrong.")
    if None in ends[:-1] or ends[-1] is not None:
        raise ValueError("needs `until` in every period but the last, which runs on without end.")
    if ends[:-1] != sorted(set(ends[:-1])):
        raise ValueError("has periods out of order. Each `until` counts from entry, and must be later than the last.")
    return periods


def _some_hazard(periods: list[HazardPeriod]) -> list[HazardPeriod]:
    if not any(isinstance(period.hazard, float) and period.hazard >= 1e-9 for period in periods):
        raise ValueError("has no hazard in any period, so there would be no events. Give a positive hazard.")
    return periods


HazardPeriods = Annotated[list[HazardPeriod], _PERIODS, AfterValidator(_in_order), AfterValidator(_some_hazard)]
RatioPeriods = Annotated[list[RatioPeriod], _PERIODS, AfterValidator(_in_order)]
Survival = Annotated[Annotated[Curve, Tag(BLOCK)] | Annotated[HazardPeriods, Tag(LIST)], shapes(BLOCK, LIST)]
HazardRatio = Annotated[Annotated[Ratio, Tag(SCALAR)] | Annotated[RatioPeriods, Tag(LIST)], shapes(SCALAR, LIST)]


class Loss(Block):
    """Loss to follow-up in a time-to-event trial. `probability` is that of loss by a time if no event came first."""

    probability: Share | None = None
    by: PositiveTime | None = None
    hazard: Annotated[float, number(0, 1e6)] | None = None
    weibull: Weibull | None = None
    periods: HazardPeriods | None = None

    def check_form(self) -> Problems:
        yield from self.one_of("probability", "hazard", "weibull", "periods")
        yield from self.together("probability", "by")


Dropouts = Annotated[Loss, BeforeValidator(lambda value: {"periods": value} if isinstance(value, list) else value)]


class Switch(Block):
    """Switching at a constant rate, to another arm's hazard or to a hazard ratio against the control."""

    probability: Share | None = None
    by: PositiveTime | None = None
    hazard: Annotated[float, number(0, 1e6)] | None = None
    to: Text | None = None
    hazard_ratio: Ratio | None = None

    def check_form(self) -> Problems:
        yield from self.one_of("probability", "hazard")
        yield from self.together("probability", "by")
        yield from self.one_of("to", "hazard_ratio")


class AccrualPeriod(Block):
    duration: PositiveTime | None = None
    rate: Rate | None = None
    weight: Rate | None = None

    def check_form(self) -> Problems:
        yield from self.one_of("rate", "weight")


class Accrual(Block):
    duration: Time | None = None
    rate: Positive | None = None
    periods: Annotated[list[AccrualPeriod], _PERIODS] | None = None
    at_start: Share = 0
    exponent: Annotated[float, number(-100, 100)] = 0

    @property
    def absolute(self) -> bool:
        """Whether the rates are in patients per unit of time, rather than relative to each other."""
        return self.rate is not None or (self.periods is not None and self.periods[0].rate is not None)

    @property
    def lengths(self) -> list[float]:
        """Of every period but the last."""
        return [period.duration or 0.0 for period in (self.periods or [])[:-1]]

    @property
    def paces(self) -> list[float]:
        """Each period's rate or weight."""
        if self.periods is None:
            return [self.rate or 1.0]
        return [period.rate or period.weight or 0.0 for period in self.periods]

    @property
    def length(self) -> float | None:
        """How long entry lasts, if the spec fixes that."""
        if self.duration is None and self.periods and (last := self.periods[-1].duration):
            return sum(self.lengths) + last
        return self.duration

    @property
    def idle(self) -> float:
        """The time before anyone enters."""
        return sum(self.lengths[: next((index for index, pace in enumerate(self.paces) if pace), 0)])

    def entered_by(self, time: float) -> float:
        """The patients whom absolute rates bring in by this time."""
        start = entered = 0.0
        for length, pace in zip([*self.lengths, time], self.paces, strict=True):
            entered += pace * min(length, max(0.0, time - start))
            start += length
        return entered

    @property
    def patients(self) -> int | None:
        """The sample size, if rates and length fix it between them."""
        return int(self.entered_by(self.length) + 1e-7) if self.absolute and self.length is not None else None

    def check_form(self) -> Problems:
        yield from self.one_of("rate", "periods", required=False)
        if not self.model_fields_set:
            yield Problem("", "is empty. Give a duration, a rate or periods.")
        if self.duration == 0:
            yield from self.unused(
                "when duration is 0 and all enter at once", "rate", "periods", "at_start", "exponent"
            )
        elif self.absolute:
            yield from self.unused("with absolute rates; give a duration instead", "at_start", "exponent")
        elif self.periods:
            yield from self.unused("with periods", "exponent")

    def check_periods(self) -> Problems:
        if self.periods is not None:
            yield from under("periods", self._period_problems(self.periods))

    def _period_problems(self, periods: list[AccrualPeriod]) -> Problems:
        last = len(periods) - 1
        if len({period.given("rate") for period in periods}) > 1:
            yield Problem("", "mixes rate and weight. Use one of them in every period.")
        for index, period in enumerate(periods[:-1]):
            if period.duration is None:
                yield Problem(f"{index}.duration", "is missing. Only the last period may run on without one.")
        if self.paces[-1] < 1e-9 and periods[-1].model_fields_set & {"rate", "weight"}:
            yield Problem(str(last), "has nobody entering. End the list with a period in which patients enter.")
        if self.duration:
            total = sum(self.lengths) + (periods[-1].duration or 0)
            if periods[-1].duration and abs(total - self.duration) > 1e-9:
                yield Problem("", f"last {total:g} in all, but accrual.duration is {self.duration:g}. Make them agree.")
            elif sum(self.lengths) >= self.duration:
                yield Problem(str(last), f"starts after accrual.duration, {self.duration:g}. Shorten the periods.")
