"""Means and proportions behind one interface, on a scale where a larger benefit is better."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, Self

import numpy as np

from trialplan.designs.core.common import limits
from trialplan.designs.core.monitor import Rule, Stops
from trialplan.spec.endpoints.binary import BinarySpec
from trialplan.spec.endpoints.continuous import ContinuousSpec
from trialplan.spec.endpoints.ratio_margin import RatioMarginSpec
from trialplan.spec.two_arms import FEWEST_PER_ARM, MeasuredSpec
from trialplan.stats import means, proportions
from trialplan.stats.common import Array, Limits, Pair, z_above
from trialplan.stats.roots import root


class Comparison(Protocol):
    """Sizes are those of evaluable patients, and alpha is one-sided.

    An estimate is on the scale of the margin, times the direction. With a difference for margin, that is the benefit.
    """

    @property
    def benefit(self) -> float: ...

    @property
    def limits(self) -> Limits: ...

    @property
    def whole_sizes_only(self) -> bool: ...

    def with_benefit(self, benefit: float) -> Self: ...

    def benefit_range(self) -> Pair: ...

    def at_null(self) -> Self:
        """At the harmful edge of the null hypothesis."""

    def stops(self, rule: Rule, analysed: Sequence[Pair]) -> Stops: ...

    def z_of(self, sizes: Pair, benefit: float) -> float:
        """About the z that this estimate would give."""

    def coarseness(self, sizes: Pair) -> float | None:
        """The chance of the likeliest single value of the estimate, if the calculation ignores that it is discrete."""

    def degrees_of_freedom(self, sizes: Pair) -> float | None:
        """None unless the statistic is referred to t."""

    def planned_variance(self, shares: Pair) -> float:
        """Of one outcome, as a blinded review takes it."""

    def pooled_variances(self, sizes: Sequence[int]) -> tuple[Array, Array]:
        """What a blinded review of this many patients may estimate that variance to be, with the chances."""

    def approximate(self) -> Self:
        """The nearest comparison whose power is defined for any real size."""

    def power(self, sizes: Pair, alpha: float) -> float: ...

    def false_positive_rate(self, sizes: Pair, alpha: float, both_tails: bool) -> float: ...

    def critical_benefit(self, sizes: Pair, alpha: float, null: float, sign: int) -> float | None:
        """About the estimate that would just reject `null`, above it or below it as `sign` says."""

    def derived(self, sizes: Pair, alpha: float) -> dict[str, float]: ...

    def variations(self) -> Iterator[tuple[str, float, float, Self]]:
        """Nuisance assumptions that may be off: name, planned value, other value, and the comparison with it."""

    def methods(self) -> Iterator[tuple[str, Self]]:
        """Every calculation that applies, by name."""


def _by_inflation(comparison: Comparison, rule: Rule, analysed: Sequence[Pair]) -> Stops:
    """Normal statistics, with the drift that the formula for a single analysis implies."""
    scale = max(1 / (rule.inflation * rule.information[-1]), FEWEST_PER_ARM / min(analysed[-1]))
    single = analysed[-1][0] * scale, analysed[-1][1] * scale
    drift = rule.drift(comparison.power(single, rule.alpha)) / math.sqrt(scale * rule.inflation * rule.information[-1])
    return rule.at_drift(0.0 if comparison.benefit == comparison.limits.lower else drift)


@dataclass(frozen=True)
class Means:
    test: means.Test
    benefit: float
    sds: Pair
    correlation: float
    limits: Limits
    whole_sizes_only = False

    def with_benefit(self, benefit: float) -> Self:
        return replace(self, benefit=benefit)

    def benefit_range(self) -> Pair:
        return -1000 * max(self.sds), 1000 * max(self.sds)

    def approximate(self) -> Self:
        return self

    def at_null(self) -> Self:
        return self.with_benefit(self.limits.lower)

    def stops(self, rule: Rule, analysed: Sequence[Pair]) -> Stops:
        return _by_inflation(self, rule, analysed)

    def z_of(self, sizes: Pair, benefit: float) -> float:
        known = self._precision(sizes)
        return means.as_z((benefit - self.limits.lower) / known.assumed_error, known.test_df)

    def coarseness(self, sizes: Pair) -> None:
        return None

    def degrees_of_freedom(self, sizes: Pair) -> float | None:
        return None if self.test == "z" else self._precision(sizes).test_df

    def planned_variance(self, shares: Pair) -> float:
        return self.sds[0] ** 2

    def pooled_variances(self, sizes: Sequence[int]) -> tuple[Array, Array]:
        return means.lumped_variances(sizes, self.sds[0], self.benefit)

    def _precision(self, sizes: Pair) -> means.Precision:
        return means.precision(self.test, sizes, self.sds, self.correlation)

    def power(self, sizes: Pair, alpha: float) -> float:
        return means.power(self.test, self.benefit, self._precision(sizes), self.limits, alpha)

    def false_positive_rate(self, sizes: Pair, alpha: float, both_tails: bool) -> float:
        return round(self.with_benefit(self.limits.lower).power(sizes, alpha), 11) * (2 if both_tails else 1)

    def critical_benefit(self, sizes: Pair, alpha: float, null: float, sign: int) -> float:
        known = self._precision(sizes)
        return null + sign * means.critical_value(alpha, known.test_df) * known.assumed_error

    def derived(self, sizes: Pair, alpha: float) -> dict[str, float]:
        known = self._precision(sizes)
        values = {
            "standardized_difference": self.benefit / self.sds[0],
            "standard_error": known.standard_error,
            "assumed_error": known.assumed_error,
            "critical_value": means.critical_value(alpha, known.test_df),
            "noncentrality": (self.benefit - self.limits.lower) / known.standard_error,
        }
        return values if self.test == "z" else values | {"df": known.test_df, "variance_df": known.variance_df}

    def variations(self) -> Iterator[tuple[str, float, float, Self]]:
        for factor in (0.9, 1.1, 1.25):
            sds = self.sds[0] * factor, self.sds[1] * factor
            yield "sd", self.sds[0], sds[0], replace(self, sds=sds)
        if self.correlation:
            for correlation in (self.correlation * 0.8, 0.0):
                yield "baseline_correlation", self.correlation, correlation, replace(self, correlation=correlation)

    def methods(self) -> Iterator[tuple[str, Self]]:
        if self.test == "ancova":
            yield "ancova", self
        for test in ("t", "welch", "z"):
            yield test, replace(self, test=test, correlation=0.0)


@dataclass(frozen=True)
class Proportions:
    test: proportions.Test
    control: float
    benefit: float
    direction: int
    limits: Limits
    whole_sizes_only: bool
    """True for exact power."""

    @property
    def treated(self) -> float:
        return self.control + self.direction * self.benefit

    @property
    def successes(self) -> Pair:
        """The proportions with the good outcome."""
        control = self.control if self.direction > 0 else 1 - self.control
        return control, control + self.benefit

    def with_benefit(self, benefit: float) -> Self:
        return replace(self, benefit=benefit)

    def benefit_range(self) -> Pair:
        return 1e-7 - self.successes[0], 1 - 1e-7 - self.successes[0]

    def approximate(self) -> Self:
        return replace(self, whole_sizes_only=False)

    def power(self, sizes: Pair, alpha: float) -> float:
        if not self.whole_sizes_only:
            return proportions.normal_power(self.test, self.successes, sizes, self.limits, alpha)
        return proportions.exact_power(
            self.test, self.successes, (round(sizes[0]), round(sizes[1])), self.limits, alpha
        )

    def at_null(self) -> Self:
        return self._at_edge(self.limits.lower)

    def stops(self, rule: Rule, analysed: Sequence[Pair]) -> Stops:
        if not self.whole_sizes_only:
            return _by_inflation(self, rule, analysed)
        stages = [(round(control), round(treated)) for control, treated in analysed]
        _, high, harm = rule.limits()
        low = np.array(rule.bounds.futility)
        return Stops(*proportions.exact_exits(self.test, self.successes, stages, self.limits.lower, low, high, harm))

    def z_of(self, sizes: Pair, benefit: float) -> float:
        control, null = self.successes[0], self.limits.lower
        error = float(proportions.null_error(self.test, control, min(max(control + benefit, 0), 1), sizes, null))
        return (benefit - null - proportions.correction(self.test, sizes)) / error

    def coarseness(self, sizes: Pair) -> float | None:
        spread = min(float(proportions.standard_error(*each.successes, sizes)) for each in (self, self.at_null()))
        return None if self.whole_sizes_only else min(1.0, 1 / (max(sizes) * spread * math.sqrt(2 * math.pi)))

    def degrees_of_freedom(self, sizes: Pair) -> None:
        return None

    def planned_variance(self, shares: Pair) -> float:
        pooled = float(np.average(self.successes, weights=shares))
        return pooled * (1 - pooled)

    def pooled_variances(self, sizes: Sequence[int]) -> tuple[Array, Array]:
        totals, chances = proportions.total_responders(sizes, self.successes)
        return totals / sum(sizes) * (1 - totals / sum(sizes)), chances

    def _at_edge(self, benefit: float) -> Self:
        """The control keeps its proportion, unless that takes the other outside 0 to 1."""
        edge = self.with_benefit(benefit)
        return edge if 0 < edge.treated < 1 else replace(edge, control=self.control - self.direction * benefit)

    def false_positive_rate(self, sizes: Pair, alpha: float, both_tails: bool) -> float:
        if not self.whole_sizes_only:
            return alpha * (2 if both_tails else 1)
        rates = [self._at_edge(edge).power(sizes, alpha) for edge in self.limits if edge is not None]
        against = replace(self, benefit=0.0, direction=-self.direction).power(sizes, alpha) if both_tails else 0.0
        return max(rates) + against

    def critical_benefit(self, sizes: Pair, alpha: float, null: float, sign: int) -> float | None:
        control = self.successes[0]

        def clearance(benefit: float) -> float:
            error = float(proportions.null_error(self.test, control, control + benefit, sizes, null))
            return sign * (benefit - null) - proportions.correction(self.test, sizes) - z_above(alpha) * error

        low, high = self.benefit_range()
        return root(clearance, low, high) if clearance(low) * clearance(high) < 0 else None

    def derived(self, sizes: Pair, alpha: float) -> dict[str, float]:
        errors = {
            name: float(proportions.null_error(self.test, *self.successes, sizes, null))
            for name, null in zip(("null_error", "null_error_upper"), self.limits, strict=True)
            if null is not None
        }
        return errors | {
            "treated_proportion": self.treated,
            "risk_ratio": self.treated / self.control,
            "odds_ratio": self.treated / (1 - self.treated) / (self.control / (1 - self.control)),
            "standard_error": float(proportions.standard_error(*self.successes, sizes)),
            "correction": proportions.correction(self.test, sizes),
            "critical_value": z_above(alpha),
        }

    def variations(self) -> Iterator[tuple[str, float, float, Self]]:
        step = 0.2 * min(self.control, 1 - self.control)
        for control in (self.control - step, self.control + step):
            varied = replace(self, control=control)
            if 0 < varied.treated < 1 and varied.successes[0] + self.limits.lower > 0:
                yield "control_proportion", self.control, control, varied

    def methods(self) -> Iterator[tuple[str, Self]]:
        tests: list[proportions.Test] = ["score", "wald", "corrected_chi_square"]
        if self.limits.lower == 0:
            tests.append("fisher")
        for test in tests:
            for exact in (False, True):
                if test == self.test or exact == (test == "fisher"):
                    yield f"{test}_{'exact' if exact else 'normal'}", replace(self, test=test, whole_sizes_only=exact)


def comparison(spec: MeasuredSpec) -> Comparison:
    if isinstance(spec, RatioMarginSpec):
        from trialplan.designs.endpoints.ratio_margin import Ratios  # which builds on this module

        return Ratios.of(spec)
    benefit, bounds = spec.direction * spec.difference, limits(spec.hypothesis, spec.margin)
    if isinstance(spec, ContinuousSpec):
        return Means(spec.analysis.test, benefit, spec.sds, spec.analysis.baseline_correlation or 0.0, bounds)
    assert isinstance(spec, BinarySpec)
    exact = spec.method == "exact"
    return Proportions(spec.analysis.test, spec.control_proportion, benefit, spec.direction, bounds, exact)
