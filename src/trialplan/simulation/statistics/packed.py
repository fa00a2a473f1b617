"""The tests of `logrank.py` for two arms' continuous times, tuned for speed. That module is their plain reference.

Times are single-precision floats, which sort as their bits do. The two lowest bits of each hold the censoring flag and
the arm, so one sort of integers orders all three, with events ahead of censorings at the same time. Whoever is yet to
enter has a negative time, and so leaves the risk set before any event.

Event times are tied only by rounding, and are taken in the order in which they sort. Only exactly rounded operations
are done in single precision, so every processor gives the same result.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trialplan.simulation.draws import Array, Flags
from trialplan.simulation.patients import Indices, Patients
from trialplan.simulation.statistics.logrank import Standardized

Keys = NDArray[np.int32]
Singles = NDArray[np.float32]
_TREATED, _CENSORED = 1, 2
_LATER = np.float32(1 + 2**-20)
"""Moves a date past the rounding of entry plus time to event, so that the event which sets the date is counted."""
_AREA_STEPS = 2**30
_MOST_IN_SINGLE = 4096
"""In a larger arm, the falls of a Kaplan–Meier curve are too small for single precision."""


def single(times: Array) -> Array:
    with np.errstate(over="ignore"):
        return times.astype(np.float32, copy=False)


def pack(followed: Array, event: Flags) -> Keys:
    """From single-precision times. Nobody is yet marked as a control."""
    keys = followed.view(np.int32) | (_CENSORED | _TREATED)
    keys -= event.view(np.int8) * np.int8(_CENSORED)
    return keys


def censor(keys: Keys, entry: Array, dates: Array) -> Keys:
    """As they stand on each row's date."""
    seen = (dates.astype(np.float32)[:, None] * _LATER - entry).view(np.int32)
    seen |= _CENSORED | _TREATED
    return np.minimum(seen, keys, out=seen)


class Packed:
    """Some trials' patients, with the control's in the first columns. All the others count as one arm."""

    def __init__(self, patients: Patients) -> None:
        self._entry, self._stratum = single(patients.entry), patients.stratum
        self._controls = int(np.count_nonzero(patients.arm == 0))
        self._keys = pack(single(patients.followed), np.isfinite(patients.event_date))

    def on(self, dates: Array, rows: Indices, stratum: int | None = None) -> "Cut":
        """What is known of these trials on their dates."""
        some: Any = slice(None) if len(rows) == len(self._keys) else rows
        keys = censor(self._keys[some], self._entry[some], dates)
        if self._stratum is not None and stratum is not None:
            keys |= -(self._stratum[some] != stratum).view(np.int8)
        keys[:, : self._controls] -= _TREATED
        return Cut(keys, self._controls)


class Ordered(NamedTuple):
    """As the attributes of `RiskSets`."""

    event: Flags
    treated: Flags
    later_treated: Keys


class Cut:
    def __init__(self, keys: Keys, controls: int) -> None:
        self._keys, self._controls = keys, controls

    @classmethod
    def between(cls, control: Keys, treated: Keys) -> "Cut":
        return cls(np.hstack([control & ~_TREATED, treated]), control.shape[1])

    def against(self, columns: slice) -> "Cut":
        """The control and one of several other arms."""
        return Cut.between(self._keys[:, : self._controls], self._keys[:, columns])

    @cached_property
    def events(self) -> Array:
        return np.asarray(self._keys.shape[1] - (self._keys & _CENSORED).sum(axis=1, dtype=np.int32) / _CENSORED)

    def z(self, null: float = 1.0) -> Array:
        return self.scores(null, ((0, 0, 0),))[0].z()

    def ordered(self) -> Ordered:
        keys = np.sort(self._keys, axis=1)
        treated = keys & _TREATED
        later = treated - np.cumsum(treated, axis=1, dtype=np.int32)
        later += keys.shape[1] - self._controls
        return Ordered((keys & _CENSORED) == 0, treated != 0, later)

    def scores(self, null: float, weights: tuple[tuple[float, float, float], ...]) -> list[Standardized]:
        """As `RiskSets.scores`."""
        happened, treated, later = self.ordered()
        at_risk = np.arange(later.shape[1], 0, -1, dtype=np.float32)
        event, share = happened.astype(np.float32), later.astype(np.float32)
        share /= at_risk if null == 1 else (at_risk - share) / null + share
        share *= event
        terms = share - share * share
        share -= (treated & happened).astype(np.float32)
        survival = None
        if any(rho or gamma for rho, gamma, _ in weights):
            survival = np.ones_like(event)
            np.cumprod((1 - event / at_risk)[:, :-1], axis=1, out=survival[:, 1:])
        found = []
        for rho, gamma, power in weights:
            factors = [_power(at_risk, power)] if power else []
            if survival is not None:
                factors += [_power(base, k) for base, k in ((survival, rho), (1 - survival, gamma)) if k]
            value, variance = share, terms
            for factor in factors:
                value, variance = value * factor, variance * (factor * factor)
            found.append(Standardized(_total(value), _total(variance)))
        return found

    def kaplan_meier(self, horizon: float, restricted_mean: bool) -> Standardized:
        """As `RiskSets.kaplan_meier`."""
        control, treated = self.summaries([self._controls], horizon, restricted_mean)
        return Standardized(treated.value - control.value, control.variance + treated.variance)

    def summaries(self, starts: Sequence[int], horizon: float, restricted_mean: bool) -> list[Standardized]:
        """Of each arm's Kaplan–Meier curve. `starts` are the first columns of the arms after the control."""
        return [_summary(np.sort(keys, axis=1), horizon, restricted_mean) for keys in np.split(self._keys, starts, 1)]


def _total(values: Singles) -> Array:
    return values.sum(axis=1).astype(float)


def _power(base: Singles, exponent: float) -> Singles:
    """Processors differ in their single-precision powers, so those are taken in double precision."""
    if exponent in (0.5, 1, 2):
        return np.sqrt(base) if exponent == 0.5 else base if exponent == 1 else base * base
    return (base.astype(float) ** exponent).astype(np.float32)


def _summary(keys: Keys, horizon: float, restricted_mean: bool) -> Standardized:
    """Of one arm's Kaplan–Meier curve, from its sorted times."""
    at_risk: Any = np.arange(keys.shape[1], 0, -1, dtype=np.float32 if keys.shape[1] <= _MOST_IN_SINGLE else float)
    last = np.float32(horizon).view(np.int32) | _CENSORED | _TREATED
    start, end = np.searchsorted(keys.max(axis=0), 0), np.searchsorted(keys.min(axis=0), last, side="right")
    within = slice(min(int(start), max(int(end) - 1, 0)), max(int(end), 1))  # no trial has an event outside it
    keys, at_risk = keys[:, within], at_risk[within]
    fall = (((keys & _CENSORED) == 0) & (keys <= last)) / at_risk
    survival, greenwood = np.cumprod(1 - fall, axis=1), fall / np.maximum(at_risk - 1, 1)
    if not restricted_mean:
        return Standardized(survival[:, -1].astype(float), survival[:, -1].astype(float) ** 2 * _total(greenwood))
    # The area after each time is the flat continuation of the curve, less what later falls take from it. Whole
    # numbers of small steps add up several times faster than floats do.
    left = np.float32(_AREA_STEPS / horizon) * (horizon - np.minimum(np.maximum(keys, 0).view(np.float32), horizon))
    taken = fall * left
    taken[:, 1:] *= survival[:, :-1]
    so_far = np.cumsum(np.rint(taken).astype(np.int32), axis=1, dtype=np.int32)
    after = (survival * left - (so_far[:, -1:] - so_far).astype(np.float32)) * np.float32(1 / _AREA_STEPS)
    return Standardized(horizon * (1 - so_far[:, -1] / _AREA_STEPS), horizon**2 * _total(after * after * greenwood))
