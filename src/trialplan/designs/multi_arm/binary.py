"""Several proportions, compared by one test."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from trialplan.designs.core.calendar import Calendar
from trialplan.designs.core.explore import Change
from trialplan.designs.multi_arm.monitor import Monitor
from trialplan.designs.multi_arm.trial import JointTrial, Plan, comparison
from trialplan.results.design import Note
from trialplan.results.exploration import Exact
from trialplan.results.multi_arm import MultiArmDesign
from trialplan.spec.multi_arm.binary import ManyBinarySpec
from trialplan.stats.common import Array
from trialplan.stats.multi_arm import proportions
from trialplan.stats.multi_arm.power import Moments
from trialplan.stats.rounding import round_down, round_up_to_blocks

FEWEST_IN_A_CELL = 5


@dataclass(frozen=True)
class BinaryTrial(JointTrial):
    chances: Array
    kept: Array

    def seen(self, total: float) -> Array:
        parts = self.parts(total)
        return np.asarray(self.kept * parts / sum(parts))

    def moments(self, plan: Plan) -> Moments:
        return proportions.moments(self.comparison, self.seen(plan.total), self.chances, self.method)

    def counts(self, plan: Plan, fractions: list[float]) -> list[float]:
        exact = [fraction * plan.total for fraction in fractions]
        return [round_up_to_blocks(count, self.block) for count in exact] if isinstance(plan.total, int) else exact

    def interim_moments(self, plan: Plan, count: float) -> Moments:
        moments = self.moments(Plan(float(count)))
        return moments._replace(mean=moments.mean * np.sqrt(count / plan.total))

    def details(self, design: MultiArmDesign, plan: Plan) -> dict[str, Any]:
        (seen, pooled), notes = self._expected(plan), list(design.notes)
        evaluable = [round_down(number) for number in seen]
        if seen.min() * (plan.rule.shares[0] if plan.rule else 1) * min(pooled, 1 - pooled) < FEWEST_IN_A_CELL:
            table = "the first analysis’s table" if plan.rule else "the table"
            text = f"A cell of {table} has an expected count below {FEWEST_IN_A_CELL}, so rely on the simulation check."
            notes.append(Note(code="small_cells", text=text))
        size = design.sample_size.model_copy(update={"evaluable": sum(evaluable), "evaluable_per_arm": evaluable})
        unrounded = Exact(sample_size=design.unrounded.sample_size * float(seen.sum()) / plan.total)
        return {"sample_size": size, "unrounded": unrounded, "notes": notes} | Calendar.of(self.spec).times(size.total)

    def _expected(self, plan: Plan) -> tuple[Array, float]:
        """The evaluable participants of each arm, and the proportion among them all."""
        seen = plan.total * self.seen(plan.total)
        return seen, float(seen @ self.chances / seen.sum())

    def look(self, plan: Plan, count: int) -> dict[str, Any]:
        seen, pooled = self._expected(plan)
        variance = np.sort(seen)[:2].sum() * count / plan.total * pooled * (1 - pooled)
        time, enrolled = Calendar.of(self.spec).when(count / plan.total, plan.total)
        dated = {} if time is None else {"time": time, "enrolled": enrolled}
        return {"sample_size": count, "coarseness": min(1.0, float(2 * np.pi * variance) ** -0.5)} | dated

    def variations(self) -> Iterator[Change[Self]]:
        control, gaps = float(self.chances[0]), self.chances - self.chances[0]
        step = 0.2 * min(control, 1 - control)
        changes = [("differences", 1.0, factor, control + factor * gaps) for factor in (0.8, 0.9, 1.1)]
        changes += [("control", control, value, value + gaps) for value in (control - step, control + step)]
        for name, planned, value, chances in changes:
            if chances.min() > 0 and chances.max() < 1:
                yield name, planned, value, replace(self, chances=chances)
        for extra in (0.05, 0.1):
            if self.kept.min() - extra > 0.01:
                yield "dropout", 0.0, extra, replace(self, kept=self.kept - extra)


def trial(spec: ManyBinarySpec) -> BinaryTrial:
    kept = 1 - np.array(spec.dropout_chances)
    return BinaryTrial(spec, comparison(spec), spec.method, Monitor.of(spec), np.array(spec.proportions), kept)
