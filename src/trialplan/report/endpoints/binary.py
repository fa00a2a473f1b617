"""What is said of a trial that compares proportions."""

from collections.abc import Iterator
from typing import ClassVar

from trialplan.report.comparative import Composition
from trialplan.report.core import crosscheck
from trialplan.report.core.layout import Parallel
from trialplan.report.core.measured import MeasuredAnalysis, MeasuredEndpoint
from trialplan.report.core.procedure import OneComparison
from trialplan.report.core.tables import Labels
from trialplan.report.document import Blocks, Equation
from trialplan.report.parts import Methods
from trialplan.report.words import about, figures, percent, sentences, stated, tex
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.spec.endpoints.binary import BinarySpec

_TESTS = {
    "score": ("Score test", "Takes the variance under the null hypothesis."),
    "wald": ("Wald test", "Takes the variance from each arm’s own proportion, and can exceed its level."),
    "corrected_chi_square": ("Corrected chi-square test", "Subtracts Yates’s correction, which is conservative."),
    "fisher": ("Fisher’s test", "Conditions on the total with the outcome, and never exceeds its level."),
}
_WAYS = {
    "normal": ("approximate", "Power by the normal approximation."),
    "exact": ("exact", "Power summed over all tables."),
}


class Proportions(MeasuredEndpoint[BinarySpec]):
    ENDPOINT = "a binary outcome"
    measure = "difference in proportions"

    def on_effect_scale(self, value: float) -> str:
        points = about(100 * value, 4)
        return f"{points} percentage point{'' if points.lstrip('−') == '1' else 's'}"

    def treated_proportion(self) -> str:
        return percent(self.design.derived["treated_proportion"], 6 if self.spec.arms[1].proportion else 3)

    def effect(self) -> str:
        control = percent(self.spec.control_proportion)
        if self.difference == 0:
            return f"a proportion of {control} in both arms"
        size = self.on_effect_scale(
            self.difference if self.spec.arms[1].proportion else float(f"{self.difference:.3g}")
        )
        return (
            f"a difference of {size} ({self.treated_proportion()} on {self.treated} against {control} on "
            f"{self.control})"
        )

    def definition(self) -> str:
        return f"the proportion with the outcome on {self.treated} minus that on {self.control}"

    def _ratio(self, key: str) -> str:
        given = getattr(self.spec.arms[1], key)
        return stated(given) if given else about(self.design.derived[key])

    def outcomes(self) -> str:
        assumed = f"that the outcome occurs in {self.treated_proportion()} of participants"
        if not self.difference:
            return f"{assumed} in each arm"
        arms = f"on {self.treated} and {percent(self.spec.control_proportion)} on {self.control}"
        ratios = f"a risk ratio of {self._ratio('risk_ratio')} and an odds ratio of {self._ratio('odds_ratio')}"
        return f"{assumed} {arms}, {ratios}"

    def arm_assumptions(self) -> Iterator[Assumption]:
        yield self.given("arms.0.proportion", f"Proportion, {self.control}", percent(self.spec.control_proportion))
        forms = {
            "proportion": (f"Proportion, {self.treated}", self.treated_proportion()),
            "risk_ratio": ("Risk ratio", self._ratio("risk_ratio")),
            "odds_ratio": ("Odds ratio", self._ratio("odds_ratio")),
        }
        for key, (label, value) in forms.items():
            if self.spec.arms[1].given(key):
                yield self.given(f"arms.1.{key}", label, value)
            else:
                yield self.derived(label, value, "" if self.spec.effect_given else "Solved for")

    def effect_axis(self, explored: Exploration) -> tuple[list[float], str]:
        return [100 * value for value in explored.curves["effect"]["difference"]], "True difference (percentage points)"

    def assumed_on_axis(self) -> float:
        return 100 * self.difference

    def effect_header(self) -> str:
        return "Estimated difference (percentage points)"

    def effect_number(self, value: float) -> str:
        return figures(100 * value)

    def varied(self) -> Labels:
        return {
            "difference": ("Difference in percentage points", lambda value: about(100 * value)),
            "control_proportion": ("Control’s proportion, with the same difference", lambda value: percent(value, 3)),
            "dropout": self.dropout_label(),
        }

    def null_scenario(self, name: str) -> str:
        if not self.spec.margin:
            return super().null_scenario(name)
        control, treated = self.spec.proportions_at(self.null_values()[name == "h0_other"])
        return (
            f"{percent(treated, 4)} on {self.treated} against {percent(control, 4)} on {self.control}, exactly "
            f"at the margin."
        )

    def drawn_outcomes(self) -> str:
        return "Each participant has the outcome or not, independently, with the arm’s probability."


class ProportionsTest(MeasuredAnalysis[BinarySpec]):
    METHODS: ClassVar[Methods] = {
        f"{test}_{way}": (f"{name}, {adjective}", f"{why} {how}")
        for test, (name, why) in _TESTS.items()
        for way, (adjective, how) in _WAYS.items()
    }

    @property
    def test(self) -> str:
        return self.spec.analysis.test

    def test_name(self) -> str:
        score = "the Farrington–Manning score test" if self.spec.margin else None
        return {
            "score": score or "the score (uncorrected chi-square) test",
            "wald": "the Wald test",
            "corrected_chi_square": f"{score or 'the chi-square test'} with continuity correction",
            "fisher": "Fisher’s exact test",
        }[self.test]

    def method_name(self) -> str:
        return {"normal": "Normal approximation", "exact": "Exact enumeration", "simulation": "Simulation"}[
            self.design.method
        ]

    def formula_source(self) -> str:
        if self.design.method == "exact":
            return "exactly, by summing over the possible outcomes of the trial [@sahai1996]"
        if self.test in ("corrected_chi_square", "fisher"):
            sources = "@farrington1990; @fleiss1980" if self.spec.margin else "@fleiss1980"
            return f"by the normal approximation with continuity correction [{sources}]"
        return f"by the normal approximation [{'@farrington1990' if self.spec.margin else '@sahai1996'}]"

    def formula(self) -> Blocks:
        yield f"Power is calculated {self.formula_source()}:"
        yield from self._exact() if self.design.method == "exact" else self._normal()

    def assumed_proportions(self) -> str:
        control, treated = tex(self.spec.control_proportion, 6), tex(self.design.derived["treated_proportion"], 6)
        return f"The assumed proportions are $p_0 = {control}$ and $p_1 = {treated}$"

    def _exact(self) -> Blocks:
        (n0, n1), p1 = self.design.sample_size.evaluable_per_arm, self.design.derived["treated_proportion"]
        total = r"\sum_{{(x_0, x_1) \in R}} b(x_0;\ {},\ {})\ b(x_1;\ {},\ {})"
        yield Equation(total.format("n_0", "p_0", "n_1", "p_1") + ".", "power")
        yield (
            f"Here $b(x; n, p)$ is the binomial probability that $x$ of $n$ evaluable participants have the outcome, "
            f"subscript 0 is for {self.control} and 1 for {self.treated}, and $R$ is the set of tables with which "
            f"{self.test_name()} reaches the conclusion sought. For this trial, @eq-power is"
        )
        worked = total.format(n0, tex(self.spec.control_proportion, 6), n1, tex(p1, 6))
        yield Equation(f"{worked} = {tex(self.design.derived['power'])}.")

    def _normal(self) -> Blocks:
        derived, two = self.design.derived, self.kind == "equivalence"

        def power(distances: list[str], errors: list[str], correction: str, z: str, spread: str) -> str:
            less = f" - {correction}" if derived["correction"] else ""
            terms = [
                rf"\Phi\left(\frac{{{d}{less} - {z} {e}}}{{{spread}}}\right)"
                for d, e in zip(distances, errors, strict=True)
            ]
            return " + ".join(terms) + (" - 1" if two else "")

        symbols = ([r"\Delta_1", r"\Delta_2"], ["s_1", "s_2"]) if two else ([r"\Delta"], ["s_0"])
        general = power(*symbols, "k", r"z_{1-\alpha}\,", "s")
        yield Equation(
            rf"{general}, \qquad s^2 = \frac{{p_0(1 - p_0)}}{{n_0}} + \frac{{p_1(1 - p_1)}}{{n_1}}.", "power"
        )
        null = "$s_1$ and $s_2$ are" if two else "$s_0$ is"
        at = (
            "the maximum-likelihood proportions that differ by the margin"
            if self.spec.margin
            else "the pooled proportion"
        )
        yield sentences(
            self.symbols(),
            rf"{self.assumed_proportions()}, and $\Phi$ is the standard normal distribution function.",
            f"For the Wald test {null} equal to $s$."
            if self.test == "wald"
            else f"Under the null hypothesis, {null} $s$ at {at}.",
            "The continuity correction is $k = (1/n_0 + 1/n_1)/2$." if derived["correction"] else None,
            "The corrected formula stands in for Fisher’s test." if self.test == "fisher" else None,
            "For this trial, @eq-power is",
        )
        errors = [tex(derived[key]) for key in ("null_error", "null_error_upper") if key in derived]
        z = rf"{tex(derived['critical_value'])} \times"
        worked = power(
            self.endpoint.clearances(), errors, tex(derived["correction"]), z, tex(derived["standard_error"])
        )
        yield Equation(f"{worked} = {tex(self.design.derived['power'])}.")

    def bound_caveat(self) -> str:
        doubled = (
            ", and its two-sided $p$-value is twice the smaller one-sided one" if self.spec.hypothesis.two_sided else ""
        )
        fisher = f"For Fisher’s test, $z$ is the normal deviate that has the same $p$-value{doubled}."
        guide = (
            "The rule on the scale of the estimate is a guide: it takes the control’s proportion to come "
            "out as assumed."
        )
        return sentences(fisher if self.test == "fisher" else None, guide)

    def sequential_power(self) -> str:
        if self.design.method != "exact":
            return super().sequential_power()
        return (
            "The power and the stopping probabilities are exact: the joint distribution of the two arms’ "
            "counts is carried from look to look, among the trials still running. What follows is the same sum for a "
            "single analysis."
        )

    def crosscheck(self, explored: Exploration) -> str | None:
        return crosscheck.script(self.spec, self.design, explored, crosscheck.rates(self.spec, self.design, explored))


writer = Composition(Proportions, ProportionsTest, Parallel, OneComparison)
