"""The cells of the columns that are wanted from a data file, whatever its format."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

import numpy as np
from numpy.typing import NDArray

from trialplan.data.cells import Cell, heading, label, tidy
from trialplan.data.layouts import UnreadableError
from trialplan.spec.values import either, shown

EDGE = 30
"""The rows that are kept whole at the end of a file, where a row of totals shows by its shape."""
Context = Callable[[list[str]], list[str]]
"""From a file's column names, those that help to read the wanted ones: identifiers, parameters, units."""


@dataclass(frozen=True)
class Column:
    """Each distinct cell is kept, and later parsed, once."""

    name: str
    distinct: list[Cell]
    codes: NDArray[np.intc]
    description: str = ""
    """Its variable label, in a format that has them."""


@dataclass(frozen=True)
class Grid:
    columns: dict[str, Column]
    """The wanted ones by the names that they were asked for by, and those of the context by their own."""
    rows: NDArray[np.intc]
    """The number of each: its line, its row in a sheet, or its observation."""
    separator: str | None
    """None unless the file is text."""
    names: list[str]
    last_rows: list[Sequence[Cell]] = field(default_factory=list)


def positions(wanted: Sequence[str], context: Context, names: list[str], place: str) -> dict[str, int]:
    """Where each column is. `place` begins a message about the header. Of `a_b` and `a b`, the one that was named."""
    found = {}
    for name in wanted:
        exact, alike = ([k for k, each in enumerate(names) if key(each) == key(name)] for key in (label, heading))
        if not alike:
            present = {heading(each): each for each in names if each}
            near = get_close_matches(heading(name), present, n=1)
            advice = f"Did you mean {present[near[0]]}?" if near else f"It has {sample(list(present.values()))}."
            raise UnreadableError(f"{place}has no column {name}. {advice}")
        if len(exact or alike) > 1:
            raise UnreadableError(f"{place}has more than one column {name}. Rename the others.")
        found[name] = (exact or alike)[0]
    return {name: names.index(name) for name in context(names)} | found


def sample(values: Sequence[Cell], most: int = 12) -> str:
    more = [f"{len(values) - most:,} more"] if len(values) > most else []
    return either([*(shown(tidy(value)) for value in values[:most]), *more], "and")
