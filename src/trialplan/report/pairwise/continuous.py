"""What is said of a trial that compares each of several means with the control's."""

from collections.abc import Iterator
from typing import ClassVar

from trialplan.report.comparative import Composition
from trialplan.report.core.tables import Labels
from trialplan.report.document import Blocks, Equation
from trialplan.report.multi_arm.layout import SeveralArms
from trialplan.report.multi_arm.measured import VARIED, MeasuredByArm
from trialplan.report.pairwise.analysis import BY_INTEGRATION, PairwiseAnalysis
from trialplan.report.pairwise.measured import numerator
from trialplan.report.pairwise.procedure import AgainstControl
from trialplan.report.parts import Methods, Rows
from trialplan.report.words import listing, sentences, stated, text
from trialplan.report.writer import Assumption
from trialplan.spec.pairwise.continuous import PairwiseMeansSpec


class MeansByArm(MeasuredByArm[PairwiseMeansSpec]):
    ENDPOINT, QUANTITY, SYMBOL = "a continuous outcome", "mean", r"\mu"
    VARIED: ClassVar[Labels] = VARIED | {"sd": ("Factor on the standard deviation", stated)}

    @property
    def in_unit(self) -> str:
        return f" ({text(unit)})" if (unit := self.spec.endpoint.unit) else ""

    def amount(self, value: float) -> str:
        return sentences(stated(value), text(unit) if (unit := self.spec.endpoint.unit) else None)

    def effect_rows(self) -> Rows:
        yield f"Assumed means{self.in_unit}, control first", listing([*map(stated, self.spec.means)])

    def arm_columns(self) -> dict[str, list[str]]:
        spec = self.spec
        return super().arm_columns() | {
            f"Mean{self.in_unit}": [*map(stated, spec.means)],
            "SD": [*map(stated, spec.sds)],
        }

    def assumed_outcomes(self) -> str:
        spec, correlation = self.spec, self.spec.analysis.baseline_correlation
        return sentences(
            f"The outcome is assumed to be normal, with a mean of {self.by_arm([*map(self.amount, spec.means)])}. Its "
            f"standard deviation is assumed to be {self.by_arm([*map(self.amount, spec.sds)])}.",
            None
            if correlation is None
            else f"Its correlation with the baseline is assumed to be {stated(correlation)}.",
            self.assumed_dropout(),
        )

    def outcome_assumptions(self) -> Iterator[Assumption]:
        arms, correlation = self.spec.arms, self.spec.analysis.baseline_correlation
        for index, arm in enumerate(arms):
            yield self.given(f"arms.{index}.mean", f"Mean, {text(arm.name)}", self.amount(arm.mean or 0.0))
        for index, arm in enumerate(arms):
            if arm.sd:
                whose = text(arm.name) + " and arms without their own" * (index == 0 and not all(a.sd for a in arms))
                label = f"Standard deviation, {whose if any(a.sd for a in arms[1:]) else 'every arm'}"
                yield self.given(f"arms.{index}.sd", label, self.amount(arm.sd))
        if correlation is not None:
            yield self.given("analysis.baseline_correlation", "Correlation with baseline", stated(correlation))
        yield from self.dropout_assumptions()


class PairwiseMeansTest(PairwiseAnalysis[PairwiseMeansSpec]):
    METHODS: ClassVar[Methods] = {
        "z": ("Known SD", "Uses the normal distribution, with no allowance for estimating the SD."),
        "t": ("No baseline", "Compares the outcomes alone, without the precision that the baseline adds."),
    }

    endpoint: MeansByArm

    def margin(self) -> str:
        return self.endpoint.amount(self.spec.margin)

    def effect_name(self) -> str:
        return f"Arm minus control{self.endpoint.in_unit}"

    def estimate_caveat(self) -> str:
        return "The differences shown reach the critical value with the planned numbers and the assumed SD."

    def test_name(self) -> str:
        return {
            "t": "a *t* test with the variance pooled over all arms",
            "z": "a *z* test with the variance taken as known",
            "ancova": "one analysis of covariance of all arms, adjusted for baseline",
        }[self.spec.analysis.test]

    def calculation(self) -> str:
        return "Multivariate normal" if self.spec.analysis.test == "z" else "Multivariate *t*"

    def scores(self) -> Blocks:
        test, top = self.spec.analysis.test, numerator(r"\bar y", self.design.direction, bool(self.spec.margin))
        opening = r"Arm $k$ has $n_k$ evaluable participants with mean $\bar y_k$, and the control is arm 0."
        if test == "z":
            yield rf"{opening} With $\sigma_k$ for the arm’s SD, the statistic, and the control’s part in it, are"
            bottom = r"\sigma_k^2/n_k + \sigma_0^2/n_0"
            yield Equation(
                rf"Z_k = \frac{{{top}}}{{\sqrt{{{bottom}}}}}, \qquad a_k^2 = \frac{{\sigma_0^2/n_0}}{{{bottom}}}.",
                "statistic",
            )
            return
        pooled, imbalance = "the SD pooled over all arms", ""
        if test == "ancova":
            opening += " The means are adjusted for baseline with one slope."
            pooled, imbalance = (
                "the residual SD, and $g_k$ for the squared difference in mean baseline over the baseline’s sum of "
                "squares within arms",
                " + g_k",
            )
        yield rf"{opening} With $\hat\sigma$ for {pooled}, the statistic, and the control’s part in it, are"
        statistic = rf"T_k = \frac{{{top}}}{{\hat\sigma \sqrt{{1/n_k + 1/n_0{imbalance}}}}}"
        yield Equation(rf"{statistic}, \qquad a_k^2 = \frac{{n_k}}{{n_k + n_0}}.", "statistic")
        if test == "ancova":
            yield (
                r"The residual SD is assumed to be $\sigma \sqrt{1 - \rho^2}$, for the outcome’s SD $\sigma$ and its "
                r"correlation $\rho$ with baseline. The calculation approximates the effect of $g_k$ by "
                r"multiplying each variance by $(\nu + 2)/(\nu + 1)$, for $\nu$ degrees of freedom."
            )

    def drawn(self) -> str:
        jointly = (
            "outcome and baseline are drawn from a bivariate"
            if self.spec.analysis.test == "ancova"
            else "outcome is drawn from a"
        )
        return f"Each participant’s {jointly} normal distribution. {self.endpoint.simulated_dropout()}"

    def formula_source(self) -> str:
        law = "normal" if self.spec.analysis.test == "z" else "*t*"
        return f"{BY_INTEGRATION} the multivariate {law} distribution of the test statistics [@dunnett1955]"


writer = Composition(MeansByArm, PairwiseMeansTest, SeveralArms, AgainstControl)
