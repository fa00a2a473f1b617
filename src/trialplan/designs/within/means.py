"""The paired, crossover and one-sample t tests, on differences or on ratios."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Self

from scipy.special import ndtr

from trialplan.designs.core.comparison import Comparison, Plan
from trialplan.designs.core.explore import Change, Curves
from trialplan.designs.core.model import Analysis, Model
from trialplan.designs.core.monitor import Monitor
from trialplan.designs.within.model import WithinModel, limits
from trialplan.designs.within.sizing import comparison
from trialplan.results.design import Note
from trialplan.spec.within.means import OneArmSpec, PairedSpec
from trialplan.stats.means import as_z, critical_value
from trialplan.stats.within import means

FEWEST_FOR_BIOEQUIVALENCE = 12
_METHODS: tuple[means.Method, ...] = ("exact", "shifted", "normal")


def trial(spec: OneArmSpec | PairedSpec) -> Comparison:
    given = None if isinstance(spec, OneArmSpec) else spec.variability
    model = Differences(
        spec=spec,
        benefit=spec.direction * spec.effect,
        direction=spec.direction,
        limits=limits(spec),
        method="exact",
        form=given.form if given else "sd",
        spread=spec.arms[0].sd if isinstance(spec, OneArmSpec) else spec.variability.size,
        correlation=given.correlation if given else None,
    )
    return comparison(model, spec.lost)


@dataclass(frozen=True, kw_only=True)
class Differences(WithinModel):
    """Each participant gives one value: the difference between two outcomes, or that of one from the reference."""

    spec: OneArmSpec | PairedSpec
    method: means.Method
    form: str
    """The key that gives the spread."""
    spread: float
    correlation: float | None

    @property
    def sd(self) -> float:
        """Of that value."""
        if self.form == "within_cv":
            return math.sqrt(2 * math.log1p(self.spread**2))
        if self.form == "within_sd":
            return math.sqrt(2) * self.spread
        return self.spread if self.correlation is None else self.spread * math.sqrt(2 * (1 - self.correlation))

    def largest_benefit(self) -> float:
        return super().largest_benefit() if self.spec.on_ratios else 1000 * self.sd

    def power(self, analysis: Analysis, alpha: float) -> float:
        left = means.completers(analysis.per_arm, analysis.dropout) if analysis.dropout else {analysis.evaluable: 1.0}
        powers = (means.power(self.method, sizes, self.sd, self.benefit, self.limits, alpha) for sizes in left)
        return min(1.0, sum(chance * power for chance, power in zip(left.values(), powers, strict=True)))

    def z_of(self, analysis: Analysis, effect: float) -> float:
        known, estimate = (
            means.precision(analysis.evaluable, self.sd),
            math.log(effect) if self.spec.on_ratios else effect,
        )
        return as_z((self.direction * estimate - self.limits.lower) / known.standard_error, known.test_df)

    def effect_at(self, analysis: Analysis, z: float, null: float, sign: int) -> float:
        known = means.precision(analysis.evaluable, self.sd)
        return self.effect(null + sign * critical_value(float(ndtr(-z)), known.test_df) * known.standard_error)

    def degrees_of_freedom(self, analysis: Analysis) -> float:
        return means.precision(analysis.evaluable, self.sd).test_df

    def derived(self, plan: Plan, monitor: Monitor) -> dict[str, float]:
        """All of the final analysis."""
        spec, known, (lower, upper) = self.spec, means.precision(plan.final.evaluable, self.sd), self.limits
        control = spec.reference.mean if isinstance(spec, OneArmSpec) else spec.arms[0].mean or 0.0
        return {
            "sd": self.sd,
            "standard_error": known.standard_error,
            "df": known.test_df,
            "critical_value": critical_value(monitor.alpha, known.test_df),
            "above_lower": self.benefit - lower,
            **({} if upper is None else {"below_upper": upper - self.benefit}),
            **({} if spec.on_ratios or spec.effect_given else {"treated_mean": control + self.effect(self.benefit)}),
        }

    def notes(self, spec: OneArmSpec | PairedSpec, trial: Comparison, plan: Plan, error: float) -> Iterator[Note]:
        if spec.bioequivalence and (evaluable := round(sum(plan.final.evaluable))) < FEWEST_FOR_BIOEQUIVALENCE:
            words = f"Regulators generally ask for at least {FEWEST_FOR_BIOEQUIVALENCE} evaluable participants"
            text = f"{words} in a bioequivalence study, whatever its power. This design has {evaluable}."
            yield Note(code="below_regulatory_minimum", text=text)

    def variations(self) -> Iterator[Change[Self]]:
        for spread in (factor * self.spread for factor in (0.9, 1.1, 1.2)):
            yield "spread", self.spread, spread, replace(self, spread=spread)
        if self.correlation is not None:
            for correlation in (self.correlation + step for step in (-0.2, -0.1, 0.1)):
                if abs(correlation := round(correlation, 12)) < 1:
                    yield "correlation", self.correlation, correlation, replace(self, correlation=correlation)

    def methods(self) -> Iterator[tuple[str, Self]]:
        return ((name, replace(self, method=name)) for name in _METHODS)

    def curves(self, final: Analysis, power: Callable[[Model], float]) -> Curves:
        """For one arm: the chance of success when the truth is on the good side of the null only by bias."""
        if not isinstance(self.spec, OneArmSpec):
            return {}
        biases = [factor * (self.benefit - self.limits.lower) for factor in (0, 0.1, 0.25, 0.5)]
        chances = [power(self.with_bias(bias)) for bias in biases]
        return {"reference": {"bias": [self.direction * bias for bias in biases], "success": chances}}
