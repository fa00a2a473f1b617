"""A count endpoint's assumptions in words, for any number of arms."""

from trialplan.report.core import timing
from trialplan.report.words import percent, sentences, span, stated
from trialplan.spec.endpoints.count import Counted, CountLoss

OFFSET = "The model has the arm as its covariate and log exposure as its offset."


def per_time(unit: str) -> str:
    return f"per participant-{unit.removesuffix('s')}"


def loss(dropout: CountLoss | None, unit: str) -> str:
    if dropout and dropout.outright and dropout.probability:
        return f"{percent(dropout.probability)} of participants, who give no data"
    return timing.loss(dropout, unit)


def followed_until_lost(spec: Counted, unit: str) -> bool:
    return any(loss(each, unit) != "none" for each in spec.losses)


def follow_up(spec: Counted, last: float, staggered: bool, unit: str) -> str:
    """How long each participant is followed, without a full stop. `last` is the time from the last entry to the end."""
    each = spec.follow_up_per_patient
    if not staggered or last == each:
        return f"Each participant is followed for {span(last, unit, 6)}"
    end = f"{span(last, unit, 6)} after the last of them enters" if last else "the last of them enters"
    return f"Participants are followed until {end}" + (f", but for {span(each, unit, 6)} at most" if each else "")


def spread(spec: Counted) -> str:
    if not spec.endpoint.dispersion:
        return "Counts are taken to be Poisson, with no overdispersion."
    dispersion = stated(spec.endpoint.dispersion)
    return (
        f"Counts are taken to be negative binomial with a dispersion of {dispersion}, so that a count with mean μ has "
        f"the variance μ + {dispersion}μ²."
    )


def drawn(spec: Counted, staggered: bool, unit: str) -> str:
    """How the simulation draws its participants."""
    events = "Each participant’s events follow a Poisson process at the arm’s rate."
    if spec.endpoint.dispersion:
        events = (
            "Each participant has a rate of their own, drawn from a gamma distribution about the arm’s rate, and "
            "events that follow a Poisson process at that rate; this makes the counts negative binomial."
        )
    lost = followed_until_lost(spec, unit) or any(spec.missing)
    return sentences(
        events,
        "Times of entry are drawn independently from the pattern of recruitment." if staggered else None,
        "Dropout is drawn for each participant, independently of their events." if lost else None,
    )
