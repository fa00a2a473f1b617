"""Simulated parallel trials whose endpoint is a count."""

import math
from collections.abc import Iterator

import numpy as np

from trialplan.results.parallel import ParallelDesign
from trialplan.results.validation import Claim
from trialplan.simulation.claims import under_both
from trialplan.simulation.core.claims import error_rates, stopping
from trialplan.simulation.core.conduct import OneSided, Rows, follow, null_effect
from trialplan.simulation.core.truth import tested_margin
from trialplan.simulation.draws import Array, Draws
from trialplan.simulation.runner import Measures, Trials
from trialplan.simulation.statistics.counts import Counts, log_rate_ratio
from trialplan.simulation.times import Arrivals, loss_clock
from trialplan.spec.endpoints.count import Counted, CountSpec


def patients(
    spec: Counted, arrivals: Arrivals, draws: Draws, arm: int, shape: tuple[int, int], rate: float
) -> tuple[Array, Array, Array | float]:
    """For each trial and patient of an arm: the time of entry, the longest exposure, and the patient's own rate."""
    entry = arrivals.times(draws.uniform(f"entry {arm}", *shape)) if arrivals.duration else np.zeros(shape)
    stay = np.full(shape, spec.follow_up_per_patient or math.inf)
    if clock := loss_clock(spec.losses[arm]):
        stay = np.minimum(stay, clock.times(draws.exponential(f"loss {arm}", *shape)))
    if lost := spec.missing[arm]:
        stay[draws.uniform(f"dropout {arm}", *shape) < lost] = 0
    if dispersion := spec.endpoint.dispersion:
        return entry, stay, draws.stream(f"frailty {arm}").gamma(1 / dispersion, rate * dispersion, shape)
    return entry, stay, rate


def trials(spec: CountSpec, design: ParallelDesign, scenario: str) -> Trials:
    looks, sign = design.looks, design.effect.direction
    margin, control, treated = (
        tested_margin(spec.hypothesis, of_a_ratio=True),
        spec.arms[0].rate or math.nan,
        spec.arms[1],
    )
    ratio = treated.rate / control if treated.rate else treated.rate_ratio or design.effect.ratio or math.nan
    if (null := null_effect(design, scenario, margin)) is not None:
        ratio = math.exp(null)
    arrivals = Arrivals.of(spec.accrual, design.sample_size.total, design.accrual_duration)
    test = spec.test_for(design.derived["dispersion"])
    follow_up = design.follow_up if spec.given_follow_up is None else spec.given_follow_up
    end = arrivals.duration + (follow_up or 0.0)
    dates = [*(min(look.time or end, end) for look in looks[:-1]), end]

    def draw_arm(draws: Draws, count: int, arm: int) -> tuple[Array, list[Counts]]:
        """The times of entry, and the data as they stand at each look."""
        size = design.sample_size.per_arm[arm]
        entry, stay, own_rate = patients(spec, arrivals, draws, arm, (count, size), control * ratio**arm)
        seen = [Counts(np.zeros((count, size)), np.zeros((count, size)))]
        for index, (look, date) in enumerate(zip(looks, dates, strict=True)):
            exposure = np.clip(date - entry, 0, stay)
            if look.per_arm:
                exposure[:, look.per_arm[arm] :] = 0
            more = draws.stream(f"events {arm} {index}").poisson(own_rate * (exposure - seen[-1].exposure))
            seen.append(Counts(seen[-1].events + more, exposure))
        return entry, seen[1:]

    def simulate(draws: Draws, count: int) -> Measures:
        entries, arms = zip(*(draw_arm(draws, count, arm) for arm in (0, 1)), strict=True)

        def analyse(look: int, rows: Rows) -> OneSided:
            found = log_rate_ratio([arm[look].of(rows) for arm in arms], test, spec.analysis.small_sample)
            return lambda null, side: side * sign * found.z(sign * null)

        course = follow(spec, looks, scenario, margin, count, analyse)
        events = np.sum([[look.events.sum(axis=1) for look in arm] for arm in arms], axis=0).T
        measures = course.measures | {"events": course.at_end(events)}
        if not spec.dated:
            return measures | {"sample_size": course.at_end(np.array([look.enrolled for look in looks]))}
        ended = course.at_end(np.array(dates))
        return measures | {"duration": ended, "sample_size": (np.hstack(entries) <= ended[:, None]).sum(axis=1)}

    return simulate


def claims(spec: CountSpec, design: ParallelDesign) -> Iterator[Claim]:
    for_alpha = "The Wald test is liberal with so few events."
    if spec.test != "poisson" and not spec.analysis.small_sample:
        for_alpha = "The Wald test is liberal in a small trial; set `analysis.small_sample: true`."
    yield from error_rates(spec, design, for_alpha, "The formula overstates it here; use `method: simulation`.")
    yield from stopping(design)
    size, events = design.sample_size, design.expected_events
    assert events is not None
    expected = sum(n * (1 - lost) for n, lost in zip(size.per_arm, spec.missing, strict=True))
    spare = round(
        expected / size.evaluable - 1, 9
    )  # rounding leaves a patient or two whom the design does not count on
    yield from under_both("events", "mean", "Mean events", events, spare * max(events.h0, events.h1))
    if spec.dated:
        yield from under_both("duration", "mean", f"Mean {spec.time_unit} to the end", design.expected_duration)
