"""Several arms against one control, for any endpoint whose two-arm model estimates a log ratio."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Generic, Self, TypeVar

import numpy as np

from trialplan.designs.core.explore import Change
from trialplan.designs.core.givens import entry
from trialplan.designs.core.model import Analysis, RatioModel
from trialplan.designs.pairwise.trial import PairwiseTrial, Plan
from trialplan.spec.timing import Accrual
from trialplan.stats.common import Array
from trialplan.stats.entry import Entry
from trialplan.stats.pairwise.dunnett import Statistics

M = TypeVar("M", bound=RatioModel)


@dataclass(frozen=True)
class RatiosTrial(PairwiseTrial, Generic[M]):
    models: Sequence[M]
    """One for each comparison. Their direction of benefit gives way to the goal's."""
    accrual: Accrual | None = None
    follow_up: float = 0.0

    def compared(self, plan: Plan) -> Iterator[tuple[M, Analysis]]:
        """Each comparison's model, and the two arms that it analyses."""
        entering = entry(self.accrual, sum(plan.randomized)) if self.accrual else Entry.over(0.0)
        for arm, (model, benefit) in enumerate(zip(self.models, self._benefits(), strict=True), start=1):
            total, evaluable = plan.randomized[0] + plan.randomized[arm], (plan.evaluable[0], plan.evaluable[arm])
            analysis = Analysis(total, evaluable, entry=entering, date=entering.duration + self.follow_up)
            yield replace(model, direction=self.goal.direction, benefit=benefit), analysis

    def _benefits(self) -> list[float]:
        return [self.goal.direction * model.direction * model.benefit for model in self.models]

    def benefits(self) -> Array:
        return np.array(self._benefits()) + self.goal.margin

    def statistics(self, plan: Plan, side: int = 1) -> Statistics:
        null = -side * self.goal.margin
        rows = [
            (
                side * (model.benefit - null) / model.standard_error(analysis),
                model.spread(analysis, null),
                math.sqrt(model.control_share(analysis)),
            )
            for model, analysis in self.compared(plan)
        ]
        mean, sd, loading = np.array(rows).T
        return Statistics(mean, sd, loading)

    def opposite(self, plan: Plan) -> Statistics:
        return self.statistics(plan, side=-1)

    def just_inside_opposite(self, plan: Plan, cut: float) -> list[float | None]:
        return [model.effect_at(analysis, cut, self.goal.margin, -1) for model, analysis in self.compared(plan)]

    def null_loadings(self, plan: Plan) -> Array:
        return np.sqrt([model.at_null().control_share(analysis) for model, analysis in self.compared(plan)])

    def just_significant(self, plan: Plan, cut: float) -> list[float | None]:
        return [model.effect_at(analysis, cut, -self.goal.margin, 1) for model, analysis in self.compared(plan)]

    def variations(self) -> list[Change[Self]]:
        """Other effects, then each of the models' other assumptions in every comparison at once, then dropout."""
        found: list[Change[Self]] = []
        for share in (0.8, 0.9, 1.1):
            benefits = self.goal.direction * (share * self.benefits() - self.goal.margin)
            pairs = zip(self.models, benefits.tolist(), strict=True)
            models = [model.with_benefit(model.direction * benefit) for model, benefit in pairs]
            found.append(("differences", 1.0, share, replace(self, models=models)))
        varied = [{(name, old, new): other for name, old, new, other in model.variations()} for model in self.models]
        for change in dict.fromkeys(change for each in varied for change in each):
            models = [each.get(change, model) for each, model in zip(varied, self.models, strict=True)]
            found.append((*change, replace(self, models=models)))
        return found + self.more_dropout()
