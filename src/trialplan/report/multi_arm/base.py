"""What is said of a trial with several arms, however they are compared."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar, TypeVar

from trialplan.report import charts, guidelines
from trialplan.report.core import tables
from trialplan.report.core.sized import SizedWriter
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.words import capital, fixed, listing, mid_sentence, sentences, stated, text
from trialplan.report.writer import Assumption, Item
from trialplan.results.exploration import Exploration
from trialplan.results.multi_arm import SeveralArmsDesign
from trialplan.spec.multi_arm.common import SeveralArmsSpec

S = TypeVar("S", bound=SeveralArmsSpec)
D = TypeVar("D", bound=SeveralArmsDesign)
_MOST_BOXES = 4


class SeveralArmsWriter(SizedWriter[S, D]):
    """A design's writer joins one subclass for its endpoint with one for its kind of comparison."""

    ENDPOINT: ClassVar[str]
    QUANTITY: ClassVar[str]
    SYMBOL: ClassVar[str]
    VARIED: ClassVar[tables.Labels]

    @abstractmethod
    def test_name(self) -> str:
        """With its article."""

    @abstractmethod
    def scores(self) -> Blocks:
        """Defines the statistics."""

    @abstractmethod
    def analysis_box(self) -> str: ...

    @abstractmethod
    def arm_columns(self) -> dict[str, list[str]]: ...

    @abstractmethod
    def effects(self) -> tuple[str, str]:
        """The row of page one that shows what the trial is powered for."""

    def counted(self) -> str:
        return "participants"

    def ratio(self) -> str:
        return ":".join(map(str, self.spec.ratio))

    def shares(self) -> str:
        sizes = self.design.sample_size.per_arm
        if len(set(sizes)) == 1:
            return f"{sizes[0]:,} to each arm"
        if len(sizes) > 3 and len(set(sizes[1:])) == 1:
            return f"{sizes[0]:,} to {text(self.spec.names[0])} and {sizes[1]:,} to each other arm"
        return listing([f"{size:,} to {text(name)}" for size, name in zip(sizes, self.spec.names, strict=True)])

    def schematic(self) -> Figure:
        size, names = self.design.sample_size, self.spec.names
        arms = [f"{charts.fit(name, 28, 1)}\n{n:,} participants" for name, n in zip(names, size.per_arm, strict=True)]
        if len(arms) > _MOST_BOXES:
            arms = [arms[0], f"{len(arms) - 1} other arms\n{sum(size.per_arm[1:]):,} participants"]
        ratio = "equally" if len(names) > _MOST_BOXES and len(set(self.spec.ratio)) == 1 else self.ratio()
        columns = [[f"Randomize {ratio}\n{size.total:,} participants"], arms, [self.analysis_box()]]
        alt = "Flow diagram from randomization through the arms to the analysis."
        return Figure(
            "schematic", "The trial in outline.", alt, [charts.flow(columns)], height=0.45 * max(3, len(arms))
        )

    def sensitivity(self, explored: Exploration) -> Blocks:
        yield tables.one_at_a_time(explored)
        yield tables.sensitivity(explored, self.VARIED, None)

    def analyses(self) -> str:
        return f"Up to {self.spec.interim.number + 1} analyses" if self.spec.interim else "One analysis"

    def compared(self) -> str:
        spec = self.spec
        endpoint = mid_sentence(spec.endpoint.name) if spec.endpoint.name else self.ENDPOINT
        arms = listing([f"{text(spec.names[0])} (the control)", *map(text, spec.names[1:])])
        return f"The trial compares {endpoint} among {len(spec.names)} arms: {arms}."

    def trial_assumptions(self, comparison: str) -> Iterator[Assumption]:
        """From the power or size to the test."""
        spec = self.spec
        yield from self.size_assumptions()
        yield from self.outcome_assumptions()
        for index, arm in enumerate(spec.arms):
            if arm.count > 1:
                label = f"Number of arms, {text(arm.name)}"
                yield self.given(f"arms.{index}.count", label, str(arm.count), evidence=False)
            if arm.dose is not None:
                yield self.given(f"arms.{index}.dose", f"Dose, {text(arm.name)}", stated(arm.dose), evidence=False)
        allocated = next((index for index, arm in enumerate(spec.arms) if arm.given("allocation")), 0)
        yield self.given(f"arms.{allocated}.allocation", "Allocation, control first", self.ratio(), evidence=False)
        yield self.given("analysis.comparison", "Comparison", capital(comparison), evidence=False)
        yield self.given("analysis.test", "Test", capital(self.test_name().partition(" ")[2]), evidence=False)

    def rounded(self) -> Blocks:
        size = self.design.sample_size
        exact, lost = fixed(self.design.unrounded.sample_size, 1), size.evaluable != size.total
        needed = (
            f"The target power needs {exact} {'evaluable ' * lost}participants. The number randomized is the next that "
            f"divides in the allocation ratio and keeps that power{' after dropout' * lost}."
        )
        if rounding := sentences(needed if self.solved else None, self.rounding()):
            yield f"**Rounding.** {rounding}"

    def arms_table(self, doses: Sequence[float] | None = None) -> Table:
        columns = {"Arm": [text(name) for name in self.spec.names]}
        columns |= {"Dose": [stated(dose) for dose in doses]} if doses else {}
        columns |= {"Randomized": [f"{size:,}" for size in self.design.sample_size.per_arm]} | self.arm_columns()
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
