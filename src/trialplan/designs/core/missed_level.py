"""The note on a design whose calculated type I error is above its level."""

from collections.abc import Iterator

from trialplan.results.design import Note


def missed_level(error: float, alpha: float, remedy: str) -> Iterator[Note]:
    if error > 1.005 * alpha:
        words = f"The type I error is {100 * error:.3g}%, above the level of {100 * alpha:g}%."
        yield Note(code="alpha_exceeded", text=f"{words} {remedy}")
