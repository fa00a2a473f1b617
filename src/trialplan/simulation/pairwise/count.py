"""Simulated trials that compare each of several rates with the control's."""

import math

import numpy as np

from trialplan.results.pairwise import PairwiseCountDesign
from trialplan.simulation.core.truth import tested_margin
from trialplan.simulation.draws import Draws
from trialplan.simulation.endpoints.count import patients
from trialplan.simulation.pairwise.common import Outcome, claims, decided, null_benefits
from trialplan.simulation.runner import Trials
from trialplan.simulation.statistics.counts import Counts, log_rate_ratio
from trialplan.simulation.times import Arrivals
from trialplan.spec.multi_arm.common import each
from trialplan.spec.pairwise.count import PairwiseCountSpec

__all__ = ["claims", "trials"]


def trials(spec: PairwiseCountSpec, design: PairwiseCountDesign, scenario: str) -> Trials:
    sizes, sign, control = design.sample_size.per_arm, design.direction, spec.arms[0].rate or math.nan
    margin = tested_margin(spec.hypothesis, of_a_ratio=True)
    rates = [arm.rate or control * (arm.rate_ratio or math.nan) for arm in each(spec.arms)]
    if benefits := null_benefits(design, scenario, margin):
        rates = [control, *(control * math.exp(sign * benefit) for benefit in benefits)]
    arrivals = Arrivals.of(spec.accrual, design.sample_size.total, design.accrual_duration)

    def observed(draws: Draws, count: int, arm: int) -> Counts:
        entry, stay, own_rate = patients(spec, arrivals, draws, arm, (count, sizes[arm]), rates[arm])
        exposure = np.clip(arrivals.duration + spec.wait - entry, 0, stay)
        return Counts(draws.stream(f"events {arm}").poisson(own_rate * exposure).astype(float), exposure)

    def tests(draws: Draws, count: int) -> Outcome:
        controls, *others = (observed(draws, count, arm) for arm in range(len(sizes)))
        fits = [log_rate_ratio([controls, other], design.test, small_sample=False) for other in others]
        return Outcome(lambda null, side: np.array([side * sign * fit.z(sign * null) for fit in fits]))

    return decided(spec, design, scenario, margin, tests)
