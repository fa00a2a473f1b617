"""What is said of a trial that compares each of several proportions with the control's."""

from typing import ClassVar

from trialplan.report.comparative import Composition
from trialplan.report.document import Blocks, Equation
from trialplan.report.multi_arm.binary import ProportionsByArm
from trialplan.report.multi_arm.layout import SeveralArms
from trialplan.report.pairwise.analysis import BY_INTEGRATION, PairwiseAnalysis
from trialplan.report.pairwise.measured import numerator
from trialplan.report.pairwise.procedure import AgainstControl
from trialplan.report.parts import Methods
from trialplan.report.words import figures, sentences, stated
from trialplan.spec.pairwise.binary import PairwiseBinarySpec


class PairwiseProportionsTest(PairwiseAnalysis[PairwiseBinarySpec]):
    METHODS: ClassVar[Methods] = {
        "score": ("Score test", "Estimates the variance under the null hypothesis, with no continuity correction."),
        "wald": ("Wald test", "Estimates the variance from each arm’s own proportion."),
        "corrected_chi_square": (
            "Continuity correction",
            "The score test with Yates’s correction, which is conservative.",
        ),
    }

    endpoint: ProportionsByArm

    def margin(self) -> str:
        points = stated(100 * self.spec.margin)
        return f"{points} percentage point{'s' * (points != '1')}"

    def effect_name(self) -> str:
        return "Arm minus control (percentage points)"

    def effect(self, value: float) -> str:
        return figures(100 * value)

    def estimate_caveat(self) -> str:
        return (
            "The differences shown are those that reach the critical value with the planned numbers, if the control "
            "has the proportion assumed."
        )

    def test_name(self) -> str:
        score = "Farrington–Manning score test" if self.spec.margin else "score test of two proportions"
        names = {
            "score": score,
            "wald": "Wald test of two proportions",
            "corrected_chi_square": f"continuity-corrected {score}",
        }
        return f"the {names[self.spec.analysis.test]}"

    def calculation(self) -> str:
        return "Normal approximation"

    def scores(self) -> Blocks:
        test, margin = self.spec.analysis.test, bool(self.spec.margin)
        variance = "are both the proportion in the two arms together"
        if test == "wald" or margin:
            variance = (
                "are the observed proportions"
                if test == "wald"
                else "are the likeliest proportions that differ by the margin [@farrington1990]"
            )
        yield (
            r"Arm $k$ has $n_k$ evaluable participants with observed proportion $\hat p_k$, and the control is arm 0. "
            "Each comparison uses only its own two arms. Its statistic is"
        )
        top = numerator(r"\hat p", self.design.direction, margin)
        yield Equation(rf"Z_k = \frac{{{top}}}{{\sqrt{{q_k (1 - q_k)/n_k + q_0 (1 - q_0)/n_0}}}},", "statistic")
        yield sentences(
            f"where $q_k$ and $q_0$ {variance}.",
            "The numerator is first moved towards zero by $(1/n_k + 1/n_0)/2$. That makes the test conservative, so "
            "the familywise error below is overstated."
            if test == "corrected_chi_square"
            else None,
            "The calculation holds the denominator at its value for the assumed proportions, so the statistics vary, "
            r"and are correlated, as their numerators are: each $\hat p_k$ has variance $p_k (1 - p_k)/n_k$.",
            "The control’s share of the variance of the difference, with the control as assumed and the arm at the "
            "margin, is $a_k^2$."
            if margin
            else "The control’s share of the variance under the null hypothesis is $a_k^2 = n_k/(n_k + n_0)$.",
        )

    def drawn(self) -> str:
        return (
            f"Each participant’s outcome is drawn with the proportion of the arm. {self.endpoint.simulated_dropout()}"
        )

    def formula_source(self) -> str:
        return f"{BY_INTEGRATION} a multivariate normal approximation to the test statistics, following @dunnett1955"


writer = Composition(ProportionsByArm, PairwiseProportionsTest, SeveralArms, AgainstControl)
