"""manifest.json: what went into a run, what came out, and the software in between."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from trialplan.audit import environment
from trialplan.evidence.origin import EVIDENCE, bundled_name
from trialplan.files import has_hash, hashes_of
from trialplan.resources import ROOT
from trialplan.results.evidence import Evidence
from trialplan.results.record import Record, StoredRecord
from trialplan.results.validation import Validation
from trialplan.spec.errors import about_file
from trialplan.version import __version__, commit_of

MANIFEST, SPEC, GIT_ATTRIBUTES = "manifest.json", "spec.yaml", ".gitattributes"
_COMMITS = {
    "5cedc8edb958b07859ae215beb1e7274bd62f37536f784883aaf4600389b9125": "50c901b949bb9f5b88adbf01adaab710c42c02ae"
}
"""By the hash of its code, the release whose manifests did not record their commit."""


def inside(name: str) -> str:
    """A manifest may come from anyone, so each name in it must be a plain path within its folder."""
    if re.search(r"[\\:\x00-\x1f]", name) or any(part in ("", ".", "..") for part in name.split("/")):
        raise ValueError(f"{name!r} is not a path inside the folder")
    return name


Hashes = dict[Annotated[str, AfterValidator(inside)], str]


class Product(Record):
    version: str
    code_sha256: str
    commit: str | None = None

    @property
    def known_commit(self) -> str | None:
        return self.commit or _COMMITS.get(self.code_sha256)


class Git(Record):
    commit: str
    dirty: bool


class Randomness(Record):
    seed: int
    generator: str


class Environment(Record):
    trialplan: Product
    platform: dict[str, str]
    renderer: dict[str, str]
    packages: dict[str, str]

    @classmethod
    def current(cls, renderer: dict[str, str]) -> "Environment":
        return cls(
            trialplan=Product(version=__version__, code_sha256=environment.code_hash(), commit=commit_of(ROOT)),
            platform=environment.system(),
            renderer=renderer,
            packages=environment.dependencies(),
        )


class Manifest(StoredRecord):
    trial_id: str
    verdict: str
    spec_sha256: str
    inputs: Hashes
    """The other files that the spec names."""
    data: Hashes = Field(default_factory=dict)
    """The files of patient data. They are not in the folder, unless it is a bundle that was asked to hold them."""
    outputs: Hashes
    random: Randomness
    environment: Environment
    git: Git | None

    @property
    def files(self) -> dict[str, str]:
        return {SPEC: self.spec_sha256, **self.inputs, **self.outputs}

    def faults(self, folder: Path) -> Iterator[tuple[str, str]]:
        """Each file that is missing or changed, with which of the two. Other line ends are no change."""
        for name, digest in self.files.items():
            if not (folder / name).is_file() or not (folder / name).resolve().is_relative_to(folder.resolve()):
                yield name, "missing"
            elif not has_hash(folder / name, digest):
                yield name, "changed"


def result_folder(path: Path) -> Path:
    """The folder itself or, if it only holds trials' folders, the one trial in it."""
    if (path / MANIFEST).exists() or (path / SPEC).exists():
        return path
    inner = sorted(child for child in path.iterdir() if (child / MANIFEST).exists() or (child / SPEC).exists())
    if len(inner) > 1:
        raise about_file(path, f"holds several trials. Name one of them, such as {inner[0]}.")
    return inner[0] if inner else path


def describe(folder: Path, trial_id: str, renderer: dict[str, str], git: dict[str, object] | None) -> Manifest:
    """The manifest of a folder that holds one run's files and nothing else."""
    hashes = hashes_of(folder)
    validation = Validation.read(folder / "validation.json")
    data = Evidence.read(folder / EVIDENCE).data_files() if EVIDENCE in hashes else {}
    return Manifest(
        trial_id=trial_id,
        verdict=validation.verdict,
        spec_sha256=hashes.pop(SPEC),
        inputs={name: digest for name, digest in hashes.items() if name.startswith("inputs/")},
        data={bundled_name(name): digest for name, digest in data.items()},
        outputs={name: digest for name, digest in hashes.items() if not name.startswith("inputs/")},
        random=Randomness(seed=validation.seed, generator=validation.generator),
        environment=Environment.current(renderer),
        git=Git.model_validate(git) if git else None,
    )
