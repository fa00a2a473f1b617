"""A finished design under other effects, sizes, assumptions and methods. All leave out any re-estimation."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from trialplan.designs.core.axes import benefit_axis, other_benefits, stopping_columns, target_power
from trialplan.designs.core.looks import planned_rule
from trialplan.designs.core.sizing import Varied
from trialplan.designs.core.solve import TrialOf
from trialplan.designs.core.trial import MAX_EXACT, Plan, Trial
from trialplan.results.exploration import Exact, Exploration, OtherMethod, Variation
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.errors import SpecError
from trialplan.spec.two_arms import ParallelSpec


def as_designed(trial_of: TrialOf, spec: ParallelSpec, design: ParallelDesign) -> Trial:
    """The spec's assumptions, with the better direction and whatever was solved for taken from the design."""
    better = {"better": "higher" if design.effect.direction > 0 else "lower"}
    trial = trial_of(spec.model_copy(update={"endpoint": spec.endpoint.model_copy(update=better)}))
    if not spec.effect_given:
        trial = trial.with_benefit(trial.model.benefit_in(design))
    if spec.interim:
        trial = replace(trial, monitor=replace(trial.monitor, power=design.derived["rule_power"]))
    return trial.sizing.adopting(trial, design)


def evaluate(trial_of: TrialOf, spec: ParallelSpec, design: ParallelDesign) -> float | None:
    """The power of the design as planned, if this spec's assumptions hold; None if no formula gives it."""
    trial = as_designed(trial_of, spec, design)
    if spec.reestimation or not trial.model.covers(design):
        return None
    return trial.stops(Plan(trial.sizing.as_planned(design), planned_rule(trial.monitor, design))).power


def explore(trial_of: TrialOf, spec: ParallelSpec, design: ParallelDesign) -> Exploration:
    trial, target = as_designed(trial_of, spec, design), target_power(spec, design)
    plan = trial.plan(trial.sizing.final_of(design))

    def outcome(other: Trial) -> dict[str, Any]:
        found: dict[str, Any] = {"power": other.stops(_recounted(plan, trial, other)).power, "sample_size": None}
        with suppress(SpecError):
            unrounded, whole = other.sizing.sized(other, target)
            found["sample_size"] = other.sizing.sample_size(whole.trial.model, whole.final).total
            found["unrounded"] = Exact(sample_size=other.sizing.participants(unrounded.trial.model, unrounded.final))
        return found

    can_enumerate = design.sample_size.evaluable <= MAX_EXACT / (4 if spec.interim is None else 16)
    return Exploration(
        curves={"effect": _by_effect(trial, plan, design), **trial.sizing.curves(trial, plan.final)},
        target_power=target,
        sensitivity=[
            Variation(assumption=name, planned=old, value=new, **outcome(other))
            for name, old, new, other in _variations(trial, plan)
        ],
        other_methods=[
            OtherMethod(
                method=name, chosen=model == trial.model and not design.search, **outcome(replace(trial, model=model))
            )
            for name, model in trial.model.methods()
            if can_enumerate or model == trial.model or not model.exact
        ],
    )


def _recounted(plan: Plan, planned: Trial, other: Trial) -> Plan:
    """The same analyses, of those who are left under other dropout."""
    if other.sizing.dropout == planned.sizing.dropout:
        return plan
    left = (other.sizing.whole(round(analysis.total)).evaluable for analysis in plan.analyses)
    return plan._replace(
        analyses=[replace(each, evaluable=pair) for each, pair in zip(plan.analyses, left, strict=True)]
    )


def _by_effect(trial: Trial, plan: Plan, design: ParallelDesign) -> dict[str, list[float]]:
    model = trial.model
    benefits = np.unique(np.clip(benefit_axis(model.benefit, model.limits), *model.benefit_range())).tolist()
    stops = [trial.with_benefit(benefit).stops(plan) for benefit in benefits]
    amounts: dict[str, list[float]] = {"sample_size": [look.enrolled for look in design.looks]}
    if design.duration is not None:
        amounts["duration"] = [look.time or 0.0 for look in design.looks]
    return {model.EFFECT: list(map(model.effect, benefits))} | stopping_columns(stops, [amounts] * len(stops))


def _variations(trial: Trial, plan: Plan) -> Varied:
    model, (low, high) = trial.model, trial.model.benefit_range()
    for benefit in other_benefits(model.benefit, model.limits):
        if low < benefit < high:
            yield model.EFFECT, model.effect(model.benefit), model.effect(benefit), trial.with_benefit(benefit)
    yield from trial.sizing.variations(trial, plan)
