"""The effects, sizes, assumptions and methods over which a trial of one comparison is explored."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trialplan.designs.core.axes import benefit_axis, other_benefits, stopping_columns
from trialplan.designs.core.comparison import Comparison, Plan
from trialplan.designs.core.explore import Variants
from trialplan.designs.core.model import MAX_EXACT
from trialplan.designs.core.sizing import Varied
from trialplan.results.parallel import ParallelDesign


def variants(trial: Comparison, design: ParallelDesign) -> Variants[Comparison]:
    plan = trial.plan(trial.sizing.final_of(design))
    unbound = plan._replace(analyses=[replace(analysis, bound=None) for analysis in plan.analyses])

    def power(other: Comparison) -> float:
        if other.sizing.dropout == trial.sizing.dropout:
            return other.stops(plan).power
        return other.stops(plan._replace(analyses=list(map(other.sizing.recounted, plan.analyses)))).power

    by_size, own = (
        trial.sizing.curves(trial, plan.final),
        trial.model.curves(plan.final, lambda model: power(replace(trial, model=model))),
    )
    return Variants(
        curves={"effect": _by_effect(trial, plan, design), **by_size, **own},
        assumptions=_variations(trial, plan),
        methods=_methods(trial, design),
        power=power,
        power_by_method=lambda other: other.stops(unbound).power,
    )


def _methods(trial: Comparison, design: ParallelDesign) -> Iterator[tuple[str, Comparison]]:
    can_enumerate = design.sample_size.evaluable <= (
        MAX_EXACT / 16 if trial.spec.interim else trial.model.MOST_EXACT / 4
    )
    for name, model in trial.model.methods():
        if model == trial.model:
            yield name, trial
        elif can_enumerate or not model.exact:
            yield name, replace(trial, model=model)


def _by_effect(trial: Comparison, plan: Plan, design: ParallelDesign) -> dict[str, list[float]]:
    model = trial.model
    benefits = np.unique(np.clip(benefit_axis(model.benefit, model.limits), *model.benefit_range())).tolist()
    stops = [trial.with_benefit(benefit).stops(plan) for benefit in benefits]
    amounts: dict[str, list[float]] = {"sample_size": [look.enrolled for look in design.looks]}
    if design.duration is not None:
        amounts["duration"] = [look.time or 0.0 for look in design.looks]
    return {model.EFFECT: list(map(model.effect, benefits))} | stopping_columns(stops, [amounts] * len(stops))


def _variations(trial: Comparison, plan: Plan) -> Varied:
    model, (low, high) = trial.model, trial.model.benefit_range()
    for benefit in other_benefits(model.benefit, model.limits):
        if low < benefit < high:
            yield model.EFFECT, model.effect(model.benefit), model.effect(benefit), trial.with_benefit(benefit)
    yield from trial.sizing.variations(trial, plan)
