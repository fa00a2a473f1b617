"""A measured and a time-to-event endpoint behind one interface, each on its own two-arm calculator."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy.special import expit

from trialplan.designs.core import comparison as core
from trialplan.designs.core.explore import Change
from trialplan.designs.core.looks import planned_rule
from trialplan.designs.core.monitor import Rule
from trialplan.designs.core.result import result as measured_result
from trialplan.designs.core.solve import solve
from trialplan.designs.endpoints import binary, continuous, ratio_margin
from trialplan.designs.endpoints.binary import Proportions
from trialplan.designs.endpoints.continuous import Means
from trialplan.designs.endpoints.ratio_margin import Ratios
from trialplan.designs.endpoints.time_to_event import trial as survival
from trialplan.designs.endpoints.time_to_event.power import Plan
from trialplan.designs.endpoints.time_to_event.result import result as timed_result
from trialplan.designs.endpoints.time_to_event.trial import SurvivalTrial
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.endpoints.continuous import ContinuousSpec
from trialplan.spec.endpoints.ratio_margin import RatioMarginSpec
from trialplan.spec.endpoints.time_to_event import SurvivalSpec
from trialplan.spec.two_endpoints.trial import Alone
from trialplan.stats.common import Array
from trialplan.stats.two_endpoints.influence import Influence, binary_steps, event_steps, normal_steps
from trialplan.stats.two_endpoints.joint import Course

Size = float | int | ParallelDesign
"""A real total; a whole one, whose looks and events are rounded; or a finished design, which is kept as it is."""
_WEAKER = (0.8, 0.9)


class Analyses(NamedTuple):
    """One endpoint's analyses, laid out."""

    course: Course
    influence: Callable[[int, Array], Influence]
    """Of a patient in an arm. The times since entry are the edges of the intervals, if the endpoint needs any."""
    times: Array
    """Edges that would serve it; none for a measurement."""


def _course(power: float, means: Array, rule: Rule) -> Course:
    return Course(power, means, np.array(rule.bounds.efficacy), np.array(rule.bounds.futility))


@dataclass(frozen=True)
class Measured:
    trial: core.Comparison

    def at_level(self, alpha: float) -> Self:
        return replace(self, trial=replace(self.trial, monitor=replace(self.trial.monitor, alpha=alpha)))

    def _plan(self, size: Size) -> core.Plan:
        trial, sizing = self.trial, self.trial.sizing
        if isinstance(size, ParallelDesign):
            return core.Plan([sizing.whole(look.sample_size) for look in size.looks], planned_rule(trial.monitor, size))
        return trial.plan(sizing.whole(size)) if isinstance(size, int) else trial.plan(sizing.real(size), whole=False)

    def analyses(self, size: Size, null: bool = False) -> Analyses:
        """Under the null hypothesis the futility bounds are ignored."""
        plan, trial = self._plan(size), self.trial
        if null:
            trial, plan = trial.at_null(), plan._replace(rule=plan.rule.as_tested())
        power, fractions = trial.stops(plan).power, np.array(plan.rule.information)
        drift = 0.0 if null else plan.rule.drift(power)

        def influence(arm: int, _: Array) -> Influence:
            model = trial.model
            if isinstance(model, Means):
                steps, slope = normal_steps(), model.sds[arm]
            else:
                assert isinstance(model, Proportions)
                steps, slope = binary_steps((model.control, model.treated)[arm]), _slope(model, arm)
            weight = model.direction * (2 * arm - 1) * slope / trial.sizing.kept[arm]
            return Influence(steps, np.array([weight]), np.array([1 - trial.sizing.dropout[arm]]), fractions[:, None])

        return Analyses(_course(power, drift * np.sqrt(fractions), plan.rule), influence, np.zeros(0))

    def with_effect(self, share: float) -> Self:
        """This share of the assumed effect's distance from the null hypothesis."""
        model = self.trial.model
        benefit = model.limits.lower + share * (model.benefit - model.limits.lower)
        return replace(self, trial=self.trial.with_benefit(float(np.clip(benefit, *model.benefit_range()))))

    def variations(self) -> Iterator[Change[Self]]:
        model = self.trial.model
        for other in map(self.with_effect, _WEAKER):
            yield model.EFFECT, model.effect(model.benefit), model.effect(other.trial.model.benefit), other
        for name, old, new, varied in model.variations():
            yield name, old, new, replace(self, trial=replace(self.trial, model=varied))


def _slope(comparison: Proportions, arm: int) -> float:
    """How much an arm's proportion moves the contrast that is tested."""
    if not isinstance(comparison, Ratios):
        return 1.0
    proportion = (comparison.control, comparison.treated)[arm]
    if comparison.spec.hypothesis.scale == "odds_ratio":
        return 1 / (proportion * (1 - proportion))
    return 1 / proportion if comparison.test == "wald" else (comparison.spec.margin, 1.0)[arm]


@dataclass(frozen=True)
class Timed:
    trial: SurvivalTrial

    def at_level(self, alpha: float) -> Self:
        return replace(self, trial=replace(self.trial, monitor=replace(self.trial.monitor, alpha=alpha)))

    def laid_out(self, size: Size) -> Plan:
        if isinstance(size, ParallelDesign):
            return self.trial.planned(size)
        return self.trial.laid_out(
            self.trial.enrolling(size) if isinstance(size, int) else self.trial.in_real_numbers(size)
        )

    def analyses(self, size: Size, null: bool = False) -> Analyses:
        """Under the null hypothesis the futility bounds are ignored."""
        plan, trial = self.laid_out(size), self.trial
        if null:
            trial = trial.at_null()
            plan = trial.unfolding(plan._replace(rule=plan.rule.as_tested()))
        power = (trial.null_stops(plan) if null else trial.stops(plan)).power
        drifts = [0.0 if null else trial.statistics(plan.schedule._replace(when=when))[0].drift for when in plan.times]
        control, treated = arms = trial.cohort(plan.entry, plan.total).arms

        def influence(arm: int, edges: Array) -> Influence:
            time = (edges[1:] + edges[:-1]) / 2
            odds = math.log(treated.share / control.share) + control.exit_hazard(time) - treated.exit_hazard(time)
            weights = trial.direction * (arm - expit(odds + trial.edge))
            entered = plan.entry.share_by(np.subtract.outer(plan.times, time))
            steps = event_steps(arms[arm].event.survival(edges))
            return Influence(steps, weights, arms[arm].loss.survival(time), entered)

        end = plan.times[-1]
        times = np.concatenate([np.linspace(0, end, 9), plan.times, self.quantiles(end, 16)])
        return Analyses(_course(power, math.sqrt(plan.total) * np.array(drifts), plan.rule), influence, times)

    def quantiles(self, end: float, number: int, arm: int = 0) -> Array:
        """Times that divide an arm's events up to `end` into about equal parts, and more finely at the last."""
        curve = self.trial.model.curves[arm]
        failed = (1 - max(float(curve.survival(end)), 1e-4)) * np.sin(np.linspace(0, np.pi / 2, number + 1)[1:-1])
        return np.array([curve.time_to(-math.log1p(-share)) for share in failed if share > 0])

    def with_effect(self, share: float) -> Self:
        """This share of the assumed effect's distance from the null hypothesis, which needs proportional hazards."""
        lower, benefit = self.trial.limits.lower, self.trial.direction * math.log(self.trial.hazard_ratio or math.nan)
        return replace(self, trial=self.trial.with_benefit(lower + share * (benefit - lower)))

    def _scaled(self, control: float, treated: float) -> Self:
        return replace(self, trial=replace(self.trial, model=self.trial.model.scaled(control, treated)))

    def variations(self) -> Iterator[Change[Self]]:
        if ratio := self.trial.hazard_ratio:
            for other in map(self.with_effect, _WEAKER):
                yield "hazard_ratio", ratio, other.trial.hazard_ratio or math.nan, other
        else:
            for factor in (1.05**-self.trial.direction, 1.1**-self.trial.direction):
                yield "treated_hazard_multiple", 1.0, factor, self._scaled(1, factor)
        yield "hazard_multiple", 1.0, 0.8, self._scaled(0.8, 0.8)


Endpoint = Measured | Timed


def endpoint(spec: Alone) -> Endpoint:
    if isinstance(spec, SurvivalSpec):
        return Timed(survival.trial(spec))
    if isinstance(spec, ContinuousSpec):
        return Measured(continuous.trial(spec))
    return Measured(ratio_margin.trial(spec) if isinstance(spec, RatioMarginSpec) else binary.trial(spec))


def design_of(spec: Alone) -> ParallelDesign:
    own = endpoint(spec)
    if isinstance(own, Timed):
        return timed_result(solve(own.trial.designing()))
    return measured_result(solve(own.trial.designing()))
