"""A note on two analyses that are all but the same one, in any design that has several."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from trialplan.results.design import Design, Note

_ALMOST = 0.97
"""Of the next analysis's information. Twenty equal steps, the most that there can be, stay below it."""


def with_close_looks(design: Design) -> Design:
    schedules = [each.alone for each in getattr(design, "endpoints", ())] or [design]
    notes = [note for each in schedules for note in _notes(getattr(each, "looks", None) or [])]
    return design.model_copy(update={"notes": [*design.notes, *dict.fromkeys(notes)]}) if notes else design


def _notes(looks: list[Any]) -> Iterator[Note]:
    for number, (look, later) in enumerate(pairwise(looks), start=1):
        shares = [getattr(each, "information", None) for each in (look, later)]
        if not (shares[0] and shares[1] and shares[0] > _ALMOST * shares[1]):
            continue
        key, counted = ("events", "events") if getattr(look, "events", None) else ("sample_size", "participants")
        first, second = (f"{getattr(each, key):,}" for each in (look, later))
        if later is looks[-1]:
            text = (
                f"The last interim analysis, at {first} {counted}, and the final one, at {second}, are almost one. If "
                "the first was meant as the final analysis, it should not be listed among the interim ones."
            )
        else:
            text = f"Interim analyses {number} and {number + 1}, at {first} and {second} {counted}, are almost one."
        yield Note(code="close_looks", text=text)
