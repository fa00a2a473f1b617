"""From a seamless spec to the trial that it assumes, and to the search for its rule."""

import math

from trialplan.designs.core.survival_model import event_hazard
from trialplan.results.seamless import SeamlessDesign
from trialplan.spec.errors import refusal
from trialplan.spec.seamless.common import MAX_COHORT
from trialplan.spec.seamless.continuous import SeamlessMeansSpec
from trialplan.spec.seamless.survival import SeamlessTimesSpec
from trialplan.stats.hazards import Hazard
from trialplan.stats.seamless import resizing
from trialplan.stats.seamless.chances import Trial
from trialplan.stats.seamless.definitive import Means, Times
from trialplan.stats.seamless.intermediate import Responses, Scores
from trialplan.stats.seamless.rule import Rule
from trialplan.stats.seamless.search import Search

Spec = SeamlessMeansSpec | SeamlessTimesSpec
FEWEST_EVENTS = 5
"""Expected on the control in each cohort."""
_MOST_SDS = 100


def assumed(spec: Spec, directions: tuple[int, int]) -> Trial:
    values = spec.intermediate_values
    intermediate: Scores | Responses
    if spec.binary:
        intermediate = Responses(tuple(p if directions[0] > 0 else 1 - p for p in values))
    else:
        benefits = _benefits(values, directions[0] / spec.intermediate_sd, "arms.0.intermediate.sd")
        intermediate = Scores(benefits, (1.0,) * len(values))
    definitive = (
        Means(_benefits(spec.means, directions[1] / spec.sd, "arms.0.sd"), spec.test == "t")
        if isinstance(spec, SeamlessMeansSpec)
        else _times(spec)
    )
    return Trial(intermediate, definitive, spec.counts, spec.intermediate_endpoint.correlation)


def _benefits(means: list[float], scale: float, key: str) -> tuple[float, ...]:
    benefits = tuple((mean - means[0]) * scale for mean in means)
    if max(map(abs, benefits)) > _MOST_SDS:
        raise refusal(key, f"puts an arm over {_MOST_SDS} standard deviations from the control. Check the units.")
    return benefits


def _times(spec: SeamlessTimesSpec) -> Times:
    assert spec.arms[0].survival
    control, limit = event_hazard(spec.arms[0].survival), spec.follow_up_per_patient
    ratios = [event_hazard(arm.survival).ratio_to(control) if arm.survival else arm.hazard_ratio for arm in spec.arms]
    for index, ratio in enumerate(ratios):
        if ratio is None or not 1e-3 <= ratio <= 1e3:
            message = "must have a constant hazard ratio to the control's, from 0.001 to 1,000. Give a hazard_ratio."
            raise refusal(f"arms.{index}.survival", message)
    return Times(tuple(ratio or 1.0 for ratio in ratios), _exposure(control, limit))


def _exposure(control: Hazard, limit: float | None) -> float:
    if limit is None:
        if math.isinf(control.time_to(30.0)):
            raise refusal("follow_up_per_patient", "is missing, but some patients never have the event. Add it.")
        return math.inf
    if (exposure := float(control.cumulative(limit))) < FEWEST_EVENTS / MAX_COHORT:
        raise refusal("follow_up_per_patient", "is so short that hardly any patient has the event. Lengthen it.")
    return exposure


def search(spec: Spec, trial: Trial, power: float, strong: bool) -> Search:
    smallest, block = spec.design.smallest_cohort, spec.design
    if isinstance(trial.definitive, Times):
        smallest = max(smallest, min(MAX_COHORT, math.ceil(FEWEST_EVENTS / trial.definitive.event_chance(0))))
    return Search(
        trial, spec.hypothesis.alpha, power, strong, spec.early_alpha, block.futility_loss, smallest, MAX_COHORT
    )


def planned(design: SeamlessDesign) -> Rule:
    return Rule(**design.rule.model_dump())


def resized(design: SeamlessDesign, sd: float) -> list[resizing.Band]:
    """How the second cohort is enlarged, if at all, when this is the true SD."""
    review = design.reestimation
    return resizing.bands(planned(design), sd / review.assumed_sd, review.largest_n2) if review else []


def true_sd(spec: Spec) -> float:
    """The unit of the definitive endpoint's benefits: its SD, or 1 for a log hazard ratio."""
    return spec.sd if isinstance(spec, SeamlessMeansSpec) else 1.0


def power(spec: Spec, design: SeamlessDesign) -> float:
    """Of the design as planned, if the assumptions are those of this spec."""
    return assumed(spec, design.directions).power(planned(design), resized(design, true_sd(spec)))
