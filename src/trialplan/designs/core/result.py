"""The result of a trial of one comparison, once it is solved."""

from typing import Any

from trialplan.designs.core import blinded, looks, unblinded
from trialplan.designs.core.comparison import Comparison, Plan
from trialplan.designs.core.givens import unknown
from trialplan.designs.core.model import Analysis
from trialplan.designs.core.monitor import Stops
from trialplan.designs.core.search import LooksError
from trialplan.designs.core.trial import Sized, Solved
from trialplan.results.design import ByHypothesis
from trialplan.results.parallel import AsRun, Look, ParallelDesign
from trialplan.spec.errors import refusal
from trialplan.spec.two_arms import FEWEST_PER_ARM


def result(solved: Solved[Comparison, Analysis]) -> ParallelDesign:
    trial, final = solved.whole
    spec, model, sizing, plan = trial.spec, trial.model, trial.sizing, trial.plan(final)
    if model.exact:  # the search went by whole sizes
        solved = trial.settled(final)
    model.check(spec, final)
    h0, h1, error = trial.null_stops(plan), trial.stops(plan), type_i_error(trial, plan)
    analyses = _looks(trial, plan, h0, h1)

    def expected(null: list[Any], assumed: list[Any] | None = None) -> ByHypothesis | None:
        return None if None in null else ByHypothesis(h0=h0.mean(null), h1=h1.mean(assumed or null))

    fields = {
        "endpoint": getattr(spec.endpoint, "type", None),
        "method": spec.method,
        "solved_for": unknown(spec),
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
        "as_run": _as_run(trial, plan),
        "notes": [*sizing.notes(final), *model.notes(spec, trial, plan, error)],
    }
    design = sizing.result(fields, solved)
    if spec.reestimation is None:
        return design
    if spec.reestimation.type == "blinded":
        return blinded.adapted(design, spec.reestimation, trial)
    return unblinded.adapted(design, spec, trial.monitor, plan.rule)


def type_i_error(trial: Comparison, plan: Plan) -> float:
    if trial.monitor.interim is None:
        return trial.model.type_i_error(plan.final, trial.monitor)
    tested, upper = plan._replace(rule=plan.rule.as_tested()), trial.model.limits.upper
    edges = [trial.null_stops(tested)]
    if upper is not None and upper < trial.model.benefit_range()[1]:
        edges.append(trial.with_benefit(upper).stops(tested))
    return max(looks.false_positives(stops, trial.monitor) for stops in edges)


def _looks(trial: Comparison, plan: Plan, h0: Stops, h1: Stops) -> list[Look]:
    model, (lower, upper) = trial.model, trial.model.limits
    stages = [
        trial.sizing.look(model, analysis, plan.final)
        | {
            "coarseness": model.lattice_step(analysis) if len(plan.analyses) > 1 else None,
            "degrees_of_freedom": model.degrees_of_freedom(analysis),
        }
        for analysis in plan.analyses
    ]
    if (resizing := trial.spec.reestimation) and resizing.type == "unblinded":
        stages[-1]["degrees_of_freedom"] = None  # the last statistic combines two stages

    def effect_at(look: int, z: float, other: bool) -> float | None:
        return model.effect_at(plan.analyses[look], z, *((upper or 0.0, -1) if other else (lower, 1)))

    return looks.whole_looks(plan.rule, trial.monitor, stages, effect_at, upper is not None, h0, h1)


def _unrounded(unrounded: Sized[Comparison, Analysis], whole: Plan) -> dict[str, Any]:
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


def _as_run(trial: Comparison, plan: Plan) -> AsRun | None:
    if not ((interim := trial.spec.interim) and interim.reached):
        return None
    planned = {round(analysis.total): analysis for analysis in plan.analyses}
    courses = [
        [planned.get(total) or trial.sizing.whole(total) for total in course]
        for course in looks.courses(list(planned), interim.reached)
    ]
    analyses, information = courses[-1], trial.model.information
    if min(analyses[0].evaluable) < FEWEST_PER_ARM:
        raise refusal(
            "interim.reached",
            f"leaves {trial.sizing.group} with fewer than {FEWEST_PER_ARM} {trial.sizing.UNITS}. Correct it.",
        )
    foreseen = [list(map(information, course)) for course in courses]
    run = Plan(analyses, trial.monitor.as_run(plan.rule, information(plan.final), foreseen, trial.z_of(analyses)))
    h0, h1 = trial.null_stops(run), trial.stops(run)
    return AsRun(
        done=len(courses),
        power=h1.power,
        type_i_error=type_i_error(trial, run),
        looks=_looks(trial, run, h0, h1),
    )
