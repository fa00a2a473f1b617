"""Simulated trials that compare each of several proportions with the control's."""

import math

import numpy as np

from trialplan.results.pairwise import PairwiseDesign
from trialplan.simulation.core.truth import proportion, tested_margin
from trialplan.simulation.draws import Draws
from trialplan.simulation.pairwise.common import Outcome, claims, decided, null_benefits
from trialplan.simulation.runner import Trials
from trialplan.simulation.statistics.proportions import Table
from trialplan.spec.multi_arm.common import each
from trialplan.spec.pairwise.binary import PairwiseBinarySpec

__all__ = ["claims", "trials"]


def trials(spec: PairwiseBinarySpec, design: PairwiseDesign, scenario: str) -> Trials:
    sizes, lost, sign = design.sample_size.per_arm, spec.dropout_chances, design.direction
    margin, control = tested_margin(spec.hypothesis, of_a_ratio=False), spec.arms[0].proportion or math.nan
    chances = [proportion(arm, control) for arm in each(spec.arms)]
    if benefits := null_benefits(design, scenario, margin):
        chances = [control, *(control + sign * benefit for benefit in benefits)]

    def tests(draws: Draws, count: int) -> Outcome:
        events, seen = np.empty((2, len(sizes), count), np.int64)
        for arm, size in enumerate(sizes):
            kept = draws.uniform(f"dropout {arm}", count, size) >= lost[arm] if lost[arm] else np.ones((1, size), bool)
            happened = kept & (draws.uniform(f"outcome {arm}", count, size) < chances[arm])
            events[arm], seen[arm] = happened.sum(axis=1), kept.sum(axis=1)
        tables = Table(*np.broadcast_arrays(events[0], seen[0], events[1:], seen[1:]))
        return Outcome(lambda null, side: tables.z(spec.analysis.test, sign * null, side * sign))

    return decided(spec, design, scenario, margin, tests)
