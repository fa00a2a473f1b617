"""The stopping rule of a trial, for any endpoint: from the spec's families of bounds to the bounds at given looks."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trialplan.designs.core.search import LooksError
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.comparative import ComparativeSpec
from trialplan.spec.errors import refusal
from trialplan.spec.interim import CLOSEST, Interim, Stopping
from trialplan.stats import boundaries
from trialplan.stats.boundaries import Bounds, BoundsError, Efficacy, Futility, Problem, Values
from trialplan.stats.common import Array, z_above
from trialplan.stats.crossing import exits
from trialplan.stats.roots import root
from trialplan.stats.spending import spent

ZOfEffect = Callable[[int, float], float]
"""The z that an estimated effect would give at a look."""
Shape = tuple[float, ...] | None
"""The statistic's mean at each look, over that at the planned final one. None stands for a constant effect."""


class Stops(NamedTuple):
    """The chance of ending at each look: rejecting for benefit, without rejecting, and rejecting for harm."""

    efficacy: Array
    futility: Array
    harm: Array

    @property
    def power(self) -> float:
        return min(1.0, float(self.efficacy.sum()))

    @property
    def ending(self) -> Array:
        return self.efficacy + self.futility + self.harm

    def mean(self, values: Sequence[float]) -> float:
        return float(values[-1] + np.dot(self.ending[:-1], np.subtract(values[:-1], values[-1])))

    @classmethod
    def single(cls, power: float) -> "Stops":
        return cls(np.array([power]), np.array([1 - power]), np.zeros(1))


@dataclass(frozen=True)
class Rule:
    information: tuple[float, ...]
    bounds: Bounds
    both_tails: bool
    binding: bool
    inflation: float
    """The most information that the trial may need, over that of a trial with one analysis and the same power."""
    nominal: tuple[float, ...] | None = None
    """The one-sided p-value at each efficacy bound, if the statistic is not standard normal."""
    shaped: bool = False
    """Whether beta is spent at each look's own mean."""

    @property
    def alpha(self) -> float:
        return math.fsum(self.bounds.alpha)

    def as_tested(self) -> "Rule":
        """The rule by which the type I error is counted: one that ignores futility bounds that do not bind."""
        none = (-math.inf,) * len(self.information)
        return self if self.binding else replace(self, bounds=self.bounds._replace(futility=none))

    def limits(self) -> tuple[Array, Array, Array]:
        """At each look: the z at or below which the trial ends, the bound for efficacy, and that for harm."""
        high = np.array(self.bounds.efficacy)
        harm = -high if self.both_tails else np.full(len(high), -np.inf)
        return np.append(np.maximum(self.bounds.futility, harm)[:-1], high[-1]), high, harm

    def stops(
        self, means: Array | float, spreads: Array | float = 1.0, information: Sequence[float] | None = None
    ) -> Stops:
        """For normal statistics with these means and spreads, correlated as the information says."""
        return Stops(*exits(information or self.information, *((limit - means) / spreads for limit in self.limits())))

    def at_drift(self, drift: float) -> Stops:
        return self.stops(drift * np.sqrt(self.information))

    def drift(self, fixed_power: float) -> float:
        """The drift of this trial, from the power that a single analysis would have at 1/inflation of its size.

        So a formula's size for one analysis is multiplied by the inflation factor, whatever that formula is.
        """
        return (z_above(self.alpha) - z_above(min(max(fixed_power, 1e-300), 1 - 1e-16))) * math.sqrt(self.inflation)


@dataclass(frozen=True)
class Monitor:
    interim: Interim | None
    alpha: float
    """One-sided."""
    sides: int
    both_tails: bool
    power: float
    """That which the bounds are worked out for."""

    @classmethod
    def of(cls, spec: ComparativeSpec) -> "Monitor":
        test = spec.hypothesis
        return cls(spec.interim, test.one_sided_alpha, test.sides or 1, test.counts_both_tails, test.power or 0.9)

    def following(self, design: ParallelDesign) -> "Monitor":
        return replace(self, power=design.derived["rule_power"]) if self.interim else self

    def single(self) -> Rule:
        only = Bounds((z_above(self.alpha),), (-math.inf,), (self.alpha,), self.power, self._fixed_drift())
        return Rule((1.0,), only, self.both_tails, False, 1.0)

    def rule(
        self, counts: Sequence[float], z_of: ZOfEffect, events: Sequence[float] | None = None, shape: Shape = None
    ) -> Rule:
        """`counts` measure the information at every analysis. If they are not events, `events` explain any misfit."""
        if self.interim is None:
            return self.single()
        _fractions(self.interim.key, events or counts, (events or counts)[-1])
        with _explained():
            problem = self._problem(self.interim, _fractions(self.interim.key, counts, counts[-1]), z_of)
            problem = replace(problem, shape=shape)
            return self._rule(problem, boundaries.for_power(problem, self.power))

    def as_run(
        self,
        planned: Rule,
        most: float,
        courses: Sequence[Sequence[float]],
        z_of: ZOfEffect,
        shape_of: Callable[[Sequence[float]], Shape] = lambda _: None,
    ) -> Rule:
        """The rule once looks have fallen elsewhere. `courses` are the counts as foreseen after each look so far.

        Each look's bounds are worked out as they were when it happened, and then stand.
        """
        assert self.interim is not None
        settled: tuple[tuple[float, float], ...] = ()
        for counts in courses:
            problem = replace(
                self._problem(self.interim, _fractions("interim.reached", counts, most), z_of),
                settled=settled,
                shape=shape_of(counts),
            )
            with _explained():
                bounds = boundaries.checked(problem, boundaries.at_drift(problem, planned.bounds.drift))
            settled = tuple(zip(bounds.efficacy, bounds.futility, strict=True))[: len(settled) + 1]
        return replace(self._rule(problem, bounds), inflation=planned.inflation)

    def attaining(self, power: Callable[["Monitor"], float]) -> "Monitor":
        """When no power is asked for, the bounds are worked out for the power that they then give."""
        if self.interim is None:
            return self

        def gap(trial: float) -> float:
            return power(replace(self, power=trial)) - trial

        low, high = min(4 * self.alpha, 0.6), 0.9999
        return replace(self, power=low if gap(low) <= 0 else high if gap(high) >= 0 else root(gap, low, high, 1e-8))

    def _fixed_drift(self) -> float:
        return z_above(self.alpha) - z_above(self.power)

    def _rule(self, problem: Problem, bounds: Bounds) -> Rule:
        binding = problem.futility is not None and problem.futility.binding
        inflation = (bounds.drift / self._fixed_drift()) ** 2
        return Rule(problem.information, bounds, self.both_tails, binding, inflation, shaped=problem.shape is not None)

    def _problem(self, interim: Interim, information: tuple[float, ...], z_of: ZOfEffect) -> Problem:
        looks = information[:-1]
        return Problem(
            information,
            self.alpha,
            self._efficacy(interim, looks),
            self._futility(interim, looks, z_of),
            self.both_tails,
        )

    def _efficacy(self, interim: Interim, looks: Sequence[float]) -> Efficacy:
        rule = interim.efficacy
        if rule is None:
            return Efficacy("spending", (None,) * len(looks))
        if rule.spending is not None:
            return Efficacy("spending", cumulative(rule, looks, self.alpha, self.sides))
        if rule.boundary == "haybittle_peto":
            return Efficacy("z", _where(rule, [rule.z] * len(looks)))
        delta = {"obrien_fleming": 0.0, "pocock": 0.5}.get(rule.boundary or "", rule.parameter)
        return Efficacy("shape", _where(rule, [fraction ** (delta - 0.5) for fraction in looks]))

    def _futility(self, interim: Interim, looks: Sequence[float], z_of: ZOfEffect) -> Futility | None:
        rule = interim.futility
        if rule is None:
            return None
        listed = rule.listed(interim.number)[: len(looks)]
        if rule.spending is not None:
            return Futility("spending", cumulative(rule, looks, 1 - self.power, 1), rule.binding)
        if rule.boundary:
            return Futility(
                "shape", _where(rule, [fraction ** (rule.parameter - 0.5) for fraction in looks]), rule.binding
            )
        if rule.conditional_power:
            return Futility(
                "power_at_trend" if rule.assuming == "trend" else "power_at_design", tuple(listed), rule.binding
            )
        if rule.effect:
            listed = [None if effect is None else z_of(look, effect) for look, effect in enumerate(listed)]
        return Futility("z", tuple(listed), rule.binding)


def _where(rule: Stopping, values: Sequence[float]) -> Values:
    return tuple(value if rule.applies(look) else None for look, value in enumerate(values))


def cumulative(rule: Stopping, looks: Sequence[float], error: float, sides: int) -> Values:
    if isinstance(rule.spending, list):
        return _where(rule, [amount / sides for amount in rule.spending[: len(looks)]])
    return _where(rule, [spent(rule.spending or "", rule.parameter, error, fraction) for fraction in looks])


def _fractions(key: str, counts: Sequence[float], most: float) -> tuple[float, ...]:
    for look, (earlier, later) in enumerate(pairwise([0, *counts])):
        if later - earlier < CLOSEST * most / 2 or later <= 0:
            if look == 0:
                message = "puts the first look before there are data to analyse. Make it later."
            elif look == len(counts) - 1:
                message = (
                    f"puts look {look} at a count of {earlier:.0f}, but the trial ends at {later:.0f}. Make it earlier."
                )
            else:
                message = f"puts looks {look} and {look + 1} at all but the same count, {later:.0f}. Keep one of them."
            raise LooksError(refusal(key, message).problems)
    return tuple(round(count / most, 12) for count in counts)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except BoundsError as error:
        raise LooksError(refusal("interim", f"analyses {error}").problems) from None
