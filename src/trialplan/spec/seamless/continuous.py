"""A seamless trial whose definitive endpoint is continuous."""

from typing import Annotated, Literal

from pydantic import Field

from trialplan.spec.base import Patients
from trialplan.spec.endpoints.continuous import ContinuousEndpoint
from trialplan.spec.errors import Problem
from trialplan.spec.model import Block, Problems
from trialplan.spec.seamless.common import SeamlessArm, SeamlessSpec, direction, direction_problems, mean_problems
from trialplan.spec.values import Number, Positive


class SeamlessMeansArm(SeamlessArm):
    mean: Number | None = None
    sd: Positive | None = None


class SeamlessMeansAnalysis(Block):
    test: Literal["z", "t"] | None = None


class SecondCohortReview(Block):
    maximum: Patients
    """Of both cohorts together."""


class SeamlessMeansSpec(SeamlessSpec):
    endpoint: ContinuousEndpoint
    arms: Annotated[list[SeamlessMeansArm], Field(min_length=1)]
    analysis: SeamlessMeansAnalysis = Field(default_factory=SeamlessMeansAnalysis)
    reestimation: SecondCohortReview | None = None

    @property
    def test(self) -> str:
        return self.analysis.test or ("t" if self.reestimation else "z")

    @property
    def means(self) -> list[float]:
        return [arm.mean or 0.0 for arm in self.arms]

    @property
    def sd(self) -> float:
        return self.arms[0].sd or 1.0

    @property
    def directions(self) -> tuple[int, int]:
        return super().directions[0], direction(self.endpoint.better, self.means)

    def check_means(self) -> Problems:
        yield from mean_problems(self.arms, "arms.{}")

    def check_effect(self) -> Problems:
        yield from super().check_effect()
        if not list(self.check_means()):
            yield from direction_problems("endpoint", self.endpoint.better, self.means)

    def check_test(self) -> Problems:
        if self.reestimation and self.test == "z":
            yield Problem("analysis.test", "is z, which takes the SD as known, but reestimation doubts it. Use t.")
