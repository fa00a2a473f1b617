"""A trial that compares each of several means with the control's."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from trialplan.spec.endpoints.continuous import ContinuousAnalysis, ContinuousEndpoint
from trialplan.spec.errors import Problem
from trialplan.spec.model import Problems, under
from trialplan.spec.multi_arm.common import each
from trialplan.spec.multi_arm.measured import ManyMeasuredArm, SeveralMeasuredSpec
from trialplan.spec.open_effect import Span
from trialplan.spec.pairwise.common import PairwiseAnalysis, PairwiseHypothesis, PairwiseSpec
from trialplan.spec.values import Number, Positive


class PairwiseMeanArm(ManyMeasuredArm):
    mean: Number | None = None
    sd: Positive | None = None


class PairwiseMeansAnalysis(ContinuousAnalysis, PairwiseAnalysis):
    test: Literal["t", "z", "ancova"] = "t"


class PairwiseMeansSpec(SeveralMeasuredSpec, PairwiseSpec):
    EFFECTS: ClassVar[tuple[str, ...]] = ("mean",)

    endpoint: ContinuousEndpoint
    arms: Annotated[list[PairwiseMeanArm], Field(min_length=1)]
    hypothesis: PairwiseHypothesis
    analysis: PairwiseMeansAnalysis = Field(default_factory=PairwiseMeansAnalysis)
    method: Literal["normal"] = "normal"

    @property
    def means(self) -> list[float]:
        return [(self.arms[0].mean or 0.0) if arm.mean is None else arm.mean for arm in each(self.arms)]

    @property
    def sds(self) -> list[float]:
        return [arm.sd or self.arms[0].sd or 0.0 for arm in each(self.arms)]

    def effect_span(self, key: str, direction: int) -> Span:
        return Span.of_mean(key, self.means[0], max(self.sds), self.margin, direction)

    def check_control(self) -> Problems:
        for key in ("mean", "sd"):
            yield from under("arms.0", self.arms[0].one_of(key))

    def check_doses(self) -> Problems:
        yield from self.unused_doses("with means, which have no trend test")

    def check_common_sd(self) -> Problems:
        for index, arm in enumerate(self.arms):
            if self.analysis.test != "z" and self.arms[0].sd and arm.sd and arm.sd != self.arms[0].sd:
                message = "differs from the control's, but the adjusted test pools one SD over the arms."
                yield Problem(f"arms.{index}.sd", f"{message} Remove it or, for a large trial, use `test: z`.")
