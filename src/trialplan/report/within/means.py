"""What is said of a continuous outcome: paired, in a crossover, or in one arm."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import TypeVar

from trialplan.report.core.tables import Labels
from trialplan.report.document import Blocks
from trialplan.report.within.measured import WithinMeasurement
from trialplan.report.words import about, capital, percent, sentences, stated, tex, text
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.spec.within.means import MeansSpec, OneArmSpec, PairedSpec

C = TypeVar("C", bound=MeansSpec)
_SPREADS = {
    "sd_of_differences": ("standard deviation of the differences", ""),
    "within_sd": ("within-participant standard deviation", r"\sqrt{{2}} \times {spread}"),
    "sd": ("standard deviation", r"{spread} \sqrt{{2 (1 - {correlation})}}"),
    "within_cv": ("within-participant coefficient of variation", r"\sqrt{{2 \log(1 + {spread}^2)}}"),
}
"""Each way to state the variability: its name, and the standard deviation of the differences that it gives."""


class WithinMeans(WithinMeasurement[C]):
    ENDPOINT = "a continuous measurement"

    @abstractmethod
    def spread_sentence(self) -> str:
        """What σ is."""

    @property
    def unit(self) -> str:
        return f" ({self.spec.endpoint.unit})" if self.spec.endpoint.unit else ""

    def on_effect_scale(self, effect: float) -> str:
        return stated(effect) + (f" {text(self.spec.endpoint.unit)}" if self.spec.endpoint.unit else "")

    def effect_assumption(self, label: str, value: float) -> Assumption:
        row = label, self.on_effect_scale(value)
        return self.given(self.spec.effect_key(), *row) if self.spec.effect_given else self.derived(*row, "Solved for")

    def treated_mean(self, stated: float | None, control: float) -> float:
        return round(control + self.shown, 12) if stated is None else stated

    def varied(self) -> Labels:
        return {
            "effect": (capital(self.measure) + text(self.unit), about),
            "spread": (f"Standard deviation{text(self.unit)}", about),
            "correlation": ("Correlation of the two outcomes", about),
            "dropout": ("Dropout", percent),
        }

    def effect_header(self) -> str:
        return f"Estimated {'ratio' if self.spec.on_ratios else 'difference'}{text(self.unit)}"


class OneArmMean(WithinMeans[OneArmSpec]):
    measure = "difference from the reference"

    @property
    def mean(self) -> float:
        return self.treated_mean(self.spec.arms[0].mean, self.spec.reference.mean)

    def effect_of(self, value: float) -> str:
        return f"a difference of {self.on_effect_scale(value)} from the reference"

    def definition(self) -> str:
        return f"the mean on {self.treated} minus that reference"

    def reference_sentence(self) -> str:
        return f"The reference is a mean of {self.on_effect_scale(self.spec.reference.mean)}."

    def outcomes(self) -> str:
        arm = self.spec.arms[0]
        return (
            f"The calculation assumes normally distributed outcomes, with a mean of {self.on_effect_scale(self.mean)} "
            f"and a "
            f"standard deviation of {self.on_effect_scale(arm.sd)}."
        )

    def proviso(self) -> str:
        return "The reference is taken as known, without sampling error."

    def baseline(self) -> tuple[str, str]:
        return "Assumed standard deviation", self.on_effect_scale(self.spec.arms[0].sd)

    def arm_assumptions(self) -> Iterator[Assumption]:
        yield self.given("reference.mean", "Reference mean", self.on_effect_scale(self.spec.reference.mean))
        yield self.effect_assumption(f"Mean, {self.treated}", self.mean)
        yield self.given("arms.0.sd", "Standard deviation", self.on_effect_scale(self.spec.arms[0].sd))

    def spread_sentence(self) -> str:
        return rf"The outcome has the standard deviation $\sigma = {tex(self.spec.arms[0].sd, 6)}$."

    def drawn_outcomes(self) -> str:
        return "Each participant’s outcome is drawn from a normal distribution."

    def sensitivity_remarks(self, explored: Exploration) -> Blocks:
        yield from self.wrong_reference(explored, f"Shift in the mean from other causes{text(self.unit)}", about)


class PairedMeans(WithinMeans[PairedSpec]):
    @property
    def measure(self) -> str:
        return "ratio of geometric means" if self.spec.on_ratios else "mean difference"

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
        return _SPREADS[given.form][0], (percent if self.spec.on_ratios else self.on_effect_scale)(given.size)

    def outcomes(self) -> str:
        control, treated = map(self.on_effect_scale, self.means)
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
        if self.spec.design.type != "crossover":
            return super().proviso()
        return "The analysis removes any effect of the period, but assumes that neither treatment carries over."

    def baseline(self) -> tuple[str, str]:
        (name, value), correlation = self._spread(), self.spec.variability.correlation
        return capital(name), value if correlation is None else f"{value}, with a correlation of {stated(correlation)}"

    def arm_assumptions(self) -> Iterator[Assumption]:
        given, (name, value) = self.spec.variability, self._spread()
        if self.spec.on_ratios:
            yield self.effect_assumption(capital(self.measure), self.shown)
        else:
            yield self.given("arms.0.mean", f"Mean, {self.control}", self.on_effect_scale(self.means[0]))
            yield self.effect_assumption(f"Mean, {self.treated}", self.means[1])
        yield self.given(f"variability.{given.form}", capital(name), value)
        if given.correlation is not None:
            yield self.given("variability.correlation", "Correlation of the two outcomes", stated(given.correlation))
        if given.form != "sd_of_differences":
            label = "Standard deviation of the differences" + " of logarithms" * self.spec.on_ratios
            yield self.derived(
                label, self.on_effect_scale(float(f"{self.design.derived['sd']:.4g}")), "See @sec-method"
            )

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
            period if self.spec.design.type == "crossover" else None,
        )
