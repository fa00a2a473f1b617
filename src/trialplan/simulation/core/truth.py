"""The margin and the true values of a simulated trial, read from the spec's own keys.

The calculation has helpers for the same things. They are not used here, so that the check can see a fault in them.
"""

import math

from trialplan.spec.endpoints.binary import BinaryArm, BinarySpec
from trialplan.spec.endpoints.continuous import ContinuousSpec
from trialplan.spec.hypothesis import DerivedMargin, Hypothesis


def tested_margin(hypothesis: Hypothesis, *, of_a_ratio: bool) -> float:
    """How far the null hypothesis lies from no effect: as a difference, or as the logarithm of a ratio."""
    if (stated := hypothesis.margin) is None:
        return 0.0
    margin, lost = (stated.historical_effect, 1 - stated.preserve) if isinstance(stated, DerivedMargin) else (stated, 1)
    return lost * (abs(math.log(margin)) if of_a_ratio else margin)


def mean_difference(spec: ContinuousSpec, solved: float | None, null_effect: float | None) -> float:
    """`null_effect` is None if the means are as assumed."""
    control, treated = (arm.mean for arm in spec.arms)
    if null_effect is not None:
        return null_effect
    return (solved or 0.0) if control is None or treated is None else treated - control


def with_odds_ratio(proportion: float, odds_ratio: float) -> float:
    odds = odds_ratio * proportion / (1 - proportion)
    return odds / (1 + odds)


def proportion(arm: BinaryArm, control: float) -> float:
    if arm.odds_ratio:
        return with_odds_ratio(control, arm.odds_ratio)
    return arm.proportion or control * (arm.risk_ratio or math.nan)


def proportions(spec: BinarySpec, solved_difference: float | None, null_effect: float | None) -> tuple[float, float]:
    """The control's and the experimental arm's. `null_effect` is on the scale of the margin, or None if they are as
    assumed. The control keeps its proportion at the null, unless that takes the other outside 0 to 1."""
    control, arm, scale = spec.arms[0].proportion or math.nan, spec.arms[1], getattr(spec.hypothesis, "scale", None)
    if null_effect is not None and scale is None:
        treated = control + null_effect
        return (control, treated) if 0 < treated < 1 else (control - null_effect, control)
    ratios = (
        {"risk_ratio": arm.risk_ratio, "odds_ratio": arm.odds_ratio}
        if null_effect is None
        else {str(scale): math.exp(null_effect)}
    )
    if odds_ratio := ratios.get("odds_ratio"):
        return control, with_odds_ratio(control, odds_ratio)
    if risk_ratio := ratios.get("risk_ratio"):
        return control, control * risk_ratio
    return control, arm.proportion or control + (solved_difference or 0.0)
