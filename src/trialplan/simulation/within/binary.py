"""Simulated paired and crossover trials with a binary outcome."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtrc, ndtr, ndtri

from trialplan.results.validation import Claim
from trialplan.results.within import WithinDesign
from trialplan.simulation.core.conduct import OneSided, Rows, is_null
from trialplan.simulation.draws import Array, Draws, Flags
from trialplan.simulation.runner import Trials
from trialplan.simulation.within import common
from trialplan.spec.within.binary import PairedBinarySpec


def mcnemar(test: str, wins: NDArray[np.int64], losses: NDArray[np.int64]) -> Array:
    """The one-sided p-value for more wins than losses."""
    discordant = wins + losses
    if test == "asymptotic":
        return ndtr((losses - wins) / np.sqrt(np.maximum(discordant, 1)))
    as_many = bdtrc(wins - 1, discordant, 0.5)
    return as_many if test == "exact" else (as_many + bdtrc(wins, discordant, 0.5)) / 2


def _discordant(spec: PairedBinarySpec, control: float, treated: float) -> float:
    """The share of pairs whose outcomes differ. In a scenario that makes the stated one impossible, the nearest."""
    both = control * treated + (spec.variability.correlation or 0.0) * math.sqrt(
        control * (1 - control) * treated * (1 - treated)
    )
    share = spec.variability.discordant or control + treated - 2 * both
    return min(max(share, abs(treated - control)), control + treated, 2 - control - treated)


def trials(spec: PairedBinarySpec, design: WithinDesign, scenario: str) -> Trials:
    """Under the null both treatments have the mean of the two proportions, and as many pairs are discordant."""
    proportions, direction = [arm.proportion or math.nan for arm in spec.arms], design.effect.direction
    on_control, on_treated = [sum(proportions) / 2] * 2 if is_null(scenario) else proportions
    control_only = (_discordant(spec, *proportions) + on_control - on_treated) / 2

    def draw(draws: Draws, count: int, sizes: list[int], present: Flags | None) -> common.Test:
        place = draws.uniform("outcome", count, sum(sizes))
        control, treated = place < on_control, (place >= control_only) & (place < control_only + on_treated)
        differ = (control != treated) & (True if present is None else present)
        kinds = differ & treated, differ & control

        def test(rows: Rows, sequences: list[slice]) -> OneSided:
            counts = [np.sum([kind[:, columns].sum(axis=1) for columns in sequences], axis=0)[rows] for kind in kinds]
            return lambda _, side: -ndtri(mcnemar(spec.analysis.test, *counts[:: side * direction]))

        return test

    return common.trials(spec, design, scenario, draw)


def claims(spec: PairedBinarySpec, design: WithinDesign) -> Iterator[Claim]:
    for_alpha = "This form of McNemar's test is liberal here; use `analysis.test: exact`."
    return common.claims(spec, design, for_alpha, "The formula overstates it here; use `method: exact`.")
