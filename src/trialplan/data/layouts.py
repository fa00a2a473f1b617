"""The bytes of a CSV, TSV or xlsx file as rows of cells. Each limit on its size is checked before the slow reading."""

import csv
import datetime
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, islice
from typing import IO, Any, AnyStr

from trialplan.data.cells import Cell, label
from trialplan.spec.data import DataFile
from trialplan.spec.reader import decode
from trialplan.spec.values import either

MAX_BYTES = 200_000_000
MAX_UNPACKED = 400_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 16_384
MAX_SHEET_ROWS = 1_048_576
"""This and the columns are what Excel holds."""
MAX_LINE = 1_000_000
_SEPARATORS = "\t,;| "
_LINE = re.compile(rf"(?s:(?=.))[^\r\n]{{0,{MAX_LINE + 1}}}\r?\n?")
_DAMAGED = "is not a readable .xlsx workbook. Save it again, as .xlsx or CSV."

Rows = Iterator[tuple[int, Sequence[Cell]]]
"""Each with its number, as a text editor or a spreadsheet shows it."""


class UnreadableError(Exception):
    """The message continues a sentence that begins with the file's name."""


class LimitError(UnreadableError):
    """No other way to see the file is worth trying."""


@dataclass(frozen=True)
class Layout:
    """One way to see the file as rows: with one separator, or in one sheet."""

    rows: Callable[[int | None], Rows]
    """Takes the width, if it is known, past which a sheet's cells are not wanted."""
    separator: str | None = None
    sheet: str | None = None
    text: str = ""

    def begins_with_quote(self, line: int) -> bool:
        return next(islice(_LINE.finditer(self.text), line - 1, None))[0].startswith('"')


def unpacked(raw: bytes) -> bytes:
    """The file itself, or what a gzipped one holds."""
    packed = raw.startswith(b"\x1f\x8b") and len(raw) <= MAX_BYTES
    try:
        raw = gzip.GzipFile(fileobj=io.BytesIO(raw)).read(MAX_BYTES + 1) if packed else raw
    except (OSError, EOFError, zlib.error):
        raise UnreadableError("is a damaged gzip file. Fetch or pack it again.") from None
    if len(raw) > MAX_BYTES:
        size = "unpacks to more" if packed else "is larger"
        raise LimitError(f"{size} than the limit of {MAX_BYTES:,} bytes. Keep only the columns needed.")
    return raw


def layouts_of(raw: bytes, source: DataFile) -> list[Layout]:
    if raw.startswith((b"RDX", b"X\n\0\0", b"\xfd7zXZ", b"BZh9", b"PAR1")):
        raise UnreadableError("is an R data file, Parquet, or packed other than by gzip. Save it as CSV.")
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise UnreadableError("is an old .xls workbook, or has a password. Save it as plain .xlsx or CSV.")
    if raw.startswith(b"PK\x03\x04"):
        return _sheets(raw, source.sheet)
    if source.sheet:
        raise UnreadableError("is not a workbook, so it has no sheets. Remove `sheet`.")
    text = _text(raw, source.encoding)
    return [Layout(partial(_separated, text, separator), separator, text=text) for separator in _SEPARATORS]


def _text(raw: bytes, encoding: str | None) -> str:
    wide = b"\0" in raw[:1000]  # in UTF-16, part of another character can look like a line's end
    if not wide:
        _check_rows(raw, b"\n", b"\r")
    try:
        text = raw.decode(encoding).removeprefix("\ufeff") if encoding else decode(raw)
    except UnicodeDecodeError as error:
        row, expected = raw.count(b"\n", 0, error.start) + 1, encoding or "UTF-8, UTF-16 or Windows-1252"
        raise UnreadableError(f"row {row}: is not text in {expected}. Save it as UTF-8, or set `encoding`.") from None
    if wide:
        _check_rows(text, "\n", "\r")
    return text


def _check_rows(content: AnyStr, *ends: AnyStr) -> None:
    """Every line but one, the header, counts."""
    if any(content.count(end) - content.endswith(ends) > MAX_ROWS for end in ends):
        raise past_limit(MAX_ROWS, "rows")


def past_limit(limit: int, what: str) -> LimitError:
    return LimitError(f"has more than the limit of {limit:,} {what}. Keep only those needed.")


def _separated(text: str, separator: str, _width: int | None) -> Rows:
    def lines() -> Iterator[str]:
        for match in _LINE.finditer(text):
            if len(line := match[0]) > MAX_COLUMNS and line.count(separator) >= MAX_COLUMNS:
                raise past_limit(MAX_COLUMNS, "columns")
            if len(line) > MAX_LINE:
                raise past_limit(MAX_LINE, "characters in a row")
            yield line.strip() if separator == " " else line

    reader, number = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True), 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise UnreadableError(f"row {number}: has a quotation mark out of place. Correct it.") from None


def _sheets(raw: bytes, chosen: str | None) -> list[Layout]:
    try:
        _check_workbook(zipfile.ZipFile(io.BytesIO(raw)))
        import openpyxl

        sheets = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True).worksheets
    except UnreadableError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML parsers raise
        raise UnreadableError(_DAMAGED) from None
    found = [sheet for sheet in sheets if chosen is None or label(sheet.title) == label(chosen)]
    if sheets and not found:
        raise UnreadableError(f"has no sheet {chosen}. Set `sheet` to {either([each.title for each in sheets])}.")
    return [Layout(partial(_in_sheet, sheet), sheet=sheet.title) for sheet in found]


def _check_workbook(archive: zipfile.ZipFile) -> None:
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
        raise LimitError(f"unpacks to more than the limit of {MAX_UNPACKED:,} bytes. Save the sheet as CSV.")
    for part in archive.infolist():
        if "worksheets/" in part.filename:
            with archive.open(part) as sheet:
                counts = (piece.count(b"<row") for piece in iter(partial(_whole_tags, sheet), b""))
                if any(rows > MAX_SHEET_ROWS for rows in accumulate(counts)):
                    raise past_limit(MAX_SHEET_ROWS, "rows in a sheet")


def _whole_tags(file: IO[bytes]) -> bytes:
    """The next piece of XML, which does not end inside the name of a row's tag."""
    piece = file.read(1 << 20)
    return piece + file.read(3) if piece.endswith((b"<", b"<r", b"<ro")) else piece


def _in_sheet(sheet: Any, width: int | None) -> Rows:
    sheet.reset_dimensions()  # some programs record too small a range, which would hide rows
    try:
        for number, values in enumerate(sheet.iter_rows(max_col=width, values_only=True), 1):
            if number > MAX_SHEET_ROWS:
                raise past_limit(MAX_SHEET_ROWS, "rows in a sheet")
            if len(values) > MAX_COLUMNS:
                raise past_limit(MAX_COLUMNS, "columns")
            yield number, list(map(_stored, values)) if values.count(None) < len(values) else ()
    except UnreadableError:
        raise
    except Exception:
        raise UnreadableError(_DAMAGED) from None


def _stored(value: Any) -> Cell:
    if isinstance(value, datetime.date):
        return datetime.date(value.year, value.month, value.day)
    return float(value) if type(value) in (int, float) else "" if value is None else str(value)
