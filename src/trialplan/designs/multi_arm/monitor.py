"""The stopping rule of a trial with several arms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from trialplan.designs.core.monitor import cumulative
from trialplan.results.multi_arm import MultiArmDesign
from trialplan.spec.interim import Interim
from trialplan.spec.multi_arm.common import ManySpec
from trialplan.stats import boundaries
from trialplan.stats.multi_arm import chi_square_bounds
from trialplan.stats.multi_arm.paths import Endings, Paths
from trialplan.stats.multi_arm.power import Comparison


@dataclass(frozen=True)
class Rule:
    """Bounds are on chi-square, or on the z of the assumed trend. One that does not exist is infinite."""

    shares: list[float]
    """Each analysis's events or patients, over those of the final one."""
    information: tuple[float, ...]
    alpha: list[float]
    """Spent by each analysis; for a trend, one-sided."""
    efficacy: tuple[float, ...]
    futility: list[float]
    """For the interim looks only."""
    both_tails: bool

    @classmethod
    def of(cls, design: MultiArmDesign, sides: int) -> "Rule":
        looks = design.looks
        counts = [look.events or look.sample_size or 0 for look in looks]
        return cls(
            [count / counts[-1] for count in counts],
            tuple(look.information for look in looks),
            [look.cumulative_alpha / sides for look in looks],
            tuple(math.inf if look.efficacy_bound is None else look.efficacy_bound for look in looks),
            [-math.inf if look.futility_bound is None else look.futility_bound for look in looks[:-1]],
            sides == 2,
        )

    @property
    def floors(self) -> list[float]:
        """At or below these the trial ends, for futility or because the trend is significant the other way."""
        pairs = zip(self.futility, self.efficacy, strict=False)
        return [max(low, -high) if self.both_tails else low for low, high in pairs]

    def endings(self, paths: Paths) -> Endings:
        return paths.endings(self.efficacy, self.floors)


@dataclass(frozen=True)
class Monitor:
    interim: Interim
    sides: int
    """Two only for a two-sided trend."""
    beta: float

    @classmethod
    def of(cls, spec: ManySpec) -> "Monitor | None":
        sides = 2 if spec.doses and spec.hypothesis.two_sided else 1
        return cls(spec.interim, sides, 1 - (spec.hypothesis.power or 1)) if spec.interim else None

    @property
    def fractions(self) -> list[float]:
        return self.interim.fractions or []

    def rule(self, comparison: Comparison, shares: list[float], information: Sequence[float], paths: Paths) -> Rule:
        """Alpha is spent under the null, and beta along `paths`, which follow the assumptions."""
        fractions = tuple(round(amount / information[-1], 12) for amount in information)
        looks, alpha, efficacy, futility = (
            fractions[:-1],
            comparison.alpha,
            self.interim.efficacy,
            self.interim.futility,
        )
        amounts = cumulative(efficacy, looks, alpha, self.sides) if efficacy else (None,) * len(looks)
        spent = list(accumulate([*(amount or 0.0 for amount in amounts), alpha], max))
        if comparison.doses:
            problem = boundaries.Problem(
                fractions, alpha, boundaries.Efficacy("spending", amounts), None, self.sides == 2
            )
            bounds = boundaries.at_drift(problem, 0.0).efficacy
        else:
            bounds = chi_square_bounds.spending(comparison.arms - 1, fractions, tuple(spent))
        rule = Rule(shares, fractions, spent, bounds, [-math.inf] * len(looks), self.sides == 2)
        if futility is None:
            return rule
        return replace(rule, futility=paths.futility(bounds, rule.floors, cumulative(futility, looks, self.beta, 1)))
