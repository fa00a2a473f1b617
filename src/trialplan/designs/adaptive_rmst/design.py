"""The initial log-rank size, and the constants of the rule that may change it."""

from dataclasses import replace

from trialplan.designs.core.solve import solve
from trialplan.designs.endpoints.time_to_event.power import Schedule
from trialplan.designs.endpoints.time_to_event.result import result
from trialplan.designs.endpoints.time_to_event.tests import Test
from trialplan.designs.endpoints.time_to_event.trial import SurvivalTrial
from trialplan.designs.endpoints.time_to_event.trial import trial as logrank_trial
from trialplan.results.adaptive_rmst import InitialDesign, Interim, Logrank, Resizing
from trialplan.spec.adaptive_rmst import AdaptiveRmstSpec
from trialplan.spec.errors import refusal
from trialplan.stats.common import z_above
from trialplan.stats.entry import Entry
from trialplan.stats.hazards import NO_HAZARD
from trialplan.stats.rounding import split

FEWEST_INTERIM_EVENTS = 5
MAX_GROWTH = 10
"""The cap, as a multiple of the initial size. Every simulated trial draws everyone who could enter."""


def calculate(spec: AdaptiveRmstSpec, total: int | None = None) -> InitialDesign:
    """`total` imposes an initial size, to follow a published design."""
    trial = logrank_trial(spec).designing()
    fixed = result(solve(trial, total))
    schedule = trial.in_real_numbers(fixed.sample_size.total)
    return InitialDesign(
        design="adaptive_rmst",
        method=fixed.method,
        sample_size=fixed.sample_size,
        direction=trial.direction,
        hazard_ratio=trial.hazard_ratio,
        accrual_duration=schedule.entry.duration,
        follow_up=spec.given_follow_up or 0.0,
        duration=schedule.when,
        nominal_z=z_above(spec.hypothesis.one_sided_alpha),
        logrank=Logrank(
            unrounded_size=fixed.unrounded.sample_size,
            power=fixed.power,
            events=trial.events(schedule),
            derived=fixed.derived,
            unrounded_duration=fixed.unrounded.duration or 0.0,
        ),
        interim=_interim(spec, trial, schedule),
        resizing=_resizing(spec, trial, schedule),
        notes=fixed.notes,
    )


def _interim(spec: AdaptiveRmstSpec, trial: SurvivalTrial, schedule: Schedule) -> Interim:
    time, closes = spec.design.interim_time, schedule.entry.duration
    if time >= closes:
        message = f"is {time:g}, but recruitment ends at {closes:.4g}, and the size must still be open to change."
        raise refusal("design.interim_time", f"{message} Make it earlier, or recruit for longer.")
    if (events := trial.events(schedule._replace(when=time))) < FEWEST_INTERIM_EVENTS:
        message = f"is {time:g}, when fewer than {FEWEST_INTERIM_EVENTS} events are expected: too few to test"
        raise refusal("design.interim_time", f"{message} proportional hazards. Make it later.")
    return Interim(
        time=time,
        sample_size=schedule.total * float(schedule.entry.share_by(time)),
        events=events,
        chi_square=z_above(spec.design.interim_alpha / 2) ** 2,
    )


def _resizing(spec: AdaptiveRmstSpec, trial: SurvivalTrial, schedule: Schedule) -> Resizing:
    rule, test = spec.design, Test("rmst", horizon=spec.design.tau)
    if rule.maximum < schedule.total:
        message = f"is {rule.maximum}, but the log-rank test needs {schedule.total}."
        raise refusal("design.maximum", f"{message} Raise it to at least that.")
    if rule.maximum > (most := MAX_GROWTH * schedule.total):
        message = f"is {rule.maximum:,}, past the limit of {MAX_GROWTH} times the initial size of {schedule.total:,}."
        raise refusal("design.maximum", f"{message} Write at most {most}.")
    control, treated = test.summaries(trial.cohort(schedule.entry), schedule.when)
    benefit, variance = -trial.direction * (treated.value - control.value), control.variance + treated.variance
    if benefit <= 1e-9 * rule.tau:
        message = f"is {rule.tau:g}, and up to then the assumed curves give the experimental arm no advantage."
        raise refusal("design.tau", f"{message} Choose a later horizon.")
    if (difference := rule.rmst_difference or benefit) >= rule.tau:
        raise refusal("design.rmst_difference", f"is {difference:g}, but must be less than tau. Lower it.")
    complete = replace(trial.model, losses=(NO_HAZARD,) * 2).cohort(trial.ratio, Entry.over(0))
    z_power = z_above(1 - (spec.hypothesis.power or 0.0))
    maximum = max(rule.maximum - rule.maximum % sum(trial.ratio), int(schedule.total))
    return Resizing(
        difference=difference,
        assumed_difference=benefit,
        z_power=z_power,
        censoring_factor=variance / sum(arm.variance for arm in test.summaries(complete, 2 * rule.tau)),
        assumed_size=(z_above(spec.hypothesis.one_sided_alpha) + z_power) ** 2 * variance / difference**2,
        maximum=maximum,
        maximum_per_arm=split(maximum, trial.ratio),
        longest_accrual=schedule.entry.duration * maximum / schedule.total,
    )
