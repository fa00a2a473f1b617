"""From a spec that a program built to the plain values that a file would give."""

import datetime
from collections.abc import Mapping
from typing import Any

from trialplan.spec.errors import refusal
from trialplan.spec.reader import MAX_DEPTH, MAX_VALUES


def plain(value: Any, key: str = "", depth: int = 0) -> Any:
    """NumPy's scalars become Python's, and arrays, series, ranges and tuples become lists."""
    if depth > MAX_DEPTH:
        raise refusal("", f"the spec is nested past the limit of {MAX_DEPTH} levels. Flatten it.")
    if isinstance(value, Mapping):
        return {plain(name): plain(child, f"{key}.{name}".lstrip("."), depth + 1) for name, child in value.items()}
    if isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0:
        if len(value) > MAX_VALUES:
            raise refusal(key, f"has more than the limit of {MAX_VALUES:,} values. Shorten it.")
        items = value.to_numpy() if hasattr(value, "to_numpy") else value
        return [plain(item, f"{key}.{index}", depth + 1) for index, item in enumerate(items)]
    if (kind := getattr(getattr(value, "dtype", None), "kind", None)) is None:
        return value
    if kind == "f":
        return float(str(value))  # by its digits, so that a 32-bit 0.7 is 0.7
    if kind == "M":
        day = value.astype("datetime64[D]").item()
        return day if isinstance(day, datetime.date) else str(value)
    return str(value) if kind == "m" else value.item()
