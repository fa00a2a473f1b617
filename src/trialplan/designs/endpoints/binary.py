"""A difference in proportions, by the normal approximation or by enumeration."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from trialplan.designs.core.comparison import Comparison, Plan
from trialplan.designs.core.explore import Change
from trialplan.designs.core.givens import direction_assumed, limits
from trialplan.designs.core.missed_level import missed_level
from trialplan.designs.core.model import Analysis, InflatedModel
from trialplan.designs.core.monitor import Monitor, Rule, Stops
from trialplan.designs.core.sizing import Sizing
from trialplan.results.design import Note
from trialplan.spec.endpoints.binary import BinarySpec
from trialplan.stats import proportions
from trialplan.stats.common import Array, Pair, z_above
from trialplan.stats.roots import root

_ENOUGH_OUTCOMES = 5


def trial(spec: BinarySpec) -> Comparison:
    model = Proportions(
        benefit=spec.direction * spec.difference,
        direction=spec.direction,
        limits=limits(spec.hypothesis, spec.margin),
        test=spec.analysis.test,
        control=spec.control_proportion,
        enumerated=spec.method == "exact",
    )
    return Comparison(spec, model, Sizing.of(spec), Monitor.of(spec))


def whole_sizes(analysis: Analysis) -> tuple[int, int]:
    return round(analysis.arms[0]), round(analysis.arms[1])


@dataclass(frozen=True, kw_only=True)
class Proportions(InflatedModel):
    test: proportions.Test
    control: float
    enumerated: bool

    @property
    def treated(self) -> float:
        return self.control + self.direction * self.benefit

    @property
    def successes(self) -> Pair:
        """The proportions with the good outcome."""
        control = self.control if self.direction > 0 else 1 - self.control
        return control, control + self.benefit

    def benefit_range(self) -> Pair:
        return 1e-7 - self.successes[0], 1 - 1e-7 - self.successes[0]

    @property
    def exact(self) -> bool:
        return self.enumerated

    def approximate(self) -> Self:
        return replace(self, enumerated=False)

    def closest(self, with_looks: bool) -> Self:
        return replace(self, enumerated=True)

    def at_null(self) -> Self:
        return self._at_edge(self.limits.lower)

    def _at_edge(self, benefit: float) -> Self:
        """The control keeps its proportion, unless that takes the other outside 0 to 1."""
        edge = self.with_benefit(benefit)
        return edge if 0 < edge.treated < 1 else replace(edge, control=self.control - self.direction * benefit)

    def power(self, analysis: Analysis, alpha: float) -> float:
        if self.exact:
            return proportions.exact_power(self.test, self.successes, whole_sizes(analysis), self.limits, alpha)
        return proportions.normal_power(self.test, self.successes, analysis.arms, self.limits, alpha)

    def chances(self, rule: Rule, analyses: Sequence[Analysis]) -> Stops:
        return (
            self._enumerated_chances(rule, list(map(whole_sizes, analyses)))
            if self.exact
            else super().chances(rule, analyses)
        )

    def _enumerated_chances(self, rule: Rule, stages: list[tuple[int, int]]) -> Stops:
        _, high, harm = rule.limits()
        low = np.array(rule.bounds.futility)
        return Stops(*proportions.exact_exits(self.test, self.successes, stages, self.limits.lower, low, high, harm))

    def type_i_error(self, analysis: Analysis, monitor: Monitor) -> float:
        if not self.exact:
            return super().type_i_error(analysis, monitor)
        worst = max(self._at_edge(edge).power(analysis, monitor.alpha) for edge in self.limits if edge is not None)
        if not monitor.both_tails:
            return worst * monitor.sides
        return worst + replace(self, benefit=0.0, direction=-self.direction).power(analysis, monitor.alpha)

    def z_of(self, analysis: Analysis, effect: float) -> float:
        sizes, benefit, control, null = (
            analysis.arms,
            self.direction * effect,
            self.successes[0],
            self.limits.lower,
        )
        error = float(proportions.null_error(self.test, control, min(max(control + benefit, 0), 1), sizes, null))
        return (benefit - null - proportions.correction(self.test, sizes)) / error

    def effect_at(self, analysis: Analysis, z: float, null: float, sign: int) -> float | None:
        sizes, control = analysis.arms, self.successes[0]

        def clearance(benefit: float) -> float:
            error = float(proportions.null_error(self.test, control, control + benefit, sizes, null))
            return sign * (benefit - null) - proportions.correction(self.test, sizes) - z * error

        low, high = self.benefit_range()
        return self.effect(round(root(clearance, low, high), 13)) if clearance(low) * clearance(high) < 0 else None

    def lattice_step(self, analysis: Analysis) -> float | None:
        sizes = analysis.arms
        spread = min(float(proportions.standard_error(*each.successes, sizes)) for each in (self, self.at_null()))
        return None if self.exact else min(1.0, 1 / (max(sizes) * spread * math.sqrt(2 * math.pi)))

    def planned_variance(self, shares: Sequence[float]) -> float:
        pooled = float(np.average(self.successes, weights=shares))
        return pooled * (1 - pooled)

    def pooled_variances(self, sizes: Sequence[int]) -> tuple[Array, Array]:
        totals, chances = proportions.total_responders(sizes, self.successes)
        return totals / sum(sizes) * (1 - totals / sum(sizes)), chances

    def worked(self, analysis: Analysis, alpha: float) -> dict[str, float]:
        sizes = analysis.arms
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

    def variations(self) -> Iterator[Change[Self]]:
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
                    yield f"{test}_{'exact' if exact else 'normal'}", replace(self, test=test, enumerated=exact)

    def notes(self, spec: BinarySpec, trial: Comparison, plan: Plan, error: float) -> Iterator[Note]:
        yield from direction_assumed(spec)
        if self.exact:
            yield from missed_level(error, spec.hypothesis.alpha, "The test’s p-value is a large-sample approximation.")
            yield from self._saw_tooth(spec, trial, round(plan.final.total))
            return
        chances = spec.proportions_at(self.effect(self.benefit))
        rarest = min(n * min(p, 1 - p) for n, p in zip(plan.final.evaluable, chances, strict=True))
        if rarest < _ENOUGH_OUTCOMES and spec.method == "normal":
            text = (
                f"In one arm, fewer than {_ENOUGH_OUTCOMES} participants are expected to have the rarer outcome. "
                "With so "
                "few the normal approximation can be far out, so rely on the exact or simulated error rates."
            )
            yield Note(code="few_outcomes", text=text)

    def _saw_tooth(self, spec: BinarySpec, trial: Comparison, total: int) -> Iterator[Note]:
        if spec.given_size is not None or not (target := spec.hypothesis.power) or spec.interim:
            return
        larger = (total + step * sum(spec.ratio) for step in range(1, 11))
        if dips := [n for n in larger if self.power(trial.sizing.whole(n), trial.monitor.alpha) < target]:
            text = (
                f"Exact power does not rise smoothly with size: with a total of {dips[-1]:,} it is again below "
                "the target."
            )
            yield Note(code="saw_tooth", text=text)
