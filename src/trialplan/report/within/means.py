"""What is said of a continuous outcome: paired, in a crossover, or in one arm."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import ClassVar, TypeVar

from trialplan.report.core import t_power
from trialplan.report.core.tables import Labels
from trialplan.report.document import Blocks, Equation
from trialplan.report.within.measured import MeasuredWriter
from trialplan.report.words import about, capital, count, fixed, p_value, percent, sentences, stated, tex, text
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.spec.within.means import MeansSpec, OneArmSpec, PairedSpec

C = TypeVar("C", bound=MeansSpec)
_TESTS = {
    "paired": "the paired *t* test",
    "crossover": "the crossover *t* test",
    "one_arm": "the one-sample *t* test",
}
_SPREADS = {
    "sd_of_differences": ("standard deviation of the differences", ""),
    "within_sd": ("within-participant standard deviation", r"\sqrt{{2}} \times {spread}"),
    "sd": ("standard deviation", r"{spread} \sqrt{{2 (1 - {correlation})}}"),
    "within_cv": ("within-participant coefficient of variation", r"\sqrt{{2 \log(1 + {spread}^2)}}"),
}
"""Each way to state the variability: its name, and the standard deviation of the differences that it gives."""


class MeansWriter(MeasuredWriter[C]):
    ENDPOINT = "a continuous measurement"
    METHODS: ClassVar[dict[str, tuple[str, str]]] = {
        "exact": ("Exact", "Allows fully for the standard deviation being estimated."),
        "shifted": ("Shifted *t*", "Moves the central *t* distribution by the effect, which is close to exact."),
        "normal": (
            "Normal",
            "Takes the standard deviation as known. This is the usual hand formula, and can give too few.",
        ),
    }

    @abstractmethod
    def spread_sentence(self) -> str:
        """What σ is."""

    @property
    def unit(self) -> str:
        return f" ({self.spec.endpoint.unit})" if self.spec.endpoint.unit else ""

    def number(self, effect: float) -> str:
        return stated(effect) + (f" {text(self.spec.endpoint.unit)}" if self.spec.endpoint.unit else "")

    def effect_row(self, label: str, value: float) -> Assumption:
        row = label, self.number(value)
        return self.given(self.spec.effect_key(), *row) if self.spec.effect_given else self.derived(*row, "Solved for")

    def treated_mean(self, stated: float | None, control: float) -> float:
        return round(control + self.shown, 12) if stated is None else stated

    def test_name(self) -> str:
        return _TESTS[self.layout] + " on the logarithms" * self.spec.on_ratios

    def method_name(self) -> str:
        return "Exact, for normal data"

    def formula_source(self) -> str:
        if self.kind != "equivalence":
            return "exactly, from the non-central *t* distribution [@julious2004]"
        source = "@diletti1991" if self.spec.on_ratios else "@julious2004"
        return f"exactly, from the joint distribution of the two one-sided tests [@schuirmann1987; {source}]"

    def formula(self) -> Blocks:
        derived, sizes = self.design.derived, self.design.sample_size.evaluable_per_arm
        sd, error, cut = (tex(derived[name]) for name in ("sd", "standard_error", "critical_value"))
        general, worked = r"\frac{\sigma}{\sqrt{n}}", rf"\frac{{{sd}}}{{\sqrt{{{sizes[0]}}}}}"
        who = "$n$ is the number of evaluable participants"
        if self.layout == "crossover":
            general = r"\frac{\sigma}{2} \sqrt{\frac{1}{n_1} + \frac{1}{n_2}}"
            worked = rf"\frac{{{sd}}}{{2}} \sqrt{{\frac{{1}}{{{sizes[0]}}} + \frac{{1}}{{{sizes[1]}}}}}"
            who = "$n_1$ and $n_2$ are the evaluable participants in the two sequences"
        yield (
            f"Power is calculated {self.formula_source()}. {self.spread_sentence()} The estimate has the standard error"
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
            f"{t_power.formula(distances, error, cut, tex(derived['df'], 6))} = {tex(self.design.evaluable_power)}."
        )
        if self.spec.lost:
            each = " in each sequence" * (self.layout == "crossover")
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
        df = "n_1 + n_2 - 2" if self.layout == "crossover" else "n - 1"
        yield (
            f"The cut-off $c$ is the upper {percent(self.spec.hypothesis.one_sided_alpha)} point of *t* on "
            rf"$\nu = {df} = {tex(self.design.derived['df'], 6)}$ degrees of freedom."
        )

    def decision_rules(self) -> Blocks:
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
            crossover if self.layout == "crossover" else None,
            sign,
            "The decision rests on the $p$-value. The other bounds are a guide: they hold for "
            f"{self.design.sample_size.evaluable:,} evaluable participants, and that for the estimate only if the "
            "variability comes out as assumed.",
        )
        yield self.rule_table(
            "t", bounds, f"Estimated {'ratio' if self.spec.on_ratios else 'difference'}{text(self.unit)}"
        )

    def varied(self) -> Labels:
        return {
            "effect": (capital(self.measure) + text(self.unit), about),
            "spread": (f"Standard deviation{text(self.unit)}", about),
            "correlation": ("Correlation of the two outcomes", about),
            "dropout": ("Dropout", percent),
        }


class OneArmWriter(MeansWriter[OneArmSpec]):
    measure = "difference from the reference"

    @property
    def mean(self) -> float:
        return self.treated_mean(self.spec.arms[0].mean, self.spec.reference.mean)

    def effect_of(self, value: float) -> str:
        return f"a difference of {self.number(value)} from the reference"

    def definition(self) -> str:
        return f"the mean on {self.treated} minus that reference"

    def aim(self) -> str:
        return f"{super().aim()} The reference is a mean of {self.number(self.spec.reference.mean)}."

    def outcomes(self) -> str:
        arm = self.spec.arms[0]
        return (
            f"The calculation assumes normally distributed outcomes, with a mean of {self.number(self.mean)} and a "
            f"standard deviation of {self.number(arm.sd)}."
        )

    def proviso(self) -> str:
        return "The reference is taken as known, without sampling error."

    def baseline(self) -> tuple[str, str]:
        return "Assumed standard deviation", self.number(self.spec.arms[0].sd)

    def arm_assumptions(self) -> Iterator[Assumption]:
        yield self.given("reference.mean", "Reference mean", self.number(self.spec.reference.mean))
        yield self.effect_row(f"Mean, {self.treated}", self.mean)
        yield self.given("arms.0.sd", "Standard deviation", self.number(self.spec.arms[0].sd))

    def spread_sentence(self) -> str:
        return rf"The outcome has the standard deviation $\sigma = {tex(self.spec.arms[0].sd, 6)}$."

    def drawn_outcomes(self) -> str:
        return "Each participant’s outcome is drawn from a normal distribution."

    def sensitivity(self, explored: Exploration) -> Blocks:
        yield from super().sensitivity(explored)
        yield from self.wrong_reference(explored, f"Shift in the mean from other causes{text(self.unit)}", about)


class PairedWriter(MeansWriter[PairedSpec]):
    @property
    def measure(self) -> str:
        return "ratio of geometric means" if self.spec.on_ratios else "mean difference"

    def claim(self) -> tuple[str, str]:
        return ("bioequivalent", "bioequivalence") if self.spec.bioequivalence else super().claim()

    def definition(self) -> str:
        if self.spec.on_ratios:
            return f"the geometric mean with {self.treated} divided by that with {self.control}"
        return f"the mean with {self.treated} minus the mean with {self.control}"

    @property
    def means(self) -> tuple[float, float]:
        control, treated = (arm.mean for arm in self.spec.arms)
        return control or 0.0, self.treated_mean(treated, control or 0.0)

    def _spread(self) -> tuple[str, str]:
        """Its name and its value."""
        given = self.spec.variability
        return _SPREADS[given.form][0], (percent if self.spec.on_ratios else self.number)(given.size)

    def outcomes(self) -> str:
        control, treated = map(self.number, self.means)
        shape = (
            f"normally distributed outcomes, with means of {treated} ({self.treated}) and {control} "
            f"({self.control}) and"
        )
        correlation = self.spec.variability.correlation
        return sentences(
            f"The calculation assumes {'log-normal outcomes, with' if self.spec.on_ratios else shape} a "
            f"{' of '.join(self._spread())}.",
            None
            if correlation is None
            else f"A participant’s two outcomes have a correlation of {stated(correlation)}.",
        )

    def proviso(self) -> str:
        if self.layout != "crossover":
            return super().proviso()
        return "The analysis removes any effect of the period, but assumes that neither treatment carries over."

    def baseline(self) -> tuple[str, str]:
        (name, value), correlation = self._spread(), self.spec.variability.correlation
        return capital(name), value if correlation is None else f"{value}, with a correlation of {stated(correlation)}"

    def arm_assumptions(self) -> Iterator[Assumption]:
        given, (name, value) = self.spec.variability, self._spread()
        if self.spec.on_ratios:
            yield self.effect_row(capital(self.measure), self.shown)
        else:
            yield self.given("arms.0.mean", f"Mean, {self.control}", self.number(self.means[0]))
            yield self.effect_row(f"Mean, {self.treated}", self.means[1])
        yield self.given(f"variability.{given.form}", capital(name), value)
        if given.correlation is not None:
            yield self.given("variability.correlation", "Correlation of the two outcomes", stated(given.correlation))
        if given.form != "sd_of_differences":
            label = "Standard deviation of the differences" + " of logarithms" * self.spec.on_ratios
            yield self.derived(label, self.number(float(f"{self.design.derived['sd']:.4g}")), "See @sec-method")

    def spread_sentence(self) -> str:
        given = self.spec.variability
        correlation = tex(given.correlation or 0, 6)
        how = _SPREADS[given.form][1].format(
            spread=tex(given.size, 6), correlation=f"({correlation})" if "-" in correlation else correlation
        )
        steps = " = ".join(filter(None, [r"\sigma", how, tex(self.design.derived["sd"])]))
        logarithms = "the logarithms of " * self.spec.on_ratios
        return f"The difference between {logarithms}a participant’s two outcomes has the standard deviation ${steps}$."

    def varied(self) -> Labels:
        show = (lambda value: percent(value, 3)) if self.spec.on_ratios else about
        return {**super().varied(), "spread": (capital(self._spread()[0]) + text(self.unit), show)}

    def drawn_outcomes(self) -> str:
        cancels = (
            "The spec does not say how much participants differ, which cancels in the test, so the correlation "
            "is set to 0.5."
        )
        period = "Half a standard deviation is added to every outcome of the second period, for the analysis to remove."
        return sentences(
            f"{'The logarithms of each' if self.spec.on_ratios else 'Each'} participant’s two outcomes are drawn from "
            "a bivariate normal distribution whose differences have the assumed variability.",
            cancels if self.spec.variability.correlation is None else None,
            period if self.layout == "crossover" else None,
        )
