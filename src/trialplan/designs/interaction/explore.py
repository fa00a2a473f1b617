"""An interaction design at other sizes, under other assumptions and by other formulas."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trialplan.designs.core.axes import size_axis
from trialplan.designs.interaction.design import events_analysed, planned, sized
from trialplan.designs.interaction.trial import BinaryTrial, Plan, SurvivalTrial, Trial, assumed
from trialplan.results.exploration import Exploration, OtherMethod, Variation
from trialplan.results.interaction import InteractionDesign
from trialplan.spec.errors import SpecError
from trialplan.spec.interaction import InteractionSpec


def explore(spec: InteractionSpec, design: InteractionDesign) -> Exploration:
    trial, plan, target = assumed(spec), planned(spec, design), spec.hypothesis.target(design.power)

    def needed(other: Trial) -> dict[str, int | None]:
        try:
            whole = sized(other, other.power, target)[1]
        except SpecError:
            return {"sample_size": None}
        return {"sample_size": int(whole.total), "events": events_analysed(whole, other.cells(whole))}

    methods = ("direct", "peterson_george", "schmoor") if isinstance(trial, SurvivalTrial) else ()
    return Exploration(
        curves=_curves(trial, plan, design) | (_course(trial, design) if isinstance(trial, SurvivalTrial) else {}),
        target_power=target,
        sensitivity=[
            Variation(
                assumption=name,
                planned=value,
                value=instead,
                power=other.power(plan),
                duration=_duration(other, plan),
                **needed(other),
            )
            for name, value, instead, other in _variations(trial)
        ],
        other_methods=[
            OtherMethod(method=other.method, chosen=other == trial, power=other.power(plan), **needed(other))
            for other in (replace(trial, method=method) for method in methods)
        ],
    )


def _duration(trial: Trial, plan: Plan) -> float | None:
    cells = trial.cells(plan)
    return None if plan.events and cells.events.sum() < plan.events - 1e-3 else cells.date


def _stretched(trial: Trial, factor: float) -> Trial:
    """With the log of the ratio multiplied, and the first subgroup's effect as it was."""
    return replace(trial, effects=(trial.effects[0], trial.effects[0] * math.exp(factor * trial.log_ratio)))


def _curves(trial: Trial, plan: Plan, design: InteractionDesign) -> dict[str, dict[str, list[float]]]:
    main, total = design.main_effect_trial, design.sample_size.total
    others = [_stretched(trial, factor) for factor in np.linspace(0, 1.5, 31).tolist()]
    effect = {
        "interaction_ratio": [math.exp(other.log_ratio) for other in others],
        "power": [other.power(plan) for other in others],
    }
    if main:
        smaller = trial.with_effect(main.effect).plan(main.sample_size)
        effect["main_effect_trial_power"] = [other.power(smaller) for other in others]
    totals = size_axis(total, trial.spec.ratio)
    powers = [trial.power(Plan(size)) for size in totals]
    return {"effect": effect, "size": {"sample_size": [*totals], "power": powers}}


def _course(trial: SurvivalTrial, design: InteractionDesign) -> dict[str, dict[str, list[float]]]:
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


def _variations(trial: Trial) -> Iterator[tuple[str, float, float, Trial]]:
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
