"""What evidence.json holds: each value that was taken from data or from studies, and how well it is supported.

Everything here is a summary of several patients. Curves are on a regular grid, not at the patients' own times.
"""

from typing import Annotated, Any

from pydantic import AfterValidator, Field

from trialplan.results.record import Record, StoredRecord

Fitted = Annotated[float, AfterValidator(lambda value: float(f"{value:.7g}") + 0.0)]
"""Kept to seven significant digits, past which an optimizer's result is noise."""


class Interval(Record):
    """With 95% confidence limits."""

    estimate: Fitted
    low: Fitted
    high: Fitted


class Rows(Record):
    """What became of a file's rows: `in_file` is the sum of the other three."""

    sha256: str
    in_file: int
    not_selected: int
    incomplete: int
    used: int


class ColumnUnit(Record):
    """The unit that a column was read in."""

    name: str
    basis: str
    """`given` by `time_unit`; stated by another `column`; in this one's `name` or `label`; or else the `spec`'s."""
    column: str | None = None


class Fit(Record):
    """One model of a group's curve. `design` is the curve that the design was given."""

    model: str
    rmst: Fitted
    survival: list[Fitted]
    parameters: int | None = None
    log_likelihood: Fitted | None = None
    aic: Fitted | None = None


class Landmark(Record):
    time: Fitted
    at_risk: int
    survival: Interval
    assumed: Fitted | None = None


class Course(Record):
    """One group's Kaplan–Meier curve. Its lists follow `Times.grid`, as far as the group was followed."""

    name: str | None
    patients: int
    events: int
    followed_to: Fitted
    survival: list[Fitted]
    low: list[Fitted]
    high: list[Fitted]
    at_risk: list[int]
    """At each of `Times.marks`."""
    landmarks: list[Landmark]
    rmst: Interval | None = None
    rmst_by_pseudo_values: Interval | None = None
    fits: list[Fit] = Field(default_factory=list)


class Test(Record):
    chi_square: Fitted
    df: int
    p: Fitted


class Term(Record):
    column: str
    level: str | None
    reference: str | None
    coefficient: Fitted
    se: Fitted
    hazard_ratio: Interval
    p: Fitted


class CoxModel(Record):
    terms: list[Term]
    log_likelihood: Fitted


class Residuals(Record):
    """The Nelson–Aalen cumulative hazard of Cox–Snell residuals."""

    residual: list[Fitted]
    cumulative_hazard: list[Fitted]


class Drift(Record):
    """One term's scaled Schoenfeld residuals, averaged within each of `Cox.periods`."""

    means: list[Interval]
    test: Test | None


class Cox(Record):
    models: list[CoxModel]
    """The group alone if it is also adjusted, then the full model, to which the checks refer."""
    adjustment: Test | None
    periods: list[Fitted]
    """The mean time of the events in each."""
    drifts: list[Drift]
    proportional: Test | None
    cox_snell: Residuals


class Times(Record):
    tau: Fitted
    grid: list[Fitted]
    marks: list[Fitted]
    groups: list[Course]
    cox_snell: Residuals | None = None
    """Of the curve that the design was given."""
    cox: Cox | None = None


class StudyResult(Record):
    name: str
    result: Interval
    weight: Fitted
    patients: int | None


class Pooling(Record):
    """Variances are on `scale`: `natural` or `log`."""

    studies: list[StudyResult]
    scale: str
    between_study_variance: Fitted
    between_study_sd: Fitted
    heterogeneity: Test
    observed_variance: Fitted | None = None
    sampling_variance: Fitted | None = None


class Estimate(Record):
    key: str
    quantity: str
    request: dict[str, Any]
    """What the spec asked for, in standard form."""
    value: Any
    """What the design was given."""
    interval: Interval | None = None
    patients: int | None = None
    events: int | None = None
    followed_to: Fitted | None = None
    rows: Rows | None = None
    column_unit: ColumnUnit | None = None
    times: Times | None = None
    pooling: Pooling | None = None


class Evidence(StoredRecord):
    time_unit: str
    estimates: list[Estimate]

    def data_files(self) -> dict[str, str]:
        """The hash of each file of patient data, by the name that the spec gives it."""
        return {each.request["file"]: each.rows.sha256 for each in self.estimates if each.rows}

    def behind(self, key: str) -> list[Estimate]:
        """The estimates that gave this key, a part of it, or a block round it."""
        return [e for e in self.estimates if f"{key}.".startswith(f"{e.key}.") or e.key.startswith(f"{key}.")]
