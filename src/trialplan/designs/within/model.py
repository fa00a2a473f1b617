"""What the models of a paired, crossover or one-arm trial have in common."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from trialplan.designs.core.model import Analysis, Model
from trialplan.designs.core.monitor import Monitor
from trialplan.results.parallel import Effect, ParallelDesign
from trialplan.results.within import WithinDesign
from trialplan.spec.within.common import WithinSpec
from trialplan.stats.common import Limits


def limits(spec: WithinSpec) -> Limits:
    harmful, opposite = spec.edges(1)
    return Limits(harmful, opposite if spec.hypothesis.type == "equivalence" else None)


@dataclass(frozen=True, kw_only=True)
class WithinModel(Model):
    """Its benefit is a difference or, on the ratio scale, a logarithm."""

    EFFECT: ClassVar[str] = "effect"
    FEWEST: ClassVar[int] = 0
    MOST_EXACT: ClassVar[float] = math.inf
    SAW_TOOTH: ClassVar[int] = 0
    """How many neighbouring sizes to try, where a discrete test can lose power as the trial grows."""

    spec: WithinSpec

    def effect(self, benefit: float) -> float:
        return self.spec.as_stated(self.direction * benefit)

    @property
    def ratio(self) -> float | None:
        return self.effect(self.benefit) if self.spec.on_ratios else None

    def stated_effect(self, spec: WithinSpec) -> Effect:
        difference = None if spec.on_ratios else self.effect(self.benefit)
        return Effect(direction=self.direction, difference=difference, margin=spec.hypothesis.margin)

    def benefit_in(self, design: ParallelDesign) -> float:
        assert isinstance(design, WithinDesign)
        return self.direction * design.tested_effect

    def largest_benefit(self) -> float:
        return math.log(1000)

    def type_i_error(self, analysis: Analysis, monitor: Monitor) -> float:
        return self.null_power(analysis, monitor.alpha) * monitor.sides

    def with_bias(self, bias: float) -> Self:
        """One arm at the edge of the null hypothesis, whose participants do this much better for other reasons."""
        return self.with_benefit(self.limits.lower + bias)

    def details(self, final: Analysis, alpha: float) -> dict[str, Any]:
        """With one analysis: the design's own keys. Those under `look` and `unrounded` go to those blocks."""
        return {}
