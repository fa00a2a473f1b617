"""Simulated trials that compare times to an event among several arms."""

from collections.abc import Iterator

import numpy as np

from trialplan.results.multi_arm import MultiArmDesign, SeveralArmsDesign
from trialplan.results.validation import Claim
from trialplan.simulation.claims import claim
from trialplan.simulation.draws import Array, Draws
from trialplan.simulation.multi_arm.common import conducted, error_rates, stopping
from trialplan.simulation.multi_arm.statistics import Scores, logrank, weighted_estimates
from trialplan.simulation.patients import Patients, Population
from trialplan.simulation.runner import Measures, Trials
from trialplan.simulation.statistics.packed import Packed
from trialplan.simulation.times import Arrivals
from trialplan.spec.multi_arm.common import each
from trialplan.spec.multi_arm.survival import ManySurvivalSpec, SeveralCurvesSpec


def assumed_population(spec: SeveralCurvesSpec, design: SeveralArmsDesign) -> Population:
    arrivals = Arrivals.of(spec.accrual, design.sample_size.total, design.accrual_duration)
    return Population.of(each(spec.arms), spec.dropout, spec.strata, spec.follow_up_per_patient, arrivals)


def trials(spec: ManySurvivalSpec, design: MultiArmDesign, scenario: str) -> Trials:
    population = assumed_population(spec, design)
    if scenario == "h0":
        population = population.with_ratio(1.0).without_switching()
    strata, latest = range(len(spec.strata or ())) if spec.stratified else [None], population.latest

    waits = [look.events for look in design.looks] or [design.events]

    def analysed(patients: Patients, date: Array) -> Scores:
        if (tau := spec.analysis.tau) is not None:
            cut, starts = Packed(patients).on(date, np.arange(len(date))), np.cumsum(design.sample_size.per_arm[:-1])
            by_arm = cut.summaries(starts.tolist(), tau, spec.analysis.test == "rmst")
            return weighted_estimates(*np.transpose(by_arm, (1, 2, 0)))
        parts = [logrank(*patients.as_seen(date, stratum), patients.arm, spec.analysis.exponents) for stratum in strata]
        return Scores(*(np.sum(part, axis=0) for part in zip(*parts, strict=True)))

    def simulate(draws: Draws, count: int) -> Measures:
        patients = population.draw(draws, count, design.sample_size.per_arm)
        if spec.analysis.by_events:
            dates = patients.dates_of(np.tile(np.array(waits), (count, 1)), latest).T
        else:
            dates = np.full((1, count), design.duration)
        events = (patients.event_date <= dates[..., None]).sum(axis=2).astype(float)
        measures = conducted(spec, design, scenario, [analysed(patients, date) for date in dates], events)
        return measures if design.looks else {**measures, "duration": dates[0]}

    return simulate


def claims(spec: ManySurvivalSpec, design: MultiArmDesign) -> Iterator[Claim]:
    yield from error_rates(spec, design)
    yield from stopping(design) if design.looks else [timing_claim(spec, design)]


def timing_claim(spec: SeveralCurvesSpec, design: SeveralArmsDesign) -> Claim:
    """With one analysis: the mean wait for its count of events, or the mean count on its date."""
    measure, label, claimed = "count", "Mean events", sum(design.events_per_arm or ())
    if design.mean_duration is not None:
        measure, label, claimed = "duration", f"Mean {spec.time_unit} to the end", design.mean_duration
    remedy = "The large-sample formula is out here; make the trial larger, or analyse on a fixed date."
    return claim("h1", measure, "mean", f"{label}, alternative", claimed, remedy)
