"""From a spec and its one unknown to the design that will be run, for every comparative trial."""

from collections.abc import Callable
from typing import Any

from trialplan.designs.core.givens import SIZES, TIMES, unknown
from trialplan.designs.core.search import no_effect_is_enough, solve_benefit, solve_with_looks
from trialplan.designs.core.trial import Solved, T, Trial
from trialplan.results.design import Design, Note
from trialplan.spec.comparative import ComparativeSpec
from trialplan.spec.errors import refusal
from trialplan.spec.open_effect import OpenEffect
from trialplan.stats.roots import OutOfReachError, first_reach, geometric

TrialOf = Callable[[Any], Trial[Any]]
"""From a spec to the trial that it describes. An effect that is to be solved for starts out as none."""


def calculate(
    trial_of: TrialOf,
    result_of: Callable[[Solved[Any, Any]], Design],
    spec: ComparativeSpec,
    participants: int | None = None,
) -> Design:
    """The design that meets the spec. `participants` imposes a size, for the search by simulation."""
    trial = trial_of(spec)
    if (effect := trial.open_effect()) is None:
        return result_of(solve(trial.designing(), participants))
    values = _detectable_values(trial_of, spec, effect)
    design = result_of(solve(trial_of(spec.completed(values)).designing()))
    notes = [Note(code="effect_solved", text=effect.remark), *design.notes]
    return design.model_copy(update={"solved_values": values, "notes": notes})


def solve(trial: T, participants: int | None = None) -> Solved[T, Any]:
    solved_for, target = unknown(trial.spec), trial.spec.hypothesis.power or 0.0
    if solved_for in SIZES and participants is None:
        return trial.sized(target)
    trial, size = trial.given(participants)
    if solved_for in TIMES:
        return trial.timed(size, solved_for, target)
    if not trial.spec.effect_given:
        trial = _detecting(trial, size, target)
    elif solved_for == "power":
        trial = trial.attaining(size)
    return trial.settled(size)


def _detecting(trial: T, size: Any, target: float) -> T:
    """With the least benefit that has the target power."""
    limits, largest, with_benefit, power, key = trial.effect_search(size)
    return with_benefit(solve_benefit(lambda benefit: power(with_benefit(benefit)), target, limits, largest, key))


def _detectable_values(trial_of: TrialOf, spec: ComparativeSpec, effect: OpenEffect) -> dict[str, float]:
    """The least favourable values of the open keys that have the target power, as a protocol would state them."""
    target, shares = spec.hypothesis.power or 0.0, geometric(2e-5, 1, 4)

    def power(values: dict[str, float]) -> float:
        trial, size = trial_of(spec.completed(values)).designing().given()
        return trial.power(size)

    def search(defined: Callable[[float], float]) -> float:
        try:
            found = first_reach(defined, target, shares, 1e-8)
        except OutOfReachError as error:
            raise no_effect_is_enough("sample_size", target, error.best) from None
        if found == shares[0]:
            message = "is missing, but the effects that are given have the target power without it."
            raise refusal(spec.effect_key(), f"{message} State it, and leave out the power or the size.")
        return found

    share = solve_with_looks(search, lambda share: power({span.key: span.at(share) for span in effect.spans}), target)
    # Whole counts of events make power rise in steps, so the effect may have to go a little past the root.
    for factor in (1, 1.0003, 1.001, 1.003, 1.01, 1.03, 1.1):
        values = {span.key: span.stated_at(min(factor * share, 1)) for span in effect.spans}
        if power(values) >= target - 1e-9:
            break
    for problem in spec.completed(values).problems(("check_one_unknown", "check_sources")):
        message = f"is missing, and the value that has the target power, {values[effect.spans[0].key]:g}, cannot be:"
        raise refusal(spec.effect_key(), f"{message} {problem}")
    return values
