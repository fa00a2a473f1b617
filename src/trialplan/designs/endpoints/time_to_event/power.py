"""The assumptions of a time-to-event trial, and the power that follows from them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import NamedTuple, Self

import numpy as np

from trialplan.designs.core import equivalence
from trialplan.designs.core.monitor import Monitor, Rule, Shape, Stops, ZOfEffect
from trialplan.designs.core.search import LooksError
from trialplan.designs.core.survival_model import Model, expected_date
from trialplan.designs.endpoints.time_to_event import tests as survival_tests
from trialplan.designs.endpoints.time_to_event.tests import Test
from trialplan.spec.errors import refusal
from trialplan.stats.cohort import Cohort
from trialplan.stats.common import Limits, Pair, all_reject, z_above
from trialplan.stats.crossing import REACH
from trialplan.stats.entry import Entry
from trialplan.stats.logrank import SHORT_FORMULAS, Statistic
from trialplan.stats.roots import root
from trialplan.stats.rounding import split

_events = lru_cache(maxsize=256)(Cohort.events)


class Schedule(NamedTuple):
    """How many enter, how they enter, and the calendar time of the final analysis."""

    total: float
    entry: Entry
    when: float
    counts: list[float] | None = None
    """The events that each analysis waits for, once they are whole numbers."""


class Plan(NamedTuple):
    """A trial with its analyses laid out: the events and the calendar time of each, and the rule."""

    total: float
    entry: Entry
    events: list[float]
    times: list[float]
    rule: Rule

    @property
    def schedule(self) -> Schedule:
        return Schedule(self.total, self.entry, self.times[-1])


@dataclass(frozen=True)
class Survival:
    model: Model
    test: Test
    stratified: bool
    ratio: list[int]
    limits: Limits
    """On the scale of the benefit: the log hazard ratio times `direction`, or a difference between the curves."""
    edge: float
    """The log hazard ratio at the harmful edge of the null hypothesis."""
    direction: int
    """−1 if a lower hazard favours the experimental arm, as is usual; +1 if the event is a good one."""
    monitor: Monitor
    method: str
    event_driven: bool

    @property
    def hazard_ratio(self) -> float | None:
        """On treatment."""
        return self.model.hazard_ratio()

    @property
    def steady(self) -> bool:
        """Whether the hazard ratio of the arms as randomized is constant."""
        return self.hazard_ratio is not None and not any(self.model.switches)

    @property
    def ratio_limits(self) -> Limits:
        """On the scale of `with_benefit`, whatever the test."""
        return self.limits._replace(lower=-self.edge)

    def with_benefit(self, benefit: float) -> Self:
        """With proportional hazards on treatment, and this log hazard ratio times `direction`."""
        return replace(self, model=self.model.with_ratio(math.exp(self.direction * benefit)))

    def at_null(self) -> Self:
        """With no margin, switching changes nothing. With one, it draws the arms together."""
        null = self.with_benefit(-self.edge)
        return null if self.edge else replace(null, model=null.model.without_switching())

    def cohort(self, entry: Entry, total: float | None = None) -> Cohort:
        """A whole-number total is split as it will be; any other, exactly in the allocation ratio."""
        return self.model.cohort(
            split(total, self.ratio) if isinstance(total, int) else self.ratio, entry, self.stratified
        )

    def events(self, schedule: Schedule) -> float:
        return schedule.total * _events(self.cohort(schedule.entry, schedule.total), schedule.when)

    def time_of(self, schedule: Schedule, events: float) -> float:
        return expected_date(self.cohort(schedule.entry, schedule.total), events / schedule.total)

    def statistics(self, schedule: Schedule, upper: bool = False) -> list[Statistic]:
        """For each weight, signed so that a large value rejects; `upper` is for the second test of equivalence."""
        edge, sign = (self.limits.upper or 0.0, -1) if upper else (self.limits.lower, 1)
        cohort = self.cohort(schedule.entry, schedule.total)
        found = survival_tests.statistics(
            self.test, self.method, cohort, schedule.when, self.direction * edge, self.event_driven
        )
        return [z._replace(drift=-self.direction * sign * z.drift) for z in found]

    def precision(self, schedule: Schedule, events: float) -> float:
        """One over the standard error of the estimate; for a log hazard ratio, by Schoenfeld's approximation."""
        if self.test.horizon is not None:
            return math.sqrt(schedule.total * self.statistics(schedule)[0].variance)
        return math.sqrt(events * math.prod(self.ratio)) / sum(self.ratio)

    def z_of(self, schedule: Schedule, events: Sequence[float], times: Sequence[float]) -> ZOfEffect:
        def z(look: int, effect: float) -> float:
            benefit = -self.direction * effect if self.test.horizon else self.direction * math.log(effect)
            return (benefit - self.limits.lower) * self.precision(schedule._replace(when=times[look]), events[look])

        return z

    def information(self, plan: Plan) -> list[float]:
        """At each analysis, under these assumptions."""
        if self.method in SHORT_FORMULAS:
            return plan.events
        cohort = self.cohort(plan.entry, plan.total)
        return survival_tests.information(self.test, cohort, plan.times, self.direction * self.limits.lower)

    def null_information(self, plan: Plan) -> list[float]:
        """That which the bounds are worked out for. For the log-rank test it is the count of events."""
        if self.test.name == "logrank" or len(plan.times) == 1:
            return plan.events
        null = self.at_null()
        return null.information(null.unfolding(plan))

    def interim_looks(self, schedule: Schedule, final: float) -> tuple[list[float], list[float]]:
        """The events and the calendar time of each, when the final analysis has this many events."""
        interim = self.monitor.interim
        if interim is None:
            return [], []
        if interim.times or (interim.fractions and self.test.name != "logrank"):
            times = interim.times or [
                self._time_with(schedule, final, fraction) for fraction in interim.fractions or ()
            ]
            return [self.events(schedule._replace(when=time)) for time in times], times
        counts: list[float] = (
            [*interim.counts] if interim.counts else [part * final for part in interim.fractions or ()]
        )
        return counts, [self.time_of(schedule, count) for count in counts]

    def _time_with(self, schedule: Schedule, final: float, fraction: float) -> float:
        """When a look has this fraction of the null information; found on the null's own clock if it follows events."""
        null = self.at_null()
        end = null.time_of(schedule, final) if self.event_driven else schedule.when
        time = _time_with(
            self.test, null.cohort(schedule.entry, schedule.total), end, self.direction * self.limits.lower, fraction
        )
        return self.time_of(schedule, null.events(schedule._replace(when=time))) if self.event_driven else time

    def laid_out(self, schedule: Schedule) -> Plan:
        """With the expected events, or with the schedule's counts of them."""
        self._reaches_horizon(schedule, "analysis.tau", "leaves the analysis")
        if (events := schedule.counts) is None:
            counts, times = self.interim_looks(schedule, self.events(schedule))
            events = [*counts, self.events(schedule)]
        else:
            times = [self.time_of(schedule, count) for count in events[:-1]]
        plan = Plan(schedule.total, schedule.entry, events, [*times, schedule.when], self.monitor.single())
        if self.monitor.interim:
            self._reaches_horizon(
                schedule._replace(when=plan.times[0]), self.monitor.interim.key, "puts the first look"
            )
        z_of, shape = self.z_of(schedule, events, plan.times), self.shape(schedule, plan.times)
        rule = self.monitor.rule(self.null_information(plan), z_of, events, shape)
        return plan._replace(rule=self._for_the_largest(rule, plan) if len(self.test.weights) > 1 else rule)

    def shape(self, schedule: Schedule, times: Sequence[float]) -> Shape:
        """For looks on these dates, if beta is to be spent under an effect that changes with time."""
        futility = self.monitor.interim.futility if self.monitor.interim else None
        if futility is None or futility.spending is None or self.steady or self.method in SHORT_FORMULAS:
            return None
        *drifts, final = (self.statistics(schedule._replace(when=time))[0].drift for time in (*times, schedule.when))
        return tuple(round(drift / final, 12) for drift in drifts) if final > 1e-9 else None

    def _reaches_horizon(self, schedule: Schedule, key: str, which: str) -> None:
        if self.test.horizon and self.statistics(schedule)[0].variance < 1e-200:
            message = (
                f"{which} at {schedule.when:.3g}, before follow-up can reach the horizon of {self.test.horizon:g}."
            )
            raise LooksError(refusal(key, f"{message} Make it later, or shorten the horizon.").problems)

    def _for_the_largest(self, rule: Rule, plan: Plan) -> Rule:
        """Raise the bounds so that the largest of the statistics spends the same error."""
        null = self.at_null()
        maxima = survival_tests.maxima(
            self.test, null.cohort(plan.entry, plan.total), tuple(null.unfolding(plan).times)
        )
        bounds = maxima.spending(rule.bounds.alpha)
        if any(low >= high for low, high in zip(rule.bounds.futility, bounds, strict=True)):
            raise LooksError(refusal("interim", "has bounds that cross. Lower the futility bound.").problems)
        nominal = tuple(maxima.tail(look, bound) for look, bound in enumerate(bounds))
        return replace(rule, bounds=rule.bounds._replace(efficacy=tuple(bounds)), nominal=nominal)

    def unfolding(self, plan: Plan) -> Plan:
        """What becomes of a plan under these assumptions: counts come sooner or later, or dates bring other counts."""
        if self.event_driven:
            return plan._replace(times=[self.time_of(plan.schedule, count) for count in plan.events])
        return plan._replace(events=[self.events(plan.schedule._replace(when=time)) for time in plan.times])

    def single_power(self, schedule: Schedule, scale: float = 1.0) -> float:
        """Of the final analysis alone, with one statistic, in a trial `scale` times as large."""
        size, cut = math.sqrt(schedule.total * scale), z_above(self.monitor.alpha)
        tests = [self.statistics(schedule, upper)[0] for upper in (False, True)[: 1 + (self.limits.upper is not None)]]
        return all_reject(*((size * z.drift - cut) / z.spread for z in tests))

    def stops(self, plan: Plan) -> Stops:
        if self.monitor.interim is None and len(self.test.weights) == 1:
            return Stops.single(self.single_power(plan.schedule))
        information = _rising(self.information(plan))
        if self.limits.upper is not None:
            return equivalence.exits(plan.rule, information, partial(self._both_above, plan))
        if self.method in SHORT_FORMULAS:
            drift = plan.rule.drift(self.single_power(plan.schedule, 1 / plan.rule.inflation))
            return plan.rule.stops(drift * np.sqrt(information), 1.0, information)
        moments = np.array([self.statistics(plan.schedule._replace(when=time)) for time in plan.times])
        means, spreads = math.sqrt(plan.total) * moments[..., 0], moments[..., 1]
        if len(self.test.weights) == 1:
            return plan.rule.stops(means[:, 0], spreads[:, 0], information)
        maxima = survival_tests.maxima(self.test, self.cohort(plan.entry, plan.total), tuple(plan.times))
        return Stops(*maxima.exits(*((limit[:, None] - means) / spreads for limit in plan.rule.limits())))

    def _both_above(self, plan: Plan, look: int, bound: float) -> Pair:
        """The standardized estimates at which both tests of equivalence reach the bound."""
        schedule = plan.schedule._replace(when=plan.times[look])
        tests = (self.statistics(schedule, upper)[0] for upper in (False, True))
        first, second = ((math.sqrt(plan.total) * z.drift - bound) / z.spread for z in tests)
        return float(np.clip(-first, -REACH, REACH)), float(np.clip(second, -REACH, REACH))

    def null_stops(self, plan: Plan) -> Stops:
        null = self.at_null()
        if len(self.test.weights) > 1 or any(null.model.switches) or (self.limits.upper and self.monitor.interim):
            return null.stops(null.unfolding(plan))
        return plan.rule.stops(
            0.0, 1.0, _rising(self.null_information(plan if self.event_driven else null.unfolding(plan)))
        )

    def power(self, size: Schedule) -> float:
        return self.stops(self.laid_out(size)).power


@lru_cache(maxsize=64)
def _time_with(test: Test, cohort: Cohort, end: float, harm: float, fraction: float) -> float:
    def excess(time: float) -> float:
        return survival_tests.information(test, cohort, (time, end), harm)[0] - fraction

    return root(excess, end * 1e-6, end, 1e-10) if excess(end * 1e-6) < 0 < excess(end) else end


def _rising(amounts: Sequence[float]) -> list[float]:
    """As fractions of the last, kept apart even if events dry up between two looks."""
    fractions = [0.0]
    for amount in amounts:
        fractions.append(max(amount / max(amounts[-1], 1e-300), fractions[-1] + 5e-4))
    return fractions[1:]
