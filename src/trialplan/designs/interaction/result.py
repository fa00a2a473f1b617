"""The result of an interaction design, with the power that a trial sized for the main effect has for it."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from trialplan.designs.core.calendar import Calendar
from trialplan.designs.core.givens import uneven_split, unknown
from trialplan.designs.core.trial import Solved
from trialplan.designs.interaction.trial import Cells, InteractionTrial, Plan
from trialplan.results.design import ByHypothesis, Note, SampleSize
from trialplan.results.interaction import InteractionDesign, Look, MainEffectTrial, Subgroup, Unrounded
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.interaction import BinaryInteractionSpec, InteractionSpec
from trialplan.stats.common import z_above
from trialplan.stats.rounding import round_down, split

FEWEST_IN_CELL = 10
"""With fewer events expected in a cell, the Wald test is far from its large-sample behaviour."""


def result(solved: Solved[InteractionTrial, Plan]) -> InteractionDesign:
    (trial, plan), exact = solved.whole, solved.unrounded.size.total
    spec, hypothesis = trial.spec, trial.spec.hypothesis
    total, cells, expected = int(plan.total), trial.cells(plan), trial.cells(Plan(exact))
    _require_estimates(spec, expected)
    per_arm, timed = split(total, spec.ratio), cells.date is not None
    evaluable = [round_down(size * trial.kept) for size in per_arm]
    direction, error = trial.direction, math.sqrt(sum(cells.variances))
    look, power = _look(trial, plan, cells, direction * error), trial.power(plan)
    times: dict[str, Any] = _times(spec, plan, cells)
    return InteractionDesign(
        design="interaction",
        endpoint="time_to_event" if timed else "binary",
        method=spec.method,
        solved_for=unknown(spec),
        sample_size=SampleSize(total=total, per_arm=per_arm, evaluable=sum(evaluable), evaluable_per_arm=evaluable),
        interaction_ratio=math.exp(trial.log_ratio),
        direction=direction,
        average_effect=spec.average_effect,
        standard_error=error,
        power=power,
        type_i_error=hypothesis.alpha,
        events=look.events,
        **times,
        follow_up=spec.follow_up if cells.date is None else cells.date - (cells.accrual_duration or 0.0),
        expected_sample_size=ByHypothesis(h0=total, h1=total),
        early_stop_probability=ByHypothesis(h0=0, h1=0),
        looks=[look],
        subgroups=list(_subgroups(trial, cells)),
        main_effect_trial=_main_effect_trial(trial, total, spec.hypothesis.target(power)),
        unrounded=Unrounded(sample_size=exact * trial.kept, events=expected.events.sum() if timed else None),
        notes=[*uneven_split(total, spec.ratio, per_arm), *_notes(cells)],
    )


def _times(spec: InteractionSpec, plan: Plan, cells: Cells) -> dict[str, float | None]:
    if cells.date is None:
        return Calendar.of(spec).times(int(plan.total))
    return {"duration": cells.date, "accrual_duration": cells.accrual_duration}


def _require_estimates(spec: InteractionSpec, cells: Cells) -> None:
    if (fewest := _fewest(cells)) < 1:
        key = "sample_size" if spec.given_size else spec.effect_key()
        message = f"leaves {fewest:.2g} expected {_outcomes(cells)} in one arm of a subgroup, too few for an estimate."
        raise refusal(key, f"{message} Check the assumptions, or give a larger sample_size.")
    if cells.date is not None and max(cells.variances) > 2:  # as with one event in each arm
        message = "leaves a subgroup with too little information for a finite estimate."
        raise refusal(spec.effect_key(), f"{message} Check the effects, or give a larger sample_size.")


def _look(trial: InteractionTrial, plan: Plan, cells: Cells, error: float) -> Look:
    """`error` is the standard error of the log ratio, with the sign of that ratio."""
    hypothesis = trial.spec.hypothesis
    cut = z_above(hypothesis.one_sided_alpha)
    return Look(
        sample_size=int(plan.total),
        events=trial.events_analysed(plan),
        time=_times(trial.spec, plan, cells)["duration"],
        efficacy_z=cut,
        efficacy_p=hypothesis.alpha,
        cumulative_alpha=hypothesis.alpha,
        efficacy_effect=math.exp(cut * error),
        efficacy_effect_other=math.exp(-cut * error) if hypothesis.two_sided else None,
    )


def _subgroups(trial: InteractionTrial, cells: Cells) -> Iterator[Subgroup]:
    spec = trial.spec
    for index, (effect, variance) in enumerate(zip(trial.effects, cells.variances, strict=True)):
        yield Subgroup(
            effect=effect,
            participants=cells.participants[index].tolist(),
            events=cells.events[index].tolist(),
            proportions=spec.proportions(trial.effects)[index] if isinstance(spec, BinaryInteractionSpec) else None,
            variance=variance,
            power=trial.chance(abs(math.log(effect)), variance),
        )


def _main_effect_trial(trial: InteractionTrial, total: int, target: float) -> MainEffectTrial | None:
    """Sized as if both subgroups had the main effect, and then run on patients who have the assumed interaction."""
    effect = trial.spec.design.main_effect or trial.spec.average_effect
    alike = trial.for_main_effect(effect)
    try:
        plan = alike.sized(target).whole.size
    except SpecError:
        return None
    size, cells = int(plan.total), alike.cells(plan)
    return MainEffectTrial(
        effect=effect,
        target_power=target,
        sample_size=size,
        per_arm=split(size, trial.spec.ratio),
        events=alike.events_analysed(plan),
        duration=cells.date,
        accrual_duration=cells.accrual_duration,
        interaction_power=trial.power(plan),
        sparse=_fewest(trial.cells(plan)) < 2 * FEWEST_IN_CELL,
        size_factor=total / size,
    )


def _outcomes(cells: Cells) -> str:
    return "events or non-events" if cells.date is None else "events"


def _fewest(cells: Cells) -> float:
    return float(np.min([cells.events, cells.participants - cells.events] if cells.date is None else cells.events))


def _notes(cells: Cells) -> Iterator[Note]:
    if (fewest := _fewest(cells)) < FEWEST_IN_CELL:
        text = f"One arm of a subgroup expects only {fewest:.1f} {_outcomes(cells)}, so the formula may be inaccurate."
        yield Note(code="sparse_cell", text=f"{text} Go by the simulation check.")
    if (shortfall := cells.shortfall_chance) >= 0.01:
        text = f"There is a {shortfall:.0%} chance that follow-up runs out before the planned number of events."
        allowed = "The analysis would then use the events observed, and the variances and the power allow for that."
        yield Note(code="events_may_run_out", text=f"{text} {allowed}")
