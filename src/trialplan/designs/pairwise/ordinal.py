"""Several arms' ordered categories, each compared with the control's."""

import math

from trialplan.designs.core.givens import limits
from trialplan.designs.endpoints.ordinal import ProportionalOdds
from trialplan.designs.pairwise.common import explored, solve
from trialplan.designs.pairwise.ratios import RatiosTrial
from trialplan.designs.pairwise.trial import Goal
from trialplan.results.exploration import Exploration
from trialplan.results.pairwise import PairwiseDesign
from trialplan.spec.pairwise.ordinal import PairwiseOrdinalSpec


def assumed(spec: PairwiseOrdinalSpec) -> RatiosTrial[ProportionalOdds]:
    models = [
        ProportionalOdds(
            benefit=math.log(ratio),
            direction=1,
            limits=limits(spec.hypothesis, spec.margin),
            control=spec.arms[0].distribution,
            test=spec.analysis.test,
            method=spec.method,
        )
        for ratio in spec.odds_ratios[1:]
    ]
    return RatiosTrial(Goal.of(spec), spec.ratio, spec.dropout_chances, models)


def calculate(spec: PairwiseOrdinalSpec) -> PairwiseDesign:
    trial = assumed(spec).directed(1, "higher")
    design, plan = solve(spec, trial)
    doubts = {note.code: note for model, analysis in trial.compared(plan) for note in model.doubts(analysis)}
    return design.model_copy(
        update={"dropout_per_arm": spec.dropout_chances, "notes": [*design.notes, *doubts.values()]}
    )


def power(spec: PairwiseOrdinalSpec, design: PairwiseDesign) -> float:
    """Of the design as planned, if the assumptions are those of this spec."""
    return assumed(spec).power_as_planned(design)


def explore(spec: PairwiseOrdinalSpec, design: PairwiseDesign) -> Exploration:
    trial = assumed(spec).following(design)
    return explored(spec, design, trial, trial.changes(), {})
