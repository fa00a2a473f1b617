"""Randomized phase II trials: picking the best of several arms, or comparing two by Fisher's test."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from trialplan.spec.base import Patients, named
from trialplan.spec.early_phase.common import MAX_EXACT, ErrorRates, ResponseSpec
from trialplan.spec.errors import Problem
from trialplan.spec.model import Block, Problems
from trialplan.spec.two_arms import two
from trialplan.spec.values import Flag, Probability, Text, probability, whole

MAX_ARMS = 10
MAX_FISHER = 150
"""Patients in each arm: of a given design, or of the most powerful test if the design is searched for."""


class ResponseArm(Block):
    name: Text
    proportion: Probability


class AlikeArms(ResponseArm):
    count: Annotated[int, whole(1, MAX_ARMS)] = 1


def _distinct_names(names: list[str]) -> Problems:
    for index, name in enumerate(names):
        if name.casefold() in map(str.casefold, names[:index]):
            yield Problem(f"arms.{index}.name", "is another arm's name too. Give each arm its own.")


class PickTheWinner(Block):
    type: Literal["pick_the_winner"]
    correct_selection: Annotated[float, probability(1e-6, 0.9999)] | None = None


class SelectionSpec(ResponseSpec):
    design: Annotated[PickTheWinner, BeforeValidator(named)]
    arms: Annotated[list[AlikeArms], Field(min_length=1, max_length=MAX_ARMS)]
    sample_size: Patients | None = None

    @property
    def rates(self) -> list[float]:
        """One for each arm, with `count` spelled out."""
        return [arm.proportion for arm in self.arms for _ in range(arm.count)]

    @property
    def best(self) -> int:
        return self.rates.index(max(self.rates))

    def scenario_names(self) -> list[str]:
        return ["as_assumed", "all_equal"]

    def check_names(self) -> Problems:
        yield from _distinct_names([arm.name for arm in self.arms])

    def check_arms(self) -> Problems:
        if not 2 <= len(self.rates) <= MAX_ARMS:
            yield Problem("arms", f"come to {len(self.rates)}, but this design compares 2 to {MAX_ARMS}. Change them.")
        elif self.rates.count(max(self.rates)) > 1:
            yield Problem("arms", "have no single best. Give one arm a higher proportion than every other.")

    def check_unknown(self) -> Problems:
        if self.given("sample_size") == self.design.given("correct_selection"):
            state = "is given as well as" if self.given("sample_size") else "is missing, and so is"
            yield Problem("design.correct_selection", f"{state} sample_size. Give one, and the other is solved for.")

    def check_target(self) -> Problems:
        if self.design.correct_selection and self.design.correct_selection * len(self.rates) <= 1 < len(self.rates):
            yield Problem("design.correct_selection", "is no better than a pick at random. Raise it; 0.9 is usual.")

    def check_size(self) -> Problems:
        arms = len(self.rates)
        if self.sample_size and self.sample_size > MAX_EXACT * arms:
            yield Problem("sample_size", f"is past the limit of {MAX_EXACT:,} patients in each arm. Use fewer.")
        elif self.sample_size and (spare := self.sample_size % arms):
            message = f"is the total, and must divide equally among the {arms} arms."
            yield Problem("sample_size", f"{message} Write, for example, {self.sample_size + arms - spare}.")


class RandomizedTwoStage(Block):
    type: Literal["randomized_two_stage"]
    criterion: Literal["optimal", "minimax", "single_stage"] = "optimal"
    stages: Annotated[list[Annotated[int, whole(2, 2 * MAX_FISHER)]], Field(min_length=1, max_length=2)] | None = None
    stop_on_tie: Flag = False

    def check_stages(self) -> Problems:
        for index, size in enumerate(self.stages or []):
            if size % 2:
                yield Problem(f"stages.{index}", f"is {size}, but counts both arms together. Make it even.")
        if self.stages:
            yield from self.unused("when design.stages gives the sizes", "criterion")
            if sum(self.stages) > 2 * MAX_FISHER:
                yield Problem("stages", f"add up to more than the limit of {2 * MAX_FISHER} patients. Use fewer.")

    def check_tie(self) -> Problems:
        if self.criterion == "single_stage" or (self.stages and len(self.stages) == 1):
            yield from self.unused("with a single stage", "stop_on_tie")


class FisherSpec(ResponseSpec):
    design: Annotated[RandomizedTwoStage, BeforeValidator(named)]
    arms: Annotated[list[ResponseArm], BeforeValidator(two)]
    hypothesis: ErrorRates

    def rates(self, scenario: str) -> tuple[float, float]:
        """On control, then on the experimental arm."""
        return self.arms[0].proportion, self.arms[scenario == "h1"].proportion

    def check_names(self) -> Problems:
        yield from _distinct_names([arm.name for arm in self.arms])

    def check_effect(self) -> Problems:
        if self.arms[1].proportion <= self.arms[0].proportion:
            remedy = "List the control first; if fewer events are better, count the patients without one."
            yield Problem("arms.1.proportion", f"must be above the control's, {self.arms[0].proportion:g}. {remedy}")

    def check_unknown(self) -> Problems:
        yield from self.hypothesis.power_unless(self.design.given("stages"), "design.stages")
