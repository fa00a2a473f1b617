"""A trial of one comparison: an endpoint's model, a way to size it, and the bounds that decide it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple, Self

from trialplan.designs.core import equivalence
from trialplan.designs.core.axes import target_power
from trialplan.designs.core.looks import planned_rule
from trialplan.designs.core.model import Analysis, Model
from trialplan.designs.core.monitor import Monitor, Rule, Stops, ZOfEffect
from trialplan.designs.core.search import LooksError
from trialplan.designs.core.trial import EffectSearch, Needed, Sized, Solved, Trial
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.errors import refusal
from trialplan.spec.two_arms import FEWEST_PER_ARM

if TYPE_CHECKING:
    from trialplan.designs.core.sizing import Sizing


class Plan(NamedTuple):
    analyses: list[Analysis]
    rule: Rule

    @property
    def final(self) -> Analysis:
        return self.analyses[-1]


@dataclass(frozen=True)
class Comparison(Trial[Analysis]):
    """Its size is its final analysis."""

    model: Model
    sizing: "Sizing"
    monitor: Monitor

    def with_benefit(self, benefit: float) -> Self:
        return replace(self, model=self.model.with_benefit(benefit))

    def at_null(self) -> Self:
        return replace(self, model=self.model.at_null())

    def approximate(self) -> Self:
        return replace(self, model=self.model.approximate())

    def closest(self) -> Self:
        return replace(self, model=self.model.closest(self.monitor.interim is not None))

    # Power.

    def z_of(self, analyses: Sequence[Analysis]) -> ZOfEffect:
        return lambda look, effect: self.model.z_of(analyses[look], effect)

    def plan(self, final: Analysis, whole: bool = True) -> Plan:
        """The looks that go with a final analysis, and their rule. With `whole`, as a protocol can state them."""
        if (interim := self.monitor.interim) is None:
            return Plan([final], self.monitor.single())
        analyses = [*self.sizing.interims(self.model, interim, final, whole), final]
        if min(analyses[0].evaluable) * analyses[0].entered < FEWEST_PER_ARM:
            message = (
                f"leaves {self.sizing.group} with fewer than {FEWEST_PER_ARM} {self.sizing.UNITS} at the first look."
            )
            raise LooksError(refusal(interim.key, f"{message} Make it later.").problems)
        information, counts = self.sizing.information(self.model, interim, analyses, whole)
        return Plan(analyses, self.monitor.rule(information, self.z_of(analyses), counts))

    def stops(self, plan: Plan) -> Stops:
        """The chances of each ending, if the trial keeps to this plan and this model is the truth."""
        self.model.check_enumerable(plan.final)
        if min(plan.final.evaluable) < self.model.FEWEST - 1e-9:
            return plan.rule.at_drift(-40.0)
        if self.monitor.interim is None:
            return Stops.single(self.model.power(plan.final, self.monitor.alpha))
        if self.model.limits.upper is not None:
            return equivalence.chances(self.model, plan.rule, plan.analyses)
        return self.model.chances(plan.rule, plan.analyses)

    def null_stops(self, plan: Plan) -> Stops:
        if self.monitor.interim is None and not self.model.exact:
            return Stops.single(self.model.null_power(plan.final, self.monitor.alpha))
        return self.at_null().stops(plan)

    def power(self, size: Analysis, whole: bool = True) -> float:
        return self.stops(self.plan(size, whole)).power

    # Solving. The sizing has the lever.

    def in_real_numbers(self, total: float) -> Analysis:
        return self.sizing.real(total)

    def enrolling(self, total: int) -> Analysis:
        return self.sizing.whole(total)

    def sized(self, target: float, near: float | None = None) -> Solved[Self, Analysis]:
        return self.sizing.sized(self, target)

    def stated(self, solved: Solved[Self, Analysis]) -> Needed:
        return self.sizing.stated(solved)

    def given(self, participants: int | None = None) -> Sized[Self, Analysis]:
        return self.sizing.with_total(self, participants)

    def timed(self, size: Analysis, solved_for: str, target: float) -> Solved[Self, Analysis]:
        return self.sizing.timed(self, size, target)

    def effect_search(self, size: Analysis) -> EffectSearch[Self]:
        model, whole = self.model, not self.sizing.smooth_looks
        limits = model.limits._replace(lower=max(model.limits.lower, model.benefit_range()[0]))
        return EffectSearch(
            limits, model.largest_benefit(), self.with_benefit, lambda other: other.power(size, whole), self.sizing.KEY
        )

    def attaining(self, size: Analysis) -> Self:
        smooth = self.approximate()
        return replace(self, monitor=self.monitor.attaining(lambda each: replace(smooth, monitor=each).power(size)))

    def settled(self, size: Analysis) -> Solved[Self, Analysis]:
        return Solved.of(self, self.sizing.before_rounding(size), size)

    # A finished design.

    def designing(self) -> Self:
        return replace(self, model=self.model.designing())

    def following(self, design: ParallelDesign) -> Self:
        trial = replace(self, model=self.model.following(design), monitor=self.monitor.following(design))
        if not self.spec.effect_given:
            trial = trial.with_benefit(trial.model.benefit_in(design))
        return self.sizing.adopting(trial, design)

    def power_as_planned(self, design: ParallelDesign) -> float | None:
        if not self.model.covers(design):
            return None
        return self.stops(Plan(self.sizing.as_planned(design), planned_rule(self.monitor, design))).power

    def target(self, design: ParallelDesign) -> float:
        return target_power(self.spec, design)
