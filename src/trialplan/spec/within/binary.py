"""A binary outcome that each participant gives under both treatments."""

import math
from typing import Annotated, ClassVar, Literal

from pydantic import BeforeValidator, Field

from trialplan.spec.arms import Treatment
from trialplan.spec.endpoints.binary import BinaryEndpoint
from trialplan.spec.errors import Problem
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.open_effect import SOLVED_FOR, OpenEffect, Span
from trialplan.spec.two_arms import two
from trialplan.spec.values import Probability, probability
from trialplan.spec.within.common import Correlation, MeasuredSpec


class BinaryPeriod(Treatment):
    proportion: Probability | None = None


class Agreement(Block):
    discordant: Annotated[float, probability(1e-6, 1)] | None = None
    """The share of participants whose two outcomes differ."""
    correlation: Correlation | None = None

    def check_form(self) -> Problems:
        yield from self.one_of("discordant", "correlation")


class McNemarAnalysis(Block):
    test: Literal["exact", "mid_p", "asymptotic"] = "exact"


class PairedBinarySpec(MeasuredSpec):
    FAMILY: ClassVar[str] = "within_proportions"

    endpoint: BinaryEndpoint
    arms: Annotated[list[BinaryPeriod], BeforeValidator(two)]
    variability: Agreement
    analysis: McNemarAnalysis = Field(default_factory=McNemarAnalysis)
    method: Literal["exact", "normal"] = "exact"

    @property
    def proportions(self) -> tuple[float, float]:
        """One that is to be solved for starts out as the control's."""
        control = self.arms[0].proportion or 0.5
        return control, self.arms[1].proportion or control

    @property
    def effect(self) -> float:
        return round(self.proportions[1] - self.proportions[0], 14)

    @property
    def effect_given(self) -> bool:
        return self.arms[1].given("proportion")

    def open_effect(self) -> OpenEffect | None:
        if self.effect_given:
            return None
        span = Span.of_proportion(self.effect_key(), self.proportions[0], 0.0, self.direction)
        sense = f"A {'higher' if self.direction > 0 else 'lower'} proportion is taken as the benefit."
        return OpenEffect([span], self.direction, f"{SOLVED_FOR} {sense}")

    def effect_key(self) -> str:
        return "arms.1.proportion"

    @property
    def discordant_range(self) -> tuple[float, float]:
        """What the two proportions allow."""
        both = sum(self.proportions)
        return abs(self.effect), min(both, 2 - both)

    def _independence(self) -> tuple[float, float]:
        """The discordant share if the outcomes were independent, and what a unit of correlation takes from it."""
        p0, p1 = self.proportions
        return p0 * (1 - p1) + p1 * (1 - p0), 2 * math.sqrt(p0 * (1 - p0) * p1 * (1 - p1))

    @property
    def _stated_discordant(self) -> float:
        independent, slope = self._independence()
        return self.variability.discordant or independent - slope * (self.variability.correlation or 0.0)

    @property
    def discordant(self) -> float:
        """The nearest share that can be, which in a checked spec is the one stated."""
        low, high = self.discordant_range
        return min(max(self._stated_discordant, low), high)

    def check_effect(self) -> Problems:
        return super().check_effect() if self.hypothesis.type == "superiority" else iter(())

    def check_agreement(self) -> Problems:
        if not self.arms[0].given("proportion"):
            yield Problem("arms.0.proportion", "is missing. Add it.")
        if not (self.effect_given and self.arms[0].proportion):
            return
        if any(self.variability.check_form()) or abs(self.discordant - self._stated_discordant) < 1e-12:
            return
        key, (low, high) = "discordant", self.discordant_range
        if self.variability.discordant is None:
            independent, slope = self._independence()
            key, low, high = "correlation", (independent - high) / slope, (independent - low) / slope
        ends = f"{math.ceil(low * 1e6 - 1e-6) / 1e6:g} to {math.floor(high * 1e6 + 1e-6) / 1e6:g}"
        yield Problem(f"variability.{key}", f"is impossible with these proportions. Choose a value from {ends}.")

    def check_futility(self) -> Problems:
        if self.interim and self.interim.futility:
            yield from under("interim.futility", self.interim.futility.unused("by McNemar's test; give z", "effect"))

    def check_method(self) -> Problems:
        if self.method == "normal" and self.analysis.test != "asymptotic":
            yield Problem(
                "method", "is normal, a formula for `analysis.test: asymptotic`. Use that test, or remove it."
            )


class CrossoverBinarySpec(PairedBinarySpec):
    """The same keys, with the order of the treatments randomized."""
