"""The keys of comparisons with one control that do not depend on the endpoint."""

from typing import ClassVar, Literal

from trialplan.spec.errors import Problem
from trialplan.spec.hypothesis import Hypothesis, Margin
from trialplan.spec.model import Block, Problems
from trialplan.spec.multi_arm.common import SeveralArmsSpec


class PairwiseHypothesis(Hypothesis):
    type: Literal["superiority", "non_inferiority"] = "superiority"
    margin: Margin | None = None
    power_for: Literal["each", "any", "all"] = "each"

    def check_one_side(self) -> Problems:
        if self.type == "non_inferiority" and self.two_sided:
            message = "is 2, but adjusted tests of non-inferiority are one-sided."
            yield Problem("sides", f"{message} Write 1, with an alpha of {self.alpha / 2:g}.")


class PairwiseAnalysis(Block):
    comparison: Literal["dunnett", "bonferroni"] = "dunnett"

    def check_comparison(self) -> Problems:
        if not self.given("comparison"):
            message = (
                "is missing. Write dunnett or bonferroni, to say how the comparisons with the control are adjusted."
            )
            yield Problem("comparison", message)


class PairwiseSpec(SeveralArmsSpec):
    BETTER: ClassVar[str] = "higher or lower"
    """The values of endpoint.better."""

    hypothesis: PairwiseHypothesis
    analysis: PairwiseAnalysis

    @property
    def margin(self) -> float:
        """On the scale of the test; zero for superiority."""
        return self.hypothesis.margin or 0.0

    @property
    def stated_direction(self) -> int | None:
        """+1 if a higher mean, proportion or hazard is better, and −1 if a lower one is."""
        return {"higher": 1, "lower": -1, "longer": -1, "shorter": 1}.get(getattr(self.endpoint, "better", None) or "")

    def check_interim(self) -> Problems:
        if self.given("interim"):
            message = "is not available when each arm is compared with the control."
            yield Problem(
                "interim", f"{message} Remove it; or use design: mams or seamless, which drop arms in stages."
            )

    def check_direction(self) -> Problems:
        if self.hypothesis.type == "non_inferiority" and self.stated_direction is None:
            yield Problem(
                "endpoint.better", "is missing, and the margin has no direction without it. Write higher or lower."
            )

    def check_doses(self) -> Problems:
        yield from self.unused_doses("when each arm is compared with the control")
