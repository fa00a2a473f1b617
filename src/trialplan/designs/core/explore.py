"""A finished design under other assumptions and methods, for every comparative trial."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from trialplan.designs.core.solve import TrialOf
from trialplan.designs.core.trial import Needed, T, Trial
from trialplan.results.design import Design, solved_values
from trialplan.results.exploration import Exploration, OtherMethod, Variation
from trialplan.spec.comparative import ComparativeSpec
from trialplan.spec.errors import SpecError

Columns = dict[str, list[float]]
Curves = dict[str, Columns]
Changed = TypeVar("Changed")
Change = tuple[str, float, float, Changed]
"""An assumption's name, its planned and its other value, and the trial or model under the latter."""


@dataclass(frozen=True, kw_only=True)
class Variants(Generic[T]):
    """What a design is explored over. All of it leaves out any re-estimation."""

    curves: Curves
    assumptions: Iterable[Change[T]]
    methods: Iterable[tuple[str, T]]
    """By name. The one that the design uses is the trial itself."""
    power: Callable[[T], float]
    """Of the design as planned, under a variant."""
    power_by_method: Callable[[T], float] | None = None
    """In place of that, if another method has its own critical value."""
    duration: Callable[[T], float | None] = lambda _: None
    """Of the design as planned."""
    near: float | None = None
    """A total from which to look for the size that a variant needs."""
    used: Needed | None = None
    """What the design's own method needs, if that is known and would be slow to find again."""
    more: Mapping[str, Any] = field(default_factory=dict)
    """The design's own keys of the result."""


def as_designed(trial_of: TrialOf, spec: ComparativeSpec, design: Design) -> Trial[Any]:
    return trial_of(spec.completed(solved_values(design))).following(design)


def evaluate(trial_of: TrialOf, spec: ComparativeSpec, design: Design) -> float | None:
    """The power of the design as planned, if this spec's assumptions hold; None if no formula gives it."""
    return None if spec.reestimation else as_designed(trial_of, spec, design).power_as_planned(design)


def explore(
    trial_of: TrialOf, variants_of: Callable[[Any, Any], Variants[Any]], spec: ComparativeSpec, design: Design
) -> Exploration:
    trial = as_designed(trial_of, spec, design)
    variants, target = variants_of(trial, design), trial.target(design)
    return Exploration(
        curves=variants.curves,
        target_power=target,
        sensitivity=list(_assumptions(variants, target)),
        other_methods=list(_methods(variants, target, None if spec.method == "simulation" else trial)),
        **variants.more,
    )


def _assumptions(variants: Variants[Any], target: float) -> Iterator[Variation]:
    for name, planned, value, other in variants.assumptions:
        needed = other.needed(target, variants.near)
        yield Variation(
            assumption=name,
            planned=planned,
            value=value,
            power=variants.power(other),
            duration=variants.duration(other),
            sample_size=needed.sample_size,
            events=needed.events,
        )


def _methods(variants: Variants[Any], target: float, chosen: Trial[Any] | None) -> Iterator[OtherMethod]:
    for name, other in variants.methods:
        with suppress(SpecError):  # another method may not fit the looks
            power = (variants.power_by_method or variants.power)(other)
            needed = variants.used if other is chosen and variants.used else other.needed(target, variants.near)
            yield OtherMethod(method=name, chosen=other is chosen, power=power, **needed._asdict())
