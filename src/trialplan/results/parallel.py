"""The result of a two-arm parallel design."""

from typing import Literal

from pydantic import Field

from trialplan.results.design import Attained, ByHypothesis, ComparativeDesign
from trialplan.results.record import Real, Record

Unknown = Literal["sample_size", "power", "effect", "accrual_duration", "follow_up"]


class Bounds(Record):
    """The rule at one analysis. A positive z favours the experimental arm; a bound that does not exist is None."""

    information: Real
    time: Real | None = None
    efficacy_z: Real | None = None
    futility_z: Real | None = None
    efficacy_p: Real | None = None
    cumulative_alpha: Real


class UnroundedLook(Bounds):
    sample_size: Real
    events: Real | None = None


class ConditionalPower(Record):
    """The chance of passing the final bound from here, under the interim trend and under the design's effect."""

    trend: Real
    design: Real


INTERVAL_LEVEL = 0.95
INTERVAL_ENDS = (1 - INTERVAL_LEVEL) / 2, (1 + INTERVAL_LEVEL) / 2


class TimeIntervals(Record):
    """When a count of events is reached. An end is None if the count is less likely than that to be reached at all."""

    h0: tuple[Real | None, Real | None]
    h1: tuple[Real | None, Real | None]


class EventIntervals(Record):
    h0: tuple[int, int]
    h1: tuple[int, int]


class Look(Bounds):
    sample_size: int
    """Those whose outcome is due; for time to event, those expected to have been randomized."""
    enrolled: int
    """Randomized by then, whether or not their outcome is due."""
    per_arm: list[int] | None = None
    evaluable: int | None = None
    events: int | None = None
    mean_time: ByHypothesis | None = None
    time_interval: TimeIntervals | None = None
    """For an analysis that waits for `events`: the central 95% of its dates, were no trial to stop early."""
    events_interval: EventIntervals | None = None
    """Likewise, of the events by the date `time`."""
    efficacy_effect: Real | None = None
    """About the estimate that would just reach the bound: a difference, or a hazard ratio."""
    efficacy_effect_other: Real | None = None
    """The other end: the bound for harm in a two-sided test, or the second limit for equivalence."""
    futility_effect: Real | None = None
    futility_p: Real | None = None
    """One-sided."""
    degrees_of_freedom: Real | None = None
    """As planned, if the test refers its statistic to t. Its z is then the normal deviate with the same p."""
    efficacy_t: Real | None = None
    futility_t: Real | None = None
    efficacy_conditional_power: ConditionalPower | None = None
    futility_conditional_power: ConditionalPower | None = None
    efficacy_probability: ByHypothesis
    """Of ending here, with the futility bounds obeyed and before any re-estimation."""
    futility_probability: ByHypothesis | None = None
    harm_probability: ByHypothesis | None = None
    coarseness: Real | None = None
    """The chance of the likeliest value of a discrete estimate, which a normal approximation cannot resolve."""


class Calibration(Record):
    """The design is that of a standard test at `nominal_alpha`, with which the type I error is at most `alpha`."""

    alpha: Real
    nominal_alpha: Real
    iterations: int | None
    """None if the error was enumerated."""


class AsRun(Record):
    """The analyses again, with the first `done` of them where they really fell."""

    done: int
    power: Real
    type_i_error: Real
    looks: list[Look]
    attained: Attained | None = None


class SizeDistribution(Record):
    mean: Real
    increase_probability: Real
    percentiles: dict[str, int]
    sizes: list[int]
    cumulative: list[Real]


class PromisingZone(Record):
    weights: tuple[Real, Real]
    z: list[Real]
    """Interim statistics, from one end of the zone to the other."""
    size: list[int]


class Comparator(Record):
    """Re-estimation against its rival, the group sequential design of equal power."""

    maximum: int
    effect_multiples: list[Real]
    power: list[Real]
    mean_size: list[Real]
    rival_power: list[Real]
    rival_mean_size: list[Real]


class Misjudged(Record):
    """The trial when a nuisance value is not as assumed, with blinded re-estimation and without."""

    assumption: str
    value: Real
    power: Real
    mean_size: Real
    fixed_power: Real


class Adaptation(Record):
    """Sizes are participants whose outcome is due, or events for a time-to-event endpoint."""

    type: Literal["blinded", "unblinded"]
    at: int
    planned: int
    minimum: int
    maximum: int
    planned_power: Real
    """Without re-estimation."""
    planned_variance: Real | None = None
    longest_duration: Real | None = None
    final_size: dict[str, SizeDistribution]
    zone: PromisingZone | None = None
    comparator: Comparator | None = None
    misjudged: list[Misjudged] = Field(default_factory=list)


class Unrounded(Record):
    sample_size: Real
    events: Real | None = None
    duration: Real | None = None
    accrual_duration: Real | None = None
    inflation_factor: Real = 1.0
    looks: list[UnroundedLook]


class Effect(Record):
    """The alternative hypothesis, whether it was given or solved for."""

    direction: int
    """+1 if a higher mean, proportion or hazard favours the experimental arm, and −1 if a lower one does."""
    difference: Real | None = None
    ratio: Real | None = None
    """Of rates or of odds, for an endpoint whose effect is one."""
    hazard_ratio: Real | None = None
    """On treatment; None if it is not constant."""
    null_hazard_ratio: Real | None = None
    """At the harmful edge of the null hypothesis."""
    margin: Real | None = None


class SimulatedSearch(Record):
    """How `method: simulation` arrived at its answer."""

    iterations: int
    seed: int
    sizes: list[int]
    powers: list[Real]


class ParallelDesign(ComparativeDesign):
    endpoint: str
    solved_for: Unknown
    effect: Effect
    follow_up: Real | None = None
    expected_sample_size: ByHypothesis
    expected_events: ByHypothesis | None = None
    expected_duration: ByHypothesis | None = None
    early_stop_probability: ByHypothesis
    looks: list[Look]
    unrounded: Unrounded
    derived: dict[str, Real]
    """Other forms of the assumptions, and the quantities that the worked formula shows."""
    search: SimulatedSearch | None = None
    calibration: Calibration | None = None
    as_run: AsRun | None = None
    reestimation: Adaptation | None = None
