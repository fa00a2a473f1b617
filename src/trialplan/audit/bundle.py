"""One zip file that holds a result and what is needed to rerun it."""

import io
import stat
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path

from trialplan.audit.environment import pinned
from trialplan.audit.manifest import MANIFEST, Manifest, inside
from trialplan.files import read_as_hashed, write_bytes
from trialplan.spec.errors import about_file

MAX_UNPACKED_BYTES = 200_000_000
MAX_ENTRIES = 2000
NOTE, REQUIREMENTS = "RERUN.md", "requirements.txt"
_PATIENT_DATA = """
Some assumptions were estimated from patient data, whose hashes are in `manifest.json`. If this bundle has a folder
`data`, that is the patient data: handle it as such. If not, `verify` takes the estimates in `evidence.json` as given
and says so, unless `--data` tells it where the files are.
"""


def extras(manifest: Manifest) -> dict[str, bytes]:
    """What a bundle adds to the folder. Both follow from the manifest, so they can be checked against it."""
    return {REQUIREMENTS: pinned(manifest.environment.packages).encode(), NOTE: _note(manifest).encode()}


def contents(folder: Path, manifest: Manifest, names: Iterable[str], patients: dict[str, Path]) -> dict[str, bytes]:
    """The manifest, these files of its folder and the patient data, each with the line ends that it was made with."""
    paths, hashes = {name: folder / name for name in names} | patients, manifest.files | manifest.data
    found = {name: read_as_hashed(path, hashes[name]) for name, path in paths.items()}
    return found | {MANIFEST: (folder / MANIFEST).read_bytes().replace(b"\r\n", b"\n")}


def pack(folder: Path, manifest: Manifest, target: Path, patients: dict[str, Path] | None = None) -> None:
    """`patients` are the files of patient data to add, by the manifest's names for them."""
    files = contents(folder, manifest, manifest.files, patients or {}) | extras(manifest)
    if sum(map(len, files.values())) > MAX_UNPACKED_BYTES:
        raise about_file(target, f"would hold over {MAX_UNPACKED_BYTES:,} bytes. Send the patient data separately.")
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in sorted(files):
            entry = zipfile.ZipInfo(inside(f"{manifest.trial_id}/{name}"))  # dated 1980, whenever it is packed
            entry.create_system, entry.external_attr = 3, (stat.S_IFREG | 0o644) << 16
            archive.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
    write_bytes(target, content.getvalue())


def unpack(bundle: Path, folder: Path) -> None:
    """Nothing is written until every entry has been found safe."""
    try:
        with zipfile.ZipFile(bundle) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            if reason := _unsafe(entries):
                raise about_file(
                    bundle, f"is refused: {reason}. Ask its sender for a bundle made by `trialplan bundle`."
                )
            for entry in entries:
                with archive.open(entry) as packed:
                    write_bytes(folder / entry.filename, packed.read(entry.file_size))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise about_file(
            bundle, f"is not a readable bundle ({error}). Name a results folder or a bundle's zip file."
        ) from None


def _unsafe(entries: list[zipfile.ZipInfo]) -> str | None:
    if len(entries) > MAX_ENTRIES:
        return f"it has more than {MAX_ENTRIES:,} entries"
    if sum(entry.file_size for entry in entries) > MAX_UNPACKED_BYTES:
        return f"it would unpack to more than {MAX_UNPACKED_BYTES:,} bytes"
    if len({entry.filename.casefold() for entry in entries}) < len(entries):
        return "two entries have the same name"
    for entry in entries:
        if stat.S_ISLNK(entry.external_attr >> 16):
            return f"the entry {entry.filename!r} is a link"
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            return f"the entry {entry.filename!r} has a compression whose output cannot be limited"
        try:
            inside(entry.filename)
        except ValueError:
            return f"the entry {entry.filename!r} would leave the folder"
    return None


def _note(manifest: Manifest) -> str:
    used = manifest.environment
    renderer = ", ".join(f"{name} {version}" for name, version in used.renderer.items() if name != "name")
    return f"""\
# Rerunning the design of {manifest.trial_id}

Start with `appendix.pdf`. Everything here was generated from `spec.yaml`, and `manifest.json` holds the SHA-256 of
each file. The simulation check's verdict was: {manifest.verdict}.

| made with | version |
|---|---|
| trialplan | {used.trialplan.version} |
| commit | {used.trialplan.known_commit or "not recorded"} |
| hash of its code | `{used.trialplan.code_sha256}` |
| Python | {used.platform["python"]} on {used.platform["system"]} {used.platform["machine"]} |
| renderer | {renderer} |
| random numbers | {manifest.random.generator}, seed {manifest.random.seed} |

1. Get trialplan {used.trialplan.version}, as a wheel or as source, from a place that you trust. This bundle holds no
   program that the check runs.
2. Read `requirements.txt`, which lists the packages that pip will fetch. Then, here and with that version of Python:

       python -m venv env
       env/bin/pip install --requirement requirements.txt path/to/trialplan
       env/bin/trialplan verify .

The last command checks the hashes, reruns the design in a scratch folder and compares. It changes nothing here.

| it says | meaning | exit status |
|---|---|---|
| identical | the rerun gave the same bytes | 0 |
| same numbers in a different environment | the numbers agree; it lists the software that differs | 0 |
| numbers differ | it names each number that the rerun does not give | 1 |
| a file changed or missing | it names each file | 1 |
| corrected in a later version | the files are intact, and it names the correction | 3 |

A later trialplan can check the numbers too, and says what it could not compare. To try other assumptions, edit a copy
of `spec.yaml` and run `trialplan run` on it.
{_PATIENT_DATA if manifest.data else ""}"""
