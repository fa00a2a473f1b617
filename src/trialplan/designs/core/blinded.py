"""Blinded re-estimation: the size is scaled by the variance of the pooled outcomes, over the variance assumed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol, cast

import numpy as np

from trialplan.designs.core.comparison import Comparison
from trialplan.designs.core.size_distribution import summarized
from trialplan.results.design import ByHypothesis
from trialplan.results.parallel import Adaptation, Misjudged, ParallelDesign
from trialplan.spec.errors import refusal
from trialplan.spec.reestimation import Reestimation
from trialplan.stats.common import Array
from trialplan.stats.rounding import round_up_to_blocks


class Reviewable(Protocol):
    """What a model must also have, for a blinded review."""

    def planned_variance(self, shares: Sequence[float]) -> float:
        """Of one outcome, as the review takes it."""

    def pooled_variances(self, sizes: Sequence[int]) -> tuple[Array, Array]:
        """What a review of this many patients may estimate that variance to be, with the chances."""


def adapted(design: ParallelDesign, settings: Reestimation, trial: Comparison) -> ParallelDesign:
    sizing = trial.sizing
    planned, block = design.sample_size.total, sum(sizing.ratio)
    pilot = sizing.whole(round_up_to_blocks(planned * (settings.timing or 0), sizing.ratio))
    minimum, assumed = settings.minimum or planned, cast(Reviewable, trial.model).planned_variance(sizing.kept)
    if min(pilot.evaluable) < 2 or pilot.total >= planned:
        raise refusal(
            "reestimation.timing",
            f"puts the review at {pilot.total} of {planned} patients. Move it towards the middle.",
        )
    if not pilot.total <= minimum <= planned:
        raise refusal(
            "reestimation.minimum",
            f"is {minimum}, but must be from the review's {pilot.total} to the planned {planned}.",
        )
    if settings.maximum <= planned:
        raise refusal(
            "reestimation.maximum", f"is {settings.maximum}, but the trial is planned at {planned}. Raise it."
        )

    def final_sizes(truth: Comparison) -> tuple[Array, Array]:
        variances, chances = cast(Reviewable, truth.model).pooled_variances([round(n) for n in pilot.evaluable])
        return np.clip(
            np.ceil(planned * variances / assumed / block - 1e-9) * block, minimum, settings.maximum
        ), chances

    def power(truth: Comparison) -> float:
        """Takes the final test to be independent of the size, which is nearly so; the simulation does not."""
        sizes, chances = final_sizes(truth)
        grid = np.unique(np.linspace(sizes.min(), sizes.max(), 25))
        powers = [truth.model.power(sizing.real(n), trial.monitor.alpha) for n in grid]
        return min(1.0, float(np.dot(np.interp(sizes, grid, powers), chances)))

    final = {name: summarized(*final_sizes(truth), planned) for name, truth in (("h0", trial.at_null()), ("h1", trial))}
    whole = trial.plan(sizing.whole(planned))
    misjudged = []
    for name, _, value, model in trial.model.variations():
        truth = replace(trial, model=model)
        fixed_power, mean_size = (
            truth.stops(whole).power,
            summarized(*final_sizes(truth), planned).mean,
        )
        misjudged.append(
            Misjudged(assumption=name, value=value, power=power(truth), fixed_power=fixed_power, mean_size=mean_size)
        )
    adaptation = Adaptation(
        type="blinded",
        at=pilot.total,
        planned=planned,
        minimum=minimum,
        maximum=settings.maximum,
        planned_power=design.power,
        planned_variance=assumed,
        final_size=final,
        misjudged=misjudged,
    )
    expected = ByHypothesis(h0=final["h0"].mean, h1=final["h1"].mean)
    changes = {
        "power": power(trial),
        "expected_sample_size": expected,
        "expected_duration": None,
        "reestimation": adaptation,
    }
    return ParallelDesign.model_validate(design.to_dict() | changes)
