"""The phrases that the sections on a trial of several stages share."""

from collections.abc import Sequence

from trialplan.report.core import timing
from trialplan.report.document import Table
from trialplan.report.words import (
    capital,
    chance,
    figures,
    fixed,
    listing,
    mid_sentence,
    percent,
    sentences,
    span,
    stated,
    text,
)
from trialplan.report.writer import Writer
from trialplan.results.mams import Look, MamsDesign
from trialplan.spec.mams import MamsSpec, Outcome

METHODS = {
    "barthel": (
        "Published formula",
        "Takes the estimated log hazard ratio to be normal, and every stage to have its nominal level.",
    ),
    "corrected": (
        "Corrected",
        "Allows for the rule that each stage applies, for timing by the control’s events, and for the information "
        "that Cox’s model has.",
    ),
}
ERRORS = {
    "pairwise": "pairwise type I error",
    "familywise": "familywise error",
    "largest_pairwise": "largest pairwise type I error",
    "largest_familywise": "largest familywise error",
}


def error(rate: float) -> str:
    return chance(rate, 2 if rate >= 0.001 else 4)


def in_turn(values: Sequence[object]) -> str:
    return listing([f"{value:,}" if isinstance(value, int) else str(value) for value in values])


class Phrases(Writer[MamsSpec, MamsDesign]):
    @property
    def staged(self) -> bool:
        return len(self.design.looks) > 1

    @property
    def several(self) -> bool:
        return self.spec.experimental_arms > 1

    @property
    def two_outcomes(self) -> bool:
        return self.spec.intermediate_endpoint is not None

    @property
    def by_ratio(self) -> bool:
        """Whether interim stages compare an estimate with a critical hazard ratio."""
        return self.staged and self.spec.design.interim_rule == "hazard_ratio"

    @property
    def narrowing(self) -> bool:
        """Whether the plan expects fewer arms at the end than at the start."""
        return self.design.looks[-1].arms < self.design.looks[0].arms

    @property
    def used(self) -> list[Outcome]:
        return list(dict.fromkeys(self.spec.outcomes))

    @property
    def control(self) -> str:
        return text(self.spec.names[0])

    def outcome(self, outcome: Outcome) -> str:
        endpoint = self.spec.intermediate_endpoint if outcome == "intermediate" else self.spec.endpoint
        unnamed = f"the {outcome} outcome" if self.two_outcomes else "the time to an event"
        return mid_sentence(endpoint.name) if endpoint and endpoint.name else unnamed

    def label(self, outcome: Outcome) -> str:
        """For a row of a table."""
        return self.outcome(outcome).removeprefix("the ")

    def which_outcomes(self) -> str | None:
        """Ties the words of the table of stages to the outcomes' names."""
        named = [each for each in self.used if self.outcome(each) != f"the {each} outcome"]
        if not (self.two_outcomes and named):
            return None
        return capital(listing([f"the {each} outcome is {self.outcome(each)}" for each in named])) + "."

    def counted(self, outcome: Outcome) -> str:
        """As typed, so a sentence must escape it."""
        endpoint = self.spec.intermediate_endpoint if outcome == "intermediate" else self.spec.endpoint
        return (endpoint and endpoint.events) or (f"{outcome} events" if self.two_outcomes else "events")

    def events(self, look: Look) -> str:
        return f"{look.control_events:,} {text(self.counted(look.outcome))}"

    def time(self, length: float) -> str:
        return span(length, self.spec.time_unit, 3)

    def target(self, outcome: Outcome) -> str:
        return stated(self.spec.arms[1].on(outcome).hazard_ratio or 1.0)

    def ratio(self) -> str:
        allocation = self.spec.allocation
        if allocation == 1:
            return "equally among the open arms" if self.several else "equally to the two arms"
        other = "each open experimental arm" if self.several else text(self.spec.names[1])
        return f"in the ratio {allocation.denominator}:{allocation.numerator} between {self.control} and {other}"

    def pace(self) -> str:
        """To follow "Participants enter"."""
        spec, unit = self.spec, self.spec.time_unit
        pace = timing.pace(spec.accrual, unit)
        if len(set(spec.paces)) > 1:
            rates = in_turn([stated(factor * (spec.accrual.rate or 0.0)) for factor in spec.paces])
            pace = f"at rates of {rates} per {unit.removesuffix('s')} in the successive stages"
        stop = spec.accrual.length
        return f"{pace}, for at most {span(stop, unit)}" if stop else pace

    def no_effect(self) -> str:
        return "no effect on either outcome" if self.two_outcomes else "no effect"

    def worst_case(self) -> str:
        """When the type I error is largest."""
        if not self.two_outcomes:
            return "if the interim rules are overruled"
        also = "the interim rules are overruled"
        if self.spec.outcomes.count("definitive") > 1:
            return f"if {also}, which also bounds it for an arm that improves {self.outcome('intermediate')} alone"
        return f"if an arm greatly improves {self.outcome('intermediate')} alone, or {also}"

    def stage_table(self) -> Table:
        rows = [
            [
                str(number),
                *([look.outcome.capitalize()] if self.two_outcomes else []),
                f"{look.control_events:,}",
                percent(look.alpha),
                chance(look.power),
                ("" if look.efficacy_z is None and look.futility_z is None else "≈ ")
                + fixed(look.critical_hazard_ratio, 3),
                str(look.arms),
                figures(look.time),
                f"{look.sample_size:,}",
            ]
            for number, look in enumerate(self.design.looks, start=1)
        ]
        header = ["Stage", *(["Outcome"] * self.two_outcomes), "Control events", "Nominal level", "Power"]
        header += ["Critical hazard ratio", "Arms open", f"Time ({self.spec.time_unit})", "Participants"]
        caption = sentences(
            "The stages." if self.staged else "The analysis.",
            self.which_outcomes(),
            "Levels are one-sided.",
            "Each power is that of the stage alone, and counts are cumulative." if self.staged else None,
            "Times and participants are expected values, with the arms shown open (control included).",
            "Where the log-rank test decides, the hazard ratio is a guide (≈).",
        )
        return Table("stages", caption, header, rows, f"7l {'15l ' * self.two_outcomes}10r 11r 9r 11r 8r 11r 14r")
