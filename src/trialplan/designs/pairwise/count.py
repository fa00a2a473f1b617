"""Several arms' rates of a recurring event, each compared with the control's."""

import math

from trialplan.designs.core.givens import limits
from trialplan.designs.core.survival_model import loss_hazard
from trialplan.designs.endpoints.count import FEWEST_EVENTS, Rates
from trialplan.designs.pairwise.common import explored, solve
from trialplan.designs.pairwise.ratios import RatiosTrial
from trialplan.designs.pairwise.trial import Goal
from trialplan.results.exploration import Exploration
from trialplan.results.pairwise import PairwiseCountDesign, PairwiseDesign
from trialplan.spec.errors import refusal
from trialplan.spec.pairwise.count import PairwiseCountSpec


def assumed(spec: PairwiseCountSpec) -> RatiosTrial[Rates]:
    (control, *rates), (controls_loss, *losses) = spec.rates, map(loss_hazard, spec.losses)
    models = [
        Rates(
            benefit=math.log(rate / control),
            direction=1,
            limits=limits(spec.hypothesis, spec.margin),
            control_rate=control,
            dispersion=spec.endpoint.dispersion,
            losses=[controls_loss, loss],
            longest=spec.follow_up_per_patient or math.inf,
            test=spec.analysis.test,
            method=spec.method,
            small_sample=False,
        )
        for rate, loss in zip(rates, losses, strict=True)
    ]
    return RatiosTrial(Goal.of(spec), spec.ratio, spec.missing, models, spec.accrual, spec.wait)


def calculate(spec: PairwiseCountSpec) -> PairwiseCountDesign:
    trial = assumed(spec).directed(spec.stated_direction, "higher or lower")
    design, plan = solve(spec, trial)
    compared = list(trial.compared(plan))
    for model, analysis in compared:
        model.check_largest_count(analysis, spec.time_unit)
    pairs, final = [model.events_by_arm(analysis) for model, analysis in compared], compared[0][1]
    events = [pairs[0][0], *(treated for _, treated in pairs)]
    if min(events) < FEWEST_EVENTS:
        message = f"include one that expects fewer than {FEWEST_EVENTS} events, for which the formula fails."
        raise refusal("arms", f"{message} Check the rates, or state a larger size.")
    doubts = {note.code: note for model, analysis in compared for note in model.doubts([analysis], spec.test)}
    found = {"dropout_per_arm": spec.missing, "events_per_arm": events, "notes": [*design.notes, *doubts.values()]}
    times = {"accrual_duration": final.entry.duration, "duration": final.date} if spec.accrual else {}
    return PairwiseCountDesign(
        **dict(design) | found | times | {"follow_up": spec.wait, "rates_per_arm": spec.rates, "test": spec.test}
    )


def power(spec: PairwiseCountSpec, design: PairwiseCountDesign) -> float | None:
    """Of the design as planned, if the assumptions are those of this spec; None for a Poisson model that
    does not fit."""
    if design.test == "poisson" and spec.endpoint.dispersion:
        return None
    return assumed(spec).power_as_planned(design)


def explore(spec: PairwiseCountSpec, design: PairwiseDesign) -> Exploration:
    trial = assumed(spec).following(design)
    return explored(spec, design, trial, trial.changes(), {})
