"""The one-sample log-rank test, in words."""

from typing import ClassVar

from trialplan.report.comparative import Composition
from trialplan.report.core import timing
from trialplan.report.core.procedure import OneComparison
from trialplan.report.document import Blocks, Equation
from trialplan.report.parts import Methods
from trialplan.report.within.analysis import WithinAnalysis
from trialplan.report.within.layout import Within
from trialplan.report.within.survival import OneArmTimes
from trialplan.report.words import fixed, p_value, percent, sentences, stated, tex
from trialplan.spec.within.survival import OneArmSurvivalSpec

_TESTS = {
    "logrank": ("the one-sample log-rank test", "E", "@breslow1975"),
    "modified_logrank": ("the modified one-sample log-rank test", "(O + E)/2", "@wu2014"),
}
"""Each one's name, variance and source."""


class OneSampleLogrank(WithinAnalysis[OneArmSurvivalSpec]):
    METHODS: ClassVar[Methods] = {
        "calibrated": ("Calibrated", "The critical value is set so that the test has its level in this trial."),
        "logrank": (
            "Classical test",
            "The normal critical value. It tends to fall short of its level when testing for a lower hazard, and to "
            "exceed it for a higher one.",
        ),
        "logrank_wu": ("Classical, by Wu’s formula", "A normal approximation to that test’s power [@wu2015]."),
        "modified_logrank": (
            "Modified test",
            "The normal critical value, with the mean of $O$ and $E$ as the variance. It can exceed its level when "
            "most participants are censored.",
        ),
        "modified_logrank_wu": ("Modified, by Wu’s formula", "A normal approximation to that test’s power [@wu2014]."),
    }

    endpoint: OneArmTimes

    def test_name(self) -> str:
        return _TESTS[self.spec.analysis.test][0]

    def method_name(self) -> str:
        return "Wu’s formula" if self.design.method == "wu" else "Summed over the number of events"

    def formula_source(self) -> str:
        if self.design.method == "wu":
            return f"by the formula of {'@wu2015' if self.spec.analysis.test == 'logrank' else '@wu2014'}"
        return f"by summing the power of the test [{_TESTS[self.spec.analysis.test][2]}] over the number of events"

    def statistic_sentence(self) -> str:
        margin = self.spec.hypothesis.margin
        variance = "the number expected" if self.spec.analysis.test == "logrank" else "the mean of the two"
        return (
            f"The statistic is the {'shortfall' if self.endpoint.better < 0 else 'excess'} of the observed "
            f"{self.endpoint.events} "
            f"against the number expected from the reference hazard{f' times {stated(margin)}' if margin else ''} "
            f"over the same follow-up, divided by the square root of {variance}."
        )

    def formula(self) -> Blocks:
        derived, size, (_, variance, source) = (
            self.design.derived,
            self.design.sample_size.total,
            _TESTS[self.spec.analysis.test],
        )
        margin = self.spec.hypothesis.margin
        yield (
            r"Let $\Lambda$ be the cumulative hazard of the reference curve"
            f"{f' multiplied by the margin, {stated(margin)}' if margin else ''}. The test [{source}] compares the "
            r"number of events $O$ with $E$, the sum over the participants of $\Lambda$ at the end of their follow-up:"
        )
        yield Equation(
            rf"z = \frac{{{'E - O' if self.endpoint.better < 0 else 'O - E'}}}{{\sqrt{{{variance}}}}}.", "statistic"
        )
        observed, expected = tex(derived["observed"]), tex(derived["expected"])
        yield (
            rf"Let $Y(t)$ be the chance that a participant is event-free and still followed at time $t$ after entry, "
            rf"and $h(t)$ the assumed hazard. Each of the $n = {size}$ participants has an event with probability "
            rf"$p = \int Y h \, dt = {observed}$, and adds to $E$ an amount with mean $e = \int Y \, d\Lambda = "
            rf"{expected}$. With $c$ for the critical value, the power is"
        )
        if self.design.method == "wu":
            form = r"\Phi\left(\frac{{|{0} - {1}| \sqrt{{{2}}} - {3} \sqrt{{{4}}}}}{{\sqrt{{{5}}}}}\right)"
            numbers = (
                expected,
                observed,
                size,
                self.endpoint.cut,
                tex(derived["assumed_variance"]),
                tex(derived["variance"]),
            )
            general, worked = form.format("e", "p", "n", "c", "v_0", "v"), form.format(*numbers)
            symbols = (
                r"$\Phi$ is the standard normal distribution function, "
                f"$v_0 = {variance.replace('O', 'p').replace('E', 'e')}$, and $v$ is the variance of one participant’s "
                "part of $E - O$."
            )
        else:
            form = r"\sum_{{d=0}}^{{{0}}} b(d; {0}, {1}) \Pr(z \ge {2} \mid O = d)"
            general, worked = (
                form.format("n", "p", "c"),
                form.format(size, observed, self.endpoint.cut.replace(",", "")),
            )
            symbols = (
                "$b$ is the binomial probability. Given $O = d$, $E$ is a sum of independent parts, from $d$ "
                "participants with an event and $n - d$ without. It is approximated by the shifted gamma "
                "distribution that has the same mean, variance and skewness."
            )
        yield Equation(f"{general},", "power")
        yield f"where {symbols} For this trial, @eq-power is"
        yield Equation(f"{worked} = {tex(self.design.power)}.")
        yield self._critical_value()

    def _critical_value(self) -> str:
        derived, level = self.design.derived, percent(self.spec.hypothesis.one_sided_alpha)
        measured = (
            f"**Critical value.** The statistic is skewed unless events are many. In this trial, the normal critical "
            f"value of {fixed(derived['normal_cut'], 3)} gives a one-sided type I error of "
            f"{percent(derived['normal_level'], 3)} against the nominal {level}, by summing over the number of events "
            "under the null hypothesis."
        )
        if not self.endpoint.calibrated:
            return measured
        return sentences(
            f"{measured} The trial therefore uses {self.endpoint.cut}, the smallest value to three decimals at which "
            f"that sum "
            f"is at most {level}.",
            "The bound for harm is calibrated separately." if self.design.harm_z else None,
            "Calibration should be repeated, before the outcomes are analysed, if the size, recruitment or loss to "
            "follow-up departs much from the plan.",
        )

    def own_rule(self) -> Blocks:
        bounds = [(f"≥ {self.endpoint.cut}", p_value(self.design.looks[0].efficacy_p or 0.0))]
        if self.design.harm_z:
            bounds.append((f"≤ {fixed(self.design.harm_z, 3)}", p_value(self.design.derived["harm_p"])))
        nominal = (
            "The $p$-value is the nominal one from the normal distribution, so its bound can differ from the level."
        )
        yield sentences(
            f"The hypothesis is tested once, with the rule in @tbl-rules. A positive $z$ favours {self.treated}"
            f"{'' if self.kind == 'superiority' else ', relative to the limit'}.",
            nominal if self.endpoint.calibrated else None,
            self.bound_caveat(),
        )
        yield self.rule_table("z", bounds)

    def simulated_data(self, conduct: str | None) -> Blocks:
        times = (
            "entry, event and loss"
            if timing.loss(self.spec.dropout, self.spec.time_unit) != "none"
            else "entry and event"
        )
        yield f"**Data.** Each participant’s times of {times} are drawn independently from the assumed distributions."
        yield (
            "**Analysis.** Each simulated trial is cut off on the planned date, and the statistic of @eq-statistic is "
            "compared with the bound in @sec-rules."
        )

    def bound_caveat(self) -> str:
        return (
            "The ratio of observed events to those that the reference curve expects is a guide: it takes the number "
            "of events to come out as assumed."
        )

    def details(self) -> str | None:
        harm = f" (for harm, {fixed(self.design.harm_z, 3)})" if self.design.harm_z else ""
        held = "calibrated to hold that level at the planned size and follow-up"
        return f"Its critical value is {self.endpoint.cut}{harm}, {held}." if self.endpoint.calibrated else None


writer = Composition(OneArmTimes, OneSampleLogrank, Within, OneComparison)
