"""What several proportions against one control really attain. Given the control's count, the tests are independent."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from trialplan.designs.core.attained import MOST_ENUMERATED
from trialplan.designs.core.explore import as_designed
from trialplan.designs.pairwise.binary import ProportionsTrial
from trialplan.results.pairwise import AttainedPowers, PairwiseDesign, Powers
from trialplan.spec.pairwise.binary import PairwiseBinarySpec
from trialplan.spec.two_arms import FEWEST_PER_ARM
from trialplan.stats.common import Array, Limits
from trialplan.stats.dropout import evaluable_courses
from trialplan.stats.proportions import likely_counts, rejects


def closer(trial_of: Callable[[Any], ProportionsTrial], spec: PairwiseBinarySpec, design: PairwiseDesign) -> Any:
    trial = as_designed(trial_of, spec, design)
    assert isinstance(trial, ProportionsTrial)
    if trial.equivalence or design.sample_size.total > MOST_ENUMERATED:
        return design
    control, counted = float(trial.good[0]), list(trial.goal.counted)
    weights, better = _given_the_control(trial, design, trial.good[1:].tolist(), both_tails=False)
    at_null = [control - trial.goal.margin] * len(better)
    _, false = _given_the_control(trial, design, at_null, both_tails=trial.goal.sides == 2)
    powers = Powers(
        each=(better[counted] @ weights).min(),
        any=1 - (1 - better[counted]).prod(axis=0) @ weights,
        all=better[counted].prod(axis=0) @ weights,
    )
    attained = AttainedPowers(
        power=getattr(powers, design.power_for),
        type_i_error=1 - (1 - false).prod(axis=0) @ weights,
        powers=powers,
        by_comparison=(better @ weights).tolist(),
    )
    return design.model_copy(update={"attained": attained})


def _given_the_control(
    trial: ProportionsTrial, design: PairwiseDesign, chances: list[float], both_tails: bool
) -> tuple[Array, Array]:
    """The chance of each result on the control; and, for each arm, that of its test then rejecting."""
    sizes, limits = design.sample_size.per_arm, Limits(-trial.goal.margin)
    level = design.looks[0].efficacy_p / trial.goal.sides

    @cache
    def left(size: int, lost: float) -> list[tuple[int, float]]:
        courses = evaluable_courses([[size]], [lost], 13 if max(sizes) < 150 else 5)
        numbers, counts = np.unique(np.maximum(courses, FEWEST_PER_ARM), return_counts=True)
        return list(zip(numbers.tolist(), (counts / counts.sum()).tolist(), strict=True))

    @cache
    def rejecting(n0: int, n1: int, chance: float) -> Array:
        x0, (x1, weights) = likely_counts(n0, trial.good[0])[0][:, None], likely_counts(n1, chance)
        found = rejects(trial.test, x0, x1, (n0, n1), limits, level)
        if both_tails:
            found |= rejects(trial.test, n0 - x0, n1 - x1, (n0, n1), limits, level)
        return found @ weights

    controls, *arms = map(left, sizes, trial.dropout)
    rows = [
        np.concatenate([sum(share * rejecting(n0, n1, chance) for n1, share in arm) for n0, _ in controls])
        for arm, chance in zip(arms, chances, strict=True)
    ]
    return np.concatenate([share * likely_counts(n0, trial.good[0])[1] for n0, share in controls]), np.array(rows)
