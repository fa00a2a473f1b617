"""What the simulation's chunks and validation.json hold."""

from typing import Literal

from pydantic import Field

from trialplan.results.record import Real, Record, StoredRecord

Verdict = Literal["pass", "inconclusive", "fail"]
ClaimKind = Literal["power", "alpha", "probability", "mean"]


class Chunk(Record):
    """Some blocks of simulated trials. For each measure and block: the trials counted, their sum and sum of squares."""

    scenario: str
    blocks: list[int]
    sums: dict[str, list[tuple[int, float, float]]]
    examples: dict[str, list[Real | None]] = Field(default_factory=dict)


class Chunks(StoredRecord):
    """What one job simulates."""

    scenarios: list[Chunk]


class Estimate(Record):
    value: Real
    mcse: Real
    trials: int


class Scenario(Record):
    iterations: int
    rejection_rate: Real | None = None
    mcse: Real | None = None
    rejections: int | None = None
    measures: dict[str, Estimate]
    examples: dict[str, list[Real | None]] = Field(default_factory=dict)
    """A value for each of a few trials."""

    @property
    def power(self) -> Estimate:
        """A design whose power is the lower of two chances has the second as `rejected_other`."""
        chances = [self.measures[name] for name in ("rejected", "rejected_other") if name in self.measures]
        return min(chances, key=lambda estimate: estimate.value)


class Claim(Record):
    """Something that the design says will happen, and the simulated measure that tests it.

    `power` fails if it is too low, `alpha` if too high, and a `probability` or a `mean` if it is off either way.
    """

    scenario: str
    measure: str
    kind: ClaimKind
    label: str
    claimed: Real
    limit: Real | None = None
    """For `alpha`: the level that must hold, if that is not the claimed value itself."""
    allowance: Real = 0.0
    """Added to the tolerance, for the steps of a discrete outcome that a continuous formula cannot follow."""
    remedy: str = ""

    @property
    def is_a_bound(self) -> bool:
        """Of one tail of a two-sided test, only that it is within half of alpha is claimed."""
        return self.measure in ("for_benefit", "for_harm")


class Judgement(Claim):
    simulated: Real
    mcse: Real
    interval: tuple[Real, Real]
    allowed: tuple[Real | None, Real | None]
    verdict: Verdict
    message: str = ""
    """For anything but a plain pass: by how much, and what would mend it."""


class Validation(StoredRecord):
    verdict: Verdict
    seed: int
    generator: str
    confidence: Real
    scenarios: dict[str, Scenario]
    claims: list[Judgement]
    notes: list[str] = Field(default_factory=list)
    loosened: dict[str, Real] = Field(default_factory=dict)
    """The tolerances that the spec sets wider than their defaults."""

    def caveat(self) -> str | None:
        """A sentence that must stand wherever the verdict does."""
        if not self.loosened:
            return None
        wider = ", ".join(f"{kind} {value:g}" for kind, value in self.loosened.items())
        return f"The check was made with wider tolerances than the defaults: {wider}."
