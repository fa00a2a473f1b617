"""Making sure that each selected row of a data file is another patient, on one parameter."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from trialplan.data import conventions
from trialplan.data.cells import is_missing, label, tidy
from trialplan.data.grid import sample
from trialplan.spec.values import either, letters, shown

if TYPE_CHECKING:
    from trialplan.data.table import Table

_FEWEST_IDS = 3
"""A column named `patient` with fewer different values says what kind of patient, not which."""


def check_one_row_each(table: "Table") -> None:
    names = [name for name in table.grid.columns if name in table.grid.names]
    parameters = [name for name in names if letters(name) in ("paramcd", "param")]
    for column in sorted(parameters, key=len, reverse=True)[:1]:
        if len(values := _values(table, column)) > 1:
            message = f"has the parameters {sample(values)} in {table.span()}, which would be pooled."
            raise table.error(f"{message} {_choose(table, column, values)}", column)
    ids = _usual_ids(table) if table.source.id is None else table.source.id_columns()
    if not ids:
        return
    patients = _keys(table, ids)
    order = np.argsort(patients, kind="stable")
    again = np.flatnonzero((np.diff(patients[order]) == 0) & (patients[order][1:] >= 0))
    if again.size:
        first, second = order[again[order[again + 1].argmin()] + np.arange(2)]
        raise _repeated(
            table, ids, first, second, len(again), [name for name in names if conventions.names_occasions(name)]
        )


def _usual_ids(table: "Table") -> list[str]:
    """The columns that are named like identifiers, unless they hold groups."""
    ids, groups = conventions.patient_columns(table.grid.names), set(map(letters, table.source.categories()))
    identifies = ids and letters(ids[0]) not in groups and len(table.grid.columns[ids[0]].distinct) >= _FEWEST_IDS
    return ids if identifies else []


def _repeated(table: "Table", ids: list[str], first: int, second: int, count: int, occasions: list[str]) -> Exception:
    rows, held = table.grid.rows[table.selected], table.grid.columns[ids[0]]
    name = shown(tidy(held.distinct[held.codes[table.selected][second]]))
    message = f"is {name}, as in row {rows[first]}, but each patient must have one row."
    message += f" In all, {count:,} rows repeat a patient." if count > 1 else ""
    if column := next((each for each in occasions if len(set(_keys(table, [each])[[first, second]])) > 1), None):
        remedy = f"The two differ in {column}. {_choose(table, column, _values(table, column))}"
    else:
        remedy = (
            f"Delete the repeat, or choose one row for each with `where`. If {either(ids, 'and')} does not tell "
            f"patients apart, add the columns that do, as in `id: [site, {ids[0]}]`, or `id: none`{table.source.WHERE}."
        )
    return table.error(f"{message} {remedy}", ids[0], int(rows[second]))


def _choose(table: "Table", column: str, values: list[str]) -> str:
    value = values[0] if values[0].replace(" ", "").isalnum() else '"{}"'.format(values[0].replace('"', '\\"'))
    line = f"`{column}: {value}` to `where`" if table.source.where else f"`where: {{{column}: {value}}}`"
    return f"Choose one: add {line}{table.source.WHERE}."


def _values(table: "Table", column: str) -> list[str]:
    held = table.grid.columns[column]
    cells = (held.distinct[code] for code in np.unique(held.codes[table.selected]))
    return list({label(cell): tidy(cell) for cell in cells if not is_missing(cell)}.values())


def _keys(table: "Table", columns: list[str]) -> NDArray[np.int64]:
    """A number for each selected row, which is the same where these columns are; −1 if the first is empty."""
    keys = np.zeros(len(table), np.int64)
    for column in reversed(columns):
        held, seen = table.grid.columns[column], dict[str, int]()
        places = np.array(
            [-1 if is_missing(cell) else seen.setdefault(tidy(cell).casefold(), len(seen)) for cell in held.distinct]
        )
        own = places[held.codes[table.selected]]
        keys = np.unique(keys * (len(seen) + 1) + own + 1, return_inverse=True)[1]
    return np.where(own < 0, -1, keys)
