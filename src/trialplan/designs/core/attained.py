"""What one comparison really attains, where a closer calculation than its named method is affordable."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from trialplan.designs.core import looks
from trialplan.designs.core.comparison import Comparison, Plan
from trialplan.designs.core.model import Analysis
from trialplan.designs.core.monitor import Stops
from trialplan.designs.core.result import type_i_error
from trialplan.results.design import Attained, ByHypothesis
from trialplan.results.parallel import Look, ParallelDesign
from trialplan.spec.two_arms import FEWEST_PER_ARM, MeasuredSpec
from trialplan.stats.dropout import evaluable_courses

MOST_ENUMERATED = 4000
"""Participants. Past this the normal approximation is as good."""


class _Chances(NamedTuple):
    h0: Stops
    h1: Stops
    error: float


def closer(trial_of: Callable[[Any], Comparison], spec: MeasuredSpec, design: ParallelDesign) -> ParallelDesign:
    """With `attained`, and the stopping probabilities that go with it."""
    named = trial_of(spec).following(design)
    trial = named.closest()
    enumerated, both_limits = trial.model.exact, trial.model.limits.upper is not None
    if (
        spec.reestimation
        or (trial.model == named.model and not any(trial.sizing.dropout))
        or (enumerated and (design.sample_size.total > MOST_ENUMERATED or (both_limits and spec.interim)))
    ):
        return design
    h0, h1, error = chances = _chances(trial, design, design.looks)

    def expected(values: list[Any]) -> ByHypothesis | None:
        return None if None in values else ByHypothesis(h0=h0.mean(values), h1=h1.mean(values))

    attained = Attained(power=h1.power, type_i_error=error)
    if not spec.interim:
        return design.model_copy(update={"attained": attained})
    changes = {
        "attained": attained,
        "looks": _with_chances(design.looks, chances),
        "early_stop_probability": looks.early(h0, h1),
        "expected_sample_size": expected([look.enrolled for look in design.looks]),
        "expected_duration": expected([look.time for look in design.looks]),
    }
    if run := design.as_run:
        chances = _chances(trial, design, run.looks)
        attained = Attained(power=chances.h1.power, type_i_error=chances.error)
        changes["as_run"] = run.model_copy(update={"attained": attained, "looks": _with_chances(run.looks, chances)})
    return design.model_copy(update=changes)


def _chances(trial: Comparison, design: ParallelDesign, stated: list[Look]) -> _Chances:
    """Averaged over how many drop out."""
    futility = trial.monitor.interim.futility if trial.monitor.interim else None
    rule = looks.planned_rule(trial.monitor, design.model_copy(update={"looks": stated}))
    rule = replace(rule, binding=bool(futility and futility.binding))
    randomized = [look.per_arm or design.sample_size.per_arm for look in stated]
    courses = evaluable_courses(randomized, trial.sizing.dropout, _points(trial, randomized))
    distinct, counts = np.unique(np.maximum(courses, FEWEST_PER_ARM), axis=0, return_counts=True)
    obeyed = trial.monitor.interim and rule.as_tested() == rule and trial.model.limits.upper is None
    found = []
    for course in distinct.tolist():
        plan = Plan([Analysis(sum(n), tuple(left), n) for n, left in zip(randomized, course, strict=True)], rule)
        h0 = trial.null_stops(plan)
        error = looks.false_positives(h0, trial.monitor) if obeyed else type_i_error(trial, plan)
        found.append((h0, trial.stops(plan), error))
    h0s, h1s, errors = (np.average(each, axis=0, weights=counts) for each in zip(*found, strict=True))
    return _Chances(Stops(*h0s), Stops(*h1s), float(errors))


def _points(trial: Comparison, randomized: Sequence[Sequence[int]]) -> int:
    """The steps of a discrete statistic are coarsest in a small trial, where enumeration is also quickest."""
    work = sum(map(sum, randomized))
    return 13 if not trial.model.exact else 61 if work < 250 else 31 if work < 700 else 13 if work < 2500 else 5


def _with_chances(stated: list[Look], chances: _Chances) -> list[Look]:
    def changes(index: int, look: Look) -> dict[str, Any]:
        kinds = (kind for kind in Stops._fields if getattr(look, f"{kind}_probability") is not None)
        return {
            f"{kind}_probability": looks.pair(getattr(chances.h0, kind), getattr(chances.h1, kind), index)
            for kind in kinds
        }

    return [look.model_copy(update=changes(index, look)) for index, look in enumerate(stated)]


def enumerated_error(trial_of: Callable[[Any], Comparison], spec: MeasuredSpec, design: ParallelDesign) -> float | None:
    """On the scale of alpha, from the worse tail of a two-sided test; None if it cannot be enumerated."""
    named = trial_of(spec).following(design)
    trial = named.closest()
    if not (trial.model.exact and (design.attained or (named.model.exact and not spec.reestimation))):
        return None
    overruled = bool(spec.interim and spec.interim.futility and not spec.interim.futility.binding)
    tested = [look.model_copy(update={"futility_z": None}) for look in design.looks] if overruled else design.looks
    h0, _, error = _chances(trial, design, tested)
    return 2 * max(h0.power, error - h0.power) if trial.monitor.both_tails else error
