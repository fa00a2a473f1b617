"""Comparing the result files of another version of trialplan with a rerun by this one.

The two may draw other random numbers and have other keys, so a simulated figure is allowed its Monte Carlo error, and
only what was stored is looked for.
"""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from trialplan.audit import numbers

STANDARD_ERRORS = 5
"""Of the difference between two simulations. Honest figures differ by more about once in two million."""
_NOT_COMPARED = re.compile(
    r"(^|\.)(format_version|generator|derived|examples|search\.(sizes|powers)|request\.file)(\.|$)"
)
_OF_SIMULATED_POWERS = re.compile(r"robustness\..*(power|assurance\.value|below_threshold|power_percentiles\.\d+)$")
_VERDICTS = ["pass", "inconclusive", "fail"]

Files = Mapping[str, Any]
"""The content of each JSON file, by its name."""


class Difference(NamedTuple):
    file: str
    path: str
    stored: Any
    rerun: Any
    """ABSENT if the rerun has no such key."""

    def __str__(self) -> str:
        return f"{self.file}: {numbers.contrast(self.path, self.stored, self.rerun)}"


ABSENT = "nothing"


def differences(stored: Files, rerun: Files, designed_by_simulation: bool) -> Iterator[Difference]:
    """Each stored value that the rerun does not give, within what chance allows."""
    check = rerun["validation.json"]
    trials = min(scenario["iterations"] for scenario in check["scenarios"].values())
    noisy = designed_by_simulation and not same_random_numbers(stored, rerun)
    for file, data in stored.items():
        other = _in_stored_order(data, check) if file == "validation.json" else rerun.get(file, {})
        again = dict(numbers.leaves(other))
        for path, value in numbers.leaves(data):
            found = again.get(path, ABSENT)
            if numbers.PROSE.search(path) or _NOT_COMPARED.search(path) or numbers.same(value, found):
                continue
            allowed = _allowance(file, path, again)
            if noisy and file != "evidence.json" and _is_number(found):
                allowed += _error_of_a_search(found, trials, whole=isinstance(found, int) and found > 20)
            if not (math.isinf(allowed) or (_is_number(value) and _is_number(found) and abs(value - found) <= allowed)):
                yield Difference(file, path, value, found)
    yield from _verdicts(stored["validation.json"], check)


def same_random_numbers(stored: Files, rerun: Files) -> bool:
    """Whether every simulated measure that both have came out exactly alike."""
    before, after = (dict(numbers.leaves(files["validation.json"]["scenarios"])) for files in (stored, rerun))
    return all(numbers.same(value, after.get(path, value)) for path, value in before.items() if path.endswith(".value"))


def _is_number(value: Any) -> bool:
    return type(value) in (int, float)


def _subject(claim: Mapping[str, Any]) -> tuple[str, str, str]:
    return claim["scenario"], claim["measure"], claim["kind"]


def _in_stored_order(stored: Mapping[str, Any], rerun: Mapping[str, Any]) -> dict[str, Any]:
    """The rerun's check with its claims where the stored one has them, since a version may add claims anywhere."""
    left = list(rerun["claims"])

    def twin(claim: Mapping[str, Any]) -> Any:
        place = next((index for index, each in enumerate(left) if _subject(each) == _subject(claim)), None)
        return {} if place is None else left.pop(place)

    return {**rerun, "claims": [twin(claim) for claim in stored["claims"]]}


def _allowance(file: str, path: str, rerun: Mapping[str, Any]) -> float:
    """How far chance can move a value. Standard errors are the rerun's, as the stored ones are under test."""
    if file == "exploration.json" and (trials := rerun.get("robustness.simulated_trials")):
        if ".crossings." in path:
            return math.inf
        return STANDARD_ERRORS * math.sqrt(0.5 / trials) if _OF_SIMULATED_POWERS.match(path) else 0.0
    if file != "validation.json":
        return 0.0
    if path.endswith("verdict"):
        return math.inf  # `_verdicts` checks them
    if claim := re.match(r"(claims\.\d+)\.(simulated|mcse|interval)", path):
        scenario, measure = (rerun.get(f"{claim[1]}.{key}") for key in ("scenario", "measure"))
        return _error(rerun, scenario, measure) * (2 if claim[2] == "interval" else 1)
    if estimate := re.fullmatch(r"scenarios\.(\w+)\.measures\.(.+)\.(value|mcse|trials)", path):
        trials = rerun.get(f"scenarios.{estimate[1]}.iterations", 0)
        return (
            STANDARD_ERRORS * math.sqrt(trials / 2) if estimate[3] == "trials" else _error(rerun, *estimate.group(1, 2))
        )
    if rate := re.fullmatch(r"scenarios\.(\w+)\.(rejection_rate|mcse|rejections)", path):
        scale = rerun.get(f"scenarios.{rate[1]}.iterations", 0) if rate[2] == "rejections" else 1
        return _error(rerun, rate[1], "rejected") * scale
    return 0.0


def _error(rerun: Mapping[str, Any], scenario: object, measure: object) -> float:
    """A rare outcome may not have occurred at all, so the standard error is at least that of two occurrences."""
    prefix = f"scenarios.{scenario}.measures.{measure}"
    if f"{prefix}.value" not in rerun:
        return 0.0
    least = math.sqrt(2) * max(1.0, abs(rerun[f"{prefix}.value"])) / rerun[f"{prefix}.trials"]
    return STANDARD_ERRORS * math.sqrt(2) * max(rerun[f"{prefix}.mcse"], least)


def _error_of_a_search(value: float, trials: int, whole: bool) -> float:
    """For a design that simulation found. At the usual powers, its size has a relative error of about 1/√trials."""
    return STANDARD_ERRORS * math.sqrt(2 / trials) * max(abs(value), 0.5) + 2 * whole


def _verdicts(stored: Mapping[str, Any], rerun: Mapping[str, Any]) -> Iterator[Difference]:
    """Chance can change a verdict near its limit, so each must follow from the stored figures, or be the rerun's."""
    twins = _in_stored_order(stored, rerun)["claims"]
    for index, (claim, twin) in enumerate(zip(stored["claims"], twins, strict=True)):
        (low, high), (lowest, highest) = claim["interval"], claim["allowed"]
        fails = (lowest is not None and high < lowest) or (highest is not None and low > highest)
        by_chance = claim["simulated"] != twin.get("simulated") and fails == (claim["verdict"] == "fail")
        if claim["verdict"] != twin.get("verdict") and not by_chance:
            yield Difference(
                "validation.json", f"claims.{index}.verdict", claim["verdict"], twin.get("verdict", ABSENT)
            )
    if stored["verdict"] != max((claim["verdict"] for claim in stored["claims"]), key=_VERDICTS.index):
        yield Difference("validation.json", "verdict", stored["verdict"], rerun["verdict"])
