"""The one writer of comparative trials. It has words for an endpoint, an analysis, a layout and a procedure."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from trialplan.report.core import tables
from trialplan.report.document import Blocks, Figure
from trialplan.report.parts import AnalysisWords, EndpointWords, LayoutWords, ProcedureWords
from trialplan.report.words import sentences
from trialplan.report.writer import Assumption, Item, Writer
from trialplan.results.design import solved_values
from trialplan.results.exploration import Exploration
from trialplan.results.validation import Validation

P = TypeVar("P", bound=ProcedureWords[Any, Any])


@dataclass(frozen=True)
class Composition(Generic[P]):
    """Which words a design has. Called with a spec and its design, it gives their writer."""

    endpoint: type[EndpointWords[Any, Any]]
    analysis: type[AnalysisWords[Any, Any]]
    layout: type[LayoutWords[Any, Any]]
    procedure: type[P]

    def parts(self, spec: Any, design: Any) -> P:
        """The procedure's words, which have the others."""
        endpoint = self.endpoint(spec, design)
        analysis = self.analysis(spec, design, endpoint)
        return self.procedure(spec, design, endpoint, analysis, self.layout(spec, design, endpoint, analysis))

    def __call__(self, spec: Any, design: Any) -> "ComparativeWriter":
        return ComparativeWriter.of(self.parts(spec.completed(solved_values(design)), design))


@dataclass(frozen=True)
class ComparativeWriter(Writer[Any, Any]):
    endpoint: EndpointWords[Any, Any]
    analysis: AnalysisWords[Any, Any]
    layout: LayoutWords[Any, Any]
    procedure: ProcedureWords[Any, Any]

    @classmethod
    def of(cls, words: ProcedureWords[Any, Any]) -> "ComparativeWriter":
        return cls(words.spec, words.design, words.endpoint, words.analysis, words.layout, words)

    def _opening(self, protocol: bool) -> str:
        return sentences(
            self.layout.aim(),
            self.procedure.margin_sentence() if protocol else None,
            self.procedure.test_sentence(),
            self.layout.size_sentence(),
            self.procedure.conduct(protocol),
        )

    def summary(self) -> str:
        return self._opening(protocol=False)

    def key_numbers(self) -> Iterator[tuple[str, str]]:
        yield from self.layout.size_rows()
        yield from self.endpoint.event_rows()
        yield from self.procedure.schedule_rows()
        yield from self.endpoint.effect_rows()
        yield from self.procedure.error_rows()
        yield from self.endpoint.time_rows()
        yield from self.layout.other_rows()

    def schematic(self) -> Figure:
        return self.layout.schematic(self.procedure.stages())

    def objective(self) -> Blocks:
        return self.procedure.objective()

    def assumptions(self) -> Iterator[Assumption]:
        yield from self.procedure.hypothesis_assumptions()
        yield from self.endpoint.outcome_assumptions()
        yield from self.layout.assumptions()
        yield from self.procedure.analysis_assumptions()

    def method(self) -> Blocks:
        return self.procedure.method()

    def decision_rules(self) -> Blocks:
        return self.procedure.decision_rules()

    def operating_characteristics(self, explored: Exploration) -> Blocks:
        yield from self.procedure.characteristics(explored)
        yield from self.endpoint.course(explored)

    def simulated_data(self) -> Blocks:
        return self.analysis.simulated_data(self.procedure.simulated_conduct())

    def scenario(self, name: str) -> str:
        return self.procedure.scenario(name)

    def example_trials(self, validation: Validation) -> Blocks:
        return self.procedure.example_trials(validation)

    def sensitivity(self, explored: Exploration) -> Blocks:
        if not explored.sensitivity:
            return
        yield sentences(self.procedure.sensitivity_opening(explored), self.layout.resized(explored))
        labels, unit = {**self.endpoint.varied(), **self.layout.varied()}, self.spec.time_unit
        yield tables.sensitivity(explored, labels, unit if self.endpoint.DURATIONS else None, self.layout.lever())
        yield from self.procedure.sensitivity_remarks(explored)
        yield from self.endpoint.sensitivity_remarks(explored)

    def other_methods(self, explored: Exploration) -> Blocks:
        if opening := self.procedure.methods_opening(explored):
            yield opening
            yield tables.other_methods(explored, self.procedure.methods(), self.layout.lever())
        yield from self.analysis.other_tests(explored)

    def checklist(self) -> Iterator[Item]:
        return self.layout.checklist()

    def protocol(self) -> Blocks:
        yield self._opening(protocol=True)
        yield sentences(
            self.analysis.statistic_sentence(),
            self.endpoint.assumed_outcomes(),
            self.layout.assumed(),
            self.procedure.after_assumptions(),
        )
        yield from self.procedure.protocol_rules()

    def protocol_method(self) -> str:
        return self.procedure.protocol_method()

    def crosscheck(self, explored: Exploration) -> str | None:
        return self.analysis.crosscheck(explored)
