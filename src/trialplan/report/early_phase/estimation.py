"""The text of trials that are sized for the width of a confidence interval."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from typing import TypeVar

from trialplan.report import charts
from trialplan.report.document import Blocks, Equation, Table
from trialplan.report.early_phase.base import PhaseTwoWriter, exact, used
from trialplan.report.words import about, capital, figures, fixed, percent, plain, sentences, tex, text
from trialplan.report.writer import Assumption
from trialplan.results.early_phase.single_arm import EstimationDesign
from trialplan.results.exploration import Exploration
from trialplan.spec.early_phase.estimation import FOR_MEAN, FOR_PROPORTION, GehanSpec, PrecisionSpec

S = TypeVar("S", bound=PrecisionSpec | GehanSpec)
D = TypeVar("D", bound=EstimationDesign)

_NAMES = {"wald": "Wald", "wilson": "Wilson", "clopper_pearson": "Clopper–Pearson", "t": "Student’s *t*", "z": "normal"}
CITED = {"wilson": " [@wilson1927]", "clopper_pearson": " [@clopper1934]"}
_HOW = {
    "wald": "The observed rate, plus or minus a multiple of its standard error. It often covers too rarely.",
    "wilson": "The rates that the score test does not reject. Its coverage is near the nominal on average.",
    "clopper_pearson": "The rates that the exact test does not reject. It never covers too rarely.",
    "t": "The standard deviation is estimated from the trial.",
    "z": "The standard deviation is taken as known.",
}
_FORMULAS = {
    "wald": r"h = z \sqrt{\frac{p(1 - p)}{n}},",
    "wilson": r"h = \frac{z}{1 + z^2/n} \sqrt{\frac{p(1 - p)}{n} + \frac{z^2}{4n^2}},",
    "clopper_pearson": r"h = \frac{Q(1 - a;\ np + 1,\ n - np) - Q(a;\ np,\ n - np + 1)}{2},",
    "t": r"h = t \frac{\sigma}{\sqrt{n}},",
    "z": r"h = z \frac{\sigma}{\sqrt{n}},",
}


class EstimationWriter(PhaseTwoWriter[S, D]):
    @property
    @abstractmethod
    def assumed(self) -> float:
        """The proportion, or the standard deviation."""

    @property
    def of_mean(self) -> bool:
        return self.design.interval in FOR_MEAN

    @property
    def screens(self) -> bool:
        """Whether a first stage can discard the treatment."""
        return self.design.looks[0].futility_at_most is not None

    @property
    def n(self) -> int:
        return self.design.sample_size.evaluable

    @property
    def unit(self) -> str | None:
        """Of a half-width, in plain text."""
        return getattr(self.spec.endpoint, "unit", None) if self.of_mean else "percentage points"

    def amount(self, value: float, digits: int = 3) -> str:
        """A half-width or a standard deviation, with its unit."""
        if not self.of_mean:
            shown = about(100 * value, digits)
            return f"{shown} percentage point{'' if shown == '1' else 's'}"
        return sentences(about(value, digits), text(self.unit or ""))

    def value(self, assumed: float) -> str:
        return self.amount(assumed, 6) if self.of_mean else percent(assumed)

    def target(self) -> str:
        asked = self.spec.design.half_width
        return self.amount(asked, 6) if asked else self.amount(self.design.half_width)

    def interval(self) -> str:
        return f"two-sided {percent(self.spec.design.confidence)} {_NAMES[self.design.interval]} confidence interval"

    def precision(self, among: str = "") -> str:
        design = self.design
        asked = f" (the target is at most {self.target()})" if self.spec.design.half_width else ""
        reach = f"the half-width of the interval will be {self.amount(design.half_width)}{asked}"
        if design.interval == "z":
            return f"With a known standard deviation of {self.value(self.assumed)}, {reach}."
        quantity = "standard deviation" if self.of_mean else "rate"
        goal = "the target" if self.spec.design.half_width else self.target()
        return (
            f"If the observed {quantity} is {self.value(self.assumed)}, {reach}. If that is the true {quantity}"
            f"{among}, the half-width will be no more than {goal} with probability "
            f"{exact(design.width_probability)}, and the interval will cover the truth with probability "
            f"{exact(design.coverage)}."
        )

    def precision_rows(self) -> Iterator[tuple[str, str]]:
        yield "Interval", f"{capital(_NAMES[self.design.interval])}, {percent(self.spec.design.confidence)}, two-sided"
        yield "Half-width at the assumed value", self.amount(self.design.half_width)

    def interval_assumptions(self) -> Iterator[Assumption]:
        options = self.spec.design
        if options.half_width:
            yield self.given("design.half_width", "Target half-width", self.target())
        else:
            yield self.given("sample_size", "Participants", f"{self.n:,}")
            yield self.derived("Half-width", self.target(), "Solved for")
        yield self.given("design.confidence", "Confidence level", percent(options.confidence), evidence=False)
        yield self.given("design.interval", "Interval", capital(_NAMES[self.design.interval]), evidence=False)

    def objective(self) -> Blocks:
        yield sentences(self.endpoint(), self.aim(), "The final analysis tests no hypothesis.")

    def width_formula(self) -> Blocks:
        design, kind = self.design, self.design.interval
        symbol, meaning = (r"\sigma", "standard deviation") if self.of_mean else ("p", "observed rate")
        yield (
            f"With $n$ participants and ${symbol}$ for the {meaning}, half the width of the {self.interval()}"
            f"{CITED.get(kind, '')} is"
        )
        yield Equation(_FORMULAS[kind], "width")
        level, fewest = percent((1 + self.spec.design.confidence) / 2), "$n_1$" if self.screens else 2
        where = {
            "clopper_pearson": f"$Q$ is the quantile of a beta distribution with the two shapes shown and "
            f"$a = {tex((1 - self.spec.design.confidence) / 2, 6)}$; $np$ need not be whole",
            "t": (
                f"$t = {tex(design.quantile)}$ is the {level} quantile of Student’s distribution on $n - 1$ degrees "
                "of freedom"
            ),
        }.get(kind, f"$z = {tex(design.quantile)}$ is the {level} quantile of the normal distribution")
        yield sentences(
            f"where {where}.",
            f"The size is the smallest $n$, from {fewest} up, at which $h$ is at most the target."
            if self.spec.design.half_width
            else None,
            f"Here ${symbol} = {tex(self.assumed, 6)}$ and $n = {self.n}$ give $h = {tex(design.half_width)}$.",
            None
            if self.of_mean
            else "Coverage and the distribution of the half-width are sums over every possible number of responses.",
            "The distribution of the half-width follows from the chi-squared distribution of the sample variance."
            if kind == "t"
            else None,
            "This interval need not be symmetric about the observed rate." if kind in CITED else None,
        )

    def possible_intervals(self) -> Blocks:
        intervals, reaching = (
            self.design.intervals,
            ", among trials with a response in stage 1," if self.screens else "",
        )
        if self.design.interval == "z":
            half = self.amount(self.design.half_width)
            yield f"The interval is the observed mean plus or minus {half}, whatever the data."
            return
        yield sentences(
            f"@tbl-intervals shows intervals that could be observed. Its last column is the probability{reaching} of "
            f"that row's {'standard deviation or a smaller one' if self.of_mean else 'number of responses or fewer'}, "
            f"if the true {'value' if self.of_mean else 'rate'} is {self.value(self.assumed)}.",
            "A limit outside 0% to 100% is shown at that end, but the half-width is not shortened."
            if self.design.interval == "wald"
            else None,
        )
        if self.of_mean:
            header, layout = ["Observed standard deviation", "Half-width"], "1r 1r 1r"
            rows = [[self.amount(row.observed), self.amount(row.half_width)] for row in intervals]
        else:
            header, layout = ["Responses", "Rate", "Interval", "Half-width (points)"], "3r 2r 4r 4r 3r"
            rows = [
                [
                    f"{fixed(row.observed)} of {self.n:,}",
                    exact(row.estimate or 0.0),
                    f"{exact(row.lower or 0.0)} to {exact(row.upper or 0.0)}",
                    fixed(100 * row.half_width, 1),
                ]
                for row in intervals
            ]
        rows = [[*cells, exact(row.cumulative_probability)] for cells, row in zip(rows, intervals, strict=True)]
        yield Table("intervals", "Intervals that could be observed.", [*header, "Cumulative probability"], rows, layout)

    def width_curve(self, explored: Exploration) -> charts.Draw:
        curve, scale = explored.curves["size"], 1 if self.of_mean else 100
        return charts.lines(
            [charts.Line(curve["sample_size"], [scale * half for half in curve["half_width"]])],
            "Participants",
            f"Half-width ({self.unit})" if self.unit else "Half-width",
            y_scale="from_zero",
            point=(self.n, scale * self.design.half_width),
            whole_x=True,
        )

    def simulated_data(self) -> Blocks:
        yield sentences(
            "**Data and analysis.** Each participant's outcome is drawn independently,",
            "from a normal distribution." if self.of_mean else "as a response or not.",
            "A trial with no response in stage 1 stops, and the interval's properties are judged among the rest."
            if self.screens
            else None,
            "The interval is worked out from each trial's own data.",
            self.no_loss(),
        )

    def scenario(self, name: str) -> str:
        return f"The true {'standard deviation' if self.of_mean else 'rate'} is {self.value(self.assumed)}."

    def _in_unit(self, heading: str) -> str:
        return f"{heading} ({text(self.unit)})" if self.unit else heading

    def _needs(self, curve: Mapping[str, list[float]]) -> list[list[str]]:
        return [
            [figures(half if self.of_mean else 100 * half), fixed(size) if size else "Past the limit"]
            for half, size in zip(curve["half_width"], curve["sample_size"], strict=True)
        ]

    def _apart_from_screening(self) -> str | None:
        first = self.people(self.design.looks[0].sample_size)
        return f"These numbers are for the interval alone; stage 1 takes {first} regardless." if self.screens else None

    def sensitivity(self, explored: Exploration) -> Blocks:
        curve, quantity = explored.curves["sensitivity"], "standard deviation" if self.of_mean else "rate"
        yield sentences(
            f"@tbl-sensitivity gives, for other values of the {quantity}, the half-width with {self.people(self.n)} "
            f"and the number needed for a half-width of {self.target()}.",
            None if self.of_mean else "A rate of 50% needs the most.",
            self._apart_from_screening(),
        )
        rows = [[self.value(value), *cells] for value, cells in zip(curve["assumed"], self._needs(curve), strict=True)]
        header = (capital(quantity), self._in_unit("Half-width"), "Participants needed")
        yield Table("sensitivity", f"Other values of the {quantity}.", header, rows, "1r 1r 1r")

    def other_methods(self, explored: Exploration) -> Blocks:
        yield sentences(
            "Other software may size the trial for another interval. @tbl-methods compares them at the assumed value.",
            self._apart_from_screening(),
        )
        methods, needs = FOR_MEAN if self.of_mean else FOR_PROPORTION, self._needs(explored.curves["intervals"])
        rows = [
            [used(capital(plain(_NAMES[method])), method == self.design.interval), *cells, _HOW[method]]
            for method, cells in zip(methods, needs, strict=True)
        ]
        header = ("Interval", self._in_unit(f"Half-width with {self.n:,}"), "Participants needed", "How it works")
        yield Table("methods", "The same trial under each interval.", header, rows, "20l 25r 15r 40l")
