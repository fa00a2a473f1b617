"""The dates of a trial in which each unit gives one outcome, a fixed time after it enters."""

from typing import NamedTuple, Self

from trialplan.designs.core.givens import entry
from trialplan.spec.comparative import ComparativeSpec
from trialplan.spec.timing import Accrual


class Calendar(NamedTuple):
    """A date is None unless the spec gives what it needs."""

    accrual: Accrual | None
    follow_up: float | None

    @classmethod
    def of(cls, spec: ComparativeSpec) -> Self:
        return cls(spec.accrual, spec.follow_up)

    def times(self, total: float) -> dict[str, float | None]:
        """How long entry lasts, and the whole trial."""
        accrual = entry(self.accrual, total).duration if self.accrual else None
        return {"accrual_duration": accrual, "duration": self.when(1.0, total)[0]}

    def when(self, share: float, total: float) -> tuple[float | None, float]:
        """When this share of the outcomes is due, and how many have entered by then."""
        if self.accrual is None or self.follow_up is None:
            return None, share * total
        entering = entry(self.accrual, total)
        time = (entering.duration if share == 1 else entering.time_of(share)) + self.follow_up
        return time, total * max(share, float(entering.share_by(time)))
