"""Simulated trials that compare each of several arms' times to an event with the control's."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from trialplan.results.pairwise import PairwiseDesign
from trialplan.results.validation import Claim
from trialplan.simulation.core.truth import tested_margin
from trialplan.simulation.draws import Array, Draws
from trialplan.simulation.multi_arm.survival import assumed_population, timing_claim
from trialplan.simulation.pairwise import common
from trialplan.simulation.runner import Trials
from trialplan.simulation.statistics.logrank import Standardized
from trialplan.simulation.statistics.packed import Packed
from trialplan.spec.pairwise.survival import PairwiseSurvivalSpec


def trials(spec: PairwiseSurvivalSpec, design: PairwiseDesign, scenario: str) -> Trials:
    analysis, sign, population = spec.analysis, design.direction, assumed_population(spec, design)
    margin = tested_margin(spec.hypothesis, of_a_ratio=not analysis.on_curves)
    if benefits := common.null_benefits(design, scenario, margin):
        ratios = [design.horizon.null_hazard_ratio if design.horizon else math.exp(sign * each) for each in benefits]
        population = population.with_ratios(ratios) if margin else population.with_ratios(ratios).without_switching()
    strata, latest = range(len(spec.strata or ())) if spec.stratified else [None], population.latest
    sizes, weights = design.sample_size.per_arm, (spec.analysis.exponents,)

    def tests(draws: Draws, count: int) -> common.Outcome:
        patients, dates = population.draw(draws, count, sizes), np.full(count, design.duration)
        if spec.analysis.by_events:
            dates = patients.dates_of(np.full((count, 1), design.events), latest)[:, 0]
        packed = Packed(patients)
        seen = [packed.on(dates, np.arange(count), stratum) for stratum in strata]

        def against_control(arm: int, null: float) -> Array:
            """Positive if the arm's events come later than the null hypothesis has them."""
            pairs = [cut.against(slice(sum(sizes[:arm]), sum(sizes[: arm + 1]))) for cut in seen]
            if analysis.tau is not None:
                difference = pairs[0].kaplan_meier(analysis.tau, analysis.test == "rmst")
                return difference._replace(value=difference.value + sign * null).z()
            return Standardized(*np.sum([pair.scores(math.exp(sign * null), weights)[0] for pair in pairs], axis=0)).z()

        @cache
        def later(null: float) -> Array:
            return np.array([against_control(arm, null) for arm in range(1, len(sizes))])

        others = {"duration": dates, "count": sum(cut.events for cut in seen)}
        return common.Outcome(lambda null, side: -side * sign * later(null), others)

    return common.decided(spec, design, scenario, margin, tests)


def claims(spec: PairwiseSurvivalSpec, design: PairwiseDesign) -> Iterator[Claim]:
    yield from common.claims(spec, design)
    yield timing_claim(spec, design)
