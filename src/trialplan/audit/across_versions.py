"""Verifying a result that another version of trialplan made, and saying what that could and could not show."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from packaging.version import Version

from trialplan.audit import corrections, numbers, stated_sizes, stored_values
from trialplan.audit.findings import Findings
from trialplan.audit.manifest import MANIFEST, Manifest
from trialplan.files import read_as_hashed
from trialplan.loading import load_stored
from trialplan.results.record import NewerFormatError
from trialplan.spec.errors import SpecError
from trialplan.version import __version__

_CORRECTED_VALUES_SHOWN = 12


def _contents(folder: Path, manifest: Manifest, names: Sequence[str]) -> dict[str, bytes]:
    present = (name for name in names if name in manifest.outputs and (folder / name).is_file())
    return {name: read_as_hashed(folder / name, manifest.outputs[name]) for name in present}


def _results(folder: Path, manifest: Manifest) -> dict[str, Any]:
    return {name: json.loads(content) for name, content in _contents(folder, manifest, numbers.RESULTS).items()}


def compare(folder: Path, again: Path, stored: Manifest, fresh: Manifest, found: Findings) -> None:
    version, by_simulation = Version(stored.environment.trialplan.version), load_stored(again).designed_by_simulation
    try:
        rerun = corrections.Rerun(_results(folder, stored), _results(again, fresh))
        made = corrections.since(version, rerun)
        differing = list(stored_values.differences(rerun.stored, rerun.files, by_simulation))
        documents = _contents(folder, stored, stated_sizes.DOCUMENTS)
        like_for_like = {} if differing else _contents(again, fresh, stated_sizes.DOCUMENTS)
        misstated = list(stated_sizes.misstated(documents, like_for_like, rerun.stored["design.json"]))
        check = rerun.stored["validation.json"]
        exact = stored_values.same_random_numbers(rerun.stored, rerun.files)
    except Exception:  # a damaged PDF, zip or JSON file can raise anything
        found.files += [] if found.files else ["a result file or a document is changed, and cannot be read"]
        return
    differing = [
        each
        for each in differing
        if not (corrections.filled_in(version, each) or corrections.restated(version, rerun, each))
    ]
    if version > Version(__version__):
        if differing := [each for each in differing if each.rerun != stored_values.ABSENT]:
            raise _made_later(stored, str(differing[0]))
        found.remarks.append(f"Keys that version {__version__} does not have were not compared.")
    corrected = [each for each in differing if any(correction.explains(each) for correction in made)]
    found.numbers += [*(str(each) for each in differing if each not in corrected), *dict.fromkeys(misstated)]
    if (stored.verdict, stored.random.seed) != (check["verdict"], check["seed"]):
        found.numbers.append(f"{MANIFEST}: the verdict or the seed is not that of validation.json")
    _name_corrections(
        made, [str(each) for each in sorted(corrected, key=lambda each: each.file != "design.json")], found
    )
    if stored.verdict != fresh.verdict:
        found.remarks.append(f"The simulation check's verdict was {stored.verdict}; the rerun's is {fresh.verdict}.")
    chance = f"within {stored_values.STANDARD_ERRORS} Monte Carlo standard errors"
    found.remarks += [
        f"This result was made by trialplan {version}, and rerun by {__version__}.",
        f"Compared: each file's hash; the values in {', '.join(rerun.stored)}; and the sample sizes and event counts "
        "in the appendix and the sample-size section, wherever another copy or the rerun has the same words round "
        "them. "
        + ("The simulated figures came out exactly alike." if exact else f"Simulated figures had to agree {chance}."),
        "Not compared: the documents' wording and other numbers, the figures, tables/ and crosscheck.R; notes and "
        "messages; the working under `derived`; single simulated trials; and keys that were added since.",
        _exact_rerun(stored),
    ]


def explain_refusal(folder: Path, stored: Manifest, error: SpecError, found: Findings) -> None:
    version = Version(stored.environment.trialplan.version)
    if version > Version(__version__):
        raise _made_later(stored, str(error))
    try:
        made = corrections.since(version, corrections.Rerun(_results(folder, stored), {}, error.problems))
    except (ValueError, LookupError, TypeError, AttributeError):  # damaged results
        made = []
    if not made:
        found.numbers.append(f"the spec gives no design: {error}")
        return
    _name_corrections(made, [f"{problem.key} {problem.message}" for problem in error.problems], found)
    found.remarks += ["Compared: each file's hash. Not compared: any number, as this version refuses the spec."]
    found.remarks += [_exact_rerun(stored)]


def _name_corrections(made: list[corrections.Correction], effects: list[str], found: Findings) -> None:
    found.corrections += [f"In version {each.version}: {each.what}" for each in made]
    found.corrections += effects[:_CORRECTED_VALUES_SHOWN]
    if (more := len(effects) - _CORRECTED_VALUES_SHOWN) > 0:
        found.corrections.append(f"{more:,} more values follow from that.")
    if made and not (found.files or found.numbers):
        found.remarks.insert(
            0, "The files match their hashes. docs/upgrading.md says what to do about each correction."
        )


def _exact_rerun(stored: Manifest) -> str:
    made, python = stored.environment.trialplan, stored.environment.platform.get("python")
    commit = (
        f"commit {made.known_commit}" if made.known_commit else f"the one whose code has the hash {made.code_sha256}"
    )
    return (
        f"To compare every byte, install trialplan {made.version} ({commit}) under {python}, "
        "with the packages in the bundle's requirements.txt or in manifest.json, and run its `trialplan verify`."
    )


def _made_later(stored: Manifest, first: str) -> NewerFormatError:
    return NewerFormatError(
        f"This result was made by trialplan {stored.environment.trialplan.version}, which may have corrected what "
        f"{__version__} gives ({first}). Upgrade trialplan to check it."
    )
