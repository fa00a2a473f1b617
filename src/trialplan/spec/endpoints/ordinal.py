"""A trial whose outcome is one of several ordered categories, compared under proportional odds."""

import math
from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal

from pydantic import BeforeValidator, Field

from trialplan.spec.comparative import Endpoint
from trialplan.spec.errors import Problem
from trialplan.spec.hypothesis import Hypothesis
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.two_arms import Calibratable, MeasuredArm, MeasuredSpec, two
from trialplan.spec.values import Text, number, probability

MAX_CATEGORIES = 20
WIDEST = 100
"""An odds ratio or a margin, or its reciprocal."""
_ROUNDING = 0.021
"""How far published probabilities may add up from 1."""
_CATEGORIES = Field(min_length=2, max_length=MAX_CATEGORIES)


class OrdinalEndpoint(Endpoint):
    QUANTITY: ClassVar[str] = "category"

    type: Literal["ordinal"]
    categories: Annotated[list[Text], _CATEGORIES] | None = None

    @property
    def better(self) -> str:
        """The categories are listed from the worst to the best."""
        return "higher"


class OrdinalArm(MeasuredArm):
    probabilities: Annotated[list[Annotated[float, probability(1e-4, 1 - 1e-4)]], _CATEGORIES] | None = None
    odds_ratio: Annotated[float, number(1 / WIDEST, WIDEST)] | None = None

    @property
    def distribution(self) -> tuple[float, ...]:
        """The probabilities, scaled to add up to 1 exactly."""
        return tuple(each / math.fsum(self.probabilities or ()) for each in self.probabilities or ())

    def check_total(self) -> Problems:
        if self.probabilities and abs((total := sum(self.probabilities)) - 1) > _ROUNDING:
            yield Problem("probabilities", f"add up to {total:g}. Give every category's own, so that they add up to 1.")


class OrdinalAnalysis(Block):
    test: Literal["proportional_odds", "wilcoxon"] = "proportional_odds"


def arm_problems(endpoint: OrdinalEndpoint, arms: Sequence[OrdinalArm]) -> Problems:
    """The control has the probabilities, and any other arm an odds ratio against it."""
    control = arms[0]
    yield from under("arms.0", control.one_of("probabilities"))
    yield from under("arms.0", control.unused("on the control, which the others are compared with", "odds_ratio"))
    for index, arm in enumerate(arms[1:], start=1):
        yield from under(f"arms.{index}", arm.unused("on this arm, which takes an odds_ratio", "probabilities"))
    if (names := endpoint.categories) and control.probabilities and len(names) != len(control.probabilities):
        message = f"names {len(names)}, but the control has {len(control.probabilities)} probabilities."
        yield Problem("endpoint.categories", f"{message} Give a name for each, the worst first.")


def margin_problems(hypothesis: Hypothesis, analysis: OrdinalAnalysis) -> Problems:
    margin, one_sided = hypothesis.margin, hypothesis.type == "non_inferiority"
    if hypothesis.type == "superiority" or margin is None:
        return
    if analysis.test == "wilcoxon":
        yield Problem("analysis.test", "is wilcoxon, which cannot test a margin. Use proportional_odds.")
    if (one_sided and isinstance(margin, float) and margin > 1) or not 1e-6 < hypothesis.log_margin <= math.log(WIDEST):
        allowed = "to below 1, such as 0.8, since more is better" if one_sided else f"to {WIDEST}, and not 1"
        yield Problem("hypothesis.margin", f"must give an odds ratio from {1 / WIDEST:g} {allowed}. Correct it.")


class TwoScalesAnalysis(OrdinalAnalysis, Calibratable):
    pass


class OrdinalSpec(MeasuredSpec):
    WORDING: ClassVar[dict[str, object]] = MeasuredSpec.WORDING | {"endpoint": {"name", "categories"}}

    endpoint: OrdinalEndpoint  # type: ignore[assignment]
    arms: Annotated[list[OrdinalArm], BeforeValidator(two)]
    analysis: TwoScalesAnalysis = Field(default_factory=TwoScalesAnalysis)
    method: Literal["direct", "whitehead", "simulation"] = "direct"

    @property
    def effect_given(self) -> bool:
        return self.arms[1].given("odds_ratio")

    def effect_key(self) -> str:
        return "arms.1.odds_ratio"

    @property
    def difference(self) -> float:
        """The log odds ratio."""
        return math.log(self.arms[1].odds_ratio or 1.0)

    @property
    def margin(self) -> float:
        return self.hypothesis.log_margin

    def check_arms(self) -> Problems:
        yield from arm_problems(self.endpoint, self.arms)

    def check_margin(self) -> Problems:
        yield from margin_problems(self.hypothesis, self.analysis)

    def check_effect(self) -> Problems:
        kind, ratio = self.hypothesis.type, self.arms[1].odds_ratio
        if ratio is None:
            return
        if kind == "superiority" and ratio <= 1 + 1e-9:
            message = f"is {ratio:g}, but it is that of a better category, so a benefit is above 1."
            yield Problem(self.effect_key(), f"{message} List the worst category first, or give the reciprocal.")
        elif (
            self.margin and (abs(self.difference) if kind == "equivalence" else -self.difference) >= self.margin - 1e-9
        ):
            message = f"is {ratio:g}, which is not inside the margin."
            yield Problem(
                self.effect_key(), f"{message} No sample size could succeed; check the effect and the margin."
            )

    def check_adaptation(self) -> Problems:
        if self.reestimation and self.reestimation.type == "blinded":
            yield Problem(
                "reestimation.type", "is blinded, which is not available with an ordinal endpoint. Remove it."
            )
        effects = self.interim.futility.effect if self.interim and self.interim.futility else None
        if any(effect is not None and effect <= 0 for effect in effects or ()):
            yield Problem("interim.futility.effect", "must list odds ratios, which are above zero. Correct it.")
