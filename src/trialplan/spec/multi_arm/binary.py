"""A trial that compares proportions among several arms."""

from typing import Annotated, Literal

from pydantic import Field

from trialplan.spec.comparative import Endpoint
from trialplan.spec.endpoints.binary import EFFECTS, BinaryArm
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


class ManyBinaryEndpoint(Endpoint):
    type: Literal["binary"]


class ManyBinaryArm(BinaryArm, ManyMeasuredArm):
    pass


class SeveralProportionsSpec(SeveralMeasuredSpec):
    arms: Annotated[list[ManyBinaryArm], Field(min_length=1)]

    @property
    def proportions(self) -> list[float]:
        return [arm.chance(self.arms[0].proportion or 0.0) for arm in each(self.arms)]

    def check_effects(self) -> Problems:
        yield from under("arms.0", self.arms[0].one_of("proportion"))
        for index, arm in enumerate(self.arms[1:], start=1):
            if not any(map(arm.given, EFFECTS)):
                yield from under(f"arms.{index}", arm.one_of(*EFFECTS))
            elif arm.risk_ratio and (chance := arm.chance(self.arms[0].proportion or 0.0)) >= 1:
                yield Problem(f"arms.{index}.risk_ratio", f"takes the proportion to {chance:g}. Lower it.")


class ManyBinaryAnalysis(ManyAnalysis):
    test: Literal["score"] = "score"


class ManyBinarySpec(SeveralProportionsSpec, ManySpec):
    endpoint: ManyBinaryEndpoint
    hypothesis: ManyHypothesis
    analysis: ManyBinaryAnalysis = Field(default_factory=ManyBinaryAnalysis)
    method: Method = "direct"
