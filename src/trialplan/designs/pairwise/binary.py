"""Several proportions, each compared with the control's."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from trialplan.designs.core.explore import Change
from trialplan.designs.multi_arm.binary import FEWEST_IN_A_CELL
from trialplan.designs.pairwise.trial import Goal, PairwiseTrial, Plan
from trialplan.results.design import Note
from trialplan.spec.pairwise.binary import PairwiseBinarySpec
from trialplan.stats import proportions
from trialplan.stats.common import Array
from trialplan.stats.pairwise.dunnett import Statistics, control_loadings
from trialplan.stats.roots import root

_TESTS: tuple[proportions.Test, ...] = ("score", "wald", "corrected_chi_square")


@dataclass(frozen=True)
class ProportionsTrial(PairwiseTrial):
    test: proportions.Test
    chances: Array

    @property
    def good(self) -> Array:
        """The chances of the better outcome."""
        return self.chances if self.goal.direction > 0 else 1 - self.chances

    def benefits(self) -> Array:
        return np.asarray(self.good[1:] - self.good[0] + self.goal.margin)

    def _z(self, plan: Plan, arm: int, chance: float) -> tuple[float, float]:
        """The statistic if the arm has this share of good outcomes, and the standard error by which it divides."""
        sizes, control, margin = (plan.evaluable[0], plan.evaluable[arm]), self.good[0], self.goal.margin
        error = float(proportions.null_error(self.test, control, chance, sizes, -margin))
        return (chance - control + margin - proportions.correction(self.test, sizes)) / error, error

    def statistics(self, plan: Plan) -> Statistics:
        mean, errors = np.array([self._z(plan, arm, chance) for arm, chance in enumerate(self.good) if arm]).T
        variances = self.good * (1 - self.good) / plan.evaluable
        return Statistics(mean, np.sqrt(variances[0] + variances[1:]) / errors, control_loadings(variances))

    def null_loadings(self, plan: Plan) -> Array:
        edge = self.good[0] - self.goal.margin * (np.arange(len(self.good)) > 0)
        return control_loadings(edge * (1 - edge) / plan.evaluable)

    def just_significant(self, plan: Plan, cut: float) -> list[float | None]:
        """If the control has the proportion assumed."""

        def difference(arm: int) -> float | None:
            if self._z(plan, arm, 1.0)[0] <= cut:
                return None
            chance = root(lambda p: self._z(plan, arm, p)[0] - cut, self.good[0] - self.goal.margin, 1.0)
            return self.goal.direction * (chance - float(self.good[0]))

        return [difference(arm) for arm in range(1, len(self.ratio))]

    def doubts(self, plan: Plan) -> Iterator[Note]:
        if (np.minimum(self.chances, 1 - self.chances) * plan.evaluable).min() < FEWEST_IN_A_CELL:
            text = f"An arm is expected to have fewer than {FEWEST_IN_A_CELL} of one outcome,"
            yield Note(code="small_cells", text=f"{text} so rely on the simulation check.")

    def variations(self) -> Iterator[Change[Self]]:
        control, chances = float(self.chances[0]), self.chances
        edge = control - self.goal.direction * self.goal.margin * (np.arange(len(chances)) > 0)
        step = 0.2 * min(edge.min(), 1 - edge.max())
        moved = [("differences", 1.0, k, edge + k * (chances - edge)) for k in (0.8, 0.9, 1.1)]
        moved += [("control", control, control + shift, chances + shift) for shift in (-step, step)]
        for name, planned, value, other in moved:
            if 0 < min(other) <= max(other) < 1:
                yield name, planned, value, replace(self, chances=other)
        yield from self.more_dropout()

    def formulas(self) -> dict[str, Self]:
        return {test: replace(self, test=test) for test in _TESTS if test != self.test}


def trial(spec: PairwiseBinarySpec) -> ProportionsTrial:
    chances = np.array(spec.proportions)
    return ProportionsTrial(spec, Goal.of(spec), spec.ratio, spec.dropout_chances, spec.analysis.test, chances)
