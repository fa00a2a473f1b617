"""How a size in real numbers became the total to randomize, where those who drop out give no data."""

from collections.abc import Sequence
from typing import Any

from trialplan.report.core.monitoring import stops_early
from trialplan.report.parts import Part
from trialplan.report.words import fixed, sentences, tex
from trialplan.results.design import SampleSize
from trialplan.results.parallel import ParallelDesign


def of_total(words: Part[Any, ParallelDesign], lost: Sequence[float]) -> str:
    """`lost` is each arm's share who give no data."""
    design, size, exact = words.design, words.design.sample_size, words.design.method == "exact"
    if design.solved_for != "sample_size":
        left = f"After dropout, rounded down in each arm, {size.evaluable:,} are evaluable." if any(lost) else None
        return sentences(f"The total of {size.total:,} was fixed in advance.", left)
    subject = f"With the {words.interims}, the trial" if stops_early(words) else "The formula"
    reached = f"{fixed(design.unrounded.sample_size, 2)} {'evaluable ' if any(lost) else ''}participants"
    solved = "Sizes were tried in whole numbers." if exact else f"{subject} reaches the target power at {reached}."
    first = "next" if words.spec.interim and not exact else "smallest"
    if lost[0] != lost[1]:
        total = f"The {first} total in the allocation ratio that has the target power after dropout is {size.total:,}."
        return f"{solved} {total}"
    whole = f"The {first} number in the allocation ratio that has the target power is {size.evaluable:,}."
    inflated = f"Dividing by {tex(1 - lost[0], 6)} for dropout, and rounding up in the ratio again, gives"
    return sentences(solved, whole, f"{inflated} {size.total:,}." if lost[0] else None)


def expected_outcomes(size: SampleSize, lost: Sequence[float]) -> str | None:
    """For a calculation that takes the evaluable numbers as they come."""
    expected = sum(number * (1 - chance) for number, chance in zip(size.per_arm, lost, strict=True))
    if expected - size.evaluable < 0.05:
        return None
    return (
        f"The power is that for the expected {fixed(expected, 1)} evaluable participants; rounded down in each "
        f"arm, they are {size.evaluable:,}."
    )
