"""The keys of comparisons with one control that do not depend on the endpoint."""

from typing import ClassVar, Literal

from trialplan.spec.errors import Problem
from trialplan.spec.hypothesis import Hypothesis, Margin
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.multi_arm.common import SeveralArmsSpec


class PairwiseHypothesis(Hypothesis):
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
    FAMILY: ClassVar[str] = "against_control"
    BETTER: ClassVar[str] = "higher or lower"
    """The values of endpoint.better."""

    hypothesis: PairwiseHypothesis
    analysis: PairwiseAnalysis

    @property
    def margin(self) -> float:
        return self.hypothesis.margin or 0.0

    @property
    def stated_direction(self) -> int | None:
        """Equivalence has no better side, so its two tests are taken in the usual order."""
        return self.USUAL_BENEFIT if self.hypothesis.type == "equivalence" else super().stated_direction

    def check_direction(self) -> Problems:
        if self.hypothesis.type == "non_inferiority" and self.stated_direction is None:
            yield Problem(
                "endpoint.better", "is missing, and the margin has no direction without it. Write higher or lower."
            )

    def check_equivalence(self) -> Problems:
        if self.hypothesis.type != "equivalence":
            return
        yield from under("endpoint", self.endpoint.unused("for equivalence, which has no better side", "better"))
        if self.analysis.given("comparison") and self.analysis.comparison == "dunnett":
            message = "is dunnett, whose critical value is too low for equivalence if arms lie at opposite margins."
            yield Problem("analysis.comparison", f"{message} Use bonferroni.")

    def check_doses(self) -> Problems:
        yield from self.unused_doses("when each arm is compared with the control")
