"""The result of a two-arm trial with a time-to-event endpoint, once it is solved."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from trialplan.designs.core import few_events, looks, unblinded
from trialplan.designs.core.givens import uneven_split, unknown
from trialplan.designs.core.monitor import Stops
from trialplan.designs.core.trial import Solved
from trialplan.designs.endpoints.time_to_event.course import intervals
from trialplan.designs.endpoints.time_to_event.derived import at_horizon, derived
from trialplan.designs.endpoints.time_to_event.power import Plan, Schedule
from trialplan.designs.endpoints.time_to_event.trial import SurvivalTrial
from trialplan.results.design import ByHypothesis, Note, SampleSize
from trialplan.results.parallel import AsRun, Effect, Look, ParallelDesign, Unrounded
from trialplan.spec.endpoints.time_to_event import SurvivalSpec
from trialplan.spec.errors import refusal
from trialplan.stats.rounding import round_up, split
from trialplan.stats.waiting import Wait, wait_for


def result(solved: Solved[SurvivalTrial, Schedule]) -> ParallelDesign:
    (trial, exact), whole = solved.unrounded, solved.whole.size
    spec, plan = trial.spec, trial.laid_out(whole)
    if not isinstance(exact.total, int) and spec.method != "simulation":  # the size was solved for
        few_events.require(plan.events[-1], 2, spec.effect_key(), "Check the effect, or use `method: simulation`.")
    size, null = int(plan.total), trial.at_null()
    per_arm, h0, h1 = split(size, trial.ratio), trial.null_stops(plan), trial.stops(plan)
    waits = _waits(null, plan), _waits(trial, plan)

    def expected(part: str) -> ByHypothesis:
        under_null, under_effect = ([getattr(wait, part) for wait in each] for each in waits)
        return ByHypothesis(h0=h0.mean(under_null), h1=h1.mean(under_effect))

    mean_times = [ByHypothesis(h0=first.mean_time, h1=second.mean_time) for first, second in zip(*waits, strict=True)]
    timing = [{"mean_time": mean} | spread for mean, spread in zip(mean_times, intervals(trial, plan), strict=True)]
    design = ParallelDesign(
        design="parallel",
        endpoint=spec.endpoint.type,
        method=spec.method,
        solved_for=unknown(spec),
        sample_size=SampleSize(total=size, per_arm=per_arm, evaluable=size, evaluable_per_arm=per_arm),
        effect=Effect(
            direction=trial.direction,
            hazard_ratio=trial.hazard_ratio,
            margin=None if spec.hypothesis.margin is None else spec.margin,
            difference=_difference(trial, plan.schedule),
            null_hazard_ratio=math.exp(trial.edge),
        ),
        power=h1.power,
        type_i_error=_type_i_error(trial, plan),
        events=round_up(plan.events[-1]),
        duration=plan.times[-1],
        accrual_duration=plan.entry.duration,
        follow_up=plan.times[-1] - plan.entry.duration,
        expected_sample_size=expected("mean_entered"),
        expected_events=expected("mean_events"),
        expected_duration=expected("mean_time"),
        early_stop_probability=looks.early(h0, h1),
        looks=_looks(trial, plan, h0, h1, timing),
        unrounded=_unrounded(trial, trial.laid_out(exact)),
        derived=derived(trial, trial.laid_out(exact), plan),
        as_run=_as_run(spec, trial, plan),
        notes=[*uneven_split(size, trial.ratio, per_arm), *_notes(trial, plan, waits[1][-1].shortfall_chance)],
    )
    return design if spec.reestimation is None else _adapted(spec, trial, plan, design)


def _type_i_error(trial: SurvivalTrial, plan: Plan) -> float:
    if len(trial.test.weights) > 1:  # its bounds were solved for alpha
        return trial.monitor.alpha * trial.monitor.sides
    tested = plan._replace(rule=plan.rule.as_tested())
    edges = [trial.null_stops(tested)]
    if trial.limits.upper is not None and trial.monitor.interim:
        opposite = trial.with_benefit(trial.edge)
        edges.append(opposite.stops(opposite.unfolding(tested)))
    return max(looks.false_positives(stops, trial.monitor) for stops in edges)


def _waits(trial: SurvivalTrial, plan: Plan) -> list[Wait]:
    if trial.event_driven:
        cohort, sizes = trial.cohort(plan.entry, plan.total), split(int(plan.total), trial.ratio)
        return [wait_for(int(count), cohort, sizes) for count in plan.events]
    dated = zip(plan.times, trial.unfolding(plan).events, strict=True)
    return [Wait(time, events, plan.total * float(plan.entry.share_by(time)), 0.0) for time, events in dated]


def _stages(plan: Plan) -> list[dict[str, Any]]:
    entered = plan.total * plan.entry.share_by(plan.times)
    return [
        {"sample_size": n, "events": d, "time": time}
        for n, d, time in zip(entered, plan.events, plan.times, strict=True)
    ]


def _looks(trial: SurvivalTrial, plan: Plan, h0: Stops, h1: Stops, extras: list[dict[str, Any]]) -> list[Look]:
    def effect_at(look: int, z: float, other: bool) -> float | None:
        if trial.test.name != "logrank" and trial.test.horizon is None:
            return None
        step = z / trial.precision(plan.schedule._replace(when=plan.times[look]), plan.events[look])
        benefit = (trial.limits.upper or 0.0) - step if other else trial.limits.lower + step
        return -trial.direction * benefit if trial.test.horizon else math.exp(min(trial.direction * benefit, 50))

    stages = [
        stage
        | extra
        | dict.fromkeys(("sample_size", "enrolled"), round_up(stage["sample_size"]))
        | {"events": round_up(stage["events"])}
        for stage, extra in zip(_stages(plan), extras, strict=True)
    ]
    return looks.whole_looks(plan.rule, trial.monitor, stages, effect_at, trial.limits.upper is not None, h0, h1)


def _unrounded(trial: SurvivalTrial, exact: Plan) -> Unrounded:
    return Unrounded(
        sample_size=exact.total,
        events=exact.events[-1],
        duration=exact.times[-1],
        accrual_duration=exact.entry.duration,
        inflation_factor=exact.rule.inflation,
        looks=looks.unrounded_looks(exact.rule, trial.monitor, _stages(exact)),
    )


def _within_reach(trial: SurvivalTrial, plan: Plan, key: str, events: int) -> None:
    most = trial.events(plan.schedule._replace(when=trial.cohort(plan.entry).end_of_events()))
    if events >= most:
        raise refusal(key, f"asks for {events} events, but {plan.total} patients give {most:.0f} at most. Lower it.")


def _as_run(spec: SurvivalSpec, trial: SurvivalTrial, plan: Plan) -> AsRun | None:
    if not (spec.interim and spec.interim.reached):
        return None
    courses = looks.courses([round_up(count) for count in plan.events], spec.interim.reached)
    counts: list[float] = [*courses[-1]]
    _within_reach(trial, plan, "interim.reached", courses[-1][-1])
    rule = trial.monitor.as_run(
        plan.rule,
        round_up(plan.events[-1]),
        courses,
        trial.z_of(plan.schedule, counts, [0.0] * len(counts)),
        lambda course: trial.shape(plan.schedule, [trial.time_of(plan.schedule, count) for count in course]),
    )
    counted = replace(trial, event_driven=True)
    run = counted.unfolding(plan._replace(events=counts, rule=rule))
    h0, h1 = counted.null_stops(run), counted.stops(run)
    analyses = _looks(counted, run, h0, h1, [{}] * len(counts))
    return AsRun(done=len(courses), power=h1.power, type_i_error=_type_i_error(counted, run), looks=analyses)


def _adapted(spec: SurvivalSpec, trial: SurvivalTrial, plan: Plan, design: ParallelDesign) -> ParallelDesign:
    assert spec.reestimation is not None
    if trial.hazard_ratio is None or spec.switching:
        raise refusal("reestimation", "projects the interim trend, which needs proportional hazards. Remove it.")
    _within_reach(trial, plan, "reestimation.maximum", spec.reestimation.maximum)
    return unblinded.adapted(
        design, spec, trial.monitor, plan.rule, trial.time_of(plan.schedule, spec.reestimation.maximum)
    )


def _difference(trial: SurvivalTrial, schedule: Schedule) -> float | None:
    if trial.test.horizon is None:
        return None
    control, treated = trial.test.summaries(trial.cohort(schedule.entry), schedule.when)
    return round(treated.value - control.value, 13)


def _notes(trial: SurvivalTrial, plan: Plan, shortfall: float) -> Iterator[Note]:
    yield from few_events.notes(plan.events[-1], 2)
    if trial.test.horizon:
        yield from few_events.at_horizon(min(at_horizon(trial, plan.schedule._replace(when=plan.times[0]))))
    if trial.edge and any(trial.model.switches):
        text = "Switching can draw the arms together, which makes a margin easier to meet."
        rise = "The test is not adjusted for that, so the type I error given can exceed the significance level."
        yield Note(code="switching_with_margin", text=f"{text} {rise}")
    if trial.direction > 0:
        text = "The experimental arm has the higher hazard, so the event is taken to be a good one, such as recovery."
        yield Note(code="good_event", text=text)
    if shortfall >= 0.01:
        text = (
            f"There is a {shortfall:.0%} chance that follow-up runs out before the planned number of events is reached."
        )
        yield Note(code="events_may_run_out", text=f"{text} The analysis would then use the events observed.")
