"""The trials of one run, and the slice of each spec and of the code that each rule depends on."""

import json
import math
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from trialplan.audit.environment import code_hash, installed, main_versions
from trialplan.evidence.origin import EVIDENCE, data_of, evidence_of, is_published, is_sealed, plain_name
from trialplan.files import ON_WINDOWS, has_hash, portable, sha256, to_json, write_json
from trialplan.loading import load_file, load_stored
from trialplan.report import fonts
from trialplan.spec import reader
from trialplan.spec.base import Spec, block_count
from trialplan.spec.errors import Problem, SpecError
from trialplan.spec.values import printable

MAX_FILE_BYTES = 20_000_000
_SLOW_PATIENTS_A_MINUTE = 30_000_000
_CONTRACT = ("spec/", "results/")
_SETTINGS = {
    "calculate": (),
    "explore": (),
    "simulate": ("iterations", "seed"),
    "judge": ("iterations", "seed", "tolerance"),
}
_USES = {
    "fit": (*_CONTRACT, "steps/fitting", "stats/", "data/", "evidence/"),
    "check": (*_CONTRACT, "steps/trials", "steps/documents"),
    "calculate": (*_CONTRACT, "steps/compute", "stats/", "designs/"),
    "explore": (*_CONTRACT, "steps/compute", "stats/", "designs/"),
    "simulate": (*_CONTRACT, "steps/compute", "simulation/"),
    "amend": (*_CONTRACT, "steps/documents", "audit/", "stats/", "designs/", "simulation/"),
    "report": (*_CONTRACT, "steps/documents", "report/", "evidence/", "audit/", "/reports/"),
}

Known = Mapping[str, Mapping[str, str]]
"""By the full path of a spec, what the run found as it began: its `text`, and its `evidence` as JSON."""


@dataclass(frozen=True)
class Trial:
    spec: Spec
    path: Path
    known: Known = field(default_factory=dict)

    @classmethod
    def load(cls, path: Path | str, known: Known | None = None) -> "Trial":
        known, full = known or {}, Path(path).resolve()
        found = known.get(str(full), {})
        trial = cls(load_file(Path(path), text=found.get("text"), known=found.get("evidence")), full, known)
        problems = [Problem(key, message) for key, file in trial.files().items() if (message := _unusable(key, file))]
        if problems:
            raise trial.spec.origin.error(problems)
        trial.inputs  # noqa: B018 (reading them checks an earlier spec)
        return trial

    def files(self) -> dict[str, Path]:
        """Where the files that the spec names are."""
        return {key: self._locate(key, name) for key, name in self.spec.files().items()}

    def _locate(self, key: str, name: str) -> Path:
        """A results folder's copy stands in for a file that is not at its path, or that a run of this spec replaced."""
        named, copy = self.path.parent / name, self.path.parent / kept_name(name)
        if is_published(self.path) and (is_sealed(self.path) or (copy.is_file() and not named.is_file())):
            return copy
        if key == "amendment.previous" and is_published(named) and _amends(named) == name:
            return kept if (kept := named.parent / kept_name(name)).is_file() else named
        return named

    def notices(self) -> Iterator[str]:
        """Sentences on where the run does not read a file from the path that the spec gives."""
        name = self.spec.files().get("amendment.previous")
        if (
            name
            and is_published(self.path.parent / name)
            and self.files()["amendment.previous"].parent.name == "inputs"
        ):
            yield (
                f"amendment.previous names {name}, which this amendment has replaced, so the earlier spec that is "
                "kept in that folder's inputs/ is used. To amend once more, copy the spec out of the results, and "
                "name the copy."
            )
        for name in (name for name, path in data_of(self.spec).items() if path is None):
            yield f"{name} is not here, so the estimates in {EVIDENCE} are used as they are."

    def edited(self) -> list[str]:
        """The files that are no longer as they were when the spec was loaded. Publishing may have changed others."""
        evidence, hashes = evidence_of(self.spec), self.file_hashes()
        loaded = {
            file: hashes[kept_name(self.spec.files()[key])]
            for key, file in self.files().items()
            if key != "amendment.previous" or not is_published(file)
        }
        loaded |= {path: evidence.data_files()[name] for name, path in data_of(self.spec).items() if path and evidence}
        changed = [path.name for path, digest in loaded.items() if not has_hash(path, digest)]
        with suppress(SpecError):
            if reader.read(self.path)[1].text == self.spec.origin.text:
                return changed
        return [self.path.name, *changed]

    def as_known(self) -> Known:
        """What the jobs are given, so that they need not parse the data, and do not see an edit made meanwhile."""
        known = {path: {"evidence": evidence} for path, evidence in self.evidence.items()}
        return with_text(known, str(self.path), self.spec.origin.text)

    @cached_property
    def inputs(self) -> dict[str, bytes]:
        """What a results folder keeps of the files that the spec names, by its names for them."""
        kept = {kept_name(self.spec.files()[key]): file.read_bytes() for key, file in self.files().items()}
        previous = self.files().get("amendment.previous")
        if previous and (evidence := self.evidence.get(str(previous))):
            name = kept_name(self.spec.files()["amendment.previous"])
            kept[f"{name}.{EVIDENCE}"] = evidence.encode()
        return kept

    @cached_property
    def evidence(self) -> dict[str, str]:
        """As JSON, by the path of this spec and of the one that it amends. A published one keeps its own estimates."""
        specs = {self.path: self.spec}
        if previous := self.files().get("amendment.previous"):
            known = self.known.get(str(previous), {}).get("evidence")
            stored = is_published(previous) and previous.with_name(EVIDENCE).is_file()
            specs[previous] = load_stored(previous.parent) if stored else load_file(previous, known=known)
        return {str(path): to_json(found.to_dict()) for path, spec in specs.items() if (found := evidence_of(spec))}

    def file_hashes(self) -> dict[str, str]:
        return {name: sha256(content) for name, content in self.inputs.items()}

    def estimates(self) -> str:
        """What the spec asks of its evidence and what it gets, as JSON; empty if it asks nothing."""
        if (evidence := evidence_of(self.spec)) is None:
            return ""
        asked = [each.model_dump(include={"key", "request", "value", "rows"}) for each in evidence.estimates]
        return json.dumps([evidence.time_unit, *asked])

    def numbers(self, stage: str) -> str:
        """The spec without its wording, as JSON, with only the settings and questions that this stage uses."""
        data = self.spec.numeric_part()
        if stage != "explore":
            scenarios, _ = data.pop("sensitivity", {}).get("scenarios"), data.pop("assurance", None)
            data |= {"sensitivity": {"scenarios": scenarios}} if scenarios and stage != "calculate" else {}
        given = self.spec.as_given().get("simulation", {})
        data["simulation"] = data.get("simulation", {}) | {key: given[key] for key in _SETTINGS[stage] if key in given}
        return json.dumps(data)

    def software(self, stage: str) -> str:
        """Changes when the code or a library that this stage uses does."""
        simulates = {
            "calculate": self.spec.designed_by_simulation,
            "explore": self.spec.sensitivity or self.spec.assurance,
        }
        parts = _USES[stage] + (_USES["simulate"] if simulates.get(stage) else ())
        libraries = list(main_versions().values())
        if stage == "report":
            libraries += [installed(name) for name in ("matplotlib", "pillow", "pypandoc-binary", "typst")]
        if stage == "fit":
            libraries += [installed(name) for name in ("lifelines", "openpyxl", "pandas", "pyreadstat")]
        return " ".join([code_hash(parts), *libraries])

    @property
    def simulated_trials(self) -> int:
        return self.spec.simulation.iterations * len(self.spec.simulated_scenarios())

    def chunks(self, trials_per_chunk: int) -> int:
        """No more than there are blocks of trials in a scenario."""
        return min(
            math.ceil(self.simulated_trials / max(trials_per_chunk, 1)), block_count(self.spec.simulation.iterations)
        )

    def chunk_minutes(self, design: str, chunks: int) -> int:
        """A generous limit, for a cluster's scheduler."""
        patients = json.loads(Path(design).read_bytes())["sample_size"]["total"]
        return 5 + math.ceil(self.simulated_trials / chunks * patients / _SLOW_PATIENTS_A_MINUTE)


def with_text(known: Known | None, path: str, text: str) -> Known:
    full = str(Path(path).resolve())
    return {**(known or {}), full: {**(known or {}).get(full, {}), "text": text}}


def kept_name(name: str) -> str:
    """Where a results folder keeps its copy of a file that the spec names."""
    return f"inputs/{plain_name(name)}"


def _amends(spec: Path) -> str | None:
    """What a spec gives as `amendment.previous`, without checking the rest of it."""
    with suppress(SpecError, LookupError, TypeError):
        return printable(reader.read(spec)[0]["amendment"]["previous"])
    return None


def _unusable(key: str, file: Path) -> str | None:
    if not file.is_file():
        missing = f"names {file.name}, which is not there. The path is relative to the spec."
        return f"{missing} {fonts.REMEDY}" if key == "report.font" else missing
    if file.stat().st_size > MAX_FILE_BYTES:
        return f"names a file larger than the limit of {MAX_FILE_BYTES:,} bytes. Use a smaller one."
    if key == "amendment.previous":
        return None
    if key == "report.font":
        return None if fonts.characters(file) else f"names {file.name}, which is not a font. {fonts.REMEDY}"
    try:
        with zipfile.ZipFile(file) as archive:
            archive.getinfo("word/styles.xml")
    except (zipfile.BadZipFile, KeyError):
        return f"names {file.name}, which is not a Word document. Save it as .docx."
    return None


def load_all(paths: Iterable[Path | str], known: Known | None = None) -> dict[str, Trial]:
    """The trials by the names of their folders. Raises one SpecError for the faults of all the specs."""
    trials: dict[str, Trial] = {}
    problems: list[Problem] = []
    for path in {Path(path).resolve(): path for path in paths}.values():
        try:
            trial = Trial.load(path, known)
            if (other := trials.setdefault(trial.spec.trial.id.casefold(), trial)) is not trial:
                message = (
                    f"is also the id in {other.spec.origin.file}, so they would share a results folder. Change one."
                )
                raise trial.spec.origin.error([Problem("trial.id", message)])
        except SpecError as error:
            problems += error.problems
    if problems:
        raise SpecError(problems)
    return {(portable if ON_WINDOWS else str)(trial.spec.trial.id): trial for trial in trials.values()}


@contextmanager
def refusing(folder: Path) -> Iterator[None]:
    """A job that finds no design leaves its reasons where `refusals` looks, and exits as for bad input."""
    try:
        yield
    except SpecError as error:
        write_json(folder / "refusal.json", [(problem.key, problem.message) for problem in error.problems])
        print(error)
        raise SystemExit(2) from None


def refusals(trials: dict[str, Trial], work: Path) -> list[Problem]:
    """Why jobs turned specs down, placed at their lines."""
    found: list[Problem] = []
    for name, trial in trials.items():
        if (file := work / name / "refusal.json").exists():
            found += trial.spec.origin.error(Problem(*pair) for pair in json.loads(file.read_bytes())).problems
    return found
