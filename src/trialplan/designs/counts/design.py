"""The design of a parallel trial whose endpoint is a count."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from trialplan.designs.core import looks
from trialplan.designs.core.common import solve_benefit, uneven_split, unknown
from trialplan.designs.core.monitor import LooksError, Stops, solve_with_looks
from trialplan.designs.core.sizes import Sizes
from trialplan.designs.counts.trial import CountTrial, Plan, Stage, as_stated
from trialplan.results.design import ByHypothesis, Note, SampleSize
from trialplan.results.parallel import Effect, Look, ParallelDesign, Unknown, Unrounded
from trialplan.spec.endpoints.count import CountSpec
from trialplan.spec.errors import refusal
from trialplan.spec.two_arms import FEWEST_PER_ARM
from trialplan.stats.common import z_above
from trialplan.stats.roots import OutOfReachError, first_reach, geometric

MAX_COUNT = 2000
"""A patient's mean count, times 1 + dispersion. Fitting the model takes time in proportion to the largest count."""
FEWEST_EVENTS = 3
"""Expected in an arm. With fewer, over 5% of trials have none there, and so no test."""
FEW_EVENTS, FEW_PATIENTS = 15, 50
"""In one arm: below these a large-sample test is in doubt."""


def calculate(spec: CountSpec, total: int | None = None) -> ParallelDesign:
    """The design that meets the spec. `total` imposes a size, for the search by simulation."""
    exact, sizes, unrounded = _solve(spec, total or spec.given_size)
    trial = exact
    if _unknown(spec) == "follow_up":
        trial = replace(exact, follow_up=as_stated(exact.follow_up, upwards=True))
    plan, null = trial.plan(trial.stage_of(sizes)), trial.at_null()
    final = plan.stages[-1]
    _check_counts(spec, trial, final)
    h0, h1 = null.stops(plan), trial.stops(plan)
    analyses = _looks(spec, trial, plan, h0, h1)
    enrolled, dates = [look.enrolled for look in analyses], [stage.date for stage in plan.stages]
    events = [[sum(case.events(stage)) for stage in plan.stages] for case in (null, trial)]
    overruled = null.stops(plan._replace(rule=plan.rule.as_tested()))
    return ParallelDesign(
        design="parallel",
        endpoint="count",
        method=spec.method,
        solved_for=_unknown(spec),
        sample_size=SampleSize(
            total=sizes.total, per_arm=sizes.per_arm, evaluable=sum(sizes.evaluable), evaluable_per_arm=sizes.evaluable
        ),
        effect=Effect(direction=spec.direction, margin=_margin(spec, trial)),
        power=h1.power,
        type_i_error=looks.false_positives(overruled, trial.monitor) if spec.interim else spec.hypothesis.alpha,
        events=analyses[-1].events,
        duration=final.date if spec.accrual else None,
        accrual_duration=final.entry.duration if spec.accrual else None,
        follow_up=trial.follow_up,
        expected_sample_size=ByHypothesis(h0=h0.mean(enrolled), h1=h1.mean(enrolled)),
        expected_events=ByHypothesis(h0=h0.mean(events[0]), h1=h1.mean(events[1])),
        expected_duration=ByHypothesis(h0=h0.mean(dates), h1=h1.mean(dates)) if spec.accrual else None,
        early_stop_probability=looks.early(h0, h1),
        looks=analyses,
        unrounded=_unrounded(spec, exact, unrounded, plan),
        derived=_derived(trial, plan),
        notes=[*uneven_split(sizes.total, trial.ratio, sizes.per_arm), *_notes(spec, trial, plan)],
    )


def _unknown(spec: CountSpec) -> Unknown:
    found = unknown(spec)
    return "follow_up" if spec.given_follow_up is None else found


def _margin(spec: CountSpec, trial: CountTrial) -> float | None:
    if spec.hypothesis.type == "superiority":
        return None
    return math.exp(spec.log_margin) if spec.hypothesis.type == "equivalence" else trial.ratio_at(-spec.log_margin)


def _solve(spec: CountSpec, imposed: int | None) -> tuple[CountTrial, Sizes, Stage]:
    """The trial with its unknown filled in, its whole-number sizes, and its final analysis before rounding."""
    trial, solved_for, target = CountTrial.of(spec), _unknown(spec), spec.hypothesis.power or 0.0
    if imposed is None:
        total = trial.unrounded(target)
        return trial, trial.required(target, total), trial.final(total)
    sizes = trial.enrolling(imposed)
    if min(sizes.evaluable) < FEWEST_PER_ARM:
        raise refusal("sample_size", f"leaves an arm with under {FEWEST_PER_ARM} patients after dropout. Raise it.")
    if solved_for == "effect":
        solve = partial(solve_benefit, target=target, bounds=trial.limits, most=math.log(1000))
        benefit = solve_with_looks(solve, lambda b: replace(trial, benefit=b).power(sizes, not spec.dated), target)
        trial = replace(trial, benefit=benefit)
    elif solved_for == "follow_up":
        trial = replace(trial, follow_up=_follow_up(trial, sizes, target))
    elif solved_for == "power":
        trial = replace(trial, monitor=trial.monitor.attaining(lambda m: replace(trial, monitor=m).power(sizes)))
    return trial, sizes, trial.stage_of(sizes)


def _follow_up(trial: CountTrial, sizes: Sizes, target: float) -> float:
    longest = MAX_COUNT / (1 + trial.dispersion) / max(trial.rates)

    def power(time: float) -> float:
        return replace(trial, follow_up=time).power(sizes, whole=trial.accrual is None)

    def solve(defined: Callable[[float], float]) -> float:
        try:
            return first_reach(defined, target, [0.0, *geometric(longest * 1e-7, longest)], 1e-11)
        except OutOfReachError as error:
            message = (
                f"is too small for a power of {target:g} however long the follow-up; the most is {error.best:.3f}."
            )
            raise refusal("sample_size", f"{message} Raise it, or leave it out and state the follow-up.") from None

    with suppress(LooksError):
        if power(0.0) >= target:
            return 0.0
    return solve_with_looks(solve, power, target)


def _check_counts(spec: CountSpec, trial: CountTrial, final: Stage) -> None:
    most = max(*trial.rates, *trial.at_null().rates) * min(trial.longest, final.date)
    if most * (1 + trial.dispersion) > MAX_COUNT * 1.02:
        message = f"gives up to {most:,.0f} events a patient, past the limit of {MAX_COUNT:,}/(1 + dispersion)."
        remedy = f"Check that it is per {spec.time_unit.removesuffix('s')}, or treat the endpoint as continuous."
        raise refusal("arms.0.rate", f"{message} {remedy}")
    if spec.method != "simulation" and min(trial.events(final)) < FEWEST_EVENTS:
        message = (
            f"is {spec.method}, whose formula fails when an arm expects fewer than {FEWEST_EVENTS} events, as here."
        )
        raise refusal("method", f"{message} Check the rates, or state the effect and a size and use simulation.")


def _looks(spec: CountSpec, trial: CountTrial, plan: Plan, h0: Stops, h1: Stops) -> list[Look]:
    stages: list[dict[str, Any]] = []
    for stage in plan.stages:
        enrolled = round(stage.total * stage.entered)
        counts = {"sample_size": enrolled, "enrolled": enrolled, "time": stage.date if spec.accrual else None}
        counts["degrees_of_freedom"] = round(trial.degrees_of_freedom(stage)) if trial.small_sample else None
        if spec.dated:
            stages.append(counts | {"events": max(1, round(sum(trial.events(stage))))})
        else:
            stages.append(counts | {"per_arm": trial.enrolling(enrolled).per_arm, "evaluable": sum(stage.evaluable)})
    lower, upper = trial.limits

    def effect_at(look: int, z: float, other: bool) -> float | None:
        null, sign = (upper or 0.0, -1) if other else (lower, 1)
        benefit = trial.benefit_at(plan.stages[look], sign * z, null)
        return trial.ratio_at(benefit) if abs(benefit) < math.log(1e4) else None

    two_tests = trial.monitor.both_tails or upper is not None
    return looks.whole_looks(plan.rule, trial.monitor, stages, effect_at, two_tests, h0, h1)


def _unrounded(spec: CountSpec, trial: CountTrial, final: Stage, whole: Plan) -> Unrounded:
    try:
        plan = trial.plan(final, whole=False)
    except LooksError:  # in a tiny trial, only rounding up makes room for the first look
        plan = whole
    stages = [
        {
            "sample_size": sum(stage.evaluable) * stage.entered,
            "events": sum(trial.events(stage)),
            "time": stage.date if spec.accrual else None,
        }
        for stage in plan.stages
    ]
    return Unrounded(
        sample_size=sum(final.evaluable),
        events=sum(trial.events(final)),
        duration=final.date if spec.accrual else None,
        accrual_duration=final.entry.duration if spec.accrual else None,
        inflation_factor=plan.rule.inflation,
        looks=looks.unrounded_looks(plan.rule, trial.monitor, stages),
    )


def _derived(trial: CountTrial, plan: Plan) -> dict[str, float]:
    """All of the final analysis."""
    final, error = plan.stages[-1], trial.error(plan.stages[-1])
    by_arm = {
        "exposure": [exposure.mean for exposure in trial.exposures(final)],
        "events": trial.events(final),
        "missing": trial.dropout,
        "information": trial.information_each(final, trial.rates),
    }
    nulls = zip(("null_error", "null_error_upper"), trial.limits, strict=True)
    return {
        "rate_ratio": trial.ratio_at(trial.benefit),
        "dispersion": trial.dispersion,
        "treated_rate": trial.rates[1],
        **{f"{arm}_{name}": pair[i] for name, pair in by_arm.items() for i, arm in enumerate(("control", "treated"))},
        "standard_error": error,
        "information": error**-2,
        **{name: trial.null_error(final, null) for name, null in nulls if null is not None},
        "widening": trial.widening(final, z_above(trial.monitor.alpha)),
        "critical_value": z_above(trial.monitor.alpha),
        "power": trial.single_power(final),
        "inflation_factor": plan.rule.inflation,
        "rule_power": trial.monitor.power,
    }


def _notes(spec: CountSpec, trial: CountTrial, plan: Plan) -> Iterator[Note]:
    first, where = plan.stages[0], " at the first analysis" if spec.interim else ""
    if min(trial.events(first)) < FEW_EVENTS:
        text = f"An arm is expected to have fewer than {FEW_EVENTS} events{where}, too few for a large-sample formula"
        yield Note(code="few_events", text=f"{text} to be relied on; go by the simulation check.")
    if spec.test != "poisson" and not trial.small_sample and min(plan.stages[-1].evaluable) < FEW_PATIENTS:
        text = f"With fewer than {FEW_PATIENTS} participants in an arm, the Wald test of a negative binomial model can"
        yield Note(code="few_patients", text=f"{text} exceed its level unless it has a small-sample correction.")
    if spec.test == "poisson":
        text = "The Poisson model holds its level only if participants do not differ in their own rates of events."
        yield Note(code="poisson", text=f"{text} If they may, a negative binomial model is the safer choice.")
    if spec.given_follow_up is None and trial.follow_up == 0:
        text = "The target power is already reached when the last participant enters, so none is followed further."
        yield Note(code="no_follow_up_needed", text=text)
