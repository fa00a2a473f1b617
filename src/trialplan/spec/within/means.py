"""A continuous outcome: paired, in a 2×2 crossover, or in one arm against a fixed value."""

import math
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from trialplan.spec.arms import Treatment
from trialplan.spec.endpoints.continuous import ContinuousEndpoint
from trialplan.spec.errors import Problem
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.two_arms import two
from trialplan.spec.values import Number, Positive, number
from trialplan.spec.within.common import Correlation, MeasuredSpec, Reference, WithinHypothesis, one

MeanRatio = Annotated[float, number(0.01, 20, percent=True, advice="For 95%, write 0.95 or 95%.")]


class MeansAnalysis(Block):
    test: Literal["t"] = "t"


class MeansSpec(MeasuredSpec):
    FAMILY: ClassVar[str] = "within_means"

    endpoint: ContinuousEndpoint
    analysis: MeansAnalysis = Field(default_factory=MeansAnalysis)
    method: Literal["exact"] = "exact"

    @property
    def effect_given(self) -> bool:
        return self.arms[-1].given(self.effect_key().rpartition(".")[2])

    @property
    def bioequivalence(self) -> bool:
        return self.design.type == "crossover" and self.on_ratios and self.hypothesis.type == "equivalence"


class ReferenceMean(Reference):
    mean: Number


class OnlyArm(Treatment):
    mean: Number | None = None
    sd: Positive


class OneArmSpec(MeansSpec):
    STUDIES: ClassVar[dict[str, str]] = {"reference.mean": "reference.between_study_sd"}

    reference: ReferenceMean
    arms: Annotated[list[OnlyArm], BeforeValidator(one)]

    @property
    def effect(self) -> float:
        return 0.0 if self.arms[0].mean is None else self.arms[0].mean - self.reference.mean

    def effect_key(self) -> str:
        return "arms.0.mean"


class Period(Treatment):
    mean: Number | None = None
    ratio: MeanRatio | None = None
    """Of geometric means, against the control."""


class Variability(Block):
    sd_of_differences: Positive | None = None
    within_sd: Positive | None = None
    sd: Positive | None = None
    correlation: Correlation | None = None
    within_cv: Annotated[float, number(1e-4, 3, percent=True, advice="For 30%, write 0.3 or 30%.")] | None = None

    @property
    def form(self) -> str:
        """The key that gives its size."""
        return next(filter(self.given, ("sd_of_differences", "within_sd", "sd")), "within_cv")

    @property
    def size(self) -> float:
        return getattr(self, self.form)

    def check_form(self) -> Problems:
        yield from self.one_of("sd_of_differences", "within_sd", "sd", "within_cv")
        yield from self.together("sd", "correlation")


def _two_limits(limits: Any) -> Any:
    if not isinstance(limits, list | tuple) or len(limits) != 2:
        raise ValueError("must list the lower limit and the upper one, such as [0.8, 1.25].")
    return limits


class ScaledHypothesis(WithinHypothesis):
    scale: Literal["difference", "ratio"] = "difference"
    limits: Annotated[list[MeanRatio], BeforeValidator(_two_limits)] | None = None

    def check_margin(self) -> Problems:
        if self.type != "equivalence":
            yield from self.unused("unless hypothesis.type is equivalence", "limits")
        if self.type != "equivalence" or self.limits is None:
            yield from super().check_margin()
            return
        yield from self.one_of("limits", "margin")
        if not self.limits[0] < 1 < self.limits[1]:
            yield Problem("limits", "must be a ratio below 1 and then one above 1, such as [0.8, 1.25].")


class PairedSpec(MeansSpec):
    arms: Annotated[list[Period], BeforeValidator(two)]
    variability: Variability
    hypothesis: ScaledHypothesis

    @property
    def on_ratios(self) -> bool:
        return self.hypothesis.scale == "ratio"

    @property
    def effect(self) -> float:
        control, treated = self.arms
        if not self.effect_given:
            return 0.0
        return math.log(treated.ratio or 1) if self.on_ratios else (treated.mean or 0.0) - (control.mean or 0.0)

    def effect_key(self) -> str:
        return "arms.1.ratio" if self.on_ratios else "arms.1.mean"

    def edges(self, direction: int) -> tuple[float, float]:
        if limits := self.hypothesis.limits:
            return math.log(limits[0]), math.log(limits[1])
        return super().edges(direction)

    def check_form(self) -> Problems:
        control, treated = self.arms
        if self.on_ratios:
            reason = "on the ratio scale, which needs only arms.1.ratio and variability.within_cv"
            yield from under("arms.0", control.unused(reason, "mean", "ratio"))
            yield from under("arms.1", treated.unused(reason, "mean"))
            yield from under("variability", self.variability.unused(reason, "sd_of_differences", "within_sd", "sd"))
            yield from under("endpoint", self.endpoint.unused("on the ratio scale, where the effect has none", "unit"))
            return
        reason = "without `hypothesis.scale: ratio`"
        for index, arm in enumerate(self.arms):
            yield from under(f"arms.{index}", arm.unused(reason, "ratio"))
        yield from under("arms.0", control.one_of("mean"))
        yield from under("variability", self.variability.unused(reason, "within_cv"))
        yield from under("hypothesis", self.hypothesis.unused(reason, "limits"))


class CrossoverSpec(PairedSpec):
    """The same keys, with the order of the treatments randomized."""


class BioequivalenceSpec(CrossoverSpec):
    """A crossover on the ratio scale."""
