"""How a design states what the simulation is to check."""

from collections.abc import Iterator

from trialplan.results.design import ByHypothesis, Design
from trialplan.results.validation import Claim, ClaimKind

LARGE_SAMPLE = "The large-sample formula is out here; make the look later, or the trial larger."


def claim(
    scenario: str,
    measure: str,
    kind: ClaimKind,
    label: str,
    claimed: float,
    remedy: str = "",
    *,
    limit: float | None = None,
    allowance: float = 0.0,
) -> Claim:
    return Claim(
        scenario=scenario,
        measure=measure,
        kind=kind,
        label=label,
        claimed=claimed,
        remedy=remedy,
        limit=limit,
        allowance=allowance,
    )


def error_and_power(design: Design, for_alpha: str, for_power: str, limit: float | None = None) -> Iterator[Claim]:
    """The texts are the remedies. `limit` is the level that must hold, if that is not the claimed error itself."""
    assert design.type_i_error is not None and design.power is not None
    yield claim("h0", "rejected", "alpha", "Type I error", design.type_i_error, for_alpha, limit=limit)
    yield claim("h1", "rejected", "power", "Power", design.power, for_power)


def against_target(design: Design, target: float | None, remedy: str) -> Iterator[Claim]:
    """If the named method meets the target and the design attains less, the claim of power no longer covers it."""
    if target and design.attained and design.attained.power < min(target, design.power or 0.0) - 0.001:
        yield claim("h1", "rejected", "power", "Power, against its target", target, remedy)


def under_both(
    measure: str,
    kind: ClaimKind,
    label: str,
    values: ByHypothesis | None,
    allowance: float = 0.0,
    remedy: str = LARGE_SAMPLE,
) -> Iterator[Claim]:
    for scenario, name in (("h0", "null"), ("h1", "alternative")) if values else ():
        yield claim(scenario, measure, kind, f"{label}, {name}", getattr(values, scenario), remedy, allowance=allowance)
