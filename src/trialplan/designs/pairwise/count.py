"""Several arms' rates of a recurring event, each compared with the control's."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from trialplan.designs.core.givens import limits
from trialplan.designs.core.survival_model import loss_hazard
from trialplan.designs.endpoints.count import FEWEST_EVENTS, Rates
from trialplan.designs.pairwise.ratios import RatiosTrial
from trialplan.designs.pairwise.trial import Goal, Plan
from trialplan.results.design import Note
from trialplan.results.pairwise import PairwiseCountDesign, PairwiseDesign
from trialplan.spec.errors import refusal
from trialplan.spec.pairwise.count import PairwiseCountSpec


@dataclass(frozen=True)
class RatesTrial(RatiosTrial[Rates]):
    spec: PairwiseCountSpec

    def doubts(self, plan: Plan) -> Iterator[Note]:
        return (note for model, analysis in self.compared(plan) for note in model.doubts([analysis], self.spec.test))

    def completed(self, design: PairwiseDesign, plan: Plan) -> PairwiseCountDesign:
        spec, compared = self.spec, list(self.compared(plan))
        for model, analysis in compared:
            model.check_largest_count(analysis, spec.time_unit)
        pairs, final = [model.events_by_arm(analysis) for model, analysis in compared], compared[0][1]
        events = [pairs[0][0], *(treated for _, treated in pairs)]
        if min(events) < FEWEST_EVENTS:
            message = f"include one that expects fewer than {FEWEST_EVENTS} events, for which the formula fails."
            raise refusal("arms", f"{message} Check the rates, or state a larger size.")
        times = {"accrual_duration": final.entry.duration, "duration": final.date} if spec.accrual else {}
        own = {"events_per_arm": events, "rates_per_arm": spec.rates, "test": spec.test}
        return PairwiseCountDesign(**dict(super().completed(design, plan)) | times | own)

    def power_as_planned(self, design: Any) -> float | None:
        """None for a Poisson model that does not fit."""
        return None if design.test == "poisson" and self.spec.endpoint.dispersion else super().power_as_planned(design)


def trial(spec: PairwiseCountSpec) -> RatesTrial:
    (control, *rates), (controls_loss, *losses) = spec.rates, map(loss_hazard, spec.losses)
    models = [
        Rates(
            benefit=math.log(rate / control),
            direction=1,
            limits=limits(spec.hypothesis, spec.margin),
            control_rate=control,
            dispersion=spec.endpoint.dispersion,
            losses=[controls_loss, loss],
            longest=spec.follow_up_per_patient or math.inf,
            test=spec.analysis.test,
            method=spec.method,
            small_sample=False,
        )
        for rate, loss in zip(rates, losses, strict=True)
    ]
    return RatesTrial(spec, Goal.of(spec), spec.ratio, spec.missing, models, spec.accrual, spec.wait)
