"""The effects and sizes at which a design is explored."""

import numpy as np

from trialplan.designs.core.monitor import Stops
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.comparative import ComparativeSpec
from trialplan.spec.two_arms import FEWEST_PER_ARM
from trialplan.stats.common import Array, Limits


def target_power(spec: ComparativeSpec, design: ParallelDesign) -> float:
    if spec.interim:
        return design.derived["rule_power"]
    return spec.hypothesis.target(design.reestimation.planned_power if design.reestimation else design.power)


def benefit_axis(benefit: float, bounds: Limits) -> Array:
    """Effects for a power curve: from the edge of the null hypothesis to well past the assumed one."""
    if bounds.upper is not None:
        return np.linspace(bounds.lower, bounds.upper, 41)
    return bounds.lower + (benefit - bounds.lower) * np.linspace(0, 1.5, 31)


def other_benefits(benefit: float, bounds: Limits) -> list[float]:
    """Effects whose distance from the nearer edge of the null hypothesis is 20% and 10% less, and 10% more."""
    edge = bounds.upper if bounds.upper is not None and benefit > 0 else bounds.lower
    return [round(edge + (benefit - edge) * factor, 14) for factor in (0.8, 0.9, 1.1)]


def size_axis(total: int, ratio: list[int]) -> list[int]:
    """Totals for a power curve, round about the planned one."""
    block = sum(ratio)
    totals = {block * round(total * factor / block) for factor in np.linspace(0.4, 1.6, 49)} | {total}
    return sorted(n for n in totals if n * min(ratio) >= FEWEST_PER_ARM * block)


def stopping_columns(stops: list[Stops], amounts: list[dict[str, list[float]]]) -> dict[str, list[float]]:
    """Power for each of some effects and, with looks, the chances of stopping early and the mean of each amount."""
    columns = {"power": [each.power for each in stops]}
    if len(stops[0].efficacy) > 1:
        columns["early_efficacy"] = [float(each.efficacy[:-1].sum()) for each in stops]
        columns["early_otherwise"] = [float((each.futility + each.harm)[:-1].sum()) for each in stops]
        for name in amounts[0]:
            columns[f"expected_{name}"] = [
                each.mean(by_look[name]) for each, by_look in zip(stops, amounts, strict=True)
            ]
    return columns
