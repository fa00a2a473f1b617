"""When a trial with several arms or subgroups is analysed, if its endpoint is a time to an event."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from trialplan.report import charts
from trialplan.report.core import timing
from trialplan.report.document import Figure
from trialplan.report.parts import Part, Rows
from trialplan.report.words import capital, span, text
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.results.interaction import InteractionDesign
from trialplan.results.multi_arm import SeveralArmsDesign
from trialplan.spec.interaction import SurvivalInteractionSpec
from trialplan.spec.multi_arm.survival import SeveralCurvesSpec


@dataclass(frozen=True)
class Calendar(Part[SeveralCurvesSpec | SurvivalInteractionSpec, SeveralArmsDesign | InteractionDesign]):
    whose: str = ""
    """To follow a count of events."""

    @property
    def by_events(self) -> bool:
        return self.spec.analysis.by_events

    @property
    def analysis(self) -> str:
        return "final analysis" if self.spec.interim else "analysis"

    def counted(self) -> str:
        return text(self.spec.endpoint.events or "events")

    def events(self) -> str:
        return f"{self.design.events:,} {self.counted()}{self.whose}"

    def conduct(self) -> str:
        date = f"{self.time(self.design.duration)} after recruitment opens"
        if not self.by_events:
            return f"The analysis will take place {date}, when about {self.events()} are expected."
        short = any(note.code in ("shortfall", "events_may_run_out") for note in self.design.notes)
        otherwise = ", or when follow-up runs out if that is sooner" * short
        opening = "Unless the trial stops early, the" if self.spec.interim else "The"
        return f"{opening} {self.analysis} will take place after {self.events()}, expected about {date}{otherwise}."

    def rows(self) -> Rows:
        yield f"Events at the {self.analysis}", f"{'' if self.by_events else 'About '}{self.design.events:,}"
        yield f"Time to the {self.analysis}", f"{'About ' * self.by_events}{self.time(self.design.duration)}"

    def assumptions(self) -> Iterator[Assumption]:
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

    def figure(self, survival: Sequence[charts.Line], explored: Exploration, whose: str) -> Figure:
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
