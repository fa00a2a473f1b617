"""A trial that compares each of several arms' rates of a recurring event with the control's."""

from typing import ClassVar, Literal

from pydantic import Field

from trialplan.spec.endpoints.count import (
    CountArm,
    Counted,
    CountEndpoint,
    CountLoss,
    margin_problems,
    poisson_problems,
)
from trialplan.spec.errors import Problem
from trialplan.spec.interim import PatientInterim
from trialplan.spec.model import Problems
from trialplan.spec.multi_arm.common import ManyArm, each
from trialplan.spec.open_effect import Span
from trialplan.spec.pairwise.common import PairwiseAnalysis, PairwiseSpec


class ManyCountArm(CountArm, ManyArm):
    pass


class PairwiseCountAnalysis(PairwiseAnalysis):
    test: Literal["negative_binomial", "poisson"] | None = None


class PairwiseCountSpec(Counted, PairwiseSpec):
    EFFECTS: ClassVar[tuple[str, ...]] = ("rate_ratio", "rate")
    USUAL_BENEFIT: ClassVar[int] = -1

    endpoint: CountEndpoint
    arms: list[ManyCountArm]
    interim: PatientInterim | None = None
    analysis: PairwiseCountAnalysis = Field(default_factory=PairwiseCountAnalysis)
    method: Literal["direct"] = "direct"

    @property
    def test(self) -> str:
        return self.analysis.test or ("negative_binomial" if self.endpoint.dispersion else "poisson")

    @property
    def dropouts(self) -> list[CountLoss | None]:
        return [arm.dropout or self.dropout for arm in each(self.arms)]

    @property
    def margin(self) -> float:
        return self.hypothesis.log_margin

    @property
    def stated_direction(self) -> int | None:
        """With a margin, events are bad unless the spec says otherwise."""
        return super().stated_direction or (-1 if self.hypothesis.type == "non_inferiority" else None)

    @property
    def rates(self) -> list[float]:
        control = self.arms[0].rate or 1.0
        return [arm.rate or control * (arm.rate_ratio or 1.0) for arm in each(self.arms)]

    def effect_span(self, key: str, direction: int) -> Span:
        return Span.of_ratio(key, self.margin, direction)

    def check_arms(self) -> Problems:
        if self.arms[0].rate and not all(1 / 1001 < rate / self.rates[0] < 1001 for rate in self.rates):
            yield Problem("arms", "have rates that differ more than a thousandfold. Give all in the same time_unit.")

    def check_margin(self) -> Problems:
        yield from margin_problems(self.hypothesis, self.stated_direction or -1)

    def check_method(self) -> Problems:
        yield from poisson_problems(self.analysis.test, self.endpoint)

    def check_exposure(self) -> Problems:
        if self.accrual:
            yield from self.follow_up_needed()
        elif not self.given("follow_up_per_patient"):
            yield Problem(
                "follow_up_per_patient", "is missing. Give each patient's exposure, or accrual and follow_up."
            )
