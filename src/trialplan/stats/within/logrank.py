"""One-sample log-rank tests of survival against a known curve, and their power.

O is the number of events. E is the sum, over the patients, of the known cumulative hazard at the end of each one's
follow-up. The statistic is E − O over its standard error, so it is positive when events are fewer than expected.
"""

import math
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincc, ndtr

from trialplan.stats.binomial import Counts
from trialplan.stats.cohort import Cohort
from trialplan.stats.common import Array, z_above
from trialplan.stats.roots import first_whole
from trialplan.stats.within.counts import likely

Test = Literal["logrank", "modified_logrank"]
_WEIGHT_OF_O = {"logrank": 0.0, "modified_logrank": 0.5}
"""In the variance of E − O; the rest of the weight is on E."""
_FARTHEST = 10**9


class Exposure(NamedTuple):
    """One patient's part H of E: the means of 1, H, H² and H³, split by whether the event is seen."""

    with_event: Array
    censored: Array

    @classmethod
    def of(cls, cohort: Cohort, when: float) -> "Exposure":
        """The cohort's first arm has the known curve, and its second is the patients."""
        (known, treated), panels = cohort.arms, cohort.panels(when)
        time = panels.nodes
        watched, reached = cohort.at_risk(treated, time, when), known.event.cumulative(time)
        failing, growing = watched * treated.event.at(time), watched * known.event.at(time)
        with_event = np.array([panels.integral(failing * reached**k) for k in range(4)])
        everyone = np.array([1, *(panels.integral(growing * k * reached ** (k - 1)) for k in (1, 2, 3))])
        return cls(with_event, np.maximum(everyone - with_event, 0))

    @property
    def observed(self) -> float:
        return min(float(self.with_event[0]), 1.0)

    @property
    def expected(self) -> float:
        return float(self.with_event[1] + self.censored[1])

    @property
    def variance(self) -> float:
        """Of one patient's part of E − O."""
        square = self.with_event[2] + self.censored[2] - 2 * self.with_event[1] + self.observed
        return max(float(square) - (self.expected - self.observed) ** 2, 1e-300)

    def assumed_variance(self, test: Test) -> float:
        """What the test takes that variance to be, in a large trial."""
        return _WEIGHT_OF_O[test] * self.observed + (1 - _WEIGHT_OF_O[test]) * self.expected


def expected_at(test: Test, events: Counts | float, z: float) -> Array:
    """The E at which the statistic is z, for each O. The statistic rises with E."""
    slope = (1 - _WEIGHT_OF_O[test]) * z
    error = (slope + np.sqrt(slope**2 + 4 * events)) / 2
    return np.maximum(events + z * error, 0)


def direct_power(test: Test, patients: int, exposure: Exposure, side: int, cut: float) -> float:
    """The chance that `side` times the statistic reaches the cut-off.

    O is binomial. Given O, E is a sum of independent parts, and is taken to be the shifted gamma variable with the
    same first three cumulants. That is exact under proportional hazards if nobody is censored.
    """
    events, chances = likely(patients, exposure.observed)
    mean, variance, third = np.outer(_cumulants(exposure.with_event), events) + np.outer(
        _cumulants(exposure.censored), patients - events
    )
    spread = np.sqrt(np.maximum(variance, 1e-18))
    distance = side * (expected_at(test, events, side * cut) - mean) / spread
    return min(1.0, float(chances @ _gamma_tail(distance, np.clip(side * third / spread**3, -20, 20))))


def wu_power(test: Test, patients: float, exposure: Exposure, side: int, cut: float) -> float:
    """The same chance, with E − O normal and its estimated variance fixed (Wu 2014, 2015)."""
    drift = side * (exposure.expected - exposure.observed) * math.sqrt(patients)
    return float(ndtr((drift - cut * math.sqrt(exposure.assumed_variance(test))) / math.sqrt(exposure.variance)))


def calibrated_cut(test: Test, patients: int, null: Exposure, side: int, alpha: float) -> float:
    """The smallest positive cut-off, to three decimals, at which the one-sided test holds its level."""

    def holds(thousandths: int) -> bool:
        return direct_power(test, patients, null, side, thousandths / 1000) <= alpha

    return (first_whole(holds, round(1000 * z_above(alpha)), 1, _FARTHEST) or _FARTHEST) / 1000


def _cumulants(moments: Array) -> Array:
    if moments[0] < 1e-10:
        return np.zeros(3)
    mean, square, cube = moments[1:] / moments[0]
    return np.array([mean, max(square - mean**2, 0), cube - 3 * mean * square + 2 * mean**3])


def _gamma_tail(distance: Array, skewness: Array) -> Array:
    """The chance that a standardized gamma variable with this skewness, of either sign, exceeds the distance."""
    root = 2 / np.maximum(np.abs(skewness), 1e-3)
    point = np.maximum(root**2 + root * np.where(skewness > 0, distance, -distance), 0)
    skewed = np.where(skewness > 0, gammaincc(root**2, point), gammainc(root**2, point))
    return np.where(np.abs(skewness) < 1e-3, ndtr(-distance), skewed)
