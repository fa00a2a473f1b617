"""Unblinded re-estimation as the protocol states it: the new size, and the test that combines the stages."""

import math
from statistics import NormalDist

import numpy as np

from trialplan.results.parallel import Look
from trialplan.simulation.core.conduct import OneSided, Rows
from trialplan.simulation.draws import Array
from trialplan.spec.two_arms import ParallelSpec


def promised_size(spec: ParallelSpec, looks: list[Look], z: Array, counts: tuple[int, int], block: int) -> Rows:
    """The protocol's promising-zone rule. `counts` are the patients or events at the last interim look, and planned."""
    from scipy.special import ndtr  # slower to import than a chunk of other trials is to run

    rule = spec.reestimation
    assert rule and rule.conditional_power and rule.promising_from and looks[-1].efficacy_z is not None
    (seen, planned), weight = counts, looks[-2].information
    hurdle = (looks[-1].efficacy_z - math.sqrt(weight) * z) / math.sqrt(1 - weight)
    power = ndtr(z * math.sqrt((1 - weight) / weight) - hurdle)
    promising = (power >= rule.promising_from) & (power < rule.conditional_power)
    more = seen * ((hurdle + NormalDist().inv_cdf(rule.conditional_power)) / np.where(promising, z, 1)) ** 2
    wanted = np.clip(np.ceil((seen + more) / block) * block, planned, rule.maximum)
    return np.where(promising, wanted, planned).astype(np.intp)


def combined(first: OneSided, second: OneSided, weight: float) -> OneSided:
    """The inverse-normal combination of two independent stages."""
    return lambda null, side: math.sqrt(weight) * first(null, side) + math.sqrt(1 - weight) * second(null, side)
