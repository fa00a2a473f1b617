"""The result of a cluster-randomized design."""

from typing import Literal

from trialplan.results.parallel import ParallelDesign, Unrounded
from trialplan.results.record import Real, Record

ClusterUnknown = Literal["clusters", "cluster_size", "power", "effect"]


class Clusters(Record):
    total: int
    per_arm: list[int]
    size: int
    """The mean number recruited in each."""
    design_effect: Real
    """The variance of the estimate, over that with as many evaluable patients randomized one by one."""
    degrees_of_freedom: int
    power_ceiling: Real
    """What the power tends to as these clusters grow without limit."""
    by_look: list[int] | None = None
    """The total at each analysis, as planned."""


class ClusterUnrounded(Unrounded):
    clusters: Real
    cluster_size: Real


class ClusterDesign(ParallelDesign):
    """If the clusters vary in size, `sample_size` is what is expected."""

    solved_for: ClusterUnknown  # type: ignore[assignment]
    clusters: Clusters
    unrounded: ClusterUnrounded
