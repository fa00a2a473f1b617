"""A trial that compares times to an event among several arms."""

from typing import Annotated, Literal

from pydantic import Field

from trialplan.spec.arms import SurvivalArm
from trialplan.spec.endpoints.time_to_event import TimeToEventAnalysis, TimeToEventSpec
from trialplan.spec.errors import Problem
from trialplan.spec.interim import EventInterim
from trialplan.spec.model import Problems
from trialplan.spec.multi_arm.common import ManyAnalysis, ManyArm, ManyHypothesis, ManySpec, Method, SeveralArmsSpec
from trialplan.spec.timing import Accrual


class ManySurvivalArm(SurvivalArm, ManyArm):
    pass


class LogrankAnalysis(TimeToEventAnalysis):
    test: Literal["logrank", "fleming_harrington", "tarone_ware"] = "logrank"
    at: Literal["events", "time"] = "events"

    @property
    def exponents(self) -> tuple[float, float, float]:
        """Those of the pooled survival, of its complement, and of the number at risk."""
        return self.rho or 0.0, self.gamma or 0.0, 0.5 if self.test == "tarone_ware" else 0.0

    def check_keys(self) -> Problems:
        if self.test != "fleming_harrington":
            yield from self.unused(f"by the {self.test} test", "rho", "gamma")
            return
        for key in ("rho", "gamma"):
            if not self.given(key):
                yield Problem(key, f"is missing, and {self.test} needs it. Add it.")


class SeveralCurvesSpec(TimeToEventSpec, SeveralArmsSpec):
    arms: Annotated[list[ManySurvivalArm], Field(min_length=1)]
    accrual: Accrual
    interim: EventInterim | None = None
    analysis: LogrankAnalysis = Field(default_factory=LogrankAnalysis)

    def check_effects(self) -> Problems:
        for index, arm in enumerate(self.arms[1:], start=1):
            if not (arm.given("survival") or arm.given("hazard_ratio")):
                yield Problem(f"arms.{index}.hazard_ratio", "is missing. Add it; write 1 for an arm like the control.")

    def check_times(self) -> Problems:
        if not self.accrual.absolute and self.accrual.length is None:
            yield Problem("accrual.duration", "is missing, and is not solved for with several arms. Add it.")
        if self.given_follow_up is None:
            yield Problem("follow_up", "is missing, and is not solved for with several arms. Add it.")


class ManySurvivalAnalysis(LogrankAnalysis, ManyAnalysis):
    pass


class ManySurvivalSpec(SeveralCurvesSpec, ManySpec):
    hypothesis: ManyHypothesis
    analysis: ManySurvivalAnalysis = Field(default_factory=ManySurvivalAnalysis)
    method: Method = "direct"

    def check_dated_looks(self) -> Problems:
        if self.interim and self.analysis.at == "time":
            yield Problem("analysis.at", "is time, but looks at several arms fall at counts of events. Remove it.")
