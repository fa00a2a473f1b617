"""Blocks that say how to read a file of patient data."""

import codecs
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ModelWrapValidatorHandler,
    PrivateAttr,
    Tag,
    model_validator,
)

from trialplan.spec.commas import Unspaced
from trialplan.spec.model import BLOCK, LIST, Block, Problems, shapes, under
from trialplan.spec.values import Flag, Number, Text, as_list, shown

MAX_CATEGORIES = 20


def _encoding(name: str) -> str:
    try:
        "".encode(name)
    except (LookupError, ValueError):
        raise ValueError(f"is {shown(name)}, but must name an encoding, such as utf-8 or windows-1250.") from None
    return codecs.lookup(name).name


Labels = Annotated[list[Text], Field(min_length=1, max_length=100), BeforeValidator(as_list)]
"""One value of a column, or a list of them."""


class Range(Block):
    at_least: Number | None = None
    above: Number | None = None
    at_most: Number | None = None
    below: Number | None = None

    def check_form(self) -> Problems:
        yield from self.one_of("at_least", "above", required=False)
        yield from self.one_of("at_most", "below", required=False)
        if not self.model_fields_set:
            yield from self.one_of("at_least", "above", "at_most", "below")


Condition = Annotated[Annotated[Labels, Tag(LIST)] | Annotated[Range, Tag(BLOCK)], shapes(LIST, BLOCK)]


class Coding(Block):
    """Which values of a column mean an event, and which mean none. `censored` is another name for `no_event`."""

    event: Labels
    censored: Labels | None = None
    no_event: Labels | None = None

    def check_form(self) -> Problems:
        yield from self.one_of("censored", "no_event")


class DataFile(Block):
    """A file with a row for each patient. A subclass adds the keys that name its columns."""

    WHERE: ClassVar[str] = ""
    """Follows a line that a message says to add, if the place for it is not plain."""

    file: Text
    sheet: Text | None = None
    where: dict[Text, Condition] = Field(default_factory=dict)
    missing: Literal["refuse", "leave_out"] = "refuse"
    decimal: Literal["point", "comma"] | None = None
    date_order: Literal["day_first", "month_first"] | None = None
    encoding: Annotated[Text, AfterValidator(_encoding)] | None = None
    row_names: Flag | None = None
    id: Labels | None = None

    _unspaced: list[list[str]] = PrivateAttr(default_factory=list)

    @model_validator(mode="wrap")
    @classmethod
    def _note_unspaced(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        source = handler(data)
        if isinstance(data, dict) and isinstance(data.get("where"), dict):
            source._unspaced = [values for values in data["where"].values() if isinstance(values, Unspaced)]
        return source

    def categories(self) -> dict[str, int]:
        """The columns that hold groups, each with its limit on them."""
        return {}

    def id_columns(self) -> list[str]:
        return [name for name in self.id or () if name.casefold() != "none"]

    def declared(self, column: str) -> list[str]:
        """The values of a column that the keys name, and that are therefore not missing ones."""
        condition, coding = self.where.get(column), getattr(self, "coding", None)
        named = list(condition) if isinstance(condition, list) else []
        if coding and column == getattr(self, "event", None):
            named += [*coding.event, *(coding.censored or coding.no_event or ())]
        return named + [value for key in ("level", "against", "control") if (value := getattr(self, key, None))]

    def other_readings(self, values: list[str]) -> list[str]:
        """What `[2,5]` in `where` may mean instead of 2 and 5. Only the file can rule it out."""
        return [f"{a},{b}" for a, b in pairwise(values)] if values in self._unspaced else []

    def check_ranges(self) -> Problems:
        for column, condition in self.where.items():
            if isinstance(condition, Range):
                yield from under(f"where.{column}", condition.problems())
