"""From a trial and its one unknown to the design that will be run."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from trialplan.designs.core import blinded, looks, unblinded
from trialplan.designs.core.givens import SIZES, unknown
from trialplan.designs.core.monitor import LooksError, Stops, solve_with_looks
from trialplan.designs.core.search import solve_benefit
from trialplan.designs.core.trial import Plan, Sized, Solved, Trial
from trialplan.results.design import ByHypothesis
from trialplan.results.parallel import AsRun, Look, ParallelDesign
from trialplan.spec.errors import refusal
from trialplan.spec.two_arms import FEWEST_PER_ARM, ParallelSpec

TrialOf = Callable[[Any], Trial]
"""From a spec to the trial that it describes. An effect that is to be solved for starts out as none."""


def solve(trial: Trial, solved_for: str, target: float, participants: int | None = None) -> Solved:
    """`participants` imposes a size, for the search by simulation."""
    sizing = trial.sizing
    if solved_for in SIZES and participants is None:
        solved = sizing.sized(trial, target)
        return solved._replace(unrounded=_before_rounding(solved.whole)) if trial.model.exact else solved
    trial, final = sized = sizing.with_total(trial, participants)
    if solved_for == "follow_up":
        return sizing.timed(sized, target)
    if solved_for == "effect":
        model = trial.model
        bounds = model.limits._replace(lower=max(model.limits.lower, model.benefit_range()[0]))
        search = partial(solve_benefit, target=target, bounds=bounds, most=model.largest_benefit(), key=sizing.KEY)
        whole = not sizing.smooth_looks
        benefit = solve_with_looks(search, lambda each: trial.with_benefit(each).power(final, whole), target)
        sized = Sized(trial.with_benefit(benefit), final)
    elif solved_for == "power":
        smooth = trial.approximate()
        monitor = trial.monitor.attaining(lambda monitor: replace(smooth, monitor=monitor).power(final))
        sized = Sized(replace(trial, monitor=monitor), final)
    return Solved(_before_rounding(sized), sized)


def _before_rounding(sized: Sized) -> Sized:
    return sized._replace(final=sized.trial.sizing.before_rounding(sized.final))


def calculate(trial_of: TrialOf, spec: ParallelSpec, participants: int | None = None) -> ParallelDesign:
    """The design that meets the spec."""
    trial, solved_for = trial_of(spec), unknown(spec)
    solved = solve(trial, solved_for, spec.hypothesis.power or 0.0, participants)
    trial, final = solved.whole
    model, sizing, plan = trial.model, trial.sizing, trial.plan(final)
    model.check(spec, final)
    h0, h1, error = trial.null_stops(plan), trial.stops(plan), _type_i_error(trial, plan)
    analyses = _looks(spec, trial, plan, h0, h1)

    def expected(null: list[Any], assumed: list[Any] | None = None) -> ByHypothesis | None:
        return None if None in null else ByHypothesis(h0=h0.mean(null), h1=h1.mean(assumed or null))

    fields = {
        "endpoint": getattr(spec.endpoint, "type", None),
        "method": spec.method,
        "solved_for": solved_for,
        "sample_size": sizing.sample_size(model, final),
        "effect": model.stated_effect(spec),
        "power": h1.power,
        "type_i_error": error,
        "events": analyses[-1].events,
        **sizing.times(final),
        "follow_up": sizing.follow_up,
        "expected_sample_size": expected([look.enrolled for look in analyses]),
        "expected_events": expected(*(list(map(each.events, plan.analyses)) for each in (model.at_null(), model))),
        "expected_duration": expected([look.time for look in analyses]),
        "early_stop_probability": looks.early(h0, h1),
        "looks": analyses,
        "unrounded": _unrounded(solved.unrounded, plan),
        "derived": model.derived(plan, trial.monitor),
        "as_run": _as_run(spec, trial, plan),
        "notes": [*sizing.notes(final), *model.notes(spec, trial, plan, error)],
    }
    design = sizing.result(fields, solved)
    if spec.reestimation is None:
        return design
    if spec.reestimation.type == "blinded":
        return blinded.adapted(design, spec.reestimation, trial)
    return unblinded.adapted(design, spec, trial.monitor, plan.rule)


def _type_i_error(trial: Trial, plan: Plan) -> float:
    if trial.monitor.interim is None:
        return trial.model.type_i_error(plan.final, trial.monitor)
    tested, upper = plan._replace(rule=plan.rule.as_tested()), trial.model.limits.upper
    edges = [trial.null_stops(tested)]
    if upper is not None and upper < trial.model.benefit_range()[1]:
        edges.append(trial.with_benefit(upper).stops(tested))
    return max(looks.false_positives(stops, trial.monitor) for stops in edges)


def _looks(spec: ParallelSpec, trial: Trial, plan: Plan, h0: Stops, h1: Stops) -> list[Look]:
    model, (lower, upper) = trial.model, trial.model.limits
    stages = [
        trial.sizing.look(model, analysis, plan.final)
        | {
            "coarseness": model.lattice_step(analysis) if len(plan.analyses) > 1 else None,
            "degrees_of_freedom": model.degrees_of_freedom(analysis),
        }
        for analysis in plan.analyses
    ]
    if spec.reestimation and spec.reestimation.type == "unblinded":
        stages[-1]["degrees_of_freedom"] = None  # the last statistic combines two stages

    def effect_at(look: int, z: float, other: bool) -> float | None:
        return model.effect_at(plan.analyses[look], z, *((upper or 0.0, -1) if other else (lower, 1)))

    two_tests = trial.monitor.both_tails or upper is not None
    found = looks.whole_looks(plan.rule, trial.monitor, stages, effect_at, two_tests, h0, h1)
    of_one_test = ("efficacy_conditional_power", "futility_conditional_power", "futility_effect")
    return found if upper is None else [look.model_copy(update=dict.fromkeys(of_one_test)) for look in found]


def _unrounded(unrounded: Sized, whole: Plan) -> dict[str, Any]:
    trial, final = unrounded
    try:
        plan = trial.plan(final, whole=False)
    except LooksError:  # in a tiny trial, only rounding up makes room for the first look
        plan = whole
    stages = [trial.sizing.unrounded_look(trial.model, analysis, final) for analysis in plan.analyses]
    return {
        "sample_size": trial.sizing.participants(trial.model, final),
        "events": trial.model.events(final),
        **trial.sizing.times(final),
        "inflation_factor": plan.rule.inflation,
        "looks": looks.unrounded_looks(plan.rule, trial.monitor, stages),
    }


def _as_run(spec: ParallelSpec, trial: Trial, plan: Plan) -> AsRun | None:
    if not (spec.interim and spec.interim.reached):
        return None
    planned = {round(analysis.total): analysis for analysis in plan.analyses}
    courses = [
        [planned.get(total) or trial.sizing.whole(total) for total in course]
        for course in looks.courses(list(planned), spec.interim.reached)
    ]
    analyses, information = courses[-1], trial.model.information
    if min(analyses[0].evaluable) < FEWEST_PER_ARM:
        raise refusal(
            "interim.reached", f"leaves an arm with fewer than {FEWEST_PER_ARM} {trial.sizing.UNITS}. Correct it."
        )
    foreseen = [list(map(information, course)) for course in courses]
    run = Plan(analyses, trial.monitor.as_run(plan.rule, information(plan.final), foreseen, trial.z_of(analyses)))
    h0, h1 = trial.null_stops(run), trial.stops(run)
    return AsRun(
        done=len(courses),
        power=h1.power,
        type_i_error=_type_i_error(trial, run),
        looks=_looks(spec, trial, run, h0, h1),
    )
