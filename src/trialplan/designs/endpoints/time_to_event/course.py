"""How a time-to-event trial's effect unfolds, what each complication costs, and how other tests would fare."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from trialplan.designs.core.explore import Columns
from trialplan.designs.core.search import LooksError
from trialplan.designs.core.survival_model import Model
from trialplan.designs.endpoints.time_to_event.derived import at_horizon
from trialplan.designs.endpoints.time_to_event.power import Plan, Schedule, Survival
from trialplan.designs.endpoints.time_to_event.tests import Test
from trialplan.results.exploration import OtherTest, Step
from trialplan.results.parallel import INTERVAL_ENDS
from trialplan.stats.cohort import Cohort
from trialplan.stats.hazards import NO_HAZARD
from trialplan.stats.rounding import split
from trialplan.stats.scores import Weight
from trialplan.stats.waiting import events_quantile, time_quantile

FEWEST_AT_HORIZON = 10
"""A horizon counts as within follow-up while each arm expects this many at risk there."""


def average_hazard_ratio(trial: Survival, schedule: Schedule) -> float:
    """The geometric mean over the expected events, within strata."""
    cohort = replace(trial, stratified=True).cohort(schedule.entry)
    panels, total, events = cohort.panels(schedule.when), 0.0, 0.0
    for share, part in cohort.strata or ((1.0, cohort),):
        control, treated = (arm.event.at(panels.nodes) for arm in part.arms)
        density = share * sum(
            arm.share * part.at_risk(arm, panels.nodes, schedule.when) * arm.event.at(panels.nodes) for arm in part.arms
        )
        logs = np.clip(np.log(np.maximum(treated, 1e-300)) - np.log(np.maximum(control, 1e-300)), -10, 10)
        total, events = total + panels.integral(density * logs), events + panels.integral(density * np.ones_like(logs))
    return math.exp(total / events) if events > 0 else 1.0


def _events_interval(cohort: Cohort, sizes: list[int], when: float) -> list[int]:
    chances = cohort.event_chances(when)
    return [events_quantile(end, sizes, chances) for end in INTERVAL_ENDS]


def intervals(trial: Survival, plan: Plan) -> list[dict[str, Any]]:
    """For each analysis and hypothesis: the events by its planned date and, if it waits for a count, its date."""
    sizes, looks = split(int(plan.total), trial.ratio), list[dict[str, Any]]()
    cohorts = {"h0": trial.at_null().cohort(plan.entry, plan.total), "h1": trial.cohort(plan.entry, plan.total)}
    for count, when in zip(plan.events, plan.times, strict=True):
        looks.append({"events_interval": {name: _events_interval(each, sizes, when) for name, each in cohorts.items()}})
        if trial.event_driven:
            looks[-1]["time_interval"] = {
                name: [time_quantile(end, int(count), each, sizes) for end in INTERVAL_ENDS]
                for name, each in cohorts.items()
            }
    return looks


def _event_band(trial: Survival, plan: Plan) -> Columns:
    """The events by any date, under the alternative."""
    cohort, sizes = trial.cohort(plan.entry, plan.total), split(int(plan.total), trial.ratio)
    dates = np.linspace(0, 1.25 * plan.times[-1], 51).tolist()
    low, high = zip(*(_events_interval(cohort, sizes, date) for date in dates), strict=True)
    return {
        "time": dates,
        "events": [plan.total * cohort.events(date) for date in dates],
        "low": [*low],
        "high": [*high],
    }


def course_curves(trial: Survival, plan: Plan) -> dict[str, Columns]:
    times = np.linspace(0, min(plan.times[-1], trial.model.longest_follow_up), 121)
    arms = dict(zip(("control", "experimental"), trial.model.curves, strict=True))
    if any(trial.model.switches):
        arms |= dict(
            zip(
                ("control_on_treatment", "experimental_on_treatment"),
                trial.model.without_switching().curves,
                strict=True,
            )
        )
    curves = {
        "survival": {"time": times.tolist()} | {name: curve.survival(times).tolist() for name, curve in arms.items()},
        "event_band": _event_band(trial, plan),
    }
    if not trial.steady or len(trial.model.shares) > 1:
        hazards = {name: curve.at(times[1:]) for name, curve in arms.items()}
        for suffix in ("", "_on_treatment")[: len(arms) // 2]:
            control, treated = hazards[f"control{suffix}"], hazards[f"experimental{suffix}"]
            hazards[f"ratio{suffix}"] = np.minimum(np.maximum(treated, 1e-300) / np.maximum(control, 1e-300), 100)
        curves["hazard"] = {"time": times[1:].tolist()} | {name: values.tolist() for name, values in hazards.items()}
    if not trial.steady:
        dates = np.linspace(plan.entry.time_of(0.02) + 0.05 * plan.times[-1], 1.15 * plan.times[-1], 30).tolist()
        averages = [average_hazard_ratio(trial, plan.schedule._replace(when=date)) for date in dates]
        curves["average"] = {"time": dates, "hazard_ratio": averages}
    if trial.test.horizon:
        curves["horizon"] = _by_horizon(trial, plan.schedule, trial.test.name)
        curves["maturity"] = _maturity(trial, plan)
    return curves


def _once(trial: Survival, test: Test) -> Survival:
    """With this test, and one analysis on the planned date."""
    return replace(trial, test=test, method="direct", event_driven=False, monitor=replace(trial.monitor, interim=None))


def _by_horizon(trial: Survival, schedule: Schedule, name: str) -> Columns:
    longest = min(schedule.when, trial.model.longest_follow_up)
    rows = []
    for horizon in sorted({*np.linspace(0, longest, 41)[2:].tolist(), trial.test.horizon or longest}):
        other = _once(trial, Test(name, horizon=horizon))
        with suppress(LooksError):
            rows.append((horizon, other.power(schedule), min(at_horizon(other, schedule))))
    return dict(zip(("horizon", "power", "fewest_at_risk"), map(list, zip(*rows, strict=True)), strict=True))


def best_horizon(trial: Survival, schedule: Schedule, name: str) -> float | None:
    rows = zip(*_by_horizon(trial, schedule, name).values(), strict=True)
    return max(((power, horizon) for horizon, power, fewest in rows if fewest >= FEWEST_AT_HORIZON), default=(0, None))[
        1
    ]


def _maturity(trial: Survival, plan: Plan) -> Columns:
    """The information at each date, over that at the planned analysis (Royston and Parmar 2013)."""
    dates = np.linspace(0, 1.15 * plan.times[-1], 70).tolist()
    amounts = [trial.statistics(plan.schedule._replace(when=date))[0].variance for date in (*dates, plan.times[-1])]
    return {"time": dates, "maturity": [amount / amounts[-1] for amount in amounts[:-1]]}


def other_tests(trial: Survival, plan: Plan) -> list[OtherTest]:
    """Only where the choice of test is a question."""
    if trial.edge or (trial.steady and trial.test.name == "logrank"):
        return []
    schedule, tests = plan.schedule, [Test("logrank"), Test("tarone_ware", (Weight(at_risk=0.5),))]
    pairs = Weight(), Weight(0, 1), Weight(1, 0), Weight(1, 1)
    tests += [*(Test("fleming_harrington", (weight,)) for weight in pairs[1:]), Test("maxcombo", pairs)]
    horizons = {name: best_horizon(trial, schedule, name) for name in ("rmst", "milestone")}
    tests += [Test(name, horizon=horizon) for name, horizon in horizons.items() if horizon]
    average = average_hazard_ratio(trial, schedule)
    proportional = replace(trial, model=trial.model.without_switching().with_ratio(average))
    return [
        OtherTest(
            test=test.name,
            rho=test.weights[0].rho,
            gamma=test.weights[0].gamma,
            horizon=test.horizon,
            chosen=test == trial.test,
            power=_once(trial, test).power(schedule),
            average_hazard_ratio=average,
            proportional_power=_once(proportional, test).power(schedule),
        )
        for test in dict.fromkeys([trial.test, *tests])
    ]


def build_up(trial: Survival, size: Callable[[Model], int | None], plan: Plan) -> list[Step]:
    """The size as each complication is added in turn, from a constant hazard ratio at the effect's strongest."""
    model = trial.model
    no_switching = model.without_switching()
    no_loss = replace(no_switching, losses=(NO_HAZARD,) * 2)
    times = np.linspace(0, min(plan.times[-1], model.longest_follow_up), 200)[1:]
    control, treated = (hazard.at(times) for hazard in model.hazards[0])
    ratios = treated[control > 0] / control[control > 0]
    strongest = trial.hazard_ratio or float(np.clip(ratios.max() if trial.direction > 0 else ratios.min(), 0.01, 100))
    if model.hazards[0][0].baseline != model.hazards[0][1].baseline:  # such a ratio can run off to zero or infinity
        strongest = average_hazard_ratio(replace(trial, model=no_loss), plan.schedule)
    stages = [("constant", no_loss.with_ratio(strongest))]
    stages += [("changing_hazards", no_loss)] * (trial.hazard_ratio is None)
    stages += [("loss", no_switching)] * any(any(loss.rates) for loss in model.losses)
    stages += [("switching", model)] * any(model.switches)
    if len(stages) == 1:
        return []
    sizes = [size(each) for _, each in stages]
    return [
        Step(
            name=name,
            hazard_ratio=strongest,
            sample_size=now,
            added=None if now is None or before is None else now - before,
        )
        for (name, _), now, before in zip(stages, sizes, [None, *sizes], strict=False)
    ]
