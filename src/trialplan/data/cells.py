"""What one cell means. A parser raises ValueError with the rest of a sentence that begins with the cell's place."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress

from trialplan.spec.dates import date_readings, either_day
from trialplan.spec.values import printable, shown

Cell = str | float | datetime.date
"""Text, or a number or date that a workbook stores as such."""


class Labelled(float):
    """A code of a Stata or SPSS file, which is shown and named by its value label."""

    text: str

    @classmethod
    def of(cls, code: float, text: str) -> "Labelled":
        cell = cls(code)
        cell.text = text
        return cell


_MISSING = frozenset(("", ".", "-", "na", "n/a", "#n/a", "nan", "null"))
_NO_ANSWER = (
    r"not[ _](available|applicable|evaluated|evaluable|reported|recorded|collected|known|done|assessed|provided|stated)"
    r"|unknown|missing"
)
_MARKER = re.compile(
    rf"\[({_NO_ANSWER}|discrepancy|pending|completed)\]|'?--+|blank\(s\)|<na>|\\n|#null!|\.[a-z_]|\?|–|—"
)
"""What portals and programs write for a missing value: TCGA, the GDC, SEER, R, databases, SPSS, pandas, SAS, Stata."""
_WORD = re.compile(rf"{_NO_ANSWER}|none|n\.a\.?|n/d|nd|nk|nr|unk|nat")
"""These may name a group, but are no number, date or outcome."""
_NUMBER = {
    name: re.compile(rf"[-+]?((\d+|[1-9]\d{{0,2}}([{group} '’]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)(e[-+]?\d+)?", re.A)
    for name, mark, group in (("point", ".", ","), ("comma", ",", "."))
}


def tidy(cell: Cell) -> str:
    """The text without differences of width, accents' encoding, spacing or minus sign."""
    typed = cell.text if isinstance(cell, Labelled) else f"{cell:.15g}" if isinstance(cell, float) else str(cell)
    if not typed.isascii():
        typed = unicodedata.normalize("NFKC", typed).replace("−", "-").replace("\u200b", "").replace("\ufeff", "")
    return printable(typed.replace("\0", ""))


def label(cell: Cell) -> str:
    """What two spellings of one name share: `Drug`, `DRUG.` and ` drug` are one group, and so are 4 and 4.0."""
    typed = tidy(cell).casefold()
    with suppress(ValueError):
        return f"{float(re.sub(r',(?=0{1,2}$)', '.', typed)) + 0.0:.15g}"
    return typed.rstrip(".")


def heading(cell: Cell) -> str:
    """What two spellings of a column's name share: `Last Seen` is `last_seen`."""
    return label(cell).replace("_", " ")


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell[-1:].isdigit() and tidy(cell).lower() in _MISSING


def marks_missing(cell: Cell, words: bool) -> bool:
    """Whether the cell is a marker of a missing value or, with `words`, says in words that there is none."""
    if not isinstance(cell, str) or cell[-1:].isdigit():
        return False
    typed = tidy(cell).lower()
    return bool(_MARKER.fullmatch(typed) or (words and _WORD.fullmatch(typed)))


def number(cell: Cell, decimal: str) -> float:
    if isinstance(cell, float):
        return float(cell)
    typed = tidy(cell).lower()
    if not _NUMBER[decimal].fullmatch(typed):
        other = any(form.fullmatch(typed) for form in _NUMBER.values())
        advice = f" This column is read with a decimal {decimal}; use one mark throughout." if other else ""
        raise ValueError(f"is {shown(cell)}, but must be a number.{advice}")
    digits = re.sub("[, '’]", "", typed) if decimal == "point" else re.sub("[. '’]", "", typed).replace(",", ".")
    if not math.isfinite(value := float(digits)) or abs(value) > 1e15:
        raise ValueError(f"is {shown(cell)}, which is too large. Correct it.")
    return value


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark of the first number that can be read in only one way, as 1.5 can and 1.234 cannot."""
    for cell in cells:
        if isinstance(cell, str):
            marks = [name for name, form in _NUMBER.items() if form.fullmatch(tidy(cell).lower())]
            if len(marks) == 1:
                return marks[0]
    return None


def date(cell: Cell, order: str | None) -> datetime.date:
    """`order` is day_first or month_first. Without it, a date that could be either is refused."""
    if isinstance(cell, datetime.date):
        return cell
    readings = date_readings(tidy(cell))
    if order in readings:
        return readings[order]
    if order and readings:
        raise ValueError(f"is {shown(cell)}, but this column is read {order.replace('_', ' ')}. Use one order.")
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if readings:
        both = either_day(readings)
        raise ValueError(f"is {shown(cell)}, which could be {both}. Set date_order to day_first or month_first.")
    if re.fullmatch(r"\d{5}(\.\d+)?", tidy(cell)):
        raise ValueError(f"is {tidy(cell)}, which may be a spreadsheet's day number. Format the column as dates.")
    raise ValueError(f"is {shown(cell)}, but must be a date with a four-digit year, such as 2027-03-01.")


def date_order(cells: Iterable[Cell]) -> str | None:
    """The order of the first date that can be read in only one, as 31/01/2027 can."""
    return next((next(iter(found)) for found in map(date_readings, map(tidy, cells)) if len(found) == 1), None)
