"""The dates of a simulated trial in which each unit gives one outcome, a fixed time after it enters."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from trialplan.results.design import ComparativeDesign
from trialplan.results.parallel import ParallelDesign
from trialplan.results.validation import Claim
from trialplan.simulation.claims import claim, under_both
from trialplan.simulation.core.conduct import Course
from trialplan.simulation.draws import Array, Draws
from trialplan.simulation.times import Arrivals
from trialplan.spec.comparative import ComparativeSpec


class Recruitment(NamedTuple):
    """For each trial and look: how many units have entered when its last outcome is due, and when that is."""

    entered: Array
    times: Array | None

    @classmethod
    def drawn(
        cls, spec: ComparativeSpec, design: ComparativeDesign, due: Sequence[int], draws: Draws, count: int
    ) -> "Recruitment":
        """`due` has the units of each analysis."""
        if spec.accrual is None or spec.follow_up is None:
            return cls(np.array(due, float), None)
        arrivals = Arrivals.of(spec.accrual, due[-1], design.accrual_duration)
        entries = arrivals.times(draws.uniform("entry", count, due[-1]))
        times = np.sort(entries, axis=1)[:, np.array(due) - 1] + spec.follow_up
        return cls(np.stack([(entries <= time[:, None]).sum(axis=1, dtype=float) for time in times.T], axis=1), times)

    def dates(self, course: Course | None = None) -> dict[str, Any]:
        """The measures of time: those of each look and, given the trials' course, that of their end."""
        if self.times is None:
            return {}
        ended = {"duration": course.at_end(self.times)} if course else {}
        return ended | {f"time_{number}": times for number, times in enumerate(self.times.T, start=1)}


def look_dates(
    spec: ComparativeSpec, design: ComparativeDesign, times: Sequence[float | None], units: int
) -> Iterator[Claim]:
    for number, time in enumerate(times[:-1], start=1):
        if time is not None:
            label = f"{spec.time_unit.capitalize()} to interim {number}"
            yield claim("h1", f"time_{number}", "mean", label, time, allowance=_lead(design, units))


def dates(spec: ComparativeSpec, design: ParallelDesign, units: int) -> Iterator[Claim]:
    """Of the looks, and of the end of a trial that can stop at them."""
    if len(design.looks) == 1 or design.expected_duration is None:
        return
    yield from look_dates(spec, design, [look.time for look in design.looks], units)
    end = design.duration or 0
    coarse = math.fsum((look.coarseness or 0) / 2 * (end - (look.time or 0)) for look in design.looks)
    label = f"Mean {spec.time_unit} to the end"
    yield from under_both("duration", "mean", label, design.expected_duration, _lead(design, units) + coarse)


def _lead(design: ComparativeDesign, units: int) -> float:
    """Random arrivals bring each look about one unit's interval sooner than the schedule does."""
    return 2 * (design.accrual_duration or 0.0) / units
