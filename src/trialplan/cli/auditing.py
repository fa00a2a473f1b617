"""`trialplan verify`, `bundle`, `diff` and `qualify`. Each returns its exit status."""

import errno
import os
from pathlib import Path

from trialplan.cli import BAD_INPUT, CHECK_FAILED, CORRECTED, warn
from trialplan.files import to_json
from trialplan.spec.errors import about_file, refusal


def verify(path: Path, cores: int | None, data: list[Path]) -> int:
    from trialplan.steps.rerun import verify_path

    if not path.exists():
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(path))
    found = verify_path(path, cores, warn, data)
    print(f"{path}: {found.outcome}{', given the stored estimates' * (found.without_data and found.holds)}")
    parts = {
        "Files": found.files,
        "Numbers": found.numbers,
        "Corrected": found.corrections,
        "Environment": found.environment,
        "Cause": found.obstacles,
    }
    for title, lines in parts.items():
        if lines:
            print(f"{title}:", *(f"  {line}" for line in lines), sep="\n")
    for remark in found.remarks:
        print(remark)
    if found.files or found.numbers:
        return CHECK_FAILED
    return BAD_INPUT if found.obstacles else 0 if found.holds else CORRECTED


def bundle(path: Path, out: Path | None, data: list[Path]) -> int:
    from trialplan.audit import patient_data
    from trialplan.audit.bundle import pack
    from trialplan.audit.manifest import MANIFEST, Manifest, result_folder

    folder = result_folder(path)
    try:
        manifest = Manifest.read(folder / MANIFEST)
    except (OSError, ValueError):
        raise about_file(path, f"has no readable {MANIFEST}. Name a folder that `trialplan run` finished.") from None
    if faults := list(manifest.faults(folder)):
        for name, fault in faults:
            warn(f"{folder / name} is {fault}.")
        warn("Nothing was bundled. Rename the changed files, and use `trialplan run` to make them again.")
        return CHECK_FAILED
    target = out or Path(os.path.normpath(folder / ".." / f"{folder.resolve().name}.zip"))
    if target.suffix != ".zip":
        raise refusal("--out", f"is {target}, but a bundle's name must end in .zip.")
    patients = patient_data.find(manifest, folder, data) if data else patient_data.Found({}, {}, [])
    for file in patients.changed.values():
        raise about_file(file, "is not the data file that this result used. Name that one, or run the spec again.")
    for name in patients.absent:
        raise refusal("--data", f"does not lead to {name.rpartition('/')[2]}. Name that file too, or its folder.")
    pack(folder, manifest, target, patients.files, warn)
    print(f"Wrote {target}.")
    if manifest.data:
        print("It holds patient data." if data else "It holds no patient data, only their hashes; --data adds them.")
    return 0


def diff(old: str, new: str, form: str) -> int:
    from trialplan.audit.diff import compare
    from trialplan.audit.versions import find
    from trialplan.cli.terminal import blocks_as_text
    from trialplan.report import amendment as words
    from trialplan.report.document import Section

    amendment = compare(find(old, warn), find(new, warn))
    forms = {
        "text": lambda: blocks_as_text(words.blocks(amendment)),
        "markdown": lambda: words.for_pull_request(amendment),
        "qmd": lambda: (
            f"# Amendment {{#sec-amendment}}\n\n{Section('', '', list(words.blocks(amendment))).markdown()}\n"
        ),
        "json": lambda: to_json(amendment.to_dict()),
    }
    print(forms[form](), end="")
    return 0


def qualify(out: Path, only: str, cores: int | None) -> int:
    from trialplan.audit import qualification
    from trialplan.audit.cases import load_cases

    cases = [case for case in load_cases() if only.casefold() in f"{case.group}: {case.name}".casefold()]
    if not cases:
        raise refusal("--only", f"is {only}, which is in no case's name. Leave it out to run them all.")
    out.mkdir(parents=True, exist_ok=True)
    failed = qualification.qualify(cases, only, out, cores, warn)
    print(f"{len(cases) - failed} of {len(cases)} cases agree. The report is {out / 'qualification.docx'}.")
    return CHECK_FAILED if failed else 0
