"""Finding a row that sums or averages others, whatever its label says."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from trialplan.data.cells import Cell, is_missing, tidy

Array = NDArray[np.float64]
_SUMMARY_ROWS = 8
_FEWEST = 3
"""Values other than zero that a total must be the sum of. With fewer, a patient's value is too often one."""
_FEWEST_IN_A_SUBTOTAL = 5
_SUMMARIES: dict[str, Callable[[Array], float]] = {
    "sum": np.sum,
    "mean": np.mean,
    "median": np.median,
    "standard deviation": lambda values: float(np.std(values, ddof=1)),
    "count": len,
}


def summary_rows(values: Array, numbers: NDArray[np.intc], last: Sequence[Sequence[Cell]]) -> Iterator[tuple[int, str]]:
    """The place of each value that summarizes others, and how. An empty cell is NaN.

    `numbers` are the rows' numbers in the file, and `last` its last rows, whole. A sum that is larger than any
    patient's value gives itself away. Any other summary must also be in a row that looks unlike the patients'.
    """
    filled = np.flatnonzero(~np.isnan(values))
    known = values[filled]
    yield from ((int(filled[place]), "sum") for place in _outsize_sums(known))
    for below in range(1, min(_SUMMARY_ROWS, len(known) - _FEWEST) + 1):
        patients, row = known[:-below], int(filled[-below])
        gap = numbers[row] - numbers[row - 1] > 1 and np.all(np.diff(numbers[max(row - 20, 0) : row]) == 1)
        odd = gap or _looks_different(last, len(values) - row)
        for name, summary in _SUMMARIES.items():
            digits = _decimals(known[-below])
            exact = name == "mean" and digits >= 4 and digits > max(map(_decimals, patients[-50:]))
            if (odd or exact) and abs(summary(patients) - known[-below]) <= 0.5000001 * 10.0**-digits:
                yield row, name


def _decimals(value: float) -> int:
    return min(len(np.format_float_positional(float(f"{value:.12g}")).partition(".")[2]), 9)


def _outsize_sums(values: Array) -> Iterator[int]:
    """Totals at the top or the end, and subtotals: each the sum of a run of rows, and larger than any row in it."""
    if len(values) <= _FEWEST:
        return
    for below in range(1, min(_SUMMARY_ROWS, len(values) - _FEWEST) + 1):
        if _is_sum(values[-below], values[:-below], _FEWEST if below == 1 else _FEWEST_IN_A_SUBTOTAL):
            yield len(values) - below
    if _is_sum(values[0], values[1:], _FEWEST):
        yield 0
    subtotals, start = list[int](), 0
    for place in np.sort(np.argsort(-np.abs(values))[: _SUMMARY_ROWS * 4]).tolist():
        if _is_sum(values[place], values[start:place], _FEWEST_IN_A_SUBTOTAL):
            subtotals.append(place)
            start = place + 1
    if len(subtotals) > 1 or (subtotals and abs(values[subtotals[0]]) > np.abs(np.delete(values, subtotals)).max()):
        yield from subtotals


def _is_sum(total: float, run: Array, fewest: int) -> bool:
    """A total may be rounded, or be that of values with more digits than are shown."""
    if np.count_nonzero(run) < fewest or abs(total) <= np.abs(run).max():
        return False
    shown = max(map(_decimals, run[-50:]))
    rounding = 10.0 ** -_decimals(total) / 2 + 10.0**-shown * len(run) ** 0.5 if shown and len(run) >= 10 else 0.0
    return bool(abs(run.sum() - total) <= rounding + 1e-9 * abs(total))


def _looks_different(last: Sequence[Sequence[Cell]], from_end: int) -> bool:
    """Whether this row has a gap or a word in a column where the rows above it all have the same kind of cell."""
    above = last[:-from_end]
    if len(above) < _FEWEST:
        return False
    for place in range(max(map(len, above))):
        *others, own = (_kind(row[place] if place < len(row) else "") for row in (*above, last[-from_end]))
        if len(set(others)) == 1 and own != others[0] != "empty":
            return True
    return False


def _kind(cell: Cell) -> str:
    return "empty" if is_missing(cell) else "number" if re.search(r"\d", tidy(cell)) else "word"
