"""Simulated paired and crossover trials with a binary outcome."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtrc, ndtr

from trialplan.results.validation import Claim
from trialplan.results.within import WithinDesign
from trialplan.simulation.core.claims import error_rates
from trialplan.simulation.draws import Array, Draws
from trialplan.simulation.runner import Measures, Trials
from trialplan.simulation.within.common import completing, rejected
from trialplan.spec.within.binary import PairedBinarySpec


def mcnemar(test: str, wins: NDArray[np.int64], losses: NDArray[np.int64]) -> Array:
    """The one-sided p-value for more wins than losses."""
    discordant = wins + losses
    if test == "asymptotic":
        return ndtr((losses - wins) / np.sqrt(np.maximum(discordant, 1)))
    as_many = bdtrc(wins - 1, discordant, 0.5)
    return as_many if test == "exact" else (as_many + bdtrc(wins, discordant, 0.5)) / 2


def trials(spec: PairedBinarySpec, design: WithinDesign, scenario: str) -> Trials:
    """Under the null both treatments have the mean of the two proportions, and as many pairs are discordant."""
    size, alpha = design.sample_size.total, spec.hypothesis.one_sided_alpha + 1e-12
    proportions = [arm.proportion for arm in spec.arms]
    on_control, on_treated = [sum(proportions) / 2] * 2 if scenario == "h0" else proportions
    control_only = (spec.discordant + on_control - on_treated) / 2

    def simulate(draws: Draws, count: int) -> Measures:
        place, present = draws.uniform("outcome", count, size), completing(spec, draws, count, size)
        control, treated = place < on_control, (place >= control_only) & (place < control_only + on_treated)
        differ = (control != treated) & (True if present is None else present)
        counts = (differ & treated).sum(axis=1), (differ & control).sum(axis=1)
        test, direction = spec.analysis.test, design.effect.direction
        return {"rejected": rejected(spec, scenario, lambda side: mcnemar(test, *counts[:: side * direction]) <= alpha)}

    return simulate


def claims(spec: PairedBinarySpec, design: WithinDesign) -> Iterator[Claim]:
    for_alpha = "This form of McNemar's test is liberal here; use `analysis.test: exact`."
    return error_rates(spec, design, for_alpha, "The formula overstates it here; use `method: exact`.")
