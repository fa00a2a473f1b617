"""What the documents say where a design's own error rates are known more closely than by its named method."""

from typing import Any

from trialplan.report.document import Blocks
from trialplan.report.parts import Part
from trialplan.report.words import chance, listing, sentences

Words = Part[Any, Any]


def _how(words: Words) -> str:
    """To follow "found"."""
    if words.spec.reestimation:
        return "by numerical integration over the results before and after the review"
    dropout = ", averaged over the numbers who drop out" * any(words.spec.dropout_chances)
    if words.spec.endpoint.type == "binary":
        return f"by enumerating the results of the trial{dropout}"
    looks = " at each analysis" * bool(words.spec.interim)
    return f"from the distribution of the test statistic{looks}{dropout}"


def by_formula(words: Words) -> str | None:
    """The named method's power, if it would be printed otherwise than the attained one."""
    named = chance(words.design.power)
    return named if named != words.power() else None


def method(words: Words) -> Blocks:
    if words.design.attained is None:
        return
    design, lattice = words.design, "That average is over a lattice of quantiles of those numbers, which are binomial."
    found = [f"The power of {words.power()}"]
    if not (getattr(design, "calibration", None) and design.calibration.iterations):
        found.append(f"the {'familywise' if len(words.spec.ratio) > 2 else 'type I'} error")
    if words.spec.interim:
        found += ["the stopping probabilities", "the mean sizes"]
    yield sentences(
        f"**What the design attains.** The calculation above gives a power of {chance(design.power)}.",
        f"{listing(found)} {'were' if found[1:] else 'was'} found {_how(words)}.",
        lattice if any(words.spec.dropout_chances) and not words.spec.reestimation else None,
        "The curves, and the tables of other effects, assumptions and methods, do not have this refinement.",
    )


def raised(words: Words) -> str | None:
    """In place of the account of rounding."""
    if not (words.design.attained and (first := words.design.attained.raised_from)):
        return None
    return (
        f"The formula reaches the target with {first:,} participants, but the test itself then falls short by more "
        "than one percentage point. So the number was raised, in the allocation ratio, until the test reached it."
    )


def for_protocol(words: Words) -> str | None:
    if (attained := words.design.attained) is None:
        return None
    more = ", and the size was raised until that reached the target" * bool(attained.raised_from)
    return f"The power was then found {_how(words)}{more}."
