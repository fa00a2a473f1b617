"""A ratio of rates of a recurring event, by the Wald test of a negative binomial or Poisson model."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from trialplan.designs.core.comparison import Comparison, Plan
from trialplan.designs.core.explore import Change
from trialplan.designs.core.exposure import ExposureSizing
from trialplan.designs.core.givens import limits
from trialplan.designs.core.model import Analysis, RatioModel
from trialplan.designs.core.monitor import Monitor, Rule, Stops
from trialplan.designs.core.survival_model import loss_hazard
from trialplan.results.design import Note
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.endpoints.count import CountSpec
from trialplan.spec.errors import refusal
from trialplan.stats.common import Pair, all_reject, z_above
from trialplan.stats.counts import Exposure, fixed_information
from trialplan.stats.crossing import exits
from trialplan.stats.hazards import NO_HAZARD, Hazard

MAX_COUNT = 2000
"""A patient's mean count, times 1 + dispersion. Fitting the model takes time in proportion to the largest count."""
FEWEST_EVENTS = 3
"""Expected in an arm. With fewer, over 5% of trials have none there, and so no test."""
FEW_EVENTS, FEW_PATIENTS = 15, 50
"""In one arm: below these a large-sample test is in doubt."""
_LEAST = 1e-12
"""Stands in for the information of an analysis that has no data."""


def trial(spec: CountSpec) -> Comparison:
    model = Rates(
        benefit=spec.direction * math.log(spec.rate_ratio),
        direction=spec.direction,
        limits=limits(spec.hypothesis, spec.hypothesis.log_margin),
        control_rate=spec.control_rate,
        dispersion=spec.endpoint.dispersion,
        losses=[loss_hazard(loss) for loss in spec.losses],
        longest=spec.follow_up_per_patient or math.inf,
        test=spec.analysis.test,
        method="direct" if spec.method == "simulation" else spec.method,
        small_sample=spec.analysis.small_sample,
    )
    sizing = ExposureSizing(
        ratio=spec.ratio,
        dropout=spec.missing,
        given=spec.given_size,
        accrual=spec.accrual,
        follow_up=spec.given_follow_up,
        dated=spec.dated,
        longest=MAX_COUNT / (1 + model.dispersion) / max(model.rates),
        lost_in_follow_up=model.has_loss,
    )
    return Comparison(spec, model, sizing, Monitor.of(spec))


@dataclass(frozen=True, kw_only=True)
class Rates(RatioModel):
    EFFECT: ClassVar[str] = "rate_ratio"
    FEWEST: ClassVar[int] = 0

    control_rate: float
    dispersion: float
    losses: list[Hazard]
    longest: float
    """The limit on each patient's follow-up."""
    test: str | None
    """None if it goes by the dispersion that the trial is planned for."""
    method: str
    small_sample: bool

    @property
    def rates(self) -> list[float]:
        return [self.control_rate, self.control_rate * self.effect(self.benefit)]

    @property
    def has_loss(self) -> bool:
        return any(loss != NO_HAZARD for loss in self.losses)

    def _exposures(self, analysis: Analysis) -> list[Exposure]:
        return [Exposure(analysis.entry, loss, self.longest, analysis.date) for loss in self.losses]

    def events_by_arm(self, analysis: Analysis) -> list[float]:
        arms = zip(analysis.evaluable, self.rates, self._exposures(analysis), strict=True)
        return [n * rate * exposure.mean for n, rate, exposure in arms]

    def events(self, analysis: Analysis) -> float:
        return sum(self.events_by_arm(analysis))

    def _information_each(self, analysis: Analysis, rates: Sequence[float]) -> list[float]:
        """Of one patient in each arm. The short formulas give everyone who has entered the mean exposure."""
        arms, dispersion = list(zip(rates, self._exposures(analysis), strict=True)), self.dispersion
        if self.method == "direct":
            return [exposure.information(rate, dispersion) for rate, exposure in arms]
        entered = max(analysis.entered, _LEAST)
        return [entered * fixed_information(rate * exposure.mean / entered, dispersion) for rate, exposure in arms]

    def standard_error(self, analysis: Analysis, rates: Sequence[float] | None = None) -> float:
        """The standard error of the log rate ratio."""
        arms = zip(analysis.evaluable, self._information_each(analysis, rates or self.rates), strict=True)
        return math.sqrt(sum(1 / max(n * each, _LEAST) for n, each in arms))

    def control_share(self, analysis: Analysis) -> float:
        control = analysis.evaluable[0] * self._information_each(analysis, self.rates)[0]
        return self.information(analysis) / max(control, _LEAST)

    def information(self, analysis: Analysis) -> float:
        return self.standard_error(analysis) ** -2

    def _null_error(self, analysis: Analysis, null: float) -> float:
        """That which sets the cut-off. Zhu and Lakkis take it at rates that obey the null and give as many events."""
        if self.method != "zhu_lakkis":
            return self.standard_error(analysis)
        events, ratio = self.events_by_arm(analysis), self.effect(null)
        control = (
            self.control_rate * sum(events) / max(events[0] + events[1] * ratio / self.effect(self.benefit), _LEAST)
        )
        return self.standard_error(analysis, [control, control * ratio])

    def _residual_df(self, analysis: Analysis) -> float:
        return max(sum(analysis.evaluable) * analysis.entered - 2, 1)

    def degrees_of_freedom(self, analysis: Analysis) -> float | None:
        return round(self._residual_df(analysis)) if self.small_sample else None

    def _widening(self, analysis: Analysis, z: float) -> float:
        """What referring the statistic to t costs at a bound, as a factor on the standard error."""
        return math.sqrt(1 + z**2 / (2 * self._residual_df(analysis))) if self.small_sample else 1.0

    def _standardized(self, analysis: Analysis, z: float, errors: Pair, distance: float) -> float:
        """A bound on z, in standard deviations above the statistic's mean. `errors` are the true and the null one."""
        return (z * errors[1] - distance / self._widening(analysis, z)) / errors[0]

    def power(self, analysis: Analysis, alpha: float) -> float:
        error, cut = self.standard_error(analysis), z_above(alpha)
        sides = ((null, sign) for null, sign in zip(self.limits, (1, -1), strict=True) if null is not None)
        return all_reject(
            *(
                -self._standardized(
                    analysis, cut, (error, self._null_error(analysis, null)), sign * (self.benefit - null)
                )
                for null, sign in sides
            )
        )

    def chances(self, rule: Rule, analyses: Sequence[Analysis]) -> Stops:
        """The looks stay where the plan puts them, whatever information they then have."""
        null = self.limits.lower
        errors = [(self.standard_error(analysis), self._null_error(analysis, null)) for analysis in analyses]
        limits = (
            np.array(
                [self._standardized(*look, self.benefit - null) for look in zip(analyses, bounds, errors, strict=True)]
            )
            for bounds in rule.limits()
        )
        steps = np.maximum(np.diff([(errors[-1][0] / error) ** 2 for error, _ in errors], prepend=0), 1e-4)
        return Stops(*exits(np.cumsum(steps).tolist(), *limits))

    def z_of(self, analysis: Analysis, effect: float) -> float:
        return (self.direction * math.log(effect) - self.limits.lower) / self._null_error(analysis, self.limits.lower)

    def effect_at(self, analysis: Analysis, z: float, null: float, sign: int) -> float | None:
        benefit = null + sign * z * self._widening(analysis, z) * self._null_error(analysis, null)
        return self.effect(benefit) if abs(benefit) < math.log(1e4) else None

    def check_largest_count(self, final: Analysis, time_unit: str) -> None:
        most = max(*self.rates, *self.at_null().rates) * min(self.longest, final.date)
        if most * (1 + self.dispersion) > MAX_COUNT * 1.02:
            message = f"gives up to {most:,.0f} events a patient, past the limit of {MAX_COUNT:,}/(1 + dispersion)."
            remedy = f"Check that it is per {time_unit.removesuffix('s')}, or treat the endpoint as continuous."
            raise refusal("arms.0.rate", f"{message} {remedy}")

    def check(self, spec: CountSpec, final: Analysis) -> None:
        self.check_largest_count(final, spec.time_unit)
        if spec.method != "simulation" and min(self.events_by_arm(final)) < FEWEST_EVENTS:
            message = (
                f"is {spec.method}, whose formula fails when an arm expects fewer than {FEWEST_EVENTS} events, as here."
            )
            raise refusal("method", f"{message} Check the rates, or state the effect and a size and use simulation.")

    def covers(self, design: ParallelDesign) -> bool:
        """No formula covers a Poisson model that does not fit."""
        poisson = self.test == "poisson" or (self.test is None and not design.derived["dispersion"])
        return not (poisson and self.dispersion)

    def derived(self, plan: Plan, monitor: Monitor) -> dict[str, float]:
        """All of the final analysis."""
        final, error = plan.final, self.standard_error(plan.final)
        by_arm = {
            "exposure": [exposure.mean for exposure in self._exposures(final)],
            "events": self.events_by_arm(final),
            "information": self._information_each(final, self.rates),
        }
        nulls = zip(("null_error", "null_error_upper"), self.limits, strict=True)
        return {
            "rate_ratio": self.effect(self.benefit),
            "dispersion": self.dispersion,
            "treated_rate": self.rates[1],
            **{
                f"{arm}_{name}": pair[i]
                for name, pair in by_arm.items()
                for i, arm in enumerate(("control", "treated"))
            },
            "standard_error": error,
            "information": error**-2,
            **{name: self._null_error(final, null) for name, null in nulls if null is not None},
            "widening": self._widening(final, z_above(monitor.alpha)),
            "critical_value": z_above(monitor.alpha),
            "power": self.power(final, monitor.alpha),
            "inflation_factor": plan.rule.inflation,
            "rule_power": monitor.power,
        }

    def variations(self) -> Iterator[Change[Self]]:
        rate, dispersion = self.control_rate, self.dispersion
        for other in (0.6 * rate, 0.8 * rate, 1.2 * rate):
            yield "control_rate", rate, other, replace(self, control_rate=other)
        for other in (0.75 * dispersion, 1.25 * dispersion, 1.5 * dispersion) if dispersion else (0.2, 0.5):
            yield "dispersion", dispersion, other, replace(self, dispersion=other)
        for factor in (1.5, 2.0) if self.has_loss else ():
            yield "dropout_hazard", 1.0, factor, replace(self, losses=[loss.times([factor]) for loss in self.losses])

    def methods(self) -> Iterator[tuple[str, Self]]:
        yield from ((name, replace(self, method=name)) for name in ("direct", "keene", "zhu_lakkis"))
        if self.dispersion:
            yield "poisson", replace(self, method="direct", dispersion=0.0, small_sample=False)

    def doubts(self, analyses: Sequence[Analysis], test: str) -> Iterator[Note]:
        where = " at the first analysis" if analyses[1:] else ""
        if min(self.events_by_arm(analyses[0])) < FEW_EVENTS:
            text = (
                f"An arm is expected to have fewer than {FEW_EVENTS} events{where}, too few for a large-sample formula"
            )
            yield Note(code="few_events", text=f"{text} to be relied on; go by the simulation check.")
        if test != "poisson" and not self.small_sample and min(analyses[-1].evaluable) < FEW_PATIENTS:
            text = (
                f"With fewer than {FEW_PATIENTS} participants in an arm, the Wald test of a negative binomial model can"
            )
            yield Note(code="few_patients", text=f"{text} exceed its level unless it has a small-sample correction.")
        if test == "poisson":
            text = "The Poisson model holds its level only if participants do not differ in their own rates of events."
            yield Note(code="poisson", text=f"{text} If they may, a negative binomial model is the safer choice.")

    def notes(self, spec: CountSpec, trial: Comparison, plan: Plan, error: float) -> Iterator[Note]:
        yield from self.doubts(plan.analyses, spec.test)
        if spec.given_follow_up is None and trial.sizing.follow_up == 0:
            text = "The target power is already reached when the last participant enters, so none is followed further."
            yield Note(code="no_follow_up_needed", text=text)
