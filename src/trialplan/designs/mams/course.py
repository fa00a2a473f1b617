"""How a trial of several stages unfolds: who has entered, the events that they have had, and when each stage ends."""

import math
from dataclasses import dataclass, replace

import numpy as np

from trialplan.designs.core.survival_model import event_hazard, loss_hazard
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.mams import MamsSpec, Outcome
from trialplan.stats.cohort import Arm, Cohort
from trialplan.stats.common import Array
from trialplan.stats.entry import Entry
from trialplan.stats.hazards import Hazard
from trialplan.stats.roots import OutOfReachError, first_reach, geometric
from trialplan.stats.scores import Score

_NONE = 1e-9
"""Stands for no events, where a formula divides by them."""


@dataclass(frozen=True)
class Course:
    """The stages that have ended so far. The next runs on without end."""

    spec: MamsSpec
    arms: tuple[int, ...]
    """Recruiting in each stage, with the control."""
    ends: tuple[float, ...] = ()
    pace: float = 1.0
    """A factor on every rate of entry."""
    risk: float = 1.0
    """A factor on the hazard of every outcome in every arm."""

    @classmethod
    def planned(cls, spec: MamsSpec) -> "Course":
        return cls(spec, tuple(spec.planned_arms))

    def ending(self, date: float) -> "Course":
        return replace(self, ends=(*self.ends, date))

    def hazard(self, outcome: Outcome) -> Hazard:
        return event_hazard(self.spec.arms[0].on(outcome).survival or []).times([self.risk])

    def entries(self, date: float) -> tuple[Array, Array, Array]:
        """The times up to this date at which the pace changes, and the patients by each: the control's, and all."""
        spec, accrual = self.spec, self.spec.accrual
        periods = np.cumsum(accrual.lengths)
        times = np.unique(np.minimum([0, *periods, *self.ends, date], min(date, spec.recruitment_stops)))
        stage = np.minimum(np.searchsorted(self.ends, times[:-1], side="right"), len(self.arms) - 1)
        rates = np.array(accrual.paces)[np.searchsorted(periods, times[:-1], side="right")]
        everyone = np.diff(times) * rates * np.array(spec.paces)[stage] * self.pace
        control = everyone / (1 + float(spec.allocation) * (np.array(self.arms)[stage] - 1))
        return times, np.cumsum([0, *control]), np.cumsum([0, *everyone])

    def controls(self, date: float) -> float:
        return float(self.entries(date)[1][-1])

    def patients(self, date: float) -> float:
        return float(self.entries(date)[2][-1])

    def events(self, outcome: Outcome, date: float, ratio: float | None = None) -> float:
        """Expected on the control or, given its hazard ratio, on an arm that has recruited throughout."""
        size = float(self.spec.allocation) if ratio else 1.0
        cohort, controls = self._cohort(outcome, date, [(size, ratio or 1.0)])
        return max(controls * cohort.events(date), _NONE)

    def information(self, outcome: Outcome, date: float, ratio: float) -> float:
        """That of Cox's model about the log hazard ratio of such an arm."""
        cohort, controls = self._cohort(outcome, date, [(1.0, 1.0), (float(self.spec.allocation), ratio)])
        return controls * Score(cohort, date, ratio).variance

    def _cohort(self, outcome: Outcome, date: float, arms: list[tuple[float, float]]) -> tuple[Cohort, float]:
        """From each arm's relative size and hazard ratio. Its quantities are per control patient, of whom so many."""
        times, entered, _ = self.entries(date)
        hazard, loss, controls = self.hazard(outcome), loss_hazard(self.spec.dropout), float(entered[-1])
        entry = Entry(tuple(times.tolist()), tuple((entered / (controls or 1.0)).tolist()))
        return Cohort(tuple(Arm(size, hazard.times([ratio]), loss) for size, ratio in arms), entry), controls

    def dates(self, outcome: Outcome) -> list[float]:
        """To search for the next stage's end: from its start until events run out or the patients are too many."""
        spec, start = self.spec, self.ends[-1] if self.ends else 0.0
        accrual, pace = spec.accrual, spec.paces[len(self.ends)] * self.pace
        last = max(start, sum(accrual.lengths)) + MAX_PATIENTS / (accrual.paces[-1] * pace)
        if spec.recruitment_stops < last:
            last = spec.recruitment_stops + min(self.hazard(outcome).last_event, loss_hazard(spec.dropout).last_event)
        return (
            [start, *(start + wait for wait in geometric(1e-4 * (last - start), last - start, 4))]
            if last > start
            else [start]
        )

    def date_of(self, outcome: Outcome, events: float) -> float:
        """When the next stage is expected to have these events on the control; infinite if it never is."""
        try:
            return first_reach(lambda date: self.events(outcome, date), events, self.dates(outcome), 1e-10)
        except OutOfReachError:
            return math.inf

    def waiting_for(self, counts: list[int]) -> tuple["Course", bool]:
        """The whole trial, and whether every count is reached. A stage that falls short ends when events run out."""
        course, reached = self, True
        for outcome, count in zip(self.spec.outcomes, counts, strict=True):
            date = course.date_of(outcome, count)
            course, reached = course.ending(min(date, course.dates(outcome)[-1])), reached and math.isfinite(date)
        return course, reached
