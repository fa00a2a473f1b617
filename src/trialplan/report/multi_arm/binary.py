"""What is said of a trial that compares several proportions."""

from collections.abc import Iterator
from typing import ClassVar

from trialplan.report.comparative import Composition
from trialplan.report.core.rounding import expected_outcomes
from trialplan.report.core.tables import Labels
from trialplan.report.document import Blocks, Equation
from trialplan.report.multi_arm.joint import JointAnalysis, JointTest
from trialplan.report.multi_arm.layout import SeveralArms
from trialplan.report.multi_arm.measured import VARIED, MeasuredByArm
from trialplan.report.parts import Rows
from trialplan.report.words import listing, percent, sentences, stated, text
from trialplan.report.writer import Assumption
from trialplan.spec.endpoints.binary import EFFECTS
from trialplan.spec.multi_arm.binary import ManyBinarySpec, SeveralProportionsSpec


class ProportionsByArm(MeasuredByArm[SeveralProportionsSpec]):
    ENDPOINT, QUANTITY, SYMBOL = "a binary outcome", "proportion", "p"
    VARIED: ClassVar[Labels] = {
        **VARIED,
        "control": ("Proportion on the control, with the same differences", lambda value: percent(value, 3)),
    }

    def arm_columns(self) -> dict[str, list[str]]:
        return super().arm_columns() | {"Proportion": [percent(p, 4) for p in self.spec.proportions]}

    def effect_rows(self) -> Rows:
        yield "Assumed proportions, control first", listing([percent(p, 4) for p in self.spec.proportions])

    def assumed_outcomes(self) -> str:
        proportions = self.by_arm([percent(p, 4) for p in self.spec.proportions])
        return f"The proportions are assumed to be {proportions}. {self.assumed_dropout()}"

    def outcome_assumptions(self) -> Iterator[Assumption]:
        for index, arm in enumerate(self.spec.arms):
            key = next(filter(arm.given, EFFECTS))
            value = (percent if key == "proportion" else stated)(getattr(arm, key))
            yield self.given(f"arms.{index}.{key}", f"{key.replace('_', ' ').capitalize()}, {text(arm.name)}", value)
        yield from self.dropout_assumptions()


class ChiSquareTest(JointAnalysis[ManyBinarySpec]):
    endpoint: ProportionsByArm

    def test_name(self) -> str:
        return "the Cochran–Armitage test for trend" if self.spec.doses else "the Pearson chi-square test"

    def rounding(self) -> str | None:
        return expected_outcomes(self.design.sample_size, self.spec.dropout_chances)

    def reference(self) -> str:
        return "[@cochran1954; @armitage1955]" if self.spec.doses else "[@pearson1900]"

    def scores(self) -> Blocks:
        yield (
            f"The analysis is {self.test_name()} {self.reference()}. "
            r"Arm $k$ has $x_k$ events among $n_k$ evaluable participants, and $\bar p$ is the proportion "
            r"among all $n$. "
            r"With $\delta_{kl}$ equal to 1 if $k = l$ and 0 otherwise, the scores and their null covariance are"
        )
        yield Equation(
            r"U_k = x_k - n_k \bar p, \qquad V_{kl} = \bar p (1 - \bar p) n_k (\delta_{kl} - n_l / n).", "scores"
        )

    def delta_method(self) -> str:
        derivatives = r"\partial Z / \partial x_k" if self.spec.doses else r"\partial (V^{-1/2} U) / \partial x_k"
        square = "g_k^2" if self.spec.doses else "g_k g_k^T"
        return rf"It is $\sum_k n_k p_k (1 - p_k) \, {square}$, with $g_k = {derivatives}$ at the expected counts."

    def simulated_data(self, conduct: str | None) -> Blocks:
        yield sentences(
            "**Data and analysis.** Each participant’s outcome is drawn with the proportion of the arm.",
            self.endpoint.simulated_dropout(),
            f"Each trial is analysed with {self.test_name()}, without a continuity correction.",
            conduct,
        )

    def formula_source(self) -> str:
        return self.calculated(f"the test statistic {self.reference()}", "")


writer = Composition(ProportionsByArm, ChiSquareTest, SeveralArms, JointTest)
