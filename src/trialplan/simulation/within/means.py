"""Simulated paired, crossover and one-arm trials with a continuous outcome."""

import math
from collections.abc import Iterator

import numpy as np

from trialplan.results.validation import Claim
from trialplan.results.within import WithinDesign
from trialplan.simulation.core.claims import error_rates
from trialplan.simulation.draws import Array, Draws, Flags
from trialplan.simulation.runner import Measures, Trials
from trialplan.simulation.statistics.means import Difference, Sample, compare
from trialplan.simulation.within.common import completing, null_effect, rejected
from trialplan.spec.within.means import OneArmSpec, PairedSpec, Variability

PERIOD_EFFECT = 0.5
"""In standard deviations. A crossover's analysis has to remove it."""


@np.errstate(divide="ignore", invalid="ignore")
def one_sample(values: Array, present: Flags | None) -> Difference:
    sample = Sample(values, present)
    size, (mean, deviations) = sample.size(), sample.centred(values)
    return Difference(mean, np.sqrt((deviations**2).sum(axis=1) / (size - 1) / size), size - 1)


def crossover(first: Array, second: Array, control_first: int, present: Flags | None) -> Difference:
    """The first columns had the control first. Comparing the sequences' half changes cancels participant and period."""
    changes, everyone = Sample((second - first) / 2, present), np.arange(len(first))
    sequences = changes.part(everyone, control_first, first.shape[1]), changes.part(everyone, 0, control_first)
    return compare("t", *sequences, (math.nan, math.nan))


def _joint(given: Variability) -> tuple[float, float]:
    """The outcomes' standard deviation and correlation. Left unsaid, participants differ as much as they vary."""
    if given.sd is not None:
        return given.sd, given.correlation or 0.0
    if given.within_cv is not None:
        return math.sqrt(2 * math.log(1 + given.within_cv**2)), 0.5
    return given.sd_of_differences or math.sqrt(2) * (given.within_sd or 0.0), 0.5


def _analysed(
    spec: OneArmSpec | PairedSpec, design: WithinDesign, effect: float, draws: Draws, count: int
) -> Difference:
    """On the ratio scale the outcomes are logarithms. One arm's are measured from the reference."""
    size = design.sample_size.total
    present, noise = completing(spec, draws, count, size), draws.normal("outcome", count, size)
    if isinstance(spec, OneArmSpec):
        return one_sample(effect + spec.arms[0].sd * noise, present)
    sd, correlation = _joint(spec.variability)
    control = sd * noise
    treated = effect + correlation * control + sd * math.sqrt(1 - correlation**2) * draws.normal("second", count, size)
    if spec.sequences == 1:
        return one_sample(treated - control, present)
    half = design.sample_size.per_arm[0]
    first, second = np.hstack([control[:, :half], treated[:, half:]]), np.hstack([treated[:, :half], control[:, half:]])
    return crossover(first, second + PERIOD_EFFECT * sd, half, present)


def trials(spec: OneArmSpec | PairedSpec, design: WithinDesign, scenario: str) -> Trials:
    null, direction = null_effect(spec, design, scenario), design.effect.direction
    edges, bound = dict(zip((1, -1), spec.edges(direction), strict=True)), design.looks[0].efficacy_z or 0.0
    assumed = spec.effect if spec.effect_given else design.tested_effect

    def simulate(draws: Draws, count: int) -> Measures:
        found = _analysed(spec, design, assumed if null is None else null, draws, count)
        return {"rejected": rejected(spec, scenario, lambda side: side * direction * found.z(edges[side]) >= bound)}

    return simulate


def claims(spec: OneArmSpec | PairedSpec, design: WithinDesign) -> Iterator[Claim]:
    remedy = "The calculation is exact, so try another seed, and report the spec if it fails again."
    return error_rates(spec, design, remedy, remedy)
