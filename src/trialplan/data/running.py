"""A running trial's entry dates and events."""

import datetime
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trialplan.data import units
from trialplan.data.table import Table, read
from trialplan.results.running import Running
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.settings import ForecastSettings
from trialplan.spec.values import DAYS_IN, letters

_LONGEST_GAP = np.timedelta64(365, "D")
_NAME_COLUMNS = (
    "Name yours in a file for --settings, as in `entry: randomized_on`; for an ADaM file, "
    "`{entry: STARTDT, last_seen: ADT, event: CNSR, coding: {event: 0, censored: 1}}`."
)
Days = NDArray[np.datetime64]


class Calendar(NamedTuple):
    opened: datetime.date
    days_in_unit: float

    def time(self, day: datetime.date) -> float:
        return (day - self.opened).days / self.days_in_unit

    def date(self, time: float) -> datetime.date:
        return self.opened + datetime.timedelta(round(time * self.days_in_unit))


def read_running(settings: ForecastSettings, unit: str, idle: float) -> tuple[Running, Calendar, Table]:
    """`unit` is the spec's, and `idle` the time that the plan allows before anyone enters."""
    (column, *others), days_in_unit = settings.columns(), DAYS_IN[unit]
    try:
        table = read(settings, Path(), others, [column])
    except SpecError as error:
        raise refusal("", f"{error} {_NAME_COLUMNS}" if "has no column" in str(error) else str(error)) from None
    entered, event, blank = (
        table.dates(settings.entry),
        table.events(settings.event, settings.coding, timed=True),
        table.empty(column),
    )
    lost = table.events(settings.lost, some=False) if settings.lost else None
    ended = event if lost is None else event | lost
    table.refuse(blank & ended, column, "but an event or a loss needs one. Fill it in.")
    if settings.lost and lost is not None:
        table.refuse(event & lost, settings.lost, "but the participant had the event. Correct one of them.")
    if settings.time:
        last = _after(table, entered, column, units.of_time(table, column, settings.time_unit, unit).name)
    else:
        last = np.where(blank, entered, table.dates(column))
        table.refuse(last < entered, column, "which is before the date of entry. Correct one of them.")

    idle_days = np.timedelta64(round(idle * days_in_unit), "D")
    opened = np.datetime64(settings.opened or _end(table, settings.entry, entered, "opened") - idle_days)
    cutoff = np.datetime64(settings.cutoff or _end(table, column, last, "cutoff"))
    table.refuse(entered < opened, settings.entry, f"which is before recruitment opened on {opened}. Correct one.")
    for name, dates in ((settings.entry, entered), (column, last)):
        table.refuse(dates > cutoff, name, f"which goes past the cutoff, {cutoff}. Correct it, or move the cutoff.")
    if cutoff == opened:
        raise table.error("has one date throughout, from which no rate follows. Check the columns.")
    entry = (entered - opened).astype(float) / days_in_unit
    followed = (np.where(blank, cutoff, last) - entered).astype(float) / days_in_unit
    order = np.lexsort((ended, event, followed, entry))  # so that the order of the rows changes no random number
    calendar = Calendar(opened.astype(datetime.date), days_in_unit)
    running = Running(
        entry=entry[order],
        followed=followed[order],
        event=event[order],
        lost=None if lost is None else lost[order],
        cutoff=calendar.time(cutoff.astype(datetime.date)),
        control_only=settings.arms == "control",
    )
    return running, calendar, table


def _after(table: Table, entered: Days, column: str, unit: str) -> Days:
    """The dates that these times lead to. ADaM counts the day of entry too, which shows against its own date, ADT."""
    days = np.nan_to_num(table.times(column)) * DAYS_IN[unit]
    table.refuse(days > 36_525, column, "which is over a century. Check it, and `time_unit`.")
    last: Days = entered + np.round(days).astype("timedelta64[D]")
    for name in (name for name in table.grid.columns if letters(name) == "adt"):
        with suppress(SpecError):
            if np.all(last - table.dates(name) == np.timedelta64(1, "D")):
                return table.dates(name)
    return last


def _end(table: Table, column: str, dates: Days, key: str) -> np.datetime64:
    """The first or the last date. One mistyped year there would move the whole forecast."""
    distinct = np.unique(dates)[:: 1 if key == "opened" else -1]
    if len(distinct) > 1 and abs(distinct[1] - distinct[0]) > _LONGEST_GAP:
        table.refuse(dates == distinct[0], column, f"over a year from any other date. Correct it, or set `{key}`.")
    return distinct[0]
