"""Arms and strata, as every time-to-event design has them."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from trialplan.spec.errors import Problem
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.timing import Dropouts, HazardRatio, Survival, Switch
from trialplan.spec.values import Probability, Text, either, number

MAX_STRATA = 12


class Treatment(Block):
    name: Text


class Arm(Treatment):
    allocation: Annotated[float, number(0.01, 100, percent=True)] = 1


class SurvivalArm(Arm):
    survival: Survival | None = None
    hazard_ratio: HazardRatio | None = None
    dropout: Dropouts | None = None
    switching: Switch | None = None

    def check_form(self) -> Problems:
        yield from self.one_of("survival", "hazard_ratio", required=False)


class Stratum(Block):
    name: Text
    share: Probability
    survival: Survival
    """On the control."""


Strata = Annotated[list[Stratum], Field(min_length=2, max_length=MAX_STRATA)]


def baseline_problems(arms: Sequence[SurvivalArm], strata: Sequence[Stratum] | None) -> Problems:
    """The control's curve is given once, or once for each stratum."""
    yield from under("arms.0", arms[0].unused("on the control, which the others are compared with", "hazard_ratio"))
    if strata is None:
        yield from () if arms[0].given("hazard_ratio") else under("arms.0", arms[0].one_of("survival"))
        return
    for index, arm in enumerate(arms):
        reason = "with strata, which have their own curves; other arms take a hazard_ratio"
        yield from under(f"arms.{index}", arm.unused(reason, "survival"))
    if abs((total := sum(stratum.share for stratum in strata)) - 1) > 1e-6:
        yield Problem("strata", f"have shares that add up to {total:g}. Make them add up to 1.")


def switching_problems(arms: Sequence[SurvivalArm]) -> Problems:
    for index, arm in enumerate(arms):
        others = [other.name for other in arms if other is not arm]
        if arm.switching and arm.switching.to and arm.switching.to not in others:
            yield Problem(f"arms.{index}.switching.to", f"must be the name of another arm: {either(others)}.")
