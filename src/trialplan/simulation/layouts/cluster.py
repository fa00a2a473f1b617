"""Simulated cluster-randomized trials: clusters of unequal size, and then the patients in each."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from trialplan.results.cluster import ClusterDesign
from trialplan.results.validation import Claim
from trialplan.simulation.core import calendar, truth
from trialplan.simulation.core.claims import error_rates, stopping
from trialplan.simulation.core.conduct import OneSided, Rows, follow, looks_of, null_effect
from trialplan.simulation.draws import Array, Draws
from trialplan.simulation.runner import Measures, Trials
from trialplan.simulation.statistics.clusters import Summaries, compare
from trialplan.spec.layouts.cluster import FEWEST_EVALUABLE, ClusterMeansSpec, ClusterProportionsSpec
from trialplan.spec.two_arms import FEWEST_PER_ARM

Spec = ClusterMeansSpec | ClusterProportionsSpec
Sizes = NDArray[np.int64]


def trials(spec: Spec, design: ClusterDesign, scenario: str) -> Trials:
    sign, size = design.effect.direction, spec.design.cluster_size or design.clusters.size
    margin = truth.tested_margin(spec.hypothesis, of_a_ratio=False)
    effects = design.effect.difference, null_effect(design, scenario, margin)
    centres = (
        (0.0, truth.mean_difference(spec, *effects))
        if isinstance(spec, ClusterMeansSpec)
        else truth.proportions(spec, *effects)
    )

    looks = looks_of(design, scenario)
    stages = [[number // design.clusters.size for number in look.per_arm or ()] for look in looks]

    def simulate(draws: Draws, count: int) -> Measures:
        arms, recruited = [], np.zeros((count, len(looks)))
        for arm, (numbers, lost) in enumerate(zip(zip(*stages, strict=True), spec.dropout_chances, strict=True)):
            sizes = cluster_sizes(draws, arm, (count, numbers[-1]), size, spec.design.size_cv)
            recruited += np.column_stack([sizes[:, :number].sum(axis=1) for number in numbers])
            if lost:
                sizes = draws.stream(f"dropout {arm}").binomial(sizes, 1 - lost)
            arms.append(summarized(sizes, outcomes(spec, centres[arm], draws, arm, sizes), numbers))

        def analyse(look: int, rows: Rows) -> OneSided:
            found = compare(spec.analysis.test, [Summaries(*(part[rows] for part in arm[look])) for arm in arms])
            return lambda null, side: side * sign * found.z(sign * null)

        course = follow(spec, looks, scenario, margin, count, analyse)
        if len(looks) == 1 or looks is not design.looks:
            return course.measures | {"sample_size": course.at_end(recruited)}
        due = [sum(stage) for stage in stages]
        recruitment = calendar.Recruitment.drawn(spec, design, due, draws, count)
        begun = recruited + (recruitment.entered - due) * size  # clusters that await their outcomes, at the mean size
        return course.measures | {"sample_size": course.at_end(begun)} | recruitment.dates(course)

    return simulate


def cluster_sizes(draws: Draws, arm: int, shape: tuple[int, int], mean: int, cv: float) -> Sizes:
    """One patient plus a gamma variable, rounded up or down at random so as to keep the mean."""
    if cv < 1e-6:
        return np.full(shape, mean)
    scale = (cv * mean) ** 2 / (mean - 1)
    extra = draws.stream(f"size {arm}").gamma((mean - 1) / scale, scale, shape)
    return (1 + extra + draws.stream(f"rounding {arm}").random(shape)).astype(np.int64)


def outcomes(spec: Spec, centre: float, draws: Draws, arm: int, sizes: Sizes) -> Array:
    """Every patient's, cluster after cluster. `centre` is the arm's proportion, or its mean less the control's."""
    icc, flat = spec.design.icc, sizes.ravel()
    between, within = draws.stream(f"cluster {arm}"), draws.stream(f"outcome {arm}")
    if isinstance(spec, ClusterMeansSpec):
        means = np.repeat(between.normal(centre, spec.sds[0] * math.sqrt(icc), len(flat)), flat)
        return means + spec.sds[0] * math.sqrt(1 - icc) * within.standard_normal(len(means))
    chances = np.full(len(flat), centre)
    if icc > 1e-9:
        chances = between.beta(centre * (1 / icc - 1), (1 - centre) * (1 / icc - 1), len(flat))
    return (within.random(flat.sum()) < np.repeat(chances, flat)).astype(float)


def summarized(sizes: Sizes, values: Array, numbers: Sequence[int]) -> list[Summaries]:
    """Of the first so many clusters, for each of the numbers."""
    starts, filled = np.cumsum(sizes) - sizes.ravel(), sizes.ravel() > 0
    sums, squares = np.zeros((2, *sizes.shape))
    sums.ravel()[filled] = np.add.reduceat(values, starts[filled])
    squares.ravel()[filled] = np.add.reduceat(values * values, starts[filled])
    means = sums / np.maximum(sizes, 1)
    within = squares - sums * means
    return [
        Summaries(sizes[:, :k].astype(float), means[:, :k], np.maximum(within[:, :k].sum(axis=1), 0)) for k in numbers
    ]


def claims(spec: Spec, design: ClusterDesign) -> Iterator[Claim]:
    for_alpha = "The unweighted test holds its level better when clusters are few and unequal."
    if spec.analysis.test == "unweighted":
        for_alpha = "The clusters’ results are too skewed for so few."
    yield from error_rates(spec, design, for_alpha, "The formula overstates it here; use `method: simulation`.")
    yield from stopping(design, design.clusters.size)
    yield from calendar.dates(spec, design, design.clusters.total)
    if spec.design.size_cv and not spec.interim:
        total = design.sample_size.total
        yield Claim(scenario="h1", measure="sample_size", kind="mean", label="Mean participants", claimed=total)


def size_steps(spec: Spec, start: ClusterDesign) -> tuple[int, int]:
    """For the search by simulation: the trial grows by a block of clusters, or by a patient in every cluster."""
    if start.solved_for == "cluster_size":
        return start.clusters.total, max(2, math.ceil(FEWEST_EVALUABLE / (1 - max(spec.dropout_chances))))
    return sum(spec.ratio) * start.clusters.size, math.ceil(FEWEST_PER_ARM / min(spec.ratio))
