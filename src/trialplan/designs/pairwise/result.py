"""The result of comparisons with one control, whatever the endpoint."""

import math

from scipy.special import ndtr

from trialplan.designs.core.givens import unknown
from trialplan.designs.core.trial import Solved
from trialplan.designs.multi_arm.result import sizing_notes
from trialplan.designs.pairwise.allocation import best_allocation
from trialplan.designs.pairwise.trial import PairwiseTrial, Plan
from trialplan.results.design import ByHypothesis, SampleSize
from trialplan.results.exploration import Exact
from trialplan.results.pairwise import Comparison, Look, PairwiseDesign
from trialplan.spec.errors import refusal
from trialplan.spec.two_arms import FEWEST_PER_ARM
from trialplan.stats.means import as_z
from trialplan.stats.pairwise.dunnett import familywise_error


def result(solved: Solved[PairwiseTrial, Plan]) -> PairwiseDesign:
    (trial, plan), exact = solved.whole, solved.unrounded.size
    spec, goal = trial.spec, trial.goal
    if min(plan.evaluable) < FEWEST_PER_ARM:
        raise refusal("sample_size", f"leaves an arm with fewer than {FEWEST_PER_ARM} evaluable patients. Raise it.")
    total, cut, df, loadings = plan.total, trial.cut(plan), trial.df(plan), trial.loadings(plan)
    sizes, evaluable = ([round(n) for n in each] for each in (plan.randomized, plan.evaluable))
    powers, z = trial.powers(plan), as_z(cut, df)
    power, unadjusted = getattr(powers, goal.power_for), trial.aiming(procedure="unadjusted").cut(plan)
    held = goal.procedure == "dunnett" or trial.equivalence  # for equivalence, a bound that holds at either margin
    error = goal.alpha if held else familywise_error(cut, loadings, goal.sides, df)
    design = PairwiseDesign(
        design="parallel",
        method=spec.method,
        sample_size=SampleSize(total=total, per_arm=sizes, evaluable=sum(evaluable), evaluable_per_arm=evaluable),
        power=power,
        type_i_error=error,
        notes=sizing_notes(total, trial.block),
        solved_for=unknown(spec),
        unrounded=Exact(sample_size=sum(exact.evaluable)),
        comparison=spec.analysis.comparison,
        direction=goal.direction,
        power_for=spec.hypothesis.power_for,
        powers=powers,
        comparisons=_comparisons(trial, plan),
        critical_value=cut,
        degrees_of_freedom=round(df) if math.isfinite(df) else None,
        unadjusted_error=familywise_error(unadjusted, loadings, goal.sides, df),
        looks=[Look(sample_size=total, efficacy_z=z, efficacy_p=goal.sides * ndtr(-z), cumulative_alpha=error)],
        best_allocation=best_allocation(solved, spec.hypothesis.target(power)),
        expected_sample_size=ByHypothesis(h0=total, h1=total),
        early_stop_probability=ByHypothesis(h0=0, h1=0),
    )
    return trial.completed(design, plan)


def _comparisons(trial: PairwiseTrial, plan: Plan) -> list[Comparison]:
    statistics, cut = trial.statistics(plan), trial.cut(plan)
    powers, loadings, effects = (
        trial.tests(plan).each_above(cut),
        trial.loadings(plan),
        trial.just_significant(plan, cut),
    )
    others: list[dict[str, float | None]] = [{}] * len(powers)
    if trial.equivalence:
        opposite = trial.opposite(plan)
        rows = zip(opposite.mean, opposite.sd, trial.just_inside_opposite(plan, cut), strict=True)
        others = [dict(zip(("mean_z_other", "sd_z_other", "efficacy_effect_other"), row, strict=True)) for row in rows]
    return [
        Comparison(
            counted=index in trial.goal.counted,
            power=power,
            mean_z=statistics.mean[index],
            sd_z=statistics.sd[index],
            null_loading=loadings[index],
            efficacy_effect=effects[index],
            **others[index],
        )
        for index, power in enumerate(powers)
    ]
