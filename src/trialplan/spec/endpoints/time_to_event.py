"""A parallel trial that compares times to an event."""

import math
from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from trialplan.spec.arms import Strata, SurvivalArm, baseline_problems, switching_problems
from trialplan.spec.comparative import Endpoint
from trialplan.spec.errors import Problem
from trialplan.spec.follow_up import Followed
from trialplan.spec.hypothesis import DerivedMargin
from trialplan.spec.interim import EventInterim
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.timing import Dropouts, Loss
from trialplan.spec.two_arms import Calibratable, ParallelSpec, two
from trialplan.spec.values import Flag, PositiveTime, Text, number

Exponent = Annotated[float, number(0, 5)]
_NEEDS = {"fleming_harrington": ("rho", "gamma"), "rmst": ("tau",), "milestone": ("tau",)}
_SHORT_FORMULAS = ("schoenfeld", "freedman", "lachin_foulkes")


class SurvivalEndpoint(Endpoint):
    type: Literal["time_to_event"]
    events: Text | None = None


class Exponents(Block):
    rho: Exponent
    gamma: Exponent


class TimeToEventAnalysis(Block):
    test: str = "logrank"
    rho: Exponent | None = None
    gamma: Exponent | None = None
    stratified: Flag = True
    tau: PositiveTime | None = None
    at: Literal["events", "time"] | None = None

    @property
    def on_curves(self) -> bool:
        """Whether the effect is a difference between Kaplan–Meier curves, not a hazard ratio."""
        return self.test in ("rmst", "milestone")

    @property
    def by_events(self) -> bool:
        return self.at == "events" if self.at else not self.on_curves

    def check_keys(self) -> Problems:
        needed = _NEEDS.get(self.test, ())
        for key in needed:
            if not self.given(key):
                yield Problem(key, f"is missing, and {self.test} needs it. Add it.")
        spare = {"rho", "gamma", "tau", "weights"} - {*needed, "weights" if self.test == "maxcombo" else ""}
        yield from self.unused(f"by the {self.test} test", *sorted(spare), *(["stratified"] if self.on_curves else []))


class TimeToEventSpec(Followed, ParallelSpec):
    """The curves, strata, loss, switching and follow-up of a trial with any number of arms."""

    endpoint: SurvivalEndpoint
    arms: Sequence[SurvivalArm]
    strata: Strata | None = None
    dropout: Dropouts | None = None
    analysis: TimeToEventAnalysis = Field(default_factory=TimeToEventAnalysis)

    @property
    def stratified(self) -> bool:
        return self.strata is not None and self.analysis.stratified and not self.analysis.on_curves

    def check_baselines(self) -> Problems:
        yield from baseline_problems(self.arms, self.strata)
        if self.strata is None:
            yield from under("analysis", self.analysis.unused("without strata", "stratified"))

    def check_switching(self) -> Problems:
        yield from switching_problems(self.arms)

    def check_horizon(self) -> Problems:
        tau, longest = self.analysis.tau, self.follow_up_per_patient or math.inf
        if (accrual := self.accrual) and accrual.length is not None and self.given_follow_up is not None:
            some_at_once = accrual.at_start or not accrual.length
            longest = min(longest, accrual.length + self.given_follow_up - (0 if some_at_once else accrual.idle + 1e-9))
        if tau and tau > longest:
            message = f"is {tau:g}, but follow-up cannot reach it: nobody is observed beyond {longest:g}."
            yield Problem("analysis.tau", f"{message} Shorten the horizon, or lengthen follow-up.")


class SurvivalAnalysis(TimeToEventAnalysis, Calibratable):
    test: Literal["logrank", "fleming_harrington", "tarone_ware", "maxcombo", "rmst", "milestone"] = "logrank"
    weights: Annotated[list[Exponents], Field(min_length=2, max_length=6)] | None = None

    @property
    def exponents(self) -> tuple[tuple[float, float, float], ...]:
        """For each log-rank statistic: those of the pooled survival, of its complement, and of the number at risk."""
        if self.test == "maxcombo":
            pairs = (
                [(each.rho, each.gamma) for each in self.weights] if self.weights else [(0, 0), (0, 1), (1, 0), (1, 1)]
            )
            return tuple((rho, gamma, 0.0) for rho, gamma in pairs)
        return ((self.rho or 0.0, self.gamma or 0.0, 0.5 if self.test == "tarone_ware" else 0.0),)

    def check_weights(self) -> Problems:
        if self.weights and len({(each.rho, each.gamma) for each in self.weights}) < len(self.weights):
            yield Problem("weights", "lists the same pair twice. Keep one.")


class SurvivalSpec(TimeToEventSpec):
    arms: Annotated[list[SurvivalArm], BeforeValidator(two)]
    interim: EventInterim | None = None
    analysis: SurvivalAnalysis = Field(default_factory=SurvivalAnalysis)
    method: Literal[
        "direct", "schoenfeld", "freedman", "lachin_foulkes", "barthel", "barthel_distant", "simulation"
    ] = "direct"

    @property
    def effect_given(self) -> bool:
        return self.arms[1].given("survival") or self.arms[1].given("hazard_ratio")

    def effect_key(self) -> str:
        return "arms.1.survival" if self.arms[1].given("survival") else "arms.1.hazard_ratio"

    @property
    def margin(self) -> float:
        """A hazard ratio, 1 for superiority, whose historical effect may be written either way round.

        For a test on the curves it is a difference, 0 for superiority.
        """
        margin = self.hypothesis.margin
        if not isinstance(margin, DerivedMargin):
            return margin or (0.0 if self.analysis.on_curves else 1.0)
        if self.analysis.on_curves:
            return (1 - margin.preserve) * margin.historical_effect
        return math.exp((1 - margin.preserve) * abs(math.log(margin.historical_effect)))

    @property
    def tested_margin(self) -> float:
        """On the scale of the test: the log hazard ratio, or the difference."""
        return self.margin if self.analysis.on_curves else math.log(self.margin)

    @property
    def losses(self) -> list[Loss | None]:
        return [arm.dropout or self.dropout for arm in self.arms]

    @property
    def switching(self) -> bool:
        return any(arm.switching and (arm.switching.probability or arm.switching.hazard) for arm in self.arms)

    def unknowns(self) -> list[str]:
        paced = self.accrual is not None and (self.accrual.absolute or self.accrual.length is not None)
        times = {"accrual.duration": paced, "follow_up": self.given_follow_up is not None}
        return super().unknowns() + [key for key, given in times.items() if not given]

    def check_margin(self) -> Problems:
        kind, test = self.hypothesis.type, self.analysis.test
        if kind == "superiority" or not self.hypothesis.margin:
            return
        if test != "logrank" and (kind == "equivalence" or not self.analysis.on_curves):
            tests = "logrank" if kind == "equivalence" else "logrank, rmst or milestone"
            yield Problem("analysis.test", f"is {test}, which is not available for {kind}. Use {tests}.")
        elif test == "logrank" and not 1 < self.margin <= 100:
            yield Problem("hypothesis.margin", f"is {self.margin:g}, but must be a hazard ratio above 1, such as 1.3.")

    def check_effect(self) -> Problems:
        ratio = self.arms[1].hazard_ratio
        if isinstance(ratio, float) and (self.hypothesis.type == "superiority" or self.margin > 1):
            yield from self.effect_problems(ratio)

    def effect_problems(self, ratio: float) -> Problems:
        """What is wrong with assuming this constant hazard ratio."""
        kind, effect, key = self.hypothesis.type, math.log(ratio), self.effect_key()
        if kind == "superiority":
            if abs(effect) < 1e-9:
                yield Problem(key, "leaves no difference from the control to detect. State the effect that matters.")
        elif (
            not self.analysis.on_curves
            and (abs(effect) if kind == "equivalence" else effect) >= self.tested_margin - 1e-9
        ):
            message = f"gives a hazard ratio of {ratio:.4g}, which is not inside the margin of {self.margin:.4g}."
            yield Problem(key, f"{message} No sample size could succeed; check the effect and the margin.")

    def check_adaptation(self) -> Problems:
        if self.reestimation and self.reestimation.type == "blinded":
            yield Problem(
                "reestimation.type", "is blinded, but waiting for a count of events does that job. Remove it."
            )
        if self.reestimation and (self.analysis.test != "logrank" or not self.analysis.by_events):
            yield Problem(
                "reestimation", "changes a count of events, so it needs an event-driven log-rank test. Use one."
            )

    def check_looks(self) -> Problems:
        interim, test = self.interim, self.analysis.test
        if interim is None:
            return
        effects = interim.futility.effect if interim.futility else None
        if effects and test != "logrank" and not self.analysis.on_curves:
            yield Problem(
                "interim.futility.effect", f"has no meaning for {test}, which estimates no effect. Give z instead."
            )
        elif effects and test == "logrank" and any(effect is not None and effect <= 0 for effect in effects):
            yield Problem("interim.futility.effect", "must be a hazard ratio, which is above zero. Correct it.")
        if interim.reached and test != "logrank":
            yield Problem(
                "interim.reached", f"counts events, which do not measure the information of {test}. Remove it."
            )
        if test == "maxcombo" and interim.efficacy and interim.efficacy.boundary:
            yield Problem("interim.efficacy.boundary", "is not available for maxcombo. Use a spending function.")
        if test == "maxcombo" and interim.futility and (interim.futility.binding or not interim.futility.z):
            yield Problem("interim.futility", "must be a non-binding z for maxcombo. Give that.")

    def check_method(self) -> Problems:
        method, test = self.method, self.analysis.test
        if method == "freedman" and self.hypothesis.type != "superiority":
            yield Problem("method", "is freedman, a formula that has no margin. Use direct or schoenfeld.")
        elif method in _SHORT_FORMULAS and (test != "logrank" or self.switching or self.strata):
            yield Problem(
                "method", f"is {method}, which is for the log-rank test without switching or strata. Use direct."
            )
        elif method in ("barthel", "barthel_distant") and (self.analysis.on_curves or test == "maxcombo"):
            yield Problem("method", f"is {method}, which does not cover {test}. Use direct.")
