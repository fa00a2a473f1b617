"""The phrases from which the text of a paired, crossover or one-arm trial is built."""

from abc import abstractmethod
from typing import TypeVar

from trialplan.report.core.comparison import Comparison
from trialplan.report.words import count, mid_sentence, percent, text
from trialplan.results.within import WithinDesign
from trialplan.spec.within.common import Reference, WithinSpec

W = TypeVar("W", bound=WithinSpec)


class Phrases(Comparison[W, WithinDesign]):
    # What a subclass supplies.

    @abstractmethod
    def number(self, effect: float) -> str:
        """An effect that the spec states or implies, with its unit."""

    def effect(self) -> str:
        """The assumed effect, with its article."""
        return self.effect_of(self.shown)

    def effect_of(self, value: float) -> str:
        return f"a {self.measure} of {self.number(value)}"

    @abstractmethod
    def method_name(self) -> str: ...

    @property
    def unit(self) -> str:
        """Of the effect, in plain text and brackets, to follow a heading."""
        return ""

    # Phrases.

    @property
    def layout(self) -> str:
        return self.spec.design.type

    @property
    def symbol(self) -> str:
        return r"\theta" if self.spec.on_ratios else r"\delta"

    @property
    def assumed(self) -> float:
        return self.design.ratio or self.design.effect.difference or 0.0

    @property
    def shown(self) -> float:
        """The same, to four digits if it was solved for."""
        return self.assumed if self.spec.effect_given else float(f"{self.assumed:.4g}")

    @property
    def names(self) -> tuple[str, str]:
        """The control and the treatment, in plain text."""
        reference: Reference | None = getattr(self.spec, "reference", None)
        control = self.spec.arms[0].name if reference is None else reference.name or "the reference"
        return control, self.spec.arms[-1].name

    @property
    def control(self) -> str:
        return text(self.names[0])

    @property
    def treated(self) -> str:
        return text(self.names[1])

    def null_values(self) -> tuple[float, float]:
        values = (self.spec.as_stated(edge) for edge in self.spec.edges(self.better))
        reciprocal = self.spec.on_ratios and self.spec.hypothesis.margin
        harmful, opposite = (float(f"{value:.4g}") if reciprocal and value < 1 else value for value in values)
        return harmful, opposite

    def margin(self) -> str:
        """As the effect at which the null hypothesis ends."""
        harmful, opposite = map(self.number, self.null_values())
        return f"{harmful} to {opposite}" if self.kind == "equivalence" else harmful

    def aim(self) -> str:
        name = self.spec.endpoint.name
        endpoint = mid_sentence(name.removesuffix(".")) if name else self.ENDPOINT
        aim = f"The trial is designed to show that {self.treated} is {self.claim()[0]} to {self.control}"
        harmful, opposite = map(self.number, self.null_values())
        order = f" ({self.treated} {'over' if self.spec.on_ratios else 'minus'} {self.control})"
        measure = self.measure + order * (self.layout != "one_arm")
        if self.kind == "equivalence":
            aim += f", meaning that the {measure} lies between {harmful} and {opposite}"
        elif self.kind == "non_inferiority":
            aim += f", meaning that the {measure} is {'above' if self.better > 0 else 'below'} {harmful}"
        return f"The primary endpoint is {endpoint}. {aim}."

    def test_sentence(self) -> str:
        alpha, opening = self.spec.hypothesis.alpha, f"The analysis will use {self.test_name()}"
        if self.kind != "equivalence":
            return f"{opening} at a {self.sided} significance level of {percent(alpha)}."
        return (
            f"{opening}, as two one-sided tests, each at a significance level of {percent(alpha)}; that is, the "
            f"{percent(1 - 2 * alpha)} confidence interval must lie within the limits."
        )

    def size_sentence(self) -> str:
        size = self.design.sample_size
        people = count(size.total, "participant")
        if self.layout == "one_arm":
            return f"The trial has a single arm, and will enrol {people}."
        if self.layout == "paired":
            return f"The trial will enrol {people}, each assessed with both {self.control} and {self.treated}."
        return (
            f"The trial is a 2×2 crossover, and will randomize {people}: {size.per_arm[0]:,} to receive "
            f"{self.control} and then {self.treated}, and {size.per_arm[1]:,} to receive them in the opposite order."
        )

    def enrolled(self) -> str:
        return f"Participants {'randomized' if self.layout == 'crossover' else 'enrolled'}"
