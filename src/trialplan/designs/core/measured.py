"""The design of a parallel trial with a continuous or binary endpoint."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from scipy.special import ndtr

from trialplan.designs.core import blinded, looks, unblinded
from trialplan.designs.core.common import direction_assumed, entry, solve_benefit, uneven_split, unknown
from trialplan.designs.core.measured_trial import MeasuredTrial, Plan
from trialplan.designs.core.missed_level import missed_level
from trialplan.designs.core.monitor import LooksError, Stops, solve_with_looks
from trialplan.designs.core.sizes import Sizes
from trialplan.results.design import ByHypothesis, Note, SampleSize
from trialplan.results.parallel import AsRun, Effect, Look, ParallelDesign, Unrounded
from trialplan.spec.endpoints.binary import BinarySpec
from trialplan.spec.endpoints.continuous import ContinuousSpec
from trialplan.spec.errors import refusal
from trialplan.spec.two_arms import FEWEST_PER_ARM, MeasuredSpec
from trialplan.stats.rounding import round_up

_ENOUGH_OUTCOMES = 5


def calculate(spec: ContinuousSpec | BinarySpec, total: int | None = None) -> ParallelDesign:
    """The design that meets the spec. `total` imposes a size, for the search by simulation."""
    trial, sizes = _solve(spec, total or spec.given_size)
    plan, (accrual, duration) = trial.plan(sizes), _times(spec, sizes.total)
    h0, h1 = (_stops(trial, plan, null) for null in (True, False))
    analyses = _looks(spec, trial, plan, h0, h1)
    enrolled = [look.enrolled for look in analyses]
    times = [look.time for look in analyses if look.time is not None]
    design = ParallelDesign(
        design="parallel",
        endpoint=spec.endpoint.type,
        method=spec.method,
        solved_for=unknown(spec),
        sample_size=SampleSize(
            total=sizes.total, per_arm=sizes.per_arm, evaluable=sum(sizes.evaluable), evaluable_per_arm=sizes.evaluable
        ),
        effect=Effect(
            direction=spec.direction, difference=spec.direction * trial.comparison.benefit, margin=spec.margin or None
        ),
        power=h1.power,
        type_i_error=(error := _type_i_error(trial, plan)),
        duration=duration,
        accrual_duration=accrual,
        follow_up=spec.follow_up,
        expected_sample_size=ByHypothesis(h0=h0.mean(enrolled), h1=h1.mean(enrolled)),
        expected_duration=ByHypothesis(h0=h0.mean(times), h1=h1.mean(times)) if times else None,
        early_stop_probability=looks.early(h0, h1),
        looks=analyses,
        unrounded=_unrounded(spec, trial, sizes, solved=total is None and spec.given_size is None),
        derived=_derived(trial, plan),
        as_run=_as_run(spec, trial, plan),
        notes=[*uneven_split(sizes.total, trial.ratio, sizes.per_arm), *_notes(spec, trial, sizes, error)],
    )
    if spec.reestimation is None:
        return design
    if spec.reestimation.type == "blinded":
        return blinded.adapted(design, spec.reestimation, trial)
    return unblinded.adapted(design, spec, trial.monitor, plan.rule)


def _solve(spec: MeasuredSpec, imposed: int | None) -> tuple[MeasuredTrial, Sizes]:
    trial, solved_for, target = MeasuredTrial.of(spec), unknown(spec), spec.hypothesis.power or 0.0
    sizes = trial.required(target) if imposed is None else trial.enrolling(imposed)
    if min(sizes.evaluable) < FEWEST_PER_ARM:
        raise refusal(
            "sample_size", f"leaves an arm with fewer than {FEWEST_PER_ARM} patients after dropout. Raise it."
        )
    if solved_for == "effect":
        limits, (least, most) = trial.comparison.limits, trial.comparison.benefit_range()
        solve = partial(solve_benefit, target=target, bounds=limits._replace(lower=max(limits.lower, least)), most=most)
        return trial.with_benefit(solve_with_looks(solve, lambda b: trial.with_benefit(b).power(sizes), target)), sizes
    if solved_for == "power":
        smooth = replace(trial, comparison=trial.comparison.approximate())
        return replace(trial, monitor=trial.monitor.attaining(lambda m: replace(smooth, monitor=m).power(sizes))), sizes
    return trial, sizes


def _stops(trial: MeasuredTrial, plan: Plan, null: bool) -> Stops:
    under = replace(trial, comparison=trial.comparison.at_null()) if null else trial
    return under.stops(plan.rule, plan.analysed)


def _type_i_error(trial: MeasuredTrial, plan: Plan) -> float:
    monitor = trial.monitor
    if monitor.interim:
        return looks.false_positives(_stops(trial, plan._replace(rule=plan.rule.as_tested()), True), monitor)
    rate = trial.comparison.false_positive_rate(plan.analysed[0], monitor.alpha, monitor.both_tails)
    return rate * (1 if monitor.both_tails else monitor.sides)


def _times(spec: MeasuredSpec, total: float) -> tuple[float | None, float | None]:
    """How long entry lasts, and the whole trial."""
    if spec.accrual is None:
        return None, None
    accrual = entry(spec.accrual, total).duration
    return accrual, None if spec.follow_up is None else accrual + spec.follow_up


def _when(spec: MeasuredSpec, due: float, total: float) -> tuple[float | None, float]:
    """When this many outcomes are due, and how many patients have been randomized by then."""
    if spec.accrual is None or spec.follow_up is None:
        return None, due
    entering = entry(spec.accrual, total)
    time = entering.time_of(due / total) + spec.follow_up
    return time, max(due, total * float(entering.share_by(time)))


def _looks(spec: MeasuredSpec, trial: MeasuredTrial, plan: Plan, h0: Stops, h1: Stops) -> list[Look]:
    stages: list[dict[str, Any]] = []
    for stage in plan.stages:
        time, enrolled = _when(spec, stage.total, plan.stages[-1].total)
        counts = {"sample_size": stage.total, "per_arm": stage.per_arm, "evaluable": sum(stage.evaluable)}
        combined = spec.reestimation and spec.reestimation.type == "unblinded" and stage is plan.stages[-1]
        df = None if combined else trial.comparison.degrees_of_freedom(stage.analysed)
        lattice = trial.comparison.coarseness(stage.analysed) if len(plan.stages) > 1 else None
        stages.append(
            counts | {"time": time, "enrolled": round_up(enrolled), "coarseness": lattice, "degrees_of_freedom": df}
        )
    lower, upper = trial.comparison.limits

    def effect_at(look: int, z: float, other: bool) -> float | None:
        null, sign = (upper or 0.0, -1) if other else (lower, 1)
        benefit = trial.comparison.critical_benefit(plan.analysed[look], float(ndtr(-z)), null, sign)
        return None if benefit is None else spec.direction * round(benefit, 13)

    return looks.whole_looks(
        plan.rule, trial.monitor, stages, effect_at, trial.monitor.both_tails or upper is not None, h0, h1
    )


def _unrounded(spec: MeasuredSpec, trial: MeasuredTrial, sizes: Sizes, solved: bool) -> Unrounded:
    smooth = solved and not trial.comparison.whole_sizes_only
    evaluable = trial.unrounded(trial.monitor.power) if smooth else sum(sizes.evaluable)
    total = evaluable / sum(trial.kept) if smooth else sizes.total
    try:
        analysed = trial.in_real_numbers(evaluable)
        rule = trial.rule(analysed)
    except LooksError:  # in a tiny trial, only rounding up makes room for the first look
        analysed, rule = trial.plan(sizes).analysed, trial.plan(sizes).rule
    stages = [
        {"sample_size": sum(pair), "time": _when(spec, total * sum(pair) / evaluable, total)[0]} for pair in analysed
    ]
    accrual, duration = _times(spec, total)
    return Unrounded(
        sample_size=evaluable,
        duration=duration,
        accrual_duration=accrual,
        inflation_factor=rule.inflation,
        looks=looks.unrounded_looks(rule, trial.monitor, stages),
    )


def _derived(trial: MeasuredTrial, plan: Plan) -> dict[str, float]:
    """With looks, the worked formula is that of the single analysis which the inflation factor scales up."""
    smooth = not trial.comparison.whole_sizes_only
    control, treated = (n / (plan.rule.inflation if smooth else 1) for n in plan.analysed[-1])
    single = max(control, FEWEST_PER_ARM), max(treated, FEWEST_PER_ARM)
    return trial.comparison.derived(single, trial.monitor.alpha) | {
        "control_size": single[0],
        "treated_size": single[1],
        "power": trial.comparison.power(single, trial.monitor.alpha),
        "inflation_factor": plan.rule.inflation,
        "rule_power": trial.monitor.power,
    }


def _as_run(spec: MeasuredSpec, trial: MeasuredTrial, plan: Plan) -> AsRun | None:
    if not (spec.interim and spec.interim.reached):
        return None
    planned = {stage.total: stage for stage in plan.stages}
    courses = [
        [planned.get(n) or trial.enrolling(n) for n in course]
        for course in looks.courses(list(planned), spec.interim.reached)
    ]
    stages = courses[-1]
    if min(stages[0].evaluable) < FEWEST_PER_ARM:
        raise refusal(
            "interim.reached", f"leaves an arm with fewer than {FEWEST_PER_ARM} evaluable patients. Correct it."
        )
    counts, most = [[sum(stage.evaluable) for stage in course] for course in courses], sum(plan.stages[-1].evaluable)
    run = Plan(stages, trial.monitor.as_run(plan.rule, most, counts, trial.z_of([stage.analysed for stage in stages])))
    h0, h1 = (_stops(trial, run, null) for null in (True, False))
    return AsRun(
        done=len(courses),
        power=h1.power,
        type_i_error=_type_i_error(trial, run),
        looks=_looks(spec, trial, run, h0, h1),
    )


def _notes(spec: ContinuousSpec | BinarySpec, trial: MeasuredTrial, sizes: Sizes, error: float) -> Iterator[Note]:
    yield from direction_assumed(spec)
    if isinstance(spec, BinarySpec):
        yield from _on_few_outcomes(spec, trial, sizes, error)
    if isinstance(spec, ContinuousSpec) and spec.analysis.test == "t" and spec.sds[0] != spec.sds[1]:
        text = "The pooled t test assumes one standard deviation, but two are given; Welch’s test allows for that."
        yield Note(code="unequal_variances", text=text)
    if trial.comparison.whole_sizes_only and spec.given_size is None and spec.hypothesis.power and not spec.interim:
        larger = (trial.enrolling(sizes.total + step * sum(trial.ratio)) for step in range(1, 11))
        dips = (
            n.total for n in larger if trial.comparison.power(n.analysed, trial.monitor.alpha) < spec.hypothesis.power
        )
        if dip := max(dips, default=None):
            text = (
                f"Exact power does not rise smoothly with size: with a total of {dip:,} it is again below the target."
            )
            yield Note(code="saw_tooth", text=text)


def _on_few_outcomes(spec: BinarySpec, trial: MeasuredTrial, sizes: Sizes, error: float) -> Iterator[Note]:
    if trial.comparison.whole_sizes_only:
        yield from missed_level(error, spec.hypothesis.alpha, "The test’s p-value is a large-sample approximation.")
        return
    proportions = spec.proportions_at(spec.direction * trial.comparison.benefit)
    rarest = min(n * min(p, 1 - p) for n, p in zip(sizes.evaluable, proportions, strict=True))
    if rarest < _ENOUGH_OUTCOMES and spec.method == "normal":
        text = (
            f"In one arm, fewer than {_ENOUGH_OUTCOMES} participants are expected to have the rarer outcome. With so "
            "few the normal approximation can be far out, so rely on the exact or simulated error rates."
        )
        yield Note(code="few_outcomes", text=text)
