"""One zip file that holds a result and what is needed to rerun it."""

import io
import stat
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from trialplan.audit import requirements, wheel
from trialplan.audit.environment import code_hash
from trialplan.audit.manifest import MANIFEST, Manifest, inside
from trialplan.audit.rerun_note import note
from trialplan.files import ON_WINDOWS, has_hash, portable, read_as_hashed, sha256, write_bytes
from trialplan.spec.errors import about_file

MAX_UNPACKED_BYTES = 200_000_000
MAX_ENTRIES = 2000
NOTE, REQUIREMENTS = "RERUN.md", "requirements.txt"


def _is_this_code(manifest: Manifest) -> bool:
    return manifest.environment.trialplan.code_sha256 == code_hash()


def extra_names(manifest: Manifest) -> tuple[str, str, str]:
    return NOTE, REQUIREMENTS, wheel.file_name(manifest.environment.trialplan.version)


def extras(manifest: Manifest, warn: Callable[[str], None]) -> dict[str, bytes]:
    """What a bundle adds to the folder, so that it stands alone."""
    used, has_wheel = manifest.environment, _is_this_code(manifest)
    pins = requirements.for_any_system(used.packages)
    if lacking := requirements.unhashed(pins):
        warn(f"{lacking} Bundle it again where pip can fetch those.")
    files = {REQUIREMENTS: requirements.as_text(pins).encode(), NOTE: note(manifest, has_wheel).encode()}
    if not has_wheel:
        warn(
            "Other code made this result, so the bundle has no wheel of trialplan. To add one, run the spec again "
            "first."
        )
        return files
    return files | {wheel.file_name(): wheel.build(used.trialplan.commit)}


def changed_extras(folder: Path, manifest: Manifest) -> Iterator[str]:
    """Those that are there, and do not follow from the manifest. Another release words the note otherwise."""
    notes = (sha256(note(manifest, has_wheel).encode()) for has_wheel in (True, False))
    checks: tuple[Callable[[Path], bool], ...] = (
        lambda path: not _is_this_code(manifest) or any(has_hash(path, digest) for digest in notes),
        lambda path: requirements.follow_from(path.read_text("ascii", "replace"), manifest.environment.packages),
        lambda path: wheel.holds_only(path, manifest.environment.trialplan.code_sha256),
    )
    for name, follows in zip(extra_names(manifest), checks, strict=True):
        if (folder / name).is_file() and not follows(folder / name):
            yield f"{name} is changed: it does not follow from the manifest"


def contents(folder: Path, manifest: Manifest, names: Iterable[str], patients: dict[str, Path]) -> dict[str, bytes]:
    """The manifest, these files of its folder and the patient data, each with the line ends that it was made with."""
    paths, hashes = {name: folder / name for name in names} | patients, manifest.files | manifest.data
    found = {name: read_as_hashed(path, hashes[name]) for name, path in paths.items()}
    return found | {MANIFEST: (folder / MANIFEST).read_bytes().replace(b"\r\n", b"\n")}


def pack(
    folder: Path,
    manifest: Manifest,
    target: Path,
    patients: dict[str, Path] | None = None,
    warn: Callable[[str], None] = print,
) -> None:
    """`patients` are the files of patient data to add, by the manifest's names for them."""
    files = contents(folder, manifest, manifest.files, patients or {}) | extras(manifest, warn)
    if sum(map(len, files.values())) > MAX_UNPACKED_BYTES:
        raise about_file(target, f"would hold over {MAX_UNPACKED_BYTES:,} bytes. Send the patient data separately.")
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in sorted(files):
            entry = wheel.entry(inside(f"{portable(manifest.trial_id)}/{name}"))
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
                    top, slash, rest = entry.filename.partition("/")
                    write_bytes(folder / f"{portable(top)}{slash}{rest}", packed.read(entry.file_size))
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
        if ON_WINDOWS and any(portable(part) != part for part in entry.filename.split("/")[1:]):
            return f"the entry {entry.filename!r} has a name that Windows keeps for a device"
        try:
            inside(entry.filename)
        except ValueError:
            return f"the entry {entry.filename!r} would leave the folder"
    return None
