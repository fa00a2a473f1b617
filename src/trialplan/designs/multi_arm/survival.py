"""Several arms' times to an event, compared by one test."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np

from trialplan.designs.core.explore import Change, Curves
from trialplan.designs.core.survival_model import expected_date
from trialplan.designs.multi_arm.course import Course
from trialplan.designs.multi_arm.monitor import Monitor
from trialplan.designs.multi_arm.trial import JointTrial, Plan, comparison
from trialplan.results.multi_arm import MultiArmDesign
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.multi_arm.survival import ManySurvivalSpec
from trialplan.stats.cohort import Cohort
from trialplan.stats.multi_arm import logrank
from trialplan.stats.multi_arm.power import Moments
from trialplan.stats.roots import root
from trialplan.stats.rounding import round_up
from trialplan.stats.scores import Weight


@dataclass(frozen=True)
class SurvivalTrial(JointTrial):
    course: Course

    def cohort(self, total: float) -> Cohort:
        return self.course.cohort(total, self.parts(total))

    def enrolling(self, total: int) -> Plan:
        return Plan(total, self.course.count(self.parts(total)))

    def moments(self, plan: Plan) -> Moments:
        cohort, when = self.cohort(plan.total), plan.date or self.course.date(plan.total)
        if plan.events and self.method == "direct":
            when = self.course.typical_date(self.parts(plan.total), plan.events)
        elif plan.events:
            when = cohort.time_of(plan.events / plan.total)
        return logrank.moments(self.comparison, cohort, when, self.weight, self.method, self.course.by_events)

    @property
    def weight(self) -> Weight:
        return self.course.weight

    @cached_property
    def at_null(self) -> "SurvivalTrial":
        return replace(self, course=replace(self.course, model=self.course.model.with_ratio(1.0).without_switching()))

    def time_of(self, plan: Plan, count: float) -> float:
        return expected_date(self.cohort(plan.total), count / plan.total)

    def final_count(self, plan: Plan) -> float:
        return plan.events or self.course.events(plan.total, self.parts(plan.total))

    def counts(self, plan: Plan, fractions: list[float]) -> list[float]:
        final, null = self.final_count(plan), self.at_null
        exact = [fraction * final for fraction in fractions]
        if self.course.spec.analysis.test != "logrank":
            cohort, end = null.cohort(plan.total), null.time_of(plan, final)
            exact = [plan.total * cohort.events(_time_with(cohort, end, self.weight, part)) for part in fractions]
        return [max(1, round_up(count)) for count in exact] if plan.events else exact

    def interim_moments(self, plan: Plan, count: float) -> Moments:
        when = self.time_of(plan, count)
        return logrank.moments(self.comparison, self.cohort(plan.total), when, self.weight, self.method, True)

    def information(self, plan: Plan, counts: list[float], null: bool) -> list[float]:
        if null and self.course.spec.analysis.test == "logrank":
            return counts
        trial = self.at_null if null else self
        cohort = trial.cohort(plan.total)
        return [logrank.information(cohort, trial.time_of(plan, count), self.weight) for count in counts]

    def planned(self, design: MultiArmDesign) -> Plan:
        plan = super().planned(design)
        return plan._replace(events=design.events) if self.course.by_events else plan._replace(date=design.duration)

    def details(self, design: MultiArmDesign, plan: Plan) -> dict[str, Any]:
        return self.course.timetable(design, plan.events)

    def look(self, plan: Plan, count: int) -> dict[str, Any]:
        time = self.time_of(plan, count)
        enrolled = plan.total * float(self.cohort(plan.total).entry.share_by(time))
        return {"events": count, "time": time, "enrolled": enrolled}

    def variations(self) -> Iterator[Change[Self]]:
        return ((name, old, new, replace(self, course=course)) for name, old, new, course in self.course.variations())

    def curves(self, design: MultiArmDesign) -> Curves:
        return self.course.curves(design)


class SummariesTrial(SurvivalTrial):
    """The arms' restricted means, or their survival at a milestone, each weighted by its precision."""

    @property
    def methods(self) -> Sequence[str]:
        return ("direct",)

    def designing(self, total: int = MAX_PATIENTS) -> Self:
        self.course.check_horizon(self.spec.given_size or total)
        return super().designing(total)

    def moments(self, plan: Plan) -> Moments:
        cohort, when = self.cohort(plan.total), plan.date or self.course.date(plan.total)
        values, variances = self.course.summaries(
            cohort, cohort.time_of(plan.events / plan.total) if plan.events else when
        )
        weights = 1 / variances
        null = np.diag(weights) - np.outer(weights, weights) / weights.sum()
        mean = self.comparison.whitening(null) @ null @ (values - values[0])
        return Moments(mean, np.eye(len(mean)))


@lru_cache(maxsize=64)
def _time_with(cohort: Cohort, end: float, weight: Weight, fraction: float) -> float:
    """When the information is this fraction of that at the end."""
    wanted = fraction * logrank.information(cohort, end, weight)
    return root(lambda when: logrank.information(cohort, when, weight) - wanted if when else -wanted, 0, end, 1e-10)


def trial(spec: ManySurvivalSpec) -> SurvivalTrial:
    kind = SummariesTrial if spec.analysis.on_curves else SurvivalTrial
    return kind(spec, comparison(spec), spec.method, Monitor.of(spec), Course.of(spec))
