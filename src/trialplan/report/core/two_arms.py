"""How the participants are shared between two arms, whatever the design."""

from collections.abc import Sequence
from typing import TypeVar

from trialplan.report.words import text
from trialplan.report.writer import Writer
from trialplan.results.design import Design
from trialplan.spec.two_arms import ParallelSpec

P = TypeVar("P", bound=ParallelSpec)
D = TypeVar("D", bound=Design)


def ratio(spec: ParallelSpec) -> str:
    return f"{spec.ratio[1]}:{spec.ratio[0]}"


def shared_out(spec: ParallelSpec, numbers: Sequence[int]) -> str:
    control, treated = numbers
    if control == treated:
        return f"{control:,} to each arm"
    return f"{treated:,} to {text(spec.arms[1].name)} and {control:,} to {text(spec.arms[0].name)}"


def allotted(spec: ParallelSpec, numbers: Sequence[int]) -> str:
    """To follow the total."""
    unequal = "" if ratio(spec) == "1:1" else f" in a {ratio(spec)} ratio"
    return f"{unequal}, {shared_out(spec, numbers)}"


class TwoArms(Writer[P, D]):
    """For a two-arm design that has a writer of its own."""

    @property
    def control(self) -> str:
        return text(self.spec.arms[0].name)

    @property
    def treated(self) -> str:
        return text(self.spec.arms[1].name)

    def arms(self) -> str:
        return shared_out(self.spec, self.design.sample_size.per_arm)

    def allotted(self) -> str:
        return allotted(self.spec, self.design.sample_size.per_arm)

    def ratio(self) -> str:
        return ratio(self.spec)
