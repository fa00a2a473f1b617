"""What the commands that read a data file are told: by options, or by a file of settings with the same keys."""

from abc import abstractmethod
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, PrivateAttr

from trialplan.spec import reader, validation
from trialplan.spec.base import Patients, TimeUnit
from trialplan.spec.data import MAX_CATEGORIES, Coding, DataFile, Labels
from trialplan.spec.errors import Origin, Problem, about_file
from trialplan.spec.model import Problems
from trialplan.spec.values import Date, Flag, Text, number, whole

MAX_COVARIATES = 8


class Settings(DataFile):
    WHERE: ClassVar[str] = " in a file for --settings"

    event: Text = "event"
    coding: Coding | None = None

    _origin: Origin = PrivateAttr(default_factory=Origin)

    @classmethod
    def read(cls, path: Path | None, **options: Any) -> Self:
        """An option that was given wins over the file."""
        keys, origin = reader.read(path) if path else ({}, Origin())
        if not isinstance(keys, dict) or "file" in keys:
            raise about_file(path, "must be a block of keys, such as `event: died`, and must leave out `file`.")
        keys |= {key: value for key, value in options.items() if value not in (None, [])}
        return validation.build(cls, keys, origin)  # type: ignore[type-var]

    @abstractmethod
    def columns(self) -> list[str]: ...

    def as_given(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_unset=True, exclude={"file"})

    def check_columns(self) -> Problems:
        names = [name.casefold() for name in self.columns()]
        for name in sorted({name for name in names if names.count(name) > 1}):
            yield Problem("", f"The column {name} is named for two things. Name another column for one of them.")


class ForecastSettings(Settings):
    """No key names a column of arms, so that the treatment effect cannot be estimated."""

    entry: Text = "entry"
    last_seen: Text = "last_seen"
    """The date of the event, or else of the last contact."""
    time: Text | None = None
    """In place of `last_seen`: the time to it from entry."""
    time_unit: TimeUnit | None = None
    lost: Text | None = None
    arms: Literal["pooled", "control"] = "pooled"
    opened: Date | None = None
    cutoff: Date | None = None
    total: Patients | None = None
    dates: Annotated[list[Date], Field(max_length=20)] = Field(default_factory=list)
    plan_weight: Annotated[float, number(0.01, 1e6)] = 1
    """The planned hazard counts for this many events, and the planned entry rate for this many participants."""
    shape_sd: Annotated[float, number(0, 0.5)] = 0.3
    """The prior SD of the log of the power that bends the planned cumulative hazard; 0 keeps its shape."""
    iterations: Annotated[int, whole(200, 100_000)] | None = None

    def columns(self) -> list[str]:
        """The one that may be empty is first."""
        return [self.time or self.last_seen, self.entry, self.event, *filter(None, [self.lost])]

    def check_follow_up(self) -> Problems:
        yield from self.one_of("last_seen", "time", required=False)
        if self.time is None:
            yield from self.unused("without time", "time_unit")


class SubgroupSettings(Settings):
    treatment: Text
    control: Text
    by: Labels
    time: Text | None = None
    """Without it the outcome is binary."""
    stratified: Flag = True

    def columns(self) -> list[str]:
        return [self.treatment, self.event, *self.by, *filter(None, [self.time])]

    def categories(self) -> dict[str, int]:
        return dict.fromkeys([self.treatment, *self.by], MAX_CATEGORIES)

    def check_model(self) -> Problems:
        if self.time is None:
            yield from self.unused("without time, since only a Cox model is stratified", "stratified")

    def check_covariates(self) -> Problems:
        if len(self.by) > MAX_COVARIATES:
            yield Problem("by", f"names {len(self.by)} columns, past the limit of {MAX_COVARIATES}. Name fewer.")
