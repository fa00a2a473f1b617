"""The chances of each conclusion, when a rule ties two endpoints' tests together."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from trialplan.designs.core.monitor import solve_with_looks
from trialplan.designs.core.search import solve_size
from trialplan.designs.two_endpoints.endpoints import Analyses, Endpoint, Size, endpoint
from trialplan.results.parallel import ParallelDesign
from trialplan.results.two_endpoints import EndpointDesign, Powers
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.errors import SpecError
from trialplan.spec.two_endpoints.trial import TwoEndpointSpec
from trialplan.stats.common import Array
from trialplan.stats.roots import OutOfReachError, first_reach
from trialplan.stats.two_endpoints import copula, influence
from trialplan.stats.two_endpoints.joint import Joint

Sizes = float | int | Sequence[EndpointDesign]
"""As for one endpoint: a real total, a whole one, or the finished design."""


class Laid(NamedTuple):
    """Both endpoints' analyses at their own levels and, if alpha is passed on, at the full one."""

    own: list[Analyses]
    full: list[Analyses] | None


@dataclass(frozen=True)
class TwoEndpointTrial:
    spec: TwoEndpointSpec
    endpoints: tuple[Endpoint, Endpoint]
    correlation: float
    composite: int | None
    passing: bool
    shortcut: bool = False
    """Whether to take the stated correlation for that of the final statistics, as some software does."""

    @classmethod
    def of(cls, spec: TwoEndpointSpec, planned: Sequence[EndpointDesign] | None = None) -> Self:
        def own(index: int) -> Endpoint:
            with spec.about(index):
                return endpoint(spec.alone(index), planned[index].alone.effect.direction if planned else None)

        return cls(spec, (own(0), own(1)), spec.design.correlation, spec.composite, spec.design.pass_alpha)

    def with_endpoint(self, index: int, other: Endpoint) -> Self:
        return replace(self, endpoints=(other, self.endpoints[1]) if index == 0 else (self.endpoints[0], other))

    def analyses(self, index: int, sizes: Sizes, null: bool = False, full: bool = False) -> Analyses:
        each = self.endpoints[index].at_level(self.spec.hypothesis.one_sided_alpha) if full else self.endpoints[index]
        size: Size | None = sizes if isinstance(sizes, float | int) else sizes[index].alone
        if full and isinstance(size, ParallelDesign):
            size = sizes[index].at_full_alpha  # type: ignore[index]
        with self.spec.about(index):
            assert size is not None
            return each.analyses(size, null)

    def laid_out(self, sizes: Sizes, nulls: Sequence[bool] = (False, False)) -> Laid:
        own = [self.analyses(index, sizes, null) for index, null in enumerate(nulls)]
        return Laid(
            own, [self.analyses(i, sizes, null, True) for i, null in enumerate(nulls)] if self.passing else None
        )

    def correlations(self, laid: Laid) -> Array:
        """Of the statistics at all the first endpoint's looks and then all the second's."""
        edges, arms = np.unique(np.concatenate([each.times for each in laid.own])), []
        for arm in (0, 1):
            first, second = (each.influence(arm, edges) for each in laid.own)
            cells = copula.cells(first.steps.exceeded, second.steps.exceeded, self.correlation, self.composite)
            arms.append((first, second, cells))
        found, looks = influence.correlations(self.spec.ratio, arms), len(laid.own[0].course.means)
        if self.shortcut:
            sign = np.sign(found[looks - 1, -1])
            found[:looks, looks:] = sign * abs(self.correlation) * np.outer(found[:looks, looks - 1], found[looks:, -1])
            found[looks:, :looks] = found[:looks, looks:].T
        return found

    def chances(self, laid: Laid) -> Powers:
        """Of rejecting each null hypothesis, both, and either."""
        first, second = (each.course for each in laid.own)
        joint = Joint(self.correlations(laid), len(first.means))
        both = joint.both(first, second)
        shown = [first.power, both if self.spec.design.rule == "fixed_order" else second.power]
        if laid.full:
            gains = joint.both(laid.full[0].course, second) - both, joint.both(first, laid.full[1].course) - both
            shown, both = [own + gain for own, gain in zip(shown, gains, strict=True)], both + sum(gains)
        values = np.clip([*shown, both, sum(shown) - both], 0, 1).tolist()
        return Powers(**dict(zip(Powers.model_fields, values, strict=True)))

    def targeted(self, powers: Powers) -> float:
        target = self.spec.design.target
        return min(powers.first, powers.second) if target == "each" else getattr(powers, target)

    def power(self, sizes: Sizes) -> float:
        return self.targeted(self.chances(self.laid_out(sizes)))

    def own_power(self, index: int, sizes: Sizes) -> float:
        return self.analyses(index, sizes).course.power

    def solve(self, power: Callable[[float], float], target: float, near: float | None = None) -> float:
        """The real total that gives the target. A total `near` it makes the search shorter and less precise."""
        if near:
            with suppress(SpecError, OutOfReachError):
                points = [min(near * factor, MAX_PATIENTS) for factor in (0.75, 1.1, 1.6)]
                if (found := first_reach(power, target, points, 1e-5)) > points[0]:
                    return found
        share = min(self.spec.ratio) / sum(self.spec.ratio)
        solve = partial(solve_size, target=target, smallest_share=share, precision=1e-9)
        return solve_with_looks(solve, lambda total: power(float(total)), target)
