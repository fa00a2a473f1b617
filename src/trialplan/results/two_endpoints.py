"""The result of a design with two primary endpoints."""

from trialplan.results.design import Design, MaySolveForKeys
from trialplan.results.parallel import ParallelDesign
from trialplan.results.record import Real, Record


class Powers(Record):
    """The chances of showing an effect, under the rule that ties the endpoints together."""

    first: Real
    second: Real
    both: Real
    either: Real


class EndpointDesign(Record):
    alone: ParallelDesign
    """This endpoint's test at its own one-sided level, as if the trial had no other."""
    at_full_alpha: ParallelDesign | None = None
    """The same once the other endpoint has passed its alpha on."""
    needed: int | None
    """The total with which `alone` has the target power; None if none has."""


class FalseClaims(Record):
    """One-sided errors in a null scenario, with the futility bounds of the null endpoints ignored."""

    error: Real
    """With any other effect as assumed."""
    limit: Real | None = None
    """As the other effect grows without limit."""


class Dependence(Record):
    statistics: list[list[Real]]
    """The correlation of the first endpoint's z at each of its looks (rows) with the second's (columns)."""
    outcomes: list[Real]
    """In each arm: Pearson's correlation if both outcomes are measured, and otherwise Spearman's."""


class RealSize(Record):
    sample_size: Real
    """Randomized."""


class TwoEndpointDesign(MaySolveForKeys, Design):
    rule: str
    solved_for: str
    power_for: str
    power: Real
    """That which `power_for` names; for `each`, the lower of the two."""
    powers: Powers
    type_i_error: Real
    """The largest chance of a false claim, whatever the effects are, on the scale of `hypothesis.alpha`."""
    errors: dict[str, FalseClaims]
    unadjusted_error: Real | None = None
    """For a fixed order: the second endpoint's one-sided error if each of its looks used the whole of alpha."""
    driver: int
    """The index of the endpoint that does most to decide the size."""
    endpoints: list[EndpointDesign]
    correlation: Dependence
    accrual_duration: Real | None = None
    duration: Real | None = None
    """To the later of the two final analyses."""
    unrounded: RealSize
