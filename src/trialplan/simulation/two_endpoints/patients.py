"""Patients who each have two correlated outcomes, one time of entry and one time of loss."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from trialplan.results.parallel import ParallelDesign
from trialplan.simulation.core.truth import tested_margin
from trialplan.simulation.draws import Array, Draws
from trialplan.simulation.endpoints.binary import Responses
from trialplan.simulation.endpoints.continuous import Measurements
from trialplan.simulation.endpoints.time_to_event import Data
from trialplan.simulation.patients import Patients, Population
from trialplan.simulation.statistics.means import Sample
from trialplan.simulation.statistics.packed import Packed
from trialplan.simulation.times import Arrivals, Clock, loss_clock
from trialplan.spec.endpoints.binary import BinarySpec
from trialplan.spec.endpoints.continuous import ContinuousSpec
from trialplan.spec.endpoints.time_to_event import SurvivalSpec
from trialplan.spec.two_endpoints.trial import TwoEndpointSpec


class Arm(NamedTuple):
    """The patients of one arm in some trials, a row for each trial, in order of entry."""

    scores: tuple[Array, Array]
    """Standard normal, one for each endpoint. A higher score is a higher value, the outcome, or a later event."""
    entry: Array
    loss: Array | None
    """The time from entry. If neither endpoint is a time, it is −1 for a patient who drops out."""


class Seen(NamedTuple):
    """For each trial and look: z, and the date if events decide it."""

    z: Array
    dates: Array | None = None


def draw_arm(spec: TwoEndpointSpec, arrivals: Arrivals, arm: int, draws: Draws, count: int, size: int) -> Arm:
    rho, block = spec.design.correlation, spec.losses[arm]
    first = draws.normal(f"first {arm}", count, size)
    scores = first, rho * first + math.sqrt(1 - rho**2) * draws.normal(f"second {arm}", count, size)
    if not any(spec.timed):
        lost = draws.uniform(f"dropout {arm}", count, size) < block.probability if block and block.probability else None
        return Arm(scores, np.zeros(0), None if lost is None else np.where(lost, -1.0, np.inf))
    entry, clock = arrivals.times(draws.uniform(f"entry {arm}", count, size)), loss_clock(block)
    loss = clock.times(draws.exponential(f"loss {arm}", count, size)) if clock else None
    return Arm(scores, entry if all(spec.timed) else np.sort(entry, axis=1), loss)


class Measured:
    """One continuous or binary endpoint."""

    def __init__(self, spec: ContinuousSpec | BinarySpec, design: ParallelDesign, index: int, null: bool) -> None:
        self.spec, self.looks, self.index, scenario = spec, design.looks, index, "h0" if null else "h1"
        self.outcome = (
            Responses.of(spec, design, scenario)
            if isinstance(spec, BinarySpec)
            else Measurements.of(spec, design, scenario)
        )

    def _sample(self, arm: int, patients: Arm, draws: Draws) -> Sample:
        outcome, scores = self.outcome, patients.scores[self.index]
        present = None if patients.loss is None else patients.loss >= (self.spec.follow_up or 0.0)
        if isinstance(outcome, Responses):
            return Sample(scores > -ndtri(outcome.chances[arm]), present)
        baseline, rho = None, outcome.spec.analysis.baseline_correlation
        if rho is not None:
            baseline = draws.normal(f"baseline {self.index} {arm}", *scores.shape)
            scores = rho * baseline + math.sqrt(1 - rho**2) * scores
        return Sample(arm * outcome.difference + outcome.sds[arm] * scores, present, baseline)

    def analyse(self, arms: list[Arm], draws: Draws) -> Seen:
        samples = [self._sample(arm, patients, draws) for arm, patients in enumerate(arms)]
        rows = np.arange(len(samples[0].outcome))
        due = (
            [sample.part(rows, 0, n) for sample, n in zip(samples, look.per_arm or (), strict=True)]
            for look in self.looks
        )
        return Seen(np.stack([self.outcome.test(parts)(-self.outcome.margin, 1) for parts in due], axis=1))


class Timed:
    """One time-to-event endpoint."""

    def __init__(self, spec: SurvivalSpec, design: ParallelDesign, index: int, null: bool, arrivals: Arrivals) -> None:
        population = Population.of(spec.arms, spec.dropout, None, None, arrivals)
        self.margin = tested_margin(spec.hypothesis, of_a_ratio=True)
        population = population.with_ratio(math.exp(self.margin)) if null else population
        self.spec, self.looks, self.index, self.sign = spec, design.looks, index, design.effect.direction
        self.clocks, self.latest = population.clocks[0], population.latest
        self._other_events: list[Callable[[Array], Array]] = []

    def include(self, other: "Timed", correlation: float) -> None:
        """From now on the event is the earlier of the other endpoint's and another, and keeps its own curve."""
        pairs = zip(self.clocks, other.clocks, strict=True)
        self._other_events = [_other_events(own, included, correlation, self.latest) for own, included in pairs]

    def times(self, arms: list[Arm], included: list[Array] | None = None) -> list[Array]:
        scores = [arm.scores[self.index] for arm in arms]
        if included is None:
            return [clock.times(np.abs(np.log(ndtr(-each)))) for clock, each in zip(self.clocks, scores, strict=True)]
        return [
            np.minimum(time(each), cap) for time, each, cap in zip(self._other_events, scores, included, strict=True)
        ]

    def analyse(self, arms: list[Arm], times: list[Array]) -> Seen:
        losses = [np.full(arm.entry.shape, np.inf) if arm.loss is None else arm.loss for arm in arms]
        singles: Any = [np.hstack(each, dtype=np.float32) for each in ([arm.entry for arm in arms], times, losses)]
        entry, event, loss = singles
        patients = Patients.with_times(entry, event, loss, [arm.entry.shape[1] for arm in arms])
        counts, rows = np.tile([look.events or 0 for look in self.looks], (len(entry), 1)), np.arange(len(entry))
        dates, packed = patients.dates_of(counts, self.latest).astype(float), Packed(patients)
        z = [Data(self.spec, self.sign, packed, date, rows).test(-self.margin, 1) for date in dates.T]
        return Seen(np.stack(z, axis=1), dates)


def _other_events(own: Clock, included: Clock, correlation: float, latest: float) -> Callable[[Array], Array]:
    """From a normal score to the time of a composite's other events, such as progression.

    At each time, the score that comes to it is the one that leaves the stated share of patients free of both.
    """
    times = np.geomspace(latest * 1e-8, latest, 500)
    wanted, free = np.exp(-own.reading(times)), np.exp(-included.reading(times))
    nodes, weights = np.polynomial.legendre.leggauss(40)
    angles = (nodes + 1) * math.pi / 2  # crowds the nodes at the ends, where the normal quantile is steep
    survivors = -ndtri(np.clip(np.outer(free, (1 - np.cos(angles)) / 2), 1e-300, 1))
    weights, low, step = weights * np.sin(angles) * math.pi / 4, np.full(len(times), -9.0), 18.0
    for _ in range(22):
        step /= 2
        later = ndtr((correlation * survivors - (low + step)[:, None]) / math.sqrt(1 - correlation**2))
        low += step * (free * (later * weights).sum(axis=1) > wanted)
    scores = np.maximum.accumulate(low)
    return lambda score: np.interp(score, scores, times, right=np.inf)
