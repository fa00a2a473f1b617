"""Simulated parallel trials with a continuous or binary endpoint."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from trialplan.results.parallel import Look, ParallelDesign
from trialplan.results.validation import Claim
from trialplan.simulation.claims import claim, under_both
from trialplan.simulation.core.claims import error_rates, stopping
from trialplan.simulation.core.conduct import OneSided, Rows, follow, is_null, looks_of, null_benefit
from trialplan.simulation.core.outcomes import Measurements, Outcomes, Responses
from trialplan.simulation.core.resizing import combined, promised_size
from trialplan.simulation.draws import Array, Draws
from trialplan.simulation.runner import Measures, Trials
from trialplan.simulation.statistics.means import Sample
from trialplan.simulation.times import Arrivals
from trialplan.spec.endpoints.binary import BinarySpec
from trialplan.spec.endpoints.continuous import ContinuousSpec
from trialplan.spec.endpoints.ratio_margin import RatioMarginSpec

MeasuredSpec = ContinuousSpec | BinarySpec


def _by_arm(total: Any, ratio: list[int]) -> list[Any]:
    control = (total * ratio[0] + sum(ratio) // 2) // sum(ratio)
    return [control, total - control]


def _part(outcomes: Outcomes, rows: Rows, ends: list[Any], starts: list[int] | None = None) -> list[Sample]:
    return [
        sample.part(rows, start, end)
        for sample, start, end in zip(outcomes.samples, starts or (0, 0), ends, strict=True)
    ]


def trials(spec: MeasuredSpec, design: ParallelDesign, scenario: str) -> Trials:
    looks, sign, adaptation = looks_of(design, scenario), design.effect.direction, design.reestimation
    stages, margin = [look.per_arm or [] for look in looks], spec.tested_margin
    sizes = _by_arm(adaptation.maximum, spec.ratio) if adaptation else stages[-1]
    difference = spec.difference if spec.effect_given else design.effect.difference or 0.0
    if is_null(scenario):
        difference = spec.difference_at(sign * null_benefit(scenario, margin))

    def simulate(draws: Draws, count: int) -> Measures:
        kind: Any = Measurements if isinstance(spec, ContinuousSpec) else Responses
        outcomes: Outcomes = kind.drawn(spec, sign, difference, draws, count, sizes)
        final = np.full(count, looks[-1].sample_size)

        def analyse(look: int, rows: Rows) -> OneSided:
            if adaptation is None or look < len(looks) - 1:
                return outcomes.test(_part(outcomes, rows, stages[look]))
            if adaptation.planned_variance:
                variance = outcomes.blinded_variance(_part(outcomes, rows, _by_arm(adaptation.at, spec.ratio)))
                wanted = adaptation.planned * np.nan_to_num(variance / adaptation.planned_variance, nan=1.0)
                blocks = np.ceil(wanted / sum(spec.ratio) - 1e-9)
                final[rows] = np.clip(blocks * sum(spec.ratio), adaptation.minimum, adaptation.maximum)
                return outcomes.test(_part(outcomes, rows, _by_arm(final[rows], spec.ratio)))
            first = outcomes.test(_part(outcomes, rows, stages[-2]))
            final[rows] = promised_size(
                spec, looks, first(-margin, 1), (adaptation.at, adaptation.planned), sum(spec.ratio)
            )
            second = outcomes.test(_part(outcomes, rows, _by_arm(final[rows], spec.ratio), stages[-2]))
            return combined(first, second, looks[-2].information)

        course = follow(spec, looks, scenario, margin, count, analyse)
        if (len(looks) == 1 and adaptation is None) or looks is not design.looks:
            return course.measures
        enrolled, times = _recruitment(spec, design, looks, draws, count)
        size = np.where(course.ended == len(looks) - 1, final, course.at_end(enrolled))
        measures: dict[str, Any] = course.measures | {"sample_size": size}
        if adaptation:
            return measures | {"increased": size > adaptation.planned, "example_final": final}
        if times is not None:
            measures |= {"duration": course.at_end(times)} | {f"time_{k + 1}": times[:, k] for k in range(len(looks))}
        return measures

    return simulate


def _recruitment(
    spec: MeasuredSpec, design: ParallelDesign, looks: list[Look], draws: Draws, count: int
) -> tuple[Array, Array | None]:
    """For each look: how many have been randomized when its last outcome is due, and when that is."""
    due = np.array([look.sample_size for look in looks])
    if spec.accrual is None or spec.follow_up is None:
        return due.astype(float), None
    arrivals = Arrivals.of(spec.accrual, design.sample_size.total, design.accrual_duration)
    entries = arrivals.times(draws.uniform("entry", count, due[-1]))
    times = np.sort(entries, axis=1)[:, due - 1] + spec.follow_up
    return np.stack([(entries <= time[:, None]).sum(axis=1, dtype=float) for time in times.T], axis=1), times


_FOR_ALPHA = {
    "t": "Welch's test holds its level when the standard deviations differ.",
    "wald": "The score test or, without a margin, Fisher's exact test holds its level better.",
    "score": "The continuity-corrected test or, without a margin, Fisher's exact test holds its level better.",
}


def claims(spec: MeasuredSpec, design: ParallelDesign) -> Iterator[Claim]:
    for_alpha = _FOR_ALPHA.get(spec.analysis.test, "A larger trial or a more even allocation would bring it nearer.")
    if isinstance(spec, RatioMarginSpec):
        remedy = "use the score test, or" if spec.analysis.test == "wald" else "use"
        for_alpha = f"This test is liberal with counts so small; {remedy} a smaller alpha."
    if design.reestimation and design.reestimation.type == "blinded":
        for_alpha = "A blinded review can inflate it, above all with a margin; review later, or lower alpha."
    exact_helps = isinstance(spec, BinarySpec) and spec.method == "normal" and not any(spec.dropout_chances)
    remedy = (
        "raise the target power" if spec.reestimation else f"use `method: {'exact' if exact_helps else 'simulation'}`"
    )
    yield from error_rates(spec, design, for_alpha, f"The formula overstates it here; {remedy}.")
    yield from stopping(design)
    if len(design.looks) > 1 and design.expected_duration:
        # Random arrivals bring each look about one patient's interval sooner than the schedule does.
        step = 2 * (design.accrual_duration or 0.0) / design.sample_size.total
        for number, look in enumerate(design.looks[:-1], start=1):
            label = f"{spec.time_unit.capitalize()} to interim {number}"
            yield claim("h1", f"time_{number}", "mean", label, look.time or 0, allowance=step)
        coarse = math.fsum(
            (look.coarseness or 0) / 2 * ((design.duration or 0) - (look.time or 0)) for look in design.looks
        )
        yield from under_both(
            "duration", "mean", f"Mean {spec.time_unit} to the end", design.expected_duration, step + coarse
        )
