"""Simulated trials that compare each of several means with the control's."""

import math
from collections.abc import Sequence

import numpy as np

from trialplan.results.pairwise import PairwiseDesign
from trialplan.simulation.core.truth import tested_margin
from trialplan.simulation.draws import Array, Draws
from trialplan.simulation.pairwise.common import Outcome, claims, decided, null_benefits
from trialplan.simulation.runner import Trials
from trialplan.simulation.statistics.means import Difference, Sample
from trialplan.spec.multi_arm.common import each
from trialplan.spec.pairwise.continuous import PairwiseMeansSpec

__all__ = ["claims", "trials"]


@np.errstate(divide="ignore", invalid="ignore")
def differences(test: str, samples: Sequence[Sample], known_sds: Sequence[float]) -> Difference:
    """Each arm minus the control, a row for each, from one linear model of all the arms."""
    sizes = np.array([sample.size() for sample in samples])
    means, y = zip(*(sample.centred(sample.outcome) for sample in samples), strict=True)
    estimate, spread = np.array(means[1:]) - means[0], 1 / sizes[0] + 1 / sizes[1:]
    if test == "z":
        variances = np.square(known_sds)[:, None] / sizes
        return Difference(estimate, np.sqrt(variances[0] + variances[1:]), None)
    squares, df = _within(y, y), sizes.sum(axis=0) - np.count_nonzero(sizes, axis=0)
    if test == "ancova":
        centred = [sample.centred(sample.baseline) for sample in samples if sample.baseline is not None]
        baselines, x = zip(*centred, strict=True)
        gaps, xx, xy = np.array(baselines[1:]) - baselines[0], _within(x, x), _within(x, y)
        estimate, spread, squares, df = estimate - xy / xx * gaps, spread + gaps**2 / xx, squares - xy**2 / xx, df - 1
    return Difference(estimate, np.sqrt(squares / df * spread), df)


def _within(first: Sequence[Array], second: Sequence[Array]) -> Array:
    """Sums of products within the arms. An arm that everyone has left adds nothing."""
    return np.nansum([(a * b).sum(axis=1) for a, b in zip(first, second, strict=True)], axis=0)


def trials(spec: PairwiseMeansSpec, design: PairwiseDesign, scenario: str) -> Trials:
    """About a control mean of zero: every test is the same after a shift."""
    arms, margin, sign = each(spec.arms), tested_margin(spec.hypothesis, of_a_ratio=False), design.direction
    sds, lost = [arm.sd or arms[0].sd or math.nan for arm in arms], spec.dropout_chances
    means = [(arm.mean or 0.0) - (arms[0].mean or 0.0) for arm in arms]
    if benefits := null_benefits(design, scenario, margin):
        means = [0.0, *(sign * benefit for benefit in benefits)]
    correlation = spec.analysis.baseline_correlation

    def drawn(draws: Draws, count: int, arm: int, size: int) -> Sample:
        outcome, baseline = draws.normal(f"outcome {arm}", count, size), None
        if correlation is not None:
            baseline = draws.normal(f"baseline {arm}", count, size)
            outcome = correlation * baseline + math.sqrt(1 - correlation**2) * outcome
        present = draws.uniform(f"dropout {arm}", count, size) >= lost[arm] if lost[arm] else None
        return Sample(means[arm] + sds[arm] * outcome, present, baseline)

    def tests(draws: Draws, count: int) -> Outcome:
        samples = [drawn(draws, count, arm, size) for arm, size in enumerate(design.sample_size.per_arm)]
        found = differences(spec.analysis.test, samples, sds)
        return Outcome(lambda null, side: side * sign * found.z(sign * null))

    return decided(spec, design, scenario, margin, tests)
