"""Which way an endpoint must move to count as benefit."""

from typing import NamedTuple


class Direction(NamedTuple):
    endpoint: str | None
    """Its name, if it has one."""
    quantity: str
    """What is higher or lower: a mean, proportion, rate or hazard."""
    sign: int
    """+1 if higher is better, −1 if lower is, and 0 if the hypothesis has no better side."""
    inferred: bool = False
    """Whether it was taken from the assumed effect, since the spec does not state it."""
