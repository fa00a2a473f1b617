"""The words for the layout of one comparison, and for that of two parallel arms."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, TypeVar

from trialplan.report import charts, guidelines
from trialplan.report.core import recruitment, two_arms
from trialplan.report.core.analysis import ComparedAnalysis
from trialplan.report.core.endpoint import ComparedEndpoint
from trialplan.report.document import Blocks, Figure
from trialplan.report.parts import LayoutWords, Rows, S
from trialplan.report.words import count, mid_sentence, percent, sentences
from trialplan.report.writer import Assumption, Item
from trialplan.results.exploration import Exploration
from trialplan.results.parallel import Look, ParallelDesign
from trialplan.spec.comparative import OneOutcomeSpec
from trialplan.spec.two_arms import ParallelSpec

P = TypeVar("P", bound=ParallelSpec)


class ComparedLayout(LayoutWords[S, ParallelDesign]):
    ENROLS: ClassVar[str] = "randomizes"

    endpoint: ComparedEndpoint[Any]
    analysis: ComparedAnalysis[Any]

    @abstractmethod
    def test_sentence(self) -> str: ...

    def assumed(self) -> str | None:
        """An endpoint whose data grow with follow-up has the recruitment among its own assumptions."""
        return recruitment.entering(self) if isinstance(self.spec, OneOutcomeSpec) else None

    def enrolled(self) -> str:
        return "Participants randomized"

    @property
    def counted(self) -> str:
        """What the information is counted in."""
        return self.endpoint.counted

    def count_at(self, look: Look) -> int:
        """How many of those an analysis has."""
        return look.events or look.sample_size

    @property
    def may_stop_short(self) -> bool:
        """Whether an early stop can leave some participants unenrolled."""
        expected = self.design.expected_sample_size
        return expected.h0 + expected.h1 < 2 * self.design.sample_size.total - 0.5

    def mean_size(self, assumed: str, null: str) -> str:
        """A sentence, from the mean numbers of participants of a trial that can stop early."""
        counting = "counting all who have entered when it stops"
        if self.design.accrual_duration is None:
            counting = "if nobody is still awaiting an outcome when it stops"
        return f"On average it {self.ENROLS} {assumed} and {null} participants respectively, {counting}."

    def effect_curve(self, explored: Exploration) -> charts.Draw:
        (axis, label), powers = self.endpoint.effect_axis(explored), explored.curves["effect"]["power"]
        return charts.lines(
            [charts.Line(axis, powers)],
            label,
            "Power",
            point=(self.endpoint.assumed_on_axis(), self.analysis.planned_power()),
        )

    def size_curve(self, explored: Exploration) -> charts.Draw:
        curve, planned = explored.curves["size"], self.design.sample_size.total
        point = planned, curve["power"][curve["sample_size"].index(planned)]
        return charts.lines(
            [charts.Line(curve["sample_size"], curve["power"])],
            self.enrolled(),
            "Power",
            point=point,
            whole_x=True,
        )

    def power_curves(self, explored: Exploration, error_rates: str) -> Blocks:
        """`error_rates` is the sentence that opens the section."""
        remark = "Its curves come from the formula, not from simulation." if self.design.search else None
        yield sentences(
            error_rates,
            "@fig-power shows how power changes with the true effect and with the size of the trial.",
            "Its curves leave out the re-estimation." if self.design.reestimation else remark,
        )
        yield Figure(
            "power",
            "Power against the true effect, for the trial as planned (left), and against its size, for the assumed "
            "effect (right). The dot is this design.",
            "Two power curves, one against the effect and one against the sample size, with the planned design marked.",
            [self.effect_curve(explored), self.size_curve(explored)],
        )


class Parallel(ComparedLayout[P]):
    def aim(self) -> str:
        endpoint = self.spec.endpoint.name
        opening = f"The primary endpoint is {mid_sentence(endpoint) if endpoint else self.endpoint.ENDPOINT}"
        aim = f"The trial is designed to show that {self.treated} is {self.claim()[0]} to {self.control}"
        if self.kind == "equivalence":
            low, high = map(self.endpoint.on_effect_scale, sorted(self.endpoint.null_values()))
            aim += f", meaning that the {self.endpoint.measure} lies between {low} and {high}"
        elif self.kind == "non_inferiority":
            aim += f", with a margin of {self.endpoint.margin()} for the {self.endpoint.measure}"
            aim += f", where {'higher' if self.endpoint.better > 0 else 'lower'} values are better"
        return f"{opening.removesuffix('.')}. {aim}."

    def test_sentence(self) -> str:
        alpha, compared = (
            percent(self.spec.hypothesis.alpha),
            f"The arms will be compared by {self.analysis.test_name()}",
        )
        if self.kind == "equivalence":
            return (
                f"{compared}, as two one-sided tests, each at {'an overall' if self.spec.interim else 'a'} "
                f"significance level of {alpha}."
            )
        return f"{compared} at {'an overall' if self.spec.interim else 'a'} {self.sided} significance level of {alpha}."

    def size_sentence(self) -> str:
        size, verb = self.design.sample_size, "will randomize up to" if self.may_stop_short else "will randomize"
        if self.design.reestimation and not self.design.events:
            verb = "is planned to randomize"
        period = f", over {self.accrual_period()}" if self.design.accrual_duration else ""
        people = f"{count(size.total, 'participant')}{two_arms.allotted(self.spec, size.per_arm)}"
        return sentences(f"The trial {verb} {people}{period}.", self.endpoint.followed())

    def size_rows(self) -> Rows:
        size = self.design.sample_size
        yield "Participants randomized", f"{size.total:,} ({two_arms.shared_out(self.spec, size.per_arm)})"
        if size.evaluable != size.total:
            yield "Evaluable participants", f"{size.evaluable:,}"

    def schematic(self, stages: Sequence[str]) -> Figure:
        size = self.design.sample_size
        period = f"\nover {self.accrual_period()}" if self.design.accrual_duration else ""
        arms = [f"{self.pair[arm]}\n{count(size.per_arm[arm], 'participant')}" for arm in (1, 0)]
        columns = [[f"Randomize {two_arms.ratio(self.spec)}\n{size.total:,} participants{period}"], arms]
        alt = "Flow diagram from randomization through the two arms to the analysis."
        boxes = charts.flow([*columns, *([stage] for stage in stages)])
        return Figure("schematic", "The trial in outline.", alt, [boxes], height=1.35)

    def assumptions(self) -> Iterator[Assumption]:
        spec, label = self.spec, f"Allocation, {self.treated} to {self.control}"
        allocated = "arms.0.allocation" if spec.arms[0].given("allocation") else "arms.1.allocation"
        yield self.given(allocated, label, two_arms.ratio(spec), evidence=False)
        if spec.sample_size:
            yield self.given("sample_size", "Participants randomized", f"{spec.sample_size:,}")
        yield from recruitment.assumptions(self, self.follow_up_label())

    def follow_up_label(self) -> str:
        return self.endpoint.follow_up_label()

    def checklist(self) -> Iterator[Item]:
        spec = self.spec
        effect = [] if self.design.solved_for == "effect" else [spec.effect_key()]
        margin = ["hypothesis.margin"] if self.design.effect.margin else []
        return guidelines.topics(
            self, ["arms.0"], effect, margin, looks=bool(spec.interim), blinded_review=bool(spec.reestimation)
        )
