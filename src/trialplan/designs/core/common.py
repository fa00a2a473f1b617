"""What the parallel designs share: hypotheses as limits, entry, and the words for a target that can't be met."""

from collections.abc import Callable

import numpy as np

from trialplan.designs.core.monitor import Stops
from trialplan.results.design import Note
from trialplan.results.parallel import ParallelDesign, Unknown
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.errors import refusal
from trialplan.spec.hypothesis import Hypothesis
from trialplan.spec.timing import Accrual
from trialplan.spec.two_arms import FEWEST_PER_ARM, MeasuredSpec, ParallelSpec
from trialplan.stats.common import Array, Limits
from trialplan.stats.entry import Entry
from trialplan.stats.roots import OutOfReachError, first_reach, geometric

ROUNDING_SLACK = 5e-4
"""Power that rounding the interim looks may cost before the size is raised for it."""
_UNKNOWNS: dict[str, Unknown] = {
    "sample_size": "sample_size",
    "hypothesis.power": "power",
    "accrual.duration": "accrual_duration",
    "follow_up": "follow_up",
}


def unknown(spec: ParallelSpec) -> Unknown:
    found = _UNKNOWNS.get(spec.unknowns()[0], "effect")
    if spec.method == "simulation" and found not in ("sample_size", "power"):
        raise refusal("method", "is simulation, which finds only the size or the power. Remove it to use a formula.")
    return found


def limits(hypothesis: Hypothesis, margin: float) -> Limits:
    return Limits(-margin, margin if hypothesis.type == "equivalence" else None)


def entry(accrual: Accrual, total: float) -> Entry:
    """How this many patients enter: at the stated rates if there are any, or else spread over the stated length."""
    if accrual.absolute and (accrual.length is None or total != accrual.patients):
        return Entry.until(total, accrual.lengths, accrual.paces)
    return Entry.over(accrual.length or 0.0, accrual.lengths, accrual.paces, accrual.at_start, accrual.exponent)


def solve_size(
    power: Callable[[float], float], target: float, smallest_share: float, precision: float = 1e-13
) -> float:
    """The total, in real numbers, that gives the target power."""
    try:
        return first_reach(power, target, geometric(FEWEST_PER_ARM / smallest_share, MAX_PATIENTS), precision)
    except OutOfReachError as error:
        raise too_many_patients(target, error.best) from None


def too_many_patients(target: float, attainable: float | None = None) -> Exception:
    reach = "" if attainable is None else f" The most that is attainable is {attainable:.3f}."
    remedy = "Check the effect and the margin, or lower the power."
    return refusal(
        "hypothesis.power", f"of {target:g} needs more than the limit of {MAX_PATIENTS:,} patients.{reach} {remedy}"
    )


def solve_benefit(power: Callable[[float], float], target: float, bounds: Limits, most: float) -> float:
    """The least benefit, up to `most`, that gives the target power. For equivalence, the worst that still does."""
    best = most if bounds.upper is None else 0.0
    try:
        return first_reach(power, target, bounds.lower + (best - bounds.lower) * np.array([0, *geometric(1e-7, 1)]))
    except OutOfReachError as error:
        message = (
            f"is too small for a power of {target:g} at any effect; the most that is attainable is {error.best:.3f}."
        )
        raise refusal("sample_size", f"{message} Raise it, or leave it out and state the effect.") from None


def uneven_split(total: int, ratio: list[int], per_arm: list[int]) -> list[Note]:
    if total % sum(ratio) == 0:
        return []
    text = f"A total of {total:,} does not divide exactly in the allocation ratio, so the calculation takes"
    return [
        Note(code="uneven_split", text=f"{text} {per_arm[1]:,} on the experimental arm and {per_arm[0]:,} on control.")
    ]


def direction_assumed(spec: MeasuredSpec) -> list[Note]:
    if spec.effect_given or spec.endpoint.better or spec.hypothesis.type != "superiority":
        return []
    text = "The spec does not say which direction is better, so the effect that was solved for is an increase."
    return [Note(code="direction_assumed", text=text)]


def target_power(spec: ParallelSpec, design: ParallelDesign) -> float:
    if spec.interim:
        return design.derived["rule_power"]
    return spec.hypothesis.target(design.reestimation.planned_power if design.reestimation else design.power)


def benefit_axis(benefit: float, bounds: Limits) -> Array:
    """Effects for a power curve: from the edge of the null hypothesis to well past the assumed one."""
    if bounds.upper is not None:
        return np.linspace(bounds.lower, bounds.upper, 41)
    return bounds.lower + (benefit - bounds.lower) * np.linspace(0, 1.5, 31)


def other_benefits(benefit: float, bounds: Limits) -> list[float]:
    """Effects whose distance from the nearer edge of the null hypothesis is 20% and 10% less, and 10% more."""
    edge = bounds.upper if bounds.upper is not None and benefit > 0 else bounds.lower
    return [round(edge + (benefit - edge) * factor, 14) for factor in (0.8, 0.9, 1.1)]


def size_axis(total: int, ratio: list[int]) -> list[int]:
    """Totals for a power curve, round about the planned one."""
    block = sum(ratio)
    totals = {block * round(total * factor / block) for factor in np.linspace(0.4, 1.6, 49)} | {total}
    return sorted(n for n in totals if n * min(ratio) >= FEWEST_PER_ARM * block)


def stopping_columns(stops: list[Stops], amounts: list[dict[str, list[float]]]) -> dict[str, list[float]]:
    """Power for each of some effects and, with looks, the chances of stopping early and the mean of each amount."""
    columns = {"power": [each.power for each in stops]}
    if len(stops[0].efficacy) > 1:
        columns["early_efficacy"] = [float(each.efficacy[:-1].sum()) for each in stops]
        columns["early_otherwise"] = [float((each.futility + each.harm)[:-1].sum()) for each in stops]
        for name in amounts[0]:
            columns[f"expected_{name}"] = [
                each.mean(by_look[name]) for each, by_look in zip(stops, amounts, strict=True)
            ]
    return columns
