"""Several arms' times to an event, each compared with the control's."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from trialplan.designs.core.explore import Change, Curves
from trialplan.designs.core.survival_model import Model
from trialplan.designs.multi_arm.course import Course
from trialplan.designs.pairwise.trial import Goal, PairwiseTrial, Plan
from trialplan.results.pairwise import Look, PairwiseDesign
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.errors import refusal
from trialplan.spec.open_effect import OpenEffect
from trialplan.spec.pairwise.survival import PairwiseSurvivalSpec
from trialplan.stats.cohort import Cohort
from trialplan.stats.common import Array
from trialplan.stats.logrank import schoenfeld
from trialplan.stats.pairwise import logrank
from trialplan.stats.pairwise.dunnett import Statistics, control_loadings, fitted_loadings


@dataclass(frozen=True)
class CurvesTrial(PairwiseTrial):
    spec: PairwiseSurvivalSpec
    method: str
    course: Course

    @property
    def null(self) -> float:
        """The hazard ratio at the edge of the null hypothesis."""
        return math.exp(-self.goal.direction * self.goal.margin)

    @cached_property
    def at_null(self) -> Course:
        return replace(self.course, model=self.course.model.with_ratio(self.null).without_switching())

    def waiting(self, plan: Plan) -> Plan:
        return plan._replace(events=self.course.count([round(n) for n in plan.randomized]))

    def planned(self, design: PairwiseDesign) -> Plan:
        plan = super().planned(design)
        return plan._replace(events=design.events) if self.course.by_events else plan._replace(date=design.duration)

    def analysis(self, plan: Plan) -> tuple[Cohort, float]:
        """The patients, and the date on which they are analysed."""
        total = sum(plan.randomized)
        cohort = self.course.cohort(total, plan.randomized)
        if plan.events and self.method == "direct":
            return cohort, self.course.typical_date([round(n) for n in plan.randomized], plan.events)
        return cohort, cohort.time_of(plan.events / total) if plan.events else plan.date or self.course.date(total)

    def statistics(self, plan: Plan) -> Statistics:
        (cohort, when), scale = self.analysis(plan), -self.goal.direction * math.sqrt(sum(plan.randomized))
        if self.method == "schoenfeld":
            drifts = [schoenfeld(pair, when, self.null).drift * pair.share**0.5 for pair in logrank.pairs(cohort, when)]
            return Statistics(scale * np.array(drifts), np.ones(len(drifts)), self.null_loadings(plan))
        mean, covariance = logrank.moments(cohort, when, self.null, self.course.weight, self.course.by_events)
        np.fill_diagonal(covariance, np.maximum(np.diag(covariance), 1e-12))
        return Statistics(scale * mean, np.sqrt(np.diag(covariance)), fitted_loadings(covariance))

    def null_loadings(self, plan: Plan) -> Array:
        """The variance of an arm's log hazard goes as one over its events, which are those of the null hypothesis."""
        total = sum(plan.randomized)
        chances = self.at_null.cohort(total, plan.randomized).event_chances(self.course.date(total))
        return control_loadings(1 / (np.maximum(chances, 1e-100) * plan.randomized))

    def just_significant(self, plan: Plan, cut: float) -> list[float | None]:
        """By Schoenfeld's variance, for the unweighted test only."""
        if self.course.spec.analysis.test != "logrank":
            return [None] * (len(self.ratio) - 1)
        (cohort, when), sizes = self.analysis(plan), np.array(plan.randomized)
        events, pair = cohort.event_chances(when) * sizes, sizes[0] + sizes[1:]
        errors = 1 / np.sqrt(np.maximum(events[0] + events[1:], 1) * sizes[0] * sizes[1:] / pair**2)
        return (self.null * np.exp(self.goal.direction * cut * errors)).tolist()

    def designing(self) -> Self:
        if self.method != self.spec.method:
            message = "is schoenfeld, which is for the log-rank test with constant hazard ratios, and no switching or"
            raise refusal("method", f"{message} strata. Use direct.")
        return super().designing()

    def completed(self, design: PairwiseDesign, plan: Plan) -> PairwiseDesign:
        times = self.course.timetable(design, plan.events)
        look = Look(**design.looks[0].model_dump() | {"events": times["events"], "time": times["duration"]})
        return PairwiseDesign(**dict(design) | times | {"looks": [look]})

    def variations(self) -> Iterator[Change[Self]]:
        return ((name, old, new, replace(self, course=course)) for name, old, new, course in self.course.variations())

    def formulas(self) -> dict[str, Self]:
        other = "direct" if self.method == "schoenfeld" else "schoenfeld"
        return {other: replace(self, method=other)} if _proportional(self.spec, self.course.model) else {}

    def curves(self, design: PairwiseDesign) -> Curves:
        return self.course.curves(design)


class SummariesTrial(CurvesTrial):
    """Differences in the restricted mean, or in survival at a milestone. The margin is such a difference too."""

    @property
    def null(self) -> float:
        return self.course.null_ratio

    def designing(self) -> Self:
        self.course.check_horizon(self.spec.given_size or MAX_PATIENTS)
        return super().designing()

    def open_effect(self) -> OpenEffect | None:
        effect = super().open_effect()
        return effect and effect._replace(spans=[span._replace(null=self.null) for span in effect.spans])

    def _summaries(self, plan: Plan) -> tuple[Array, Array]:
        """Each comparison's distance from the null hypothesis, and the variance of each arm's estimate."""
        values, variances = self.course.summaries(*self.analysis(plan))
        return self.goal.margin - self.goal.direction * (values[1:] - values[0]), variances / sum(plan.randomized)

    def benefits(self) -> Array:
        return self._summaries(self.in_real_numbers(1000.0))[0]

    def statistics(self, plan: Plan) -> Statistics:
        distances, variances = self._summaries(plan)
        mean = distances / np.sqrt(variances[0] + variances[1:])
        return Statistics(mean, np.ones(len(mean)), control_loadings(variances))

    def null_loadings(self, plan: Plan) -> Array:
        return control_loadings(replace(self, course=self.at_null)._summaries(plan)[1])

    def just_significant(self, plan: Plan, cut: float) -> list[float | None]:
        variances = self._summaries(plan)[1]
        return (self.goal.direction * (self.goal.margin - cut * np.sqrt(variances[0] + variances[1:]))).tolist()


def _proportional(spec: PairwiseSurvivalSpec, model: Model) -> bool:
    """Whether Schoenfeld's formula applies."""
    constant = all(model.hazard_ratio(arm) for arm in range(1, len(spec.names)))
    return constant and spec.analysis.test == "logrank" and not spec.strata and not any(model.switches)


def trial(spec: PairwiseSurvivalSpec) -> CurvesTrial:
    """Where the assumptions rule out the short formula, it gives way to the direct method."""
    course = Course.of(spec)
    method = spec.method if _proportional(spec, course.model) else "direct"
    kind = SummariesTrial if spec.analysis.on_curves else CurvesTrial
    return kind(spec, Goal.of(spec), spec.ratio, [0.0] * len(spec.ratio), method, course)
