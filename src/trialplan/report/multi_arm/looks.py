"""What is said of the interim analyses of a trial with several arms."""

from collections.abc import Iterator
from dataclasses import dataclass

from trialplan.report import charts, example_trials
from trialplan.report.core.monitoring import WITHHELD, cited, spending_family
from trialplan.report.core.rules import look_name
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.words import about, capital, chance, fixed, listing, p_value, percent, sentences
from trialplan.report.writer import Assumption, Described
from trialplan.results.multi_arm import Look, MultiArmDesign
from trialplan.results.validation import Validation
from trialplan.spec.multi_arm.common import ManySpec


def _size(look: Look) -> int:
    return look.events or look.sample_size or 0


@dataclass(frozen=True)
class Looks(Described[ManySpec, MultiArmDesign]):
    counted: str
    """The plural noun for what the looks count."""

    @property
    def statistic(self) -> str:
        return "$Q$" if not self.spec.doses else "$Z$" if self.design.direction == 1 else "$-Z$"

    @property
    def both_tails(self) -> bool:
        return bool(self.spec.doses) and self.spec.hypothesis.two_sided

    @property
    def symbol(self) -> str:
        """The statistic as plain text."""
        return self.statistic.strip("$").replace("-", "−")

    @property
    def _withheld(self) -> bool:
        """Whether there are futility bounds that this version leaves out."""
        return self.public and bool(self._numbers("futility"))

    def _names(self) -> list[str]:
        return [look_name(index, self.design.looks) for index in range(len(self.design.looks))]

    def _numbers(self, kind: str) -> list[str]:
        """The interim looks that have this kind of bound."""
        interims = enumerate(self.design.looks[:-1], start=1)
        return [str(number) for number, look in interims if getattr(look, f"{kind}_bound") is not None]

    def _family(self, kind: str) -> tuple[str, str | None]:
        error = "alpha" if kind == "efficacy" else "beta"
        return spending_family(getattr(self.spec.interim, kind), error, len(self.design.looks) - 1)

    def counts(self) -> str:
        return f"{listing([f'{_size(look):,}' for look in self.design.looks[:-1]])} {self.counted}"

    def schedule(self) -> str:
        interims = self.design.looks[:-1]
        opening = "An interim analysis is planned" if len(interims) == 1 else "Interim analyses are planned"
        when = f"after {self.counts()}" if self.design.events else f"when the outcomes of {self.counts()} are due"
        if interims[0].time is None:
            return f"{opening} {when}."
        times = listing([about(look.time or 0.0) for look in interims])
        return f"{opening} {when}, expected about {times} {self.spec.time_unit} after recruitment opens."

    def purpose(self) -> str | None:
        reasons = {"efficacy": "to reject the null hypothesis", "futility": "for futility"}
        found = [reason for kind, reason in reasons.items() if self._numbers(kind)]
        return f"The whole trial can stop early {', or '.join(found)}." if found else None

    def stopping(self) -> str:
        def where(kind: str) -> str:
            numbers = self._numbers(kind)
            if len(numbers) == len(self.design.looks) - 1:
                return ""
            return f" at interim analys{'is' if len(numbers) == 1 else 'es'} {listing(numbers)} only"

        efficacy = "The trial will not stop early to reject the null hypothesis."
        futility = "There is no stopping rule for futility."
        if self._numbers("efficacy"):
            efficacy = (
                f"The trial can stop early to reject the null hypothesis{where('efficacy')}, with bounds set by "
                f"{cited(self._family('efficacy'))}."
            )
        if self._numbers("futility"):
            rule = f"{cited(self._family('futility'))} under the assumed effects"
            futility = (
                f"It can stop for futility{where('futility')}, with bounds set by {WITHHELD if self.public else rule}. "
                "These are non-binding: the significance level holds even if one is "
                "overruled, and the power assumes that none is."
            )
        return sentences(efficacy, futility, "No arm is dropped on its own.")

    def assumptions(self) -> Iterator[Assumption]:
        interim = self.spec.interim
        assert interim is not None
        when = f"At {listing([percent(fraction) for fraction in interim.fractions or ()])} of the information"
        yield self.given("interim.timing", "Interim analyses", when, evidence=False)
        for kind in ("efficacy", "futility"):
            value = capital(self._family(kind)[0]) if getattr(interim, kind) else "No early stop"
            row = self.given(f"interim.{kind}", f"{capital(kind)} bounds", value, evidence=False)
            yield row._replace(value="Withheld", source="") if self._withheld and kind == "futility" else row

    def _information(self) -> str:
        if not self.design.events:
            return "the count of participants"
        weighted = getattr(self.spec.analysis, "test", "logrank") != "logrank"
        return "the sum of the scores’ null variances" if weighted else "the count of events"

    def method(self) -> Blocks:
        source = "[@armitage1969; @jennison2000]" if self.spec.doses else "for a chi-square statistic [@jennison1991]"
        scale = "on the one-sided scale" if self.spec.doses else "in the one tail of $Q$"
        yield sentences(
            "**Interim analyses.**",
            self.stopping(),
            f"Alpha is spent {scale}, and its bounds are found by recursive numerical integration {source}."
            * bool(self._numbers("efficacy")),
            f"The information is {self._information()}.",
            "Under the assumptions, the scores at each analysis have their own mean and variance, found as above, and "
            "their correlation follows from the information. The probabilities of stopping are integrals over a fixed "
            f"quasi-random sequence, and those of rejecting{' for the assumed trend' * self.both_tails} add up to the "
            f"power, {chance(self.design.power)}.",
            "Interim counts are rounded up"
            + ("." if self.design.events else " to whole blocks of the allocation ratio."),
        )

    def opposite_trend(self) -> str | None:
        words = (
            f"The bounds for rejecting apply on both sides: if {self.statistic} is at or below the negative of such a "
            "bound, the trial rejects for the opposite trend."
        )
        return words if self.both_tails else None

    def decision_rules(self) -> Blocks:
        yield sentences(
            f"@tbl-bounds and @fig-bounds give the bounds on {self.statistic} at each analysis.",
            self.opposite_trend(),
            "The futility bounds are withheld." if self._withheld else None,
            "The bounds hold for analyses at these counts.",
        )
        yield self.bounds_table()
        alt = "A marker for each bound, joined across the analyses."
        caption = "The bounds on the statistic, against the size of each analysis."
        yield Figure("bounds", caption, alt, [self._chart("", [])], height=2.4)

    def bounds_table(self) -> Table:
        rows = [
            [
                name,
                f"{_size(look):,} ({percent(look.information, 3)})",
                "–" if look.efficacy_bound is None else f"≥ {fixed(look.efficacy_bound, 3)}",
                "–" if look.efficacy_p is None else f"≤ {p_value(look.efficacy_p)}",
                "–" if look.futility_bound is None else f"≤ {fixed(look.futility_bound, 3)}",
            ]
            for name, look in zip(self._names(), self.design.looks, strict=True)
        ]
        sided = f", {'two' if self.both_tails else 'one'}-sided" if self.spec.doses else ""
        symbol = self.symbol
        header = ["Analysis", f"{capital(self.counted)} (information)", f"Reject, {symbol}", f"Reject, p{sided}"]
        shown = 5 if self._numbers("futility") and not self.public else 4
        header = [*header, f"Futility, {symbol}"][:shown]
        what = "the chi-square statistic of the test"
        if self.spec.doses:
            what = "the statistic for trend, signed so that the assumed trend is positive"
        caption = f"The bounds at each analysis. {symbol} is {what}, and p is nominal."
        return Table("bounds", caption, header, [row[:shown] for row in rows], "2l" + " 3r" * (shown - 1))

    def characteristics(self) -> Blocks:
        if self.public:
            return
        early, mean = (
            self.design.early_stop_probability,
            self.design.expected_events or self.design.expected_sample_size,
        )
        assert early is not None and mean is not None
        obeyed = ", if the futility bounds are obeyed" if self._numbers("futility") else ""
        pipeline = "" if self.design.events else ", not counting any who are still awaiting an outcome"
        yield (
            f"The trial stops early with probability {chance(early.h1)} under the alternative and {chance(early.h0)} "
            f"under the null hypothesis{obeyed} (@tbl-stopping). On average it ends after {fixed(mean.h1)} and "
            f"{fixed(mean.h0)} {self.counted} respectively{pipeline}."
        )
        if self.design.looks[0].coarseness:
            yield (
                "These figures take the statistic to be continuous. It moves in steps, so the chance of a stop can "
                "differ by a few percentage points. The check in @sec-simulation allows for that, and has the "
                "simulated values."
            )
        rows = [
            [
                name,
                *(
                    chance(value)
                    for each in (look.efficacy_probability, look.end_probability)
                    for value in (each.h0, each.h1)
                ),
            ]
            for name, look in zip(self._names(), self.design.looks, strict=True)
        ]
        header = ["Analysis", *(f"{what}, {case}" for what in ("Rejects", "Ends") for case in ("null", "alternative"))]
        which = " for the assumed trend" if self.both_tails else ""
        caption = f"The probability of rejecting{which} at each analysis, and of ending there for any reason{obeyed}."
        yield Table("stopping", caption, header, rows, "1l 1r 1r 1r 1r")

    def _chart(self, scenario: str, paths: list[charts.Line]) -> charts.Draw:
        bounds = []
        for kind, label, marker in (("efficacy", "Reject", "^"), ("futility", "Futility", "v"))[: 2 - self.public]:
            points = [(_size(k), z) for k in self.design.looks if (z := getattr(k, f"{kind}_bound")) is not None]
            bounds += [charts.Line([x for x, _ in points], [z for _, z in points], label, marker)] if points else []
        amount = ("Events" if self.design.events else "Participants") + f", {scenario}" * bool(scenario)
        return charts.lines(bounds, amount, self.symbol, y_scale="free", faint=paths, whole_x=True)

    def example_trials(self, validation: Validation) -> Blocks:
        if self.public:
            return
        sizes = [_size(look) for look in self.design.looks]

        def panel(scenario: str, name: str) -> charts.Draw:
            kept = validation.scenarios[scenario].examples
            by_look = [kept[f"statistic_{number + 1}"] for number in range(len(sizes))]
            return self._chart(name, example_trials.paths(sizes, by_look, from_zero=True))

        yield from example_trials.under_both(panel)
