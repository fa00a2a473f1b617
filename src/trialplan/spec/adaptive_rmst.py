"""A log-rank design that switches to the restricted mean survival time if the hazards look non-proportional."""

import math
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from trialplan.spec.base import Patients, named
from trialplan.spec.endpoints.time_to_event import SurvivalAnalysis, SurvivalSpec
from trialplan.spec.errors import Problem
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.values import Flag, PositiveTime, probability

_REMEDIES = {
    "hypothesis.power": "Add it: it sets the initial size and the re-estimated one.",
    "accrual.duration": "Add it, or a rate.",
}


class AdaptiveRmst(Block):
    type: Literal["adaptive_rmst"]
    interim_time: PositiveTime
    """The calendar time of the test of proportional hazards."""
    interim_alpha: Annotated[float, probability(1e-6, 0.5)]
    tau: PositiveTime
    rmst_difference: PositiveTime | None = None
    """What the re-estimated size is to detect; by default, the difference between the assumed curves."""
    maximum: Patients
    calibrate: Flag = True


class AdaptiveRmstSpec(SurvivalSpec):
    """Its survival keys describe the log-rank trial that takes place if there is no switch."""

    design: Annotated[AdaptiveRmst, BeforeValidator(named)]  # type: ignore[assignment]
    analysis: SurvivalAnalysis = Field(default_factory=lambda: SurvivalAnalysis(at="time"))

    @property
    def designed_by_simulation(self) -> bool:
        return True

    def check_foreign_keys(self) -> Problems:
        yield from self.unused("by adaptive_rmst", "analysis", "interim", "method", "reestimation", "strata")
        if self.hypothesis.type != "superiority":
            yield Problem("hypothesis.type", "must be superiority: the two tests share no margin. Remove it.")

    def check_interim(self) -> Problems:
        yield from under("report", self.report.unused("by adaptive_rmst, which has no public version", "audience"))

    def check_one_unknown(self) -> Problems:
        yield from self.unused("by adaptive_rmst, which solves for the initial size", "sample_size")
        if self.accrual and self.accrual.patients is not None:
            yield Problem("accrual", "fixes the size, which this design solves for. Give rates or a duration only.")
        for key in self.unknowns():
            if key != "sample_size":
                yield Problem(key, f"is missing. {_REMEDIES.get(key, 'Add it.')}")

    def check_horizon(self) -> Problems:
        yield from under("design", self._timing_problems())

    def _timing_problems(self) -> Problems:
        if self.accrual is None or self.given_follow_up is None:
            return
        tau, idle = self.design.tau, 0 if self.accrual.at_start else self.accrual.idle
        if self.design.interim_time <= idle:
            yield Problem("interim_time", f"comes before anyone has entered. Make it later than {idle:g}.")
            return
        earliest = self.design.interim_time + self.given_follow_up - idle
        if tau >= earliest or tau > (self.follow_up_per_patient or math.inf):
            longest = min(earliest, self.follow_up_per_patient or math.inf)
            yield Problem(
                "tau",
                f"is {tau:g}, but if recruitment closes at the interim analysis nobody is observed beyond "
                f"{longest:g}. Shorten the horizon, or lengthen follow-up.",
            )
