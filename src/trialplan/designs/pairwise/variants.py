"""The sizes, allocations, assumptions and procedures over which comparisons with one control are explored."""

from collections.abc import Iterator

import numpy as np

from trialplan.designs.core.axes import size_axis
from trialplan.designs.core.explore import Columns, Variants
from trialplan.designs.pairwise.allocation import with_controls
from trialplan.designs.pairwise.trial import PairwiseTrial, Plan
from trialplan.results.pairwise import PairwiseDesign, Powers
from trialplan.spec.errors import SpecError
from trialplan.spec.two_arms import FEWEST_PER_ARM


def variants(trial: PairwiseTrial, design: PairwiseDesign) -> Variants[PairwiseTrial]:
    plan = trial.planned(design)
    curves = {"size": _by_size(trial, plan), "allocation": _by_allocation(trial, trial.target(design), design)}
    return Variants(
        curves=curves | trial.curves(design),
        assumptions=trial.variations(),
        methods=_methods(trial),
        power=lambda other: other.power(other.planned(design)),
        power_by_method=lambda other: other.power(plan._replace(cut=None)),
        near=design.sample_size.total,
    )


def _methods(trial: PairwiseTrial) -> Iterator[tuple[str, PairwiseTrial]]:
    for name in ("bonferroni", "unadjusted") if trial.equivalence else ("dunnett", "bonferroni", "unadjusted"):
        yield name, trial if name == trial.goal.procedure else trial.aiming(procedure=name)
    for kind in Powers.model_fields:
        if kind != trial.goal.power_for and len(trial.goal.counted) > 1:
            yield kind, trial.aiming(power_for=kind)
    yield from trial.formulas().items()


def _by_size(trial: PairwiseTrial, planned: Plan) -> Columns:
    plans = {total: trial.in_real_numbers(total) for total in size_axis(planned.total, trial.block)[::2]}
    kept = np.divide(planned.evaluable, trial.in_real_numbers(planned.total).evaluable)  # as rounding left them
    plans = {total: plan._replace(evaluable=(kept * plan.evaluable).tolist()) for total, plan in plans.items()}
    found = {
        total: trial.powers(plan)
        for total, plan in sorted((plans | {planned.total: planned}).items())
        if min(plan.evaluable) >= FEWEST_PER_ARM - 1e-9
    }
    return {"sample_size": [*map(float, found)]} | {
        kind: [getattr(each, kind) for each in found.values()] for kind in Powers.model_fields
    }


def _by_allocation(trial: PairwiseTrial, target: float, design: PairwiseDesign) -> Columns:
    """The number to randomize, unrounded, against the controls for each participant on an experimental arm."""
    if design.best_allocation is None:
        return {}
    planned, best = trial.ratio[0] / float(np.mean(trial.ratio[1:])), design.best_allocation.control_ratio
    ratios, sizes = [], []
    for controls in sorted(
        {planned, best, *np.geomspace(0.6 * min(planned, best), 1.8 * max(planned, best), 15).tolist()}
    ):
        try:
            sizes.append(with_controls(trial, controls).unrounded(target, design.sample_size.total, 1e-6))
        except SpecError:
            continue
        ratios.append(controls)
    return {"control_ratio": ratios, "sample_size": sizes}
