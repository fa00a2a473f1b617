"""The keys of a trial with several arms that do not depend on its endpoint."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Annotated, Literal, TypeVar

from pydantic import Field

from trialplan.spec.arms import Arm
from trialplan.spec.errors import Problem
from trialplan.spec.hypothesis import Hypothesis
from trialplan.spec.interim import Interim
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.two_arms import MAX_BLOCK, ParallelSpec
from trialplan.spec.values import Number, whole

MAX_ARMS = 12
MAX_ANALYSES = 10
_SEVERAL = "with more than two arms"
_PAIRWISE = "To compare each arm with the control, set analysis.comparison to dunnett or bonferroni."
Method = Literal["direct", "barthel", "barthel_distant"]


class ManyArm(Arm):
    count: Annotated[int, whole(1, MAX_ARMS - 1)] = 1
    dose: Number | None = None


A = TypeVar("A", bound=ManyArm)


def each(arms: Sequence[A]) -> list[A]:
    """One entry for every arm of the trial, so an entry with a count appears that many times."""
    return [arm for arm in arms for _ in range(arm.count)]


class SeveralArmsSpec(ParallelSpec):
    """Whatever the endpoint, and however the arms are compared."""

    arms: Sequence[ManyArm]

    @property
    def names(self) -> list[str]:
        return [f"{arm.name} {k + 1}" if arm.count > 1 else arm.name for arm in self.arms for k in range(arm.count)]

    @property
    def ratio(self) -> list[int]:
        parts = [
            Fraction(arm.allocation / self.arms[0].allocation).limit_denominator(10_000) for arm in each(self.arms)
        ]
        common = math.lcm(*(part.denominator for part in parts))
        return [int(part * common) for part in parts]

    @property
    def effect_given(self) -> bool:
        return True

    def effect_key(self) -> str:
        return "arms.1"

    def scenario_names(self) -> list[str]:
        return ["h0", "h1"]

    def unused_doses(self, reason: str = "unless analysis.comparison is trend") -> Problems:
        for index, arm in enumerate(self.arms):
            yield from under(f"arms.{index}", arm.unused(reason, "dose"))

    def check_one_unknown(self) -> Problems:
        if self.given_size is not None and self.hypothesis.power is not None:
            message = "is given, and so is the size. With several arms one of the two is solved for; leave it out."
            yield Problem("hypothesis.power", message)
        elif self.given_size is None and self.hypothesis.power is None:
            yield Problem("hypothesis.power", "is missing, and so is sample_size. Give one, to solve for the other.")

    def check_reestimation(self) -> Problems:
        if self.given("reestimation"):
            yield Problem("reestimation", f"is not available {_SEVERAL}. Remove it, or compare two arms.")
        yield from under("report", self.report.unused(f"{_SEVERAL}, which have no public version", "audience"))

    def check_count(self) -> Problems:
        if self.arms[0].count > 1:
            yield Problem("arms.0.count", "is on the control, of which there is one. Raise its allocation instead.")
        if not 3 <= (number := len(each(self.arms))) <= MAX_ARMS:
            remedy = "Add an arm, or remove count and analysis.comparison." if number < 3 else "Use fewer."
            yield Problem("arms", f"come to {number}, but this design takes 3 to {MAX_ARMS}. {remedy}")

    def check_names(self) -> Problems:
        for names in ([arm.name for arm in self.arms], self.names):
            folded = [name.casefold() for name in names]
            if twice := [name for name in names if folded.count(name.casefold()) > 1]:
                yield Problem("arms", f"have the name {twice[0]} more than once. Give each arm its own.")
                return

    def check_allocation(self) -> Problems:
        if sum(self.ratio) > MAX_BLOCK:
            message = f"have allocations that need blocks of more than {MAX_BLOCK} patients."
            yield Problem("arms", f"{message} Use small whole numbers, such as 1 and 2.")


class ManyHypothesis(Hypothesis):
    def check_sides(self) -> Problems:
        """Whether sides are needed depends on the comparison, so the spec checks them."""
        yield from ()

    def check_margin(self) -> Problems:
        if self.type != "superiority":
            remedy = _PAIRWISE if self.type == "non_inferiority" else "Compare two arms."
            yield Problem("type", f"is {self.type}, but global and trend tests have no margin. {remedy}")
        else:
            yield from self.unused("by a global or trend test", "margin")


class ManyAnalysis(Block):
    comparison: Literal["global", "trend", "dunnett", "bonferroni"] = "global"
    """The last two have specs of their own, and are listed so that an error names every choice."""


class ManySpec(SeveralArmsSpec):
    """One test of all the arms together."""

    hypothesis: ManyHypothesis
    analysis: ManyAnalysis = Field(default_factory=ManyAnalysis)
    method: Method = "direct"

    @property
    def doses(self) -> tuple[float, ...] | None:
        """For the trend test only."""
        return tuple(arm.dose or 0.0 for arm in each(self.arms)) if self.analysis.comparison == "trend" else None

    def check_interim(self) -> Problems:
        if interim := self.interim:
            yield from under("interim", interim.fits(self.hypothesis))
            yield from under("interim", self._look_problems(interim))

    def _look_problems(self, interim: Interim) -> Problems:
        for key in filter(interim.given, ("times", interim.COUNTED)):
            yield Problem(key, f"is not available {_SEVERAL}. Give timing, as fractions of the information.")
        yield from interim.unused(_SEVERAL, "reached")
        if interim.number >= MAX_ANALYSES:
            yield Problem("timing", f"makes more than {MAX_ANALYSES} analyses, the limit {_SEVERAL}. Have fewer.")
        if not (interim.given("efficacy") or interim.given("futility")):
            yield Problem("", "has no rule, so its looks would do nothing. Add efficacy, futility or both.")
        for key in ("efficacy", "futility"):
            if (rule := getattr(interim, key)) and not rule.given("spending"):
                yield Problem(key, f"needs a spending function {_SEVERAL}. Write, say, spending: obrien_fleming.")
        if interim.futility and interim.futility.binding:
            yield Problem("futility.binding", f"is true, but futility bounds cannot bind {_SEVERAL}. Remove it.")
        if interim.futility and not self.hypothesis.given("power"):
            yield Problem("futility", "spends beta, which needs hypothesis.power. Give that in place of the size.")

    def check_comparison(self) -> Problems:
        if self.analysis.comparison != "trend":
            yield from self.unused_doses()
            if self.hypothesis.sides == 1:
                message = "is 1, but the global test has no direction. Write 2, or remove it."
                yield Problem("hypothesis.sides", f"{message} {_PAIRWISE}")
            return
        if self.hypothesis.sides is None:
            yield Problem(
                "hypothesis.sides", "is missing. Write 1 or 2, to say whether alpha is one-sided or two-sided."
            )
        missing = [index for index, arm in enumerate(self.arms) if arm.dose is None]
        for index in missing:
            yield Problem(f"arms.{index}.dose", "is missing, and the trend test needs it. Add it; a placebo has 0.")
        if not missing and max(doses := self.doses or (0.0,)) - min(doses) < 1e-9:
            yield Problem("arms", "all have the same dose, so there is no trend to test. Correct the doses.")
