"""The results that a version of trialplan put right. docs/upgrading.md tells users of each."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from packaging.version import Version

from trialplan.audit.stored_values import Difference, Files
from trialplan.evidence import misreading
from trialplan.spec.errors import Problem


class Rerun(NamedTuple):
    """A result of an earlier version beside what this one makes of its spec: files, or else a refusal."""

    stored: Files
    files: Files
    refusal: tuple[Problem, ...] = ()

    @property
    def design(self) -> Mapping[str, Any]:
        """The rerun's; empty after a refusal."""
        return self.files.get("design.json", {})

    def estimates(self) -> Iterator[tuple[Mapping[str, Any], Mapping[str, Any]]]:
        """Each stored estimate from patient data, with the rerun's; that is empty after a refusal."""
        stored, again = (each.get("evidence.json", {}).get("estimates", []) for each in (self.stored, self.files))
        by_key = {each["key"]: each for each in again}
        return ((each, by_key.get(each["key"], {})) for each in stored if each["rows"])


@dataclass(frozen=True)
class Correction:
    version: str
    what: str
    """What was wrong, as a sentence."""
    applies: Callable[[Rerun], bool]
    values: str = ""
    """Matches the start of `file: key` for each value that it can change."""

    def explains(self, difference: Difference) -> bool:
        return bool(re.match(self.values, f"{difference.file}: {difference.path}"))


def _censoring_was_event(rerun: Rerun) -> bool:
    requests = (stored["request"] for stored, _ in rerun.estimates())
    return any("coding" not in request and misreading.censoring_as_event(request) for request in requests)


def _unit_was_ignored(rerun: Rerun) -> bool:
    for stored, again in rerun.estimates():
        request, unit = stored["request"], rerun.stored["evidence.json"]["time_unit"]
        if "time" in request and "time_unit" not in request:
            found = again.get("column_unit")
            if found["name"] != unit if found else misreading.other_unit(request, unit):
                return True
    return False


def _data_are_refused(rerun: Rerun) -> bool:
    refused = bool(rerun.refusal) and all(
        ".from_data" in each.key and "cannot use" in each.message for each in rerun.refusal
    )
    return refused and not (_censoring_was_event(rerun) or _unit_was_ignored(rerun))


def _other_rows_are_left_out(rerun: Rerun) -> bool:
    pairs = ((stored, again) for stored, again in rerun.estimates() if again)
    return any(
        again["request"].get("missing") == "leave_out" and stored["rows"] != again["rows"] for stored, again in pairs
    )


_ALL_BUT_EVIDENCE = r"(design|validation|exploration|amendment)\.json: "
CORRECTIONS = (
    Correction(
        "0.2.0",
        "a column named for censoring, such as ADaM's CNSR, needs a `coding`. Before, its 1 was taken as an event, "
        "so this result's estimates and size are wrong unless that is what it meant.",
        _censoring_was_event,
    ),
    Correction(
        "0.2.0",
        "times are read in the unit that the file gives them, in AVALU or in the column's name or label. Before, they "
        "were taken to be in the spec's unit, so this result's estimates and size are wrong if they were not.",
        _unit_was_ignored,
    ),
    Correction(
        "0.2.0",
        "patient data are refused if they repeat a patient, pool parameters, hold a row of totals, or leave a unit or "
        "a value in doubt. Before, they were read without a word.",
        _data_are_refused,
    ),
    Correction(
        "0.2.0",
        "a marker such as [Not Available] is a missing value and no group, and an empty ADaM flag means no.",
        _other_rows_are_left_out,
    ),
    Correction(
        "0.2.0",
        "the default method's size is raised if the design then misses its target power by more than a point. Before, "
        "it was not, so this result's trial has less power than it states.",
        lambda rerun: bool((rerun.design.get("attained") or {}).get("raised_from")),
        _ALL_BUT_EVIDENCE,
    ),
    Correction(
        "0.2.0",
        "beta is spent under each look's own drift. Before, the drift was taken as constant, so with this result's "
        "effect its futility bounds spend other amounts than it states, and its size is not the one needed.",
        lambda rerun: "own_drift" in rerun.design.get("derived", {}),
        _ALL_BUT_EVIDENCE,
    ),
    Correction(
        "0.2.0",
        "with means or proportions, stopping probabilities and expected sizes are those of the test itself. Before, "
        "they were a normal statistic's. The size and the bounds stand.",
        lambda rerun: bool(rerun.design.get("attained")) and len(rerun.design["looks"]) > 1,
        r"design\.json: ((as_run\.)?looks\.\d+\.\w+_probability|early_stop_|expected_)|validation\.json: "
        r"(claims|verdict)",
    ),
)
_FILLED_IN = {"0.2.0": r"exploration\.json: robustness\.(grid|varied)\..*\.power"}
"""By version, the keys that had been left null and that it gave a value."""


def since(version: Version, rerun: Rerun) -> list[Correction]:
    """The corrections, after this version, that bear on this result."""
    return [each for each in CORRECTIONS if version < Version(each.version) and each.applies(rerun)]


def filled_in(version: Version, difference: Difference) -> bool:
    """Whether a stored null has only been given a value since."""
    later = (keys for added, keys in _FILLED_IN.items() if version < Version(added))
    return difference.stored is None and any(
        re.fullmatch(keys, f"{difference.file}: {difference.path}") for keys in later
    )


def restated(version: Version, rerun: Rerun, difference: Difference) -> bool:
    """Whether the check of a version before 0.2.0 only puts otherwise what was right: it claimed the named method's
    error rates and not those attained, and could be inconclusive with an interval that is wholly allowed."""
    if version >= Version("0.2.0") or difference.file != "validation.json":
        return False
    if difference.path.endswith("verdict") and (difference.stored, difference.rerun) == ("inconclusive", "pass"):
        return True
    found = re.fullmatch(r"claims\.(\d+)\.(claimed|allowed\.[01]|verdict)", difference.path)
    if not (found and rerun.design.get("attained")):
        return False
    design, claimed = rerun.design, rerun.stored["validation.json"]["claims"][int(found[1])]["claimed"]
    named = [design["power"], design["type_i_error"], design["type_i_error"] / 2, *design.get("powers", {}).values()]
    named += [each["power"] for each in design.get("comparisons", ())]
    return any(math.isclose(claimed, value, rel_tol=1e-7) for value in named)
