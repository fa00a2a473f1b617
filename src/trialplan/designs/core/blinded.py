"""Blinded re-estimation: the size is scaled by the variance of the pooled outcomes, over the variance assumed."""

from dataclasses import replace

import numpy as np

from trialplan.designs.core.measured_trial import MeasuredTrial
from trialplan.designs.core.size_distribution import summarized
from trialplan.results.design import ByHypothesis
from trialplan.results.parallel import Adaptation, Misjudged, ParallelDesign
from trialplan.spec.errors import refusal
from trialplan.spec.reestimation import Reestimation
from trialplan.stats.common import Array
from trialplan.stats.rounding import round_up_to_blocks


def adapted(design: ParallelDesign, settings: Reestimation, trial: MeasuredTrial) -> ParallelDesign:
    planned, block = design.sample_size.total, sum(trial.ratio)
    pilot = trial.enrolling(round_up_to_blocks(planned * (settings.timing or 0), trial.ratio))
    minimum, assumed = settings.minimum or planned, trial.comparison.planned_variance(trial.kept)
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

    def final_sizes(truth: MeasuredTrial) -> tuple[Array, Array]:
        variances, chances = truth.comparison.pooled_variances(pilot.evaluable)
        return np.clip(
            np.ceil(planned * variances / assumed / block - 1e-9) * block, minimum, settings.maximum
        ), chances

    def power(truth: MeasuredTrial) -> float:
        """Takes the final test to be independent of the size, which is nearly so; the simulation does not."""
        sizes, chances = final_sizes(truth)
        grid = np.unique(np.linspace(sizes.min(), sizes.max(), 25))
        powers = [truth.comparison.power((n * trial.kept[0], n * trial.kept[1]), trial.monitor.alpha) for n in grid]
        return min(1.0, float(np.dot(np.interp(sizes, grid, powers), chances)))

    null = replace(trial, comparison=trial.comparison.at_null())
    final = {name: summarized(*final_sizes(truth), planned) for name, truth in (("h0", null), ("h1", trial))}
    whole = trial.plan(trial.enrolling(planned))
    misjudged = []
    for name, _, value, comparison in trial.comparison.variations():
        truth = replace(trial, comparison=comparison)
        fixed_power, mean_size = (
            truth.stops(whole.rule, whole.analysed).power,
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
