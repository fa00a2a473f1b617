"""Saying how a finished trial's simulation check came out."""

from pathlib import Path

from trialplan.report.words import sentences
from trialplan.results.validation import Validation


def verdict_of(staged: Path, results: Path | None = None) -> tuple[str, list[str]]:
    """The verdict; and a line that gives it, followed by one for each claim that was not a plain pass."""
    name, validation = staged.name, Validation.read(staged / "validation.json")
    results = results or staged.parent.parent / name
    outcome = f"{name}: simulation check: {validation.verdict}. The documents are in {results}."
    details = [f"{name}: {claim.message}" for claim in validation.claims if claim.message]
    return validation.verdict, [sentences(outcome, validation.caveat()), *details]
