"""From a spec and its one unknown to the design that will be run, for every comparative trial."""

from collections.abc import Callable
from typing import Any

from trialplan.designs.core.givens import SIZES, TIMES, unknown
from trialplan.designs.core.search import solve_benefit
from trialplan.designs.core.trial import Solved, T, Trial
from trialplan.results.design import Design
from trialplan.spec.comparative import ComparativeSpec

TrialOf = Callable[[Any], Trial[Any]]
"""From a spec to the trial that it describes. An effect that is to be solved for starts out as none."""


def calculate(
    trial_of: TrialOf,
    result_of: Callable[[Solved[Any, Any]], Design],
    spec: ComparativeSpec,
    participants: int | None = None,
) -> Design:
    """The design that meets the spec. `participants` imposes a size, for the search by simulation."""
    return result_of(solve(trial_of(spec).designing(), participants))


def solve(trial: T, participants: int | None = None) -> Solved[T, Any]:
    solved_for, target = unknown(trial.spec), trial.spec.hypothesis.power or 0.0
    if solved_for in SIZES and participants is None:
        return trial.sized(target)
    trial, size = trial.given(participants)
    if solved_for in TIMES:
        return trial.timed(size, solved_for, target)
    if solved_for == "effect":
        trial = _detecting(trial, size, target)
    elif solved_for == "power":
        trial = trial.attaining(size)
    return trial.settled(size)


def _detecting(trial: T, size: Any, target: float) -> T:
    """With the least benefit that has the target power."""
    limits, largest, with_benefit, power, key = trial.effect_search(size)
    return with_benefit(solve_benefit(lambda benefit: power(with_benefit(benefit)), target, limits, largest, key))
