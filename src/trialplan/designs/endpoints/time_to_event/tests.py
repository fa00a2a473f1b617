"""The distribution of each test's statistic, at one analysis and across several."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from trialplan.designs.core.survival_model import Model
from trialplan.spec.endpoints.time_to_event import SurvivalAnalysis
from trialplan.spec.errors import refusal
from trialplan.stats import kaplan_meier, logrank
from trialplan.stats.cohort import Cohort
from trialplan.stats.common import Array
from trialplan.stats.entry import Entry
from trialplan.stats.logrank import Statistic
from trialplan.stats.maximum import Maxima
from trialplan.stats.roots import root
from trialplan.stats.scores import UNWEIGHTED, Score, Weight

# With relative entry rates a cohort is the same at every size, so a search over sizes asks the same things again.
_score = lru_cache(maxsize=64)(Score)


@dataclass(frozen=True)
class Test:
    name: str
    weights: tuple[Weight, ...] = (UNWEIGHTED,)
    horizon: float | None = None
    """For a test on the Kaplan–Meier curves."""

    @classmethod
    def of(cls, analysis: SurvivalAnalysis) -> "Test":
        return cls(analysis.test, tuple(Weight(*each) for each in analysis.exponents), analysis.tau)

    def summaries(self, cohort: Cohort, when: float) -> list[kaplan_meier.Summary]:
        assert self.horizon is not None
        return [kaplan_meier.summary(cohort, arm, when, self.horizon, self.name == "rmst") for arm in cohort.arms]

    def ratio_at_margin(self, model: Model, margin: float) -> float:
        """The constant log hazard ratio with which the experimental arm falls short by just the margin."""

        def shortfall(log_ratio: float) -> float:
            cohort = (
                model.without_switching().with_ratio(math.exp(log_ratio)).cohort([1] * len(model.losses), Entry.over(0))
            )
            control, treated, *_ = self.summaries(cohort, self.horizon or 0.0)
            return control.value - treated.value

        if (most := shortfall(7)) <= margin:
            raise refusal(
                "hypothesis.margin",
                f"is {margin:g}, but the control has only {most:.3g} to lose. It is a difference; lower it.",
            )
        return root(lambda log_ratio: shortfall(log_ratio) - margin, 0, 7)


@lru_cache(maxsize=256)
def statistics(
    test: Test, method: str, cohort: Cohort, when: float, harm: float, event_driven: bool
) -> tuple[Statistic, ...]:
    """One for each weight; positive when the experimental arm's events come later than the null hypothesis has them.

    `harm` places that hypothesis: a log hazard ratio, or a shortfall in the summary of the curves.
    """
    if test.horizon is not None:
        control, treated = test.summaries(cohort, when)
        information = 1 / max(control.variance + treated.variance, 1e-300)
        return (Statistic((treated.value - control.value + harm) * math.sqrt(information), 1.0, information),)
    if method in logrank.SHORT_FORMULAS:
        return (logrank.SHORT_FORMULAS[method](cohort, when, math.exp(harm)),)
    if method == "direct":
        return tuple(logrank.direct(cohort, when, math.exp(harm), event_driven, weight) for weight in test.weights)
    return (logrank.barthel(cohort, when, math.exp(harm), method == "barthel_distant", test.weights[0]),)


def information(test: Test, cohort: Cohort, times: Sequence[float], harm: float) -> list[float]:
    """Amounts whose ratios are the squared correlations between successive analyses; for MaxCombo, of its first weight.

    The last is 1. They are the true information wherever the statistic has independent increments, which Tarone and
    Ware's does not, because its weights change as patients enter.
    """
    if test.horizon is not None:
        amounts = [statistics(test, "direct", cohort, when, harm, False)[0].variance for when in times]
        return [amount / max(amounts[-1], 1e-300) for amount in amounts]
    scores, fractions = [_score(cohort, when, math.exp(harm), test.weights[0]) for when in times], [1.0]
    for earlier, later in reversed(list(pairwise(scores))):
        shared = earlier.covariance(later.weight, later.when)
        fractions.insert(0, fractions[0] * shared**2 / max(earlier.variance * later.variance, 1e-300))
    return fractions


@lru_cache(maxsize=16)
def maxima(test: Test, cohort: Cohort, times: tuple[float, ...]) -> Maxima:
    scores = [_score(cohort, when, 1.0, weight) for when in times for weight in test.weights]
    covariance: Array = np.zeros((len(scores), len(scores)))
    for row, first in enumerate(scores):
        for column, second in enumerate(scores[row:], start=row):
            covariance[row, column] = covariance[column, row] = first.covariance(second.weight, second.when) + 1e-200
    scale = np.sqrt(np.diag(covariance))
    return Maxima(covariance / np.outer(scale, scale), len(times))
