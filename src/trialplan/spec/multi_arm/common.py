"""The keys of a trial with several arms that do not depend on its endpoint."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Annotated, ClassVar, Literal, TypeVar

from pydantic import Field

from trialplan.spec.arms import Arm
from trialplan.spec.errors import Problem
from trialplan.spec.hypothesis import Hypothesis
from trialplan.spec.interim import Interim
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.open_effect import OpenEffect, Span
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

    EFFECTS: ClassVar[tuple[str, ...]]
    """The keys that can give an arm's effect. It is the first that is solved for."""
    USUAL_BENEFIT: ClassVar[int] = 1
    """The direction in which an effect is sought, unless the spec says which is better."""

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
    def margin(self) -> float:
        """On the scale of the test; zero for superiority."""
        return 0.0

    @property
    def stated_direction(self) -> int | None:
        """+1 if a higher mean, proportion, rate or hazard is better, and −1 if a lower one is."""
        return {"higher": 1, "lower": -1, "longer": -1, "shorter": 1}.get(getattr(self.endpoint, "better", None) or "")

    @property
    def open_arms(self) -> list[int]:
        """Those that leave their effect to be solved for."""
        return [index for index, arm in enumerate(self.arms) if index and not any(map(arm.given, self.EFFECTS))]

    @property
    def effect_given(self) -> bool:
        return not self.open_arms

    def effect_key(self) -> str:
        return "arms.1" if self.effect_given else f"arms.{self.open_arms[0]}.{self.EFFECTS[0]}"

    @abstractmethod
    def effect_span(self, key: str, direction: int) -> Span: ...

    def open_effect(self) -> OpenEffect | None:
        if self.effect_given:
            return None
        direction = self.stated_direction or self.USUAL_BENEFIT
        spans = [self.effect_span(f"arms.{index}.{self.EFFECTS[0]}", direction) for index in self.open_arms]
        if self.hypothesis.type == "equivalence":
            spans = [
                span._replace(best=1.0 if span.is_ratio else span.null + direction * self.margin) for span in spans
            ]
        value = f"{'higher' if direction > 0 else 'lower'} {self.EFFECTS[0].replace('_', ' ')}"
        sense = "" if self.hypothesis.type == "equivalence" else f" A {value} is taken as the benefit."
        remark = (
            "The effect was solved for: it is the least favourable with the target power, and is shared by every arm"
        )
        return OpenEffect(spans, direction, f"{remark} whose own the spec leaves out.{sense}")

    def unused_doses(self, reason: str = "unless analysis.comparison is trend") -> Problems:
        for index, arm in enumerate(self.arms):
            yield from under(f"arms.{index}", arm.unused(reason, "dose"))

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
        if self.type == "superiority":
            yield from self.unused("by a global or trend test", "margin")


class ManyAnalysis(Block):
    comparison: Literal["global", "trend", "dunnett", "bonferroni"] = "global"
    """The last two have specs of their own, and are listed so that an error names every choice."""


class ManySpec(SeveralArmsSpec):
    """One test of all the arms together."""

    FAMILY: ClassVar[str] = "joint"

    hypothesis: ManyHypothesis
    analysis: ManyAnalysis = Field(default_factory=ManyAnalysis)
    method: Method = "direct"

    @property
    def doses(self) -> tuple[float, ...] | None:
        """For the trend test only."""
        return tuple(arm.dose or 0.0 for arm in each(self.arms)) if self.analysis.comparison == "trend" else None

    def open_effect(self) -> OpenEffect | None:
        """For a trend, each open arm's effect is in proportion to its dose."""
        if (effect := super().open_effect()) is None or not self.doses:
            return effect
        rises = [(self.arms[index].dose or 0.0) - self.doses[0] for index in self.open_arms]
        spans = [span._replace(best=span.at(rise / max(rises))) for span, rise in zip(effect.spans, rises, strict=True)]
        change = (
            f"the {'log hazard' if spans[0].is_ratio else 'proportion'} {'rises' if effect.direction > 0 else 'falls'}"
        )
        remark = "The effect was solved for: it is the least with the target power, if in the arms whose own the spec"
        return effect._replace(spans=spans, remark=f"{remark} leaves out {change} in a straight line with the dose.")

    def check_open_doses(self) -> Problems:
        control = self.arms[0].dose
        for index in self.open_arms if self.doses and control is not None else ():
            if (dose := self.arms[index].dose) is not None and dose <= (control or 0.0):
                message = "is missing, and is solved for only at a dose above the control's."
                yield Problem(f"arms.{index}.{self.EFFECTS[0]}", f"{message} State it.")

    def check_interim(self) -> Problems:
        yield from super().check_interim()
        if interim := self.interim:
            yield from under("interim", self._look_problems(interim))

    def _look_problems(self, interim: Interim) -> Problems:
        for key in filter(interim.given, ("times", interim.COUNTED)):
            yield Problem(key, f"is not available {_SEVERAL}. Give timing, as fractions of the information.")
        if interim.number >= MAX_ANALYSES:
            yield Problem("timing", f"makes more than {MAX_ANALYSES} analyses, the limit {_SEVERAL}. Have fewer.")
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
