"""The layout of a paired, crossover or one-arm trial, in words."""

from collections.abc import Iterator, Sequence
from typing import Any

from trialplan.report import charts, guidelines
from trialplan.report.core import recruitment
from trialplan.report.core.layout import ComparedLayout
from trialplan.report.document import Figure
from trialplan.report.parts import Rows
from trialplan.report.within.endpoint import WithinEndpoint
from trialplan.report.words import about, count, listing, mid_sentence, percent, plain, sentences
from trialplan.report.writer import Assumption, Item
from trialplan.spec.within.common import MeasuredSpec, WithinSpec


class Within(ComparedLayout[WithinSpec]):
    ENROLS = "enrols"

    endpoint: WithinEndpoint[Any]

    def aim(self) -> str:
        name = self.spec.endpoint.name
        endpoint = mid_sentence(name.removesuffix(".")) if name else self.endpoint.ENDPOINT
        aim = f"The trial is designed to show that {self.treated} is {self.claim()[0]} to {self.control}"
        harmful, opposite = map(self.endpoint.on_effect_scale, self.endpoint.null_values())
        order = f" ({self.treated} {'over' if self.spec.on_ratios else 'minus'} {self.control})"
        measure = self.endpoint.measure + order * (self.spec.design.type != "one_arm")
        if self.kind == "equivalence":
            aim += f", meaning that the {measure} lies between {harmful} and {opposite}"
        elif self.kind == "non_inferiority":
            aim += f", meaning that the {measure} is {'above' if self.endpoint.better > 0 else 'below'} {harmful}"
        return sentences(f"The primary endpoint is {endpoint}. {aim}.", self.endpoint.reference_sentence())

    def test_sentence(self) -> str:
        alpha, opening = self.spec.hypothesis.alpha, f"The analysis will use {self.analysis.test_name()}"
        if self.kind != "equivalence":
            return (
                f"{opening} at {'an overall' if self.spec.interim else 'a'} {self.sided} significance level of "
                f"{percent(alpha)}."
            )
        if self.spec.interim:
            return f"{opening}, as two one-sided tests, each at an overall significance level of {percent(alpha)}."
        return (
            f"{opening}, as two one-sided tests, each at a significance level of {percent(alpha)}; that is, the "
            f"{percent(1 - 2 * alpha)} confidence interval must lie within the limits."
        )

    def enrolled(self) -> str:
        return f"Participants {'randomized' if self.spec.design.type == 'crossover' else 'enrolled'}"

    def size_sentence(self) -> str:
        size, kind = self.design.sample_size, self.spec.design.type
        people = (
            "up to " * self.may_stop_short
            + count(size.total, "participant")
            + (f" over {self.accrual_period()}" if self.design.accrual_duration else "")
        )
        if kind == "one_arm":
            return f"The trial has a single arm, and will enrol {people}."
        if kind == "paired":
            return f"The trial will enrol {people}, each assessed with both {self.control} and {self.treated}."
        return (
            f"The trial is a 2×2 crossover, and will randomize {people}: {size.per_arm[0]:,} to receive "
            f"{self.control} and then {self.treated}, and {size.per_arm[1]:,} to receive them in the opposite order."
        )

    def size_rows(self) -> Rows:
        size = self.design.sample_size
        numbers = listing([f"{number:,}" for number in dict.fromkeys(size.per_arm)])
        split = f" ({numbers} in {'the two sequences' if 'and' in numbers else 'each sequence'})" * len(
            size.per_arm[1:]
        )
        yield self.enrolled(), f"{size.total:,}{split}"
        if size.evaluable != size.total:
            needed = " needed" * (self.design.solved_for == "sample_size")
            yield f"Evaluable participants{needed}", f"{size.evaluable:,}"

    def schematic(self, stages: Sequence[str]) -> Figure:
        size, (control, treated) = self.design.sample_size, self.pair
        middle = {
            "paired": [f"Each is assessed twice\n{control}\n{treated}"],
            "crossover": [
                f"{count(number, 'participant')}\nPeriod 1: {first}\nPeriod 2: {second}"
                for number, (first, second) in zip(size.per_arm, (self.pair, self.pair[::-1]), strict=False)
            ],
            "one_arm": [f"All receive\n{treated}"],
        }[self.spec.design.type]
        start = (
            f"{'Randomize' if self.spec.design.type == 'crossover' else 'Enrol'}\n{count(size.total, 'participant')}"
        )
        last = stages[-1] if stages[1:] else plain(self.analysis.box())
        against = f"\nagainst {control}" if self.spec.design.type == "one_arm" else ""
        boxes = charts.flow([[start], middle, *([stage] for stage in stages[:-1]), [last + against]])
        alt = "Flow diagram from entry through treatment to the analysis."
        return Figure("schematic", "The trial in outline.", alt, [boxes], height=0.5 + 0.5 * len(middle))

    def checklist(self) -> Iterator[Item]:
        one_arm = self.spec.design.type == "one_arm"
        yield from guidelines.topics(
            self,
            ["reference" if one_arm else "variability"],
            [self.spec.effect_key()] if self.spec.effect_given else [],
            [] if self.kind == "superiority" else [self.endpoint.margin_key()],
            looks=bool(self.spec.interim),
            baseline_topic=f"Basis of the {'reference' if one_arm else 'variability within participants'}",
            answers=dict.fromkeys(guidelines.OF_ARMS, ""),
        )
        yield Item("DELTA²", "Target difference, significance level and power", "@sec-assumptions")

    def assumptions(self) -> Iterator[Assumption]:
        spec = self.spec
        if spread := getattr(getattr(spec, "reference", None), "between_study_sd", None):
            label = (
                f"Standard deviation of the reference’s {'log hazard' if spec.on_ratios else 'mean'} between studies"
            )
            yield self.given("reference.between_study_sd", label, about(spread))
        if spec.sample_size:
            yield self.given("sample_size", self.enrolled(), f"{spec.sample_size:,}")
        if isinstance(spec, MeasuredSpec):
            yield from recruitment.assumptions(self, "Time from entry to the last outcome")
