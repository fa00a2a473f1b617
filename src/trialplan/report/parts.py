"""The four parts whose words make up the text of a comparative trial. Each has those before it, and knows none after.

| part | has the words for |
|---|---|
| endpoint | What is measured, and what is assumed of it |
| analysis | The test, and how its power is calculated and simulated |
| layout | Who is enrolled or randomized, and in what groups |
| procedure | The hypotheses, the looks and the rule that decides the trial |

Methods return Markdown. Those that are not abstract have nothing to say unless a part overrides them.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

from trialplan.report.core import tables
from trialplan.report.core.tables import Labels, Lever
from trialplan.report.document import Blocks, Figure
from trialplan.report.words import chance, percent, span, text
from trialplan.report.writer import Assumption, Described, Item
from trialplan.results.exploration import Exploration
from trialplan.results.interaction import InteractionDesign
from trialplan.results.multi_arm import SeveralArmsDesign
from trialplan.results.parallel import ParallelDesign
from trialplan.results.validation import Validation
from trialplan.spec.comparative import ComparativeSpec

S = TypeVar("S", bound=ComparativeSpec)
D = TypeVar("D", bound=ParallelDesign | SeveralArmsDesign | InteractionDesign)
Rows = Iterable[tuple[str, str]]
"""Of the key numbers on page one."""
Methods = Mapping[str, tuple[str, str]]
"""Each calculation's name, and how it works."""
_CLAIMS = {
    "superiority": ("superior", "superiority"),
    "non_inferiority": ("non-inferior", "non-inferiority"),
    "equivalence": ("equivalent", "equivalence"),
}


class Part(Described[S, D], ABC):
    """The phrases that follow from the spec and the design alone."""

    @property
    def kind(self) -> str:
        return self.spec.hypothesis.type

    @property
    def sided(self) -> str:
        return "two-sided" if self.spec.hypothesis.two_sided else "one-sided"

    @property
    def solved(self) -> str:
        """What was solved for. With a margin, an effect is not there to be detected."""
        effect = "detectable effect" if self.kind == "superiority" else "least favourable effect"
        names = {"effect": effect, "accrual_duration": "recruitment period", "follow_up": "follow-up"}
        names |= {"clusters": "number of clusters"}
        return names.get(self.design.solved_for, self.design.solved_for.replace("_", " "))

    def power(self) -> str:
        """That which the design attains."""
        return chance((self.design.attained or self.design).power)

    def time(self, length: float | None, exact: bool = False) -> str:
        return span(length or 0.0, self.spec.time_unit, 6 if exact else 3)

    def accrual_period(self) -> str:
        given = self.spec.accrual is not None and self.spec.accrual.length is not None
        return f"{'' if given else 'about '}{self.time(self.design.accrual_duration or 0.0, given)}"

    @property
    def interims(self) -> str:
        return "interim analysis" if self.spec.interim and self.spec.interim.number == 1 else "interim analyses"

    def claim(self) -> tuple[str, str]:
        """What the trial sets out to show, as an adjective and as a noun."""
        return (
            ("bioequivalent", "bioequivalence") if getattr(self.spec, "bioequivalence", False) else _CLAIMS[self.kind]
        )

    @property
    def pair(self) -> tuple[str, str]:
        """The control and the last treatment, in plain text. A single arm's control is its reference."""
        reference = getattr(self.spec, "reference", None)
        control = self.spec.arms[0].name if reference is None else reference.name or "the reference"
        return control, self.spec.arms[-1].name

    @property
    def control(self) -> str:
        return text(self.pair[0])

    @property
    def treated(self) -> str:
        return text(self.pair[1])

    def period(self) -> str:
        """To follow the number randomized."""
        return f", over {self.time(self.design.accrual_duration)}" if self.design.accrual_duration else ""

    def power_row(self) -> Assumption:
        if (target := self.spec.hypothesis.power) is None:
            return self.derived("Power", self.power(), "Solved for", "hypothesis.power")
        return self.given("hypothesis.power", "Target power", percent(target), evidence=False)

    def size_assumptions(self) -> Iterator[Assumption]:
        yield self.power_row()
        if self.spec.sample_size:
            yield self.given("sample_size", "Participants randomized", f"{self.spec.sample_size:,}")


class EndpointWords(Part[S, D]):
    ENDPOINT: ClassVar[str]
    """The kind of endpoint, to follow "The primary endpoint is"."""
    DURATIONS: ClassVar[bool] = False
    """Whether the sensitivity table has durations and events."""

    @abstractmethod
    def assumed_outcomes(self) -> str: ...

    @abstractmethod
    def outcome_assumptions(self) -> Iterator[Assumption]: ...

    @abstractmethod
    def effect_rows(self) -> Rows:
        """What the trial is powered for."""

    @abstractmethod
    def varied(self) -> Labels: ...

    def event_rows(self) -> Rows:
        return ()

    def time_rows(self) -> Rows:
        return ()

    def course(self, explored: Exploration) -> Blocks:
        """How the trial is expected to unfold."""
        yield from ()

    def sensitivity_remarks(self, explored: Exploration) -> Blocks:
        yield from ()


@dataclass(frozen=True)
class AnalysisWords(Part[S, D]):
    METHODS: ClassVar[Methods] = {}

    endpoint: EndpointWords[Any, Any]

    @abstractmethod
    def formula_source(self) -> str:
        """To follow "was calculated"."""

    @abstractmethod
    def simulated_data(self, conduct: str | None) -> Blocks:
        """How the check draws participants and analyses them. `conduct` is what the procedure adds."""

    def statistic_sentence(self) -> str | None:
        """For the protocol, if the test's name does not define it."""
        return None

    def other_tests(self, explored: Exploration) -> Blocks:
        yield from ()

    def crosscheck(self, explored: Exploration) -> str | None:
        return None


@dataclass(frozen=True)
class LayoutWords(Part[S, D]):
    endpoint: EndpointWords[Any, Any]
    analysis: AnalysisWords[Any, Any]

    @abstractmethod
    def aim(self) -> str:
        """What the trial compares, to open the summary."""

    @abstractmethod
    def size_sentence(self) -> str: ...

    @abstractmethod
    def size_rows(self) -> Rows: ...

    @abstractmethod
    def schematic(self, stages: Sequence[str]) -> Figure:
        """`stages` are the boxes of the analyses, in plain text."""

    @abstractmethod
    def assumptions(self) -> Iterator[Assumption]: ...

    @abstractmethod
    def checklist(self) -> Iterator[Item]: ...

    def assumed(self) -> str | None:
        """What the layout adds to the endpoint's assumptions."""
        return None

    def other_rows(self) -> Rows:
        return ()

    def varied(self) -> Labels:
        return {}

    def lever(self) -> Lever | None:
        """What changes when the trial is resized, if that is not simply its participants."""
        return None

    def resized(self, explored: Exploration) -> str | None:
        """The same in a sentence."""
        return None


@dataclass(frozen=True)
class ProcedureWords(Part[S, D]):
    endpoint: EndpointWords[Any, Any]
    analysis: AnalysisWords[Any, Any]
    layout: LayoutWords[Any, Any]

    @abstractmethod
    def test_sentence(self) -> str: ...

    @abstractmethod
    def conduct(self, protocol: bool) -> str:
        """From the analyses to the power: for the summary, or for the protocol."""

    @abstractmethod
    def error_rows(self) -> Rows: ...

    @abstractmethod
    def stages(self) -> list[str]: ...

    @abstractmethod
    def objective(self) -> Blocks: ...

    @abstractmethod
    def hypothesis_assumptions(self) -> Iterator[Assumption]: ...

    @abstractmethod
    def analysis_assumptions(self) -> Iterator[Assumption]: ...

    @abstractmethod
    def method(self) -> Blocks: ...

    @abstractmethod
    def decision_rules(self) -> Blocks: ...

    @abstractmethod
    def characteristics(self, explored: Exploration) -> Blocks: ...

    @abstractmethod
    def scenario(self, name: str) -> str: ...

    @abstractmethod
    def methods_opening(self, explored: Exploration) -> str | None:
        """None if there is no other method."""

    def methods(self) -> Methods:
        return self.analysis.METHODS

    def margin_sentence(self) -> str | None:
        return None

    def schedule_rows(self) -> Rows:
        return ()

    def simulated_conduct(self) -> str | None:
        return None

    def example_trials(self, validation: Validation) -> Blocks:
        yield from ()

    def sensitivity_opening(self, explored: Exploration) -> str:
        return tables.one_at_a_time(explored)

    def sensitivity_remarks(self, explored: Exploration) -> Blocks:
        yield from ()

    def after_assumptions(self) -> str | None:
        """For the protocol, in the paragraph of the assumptions."""
        return None

    def protocol_rules(self) -> Blocks:
        yield from ()

    def protocol_method(self) -> str:
        return f"The {self.solved} was calculated {self.analysis.formula_source()}."
