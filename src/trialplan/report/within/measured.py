"""What is said of a continuous or binary outcome: its direction, the layout's assumptions, and dropout."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any, TypeVar

from trialplan.report.core import recruitment
from trialplan.report.document import Blocks
from trialplan.report.within.analysis import WithinAnalysis
from trialplan.report.within.endpoint import WithinEndpoint
from trialplan.report.words import chance, percent, sentences, stated
from trialplan.report.writer import Assumption
from trialplan.spec.within.common import MeasuredSpec

M = TypeVar("M", bound=MeasuredSpec)


class WithinMeasurement(WithinEndpoint[M]):
    @abstractmethod
    def outcomes(self) -> str:
        """What is assumed of them, in sentences."""

    @abstractmethod
    def arm_assumptions(self) -> Iterator[Assumption]: ...

    @abstractmethod
    def drawn_outcomes(self) -> str: ...

    @property
    def missing(self) -> str:
        return "no outcome" if self.spec.design.type == "one_arm" else "one or both outcomes missing"

    def proviso(self) -> str:
        """What the layout has to take on trust."""
        return "Apart from the treatment, the two assessments are taken not to differ, by their order or otherwise."

    def averaged(self) -> str:
        return (
            f"The power is averaged over the number who drop out; with exactly {self.design.sample_size.evaluable:,} "
            f"evaluable it is {chance(self.design.evaluable_power)}."
        )

    def assumed_outcomes(self) -> str:
        if not self.spec.lost:
            return sentences(self.outcomes(), self.proviso(), "No allowance is made for participants who drop out.")
        lost = f"Participants with {self.missing} are left out of the analysis and are not replaced."
        basis = self.averaged() if self.design.method == "exact" else None
        if self.spec.interim:
            basis = f"The calculation rests on {self.design.sample_size.evaluable:,} evaluable participants."
        return sentences(self.outcomes(), self.proviso(), lost, basis)

    def outcome_assumptions(self) -> Iterator[Assumption]:
        better = "Higher values" if self.better > 0 else "Lower values"
        if self.spec.endpoint.better or (self.kind == "superiority" and not self.spec.effect_given):
            yield self.given("endpoint.better", "Better outcome", better, evidence=False)
        elif self.kind == "superiority":
            yield self.derived("Better outcome", better, "From the direction of the assumed effect")
        yield from self.arm_assumptions()
        yield self.given("dropout", "Dropout", percent(self.spec.lost) if self.spec.dropout else "No allowance")

    def final_timing(self) -> str | None:
        return recruitment.last_outcome(self)

    def allowance(self) -> str | None:
        return f"That allows for {percent(self.spec.lost)} of participants dropping out." if self.spec.lost else None


class CompletersTest(WithinAnalysis[M]):
    endpoint: WithinMeasurement[Any]

    def rounding(self) -> str:
        size = self.design.sample_size
        inflated = size.total if self.spec.interim else round(self.design.derived["inflated"])
        if not self.spec.lost:
            return super().rounding()
        if self.design.solved_for != "sample_size":
            each = " in each sequence" * (self.spec.design.type == "crossover")
            return f"{super().rounding()} After dropout, rounded down{each}, {size.evaluable:,} are evaluable."
        raised = f"Averaged over dropout, that falls short of the target power, so it is raised to {size.total:,}."
        again = "to an even number" if self.spec.design.type == "crossover" else "again"
        return sentences(
            super().rounding(),
            f"Dividing by {stated(1 - self.spec.lost)} for dropout, and rounding up {again}, gives {inflated:,}.",
            raised if size.total > inflated else None,
        )

    def simulated_data(self, conduct: str | None) -> Blocks:
        lost = "Each participant drops out independently, with the assumed probability, and is then left out."
        yield sentences(
            "**Data.**", self.endpoint.drawn_outcomes(), lost if self.spec.lost else None, recruitment.simulated(self)
        )
        test = self.test_name() + " at each look" * bool(self.spec.interim)
        yield sentences(
            f"**Analysis.** Each simulated trial is analysed by {test}, with the rule of @sec-rules.", conduct
        )
