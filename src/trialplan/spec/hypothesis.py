"""What a comparison of two arms sets out to show."""

import math
from typing import Annotated, Literal

from pydantic import Tag

from trialplan.spec.errors import Problem
from trialplan.spec.model import BLOCK, SCALAR, Block, Problems, shapes
from trialplan.spec.values import Probability, Share, number, probability, whole

Margin = Annotated[float, number(1e-9, percent=True)]


class DerivedMargin(Block):
    """A margin that keeps part of the control's established effect over placebo."""

    historical_effect: Margin
    preserve: Share


Margins = Annotated[Annotated[Margin, Tag(SCALAR)] | Annotated[DerivedMargin, Tag(BLOCK)], shapes(SCALAR, BLOCK)]


class Hypothesis(Block):
    type: Literal["superiority", "non_inferiority", "equivalence"] = "superiority"
    alpha: Annotated[float, probability(1e-6, 0.5)]
    sides: Annotated[int, whole(1, 2)] | None = None
    power: Probability | None = None
    margin: Margins | None = None

    @property
    def two_sided(self) -> bool:
        return self.sides == 2

    @property
    def log_margin(self) -> float:
        """The size of a margin on a ratio, on the log scale; zero for superiority."""
        if isinstance(self.margin, DerivedMargin):
            return (1 - self.margin.preserve) * abs(math.log(self.margin.historical_effect))
        return abs(math.log(self.margin or 1.0))

    @property
    def one_sided_alpha(self) -> float:
        return self.alpha / (self.sides or 1)

    @property
    def counts_both_tails(self) -> bool:
        """Whether a result against the experimental arm is a rejection too.

        With a margin, `sides: 2` only says that the claim rests on one end of a two-sided interval.
        """
        return self.two_sided and self.type == "superiority"

    def target(self, attained: float) -> float:
        """The power that other assumptions and methods are sized for: the one asked for, or else the one attained."""
        return self.power or min(max(attained, 2 * self.alpha), 0.999)

    def check_sides(self) -> Problems:
        if self.type == "superiority" and self.sides is None:
            yield Problem("sides", "is missing. Write 1 or 2, to say whether alpha is one-sided or two-sided.")
        if self.type == "non_inferiority" and self.sides is None and self.alpha > 0.025:
            yield Problem("sides", "is missing, and this alpha could be read either way. Write 1 or 2.")
        if self.type == "equivalence" and self.two_sided:
            yield Problem("sides", "is 2, but for equivalence alpha is that of each one-sided test. Remove sides.")

    def check_alpha(self) -> Problems:
        if self.one_sided_alpha >= 0.5:
            yield Problem("alpha", "is 0.5, which a coin would achieve. Choose a smaller one, such as 0.025.")

    def check_power(self) -> Problems:
        if self.power is not None and self.power <= self.alpha:
            yield Problem(
                "power", f"is {self.power:g}, but must be above alpha, {self.alpha:g}. It is usually 0.8 or 0.9."
            )

    def check_margin(self) -> Problems:
        if self.type == "superiority":
            yield from self.unused("for superiority; set hypothesis.type if the trial has a margin", "margin")
        elif self.margin is None:
            yield Problem("margin", f"is missing, and {self.type} needs one. Add it.")
