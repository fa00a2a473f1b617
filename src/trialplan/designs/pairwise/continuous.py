"""Several means, each compared with the control's."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from trialplan.designs.core.explore import Change
from trialplan.designs.pairwise.trial import Goal, PairwiseTrial, Plan
from trialplan.spec.pairwise.continuous import PairwiseMeansSpec
from trialplan.stats.common import Array
from trialplan.stats.pairwise.dunnett import Statistics, control_loadings


@dataclass(frozen=True)
class MeansTrial(PairwiseTrial):
    spec: PairwiseMeansSpec
    test: str
    differences: Array
    sds: Array
    """For ANCOVA, of the residuals."""

    def df(self, plan: Plan) -> float:
        return math.inf if self.test == "z" else sum(plan.evaluable) - len(self.ratio) - (self.test == "ancova")

    def errors(self, plan: Plan) -> Array:
        """Of the differences. On average, imbalance of the baseline costs ANCOVA 1 in df + 2 of its precision."""
        variances = self.sds**2 / plan.evaluable
        imbalance = 1 + 1 / (self.df(plan) + 1) if self.test == "ancova" else 1
        return np.sqrt((variances[0] + variances[1:]) * imbalance)

    def null_loadings(self, plan: Plan) -> Array:
        return control_loadings(self.sds**2 / plan.evaluable)

    def benefits(self) -> Array:
        return np.asarray((self.goal.direction * self.differences + self.goal.margin) / self.sds[0])

    def statistics(self, plan: Plan) -> Statistics:
        mean = self.benefits() * self.sds[0] / self.errors(plan)
        return Statistics(mean, np.ones(len(mean)), self.null_loadings(plan), self.df(plan))

    def just_significant(self, plan: Plan, cut: float) -> list[float | None]:
        return (self.goal.direction * (cut * self.errors(plan) - self.goal.margin)).tolist()

    def variations(self) -> Iterator[Change[Self]]:
        edge = -self.goal.direction * self.goal.margin
        for share in (0.8, 0.9, 1.1):
            yield "differences", 1.0, share, replace(self, differences=edge + share * (self.differences - edge))
        for factor in (0.9, 1.1, 1.2):
            yield "sd", 1.0, factor, replace(self, sds=factor * self.sds)
        yield from self.more_dropout()

    def formulas(self) -> dict[str, Self]:
        if correlation := self.spec.analysis.baseline_correlation:
            return {"t": replace(self, test="t", sds=self.sds / math.sqrt(1 - correlation**2))}
        return {"z": replace(self, test="z")} if self.test == "t" else {}


def trial(spec: PairwiseMeansSpec) -> MeansTrial:
    """Under other assumptions, the z test is told the true SDs."""
    differences = np.array(spec.means[1:]) - spec.means[0]
    sds = np.array(spec.sds) * math.sqrt(1 - (spec.analysis.baseline_correlation or 0.0) ** 2)
    return MeansTrial(spec, Goal.of(spec), spec.ratio, spec.dropout_chances, spec.analysis.test, differences, sds)
