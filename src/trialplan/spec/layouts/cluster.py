"""A trial that randomizes clusters to two arms, and measures each of their members once."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from trialplan.spec.base import MAX_PATIENTS, named
from trialplan.spec.endpoints.binary import BinaryArm, BinaryEndpoint, BinarySpec
from trialplan.spec.endpoints.continuous import ContinuousArm, ContinuousEndpoint, ContinuousSpec
from trialplan.spec.errors import Problem
from trialplan.spec.interim import Counts, Interim
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.two_arms import FEWEST_PER_ARM, Calibratable, MeasuredSpec, two
from trialplan.spec.values import Text, number, probability, whole

FEWEST_EVALUABLE = 1.5
"""In the average cluster. With fewer, clusters hardly say what the variance within them is."""
MAX_CV = 1.5


class Clusters(Block):
    type: Literal["cluster"]
    icc: Annotated[float, probability(0, 0.95)]
    clusters: Annotated[int, whole(2 * FEWEST_PER_ARM, MAX_PATIENTS // 2, "It is the total of both arms.")] | None = (
        None
    )
    cluster_size: (
        Annotated[int, whole(2, MAX_PATIENTS // 4, "It is the mean number recruited in a cluster.")] | None
    ) = None
    size_cv: Annotated[float, number(0, MAX_CV, percent=True, advice="It is the sizes' SD over their mean.")]
    units: Text | None = None


class ClusterInterim(Interim):
    COUNTED = "clusters"
    clusters: Counts | None = None


class ClusterAnalysis(Calibratable):
    test: Literal["unweighted", "weighted", "mixed"] = "unweighted"

    @property
    def baseline_correlation(self) -> None:
        return None


class ClusterSpec(MeasuredSpec):
    FAMILY: ClassVar[str] = "clusters"
    WORDING: ClassVar[dict[str, Any]] = MeasuredSpec.WORDING | {"design": {"units"}}

    design: Annotated[Clusters, BeforeValidator(named)]  # type: ignore[assignment]
    analysis: ClusterAnalysis = Field(default_factory=ClusterAnalysis)
    interim: ClusterInterim | None = None  # type: ignore[assignment]
    method: Literal["direct", "eldridge", "simulation"] = "direct"

    def unknowns(self) -> list[str]:
        sizes = [f"design.{key}" for key in ("clusters", "cluster_size") if not self.design.given(key)]
        return [key for key in super().unknowns() if key != "sample_size"] + sizes

    def check_size(self) -> Problems:
        yield from self.unused("in a cluster trial, where design.clusters and cluster_size set it", "sample_size")
        clusters, size = self.design.clusters, self.design.cluster_size
        if clusters and clusters * min(self.ratio) < FEWEST_PER_ARM * sum(self.ratio):
            yield Problem("design.clusters", f"leaves an arm with fewer than {FEWEST_PER_ARM} clusters. Raise it.")
        if clusters and size and clusters * size > MAX_PATIENTS:
            message = f"makes {clusters * size:,} patients, past the limit of {MAX_PATIENTS:,}."
            yield Problem("design.cluster_size", f"{message} Check it, and the number of clusters.")
        if size and size * (1 - max(self.dropout_chances)) < FEWEST_EVALUABLE:
            message = f"leaves fewer than {FEWEST_EVALUABLE} patients in the average cluster after dropout."
            yield Problem("design.cluster_size", f"{message} Raise it.")

    def check_accrual(self) -> Problems:
        if self.accrual and self.accrual.patients is not None:
            message = "has rates and a duration, which would fix the number of clusters."
            yield Problem("accrual", f"{message} Keep one of them, and give any number as design.clusters.")

    def check_method(self) -> Problems:
        if self.method == "eldridge" and self.analysis.test == "unweighted":
            message = "is eldridge, whose design effect is not that of the unweighted test."
            yield Problem("method", f"{message} Remove it, or set analysis.test to weighted.")
        elif self.method == "simulation" and not self.effect_given:
            yield Problem("method", "is simulation, which finds only a size or the power. Remove it to use a formula.")


class ClusterMeansSpec(ClusterSpec, ContinuousSpec):
    endpoint: ContinuousEndpoint
    arms: Annotated[list[ContinuousArm], BeforeValidator(two)]

    def check_common_sd(self) -> Problems:
        yield from under("arms.1", self.arms[1].unused("in a cluster trial, whose arms share the control's", "sd"))


class ClusterProportionsSpec(ClusterSpec, BinarySpec):
    endpoint: BinaryEndpoint
    arms: Annotated[list[BinaryArm], BeforeValidator(two)]

    def check_test(self) -> Problems:
        if self.analysis.test == "mixed":
            yield Problem("analysis.test", "is mixed, which is for a continuous endpoint. Use weighted or unweighted.")
