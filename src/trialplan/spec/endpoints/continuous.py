"""A parallel trial that compares means."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from trialplan.spec.errors import Problem
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.two_arms import Calibratable, MeasuredArm, MeasuredEndpoint, MeasuredSpec, two
from trialplan.spec.values import Number, Positive, Text, number


class ContinuousEndpoint(MeasuredEndpoint):
    type: Literal["continuous"]
    unit: Text | None = None


class ContinuousArm(MeasuredArm):
    mean: Number | None = None
    sd: Positive | None = None


class ContinuousAnalysis(Block):
    test: Literal["t", "welch", "z", "ancova"] = "t"
    baseline_correlation: Annotated[float, number(-0.99, 0.99)] | None = None

    def check_correlation(self) -> Problems:
        if self.test != "ancova":
            yield from self.unused("unless the test is ancova", "baseline_correlation")
        elif self.baseline_correlation is None:
            yield Problem("baseline_correlation", "is missing. ANCOVA needs the correlation of baseline and outcome.")


class TwoMeansAnalysis(ContinuousAnalysis, Calibratable):
    pass


class ContinuousSpec(MeasuredSpec):
    endpoint: ContinuousEndpoint
    arms: Annotated[list[ContinuousArm], BeforeValidator(two)]
    analysis: TwoMeansAnalysis = Field(default_factory=TwoMeansAnalysis)
    method: Literal["normal", "simulation"] = "normal"

    @property
    def effect_given(self) -> bool:
        return self.arms[1].given("mean")

    def effect_key(self) -> str:
        return "arms.1.mean"

    @property
    def control_mean(self) -> float:
        return self.arms[0].mean or 0.0

    @property
    def difference(self) -> float:
        return (self.arms[1].mean or 0.0) - self.control_mean

    @property
    def sds(self) -> tuple[float, float]:
        control = self.arms[0].sd or 0.0
        return control, self.arms[1].sd or control

    def check_control(self) -> Problems:
        for name in ("mean", "sd"):
            yield from under("arms.0", self.arms[0].one_of(name))

    def check_blinded_review(self) -> Problems:
        if (
            self.reestimation
            and self.reestimation.type == "blinded"
            and (self.analysis.test != "t" or self.sds[0] != self.sds[1])
        ):
            yield Problem(
                "reestimation.type", "is blinded, which is available only for the t test with one SD. Use that."
            )

    def check_common_sd(self) -> Problems:
        if self.analysis.test == "ancova" and self.arms[0].sd and self.sds[0] != self.sds[1]:
            yield Problem(
                "arms.1.sd", "differs from the control's, but ANCOVA assumes one SD. Remove it, or use welch."
            )
