"""McNemar's test, in a paired trial or a crossover."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from trialplan.designs.core.missed_level import missed_level
from trialplan.designs.within.common import Trial, Varied
from trialplan.results.design import Note, SampleSize
from trialplan.results.within import CutOff, WithinDesign
from trialplan.spec.within.binary import PairedBinarySpec
from trialplan.stats.common import z_above
from trialplan.stats.within import mcnemar
from trialplan.stats.within.counts import likely

_TESTS: tuple[mcnemar.Test, ...] = ("exact", "mid_p", "asymptotic")


@dataclass(frozen=True)
class BinaryTrial(Trial):
    STEPS: ClassVar[int] = 30

    spec: PairedBinarySpec
    test: mcnemar.Test
    discordant: float

    @classmethod
    def of(cls, spec: PairedBinarySpec, design: WithinDesign | None = None) -> Self:
        direction = design.effect.direction if design else spec.direction
        return cls(
            spec, direction, direction * spec.effect, spec.lost, spec.method, spec.analysis.test, spec.discordant
        )

    def power(self, total: int) -> float:
        """A participant who drops out is, for the test, one more concordant pair."""
        discordant, benefit = ((1 - self.dropout) * share for share in (self.discordant, self.benefit))
        if self.method == "normal":
            return mcnemar.normal_power(total, discordant, benefit, self.alpha)
        return mcnemar.exact_power(self.test, total, discordant, benefit, self.alpha)

    def smooth_power(self, evaluable: float) -> float | None:
        if self.method == "exact":
            return None
        return mcnemar.normal_power(evaluable, self.discordant, self.benefit, self.alpha)

    def type_i_error(self, total: int) -> float:
        return Trial.type_i_error(replace(self, method="exact"), total)

    def with_benefit(self, benefit: float) -> Self | None:
        """The discordant share is kept."""
        return replace(self, benefit=benefit) if abs(benefit) <= self.discordant + 1e-12 else None

    def details(self, size: SampleSize) -> dict[str, Any]:
        counts, _ = likely(size.total, (1 - self.dropout) * self.discordant, 1e-3, 12)
        cuts = mcnemar.cut_offs(self.test, counts, self.alpha)
        return {
            "endpoint": "binary",
            "effect": {"difference": self.shown_effect()},
            "cut_offs": [
                CutOff(discordant=count, favourable_at_least=cut if cut <= count else None)
                for count, cut in zip(counts.tolist(), cuts.tolist(), strict=True)
            ],
            "derived": {
                "discordant": self.discordant,
                "favourable": (self.discordant + self.benefit) / 2,
                "unfavourable": round(self.discordant - self.benefit, 12) / 2,
                "favourable_if_discordant": (1 + self.benefit / self.discordant) / 2,
                "expected_discordant": size.total * (1 - self.dropout) * self.discordant,
                "critical_value": z_above(self.alpha),
            },
        }

    def notes(self, size: SampleSize) -> Iterator[Note]:
        yield from super().notes(size)
        yield from missed_level(
            self.type_i_error(size.total), self.spec.hypothesis.alpha, "McNemar's exact test never exceeds it."
        )

    def variations(self) -> Varied:
        low, high = self.spec.discordant_range
        for share in (factor * self.discordant for factor in (0.8, 1.2, 1.4)):
            if low <= share <= high:
                yield "discordant", self.discordant, share, replace(self, discordant=share)
        yield from self.more_dropout()

    def methods(self) -> dict[str, Self]:
        summed: dict[str, Self] = {test: replace(self, test=test, method="exact") for test in _TESTS}
        return summed | {"normal": replace(self, test="asymptotic", method="normal")}


calculate, evaluate, explore = BinaryTrial.calculate, BinaryTrial.evaluate, BinaryTrial.explore
