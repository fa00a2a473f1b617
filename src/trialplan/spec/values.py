"""The kinds of value that a spec holds, read from the text that people type.

A parser raises ValueError with the rest of a sentence that begins with the key.
"""

import datetime
import math
import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal
from difflib import get_close_matches
from typing import Annotated, Any

from pydantic import BeforeValidator, ValidationInfo

from trialplan.spec.dates import date_readings, either_day

DAYS_IN = {"hours": 1 / 24, "days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25}
LARGEST = 1e9
LONGEST_TIME = 1e6
MAX_TEXT = 2000
_DECIMAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
_DASHES = str.maketrans(dict.fromkeys("−–—\u2010\u2011\u2012", "-"))
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LONGEST_NUMBER = 100
_UNITS = {"h": "hours", "hr": "hours", "d": "days", "wk": "weeks", "mo": "months", "y": "years", "yr": "years"} | {
    unit[:-1]: unit for unit in DAYS_IN
}


def printable(text: str) -> str:
    """On one line, and with nothing that a terminal would obey or that a Word file cannot hold."""
    return " ".join((text if text.isprintable() else _UNPRINTABLE.sub(" ", text)).split())


def shown(value: Any) -> str:
    """A value as an error message quotes it."""
    if isinstance(value, dict | list | tuple):
        return "a block of keys" if isinstance(value, dict) else "a list"
    typed = "" if value is None else printable(str(value))
    return (typed if len(typed) <= 40 else f"{typed[:37]}...") or "empty"


def _plain(value: Any) -> str:
    """A number or a name, without what a word processor or an East Asian keyboard does to it."""
    return " ".join(str(value).translate(_DASHES | _FULL_WIDTH).split()).strip("“”‘’„")


def to_number(value: Any, *, percent: bool = False) -> float:
    if len(typed := _plain(value)) > _LONGEST_NUMBER:
        raise ValueError(f"is {shown(value)}, but must be a number.")
    if _DECIMAL.fullmatch(typed) and math.isfinite(float(typed)):
        return float(typed)
    if typed.endswith("%") and _DECIMAL.fullmatch(typed[:-1].strip()):
        if not percent:
            raise ValueError(f"is {typed}, but it is not a proportion. Write it as a plain number.")
        return float(Decimal(typed[:-1].strip()) / 100)
    if re.fullmatch(r"[-+\d.%]+(, [-+\d.%]+)+|\d*\.\d+(,\d*\.\d+)+", typed):
        raise ValueError(f"is {shown(typed)}, but must be one number. Where a key takes several, put them in [ ].")
    if re.fullmatch(r"[-+]?\d[\d.]*,[\d,.]+.*", typed):
        raise ValueError(
            f"is {shown(typed)}, with a decimal comma or a mark of thousands. Use a decimal point, and no commas."
        )
    if re.fullmatch(r"\d{1,3}([ _'’]\d{3})+", typed):
        raise ValueError(f"is {typed}, but must be a number with no separator for thousands.")
    if re.fullmatch(r"[\d.]+( ?: ?[\d.]+)+", typed):
        raise ValueError(
            f"is the ratio {typed}, but must be one number. Give each arm its own part of the ratio: "
            "for 2:1, the larger arm has `allocation: 2`."
        )
    raise ValueError(f"is {shown(value)}, but must be a number.")


def _bounded(number: float, low: float, high: float, advice: str = "") -> float:
    if number <= 0 < low:
        raise ValueError(f"is {number:g}, but must be above zero. {advice}".strip())
    if not low <= number <= high:
        ends = (f"{end:,.0f}" if abs(end) >= 1000 else f"{end:g}" for end in (low, high))
        raise ValueError(f"is {number:.10g}, but must be from {' to '.join(ends)}. {advice}".strip())
    return number


def number(low: float = -LARGEST, high: float = LARGEST, *, percent: bool = False, advice: str = "") -> BeforeValidator:
    return BeforeValidator(lambda value: _bounded(to_number(value, percent=percent), low, high, advice))


def whole(low: int, high: int, advice: str = "") -> BeforeValidator:
    def parse(value: Any) -> int:
        amount = _bounded(to_number(value), low, high, advice)
        if not amount.is_integer():
            raise ValueError(f"is {amount:g}, but must be a whole number.")
        return int(amount)

    return BeforeValidator(parse)


def to_probability(value: Any, low: float, high: float) -> float:
    chance = to_number(value, percent=True)
    if 1 < chance <= 100 and (chance < 100 or high == 1) and "%" not in _plain(value):
        raise ValueError(
            f"is {chance:g}, but it is a probability. For {chance:g}%, write {chance / 100:g} or {chance:g}%."
        )
    return _bounded(chance, low, high)


def probability(low: float = 1e-6, high: float = 1 - 1e-6) -> BeforeValidator:
    return BeforeValidator(lambda value: to_probability(value, low, high))


def to_time(value: Any, unit: str) -> float:
    """A length of time in the spec's unit, typed in that or in a unit of its own: `18 months`."""
    parts = re.fullmatch(r"([^a-df-z]{0,99}[\d.]) ?([a-z]+?)s?\.?", _plain(value).lower())
    if not parts:
        return to_number(value)
    if parts[2] not in _UNITS:
        raise ValueError(f"is {shown(value)}, but its unit must be {either(list(DAYS_IN))}.")
    return float(f"{to_number(parts[1]) * DAYS_IN[_UNITS[parts[2]]] / DAYS_IN[unit]:.15g}")


def unit_of(info: ValidationInfo) -> str:
    """The unit of time of the spec that is being read."""
    return (info.context or {}).get("time_unit", "months")


def time(low: float) -> BeforeValidator:
    def parse(value: Any, info: ValidationInfo) -> float:
        return _bounded(to_time(value, unit_of(info)), low, LONGEST_TIME)

    return BeforeValidator(parse)


def letters(name: str) -> str:
    """What all spellings of an option share."""
    return re.sub(r"[\W_\u02bc]", "", _plain(name).lower())


def choose(value: Any, options: tuple[str, ...]) -> str:
    """The option that was meant, whatever its case, hyphens, spaces and apostrophes."""
    known = {letters(option): option for option in options}
    typed = letters(value) if isinstance(value, str) else ""
    for spelling in (typed, f"{typed}s"):
        if typed and spelling in known:
            return known[spelling]
    near = get_close_matches(typed[:100], known, n=1, cutoff=0.7)
    hint = f" Did you mean {known[near[0]]}?" if near else ""
    raise ValueError(f"is {shown(value)}, but must be {either(options)}.{hint}")


def either(options: tuple[str, ...] | list[str], word: str = "or") -> str:
    return f" {word} ".join(filter(None, [", ".join(options[:-1]), options[-1]]))


def _text(value: Any) -> str:
    if isinstance(value, dict | list | tuple):
        raise ValueError(f"is {shown(value)}, but must be text. Put it in quotes.")
    words = unicodedata.normalize("NFC", printable(str(value)[: 3 * MAX_TEXT]))
    if value is None or not words or (isinstance(value, float) and math.isnan(value)):
        raise ValueError("is empty. Fill it in.")
    if len(words) > MAX_TEXT or len(str(value)) > 3 * MAX_TEXT:
        raise ValueError(f"is longer than the limit of {MAX_TEXT:,} characters. Shorten it.")
    return words


def _flag(value: Any) -> bool:
    answers = dict.fromkeys(("true", "yes", "on"), True) | dict.fromkeys(("false", "no", "off"), False)
    if (answer := answers.get(_plain(value).lower())) is None:
        raise ValueError(f"is {shown(value)}, but must be true or false.")
    return answer


def _date(value: Any) -> datetime.date:
    readings = date_readings(_plain(value))
    if not readings:
        raise ValueError(
            f"is {shown(value)}, but must be a date with a four-digit year from 1980 to 2099, such as 2027-03-01."
        )
    date, *others = set(readings.values())
    if others:
        raise ValueError(f"is {shown(value)}, which could be {either_day(readings)}. Put the year first: 2027-03-01.")
    _bounded(date.year, 1980, 2099, "That is the range of years.")
    return date


def matching(pattern: str, description: str) -> BeforeValidator:
    def parse(value: Any) -> str:
        if not re.fullmatch(pattern, words := _text(value)):
            raise ValueError(f"is {shown(value)}, but must be {description}.")
        return words

    return BeforeValidator(parse)


def as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def choice(options: tuple[str, ...]) -> Callable[[Any], str]:
    return lambda value: choose(value, options)


Text = Annotated[str, BeforeValidator(_text)]
Flag = Annotated[bool, BeforeValidator(_flag)]
Date = Annotated[datetime.date, BeforeValidator(_date)]
Number = Annotated[float, number()]
Positive = Annotated[float, number(1e-9)]
Rate = Annotated[float, number(0)]
Ratio = Annotated[float, number(1e-3, 1e3)]
Probability = Annotated[float, probability()]
Share = Annotated[float, probability(0, 0.99)]
Time = Annotated[float, time(0)]
PositiveTime = Annotated[float, time(1e-6)]
