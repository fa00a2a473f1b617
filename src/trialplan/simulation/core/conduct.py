"""How a trial of one comparison is conducted from look to look, by the bounds that its protocol states."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trialplan.results.parallel import Look, ParallelDesign
from trialplan.simulation.draws import Array
from trialplan.spec.comparative import ComparativeSpec

Rows = NDArray[np.intp]
OneSided = Callable[[float, int], Array]
"""From a null value of the benefit and a sign to z, which is large if the benefit lies on that side of the null."""
Analyse = Callable[[int, Rows], OneSided]
"""The test at a look, in some of the trials."""

_TIE = 1e-9
"""A statistic that equals its cut-off but for float residue has reached it."""


def is_null(scenario: str) -> bool:
    return scenario.startswith("h0")


def null_benefit(scenario: str, margin: float) -> float:
    """The edge of the null hypothesis: harm as large as the margin or, at its other edge, benefit as large."""
    return margin if scenario == "h0_other" else -margin


def null_effect(design: ParallelDesign, scenario: str, margin: float) -> float | None:
    """Experimental against control, on the scale of the margin; None in a scenario in which the effect
    is as assumed."""
    return design.effect.direction * null_benefit(scenario, margin) if is_null(scenario) else None


def looks_of(design: ParallelDesign, scenario: str) -> list[Look]:
    return design.as_run.looks if design.as_run and scenario.endswith("_as_run") else design.looks


class Course(NamedTuple):
    measures: dict[str, NDArray[Any]]
    ended: Rows
    """The look at which each trial ended, with the futility bounds obeyed."""

    def at_end(self, by_look: Array) -> Array:
        """From a value for each trial and look, the one at the look where the trial ended."""
        return np.broadcast_to(by_look, (len(self.ended), by_look.shape[-1]))[np.arange(len(self.ended)), self.ended]


def follow(
    spec: ComparativeSpec, looks: list[Look], scenario: str, margin: float, count: int, analyse: Analyse
) -> Course:
    """Under the alternative, only a rejection in the assumed direction counts.

    Under the null, a trial that crosses a futility bound which does not bind is also followed on, and counts as a
    type I error if it rejects later.
    """
    hypothesis, futility = spec.hypothesis, spec.interim.futility if spec.interim else None
    overruled = is_null(scenario) and futility is not None and not futility.binding
    rejected, ended, rows = np.zeros(count, bool), np.full(count, len(looks) - 1), np.arange(count)
    running, benefit, measures = np.ones(count, bool), np.zeros(count, bool), dict[str, NDArray[Any]]()
    for index, look in enumerate(looks):
        test, cut = analyse(index, rows), math.inf if look.efficacy_z is None else look.efficacy_z - _TIE
        z = np.minimum(test(-margin, 1), test(margin, -1)) if hypothesis.type == "equivalence" else test(-margin, 1)
        success, harm = z >= cut, np.zeros(len(rows), bool)
        if hypothesis.counts_both_tails:
            harm = test(0.0, -1) >= cut
        rejected[rows], benefit[rows] = success | (harm & is_null(scenario)), success
        if len(looks) > 1:
            measures[f"example_z_{index + 1}"] = np.full(count, np.nan)
            measures[f"example_z_{index + 1}"][rows] = np.where(running[rows], z, np.nan)
        if index == len(looks) - 1:
            break
        futile = ~harm & (z <= (math.nan if look.futility_z is None else look.futility_z + _TIE))
        for name, flags in (("efficacy", success), ("futility", futile)):
            measures[f"{name}_{index + 1}"] = np.zeros(count, bool)
            measures[f"{name}_{index + 1}"][rows] = flags & running[rows]
        stopping = rows[(success | harm | futile) & running[rows]]
        ended[stopping], running[stopping] = index, False
        rows = rows[~(success | harm | (futile & (not overruled)))]
    if hypothesis.counts_both_tails and is_null(scenario):
        measures |= {"for_benefit": benefit, "for_harm": rejected & ~benefit}
    return Course({"rejected": rejected} | measures, ended)
