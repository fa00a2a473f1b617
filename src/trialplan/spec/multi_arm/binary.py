"""A trial that compares proportions among several arms."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from trialplan.spec.endpoints.binary import EFFECTS, BinaryArm, BinaryEndpoint
from trialplan.spec.errors import Problem
from trialplan.spec.model import Problems, under
from trialplan.spec.multi_arm.common import (
    ManyAnalysis,
    ManyHypothesis,
    ManySpec,
    Method,
    each,
)
from trialplan.spec.multi_arm.measured import ManyMeasuredArm, SeveralMeasuredSpec
from trialplan.spec.open_effect import Span


class ManyBinaryArm(BinaryArm, ManyMeasuredArm):
    pass


class SeveralProportionsSpec(SeveralMeasuredSpec):
    EFFECTS: ClassVar[tuple[str, ...]] = EFFECTS

    arms: Annotated[list[ManyBinaryArm], Field(min_length=1)]

    @property
    def proportions(self) -> list[float]:
        return [arm.chance(self.arms[0].proportion or 0.0) for arm in each(self.arms)]

    def effect_span(self, key: str, direction: int) -> Span:
        return Span.of_proportion(key, self.proportions[0], self.margin, direction)

    def check_effects(self) -> Problems:
        yield from under("arms.0", self.arms[0].one_of("proportion"))
        for index, arm in enumerate(self.arms[1:], start=1):
            if arm.risk_ratio and (chance := arm.chance(self.arms[0].proportion or 0.0)) >= 1:
                yield Problem(f"arms.{index}.risk_ratio", f"takes the proportion to {chance:g}. Lower it.")


class ManyBinaryAnalysis(ManyAnalysis):
    test: Literal["score"] = "score"


class ManyBinarySpec(SeveralProportionsSpec, ManySpec):
    endpoint: BinaryEndpoint
    hypothesis: ManyHypothesis
    analysis: ManyBinaryAnalysis = Field(default_factory=ManyBinaryAnalysis)
    method: Method = "direct"

    def check_one_unknown_direction(self) -> Problems:
        if self.effect_given:
            yield from under("endpoint", self.endpoint.unused("by this test unless the effect is solved for", "better"))
