"""A comparative trial: an endpoint's model, a way to size it, and a procedure that decides it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from trialplan.designs.core import equivalence
from trialplan.designs.core.model import Analysis, Model
from trialplan.designs.core.monitor import LooksError, Monitor, Rule, Stops, ZOfEffect
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.two_arms import FEWEST_PER_ARM

if TYPE_CHECKING:
    from trialplan.designs.core.sizing import Sizing

MAX_EXACT = 10_000
"""Evaluable patients. Past this, enumeration is slow and the normal approximation is as good."""


class Plan(NamedTuple):
    analyses: list[Analysis]
    rule: Rule

    @property
    def final(self) -> Analysis:
        return self.analyses[-1]


@dataclass(frozen=True)
class Trial:
    model: Model
    sizing: "Sizing"
    monitor: Monitor

    def with_benefit(self, benefit: float) -> "Trial":
        return replace(self, model=self.model.with_benefit(benefit))

    def at_null(self) -> "Trial":
        return replace(self, model=self.model.at_null())

    def approximate(self) -> "Trial":
        return replace(self, model=self.model.approximate())

    def z_of(self, analyses: Sequence[Analysis]) -> ZOfEffect:
        return lambda look, effect: self.model.z_of(analyses[look], effect)

    def plan(self, final: Analysis, whole: bool = True) -> Plan:
        """The looks that go with a final analysis, and their rule. With `whole`, as a protocol can state them."""
        if (interim := self.monitor.interim) is None:
            return Plan([final], self.monitor.single())
        analyses = [*self.sizing.interims(self.model, interim, final, whole), final]
        if min(analyses[0].evaluable) * analyses[0].entered < FEWEST_PER_ARM:
            message = f"leaves an arm with fewer than {FEWEST_PER_ARM} {self.sizing.UNITS} at the first look."
            raise LooksError(refusal(interim.key, f"{message} Make it later.").problems)
        information, counts = self.sizing.information(self.model, interim, analyses, whole)
        return Plan(analyses, self.monitor.rule(information, self.z_of(analyses), counts))

    def stops(self, plan: Plan) -> Stops:
        """The chances of each ending, if the trial keeps to this plan and this model is the truth."""
        if self.model.exact and sum(plan.final.evaluable) > MAX_EXACT:
            raise too_large_for_exact()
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

    def power(self, final: Analysis, whole: bool = True) -> float:
        return self.stops(self.plan(final, whole)).power


class Sized(NamedTuple):
    """A trial with its unknown filled in, and its final analysis."""

    trial: Trial
    final: Analysis


class Solved(NamedTuple):
    unrounded: Sized
    whole: Sized


def too_large_for_exact() -> SpecError:
    return refusal("method", f"is exact, which is limited to {MAX_EXACT:,} evaluable patients. Use normal.")
