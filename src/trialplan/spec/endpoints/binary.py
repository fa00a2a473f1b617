"""A parallel trial that compares proportions."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from trialplan.spec.errors import Problem
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.two_arms import Calibratable, MeasuredArm, MeasuredEndpoint, MeasuredSpec, two
from trialplan.spec.values import Probability, Ratio

EFFECTS = ("proportion", "risk_ratio", "odds_ratio")


class BinaryEndpoint(MeasuredEndpoint):
    type: Literal["binary"]


class BinaryArm(MeasuredArm):
    proportion: Probability | None = None
    risk_ratio: Ratio | None = None
    odds_ratio: Ratio | None = None

    def chance(self, control: float) -> float:
        if self.odds_ratio is not None:
            return self.odds_ratio * control / (1 - control + self.odds_ratio * control)
        return self.proportion or control * (self.risk_ratio or 1)

    def check_form(self) -> Problems:
        yield from self.one_of(*EFFECTS, required=False)


class BinaryAnalysis(Block):
    test: Literal["score", "wald", "corrected_chi_square", "fisher"] = "score"


class TwoProportionsAnalysis(BinaryAnalysis, Calibratable):
    pass


class BinarySpec(MeasuredSpec):
    endpoint: BinaryEndpoint
    arms: Annotated[list[BinaryArm], BeforeValidator(two)]
    analysis: TwoProportionsAnalysis = Field(default_factory=TwoProportionsAnalysis)
    method: Literal["normal", "exact", "simulation"] = "normal"

    @property
    def effect_given(self) -> bool:
        return any(map(self.arms[1].given, EFFECTS))

    def effect_key(self) -> str:
        return f"arms.1.{next(filter(self.arms[1].given, EFFECTS), 'proportion')}"

    @property
    def control_proportion(self) -> float:
        return self.arms[0].proportion or 0.5

    @property
    def treated_proportion(self) -> float:
        return self.arms[1].chance(self.control_proportion)

    @property
    def difference(self) -> float:
        return round(self.treated_proportion - self.control_proportion, 14)

    def proportions_at(self, difference: float) -> tuple[float, float]:
        """Proportions at the edge of the null hypothesis. The control keeps its own unless that leaves 0 to 1."""
        control = self.control_proportion
        if not 0 < control + difference < 1:
            control -= difference
        return control, control + difference

    def check_control(self) -> Problems:
        yield from under("arms.0", self.arms[0].one_of("proportion"))

    def check_risk_ratio(self) -> Problems:
        if self.arms[0].proportion and self.arms[1].risk_ratio and self.treated_proportion >= 1:
            message = f"takes the proportion to {self.treated_proportion:g}. With this control it must be below"
            yield Problem("arms.1.risk_ratio", f"{message} {1 / self.control_proportion:.3g}.")

    def check_margin(self) -> Problems:
        control = self.control_proportion
        room = max(control, 1 - control)
        if self.hypothesis.type == "non_inferiority" and self.endpoint.better:
            room = control if self.direction > 0 else 1 - control
        if self.margin >= room:
            message = (
                f"is {self.margin:g}, but a difference from {control:g} must be below {room:g} to stay a proportion."
            )
            remedy = "For 10 percentage points, write 0.1 or 10%. For a ratio, add `scale: risk_ratio` or `odds_ratio`."
            yield Problem("hypothesis.margin", f"{message} {remedy}")

    def check_test(self) -> Problems:
        if self.analysis.test == "fisher" and self.hypothesis.type != "superiority":
            yield Problem("analysis.test", "is fisher, which cannot test a margin. Use score, with `method: exact`.")
