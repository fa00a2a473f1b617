"""A common odds ratio between ordered categories, by the proportional odds model or Wilcoxon's test."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from trialplan.designs.core.comparison import Comparison, Plan
from trialplan.designs.core.explore import Change
from trialplan.designs.core.givens import limits
from trialplan.designs.core.model import Analysis, RatioModel
from trialplan.designs.core.monitor import Monitor
from trialplan.designs.core.sizing import Sizing
from trialplan.results.design import Note
from trialplan.spec.endpoints.ordinal import WIDEST, OrdinalSpec
from trialplan.stats import ordinal
from trialplan.stats.common import Pair, all_reject, z_above

FEW_OUTSIDE = 15
"""Participants of an arm who are expected outside its commonest category. With fewer, a large-sample test
is in doubt."""


def trial(spec: OrdinalSpec) -> Comparison:
    model = ProportionalOdds(
        benefit=spec.difference,
        direction=1,
        limits=limits(spec.hypothesis, spec.margin),
        control=spec.arms[0].distribution,
        test=spec.analysis.test,
        method="direct" if spec.method == "simulation" else spec.method,
    )
    return Comparison(spec, model, Sizing.of(spec), Monitor.of(spec))


def _treated_share(analysis: Analysis) -> float:
    """Without float residue, so that what was worked out for it is found again."""
    return round(analysis.evaluable[1] / sum(analysis.evaluable), 12)


@dataclass(frozen=True, kw_only=True)
class ProportionalOdds(RatioModel):
    EFFECT: ClassVar[str] = "odds_ratio"

    control: tuple[float, ...]
    """The probability of each category, the worst first."""
    test: str
    method: str

    def benefit_range(self) -> Pair:
        return -math.log(WIDEST), math.log(WIDEST)

    def largest_benefit(self) -> float:
        return math.log(WIDEST)

    def _law(self, analysis: Analysis) -> ordinal.Wald | ordinal.RankSum:
        share = _treated_share(analysis)
        if self.method == "whitehead":
            return ordinal.Wald(ordinal.whitehead_variance(self.control, self.benefit, share), share, 0.0, 0.0)
        return (ordinal.rank_sum if self.test == "wilcoxon" else ordinal.wald)(self.control, self.benefit, share)

    def standard_error(self, analysis: Analysis) -> float:
        return math.sqrt(self._law(analysis).variance / sum(analysis.evaluable)) * self._widening(analysis)

    def _widening(self, analysis: Analysis) -> float:
        """An estimated standard error is a little too large. For superiority the estimate's own bias makes up for
        that, but nothing does for a margin."""
        if not self.limits.lower or self.method == "whitehead":
            return 1.0
        excess = ordinal.error_excess(self.control, self.benefit, _treated_share(analysis))
        return 1 + max(excess, 0) / sum(analysis.evaluable)

    def control_share(self, analysis: Analysis) -> float:
        return self._law(analysis).control_part

    def spread(self, analysis: Analysis, null: float) -> float:
        return self._law(analysis).spread(self.benefit - null)

    def power(self, analysis: Analysis, alpha: float) -> float:
        error, cut = self.standard_error(analysis), z_above(alpha)
        sides = ((null, sign) for null, sign in zip(self.limits, (1, -1), strict=True) if null is not None)
        return all_reject(
            *((sign * (self.benefit - null) / error - cut) / self.spread(analysis, null) for null, sign in sides)
        )

    def z_of(self, analysis: Analysis, effect: float) -> float:
        estimate = float(np.clip(math.log(effect), *self.benefit_range()))
        return (estimate - self.limits.lower) / self.with_benefit(estimate).standard_error(analysis)

    def effect_at(self, analysis: Analysis, z: float, null: float, sign: int) -> float | None:
        """The standard error is that at the estimate itself."""
        estimate = null
        for _ in range(100):
            if abs(following := null + sign * z * self.with_benefit(estimate).standard_error(analysis)) > math.log(
                WIDEST
            ):
                return None
            if abs(following - estimate) < 1e-9:
                break
            estimate = following
        return self.effect(following)

    def derived(self, plan: Plan, monitor: Monitor) -> dict[str, float]:
        """All of the final analysis."""
        final, treated = plan.final, ordinal.shifted(self.control, self.benefit)
        spreads = zip(("spread", "spread_upper"), self.limits, strict=True)
        return {
            **{f"treated_{number}": chance for number, chance in enumerate(treated.tolist(), start=1)},
            "concordance": ordinal.concordance(self.control, self.benefit),
            "sum_of_cubes": float(np.sum(np.average([self.control, treated], axis=0, weights=final.evaluable) ** 3)),
            "widening": self._widening(final),
            "standard_error": self.standard_error(final),
            **{name: self.spread(final, null) for name, null in spreads if null is not None},
            "critical_value": z_above(monitor.alpha),
            "power": self.power(final, monitor.alpha),
            "inflation_factor": plan.rule.inflation,
            "rule_power": monitor.power,
        }

    def variations(self) -> Iterator[Change[Self]]:
        for ratio in (0.5, 2.0):
            yield (
                "control_odds",
                1.0,
                ratio,
                replace(self, control=tuple(ordinal.shifted(self.control, math.log(ratio)))),
            )

    def methods(self) -> Iterator[tuple[str, Self]]:
        return ((name, replace(self, method=name)) for name in ("direct", "whitehead"))

    def doubts(self, analysis: Analysis) -> Iterator[Note]:
        arms = zip(analysis.evaluable, (self.control, tuple(ordinal.shifted(self.control, self.benefit))), strict=True)
        if min(size * (1 - max(chances)) for size, chances in arms) < FEW_OUTSIDE:
            text = (
                f"An analysis is expected to have fewer than {FEW_OUTSIDE} participants of an arm outside that arm’s "
                "commonest category, too few for a large-sample formula to be relied on; go by the simulation check."
            )
            yield Note(code="few_outcomes", text=text)

    def notes(self, spec: OrdinalSpec, trial: Comparison, plan: Plan, error: float) -> Iterator[Note]:
        yield from self.doubts(plan.analyses[0])
