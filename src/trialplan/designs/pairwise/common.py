"""Solving and exploring comparisons with one control, whatever the endpoint."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from trialplan.designs.core.axes import size_axis
from trialplan.designs.multi_arm.common import sizing_notes
from trialplan.designs.pairwise.allocation import best_allocation, with_controls
from trialplan.designs.pairwise.trial import Plan, Trial
from trialplan.results.design import ByHypothesis, SampleSize
from trialplan.results.exploration import Exact, Exploration, OtherMethod, Variation
from trialplan.results.pairwise import Comparison, Look, PairwiseDesign, Powers
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.pairwise.common import PairwiseSpec
from trialplan.spec.two_arms import FEWEST_PER_ARM
from trialplan.stats.means import as_z
from trialplan.stats.pairwise.dunnett import familywise_error

PROCEDURES = ("dunnett", "bonferroni", "unadjusted")
Change = tuple[str, float, float, Trial]
"""An assumption's name, its planned and its changed value, and the trial that results."""


def _sized(trial: Trial, target: float, near: float) -> tuple[float, int] | None:
    try:
        exact, plan = trial.sized(target, near)
    except SpecError:
        return None
    return exact, plan.total


def solve(spec: PairwiseSpec, trial: Trial) -> tuple[PairwiseDesign, Plan]:
    """All that does not depend on the endpoint."""
    given, goal = spec.given_size, trial.goal
    exact, plan = (given, trial.enrolling(given)) if given else trial.sized(spec.hypothesis.power or 0.0)
    if min(plan.evaluable) < FEWEST_PER_ARM:
        raise refusal("sample_size", f"leaves an arm with fewer than {FEWEST_PER_ARM} evaluable patients. Raise it.")
    total, cut, df, loadings = plan.total, trial.cut(plan), trial.df(plan), trial.loadings(plan)
    sizes, evaluable = ([round(n) for n in each] for each in (plan.randomized, plan.evaluable))
    powers, z = trial.powers(plan), as_z(cut, df)
    power, unadjusted = getattr(powers, goal.power_for), trial.aiming(procedure="unadjusted").cut(plan)
    error = goal.alpha if goal.procedure == "dunnett" else familywise_error(cut, loadings, goal.sides, df)
    needed = _sized(trial, spec.hypothesis.target(power), total) if given else (exact, total)
    design = PairwiseDesign(
        design="parallel",
        method=spec.method,
        sample_size=SampleSize(total=total, per_arm=sizes, evaluable=sum(evaluable), evaluable_per_arm=evaluable),
        power=power,
        type_i_error=error,
        notes=sizing_notes(total, trial.block),
        solved_for="power" if given else "sample_size",
        unrounded=Exact(sample_size=sum(trial.in_real_numbers(exact).evaluable)),
        comparison=spec.analysis.comparison,
        direction=goal.direction,
        power_for=spec.hypothesis.power_for,
        powers=powers,
        comparisons=_comparisons(trial, plan),
        critical_value=cut,
        degrees_of_freedom=round(df) if math.isfinite(df) else None,
        unadjusted_error=familywise_error(unadjusted, loadings, goal.sides, df),
        looks=[Look(sample_size=total, efficacy_z=z, efficacy_p=goal.sides * ndtr(-z), cumulative_alpha=error)],
        best_allocation=best_allocation(trial, spec.hypothesis.target(power), *needed) if needed else None,
        expected_sample_size=ByHypothesis(h0=total, h1=total),
        early_stop_probability=ByHypothesis(h0=0, h1=0),
    )
    return design, plan


def _comparisons(trial: Trial, plan: Plan) -> list[Comparison]:
    statistics, cut = trial.statistics(plan), trial.cut(plan)
    powers, loadings, effects = statistics.each_above(cut), trial.loadings(plan), trial.just_significant(plan, cut)
    return [
        Comparison(
            counted=index in trial.goal.counted,
            power=power,
            mean_z=statistics.mean[index],
            sd_z=statistics.sd[index],
            null_loading=loadings[index],
            efficacy_effect=effects[index],
        )
        for index, power in enumerate(powers)
    ]


def other_dropout(trial: Trial) -> list[Change]:
    """Five and ten points more in every arm."""
    raised = {extra: [lost + extra for lost in trial.dropout] for extra in (0.05, 0.1)}
    return [("dropout", 0.0, extra, replace(trial, dropout=lost)) for extra, lost in raised.items() if max(lost) < 0.99]


def explored(
    spec: PairwiseSpec, design: PairwiseDesign, trial: Trial, changes: Iterable[Change], formulas: Mapping[str, Trial]
) -> Exploration:
    """`formulas` are the endpoint's own other ways to calculate the trial."""
    target, total, plan = spec.hypothesis.target(design.power), design.sample_size.total, trial.as_planned(design)

    def needed(other: Trial) -> int | None:
        return found[1] if (found := _sized(other, target, total)) else None

    others = {name: trial.aiming(procedure=name) for name in PROCEDURES}
    others |= {kind: trial.aiming(power_for=kind) for kind in Powers.model_fields if len(trial.goal.counted) > 1}
    others.pop(design.power_for, None)
    return Exploration(
        curves={"size": _by_size(trial, plan), "allocation": _by_allocation(trial, target, design)},
        target_power=target,
        sensitivity=[
            Variation(
                assumption=name, planned=old, value=new, power=other.power_as_planned(design), sample_size=needed(other)
            )
            for name, old, new, other in changes
        ],
        other_methods=[
            OtherMethod(
                method=name,
                chosen=name == design.comparison,
                sample_size=needed(other),
                power=other.power(plan._replace(cut=None)),
            )
            for name, other in (others | dict(formulas)).items()
        ],
    )


def _by_size(trial: Trial, planned: Plan) -> dict[str, list[float]]:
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


def _by_allocation(trial: Trial, target: float, design: PairwiseDesign) -> dict[str, list[float]]:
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
