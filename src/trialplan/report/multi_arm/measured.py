"""What is said of dropout in a trial with several arms whose outcome is measured once."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from trialplan.report.core import recruitment
from trialplan.report.multi_arm.endpoint import EndpointByArm
from trialplan.report.parts import Rows
from trialplan.report.words import listing, percent, sentences, text
from trialplan.report.writer import Assumption
from trialplan.results.multi_arm import MultiArmDesign
from trialplan.spec.multi_arm.measured import SeveralMeasuredSpec

S = TypeVar("S", bound=SeveralMeasuredSpec)
VARIED = {
    "differences": ("Differences, as a share of those assumed", percent),
    "dropout": ("Further dropout, added in every arm", percent),
}


class MeasuredByArm(EndpointByArm[S]):
    def by_arm(self, values: Sequence[str]) -> str:
        if len(set(values)) == 1:
            return f"{values[0]} in every arm"
        return listing([f"{value} on {text(name)}" for value, name in zip(values, self.spec.names, strict=True)])

    def conduct(self) -> str | None:
        size, when = self.design.sample_size, " at the final analysis" if self.spec.interim else ""
        who = "the trial can expect" if isinstance(self.design, MultiArmDesign) else "the calculation counts on"
        left = f"After dropout, {who} about {size.evaluable:,} evaluable participants{when}."
        return sentences(left if size.evaluable != size.total else None, recruitment.ending(self))

    def time_rows(self) -> Rows:
        return recruitment.rows(self)

    def arm_columns(self) -> dict[str, list[str]]:
        size = self.design.sample_size
        return {"Evaluable": [f"{n:,}" for n in size.evaluable_per_arm]} if size.evaluable != size.total else {}

    def assumed_dropout(self) -> str:
        if not any(lost := self.spec.dropout_chances):
            return "No dropout is assumed."
        return f"Dropout is assumed to be {self.by_arm([percent(each) for each in lost])}, unrelated to the outcome."

    def dropout_assumptions(self) -> Iterator[Assumption]:
        for index, arm in enumerate(self.spec.arms):
            if arm.dropout:
                yield self.given(
                    f"arms.{index}.dropout", f"Dropout, {text(arm.name)}", percent(arm.dropout.probability)
                )
        if (own := sum(arm.dropout is not None for arm in self.spec.arms)) < len(self.spec.arms):
            value = percent(self.spec.dropout.probability) if self.spec.dropout else "No allowance"
            yield self.given("dropout", "Dropout, other arms" if own else "Dropout", value)

    def simulated_dropout(self) -> str:
        dropout = "Each drops out at random, and is then left out of the analysis. " * any(self.spec.dropout_chances)
        return sentences(f"{dropout}The number randomized to each arm is fixed.", recruitment.simulated(self))
