"""Raising a size that the default method gave, if the design then falls well short of its target."""

from collections.abc import Callable
from typing import Any

from trialplan.spec.comparative import ComparativeSpec

SHORTFALL = 0.01
"""Of power."""


def attaining(closer: Callable[[Any], Any], spec: ComparativeSpec, design: Any, at_size: Callable[[int], Any]) -> Any:
    """`closer` adds `attained` to a design, and `at_size` is the design with another total."""
    found = first = closer(design)
    target, block = spec.hypothesis.power or 0.0, sum(spec.ratio)
    by_default = design.solved_for == "sample_size" and not (spec.given("method") or spec.reestimation)
    if first.attained is None or not by_default or first.attained.power >= target - SHORTFALL:
        return first
    while found.attained and found.attained.power < target:
        total = found.sample_size.total
        # A point of power takes some 2.5% more participants, so steps of 1% do not pass the target far.
        found = closer(at_size(total + block * max(1, int((target - found.attained.power) * total / block))))
    if found.attained is None:
        return first
    raised = found.attained.model_copy(update={"raised_from": design.sample_size.total})
    return found.model_copy(update={"attained": raised, "unrounded": design.unrounded})
