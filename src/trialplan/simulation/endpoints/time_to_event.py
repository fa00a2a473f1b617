"""Simulated parallel trials with a time-to-event endpoint."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from trialplan.results.parallel import ParallelDesign
from trialplan.results.validation import Claim
from trialplan.simulation.claims import under_both
from trialplan.simulation.core.claims import error_rates, stopping
from trialplan.simulation.core.conduct import OneSided, Rows, follow, is_null, looks_of, null_benefit
from trialplan.simulation.core.resizing import combined, promised_size
from trialplan.simulation.core.truth import tested_margin
from trialplan.simulation.draws import Array, Draws
from trialplan.simulation.patients import Population
from trialplan.simulation.runner import Measures, Trials
from trialplan.simulation.statistics.logrank import Standardized
from trialplan.simulation.statistics.packed import Packed
from trialplan.simulation.times import Arrivals
from trialplan.spec.endpoints.time_to_event import SurvivalSpec


def _margin(spec: SurvivalSpec) -> float:
    return tested_margin(spec.hypothesis, of_a_ratio=not spec.analysis.on_curves)


def _population(spec: SurvivalSpec, design: ParallelDesign, scenario: str) -> Population:
    arrivals = Arrivals.of(spec.accrual, design.sample_size.total, design.accrual_duration)
    assumed = Population.of(spec.arms, spec.dropout, spec.strata, spec.follow_up_per_patient, arrivals)
    if not is_null(scenario):
        return assumed if spec.effect_given else assumed.with_ratio(design.effect.hazard_ratio or math.nan)
    if spec.hypothesis.type == "superiority":
        return assumed.with_ratio(1.0).without_switching()
    if spec.analysis.on_curves:
        return assumed.with_ratio(design.effect.null_hazard_ratio or math.nan)
    return assumed.with_ratio(math.exp(-null_benefit(scenario, _margin(spec))))


class Data:
    """What is known of some trials on their dates, stratum by stratum."""

    def __init__(self, spec: SurvivalSpec, sign: int, patients: Packed, dates: Array, rows: Rows) -> None:
        strata = range(len(spec.strata or ())) if spec.stratified else [None]
        self.analysis, self.sign = spec.analysis, sign
        self.parts = [patients.on(dates, rows, stratum) for stratum in strata]
        self.events: Array = np.sum([part.events for part in self.parts], axis=0)
        self._found: dict[float, Array] = {}

    def _statistics(self, null: float) -> Array:
        """One row for each weight; positive if the experimental arm's events come later than the null has them."""
        if self.analysis.tau is not None:
            difference = self.parts[0].kaplan_meier(self.analysis.tau, self.analysis.test == "rmst")
            return difference._replace(value=difference.value + self.sign * null).z()[None]
        by_stratum = np.array([part.scores(math.exp(self.sign * null), self.analysis.exponents) for part in self.parts])
        return np.array([Standardized(*pair).z() for pair in by_stratum.sum(axis=0)])

    def test(self, null: float, side: int) -> Array:
        if null not in self._found:
            self._found[null] = self._statistics(null)
        return np.fmax.reduce(-side * self.sign * self._found[null])


def trials(spec: SurvivalSpec, design: ParallelDesign, scenario: str) -> Trials:
    population, looks, margin = _population(spec, design, scenario), looks_of(design, scenario), _margin(spec)
    seen, latest = partial(Data, spec, design.effect.direction), population.latest

    def second_stage(first: Data, both: Data) -> OneSided:
        """The increment of the score, which is independent of the first stage."""
        before, after = first.events, both.events
        added = np.sqrt(np.where(after > before, after - before, np.nan))
        return lambda *null: (np.sqrt(after) * both.test(*null) - np.sqrt(before) * first.test(*null)) / added

    def simulate(draws: Draws, count: int) -> Measures:
        patients = population.draw(draws, count, design.sample_size.per_arm, np.float32)
        packed, counts = Packed(patients), np.tile([look.events or 0 for look in looks], (count, 1))
        by_events = spec.analysis.by_events or looks is not design.looks
        dates = (
            patients.dates_of(counts, latest).astype(float)
            if by_events
            else np.tile([look.time or 0.0 for look in looks], (count, 1))
        )
        events = np.zeros(dates.shape)

        def analyse(look: int, rows: Rows) -> OneSided:
            if design.reestimation is None or look < len(looks) - 1:
                data = seen(packed, dates[rows, look], rows)
                events[rows, look] = data.events
                return data.test
            first, planned = seen(packed, dates[rows, -2], rows), (design.reestimation.at, design.reestimation.planned)
            counts[rows, -1] = promised_size(spec, looks, first.test(-margin, 1), planned, 1)
            dates[rows, -1] = patients.of(rows).dates_of(counts[rows], latest)[:, -1]
            both = seen(packed, dates[rows, -1], rows)
            events[rows, -1] = both.events
            return combined(first.test, second_stage(first, both), looks[-2].information)

        course = follow(spec, looks, scenario, margin, count, analyse)
        end = course.at_end(dates)
        measures: dict[str, Any] = course.measures | {"events": course.at_end(events), "duration": end}
        if len(looks) > 1:
            measures["sample_size"] = (patients.entry <= end.astype(np.float32)[:, None]).sum(axis=1, dtype=np.int32)
            measures |= {f"time_{k + 1}": dates[:, k] for k in range(len(looks) - 1)}
        if design.reestimation:
            measures["increased"] = course.at_end(counts) > design.reestimation.planned
            measures["example_final"] = counts[:, -1]
        return measures

    return simulate


def claims(spec: SurvivalSpec, design: ParallelDesign) -> Iterator[Claim]:
    for_alpha = "The log-rank test is liberal with few events or unequal arms."
    if spec.analysis.test != "logrank":
        for_alpha = "This test is liberal in a trial of this size."
    if spec.switching and spec.hypothesis.margin:
        for_alpha = "Switching hides a true loss of the margin's size."
    remedy = f"use `method: {'simulation' if spec.method == 'direct' else 'direct'}`"
    if spec.reestimation and spec.method == "direct":
        remedy = "raise the target power"
    yield from error_rates(spec, design, for_alpha, f"The formula overstates it here; {remedy}.")
    yield from stopping(design)
    by_events, sequential = spec.analysis.by_events, len(design.looks) > 1
    if sequential or not by_events:
        yield from under_both("events", "mean", "Mean events", design.expected_events)
    if sequential or by_events:
        yield from under_both("duration", "mean", f"Mean {spec.time_unit} to the end", design.expected_duration)
    for number, look in enumerate(design.looks[:-1] if by_events else (), start=1):
        yield from under_both(
            f"time_{number}", "mean", f"{spec.time_unit.capitalize()} to interim {number}", look.mean_time
        )
