"""A time-to-event design under other effects, sizes, assumptions and methods, and its course over time."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from trialplan.designs.core.axes import benefit_axis, other_benefits, size_axis, stopping_columns, target_power
from trialplan.designs.core.givens import entry
from trialplan.designs.core.looks import planned_rule
from trialplan.designs.core.monitor import LooksError
from trialplan.designs.endpoints.time_to_event.course import best_horizon, build_up, course_curves, other_tests
from trialplan.designs.endpoints.time_to_event.solve import rounded, scheduled, solve_total
from trialplan.designs.endpoints.time_to_event.trial import Plan, Schedule, SurvivalTrial, assumed
from trialplan.results.exploration import Exact, Exploration, OtherMethod, Variation
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.endpoints.time_to_event import SurvivalSpec
from trialplan.spec.errors import SpecError
from trialplan.spec.timing import Accrual
from trialplan.stats.hazards import Hazard
from trialplan.stats.logrank import SHORT_FORMULAS
from trialplan.stats.rounding import round_up

Columns = dict[str, list[float]]


def explore(spec: SurvivalSpec, design: ParallelDesign) -> Exploration:
    trial = assumed(spec)
    if design.solved_for == "effect" and design.effect.hazard_ratio:
        trial = trial.with_benefit(trial.direction * math.log(design.effect.hazard_ratio))
    accrual, total = spec.accrual or Accrual(), design.sample_size.total
    if not accrual.absolute:
        accrual = accrual.model_copy(update={"duration": design.accrual_duration})
    trial = replace(trial, monitor=replace(trial.monitor, power=design.derived["rule_power"]))
    counts: list[float] | None = [look.events or 0 for look in design.looks] if trial.event_driven else None
    plan = trial.laid_out(Schedule(total, entry(accrual, total), design.duration or 0.0), counts)
    follow_up = (design.unrounded.duration or 0.0) - (design.unrounded.accrual_duration or 0.0)
    target = target_power(spec, design)

    def outcome(other: SurvivalTrial) -> dict[str, Any]:
        found: dict[str, Any] = {"power": other.stops(other.following(plan)).power, "sample_size": None}
        with suppress(SpecError):
            exact = solve_total(other, accrual, follow_up, target)
            needed = rounded(other, exact, accrual, target)
            unrounded = Exact(
                sample_size=exact.total,
                events=other.events(exact),
                accrual_duration=exact.entry.duration,
                duration=exact.when,
            )
            found |= {"sample_size": needed.total, "events": round_up(needed.events[-1]), "unrounded": unrounded}
        return found

    return Exploration(
        curves={
            "effect": _by_effect(trial, plan),
            "size": _by_size(trial, plan, accrual, follow_up),
            **course_curves(trial, plan),
            "calendar": _calendar(trial, plan),
        },
        target_power=target,
        best_horizon=best_horizon(trial, plan.schedule, trial.test.name) if trial.test.horizon else None,
        other_tests=other_tests(trial, plan),
        build_up=build_up(trial, lambda other: outcome(other)["sample_size"], plan),
        sensitivity=[
            Variation(assumption=name, planned=old, value=new, duration=_duration(other, plan), **outcome(other))
            for name, old, new, other in _variations(trial, plan)
        ],
        other_methods=[
            OtherMethod(method=method, chosen=method == spec.method, **outcome(replace(trial, method=method)))
            for method in _methods(trial)
        ],
    )


def _duration(trial: SurvivalTrial, plan: Plan) -> float | None:
    """To the final analysis; None if the planned events are not to be expected at all."""
    schedule = trial.following(plan).schedule
    return None if trial.event_driven and trial.events(schedule) < plan.events[-1] - 1e-6 else schedule.when


def _methods(trial: SurvivalTrial) -> list[str]:
    if trial.test.horizon or len(trial.test.weights) > 1:
        return ["direct"]
    plain = trial.test.name == "logrank" and not any(trial.model.switches) and len(trial.model.shares) == 1
    short = ["schoenfeld", *(["freedman"] if trial.limits.lower == 0 else []), "lachin_foulkes"]
    return ["direct", *(short if plain and trial.hazard_ratio is not None else []), "barthel", "barthel_distant"]


def _scaled(trial: SurvivalTrial, factor: float) -> SurvivalTrial:
    return replace(trial, model=trial.model.scaled(1, factor))


def _by_effect(trial: SurvivalTrial, plan: Plan) -> Columns:
    if trial.hazard_ratio is None:
        name, axis = "hazard_multiple", np.linspace(0.75, 1.35, 25).tolist()
        trials = [_scaled(trial, factor) for factor in axis]
    else:
        benefits = benefit_axis(trial.direction * math.log(trial.hazard_ratio), trial.ratio_limits)
        name, axis = "hazard_ratio", np.exp(trial.direction * benefits).tolist()
        trials = [trial.with_benefit(benefit) for benefit in benefits]
    plans = [other.following(plan) for other in trials]
    amounts = [
        {
            "sample_size": (plan.total * plan.entry.share_by(each.times)).tolist(),
            "events": each.events,
            "duration": each.times,
        }
        for each in plans
    ]
    return {name: axis} | stopping_columns(
        [other.stops(each) for other, each in zip(trials, plans, strict=True)], amounts
    )


def _by_size(trial: SurvivalTrial, plan: Plan, accrual: Accrual, follow_up: float) -> Columns:
    rows = []
    for total in size_axis(int(plan.total), trial.ratio):
        schedule = scheduled(accrual, total, follow_up)
        with suppress(LooksError):
            power = trial.stops(plan).power if total == plan.total else trial.power(schedule)
            rows.append((total, trial.events(schedule), power))
    return dict(zip(("sample_size", "events", "power"), map(list, zip(*rows, strict=True)), strict=True))


def _calendar(trial: SurvivalTrial, plan: Plan) -> Columns:
    times = np.union1d(np.linspace(0, plan.times[-1] * 1.15, 70), plan.entry.times)
    null = trial.at_null()
    return {
        "time": times.tolist(),
        "randomized": (plan.total * plan.entry.share_by(times)).tolist(),
        "events_h1": [trial.events(plan.schedule._replace(when=when)) for when in times],
        "events_h0": [null.events(plan.schedule._replace(when=when)) for when in times],
    }


def _variations(trial: SurvivalTrial, plan: Plan) -> Iterator[tuple[str, float, float, SurvivalTrial]]:
    if (ratio := trial.hazard_ratio) is None:
        for factor in (1.1, 1.05, 0.95):
            yield "treated_hazard_multiple", 1, factor, _scaled(trial, factor)
    else:
        for benefit in other_benefits(trial.direction * math.log(ratio), trial.ratio_limits):
            yield "hazard_ratio", ratio, math.exp(trial.direction * benefit), trial.with_benefit(benefit)
    model, longest = trial.model, min(plan.times[-1], trial.model.longest_follow_up)
    for factor in (0.8, 1.25):
        other = replace(trial, model=model.scaled(factor, factor))
        medians = [each.model.without_switching().curves[0].time_to(math.log(2)) for each in (trial, other)]
        yield (
            ("control_median", medians[0], medians[1], other)
            if max(medians) < 2 * longest
            else ("hazard_multiple", 1, factor, other)
        )
    if any(any(loss.rates) for loss in model.losses):
        for factor in (2, 4):
            losses = tuple(loss.times([factor]) for loss in model.losses)
            yield "loss_multiple", 1, factor, replace(trial, model=replace(model, losses=losses))
    else:
        for lost in (0.1, 0.2):
            losses = (Hazard((-math.log1p(-lost) / longest,)),) * 2
            yield "loss_by_end", 0, lost, replace(trial, model=replace(model, losses=losses))
    for factor in (0.5, 2) if any(model.switches) else ():
        switches = tuple(switch and switch._replace(rate=switch.rate * factor) for switch in model.switches)
        yield "switching_multiple", 1, factor, replace(trial, model=replace(model, switches=switches))


def evaluate(spec: SurvivalSpec, design: ParallelDesign) -> float | None:
    """The power of the design as planned, if this spec's assumptions hold; None if it re-estimates its size."""
    if spec.reestimation:
        return None
    trial = assumed(spec, design.effect.direction)
    if not spec.effect_given:
        trial = trial.with_benefit(trial.direction * math.log(design.effect.hazard_ratio or math.nan))
    accrual, total = spec.accrual or Accrual(), design.sample_size.total
    if not accrual.absolute and accrual.length is None:
        accrual = accrual.model_copy(update={"duration": design.accrual_duration})
    if trial.method in SHORT_FORMULAS and (trial.hazard_ratio is None or spec.switching):
        trial = replace(trial, method="direct")
    events, times = ([getattr(look, name) or 0 for look in design.looks] for name in ("events", "time"))
    plan = Plan(total, entry(accrual, total), events, times, planned_rule(trial.monitor, design))
    return trial.stops(trial.following(plan)).power
