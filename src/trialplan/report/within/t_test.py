"""The paired, crossover and one-sample t tests, in words."""

from collections.abc import Iterator
from typing import Any, ClassVar

from trialplan.report.comparative import Composition
from trialplan.report.core import t_power
from trialplan.report.core.procedure import OneComparison
from trialplan.report.document import Blocks, Equation
from trialplan.report.parts import Methods
from trialplan.report.within.layout import Within
from trialplan.report.within.means import OneArmMean, PairedMeans, WithinMeans
from trialplan.report.within.measured import CompletersTest
from trialplan.report.words import count, fixed, p_value, percent, sentences, stated, tex
from trialplan.spec.within.means import MeansSpec

_TESTS = {
    "paired": "the paired *t* test",
    "crossover": "the crossover *t* test",
    "one_arm": "the one-sample *t* test",
}


class TTest(CompletersTest[MeansSpec]):
    METHODS: ClassVar[Methods] = {
        "exact": ("Exact", "Allows fully for the standard deviation being estimated."),
        "shifted": ("Shifted *t*", "Moves the central *t* distribution by the effect, which is close to exact."),
        "normal": (
            "Normal",
            "Takes the standard deviation as known. This is the usual hand formula, and can give too few.",
        ),
    }

    endpoint: WithinMeans[Any]

    def test_name(self) -> str:
        return _TESTS[self.spec.design.type] + " on the logarithms" * self.spec.on_ratios

    def method_name(self) -> str:
        return "Normal theory" if self.spec.interim else "Exact, for normal data"

    def formula_source(self) -> str:
        exactly = "" if self.spec.interim else "exactly, "
        if self.kind != "equivalence":
            return f"{exactly}from the non-central *t* distribution [@julious2004]"
        source = "@diletti1991" if self.spec.on_ratios else "@julious2004"
        return f"{exactly}from the joint distribution of the two one-sided tests [@schuirmann1987; {source}]"

    def formula(self) -> Blocks:
        derived, sizes = self.design.derived, self.design.sample_size.evaluable_per_arm
        sd, error, cut = (tex(derived[name]) for name in ("sd", "standard_error", "critical_value"))
        general, worked = r"\frac{\sigma}{\sqrt{n}}", rf"\frac{{{sd}}}{{\sqrt{{{sizes[0]}}}}}"
        who = "$n$ is the number of evaluable participants"
        if self.spec.design.type == "crossover":
            general = r"\frac{\sigma}{2} \sqrt{\frac{1}{n_1} + \frac{1}{n_2}}"
            worked = rf"\frac{{{sd}}}{{2}} \sqrt{{\frac{{1}}{{{sizes[0]}}} + \frac{{1}}{{{sizes[1]}}}}}"
            who = "$n_1$ and $n_2$ are the evaluable participants in the two sequences"
        yield (
            f"Power is calculated {self.formula_source()}. {self.endpoint.spread_sentence()} The estimate has the "
            f"standard error"
        )
        yield Equation(f"s = {general} = {worked} = {error},")
        yield f"where {who}. The power is"
        two = self.kind == "equivalence"
        yield Equation(
            t_power.formula([r"\Delta_1", r"\Delta_2"] if two else [r"\Delta"], "s", "c", r"\nu") + ".", "power"
        )
        yield sentences(*self._symbols(), "For this trial, @eq-power is")
        distances = [tex(derived[name]) for name in ("above_lower", "below_upper") if name in derived]
        yield Equation(
            f"{t_power.formula(distances, error, cut, tex(derived['df'], 6))} = "
            f"{tex(derived.get('power', self.design.evaluable_power))}."
        )
        if self.spec.lost and not self.spec.interim:
            each = " in each sequence" * (self.spec.design.type == "crossover")
            yield (
                f"The number who complete{each} is binomial. Averaging @eq-power over it, for "
                f"{count(self.design.sample_size.total, 'participant')} who each drop out with probability "
                f"{stated(self.spec.lost)}, gives the power of {self.power()}."
            )

    def _symbols(self) -> Iterator[str]:
        scale = ", on the logarithmic scale" * self.spec.on_ratios
        if self.kind == "equivalence":
            yield rf"Here $\Delta_1$ and $\Delta_2$ are the distances from the assumed effect to the two limits{scale}."
            yield t_power.TWO
        else:
            yield rf"Here $\Delta$ is the distance from the assumed effect to the null hypothesis{scale}."
            yield t_power.ONE
        df = "n_1 + n_2 - 2" if self.spec.design.type == "crossover" else "n - 1"
        yield (
            f"The cut-off $c$ is the upper {percent(self.spec.hypothesis.one_sided_alpha)} point of *t* on "
            rf"$\nu = {df} = {tex(self.design.derived['df'], 6)}$ degrees of freedom."
        )

    def own_rule(self) -> Blocks:
        cut, p = fixed(self.design.derived["critical_value"], 3), p_value(self.spec.hypothesis.alpha)
        bounds, sign = [(f"≥ {cut}", p)], f"The sign of $t$ is taken so that positive values favour {self.treated}"
        sign += "." if self.kind == "superiority" else ", relative to the limit."
        if self.kind == "equivalence":
            bounds, sign = (
                bounds * 2,
                "Both conclusions are needed. Each $t$ is positive on the inner side of its limit.",
            )
        elif self.spec.hypothesis.counts_both_tails:
            bounds.append((f"≤ −{cut}", p))
        crossover = (
            "The test compares the two sequences’ changes from the first period to the second, which removes any "
            "effect of the period. It is the test of treatment in an analysis of variance with terms for sequence, "
            "participant, period and treatment [@senn2002]."
        )
        yield sentences(
            "The hypothesis is tested once, with the rule in @tbl-rules.",
            crossover if self.spec.design.type == "crossover" else None,
            sign,
            "The decision rests on the $p$-value. The other bounds are a guide: they hold for "
            f"{self.design.sample_size.evaluable:,} evaluable participants, and that for the estimate only if the "
            "variability comes out as assumed.",
        )
        yield self.rule_table("t", bounds)

    def bound_caveat(self) -> str:
        guide = "The rule on the scale of the estimate is a guide: it takes the variability to come out as assumed."
        return sentences(self.z_beside_t(), guide)


paired = Composition(PairedMeans, TTest, Within, OneComparison)
one_arm = Composition(OneArmMean, TTest, Within, OneComparison)
