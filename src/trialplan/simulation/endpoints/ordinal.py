"""Outcomes in ordered categories, and their comparison between two arms."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trialplan.results.parallel import ParallelDesign
from trialplan.results.validation import Claim
from trialplan.simulation.core import measured
from trialplan.simulation.core.conduct import OneSided, null_effect
from trialplan.simulation.core.truth import tested_margin
from trialplan.simulation.draws import Array, Draws
from trialplan.simulation.runner import Trials
from trialplan.simulation.statistics.means import Sample
from trialplan.simulation.statistics.ordinal import log_odds_ratio, rank_sum
from trialplan.spec.endpoints.ordinal import OrdinalSpec


class Categories(NamedTuple):
    control: Sequence[float]
    """The control's probabilities, as the spec gives them."""
    odds_ratios: Sequence[float]
    """Of every arm, the control's 1 first."""
    margin: float
    by_ranks: bool

    def draw(self, draws: Draws, arm: int, count: int, size: int) -> Sample:
        """Each participant has odds of their own, which treatment multiplies, and is in the category
        that they reach."""
        total, rank = np.cumsum(self.control), draws.uniform(f"outcome {arm}", count, size)
        thresholds = total[:-1] / (total[-1] - total[:-1])
        return Sample(np.searchsorted(thresholds, self.odds_ratios[arm] * rank / (1 - rank)))

    def _counts(self, sample: Sample) -> Array:
        trials, number = len(sample.outcome), len(self.control)
        cells = sample.outcome + number * np.arange(trials)[:, None]
        present = cells.ravel() if sample.present is None else cells[sample.present]
        return np.bincount(present, minlength=trials * number).reshape(trials, number).astype(float)

    def test(self, samples: list[Sample]) -> OneSided:
        found = (rank_sum if self.by_ranks else log_odds_ratio)(*map(self._counts, samples))
        return lambda null, side: side * found.z(null)


def trials(spec: OrdinalSpec, design: ParallelDesign, scenario: str) -> Trials:
    margin, ratio = tested_margin(spec.hypothesis, of_a_ratio=True), spec.arms[1].odds_ratio or design.effect.ratio
    if (null := null_effect(design, scenario, margin)) is not None:
        ratio = math.exp(null)
    control, by_ranks = spec.arms[0].probabilities or (), spec.analysis.test == "wilcoxon"
    return measured.trials(spec, design, scenario, Categories(control, (1.0, ratio or math.nan), margin, by_ranks))


def claims(spec: OrdinalSpec, design: ParallelDesign) -> Iterator[Claim]:
    return measured.claims(spec, design, better_method="direct" if spec.method == "whitehead" else "simulation")
