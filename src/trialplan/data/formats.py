"""From the bytes of a data file to the cells of the columns that are wanted."""

import re
import warnings
from array import array
from collections import deque
from collections.abc import Callable, Sequence
from functools import cache
from itertools import islice, pairwise

import numpy as np

from trialplan.data import packages
from trialplan.data.cells import Cell, heading, tidy
from trialplan.data.conventions import names_patients
from trialplan.data.grid import EDGE, Column, Context, Grid, positions
from trialplan.data.layouts import Layout, LimitError, UnreadableError, layouts_of, unpacked
from trialplan.spec.data import DataFile
from trialplan.spec.values import either

HEADER_WITHIN = 50
PREVIEW = 5000
_TOTALS = re.compile(r"\s*(grand total|totals?|sum|mean|average)\W*", re.I)


def parse(
    raw: bytes, source: DataFile, wanted: Sequence[str], context: Context, preview: Callable[[Grid], None]
) -> Grid:
    """`preview` is shown the first rows of a long file, so that it can refuse it before the rest is read."""
    raw = unpacked(raw)
    if package := packages.recognised(raw):
        return packages.read(raw, package, source, wanted, context)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, which hold no data
        layout, header, names = _find_header(layouts_of(raw, source), wanted)
        if source.row_names or (source.row_names is None and _has_row_names(layout, header, names)):
            names = ["", *names]
        return _collect(layout, header, names, positions(wanted, context, names, f"row {header}: "), preview)


def _find_header(layouts: list[Layout], wanted: Sequence[str]) -> tuple[Layout, int, list[str]]:
    """The header is the first row that names every wanted column, so a title or notes may stand above it."""
    keys, best, fault = set(map(heading, wanted)), [], None
    name_of, key_of = cache(tidy), cache(heading)
    for layout in layouts:
        scored = []
        try:
            for number, cells in islice(layout.rows(None), HEADER_WITHIN):
                names = list(map(name_of, cells))
                scored.append(((len(keys.intersection(map(key_of, names))), sum(map(bool, names))), number, names))
                if scored[-1][0][0] == len(keys):
                    break
        except LimitError:
            if layout.separator != " ":
                raise
        except UnreadableError as error:
            fault = error
        if any(any(names) for *_, names in scored):
            best.append((*max(scored, key=lambda each: each[0]), layout))
    if not best:
        raise fault or UnreadableError("is empty. Export the data again.")
    # Names may hold spaces, so a space is the separator only if it finds more of them than any other.
    (named, _), row, names, layout = max(best, key=lambda each: (each[0][0], each[3].separator != " ", each[0][1]))
    if (
        named == len(keys)
        and len(sheets := [each.sheet for score, *_, each in best if each.sheet and score[0] == named]) > 1
    ):
        raise UnreadableError(f"has these columns in several sheets. Set `sheet` to {either(sheets)}.")
    return layout, row, names


def _has_row_names(layout: Layout, header: int, names: list[str]) -> bool:
    """R's write.table begins each row, but not the header, with the row's name.

    A decimal comma or an unnamed last column makes a row longer too, so the names must be in quotes or count upwards.
    """
    if not layout.separator:
        return False
    rows = [
        (number, cells) for number, cells in islice(layout.rows(None), 2 * HEADER_WITHIN) if number > header and cells
    ]
    if not rows or any(len(cells) != len(names) + 1 for _, cells in rows) or not any(cells[-1] for _, cells in rows):
        return False
    firsts = [str(cells[0]) for _, cells in rows]
    numbers = all(first.isdecimal() and len(first) < 10 for first in firsts)
    if len(set(firsts)) < len(firsts):
        return False
    if layout.begins_with_quote(header) and layout.begins_with_quote(rows[0][0]):
        return numbers or layout.separator != ","
    counting = numbers and all(int(a) < int(b) for a, b in pairwise(firsts))
    return counting and layout.separator != "," and not names_patients(names[0])


def _collect(
    layout: Layout, header: int, names: list[str], places: dict[str, int], preview: Callable[[Grid], None]
) -> Grid:
    width = max(index for index, name in enumerate(names, 1) if name)
    stores = {position: (dict[Cell, int](), array("i")) for position in places.values()}
    rows, totals, last = array("i"), list[int](), deque[Sequence[Cell]](maxlen=EDGE)

    def grid() -> Grid:
        held = {k: Column(names[k], list(seen), np.array(codes, np.intc)) for k, (seen, codes) in stores.items()}
        columns = {name: held[position] for name, position in places.items()}
        return Grid(columns, np.array(rows, np.intc), layout.separator, names, list(last))

    for number, cells in layout.rows(width):
        first = next((cell for cell in cells if not isinstance(cell, str) or cell.strip()), None)
        if number <= header or first is None:
            continue
        if layout.separator and len(cells) != width and (len(cells) < width or any(map(tidy, cells[width:]))):
            advice = "Give each row a cell for each column, and put quotes round a cell that holds the separator."
            if not rows and len(cells) == width + 1:
                advice += " If each row begins with its name, as R's write.table has it, add `row_names: true`."
            raise UnreadableError(f"row {number}: has {len(cells)} cell(s), but the header has {width}. {advice}")
        if isinstance(first, str) and _TOTALS.fullmatch(first):
            totals.append(number)
        for position, (seen, codes) in stores.items():
            codes.append(seen.setdefault(cells[position] if position < len(cells) else "", len(seen)))
        rows.append(number)
        last.append(cells)
        if len(rows) == PREVIEW:
            preview(grid())
    if not rows:
        raise UnreadableError(f"has no rows below its header in row {header}. Export the data again.")
    if totals and totals == list(rows[-len(totals) :]) and len(totals) <= min(3, len(rows) - 1):
        raise UnreadableError(f"row {totals[0]}: looks like a row of totals, not a patient. Delete it.")
    return grid()
