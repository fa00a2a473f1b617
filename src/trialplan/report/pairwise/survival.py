"""What is said of a trial that compares each of several arms' times to an event with the control's."""

from typing import ClassVar

from trialplan.report.comparative import ComparativeWriter, Composition
from trialplan.report.core import survival_model as model
from trialplan.report.document import Blocks, Equation
from trialplan.report.multi_arm.layout import SeveralArms
from trialplan.report.multi_arm.summaries import SummariesByArm
from trialplan.report.multi_arm.survival import CurvesByArm
from trialplan.report.pairwise.analysis import BY_INTEGRATION, PairwiseAnalysis
from trialplan.report.pairwise.measured import numerator
from trialplan.report.pairwise.procedure import AgainstControl
from trialplan.report.parts import Methods
from trialplan.report.words import figures, sentences, span, stated
from trialplan.results.pairwise import PairwiseDesign
from trialplan.spec.pairwise.survival import PairwiseSurvivalSpec


class PairwiseLogrank(PairwiseAnalysis[PairwiseSurvivalSpec]):
    METHODS: ClassVar[Methods] = {
        "direct": ("Direct", "Integrates the statistics’ means and covariance under the assumed hazards."),
        "schoenfeld": ("Schoenfeld", "Takes each event to carry as much information as under the null hypothesis."),
    }

    endpoint: CurvesByArm

    def margin(self) -> str:
        inverse = "" if self.design.direction < 0 else " of the control to the arm"
        return f"{stated(self.spec.hypothesis.margin or 1.0)} on the hazard ratio{inverse}"

    def distance(self) -> str:
        return r"|\log(\lambda_k / \lambda_0)| \ge \log M"

    def null_hypothesis(self, relation: str) -> str:
        return (
            rf"\lambda_k {relation} \lambda_0{(' M' if self.design.direction < 0 else ' / M') * bool(self.spec.margin)}"
        )

    def effect_name(self) -> str:
        return "Hazard ratio, about"

    def estimate_caveat(self) -> str:
        return (
            "The hazard ratios shown are a guide, from the events expected in each pair of arms; the statistic decides."
        )

    def test_name(self) -> str:
        return (
            f"the {self.endpoint.stratification()}{self.endpoint.weighting()} "
            f"test{' shifted to the margin' * bool(self.spec.margin)}"
        )

    def calculation(self) -> str:
        return self.METHODS[self.design.method][0]

    def scores(self) -> Blocks:
        lower, share = self.design.direction < 0, "the share of those at risk who are in arm $k$"
        if self.spec.margin:
            share += f", each of whom counts ${'M' if lower else '1/M'}$ times"
        yield sentences(
            "Comparison $k$ uses only the participants of arm $k$ and of the control. At their event $j$, let $e_j$ be "
            f"{share}, and let $o_j$ be 1 if the event is in that arm and 0 otherwise.",
            self.endpoint.weights(),
            "The statistic is",
        )
        top = "e_j - o_j" if lower else "o_j - e_j"
        yield Equation(rf"Z_k = \frac{{\sum_j w_j ({top})}}{{\sqrt{{\sum_j w_j^2 e_j (1 - e_j)}}}}.", "statistic")
        yield (
            "With $d_k$ and $d_0$ for the events expected in the two arms under the null hypothesis, the "
            "control’s share of the variance is taken to be $a_k^2 = d_k/(d_k + d_0)$."
        )
        if self.design.method == "schoenfeld":
            yield (
                r"Under the assumptions, the mean of $Z_k$ is the distance of the log hazard ratio from the null "
                r"hypothesis times $\sqrt{D_k r_k (1 - r_k)}$, for $D_k$ events in the pair and a share $r_k$ of its "
                "participants in arm $k$ [@schoenfeld1981]. Variances and correlations are those under the null."
            )
        else:
            yield from self._integrals()

    def _integrals(self) -> Blocks:
        lower = self.design.direction < 0
        own = "q_k y_k" if not self.spec.margin else "M q_k y_k" if lower else "M^{-1} q_k y_k"
        yield (
            f"{self.endpoint.densities()} Arm 0 is the control. With $f = f_0 + f_k$ and $e = {own} / (q_0 y_0 + "
            f"{own})$, the "
            r"mean of $Z_k$ for $N$ participants is $\sqrt{N}\mu_k$, where"
        )
        top = "e f - f_k" if lower else "f_k - e f"
        yield Equation(rf"\mu_k = \frac{{\int w\,({top})\,dt}}{{\sqrt{{\int w^2 e (1 - e) f\,dt}}}}.", "drift")
        yield sentences(
            self.endpoint.within_strata(),
            "The statistics’ variances and covariances follow by the delta method.",
            self.endpoint.contribution(r"\mu_k"),
            "The correlations are replaced by the nearest that are products of one factor for each arm."
            * (len(self.design.comparisons) > 3),
        )

    def drawn(self) -> str:
        return f"{model.drawn(self.spec)} Each trial is analysed {self.endpoint.analysed_when()}."

    def formula_source(self) -> str:
        means = ", with means from the formula of @schoenfeld1981" if self.design.method == "schoenfeld" else ""
        return (
            f"{BY_INTEGRATION} the joint large-sample distribution of the test statistics, following "
            f"@dunnett1955{means}"
        )


class PairwiseSummariesTest(PairwiseAnalysis[PairwiseSurvivalSpec]):
    endpoint: SummariesByArm

    @property
    def sign(self) -> int:
        return -self.design.direction

    def margin(self) -> str:
        return span(self.endpoint.in_unit(self.spec.margin), self.endpoint.unit)

    def effect_name(self) -> str:
        return f"Arm minus control ({self.endpoint.unit})"

    def effect(self, value: float) -> str:
        return figures(self.endpoint.in_unit(value))

    def estimate_caveat(self) -> str:
        return "The differences shown are a guide, from the standard errors expected; the statistic decides."

    def test_name(self) -> str:
        return f"the {self.endpoint.stratification()}Wald test of the Kaplan–Meier estimates"

    def calculation(self) -> str:
        return "Direct"

    def scores(self) -> Blocks:
        yield f"{self.endpoint.estimates()} The control is arm 0. The statistic, and the control’s part in it, are"
        top = numerator(r"\hat\mu", self.sign, bool(self.spec.margin))
        statistic = rf"Z_k = \frac{{{top}}}{{\sqrt{{\hat v_k + \hat v_0}}}}"
        yield Equation(rf"{statistic}, \qquad a_k^2 = \frac{{v_0}}{{v_k + v_0}}.", "statistic")
        yield from self.endpoint.variances()
        yield "For $a_k$, the variances are those under the null hypothesis."

    def drawn(self) -> str:
        return f"{model.drawn(self.spec)} Each trial is analysed {self.endpoint.analysed_when()}."

    def formula_source(self) -> str:
        estimates = f"the Kaplan–Meier estimates {self.endpoint.reference}"
        return f"{BY_INTEGRATION} the joint large-sample distribution of {estimates}, following @dunnett1955"


def writer(spec: PairwiseSurvivalSpec, design: PairwiseDesign) -> ComparativeWriter:
    if spec.analysis.on_curves:
        return Composition(SummariesByArm, PairwiseSummariesTest, SeveralArms, AgainstControl)(spec, design)
    return Composition(CurvesByArm, PairwiseLogrank, SeveralArms, AgainstControl)(spec, design)
