"""A design for counts under other effects, sizes, assumptions and methods."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from trialplan.designs.core.as_planned import planned_rule
from trialplan.designs.core.common import benefit_axis, other_benefits, size_axis, stopping_columns, target_power
from trialplan.designs.core.sizes import Sizes
from trialplan.designs.counts.trial import CountTrial, Plan
from trialplan.results.exploration import Exact, Exploration, OtherMethod, Variation
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.endpoints.count import CountSpec
from trialplan.spec.errors import SpecError
from trialplan.stats.hazards import NO_HAZARD

_METHODS = ("direct", "keene", "zhu_lakkis")


def power(spec: CountSpec, design: ParallelDesign) -> float | None:
    """Of the design as planned, under this spec's assumptions. No formula covers a Poisson model that does not fit."""
    if spec.endpoint.dispersion and spec.test_for(design.derived["dispersion"]) == "poisson":
        return None
    trial = _trial(spec, design)
    return trial.stops(_as_planned(trial, design)).power


def _trial(spec: CountSpec, design: ParallelDesign) -> CountTrial:
    """The spec's assumptions, with whatever it left to be solved for taken from the design."""
    trial, direction = CountTrial.of(spec), design.effect.direction
    return replace(
        trial,
        direction=direction,
        benefit=direction * math.log(spec.rate_ratio if spec.effect_given else design.derived["rate_ratio"]),
        follow_up=(design.follow_up or 0.0) if spec.given_follow_up is None else trial.follow_up,
        monitor=replace(trial.monitor, power=design.derived["rule_power"]),
    )


def _sizes(trial: CountTrial, design: ParallelDesign) -> Sizes:
    """Rounding up for dropout may leave a patient or two to spare, whom the design does not count on."""
    sizes, planned = trial.enrolling(design.sample_size.total), design.sample_size.evaluable_per_arm
    return sizes._replace(evaluable=planned) if trial.dropout == _missing(design) else sizes


def _missing(design: ParallelDesign) -> list[float]:
    return [design.derived["control_missing"], design.derived["treated_missing"]]


def _as_planned(trial: CountTrial, design: ParallelDesign) -> Plan:
    final = trial.stage_of(_sizes(trial, design))
    interims = [
        trial.stage_of(trial.enrolling(look.sample_size))
        if look.time is None
        else final._replace(date=min(look.time, final.date))
        for look in design.looks[:-1]
    ]
    return Plan([*interims, final], planned_rule(trial.monitor, design))


def explore(spec: CountSpec, design: ParallelDesign) -> Exploration:
    trial, target = _trial(spec, design), target_power(spec, design)

    def outcome(other: CountTrial) -> dict[str, Any]:
        found: dict[str, Any] = {"power": other.stops(_as_planned(other, design)).power, "sample_size": None}
        with suppress(SpecError):
            total = other.unrounded(target)
            found["sample_size"] = other.required(target, total).total
            found["unrounded"] = Exact(sample_size=total * sum(other.kept))
        return found

    methods = {name: replace(trial, method=name) for name in _METHODS}
    if trial.dispersion:
        methods["poisson"] = replace(trial, method="direct", dispersion=0.0, small_sample=False)
    return Exploration(
        curves={"effect": _by_effect(trial, design), "size": _by_size(trial, design)},
        target_power=target,
        sensitivity=[
            Variation(assumption=name, planned=old, value=new, **outcome(other))
            for name, old, new, other in _variations(trial)
        ],
        other_methods=[
            OtherMethod(method=name, chosen=name == design.method, **outcome(other)) for name, other in methods.items()
        ],
    )


def _by_effect(trial: CountTrial, design: ParallelDesign) -> dict[str, list[float]]:
    plan, benefits = _as_planned(trial, design), benefit_axis(trial.benefit, trial.limits)
    others = [replace(trial, benefit=benefit) for benefit in benefits]
    amounts: dict[str, list[float]] = {"sample_size": [look.enrolled for look in design.looks]}
    if design.duration is not None:
        amounts["duration"] = [stage.date for stage in plan.stages]
    columns = stopping_columns([other.stops(plan) for other in others], [amounts] * len(others))
    return {"rate_ratio": [trial.ratio_at(benefit) for benefit in benefits]} | columns


def _by_size(trial: CountTrial, design: ParallelDesign) -> dict[str, list[float]]:
    powers: dict[float, float] = {}
    for total in size_axis(design.sample_size.total, trial.ratio):
        with suppress(SpecError):  # too small for the looks
            planned = total == design.sample_size.total
            powers[total] = (
                trial.power(_sizes(trial, design)) if planned else trial.power(trial.enrolling(total), False)
            )
    return {"sample_size": list(powers), "power": list(powers.values())}


def _variations(trial: CountTrial) -> Iterator[tuple[str, float, float, CountTrial]]:
    ratio, rate, dispersion = trial.ratio_at(trial.benefit), trial.control_rate, trial.dispersion
    for benefit in other_benefits(trial.benefit, trial.limits):
        yield "rate_ratio", ratio, trial.ratio_at(benefit), replace(trial, benefit=benefit)
    for other in (0.6 * rate, 0.8 * rate, 1.2 * rate):
        yield "control_rate", rate, other, replace(trial, control_rate=other)
    for other in (0.75 * dispersion, 1.25 * dispersion, 1.5 * dispersion) if dispersion else (0.2, 0.5):
        yield "dispersion", dispersion, other, replace(trial, dispersion=other)
    if any(loss != NO_HAZARD for loss in trial.losses):
        for factor in (1.5, 2.0):
            yield "dropout_hazard", 1.0, factor, replace(trial, losses=[loss.times([factor]) for loss in trial.losses])
    else:
        for extra in (extra for extra in (0.05, 0.1) if max(trial.dropout) + extra < 1):
            varied = replace(trial, dropout=[lost + extra for lost in trial.dropout])
            yield "missing", trial.dropout[0], varied.dropout[0], varied
