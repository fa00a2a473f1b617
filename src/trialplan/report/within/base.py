"""The sections of every paired, crossover and one-arm trial."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence

from trialplan.report import charts, guidelines
from trialplan.report.core import tables
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.within.phrases import Phrases, W
from trialplan.report.words import about, capital, chance, count, figures, fixed, listing, plain, sentences
from trialplan.report.writer import Assumption, Item
from trialplan.results.exploration import Exploration
from trialplan.spec.within.common import FEWEST_PER_SEQUENCE

_LONGEST_KEY_NUMBER = 120
"""In characters. A curve of many points would not leave the summary on one page."""


class WithinWriter(Phrases[W]):
    @abstractmethod
    def baseline(self) -> tuple[str, str]:
        """For page one: the assumption that, besides the effect, decides the size."""

    def course(self) -> str:
        """From the size to the power."""
        return sentences(self.size_sentence(), self.power_sentence())

    def summary(self) -> str:
        return sentences(self.aim(), self.test_sentence(), self.course())

    def protocol(self) -> Blocks:
        yield self.summary()
        yield self.assumed_outcomes()

    def protocol_method(self) -> str:
        return f"The {self.solved} was calculated {self.formula_source()}."

    def key_numbers(self) -> Iterator[tuple[str, str]]:
        size = self.design.sample_size
        numbers = listing([f"{number:,}" for number in dict.fromkeys(size.per_arm)])
        split = f" ({numbers} in {'the two sequences' if 'and' in numbers else 'each sequence'})" * len(
            size.per_arm[1:]
        )
        yield self.enrolled(), f"{size.total:,}{split}"
        if size.evaluable != size.total:
            needed = " needed" * (self.design.solved_for == "sample_size")
            yield f"Evaluable participants{needed}", f"{size.evaluable:,}"
        yield "Assumed effect" if self.spec.effect_given else capital(self.solved), self.effect_label()
        if len(self.baseline()[1]) <= _LONGEST_KEY_NUMBER:
            yield self.baseline()
        if self.kind != "superiority":
            yield "Limits" if self.kind == "equivalence" else "Non-inferiority limit", self.margin()
        yield "Power", self.power()
        yield "Significance level", self.level()

    def schematic(self) -> Figure:
        size, (control, treated) = self.design.sample_size, self.names
        middle = {
            "paired": [f"Each is assessed twice\n{control}\n{treated}"],
            "crossover": [
                f"{count(number, 'participant')}\nPeriod 1: {first}\nPeriod 2: {second}"
                for number, (first, second) in zip(size.per_arm, (self.names, self.names[::-1]), strict=False)
            ],
            "one_arm": [f"All receive\n{treated}"],
        }[self.layout]
        start = f"{'Randomize' if self.layout == 'crossover' else 'Enrol'}\n{count(size.total, 'participant')}"
        against = f"\nagainst {control}" if self.layout == "one_arm" else ""
        boxes = charts.flow([[start], middle, [plain(self.test_label()) + against]])
        alt = "Flow diagram from entry through treatment to the analysis."
        return Figure("schematic", "The trial in outline.", alt, [boxes], height=0.5 + 0.5 * len(middle))

    def assumptions(self) -> Iterator[Assumption]:
        spec = self.spec
        yield from self.hypothesis_assumptions()
        if self.kind != "superiority":
            limit = "Limits" if self.kind == "equivalence" else "Non-inferiority limit"
            yield self.given(self.margin_key(), f"{limit} for the {self.measure}", self.margin())
        yield from self.outcome_assumptions()
        if spread := getattr(getattr(spec, "reference", None), "between_study_sd", None):
            label = (
                f"Standard deviation of the reference’s {'log hazard' if spec.on_ratios else 'mean'} between studies"
            )
            yield self.given("reference.between_study_sd", label, about(spread))
        if spec.sample_size:
            yield self.given("sample_size", self.enrolled(), f"{spec.sample_size:,}")
        yield self.given("analysis.test", "Test", self.test_label(), evidence=False)
        yield self.given("method", "Calculation", self.method_name(), evidence=False)

    def margin_key(self) -> str:
        return "hypothesis.margin" if self.spec.hypothesis.margin else "hypothesis.limits"

    def method(self) -> Blocks:
        yield from self.formula()
        yield f"**Rounding.** {self.rounding()}"

    def rounding(self) -> str:
        size, unrounded = self.design.sample_size, self.design.unrounded.sample_size
        if self.design.solved_for != "sample_size":
            return f"The total of {size.total:,} was fixed in advance."
        who = f"{'evaluable ' * (size.evaluable != size.total)}participants"
        even = "even" if self.layout == "crossover" else "whole"
        if size.evaluable == FEWEST_PER_SEQUENCE * self.spec.sequences:
            return f"The smallest size that is considered, {size.evaluable} {who}, already has the target power."
        if unrounded == size.evaluable:
            return f"A search over {even} numbers reaches the target power at {size.evaluable:,} {who}."
        return (
            f"The formula reaches the target power at {fixed(unrounded, 2)} {who}, and the next {even} number is "
            f"{size.evaluable:,}."
        )

    def rule_table(self, statistic: str, bounds: Sequence[tuple[str, str]], header: str) -> Table:
        """`bounds` has the statistic's bound and the p-value's: for a benefit, and then facing the other way."""
        look, (harmful, opposite) = self.design.looks[0], map(self.number, self.null_values())
        claims = [f"{self.treated} is {self.claim()[0]}", f"{self.treated} is inferior"]
        if self.kind == "equivalence":
            claims = [f"Above {harmful}", f"Below {opposite}"]
        estimates = look.efficacy_effect, look.efficacy_effect_other
        digits = 4 if self.spec.on_ratios and self.kind == "equivalence" else 3
        rows = [
            (claim, bound, f"≤ {p}", "Out of reach" if estimate is None else f"{sign} {figures(estimate, digits)}")
            for claim, (bound, p), sign, estimate in zip(claims, bounds, "≥≤"[:: self.better], estimates, strict=False)
        ]
        columns = "Conclusion", f"${statistic}$", f"$p$, {self.sided}", header
        return Table("rules", "The decision rule.", columns, rows, "34l 13r 18r 35r")

    def operating_characteristics(self, explored: Exploration) -> Blocks:
        design, by_effect, by_size = self.design, explored.curves["effect"], explored.curves["size"]
        effects = [charts.Line(by_effect["effect"], by_effect["power"])]
        sizes = [charts.Line(by_size["sample_size"], by_size["power"])]
        yield from self.power_curves(
            charts.lines(effects, f"True {self.measure}{self.unit}", "Power", point=(self.assumed, design.power)),
            charts.lines(sizes, self.enrolled(), "Power", point=(design.sample_size.total, design.power), whole_x=True),
        )

    def scenario(self, name: str) -> str:
        if name == "h1":
            return f"{capital(self.effect())}, as assumed."
        truth = capital(self.effect_of(self.null_values()[name == "h0_other"]))
        if self.kind != "superiority":
            return f"{truth}, exactly at the limit."
        return f"{truth}.{' A rejection in either direction counts.' * self.spec.hypothesis.counts_both_tails}"

    def sensitivity(self, explored: Exploration) -> Blocks:
        yield self.sensitivity_opening(explored)
        yield tables.sensitivity(explored, self.varied(), None)

    def wrong_reference(self, explored: Exploration, heading: str, show: Callable[[float], str]) -> Blocks:
        """For one arm. `show` gives a cell under the heading, for an amount by which the reference may be out."""
        if not (curve := explored.curves.get("reference")):
            return
        null = "had no effect" if self.kind == "superiority" else "were truly at the limit"
        yield (
            "**If the reference is wrong.** The test takes the reference as known, and a single arm cannot tell an "
            "effect of treatment from a difference in who is enrolled or in how they are cared for. @tbl-reference "
            f"gives the chance that the trial would succeed if the treatment {null}, but its participants differed "
            "from the reference for such other reasons."
        )
        rows = [(show(bias), chance(value, 2)) for bias, value in zip(curve["bias"], curve["success"], strict=True)]
        caption = "A false success when the reference does not fit the participants."
        yield Table("reference", caption, (heading, "Chance of success"), rows, "1c 1c")

    def checklist(self) -> Iterator[Item]:
        one_arm = self.layout == "one_arm"
        yield from guidelines.topics(
            self,
            ["reference" if one_arm else "variability"],
            [self.spec.effect_key()] if self.spec.effect_given else [],
            [] if self.kind == "superiority" else [self.margin_key()],
            baseline_topic=f"Basis of the {'reference' if one_arm else 'variability within participants'}",
            answers=dict.fromkeys(guidelines.OF_ARMS, ""),
        )
        yield Item("DELTA²", "Target difference, significance level and power", "@sec-assumptions")
