"""Finding the rule with the smallest mean of the expected sizes under the null hypothesis and the alternative.

The second look saves no patients, so a plain minimum can do away with it. Instead d1 is no higher than the bound that
spends `early_alpha`, and c2, unless it is what holds the type I error, as high as costs `futility_loss` of power. No
futility bound goes above that first bound either, since it already stops nearly every trial without an effect.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtri

from trialplan.stats.common import Array, z_above
from trialplan.stats.roots import OutOfReachError, first_reach, first_whole, geometric
from trialplan.stats.seamless.chances import Trial, worst_case
from trialplan.stats.seamless.intermediate import Responses
from trialplan.stats.seamless.rule import Rule

LOWEST, HIGHEST = -4.0, 9.0
"""The range in which a bound is sought."""


def _lowest(holds: Callable[[float], bool], start: float, low: float, high: float, steps: int) -> float:
    """The lowest multiple of 1/steps at which a condition holds, or `high` if none."""
    first = first_whole(lambda x: holds(x / steps), round(start * steps), round(low * steps), round(high * steps))
    return high if first is None else first / steps


@dataclass(frozen=True)
class Search:
    trial: Trial
    alpha: float
    power: float
    strong: bool
    early_alpha: float
    futility_loss: float
    smallest: int
    largest: int
    """Patients in an arm of a cohort."""

    def error(self, rule: Rule) -> float:
        return worst_case(self.trial, rule, self.strong).success

    @cached_property
    def d1(self) -> float:
        return _leader_bound(self.trial.null(1.0), self.early_alpha)

    @property
    def floor(self) -> float:
        """Of d1 and d2. Linked effects would let the intermediate endpoint do all the work; this is significance."""
        return math.ceil(1000 * z_above(self.alpha)) / 1000

    def unrounded(self) -> Rule:
        """In real numbers. Raises OutOfReachError, with the best power, if the largest cohorts fall short."""
        smooth = replace(self, trial=replace(self.trial, smooth=True))
        safe = smooth._start()
        # The size hardly changes with a c1 far out in the tail, so the minimization would never move it from there.
        start = smooth._raised(safe, "c1", 1 - 1.05 * (1 - self._target(safe)))
        # With linked effects c2 can hold the error in place of d2, which gives other local minima.
        gated = [start._replace(c2=start.d2, d1=d1, d2=self.floor) for d1 in (self.d1, self.floor)]
        starts = [start] if self.strong else [start, *gated]
        found = [rule for each in starts if (rule := smooth._minimum(each))]
        return min([*found, safe], key=smooth.trial.mean_size)

    def _start(self) -> Rule:
        """The best of a coarse grid of rules that keep both error rates."""
        safe = _leader_bound(self.trial.null(1.0), self.alpha - self.early_alpha)
        rules, best = list[tuple[float, Rule]](), 0.0
        for n1 in geometric(self.smallest, self.largest):
            if rules and (self.trial.arms + 1) * n1 > min(rules)[0]:
                break
            rule = Rule(n1, n1, LOWEST, LOWEST, self.d1, safe)
            try:
                n2 = first_reach(
                    lambda n2, rule=rule: self.trial.power(rule._replace(n2=n2)),  # type: ignore[misc]
                    self._target(rule),
                    geometric(max(self.smallest, n1 / 2), self.largest, 4),
                    precision=1e-2,
                )
                rules.append((self.trial.mean_size(rule._replace(n2=n2)), rule._replace(n2=n2)))
            except OutOfReachError as error:
                best = max(best, error.best)
        if not rules:
            raise OutOfReachError(max(best - self.futility_loss, 0), self.largest)
        return min(rules)[1]

    def _target(self, rule: Rule) -> float:
        """Power is kept in hand for c2, unless c2 is what holds the type I error."""
        return self.power + self.futility_loss * (rule.c2 < rule.d2)

    def _minimum(self, start: Rule) -> Rule | None:
        def rule(x: Array) -> Rule:
            c2, d1 = (start.c2, start.d1) if self.strong else x[4:].tolist()
            return Rule(math.exp(x[0]), math.exp(x[1]), float(x[2]), c2, d1, float(x[3]))

        def room(x: Array) -> Array:
            chances = np.clip(
                [self.trial.power(rule(x)), self._target(start), self.alpha, self.error(rule(x))], 1e-12, 1 - 1e-12
            )
            return ndtri(chances[::2]) - ndtri(chances[1::2])

        sizes, bounds = (math.log(self.smallest), math.log(self.largest)), (LOWEST, self.d1)
        free = 4 if self.strong else 6
        found = minimize(
            lambda x: math.log(self.trial.mean_size(rule(x))),
            [math.log(start.n1), math.log(start.n2), start.c1, start.d2, start.c2, start.d1][:free],
            method="SLSQP",
            bounds=[sizes, sizes, bounds, (self.floor, HIGHEST), bounds, (self.floor, self.d1)][:free],
            constraints={"type": "ineq", "fun": room},
            options={"ftol": 1e-7, "eps": 1e-5, "maxiter": 40},
        )
        # A cohort at its floor is put exactly there, or float residue would decide which whole sizes are tried.
        best = np.append(np.where(found.x[:2] < sizes[0] + 1e-7, sizes[0], found.x[:2]), found.x[2:])
        return rule(best) if room(best).min() > -1e-3 else None

    def rounded(self, real: Rule) -> Rule:
        """The best rule near a real one that has whole cohorts, and bounds to two or three decimals."""
        rules = list(self._whole_rules(real)) or list(self._whole_rules(real._replace(c1=LOWEST)))
        if not rules:
            most = self.trial.power(self._held(real._replace(n1=round(real.n1), n2=self.largest)))
            raise OutOfReachError(most - self.futility_loss, self.largest)
        rule = min(rules, key=self.trial.mean_size)
        if real.c2 < real.d2:
            c2 = self._raised(rule, "c2", self.power).c2
            rule = rule._replace(c2=c2 if self.strong else min(c2, max(rule.c2, rule.d2)))
        return self._held(rule)

    def _whole_rules(self, real: Rule) -> Iterator[Rule]:
        """The chances of a binary endpoint move in steps, so more neighbours are worth trying."""
        steps, target = isinstance(self.trial.intermediate, Responses), self._target(real)
        firsts = range(math.floor(real.n1) - steps, math.floor(real.n1) + 2 + steps)
        bounds = round(real.c2, 2), min(round(real.d1, 2), self.d1), round(real.d2, 2)
        for n1 in (n1 for n1 in firsts if self.smallest <= n1 <= self.largest):
            for shift in (-0.15, 0, 0.15) if steps else (0,):
                near = Rule(n1, real.n2, round(real.c1 + shift, 2), *bounds)

                def sized(n2: int, near: Rule = near) -> Rule:
                    return self._held(near._replace(n2=n2))

                n2 = first_whole(
                    lambda n2: self.trial.power(sized(n2)) >= target, round(real.n2), self.smallest, self.largest
                )
                if n2:
                    yield self._raised(sized(n2), "c1", target)

    def _held(self, rule: Rule) -> Rule:
        """With d2 as low as the type I error allows. With linked effects c2 and d1 move with it."""
        if self.strong:
            return rule._replace(d1=self.d1, d2=_strong_d2(self, rule.n1, rule.n2))

        def moved(to: float) -> Rule:
            c2, d1, d2 = (round(bound + to - rule.d2, 3) for bound in (rule.c2, rule.d1, rule.d2))
            return rule._replace(c2=c2, d1=min(max(d1, self.floor), self.d1), d2=max(d2, self.floor))

        return moved(_lowest(lambda to: self.error(moved(to)) <= self.alpha, rule.d2, rule.d2 - 0.3, HIGHEST, 1000))

    def _raised(self, rule: Rule, name: str, power: float) -> Rule:
        """With a futility bound as high as this power allows, which never adds to the type I error."""
        now = max(getattr(rule, name), LOWEST)

        def short(bound: float) -> bool:
            return self.trial.power(rule._replace(**{name: bound})) < power

        return rule._replace(**{name: max(now, round(_lowest(short, now, now, max(now, self.d1), 100) - 0.01, 2))})


@lru_cache(maxsize=256)
def _strong_d2(search: Search, n1: float, n2: float) -> float:
    def holds(d2: float) -> bool:
        return search.error(Rule(n1, n2, LOWEST, LOWEST, search.d1, d2)) <= search.alpha

    return _lowest(holds, search.floor + 0.3, search.floor, HIGHEST, 1000)


@lru_cache(maxsize=16)
def _leader_bound(null: Trial, alpha: float) -> float:
    """Dunnett's bound: the leading arm's statistic exceeds it with a chance of at most alpha."""

    def holds(bound: float) -> bool:
        return worst_case(null, Rule(1, 1, LOWEST, LOWEST, bound, HIGHEST), strong=True).early <= alpha

    return _lowest(holds, z_above(alpha / null.arms), 0, HIGHEST, 1000)
