"""Whether a stored result is intact, and whether a rerun gives it again."""

from collections.abc import Callable, Sequence
from pathlib import Path

from packaging.version import Version

from trialplan.audit import across_versions, bundle, numbers, patient_data
from trialplan.audit.findings import Findings
from trialplan.audit.manifest import GIT_ATTRIBUTES, MANIFEST, SPEC, Manifest
from trialplan.files import read_as_hashed, sha256
from trialplan.spec.errors import SpecError

_ALWAYS = ("design.json", "validation.json", "appendix.qmd", "appendix.html", "appendix.pdf", "appendix.docx")


class RerunError(Exception):
    """The rerun did not run, for these reasons, which lie with the machine and not with the result."""


def verify(
    folder: Path, rerun: Callable[[Path, Manifest, dict[str, Path]], Path], data: Sequence[Path] = ()
) -> Findings:
    """`rerun` makes the result again, somewhere else, from the folder's spec and any patient data, and says where."""
    try:
        stored = Manifest.read(folder / MANIFEST)
        version = Version(stored.environment.trialplan.version)
    except FileNotFoundError:
        return Findings(files=[f"{MANIFEST} is missing, so this is not a finished result"])
    except (ValueError, RecursionError):
        return Findings(files=[f"{MANIFEST} is damaged"])
    faults = dict(stored.faults(folder))
    found = Findings(files=[f"{name} is {fault}" for name, fault in faults.items()])
    _check_extras(folder, stored, found)
    patients = patient_data.find(stored, folder, data)
    found.files += [f"{file.name} is not the data file that this result used" for file in patients.changed.values()]
    if patients.changed or faults.keys() & {SPEC, *stored.inputs, *(["evidence.json"] if patients.absent else [])}:
        return found
    _note_line_ends(
        {name: folder / name for name in stored.files if name not in faults} | patients.files, stored, found
    )
    if patients.absent:
        found.without_data = True
        found.remarks.append(patient_data.not_checked(patients.absent))
    try:
        again = rerun(folder, stored, patients.files)
    except SpecError as error:
        across_versions.explain_refusal(folder, stored, error, found)
        return found
    except RerunError as error:
        found.obstacles = list(error.args)
        if not found.files:
            found.remarks.append("Every file has its hash. The fault is in this installation, and not in the result.")
        return found
    if patients.files and not patients.absent:
        found.remarks.append("The estimates were made again from the patient data.")
    fresh = Manifest.read(again / MANIFEST)
    found.environment = _other_software(stored, fresh)
    same_version = version == Version(fresh.environment.trialplan.version)
    for key in ("trial_id", "data", *(("verdict", "random") if same_version else ())):
        if getattr(stored, key) != getattr(fresh, key):
            found.numbers.append(
                f"{MANIFEST}: {key} is {getattr(stored, key)}, but the rerun gives {getattr(fresh, key)}"
            )
    same_code = stored.environment.trialplan.code_sha256 == fresh.environment.trialplan.code_sha256
    found.files += [
        f"{name} is missing from the manifest"
        for name in fresh.outputs
        if name not in stored.outputs and (same_code or name in _ALWAYS)
    ]
    (_compare if same_version else across_versions.compare)(folder, again, stored, fresh, found)
    return found


def _other_software(stored: Manifest, fresh: Manifest) -> list[str]:
    """Another commit with the same code is the same software."""
    before, after = (dict(numbers.leaves(manifest.environment.to_dict())) for manifest in (stored, fresh))
    return [
        f"{key} was {before.get(key, 'absent')}, and is {after.get(key, 'absent')}"
        for key in before | after
        if before.get(key) != after.get(key) and key != "trialplan.commit"
    ]


def _note_line_ends(files: dict[str, Path], stored: Manifest, found: Findings) -> None:
    hashes = stored.files | stored.data
    if changed := [name for name, path in files.items() if sha256(path.read_bytes()) != hashes[name]]:
        which = changed[0] if len(changed) == 1 else f"{len(changed)} files, such as {changed[0]},"
        found.remarks.append(
            f"The line ends of {which} were changed, as git's autocrlf does; nothing else in them was. They were "
            f"checked with their own line ends. A {GIT_ATTRIBUTES} with `* -text` in the folder prevents it."
        )


def _check_extras(folder: Path, stored: Manifest, found: Findings) -> None:
    found.files += bundle.changed_extras(folder, stored)
    known = {name.split("/")[0] for name in (*stored.files, *stored.data, MANIFEST, *bundle.extra_names(stored))}
    known.add(GIT_ATTRIBUTES)
    if others := sorted(path.name for path in folder.iterdir() if path.name not in known):
        found.remarks.append(f"Not part of the result, and not checked: {', '.join(others)}.")


def _compare(folder: Path, again: Path, stored: Manifest, fresh: Manifest, found: Findings) -> None:
    same_renderer = stored.environment.renderer == fresh.environment.renderer
    unexplained = []
    for name, digest in stored.outputs.items():
        if not (folder / name).is_file():
            continue
        if name not in fresh.outputs:
            unexplained.append(name)
        elif (old := read_as_hashed(folder / name, digest)) != (new := (again / name).read_bytes()):
            try:
                differing = _differing_numbers(name, old, new, same_renderer)
            except Exception:  # a damaged PDF, zip or JSON file can raise anything
                found.files.append(f"{name} is changed, and cannot be read")
                continue
            found.numbers += [f"{name}: {line}" for line in dict.fromkeys(differing)]
            unexplained += [] if differing else [name]
    if unexplained and not found.environment and not found.numbers:
        listed = " ".join(found.files)
        found.files += [f"{name} is changed: the rerun does not give it" for name in unexplained if name not in listed]
    elif unexplained and not found.numbers:
        found.remarks.append(
            f"These differ in bytes only, or hold no numbers that can be read: {', '.join(unexplained)}."
        )


def _differing_numbers(name: str, old: bytes, new: bytes, same_renderer: bool) -> list[str]:
    if name in numbers.RESULTS:
        return list(numbers.in_results(old, new))
    return list(numbers.in_document(name, old, new, same_renderer)) if numbers.is_document(name) else []
