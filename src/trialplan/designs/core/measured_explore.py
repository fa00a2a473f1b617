"""A continuous or binary design under other effects, sizes, assumptions and methods."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from trialplan.designs.core.common import benefit_axis, other_benefits, size_axis, stopping_columns, target_power
from trialplan.designs.core.measured_trial import MAX_EXACT, MeasuredTrial, Plan
from trialplan.designs.core.sizes import Sizes
from trialplan.results.exploration import Exact, Exploration, OtherMethod, Variation
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.errors import SpecError
from trialplan.spec.two_arms import FEWEST_PER_ARM, MeasuredSpec


def explore(spec: MeasuredSpec, design: ParallelDesign) -> Exploration:
    """All without any re-estimation."""
    trial = MeasuredTrial.of(spec).with_benefit(spec.direction * (design.effect.difference or 0.0))
    trial = replace(trial, monitor=replace(trial.monitor, power=design.derived["rule_power"]))
    plan = trial.plan(Sizes(design.sample_size.per_arm, design.sample_size.evaluable_per_arm))
    target = target_power(spec, design)

    def outcome(other: MeasuredTrial) -> dict[str, Any]:
        stages = (
            plan.stages if other.dropout == trial.dropout else [other.enrolling(stage.total) for stage in plan.stages]
        )
        found: dict[str, Any] = {
            "power": other.stops(plan.rule, [stage.analysed for stage in stages]).power,
            "sample_size": None,
        }
        with suppress(SpecError):
            found |= {
                "sample_size": other.required(target).total,
                "unrounded": Exact(sample_size=other.unrounded(target)),
            }
        return found

    others = [(name, replace(trial, comparison=comparison)) for name, comparison in trial.comparison.methods()]
    small = design.sample_size.evaluable <= MAX_EXACT / (4 if spec.interim is None else 16)
    return Exploration(
        curves={"effect": _by_effect(trial, plan, design), "size": _by_size(trial, plan.stages[-1])},
        target_power=target,
        sensitivity=[
            Variation(assumption=name, planned=old, value=new, **outcome(other))
            for name, old, new, other in _variations(trial)
            if name != "dropout" or min(other.enrolling(plan.stages[0].total).evaluable) >= FEWEST_PER_ARM
        ],
        other_methods=[
            OtherMethod(method=name, chosen=other == trial and not design.search, **outcome(other))
            for name, other in others
            if small or other == trial or not other.comparison.whole_sizes_only
        ],
    )


def _by_effect(trial: MeasuredTrial, plan: Plan, design: ParallelDesign) -> dict[str, list[float]]:
    low, high = trial.comparison.benefit_range()
    benefits = np.unique(np.clip(benefit_axis(trial.comparison.benefit, trial.comparison.limits), low, high))
    stops = [trial.with_benefit(benefit).stops(plan.rule, plan.analysed) for benefit in benefits]
    amounts: dict[str, list[float]] = {"sample_size": [look.enrolled for look in design.looks]}
    if design.duration is not None:
        amounts["duration"] = [look.time or 0.0 for look in design.looks]
    return {"difference": (trial.direction * benefits).tolist()} | stopping_columns(stops, [amounts] * len(stops))


def _by_size(trial: MeasuredTrial, planned: Sizes) -> dict[str, list[float]]:
    powers: dict[float, float] = {}
    for total in size_axis(planned.total, trial.ratio):
        with suppress(SpecError):  # too large for exact power, or too small for the looks
            powers[total] = trial.power(planned if total == planned.total else trial.enrolling(total))
    return {"sample_size": list(powers), "power": list(powers.values())}


def _variations(trial: MeasuredTrial) -> Iterator[tuple[str, float, float, MeasuredTrial]]:
    comparison, direction = trial.comparison, trial.direction
    low, high = comparison.benefit_range()
    for benefit in other_benefits(comparison.benefit, comparison.limits):
        if low < benefit < high:
            yield "difference", direction * comparison.benefit, direction * benefit, trial.with_benefit(benefit)
    for name, old, new, other in comparison.variations():
        yield name, old, new, replace(trial, comparison=other)
    for extra in (0.05, 0.1):
        if max(trial.dropout) + extra < 1:
            varied = replace(trial, dropout=[lost + extra for lost in trial.dropout])
            yield "dropout", trial.dropout[0], varied.dropout[0], varied
