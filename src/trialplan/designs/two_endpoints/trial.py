"""The chances of each conclusion, when a rule ties two endpoints' tests together."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from trialplan.designs.core.search import ROUNDING_SLACK, growing, too_many_patients
from trialplan.designs.core.trial import Needed, Solved, Trial
from trialplan.designs.two_endpoints.endpoints import Analyses, Endpoint, Size, endpoint
from trialplan.results.parallel import ParallelDesign
from trialplan.results.two_endpoints import EndpointDesign, Powers, TwoEndpointDesign
from trialplan.spec.errors import SpecError
from trialplan.spec.two_endpoints.trial import TwoEndpointSpec
from trialplan.stats.common import Array
from trialplan.stats.rounding import round_up_to_blocks
from trialplan.stats.two_endpoints import copula, influence
from trialplan.stats.two_endpoints.joint import Joint

Sizes = float | int | Sequence[EndpointDesign]
"""As for one endpoint: a real total, a whole one, or the finished design."""


class Laid(NamedTuple):
    """Both endpoints' analyses at their own levels and, if alpha is passed on, at the full one."""

    own: list[Analyses]
    full: list[Analyses] | None


@dataclass(frozen=True)
class TwoEndpointTrial(Trial[Sizes]):
    spec: TwoEndpointSpec
    endpoints: tuple[Endpoint, Endpoint]
    correlation: float
    composite: int | None
    passing: bool
    shortcut: bool = False
    """Whether to take the stated correlation for that of the final statistics, as some software does."""
    only: int | None = None
    """The endpoint whose own power counts, as if the trial had no other."""

    def _each(self, changed: Callable[[int, Any], Any]) -> Self:
        """With each endpoint's own trial changed."""

        def own(index: int) -> Endpoint:
            with self.spec.about(index):
                return replace(self.endpoints[index], trial=changed(index, self.endpoints[index].trial))

        return replace(self, endpoints=(own(0), own(1)))

    def designing(self) -> Self:
        return self._each(lambda _, own: own.designing())

    def following(self, design: TwoEndpointDesign) -> Self:
        return self._each(lambda index, own: own.following(design.endpoints[index].alone))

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

    def power(self, size: Sizes) -> float:
        if self.only is not None:
            return self.analyses(self.only, size).course.power
        return self.targeted(self.chances(self.laid_out(size)))

    def power_as_planned(self, design: TwoEndpointDesign) -> float:
        return self.power(design.endpoints)

    # Finding the size.

    def in_real_numbers(self, total: float) -> float:
        return float(total)

    def enrolling(self, total: int) -> int:
        return total

    def unrounded(self, target: float, near: float | None = None, precision: float | None = None) -> float:
        """Near a known size, only the rounded answer is wanted."""
        return super().unrounded(target, near, precision or (1e-5 if near else 1e-9))

    def rounded(self, exact: float, target: float) -> int:
        slack = ROUNDING_SLACK if any(endpoint.interim for endpoint in self.spec.endpoints) else 1e-9
        block = sum(self.block)
        for total in growing(round_up_to_blocks(exact - 1e-5, self.block), exact, block, patience=16):
            with suppress(*([SpecError] if total < 1.1 * exact + 5 * block else [])):  # too few for the looks or events
                if self.power(total) >= target - slack:
                    return total
        raise too_many_patients(target)

    def stated(self, solved: Solved[Self, Any]) -> Needed:
        return Needed(solved.whole.size)

    def target(self, design: TwoEndpointDesign) -> float:
        return self.target_beside(design.power)

    def target_beside(self, attained: float) -> float:
        """The power that is asked for, or else a hair below the one attained."""
        return self.spec.hypothesis.target(attained - 1e-4)


def trial(spec: TwoEndpointSpec) -> TwoEndpointTrial:
    def own(index: int) -> Endpoint:
        with spec.about(index):
            return endpoint(spec.alone(index))

    return TwoEndpointTrial(spec, (own(0), own(1)), spec.design.correlation, spec.composite, spec.design.pass_alpha)
