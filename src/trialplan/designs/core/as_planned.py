"""The power of a finished two-arm design under another spec's assumptions. None if it re-estimates its size."""

import math
from dataclasses import replace

from trialplan.designs.core.common import entry
from trialplan.designs.core.measured_trial import MeasuredTrial
from trialplan.designs.core.monitor import Monitor, Rule
from trialplan.designs.core.sizes import Sizes
from trialplan.designs.endpoints.time_to_event.trial import Plan, assumed
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.endpoints.time_to_event import SurvivalSpec
from trialplan.spec.timing import Accrual
from trialplan.spec.two_arms import MeasuredSpec
from trialplan.stats.logrank import SHORT_FORMULAS


def planned_rule(monitor: Monitor, design: ParallelDesign) -> Rule:
    """The bounds that the protocol states, whatever they were derived from."""
    single, looks = monitor.single(), design.looks
    bounds = single.bounds._replace(
        efficacy=tuple(math.inf if look.efficacy_z is None else look.efficacy_z for look in looks),
        futility=tuple(-math.inf if look.futility_z is None else look.futility_z for look in looks),
    )
    information = tuple(look.information for look in looks)
    return replace(single, information=information, bounds=bounds, inflation=design.unrounded.inflation_factor)


def measured(spec: MeasuredSpec, design: ParallelDesign) -> float | None:
    if spec.reestimation:
        return None
    better = "higher" if design.effect.direction > 0 else "lower"
    trial = MeasuredTrial.of(spec.model_copy(update={"endpoint": spec.endpoint.model_copy(update={"better": better})}))
    if not spec.effect_given:
        trial = trial.with_benefit(design.effect.direction * (design.effect.difference or 0.0))
    stages, size = [trial.enrolling(look.sample_size) for look in design.looks], design.sample_size
    counted_on = Sizes(size.per_arm, size.evaluable_per_arm)
    if trial.in_blocks(size.evaluable // sum(trial.ratio)) == counted_on:  # dropout is as was allowed for
        stages[-1] = counted_on
    return trial.stops(planned_rule(trial.monitor, design), [stage.analysed for stage in stages]).power


def survival(spec: SurvivalSpec, design: ParallelDesign) -> float | None:
    if spec.reestimation:
        return None
    trial = assumed(spec, design.effect.direction)
    if not spec.effect_given:
        trial = trial.with_benefit(trial.direction * math.log(design.effect.hazard_ratio or math.nan))
    accrual, total = spec.accrual or Accrual(), design.sample_size.total
    if not accrual.absolute and accrual.length is None:
        accrual = accrual.model_copy(update={"duration": design.accrual_duration})
    if trial.method in SHORT_FORMULAS and (trial.hazard_ratio is None or spec.switching):
        trial = replace(trial, method="direct")
    events, times = ([getattr(look, name) or 0 for look in design.looks] for name in ("events", "time"))
    plan = Plan(total, entry(accrual, total), events, times, planned_rule(trial.monitor, design))
    return trial.stops(trial.following(plan)).power
