"""Two proportions against a margin on their risk ratio or odds ratio."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from trialplan.designs.core.comparison import Comparison
from trialplan.designs.core.explore import Change
from trialplan.designs.core.model import Analysis
from trialplan.designs.core.monitor import Monitor, Rule, Stops
from trialplan.designs.core.sizing import Sizing
from trialplan.designs.endpoints.binary import Proportions, whole_sizes
from trialplan.spec.endpoints.ratio_margin import RatioMarginSpec
from trialplan.stats import proportion_ratios, proportions
from trialplan.stats.common import Array, Limits, Pair, all_reject, z_above
from trialplan.stats.proportions import Counts, Tables
from trialplan.stats.roots import root

_TIE = 1e-9


def trial(spec: RatioMarginSpec) -> Comparison:
    return Comparison(spec, Ratios.of(spec), Sizing.of(spec), Monitor.of(spec))


@dataclass(frozen=True, kw_only=True)
class Ratios(Proportions):
    """The benefit and its limits are still differences from the control's proportion; the test is of their ratio."""

    spec: RatioMarginSpec

    @classmethod
    def of(cls, spec: RatioMarginSpec) -> Self:
        sign = spec.direction
        lower, upper = (sign * spec.difference_at(side * sign * spec.tested_margin) for side in (-1, 1))
        limits = Limits(lower, upper if spec.hypothesis.type == "equivalence" else None)
        return cls(
            benefit=sign * spec.difference,
            direction=sign,
            limits=limits,
            test=spec.analysis.test,
            control=spec.control_proportion,
            enumerated=spec.method == "exact",
            spec=spec,
        )

    def _ratio(self, benefit: float) -> float:
        return self.spec.ratio_at(self.direction * benefit)

    def _benefit(self, ratio: float) -> float:
        return self.direction * self.spec.difference_at(math.log(ratio))

    def _sides(self) -> list[tuple[int, float]]:
        """For each one-sided test: the sign that makes a large z reject, and the benefit under its null."""
        return [(side * self.direction, null) for side, null in zip((1, -1), self.limits, strict=True) if null]

    def _contrast(self, sizes: Pair, null: float) -> list[float]:
        scale, wald = self.spec.hypothesis.scale, self.test == "wald"
        found = proportion_ratios.contrast(scale, wald, self.control, self.treated, sizes, self._ratio(null))
        return [float(value) for value in found]

    def _z(self, control: ArrayLike, treated: ArrayLike, sizes: Pair, null: float) -> Array:
        scale, wald = self.spec.hypothesis.scale, self.test == "wald"
        return proportion_ratios.z(scale, wald, control, treated, sizes, self._ratio(null))

    def power(self, analysis: Analysis, alpha: float) -> float:
        sizes, cut = analysis.arms, z_above(alpha)
        if not self.exact:
            tests = [(sign, *self._contrast(sizes, null)) for sign, null in self._sides()]
            return all_reject(*((sign * excess - cut * error) / spread for sign, excess, error, spread in tests))
        whole = whole_sizes(analysis)

        def rejecting(x0: Counts, x1: Counts) -> Tables:
            each = [sign * self._z(x0 / whole[0], x1 / whole[1], whole, null) for sign, null in self._sides()]
            return np.min(each, axis=0) >= cut - _TIE

        return proportions.exact_chance((self.control, self.treated), whole, rejecting)

    def _enumerated_chances(self, rule: Rule, stages: list[tuple[int, int]]) -> Stops:
        def regions(look: int, x0: Counts, x1: Counts) -> Sequence[Tables]:
            sizes = stages[look]
            z = self.direction * self._z(x0 / sizes[0], x1 / sizes[1], sizes, self.limits.lower)
            up = z >= rule.bounds.efficacy[look] - _TIE
            return up, ~up & ((look == len(stages) - 1) | (z <= rule.bounds.futility[look] + _TIE))

        efficacy, futility = proportions.first_exits((self.control, self.treated), stages, regions)
        return Stops(efficacy, futility, np.zeros(len(stages)))

    def z_of(self, analysis: Analysis, effect: float) -> float:
        treated = self.with_benefit(self._benefit(effect)).treated
        return self.direction * float(self._z(self.control, treated, analysis.arms, self.limits.lower))

    def effect_at(self, analysis: Analysis, z: float, null: float, sign: int) -> float | None:
        """A Wald statistic falls again as a cell empties, so this is the crossing nearest to the null."""

        def clearance(benefit: ArrayLike) -> Array:
            treated = self.control + self.direction * np.asarray(benefit)
            return sign * self.direction * self._z(self.control, treated, analysis.arms, null) - z

        steps = np.linspace(null, self.benefit_range()[sign * z > 0], 200)
        signs = np.sign(clearance(steps))
        if not (crossed := np.flatnonzero(signs[:-1] * signs[1:] <= 0)).size:
            return None
        found = root(lambda benefit: float(clearance(benefit)), steps[crossed[0]], steps[crossed[0] + 1])
        return round(self._ratio(found), 13)

    def worked(self, analysis: Analysis, alpha: float) -> dict[str, float]:
        values = {key: value for key, value in super().worked(analysis, alpha).items() if "error" not in key}
        for suffix, (sign, null) in zip(("", "_upper"), self._sides(), strict=False):
            excess, error, spread = self._contrast(analysis.arms, null)
            values |= {
                f"null_{self.spec.hypothesis.scale}{suffix}": self._ratio(null),
                f"distance{suffix}": sign * excess,
                f"null_error{suffix}": error,
                f"standard_error{suffix}": spread,
            }
        return values

    def variations(self) -> Iterator[Change[Self]]:
        """The ratio stays as it is."""
        step = 0.2 * min(self.control, 1 - self.control)
        for control in (self.control - step, self.control + step):
            other = self.of(self.spec.with_control(control))
            varied = other.with_benefit(other._benefit(self._ratio(self.benefit)))
            low, high = varied.benefit_range()
            if all(low < benefit < high for benefit in (varied.benefit, *(null for _, null in varied._sides()))):
                yield "control_proportion", self.control, control, varied

    def methods(self) -> Iterator[tuple[str, Self]]:
        return (each for each in super().methods() if each[1].test in ("score", "wald"))
