"""A seamless trial whose definitive endpoint is a time to an event."""

from typing import Annotated, Literal

from pydantic import Field

from trialplan.spec.base import TimeUnit
from trialplan.spec.endpoints.time_to_event import SurvivalEndpoint
from trialplan.spec.errors import Problem
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.seamless.common import SeamlessArm, SeamlessSpec
from trialplan.spec.timing import Survival
from trialplan.spec.values import PositiveTime, Ratio


class SeamlessTimesArm(SeamlessArm):
    survival: Survival | None = None
    hazard_ratio: Ratio | None = None


class SeamlessTimesAnalysis(Block):
    test: Literal["logrank"] = "logrank"


class SeamlessTimesSpec(SeamlessSpec):
    endpoint: SurvivalEndpoint
    time_unit: TimeUnit = "months"
    arms: Annotated[list[SeamlessTimesArm], Field(min_length=1)]
    follow_up_per_patient: PositiveTime | None = None
    """Left out, every patient is followed to the event."""
    analysis: SeamlessTimesAnalysis = Field(default_factory=SeamlessTimesAnalysis)

    @property
    def test(self) -> str:
        return self.analysis.test

    def check_curves(self) -> Problems:
        yield from under("arms.0", self.arms[0].unused("on the control", "hazard_ratio"))
        yield from under("arms.0", self.arms[0].one_of("survival"))
        for index, arm in enumerate(self.arms[1:], start=1):
            yield from under(f"arms.{index}", arm.one_of("hazard_ratio", "survival"))

    def check_pair(self) -> Problems:
        if not self.binary:
            message = "is continuous, but with a time-to-event endpoint it must be binary. Define a response."
            yield Problem("intermediate_endpoint.type", message)
