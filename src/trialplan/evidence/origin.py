"""Where a spec's evidence is looked for, and how a loaded spec remembers it. Every spec pays for this file alone."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from trialplan.spec.base import Spec
from trialplan.spec.errors import Origin, Problem, SpecError
from trialplan.spec.reader import MAX_DEPTH

if TYPE_CHECKING:
    from trialplan.results.evidence import Evidence

EVIDENCE = "evidence.json"
SEAL = ".sealed"
"""`verify` puts this beside its copy of a spec, which may be anyone's and must read nothing outside its folder."""
Steps = tuple[str | int, ...]


def requests(data: Any, steps: Steps = ()) -> Iterator[tuple[Steps, dict[str, Any]]]:
    """Each block of an unchecked spec that asks for evidence, with the way to it."""
    if steps and isinstance(data, dict) and ("from_data" in data or "from_studies" in data):
        yield steps, data
    elif isinstance(data, dict | list | tuple) and len(steps) < MAX_DEPTH:
        for step, child in data.items() if isinstance(data, dict) else enumerate(data):
            yield from requests(child, (*steps, step))


def with_value(data: Any, steps: Steps, value: Any) -> Any:
    """Blocks on the way are copied, since a dict may use one of them in two places."""
    if not steps:
        return value
    changed: Any = dict(data) if isinstance(data, dict) else list(data)
    changed[steps[0]] = with_value(data[steps[0]], steps[1:], value)
    return changed


def plain_name(name: str) -> str:
    """A file's name without its folder, and without what another system might refuse."""
    return "".join(c if c.isalnum() or c in "._- " else "_" for c in name.replace("\\", "/").rpartition("/")[2])


def bundled_name(name: str) -> str:
    """Where a bundle that was asked to hold a data file has it."""
    return f"data/{plain_name(name)}"


def is_published(spec: Path) -> bool:
    """Whether the spec may be a results folder's copy."""
    return spec.name == "spec.yaml" and spec.with_name("manifest.json").exists()


def is_sealed(spec: Path) -> bool:
    return spec.with_name(SEAL).exists()


def if_there(file: Path) -> bytes | None:
    return file.read_bytes() if file.is_file() else None


@dataclass(frozen=True)
class Supply:
    folder: Path = Path()
    """What the names of data files are relative to."""
    stored: bytes | None = None
    """An evidence.json made earlier, which stands in for a data file that `fetch` does not give."""
    fetch: Callable[[str], bytes | None] | None = None
    """Gives a data file by its name, in place of the folder."""
    known: str | None = None
    """The evidence that this run has found already, as JSON. An estimate is kept if its file has the same hash."""
    checks: bool = False
    """Whether to make the curves and checks that the appendix shows, as well as the values."""
    copies: bool = False
    """Whether the folder is a result's, which may hold copies of the data."""
    sealed: bool = False
    """Whether to read only those copies, wherever the spec's paths point."""

    @classmethod
    def beside(cls, spec: Path) -> "Supply":
        """In a results folder, a data file that is not where the spec says may be bundled, or its estimates stored."""
        if spec.parent.name == "inputs" and (stored := if_there(spec.with_name(f"{spec.name}.{EVIDENCE}"))):
            return cls.only(stored)
        if not is_published(spec):
            return cls(spec.parent)
        return cls(spec.parent, stored=if_there(spec.with_name(EVIDENCE)), copies=True, sealed=is_sealed(spec))

    def locate(self, name: str) -> Path | None:
        """Where a data file is to be read from; None if stored estimates must stand in for it."""
        if not self.copies:
            return self.folder / name
        places = [bundled_name(name)] if self.sealed else [name, bundled_name(name)]
        return next((self.folder / place for place in places if (self.folder / place).is_file()), None)

    @classmethod
    def only(cls, stored: bytes | None) -> "Supply":
        return cls(stored=stored, fetch=lambda _: None)


@dataclass(frozen=True, kw_only=True)
class Informed(Origin):
    """The origin of a spec with evidence."""

    evidence: "Evidence"
    data: Mapping[str, Path | None] = field(default_factory=dict)
    """By the name that the evidence gives it, where each data file was read; None if it was not."""

    def error(self, problems: Iterable[Problem]) -> SpecError:
        def traced(problem: Problem) -> Problem:
            found = [each for each in self.evidence.behind(problem.key) if len(each.key) <= len(problem.key)]
            if not found:
                return problem
            source = "from_data" if found[0].rows else "from_studies"
            return replace(problem, message=f"{problem.message} The value is the one that {source} gives.")

        return super().error(map(traced, problems))


def evidence_of(spec: Spec) -> "Evidence | None":
    return spec.origin.evidence if isinstance(spec.origin, Informed) else None


def data_of(spec: Spec) -> Mapping[str, Path | None]:
    return spec.origin.data if isinstance(spec.origin, Informed) else {}
