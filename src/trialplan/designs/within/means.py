"""The paired, crossover and one-sample t tests, on differences or on ratios."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from trialplan.designs.within.common import Trial, Varied
from trialplan.results.design import Note, SampleSize
from trialplan.results.within import WithinDesign
from trialplan.spec.within.means import OneArmSpec, PairedSpec
from trialplan.stats.means import critical_value
from trialplan.stats.within import means

FEWEST_FOR_BIOEQUIVALENCE = 12
_METHODS: tuple[means.Method, ...] = ("exact", "shifted", "normal")


@dataclass(frozen=True)
class MeansTrial(Trial):
    spec: OneArmSpec | PairedSpec
    method: means.Method
    form: str
    """The key that gives the spread."""
    spread: float
    correlation: float | None = None

    @classmethod
    def of(cls, spec: OneArmSpec | PairedSpec, design: WithinDesign | None = None) -> Self:
        direction = design.effect.direction if design else spec.direction
        benefit = direction * (design.tested_effect if design and not spec.effect_given else spec.effect)
        if isinstance(spec, OneArmSpec):
            return cls(spec, direction, benefit, spec.lost, "exact", "sd", spec.arms[0].sd)
        given = spec.variability
        return cls(spec, direction, benefit, spec.lost, "exact", given.form, given.size, given.correlation)

    def largest_benefit(self) -> float:
        return super().largest_benefit() if self.spec.on_ratios else 1000 * self.sd

    @property
    def sd(self) -> float:
        """Of the value that each participant gives: a difference or, with one arm, the outcome."""
        if self.form == "within_cv":
            return math.sqrt(2 * math.log1p(self.spread**2))
        if self.form == "within_sd":
            return math.sqrt(2) * self.spread
        return self.spread if self.correlation is None else self.spread * math.sqrt(2 * (1 - self.correlation))

    @property
    def _control(self) -> float:
        return self.spec.reference.mean if isinstance(self.spec, OneArmSpec) else self.spec.arms[0].mean or 0.0

    def _power(self, sizes: Sequence[float]) -> float:
        return means.power(self.method, sizes, self.sd, self.benefit, self.limits, self.alpha)

    def power(self, total: int) -> float:
        left = means.completers(self.groups(total), self.dropout)
        return min(1.0, sum(chance * self._power(sizes) for sizes, chance in left.items()))

    def smooth_power(self, evaluable: float) -> float:
        return self._power([evaluable / self.spec.sequences] * self.spec.sequences)

    def details(self, size: SampleSize) -> dict[str, Any]:
        known, limits = means.precision(size.evaluable_per_arm, self.sd), self.limits
        cut = critical_value(self.alpha, known.test_df)
        reach, ratios = cut * known.standard_error, self.spec.on_ratios
        look = {"efficacy_effect": self.stated(limits.lower + reach)}
        if limits.upper is not None or self.spec.hypothesis.counts_both_tails:
            look["efficacy_effect_other"] = self.stated((limits.upper or 0.0) - reach)
        return {
            "endpoint": "continuous",
            "effect": {} if ratios else {"difference": self.shown_effect()},
            "ratio": self.shown_effect() if ratios else None,
            "look": look,
            "derived": {
                "sd": self.sd,
                "standard_error": known.standard_error,
                "df": known.test_df,
                "critical_value": cut,
                "above_lower": self.benefit - limits.lower,
                **({} if limits.upper is None else {"below_upper": limits.upper - self.benefit}),
                **({} if ratios or self.spec.effect_given else {"treated_mean": self._control + self.shown_effect()}),
            },
        }

    def notes(self, size: SampleSize) -> Iterator[Note]:
        if self.spec.bioequivalence and size.evaluable < FEWEST_FOR_BIOEQUIVALENCE:
            words = f"Regulators generally ask for at least {FEWEST_FOR_BIOEQUIVALENCE} evaluable participants"
            text = f"{words} in a bioequivalence study, whatever its power. This design has {size.evaluable}."
            yield Note(code="below_regulatory_minimum", text=text)

    def variations(self) -> Varied:
        for spread in (factor * self.spread for factor in (0.9, 1.1, 1.2)):
            yield "spread", self.spread, spread, replace(self, spread=spread)
        if self.correlation is not None:
            for correlation in (self.correlation + step for step in (-0.2, -0.1, 0.1)):
                if abs(correlation := round(correlation, 12)) < 1:
                    yield "correlation", self.correlation, correlation, replace(self, correlation=correlation)
        yield from self.more_dropout()

    def methods(self) -> dict[str, Self]:
        return {name: replace(self, method=name) for name in _METHODS}

    def more_curves(self, design: WithinDesign) -> dict[str, dict[str, list[float]]]:
        """For one arm: the chance of success when the truth is on the good side of the null only by bias."""
        if not isinstance(self.spec, OneArmSpec):
            return {}
        biases = [factor * (self.benefit - self.limits.lower) for factor in (0, 0.1, 0.25, 0.5)]
        chances = [self.with_bias(bias).planned_power(design) for bias in biases]
        return {"reference": {"bias": [self.direction * bias for bias in biases], "success": chances}}


calculate, evaluate, explore = MeansTrial.calculate, MeansTrial.evaluate, MeansTrial.explore
