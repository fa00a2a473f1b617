"""What is said of McNemar's test."""

from collections.abc import Iterator
from typing import ClassVar

from trialplan.report.comparative import Composition
from trialplan.report.core.procedure import OneComparison
from trialplan.report.core.tables import Labels
from trialplan.report.document import Blocks, Equation, Table
from trialplan.report.parts import Methods
from trialplan.report.within.layout import Within
from trialplan.report.within.measured import CompletersTest, WithinMeasurement
from trialplan.report.words import about, fixed, percent, sentences, stated, tex, text
from trialplan.report.writer import Assumption
from trialplan.spec.within.binary import PairedBinarySpec

_TESTS = {
    "exact": ("McNemar’s exact test", "the binomial probability of $x$ or more in $d$, at a chance of one half"),
    "mid_p": (
        "McNemar’s mid-*p* test",
        "the binomial probability of more than $x$ in $d$ plus half that of exactly $x$, at a chance of one half "
        "[@fagerland2013]",
    ),
    "asymptotic": (
        "McNemar’s asymptotic test",
        r"the upper normal tail of $(2x - d)/\sqrt{d}$, with no correction for continuity",
    ),
}
"""Each one's name, and its one-sided p-value."""


class PairedProportions(WithinMeasurement[PairedBinarySpec]):
    ENDPOINT = "a binary outcome"
    measure = "difference in proportions"
    estimates = False

    def definition(self) -> str:
        return f"the proportion with {self.treated} minus the proportion with {self.control}"

    def on_effect_scale(self, effect: float) -> str:
        return f"{stated(100 * effect)} percentage point{'' if stated(100 * abs(effect)) == '1' else 's'}"

    def _share(self, name: str) -> str:
        return percent(self.design.derived[name], 6 if self.spec.variability.discordant else 3)

    def outcomes(self) -> str:
        control, treated = map(percent, self.spec.proportions)
        correlation = self.spec.variability.correlation
        because = "" if correlation is None else f", as follows from a correlation of {stated(correlation)}"
        return (
            f"The calculation assumes proportions of {treated} with {self.treated} and {control} with {self.control}, "
            f"and that a participant’s two outcomes differ in {self._share('discordant')} of cases{because}: "
            f"{self._share('favourable')} in favour of {self.treated} and {self._share('unfavourable')} in favour of "
            f"{self.control}."
        )

    def proviso(self) -> str:
        if self.spec.design.type != "crossover":
            return super().proviso()
        return "The design assumes no effect of the period, for which the test does not adjust, and no carry-over."

    def baseline(self) -> tuple[str, str]:
        return "Participants whose two outcomes differ", self._share("discordant")

    def arm_assumptions(self) -> Iterator[Assumption]:
        for index, arm in enumerate(self.spec.arms):
            yield self.given(
                f"arms.{index}.proportion", f"Proportion, {text(arm.name)}", percent(self.spec.proportions[index])
            )
        if (correlation := self.spec.variability.correlation) is None:
            yield self.given("variability.discordant", "Discordant pairs", self._share("discordant"))
        else:
            yield self.given("variability.correlation", "Correlation of the two outcomes", stated(correlation))
            yield self.derived("Discordant pairs", self._share("discordant"), "See @sec-method")

    def varied(self) -> Labels:
        return {
            "effect": ("Difference in percentage points", lambda value: about(100 * value)),
            "discordant": ("Discordant pairs", lambda value: percent(value, 3)),
            "dropout": ("Dropout", percent),
        }

    def drawn_outcomes(self) -> str:
        return "Each participant’s pair of outcomes is drawn from the four possibilities, with their assumed chances."

    def effect_header(self) -> str:
        return "Estimated difference (percentage points)"

    def null_scenario(self, name: str) -> str:
        return sentences(
            "Equal proportions, with the same share of discordant pairs as assumed.", self.either_direction()
        )


class McNemarTest(CompletersTest[PairedBinarySpec]):
    METHODS: ClassVar[Methods] = {
        "exact": ("Exact test", "Never exceeds its level, and is often well below it. Power by enumeration."),
        "mid_p": ("Mid-*p* test", "Closer to its level, which it can exceed a little. Power by enumeration."),
        "asymptotic": ("Asymptotic test", "The chi-square form, which can exceed its level. Power by enumeration."),
        "normal": ("Connor’s formula", "A normal approximation to the power of the asymptotic test [@connor1987]."),
    }

    def test_name(self) -> str:
        return _TESTS[self.spec.analysis.test][0]

    def method_name(self) -> str:
        return "Exact enumeration" if self.design.method == "exact" else "Normal approximation"

    def formula_source(self) -> str:
        if self.design.method == "normal":
            return "by the normal approximation of @connor1987"
        return "exactly, by enumerating the results of the test [@mcnemar1947]"

    def formula(self) -> Blocks:
        derived, looks = self.design.derived, bool(self.spec.interim)
        size, kept = (
            (self.design.sample_size.evaluable, 1.0) if looks else (self.design.sample_size.total, 1 - self.spec.lost)
        )
        times = rf"{tex(kept, 6)} \times " if kept < 1 else ""
        share, psi = tex(derived["discordant"]), tex(kept * derived["discordant"])
        yield (
            f"Power is calculated {self.formula_source()}. A participant’s two outcomes are *discordant* if they "
            "differ, and only such pairs inform the test."
        )
        if self.spec.variability.correlation is not None:
            yield r"With the proportions $p_0$ and $p_1$ and the correlation $\rho$, the share of discordant pairs is"
            yield Equation(rf"p_0(1 - p_1) + p_1(1 - p_0) - 2 \rho \sqrt{{p_0(1 - p_0) p_1(1 - p_1)}} = {share}.")
        yield (
            f"Each of the $n = {size}$ {'evaluable ' * (size < self.design.sample_size.total)}participants "
            f"{'completes and ' * bool(times)}gives a discordant pair with probability "
            rf"$\psi = {times}{share}{f' = {psi}' * bool(times)}$. The power is"
        )
        if self.design.method == "normal":
            gain, cut = tex(kept * abs(self.endpoint.assumed)), tex(derived["critical_value"])
            form = r"\Phi\left(\frac{{{0} \sqrt{{{1}}} - {2} \sqrt{{{3}}}}}{{\sqrt{{{3} - {0}^2}}}}\right)"
            general, worked = form.format(r"\Delta", "n", "z", r"\psi"), form.format(gain, size, cut, psi)
            completing = ", times the share who complete" * bool(times)
            symbols = (
                rf"$\Delta$ is the size of the difference in proportions{completing}, $\Phi$ is the standard normal "
                "distribution function, and $z$ is its upper "
                f"{percent(self.spec.hypothesis.one_sided_alpha)} point"
            )
        else:
            form = r"\sum_{{d=0}}^{{{0}}} b(d; {0}, {1}) \sum_{{x=c_d}}^{{d}} b(x; d, {2})"
            general = form.format("n", r"\psi", r"\pi")
            worked = form.format(size, psi, tex(derived["favourable_if_discordant"]))
            symbols = (
                rf"$b(x; n, p)$ is the binomial probability, $\pi = ({share} + "
                rf"{tex(abs(self.endpoint.assumed), 6)})/(2 \times "
                f"{share})$ is the chance that a discordant pair favours "
                f"{self.treated}, and $c_d$ is the fewest such pairs out of $d$ with which the test rejects"
                f"{' at the whole level' if looks else ' (@tbl-rules)'}"
            )
        yield Equation(f"{general},", "power")
        yield f"where {symbols}. For this trial, @eq-power is"
        yield Equation(f"{worked} = {tex(derived.get('power', self.design.power))}.")
        found = "in the same way" if looks else "by enumeration"
        yield (
            rf"The type I error is found {found}, with the same $\psi$ and each kind of discordant pair equally likely."
        )

    def own_rule(self) -> Blocks:
        hypothesis = self.spec.hypothesis
        mirror = f"The same counts in favour of {self.control} show that {self.treated} is inferior."
        yield sentences(
            f"The hypothesis is tested once. If $x$ of $d$ discordant pairs favour {self.treated}, the one-sided "
            f"$p$-value is {_TESTS[self.spec.analysis.test][1]}. Superiority is shown if that is at most "
            f"{stated(hypothesis.one_sided_alpha)}{', which is half of the two-sided level' * hypothesis.two_sided}. "
            f"The expected number of discordant pairs is {fixed(self.design.derived['expected_discordant'], 1)}, and "
            "@tbl-rules gives the rule for some numbers near it.",
            mirror if hypothesis.two_sided else None,
        )
        rows = [
            (f"{row.discordant:,}", f"{row.favourable_at_least:,}" if row.favourable_at_least else "Out of reach")
            for row in self.design.cut_offs
        ]
        header = "Discordant pairs", f"In favour of {self.treated}, at least"
        yield Table("rules", "The decision rule.", header, rows, "1c 1c")

    def bound_caveat(self) -> str:
        return (
            f"If $x$ of $d$ discordant pairs favour {self.treated}, the one-sided $p$-value is "
            f"{_TESTS[self.spec.analysis.test][1]}, and $z$ is the normal deviate that has that $p$-value."
        )

    @property
    def enumerated(self) -> bool:
        return self.design.method == "exact"

    def sequential_power(self) -> str:
        if not self.enumerated:
            return super().sequential_power()
        return (
            "The power and the stopping probabilities are exact: the joint distribution of the two kinds of discordant "
            "pair is carried from look to look, among the trials still running. What follows is the same sum for the "
            "final analysis, as if it were the only one."
        )


writer = Composition(PairedProportions, McNemarTest, Within, OneComparison)
