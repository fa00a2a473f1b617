"""The unit of a column, from whatever the file says of it."""

import re
from typing import Literal, NamedTuple

import numpy as np

from trialplan.data import conventions
from trialplan.data.cells import is_missing, tidy
from trialplan.data.grid import sample
from trialplan.data.table import Table
from trialplan.spec.values import DAYS_IN, letters

LONGEST_YEARS = 40
"""Past this, follow-up in an unstated unit is more likely to be in a smaller one."""


class Unit(NamedTuple):
    name: str
    basis: Literal["given", "column", "name", "label", "spec"]
    """What says so: the key `time_unit`, another column, this one's name or its variable label, or nothing."""
    column: str | None = None


def stated(table: Table, column: str) -> Unit | None:
    """What another column says: AVALU, or the brackets that end PARAM. Rows in different units are refused."""
    present = {letters(name): name for name in table.grid.columns}
    for name in filter(None, map(present.get, conventions.unit_columns(column))):
        held = table.grid.columns[name]
        cells = [tidy(held.distinct[code]) for code in np.unique(held.codes[table.selected])]
        if letters(name) == "param":
            cells = [found[1] for cell in cells if (found := re.search(r"\(([^()]+)\)$", cell))]
        units = {conventions.time_unit(cell) or cell.casefold(): cell for cell in cells if not is_missing(cell)}
        if len(units) > 1:
            message = f"has the units {sample(list(units.values()))} in {table.span()}."
            raise table.error(f"{message} Convert them to one, or choose one with `where`.", name)
        if units:
            return Unit(next(iter(units.values())), "column", held.name)
    return None


def of_time(table: Table, column: str, given: str | None, default: str) -> Unit:
    """`given` is the key `time_unit`, and `default` the spec's unit, which stands only if nothing casts doubt on it."""
    held, said = table.grid.columns[column], stated(table, column)
    if said and (unit := conventions.time_unit(said.name)):
        if given and given != unit:
            message = f"is in {unit}, as {said.column} says, but `time_unit` is {given}."
            raise table.error(f"{message} Remove `time_unit`, or correct the file.", column)
        return said._replace(name=unit)
    if given:
        return Unit(given, "given")
    if unit := conventions.unit_in_name(held.name):
        return Unit(unit, "name")
    if unit := conventions.unit_in_name(held.description):
        return Unit(unit, "label")
    times = table.numbers(column)
    times = times[~np.isnan(times)]
    longest = times.max(initial=0)
    if said and letters(said.column or "") != "param":
        doubt = f"is in {said.name}, as {said.column} says, which is no unit of time"
    elif letters(held.name) == "aval" and default != "days" and np.all(times == np.round(times)):
        doubt = "has whole numbers and no unit, and ADaM's times are usually days"
    elif longest * DAYS_IN[default] > LONGEST_YEARS * DAYS_IN["years"]:
        doubt = f"goes up to {longest:,.6g}, which in {default} is over {LONGEST_YEARS} years"
    else:
        return Unit(default, "spec")
    remedy = f"Add `time_unit: days`{table.source.WHERE}, or whichever unit it has, such as {default}."
    raise table.error(f"{doubt}. {remedy}", column)
