"""Two arms in two subgroups, in words; and what an endpoint and its model must say of them."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, TypeVar

from trialplan.report import charts, guidelines
from trialplan.report.core import tables, two_arms
from trialplan.report.document import Blocks, Figure
from trialplan.report.parts import AnalysisWords, EndpointWords, LayoutWords, Rows
from trialplan.report.words import about, fixed, mid_sentence, percent, text
from trialplan.report.writer import Assumption, Item
from trialplan.results.interaction import InteractionDesign
from trialplan.spec.interaction import InteractionSpec

S = TypeVar("S", bound=InteractionSpec)


class EndpointBySubgroup(EndpointWords[S, InteractionDesign]):
    MEASURE: ClassVar[str]
    VARIED: ClassVar[tables.Labels]

    @property
    def names(self) -> list[str]:
        return [text(subgroup.name) for subgroup in self.spec.subgroups]

    @abstractmethod
    def conduct(self) -> str | None:
        """Which data the analysis will have."""

    def effect_rows(self) -> Rows:
        ratio = about(self.design.interaction_ratio)
        yield f"Ratio of {self.MEASURE}s", f"{ratio} ({self.names[1]} to {self.names[0]})"

    def varied(self) -> tables.Labels:
        return {
            "interaction_ratio": (f"Ratio of {self.MEASURE}s", about),
            "share": (f"Share in {self.names[1]}", lambda share: percent(share, 3)),
            **self.VARIED,
        }


class InteractionModel(AnalysisWords[S, InteractionDesign]):
    MODEL: ClassVar[str]

    @abstractmethod
    def variance(self) -> Blocks:
        """Defines each subgroup's variance."""

    @abstractmethod
    def rounding(self) -> str | None: ...


class Subgroups(LayoutWords[InteractionSpec, InteractionDesign]):
    endpoint: EndpointBySubgroup[Any]

    def aim(self) -> str:
        spec, (first, second) = self.spec, self.endpoint.names
        endpoint = mid_sentence(spec.endpoint.name) if spec.endpoint.name else self.endpoint.ENDPOINT
        subgroups = f"differs between two subgroups, {first} and {second}"
        question = f"the effect of {self.treated} against {self.control} on {endpoint} {subgroups}"
        if not spec.hypothesis.two_sided:
            question = (
                f"the {self.endpoint.MEASURE} of {self.treated} against {self.control} for {endpoint} is "
                f"{'lower' if self.design.direction < 0 else 'higher'} in the subgroup {second} than in {first}"
            )
        return f"The trial tests whether {question}."

    def _arms(self) -> str:
        return two_arms.shared_out(self.spec, self.design.sample_size.per_arm)

    def size_sentence(self) -> str:
        return (
            f"The trial will randomize {self.design.sample_size.total:,} participants, {self._arms()}{self.period()}."
        )

    def size_rows(self) -> Rows:
        yield "Participants randomized", f"{self.design.sample_size.total:,} ({self._arms()})"

    def assumptions(self) -> Iterator[Assumption]:
        key = f"arms.{int(self.spec.arms[1].given('allocation'))}.allocation"
        yield self.given(key, "Allocation, experimental to control", two_arms.ratio(self.spec), evidence=False)

    def schematic(self, stages: Sequence[str]) -> Figure:
        total = self.design.sample_size.total
        subgroups = [
            f"{charts.fit(each.name, 28, 1)}\nabout {fixed(each.share * total)}, from both arms"
            for each in self.spec.subgroups
        ]
        columns = [
            [f"Randomize {total:,} participants\n{two_arms.ratio(self.spec)} between the two arms"],
            subgroups,
            list(stages),
        ]
        alt = "Flow diagram from randomization through the two subgroups to the analysis."
        return Figure(
            "schematic",
            "The trial in outline. Its participants fall into two subgroups.",
            alt,
            [charts.flow(columns)],
            height=1.35,
        )

    def checklist(self) -> Iterator[Item]:
        key = "survival" if self.design.events else "proportion"
        effects = [self.spec.effect_key(), f"subgroups.0.{self.spec.EFFECT}"]
        return guidelines.topics(self, [f"subgroups.{index}.{key}" for index in (0, 1)], effects)
