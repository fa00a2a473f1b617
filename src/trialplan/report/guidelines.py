"""Where the appendix of a trial that tests a hypothesis answers each topic of the guidelines."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from trialplan.report.writer import Described, Item
from trialplan.results.design import solved_values

OF_ARMS = ("Target difference, and the values in each arm", "Allocation ratio, significance level and power")
"""The topics that take parallel arms for granted."""


def sourced(writer: Described[Any, Any], keys: Sequence[str]) -> str:
    """An answer that needs a source for each of these keys. It names the first that lacks one."""
    return writer.sourced(next((key for key in keys if not writer.source(key)), keys[0]))


def topics(
    writer: Described[Any, Any],
    baseline: Sequence[str],
    effect: Sequence[str],
    margin: Sequence[str] = (),
    *,
    looks: bool = False,
    blinded_review: bool = False,
    baseline_topic: str = "Basis of the estimates for the control arm",
    answers: Mapping[str, str] | None = None,
) -> Iterator[Item]:
    """`baseline`, `effect` and `margin` are the keys that need a source; `effect` is empty if it was solved for.

    `answers` replaces the usual answer to a topic, and an empty one leaves the topic out.
    """
    found = solved_values(writer.design)
    effect = [key for key in effect if not any(f"{solved}.".startswith(f"{key}.") for solved in found)]
    blocks = (writer.spec, *getattr(writer.spec, "arms", ()))
    lost = any(getattr(block, "dropout", None) for block in blocks)
    interims = "@sec-rules" if looks else "A blinded review only: @sec-method" if blinded_review else "Not planned"
    restricted = "In the restricted version" if writer.public else ""
    usual = {
        "ICH E9, 3.5": {
            "Primary variable, hypotheses and test": "@sec-objective",
            "Type I and type II error": "@sec-assumptions",
            "Method, and the estimates that it uses": "@sec-method",
            baseline_topic: sourced(writer, baseline),
            "Allowance for withdrawals": "@sec-assumptions" if lost else "**Not in the spec**: add `dropout`",
            "Justification of the margin": sourced(writer, margin) if margin else "",
            "Sensitivity of the size to its assumptions": "@sec-sensitivity",
        },
        "ICH M11": {"Sample size determination": "@sec-method", "Interim analyses": interims},
        "SPIRIT 2025, item 19": {"How the size was determined, with its assumptions": "@sec-assumptions, @sec-method"},
        "DELTA²": {
            OF_ARMS[0]: "@sec-assumptions",
            "Basis for the target difference": sourced(writer, effect) if effect else "Solved for: @sec-method",
            OF_ARMS[1]: "@sec-assumptions",
        },
    }
    if looks or blinded_review:
        usual["FDA 2019"] = {
            "The design, and its rules for adapting": restricted or "@sec-method, @sec-rules",
            "Example trials": (restricted or "@sec-simulation") if looks else "",
            "Simulated scenarios, iterations and results": "@sec-simulation",
            "Simulation code and random seed": "@sec-simulation, @sec-reproduction",
        }
    for guideline, rows in usual.items():
        for topic, usual_answer in rows.items():
            if answer := (answers or {}).get(topic, usual_answer):
                yield Item(guideline, topic, answer)
