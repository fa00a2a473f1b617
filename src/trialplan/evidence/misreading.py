"""Signs, in the names of a request's columns alone, that an estimate read its data the wrong way."""

from collections.abc import Mapping
from typing import Any

from trialplan.data import conventions


def censoring_as_event(request: Mapping[str, Any]) -> bool:
    """Whether a column that marks censoring had no coding, or ADaM's CNSR one that reverses it."""
    column = request.get("event", "")
    if "coding" in request:
        return "cnsr" in column.lower() and "1" in request["coding"]["event"]
    return conventions.marks_censoring(column, timed="time" in request)


def other_unit(request: Mapping[str, Any], read_as: str) -> str | None:
    """The unit that the column of times is named for, if it was read in another."""
    named = conventions.unit_in_name(request["time"]) if isinstance(request.get("time"), str) else None
    return named if named != read_as else None
