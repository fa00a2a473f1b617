"""Simulated paired, crossover and one-arm trials with a continuous outcome."""

import math
from collections.abc import Iterator

import numpy as np

from trialplan.results.validation import Claim
from trialplan.results.within import WithinDesign
from trialplan.simulation.core.conduct import OneSided, Rows, is_null
from trialplan.simulation.core.truth import tested_margin
from trialplan.simulation.draws import Array, Draws, Flags
from trialplan.simulation.runner import Trials
from trialplan.simulation.statistics.means import Difference, Sample, compare
from trialplan.simulation.within import common
from trialplan.spec.within.means import OneArmSpec, PairedSpec, Variability

PERIOD_EFFECT = 0.5
"""In standard deviations. A crossover's analysis has to remove it."""


@np.errstate(divide="ignore", invalid="ignore")
def one_sample(sample: Sample) -> Difference:
    size, (mean, deviations) = sample.size(), sample.centred(sample.outcome)
    return Difference(mean, np.sqrt((deviations**2).sum(axis=1) / (size - 1) / size), size - 1)


def crossover(control_first: Sample, treated_first: Sample) -> Difference:
    """From each sequence's half changes between the periods. Comparing them cancels participant and period."""
    return compare("t", treated_first, control_first, (math.nan, math.nan))


def _joint(given: Variability) -> tuple[float, float]:
    """The outcomes' standard deviation and correlation. Left unsaid, participants differ as much as they vary."""
    if given.sd is not None:
        return given.sd, given.correlation or 0.0
    if given.within_cv is not None:
        return math.sqrt(2 * math.log(1 + given.within_cv**2)), 0.5
    return given.sd_of_differences or math.sqrt(2) * (given.within_sd or 0.0), 0.5


def _values(spec: OneArmSpec | PairedSpec, effect: float, draws: Draws, count: int, sizes: list[int]) -> Array:
    """What each participant gives to the test. On the ratio scale the outcomes are logarithms, and one arm's are
    measured from the reference."""
    noise = draws.normal("outcome", count, sum(sizes))
    if isinstance(spec, OneArmSpec):
        return effect + spec.arms[0].sd * noise
    sd, correlation = _joint(spec.variability)
    control = sd * noise
    treated = effect + correlation * control + sd * math.sqrt(1 - correlation**2) * draws.normal("second", *noise.shape)
    if len(sizes) == 1:
        return treated - control
    half = sizes[0]
    first, second = np.hstack([control[:, :half], treated[:, half:]]), np.hstack([treated[:, :half], control[:, half:]])
    return (second + PERIOD_EFFECT * sd - first) / 2


def _edges(spec: OneArmSpec | PairedSpec, direction: int) -> dict[int, float]:
    """The null hypothesis of the test for benefit (1), and of its mirror (−1)."""
    if limits := getattr(spec.hypothesis, "limits", None):
        return {1: math.log(limits[0]), -1: math.log(limits[1])}
    margin = tested_margin(spec.hypothesis, of_a_ratio=getattr(spec.hypothesis, "scale", None) == "ratio")
    return {side: -side * direction * margin for side in (1, -1)}


def _assumed(spec: OneArmSpec | PairedSpec, design: WithinDesign) -> float:
    arm = spec.arms[-1]
    if ratio := getattr(arm, "ratio", None):
        return math.log(ratio)
    if arm.mean is None:
        return design.tested_effect
    return arm.mean - (spec.reference.mean if isinstance(spec, OneArmSpec) else spec.arms[0].mean or 0.0)


def trials(spec: OneArmSpec | PairedSpec, design: WithinDesign, scenario: str) -> Trials:
    direction = design.effect.direction
    edges = _edges(spec, direction)
    effect = edges[-1 if scenario == "h0_other" else 1] if is_null(scenario) else _assumed(spec, design)

    def draw(draws: Draws, count: int, sizes: list[int], present: Flags | None) -> common.Test:
        everyone = Sample(_values(spec, effect, draws, count, sizes), present)

        def test(rows: Rows, sequences: list[slice]) -> OneSided:
            samples = [everyone.part(rows, columns.start, columns.stop) for columns in sequences]
            found = crossover(*samples) if len(samples) > 1 else one_sample(*samples)
            return lambda _, side: side * direction * found.z(edges[side])

        return test

    return common.trials(spec, design, scenario, draw)


def claims(spec: OneArmSpec | PairedSpec, design: WithinDesign) -> Iterator[Claim]:
    remedy = "The calculation is exact, so try another seed, and report the spec if it fails again."
    if spec.interim:
        remedy = "The looks are joined as in a large trial; make the first one later, or the trial larger."
    return common.claims(spec, design, remedy, remedy)
