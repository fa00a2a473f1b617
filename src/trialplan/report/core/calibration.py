"""The words for a calibrated critical value. The spec that the words see has the nominal level as its alpha."""

from collections.abc import Iterator
from typing import Any

from trialplan.report.document import Blocks
from trialplan.report.parts import Part
from trialplan.report.words import percent, sentences
from trialplan.report.writer import Assumption
from trialplan.results.parallel import ParallelDesign

Words = Part[Any, ParallelDesign]


def sentence(words: Words) -> str | None:
    """To follow that which gives the level of the test."""
    if (found := words.design.calibration) is None:
        return None
    by = "simulation" if found.iterations else "enumeration"
    return (
        f"That is a nominal level, calibrated by {by} under the assumptions so that the type I error is held at "
        f"{percent(found.alpha)}."
    )


def assumptions(words: Words, nominal: str) -> Iterator[Assumption]:
    if found := words.design.calibration:
        yield Assumption("Type I error to be held", percent(found.alpha), "given", "", "hypothesis.alpha")
        yield words.given("analysis.critical_value", "Critical value", "Calibrated", evidence=False)
        yield words.derived("Nominal significance level", nominal, "See @sec-method")


def method(words: Words) -> Blocks:
    if (found := words.design.calibration) is None:
        return
    hypothesis, level = words.spec.hypothesis, percent(found.alpha)
    how = "by enumerating the results of the trial"
    if found.iterations:
        how = f"from {found.iterations:,} simulated trials, whose random numbers the check does not use"
    within = (
        f"at most {level}, and at most half of that in each tail"
        if hypothesis.counts_both_tails
        else f"at most {level}"
    )
    outcome = (
        f"The level was lowered, and the trial designed again, until that error was {within}. That gave "
        f"{percent(found.nominal_alpha)}, which the calculations below use."
        if found.nominal_alpha < found.alpha
        else f"With the standard critical value it was {within}, so that value stands."
    )
    yield sentences(
        f"**Calibration.** The type I error of the design was found {how}.",
        outcome,
        "The level holds under the assumed outcomes on the control and at this size; if either turns out much "
        "otherwise, it should be calibrated again before the data are unblinded.",
    )
