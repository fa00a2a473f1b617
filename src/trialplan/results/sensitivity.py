"""What the spec's `sensitivity` and `assurance` blocks find."""

from pydantic import Field

from trialplan.results.record import Real, Record


class Outcome(Record):
    """What follows from other values of one key or two."""

    values: list[Real]
    power: Real | None
    """Of the design as planned, but for any choice among the values. None if the values cannot hold together, or if a
    choice is made up for by a size that is solved for."""
    sample_size: int | None = None
    """Of the design that the spec gives with these values; None if it gives none."""
    clusters: int | None = None
    events: int | None = None
    duration: Real | None = None


class Varied(Record):
    key: str
    planned: Real
    outcomes: list[Outcome]
    """In ascending order, the planned value among them."""
    crossings: list[Real]
    """Where power passes the threshold, within the range of the values."""


class Grid(Record):
    keys: list[str]
    planned: list[Real]
    outcomes: list[list[Outcome]]
    """A row for each value of the first key."""


class PriorRange(Record):
    key: str
    planned: Real
    median: Real
    interval: tuple[Real, Real]
    """The central 95%."""


class Assurance(Record):
    value: Real
    priors: list[PriorRange]
    points: int
    excluded: Real
    """The prior chance of values that cannot be, such as a negative SD. The rest is rescaled."""
    below_threshold: Real
    """The prior chance that power is below the threshold."""
    power_percentiles: list[Real]
    """From the 0th to the 100th, over the prior."""


class Robustness(Record):
    power: Real
    """Under the planned assumptions, found as every other power here is."""
    threshold: Real
    simulated_trials: int | None = None
    """For each power that has no formula, if there is any."""
    sized: bool
    """Whether the spec leaves a size or a time to adjust, so that outcomes have other designs."""
    sized_for: Real | None = None
    """The power that those are sized for, if there is one target."""
    varied: list[Varied] = Field(default_factory=list)
    grid: Grid | None = None
    scenario_powers: list[Real | None] = Field(default_factory=list)
    """Calculated, for each named scenario. validation.json has the simulated ones."""
    assurance: Assurance | None = None
