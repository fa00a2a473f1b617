"""The sizes, assumptions and formulas over which an interaction design is explored."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trialplan.designs.core.axes import size_axis
from trialplan.designs.core.explore import Change, Curves, Variants
from trialplan.designs.interaction.trial import BinaryTrial, InteractionTrial, Plan, SurvivalTrial
from trialplan.results.interaction import InteractionDesign


def variants(trial: InteractionTrial, design: InteractionDesign) -> Variants[InteractionTrial]:
    plan, methods = trial.planned(design), ("direct", "peterson_george", "schmoor") * isinstance(trial, SurvivalTrial)
    return Variants(
        curves=_curves(trial, plan, design) | (_course(trial, design) if isinstance(trial, SurvivalTrial) else {}),
        assumptions=_variations(trial),
        methods=((name, trial if name == trial.method else replace(trial, method=name)) for name in methods),
        power=lambda other: other.power(plan),
        duration=lambda other: _duration(other, plan),
    )


def _duration(trial: InteractionTrial, plan: Plan) -> float | None:
    cells = trial.cells(plan)
    return None if plan.events and cells.events.sum() < plan.events - 1e-3 else cells.date


def _stretched(trial: InteractionTrial, factor: float) -> InteractionTrial:
    """With the log of the ratio multiplied, and the first subgroup's effect as it was."""
    return replace(trial, effects=(trial.effects[0], trial.effects[0] * math.exp(factor * trial.log_ratio)))


def _curves(trial: InteractionTrial, plan: Plan, design: InteractionDesign) -> Curves:
    main, total = design.main_effect_trial, design.sample_size.total
    others = [_stretched(trial, factor) for factor in np.linspace(0, 1.5, 31).tolist()]
    effect = {
        "interaction_ratio": [math.exp(other.log_ratio) for other in others],
        "power": [other.power(plan) for other in others],
    }
    if main:
        smaller = trial.for_main_effect(main.effect).enrolling(main.sample_size)
        effect["main_effect_trial_power"] = [other.power(smaller) for other in others]
    totals = size_axis(total, trial.spec.ratio)
    powers = [trial.power(Plan(size)) for size in totals]
    return {"effect": effect, "size": {"sample_size": [*totals], "power": powers}}


def _course(trial: SurvivalTrial, design: InteractionDesign) -> Curves:
    total, end = design.sample_size.total, design.duration or 0.0
    cohort, dates = trial.cohort(total), np.linspace(0, 1.15 * end, 47)
    times = np.linspace(0, min(end, cohort.longest_follow_up), 121)
    survival = {
        f"subgroup_{subgroup}_arm_{index}": arm.event.survival(times).tolist()
        for subgroup, (_, part) in enumerate(cohort.strata)
        for index, arm in enumerate(part.arms)
    }
    calendar = {
        "time": dates.tolist(),
        "randomized": (total * cohort.entry.share_by(dates)).tolist(),
        "events": [total * cohort.events(date) for date in dates.tolist()],
    }
    return {"survival": {"time": times.tolist()} | survival, "calendar": calendar}


def _variations(trial: InteractionTrial) -> Iterator[Change[InteractionTrial]]:
    for factor in (0.8, 0.9, 1.1):
        other = _stretched(trial, factor)
        yield "interaction_ratio", math.exp(trial.log_ratio), math.exp(other.log_ratio), other
    share = trial.shares[1]
    for step in (-0.25, 0.25):
        instead = share + step * min(trial.shares)
        yield "share", share, instead, replace(trial, shares=(1 - instead, instead))
    for factor in (0.8, 1.2):
        if isinstance(trial, SurvivalTrial):
            yield "hazard_multiple", 1, factor, replace(trial, hazard_multiple=factor)
        elif isinstance(trial, BinaryTrial):
            shifted = zip(trial.spec.subgroups, trial.spec.proportions((factor, factor)), strict=True)
            subgroups = [subgroup.model_copy(update={"proportion": pair[1]}) for subgroup, pair in shifted]
            yield (
                "odds_multiple",
                1,
                factor,
                replace(trial, spec=trial.spec.model_copy(update={"subgroups": subgroups})),
            )
