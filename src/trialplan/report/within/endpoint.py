"""What the endpoints of paired, crossover and one-arm trials word alike."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from typing import TypeVar

from trialplan.report.core.endpoint import ComparedEndpoint
from trialplan.report.document import Blocks, Table
from trialplan.report.parts import Rows
from trialplan.report.words import capital, chance, sentences
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.results.within import WithinDesign
from trialplan.spec.within.common import WithinSpec

W = TypeVar("W", bound=WithinSpec)
_LONGEST_KEY_NUMBER = 120
"""In characters. A curve of many points would not leave the summary on one page."""


class WithinEndpoint(ComparedEndpoint[W]):
    design: WithinDesign

    @abstractmethod
    def baseline(self) -> tuple[str, str]:
        """For page one: the assumption that, besides the effect, decides the size."""

    def reference_sentence(self) -> str | None:
        """For one arm: what it is compared with."""
        return None

    def effect(self) -> str:
        """The assumed effect, with its article."""
        return self.effect_of(self.shown)

    def effect_of(self, value: float) -> str:
        return f"a {self.measure} of {self.on_effect_scale(value)}"

    @property
    def unit(self) -> str:
        """Of the effect, in plain text and brackets, to follow a heading."""
        return ""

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

    def null_values(self) -> tuple[float, float]:
        values = (self.spec.as_stated(edge) for edge in self.spec.edges(self.better))
        reciprocal = self.spec.on_ratios and self.spec.hypothesis.margin
        harmful, opposite = (float(f"{value:.4g}") if reciprocal and value < 1 else value for value in values)
        return harmful, opposite

    def margin(self) -> str:
        """As the effect at which the null hypothesis ends."""
        harmful, opposite = map(self.on_effect_scale, self.null_values())
        return f"{harmful} to {opposite}" if self.kind == "equivalence" else harmful

    def margin_key(self) -> str:
        return "hypothesis.margin" if self.spec.hypothesis.margin else "hypothesis.limits"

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

    @property
    def limit(self) -> str:
        return "Limits" if self.kind == "equivalence" else "Non-inferiority limit"

    def margin_rows(self) -> Iterator[Assumption]:
        if self.kind != "superiority":
            yield self.given(self.margin_key(), f"{self.limit} for the {self.measure}", self.margin())

    def effect_rows(self) -> Rows:
        yield self.effect_row()
        if len(self.baseline()[1]) <= _LONGEST_KEY_NUMBER:
            yield self.baseline()
        if self.kind != "superiority":
            yield self.limit, self.margin()

    def effect_axis(self, explored: Exploration) -> tuple[list[float], str]:
        return explored.curves["effect"]["effect"], f"True {self.measure}{self.unit}"

    def assumed_on_axis(self) -> float:
        return self.assumed

    def null_effect(self, value: float) -> str:
        return self.effect_of(value)

    def null_scenario(self, name: str) -> str:
        truth = capital(self.null_effect(self.null_values()[name == "h0_other"]))
        if self.kind != "superiority":
            return f"{truth}, exactly at the limit."
        return sentences(f"{truth}.", self.either_direction())
