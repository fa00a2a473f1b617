"""The effects, sizes, assumptions and methods over which a time-to-event design is explored, and its course."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from trialplan.designs.core.axes import benefit_axis, other_benefits, size_axis, stopping_columns
from trialplan.designs.core.explore import Change, Columns, Variants
from trialplan.designs.core.search import LooksError
from trialplan.designs.endpoints.time_to_event.course import best_horizon, build_up, course_curves, other_tests
from trialplan.designs.endpoints.time_to_event.power import Plan
from trialplan.designs.endpoints.time_to_event.trial import SurvivalTrial
from trialplan.results.parallel import ParallelDesign
from trialplan.stats.hazards import Hazard


def variants(trial: SurvivalTrial, design: ParallelDesign) -> Variants[SurvivalTrial]:
    counts: list[float] | None = [look.events or 0 for look in design.looks] if trial.event_driven else None
    schedule, target = trial.in_real_numbers(design.sample_size.total), trial.target(design)
    plan = trial.laid_out(schedule._replace(when=design.duration or 0.0, counts=counts))
    return Variants(
        curves={
            "effect": _by_effect(trial, plan),
            "size": _by_size(trial, plan),
            **course_curves(trial, plan),
            "calendar": _calendar(trial, plan),
        },
        assumptions=_variations(trial, plan),
        methods=((name, trial if name == trial.method else replace(trial, method=name)) for name in _methods(trial)),
        power=lambda other: other.stops(other.unfolding(plan)).power,
        duration=lambda other: _duration(other, plan),
        more={
            "best_horizon": best_horizon(trial, plan.schedule, trial.test.name) if trial.test.horizon else None,
            "other_tests": other_tests(trial, plan),
            "build_up": build_up(trial, lambda model: replace(trial, model=model).needed(target).sample_size, plan),
        },
    )


def _duration(trial: SurvivalTrial, plan: Plan) -> float | None:
    """To the final analysis; None if the planned events are not to be expected at all."""
    schedule = trial.unfolding(plan).schedule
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
    plans = [other.unfolding(plan) for other in trials]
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


def _by_size(trial: SurvivalTrial, plan: Plan) -> Columns:
    rows = []
    for total in size_axis(int(plan.total), trial.ratio):
        schedule = trial.in_real_numbers(total)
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


def _variations(trial: SurvivalTrial, plan: Plan) -> Iterator[Change[SurvivalTrial]]:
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
