"""What a design must say for itself. The sections that every design has are built round this."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, Literal, NamedTuple, TypeVar

from trialplan.evidence.origin import evidence_of
from trialplan.report.document import Blocks, Figure
from trialplan.report.evidence import phrases
from trialplan.report.words import text
from trialplan.results.design import Design, solved_values
from trialplan.results.exploration import Exploration
from trialplan.results.validation import Validation
from trialplan.spec.base import Spec, dotted_keys

S = TypeVar("S", bound=Spec)
D = TypeVar("D", bound=Design)
Basis = Literal["given", "default", "derived", "estimated"]


class Assumption(NamedTuple):
    label: str
    value: str
    basis: Basis
    source: str
    key: str = ""
    """That of the spec which the row is about, if there is one. It is not printed."""


class Item(NamedTuple):
    """A line of the guideline checklist: where it is answered, or what the spec lacks."""

    guideline: str
    topic: str
    answer: str


@dataclass(frozen=True)
class Described(Generic[S, D]):
    """A design with its spec, which says where each assumption came from."""

    spec: S
    design: D

    @property
    def public(self) -> bool:
        """Whether to leave out whatever would let a reader work back from the trial's conduct to its interim result."""
        return getattr(self.spec.report, "audience", None) == "public"

    def source(self, key: str) -> str | None:
        """What the spec cites for a key: its own source, those of its parts, or that of the nearest block round it."""
        sources, estimated = self.spec.sources, self.estimated_from(key)
        found = [words for other, words in sources.items() if f"{other}.".startswith(f"{key}.")]
        while not found and (key := key.rpartition(".")[0]):
            found = [sources[key]] if key in sources else []
        return "; ".join(dict.fromkeys([*map(text, found), *estimated])) or None

    def estimated_from(self, key: str) -> list[str]:
        """The data or studies that gave a key, if any did."""
        if (evidence := evidence_of(self.spec)) is None:
            return []
        return [f"{phrases.source(each)} (@sec-evidence)" for each in evidence.behind(key)]

    def given(self, key: str, label: str, value: str, *, evidence: bool = True) -> Assumption:
        """A row for a key of the spec, given or left at its default. `evidence` is False for a mere choice."""
        if key in solved_values(self.design):
            return self.derived(label, value, "Solved for", key)
        if key not in dotted_keys(self.spec):
            return Assumption(label, value, "default", "", key)
        basis: Basis = "estimated" if self.estimated_from(key) else "given"
        return Assumption(label, value, basis, self.source(key) or ("*No source given*" if evidence else ""), key)

    def derived(self, label: str, value: str, how: str = "", key: str = "") -> Assumption:
        return Assumption(label, value, "derived", how, key)

    def sourced(self, key: str, where: str = "@sec-assumptions") -> str:
        """A checklist answer that needs a source."""
        return where if self.source(key) else f"**Not in the spec**: add a source for `{key}`"


class Writer(Described[S, D], ABC):
    """Methods return Markdown, so a user's words pass through `words.text`. An empty section is left out."""

    @abstractmethod
    def summary(self) -> str:
        """The design in one paragraph, for a clinician."""

    @abstractmethod
    def key_numbers(self) -> Iterable[tuple[str, str]]:
        """For page one, and for `trialplan size`."""

    @abstractmethod
    def schematic(self) -> Figure: ...

    @abstractmethod
    def objective(self) -> Blocks: ...

    @abstractmethod
    def assumptions(self) -> Iterator[Assumption]: ...

    @abstractmethod
    def method(self) -> Blocks: ...

    @abstractmethod
    def decision_rules(self) -> Blocks: ...

    @abstractmethod
    def operating_characteristics(self, explored: Exploration) -> Blocks: ...

    @abstractmethod
    def simulated_data(self) -> Blocks:
        """How the check draws patients and analyses them."""

    @abstractmethod
    def scenario(self, name: str) -> str:
        """What is true in a simulated scenario."""

    def example_trials(self, validation: Validation) -> Blocks:
        yield from ()

    def sensitivity(self, explored: Exploration) -> Blocks:
        yield from ()

    def other_methods(self, explored: Exploration) -> Blocks:
        yield from ()

    @abstractmethod
    def checklist(self) -> Iterator[Item]:
        """Beyond the estimand's attributes, which every design has."""

    @abstractmethod
    def protocol(self) -> Blocks:
        """The sample-size section, up to its last paragraph."""

    @abstractmethod
    def protocol_method(self) -> str:
        """The opening of that last paragraph: the method with its reference. The software and check follow."""

    def crosscheck(self, explored: Exploration) -> str | None:
        """An R script that recomputes the design in rpact, if rpact can express it."""
        return None
