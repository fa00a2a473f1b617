"""A two-arm trial that asks whether the treatment effect differs between two subgroups."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from trialplan.spec.arms import Arm
from trialplan.spec.base import named
from trialplan.spec.comparative import Endpoint, OneOutcomeSpec
from trialplan.spec.endpoints.time_to_event import SurvivalEndpoint
from trialplan.spec.errors import Problem
from trialplan.spec.follow_up import Followed
from trialplan.spec.interim import EventInterim
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.open_effect import OpenEffect, Span
from trialplan.spec.timing import Dropouts, Survival
from trialplan.spec.two_arms import Dropout, ParallelSpec, two
from trialplan.spec.values import Probability, Ratio, Text, probability


class Interaction(Block):
    type: Literal["interaction"]
    main_effect: Ratio | None = None
    """The ratio that a trial of the overall effect would be sized for; by default, the subgroups' average."""
    second_effect: Literal["stronger", "weaker"] = "stronger"


class InteractionArm(Arm):
    dropout: ClassVar[None] = None
    """The arms share the trial's."""


class Subgroup(Block):
    name: Text
    share: Annotated[float, probability(0.01, 0.99)]
    interaction_ratio: Ratio | None = None
    """The second subgroup's effect, as a multiple of the first's."""


class SurvivalSubgroup(Subgroup):
    survival: Survival
    """On the control."""
    hazard_ratio: Ratio | None = None


class BinarySubgroup(Subgroup):
    proportion: Probability
    """On the control."""
    odds_ratio: Ratio | None = None


def _pair(subgroups: Any) -> Any:
    if isinstance(subgroups, list | tuple) and len(subgroups) != 2:
        raise ValueError(f"lists {len(subgroups)}, but a ratio of effects compares two. Merge or add subgroups.")
    return subgroups


class InteractionSpec(ParallelSpec):
    FAMILY: ClassVar[str] = "interaction"
    EFFECT: ClassVar[str]
    """The key of a subgroup's treatment effect."""

    design: Annotated[Interaction, BeforeValidator(named)]  # type: ignore[assignment]
    arms: Annotated[list[InteractionArm], BeforeValidator(two)]
    subgroups: Sequence[Subgroup]
    interim: EventInterim | None = None

    @property
    def effects(self) -> tuple[float, float]:
        """Each subgroup's hazard ratio or odds ratio."""
        first, second = (getattr(subgroup, self.EFFECT) for subgroup in self.subgroups)
        return first or 1.0, second or (first or 1.0) * (self.subgroups[1].interaction_ratio or 1.0)

    @property
    def shares(self) -> list[float]:
        return [subgroup.share for subgroup in self.subgroups]

    @property
    def average_effect(self) -> float:
        """The geometric mean over the participants."""
        return math.prod(effect**share for effect, share in zip(self.effects, self.shares, strict=True))

    @property
    def effect_given(self) -> bool:
        return any(map(self.subgroups[1].given, (self.EFFECT, "interaction_ratio")))

    def effect_key(self) -> str:
        return f"subgroups.1.{self.EFFECT if self.subgroups[1].given(self.EFFECT) else 'interaction_ratio'}"

    def open_effect(self) -> OpenEffect | None:
        """If the first subgroup has no effect, a stronger one is a lower hazard, or higher odds."""
        if self.effect_given:
            return None
        first, stronger = self.effects[0], self.design.second_effect == "stronger"
        rising = first > 1 or (first == 1 and self.EFFECT == "odds_ratio")
        direction = 1 if rising == stronger else -1
        remark = (
            f"The ratio of the effects was solved for: it is the nearest to 1, and "
            f"{'above' if direction > 0 else 'below'} "
            "it, that has the target power."
        )
        return OpenEffect([Span.of_ratio(self.effect_key(), 0.0, direction)], direction, remark)

    def numeric_part(self) -> dict[str, Any]:
        data = super().numeric_part()
        for index, subgroup in enumerate(data["subgroups"]):
            subgroup["name"] = f"subgroup {index}"
        return data

    def check_one_unknown_direction(self) -> Problems:
        if self.effect_given:
            yield from under("design", self.design.unused("unless the second effect is solved for", "second_effect"))

    def check_subgroups(self) -> Problems:
        first, second = self.subgroups
        if abs((total := sum(self.shares)) - 1) > 1e-6:
            yield Problem("subgroups", f"have shares that add up to {total:g}. Make them add up to 1.")
        if first.name.casefold() == second.name.casefold():
            yield Problem("subgroups.1.name", "is the first subgroup's name too. Give each its own.")

    def check_forms(self) -> Problems:
        first, second = self.subgroups
        yield from under("subgroups.0", first.one_of(self.EFFECT))
        yield from under("subgroups.0", first.unused("on the first subgroup, the reference", "interaction_ratio"))
        yield from under("subgroups.1", second.one_of(self.EFFECT, "interaction_ratio", required=False))

    def check_effect(self) -> Problems:
        if (
            self.effect_given
            and not any(self.check_forms())
            and abs(math.log(self.effects[1] / self.effects[0])) < 1e-9
        ):
            yield Problem(self.effect_key(), "gives both subgroups one effect. State the difference that matters.")

    def check_main_effect(self) -> Problems:
        if self.design.main_effect == 1:
            yield Problem("design.main_effect", "is 1, which no trial is sized for. State the effect that matters.")


class InteractionAnalysis(Block):
    at: Literal["events", "time"] = "events"

    @property
    def by_events(self) -> bool:
        return self.at == "events"


class SurvivalInteractionSpec(Followed, InteractionSpec):
    EFFECT = "hazard_ratio"

    endpoint: SurvivalEndpoint
    subgroups: Annotated[list[SurvivalSubgroup], BeforeValidator(_pair)]
    dropout: Dropouts | None = None
    analysis: InteractionAnalysis = Field(default_factory=InteractionAnalysis)
    method: Literal["direct", "peterson_george", "schmoor"] = "direct"

    def check_accrual(self) -> Problems:
        if self.accrual is None or not (self.accrual.absolute or self.accrual.length is not None):
            yield Problem("accrual.duration", "is missing. Add it, or a rate.")

    def check_wait(self) -> Problems:
        yield from self.follow_up_needed()


class BinaryEndpoint(Endpoint):
    type: Literal["binary"]


class BinaryInteractionSpec(InteractionSpec, OneOutcomeSpec):
    EFFECT = "odds_ratio"

    endpoint: BinaryEndpoint
    subgroups: Annotated[list[BinarySubgroup], BeforeValidator(_pair)]
    dropout: Dropout | None = None
    method: Literal["normal"] = "normal"

    def proportions(self, effects: Sequence[float]) -> list[tuple[float, float]]:
        """In each subgroup, on the control and on the experimental arm, if these are the odds ratios."""
        controls = (subgroup.proportion for subgroup in self.subgroups)
        return [(p, ratio * p / (1 - p + ratio * p)) for p, ratio in zip(controls, effects, strict=True)]
