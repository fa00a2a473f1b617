"""The correlation between the stages, and the error rates of the whole trial."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from trialplan.designs.core.survival_model import loss_hazard
from trialplan.designs.mams.stages import Analysis
from trialplan.results.mams import ErrorRates
from trialplan.spec.mams import ErrorRate, MamsSpec
from trialplan.stats.common import Array
from trialplan.stats.mams.normal import number_passing, pass_all
from trialplan.stats.mams.outcomes import cross_correlation

_TRIED = [step / 10 for step in range(10)]
"""The correlations of the outcomes among which one is sought to match a stated correlation of the stages."""


def _between(earlier: Analysis, later: Analysis, correlation: float | None) -> float:
    if earlier.outcome == later.outcome:
        return math.sqrt(earlier.events / later.events)
    course = later.course
    times, entered, _ = course.entries(later.date)
    return cross_correlation(
        (course.hazard(earlier.outcome), course.hazard(later.outcome)),
        (earlier.date, later.date),
        correlation or 0.0,
        lambda dates: np.interp(dates, times, entered, left=0),
        loss_hazard(course.spec.dropout),
    )


def implied_correlation(analyses: Sequence[Analysis], correlation: float | None) -> Array:
    """Between the stages, for patients whose outcomes have this correlation."""
    matrix = np.eye(len(analyses))
    for earlier, later in combinations(analyses, 2):
        matrix[earlier.index, later.index] = matrix[later.index, earlier.index] = _between(earlier, later, correlation)
    slack = max(0.0, -float(np.linalg.eigvalsh(matrix)[0]))  # the grid's error, if two stages all but coincide
    return (matrix + slack * np.eye(len(matrix))) / (1 + slack)


def stated_correlation(spec: MamsSpec) -> Array | None:
    stated, size = spec.design.stage_correlation, len(spec.design.stages)
    if stated is None:
        return None
    return np.array(stated) if isinstance(stated, list) else stated + (1 - stated) * np.eye(size)


def outcome_correlation(spec: MamsSpec, analyses: Sequence[Analysis]) -> float | None:
    """As given, or else whichever brings the last intermediate stage and the final one nearest to what is stated."""
    endpoint, stated = spec.intermediate_endpoint, stated_correlation(spec)
    if endpoint is None or endpoint.correlation is not None or stated is None:
        return endpoint.correlation if endpoint else None
    earlier = analyses[spec.outcomes.count("intermediate") - 1]
    return min(
        _TRIED, key=lambda tried: round(abs(_between(earlier, analyses[-1], tried) - stated[earlier.index, -1]), 6)
    )


@dataclass(frozen=True)
class Chances:
    """An arm's chances over all the stages, by one method and under one correlation."""

    analyses: Sequence[Analysis]
    method: str
    correlation: Array

    @classmethod
    def claimed(cls, analyses: Sequence[Analysis], method: str) -> "Chances":
        """Under the stated correlation of the stages, or else that which the outcomes' implies."""
        spec = analyses[0].course.spec
        correlation = stated_correlation(spec)
        if correlation is None:
            correlation = implied_correlation(analyses, outcome_correlation(spec, analyses))
        return cls(analyses, method, correlation)

    def power(self) -> float:
        return pass_all([each.chance(each.target, self.method) for each in self.analyses], self.correlation)

    def passing(self, null: bool, stages: slice, arms: int | None = None) -> Array:
        """The chances that 0, 1, 2… arms pass all these stages, if none has an effect or all have the target one."""
        ratios = [(each, 1.0 if null else each.target) for each in self.analyses[stages]]
        return number_passing(
            [each.chance(ratio, self.method) for each, ratio in ratios],
            self.correlation[stages, stages],
            [each.control_share(ratio) for each, ratio in ratios],
            arms or self.analyses[0].course.spec.experimental_arms,
        )

    def error(self, rate: ErrorRate) -> float:
        """The largest errors are those of the last stage alone (Bratton and others 2016)."""
        stages = slice(-1 if rate.startswith("largest") else 0, None)
        return float(self.passing(True, stages, 1 if rate.endswith("pairwise") else None)[1:].sum())

    def rates(self) -> ErrorRates:
        return ErrorRates(
            power=self.power(),
            type_i_error=self.error("pairwise"),
            familywise_error=self.error("familywise"),
            largest_type_i_error=self.error("largest_pairwise"),
            largest_familywise_error=self.error("largest_familywise"),
        )
