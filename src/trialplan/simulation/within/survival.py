"""Simulated one-arm trials with a time-to-event endpoint."""

import math
from collections.abc import Iterator

import numpy as np

from trialplan.results.validation import Claim
from trialplan.results.within import WithinDesign
from trialplan.simulation.claims import under_both
from trialplan.simulation.core.claims import error_rates
from trialplan.simulation.draws import Array, Draws
from trialplan.simulation.runner import Measures, Trials
from trialplan.simulation.times import Arrivals, event_clock, loss_clock
from trialplan.spec.within.survival import OneArmSurvivalSpec


@np.errstate(divide="ignore", invalid="ignore")
def statistic(test: str, observed: Array, expected: Array) -> Array:
    return (expected - observed) / np.sqrt(expected if test == "logrank" else (expected + observed) / 2)


def trials(spec: OneArmSurvivalSpec, design: WithinDesign, scenario: str) -> Trials:
    arm, size = spec.arms[0], design.sample_size.total
    untreated, loss = event_clock(spec.reference.survival), loss_clock(spec.dropout)
    assumed = event_clock(arm.survival) if arm.survival else untreated.multiplied(arm.hazard_ratio or 1.0)
    tested = untreated.multiplied(spec.hypothesis.margin or 1.0)
    truth = tested if scenario == "h0" else assumed
    arrivals = Arrivals.of(spec.accrual, size, None)
    efficacy, harm = design.looks[0].efficacy_z or 0.0, design.harm_z if scenario == "h0" else None

    def simulate(draws: Draws, count: int) -> Measures:
        watched = arrivals.duration + spec.wait - arrivals.times(draws.uniform("entry", count, size))
        watched = np.clip(watched, 0, spec.follow_up_per_patient)
        if loss:
            watched = np.minimum(watched, loss.times(draws.exponential("loss", count, size)))
        event = truth.times(draws.exponential("event", count, size))
        observed, expected = (event <= watched).sum(axis=1), tested.reading(np.minimum(event, watched)).sum(axis=1)
        z = -design.effect.direction * statistic(spec.analysis.test, observed, expected)
        return {"rejected": (z >= efficacy) | (z <= (harm or math.nan)), "events": observed}

    return simulate


def claims(spec: OneArmSurvivalSpec, design: WithinDesign) -> Iterator[Claim]:
    few = "There are too few events for the calculation; follow more participants, or for longer."
    calibrate = "The normal critical value is liberal here; use `analysis.critical_value: calibrated`."
    for_alpha = calibrate if spec.analysis.critical_value == "normal" else few
    for_power = "The formula overstates it here; use `method: direct`." if spec.method == "wu" else few
    yield from error_rates(spec, design, for_alpha, for_power)
    for claim in under_both("events", "mean", "Mean events", design.expected_events):
        yield claim.model_copy(update={"remedy": ""})
