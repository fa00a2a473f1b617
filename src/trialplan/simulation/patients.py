"""Drawing the patients of a time-to-event trial, for any number of arms, and cutting their data at an analysis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trialplan.simulation.draws import Array, Draws, Flags
from trialplan.simulation.times import Arrivals, Clock, event_clock, loss_clock
from trialplan.spec.arms import Stratum, SurvivalArm
from trialplan.spec.timing import Loss

Indices = NDArray[np.intp]
_TINY = 1e-36


@dataclass(frozen=True)
class Patients:
    """Everything that would happen to the patients of some trials, one row for each, if no analysis cut it short."""

    entry: Array
    followed: Array
    """From entry to the event, loss or the end of the patient's follow-up."""
    event_date: Array
    """In calendar time; infinite if no event is ever seen."""
    arm: Indices
    """For each column."""
    stratum: Indices | None

    @classmethod
    def with_times(
        cls, entry: Array, event: Array, censoring: Array, sizes: Sequence[int], stratum: Indices | None = None
    ) -> "Patients":
        with np.errstate(divide="ignore"):  # choosing by a random mask is many times slower than dividing by it
            event_date = (entry + event + _TINY) / (event <= censoring)
        return cls(entry, np.minimum(event, censoring), event_date, np.repeat(np.arange(len(sizes)), sizes), stratum)

    def of(self, rows: Indices) -> "Patients":
        if len(rows) == len(self.entry):
            return self
        stratum = None if self.stratum is None else self.stratum[rows]
        return Patients(self.entry[rows], self.followed[rows], self.event_date[rows], self.arm, stratum)

    def only(self, columns: Indices) -> "Patients":
        entry, followed, event_date = (each.take(columns, 1) for each in (self.entry, self.followed, self.event_date))
        stratum = None if self.stratum is None else self.stratum.take(columns, 1)
        return Patients(entry, followed, event_date, self.arm[columns], stratum)

    def dates_of(self, events: Indices, latest: float) -> Array:
        """When each trial reaches each count in its row of `events`, or else when its follow-up runs out."""
        dates = np.take_along_axis(np.sort(self.event_date, axis=1), events - 1, axis=1)
        if (short := np.isinf(dates[:, -1])).any():
            last_exit = np.minimum((self.entry[short] + self.followed[short]).max(axis=1), latest)
            dates[short] = np.minimum(dates[short], last_exit[:, None])
        return dates

    def as_seen(self, date: Array, stratum: int | None = None) -> tuple[Array, Flags]:
        """Times and events on each trial's date. Those yet to enter, or in another stratum, are censored at 0."""
        event, time = self.event_date <= date[:, None], np.minimum(self.followed, date[:, None] - self.entry)
        np.maximum(time, 0.0, out=time)
        if stratum is None:
            return time, event
        return time * (self.stratum == stratum), event & (self.stratum == stratum)


@dataclass(frozen=True)
class Population:
    clocks: list[list[Clock]]
    """For each stratum, each arm's while on its own treatment."""
    shares: list[float]
    losses: list[Clock | None]
    switches: list[tuple[Clock, int, float] | None]
    """The time to switching, the arm whose hazard then applies, and a ratio on that hazard."""
    arrivals: Arrivals
    limit: float

    @classmethod
    def of(
        cls,
        arms: Sequence[SurvivalArm],
        dropout: Loss | None,
        strata: Sequence[Stratum] | None,
        limit: float | None,
        arrivals: Arrivals,
    ) -> "Population":
        names, switches = [arm.name for arm in arms], list[tuple[Clock, int, float] | None]()
        for switch in (arm.switching for arm in arms):
            clock = switch and loss_clock(
                Loss.model_construct(probability=switch.probability, by=switch.by, hazard=switch.hazard)
            )
            switches.append(
                (clock, names.index(switch.to or names[0]), switch.hazard_ratio or 1.0) if switch and clock else None
            )
        clocks = [
            [event_clock(arm.survival) if arm.survival else control.multiplied(arm.hazard_ratio or 1.0) for arm in arms]
            for control in (event_clock(each.survival or []) for each in strata or arms[:1])
        ]
        shares, losses = (
            [stratum.share for stratum in strata or ()] or [1.0],
            [loss_clock(arm.dropout or dropout) for arm in arms],
        )
        return cls(clocks, shares, losses, switches, arrivals, limit or math.inf)

    def with_ratio(self, ratio: float) -> "Population":
        """Every other arm has this constant hazard ratio against the control."""
        return self.with_ratios([ratio] * (len(self.losses) - 1))

    def with_ratios(self, ratios: Sequence[float]) -> "Population":
        return replace(self, clocks=[[row[0], *map(row[0].multiplied, ratios)] for row in self.clocks])

    def without_switching(self) -> "Population":
        return replace(self, switches=[None] * len(self.switches))

    @property
    def latest(self) -> float:
        """The date after which nobody can have an event."""
        return self.arrivals.duration + min(self.limit, max(clock.stops_at for row in self.clocks for clock in row))

    def draw(self, draws: Draws, count: int, sizes: Sequence[int], precision: Any = float) -> Patients:
        entry, event, censoring = np.empty((3, count, sum(sizes)), precision)
        strata = np.empty(entry.shape, np.intp) if len(self.shares) > 1 else None
        for arm, size in enumerate(sizes):
            columns, loss, switch = slice(sum(sizes[:arm]), sum(sizes[: arm + 1])), self.losses[arm], self.switches[arm]
            shape = count, size, precision
            entry[:, columns] = self.arrivals.times(draws.uniform(f"entry {arm}", *shape))
            censoring[:, columns] = loss.times(draws.exponential(f"loss {arm}", *shape)) if loss else np.inf
            frailty = draws.exponential(f"event {arm}", *shape)
            switched = switch[0].times(draws.exponential(f"switch {arm}", *shape)) if switch else None
            if strata is None:
                event[:, columns] = self._event_times(self.clocks[0], arm, frailty, switched)
                continue
            draw, times = draws.uniform(f"stratum {arm}", count, size), np.empty((count, size), precision)
            strata[:, columns] = stratum = sum(draw > edge for edge in np.cumsum(self.shares[:-1]))
            for index, clocks in enumerate(self.clocks):
                own = np.flatnonzero(stratum == index)
                moved = None if switched is None else switched.take(own)
                times.put(own, self._event_times(clocks, arm, frailty.take(own), moved))
            event[:, columns] = times
        if self.limit < math.inf:
            np.minimum(censoring, self.limit, out=censoring)
        return Patients.with_times(entry, event, censoring, sizes, strata)

    def _event_times(self, clocks: list[Clock], arm: int, frailty: Array, switched: Array | None) -> Array:
        """The event comes when the patient's cumulative hazard, on whichever treatments, reaches the draw."""
        times, switch = clocks[arm].times(frailty), self.switches[arm]
        if switch and switched is not None:
            moved, after = np.flatnonzero(switched < times), clocks[switch[1]].multiplied(switch[2])
            when = switched.take(moved)
            times.put(moved, after.times(frailty.take(moved) - clocks[arm].reading(when) + after.reading(when)))
        return times
