"""Size and power of the Wald test of a rate ratio. A benefit is the log rate ratio, signed so that more is better."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple, Self

import numpy as np

from trialplan.designs.core.common import ROUNDING_SLACK, entry, limits, solve_size, too_many_patients
from trialplan.designs.core.monitor import LooksError, Monitor, Rule, Stops, solve_with_looks
from trialplan.designs.core.sizes import Allocated, Sizes
from trialplan.designs.core.survival_model import loss_hazard
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.endpoints.count import CountSpec
from trialplan.spec.errors import refusal
from trialplan.spec.timing import Accrual
from trialplan.spec.two_arms import FEWEST_PER_ARM
from trialplan.stats.common import Limits, Pair, all_reject, z_above
from trialplan.stats.counts import Exposure, fixed_information
from trialplan.stats.crossing import exits
from trialplan.stats.entry import Entry
from trialplan.stats.hazards import Hazard
from trialplan.stats.roots import first_whole, root
from trialplan.stats.rounding import round_up, round_up_to_blocks

_LEAST = 1e-12
"""Stands in for the information of an analysis that has no data."""


class Stage(NamedTuple):
    """An analysis, on a date, of those among the first `total` patients who have entered by then and give data."""

    total: float
    evaluable: Sequence[float]
    entry: Entry
    date: float

    @property
    def entered(self) -> float:
        return float(self.entry.share_by(self.date))


class Plan(NamedTuple):
    stages: list[Stage]
    rule: Rule


def as_stated(time: float, upwards: bool = False) -> float:
    """To three significant digits, so that the time in the protocol is the time in the calculation."""
    scale = 10 ** max(0, 2 - math.floor(math.log10(time))) if time > 0 else 1
    return (round_up(time * scale) if upwards else round(time * scale)) / scale


@dataclass(frozen=True)
class CountTrial(Allocated):
    control_rate: float
    benefit: float
    direction: int
    dispersion: float
    limits: Limits
    ratio: list[int]
    losses: list[Hazard]
    dropout: list[float]
    accrual: Accrual | None
    follow_up: float
    """After the last entry. Without accrual all enter at once, so that this is each patient's."""
    longest: float
    """The limit on each patient's follow-up."""
    monitor: Monitor
    method: str
    small_sample: bool

    @classmethod
    def of(cls, spec: CountSpec) -> Self:
        return cls(
            control_rate=spec.control_rate,
            benefit=spec.direction * math.log(spec.rate_ratio),
            direction=spec.direction,
            dispersion=spec.endpoint.dispersion,
            limits=limits(spec.hypothesis, spec.log_margin),
            ratio=spec.ratio,
            losses=[loss_hazard(loss) for loss in spec.losses],
            dropout=spec.missing,
            accrual=spec.accrual,
            follow_up=spec.given_follow_up or 0.0,
            longest=spec.follow_up_per_patient or math.inf,
            monitor=Monitor.of(spec),
            method="direct" if spec.method == "simulation" else spec.method,
            small_sample=spec.analysis.small_sample,
        )

    def ratio_at(self, benefit: float) -> float:
        return math.exp(self.direction * benefit)

    @property
    def rates(self) -> list[float]:
        return [self.control_rate, self.control_rate * self.ratio_at(self.benefit)]

    def at_null(self) -> Self:
        return replace(self, benefit=self.limits.lower)

    # One analysis.

    def exposures(self, stage: Stage) -> list[Exposure]:
        return [Exposure(stage.entry, loss, self.longest, stage.date) for loss in self.losses]

    def events(self, stage: Stage) -> list[float]:
        arms = zip(stage.evaluable, self.rates, self.exposures(stage), strict=True)
        return [n * rate * exposure.mean for n, rate, exposure in arms]

    def information_each(self, stage: Stage, rates: Sequence[float]) -> list[float]:
        """Of one patient in each arm. The short formulas give everyone who has entered the mean exposure."""
        arms, dispersion = list(zip(rates, self.exposures(stage), strict=True)), self.dispersion
        if self.method == "direct":
            return [exposure.information(rate, dispersion) for rate, exposure in arms]
        entered = max(stage.entered, _LEAST)
        return [entered * fixed_information(rate * exposure.mean / entered, dispersion) for rate, exposure in arms]

    def error(self, stage: Stage, rates: Sequence[float] | None = None) -> float:
        """The standard error of the log rate ratio."""
        arms = zip(stage.evaluable, self.information_each(stage, rates or self.rates), strict=True)
        return math.sqrt(sum(1 / max(n * each, _LEAST) for n, each in arms))

    def null_error(self, stage: Stage, null: float) -> float:
        """That which sets the cut-off. Zhu and Lakkis take it at rates that obey the null and give as many events."""
        if self.method != "zhu_lakkis":
            return self.error(stage)
        events, ratio = self.events(stage), self.ratio_at(null)
        control = (
            self.control_rate * sum(events) / max(events[0] + events[1] * ratio / self.ratio_at(self.benefit), _LEAST)
        )
        return self.error(stage, [control, control * ratio])

    def degrees_of_freedom(self, stage: Stage) -> float:
        return max(sum(stage.evaluable) * stage.entered - 2, 1)

    def widening(self, stage: Stage, z: float) -> float:
        """What referring the statistic to t costs at a bound, as a factor on the standard error."""
        return math.sqrt(1 + z**2 / (2 * self.degrees_of_freedom(stage))) if self.small_sample else 1.0

    def _hurdle(self, stage: Stage, z: float, errors: Pair, distance: float) -> float:
        """A bound on z, in standard deviations above the statistic's mean. `errors` are the true and the null one."""
        return (z * errors[1] - distance / self.widening(stage, z)) / errors[0]

    def single_power(self, stage: Stage) -> float:
        error, cut = self.error(stage), z_above(self.monitor.alpha)
        sides = ((null, sign) for null, sign in zip(self.limits, (1, -1), strict=True) if null is not None)
        return all_reject(
            *(
                -self._hurdle(stage, cut, (error, self.null_error(stage, null)), sign * (self.benefit - null))
                for null, sign in sides
            )
        )

    def benefit_at(self, stage: Stage, z: float, null: float) -> float:
        """About the estimate that would give this z."""
        return null + z * self.widening(stage, z) * self.null_error(stage, null)

    # The analyses in turn.

    def final(self, total: float, evaluable: Sequence[float] | None = None) -> Stage:
        """Unless `evaluable` is given, the arms are in real numbers."""
        entering = entry(self.accrual, total) if self.accrual else Entry.over(0.0)
        return Stage(
            total, evaluable or [total * kept for kept in self.kept], entering, entering.duration + self.follow_up
        )

    def stage_of(self, sizes: Sizes) -> Stage:
        return self.final(sizes.total, sizes.evaluable)

    def _date_of(self, fraction: float, final: Stage) -> float:
        wanted = fraction / self.error(final) ** 2
        if wanted <= _LEAST:
            return 0.0
        return root(lambda date: self.error(final._replace(date=date)) ** -2 - wanted, 0.0, final.date, 1e-11)

    def _interims(self, final: Stage, whole: bool) -> list[Stage]:
        interim = self.monitor.interim
        if interim is None:
            return []
        if self.accrual:
            found = [self._date_of(fraction, final) for fraction in interim.fractions or ()]
            dates = interim.times or [as_stated(date) if whole else date for date in found]
            if dates[-1] >= final.date:
                message = f"puts a look at {dates[-1]:.4g}, but the trial ends at {final.date:.4g}. Make it earlier."
                raise LooksError(refusal(interim.key, message).problems)
            return [final._replace(date=date) for date in dates]
        due: Sequence[float] = interim.counts or [fraction * final.total for fraction in interim.fractions or ()]
        if not whole:
            return [self.final(total) for total in due]
        totals = interim.counts or [round_up_to_blocks(total, self.ratio) for total in due]
        return [self.stage_of(self.enrolling(total)) for total in totals]

    def plan(self, final: Stage, whole: bool = True) -> Plan:
        """With `whole`, a look is rounded to a date or a number of patients that a protocol can state."""
        stages, interim, null = [*self._interims(final, whole), final], self.monitor.interim, self.limits.lower
        if interim is None:
            return Plan(stages, self.monitor.single())
        if min(stages[0].evaluable) * stages[0].entered < FEWEST_PER_ARM:
            message = f"leaves an arm with fewer than {FEWEST_PER_ARM} patients at the first look. Make it later."
            raise LooksError(refusal(interim.key, message).problems)

        def z_of(look: int, ratio: float) -> float:
            return (self.direction * math.log(ratio) - null) / self.null_error(stages[look], null)

        exact = interim.fractions and not whole  # free of the root-finder's residue, so that the bounds are reused
        information = [*(interim.fractions or ()), 1.0] if exact else [self.error(stage) ** -2 for stage in stages]
        totals = None if self.accrual else [stage.total for stage in stages]
        return Plan(stages, self.monitor.rule(information, z_of, totals))

    def stops(self, plan: Plan) -> Stops:
        """The looks stay where the plan puts them, whatever information they then have."""
        if len(plan.stages) == 1:
            return Stops.single(self.single_power(plan.stages[0]))
        null = self.limits.lower
        errors = [(self.error(stage), self.null_error(stage, null)) for stage in plan.stages]
        hurdles = (
            np.array(
                [self._hurdle(*look, self.benefit - null) for look in zip(plan.stages, bounds, errors, strict=True)]
            )
            for bounds in plan.rule.limits()
        )
        steps = np.maximum(np.diff([(errors[-1][0] / error) ** 2 for error, _ in errors], prepend=0), 1e-4)
        return Stops(*exits(np.cumsum(steps).tolist(), *hurdles))

    def power(self, sizes: Sizes, whole: bool = True) -> float:
        return self.stops(self.plan(self.stage_of(sizes), whole)).power

    # The size.

    def unrounded(self, target: float) -> float:
        """Patients randomized, in real numbers."""
        solve = partial(solve_size, target=target, smallest_share=min(self.kept), precision=1e-11)
        return solve_with_looks(solve, lambda total: self.stops(self.plan(self.final(total), False)).power, target)

    def required(self, target: float, unrounded: float) -> Sizes:
        """The next whole-number design with the target power. Dropout alike in both arms inflates a rounded size."""
        block, kept = sum(self.ratio), 1 - self.dropout[0] if self.dropout[0] == self.dropout[1] else 1
        slack = ROUNDING_SLACK if self.monitor.interim else 1e-10

        @cache
        def meets(blocks: int) -> bool:
            try:
                return self.power(self.in_blocks(blocks)) >= target - slack
            except LooksError:
                return False

        start = round_up(unrounded * kept / block)
        blocks = first_whole(meets, start, start, int(MAX_PATIENTS * kept) // block)
        if blocks is None:
            self.power(self.in_blocks(start))  # if it is the looks that do not fit, this says so
            raise too_many_patients(target)
        return self.in_blocks(blocks)
