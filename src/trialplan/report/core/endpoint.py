"""The words for the endpoint of one comparison, be it with a parallel arm, within participants or with a value."""

from abc import abstractmethod
from collections.abc import Iterator

from trialplan.report.parts import EndpointWords, Rows, S
from trialplan.report.words import about, capital, figures, fixed, percent, sentences, stated
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.hypothesis import DerivedMargin


class ComparedEndpoint(EndpointWords[S, ParallelDesign]):
    # What an endpoint supplies.

    @property
    @abstractmethod
    def measure(self) -> str:
        """The effect's name."""

    @property
    @abstractmethod
    def symbol(self) -> str: ...

    @abstractmethod
    def definition(self) -> str:
        """What the symbol stands for."""

    @abstractmethod
    def effect(self) -> str:
        """The assumed effect, with its article."""

    @abstractmethod
    def null_values(self) -> tuple[float, float]:
        """The effect at the harmful edge of the null hypothesis, and at the opposite one."""

    @abstractmethod
    def on_effect_scale(self, value: float) -> str:
        """A margin or a bound, with its unit."""

    @abstractmethod
    def effect_axis(self, explored: Exploration) -> tuple[list[float], str]:
        """The effects of the power curve as they are shown, and their label in plain text."""

    @abstractmethod
    def assumed_on_axis(self) -> float: ...

    @abstractmethod
    def effect_header(self) -> str: ...

    @abstractmethod
    def final_timing(self) -> str | None:
        """When the final analysis falls, as a clause; None if there is no calendar."""

    # What it may word differently.

    @property
    def better(self) -> int:
        """+1 if higher values of the effect favour the treatment, and −1 if lower ones do."""
        return self.design.effect.direction

    def effect_label(self) -> str:
        return capital(self.effect().partition(" ")[2])

    def effect_number(self, value: float) -> str:
        """An estimate under that header."""
        return figures(value)

    @property
    def estimates(self) -> bool:
        """Whether the test has an estimate on whose scale a bound can be put."""
        return True

    @property
    def counted(self) -> str:
        """What the information is counted in."""
        return "participants"

    @property
    def dated(self) -> bool:
        """Whether analyses fall on dates, not at counts."""
        return False

    def follow_up_label(self) -> str:
        return "Follow-up after the last entry"

    def time_number(self, length: float) -> str:
        return fixed(length, 1) if length >= 10 else about(length)

    def date(self, time: float | None) -> str:
        """An analysis's time, with its unit. One that the protocol fixes keeps all its digits."""
        time = time or 0.0
        return self.time(time, self.dated and abs(time - round(time, 3)) < 1e-9)

    def a_measure_of(self, value: str) -> str:
        return f"{'an' if self.measure[0] in 'aeiou' else 'a'} {self.measure} of {value}"

    def margin(self) -> str:
        if self.kind == "equivalence":
            return " to ".join(map(self.on_effect_scale, sorted(self.null_values())))
        return self.on_effect_scale(self.design.effect.margin or 0.0)

    def stated_or_solved(self, value: float) -> str:
        return about(value) if self.design.solved_for == "effect" else stated(value)

    def followed(self) -> str | None:
        """A sentence on how long each participant is followed."""
        return None

    def allowance(self) -> str | None:
        """A sentence to follow the power."""
        return None

    def hypothesis_remark(self) -> str | None:
        """A paragraph to follow the hypotheses."""
        return None

    def proviso(self) -> str | None:
        """What has to be taken on trust."""
        return None

    def margin_label(self, label: str) -> str:
        return label

    def margin_rows(self) -> Iterator[Assumption]:
        named = self.margin_label("Margin")
        if isinstance(margin := self.spec.hypothesis.margin, DerivedMargin):
            historical = (
                self.margin_label("Historical effect of the control"),
                self.on_effect_scale(margin.historical_effect),
            )
            yield self.given("hypothesis.margin.historical_effect", *historical)
            yield self.given("hypothesis.margin.preserve", "Fraction to preserve", percent(margin.preserve))
            yield self.derived(named, self.margin(), "From the two rows above")
        elif margin:
            yield self.given("hypothesis.margin", named, self.margin())

    def effect_row(self) -> tuple[str, str]:
        return capital(self.solved) if self.design.solved_for == "effect" else "Assumed effect", self.effect_label()

    def effect_rows(self) -> Rows:
        yield self.effect_row()
        if self.design.effect.margin:
            yield self.margin_label("Margin"), self.margin()

    def time_rows(self) -> Rows:
        if self.design.accrual_duration:
            yield "Recruitment", capital(self.accrual_period())
        if self.design.duration is not None:
            yield "Time to the final analysis", ("" if self.dated else "About ") + self.date(self.design.duration)

    def null_scenario(self, name: str) -> str:
        """What is true in `h0`, or in `h0_other` at the opposite margin."""
        if self.kind == "superiority":
            return sentences(f"Both arms have the outcomes assumed for {self.control}.", self.either_direction())
        null = self.on_effect_scale(self.null_values()[name == "h0_other"])
        return f"{capital(self.a_measure_of(null))}, exactly at the margin."

    def either_direction(self) -> str | None:
        return "A rejection in either direction counts." if self.spec.hypothesis.counts_both_tails else None
