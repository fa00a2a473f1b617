"""Finding the files of patient data that a manifest lists. A results folder has only their hashes."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from trialplan.audit.manifest import Manifest
from trialplan.evidence.origin import plain_name
from trialplan.files import has_hash, sha256
from trialplan.spec.errors import about_file, refusal


class Found(NamedTuple):
    """Each by the name that the manifest gives it."""

    files: dict[str, Path]
    changed: dict[str, Path]
    absent: list[str]


def find(manifest: Manifest, folder: Path, places: Sequence[Path] = ()) -> Found:
    """In the result's own folder, where a bundle may have put them, and in the files or folders that the user names."""
    if places and not manifest.data:
        raise refusal("--data", "is given, but this result used no patient data. Leave it out.")
    for place in places:
        if not place.exists():
            raise about_file(place, "is not there. Give --data a data file, or the folder that holds it.")
    found = Found({}, {}, [])
    offered = {sha256(place.read_bytes()): place for place in places if place.is_file()}
    nearby = [file for place in places for file in (sorted(place.iterdir()) if place.is_dir() else [place])]
    for name, digest in manifest.data.items():
        base = name.rpartition("/")[2]
        alike = [file for file in [folder / name, *nearby] if file.is_file() and plain_name(file.name) == base]
        alike += [file for file in offered.values() if len(manifest.data) == 1]
        wrong = [file for file in alike if not has_hash(file, digest)]
        if wrong:
            found.changed[name] = wrong[0]
        elif file := offered.get(digest) or next(iter(alike), None):
            found.files[name] = file
        else:
            found.absent.append(name)
    return found


def not_checked(absent: Sequence[str]) -> str:
    names = ", ".join(name.rpartition("/")[2] for name in absent)
    return (
        f"Not checked: that the estimates in evidence.json follow from the patient data ({names}), which is not here. "
        "The rerun took those estimates as given, and checked all that follows from them. To check them too, add "
        "--data with the file or its folder."
    )
