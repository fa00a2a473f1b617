"""From a spec's curves, losses, switching and strata to the one survival model, for any number of arms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple, Protocol

from trialplan.spec import timing
from trialplan.spec.arms import Stratum, SurvivalArm
from trialplan.stats.cohort import Arm, Cohort
from trialplan.stats.entry import Entry
from trialplan.stats.hazards import NO_HAZARD, Cured, Curve, Hazard
from trialplan.stats.mixtures import Mixture, Switching

_time_of = lru_cache(maxsize=256)(Cohort.time_of)


def expected_date(cohort: Cohort, events: float) -> float:
    """When this many events per patient are expected. Float residue is dropped, so that a search reuses its dates."""
    return _time_of(cohort, float(f"{events:.14g}"))


def event_hazard(survival: timing.Curve | list[timing.HazardPeriod]) -> Hazard:
    if isinstance(survival, list):
        return Hazard(tuple(period.hazard for period in survival), timing.changes(survival))
    if survival.weibull:
        hazard = Hazard.weibull(survival.weibull.shape, survival.weibull.scale)
    elif survival.points:
        points = [(0.0, 1.0), *survival.knots]
        rates = (math.log(before / after) / (end - start) for (start, before), (end, after) in pairwise(points))
        hazard = Hazard(tuple(rates), tuple(time for time, _ in points[1:-1]))
    elif survival.probability and survival.at:
        hazard = Hazard((-math.log(survival.probability) / survival.at,))
    else:
        hazard = Hazard((math.log(2) / survival.median if survival.median else survival.hazard or 0.0,))
    return Hazard((1.0,), baseline=Cured(survival.cure, hazard)) if survival.cure else hazard


class Treated(Protocol):
    """An arm with its own curve, or a hazard ratio against another."""

    @property
    def survival(self) -> timing.Curve | list[timing.HazardPeriod] | None: ...
    @property
    def hazard_ratio(self) -> float | list[timing.RatioPeriod] | None: ...


def arm_hazard(arm: Treated, control: Hazard) -> Hazard:
    if arm.survival is not None:
        return event_hazard(arm.survival)
    if isinstance(arm.hazard_ratio, list):
        return control.times([period.value for period in arm.hazard_ratio], timing.changes(arm.hazard_ratio))
    return control.times([arm.hazard_ratio or 1.0])


def _rate(block: timing.Loss | timing.Switch) -> float:
    return -math.log1p(-block.probability) / block.by if block.probability and block.by else block.hazard or 0.0


def loss_hazard(loss: timing.Loss | None) -> Hazard:
    if loss is None:
        return NO_HAZARD
    if loss.periods:
        return event_hazard(loss.periods)
    return Hazard.weibull(loss.weibull.shape, loss.weibull.scale) if loss.weibull else Hazard((_rate(loss),))


class Switch(NamedTuple):
    """After switching, a patient has the hazard of the arm `to`, times `ratio`."""

    rate: float
    to: int
    ratio: float


@dataclass(frozen=True)
class Model:
    hazards: tuple[tuple[Hazard, ...], ...]
    """For each stratum, each arm's hazard while on its own treatment. The control is first."""
    shares: tuple[float, ...]
    losses: tuple[Hazard, ...]
    switches: tuple[Switch | None, ...]
    longest_follow_up: float = math.inf

    @classmethod
    def of(
        cls,
        arms: Sequence[SurvivalArm],
        dropout: timing.Loss | None,
        strata: Sequence[Stratum] | None,
        longest: float | None,
    ) -> "Model":
        """An arm with no effect given starts out like the control."""

        def switch(block: timing.Switch | None) -> Switch | None:
            if block is None or not _rate(block):
                return None
            return Switch(
                _rate(block), [arm.name for arm in arms].index(block.to) if block.to else 0, block.hazard_ratio or 1.0
            )

        controls = [event_hazard(each.survival or []) for each in strata or arms[:1]]
        return cls(
            hazards=tuple(tuple(arm_hazard(arm, control) for arm in arms) for control in controls),
            shares=tuple(stratum.share for stratum in strata) if strata else (1.0,),
            losses=tuple(loss_hazard(arm.dropout or dropout) for arm in arms),
            switches=tuple(switch(arm.switching) for arm in arms),
            longest_follow_up=longest or math.inf,
        )

    def hazard_ratio(self, arm: int = 1) -> float | None:
        """On treatment, against the control; None if it is not constant."""
        return self.hazards[0][arm].ratio_to(self.hazards[0][0])

    def with_ratio(self, ratio: float) -> "Model":
        """Every other arm has this constant hazard ratio against the control."""
        return replace(self, hazards=tuple((row[0], *[row[0].times([ratio])] * (len(row) - 1)) for row in self.hazards))

    def scaled(self, control: float, others: float) -> "Model":
        rows = ((row[0].times([control]), *(hazard.times([others]) for hazard in row[1:])) for row in self.hazards)
        return replace(self, hazards=tuple(rows))

    def without_switching(self) -> "Model":
        return replace(self, switches=(None,) * len(self.switches))

    @cached_property
    def by_stratum(self) -> list[list[Curve]]:
        """As randomized: with switching."""
        return [
            [
                Switching(hazard, row[switch.to].times([switch.ratio]), switch.rate) if switch else hazard
                for hazard, switch in zip(row, self.switches, strict=True)
            ]
            for row in self.hazards
        ]

    @cached_property
    def curves(self) -> list[Curve]:
        """Each whole arm, as randomized."""
        return [Mixture(self.shares, each) if len(each) > 1 else each[0] for each in zip(*self.by_stratum, strict=True)]

    def cohort(self, parts: Sequence[float], entry: Entry, stratified: bool = False) -> Cohort:
        """`parts` are the arms' relative sizes."""

        def of(curves: Sequence[Curve]) -> Cohort:
            arms = (Arm(part / sum(parts), *pair) for part, *pair in zip(parts, curves, self.losses, strict=True))
            return Cohort(tuple(arms), entry, self.longest_follow_up)

        strata = zip(self.shares, map(of, self.by_stratum), strict=True) if stratified and len(self.shares) > 1 else ()
        return replace(of(self.curves), strata=tuple(strata))
