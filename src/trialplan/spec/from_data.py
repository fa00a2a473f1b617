"""What `from_data` holds, for each quantity that patient data can give."""

from abc import abstractmethod
from itertools import pairwise
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, Tag

from trialplan.spec.base import TimeUnit
from trialplan.spec.data import MAX_CATEGORIES, Coding, DataFile
from trialplan.spec.errors import Problem
from trialplan.spec.model import BLOCK, SCALAR, Block, Problems, shapes
from trialplan.spec.values import PositiveTime, Text, as_list, matching, whole

MAX_POINTS = 24
MAX_GROUPS = 8
Columns = Annotated[list[Text], Field(max_length=10), BeforeValidator(as_list)]
Times = Annotated[list[PositiveTime], Field(min_length=1, max_length=MAX_POINTS), BeforeValidator(as_list)]


class FromData(DataFile):
    quantity: Text | None = None
    sha256: Annotated[str, matching("[0-9a-f]{8,64}", "the file's SHA-256, or its first 8 or more digits")] | None = (
        None
    )

    @abstractmethod
    def columns(self) -> list[str]: ...

    def check_columns(self) -> Problems:
        names = [name.casefold() for name in self.columns()]
        for name in {name for name in names if names.count(name) > 1}:
            yield Problem("", f"uses the column {name} for two things. Name another column for one of them.")


class MeanFromData(FromData):
    column: Text

    def columns(self) -> list[str]:
        return [self.column]


class SdFromData(MeanFromData):
    group: Text | None = None
    """The SD is pooled within its groups."""

    def columns(self) -> list[str]:
        return [self.column, *filter(None, [self.group])]

    def categories(self) -> dict[str, int]:
        return {self.group: MAX_CATEGORIES} if self.group else {}


class ProportionFromData(FromData):
    event: Text
    coding: Coding | None = None

    def columns(self) -> list[str]:
        return [self.event]


class Between(Block):
    """Two columns of dates."""

    start: Text
    end: Text


class TimesFromData(ProportionFromData):
    """`level` is the group whose value is taken, and `against` the group that it is compared with."""

    time: Annotated[Annotated[Text, Tag(SCALAR)] | Annotated[Between, Tag(BLOCK)], shapes(SCALAR, BLOCK)]
    time_unit: TimeUnit | None = None
    group: Text | None = None
    level: Text | None = None
    against: Text | None = None
    adjust: Columns = Field(default_factory=list)
    factors: Columns = Field(default_factory=list)
    tau: PositiveTime | None = None

    def columns(self) -> list[str]:
        times = [self.time.start, self.time.end] if isinstance(self.time, Between) else [self.time]
        return [*times, self.event, *filter(None, [self.group]), *self.adjust, *self.factors]

    def categories(self) -> dict[str, int]:
        return dict.fromkeys(self.factors, MAX_CATEGORIES) | ({self.group: MAX_GROUPS} if self.group else {})

    def check_groups(self) -> Problems:
        yield from self.together("group", "level")
        if not self.given("group"):
            yield from self.unused("without group", "against")

    def check_dates(self) -> Problems:
        if isinstance(self.time, Between):
            yield from self.unused("when the time lies between two dates", "time_unit")
        else:
            yield from self.unused("unless the time lies between two dates", "date_order")


class SurvivalFromData(TimesFromData):
    model: Literal["exponential", "weibull", "piecewise", "spline", "kaplan_meier", "rmst"] = "exponential"
    cuts: Times | None = None
    knots: Annotated[int, whole(1, 5)] = 1
    at: Times | None = None

    def check_model(self) -> Problems:
        for key, model in {"cuts": "piecewise", "knots": "spline", "at": "kaplan_meier"}.items():
            if self.model != model:
                yield from self.unused(f"unless the model is {model}", key)
        if self.model == "rmst" and not self.given("tau"):
            yield Problem("tau", "is missing. Give the time up to which the restricted mean is to be matched.")

    def check_order(self) -> Problems:
        for key in ("cuts", "at"):
            if any(later <= time for time, later in pairwise(getattr(self, key) or ())):
                yield Problem(key, "must go forward in time. Reorder them.")


class HazardRatioFromData(TimesFromData):
    group: Text
    level: Text
    against: Text


class RmstFromData(TimesFromData):
    tau: PositiveTime


FROM_DATA: dict[str, type[FromData]] = {
    "survival": SurvivalFromData,
    "hazard_ratio": HazardRatioFromData,
    "rmst": RmstFromData,
    "mean": MeanFromData,
    "sd": SdFromData,
    "proportion": ProportionFromData,
}
