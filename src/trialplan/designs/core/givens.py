"""What a spec gives and what it leaves open, in the terms of the calculation."""

from typing import Any

from trialplan.results.design import Note
from trialplan.spec.comparative import ComparativeSpec
from trialplan.spec.errors import refusal
from trialplan.spec.hypothesis import Hypothesis
from trialplan.spec.timing import Accrual
from trialplan.spec.two_arms import MeasuredSpec
from trialplan.stats.common import Limits
from trialplan.stats.entry import Entry

SIZES = ("sample_size", "clusters", "cluster_size")
"""The unknowns that say how large a trial is."""
TIMES = ("accrual_duration", "follow_up")
_UNKNOWNS = {
    "sample_size": "sample_size",
    "design.clusters": "clusters",
    "design.cluster_size": "cluster_size",
    "hypothesis.power": "power",
    "accrual.duration": "accrual_duration",
    "follow_up": "follow_up",
    "follow_up_per_patient": "follow_up",
}


def unknown(spec: ComparativeSpec) -> Any:
    """What is to be solved for, as the result's `solved_for` names it."""
    found = _UNKNOWNS.get(next(iter(spec.unknowns()), ""), "effect")  # a spec is complete once its effect is found
    if spec.method == "simulation" and found not in (*SIZES, "power"):
        raise refusal("method", "is simulation, which finds only the size or the power. Remove it to use a formula.")
    return found


def limits(hypothesis: Hypothesis, margin: float) -> Limits:
    return Limits(-margin, margin if hypothesis.type == "equivalence" else None)


def entry(accrual: Accrual, total: float) -> Entry:
    """How this many patients enter: at the stated rates if there are any, or else spread over the stated length."""
    if accrual.absolute and (accrual.length is None or total != accrual.patients):
        return Entry.until(total, accrual.lengths, accrual.paces)
    return Entry.over(accrual.length or 0.0, accrual.lengths, accrual.paces, accrual.at_start, accrual.exponent)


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
