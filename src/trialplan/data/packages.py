"""The files of SAS, Stata and SPSS, which pyreadstat reads."""

import datetime
import io
import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from trialplan.data import layouts
from trialplan.data.cells import Cell, Labelled, tidy
from trialplan.data.grid import EDGE, Column, Context, Grid, positions
from trialplan.data.layouts import UnreadableError, past_limit
from trialplan.spec.data import DataFile

_CARD = 80
"""A transport file is made of records of this many bytes."""


class Package(NamedTuple):
    name: str
    reader: str
    opening: bytes
    """A pattern for the file's first bytes."""


_TRANSPORT = Package("SAS transport", "read_xport", rb"HEADER RECORD\*{7}LIB")
_PACKAGES = (
    _TRANSPORT,
    Package("SAS", "read_sas7bdat", rb"\0{12}\xc2\xea\x81\x60"),
    Package("Stata", "read_dta", rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01"),
    Package("SPSS", "read_sav", rb"\$FL[23]@\(#\)"),
)


def recognised(raw: bytes) -> Package | None:
    if raw.startswith(b"**COMPRESSED**"):
        raise UnreadableError("was written by SAS's PROC CPORT, which only SAS reads. Write it with the XPORT engine.")
    return next((package for package in _PACKAGES if re.match(package.opening, raw)), None)


def read(raw: bytes, package: Package, source: DataFile, wanted: Sequence[str], context: Context) -> Grid:
    if source.sheet:
        raise UnreadableError("is not a workbook, so it has no sheets. Remove `sheet`.")
    if package is _TRANSPORT and raw.count(b"HEADER RECORD*******MEMB") > 1:
        raise UnreadableError("holds several data sets. Export the one that is needed to a file of its own.")
    _, about = _load(raw, package, source, metadataonly=True)
    names = [tidy(name or "") for name in about.column_names]
    if len(names) > layouts.MAX_COLUMNS:
        raise past_limit(layouts.MAX_COLUMNS, "columns")
    if (_transported_rows(raw, about) if package is _TRANSPORT else about.number_rows or 0) > layouts.MAX_ROWS:
        raise past_limit(layouts.MAX_ROWS, "rows")
    places = positions(wanted, context, names, "")
    own = {place: about.column_names[place] for place in sorted({0, *places.values()})}
    frame, about = _load(raw, package, source, usecols=list(own.values()), row_limit=layouts.MAX_ROWS + 1)
    if not 0 < len(frame) <= layouts.MAX_ROWS:
        raise past_limit(layouts.MAX_ROWS, "rows") if len(frame) else UnreadableError("has no rows. Export it again.")
    held = {place: _column(names[place], frame[name], about) for place, name in own.items()}
    last = zip(*([column.distinct[code] for code in column.codes[-EDGE:]] for column in held.values()), strict=True)
    columns = {name: held[place] for name, place in places.items()}
    return Grid(columns, np.arange(1, len(frame) + 1, dtype=np.intc), None, names, list(last))


def _transported_rows(raw: bytes, about: Any) -> int:
    """At least. The file does not say how many rows it has, but they have one length, and only blanks follow them."""
    start, length = raw.find(b"HEADER RECORD*******OBS") + _CARD, max(1, sum(about.variable_storage_width.values()))
    rest = raw[len(raw) - (len(raw) - start) % length :]
    if len(raw) % _CARD or len(rest) >= _CARD or rest.strip(b" \0"):
        raise UnreadableError("is a SAS transport file that has been cut short or altered. Fetch it again.")
    return (len(raw) - start - _CARD) // length


def _load(raw: bytes, package: Package, source: DataFile, **options: Any) -> tuple[Any, Any]:
    """A transport file does not say how its text is encoded, so Windows-1252 is tried after UTF-8."""
    import pyreadstat

    for encoding in [source.encoding] if source.encoding else [None, "windows-1252"]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return getattr(pyreadstat, package.reader)(io.BytesIO(raw), encoding=encoding, **options)
        except Exception:  # a damaged file can raise anything
            continue
    raise UnreadableError(f"is not a readable {package.name} file. Export it again, or set `encoding`.")


def _column(name: str, values: Any, about: Any) -> Column:
    codes, distinct = values.factorize(use_na_sentinel=False)
    labels = about.variable_value_labels.get(values.name, {})
    single = about.readstat_variable_types.get(values.name) == "float"
    cells = [_cell(value, labels, single) for value in distinct.tolist()]
    return Column(name, cells, codes.astype(np.intc), tidy(about.column_names_to_labels.get(values.name) or ""))


def _cell(value: Any, labels: Mapping[Any, str], single: bool) -> Cell:
    """A number is given the digits that were typed: Stata's floats and SAS's own format add others."""
    if value is None or value != value:  # NaN and NaT
        return ""
    if isinstance(value, datetime.date):
        return datetime.date(value.year, value.month, value.day)
    if not isinstance(value, int | float) or not abs(value) <= 1e15:
        return str(value)
    number = float(str(np.float32(value))) if single else float(f"{value:.15g}")
    return Labelled.of(number, labels[value]) if labels.get(value) else number
