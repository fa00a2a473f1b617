"""The times, events, groups and covariates that a request names."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trialplan.data import units
from trialplan.data.cells import label
from trialplan.data.grid import sample
from trialplan.data.table import Groups, Table
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.from_data import MAX_GROUPS, Between, TimesFromData
from trialplan.spec.values import DAYS_IN
from trialplan.stats.common import Array
from trialplan.stats.product_limit import Mask, ProductLimit

EXACT_UP_TO = 20_000
"""With more distinct times than this, they are rounded to three significant digits, which keeps the fits quick."""


@dataclass(frozen=True)
class Sample:
    """Times are in the spec's unit."""

    table: Table
    request: TimesFromData
    times: Array
    events: Mask
    name: str | None = None
    column_unit: units.Unit | None = None
    """None if the times lie between two dates."""

    @classmethod
    def of(cls, table: Table, request: TimesFromData, unit: str) -> "Sample":
        events, own = table.events(request.event, request.coding, timed=True), None
        if isinstance(request.time, Between):
            times, days = (table.dates(request.time.end) - table.dates(request.time.start)).astype(float), 1.0
            table.refuse(times < 0, request.time.end, f"which is before {request.time.start}. Correct one of them.")
        else:
            times, own = table.times(request.time), units.of_time(table, request.time, request.time_unit, unit)
            days = DAYS_IN[own.name]
        times = times * (days / DAYS_IN[unit])
        if len(np.unique(times)) > EXACT_UP_TO:
            scale = 10 ** (2 - np.floor(np.log10(np.maximum(times, 1e-9))))
            times = np.round(times * scale) / scale
        return cls(table, request, times, events, column_unit=own)

    @property
    def time_column(self) -> str:
        return self.request.time.end if isinstance(self.request.time, Between) else self.request.time

    @cached_property
    def curve(self) -> ProductLimit:
        return ProductLimit.of(self.times, self.events)

    @property
    def last(self) -> float:
        return float(self.curve.times[-1])

    @cached_property
    def groups(self) -> Groups:
        assert self.request.group
        groups = self.table.groups(self.request.group)
        if len(groups.names) < 2:
            found = f"has the groups {sample(groups.names)} in {self.table.span()}"
            raise self.table.error(f"{found}, but 2 to {MAX_GROUPS} are needed. Check `where`.", self.request.group)
        return groups

    def place_of(self, key: str) -> int:
        """Among the groups, of the one that this key of the request names."""
        labels, wanted = [label(name) for name in self.groups.names], getattr(self.request, key)
        wanted = self.table.spelled(self.request.group or "", wanted)
        if label(wanted) not in labels:
            raise refusal(key, f"is {wanted}, but the groups in the rows used are {sample(self.groups.names)}.")
        return labels.index(label(wanted))

    @cached_property
    def parts(self) -> list["Sample"]:
        """A sample for each group, or this one alone."""
        if not self.request.group:
            parts = [Sample(self.table, self.request, self.times, self.events)]
        else:
            rows = {name: self.groups.codes == place for place, name in enumerate(self.groups.names)}
            parts = [
                Sample(self.table.only(r), self.request, self.times[r], self.events[r], n) for n, r in rows.items()
            ]
        for part in parts:
            if not part.events.any():
                raise part.error("has no events", "Leave the group out with `where`.", self.request.event)
            if not 1e-5 <= part.last <= 1e6 or len(part.curve.times) < 2:
                raise part.error("has times that are all alike, or out of range", "Check the column and its unit.")
        return parts

    def chosen(self, key: str) -> "Sample":
        return self.parts[self.place_of(key) if self.request.group else 0]

    def error(self, fault: str, remedy: str, column: str | None = None) -> SpecError:
        group = f" for {self.request.group} {self.name}" if self.name else ""
        return self.table.error(f"{fault}{group} in {self.table.span()}. {remedy}", column or self.time_column)


def round_times(end: float, most: int) -> Array:
    """Up to this many multiples of a round step, from 0 to no later than the end."""
    size = 10.0 ** math.floor(math.log10(end / most))
    step = next(size * k for k in (1, 2, 5, 10, 20) if end / (size * k) < most)
    return np.array([float(f"{step * k:.6g}") for k in range(int(end / step + 1e-9) + 1)])


def round_down(time: float) -> float:
    """To two significant digits."""
    size = 10.0 ** (math.floor(math.log10(time)) - 1)
    return float(f"{math.floor(time / size + 1e-9) * size:.6g}")
