"""The keys that paired, crossover and one-arm trials share."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator

from trialplan.spec.arms import Treatment
from trialplan.spec.base import Spec, named
from trialplan.spec.comparative import ComparativeSpec, OneOutcomeSpec
from trialplan.spec.errors import Problem
from trialplan.spec.hypothesis import Hypothesis, Margin
from trialplan.spec.interim import PatientInterim
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.two_arms import Dropout, MeasuredEndpoint
from trialplan.spec.values import Text, number

FEWEST_PER_SEQUENCE = 2
Correlation = Annotated[float, number(-0.99, 0.99)]


class Layout(Block):
    type: Literal["paired", "crossover", "one_arm"]


class Reference(Block):
    """What a single arm is compared with. It is taken as known."""

    name: Text | None = None
    between_study_sd: Annotated[float, number(0)] | None = None
    """Of the true mean, or of the log hazard, from one study to the next. It changes no size or bound."""


class WithinHypothesis(Hypothesis):
    margin: Margin | None = None


def one(arms: Any) -> Any:
    if isinstance(arms, list | tuple) and len(arms) != 1:
        raise ValueError(f"lists {len(arms)}, but this design has one. Put what it is compared with under `reference`.")
    return arms


class WithinSpec(ComparativeSpec):
    WORDING: ClassVar[dict[str, Any]] = Spec.WORDING | {"endpoint": {"name", "unit", "events"}, "reference": {"name"}}

    design: Annotated[Layout, BeforeValidator(named)]
    arms: Sequence[Treatment]
    hypothesis: WithinHypothesis
    interim: PatientInterim | None = None

    @property
    def sequences(self) -> int:
        """The groups that the participants are divided into."""
        return 2 if self.design.type == "crossover" else 1

    @property
    def ratio(self) -> list[int]:
        return [1] * self.sequences

    @property
    def on_ratios(self) -> bool:
        """Whether the effect is a ratio, which is tested on the logarithmic scale."""
        return False

    def edges(self, direction: int) -> tuple[float, float]:
        """The effect at the harmful edge of the null hypothesis and at the opposite one, on the scale of the test.

        `direction` is +1 if a higher effect is better, and −1 if a lower one is.
        """
        margin = self.hypothesis.margin
        distance = 0.0 if margin is None else math.log(margin) if self.on_ratios else margin
        return -direction * distance, direction * distance

    def as_stated(self, effect: float) -> float:
        """From the scale of the test to that of the spec."""
        return math.exp(min(effect, 700)) if self.on_ratios else effect

    def effect_problems(self, effect: float, direction: int) -> Problems:
        """What is wrong with assuming this effect, on the scale of the test."""
        kind, key, (harmful, opposite) = self.hypothesis.type, self.effect_key(), self.edges(direction)
        residue = 1e-9 * (1 if self.on_ratios else abs(harmful))
        if kind == "superiority":
            if abs(effect) <= residue:
                yield Problem(key, "leaves no difference to detect. State the effect that matters.")
            elif direction * effect < 0:
                yield Problem(key, "is a change for the worse, going by endpoint.better. Correct one of them.")
        elif harmful != opposite and (
            direction * (effect - harmful) <= residue or (kind == "equivalence" and effect >= opposite - residue)
        ):
            size = f"{'ratio' if self.on_ratios else 'difference'} of {self.as_stated(effect):.4g}"
            remedy = "No sample size could succeed; check the effect and the margin."
            yield Problem(key, f"gives a {size}, which is not inside the margin. {remedy}")

    def check_size(self) -> Problems:
        yield from self.accrual_problems()
        if (size := self.given_size) is not None and size < (fewest := FEWEST_PER_SEQUENCE * self.sequences):
            key = "sample_size" if self.sample_size else "accrual"
            yield Problem(key, f"gives a total of {size}, which is too few to analyse. Use at least {fewest}.")

    def check_ratio_margin(self) -> Problems:
        margin = self.hypothesis.margin
        if self.on_ratios and self.hypothesis.type != "superiority" and margin and not 1 + 1e-6 < margin <= 100:
            message = f"is {margin:g}, but must be a ratio above 1 and at most 100, such as 1.25."
            yield Problem("hypothesis.margin", message)

    def check_names(self) -> Problems:
        if len({arm.name.casefold() for arm in self.arms}) < len(self.arms):
            yield Problem("arms.1.name", "is the control's name too. Give each treatment its own.")


class MeasuredSpec(WithinSpec, OneOutcomeSpec):
    """A continuous or binary outcome. A participant who drops out is left out of the analysis."""

    endpoint: MeasuredEndpoint
    dropout: Dropout | None = None

    @property
    @abstractmethod
    def effect(self) -> float:
        """Experimental minus control, on the scale of the test."""

    @property
    def direction(self) -> int:
        """+1 if higher values are better and −1 if lower ones are. Left unsaid, superiority goes by the effect."""
        if self.hypothesis.type == "superiority" and self.endpoint.better is None:
            return -1 if self.effect < 0 else 1
        return -1 if self.endpoint.better == "lower" and self.hypothesis.type != "equivalence" else 1

    @property
    def lost(self) -> float:
        return self.dropout.probability if self.dropout else 0.0

    def check_form(self) -> Problems:
        """Keys that the effect needs and lacks, or that contradict it."""
        yield from ()

    def check_effect(self) -> Problems:
        if any(self.check_form()) or any(self.check_ratio_margin()) or any(self.hypothesis.check_margin()):
            return
        if self.hypothesis.type == "non_inferiority" and self.endpoint.better is None:
            message = "is missing, and the margin has no direction without it. Write higher or lower."
            yield Problem("endpoint.better", message)
        elif self.effect_given:
            yield from self.effect_problems(self.effect, self.direction)

    def check_futility(self) -> Problems:
        effects = self.interim.futility.effect if self.interim and self.interim.futility else None
        if self.on_ratios and any(effect is not None and effect <= 0 for effect in effects or ()):
            yield Problem("interim.futility.effect", "must list ratios, which are above zero. Correct it.")

    def check_direction(self) -> Problems:
        if self.hypothesis.type == "equivalence":
            yield from under("endpoint", self.endpoint.unused("for equivalence, which has no better side", "better"))
