"""What is worded alike when each arm's comparison with the control estimates a ratio."""

from typing import ClassVar

from trialplan.report.document import Equation
from trialplan.report.pairwise.analysis import BY_INTEGRATION, PairwiseAnalysis, S
from trialplan.report.words import capital, percent, stated

VARIED = {
    "differences": ("Log ratios, as a share of those assumed", percent),
    "dropout": ("Further share who give no data, added in every arm", percent),
}


class PairwiseRatioTest(PairwiseAnalysis[S]):
    RATIO: ClassVar[str]

    def margin(self) -> str:
        return f"{stated(self.spec.hypothesis.margin or 1.0)} on the {self.RATIO}"

    def distance(self) -> str:
        return rf"|\log({self.endpoint.SYMBOL}_k / {self.endpoint.SYMBOL}_0)| \ge |\log M|"

    def null_hypothesis(self, relation: str) -> str:
        return f"{self.endpoint.SYMBOL}_k {relation} {'M ' * bool(self.spec.margin)}{self.endpoint.SYMBOL}_0"

    def effect_name(self) -> str:
        return f"{capital(self.RATIO)}, about"

    def estimate_caveat(self) -> str:
        return f"The {self.RATIO}s shown are a guide, which takes the control to be as assumed; the statistic decides."

    def calculation(self) -> str:
        return "Direct"

    def wald_statistic(self) -> Equation:
        """For the estimated ratio of arm k to the control, signed so that benefit is positive."""
        harmful = self.sign * ((self.spec.hypothesis.margin or 1.0) - 1) < 0  # for equivalence, M may be either limit
        distance = r"\log \hat\theta_k" + rf" {'-' if harmful else '+'} \log M" * bool(self.spec.margin)
        return Equation(rf"Z_k = {'-' * (self.design.direction < 0)}\frac{{{distance}}}{{\hat e_k}},", "statistic")

    def control_share(self) -> str:
        edge = "at the margin" if self.spec.margin else "like it"
        return (
            f"The control’s share of the statistic’s variance, with the control as assumed and the arm {edge}, is "
            "$a_k^2$."
        )

    def formula_source(self) -> str:
        return f"{BY_INTEGRATION} a multivariate normal approximation to the test statistics, following @dunnett1955"
