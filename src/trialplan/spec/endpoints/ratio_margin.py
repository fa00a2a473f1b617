"""A parallel trial that compares proportions against a margin on the risk ratio or the odds ratio."""

import math
from typing import Literal

from trialplan.spec.endpoints.binary import BinarySpec
from trialplan.spec.errors import Problem
from trialplan.spec.hypothesis import Hypothesis
from trialplan.spec.model import Problems

WIDEST = 100


class RatioHypothesis(Hypothesis):
    scale: Literal["risk_ratio", "odds_ratio"]

    def check_scale(self) -> Problems:
        if self.type == "superiority":
            yield from self.unused("for superiority, which has no margin; set hypothesis.type if there is one", "scale")


class RatioMarginSpec(BinarySpec):
    """Ratios are of the outcome as the arms state it, experimental over control, whether it is good or bad."""

    hypothesis: RatioHypothesis

    @property
    def measure(self) -> str:
        return self.hypothesis.scale.replace("_", " ")

    @property
    def tested_margin(self) -> float:
        """On the scale of the log ratio, on which the two edges of the null hypothesis are opposites."""
        return self.hypothesis.log_margin

    @property
    def margin(self) -> float:
        """The ratio at the harmful edge of the null hypothesis."""
        return math.exp(-self.direction * self.tested_margin)

    def ratio_at(self, difference: float) -> float:
        control, treated = self.control_proportion, self.control_proportion + difference
        return treated / control * ((1 - control) / (1 - treated) if self.hypothesis.scale == "odds_ratio" else 1)

    def difference_at(self, effect: float) -> float:
        """For this logarithm of the ratio."""
        control, change = self.control_proportion, math.expm1(effect)
        if self.hypothesis.scale == "risk_ratio":
            return control * change
        return control * (1 - control) * change / (1 + control * change)

    def with_control(self, proportion: float) -> "RatioMarginSpec":
        return self.model_copy(
            update={"arms": [self.arms[0].model_copy(update={"proportion": proportion}), self.arms[1]]}
        )

    def check_margin(self) -> Problems:
        stated, kind, key = self.hypothesis.margin, self.hypothesis.type, "hypothesis.margin"
        if not stated or kind == "superiority" or (kind == "non_inferiority" and not self.endpoint.better):
            return
        highest = math.exp(self.tested_margin) if kind == "equivalence" else self.margin
        if not 1e-6 < self.tested_margin <= math.log(WIDEST) + 1e-9:
            message = f"gives a {self.measure} of {self.margin:.4g}, but must be from {1 / WIDEST:g} to {WIDEST}"
            yield Problem(key, f"{message}, and not 1. Write the ratio that is to be ruled out, such as 0.8 or 1.25.")
        elif kind == "non_inferiority" and isinstance(stated, float) and self.direction * (stated - 1) > 0:
            side, example = ("below", 0.9) if self.direction > 0 else ("above", 1.25)
            message = f"is {stated:g}, but as {self.endpoint.better} is better, the {self.measure} to rule out is"
            yield Problem(key, f"{message} {side} 1, such as {example}. Correct it, or endpoint.better.")
        elif self.hypothesis.scale == "risk_ratio" and highest * (self.arms[0].proportion or 0) >= 1 - 1e-6:
            message = f"of {highest:.4g} takes the control's proportion to {highest * self.control_proportion:.3g}."
            yield Problem(key, f"{message} It must stay below 1: narrow the margin, or use `scale: odds_ratio`.")

    def check_effect(self) -> Problems:
        kind = self.hypothesis.type
        ready = self.effect_given and self.arms[0].proportion and self.treated_proportion < 1 and self.tested_margin
        if not ready or kind == "superiority" or (kind == "non_inferiority" and not self.endpoint.better):
            return
        ratio = self.ratio_at(self.treated_proportion - self.control_proportion)
        harm = abs(math.log(ratio)) if kind == "equivalence" else -self.direction * math.log(ratio)
        if harm >= self.tested_margin * (1 - 1e-9):
            limit = math.exp(math.copysign(self.tested_margin, ratio - 1))
            message = f"makes the {self.measure} {ratio:.4g}, which is not inside the margin of {limit:.4g}."
            yield Problem(
                self.effect_key(), f"{message} No sample size could succeed; check the effect and the margin."
            )

    def check_test(self) -> Problems:
        if self.analysis.test not in ("score", "wald"):
            message = f"is {self.analysis.test}, which cannot test a margin on the {self.measure}."
            yield Problem("analysis.test", f"{message} Use score or wald.")

    def check_adaptation(self) -> Problems:
        if self.reestimation and self.reestimation.type == "blinded":
            message = "is blinded, which follows the variance of a difference, not of a ratio."
            yield Problem("reestimation.type", f"{message} Remove it, or state the margin as a difference.")

    def check_futility(self) -> Problems:
        effects = self.interim.futility.effect if self.interim and self.interim.futility else None
        most = 1 / self.control_proportion if self.hypothesis.scale == "risk_ratio" else 1e6
        if any(effect is not None and not 1e-6 < effect < most for effect in effects or ()):
            message = f"is read as the {self.measure}, which lies between 0 and {most:,.7g}."
            yield Problem("interim.futility.effect", f"{message} For no difference between the arms, write 1.")
