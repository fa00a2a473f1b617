"""The rows of a data file that a spec selects, as typed columns.

Every fault is a SpecError that names the file, the row and the column.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import filterfalse
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trialplan.data import cells, conventions, formats, layouts, patients, totals
from trialplan.data.cells import Cell, Labelled, label, tidy
from trialplan.data.grid import Grid, sample
from trialplan.files import sha256
from trialplan.spec.data import MAX_CATEGORIES, Coding, DataFile, Range
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.values import either, letters, shown

Mask = NDArray[np.bool_]
_PLAIN_CODING = dict.fromkeys(("1", "true", "yes"), True) | dict.fromkeys(("0", "false", "no"), False)


class Groups(NamedTuple):
    names: list[str]
    codes: NDArray[np.intp]
    """The place in `names` of each row's group."""


@dataclass(frozen=True)
class Table:
    """A column is asked for by the name that `read` was given. Each array has a value for each selected row."""

    path: Path
    source: DataFile
    sha256: str
    grid: Grid
    selected: Mask
    incomplete: int = 0
    """Rows that `missing: leave_out` removed, and that `where` did not rule out. A report must state them."""

    def __len__(self) -> int:
        return int(self.selected.sum())

    @property
    def rows_in_file(self) -> int:
        return len(self.selected)

    def only(self, rows: Mask) -> "Table":
        """Some of the selected rows."""
        selected = self.selected.copy()
        selected[selected] = rows
        return replace(self, selected=selected)

    def empty(self, column: str) -> Mask:
        return self._parsed(column, lambda _: False, bool, blank=True)

    def _is_missing(self, column: str) -> Callable[[Cell], bool]:
        """A word such as Unknown may name a group, and so may a marker that the spec lists."""
        source, declared = self.source, set(map(label, self.source.declared(column)))
        words = column not in source.categories() and not isinstance(source.where.get(column), list)
        return lambda cell: cells.is_missing(cell) or (cells.marks_missing(cell, words) and label(cell) not in declared)

    def spelled(self, column: str, value: str) -> str:
        """The value as the column's groups are named: a code stands for its value label, if it has one."""
        codes = {
            label(float(cell)): cell.text for cell in self.grid.columns[column].distinct if isinstance(cell, Labelled)
        }
        return value if label(value) in map(label, codes.values()) else codes.get(label(value), value)

    def numbers(self, column: str) -> NDArray[np.float64]:
        """An empty cell, where `read` allowed one, is NaN."""
        distinct = self.grid.columns[column].distinct
        decimal = self.source.decimal or cells.decimal_mark(distinct)
        # 1.234 is a decimal, unless the file may come from a program that writes thousands so
        whole = any(isinstance(cell, str) and cell.strip().isdigit() for cell in distinct)
        doubtful = "[,.]" if self.grid.separator == ";" or (self.grid.separator == "\t" and whole) else ","

        def parse(cell: Cell) -> float:
            value = cells.number(cell, decimal or "point")
            if not decimal and isinstance(cell, str) and re.search(doubtful, cell):
                raise ValueError(
                    f"is {shown(cell)}, which could be a decimal or thousands. Set decimal to point or comma."
                )
            return value

        return self._parsed(column, parse, float, blank=np.nan)

    def measurements(self, column: str) -> NDArray[np.float64]:
        """The numbers, once it is clear that each is a patient's own."""
        numbers, held = self.numbers(column), self.grid.columns[column]
        everyone = numbers if self.selected.all() else self._all_numbers(column)
        for place, summary in totals.summary_rows(everyone, self.grid.rows, self.grid.last_rows):
            if self.selected[place]:
                message = (
                    f"is {shown(tidy(held.distinct[held.codes[place]]))}, the {summary} of other rows, so this looks "
                    "like a row of totals. Delete it or, if it is a patient, move it among the others."
                )
                raise self.error(message, column, int(self.grid.rows[place]))
        return numbers

    def _all_numbers(self, column: str) -> NDArray[np.float64]:
        """Of every row of the file, with NaN for whatever is no number."""
        held = self.grid.columns[column]
        decimal = self.source.decimal or cells.decimal_mark(held.distinct) or "point"
        values = np.full(len(held.distinct), np.nan)
        for code, cell in enumerate(held.distinct):
            with suppress(ValueError):
                values[code] = cells.number(cell, decimal)
        return values[held.codes]

    def times(self, column: str) -> NDArray[np.float64]:
        times = self.measurements(column)
        self.refuse(times < 0, column, "but a time cannot be negative. Correct it.")
        return times

    def dates(self, column: str) -> NDArray[np.datetime64]:
        """In days. An empty cell, where `read` allowed one, is NaT."""
        order = self.source.date_order or cells.date_order(self.grid.columns[column].distinct)
        return self._parsed(column, lambda cell: cells.date(cell, order), "datetime64[D]", blank="NaT")

    def events(self, column: str, coding: Coding | None = None, *, some: bool = True, timed: bool = False) -> Mask:
        """Without a coding, only 1 and 0, true and false, or yes and no are read.

        `some` demands an event. `timed` says that the event ends a time, so that being alive cannot be one.
        """
        meanings, table = _PLAIN_CODING, self
        advice = "1 for an event or 0 for none. Declare any other coding, as in `coding: {event: 2, censored: 1}`."
        if coding:
            event, none = (
                [self.spelled(column, value) for value in values]
                for values in (coding.event, coding.censored or coding.no_event or [])
            )
            if both := set(map(label, event)) & set(map(label, none)):
                raise self.error(f"`coding` has {min(both)} both as an event and as none. Keep one.", column)
            meanings = dict.fromkeys(map(label, event), True) | dict.fromkeys(map(label, none), False)
            advice = f"{either([*event, *none])}, as `coding` declares. Correct the cell or the coding."
        else:  # selected rows that all hold 1 may be the censored ones of a column coded 1 and 2
            if some:
                self._refuse_censoring(column, timed)
            meanings = {label(self.spelled(column, code)): code == "1" for code in "01"} | meanings
            twos = np.array(
                [
                    label(cell) == label(self.spelled(column, "2")) and label(cell) not in meanings
                    for cell in self.grid.columns[column].distinct
                ]
            )
            table = replace(self, selected=self.selected | twos[self.grid.columns[column].codes])

        def parse(cell: Cell) -> bool:
            if label(cell) not in meanings:
                raise ValueError(f"is {shown(tidy(cell))}, but must be {advice}")
            return meanings[label(cell)]

        events: Mask = table._parsed(column, parse, bool, blank=False)
        if some and not events.any():
            raise self.error(f"has no events in {self.span()}. Check `where` and `coding`.", column)
        return events

    def _refuse_censoring(self, column: str, timed: bool) -> None:
        """Where the column's name or labels suggest that 1 means no event, only a coding can settle it."""
        held, one = self.grid.columns[column], self.spelled(column, "1")
        labelled = timed and conventions.says_no_event(one)
        if not (labelled or conventions.marks_censoring(held.name, timed)):
            return
        values = sorted({label(float(cell) if isinstance(cell, Labelled) else cell) for cell in self._used(column)})
        if not set(values) <= {*_PLAIN_CODING, *map(str, range(100))}:
            return
        events = [value for value in values if _PLAIN_CODING.get(value) is False] or ["0"]
        others = [value for value in values if value not in events] or ["1"]
        event, censored = (each[0] if len(each) == 1 else f"[{', '.join(each)}]" for each in (events, others))
        line = f"`coding: {{event: {event}, censored: {censored}}}`{self.source.WHERE}"
        if "cnsr" in letters(held.name):
            raise self.error(f"marks censoring, and in CDISC's ADaM its 0 is an event. Add {line}.", column)
        why = (
            f"labels its 1 as {shown(one)}"
            if labelled
            else "has a name that suggests that it marks those with no event"
        )
        raise self.error(f"{why}. If so, add {line}; if not, add it with the two exchanged.", column)

    def groups(self, column: str, names: Sequence[str] | None = None) -> Groups:
        """With `names`, in that order, and any other value is refused. Otherwise numbers in order, then text."""
        if names is None:
            found = self.categories(column)
            numeric = {key: float(key) for key in found if re.fullmatch(r"-?\d+(\.\d+)?", key)}
            keys = sorted(found, key=lambda key: (numeric.get(key, np.inf), key))
            names = [key if key in numeric else found[key] for key in keys]
        listed, places = list(names), {label(name): index for index, name in enumerate(names)}

        def parse(cell: Cell) -> int:
            if label(cell) not in places:
                raise ValueError(f"is {shown(tidy(cell))}, but must be {either(listed)}. Correct it, or use `where`.")
            return places[label(cell)]

        return Groups(listed, self._parsed(column, parse, np.intp, blank=-1))

    def categories(self, column: str) -> dict[str, str]:
        """The different values by label, each in its commonest spelling."""
        found, limit = dict[str, str](), self.source.categories().get(column, MAX_CATEGORIES)
        for cell in self._used(column):
            found.setdefault(label(cell), tidy(cell))
            if len(found) > limit:
                remedy = "Name a column of categories, or choose some with `where`."
                raise self.error(f"has more different values than the limit of {limit} groups. {remedy}", column)
        return found

    def holds(self, column: str, values: Sequence[str]) -> Mask:
        """Which rows have one of these values. A value that no row of the file has is taken for a slip."""
        present = {label(cell): cell for cell in self.grid.columns[column].distinct if not cells.is_missing(cell)}
        given, values = values, [self.spelled(column, value) for value in values]
        for value in values:
            if label(value) not in present:
                found = f"It has {sample(list(present.values()))}." if present else "It is empty."
                raise self.error(f"has no row with the value {value}. {found}", column)
        keys = set(map(label, values))
        for typed in self.source.other_readings(list(given)):
            decimal = typed.replace(",", ".")
            if {label(typed), label(decimal)} & (present.keys() - keys):
                remedy = f"For a decimal comma write {decimal}; for two values, put a space after the comma."
                raise self.error(f"has the value {decimal}, so {typed} in `where` could mean that. {remedy}", column)
        return self._parsed(column, lambda cell: label(cell) in keys, bool, blank=False)

    def refuse(self, wrong: Mask, column: str, why: str) -> None:
        """If any selected row is wrong, raise for the first: `why` follows "is <its value>, "."""
        if wrong.any():
            held = self.grid.columns[column]
            cell = held.distinct[held.codes[self.selected][wrong.argmax()]]
            raise self._fault(wrong, column, f"is {shown(tidy(cell))}, {why}")

    def error(self, message: str, column: str | None = None, row: int | None = None) -> SpecError:
        place = [str(self.path), row and f"row {row}", column and f"column {self.grid.columns[column].name}"]
        return refusal("", f"{', '.join(str(part) for part in place if part)}: {message}")

    def span(self) -> str:
        rows = self.grid.rows[self.selected]
        return f"row {rows[0]}" if len(rows) == 1 else f"the {len(rows):,} rows used, from row {rows[0]} to {rows[-1]}"

    def _fault(self, wrong: Mask, column: str, message: str) -> SpecError:
        rows = self.grid.rows[self.selected][wrong]
        others = f" See also row{'s' * (len(rows) > 2)} {sample(rows[1:].tolist(), 5)}." if rows[1:].size else ""
        return self.error(message + others, column, int(rows[0]))

    def _used(self, column: str) -> Iterator[Cell]:
        held = self.grid.columns[column]
        codes, counts = np.unique(held.codes[self.selected], return_counts=True)
        used = (held.distinct[code] for code in codes[np.argsort(-counts, kind="stable")])
        return filterfalse(self._is_missing(column), used)

    def _parsed(self, column: str, parse: Callable[[Cell], Any], dtype: Any, blank: Any) -> NDArray[Any]:
        held = self.grid.columns[column]
        codes, missing = held.codes[self.selected], self._is_missing(column)
        values, wrong = np.full(len(held.distinct), blank, dtype), np.zeros(len(held.distinct), bool)
        for code in np.unique(codes).tolist():
            try:
                if not missing(held.distinct[code]):
                    values[code] = parse(held.distinct[code])
            except ValueError:
                wrong[code] = True
        if wrong.any():
            try:
                parse(held.distinct[codes[wrong[codes].argmax()]])
            except ValueError as error:
                raise self._fault(wrong[codes], column, str(error)) from None
        return values[codes]


def content(path: Path) -> bytes:
    """Of a file that is too large, only enough to show it."""
    try:
        with path.open("rb") as file:
            return file.read(min(path.stat().st_size, layouts.MAX_BYTES) + 1)
    except OSError as error:
        raise refusal("", f"{path}: cannot be read: {error.strerror}. Check the path.") from None


def read(
    source: DataFile, folder: Path, columns: Sequence[str], may_be_empty: Sequence[str] = (), raw: bytes | None = None
) -> Table:
    """The rows that `source.where` selects. `source.file` is relative to `folder`, unless `raw` is its content.

    Each row has a value in all of `columns`. The columns in `may_be_empty` are read too, and need none.
    """
    path = folder / source.file
    raw = content(path) if raw is None else raw

    def preview(head: Grid) -> None:
        try:
            table = _selected(Table(path, source, "", head, np.ones(len(head.rows), bool)), columns)
        except SpecError:
            return  # later rows may hold what is lacking
        for column in source.categories():
            table.categories(column)

    def context(names: list[str]) -> list[str]:
        units = {"adt", *(name for column in wanted for name in conventions.unit_columns(column))}
        helpful = [name for name in names if conventions.names_occasions(name) or letters(name) in units]
        return [*helpful, *(conventions.patient_columns(names) if source.id is None else ())]

    wanted = list(dict.fromkeys([*columns, *may_be_empty, *source.where, *source.id_columns()]))
    try:
        grid = formats.parse(raw, source, wanted, context, preview)
    except layouts.UnreadableError as error:
        raise refusal("", f"{path}{', ' if str(error).startswith('row ') else ': '}{error}") from None
    table = _selected(Table(path, source, sha256(raw), grid, np.ones(len(grid.rows), bool)), columns)
    patients.check_one_row_each(table)
    return table


def _selected(table: Table, columns: Sequence[str]) -> Table:
    source = table.source
    for column, condition in source.where.items():
        table = table.only(_meets(table, column, condition) | _in_doubt(table, column, condition))
    candidates = len(table)
    for column in (*source.where, *columns):
        empty = table.empty(column)
        if source.missing == "refuse":
            table.refuse(empty, column, "but a value is needed. Fill it in, or set `missing: leave_out`.")
        if len(empty) and empty.all():
            raise table.error(f"has no value in {table.span()}. Fill it in, or name another column.", column)
        table = table.only(~empty)
    if not len(table):
        raise table.error("has no row that meets `where`. Widen it.")
    return replace(table, incomplete=candidates - len(table))


def _in_doubt(table: Table, column: str, condition: list[str] | Range) -> Mask:
    """The rows that might meet a condition, had they a value. An empty ADaM flag is a no, as is a portal's marker."""
    if isinstance(condition, Range):
        return table.empty(column)
    held = table.grid.columns[column]
    if conventions.is_flag(held.name) and set(map(label, condition)) == {"y"}:
        return np.zeros(len(table), bool)
    return np.array(list(map(cells.is_missing, held.distinct)))[held.codes[table.selected]]


def _meets(table: Table, column: str, condition: list[str] | Range) -> Mask:
    if not isinstance(condition, Range):
        return table.holds(column, condition)
    values, meets = table.numbers(column), np.ones(len(table), bool)
    tests = {"at_least": np.greater_equal, "above": np.greater, "at_most": np.less_equal, "below": np.less}
    for name, limit in condition.model_dump(exclude_none=True).items():
        meets &= tests[name](values, limit)
    return meets
