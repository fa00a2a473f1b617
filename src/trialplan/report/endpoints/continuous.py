"""What is said of a trial that compares means."""

import re
from collections.abc import Iterator
from typing import ClassVar

from trialplan.report.comparative import Composition
from trialplan.report.core import crosscheck, t_power
from trialplan.report.core.layout import Parallel
from trialplan.report.core.measured import MeasuredAnalysis, MeasuredEndpoint
from trialplan.report.core.procedure import OneComparison
from trialplan.report.core.tables import Labels
from trialplan.report.document import Blocks, Equation
from trialplan.report.parts import Methods
from trialplan.report.words import about, sentences, stated, tex, text
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.spec.endpoints.continuous import ContinuousSpec

_TESTS = {
    "t": "the two-sample *t* test",
    "welch": "Welch’s *t* test",
    "z": "the two-sample *z* test",
    "ancova": "analysis of covariance on the baseline value",
}
_PLAIN_PLURAL = re.compile("(percentage )?(point|unit|letter|minute|hour|day|week|month|year|second|metre|meter)s")


def _df(degrees: float) -> str:
    return tex(round(degrees, 2), 8)


class Means(MeasuredEndpoint[ContinuousSpec]):
    ENDPOINT = "a continuous measurement"
    measure = "difference in means"

    def with_unit(self, number: str) -> str:
        unit = self.spec.endpoint.unit
        if unit and number.lstrip("−") == "1" and _PLAIN_PLURAL.fullmatch(unit):
            unit = unit.removesuffix("s")
        return f"{number} {text(unit)}" if unit else number

    def on_effect_scale(self, value: float) -> str:
        return self.with_unit(stated(value))

    def effect(self) -> str:
        return f"a difference in means of {self.with_unit(self.stated_or_solved(self.difference))}"

    def definition(self) -> str:
        return f"the mean on {self.treated} minus the mean on {self.control}"

    def treated_mean(self) -> str:
        shown = self.difference if self.spec.effect_given else float(f"{self.difference:.3g}")
        return self.with_unit(about(self.spec.control_mean + shown, 8))

    def outcomes(self) -> str:
        control, treated = (self.with_unit(stated(sd)) for sd in self.spec.sds)
        spread = (
            f"a common standard deviation of {control}"
            if control == treated
            else f"standard deviations of {treated} and {control} respectively"
        )
        means = (
            f"means of {self.treated_mean()} on {self.treated} and {self.with_unit(stated(self.spec.control_mean))} "
            f"on {self.control}"
        )
        correlation = self.spec.analysis.baseline_correlation
        baseline = (
            "" if correlation is None else f", and a correlation of {stated(correlation)} between baseline and outcome"
        )
        return f"normally distributed outcomes, with {means}, {'' if baseline else 'and '}{spread}{baseline}"

    def arm_assumptions(self) -> Iterator[Assumption]:
        spec, sds = self.spec, [self.with_unit(stated(sd)) for sd in self.spec.sds]
        yield self.given("arms.0.mean", f"Mean, {self.control}", self.with_unit(stated(spec.control_mean)))
        if spec.effect_given:
            yield self.given("arms.1.mean", f"Mean, {self.treated}", self.treated_mean())
        else:
            yield self.derived(f"Mean, {self.treated}", self.treated_mean(), "Solved for")
        yield self.given("arms.0.sd", f"Standard deviation, {self.control if spec.arms[1].sd else 'both arms'}", sds[0])
        if spec.arms[1].sd:
            yield self.given("arms.1.sd", f"Standard deviation, {self.treated}", sds[1])
        standardized = about(self.design.effect.direction * self.design.derived["standardized_difference"])
        yield self.derived("Standardized difference", standardized, "Difference over the control’s standard deviation")
        if (correlation := spec.analysis.baseline_correlation) is not None:
            yield self.given(
                "analysis.baseline_correlation", "Correlation of baseline and outcome", stated(correlation)
            )

    def effect_axis(self, explored: Exploration) -> tuple[list[float], str]:
        unit = self.spec.endpoint.unit
        return explored.curves["effect"]["difference"], "True difference in means" + (f" ({unit})" if unit else "")

    def assumed_on_axis(self) -> float:
        return self.difference

    def effect_header(self) -> str:
        return "Estimated difference" + (f" ({text(self.spec.endpoint.unit)})" if self.spec.endpoint.unit else "")

    def varied(self) -> Labels:
        unit = f" ({text(self.spec.endpoint.unit)})" if self.spec.endpoint.unit else ""
        common = self.spec.sds[0] == self.spec.sds[1]
        return {
            "difference": (f"Difference in means{unit}", about),
            "sd": (
                f"Standard deviation{unit}"
                if common
                else f"Control’s standard deviation{unit}, the other in proportion",
                lambda value: about(value, 4),
            ),
            "baseline_correlation": ("Correlation of baseline and outcome", about),
            "dropout": self.dropout_label(),
        }

    def drawn_outcomes(self) -> str:
        baseline = "The baseline is normal too, alike in both arms, and has the assumed correlation with the outcome."
        return sentences(
            "Each participant’s outcome is drawn from a normal distribution, with the arm’s mean and standard "
            "deviation.",
            baseline if self.spec.analysis.test == "ancova" else None,
        )


class MeansTest(MeasuredAnalysis[ContinuousSpec]):
    METHODS: ClassVar[Methods] = {
        "t": ("Pooled *t* test", "Estimates one variance from both arms, and ignores any baseline."),
        "welch": ("Welch’s *t* test", "Estimates each arm’s variance, which can cost degrees of freedom."),
        "z": ("*z* test", "Takes the variance as known. This is the usual hand formula, and it can be a little short."),
        "ancova": ("Analysis of covariance", "Removes the part of the variance that the baseline explains."),
    }

    @property
    def test(self) -> str:
        return self.spec.analysis.test

    def test_name(self) -> str:
        return _TESTS[self.test]

    def method_name(self) -> str:
        return "Simulation" if self.design.search else "Normal theory"

    def formula_source(self) -> str:
        if self.test == "z":
            return "from the normal distribution [@julious2004]"
        if self.kind == "equivalence":
            return "from the joint distribution of the two one-sided tests [@schuirmann1987; @julious2004]"
        source = {"t": "@julious2004", "welch": "@welch1947", "ancova": "@shieh2020"}[self.test]
        return f"from the non-central *t* distribution [{source}]"

    def formula(self) -> Blocks:
        derived, (sd0, sd1), (n0, n1) = self.design.derived, self.spec.sds, self.worked_sizes()
        general, numbers = (
            r"\frac{\sigma_0^2}{n_0} + \frac{\sigma_1^2}{n_1}",
            rf"\frac{{{tex(sd0, 6)}^2}}{{{n0}}} + \frac{{{tex(sd1, 6)}^2}}{{{n1}}}",
        )
        if (correlation := self.spec.analysis.baseline_correlation) is not None:
            general, numbers = (
                rf"(1 - \rho^2)\left({general}\right)",
                rf"(1 - {tex(abs(correlation), 6)}^2)\left({numbers}\right)",
            )
        yield f"Power is calculated {self.formula_source()}. The estimated difference has the standard error"
        yield Equation(rf"s = \sqrt{{{general}}} = \sqrt{{{numbers}}} = {tex(derived['standard_error'])},")
        rho = ", and $\\rho$ is the correlation of baseline and outcome" if correlation is not None else ""
        yield rf"where $\sigma_0$ and $\sigma_1$ are the arms’ standard deviations{rho}. The power is"
        yield Equation(
            self._power([r"\Delta_1", r"\Delta_2"] if self.kind == "equivalence" else [r"\Delta"], "s", "c", r"\nu")
            + ".",
            "power",
        )
        yield sentences(self.symbols(), *self._terms(), "For this trial, @eq-power is")
        cut = derived["critical_value"] * derived["assumed_error"] / derived["standard_error"]
        worked = self._power(
            self.endpoint.clearances(), tex(derived["standard_error"]), tex(cut), _df(derived.get("variance_df", 0))
        )
        yield Equation(f"{worked} = {tex(derived['power'])}.")

    def _power(self, distances: list[str], error: str, cut: str, df: str) -> str:
        if self.test == "z":
            terms = [rf"\Phi\left(\frac{{{distance}}}{{{error}}} - {cut}\right)" for distance in distances]
            return " + ".join(terms) + " - 1" * (len(terms) - 1)
        adjusted = self.test == "ancova"
        power = t_power.formula(distances, error, cut, df, r"\sqrt{B}\," if adjusted else "")
        return rf"\operatorname{{E}}\left[{power}\right]" if adjusted and len(distances) == 1 else power

    def _terms(self) -> Iterator[str]:
        derived = self.design.derived
        if self.test == "z":
            yield r"$\Phi$ is the standard normal distribution function and $c$ is its upper $\alpha$ point."
            return
        yield t_power.TWO if self.kind == "equivalence" else t_power.ONE
        cut = rf"$c$ is the upper $\alpha$ point of *t* on {_df(derived['df'])} degrees of freedom"
        if self.test == "t" and self.spec.sds[0] != self.spec.sds[1]:
            pooled = tex(derived["assumed_error"])
            times = f", times ${pooled}/s$ because the pooled standard error is about {pooled} rather than $s$"
            yield f"The cut-off {cut}{times if pooled != tex(derived['standard_error']) else ''}."
            yield rf"Satterthwaite’s approximation for the pooled variance gives $\nu = {_df(derived['variance_df'])}$."
        else:
            how = {
                "t": "$\\nu = n_0 + n_1 - 2$",
                "welch": "Satterthwaite’s $\\nu$",
                "ancova": "$\\nu = n_0 + n_1 - 3$",
            }[self.test]
            yield f"The cut-off {cut}, which is {how}."
        if self.test == "ancova":
            yield (
                r"Chance imbalance at baseline enters through $B$, a beta variable with parameters $(\nu + "
                r"1)/2$ and $1/2$."
            )

    def bound_caveat(self) -> str:
        if self.test == "z":
            return "The test takes the assumed standard deviations as known."
        return sentences(
            self.z_beside_t(),
            "The rule on the scale of the estimate is a guide: it takes the standard deviation to come out as assumed.",
        )

    def crosscheck(self, explored: Exploration) -> str | None:
        return crosscheck.script(self.spec, self.design, explored, crosscheck.means(self.spec, self.design, explored))


writer = Composition(Means, MeansTest, Parallel, OneComparison)
