"""An effect that a spec leaves out, as the range of values of its own keys over which it is to be solved for."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from trialplan.spec.model import Block

B = TypeVar("B", bound=Block)
SURE = 1e-4
"""How near a proportion that is solved for may come to 0 or 1."""
SOLVED_FOR = "The effect was solved for: it is the least favourable that has the target power."
_WIDEST_RATIO, _WIDEST_DIFFERENCE = 100, 50


class Span(NamedTuple):
    """One key's values, from the edge of the null hypothesis to the most favourable that is tried."""

    key: str
    null: float
    best: float
    is_ratio: bool = False

    @classmethod
    def of_mean(cls, key: str, control: float, sd: float, margin: float, direction: int) -> "Span":
        return cls(key, control - direction * margin, control + direction * _WIDEST_DIFFERENCE * sd)

    @classmethod
    def of_proportion(cls, key: str, control: float, margin: float, direction: int) -> "Span":
        return cls(key, control - direction * margin, 1 - SURE if direction > 0 else SURE)

    @classmethod
    def of_ratio(cls, key: str, log_margin: float, direction: int) -> "Span":
        return cls(key, math.exp(-direction * log_margin), _WIDEST_RATIO**direction, is_ratio=True)

    def at(self, share: float) -> float:
        if self.is_ratio:
            return self.null * (self.best / self.null) ** share
        return self.null + share * (self.best - self.null)

    def stated_at(self, share: float) -> float:
        """Rounded away from the null hypothesis, to four digits of its distance from it."""
        value = self.at(share)
        if not (distance := min(abs(value - self.null), value if self.is_ratio else math.inf)):
            return value
        digits, away = 3 - math.floor(math.log10(distance)), math.ceil if self.best > self.null else math.floor
        low, high = sorted((self.null, self.best))
        return min(max(round(away(value * 10**digits) / 10**digits, digits), low), high)


class OpenEffect(NamedTuple):
    """The spans move together."""

    spans: Sequence[Span]
    direction: int
    """+1 if the search goes towards higher values, and −1 if towards lower ones."""
    remark: str
    """What was solved for, as a note on the design."""


def with_values(block: B, values: Mapping[str, float]) -> B:
    """A copy that has these dotted keys too. It is not checked."""

    def changed(part: Any, steps: list[str], value: float) -> Any:
        if not steps:
            return value
        if isinstance(part, list):
            return [changed(item, steps[1:], value) if str(k) == steps[0] else item for k, item in enumerate(part)]
        return part.model_copy(update={steps[0]: changed(getattr(part, steps[0]), steps[1:], value)})

    for key, value in values.items():
        block = changed(block, key.split("."), value)
    return block
