"""One arm's times to an event, against a known curve."""

import math
from typing import Annotated, ClassVar, Literal

from pydantic import BeforeValidator, Field

from trialplan.spec.arms import Treatment
from trialplan.spec.endpoints.time_to_event import SurvivalEndpoint
from trialplan.spec.errors import Problem
from trialplan.spec.follow_up import Followed
from trialplan.spec.model import Block, Problems
from trialplan.spec.open_effect import SOLVED_FOR, OpenEffect, Span
from trialplan.spec.timing import Accrual, Dropouts, HazardRatio, Survival
from trialplan.spec.within.common import Reference, WithinSpec, one


class ReferenceCurve(Reference):
    survival: Survival


class FollowedArm(Treatment):
    survival: Survival | None = None
    hazard_ratio: HazardRatio | None = None

    def check_form(self) -> Problems:
        yield from self.one_of("survival", "hazard_ratio", required=False)


class OneSampleAnalysis(Block):
    test: Literal["logrank", "modified_logrank"] = "logrank"
    critical_value: Literal["calibrated", "normal"] = "calibrated"


class OneArmSurvivalSpec(Followed, WithinSpec):
    FAMILY: ClassVar[str] = "one_arm_survival"
    STUDIES: ClassVar[dict[str, str]] = {"reference.survival": "reference.between_study_sd"}

    endpoint: SurvivalEndpoint
    reference: ReferenceCurve
    arms: Annotated[list[FollowedArm], BeforeValidator(one)]
    accrual: Accrual
    dropout: Dropouts | None = None
    analysis: OneSampleAnalysis = Field(default_factory=OneSampleAnalysis)
    method: Literal["direct", "wu"] = "direct"

    @property
    def on_ratios(self) -> bool:
        return True

    @property
    def effect_given(self) -> bool:
        return any(map(self.arms[0].given, ("survival", "hazard_ratio")))

    def open_effect(self) -> OpenEffect | None:
        if self.effect_given:
            return None
        span = Span.of_ratio(self.effect_key(), self.hypothesis.log_margin, -1)
        return OpenEffect([span], -1, f"{SOLVED_FOR} A lower hazard is taken as the benefit.")

    def effect_key(self) -> str:
        return "arms.0.survival" if self.arms[0].given("survival") else "arms.0.hazard_ratio"

    def check_effect(self) -> Problems:
        ratio, kind = self.arms[0].hazard_ratio, self.hypothesis.type
        if kind != "equivalence" and isinstance(ratio, float) and not any(self.check_ratio_margin()):
            yield from self.effect_problems(math.log(ratio), 1 if kind == "superiority" and ratio > 1 else -1)

    def check_entry(self) -> Problems:
        accrual = self.accrual
        if not accrual.absolute and accrual.length is None and accrual.model_fields_set:
            yield Problem("accrual.duration", "is missing, and the other keys only share out a total. Add it.")

    def check_wait(self) -> Problems:
        yield from self.follow_up_needed()

    def check_method(self) -> Problems:
        if self.method == "wu" and self.analysis.critical_value != "normal":
            yield Problem("method", "is wu, a formula for `analysis.critical_value: normal`. Add that, or remove it.")
