"""The one-sample log-rank test, on a date that is a fixed time after the last entry."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import ndtr

from trialplan.designs.core.comparison import Comparison, Plan
from trialplan.designs.core.explore import Change, Curves
from trialplan.designs.core.givens import entry
from trialplan.designs.core.missed_level import missed_level
from trialplan.designs.core.model import Analysis, Model
from trialplan.designs.core.monitor import Monitor
from trialplan.designs.core.survival_model import arm_hazard, event_hazard, loss_hazard
from trialplan.designs.within.model import WithinModel, limits
from trialplan.designs.within.sizing import comparison
from trialplan.results.design import ByHypothesis, Note
from trialplan.results.parallel import Effect, ParallelDesign
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.within.common import WithinSpec
from trialplan.spec.within.survival import OneArmSurvivalSpec
from trialplan.stats.cohort import Arm, Cohort
from trialplan.stats.common import z_above
from trialplan.stats.hazards import Hazard
from trialplan.stats.rounding import round_up
from trialplan.stats.within import logrank
from trialplan.stats.within.logrank import Exposure

_exposure = lru_cache(maxsize=64)(Exposure.of)
_NOMINAL_SIZE = 50
"""At which to average a changing effect, if the size is yet to be found."""
_FEW_EVENTS = 10
_TESTS: tuple[logrank.Test, ...] = ("logrank", "modified_logrank")


def _never_later(treated: Hazard, reference: Hazard) -> bool:
    """Whether the treated curve is nowhere above the reference. Only then can earlier events be the aim."""
    times = [time for time in (*treated.landmarks, *reference.landmarks) if math.isfinite(time)]
    return bool(np.all(treated.cumulative(times) >= reference.cumulative(times)))


def trial(spec: OneArmSurvivalSpec) -> Comparison:
    reference = event_hazard(spec.reference.survival)
    model = ObservedAndExpected(
        spec=spec,
        benefit=0.0,
        direction=-1,
        limits=limits(spec),
        method=spec.method,
        test=spec.analysis.test,
        calibrated=spec.analysis.critical_value == "calibrated",
        reference=reference,
        treated=arm_hazard(spec.arms[0], reference),
        loss=loss_hazard(spec.dropout),
        wait=spec.wait,
        size=spec.given_size or _NOMINAL_SIZE,
    )
    return comparison(model, lost=0.0)


@dataclass(frozen=True, kw_only=True)
class ObservedAndExpected(WithinModel):
    """`benefit` is the signed log of O/E at `size`, which is the hazard ratio if that is constant."""

    SAW_TOOTH: ClassVar[int] = 4

    spec: OneArmSurvivalSpec
    method: str
    test: logrank.Test
    calibrated: bool
    reference: Hazard
    treated: Hazard
    loss: Hazard
    wait: float
    size: int

    def _facing(self, direction: int) -> Self:
        return replace(self, direction=direction, benefit=direction * math.log(self._ratio()))

    def designing(self) -> Self:
        earlier = self.spec.hypothesis.type == "superiority" and _never_later(self.treated, self.reference)
        model = self._facing(1 if earlier else -1)
        model._refuse_the_hopeless()
        return model

    def following(self, design: ParallelDesign) -> Self:
        return replace(self, size=design.sample_size.total)._facing(design.effect.direction)

    def _refuse_the_hopeless(self) -> None:
        """With entry rates and no size, a larger trial lasts longer, and so may yet see events or a benefit."""
        spec, effect = self.spec, self.direction * self.benefit
        settled = spec.given_size is not None or not spec.accrual.absolute
        if settled and self.exposure(self.size, self.null).observed < 1e-9:
            raise refusal("follow_up", "ends before the reference curve expects any event. Lengthen it.")
        if not settled and self.treated.ratio_to(self.reference) is None:
            return
        if spec.hypothesis.type == "superiority" and self.benefit < -1e-9:
            remedy = "Lengthen follow-up or, if earlier events are the benefit, give a hazard_ratio above 1."
            raise refusal(spec.effect_key(), f"gives more events than the reference within this trial. {remedy}")
        if problems := list(spec.effect_problems(effect, self.direction)):
            raise SpecError(problems)

    @property
    def null(self) -> Hazard:
        """The hazard that the test sets the data against."""
        return self.reference.times([self.spec.hypothesis.margin or 1.0])

    @property
    def side(self) -> int:
        """The sign of E − O that favours the treatment."""
        return -self.direction

    def exposure(self, total: float, truth: Hazard) -> Exposure:
        entering, limit = entry(self.spec.accrual, total), self.spec.follow_up_per_patient or math.inf
        cohort = Cohort((Arm(0, self.null), Arm(1, truth, self.loss)), entering, limit)
        return _exposure(cohort, entering.duration + self.wait)

    def cut(self, total: float, side: int, alpha: float) -> float:
        if not self.calibrated:
            return z_above(alpha)
        return logrank.calibrated_cut(self.test, round(total), self.exposure(total, self.null), side, alpha)

    def _beyond(self, total: float, truth: Hazard, side: int, cut: float) -> float:
        return logrank.direct_power(self.test, round(total), self.exposure(total, truth), side, cut)

    @property
    def exact(self) -> bool:
        return self.method != "wu"

    def power(self, analysis: Analysis, alpha: float) -> float:
        total = analysis.total
        cut = self.cut(total, self.side, alpha) if analysis.bound is None else analysis.bound
        if self.method == "wu":
            return logrank.wu_power(self.test, total, self.exposure(total, self.treated), self.side, cut)
        return self._beyond(total, self.treated, self.side, cut)

    def _level(self, total: float, side: int, alpha: float) -> float:
        return self._beyond(total, self.null, side, self.cut(total, side, alpha))

    def null_power(self, analysis: Analysis, alpha: float) -> float:
        return self._level(analysis.total, self.side, alpha)

    def type_i_error(self, analysis: Analysis, monitor: Monitor) -> float:
        if monitor.both_tails:
            return sum(self._level(analysis.total, side, monitor.alpha) for side in (1, -1))
        return super().type_i_error(analysis, monitor)

    def events(self, analysis: Analysis) -> float:
        return analysis.total * self.exposure(analysis.total, self.treated).observed

    def _ratio(self) -> float:
        exposure, margin = self.exposure(self.size, self.treated), self.spec.hypothesis.margin or 1.0
        average = margin * max(exposure.observed, 1e-12) / max(exposure.expected, 1e-12)
        return self.treated.ratio_to(self.reference) or average

    def effect(self, benefit: float) -> float:
        return self.with_benefit(benefit)._ratio()

    def stated_effect(self, spec: WithinSpec) -> Effect:
        margin = spec.hypothesis.margin
        ratios = {"hazard_ratio": self.treated.ratio_to(self.reference), "null_hazard_ratio": margin or 1.0}
        return Effect(direction=self.direction, margin=margin, **ratios)

    def at_null(self) -> Self:
        return replace(self, benefit=self.limits.lower, treated=self.null)

    def with_benefit(self, benefit: float) -> Self:
        factor = math.exp(self.direction * (benefit - self.benefit))
        return replace(self, benefit=benefit, treated=self.treated.times([factor]))

    def with_bias(self, bias: float) -> Self:
        factor = math.exp(self.direction * min(max(bias, -5), 5))  # past this, success is certain or impossible
        return replace(self, treated=self.null.times([factor]))

    def _estimate_at(self, events: float, z: float) -> float | None:
        """O/E against the reference, when this many events give this value of the statistic."""
        expected = float(logrank.expected_at(self.test, events, z))
        return (self.spec.hypothesis.margin or 1.0) * events / expected if expected > 0 else None

    def derived(self, plan: Plan, monitor: Monitor) -> dict[str, float]:
        total, alpha = plan.final.total, monitor.alpha
        assumed, harm = self.exposure(total, self.treated), self._harm(total, alpha)
        return {
            "observed": assumed.observed,
            "expected": assumed.expected,
            "variance": assumed.variance,
            "assumed_variance": assumed.assumed_variance(self.test),
            "normal_cut": z_above(alpha),
            "normal_level": replace(self, calibrated=False)._level(total, self.side, alpha),
            **({"harm_p": 2 * float(ndtr(-harm))} if harm else {}),
        }

    def _harm(self, total: float, alpha: float) -> float | None:
        return self.cut(total, -self.side, alpha) if self.spec.hypothesis.counts_both_tails else None

    def details(self, final: Analysis, alpha: float) -> dict[str, Any]:
        total, events = round(final.total), self.events(final)
        cut, harm, entering = (
            self.cut(total, self.side, alpha),
            self._harm(total, alpha),
            entry(self.spec.accrual, total),
        )
        times = {"duration": entering.duration + self.wait, "accrual_duration": entering.duration}
        look = {
            "time": times["duration"],
            "events": round_up(events),
            "efficacy_z": cut,
            "efficacy_p": float(ndtr(-cut)) * (self.spec.hypothesis.sides or 1),
            "efficacy_effect": self._estimate_at(events, self.side * cut),
            "efficacy_effect_other": harm and self._estimate_at(events, -self.side * harm),
        }
        return times | {
            "ratio": replace(self, size=total)._ratio(),
            "events": round_up(events),
            "expected_duration": ByHypothesis(h0=times["duration"], h1=times["duration"]),
            "follow_up": self.wait,
            "harm_z": harm and -harm,
            "look": look,
            "unrounded": times | {"events": events},
        }

    def notes(self, spec: OneArmSurvivalSpec, trial: Comparison, plan: Plan, error: float) -> Iterator[Note]:
        yield from missed_level(error, spec.hypothesis.alpha, "A calibrated critical value would hold it.")
        if self.direction > 0:
            text = "Events are assumed to come earlier than the reference has them, and that is taken as the benefit."
            yield Note(code="higher_hazard_is_better", text=text)
        if self.at_null().events(plan.final) < _FEW_EVENTS:
            words = f"The null hypothesis expects under {_FEW_EVENTS} events. With so few, the calculated error rates"
            yield Note(code="few_events", text=f"{words} are less accurate: rely on the simulated ones.")

    def variations(self) -> Iterator[Change[Self]]:
        for factor in (0.5, 0.75, 1.25) if self.wait else ():
            if factor * self.wait <= (self.spec.follow_up_per_patient or math.inf):
                yield "follow_up", self.wait, factor * self.wait, replace(self, wait=factor * self.wait)
        end = min(self._duration(self.size), self.spec.follow_up_per_patient or math.inf)
        hazard = float(self.loss.cumulative(end))
        for lost in (-math.expm1(-hazard) + extra for extra in (0.1, 0.2)):
            if lost < 1:
                faster = -math.log1p(-lost)
                loss = self.loss.times([faster / hazard]) if hazard else Hazard((faster / end,))
                yield "loss", -math.expm1(-hazard), lost, replace(self, loss=loss)

    def _duration(self, total: int) -> float:
        return entry(self.spec.accrual, total).duration + self.wait

    def methods(self) -> Iterator[tuple[str, Self]]:
        found = {"calibrated": replace(self, calibrated=True, method="direct")}
        for test in _TESTS:
            found[test] = replace(self, test=test, calibrated=False, method="direct")
            found[f"{test}_wu"] = replace(found[test], method="wu")
        yield from found.items()

    def curves(self, final: Analysis, power: Callable[[Model], float]) -> Curves:
        total, cut = round(final.total), final.bound or 0.0
        end, entering = self._duration(total), entry(self.spec.accrual, total)
        times = np.linspace(0, min(end, self.spec.follow_up_per_patient or math.inf), 61)
        dates, biases = np.linspace(0, end, 31), [1 + self.direction * step for step in (0, 0.05, 0.1, 0.2)]
        cohort = Cohort((Arm(1, self.treated, self.loss),), entering, self.spec.follow_up_per_patient or math.inf)
        return {
            "survival": {
                "time": times.tolist(),
                "reference": self.reference.survival(times).tolist(),
                "treated": self.treated.survival(times).tolist(),
            },
            "course": {
                "time": dates.tolist(),
                "enrolled": (total * entering.share_by(dates)).tolist(),
                "events": [0.0, *(total * cohort.events(date) for date in dates[1:])],
            },
            "reference": {
                "bias": biases,
                "success": [self._beyond(total, self.null.times([bias]), self.side, cut) for bias in biases],
            },
        }
