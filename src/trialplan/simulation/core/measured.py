"""Simulated two-arm trials in which each participant gives one outcome: dropout, looks, re-estimation and dates."""

from collections.abc import Callable, Iterator
from typing import Any, Protocol

import numpy as np

from trialplan.results.parallel import ParallelDesign
from trialplan.results.validation import Claim
from trialplan.simulation.core import calendar
from trialplan.simulation.core.claims import error_rates, stopping
from trialplan.simulation.core.conduct import OneSided, Rows, follow, looks_of
from trialplan.simulation.core.resizing import combined, promised_size
from trialplan.simulation.draws import Array, Draws
from trialplan.simulation.runner import Measures, Trials
from trialplan.simulation.statistics.means import Sample
from trialplan.spec.two_arms import MeasuredSpec


class Outcome(Protocol):
    """What an endpoint must supply. It knows no bound, and no formula for power."""

    @property
    def margin(self) -> float:
        """On the scale of the test; zero for superiority."""

    def draw(self, draws: Draws, arm: int, count: int, size: int) -> Sample:
        """The outcomes of `size` participants of one arm, in each of `count` trials."""

    def test(self, samples: list[Sample]) -> OneSided:
        """The analysis of the control's and the experimental arm's data."""


def drawn(outcome: Outcome, draws: Draws, arm: int, shape: tuple[int, int], dropout: float) -> Sample:
    """One arm's data, by trial and participant, with those who drop out marked."""
    sample = outcome.draw(draws, arm, *shape)
    return sample._replace(present=draws.uniform(f"dropout {arm}", *shape) >= dropout) if dropout else sample


def _by_arm(total: Any, ratio: list[int]) -> list[Any]:
    control = (total * ratio[0] + sum(ratio) // 2) // sum(ratio)
    return [control, total - control]


def _part(samples: list[Sample], rows: Rows, ends: list[Any], starts: list[int] | None = None) -> list[Sample]:
    return [sample.part(rows, start, end) for sample, start, end in zip(samples, starts or (0, 0), ends, strict=True)]


def _pooled(samples: list[Sample]) -> Sample:
    present = [np.ones(sample.outcome.shape, bool) if sample.present is None else sample.present for sample in samples]
    return Sample(np.hstack([sample.outcome for sample in samples]), np.hstack(present))


def trials(
    spec: MeasuredSpec,
    design: ParallelDesign,
    scenario: str,
    outcome: Outcome,
    blinded_variance: Callable[[Sample], Array] | None = None,
) -> Trials:
    """`blinded_variance` estimates that of one outcome from both arms together, for a blinded review."""
    looks, adaptation, margin = looks_of(design, scenario), design.reestimation, outcome.margin
    stages = [look.per_arm or [] for look in looks]
    sizes = _by_arm(adaptation.maximum, spec.ratio) if adaptation else stages[-1]

    def simulate(draws: Draws, count: int) -> Measures:
        samples = [drawn(outcome, draws, arm, (count, sizes[arm]), spec.dropout_chances[arm]) for arm in (0, 1)]
        final = np.full(count, looks[-1].sample_size)

        def analyse(look: int, rows: Rows) -> OneSided:
            if adaptation is None or look < len(looks) - 1:
                return outcome.test(_part(samples, rows, stages[look]))
            if adaptation.planned_variance and blinded_variance:
                variance = blinded_variance(_pooled(_part(samples, rows, _by_arm(adaptation.at, spec.ratio))))
                wanted = adaptation.planned * np.nan_to_num(variance / adaptation.planned_variance, nan=1.0)
                blocks = np.ceil(wanted / sum(spec.ratio) - 1e-9)
                final[rows] = np.clip(blocks * sum(spec.ratio), adaptation.minimum, adaptation.maximum)
                return outcome.test(_part(samples, rows, _by_arm(final[rows], spec.ratio)))
            first = outcome.test(_part(samples, rows, stages[-2]))
            final[rows] = promised_size(
                spec, looks, first(-margin, 1), (adaptation.at, adaptation.planned), sum(spec.ratio)
            )
            second = outcome.test(_part(samples, rows, _by_arm(final[rows], spec.ratio), stages[-2]))
            return combined(first, second, looks[-2].information)

        course = follow(spec, looks, scenario, margin, count, analyse)
        if (len(looks) == 1 and adaptation is None) or looks is not design.looks:
            return course.measures
        recruitment = calendar.Recruitment.drawn(spec, design, [look.sample_size for look in looks], draws, count)
        size = np.where(course.ended == len(looks) - 1, final, course.at_end(recruitment.entered))
        measures: dict[str, Any] = course.measures | {"sample_size": size}
        if adaptation:
            return measures | {"increased": size > adaptation.planned, "example_final": final}
        return measures | recruitment.dates(course)

    return simulate


def claims(
    spec: MeasuredSpec, design: ParallelDesign, for_alpha: str | None = None, better_method: str = "simulation"
) -> Iterator[Claim]:
    """`for_alpha` is the remedy if the test exceeds its level, and `better_method` that if the power falls short."""
    for_alpha = for_alpha or "The test is liberal in a trial of this size."
    if design.reestimation and design.reestimation.type == "blinded":
        for_alpha = "A blinded review can inflate it, above all with a margin."
    remedy = "raise the target power" if spec.reestimation else f"use `method: {better_method}`"
    yield from error_rates(spec, design, for_alpha, f"The formula overstates it here; {remedy}.")
    yield from stopping(design)
    yield from calendar.dates(spec, design, design.sample_size.total)
