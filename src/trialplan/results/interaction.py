"""The result of a design for the interaction of treatment and subgroup."""

from typing import Literal

from trialplan.results.design import ByHypothesis, ComparativeDesign, MaySolveForKeys, OnlyLook
from trialplan.results.record import Real, Record


class Subgroup(Record):
    """Pairs are for the control, then the experimental arm. Counts are expected ones."""

    effect: Real
    """The hazard ratio or odds ratio."""
    participants: tuple[Real, Real]
    events: tuple[Real, Real]
    proportions: tuple[Real, Real] | None = None
    variance: Real
    """Of the estimated log effect."""
    power: Real
    """To show this subgroup's own effect, at the same significance level."""


class MainEffectTrial(Record):
    """The trial that would be run if only the overall effect were in question."""

    effect: Real
    target_power: Real
    sample_size: int
    per_arm: list[int]
    events: int | None = None
    duration: Real | None = None
    accrual_duration: Real | None = None
    interaction_power: Real
    sparse: bool
    """Whether it has too few events in some group for that power to be more than a rough figure."""
    size_factor: Real
    """The interaction design's size over this one's."""

    @property
    def checked(self) -> bool:
        """By simulation. A trial larger than the interaction design is not, since it could be of any size."""
        return self.size_factor >= 1 and not self.sparse


class Look(OnlyLook):
    """A positive z is a ratio on the assumed side of 1."""

    efficacy_effect: Real
    """About the estimated ratio that would just reach the bound."""
    efficacy_effect_other: Real | None = None


class Unrounded(Record):
    sample_size: Real
    events: Real | None = None


class InteractionDesign(MaySolveForKeys, ComparativeDesign):
    endpoint: str
    solved_for: Literal["sample_size", "power", "effect"]
    interaction_ratio: Real
    """The second subgroup's effect over the first's."""
    direction: int
    """The sign of its logarithm."""
    average_effect: Real
    standard_error: Real
    """Of the estimated log ratio."""
    follow_up: Real | None = None
    expected_sample_size: ByHypothesis
    early_stop_probability: ByHypothesis
    looks: list[Look]
    subgroups: list[Subgroup]
    main_effect_trial: MainEffectTrial | None
    """None if the overall effect is too small for any trial within the limit on patients."""
    unrounded: Unrounded
