"""The keys that phase II designs share."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from trialplan.spec.base import Spec
from trialplan.spec.errors import Problem
from trialplan.spec.model import Block, Problems
from trialplan.spec.two_arms import Dropout
from trialplan.spec.values import Probability, Text, probability, whole

MAX_EXACT = 1000
"""The most patients in a single-arm test, or in one arm of a selection trial."""

Size = Annotated[int, whole(1, MAX_EXACT, "That is the limit on patients in this design.")]
Responses = Annotated[int, whole(0, MAX_EXACT)]
Confidence = Annotated[float, probability(0.5, 0.9999)]


class Response(Block):
    name: Text | None = None
    type: Literal["binary"] = "binary"


class PhaseTwoSpec(Spec):
    WORDING: ClassVar[dict[str, Any]] = Spec.WORDING | {"endpoint": {"name", "unit"}}

    dropout: Dropout | None = None
    method: Literal["exact"] = "exact"

    def check_dropout(self) -> Problems:
        if self.given("sample_size") and self.given("dropout"):
            remedy = "Remove it, and give the number of evaluable patients as sample_size."
            yield Problem("dropout", f"is not used with sample_size, as the rule needs a fixed number. {remedy}")


class ResponseSpec(PhaseTwoSpec):
    """A trial that counts responses, of which more are better."""

    endpoint: Response = Field(default_factory=Response)


class ErrorRates(Block):
    alpha: Annotated[float, probability(1e-6, 0.4)]
    power: Probability | None = None
    sides: Annotated[int, whole(1, 1, "This design's test is one-sided: give the one-sided alpha.")] = 1

    def check_power(self) -> Problems:
        if self.power is not None and self.power <= self.alpha:
            yield Problem("power", f"is {self.power:g}, which is not above alpha. Write, for example, 0.8 or 0.9.")

    def power_unless(self, given: bool, key: str) -> Problems:
        """The rule that a design has a power to reach, unless this key fixes its size."""
        if self.power is None and not given:
            yield Problem("hypothesis.power", f"is missing. Add it, or give {key} to have the power calculated.")


def higher_rate(p0: float, p1: float) -> Problems:
    if p1 <= p0:
        remedy = "If fewer events are better, count the patients without one, and give 1 minus each rate."
        yield Problem("p1", f"is {p1:g}, but must be above p0, {p0:g}. {remedy}")
