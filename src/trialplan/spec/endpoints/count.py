"""A parallel trial that compares the rates of an event that can recur."""

import math
from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal

from pydantic import BeforeValidator, Field

from trialplan.spec.arms import Arm
from trialplan.spec.errors import Problem
from trialplan.spec.follow_up import Followed
from trialplan.spec.hypothesis import DerivedMargin, Hypothesis
from trialplan.spec.interim import PatientInterim
from trialplan.spec.model import Problems, under
from trialplan.spec.timing import Loss
from trialplan.spec.two_arms import Calibratable, MeasuredEndpoint, ParallelSpec, two
from trialplan.spec.values import Flag, Ratio, Text, number

MAX_MARGIN = 100


class CountEndpoint(MeasuredEndpoint):
    type: Literal["count"]
    events: Text | None = None
    dispersion: Annotated[float, number(0, 50, advice="A count with mean μ has the variance μ + dispersion·μ².")]


class CountLoss(Loss):
    """A `probability` alone is that of giving no data. Every other form cuts a patient's exposure short."""

    @property
    def outright(self) -> bool:
        return self.given("probability") and not self.given("by")

    def check_form(self) -> Problems:
        yield from self.one_of("probability", "hazard", "weibull", "periods") if self.outright else super().check_form()


CountDropout = Annotated[
    CountLoss, BeforeValidator(lambda value: {"periods": value} if isinstance(value, list) else value)
]


class CountArm(Arm):
    rate: Annotated[float, number(1e-9, 1e6)] | None = None
    rate_ratio: Ratio | None = None
    dropout: CountDropout | None = None

    def check_form(self) -> Problems:
        yield from self.one_of("rate", "rate_ratio", required=False)


class CountAnalysis(Calibratable):
    test: Literal["negative_binomial", "poisson"] | None = None
    small_sample: Flag = False


class Counted(Followed):
    """The keys of a count endpoint that do not depend on the number of arms."""

    endpoint: CountEndpoint
    arms: Sequence[CountArm]
    dropout: CountDropout | None = None

    @property
    def dropouts(self) -> list[CountLoss | None]:
        """For each arm of the trial."""
        return [arm.dropout or self.dropout for arm in self.arms]

    @property
    def losses(self) -> list[CountLoss | None]:
        """Each arm's dropout during follow-up."""
        return [None if loss and loss.outright else loss for loss in self.dropouts]

    @property
    def missing(self) -> list[float]:
        """Each arm's chance of giving no data at all."""
        return [(loss.probability or 0.0) if loss and loss.outright else 0.0 for loss in self.dropouts]

    def check_control(self) -> Problems:
        control = self.arms[0]
        yield from under("arms.0", control.unused("on the control, which needs its own rate", "rate_ratio"))
        yield from () if control.given("rate_ratio") else under("arms.0", control.one_of("rate"))

    def check_times(self) -> Problems:
        if self.accrual is None:
            yield from self.unused("without accrual; each patient's exposure is follow_up_per_patient", "follow_up")
        elif not self.accrual.absolute and self.accrual.length is None and self.accrual.model_fields_set:
            yield Problem("accrual.duration", "is missing, and the other keys only share out a total. Add it.")


def poisson_problems(test: str | None, endpoint: CountEndpoint) -> Problems:
    if test == "poisson" and endpoint.dispersion:
        message = "is poisson, which exceeds its significance level when the dispersion is above zero."
        yield Problem("analysis.test", f"{message} Use negative_binomial.")


def margin_problems(hypothesis: Hypothesis, direction: int) -> Problems:
    kind, margin = hypothesis.type, hypothesis.margin
    if kind == "superiority" or margin is None:
        return
    rising = kind == "non_inferiority" and direction > 0
    wrong_side = not isinstance(margin, DerivedMargin) and (margin > 1) == rising
    if wrong_side or not 1e-6 < hypothesis.log_margin <= math.log(MAX_MARGIN):
        side = f"from {1 / MAX_MARGIN:g} to below 1, such as 0.8" if rising else f"above 1 and at most {MAX_MARGIN}"
        why = "a higher rate is better" if rising else "a lower rate is better"
        because = f", as {why} (endpoint.better)" if kind == "non_inferiority" else ""
        yield Problem("hypothesis.margin", f"must give a rate ratio {side}{because}. Correct it.")


class CountSpec(Counted, ParallelSpec):
    FAMILY: ClassVar[str] = "counts"

    endpoint: CountEndpoint
    arms: Annotated[list[CountArm], BeforeValidator(two)]
    interim: PatientInterim | None = None
    analysis: CountAnalysis = Field(default_factory=CountAnalysis)
    method: Literal["direct", "keene", "zhu_lakkis", "simulation"] = "direct"

    def test_for(self, planned_dispersion: float) -> str:
        """The analysis is chosen when the trial is planned, whatever the dispersion turns out to be."""
        return self.analysis.test or ("negative_binomial" if planned_dispersion else "poisson")

    @property
    def test(self) -> str:
        return self.test_for(self.endpoint.dispersion)

    @property
    def effect_given(self) -> bool:
        return self.arms[1].given("rate") or self.arms[1].given("rate_ratio")

    def effect_key(self) -> str:
        return "arms.1.rate" if self.arms[1].given("rate") else "arms.1.rate_ratio"

    @property
    def control_rate(self) -> float:
        return self.arms[0].rate or 1.0

    @property
    def rate_ratio(self) -> float:
        """Experimental over control, if the effect is given."""
        treated = self.arms[1]
        return treated.rate / self.control_rate if treated.rate else treated.rate_ratio or 1.0

    @property
    def direction(self) -> int:
        """+1 if a higher rate is better. Left unsaid, superiority goes by the effect, and otherwise events are bad."""
        if self.endpoint.better is not None:
            return 1 if self.endpoint.better == "higher" else -1
        return 1 if self.hypothesis.type == "superiority" and self.rate_ratio > 1 else -1

    @property
    def dated(self) -> bool:
        """Whether there are looks on dates, which use all the exposure so far, and not only completed patients."""
        return self.interim is not None and self.accrual is not None

    def unknowns(self) -> list[str]:
        time = "follow_up" if self.accrual else "follow_up_per_patient"
        return super().unknowns() + ([time] if self.given_follow_up is None else [])

    def check_margin(self) -> Problems:
        yield from margin_problems(self.hypothesis, self.direction)

    def check_effect(self) -> Problems:
        if not (self.effect_given and self.arms[0].rate):
            return
        key, effect, kind = self.effect_key(), math.log(self.rate_ratio), self.hypothesis.type
        superiority, harm = kind == "superiority", abs(effect) if kind == "equivalence" else -self.direction * effect
        if abs(effect) > math.log(1001):
            yield Problem(key, "differs from the control's more than a thousandfold. Give both in the same time_unit.")
        elif superiority and abs(effect) < 1e-9:
            yield Problem(key, "leaves no difference from the control to detect. State the effect that matters.")
        elif superiority and harm > 0:
            better = self.endpoint.better
            yield Problem(key, f"is worse than the control's, as endpoint.better is {better}. Correct one of them.")
        elif self.hypothesis.log_margin and harm >= self.hypothesis.log_margin * (1 - 1e-9):
            message = f"gives a rate ratio of {self.rate_ratio:.4g}, which is not inside the margin."
            yield Problem(key, f"{message} No sample size could succeed; check the effect and the margin.")

    def check_method(self) -> Problems:
        yield from poisson_problems(self.test, self.endpoint)
        if self.test == "poisson" and not self.endpoint.dispersion:
            yield from under("analysis", self.analysis.unused("by the Poisson model", "small_sample"))

    def check_looks(self) -> Problems:
        if not self.interim:
            return
        if self.accrual:
            yield from under("interim", self.interim.unused("with accrual; give timing or times instead", "patients"))
        elif self.interim.times:
            yield Problem("interim.times", "needs accrual, to tell how much exposure there is by then. Add it.")
        effects = self.interim.futility.effect if self.interim.futility else None
        if any(effect is not None and effect <= 0 for effect in effects or ()):
            yield Problem("interim.futility.effect", "must list rate ratios, which are above zero. Correct it.")
