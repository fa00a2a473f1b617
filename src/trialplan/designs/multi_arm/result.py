"""The result of one test of several arms, with its analyses and how likely each is to end the trial."""

import math
from collections.abc import Sequence

import numpy as np

from trialplan.designs.core.givens import unknown
from trialplan.designs.core.trial import Solved
from trialplan.designs.multi_arm.trial import JointTrial, Plan
from trialplan.results.design import ByHypothesis, Note, SampleSize
from trialplan.results.exploration import Exact
from trialplan.results.multi_arm import Component, Look, MultiArmDesign
from trialplan.spec.errors import refusal
from trialplan.stats.common import Array
from trialplan.stats.multi_arm.paths import Paths
from trialplan.stats.multi_arm.power import Moments
from trialplan.stats.rounding import split

FEWEST_PER_ARM = 3


def sizing_notes(total: int, ratio: Sequence[int]) -> list[Note]:
    text = f"A total of {total:,} does not divide exactly in the allocation ratio; the nearest split is used."
    return [Note(code="uneven_split", text=text)] if total % sum(ratio) else []


def result(solved: Solved[JointTrial, Plan]) -> MultiArmDesign:
    trial, exact = solved.whole.trial, solved.unrounded.size.total
    spec, plan = trial.spec, trial.with_rule(solved.whole.size)
    total, moments = int(plan.total), trial.moments(plan)
    sizes, mean = split(total, trial.block), moments.mean
    design = MultiArmDesign(
        design="parallel",
        method=spec.method,
        sample_size=SampleSize(total=total, per_arm=sizes, evaluable=total, evaluable_per_arm=sizes),
        power=trial.power(plan),
        type_i_error=spec.hypothesis.alpha,
        notes=sizing_notes(total, trial.block),
        solved_for=unknown(spec),
        comparison="trend" if spec.doses else "global",
        degrees_of_freedom=len(mean),
        critical_value=plan.rule.efficacy[-1] if plan.rule else trial.comparison.critical_value,
        direction=trial.comparison.direction if spec.doses else None,
        noncentrality=total * float(mean @ mean),
        components=[
            Component(mean=round(math.sqrt(total) * float(drift), 6), sd=spread)  # alike arms leave residue in a mean
            for drift, spread in zip(*moments.principal(), strict=True)
        ],
        unrounded=Exact(sample_size=exact),
    )
    return _with_looks(MultiArmDesign(**dict(design) | trial.details(design, plan)), trial, plan)


def _with_looks(design: MultiArmDesign, trial: JointTrial, plan: Plan) -> MultiArmDesign:
    if (rule := plan.rule) is None:
        return design
    counts, freedom = [round(share * trial.final_count(plan)) for share in rule.shares], design.degrees_of_freedom
    if counts[0] < (fewest := FEWEST_PER_ARM * len(trial.block)):
        message = f"puts the first look at a count of {counts[0]}, but {len(trial.block)} arms need at least {fewest}."
        raise refusal("interim.timing", f"{message} Make it later.")
    no_effect = [Moments(np.zeros(freedom), np.eye(freedom))] * len(counts)
    null = rule.endings(Paths(trial.comparison, no_effect, rule.information))
    assumed, sides = rule.endings(trial.paths(plan, rule.shares)), 1 + rule.both_tails

    def both(weights: Array, ending: bool = True) -> ByHypothesis:
        h0, h1 = ((each.efficacy + ending * each.otherwise) @ weights for each in (null, assumed))
        return ByHypothesis(h0=h0, h1=h1)

    looks = [
        Look(
            information=rule.information[index],
            cumulative_alpha=sides * rule.alpha[index],
            efficacy_bound=high if math.isfinite(high) else None,
            efficacy_p=sides * trial.comparison.tail(high) if math.isfinite(high) else None,
            futility_bound=low if math.isfinite(low) else None,
            efficacy_probability=both(np.eye(len(counts))[index], ending=False),
            end_probability=both(np.eye(len(counts))[index]),
            **trial.look(plan, count),
        )
        for index, (count, high, low) in enumerate(zip(counts, rule.efficacy, [*rule.futility, -math.inf], strict=True))
    ]
    early = both(np.append(np.ones(len(counts) - 1), 0))
    return design.model_copy(
        update={
            "looks": looks,
            "early_stop_probability": early,
            f"expected_{'events' if design.events else 'sample_size'}": both(np.array(counts, float)),
        }
    )
