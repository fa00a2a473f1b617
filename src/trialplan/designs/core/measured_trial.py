"""Size and power when each patient's outcome is measured once: means and proportions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple, Self

from trialplan.designs.core.common import ROUNDING_SLACK, entry, solve_size, too_many_patients
from trialplan.designs.core.comparisons import Comparison, comparison
from trialplan.designs.core.monitor import LooksError, Monitor, Rule, Stops, ZOfEffect, solve_with_looks
from trialplan.designs.core.sizes import Allocated, Sizes
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.timing import Accrual
from trialplan.spec.two_arms import FEWEST_PER_ARM, MeasuredSpec
from trialplan.stats.common import Pair
from trialplan.stats.roots import first_whole
from trialplan.stats.rounding import round_up, round_up_to_blocks

MAX_EXACT = 10_000
"""Evaluable patients. Past this, enumeration is slow and the normal approximation is as good."""


class Plan(NamedTuple):
    """A whole-number design: the patients whose outcome is due at each analysis, and the rule."""

    stages: list[Sizes]
    rule: Rule

    @property
    def analysed(self) -> list[Pair]:
        return [stage.analysed for stage in self.stages]


@dataclass(frozen=True)
class MeasuredTrial(Allocated):
    comparison: Comparison
    direction: int
    ratio: list[int]
    dropout: list[float]
    monitor: Monitor
    accrual: Accrual | None
    follow_up: float

    @classmethod
    def of(cls, spec: MeasuredSpec) -> Self:
        lost = spec.dropout_chances
        return cls(
            comparison(spec), spec.direction, spec.ratio, lost, Monitor.of(spec), spec.accrual, spec.follow_up or 0.0
        )

    def with_benefit(self, benefit: float) -> Self:
        return replace(self, comparison=self.comparison.with_benefit(benefit))

    def due(self, total: float) -> list[float]:
        """The patients whose outcome is due at each interim look."""
        interim = self.monitor.interim
        if interim is None:
            return []
        if interim.times and self.accrual:
            return (
                total * entry(self.accrual, total).share_by([time - self.follow_up for time in interim.times])
            ).tolist()
        return [*interim.counts] if interim.counts else [fraction * total for fraction in interim.fractions or ()]

    def z_of(self, analysed: Sequence[Pair]) -> ZOfEffect:
        return lambda look, effect: self.comparison.z_of(analysed[look], self.direction * effect)

    def rule(self, analysed: Sequence[Pair]) -> Rule:
        if self.monitor.interim and min(analysed[0]) < FEWEST_PER_ARM:
            message = (
                f"leaves an arm with fewer than {FEWEST_PER_ARM} evaluable patients at the first look. Make it later."
            )
            raise LooksError(refusal(self.monitor.interim.key, message).problems)
        return self.monitor.rule([sum(sizes) for sizes in analysed], self.z_of(analysed))

    def plan(self, sizes: Sizes) -> Plan:
        """Looks are rounded up to keep the allocation ratio, unless the spec gives their sizes."""
        given = self.monitor.interim and self.monitor.interim.counts
        stages = [
            *(self.enrolling(n) for n in given or (round_up_to_blocks(n, self.ratio) for n in self.due(sizes.total))),
            sizes,
        ]
        return Plan(stages, self.rule([stage.analysed for stage in stages]))

    def stops(self, rule: Rule, analysed: Sequence[Pair]) -> Stops:
        if self.comparison.whole_sizes_only and sum(analysed[-1]) > MAX_EXACT:
            raise _too_large_for_exact()
        if min(analysed[-1]) < FEWEST_PER_ARM - 1e-9:
            return rule.at_drift(-40.0)
        if len(analysed) == 1 and self.monitor.interim is None:
            return Stops.single(self.comparison.power(analysed[0], self.monitor.alpha))
        return self.comparison.stops(rule, analysed)

    def power(self, sizes: Sizes) -> float:
        plan = self.plan(sizes)
        return self.stops(plan.rule, plan.analysed).power

    def in_real_numbers(self, evaluable: float) -> list[Pair]:
        total, kept = evaluable / sum(self.kept), self.kept
        return [(due * kept[0], due * kept[1]) for due in (*self.due(total), total)]

    def unrounded(self, target: float) -> float:
        """Evaluable patients, in real numbers."""
        smooth = replace(self, comparison=self.comparison.approximate())

        def power(evaluable: float) -> float:
            analysed = smooth.in_real_numbers(evaluable)
            return smooth.stops(smooth.rule(analysed), analysed).power

        return solve_with_looks(
            partial(solve_size, target=target, smallest_share=min(self.kept) / sum(self.kept)), power, target
        )

    def required(self, target: float) -> Sizes:
        """The smallest whole-number design with the target power; with looks, not below the unrounded size."""
        evaluable, exact = self.unrounded(target), self.comparison.whole_sizes_only
        if exact and evaluable > MAX_EXACT:
            raise _too_large_for_exact()

        inflated = self.monitor.interim is not None and not exact

        @cache
        def meets(blocks: int) -> bool:
            try:
                return self.power(self.in_blocks(blocks)) >= target - (ROUNDING_SLACK if inflated else 1e-10)
            except LooksError:
                return False

        start = round_up(evaluable / sum(self.ratio))
        fewest = start if inflated else 1
        blocks = first_whole(meets, start, fewest, MAX_PATIENTS // sum(self.ratio))
        if blocks is not None and exact:
            below = blocks  # exact power is a saw-tooth, so a smaller size may reach the target too
            while (below := below - 1) >= max(1, blocks - 25 - 2 * math.isqrt(blocks)):
                blocks = below if meets(below) else blocks
        if blocks is None or self.in_blocks(blocks).total > MAX_PATIENTS:
            self.plan(self.in_blocks(start))
            raise too_many_patients(target)
        return self.in_blocks(blocks)


def _too_large_for_exact() -> SpecError:
    return refusal("method", f"is exact, which is limited to {MAX_EXACT:,} evaluable patients. Use normal.")
