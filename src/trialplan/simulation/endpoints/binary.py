"""Binary outcomes, and the tests of their difference or ratio."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trialplan.results.parallel import ParallelDesign
from trialplan.results.validation import Claim
from trialplan.simulation.core import measured
from trialplan.simulation.core.conduct import OneSided, null_effect
from trialplan.simulation.core.truth import proportions, tested_margin
from trialplan.simulation.draws import Array, Draws
from trialplan.simulation.runner import Trials
from trialplan.simulation.statistics.means import Sample
from trialplan.simulation.statistics.proportions import Table
from trialplan.spec.endpoints.binary import BinarySpec

_FOR_ALPHA = {
    "wald": "The score test or, without a margin, Fisher's exact test holds its level better.",
    "score": "The continuity-corrected test or, without a margin, Fisher's exact test holds its level better.",
}


class Responses(NamedTuple):
    analysis: str
    scale: str | None
    """That of a margin on a ratio."""
    sign: int
    margin: float
    chances: tuple[float, float]

    @classmethod
    def of(cls, spec: BinarySpec, design: ParallelDesign, scenario: str) -> "Responses":
        scale = getattr(spec.hypothesis, "scale", None)
        margin = tested_margin(spec.hypothesis, of_a_ratio=scale is not None)
        chances = proportions(spec, design.effect.difference, null_effect(design, scenario, margin))
        return cls(spec.analysis.test, scale, design.effect.direction, margin, chances)

    def draw(self, draws: Draws, arm: int, count: int, size: int) -> Sample:
        return Sample(draws.uniform(f"outcome {arm}", count, size) < self.chances[arm])

    def test(self, samples: list[Sample]) -> OneSided:
        table = Table(*(count.astype(np.int64) for sample in samples for count in (sample.total(), sample.size())))
        if self.scale is None:
            return lambda null, side: table.z(self.analysis, self.sign * null, side * self.sign)
        ratio_z = table.odds_ratio_z if self.scale == "odds_ratio" else table.risk_ratio_z
        return lambda null, side: side * self.sign * ratio_z(self.analysis, math.exp(self.sign * null))


@np.errstate(divide="ignore", invalid="ignore")
def _blinded_variance(both: Sample) -> Array:
    rate = both.total() / both.size()
    return rate * (1 - rate)


def trials(spec: BinarySpec, design: ParallelDesign, scenario: str) -> Trials:
    return measured.trials(spec, design, scenario, Responses.of(spec, design, scenario), _blinded_variance)


def claims(spec: BinarySpec, design: ParallelDesign) -> Iterator[Claim]:
    for_alpha = _FOR_ALPHA.get(spec.analysis.test)
    if hasattr(spec.hypothesis, "scale"):
        for_alpha = "This test is liberal with counts so small."
    exact_helps = spec.method == "normal" and not any(spec.dropout_chances)
    return measured.claims(spec, design, for_alpha, "exact" if exact_helps else "simulation")
