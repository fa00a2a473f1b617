"""What design.json holds."""

from pydantic import Field

from trialplan.results.record import Real, Record, StoredRecord


class SampleSize(Record):
    total: int
    per_arm: list[int]
    evaluable: int
    evaluable_per_arm: list[int]


class ByHypothesis(Record):
    h0: Real
    h1: Real


class Note(Record):
    """Something about this design that its reader should know. `text` is a whole sentence or two."""

    code: str
    text: str


class Attained(Record):
    """The error rates by enumeration or a closer integral, averaged over how many drop out."""

    power: Real
    type_i_error: Real
    raised_from: int | None = None
    """The total that the named method gave, if that missed the target by too much."""


class Design(StoredRecord):
    """A calculated design. Each kind adds its own keys; all describe the whole-number design that will be run."""

    design: str
    method: str
    sample_size: SampleSize
    power: Real | None = None
    type_i_error: Real | None = None
    attained: Attained | None = None
    """None if nothing closer than the named method is calculated."""
    notes: list[Note] = Field(default_factory=list)


class MaySolveForKeys(Record):
    solved_values: dict[str, Real] = Field(default_factory=dict)
    """If the effect was solved for: the keys that the spec leaves out, with the values that give the target power."""


def solved_values(design: Record) -> dict[str, float]:
    if calibration := getattr(design, "calibration", None):
        return {"hypothesis.alpha": calibration.nominal_alpha}
    return design.solved_values if isinstance(design, MaySolveForKeys) else {}


class ComparativeDesign(Design):
    """A design that tests a difference. Its events and times are None where it has none."""

    power: Real
    type_i_error: Real
    events: int | None = None
    duration: Real | None = None
    accrual_duration: Real | None = None


class OnlyLook(Record):
    """The analysis of a design that has no interim ones."""

    information: Real = 1.0
    sample_size: int
    events: int | None = None
    time: Real | None = None
    efficacy_z: Real
    futility_z: None = None
    efficacy_p: Real
    """On the scale of alpha."""
    cumulative_alpha: Real
