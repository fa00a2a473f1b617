"""Normal outcomes, and the tests of their difference."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trialplan.results.parallel import ParallelDesign
from trialplan.results.validation import Claim
from trialplan.simulation.core import measured
from trialplan.simulation.core.conduct import OneSided, null_effect
from trialplan.simulation.core.truth import mean_difference, tested_margin
from trialplan.simulation.draws import Array, Draws
from trialplan.simulation.runner import Trials
from trialplan.simulation.statistics.means import Sample, compare
from trialplan.spec.endpoints.continuous import ContinuousSpec


class Measurements(NamedTuple):
    spec: ContinuousSpec
    sign: int
    margin: float
    difference: float

    @classmethod
    def of(cls, spec: ContinuousSpec, design: ParallelDesign, scenario: str) -> "Measurements":
        margin = tested_margin(spec.hypothesis, of_a_ratio=False)
        difference = mean_difference(spec, design.effect.difference, null_effect(design, scenario, margin))
        return cls(spec, design.effect.direction, margin, difference)

    @property
    def sds(self) -> tuple[float, float]:
        control, treated = (arm.sd or self.spec.arms[0].sd or math.nan for arm in self.spec.arms)
        return control, treated

    def draw(self, draws: Draws, arm: int, count: int, size: int) -> Sample:
        """About a control mean of zero: every test is the same after a shift."""
        outcome, baseline = draws.normal(f"outcome {arm}", count, size), None
        if (correlation := self.spec.analysis.baseline_correlation) is not None:
            baseline = draws.normal(f"baseline {arm}", count, size)
            outcome = correlation * baseline + math.sqrt(1 - correlation**2) * outcome
        return Sample(arm * self.difference + self.sds[arm] * outcome, None, baseline)

    def test(self, samples: list[Sample]) -> OneSided:
        found = compare(self.spec.analysis.test, samples[0], samples[1], self.sds)
        return lambda null, side: side * self.sign * found.z(self.sign * null)


@np.errstate(divide="ignore", invalid="ignore")
def _blinded_variance(both: Sample) -> Array:
    return (both.centred(both.outcome)[1] ** 2).sum(axis=1) / (both.size() - 1)


def trials(spec: ContinuousSpec, design: ParallelDesign, scenario: str) -> Trials:
    return measured.trials(spec, design, scenario, Measurements.of(spec, design, scenario), _blinded_variance)


def claims(spec: ContinuousSpec, design: ParallelDesign) -> Iterator[Claim]:
    welch = "Welch's test holds its level when the standard deviations differ."
    return measured.claims(spec, design, welch if spec.analysis.test == "t" else None)
