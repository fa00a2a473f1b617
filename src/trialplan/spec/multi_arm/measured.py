"""The keys of a trial with several arms in which each patient's outcome is measured once."""

from collections.abc import Sequence

from trialplan.spec.comparative import OneOutcomeSpec
from trialplan.spec.interim import PatientInterim
from trialplan.spec.multi_arm.common import ManyArm, SeveralArmsSpec, each
from trialplan.spec.two_arms import Dropout, MeasuredArm


class ManyMeasuredArm(MeasuredArm, ManyArm):
    pass


class SeveralMeasuredSpec(SeveralArmsSpec, OneOutcomeSpec):
    arms: Sequence[ManyMeasuredArm]
    interim: PatientInterim | None = None
    dropout: Dropout | None = None

    @property
    def dropout_chances(self) -> list[float]:
        return [block.probability if (block := arm.dropout or self.dropout) else 0.0 for arm in each(self.arms)]
