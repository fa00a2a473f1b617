"""The calendar of a trial in which each outcome is due a fixed time after entry, in words."""

from collections.abc import Iterator
from typing import Any

from trialplan.report.core import timing
from trialplan.report.parts import Part, Rows
from trialplan.report.words import capital
from trialplan.report.writer import Assumption

TO_THE_OUTCOME = "Time from entry to the outcome"


def entering(words: Part[Any, Any], who: str = "Participants") -> str | None:
    spec = words.spec
    return f"{who} are assumed to enter {timing.pace(spec.accrual, spec.time_unit)}." if spec.accrual else None


def last_outcome(words: Part[Any, Any]) -> str | None:
    """As a clause."""
    if words.design.duration is None:
        return None
    return f"the last outcome is expected about {words.time(words.design.duration)} after recruitment opens"


def ending(words: Part[Any, Any]) -> str | None:
    """The same as a sentence."""
    if (clause := last_outcome(words)) is None:
        return None
    return f"Unless the trial stops early, {clause}." if words.spec.interim else f"{capital(clause)}."


def simulated(words: Part[Any, Any]) -> str | None:
    drawn = "Times of entry are drawn independently from the pattern of recruitment."
    return drawn if words.spec.interim and words.spec.accrual else None


def rows(words: Part[Any, Any]) -> Rows:
    if words.design.accrual_duration:
        yield "Recruitment", capital(words.accrual_period())
    if words.design.duration is not None:
        yield "Time to the final analysis", f"About {words.time(words.design.duration)}"


def assumptions(words: Part[Any, Any], follow_up: str = TO_THE_OUTCOME) -> Iterator[Assumption]:
    """`follow_up` is the label of that key."""
    spec, design = words.spec, words.design
    if design.solved_for == "accrual_duration":
        yield words.derived("Recruitment period", words.time(design.accrual_duration), "Solved for")
    if spec.accrual:
        period = f", over {words.accrual_period()}" if spec.accrual.length else ""
        yield words.given("accrual", "Recruitment", capital(timing.pace(spec.accrual, spec.time_unit) + period))
    if spec.follow_up is not None:
        yield words.given("follow_up", follow_up, words.time(spec.follow_up, True), evidence=False)
    elif design.solved_for == "follow_up":
        yield words.derived(follow_up, words.time(design.follow_up), "Solved for")
