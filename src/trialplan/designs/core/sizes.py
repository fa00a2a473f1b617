"""Whole numbers of patients in two arms, as randomized and after dropout."""

from typing import NamedTuple

from trialplan.stats.common import Pair
from trialplan.stats.rounding import round_down, round_up_to_blocks, split


class Sizes(NamedTuple):
    per_arm: list[int]
    evaluable: list[int]

    @property
    def total(self) -> int:
        return sum(self.per_arm)

    @property
    def analysed(self) -> Pair:
        return self.evaluable[0], self.evaluable[1]


class Allocated:
    """For a trial that has these two fields."""

    ratio: list[int]
    dropout: list[float]
    """Each arm's share who give no data."""

    @property
    def kept(self) -> Pair:
        """Each arm's evaluable patients, for each patient randomized in the trial."""
        control, treated = (
            part * (1 - lost) / sum(self.ratio) for part, lost in zip(self.ratio, self.dropout, strict=True)
        )
        return control, treated

    def enrolling(self, total: int) -> Sizes:
        per_arm = split(total, self.ratio)
        return Sizes(per_arm, [round_down(n * (1 - lost)) for n, lost in zip(per_arm, self.dropout, strict=True)])

    def in_blocks(self, blocks: int) -> Sizes:
        """Blocks of evaluable patients, inflated for dropout; or of randomized ones, if dropout differs by arm."""
        if self.dropout[0] != self.dropout[1]:
            return self.enrolling(blocks * sum(self.ratio))
        total = round_up_to_blocks(blocks * sum(self.ratio) / (1 - self.dropout[0]), self.ratio)
        return Sizes(split(total, self.ratio), [blocks * part for part in self.ratio])
