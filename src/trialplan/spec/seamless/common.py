"""The keys of a seamless trial that do not depend on its definitive endpoint."""

from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator

from trialplan.spec.base import Spec, named
from trialplan.spec.comparative import Endpoint
from trialplan.spec.errors import Problem
from trialplan.spec.hypothesis import Hypothesis
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.multi_arm.common import MAX_ARMS
from trialplan.spec.two_arms import MeasuredEndpoint
from trialplan.spec.values import Number, Positive, Probability, Text, number, probability, whole

MAX_COHORT = 5000
"""Patients in one arm of one cohort."""
_MOST_UNEVEN = 100
_EARLY_SHARE = 0.02

Cohort = Annotated[int, whole(2, MAX_COHORT, "That is the range for one arm of a cohort.")]
Bound = Annotated[float, number(-9, 9, advice="It is a bound on a z statistic.")]
Better = Literal["higher", "lower"] | None


class Rule(Block):
    n1: Cohort
    n2: Cohort
    c1: Bound
    c2: Bound
    d1: Bound
    d2: Bound

    def check_sizes(self) -> Problems:
        if self.n1 > _MOST_UNEVEN * self.n2:
            yield Problem("n2", "is under 1% of n1, past the limit of the calculation. Raise it.")


class Seamless(Block):
    type: Literal["seamless"]
    error_control: Literal["strong", "linked"] = "strong"
    rule: Rule | None = None
    smallest_cohort: Cohort = 10
    early_alpha: Annotated[float, probability(1e-8, 0.5)] | None = None
    futility_loss: Annotated[float, probability(1e-4, 0.05)] = 0.001

    def check_search(self) -> Problems:
        if self.given("rule"):
            yield from self.unused("when the rule is given", "smallest_cohort", "early_alpha", "futility_loss")


class SeamlessHypothesis(Hypothesis):
    def check_sides(self) -> Problems:
        if self.sides == 2:
            yield Problem("sides", "is 2, but this design is one-sided. Write 1, and halve alpha.")

    def check_margin(self) -> Problems:
        if self.type != "superiority":
            yield Problem("type", f"is {self.type}, but this design tests superiority. Remove it.")
        yield from self.unused("by this design, which tests superiority", "margin")


class IntermediateEndpoint(MeasuredEndpoint):
    type: Literal["continuous", "binary"]
    unit: Text | None = None
    correlation: Annotated[
        float,
        number(0, 1, advice="It is taken between better outcomes on both endpoints. If it is unknown, write 0."),
    ]

    def check_unit(self) -> Problems:
        if self.type == "binary":
            yield from self.unused("by a binary endpoint", "unit")


class IntermediateOutcome(Block):
    mean: Number | None = None
    sd: Positive | None = None
    proportion: Probability | None = None


class SeamlessArm(Block):
    name: Text
    count: Annotated[int, whole(1, MAX_ARMS - 1)] = 1
    intermediate: IntermediateOutcome


def direction(better: Better, values: Sequence[float]) -> int:
    """+1 if higher is better and −1 if lower is. Left unsaid, it goes by the arms' differences from the control."""
    return -1 if better == "lower" or (better is None and min(values) < values[0]) else 1


def direction_problems(key: str, better: Better, values: Sequence[float]) -> Problems:
    if better is None and min(values) < values[0] < max(values):
        yield Problem(f"{key}.better", "is missing, and arms lie on both sides of the control. Write higher or lower.")
    elif better and len(set(values)) > 1 and all(direction(better, values) * (x - values[0]) <= 0 for x in values):
        yield Problem(f"{key}.better", f"is {better}, but then no arm is better than the control. Correct one of them.")


def mean_problems(outcomes: Sequence[Any], key: str) -> Problems:
    """Every arm has a mean, and the control's SD. `key` has a place for the arm's index."""
    yield from under(key.format(0), outcomes[0].one_of("sd"))
    for index, outcome in enumerate(outcomes):
        yield from under(key.format(index), outcome.one_of("mean"))
        if outcome.sd and outcomes[0].sd and outcome.sd != outcomes[0].sd:
            message = "differs from the control's, but this design assumes one SD. Remove it."
            yield Problem(f"{key.format(index)}.sd", message)


class SeamlessSpec(Spec):
    WORDING: ClassVar[dict[str, Any]] = Spec.WORDING | {
        "endpoint": {"name", "unit", "events"},
        "intermediate_endpoint": {"name", "unit"},
    }

    design: Annotated[Seamless, BeforeValidator(named)]
    endpoint: Endpoint
    intermediate_endpoint: IntermediateEndpoint
    arms: Sequence[SeamlessArm]
    hypothesis: SeamlessHypothesis
    method: Literal["integration"] = "integration"

    @property
    def strong(self) -> bool:
        return self.design.error_control == "strong"

    @property
    def binary(self) -> bool:
        """Whether the intermediate endpoint is."""
        return self.intermediate_endpoint.type == "binary"

    @property
    def counts(self) -> tuple[int, ...]:
        return tuple(arm.count for arm in self.arms)

    @property
    def intermediate_values(self) -> list[float]:
        """The mean or the proportion of each entry of `arms`."""
        return [arm.intermediate.proportion or arm.intermediate.mean or 0.0 for arm in self.arms]

    @property
    def intermediate_sd(self) -> float:
        return self.arms[0].intermediate.sd or 1.0

    @property
    def directions(self) -> tuple[int, int]:
        """Of benefit on the intermediate endpoint, then on the definitive one. A lower hazard is better."""
        return direction(self.intermediate_endpoint.better, self.intermediate_values), -1

    @property
    def early_alpha(self) -> float:
        return self.design.early_alpha or _EARLY_SHARE * self.hypothesis.alpha

    def scenario_names(self) -> list[str]:
        return ["h0", "h1", "intermediate_only"]

    def check_one_unknown(self) -> Problems:
        if self.design.given("rule"):
            yield from under("hypothesis", self.hypothesis.unused("when design.rule is given", "power"))
        elif self.hypothesis.power is None:
            yield Problem("hypothesis.power", "is missing. Give it, to solve for a rule, or give design.rule.")
        elif self.hypothesis.power + self.design.futility_loss > 0.999:
            yield Problem("hypothesis.power", "is above 0.999, with design.futility_loss added. Lower it.")

    def check_early_alpha(self) -> Problems:
        if self.early_alpha > (half := self.hypothesis.alpha / 2):
            yield Problem("design.early_alpha", f"is more than half of alpha. Make it {half:g} at most.")

    def check_arms(self) -> Problems:
        if self.arms[0].count > 1:
            yield Problem("arms.0.count", "is on the control, of which there is one. Remove it.")
        elif not 2 <= (number := sum(self.counts[1:])) < MAX_ARMS:
            remedy = "Add an arm, or use the parallel design." if number < 2 else "Use fewer."
            yield Problem("arms", f"has {number} besides the control, but must have 2 to {MAX_ARMS - 1}. {remedy}")

    def check_names(self) -> Problems:
        names = [arm.name.casefold() for arm in self.arms]
        for index in (index for index, name in enumerate(names) if name in names[:index]):
            yield Problem(f"arms.{index}.name", "is an earlier arm's name too. Give each its own.")

    def check_intermediate(self) -> Problems:
        outcomes, kind = [arm.intermediate for arm in self.arms], self.intermediate_endpoint.type
        for index, outcome in enumerate(outcomes):
            foreign = ("mean", "sd") if self.binary else ("proportion",)
            yield from under(f"arms.{index}.intermediate", outcome.unused(f"by a {kind} endpoint", *foreign))
            yield from under(f"arms.{index}.intermediate", outcome.one_of("proportion")) if self.binary else ()
        yield from () if self.binary else mean_problems(outcomes, "arms.{}.intermediate")

    def check_effect(self) -> Problems:
        if not list(self.check_intermediate()):
            better = self.intermediate_endpoint.better
            yield from direction_problems("intermediate_endpoint", better, self.intermediate_values)
