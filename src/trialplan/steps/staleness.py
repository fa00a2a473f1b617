"""Making sure that no staged file outlives the spec that it came from.

Snakemake decides what to rerun from records of its own, and takes a file as current if its record is lost. Old numbers
under a new spec would be the worst of faults, so each file of numbers is also stamped with the slice that made it.
"""

import os
from pathlib import Path

from trialplan.audit.manifest import MANIFEST, SPEC
from trialplan.files import has_hash, sha256, write_bytes, write_text
from trialplan.steps.publish import listed
from trialplan.steps.trials import Trial

_MADE_FROM = {
    "evidence.json": "fit",
    "design.json": "calculate",
    "exploration.json": "explore",
    "chunks/*.json": "simulate",
    "validation.json": "judge",
}


def stamp(output: str, numbers: str) -> None:
    write_text(Path(output).with_suffix(".from"), sha256(numbers.encode()))


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def has_design(trial: Trial, staged: Path) -> bool:
    """Whether an earlier run calculated the design from the same numbers."""
    return _holds(staged / "design.from", sha256(trial.numbers("calculate").encode()).encode())


def forget_stale(trial: Trial, staged: Path, results: Path) -> None:
    """Remove staged files that came from another spec, and publish again if the results folder is not this run's."""
    stale = [] if _holds(staged / SPEC, trial.spec.origin.text.encode()) else [staged / SPEC]
    for pattern, stage in _MADE_FROM.items():
        current = sha256((trial.estimates() if stage == "fit" else trial.numbers(stage)).encode()).encode()
        stale += [file for file in staged.glob(pattern) if not _holds(file.with_suffix(".from"), current)]
    receipt = staged / MANIFEST
    published = receipt.exists() and has_hash(results / MANIFEST, sha256(receipt.read_bytes()))
    if stale or not published or not all((results / name).exists() for name in listed(receipt)):
        for file in (receipt, *stale):
            file.unlink(missing_ok=True)


def forget_unrecorded(staged: Path, prefix: str) -> None:
    """Snakemake keeps its records in its working directory, which `trialplan run` and plain `snakemake` do not share.
    Neither could tell which code made the other's files. `prefix` is the path from there to the staging folders."""
    marker, here = staged / "records.from", os.fsencode(Path.cwd() if Path(prefix).is_absolute() else prefix)
    if (marker.read_bytes() if marker.is_file() else b"") != here:
        for file in (staged / SPEC, *(file for pattern in _MADE_FROM for file in staged.glob(pattern))):
            file.unlink(missing_ok=True)
        write_bytes(marker, here)
