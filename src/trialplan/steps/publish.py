"""The last step: moving a finished set of files into the results folder."""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from trialplan.audit import replacing
from trialplan.audit.environment import git_state
from trialplan.audit.manifest import GIT_ATTRIBUTES, MANIFEST, SPEC, Manifest, describe
from trialplan.audit.replacing import Hashes
from trialplan.files import check_replaceable, write_text
from trialplan.results.record import NewerFormatError

PUBLISHED = (
    "spec.yaml",
    "inputs",
    "evidence.json",
    "design.json",
    "validation.json",
    "exploration.json",
    "amendment.json",
    "crosscheck.R",
    "tables",
    "figures",
    "assets",
    "references.json",
    "appendix.qmd",
    "appendix.html",
    "appendix.pdf",
    "appendix.docx",
    "sample-size-section.md",
    "sample-size-section.docx",
)
EARLIER = "_earlier"
"""Beside the trials' folders, none of which can have this name: where files go that no manifest accounts for."""
_RETIRED = ".manifest.retired"
_LAST_PUBLISHED, _KEPT = "published.json", "kept.txt"


def publish(staged: Path, results: Path, spec_folder: Path, renderer: dict[str, str], trial_id: str = "") -> None:
    """Replace the earlier run's files, keep any that were edited, and leave alone all others that are in the folder.

    Everything slow comes first. Then the old manifest goes, then all the old files, and the new manifest arrives last,
    so the folder never holds files of both runs, and never has a manifest unless it is whole.
    """
    ready = staged / "ready"
    shutil.rmtree(ready, ignore_errors=True)
    ready.mkdir()
    for name in PUBLISHED:
        if (staged / name).is_dir():
            shutil.copytree(staged / name, ready / name, ignore=shutil.ignore_patterns(".*"))
        elif (staged / name).exists():
            shutil.copyfile(staged / name, ready / name)
    manifest = describe(ready, trial_id or results.name, renderer, git_state(spec_folder, results))
    manifest.write(ready / MANIFEST)

    check_replaceable(results / name for name in (MANIFEST, *listed(results / MANIFEST), *manifest.files))
    results.mkdir(exist_ok=True)
    if not (results / GIT_ATTRIBUTES).exists():
        write_text(
            results / GIT_ATTRIBUTES, "# These files are hashed, so git must not change their line ends.\n* -text\n"
        )
    with suppress(FileNotFoundError):
        (results / MANIFEST).replace(results / _RETIRED)
    with (staged / _KEPT).open("a", encoding="utf-8") as kept:
        for sentence in _make_room(results, manifest.files, listed(staged / _LAST_PUBLISHED)):
            print(sentence, file=kept, flush=True)
    manifest.write(staged / _LAST_PUBLISHED)
    (results / _RETIRED).unlink(missing_ok=True)
    replacing.move_in(ready, results, [*manifest.files, MANIFEST])
    shutil.rmtree(ready)
    manifest.write(staged / MANIFEST)


def _make_room(results: Path, new: Hashes, last: Hashes) -> Iterator[str]:
    """`last` is this staging folder's own record of what it published, which outlives damage to the manifest."""
    old = listed(results / _RETIRED)
    records = [old, last, new]
    used_before = any((results / name).exists() for name in (_RETIRED, SPEC, "design.json", "appendix.qmd"))
    accounted_for = old or all(replacing.is_generated(results, name, [last]) for name in (SPEC, "design.json"))
    if used_before and not accounted_for:
        yield from _set_aside(results, records)
    written_before = (name for name in last if not old or replacing.is_generated(results, name, [last]))
    yield from replacing.clear(results, {*old, *written_before, *new}, records)


def _set_aside(results: Path, records: list[Hashes]) -> Iterator[str]:
    """With no record of the earlier run, its files cannot be told from edited ones. They move out together."""
    paths = (path for name in PUBLISHED for path in (results / name, *(results / name).rglob("*")) if path.is_file())
    names = [path.relative_to(results).as_posix() for path in paths]
    if not all(replacing.is_generated(results, name, records) for name in names):
        aside = replacing.numbered(results.parent / EARLIER / results.name)
        replacing.move_in(results, aside, names)
        if (results / _RETIRED).exists():
            shutil.move(results / _RETIRED, aside / MANIFEST)
        yield f"{MANIFEST} was missing or unreadable, so the earlier files are kept in ../{EARLIER}/{aside.name}."
    else:
        yield from replacing.clear(results, names, records)


def kept_files(staged: Path) -> list[str]:
    """A sentence on each file that publishing has kept since this was last asked."""
    if not (staged / _KEPT).exists():
        return []
    sentences = (staged / _KEPT).read_text(encoding="utf-8").splitlines()
    (staged / _KEPT).unlink()
    return sentences


def listed(path: Path) -> dict[str, str]:
    """The files that an earlier manifest claims, as far as they are ones that a run writes, with their hashes."""
    try:
        return {name: digest for name, digest in Manifest.read(path).files.items() if name.split("/")[0] in PUBLISHED}
    except (OSError, ValueError, RecursionError, NewerFormatError):
        return {}
