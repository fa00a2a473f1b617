"""Solving and exploring a trial with several arms, whatever its endpoint."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np

from trialplan.designs.core.axes import size_axis
from trialplan.designs.core.search import solve_size, too_many_patients
from trialplan.designs.multi_arm.monitor import Monitor, Rule
from trialplan.results.design import Note, SampleSize
from trialplan.results.exploration import Exact, Exploration, OtherMethod, Variation
from trialplan.results.multi_arm import Component, MultiArmDesign
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.interim import CLOSEST
from trialplan.spec.multi_arm.common import ManySpec
from trialplan.stats.multi_arm.paths import Paths
from trialplan.stats.multi_arm.power import Comparison, Moments
from trialplan.stats.roots import first_whole
from trialplan.stats.rounding import round_up, split

METHODS = ("direct", "barthel", "barthel_distant")


class Plan(NamedTuple):
    """The patients, and the count of events that the analysis waits for, if it does."""

    total: float
    events: int | None = None
    rule: Rule | None = None
    """With looks: the bounds, if they are settled and not to be worked out for this plan."""
    date: float | None = None
    """Of the analysis, if that is settled and no longer follows the last entry."""


@dataclass(frozen=True)
class Trial(ABC):
    comparison: Comparison
    ratio: list[int]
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

    def plan(self, total: int) -> Plan:
        return Plan(total)

    def parts(self, total: float) -> list[int]:
        """A whole-number total is split as it will be; any other, exactly in the allocation ratio."""
        return split(total, self.ratio) if isinstance(total, int) else self.ratio

    def power(self, plan: Plan) -> float:
        if self.monitor is None:
            return self.comparison.power(self.moments(plan), plan.total)
        rule, paths = self.monitored(plan)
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

    def settled(self, plan: Plan) -> Plan:
        return plan._replace(rule=self.monitored(plan)[0]) if self.monitor else plan

    def sized(self, target: float) -> tuple[float, Plan]:
        """The size in real numbers, and the whole-number plan."""
        block = sum(self.ratio)
        precision = 1e-4 if self.monitor else 1e-13  # with looks, power rises in small steps
        exact = solve_size(lambda total: self.power(Plan(float(total))), target, min(self.ratio) / block, precision)
        least = round_up(exact / block)
        most = max(least, MAX_PATIENTS // block)
        blocks = first_whole(lambda blocks: self.power(self.plan(blocks * block)) >= target - 1e-9, least, least, most)
        if blocks is None:
            raise too_many_patients(target)
        return exact, self.plan(blocks * block)


T = TypeVar("T", bound=Trial)


def comparison(spec: ManySpec) -> Comparison:
    alpha = spec.hypothesis.one_sided_alpha if spec.doses else spec.hypothesis.alpha
    return Comparison(len(spec.names), alpha, spec.doses)


def directed(spec: ManySpec, trial: T) -> T:
    """With a trend test pointed the way that the assumptions go."""
    mean = trial.moments(Plan(float(spec.given_size or 1000))).mean
    if mean @ mean < 1e-18:
        what = "trend over the doses" if spec.doses else "difference"
        raise refusal("arms", f"leave no {what} to detect during the trial. State the effects that matter.")
    return replace(trial, comparison=replace(trial.comparison, direction=1 if mean[0] > 0 else -1))


def as_planned(trial: T, design: MultiArmDesign) -> tuple[T, Plan]:
    """With the direction, the size and the bounds of a finished design."""
    rule = Rule.of(design, trial.monitor.sides) if trial.monitor else None
    pointed = replace(trial, comparison=replace(trial.comparison, direction=design.direction or 1))
    return pointed, Plan(design.sample_size.total, rule=rule)


def sizing_notes(total: int, ratio: Sequence[int]) -> list[Note]:
    text = f"A total of {total:,} does not divide exactly in the allocation ratio; the nearest split is used."
    return [Note(code="uneven_split", text=text)] if total % sum(ratio) else []


def solve(spec: ManySpec, trial: Trial) -> tuple[MultiArmDesign, Plan]:
    """All that does not depend on the endpoint."""
    given = spec.given_size
    exact, plan = (given, trial.plan(given)) if given else trial.sized(spec.hypothesis.power or 0.0)
    plan = trial.settled(plan)
    total, moments = int(plan.total), trial.moments(plan)
    sizes, mean = split(total, trial.ratio), moments.mean
    design = MultiArmDesign(
        design="parallel",
        method=spec.method,
        sample_size=SampleSize(total=total, per_arm=sizes, evaluable=total, evaluable_per_arm=sizes),
        power=trial.power(plan),
        type_i_error=spec.hypothesis.alpha,
        notes=sizing_notes(total, trial.ratio),
        solved_for="power" if given else "sample_size",
        comparison="trend" if spec.doses else "global",
        degrees_of_freedom=len(mean),
        critical_value=plan.rule.efficacy[-1] if plan.rule else trial.comparison.critical_value,
        direction=trial.comparison.direction if spec.doses else None,
        noncentrality=total * float(mean @ mean),
        components=[
            Component(mean=round(math.sqrt(total) * float(drift), 6), sd=spread)  # alike arms leave residue in a mean
            for drift, spread in zip(*moments.principal(), strict=True)
        ],
        unrounded=Exact(sample_size=exact),
    )
    return design, plan


def explored(
    spec: ManySpec,
    trial: Trial,
    plan: Plan,
    variations: Iterable[tuple[str, float, float, Trial]],
    curves: dict[str, dict[str, list[float]]],
) -> Exploration:
    """A variation is an assumption's name, its planned and its changed value, and the trial that results."""
    plan = trial.settled(plan)
    target = spec.hypothesis.power or min(max(trial.power(plan), 2 * spec.hypothesis.alpha), 0.999)

    def needed(other: Trial) -> int | None:
        try:
            return int(other.sized(target)[1].total)
        except SpecError:
            return None

    totals = [total for total in size_axis(int(plan.total), trial.ratio)[::2] if total != plan.total]
    powers = {total: trial.power(Plan(total, None, plan.rule)) for total in totals}
    powers |= {int(plan.total): trial.power(plan)}
    by_size = {"sample_size": [float(n) for n in sorted(powers)], "power": [powers[n] for n in sorted(powers)]}
    methods = [replace(trial, method=method) for method in METHODS]
    return Exploration(
        curves=curves | {"size": by_size},
        target_power=target,
        sensitivity=[
            Variation(assumption=name, planned=planned, value=value, power=other.power(plan), sample_size=needed(other))
            for name, planned, value, other in variations
        ],
        other_methods=[
            OtherMethod(method=m.method, chosen=m.method == trial.method, sample_size=needed(m), power=m.power(plan))
            for m in methods
        ],
    )
