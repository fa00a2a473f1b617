"""What the documents say of the simulation check."""

import math
from typing import Any

from trialplan.report import charts
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.words import about, chance, count, fixed, listing, percent, sentences, text
from trialplan.report.writer import Writer
from trialplan.results.validation import Judgement, Validation
from trialplan.spec.base import Tolerances

SCENARIOS = {
    "h0": "Null",
    "h0_other": "Null, opposite margin",
    "h1": "Alternative",
    "h0_as_run": "Null, as run",
    "h1_as_run": "Alternative, as run",
}
_MOST_DRAWN = 28
_VERDICTS = {"pass": "Pass", "fail": "**Fail**", "inconclusive": "Inconclusive"}


def _shown(claim: Judgement, value: float) -> str:
    if claim.kind == "mean":
        return fixed(value, 1 if abs(claim.claimed) >= 100 else 2)
    return chance(value, 2 if claim.kind != "alpha" or claim.claimed >= 0.005 else 4) if value < 1 else "100%"


def _messages(validation: Validation) -> str:
    """Markdown keeps the code spans of a remedy; a label's own symbols are escaped."""
    found = [claim for claim in validation.claims if claim.verdict == validation.verdict and claim.message]
    if not found and validation.verdict != "pass":
        return "The claim that decides this is withheld from this version."
    shown = [text(claim.label) + claim.message.removeprefix(claim.label) for claim in found[:2]]
    return sentences(*shown, f"The same goes for {count(len(found) - 2, 'more claim')}." if len(found) > 2 else None)


def _headline(validation: Validation) -> str:
    """The first claim of each kind of error rate, as simulated, to follow "put". Of two margins, the worse."""
    first = {claim.kind: claim for claim in reversed(validation.claims)}
    if opposite := [claim for claim in validation.claims if claim.kind == "alpha" and claim.scenario == "h0_other"]:
        worse = max(first["alpha"], *opposite, key=lambda claim: claim.simulated)
        first["alpha"] = worse.model_copy(update={"label": "Larger of the two type I errors"})
    parts = [
        f"the {claim.label[0].lower()}{text(claim.label[1:])} at {_shown(claim, claim.simulated)}"
        for claim in (first.get("power"), first.get("alpha"))
        if claim
    ]
    return listing(parts) if parts else ""


def _trials(validation: Validation) -> str:
    return f"{next(iter(validation.scenarios.values())).iterations:,} simulated trials"


def withheld(validation: Validation) -> Validation:
    """Only the error rates, since the chances of stopping or adapting give away the rules."""
    kept = [claim for claim in validation.claims if claim.kind in ("alpha", "power")]
    return validation.model_copy(update={"claims": kept})


def banner(validation: Validation) -> str:
    """The verdict, for page one."""
    return sentences(_banner(validation), validation.caveat())


def _banner(validation: Validation) -> str:
    if validation.verdict == "fail":
        return (
            f"> **Simulation check: FAIL. Do not use this design as it stands.** {_messages(validation)} See "
            f"@sec-simulation."
        )
    if validation.verdict == "inconclusive":
        return f"> **Simulation check: inconclusive.** No claim failed. {_messages(validation)} See @sec-simulation."
    found = f", which put {headline}" if (headline := _headline(validation)) else ""
    held = f"Every claim held within its tolerance in {_trials(validation)} of each scenario{found} (@sec-simulation)."
    return "> " + sentences("**Simulation check: pass.**", held, _messages(validation))


def for_protocol(validation: Validation) -> str:
    return sentences(_for_protocol(validation), validation.caveat())


def _for_protocol(validation: Validation) -> str:
    checked = (
        f"The design was checked at the level of individual participants in {_trials(validation)} of each scenario"
    )
    result = f"{checked}, which put {headline}." if (headline := _headline(validation)) else f"{checked}."
    if validation.verdict == "fail":
        return f"{result} **The design failed this check and should not be used as it stands.**"
    if validation.verdict == "inconclusive":
        return f"{result} That is too few trials to confirm every property of the design."
    return result if headline else f"{checked}, which agreed with the calculation."


def section(writer: Writer[Any, Any], validation: Validation) -> Blocks:
    yield (
        "**Aim.** The simulation tests whether the trial, run as written, has the properties claimed for it. It takes "
        "only the assumptions and the rules that the protocol would state, and uses none of the formulas for size "
        "or power in "
        "@sec-method. "
        "Its reporting draws on @morris2019."
    )
    yield from writer.simulated_data()
    yield (
        f"**Scenarios.** Each scenario in @tbl-scenarios has {_trials(validation)}, drawn with the "
        f"{validation.generator} generator from seed {validation.seed}."
    )
    rows = [
        (SCENARIOS.get(name, name.replace("_", " ").capitalize()), writer.scenario(name))
        for name in writer.spec.scenario_names()
    ]
    yield Table("scenarios", "Simulated scenarios.", ("Scenario", "What is true"), rows, "1l 3l")
    level = percent(validation.confidence)
    yield f"**Rule.** {_rule(validation, writer.spec.simulation.tolerance, level)}"
    outcome = {"pass": "passes", "fail": "**fails**", "inconclusive": "is inconclusive"}[validation.verdict]
    yield sentences(
        f"**Verdict.** The check {outcome} (@tbl-check, @fig-check).", _messages(validation), validation.caveat()
    )
    claims = validation.claims
    drawn = sorted(claims, key=lambda claim: (claim.kind not in ("alpha", "power"), -abs(_scaled(claim).estimate)))[
        :_MOST_DRAWN
    ]
    rates = "error rates and the " * any(claim.kind in ("alpha", "power") for claim in claims)
    which = "Each simulated value" if len(drawn) == len(claims) else f"The {rates}largest departures, each"
    from_level = any(
        claim.limit is not None and abs(claim.limit - claim.claimed) > 1e-4 * claim.limit for claim in drawn
    )
    yield Table(
        "check",
        "Claimed against simulated.",
        ("Claim", "Claimed", "Simulated", f"{level} interval", "Allowed", "Verdict"),
        [_row(claim) for claim in validation.claims],
        "35l 10r 11r 17r 17r 12r",
    )
    yield Figure(
        "check",
        sentences(
            f"{which} with its {level} Monte Carlo interval, in units of its own tolerance.",
            "A type I error that is held to the significance level is measured from that level." * from_level,
            "A claim fails if its interval lies wholly outside the shaded band.",
        ),
        "One horizontal interval for each claim, drawn over the band of values that the rule allows.",
        [
            charts.intervals(
                [_scaled(claim) for claim in claims if claim in drawn], "Departure from the claim (tolerances)"
            )
        ],
        height=0.7 + 0.17 * len(drawn),
    )
    yield from writer.example_trials(validation)


def _rule(validation: Validation, tolerance: Tolerances, level: str) -> str:
    def points(value: float) -> str:
        return f"{about(100 * value)} percentage point{'' if value == 0.01 else 's'}"

    made = {claim.kind for claim in validation.claims}
    held = sorted(
        {"the significance level" if c.limit else "the claim" for c in validation.claims if c.kind == "alpha"}
    )
    against = "the significance level, or the claim where no level applies" if len(held) > 1 else "".join(held)
    tests = {
        "power": f"for power, more than {points(tolerance.power)} below the claim",
        "alpha": f"for a type I error, above {about(1 + tolerance.alpha, 6)} times {against}",
        "probability": (
            f"for {'any other' if made & {'power', 'alpha'} else 'a'} probability, more than "
            f"{points(tolerance.probability)} from the claim"
        ),
        "mean": f"for a mean, more than {percent(tolerance.mean)} from the claim",
    }
    wider = "The claims marked † have a further allowance, set before the simulation and included in their limits. "
    return (
        f"Simulation is noisy and a formula may be approximate, so a claim fails only if its whole {level} Monte Carlo "
        f"interval lies beyond a tolerance: {'; '.join(words for kind, words in tests.items() if kind in made)}. "
        f"{wider if any(claim.allowance for claim in validation.claims) else ''}"
        "A claim is inconclusive if its interval reaches beyond the tolerance and there are too few trials to have "
        "seen "
        "an error of twice that. Otherwise it passes."
    )


def _row(claim: Judgement) -> list[str]:
    low, high = (None if end is None else _shown(claim, max(end, 0)) for end in claim.allowed)
    allowed = f"≤ {high}" if low is None else f"≥ {low}" if high is None else f"{low.rstrip('%')} to {high}"
    interval = f"{_shown(claim, claim.interval[0]).rstrip('%')} to {_shown(claim, claim.interval[1])}"
    values = "≤ " * claim.is_a_bound + _shown(claim, claim.claimed), _shown(claim, claim.simulated)
    return [text(claim.label) + " †" * bool(claim.allowance), *values, interval, allowed, _VERDICTS[claim.verdict]]


def _scaled(claim: Judgement) -> charts.Interval:
    centre = claim.claimed if claim.limit is None else claim.limit
    tolerance = max(abs(end - centre) for end in claim.allowed if end is not None) or 1.0
    estimate, low, high = ((value - centre) / tolerance for value in (claim.simulated, *claim.interval))
    allowed = -math.inf if claim.allowed[0] is None else -1, math.inf if claim.allowed[1] is None else 1
    return charts.Interval(claim.label, estimate, low, high, allowed, claim.verdict == "fail")
