"""The layout of a trial with several arms, in words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from trialplan.report import charts, guidelines
from trialplan.report.core import recruitment
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.multi_arm.endpoint import EndpointByArm
from trialplan.report.parts import LayoutWords, Rows
from trialplan.report.words import fixed, listing, mid_sentence, sentences, stated, text
from trialplan.report.writer import Assumption, Item
from trialplan.results.exploration import Exploration
from trialplan.results.multi_arm import SeveralArmsDesign
from trialplan.spec.comparative import OneOutcomeSpec
from trialplan.spec.multi_arm.common import SeveralArmsSpec

_MOST_BOXES = 4


class SeveralArms(LayoutWords[SeveralArmsSpec, SeveralArmsDesign]):
    endpoint: EndpointByArm[Any]

    def aim(self) -> str:
        spec = self.spec
        endpoint = mid_sentence(spec.endpoint.name) if spec.endpoint.name else self.endpoint.ENDPOINT
        arms = listing([f"{text(spec.names[0])} (the control)", *map(text, spec.names[1:])])
        return f"The trial compares {endpoint} among {len(spec.names)} arms: {arms}."

    def ratio(self) -> str:
        return ":".join(map(str, self.spec.ratio))

    def shares(self) -> str:
        sizes = self.design.sample_size.per_arm
        if len(set(sizes)) == 1:
            return f"{sizes[0]:,} to each arm"
        if len(sizes) > 3 and len(set(sizes[1:])) == 1:
            return f"{sizes[0]:,} to {text(self.spec.names[0])} and {sizes[1]:,} to each other arm"
        return listing([f"{size:,} to {text(name)}" for size, name in zip(sizes, self.spec.names, strict=True)])

    def size_sentence(self) -> str:
        people = f"{'up to ' if self.spec.interim else ''}{self.design.sample_size.total:,} participants"
        return f"The trial will randomize {people}, {self.shares()}{self.period()}."

    def size_rows(self) -> Rows:
        at_most = ", at most" if self.spec.interim else ""
        yield f"Participants randomized{at_most}", f"{self.design.sample_size.total:,} ({self.shares()})"

    def schematic(self, stages: Sequence[str]) -> Figure:
        size, names = self.design.sample_size, self.spec.names
        arms = [f"{charts.fit(name, 28, 1)}\n{n:,} participants" for name, n in zip(names, size.per_arm, strict=True)]
        if len(arms) > _MOST_BOXES:
            arms = [arms[0], f"{len(arms) - 1} other arms\n{sum(size.per_arm[1:]):,} participants"]
        ratio = "equally" if len(names) > _MOST_BOXES and len(set(self.spec.ratio)) == 1 else self.ratio()
        columns = [[f"Randomize {ratio}\n{size.total:,} participants"], arms, list(stages)]
        alt = "Flow diagram from randomization through the arms to the analysis."
        return Figure(
            "schematic", "The trial in outline.", alt, [charts.flow(columns)], height=0.45 * max(3, len(arms))
        )

    def assumptions(self) -> Iterator[Assumption]:
        spec = self.spec
        for index, arm in enumerate(spec.arms):
            if arm.count > 1:
                label = f"Number of arms, {text(arm.name)}"
                yield self.given(f"arms.{index}.count", label, str(arm.count), evidence=False)
            if arm.dose is not None:
                yield self.given(f"arms.{index}.dose", f"Dose, {text(arm.name)}", stated(arm.dose), evidence=False)
        allocated = next((index for index, arm in enumerate(spec.arms) if arm.given("allocation")), 0)
        yield self.given(f"arms.{allocated}.allocation", "Allocation, control first", self.ratio(), evidence=False)
        if isinstance(spec, OneOutcomeSpec):
            yield from recruitment.assumptions(self)

    def assumed(self) -> str | None:
        return recruitment.entering(self) if isinstance(self.spec, OneOutcomeSpec) else None

    def rounded(self, more: str | None) -> Blocks:
        size = self.design.sample_size
        exact, lost = fixed(self.design.unrounded.sample_size, 1), size.evaluable != size.total
        needed = (
            f"The target power needs {exact} {'evaluable ' * lost}participants. The number randomized is the next that "
            f"divides in the allocation ratio and keeps that power{' after dropout' * lost}."
        )
        if rounding := sentences(needed if self.design.solved_for == "sample_size" else None, more):
            yield f"**Rounding.** {rounding}"

    def arms_table(self, doses: Sequence[float] | None = None) -> Table:
        columns = {"Arm": [text(name) for name in self.spec.names]}
        columns |= {"Dose": [stated(dose) for dose in doses]} if doses else {}
        columns |= {
            "Randomized": [f"{size:,}" for size in self.design.sample_size.per_arm]
        } | self.endpoint.arm_columns()
        rows = list(zip(*columns.values(), strict=True))
        caption = f"The arms{' at the final analysis' if self.spec.interim else ''}, under the assumptions."
        return Table("arms", caption, list(columns), rows, "2l" + " 1r" * (len(columns) - 1))

    def power_figure(self, explored: Exploration, labels: Mapping[str, str]) -> Figure:
        """`labels` has the columns to draw."""
        curve, point = explored.curves["size"], (self.design.sample_size.total, self.design.power)
        lines = [charts.Line(curve["sample_size"], curve[column], label) for column, label in labels.items()]
        return Figure(
            "power",
            f"Power against the number randomized, for the assumed "
            f"effects{' and the same bounds' if self.spec.interim else ''}. The dot is this design.",
            "Power against the sample size, with the planned design marked.",
            [charts.lines(lines, "Participants randomized", "Power", point=point, whole_x=True)],
            height=2.7 if len(lines) == 1 else 3.1,
        )

    def checklist(self) -> Iterator[Item]:
        spec = self.spec
        baseline = "strata" if spec.given("strata") else "arms.0"
        effects = [f"arms.{index}" for index in range(1, len(spec.arms))]
        margin = ["hypothesis.margin"] if spec.hypothesis.margin else []
        return guidelines.topics(self, [baseline], effects, margin, looks=bool(spec.interim))
