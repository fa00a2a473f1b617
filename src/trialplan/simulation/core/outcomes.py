"""Drawing continuous and binary outcomes, and testing any part of them."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from trialplan.simulation.core.conduct import OneSided
from trialplan.simulation.draws import Array, Draws, Flags
from trialplan.simulation.statistics.means import Sample, compare
from trialplan.simulation.statistics.proportions import Table
from trialplan.spec.endpoints.binary import BinarySpec
from trialplan.spec.endpoints.continuous import ContinuousSpec
from trialplan.spec.endpoints.ratio_margin import RatioMarginSpec


def _present(draws: Draws, arm: int, count: int, size: int, lost: float) -> Flags | None:
    return draws.uniform(f"dropout {arm}", count, size) >= lost if lost else None


class Outcomes(Protocol):
    @property
    def samples(self) -> list[Sample]: ...

    def test(self, samples: list[Sample]) -> OneSided: ...

    def blinded_variance(self, samples: list[Sample]) -> Array:
        """Of one outcome, from both arms together."""


def _pooled(samples: list[Sample]) -> Sample:
    present = [np.ones(sample.outcome.shape, bool) if sample.present is None else sample.present for sample in samples]
    return Sample(np.hstack([sample.outcome for sample in samples]), np.hstack(present))


class Measurements(NamedTuple):
    spec: ContinuousSpec
    sign: int
    samples: list[Sample]

    @classmethod
    def drawn(
        cls, spec: ContinuousSpec, sign: int, difference: float, draws: Draws, count: int, sizes: list[int]
    ) -> "Measurements":
        """About a control mean of zero: every test is the same after a shift."""
        correlation, samples = spec.analysis.baseline_correlation, []
        for arm, mean in enumerate((0.0, difference)):
            outcome, baseline = draws.normal(f"outcome {arm}", count, sizes[arm]), None
            if correlation is not None:
                baseline = draws.normal(f"baseline {arm}", count, sizes[arm])
                outcome = correlation * baseline + math.sqrt(1 - correlation**2) * outcome
            present = _present(draws, arm, count, sizes[arm], spec.dropout_chances[arm])
            samples.append(Sample(mean + spec.sds[arm] * outcome, present, baseline))
        return cls(spec, sign, samples)

    def test(self, samples: list[Sample]) -> OneSided:
        found = compare(self.spec.analysis.test, samples[0], samples[1], self.spec.sds)
        return lambda null, side: side * self.sign * found.z(self.sign * null)

    @np.errstate(divide="ignore", invalid="ignore")
    def blinded_variance(self, samples: list[Sample]) -> Array:
        both = _pooled(samples)
        return (both.centred(both.outcome)[1] ** 2).sum(axis=1) / (both.size() - 1)


class Responses(NamedTuple):
    spec: BinarySpec
    sign: int
    samples: list[Sample]

    @classmethod
    def drawn(
        cls, spec: BinarySpec, sign: int, difference: float, draws: Draws, count: int, sizes: list[int]
    ) -> "Responses":
        samples = [
            Sample(draws.uniform(f"outcome {arm}", count, size) < chance, _present(draws, arm, count, size, lost))
            for arm, (size, chance, lost) in enumerate(
                zip(sizes, spec.proportions_at(difference), spec.dropout_chances, strict=True)
            )
        ]
        return cls(spec, sign, samples)

    def test(self, samples: list[Sample]) -> OneSided:
        table = Table(*(count.astype(np.int64) for sample in samples for count in (sample.total(), sample.size())))
        test, sign = self.spec.analysis.test, self.sign
        if isinstance(self.spec, RatioMarginSpec):
            ratio_z = table.odds_ratio_z if self.spec.hypothesis.scale == "odds_ratio" else table.risk_ratio_z
            return lambda null, side: side * sign * ratio_z(test, math.exp(sign * null))
        return lambda null, side: table.z(test, sign * null, side * sign)

    @np.errstate(divide="ignore", invalid="ignore")
    def blinded_variance(self, samples: list[Sample]) -> Array:
        both = _pooled(samples)
        rate = both.total() / both.size()
        return rate * (1 - rate)
