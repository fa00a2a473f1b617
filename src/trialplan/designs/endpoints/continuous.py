"""A difference in means, by the t, Welch, z or ANCOVA test."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy.special import ndtr

from trialplan.designs.core import attained
from trialplan.designs.core.comparison import Comparison, Plan
from trialplan.designs.core.explore import Change
from trialplan.designs.core.givens import direction_assumed, limits
from trialplan.designs.core.model import Analysis, InflatedModel, Model
from trialplan.designs.core.monitor import Monitor, Rule, Stops
from trialplan.designs.core.sizing import Sizing
from trialplan.results.design import Attained, Note
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.endpoints.continuous import ContinuousSpec
from trialplan.stats import means
from trialplan.stats.blinded_review import rejections
from trialplan.stats.common import Array, Limits, Pair


def closer(trial_of: Callable[[Any], Comparison], spec: ContinuousSpec, design: ParallelDesign) -> ParallelDesign:
    """With a blinded review, the final test is not independent of the size that the review sets."""
    plan, trial = design.reestimation, trial_of(spec).following(design)
    if plan is None or plan.planned_variance is None:
        return attained.closer(trial_of, spec, design)
    sd, block, model = spec.sds[0], sum(spec.ratio), trial.model
    scale, (control, treated) = plan.planned * sd**2 / plan.planned_variance / block, trial.sizing.kept
    edges = Limits(*(edge / sd for edge in model.limits if edge is not None))

    def final_size(variances: Array) -> Array:
        return np.clip(block * np.ceil(scale * variances - 1e-9), plan.minimum, plan.maximum)

    (power, _), *nulls = (
        rejections(benefit, edges, trial.monitor.alpha, plan.at, (control, treated), final_size)
        for benefit in (model.benefit / sd, *(edge for edge in edges if edge is not None))
    )
    error = sum(nulls[0]) if trial.monitor.both_tails else trial.monitor.sides * max(each for each, _ in nulls)
    return design.model_copy(update={"attained": Attained(power=power, type_i_error=error)})


def trial(spec: ContinuousSpec) -> Comparison:
    model = Means(
        benefit=spec.direction * spec.difference,
        direction=spec.direction,
        limits=limits(spec.hypothesis, spec.margin),
        test=spec.analysis.test,
        sds=spec.sds,
        correlation=spec.analysis.baseline_correlation or 0.0,
    )
    return Comparison(spec, model, Sizing.of(spec), Monitor.of(spec))


@dataclass(frozen=True, kw_only=True)
class Means(InflatedModel):
    test: means.Test
    sds: Pair
    correlation: float
    """Of the baseline and the outcome, for ANCOVA."""
    look_by_look: bool = False
    """Whether each look has its own degrees of freedom, which the inflation factor ignores."""

    def closest(self, with_looks: bool) -> Self:
        return replace(self, look_by_look=with_looks and self.test != "z" and self.limits.upper is None)

    def chances(self, rule: Rule, analyses: Sequence[Analysis]) -> Stops:
        return Model.chances(self, rule, analyses) if self.look_by_look else super().chances(rule, analyses)

    def _precision(self, analysis: Analysis) -> means.Precision:
        return means.precision(self.test, analysis.arms, self.sds, self.correlation)

    def power(self, analysis: Analysis, alpha: float) -> float:
        return means.power(self.test, self.benefit, self._precision(analysis), self.limits, alpha)

    def z_of(self, analysis: Analysis, effect: float) -> float:
        known = self._precision(analysis)
        return means.as_z((self.direction * effect - self.limits.lower) / known.assumed_error, known.test_df)

    def effect_at(self, analysis: Analysis, z: float, null: float, sign: int) -> float:
        known = self._precision(analysis)
        return self.effect(
            round(null + sign * means.critical_value(float(ndtr(-z)), known.test_df) * known.assumed_error, 13)
        )

    def type_i_error(self, analysis: Analysis, monitor: Monitor) -> float:
        return round(self.null_power(analysis, monitor.alpha), 11) * monitor.sides

    def degrees_of_freedom(self, analysis: Analysis) -> float | None:
        return None if self.test == "z" else self._precision(analysis).test_df

    def benefit_range(self) -> Pair:
        return -1000 * max(self.sds), 1000 * max(self.sds)

    def planned_variance(self, shares: Sequence[float]) -> float:
        return self.sds[0] ** 2

    def pooled_variances(self, sizes: Sequence[int]) -> tuple[Array, Array]:
        return means.lumped_variances(sizes, self.sds[0], self.benefit)

    def worked(self, analysis: Analysis, alpha: float) -> dict[str, float]:
        known = self._precision(analysis)
        values = {
            "standardized_difference": self.benefit / self.sds[0],
            "standard_error": known.standard_error,
            "assumed_error": known.assumed_error,
            "critical_value": means.critical_value(alpha, known.test_df),
            "noncentrality": (self.benefit - self.limits.lower) / known.standard_error,
        }
        return values if self.test == "z" else values | {"df": known.test_df, "variance_df": known.variance_df}

    def variations(self) -> Iterator[Change[Self]]:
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

    def notes(self, spec: ContinuousSpec, trial: Comparison, plan: Plan, error: float) -> Iterator[Note]:
        yield from direction_assumed(spec)
        if self.test == "t" and self.sds[0] != self.sds[1]:
            text = "The pooled t test assumes one standard deviation, but two are given; Welch’s test allows for that."
            yield Note(code="unequal_variances", text=text)
