"""Simulated trials that compare each of several arms' ordered categories with the control's."""

import math

import numpy as np

from trialplan.results.pairwise import PairwiseDesign
from trialplan.simulation.core.measured import drawn
from trialplan.simulation.core.truth import tested_margin
from trialplan.simulation.draws import Draws
from trialplan.simulation.endpoints.ordinal import Categories
from trialplan.simulation.pairwise.common import Outcome, claims, decided, null_benefits
from trialplan.simulation.runner import Trials
from trialplan.spec.multi_arm.common import each
from trialplan.spec.pairwise.ordinal import PairwiseOrdinalSpec

__all__ = ["claims", "trials"]


def trials(spec: PairwiseOrdinalSpec, design: PairwiseDesign, scenario: str) -> Trials:
    margin, arms = tested_margin(spec.hypothesis, of_a_ratio=True), each(spec.arms)
    benefits = null_benefits(design, scenario, margin)
    ratios = list(map(math.exp, benefits)) if benefits else [arm.odds_ratio or math.nan for arm in arms[1:]]
    outcome = Categories(arms[0].probabilities or (), [1.0, *ratios], margin, spec.analysis.test == "wilcoxon")

    def tests(draws: Draws, count: int) -> Outcome:
        sizes = enumerate(zip(design.sample_size.per_arm, spec.dropout_chances, strict=True))
        controls, *others = (drawn(outcome, draws, arm, (count, size), lost) for arm, (size, lost) in sizes)
        pairs = [outcome.test([controls, other]) for other in others]
        return Outcome(lambda null, side: np.array([test(null, side) for test in pairs]))

    return decided(spec, design, scenario, margin, tests)
