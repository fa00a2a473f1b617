"""The result of a paired, crossover or one-arm design."""

import math

from pydantic import Field

from trialplan.results.design import MaySolveForKeys
from trialplan.results.parallel import ParallelDesign
from trialplan.results.record import Real, Record


class CutOff(Record):
    """McNemar's rule for one number of discordant pairs."""

    discordant: int
    favourable_at_least: int | None
    """None if no split would do."""


class WithinDesign(MaySolveForKeys, ParallelDesign):
    """The keys of a two-arm trial. `sample_size.per_arm` counts a crossover's sequences."""

    evaluable_power: Real
    """With exactly `sample_size.evaluable`, whereas `power` is averaged over the number who drop out."""
    ratio: Real | None = None
    """Of geometric means; or of the events to be observed to those that the reference curve would expect."""
    harm_z: Real | None = None
    """The lower bound of a two-sided log-rank test, which calibration need not make the mirror of the upper."""
    success_if_reference_varies: Real | None = None
    """At the edge of the null hypothesis, if the truth differs from the reference by `reference.between_study_sd`."""
    cut_offs: list[CutOff] = Field(default_factory=list)

    @property
    def tested_effect(self) -> float:
        """The difference, or the logarithm of the ratio."""
        return math.log(self.ratio) if self.ratio else self.effect.difference or 0.0
