"""The blocks of a trial with two primary endpoints."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field, ValidationInfo

from trialplan.spec.arms import Arm
from trialplan.spec.endpoints.binary import EFFECTS, BinaryAnalysis, BinaryEndpoint
from trialplan.spec.endpoints.continuous import ContinuousAnalysis, ContinuousEndpoint
from trialplan.spec.endpoints.time_to_event import SurvivalEndpoint
from trialplan.spec.errors import Problem
from trialplan.spec.hypothesis import Hypothesis, Margins
from trialplan.spec.interim import EventInterim, Interim, PatientInterim
from trialplan.spec.model import Block, Problems
from trialplan.spec.timing import HazardRatio, Loss, Survival
from trialplan.spec.values import Flag, Number, Positive, Probability, Ratio, Time, either, number, probability

ORDINALS = ("first", "second")
"""What the endpoints are called in results, in measures and in words."""
MAX_ANALYSES = 10
"""Of one endpoint, with the final one."""
Target = Literal["both", "each", "either", "first"]
_TARGETS: dict[str, tuple[Target, ...]] = {
    "co_primary": ("both",),
    "split": ("each", "both", "either"),
    "fixed_order": ("both", "first"),
}
"""What each rule can be powered for; the first is the default."""


class TwoEndpoints(Block):
    type: Literal["two_endpoints"]
    rule: Literal["co_primary", "split", "fixed_order"]
    correlation: Annotated[float, number(-0.99, 0.99)]
    """Of a patient's two outcomes on the normal scale, within an arm."""
    pass_alpha: Flag = False
    power_for: Literal["both", "each", "either", "first"] | None = None

    @property
    def target(self) -> Target:
        return self.power_for or _TARGETS[self.rule][0]

    def check_rule(self) -> Problems:
        if self.rule != "split":
            yield from self.unused("unless the rule is split", "pass_alpha")
        if self.target not in (options := _TARGETS[self.rule]):
            yield Problem("power_for", f"is {self.target}, which does not fit {self.rule}. Write {either(options)}.")


class Overall(Hypothesis):
    """The error and the power of the trial as a whole."""

    def check_margin(self) -> Problems:
        yield from self.unused("here; give it in each endpoint's own hypothesis", "type", "margin")


class OwnHypothesis(Block):
    type: Literal["superiority", "non_inferiority", "equivalence"] = "superiority"
    margin: Margins | None = None
    scale: Literal["risk_ratio", "odds_ratio"] | None = None
    alpha: Annotated[float, probability(1e-5, 0.5)] | None = None


class Primary(Block):
    """What an endpoint has besides the keys of a trial's only endpoint."""

    OUTCOMES: ClassVar[tuple[str, ...]]
    """The keys that describe it in an arm."""
    EFFECTS: ClassVar[tuple[str, ...]]

    hypothesis: OwnHypothesis = Field(default_factory=OwnHypothesis)
    follow_up: Time | None = None
    interim: Interim | None = None

    def check_rules(self) -> Problems:
        if not self.interim:
            return
        if self.interim.number >= MAX_ANALYSES:
            yield Problem("interim", f"has more than the limit of {MAX_ANALYSES} analyses. Have fewer.")
        if futility := self.interim.futility:
            for key in filter(futility.given, ("spending", "boundary", "conditional_power")):
                yield Problem(f"interim.futility.{key}", "is not available with two endpoints. Give z or effect.")
            if futility.binding:
                yield Problem("interim.futility.binding", "is not available with two endpoints. Remove it.")


class ContinuousPrimary(ContinuousEndpoint, Primary):
    OUTCOMES = ("mean", "sd")
    EFFECTS = ("mean",)
    analysis: ContinuousAnalysis = Field(default_factory=ContinuousAnalysis)
    interim: PatientInterim | None = None


class BinaryPrimary(BinaryEndpoint, Primary):
    OUTCOMES = EFFECTS
    EFFECTS = EFFECTS
    analysis: BinaryAnalysis = Field(default_factory=BinaryAnalysis)
    interim: PatientInterim | None = None


class LogRank(Block):
    test: Literal["logrank"] = "logrank"


class SurvivalPrimary(SurvivalEndpoint, Primary):
    OUTCOMES = ("survival", "hazard_ratio")
    EFFECTS = OUTCOMES
    analysis: LogRank = Field(default_factory=LogRank)
    interim: EventInterim | None = None
    includes_other: Flag = False
    """Whether the other endpoint's event counts for this one too, as death does for progression-free survival."""


_TYPES: dict[str, type[Primary]] = {
    "continuous": ContinuousPrimary,
    "binary": BinaryPrimary,
    "time_to_event": SurvivalPrimary,
}


class _Typed(Block):
    type: Literal["continuous", "binary", "time_to_event"]


def _of_its_type(data: Any, info: ValidationInfo) -> Primary:
    kind = _Typed.model_validate({"type": data.get("type")} if isinstance(data, dict) else data).type
    return _TYPES[kind].model_validate(data, context=info.context)


AnyPrimary = Annotated[ContinuousPrimary | BinaryPrimary | SurvivalPrimary, BeforeValidator(_of_its_type)]


def _one_for_each(items: Any) -> Any:
    if isinstance(items, list | tuple) and len(items) != 2:
        raise ValueError(f"lists {len(items)}, but this design has two endpoints. Give one for each, in order.")
    return items


ForEach = BeforeValidator(_one_for_each)


class Outcome(Block):
    """What one arm shows on one endpoint."""

    mean: Number | None = None
    sd: Positive | None = None
    proportion: Probability | None = None
    risk_ratio: Ratio | None = None
    odds_ratio: Ratio | None = None
    survival: Survival | None = None
    hazard_ratio: HazardRatio | None = None


class Leaving(Loss):
    """Whether `by` belongs depends on the endpoints, so the trial's own rules look at that."""

    def check_form(self) -> Problems:
        yield from self.one_of("probability", "hazard", "weibull", "periods")


Attrition = Annotated[Leaving, BeforeValidator(lambda value: {"periods": value} if isinstance(value, list) else value)]


class TwoOutcomeArm(Arm):
    outcomes: Annotated[list[Outcome], ForEach]
    dropout: Attrition | None = None
