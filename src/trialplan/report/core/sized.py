"""What the designs with several arms and those for an interaction word alike: each solves for its size or power."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import TypeVar

from trialplan.report import charts
from trialplan.report.core import timing
from trialplan.report.document import Figure
from trialplan.report.words import capital, chance, fixed, percent, span, text
from trialplan.report.writer import Assumption, Writer
from trialplan.results.exploration import Exploration
from trialplan.results.interaction import InteractionDesign
from trialplan.results.multi_arm import SeveralArmsDesign
from trialplan.spec.interaction import SurvivalInteractionSpec
from trialplan.spec.multi_arm.survival import SeveralCurvesSpec
from trialplan.spec.two_arms import ParallelSpec

S = TypeVar("S", bound=ParallelSpec)
T = TypeVar("T", bound=SeveralCurvesSpec | SurvivalInteractionSpec)
D = TypeVar("D", bound=SeveralArmsDesign | InteractionDesign)


class SizedWriter(Writer[S, D]):
    @abstractmethod
    def assumed_outcomes(self) -> str: ...

    @abstractmethod
    def outcome_assumptions(self) -> Iterator[Assumption]: ...

    @abstractmethod
    def conduct(self) -> str | None:
        """Which data the analysis will have."""

    def period(self) -> str:
        """To follow the number randomized."""
        return ""

    def rounding(self) -> str | None:
        return None

    @property
    def solved(self) -> bool:
        return self.design.solved_for == "sample_size"

    def was_calculated(self, how: str) -> str:
        return f"The {'sample size' if self.solved else 'power'} was calculated {how}."

    def expected_outcomes(self, chances: Sequence[float]) -> str:
        """For a calculation that takes the evaluable numbers as they come. `chances` are those of dropout, by arm."""
        size = self.design.sample_size
        expected = sum(number * (1 - lost) for number, lost in zip(size.per_arm, chances, strict=True))
        if expected - size.evaluable < 0.05:
            return ""
        return (
            f"The power is that for the expected {fixed(expected, 1)} evaluable participants; rounded down in each "
            f"arm, they are {size.evaluable:,}."
        )

    def size_assumptions(self) -> Iterator[Assumption]:
        spec = self.spec
        if spec.hypothesis.power:
            yield self.given("hypothesis.power", "Target power", percent(spec.hypothesis.power), evidence=False)
        else:
            yield self.derived("Power", chance(self.design.power), "Solved for")
        if spec.sample_size:
            yield self.given("sample_size", "Participants randomized", f"{spec.sample_size:,}")


class TimedWriter(SizedWriter[T, D]):
    """For a time to an event. It stands before the design's own writer among a class's bases."""

    @property
    def by_events(self) -> bool:
        return self.spec.analysis.at == "events"

    @property
    def analysis(self) -> str:
        return "final analysis" if self.spec.interim else "analysis"

    def time(self, length: float | None) -> str:
        return span(length or 0.0, self.spec.time_unit, 3)

    def counted(self) -> str:
        return text(self.spec.endpoint.events or "events")

    def events(self) -> str:
        return f"{self.design.events:,} {self.counted()}"

    def period(self) -> str:
        return f", over {self.time(self.design.accrual_duration)}" if self.design.accrual_duration else ""

    def conduct(self) -> str:
        date = f"{self.time(self.design.duration)} after recruitment opens"
        if not self.by_events:
            return f"The analysis will take place {date}, when about {self.events()} are expected."
        short = any(note.code in ("shortfall", "events_may_run_out") for note in self.design.notes)
        otherwise = ", or when follow-up runs out if that is sooner" * short
        opening = "Unless the trial stops early, the" if self.spec.interim else "The"
        return f"{opening} {self.analysis} will take place after {self.events()}, expected about {date}{otherwise}."

    def key_numbers(self) -> Iterator[tuple[str, str]]:
        yield from super().key_numbers()  # type: ignore[safe-super]  # a later base has it
        yield f"Events at the {self.analysis}", f"{'' if self.by_events else 'About '}{self.design.events:,}"
        yield f"Time to the {self.analysis}", f"{'About ' * self.by_events}{self.time(self.design.duration)}"

    def calendar_assumptions(self) -> Iterator[Assumption]:
        spec, unit = self.spec, self.spec.time_unit
        yield self.given("accrual", "Recruitment", capital(timing.pace(spec.accrual, unit) + self.period()))
        follow_up = span(spec.wait, unit)
        yield self.given("follow_up", "Follow-up after the last entry", follow_up, evidence=False)
        timed = "At a count of events" if self.by_events else "On a fixed date"
        yield self.given("analysis.at", "Timing of the analysis", timed, evidence=False)

    def rounding(self) -> str | None:
        if not self.by_events:
            return None
        design = self.design
        early = (design.duration or 0.0) < ((design.accrual_duration or 0.0) + self.spec.wait) * (1 - 1e-9)
        way = "down, since one more could take very long or never come" if early else "up"
        return (
            f"The count of events, {design.events:,}, is the number expected by the end of the stated follow-up, "
            f"rounded {way}. The power and the date are those of the whole numbers."
        )

    def course(self, survival: Sequence[charts.Line], explored: Exploration, whose: str) -> Figure:
        dates, unit = explored.curves["calendar"], capital(self.spec.time_unit)
        counts = [charts.Line(dates["time"], dates[key], capital(key)) for key in ("randomized", "events")]
        marks = [(self.design.duration or 0.0, capital(self.analysis))]
        return Figure(
            "course",
            f"The share event-free {whose} (left), and expected recruitment and events (right).",
            "Survival curves, and the numbers of participants and events over calendar time.",
            [
                charts.lines(survival, f"{unit} since entry", "Event-free"),
                charts.lines(counts, f"{unit} since recruitment opened", "Number", y_scale="from_zero", marks=marks),
            ],
            height=3.2,
        )
