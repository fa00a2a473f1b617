"""A trial that compares each of several arms' ordered categories with the control's."""

from typing import ClassVar, Literal

from pydantic import Field

from trialplan.spec.endpoints.ordinal import (
    OrdinalAnalysis,
    OrdinalArm,
    OrdinalEndpoint,
    OrdinalSpec,
    arm_problems,
    margin_problems,
)
from trialplan.spec.model import Problems
from trialplan.spec.multi_arm.common import each
from trialplan.spec.multi_arm.measured import ManyMeasuredArm, SeveralMeasuredSpec
from trialplan.spec.open_effect import Span
from trialplan.spec.pairwise.common import PairwiseAnalysis, PairwiseHypothesis, PairwiseSpec


class ManyOrdinalArm(OrdinalArm, ManyMeasuredArm):
    pass


class PairwiseOrdinalAnalysis(PairwiseAnalysis, OrdinalAnalysis):
    pass


class PairwiseOrdinalSpec(SeveralMeasuredSpec, PairwiseSpec):
    WORDING: ClassVar[dict[str, object]] = OrdinalSpec.WORDING
    EFFECTS: ClassVar[tuple[str, ...]] = ("odds_ratio",)

    endpoint: OrdinalEndpoint
    arms: list[ManyOrdinalArm]
    hypothesis: PairwiseHypothesis
    analysis: PairwiseOrdinalAnalysis = Field(default_factory=PairwiseOrdinalAnalysis)
    method: Literal["direct"] = "direct"

    @property
    def margin(self) -> float:
        return self.hypothesis.log_margin

    @property
    def stated_direction(self) -> int:
        """The categories are listed from the worst."""
        return 1

    @property
    def odds_ratios(self) -> list[float]:
        """Of every arm, the control's 1 first."""
        return [arm.odds_ratio or 1.0 for arm in each(self.arms)]

    def effect_span(self, key: str, direction: int) -> Span:
        return Span.of_ratio(key, self.margin, direction)

    def check_arms(self) -> Problems:
        yield from arm_problems(self.endpoint, self.arms)

    def check_margin(self) -> Problems:
        yield from margin_problems(self.hypothesis, self.analysis)
