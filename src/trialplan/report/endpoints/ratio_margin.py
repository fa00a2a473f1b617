"""What is said of a trial that compares proportions against a margin on their ratio."""

import math

from trialplan.report.comparative import Composition
from trialplan.report.core import crosscheck
from trialplan.report.core.layout import Parallel
from trialplan.report.core.procedure import OneComparison
from trialplan.report.core.tables import Labels
from trialplan.report.document import Blocks, Equation
from trialplan.report.endpoints.binary import Proportions, ProportionsTest
from trialplan.report.words import about, figures, percent, sentences, tex
from trialplan.results.exploration import Exploration
from trialplan.spec.endpoints.ratio_margin import RatioMarginSpec

_TESTS = {
    ("risk_ratio", "score"): (
        "the Farrington–Manning score test of the risk ratio",
        "farrington1990",
        r"U = p_1 - \theta_0 p_0, \qquad s^2 = \frac{p_1(1 - p_1)}{n_1} + \theta_0^2\,\frac{p_0(1 - p_0)}{n_0}",
    ),
    ("odds_ratio", "score"): (
        "the score test of the odds ratio",
        "miettinen1985",
        r"U = \frac{p_1 - q_1}{q_1(1 - q_1)} - \frac{p_0 - q_0}{q_0(1 - q_0)}, \qquad "
        r"s^2 = \sum_{i=0}^{1} \frac{p_i(1 - p_i)}{n_i\,q_i^2(1 - q_i)^2}",
    ),
    ("risk_ratio", "wald"): (
        "the Wald test of the log risk ratio",
        "katz1978",
        r"U = \log\frac{\theta}{\theta_0}, \qquad s^2 = \frac{1 - p_0}{n_0 p_0} + \frac{1 - p_1}{n_1 p_1}",
    ),
    ("odds_ratio", "wald"): (
        "the Wald test of the log odds ratio",
        "woolf1955",
        r"U = \log\frac{\theta}{\theta_0}, \qquad s^2 = \frac{1}{n_0 p_0(1 - p_0)} + \frac{1}{n_1 p_1(1 - p_1)}",
    ),
}


class ProportionsByRatio(Proportions):
    spec: RatioMarginSpec
    symbol = r"\theta"

    @property
    def measure(self) -> str:  # type: ignore[override]
        return self.spec.measure

    @property
    def scale(self) -> str:
        return self.spec.hypothesis.scale

    def on_effect_scale(self, value: float) -> str:
        return about(value, 4)

    def null_values(self) -> tuple[float, float]:
        return self.spec.margin, 1 / self.spec.margin

    def margin_label(self, label: str) -> str:
        return f"{label}, as the {self.measure}"

    def effect(self) -> str:
        if self.difference == 0:
            return super().effect()
        return (
            f"{self.a_measure_of(self._ratio(self.scale))} ({self.treated_proportion()} on {self.treated} against "
            f"{percent(self.spec.control_proportion)} on {self.control})"
        )

    def definition(self) -> str:
        if self.scale == "odds_ratio":
            return f"the odds of the outcome on {self.treated} divided by those on {self.control}"
        return f"the proportion with the outcome on {self.treated} divided by that on {self.control}"

    def effect_axis(self, explored: Exploration) -> tuple[list[float], str]:
        return [self.spec.ratio_at(value) for value in explored.curves["effect"]["difference"]], f"True {self.measure}"

    def assumed_on_axis(self) -> float:
        return self.design.derived[self.scale]

    def effect_header(self) -> str:
        return f"Estimated {self.measure}"

    def effect_number(self, value: float) -> str:
        return figures(value)

    def varied(self) -> Labels:
        return {
            "difference": (self.measure.capitalize(), lambda value: about(self.spec.ratio_at(value))),
            "control_proportion": (
                f"Control’s proportion, with the same {self.measure}",
                lambda value: percent(value, 3),
            ),
            "dropout": self.dropout_label(),
        }

    def null_scenario(self, name: str) -> str:
        null = self.null_values()[name == "h0_other"]
        control, treated = self.spec.proportions_at(self.spec.difference_at(math.log(null)))
        return (
            f"{percent(treated, 4)} on {self.treated} against {percent(control, 4)} on {self.control}: "
            f"{self.a_measure_of(self.on_effect_scale(null))}, exactly at the margin."
        )


class RatioTest(ProportionsTest):
    spec: RatioMarginSpec
    endpoint: ProportionsByRatio

    def test_name(self) -> str:
        return _TESTS[self.endpoint.scale, self.test][0]

    def formula_source(self) -> str:
        if self.design.method == "exact":
            return super().formula_source()
        return f"by the normal approximation [@{_TESTS[self.endpoint.scale, self.test][1]}]"

    def _normal(self) -> Blocks:
        derived, two = self.design.derived, self.kind == "equivalence"
        term = r"\Phi\left(\frac{{{} - {} {}}}{{{}}}\right)"
        yield Equation(term.format(r"\Delta", r"z_{1-\alpha}\,", "s_0", "s") + ".", "power")
        yield r"Here $\Delta$ is the size of the contrast $U$ that is tested, and $s$ is its standard error:"
        yield Equation(f"{_TESTS[self.endpoint.scale, self.test][2]}.")
        nulls = " or ".join(tex(value) for value in self.endpoint.null_values()[: 1 + two])
        yield sentences(
            f"In it {self.evaluable_sizes()}.",
            f"{self.assumed_proportions()}.",
            rf"The {self.endpoint.measure} under the null hypothesis, $\theta_0$, is {nulls};",
            rf"$\alpha = {tex(self.spec.hypothesis.one_sided_alpha, 6)}$ is the one-sided significance level; and "
            r"$\Phi$ is the standard normal distribution function.",
            rf"The assumed {self.endpoint.measure} is $\theta$, and for the Wald test $s_0$ is equal to $s$."
            if self.test == "wald"
            else rf"The maximum-likelihood proportions whose {self.endpoint.measure} is $\theta_0$ are $q_0$ and "
            "$q_1$, and $s_0$ is $s$ with these in place of $p_0$ and $p_1$.",
            "The power is the sum of @eq-power for the two limits, less 1:" if two else "For this trial, @eq-power is",
        )
        worked = [
            term.format(
                tex(derived[f"distance{side}"]),
                rf"{tex(derived['critical_value'])} \times",
                tex(derived[f"null_error{side}"]),
                tex(derived[f"standard_error{side}"]),
            )
            for side in ("", "_upper")[: 1 + two]
        ]
        yield Equation(f"{' + '.join(worked)}{' - 1' if two else ''} = {tex(derived['power'])}.")

    def bound_caveat(self) -> str:
        empty = {
            ("risk_ratio", "score"): "nobody has the outcome",
            ("odds_ratio", "score"): "nobody or everybody has the outcome",
            ("risk_ratio", "wald"): "nobody in one arm has the outcome, or everybody in both arms has",
            ("odds_ratio", "wald"): "nobody or everybody in one arm has the outcome",
        }[self.endpoint.scale, self.test]
        return f"{super().bound_caveat()} If {empty}, there is no statistic and no bound is crossed."

    def crosscheck(self, explored: Exploration) -> str | None:
        plan = crosscheck.rates(self.spec, self.design, explored)
        if plan is None or self.endpoint.scale == "odds_ratio":  # rpact has no margin on the odds ratio
            return None
        plan = plan._replace(arguments=plan.arguments | {"thetaH0": self.spec.margin, "riskRatio": True})
        return crosscheck.script(self.spec, self.design, explored, plan)


writer = Composition(ProportionsByRatio, RatioTest, Parallel, OneComparison)
