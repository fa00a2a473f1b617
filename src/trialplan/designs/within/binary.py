"""McNemar's test, in a paired trial or a crossover."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from trialplan.designs.core.comparison import Comparison, Plan
from trialplan.designs.core.explore import Change
from trialplan.designs.core.missed_level import missed_level
from trialplan.designs.core.model import Analysis
from trialplan.designs.core.monitor import Monitor, Rule, Stops
from trialplan.designs.within.model import WithinModel, limits
from trialplan.designs.within.sizing import comparison
from trialplan.results.design import Note
from trialplan.results.within import CutOff
from trialplan.spec.errors import refusal
from trialplan.spec.within.binary import PairedBinarySpec
from trialplan.stats.common import Pair, z_above
from trialplan.stats.within import mcnemar
from trialplan.stats.within.counts import likely

MAX_EXACT_WITH_LOOKS = 3000
_TESTS: tuple[mcnemar.Test, ...] = ("exact", "mid_p", "asymptotic")


def trial(spec: PairedBinarySpec) -> Comparison:
    model = DiscordantPairs(
        spec=spec,
        benefit=spec.direction * spec.effect,
        direction=spec.direction,
        limits=limits(spec),
        method=spec.method,
        test=spec.analysis.test,
        discordant=spec.discordant,
    )
    return comparison(model, spec.lost)


@dataclass(frozen=True, kw_only=True)
class DiscordantPairs(WithinModel):
    """Under another benefit, the discordant share is kept."""

    SAW_TOOTH: ClassVar[int] = 30

    spec: PairedBinarySpec
    method: str
    test: mcnemar.Test
    discordant: float

    @property
    def exact(self) -> bool:
        return self.method == "exact"

    def approximate(self) -> Self:
        return replace(self, method="normal")

    def benefit_range(self) -> Pair:
        return -self.discordant - 1e-12, self.discordant + 1e-12

    def _pairs(self, analysis: Analysis) -> tuple[float, float]:
        """Their number, and the share that are complete. A dropout is, for the test, one more concordant pair."""
        return (analysis.total, 1 - analysis.dropout) if analysis.dropout else (sum(analysis.evaluable), 1.0)

    def power(self, analysis: Analysis, alpha: float) -> float:
        pairs, kept = self._pairs(analysis)
        if self.exact:
            return mcnemar.exact_power(self.test, round(pairs), kept * self.discordant, kept * self.benefit, alpha)
        return mcnemar.normal_power(pairs, kept * self.discordant, kept * self.benefit, alpha)

    def chances(self, rule: Rule, analyses: Sequence[Analysis]) -> Stops:
        if not self.exact:
            return super().chances(rule, analyses)
        pairs = [round(sum(analysis.evaluable)) for analysis in analyses]
        if pairs[-1] > MAX_EXACT_WITH_LOOKS:
            message = f"is exact, which with looks is limited to {MAX_EXACT_WITH_LOOKS:,} evaluable participants."
            raise refusal("method", f"{message} Use normal, with `analysis.test: asymptotic`.")
        bounds = rule.bounds.futility, rule.bounds.efficacy
        return Stops(*mcnemar.exact_exits(self.test, pairs, self.discordant, self.benefit, *bounds, rule.both_tails))

    def lattice_step(self, analysis: Analysis) -> float | None:
        return None if self.exact else min(1.0, (math.tau * math.prod(self._pairs(analysis)) * self.discordant) ** -0.5)

    def null_power(self, analysis: Analysis, alpha: float) -> float:
        return replace(self, method="exact", benefit=0.0).power(analysis, alpha)

    def derived(self, plan: Plan, monitor: Monitor) -> dict[str, float]:
        """All of the final analysis."""
        return {
            "discordant": self.discordant,
            "favourable": (self.discordant + self.benefit) / 2,
            "unfavourable": round(self.discordant - self.benefit, 12) / 2,
            "favourable_if_discordant": (1 + self.benefit / self.discordant) / 2,
            "expected_discordant": math.prod(self._pairs(plan.final)) * self.discordant,
            "critical_value": z_above(monitor.alpha),
        }

    def details(self, final: Analysis, alpha: float) -> dict[str, Any]:
        pairs, kept = self._pairs(final)
        counts, _ = likely(round(pairs), kept * self.discordant, 1e-3, 12)
        rule = zip(counts.tolist(), mcnemar.cut_offs(self.test, counts, alpha).tolist(), strict=True)
        return {"cut_offs": [CutOff(discordant=n, favourable_at_least=cut if cut <= n else None) for n, cut in rule]}

    def notes(self, spec: PairedBinarySpec, trial: Comparison, plan: Plan, error: float) -> Iterator[Note]:
        yield from missed_level(error, spec.hypothesis.alpha, "McNemar's exact test never exceeds it.")

    def variations(self) -> Iterator[Change[Self]]:
        low, high = self.spec.discordant_range
        for share in (factor * self.discordant for factor in (0.8, 1.2, 1.4)):
            if low <= share <= high:
                yield "discordant", self.discordant, share, replace(self, discordant=share)

    def methods(self) -> Iterator[tuple[str, Self]]:
        yield from ((test, replace(self, test=test, method="exact")) for test in _TESTS)
        yield "normal", replace(self, test="asymptotic", method="normal")
