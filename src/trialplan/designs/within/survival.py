"""The one-sample log-rank test, on a date that is a fixed time after the last entry."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import ndtr

from trialplan.designs.core.givens import entry
from trialplan.designs.core.missed_level import missed_level
from trialplan.designs.core.survival_model import event_hazard, loss_hazard
from trialplan.designs.within.common import Trial, Varied
from trialplan.results.design import ByHypothesis, Note, SampleSize
from trialplan.results.within import WithinDesign
from trialplan.spec import timing
from trialplan.spec.errors import SpecError, refusal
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


@dataclass(frozen=True)
class SurvivalTrial(Trial):
    """`benefit` is the signed log of O/E at `size`, which is the hazard ratio if that is constant."""

    STEPS: ClassVar[int] = 4

    spec: OneArmSurvivalSpec
    test: logrank.Test
    calibrated: bool
    reference: Hazard
    treated: Hazard
    loss: Hazard
    wait: float
    size: int

    @classmethod
    def of(cls, spec: OneArmSurvivalSpec, design: WithinDesign | None = None) -> Self:
        arm, untreated = spec.arms[0], event_hazard(spec.reference.survival)
        if arm.survival is not None:
            treated = event_hazard(arm.survival)
        elif isinstance(arm.hazard_ratio, list):
            treated = untreated.times([period.value for period in arm.hazard_ratio], timing.changes(arm.hazard_ratio))
        else:
            treated = untreated.times([arm.hazard_ratio or 1.0])
        trial = cls(
            spec,
            direction=-1,
            benefit=0.0,
            dropout=0.0,
            method=spec.method,
            test=spec.analysis.test,
            calibrated=spec.analysis.critical_value == "calibrated",
            reference=untreated,
            treated=treated,
            loss=loss_hazard(spec.dropout),
            wait=spec.wait,
            size=design.sample_size.total if design else spec.given_size or _NOMINAL_SIZE,
        )
        earlier = spec.hypothesis.type == "superiority" and _never_later(treated, untreated)
        direction = design.effect.direction if design else 1 if earlier else -1
        trial = replace(trial, direction=direction, benefit=direction * math.log(trial.shown_effect()))
        if design is None:
            trial._refuse_the_hopeless()
        return trial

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

    def cut(self, total: int, side: int) -> float:
        if not self.calibrated:
            return z_above(self.alpha)
        return logrank.calibrated_cut(self.test, total, self.exposure(total, self.null), side, self.alpha)

    def _beyond(self, total: int, truth: Hazard, side: int, cut: float) -> float:
        return logrank.direct_power(self.test, total, self.exposure(total, truth), side, cut)

    def _power(self, total: int, cut: float) -> float:
        if self.method == "wu":
            return logrank.wu_power(self.test, total, self.exposure(total, self.treated), self.side, cut)
        return self._beyond(total, self.treated, self.side, cut)

    def power(self, total: int) -> float:
        return self._power(total, self.cut(total, self.side))

    def planned_power(self, design: WithinDesign) -> float:
        return self._power(design.sample_size.total, design.looks[0].efficacy_z or 0.0)

    def smooth_power(self, evaluable: float) -> float | None:
        if self.method != "wu":
            return None
        exposure = self.exposure(evaluable, self.treated)
        return logrank.wu_power(self.test, evaluable, exposure, self.side, z_above(self.alpha))

    def _level(self, total: int, side: int) -> float:
        return self._beyond(total, self.null, side, self.cut(total, side))

    def type_i_error(self, total: int) -> float:
        if self.spec.hypothesis.counts_both_tails:
            return self._level(total, 1) + self._level(total, -1)
        return self._level(total, self.side) * (self.spec.hypothesis.sides or 1)

    def shown_effect(self) -> float:
        exposure, margin = self.exposure(self.size, self.treated), self.spec.hypothesis.margin or 1.0
        average = margin * max(exposure.observed, 1e-12) / max(exposure.expected, 1e-12)
        return self.treated.ratio_to(self.reference) or average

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

    def details(self, size: SampleSize) -> dict[str, Any]:
        total, hypothesis = size.total, self.spec.hypothesis
        assumed, cut = self.exposure(total, self.treated), self.cut(total, self.side)
        events = ByHypothesis(h0=total * self.exposure(total, self.null).observed, h1=total * assumed.observed)
        entering = entry(self.spec.accrual, total).duration
        times = {"duration": entering + self.wait, "accrual_duration": entering}
        harm = self.cut(total, -self.side) if hypothesis.counts_both_tails else None
        look = {
            "time": times["duration"],
            "events": round_up(events.h1),
            "efficacy_z": cut,
            "efficacy_p": float(ndtr(-cut)) * (hypothesis.sides or 1),
            "efficacy_effect": self._estimate_at(events.h1, self.side * cut),
            "efficacy_effect_other": harm and self._estimate_at(events.h1, -self.side * harm),
        }
        return times | {
            "endpoint": "time_to_event",
            "effect": {
                "hazard_ratio": self.treated.ratio_to(self.reference),
                "null_hazard_ratio": hypothesis.margin or 1.0,
            },
            "ratio": replace(self, size=total).shown_effect(),
            "events": round_up(events.h1),
            "expected_events": events,
            "expected_duration": ByHypothesis(h0=times["duration"], h1=times["duration"]),
            "follow_up": self.wait,
            "harm_z": harm and -harm,
            "one_tail": self._level(total, self.side),
            "look": look,
            "unrounded": times | {"events": events.h1},
            "derived": {
                "observed": assumed.observed,
                "expected": assumed.expected,
                "variance": assumed.variance,
                "assumed_variance": assumed.assumed_variance(self.test),
                "normal_cut": z_above(self.alpha),
                "normal_level": replace(self, calibrated=False)._level(total, self.side),
                **({"harm_p": 2 * float(ndtr(-harm))} if harm else {}),
            },
        }

    def notes(self, size: SampleSize) -> Iterator[Note]:
        yield from super().notes(size)
        yield from missed_level(
            self.type_i_error(size.total), self.spec.hypothesis.alpha, "A calibrated critical value would hold it."
        )
        if self.direction > 0:
            text = "Events are assumed to come earlier than the reference has them, and that is taken as the benefit."
            yield Note(code="higher_hazard_is_better", text=text)
        if size.total * self.exposure(size.total, self.null).observed < _FEW_EVENTS:
            words = f"The null hypothesis expects under {_FEW_EVENTS} events. With so few, the calculated error rates"
            yield Note(code="few_events", text=f"{words} are less accurate: rely on the simulated ones.")

    def variations(self) -> Varied:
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

    def methods(self) -> dict[str, Self]:
        found = {"calibrated": replace(self, calibrated=True, method="direct")}
        for test in _TESTS:
            found[test] = replace(self, test=test, calibrated=False, method="direct")
            found[f"{test}_wu"] = replace(found[test], method="wu")
        return found

    def more_curves(self, design: WithinDesign) -> dict[str, dict[str, list[float]]]:
        total, cut = design.sample_size.total, design.looks[0].efficacy_z or 0.0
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


calculate, evaluate, explore = SurvivalTrial.calculate, SurvivalTrial.evaluate, SurvivalTrial.explore
