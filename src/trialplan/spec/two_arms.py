"""The keys of a two-arm parallel trial that do not depend on its endpoint."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from trialplan.spec.arms import Arm
from trialplan.spec.base import named
from trialplan.spec.comparative import ComparativeSpec, Endpoint, OneOutcomeSpec
from trialplan.spec.errors import Problem
from trialplan.spec.hypothesis import DerivedMargin
from trialplan.spec.interim import PatientInterim
from trialplan.spec.model import Block, Problems
from trialplan.spec.values import Share

MAX_BLOCK = 100
FEWEST_PER_ARM = 2


class Parallel(Block):
    type: Literal["parallel"] = "parallel"


class Calibratable(Block):
    """Part of an `analysis`."""

    critical_value: Literal["standard", "calibrated"] = "standard"


class ParallelSpec(ComparativeSpec):
    FAMILY: ClassVar[str] = "two_arms"

    design: Annotated[Parallel, BeforeValidator(named)] = Field(default_factory=Parallel)
    arms: Sequence[Arm]

    @property
    def ratio(self) -> list[int]:
        """The allocation ratio in lowest whole terms, the control first."""
        fraction = Fraction(self.arms[0].allocation / self.arms[1].allocation).limit_denominator(1000)
        return [fraction.numerator, fraction.denominator]

    @property
    def calibrated(self) -> bool:
        return getattr(getattr(self, "analysis", None), "critical_value", None) == "calibrated"

    @property
    def designed_by_simulation(self) -> bool:
        return super().designed_by_simulation or self.calibrated

    @property
    def bar_to_calibration(self) -> str | None:
        """What in the spec rules it out."""
        efficacy = self.interim.efficacy if self.interim else None
        if efficacy and isinstance(efficacy.spending, list):
            return "a list of cumulative alphas"
        return "`method: simulation`" if self.method == "simulation" else None

    def check_calibration(self) -> Problems:
        if self.calibrated and (bar := self.bar_to_calibration):
            yield Problem("analysis.critical_value", f"is calibrated, which is not available with {bar}. Remove one.")

    def check_names(self) -> Problems:
        if self.arms[0].name.casefold() == self.arms[1].name.casefold():
            yield Problem("arms.1.name", "is the control's name too. Give each arm its own.")

    def check_allocation(self) -> Problems:
        if sum(self.ratio) > MAX_BLOCK:
            control, treated = (arm.allocation for arm in self.arms)
            message = f"makes the ratio {control:g}:{treated:g}, which needs blocks of more than {MAX_BLOCK} patients."
            yield Problem("arms.1.allocation", f"{message} Use small whole numbers, such as 1 and 2.")

    def check_dropout(self) -> Problems:
        if all(arm.given("dropout") for arm in self.arms):
            yield from self.unused("when each arm has its own", "dropout")

    def check_size(self) -> Problems:
        size, key = self.given_size, "sample_size" if self.sample_size else "accrual"
        if problems := list(self.accrual_problems()):
            yield from problems
        elif size is not None and size * min(self.ratio) < FEWEST_PER_ARM * sum(self.ratio):
            fewest = math.ceil(FEWEST_PER_ARM * sum(self.ratio) / max(1, min(self.ratio)))
            yield Problem(
                key, f"gives a total of {size}, which leaves an arm too small to analyse. Use at least {fewest}."
            )


def two(arms: Any) -> Any:
    if isinstance(arms, list | tuple) and len(arms) != 2:
        raise ValueError(f"lists {len(arms)}, but this design compares two: the control, then the experimental arm.")
    return arms


class Dropout(Block):
    probability: Share


class MeasuredEndpoint(Endpoint):
    better: Literal["higher", "lower"] | None = None


class MeasuredArm(Arm):
    dropout: Dropout | None = None


class MeasuredSpec(ParallelSpec, OneOutcomeSpec):
    """Two arms, in which each patient's outcome is measured once."""

    endpoint: MeasuredEndpoint
    arms: Sequence[MeasuredArm]
    interim: PatientInterim | None = None
    dropout: Dropout | None = None

    @property
    @abstractmethod
    def difference(self) -> float:
        """Experimental minus control, if the effect is given."""

    @property
    def direction(self) -> int:
        """+1 if higher values are better and −1 if lower ones are. Left unsaid, superiority goes by the effect."""
        if self.endpoint.better is not None:
            return 1 if self.endpoint.better == "higher" else -1
        return -1 if self.hypothesis.type == "superiority" and self.effect_given and self.difference < 0 else 1

    @property
    def margin(self) -> float:
        """Zero for superiority."""
        margin = self.hypothesis.margin
        if isinstance(margin, DerivedMargin):
            return (1 - margin.preserve) * margin.historical_effect
        return margin or 0.0

    @property
    def dropout_chances(self) -> list[float]:
        blocks = [arm.dropout or self.dropout for arm in self.arms]
        return [block.probability if block else 0.0 for block in blocks]

    def check_direction(self) -> Problems:
        if self.hypothesis.type == "non_inferiority" and self.endpoint.better is None:
            yield Problem(
                "endpoint.better", "is missing, and the margin has no direction without it. Write higher or lower."
            )

    def check_effect(self) -> Problems:
        if not self.effect_given:
            return
        kind, key, difference = self.hypothesis.type, self.effect_key(), self.difference
        beyond = f"gives a difference of {difference:g}, which is not inside the margin of {self.margin:g}."
        beyond += " No sample size could succeed; check the effect and the margin."
        if kind == "superiority" and difference == 0:
            yield Problem(key, "leaves no difference from the control to detect. State the effect that matters.")
        elif kind == "superiority" and self.direction * difference < 0:
            better = self.endpoint.better
            yield Problem(key, f"is worse than the control's, as endpoint.better is {better}. Correct one of them.")
        elif kind == "equivalence" or (kind == "non_inferiority" and self.endpoint.better):
            harm = abs(difference) if kind == "equivalence" else -self.direction * difference
            if harm >= self.margin * (1 - 1e-9):
                yield Problem(key, beyond)

    def check_equivalence_with_looks(self) -> Problems:
        if self.interim and self.hypothesis.type == "equivalence" and self.method == "exact":
            yield Problem("method", "is exact, which is not available for equivalence with looks. Remove it.")
