"""How the arms of a two-arm trial are named, whatever its design."""

from collections.abc import Sequence
from typing import TypeVar

from trialplan.report.words import text
from trialplan.report.writer import Writer
from trialplan.results.design import Design
from trialplan.spec.two_arms import ParallelSpec

P = TypeVar("P", bound=ParallelSpec)
D = TypeVar("D", bound=Design)


class TwoArms(Writer[P, D]):
    @property
    def control(self) -> str:
        return text(self.spec.arms[0].name)

    @property
    def treated(self) -> str:
        return text(self.spec.arms[1].name)

    def arms(self, numbers: Sequence[int] = ()) -> str:
        """How the participants are shared out, or else these numbers."""
        control, treated = numbers or self.design.sample_size.per_arm
        if control == treated:
            return f"{control:,} to each arm"
        return f"{treated:,} to {self.treated} and {control:,} to {self.control}"

    def allotted(self, numbers: Sequence[int] = ()) -> str:
        """To follow the total."""
        ratio = "" if self.ratio() == "1:1" else f" in a {self.ratio()} ratio"
        return f"{ratio}, {self.arms(numbers)}"

    def ratio(self) -> str:
        return f"{self.spec.ratio[1]}:{self.spec.ratio[0]}"
