"""Putting generated files in place of earlier ones, without losing any that a person has changed."""

import json
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from trialplan.audit.manifest import inside
from trialplan.files import check_replaceable, has_hash, hashes_of, write_json
from trialplan.results.record import FORMAT_VERSION

CHECKSUMS = ".checksums.json"
Hashes = Mapping[str, str]
"""The SHA-256 of each file, by its path within a folder."""


def is_generated(folder: Path, name: str, records: Iterable[Hashes]) -> bool:
    """Whether the file is as one of these records says that it was written."""
    return any(name in record and has_hash(folder / name, record[name]) for record in records)


def numbered(path: Path, suffix: str = "") -> Path:
    """The path with the first number, before this suffix, that nothing has yet."""
    paths = (path.with_name(f"{path.name.removesuffix(suffix)}-{number}{suffix}") for number in count(1))
    return next(each for each in paths if not each.exists())


def clear(folder: Path, names: Iterable[str], records: list[Hashes]) -> Iterator[str]:
    """Remove these files if they are as they were generated. Rename any other, and yield a sentence that says so."""
    for name in sorted(names):
        path = folder / name
        if is_generated(folder, name, records):
            path.unlink()
        elif path.exists():
            kept = numbered(path.with_stem(f"{path.stem}.edited"), path.suffix)
            path.rename(kept)
            yield f"{name} was not as trialplan had written it, so it is kept as {kept.relative_to(folder).as_posix()}."


def move_in(ready: Path, folder: Path, names: Iterable[str]) -> None:
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.move(ready / name, folder / name)


@contextmanager
def replacing(folder: Path, say: Callable[[str], None]) -> Iterator[Path]:
    """For a command outside the workflow: a scratch folder whose files, once all are written, replace its last ones."""
    with tempfile.TemporaryDirectory(prefix="trialplan-") as scratch:
        yield Path(scratch)
        new, old = hashes_of(Path(scratch)), _checksums(folder)
        check_replaceable(folder / name for name in (*old, *new))
        folder.mkdir(parents=True, exist_ok=True)
        for sentence in clear(folder, {*old, *new}, [old, new]):
            say(f"{folder}: {sentence}")
        write_json(folder / CHECKSUMS, {"format_version": FORMAT_VERSION, "files": new})
        move_in(Path(scratch), folder, sorted(new, key=lambda name: name.endswith(".json")))


def _checksums(folder: Path) -> Hashes:
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        return {
            inside(name): str(digest) for name, digest in json.loads((folder / CHECKSUMS).read_bytes())["files"].items()
        }
    return {}
