"""The formulas for times to an event are for large samples: with five events they can claim twice the true power."""

from trialplan.results.design import Note
from trialplan.spec.errors import refusal

FEWEST_AN_ARM = 4
_ENOUGH_AN_ARM = 10


def require(events: float, arms: int, key: str, remedy: str) -> None:
    if round(events) < (fewest := FEWEST_AN_ARM * arms):
        few = f"about {events:.0f} events, under the {fewest} that the formulas need for {arms} arms"
        raise refusal(key, f"would give a trial with {few}. {remedy}")


def notes(events: float, arms: int) -> list[Note]:
    text = (
        f"The trial expects fewer than {_ENOUGH_AN_ARM} events for each arm. With so few the large-sample formulas can "
        "be far out, so rely on the simulated error rates."
    )
    return [Note(code="few_events", text=text)] if events < _ENOUGH_AN_ARM * arms else []


def at_horizon(fewest: float) -> list[Note]:
    """From the fewest in an arm who are expected to be at risk there, at the first analysis."""
    text = (
        f"In one arm only about {fewest:.2g} participants are expected to be at risk at the horizon when the data are "
        "first analysed. The estimate there will be unstable; consider an earlier horizon."
    )
    return [Note(code="immature_horizon", text=text)] if fewest < 10 else []
