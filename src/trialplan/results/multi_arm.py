"""The result of a parallel design with more than two arms."""

from typing import Literal

from pydantic import Field

from trialplan.results.design import ByHypothesis, ComparativeDesign, MaySolveForKeys
from trialplan.results.exploration import Exact
from trialplan.results.record import Real, Record


class Look(Record):
    """Bounds are on chi-square, or on z signed so that the assumed trend is positive."""

    information: Real
    cumulative_alpha: Real
    efficacy_bound: Real | None
    efficacy_p: Real | None
    """On the scale of alpha."""
    futility_bound: Real | None
    efficacy_probability: ByHypothesis
    end_probability: ByHypothesis
    """Of ending here for any reason, with futility bounds obeyed."""
    sample_size: int | None = None
    """For a binary endpoint: the patients randomized whose outcomes are due."""
    coarseness: Real | None = None
    """For a binary endpoint: about the chance of the likeliest difference in events between the two smallest arms."""
    events: int | None = None
    time: Real | None = None
    enrolled: Real | None = None


class Component(Record):
    """One of the independent normal variables whose squares add up to chi-square; for a trend, the size of z."""

    mean: Real
    sd: Real


class AtHorizon(Record):
    """Each arm's restricted mean survival time, or its survival at the milestone."""

    values: list[Real]
    standard_errors: list[Real]
    at_risk: list[Real]
    null_hazard_ratio: Real
    """The constant one with which an arm lies at the edge of the null hypothesis."""


class SeveralArmsDesign(MaySolveForKeys, ComparativeDesign):
    """Lists have an entry for each arm, the control first.

    `duration` is the date of the analysis, or that on which the expected events reach their count.
    """

    solved_for: Literal["sample_size", "power", "effect"]
    unrounded: Exact
    events_per_arm: list[Real] | None = None
    """Expected at `duration`."""
    mean_duration: Real | None = None
    """Of an event-driven trial with one analysis, under the assumptions."""
    horizon: AtHorizon | None = None


class MultiArmDesign(SeveralArmsDesign):
    """With one test of all the arms together."""

    comparison: Literal["global", "trend"]
    degrees_of_freedom: int
    critical_value: Real
    """Of chi-square for the global test, and of z for the trend test."""
    direction: int | None
    """Of the assumed trend: +1 if what is compared rises with the dose, and −1 if it falls."""
    noncentrality: Real
    components: list[Component]
    """Under the assumptions."""
    looks: list[Look] = Field(default_factory=list)
    """Every analysis, if there is more than one. The keys above then describe the final one."""
    early_stop_probability: ByHypothesis | None = None
    expected_sample_size: ByHypothesis | None = None
    expected_events: ByHypothesis | None = None
