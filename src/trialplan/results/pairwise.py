"""The result of a design that compares each of several arms with one control."""

from typing import Literal

from trialplan.results.design import Attained, ByHypothesis, OnlyLook
from trialplan.results.multi_arm import SeveralArmsDesign
from trialplan.results.record import Real, Record


class Comparison(Record):
    """Of one experimental arm with the control."""

    counted: bool
    """Whether the arm is assumed to work, so that the powers for each, any and all take it in."""
    power: Real
    mean_z: Real
    """For a t statistic, its non-centrality."""
    sd_z: Real
    null_loading: Real
    """Under the null, the correlation of two statistics is the product of these."""
    efficacy_effect: Real | None
    """About the difference or the hazard ratio that is just significant; None if there is none."""
    mean_z_other: Real | None = None
    sd_z_other: Real | None = None
    efficacy_effect_other: Real | None = None
    """These three are of the test against the opposite limit, for equivalence."""


class Powers(Record):
    each: Real
    """That of the weakest comparison."""
    any: Real
    all: Real


class AttainedPowers(Attained):
    powers: Powers
    by_comparison: list[Real]


class Look(OnlyLook):
    """Its bounds are those of each comparison. For a t statistic, `efficacy_z` is the z with the same p-value."""


class BestAllocation(Record):
    """The control's share is varied, and the other arms keep their ratio to each other."""

    power: Real
    """That which is held."""
    control_ratio: Real
    """Controls for each participant on an experimental arm of average size, in real numbers."""
    unrounded_saving: Real
    """At that ratio, as a share of the participants."""
    ratio: list[int]
    """The best in small whole numbers; the planned one if none of them is better."""
    sample_size: int
    saving: int


class PairwiseDesign(SeveralArmsDesign):
    """`power` is the one that `power_for` names, and `type_i_error` is familywise; for equivalence, a bound."""

    comparison: Literal["dunnett", "bonferroni"]
    direction: int
    """+1 if a higher mean, proportion or hazard is better, and −1 if a lower one is."""
    power_for: Literal["each", "any", "all"]
    powers: Powers
    attained: AttainedPowers | None = None
    comparisons: list[Comparison]
    critical_value: Real
    """Of z, or of t if there are degrees of freedom."""
    degrees_of_freedom: int | None
    unadjusted_error: Real
    """The familywise error if each comparison were made at the whole of alpha."""
    looks: list[Look]
    dropout_per_arm: list[Real] | None = None
    """The chances that were allowed for, with a continuous or binary endpoint."""
    best_allocation: BestAllocation | None
    expected_sample_size: ByHypothesis
    early_stop_probability: ByHypothesis


class PairwiseCountDesign(PairwiseDesign):
    rates_per_arm: list[Real]
    test: str
    """That which is planned, whatever the dispersion turns out to be."""
