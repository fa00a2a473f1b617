"""A trial that compares times to an event among several arms."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from trialplan.spec.arms import SurvivalArm
from trialplan.spec.endpoints.time_to_event import TimeToEventAnalysis, TimeToEventSpec
from trialplan.spec.errors import Problem
from trialplan.spec.interim import EventInterim
from trialplan.spec.model import Problems
from trialplan.spec.multi_arm.common import ManyAnalysis, ManyArm, ManyHypothesis, ManySpec, Method, SeveralArmsSpec
from trialplan.spec.open_effect import Span
from trialplan.spec.timing import Accrual


class ManySurvivalArm(SurvivalArm, ManyArm):
    pass


class CurvesAnalysis(TimeToEventAnalysis):
    test: Literal["logrank", "fleming_harrington", "tarone_ware", "rmst", "milestone"] = "logrank"

    @property
    def exponents(self) -> tuple[float, float, float]:
        """Those of the pooled survival, of its complement, and of the number at risk."""
        return self.rho or 0.0, self.gamma or 0.0, 0.5 if self.test == "tarone_ware" else 0.0


class SeveralCurvesSpec(TimeToEventSpec, SeveralArmsSpec):
    EFFECTS: ClassVar[tuple[str, ...]] = ("hazard_ratio", "survival")
    USUAL_BENEFIT: ClassVar[int] = -1

    arms: Annotated[list[ManySurvivalArm], Field(min_length=1)]
    accrual: Accrual
    interim: EventInterim | None = None
    analysis: CurvesAnalysis = Field(default_factory=CurvesAnalysis)

    def effect_span(self, key: str, direction: int) -> Span:
        """A margin on the curves is no hazard ratio; the calculation finds the one that it stands for."""
        return Span.of_ratio(key, 0.0 if self.analysis.on_curves else self.margin, direction)

    def check_method(self) -> Problems:
        if self.analysis.on_curves and self.method != "direct":
            yield Problem("method", f"is {self.method}, which does not cover {self.analysis.test}. Use direct.")

    def check_times(self) -> Problems:
        if not self.accrual.absolute and self.accrual.length is None:
            yield Problem("accrual.duration", "is missing, and is not solved for with several arms. Add it.")
        if self.given_follow_up is None:
            yield Problem("follow_up", "is missing, and is not solved for with several arms. Add it.")


class ManySurvivalAnalysis(CurvesAnalysis, ManyAnalysis):
    pass


class ManySurvivalSpec(SeveralCurvesSpec, ManySpec):
    hypothesis: ManyHypothesis
    analysis: ManySurvivalAnalysis = Field(default_factory=ManySurvivalAnalysis)
    method: Method = "direct"

    def check_dated_looks(self) -> Problems:
        if self.interim and self.analysis.on_curves:
            message = f"is not available for {self.analysis.test} with several arms, whose looks count events."
            yield Problem("interim", f"{message} Remove it, or use logrank.")
        elif self.interim and self.analysis.at == "time":
            yield Problem("analysis.at", "is time, but looks at several arms fall at counts of events. Remove it.")
