"""A trial that compares several arms with one control in stages, and drops those that show too little promise."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field, Tag

from trialplan.spec.arms import Arm
from trialplan.spec.base import Spec, TimeUnit, named
from trialplan.spec.endpoints.time_to_event import SurvivalEndpoint
from trialplan.spec.errors import Problem
from trialplan.spec.model import LIST, SCALAR, Block, Problems, shapes, under
from trialplan.spec.timing import Accrual, Dropouts, Survival
from trialplan.spec.two_arms import MAX_BLOCK
from trialplan.spec.values import Positive, Ratio, number, probability, whole

MAX_ARMS = 20
MAX_STAGES = 8
MAX_CORRELATION = 0.99

Outcome = Literal["intermediate", "definitive"]
ErrorRate = Literal["pairwise", "familywise", "largest_pairwise", "largest_familywise"]
Level = Annotated[float, probability(1e-5, 0.5)]
Correlation = Annotated[float, number(0, MAX_CORRELATION)]
Matrix = list[list[Annotated[float, number(-1, 1)]]]


class Stage(Block):
    outcome: Outcome | None = None
    arms: Annotated[int, whole(2, MAX_ARMS, "It counts the control too.")] | None = None
    """How many are expected to recruit. It is an assumption, and limits nothing."""
    alpha: Level | None = None
    power: Annotated[float, probability(0.51, 0.9999)]
    accrual_rate: Positive | None = None


class ErrorControl(Block):
    rate: ErrorRate
    alpha: Annotated[float, probability(1e-3, 0.25)]


class Shocks(Block):
    accrual_factor: Annotated[float, number(0.2, 5)] = 0.75
    correlation: Correlation | None = None


class Mams(Block):
    type: Literal["mams"]
    stages: Annotated[list[Stage], Field(min_length=1, max_length=MAX_STAGES)]
    stage_correlation: (
        Annotated[Annotated[Correlation, Tag(SCALAR)] | Annotated[Matrix, Tag(LIST)], shapes(SCALAR, LIST)] | None
    ) = None
    interim_rule: Literal["hazard_ratio", "logrank"] = "hazard_ratio"
    error_control: ErrorControl | None = None
    shocks: Shocks = Field(default_factory=Shocks)

    def check_alphas(self) -> Problems:
        for index, stage in enumerate(self.stages):
            if self.error_control and stage is self.stages[-1]:
                yield from under(f"stages.{index}", stage.unused("with error_control, which sets it", "alpha"))
            elif stage.alpha is None:
                yield Problem(f"stages.{index}.alpha", "is missing. Give the stage's one-sided significance level.")
        if self.stages[-1].alpha == 0.5:
            key = f"stages.{len(self.stages) - 1}.alpha"
            yield Problem(key, "is 0.5, which a coin would achieve. Choose a smaller one, such as 0.025.")

    def check_one_stage(self) -> Problems:
        if len(self.stages) == 1:
            yield from self.unused("with one stage", "stage_correlation", "interim_rule")

    def check_matrix(self) -> Problems:
        if isinstance(self.stage_correlation, list) and (fault := _fault(self.stage_correlation, len(self.stages))):
            yield Problem("stage_correlation", f"is not a correlation matrix for these stages: {fault}")


def _fault(matrix: list[list[float]], size: int) -> str | None:
    import numpy as np  # slow to import, and no other check of a spec needs it

    if len(matrix) != size or any(len(row) != size for row in matrix):
        return f"it needs a row and a column for each. Give {size} rows of {size}, or one number."
    values = np.array([[float(value) for value in row] for row in matrix])
    if np.any(np.diag(values) != 1):
        return "its diagonal is not all 1. Correct it."
    if np.any(values != values.T):
        row, column = np.argwhere(values != values.T)[0] + 1
        return f"row {row}, column {column} differs from row {column}, column {row}. Make it symmetric."
    if np.linalg.eigvalsh(values)[0] < 1e-4:
        return "it is not positive definite. Lower the largest entries, or raise the smallest."
    return None


class IntermediateEndpoint(SurvivalEndpoint):
    correlation: Correlation | None = None
    """Between a patient's time to progression and time to the definitive event, on the normal scale."""


class Effect(Block):
    """The control has a curve, and the other arms a constant ratio to its hazard."""

    survival: Survival | None = None
    hazard_ratio: Ratio | None = None


class MamsArm(Effect, Arm):
    count: Annotated[int, whole(1, MAX_ARMS - 1)] = 1
    intermediate: Effect | None = None

    def on(self, outcome: Outcome) -> Effect:
        return self.intermediate if outcome == "intermediate" and self.intermediate else self


class MamsSpec(Spec):
    WORDING: ClassVar[dict[str, Any]] = Spec.WORDING | {
        key: {"name", "events"} for key in ("endpoint", "intermediate_endpoint")
    }

    design: Annotated[Mams, BeforeValidator(named)]
    endpoint: SurvivalEndpoint
    intermediate_endpoint: IntermediateEndpoint | None = None
    time_unit: TimeUnit = "months"
    arms: Annotated[list[MamsArm], Field(min_length=2)]
    accrual: Accrual
    dropout: Dropouts | None = None
    method: Literal["barthel", "corrected"] = "barthel"

    @property
    def names(self) -> list[str]:
        return [f"{arm.name} {k + 1}" if arm.count > 1 else arm.name for arm in self.arms for k in range(arm.count)]

    @property
    def experimental_arms(self) -> int:
        return sum(arm.count for arm in self.arms[1:])

    @property
    def allocation(self) -> Fraction:
        """Patients on each experimental arm for each one on the control."""
        return Fraction(self.arms[1].allocation / self.arms[0].allocation).limit_denominator(10_000)

    @property
    def outcomes(self) -> list[Outcome]:
        """Each stage's. Unless stated, it is the intermediate one, if there is one, at all stages but the last."""
        *early, last = self.design.stages
        usual: Outcome = "intermediate" if self.intermediate_endpoint else "definitive"
        return [*(stage.outcome or usual for stage in early), last.outcome or "definitive"]

    @property
    def planned_arms(self) -> list[int]:
        """For each stage, with the control. Unless stated, it is as at the stage before."""
        stated = (stage.arms for stage in self.design.stages)
        return list(accumulate(stated, lambda before, now: now or before, initial=self.experimental_arms + 1))[1:]

    @property
    def paces(self) -> list[float]:
        """For each stage, the factor on the rates of `accrual`. Unless stated, it is as at the stage before."""
        stated, rate = (stage.accrual_rate for stage in self.design.stages), self.accrual.rate or 1.0
        return list(accumulate(stated, lambda before, now: now / rate if now else before, initial=1.0))[1:]

    @property
    def recruitment_stops(self) -> float:
        return self.accrual.length or math.inf

    def scenario_names(self) -> list[str]:
        staged = len(self.design.stages) > 1
        names = {
            "h0": True,
            "h1": True,
            "worst_null": staged,
            "as_planned": staged,
            "every_arm_continues": self.planned_arms[-1] < self.planned_arms[0],
            "other_entry_rate": True,
            "other_correlation": self.intermediate_endpoint is not None,
        }
        return [name for name, applies in names.items() if applies]

    def _effects(self, index: int) -> Iterator[tuple[str, Effect]]:
        yield f"arms.{index}", self.arms[index]
        if intermediate := self.arms[index].intermediate:
            yield f"arms.{index}.intermediate", intermediate

    def check_control(self) -> Problems:
        for key, effect in self._effects(0):
            yield from under(key, effect.unused("on the control, which the others are compared with", "hazard_ratio"))
            yield from under(key, effect.one_of("survival"))
        if self.arms[0].count > 1:
            yield Problem("arms.0.count", "is on the control, of which there is one. Raise its allocation instead.")

    def check_effects(self) -> Problems:
        for index in range(1, len(self.arms)):
            for key, effect in self._effects(index):
                yield from under(key, effect.unused("on an experimental arm, which takes a hazard_ratio", "survival"))
                yield from under(key, effect.one_of("hazard_ratio"))

    def check_alike(self) -> Problems:
        def targets(arm: MamsArm) -> tuple[float | None, ...]:
            return arm.allocation, arm.hazard_ratio, arm.on("intermediate").hazard_ratio

        for index, arm in enumerate(self.arms[2:], start=2):
            if targets(arm) != targets(self.arms[1]):
                message = "differs from arms.1, but every experimental arm is sized for the same target."
                yield Problem(f"arms.{index}", f"{message} Give them the same hazard ratios and allocation.")

    def check_arms(self) -> Problems:
        if self.experimental_arms >= MAX_ARMS:
            yield Problem("arms", f"come to {self.experimental_arms + 1}, but the limit is {MAX_ARMS}. Use fewer.")
        elif len({name.casefold() for name in self.names}) < len(self.names):
            yield Problem("arms", "have a name more than once. Give each arm its own.")
        if self.allocation.denominator + self.experimental_arms * self.allocation.numerator > MAX_BLOCK:
            message = f"have allocations that need blocks of more than {MAX_BLOCK} patients."
            yield Problem("arms", f"{message} Use small whole numbers, such as 1 and 2.")

    def check_planned_arms(self) -> Problems:
        if (first := self.planned_arms[0]) != (total := self.experimental_arms + 1):
            yield Problem("design.stages.0.arms", f"is {first}, but the trial opens with {total}, control included.")
        for index, (before, now) in enumerate(pairwise(self.planned_arms), start=1):
            if now > before:
                message = f"is {now}, but the stage before has {before}, and no arm is added. Lower it."
                yield Problem(f"design.stages.{index}.arms", message)

    def check_outcomes(self) -> Problems:
        outcomes = self.outcomes
        for index in (index for index, outcome in enumerate(outcomes) if outcome == "intermediate"):
            if index == len(outcomes) - 1 or "definitive" in outcomes[:index]:
                message = "is intermediate, but the trial must end on the definitive outcome and never return from it."
                yield Problem(f"design.stages.{index}.outcome", f"{message} Write definitive.")

    def check_intermediate(self) -> Problems:
        if "intermediate" not in self.outcomes:
            reason = "unless a stage has the intermediate outcome"
            yield from self.unused(reason, "intermediate_endpoint")
            yield from under("design.shocks", self.design.shocks.unused(reason, "correlation"))
            for index, arm in enumerate(self.arms):
                yield from under(f"arms.{index}", arm.unused(reason, "intermediate"))
            return
        needed = "is missing, and a stage has the intermediate outcome. Add it."
        for index in (index for index, arm in enumerate(self.arms) if arm.intermediate is None):
            yield Problem(f"arms.{index}.intermediate", needed)
        if self.intermediate_endpoint is None:
            yield Problem("intermediate_endpoint", needed)
        elif self.intermediate_endpoint.correlation is None and self.design.stage_correlation is None:
            message = "is missing, and so is intermediate_endpoint.correlation, from which it could be derived."
            yield Problem("design.stage_correlation", f"{message} Give one of them.")

    def check_accrual(self) -> Problems:
        if not self.accrual.absolute:
            yield Problem("accrual", "needs a rate, or periods with rates: the stages' times follow from them. Add it.")
        for index, stage in enumerate(self.design.stages):
            if index == 0 or self.accrual.periods:
                reason = (
                    "with accrual.periods" if self.accrual.periods else "at the first stage, which has accrual.rate"
                )
                yield from under(f"design.stages.{index}", stage.unused(reason, "accrual_rate"))
