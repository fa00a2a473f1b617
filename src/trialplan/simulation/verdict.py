"""Judging a design's claims, with allowance for both approximate formulas and noisy simulation."""

import math
from collections.abc import Iterable
from statistics import NormalDist

from trialplan.results.validation import Claim, Estimate, Judgement, Scenario, Validation, Verdict
from trialplan.simulation.draws import GENERATOR
from trialplan.spec.base import Simulation, Tolerances

CONFIDENCE = 0.999
_Z = NormalDist().inv_cdf(0.5 + CONFIDENCE / 2)
_RANK: list[Verdict] = ["pass", "inconclusive", "fail"]


def judge(claims: Iterable[Claim], scenarios: dict[str, Scenario], settings: Simulation) -> Validation:
    judged = [_judge(claim, scenarios[claim.scenario].measures[claim.measure], settings.tolerance) for claim in claims]
    if not judged:
        raise ValueError("a design must make at least one claim that simulation can test")
    return Validation(
        verdict=max((claim.verdict for claim in judged), key=_RANK.index),
        seed=settings.seed,
        generator=GENERATOR,
        confidence=CONFIDENCE,
        scenarios=scenarios,
        claims=judged,
        notes=[claim.message for claim in judged if claim.verdict == "pass" and claim.message],
        loosened={kind: value for kind, value in settings.tolerance if value > getattr(Tolerances(), kind)},
    )


def _judge(claim: Claim, estimate: Estimate, tolerances: Tolerances) -> Judgement:
    centre = claim.claimed if claim.limit is None else claim.limit
    tolerance = getattr(tolerances, claim.kind) * (abs(centre) if claim.kind in ("alpha", "mean") else 1)
    tolerance += claim.allowance
    lowest = None if claim.kind == "alpha" else centre - tolerance
    highest = None if claim.kind == "power" else centre + tolerance
    low, high = _interval(claim, estimate)
    needed = _trials_needed(claim, estimate, centre, tolerance)
    verdict: Verdict = "pass"
    message = ""
    if (lowest is not None and high < lowest) or (highest is not None and low > highest):
        verdict, message = "fail", _failure(claim, estimate.value, centre)
    elif estimate.trials < needed and not _inside(low, high, lowest, highest):
        verdict = "inconclusive"
        enough = math.ceil(needed / 1000) * 1000
        message = f"{claim.label} cannot be judged from {estimate.trials:,} simulated trials; that takes {enough:,}."
    elif claim.kind == "power" and low > centre + tolerance:
        message = f"{_contrast(claim, estimate.value, centre)}, so a smaller trial would have the power claimed."
    return Judgement(
        **claim.model_dump(),
        simulated=estimate.value,
        mcse=estimate.mcse,
        interval=(low, high),
        allowed=(lowest, highest),
        verdict=verdict,
        message=message,
    )


def _inside(low: float, high: float, lowest: float | None, highest: float | None) -> bool:
    """Whether the whole interval is allowed, which settles a claim however few the trials."""
    return (lowest is None or low >= lowest) and (highest is None or high <= highest)


def _interval(claim: Claim, estimate: Estimate) -> tuple[float, float]:
    """Wilson's interval for a probability, which keeps a width when no trial or every trial counts; else the normal."""
    value, n = estimate.value, estimate.trials
    if claim.kind == "mean":
        return value - _Z * estimate.mcse, value + _Z * estimate.mcse
    middle = (value + _Z**2 / (2 * n)) / (1 + _Z**2 / n)
    half = _Z * math.sqrt(value * (1 - value) / n + _Z**2 / (4 * n**2)) / (1 + _Z**2 / n)
    return max(0.0, middle - half), min(1.0, middle + half)


def _trials_needed(claim: Claim, estimate: Estimate, centre: float, tolerance: float) -> float:
    """With this many, an estimate that is off by twice the tolerance has an interval clear of the tolerance."""
    if claim.kind == "mean":
        variance = estimate.mcse**2 * estimate.trials
    else:
        signs = {"power": (-1,), "alpha": (1,), "probability": (-1, 1)}[claim.kind]
        chances = (min(max(centre + sign * 2 * tolerance, 0), 1) for sign in signs)
        variance = max(chance * (1 - chance) for chance in chances)
    return variance * (_Z / tolerance) ** 2 if tolerance else 0.0


def _digits(value: float, digits: int) -> str:
    """A large number keeps all its whole digits, and takes no exponent."""
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"


def _contrast(claim: Claim, simulated: float, centre: float) -> str:
    if claim.kind == "mean":
        return f"{claim.label} is {_digits(simulated, 4)} in simulation, against {_digits(centre, 4)} claimed"
    against = "allowed" if claim.kind == "alpha" else "claimed"
    digits = 2 if centre >= 0.005 else 4
    return f"{claim.label} is {simulated:.{digits}%} in simulation, against {centre:.{digits}%} {against}"


def _failure(claim: Claim, simulated: float, centre: float) -> str:
    gap = abs(simulated - centre)
    amount = _digits(gap, 3) if claim.kind == "mean" else f"{_digits(100 * gap, 2)} percentage points"
    side = "high" if simulated > centre else "low"
    return f"{_contrast(claim, simulated, centre)}: {amount} too {side}. {claim.remedy}".strip()
