"""How a time-to-event trial with several arms unfolds, however the arms are compared."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from trialplan.designs.core import few_events
from trialplan.designs.core.explore import Change, Curves
from trialplan.designs.core.givens import entry
from trialplan.designs.core.survival_model import Model
from trialplan.designs.endpoints.time_to_event.tests import Test
from trialplan.results.design import Note
from trialplan.results.exploration import Exact
from trialplan.results.multi_arm import AtHorizon, SeveralArmsDesign
from trialplan.spec.errors import refusal
from trialplan.spec.multi_arm.common import each
from trialplan.spec.multi_arm.survival import SeveralCurvesSpec
from trialplan.stats.cohort import Cohort
from trialplan.stats.common import Array
from trialplan.stats.rounding import round_down, round_up
from trialplan.stats.scores import Weight
from trialplan.stats.waiting import mean_events, wait_for

_UNREACHED = 1e100


@dataclass(frozen=True)
class Course:
    """`parts` are the arms' relative sizes, and `sizes` their whole numbers of patients."""

    spec: SeveralCurvesSpec
    model: Model

    @classmethod
    def of(cls, spec: SeveralCurvesSpec) -> Self:
        return cls(spec, Model.of(each(spec.arms), spec.dropout, spec.strata, spec.follow_up_per_patient))

    @property
    def weight(self) -> Weight:
        return Weight(*self.spec.analysis.exponents)

    @property
    def by_events(self) -> bool:
        return self.spec.analysis.by_events

    @property
    def test(self) -> Test:
        return Test(self.spec.analysis.test, (self.weight,), self.spec.analysis.tau)

    @cached_property
    def null_ratio(self) -> float:
        """For a test on the curves: the constant hazard ratio with which an arm falls short by just the margin."""
        return math.exp(self.test.ratio_at_margin(self.model, self.spec.margin)) if self.spec.margin else 1.0

    def summaries(self, cohort: Cohort, when: float) -> tuple[Array, Array]:
        """For a test on the curves: each arm's value, and the variance of its estimate times the whole trial's size.
        That is vast, but finite, if nobody has been followed to the horizon."""
        values, variances = np.array(self.test.summaries(cohort, when)).T
        return values, np.clip(variances, 1e-100, _UNREACHED)

    def check_horizon(self, total: float) -> None:
        when, tau = self.date(total), self.spec.analysis.tau
        if tau and self.summaries(self.cohort(total, self.spec.ratio), when)[1].max() >= _UNREACHED:
            message = f"leaves the analysis at {when:.3g}, before follow-up can reach the horizon of {tau:g}."
            raise refusal("analysis.tau", f"{message} Make it later, or shorten the horizon.")

    def _at_horizon(self, cohort: Cohort, when: float, total: int) -> AtHorizon | None:
        if not (tau := self.spec.analysis.tau):
            return None
        values, variances = self.summaries(cohort, when)
        return AtHorizon(
            values=values.tolist(),
            standard_errors=np.sqrt(variances / total).tolist(),
            at_risk=[total * arm.share * float(cohort.at_risk(arm, np.array(tau), when)) for arm in cohort.arms],
            null_hazard_ratio=self.null_ratio,
        )

    def cohort(self, total: float, parts: Sequence[float]) -> Cohort:
        return self.model.cohort(parts, entry(self.spec.accrual, total), self.spec.stratified)

    def date(self, total: float) -> float:
        """The end of the stated follow-up."""
        return entry(self.spec.accrual, total).duration + self.spec.wait

    def events(self, total: float, parts: Sequence[float]) -> float:
        return total * self.cohort(total, parts).events(self.date(total))

    def count(self, sizes: Sequence[int]) -> int | None:
        """The events that the analysis waits for, if it does."""
        if not self.by_events:
            return None
        cohort = self.cohort(total := sum(sizes), sizes)
        most = round_down(total * cohort.events(cohort.end_of_events()))
        return max(1, min(round_up(self.events(total, sizes)), most))

    def typical_date(self, sizes: Sequence[int], count: int) -> float:
        """That of the mean number of events analysed, which is below the count if follow-up can run out first."""
        cohort = self.cohort(total := sum(sizes), sizes)
        return cohort.time_of(
            max(mean_events(count, sizes, cohort.event_chances(cohort.end_of_events())), 1e-9) / total
        )

    def timetable(self, design: SeveralArmsDesign, count: int | None) -> dict[str, Any]:
        """The keys of the result that concern events and dates."""
        total, sizes, notes = design.sample_size.total, design.sample_size.per_arm, list(design.notes)
        if (expected := self.events(total, sizes)) < len(sizes):
            message = f"leaves {expected:.2g} expected events, fewer than one for each arm."
            raise refusal("follow_up", f"{message} Lengthen it, or add patients.")
        if self.spec.given_size:
            few_events.require(expected, len(sizes), "sample_size", "Add patients, or lengthen the follow-up.")
        else:
            few_events.require(expected, len(sizes), "arms", "Check the effects, or give a larger sample_size.")
        notes += few_events.notes(expected, len(sizes))
        cohort, exact = self.cohort(total, sizes), self.spec.given_size or design.unrounded.sample_size
        when = cohort.time_of(count / total) if count else self.date(total)
        wait = wait_for(count, cohort, sizes) if count else None
        if wait and wait.shortfall_chance > 0.01:
            text = (
                f"There is a chance of about {wait.shortfall_chance:.0%} that follow-up runs out before the count of "
                "events is reached. The analysis then uses the events there are."
            )
            notes.append(Note(code="shortfall", text=text))
        if horizon := self._at_horizon(cohort, when, total):
            notes += few_events.at_horizon(min(horizon.at_risk))
        return {
            "horizon": horizon,
            "events": count or round(expected),
            "events_per_arm": (cohort.event_chances(when) * sizes).tolist(),
            "accrual_duration": cohort.entry.duration,
            "duration": when,
            "mean_duration": wait.mean_time if wait and not self.spec.interim else None,
            "notes": notes,
            "unrounded": Exact(
                sample_size=exact,
                events=self.events(exact, sizes if self.spec.given_size else self.spec.ratio),
                accrual_duration=entry(self.spec.accrual, exact).duration,
                duration=self.date(exact),
            ),
        }

    def curves(self, design: SeveralArmsDesign) -> Curves:
        total, end = design.sample_size.total, design.duration or 0.0
        cohort = self.cohort(total, design.sample_size.per_arm)
        times, dates = np.linspace(0, min(end, self.model.longest_follow_up), 121), np.linspace(0, 1.15 * end, 61)
        return {
            "survival": {"time": times.tolist()}
            | {f"arm_{index}": curve.survival(times).tolist() for index, curve in enumerate(self.model.curves)},
            "calendar": {
                "time": dates.tolist(),
                "randomized": (total * cohort.entry.share_by(dates)).tolist(),
                "events": [0.0, *(total * cohort.events(date) for date in dates[1:].tolist())],
            },
        }

    def variations(self) -> list[Change["Course"]]:
        factors = [("other_hazards", 1.0, k) for k in (0.95, 1.05, 1.1)] + [("every_hazard", k, k) for k in (0.8, 1.2)]
        return [(name, 1.0, k, Course(self.spec, self.model.scaled(control, k))) for name, control, k in factors]
