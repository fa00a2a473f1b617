"""Size and power of a t test between clusters. A benefit is the difference, signed so that more is better."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from trialplan.designs.core.common import limits, too_many_patients
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.errors import refusal
from trialplan.spec.layouts.cluster import FEWEST_EVALUABLE, ClusterMeansSpec, ClusterProportionsSpec
from trialplan.spec.two_arms import FEWEST_PER_ARM
from trialplan.stats import clusters as formulas
from trialplan.stats import means
from trialplan.stats.clusters import ClusterSizes
from trialplan.stats.common import Limits, Pair
from trialplan.stats.roots import OutOfReachError, first_reach, geometric
from trialplan.stats.rounding import round_up, round_up_to_blocks, split

AnyClusterSpec = ClusterMeansSpec | ClusterProportionsSpec
_BOUNDLESS = 1e12
"""A cluster size at which the variance within clusters no longer counts."""


@dataclass(frozen=True)
class ClusterTrial:
    benefit: float
    direction: int
    limits: Limits
    alpha: float
    """One-sided."""
    sd: float | None
    control: float
    """The control's proportion, if there is no `sd`."""
    icc: float
    cv: float
    dropout: list[float]
    ratio: list[int]
    test: str
    method: str
    clusters: Sequence[float]
    """In each arm."""
    size: float

    @classmethod
    def of(cls, spec: AnyClusterSpec) -> Self:
        """What the spec leaves to be solved for is zero."""
        return cls(
            benefit=spec.direction * spec.difference if spec.effect_given else 0.0,
            direction=spec.direction,
            limits=limits(spec.hypothesis, spec.margin),
            alpha=spec.hypothesis.one_sided_alpha,
            sd=spec.sds[0] if isinstance(spec, ClusterMeansSpec) else None,
            control=spec.control_proportion if isinstance(spec, ClusterProportionsSpec) else 0.0,
            icc=spec.design.icc,
            cv=spec.design.size_cv,
            dropout=spec.dropout_chances,
            ratio=spec.ratio,
            test=spec.analysis.test,
            method="direct" if spec.method == "simulation" else spec.method,
            clusters=split(spec.design.clusters or 0, spec.ratio),
            size=spec.design.cluster_size or 0,
        )

    @property
    def total(self) -> float:
        return sum(self.clusters) * self.size

    @property
    def treated(self) -> float:
        return self.control + self.direction * self.benefit

    @property
    def sds(self) -> list[float]:
        """Of one patient's outcome, between and within clusters together."""
        return [self.sd or math.sqrt(max(p * (1 - p), 1e-12)) for p in (self.control, self.treated)]

    def benefit_range(self) -> Pair:
        if self.sd:
            return -1000 * self.sd, 1000 * self.sd
        good = self.control if self.direction > 0 else 1 - self.control
        return 1e-7 - good, 1 - 1e-7 - good

    def at_edge(self, benefit: float) -> Self:
        """The control keeps its proportion, unless that takes the other outside 0 to 1."""
        edge = replace(self, benefit=benefit)
        kept = self.sd or 0 < edge.treated < 1
        return edge if kept else replace(edge, control=self.control - self.direction * benefit)

    @property
    def evaluable_sizes(self) -> list[ClusterSizes]:
        return [ClusterSizes(self.size, self.cv, lost) for lost in self.dropout]

    def design_effects(self) -> list[float]:
        def effect(sizes: ClusterSizes, clusters: float) -> float:
            if self.method in ("equal_sizes", "normal"):
                return formulas.equal_size_effect(sizes, self.icc)
            if self.method == "eldridge":
                return formulas.eldridge_effect(sizes, self.icc)
            if self.test == "unweighted":
                return formulas.unweighted_effect(sizes, self.icc)
            return formulas.weighted_effect(sizes, self.icc, clusters)

        return [effect(*arm) for arm in zip(self.evaluable_sizes, self.clusters, strict=True)]

    @property
    def _family(self) -> means.Test:
        return "z" if self.method == "normal" else "t"

    def precision(self) -> means.Precision:
        """That of a t test in which each cluster is one observation."""
        arms = zip(self.sds, self.design_effects(), self.evaluable_sizes, strict=True)
        control, treated = (sd * math.sqrt(effect / sizes.mean) for sd, effect, sizes in arms)
        return means.precision(self._family, (self.clusters[0], self.clusters[1]), (control, treated))

    @property
    def evaluable(self) -> list[float]:
        return [clusters * self.size * (1 - lost) for clusters, lost in zip(self.clusters, self.dropout, strict=True)]

    def design_effect(self) -> float:
        individually = sum(sd**2 / n for sd, n in zip(self.sds, self.evaluable, strict=True))
        return self.precision().standard_error ** 2 / individually

    def pooling(self) -> tuple[float, float] | None:
        """For a mixed model, the floor and share of `mixed_power`."""
        if self.test != "mixed" or self._family == "z":
            return None
        return (1 - self.icc) / self.design_effect(), (sum(self.clusters) - 2) / (sum(self.evaluable) - 2)

    def power(self) -> float:
        if pooling := self.pooling():
            return formulas.mixed_power(self.benefit, self.precision(), self.limits, self.alpha, *pooling)
        return means.power(self._family, self.benefit, self.precision(), self.limits, self.alpha)

    def ceiling(self) -> float:
        return replace(self, size=_BOUNDLESS).power()

    # Solving, in real numbers.

    def with_clusters(self, total: float) -> Self:
        return replace(self, clusters=[total * part / sum(self.ratio) for part in self.ratio])

    @property
    def smallest_size(self) -> float:
        return max(2, FEWEST_EVALUABLE / (1 - max(self.dropout)))

    def _clusters_for(self, target: float, most: float) -> float:
        fewest = FEWEST_PER_ARM * sum(self.ratio) / min(self.ratio)
        return first_reach(
            lambda total: self.with_clusters(total).power(), target, geometric(fewest, max(fewest, most))
        )

    def enough_clusters(self, target: float) -> Self:
        try:
            return self.with_clusters(self._clusters_for(target, MAX_PATIENTS / self.size))
        except OutOfReachError as error:
            raise too_many_patients(target, error.best) from None

    def large_enough(self, target: float) -> Self:
        points = geometric(self.smallest_size, max(self.smallest_size, MAX_PATIENTS / sum(self.clusters)))
        try:
            return replace(self, size=first_reach(lambda size: replace(self, size=size).power(), target, points))
        except OutOfReachError as error:
            raise self._no_size(target, error.best) from None

    def _no_size(self, target: float, best: float) -> Exception:
        if self.ceiling() > target:
            return too_many_patients(target, best)
        try:
            fewest = replace(self, size=_BOUNDLESS)._clusters_for(target, MAX_PATIENTS / 2)
            remedy = (
                f"It takes at least {round_up_to_blocks(fewest, self.ratio):,} clusters, and more unless "
                f"they are large."
            )
        except OutOfReachError:
            remedy = "Check the effect and the margin."
        return refusal(
            "design.clusters",
            f"is {sum(self.clusters):,.0f}, and then no cluster size is enough for a power of {target:g}: however "
            f"large the clusters, the power stays below {math.ceil(1000 * self.ceiling()) / 1000:.3f}. {remedy}",
        )

    def sized(self, target: float, by_size: bool) -> tuple[Self, Self]:
        """With the target power, from the cluster size or else the number of clusters: unrounded, and rounded up."""
        if by_size:
            exact = self.large_enough(target)
            whole = replace(exact, size=round_up(exact.size))
        else:
            exact = self.enough_clusters(target)
            whole = replace(exact, clusters=split(round_up_to_blocks(sum(exact.clusters), self.ratio), self.ratio))
        if whole.total > MAX_PATIENTS:
            raise too_many_patients(target)
        return exact, whole
