"""What an endpoint must supply: the power of its test, from the data that an analysis has."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from scipy.special import ndtr, ndtri

from trialplan.designs.core.explore import Change, Curves
from trialplan.designs.core.monitor import Monitor, Rule, Stops
from trialplan.results.design import Note
from trialplan.results.parallel import Effect, ParallelDesign
from trialplan.spec.errors import refusal
from trialplan.spec.two_arms import FEWEST_PER_ARM
from trialplan.stats.common import Limits, Pair
from trialplan.stats.crossing import exits
from trialplan.stats.entry import Entry

if TYPE_CHECKING:
    from trialplan.designs.core.comparison import Comparison, Plan

MAX_EXACT = 10_000
"""Evaluable patients. Past this, enumeration is slow and the normal approximation is as good."""
_AT_ONCE = Entry.over(0.0)


@dataclass(frozen=True)
class Analysis:
    """What a protocol states of one analysis. Its units are whatever is randomized: participants, or clusters."""

    total: float
    """The units whose data count, with those that drop out."""
    evaluable: tuple[float, ...]
    """In each group: the control and the experimental arm, a crossover's sequences, or the only one."""
    per_arm: Sequence[int] = ()
    """The total by arm; empty while it is a real number."""
    entry: Entry = _AT_ONCE
    date: float = 0.0
    """This and `entry` matter only where the data grow with follow-up."""
    dropout: float = 0.0
    """Each unit's chance of giving no data, if the power is averaged over how many of `per_arm` do."""
    bound: float | None = None
    """The critical value that a protocol states, for a test that would otherwise calibrate its own."""

    @property
    def arms(self) -> Pair:
        """The evaluable units, where there are two groups."""
        control, treated = self.evaluable
        return control, treated

    @property
    def entered(self) -> float:
        """The share of the units that have entered by the date."""
        return float(self.entry.share_by(self.date))

    def scaled(self, factor: float) -> "Analysis":
        return Analysis(self.total * factor, tuple(size * factor for size in self.evaluable))


@dataclass(frozen=True, kw_only=True)
class Model(ABC):
    """An endpoint and its test of one comparison. It knows no bound and no solver. Alpha is always one-sided."""

    EFFECT: ClassVar[str] = "difference"
    """The name of what `effect` gives."""
    FEWEST: ClassVar[int] = FEWEST_PER_ARM
    """Evaluable units in an arm, below which the test has no power."""
    MOST_EXACT: ClassVar[float] = MAX_EXACT

    benefit: float
    """The effect on the scale of the calculation, signed so that more is better."""
    direction: int
    """+1 if a higher outcome is better, and −1 if a lower one is."""
    limits: Limits
    """The benefit at each edge of the null hypothesis."""

    # The test.

    @abstractmethod
    def power(self, analysis: Analysis, alpha: float) -> float:
        """The chance that this analysis alone rejects in favour of the experimental arm, or shows equivalence."""

    def z_of(self, analysis: Analysis, effect: float) -> float:
        """About the z that this estimate would give. It is on the scale on which the spec states a margin."""
        raise refusal("interim.futility.effect", "is not available, as this test's rule is not on an estimate. Give z.")

    def effect_at(self, analysis: Analysis, z: float, null: float, sign: int) -> float | None:
        """About the estimate that would give this z against the benefit `null`, above or below it as `sign` says."""
        return None

    def chance_above(self, analysis: Analysis, bound: float) -> float:
        """The power of this analysis alone, at the level that a bound on z stands for."""
        return self.power(analysis, float(np.clip(ndtr(-bound), 1e-300, 1 - 1e-16)))

    def chances(self, rule: Rule, analyses: Sequence[Analysis]) -> Stops:
        """Of ending at each look. Each bound is crossed with the chance that a test of that analysis alone gives it,
        and the looks are tied together as normal statistics with independent increments are."""

        def standardized(analysis: Analysis, bound: float) -> float:
            if math.isinf(bound):
                return bound
            return float(-ndtri(np.clip(self.chance_above(analysis, bound), 1e-300, 1 - 1e-16)))

        limits = (np.array(list(map(standardized, analyses, bounds))) for bounds in rule.limits())
        return Stops(*exits(rule.information, *limits))

    def information(self, analysis: Analysis) -> float:
        """On any scale, so long as it is in proportion."""
        return sum(analysis.evaluable)

    def null_power(self, analysis: Analysis, alpha: float) -> float:
        """The chance that a single analysis rejects for benefit under the null hypothesis."""
        return self.at_null().power(analysis, alpha)

    def type_i_error(self, analysis: Analysis, monitor: Monitor) -> float:
        """Of a single analysis, on the scale of the hypothesis's alpha."""
        return monitor.alpha * monitor.sides

    def degrees_of_freedom(self, analysis: Analysis) -> float | None:
        """None unless the statistic is referred to t."""
        return None

    def lattice_step(self, analysis: Analysis) -> float | None:
        """The chance of the likeliest single value of the estimate, if the calculation ignores that it is discrete."""
        return None

    def events(self, analysis: Analysis) -> float | None:
        """Expected in both arms; None if the endpoint has none."""
        return None

    @property
    def exact(self) -> bool:
        """Whether power is found by enumeration, and so only for whole sizes."""
        return False

    def check_enumerable(self, analysis: Analysis) -> None:
        if self.exact and sum(analysis.evaluable) > self.MOST_EXACT:
            message = f"is exact, which is limited to {self.MOST_EXACT:,} evaluable patients."
            raise refusal("method", f"{message} Use normal.")

    def approximate(self) -> Self:
        """The nearest model whose power is defined for any real size."""
        return self

    def closest(self, with_looks: bool) -> Self:
        """The model that comes nearest to what the test really does, at whole sizes."""
        return self

    # The effect.

    def benefit_range(self) -> Pair:
        """The benefits that the other assumptions allow."""
        return -math.inf, math.inf

    def largest_benefit(self) -> float:
        """Where the search for a detectable effect ends."""
        return self.benefit_range()[1]

    def with_benefit(self, benefit: float) -> Self:
        return replace(self, benefit=benefit)

    def at_null(self) -> Self:
        """At the harmful edge of the null hypothesis."""
        return self.with_benefit(self.limits.lower)

    def designing(self) -> Self:
        """With anything that is settled only when a trial is designed, and not when a design is evaluated."""
        return self

    def following(self, design: ParallelDesign) -> Self:
        """With the same effect, and the direction of benefit that a design has."""
        direction = design.effect.direction
        return replace(self, direction=direction, benefit=direction * self.direction * self.benefit)

    def effect(self, benefit: float) -> float:
        """A benefit as the documents show it."""
        return self.direction * benefit

    def stated_effect(self, spec: Any) -> Effect:
        """The result's `effect`."""
        return Effect(direction=self.direction, difference=self.effect(self.benefit), margin=spec.margin or None)

    def benefit_in(self, design: ParallelDesign) -> float:
        """That which a finished design states."""
        return self.direction * (design.effect.difference or 0.0)

    # What the documents show.

    @abstractmethod
    def derived(self, plan: "Plan", monitor: Monitor) -> dict[str, float]:
        """The quantities of the worked formula."""

    @abstractmethod
    def variations(self) -> Iterator[Change[Self]]:
        """Nuisance assumptions that may be off: name, planned value, other value, and the model with that."""

    @abstractmethod
    def methods(self) -> Iterator[tuple[str, Self]]:
        """Every calculation that applies, by name."""

    def curves(self, final: Analysis, power: Callable[["Model"], float]) -> Curves:
        """Any besides those against the effect and the size. `power` is that of the design, under another model."""
        return {}

    def notes(self, spec: Any, trial: "Comparison", plan: "Plan", error: float) -> Iterator[Note]:
        """What the reader of this design should know. `error` is its type I error."""
        yield from ()

    def check(self, spec: Any, final: Analysis) -> None:  # noqa: B027 (most models have no such limit)
        """Refuse a design for which the formula does not hold."""

    def covers(self, design: ParallelDesign) -> bool:
        """Whether the formula gives the power of this design's test, if this model's assumptions hold."""
        return True


class RatioModel(Model):
    """One whose benefit is the logarithm of a ratio. Such models can share a control; see `designs.pairwise`."""

    @abstractmethod
    def standard_error(self, analysis: Analysis) -> float:
        """The benefit's distance from the null hypothesis, over this, is the mean of the statistic."""

    @abstractmethod
    def control_share(self, analysis: Analysis) -> float:
        """Of the statistic's variance, the part that comes from the control arm."""

    def spread(self, analysis: Analysis, null: float) -> float:
        """The standard deviation of the statistic that tests the benefit `null`."""
        return 1.0

    def largest_benefit(self) -> float:
        return math.log(1000)

    def effect(self, benefit: float) -> float:
        return math.exp(self.direction * benefit)

    def stated_effect(self, spec: Any) -> Effect:
        """A margin of equivalence is stated as the ratio above 1, and any other as that which is to be ruled out."""
        margin = self.effect(self.limits.lower) if self.limits.upper is None else math.exp(self.limits.upper)
        return Effect(
            direction=self.direction, ratio=self.effect(self.benefit), margin=margin if self.limits.lower else None
        )

    def benefit_in(self, design: ParallelDesign) -> float:
        return self.direction * math.log(design.effect.ratio or math.nan)


class InflatedModel(Model):
    """One whose size with looks is that of a single analysis times the inflation factor, as other programs have it."""

    def chances(self, rule: Rule, analyses: Sequence[Analysis]) -> Stops:
        """Normal statistics, with the drift that the formula for a single analysis implies."""
        final, inflation = analyses[-1], rule.inflation * rule.information[-1]
        scale = max(1 / inflation, FEWEST_PER_ARM / min(final.evaluable))
        drift = rule.drift(self.power(final.scaled(scale), rule.alpha)) / math.sqrt(scale * inflation)
        return rule.at_drift(0.0 if self.benefit == self.limits.lower else drift)

    @abstractmethod
    def worked(self, analysis: Analysis, alpha: float) -> dict[str, float]:
        """The quantities of the formula for one analysis."""

    def derived(self, plan: "Plan", monitor: Monitor) -> dict[str, float]:
        """With looks, the worked formula is that of the single analysis which the inflation factor scales up, if it
        does; otherwise, that of the final analysis."""
        inflation = 1 if self.exact or self.limits.upper is not None else plan.rule.inflation
        control, treated = (max(n / inflation, FEWEST_PER_ARM) for n in plan.final.evaluable)
        single = Analysis(control + treated, (control, treated))
        return self.worked(single, monitor.alpha) | {
            "control_size": control,
            "treated_size": treated,
            "power": self.power(single, monitor.alpha),
            "inflation_factor": plan.rule.inflation,
            "rule_power": monitor.power,
        }
