"""A cluster-randomized design under other effects, sizes, assumptions and methods."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from trialplan.designs.cluster.trial import AnyClusterSpec, ClusterTrial
from trialplan.designs.core.common import benefit_axis, other_benefits, size_axis, target_power
from trialplan.results.cluster import ClusterDesign
from trialplan.results.exploration import Exact, Exploration, OtherMethod, Variation
from trialplan.spec.errors import SpecError
from trialplan.spec.layouts.cluster import MAX_CV
from trialplan.stats.rounding import round_up, split


def power(spec: AnyClusterSpec, design: ClusterDesign) -> float:
    """Of the design as planned, if the assumptions are those of this spec. The mean size is one, if the spec has it."""
    return _trial(spec, design).power()


def _trial(spec: AnyClusterSpec, design: ClusterDesign) -> ClusterTrial:
    direction = design.effect.direction
    return replace(
        ClusterTrial.of(spec),
        direction=direction,
        benefit=direction * (spec.difference if spec.effect_given else design.effect.difference or 0.0),
        clusters=design.clusters.per_arm,
        size=spec.design.cluster_size or design.clusters.size,
    )


def explore(spec: AnyClusterSpec, design: ClusterDesign) -> Exploration:
    """Power is restored by the cluster size if that was solved for, and otherwise by the number of clusters."""
    trial, target, by_size = _trial(spec, design), target_power(spec, design), design.solved_for == "cluster_size"

    def outcome(other: ClusterTrial) -> dict[str, Any]:
        found: dict[str, Any] = {"power": other.power(), "sample_size": None}
        with suppress(SpecError):
            exact, whole = other.sized(target, by_size)
            found |= {"sample_size": round(whole.total), "unrounded": Exact(sample_size=sum(exact.evaluable))}
        return found

    return Exploration(
        curves=_curves(trial),
        target_power=target,
        sensitivity=[
            Variation(assumption=name, planned=old, value=new, **outcome(other))
            for name, old, new, other in _variations(trial, by_size)
        ],
        other_methods=[
            OtherMethod(method=name, chosen=other == trial and not design.search, **outcome(other))
            for name, other in _methods(trial).items()
        ],
    )


def _methods(trial: ClusterTrial) -> dict[str, ClusterTrial]:
    """With clusters all of one size, most of the formulas are one and the same."""
    varying = bool(trial.cv or any(trial.dropout))
    tests = ["unweighted", "weighted"] if varying else ["weighted" if trial.test == "weighted" else "unweighted"]
    found = {test: replace(trial, test=test, method="direct") for test in tests + ["mixed"] * bool(trial.sd)}
    formulas = ["eldridge", "equal_sizes", "normal"] if varying else ["normal"]
    found |= {name: replace(trial, test="weighted", method=name) for name in formulas}
    return found | ({"eldridge": trial} if trial.method == "eldridge" else {})


def _curves(trial: ClusterTrial) -> dict[str, dict[str, list[float]]]:
    def curve(name: str, axis: Iterable[float], trials: Iterable[ClusterTrial]) -> dict[str, list[float]]:
        return {name: list(axis), "power": [each.power() for each in trials]}

    benefits = np.unique(np.clip(benefit_axis(trial.benefit, trial.limits), *trial.benefit_range()))
    totals = size_axis(round(sum(trial.clusters)), trial.ratio)
    smallest = round_up(trial.smallest_size)
    sizes = np.unique(np.round([*np.geomspace(max(smallest, trial.size / 8), 4 * trial.size, 30), trial.size]))
    correlations = np.linspace(0, min(max(3 * trial.icc, 0.03), 0.95), 31)
    return {
        "effect": curve("difference", trial.direction * benefits, (replace(trial, benefit=b) for b in benefits)),
        "clusters": curve("clusters", totals, (replace(trial, clusters=split(n, trial.ratio)) for n in totals)),
        "cluster_size": curve("cluster_size", sizes, (replace(trial, size=size) for size in sizes)),
        "icc": curve("icc", correlations, (replace(trial, icc=icc) for icc in correlations)),
    }


def _variations(trial: ClusterTrial, by_size: bool) -> Iterator[tuple[str, float, float, ClusterTrial]]:
    low, high = trial.benefit_range()
    for benefit in other_benefits(trial.benefit, trial.limits):
        if low < benefit < high:
            yield (
                "difference",
                trial.direction * trial.benefit,
                trial.direction * benefit,
                replace(trial, benefit=benefit),
            )
    for icc in (trial.icc / 2, 1.5 * trial.icc, 2 * trial.icc) if trial.icc else (0.01, 0.05):
        if icc < 1:
            yield "icc", trial.icc, icc, replace(trial, icc=icc)
    for cv in (trial.cv + 0.25, trial.cv + 0.5):
        if cv <= MAX_CV:
            yield "size_cv", trial.cv, cv, replace(trial, cv=cv)
    if not by_size and trial.smallest_size <= (size := round(0.75 * trial.size)) < trial.size:
        yield "cluster_size", trial.size, size, replace(trial, size=size)
    if trial.sd:
        for sd in (0.9 * trial.sd, 1.1 * trial.sd, 1.25 * trial.sd):
            yield "sd", trial.sd, sd, replace(trial, sd=sd)
    else:
        step = 0.2 * min(trial.control, 1 - trial.control)
        for varied in (replace(trial, control=trial.control + change) for change in (-step, step)):
            if 0 < varied.treated < 1:
                yield "control_proportion", trial.control, varied.control, varied
    varied = replace(trial, dropout=[lost + 0.1 for lost in trial.dropout])
    if max(varied.dropout) < 1 and varied.smallest_size <= trial.size:
        yield "dropout", trial.dropout[0], varied.dropout[0], varied
