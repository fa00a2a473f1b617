"""The power of one test of several arms together, whatever its endpoint."""

import math
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from trialplan.designs.core.explore import Change, Curves
from trialplan.designs.core.trial import Needed, Solved, Trial
from trialplan.designs.multi_arm.monitor import Monitor, Rule
from trialplan.results.multi_arm import MultiArmDesign
from trialplan.spec.errors import refusal
from trialplan.spec.interim import CLOSEST
from trialplan.spec.multi_arm.common import ManySpec
from trialplan.stats.multi_arm.paths import Paths
from trialplan.stats.multi_arm.power import Comparison, Moments
from trialplan.stats.rounding import split


class Plan(NamedTuple):
    """The patients, and the count of events that the analysis waits for, if it does."""

    total: float
    events: int | None = None
    rule: Rule | None = None
    """With looks: the bounds, if they are settled and not to be worked out for this plan."""
    date: float | None = None
    """Of the analysis, if that is settled and no longer follows the last entry."""


@dataclass(frozen=True)
class JointTrial(Trial[Plan]):
    spec: ManySpec
    comparison: Comparison
    method: str
    monitor: Monitor | None

    @abstractmethod
    def moments(self, plan: Plan) -> Moments: ...

    @abstractmethod
    def counts(self, plan: Plan, fractions: list[float]) -> list[float]:
        """The events or patients at these fractions of the null information, whole if the plan's total is."""

    def final_count(self, plan: Plan) -> float:
        return plan.total

    @abstractmethod
    def interim_moments(self, plan: Plan, count: float) -> Moments:
        """Per patient of the whole trial."""

    def information(self, plan: Plan, counts: list[float], null: bool) -> list[float]:
        return counts

    def in_real_numbers(self, total: float) -> Plan:
        return Plan(float(total))

    def enrolling(self, total: int) -> Plan:
        return Plan(total)

    def parts(self, total: float) -> list[int]:
        """A whole-number total is split as it will be; any other, exactly in the allocation ratio."""
        return split(total, self.block) if isinstance(total, int) else self.block

    def power(self, size: Plan) -> float:
        if self.monitor is None:
            return self.comparison.power(self.moments(size), size.total)
        rule, paths = self.monitored(size)
        return float(rule.endings(paths).efficacy.sum())

    def paths(self, plan: Plan, shares: list[float]) -> Paths:
        counts = [share * self.final_count(plan) for share in shares]
        moments = [*(self.interim_moments(plan, count) for count in counts[:-1]), self.moments(plan)]
        whole = [each._replace(mean=math.sqrt(plan.total) * each.mean) for each in moments]
        return Paths(self.comparison, whole, np.maximum(self.information(plan, counts, False), 1e-300).tolist())

    def monitored(self, plan: Plan) -> tuple[Rule, Paths]:
        """The stopping rule, and how the statistic runs under the assumptions."""
        if plan.rule:
            return plan.rule, self.paths(plan, plan.rule.shares)
        assert self.monitor is not None
        counts = [*self.counts(plan, self.monitor.fractions), self.final_count(plan)]
        information, shares = self.information(plan, counts, True), [count / counts[-1] for count in counts]
        if np.diff([0, *information]).min() < CLOSEST / 2 * information[-1]:
            message = "puts two analyses at all but the same information, once rounded. Space the looks further apart."
            raise refusal("interim.timing", message)
        paths = self.paths(plan, shares)
        return self.monitor.rule(self.comparison, shares, information, paths), paths

    def with_rule(self, plan: Plan) -> Plan:
        return plan._replace(rule=self.monitored(plan)[0]) if self.monitor else plan

    @property
    def size_precision(self) -> float:
        return 1e-4 if self.monitor else 1e-13  # with looks, power rises in small steps

    def stated(self, solved: Solved[Self, Plan]) -> Needed:
        return Needed(int(solved.whole.size.total))

    def _pointed(self, direction: int) -> Self:
        return replace(self, comparison=replace(self.comparison, direction=direction))

    def designing(self, total: int = 1000) -> Self:
        """With a trend test pointed the way that the assumptions go, at the given size or else at this total."""
        mean = self.moments(Plan(float(self.spec.given_size or total))).mean
        if mean @ mean < 1e-18:
            what = "trend over the doses" if self.spec.doses else "difference"
            raise refusal("arms", f"leave no {what} to detect during the trial. State the effects that matter.")
        return self._pointed(1 if mean[0] > 0 else -1)

    def following(self, design: MultiArmDesign) -> Self:
        return self._pointed(design.direction or 1)

    def planned(self, design: MultiArmDesign) -> Plan:
        """With the size and the bounds of a finished design."""
        return Plan(design.sample_size.total, rule=Rule.of(design, self.monitor.sides) if self.monitor else None)

    def power_as_planned(self, design: MultiArmDesign) -> float:
        return self.power(self.planned(design))

    # What an endpoint adds to the result, and to its exploration.

    @abstractmethod
    def details(self, design: MultiArmDesign, plan: Plan) -> dict[str, Any]:
        """The endpoint's own keys of the result."""

    @abstractmethod
    def look(self, plan: Plan, count: int) -> dict[str, Any]:
        """The endpoint's own keys of an analysis that has this many events or patients."""

    @abstractmethod
    def variations(self) -> Iterable[Change[Self]]: ...

    @property
    def methods(self) -> Sequence[str]:
        return "direct", "barthel", "barthel_distant"

    def curves(self, design: MultiArmDesign) -> Curves:
        return {}


def comparison(spec: ManySpec) -> Comparison:
    alpha = spec.hypothesis.one_sided_alpha if spec.doses else spec.hypothesis.alpha
    return Comparison(len(spec.names), alpha, spec.doses)
