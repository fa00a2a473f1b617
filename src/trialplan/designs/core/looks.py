"""A rule's analyses as the result states them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

from scipy.special import ndtr, stdtrit

from trialplan.designs.core.monitor import Monitor, Rule, Stops
from trialplan.results.design import ByHypothesis
from trialplan.results.parallel import ConditionalPower, Look, ParallelDesign, UnroundedLook
from trialplan.stats.common import Array
from trialplan.stats.crossing import conditional_power

EffectAt = Callable[[int, float, bool], float | None]
"""From a look and a z to the estimate that would give it; the flag asks for the test that faces the other way."""


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _bounds(rule: Rule, monitor: Monitor) -> list[dict[str, Any]]:
    return [
        {
            "information": information,
            "efficacy_z": _finite(high),
            "futility_z": _finite(low),
            "efficacy_p": monitor.sides * float(nominal) if math.isfinite(high) else None,
            "cumulative_alpha": monitor.sides * alpha,
        }
        for information, high, low, alpha, nominal in zip(
            rule.information,
            rule.bounds.efficacy,
            rule.bounds.futility,
            accumulate(rule.bounds.alpha),
            rule.nominal or ndtr([-z for z in rule.bounds.efficacy]),
            strict=True,
        )
    ]


def unrounded_looks(rule: Rule, monitor: Monitor, stages: Sequence[dict[str, Any]]) -> list[UnroundedLook]:
    return [UnroundedLook(**bounds, **stage) for bounds, stage in zip(_bounds(rule, monitor), stages, strict=True)]


def whole_looks(
    rule: Rule,
    monitor: Monitor,
    stages: Sequence[dict[str, Any]],
    effect_at: EffectAt,
    equivalence: bool,
    h0: Stops,
    h1: Stops,
) -> list[Look]:
    """For equivalence, conditional power and the estimate at a futility bound would be those of one test alone."""
    looks, two_tests = [], equivalence or monitor.both_tails
    for index, (bounds, stage) in enumerate(zip(_bounds(rule, monitor), stages, strict=True)):
        high, low, interim = bounds["efficacy_z"], bounds["futility_z"], index < len(stages) - 1
        looks.append(
            Look(
                **bounds,
                **stage,
                efficacy_effect=None if high is None else effect_at(index, high, False),
                efficacy_effect_other=effect_at(index, high, True) if two_tests and high is not None else None,
                futility_effect=None if low is None or equivalence else effect_at(index, low, False),
                futility_p=None if low is None or rule.nominal else float(ndtr(-low)),
                efficacy_t=_as_t(high, stage.get("degrees_of_freedom")),
                futility_t=_as_t(low, stage.get("degrees_of_freedom")),
                efficacy_conditional_power=_conditional(rule, index, high) if interim and not equivalence else None,
                futility_conditional_power=None if equivalence else _conditional(rule, index, low),
                efficacy_probability=pair(h0.efficacy, h1.efficacy, index),
                futility_probability=pair(h0.futility, h1.futility, index) if interim else None,
                harm_probability=pair(h0.harm, h1.harm, index) if rule.both_tails and len(stages) > 1 else None,
            )
        )
    return looks


def _as_t(z: float | None, df: float | None) -> float | None:
    return None if z is None or df is None else _finite(math.copysign(float(stdtrit(df, ndtr(-abs(z)))), z))


def pair(h0: Array, h1: Array, index: int) -> ByHypothesis:
    return ByHypothesis(h0=round(float(h0[index]), 12), h1=round(float(h1[index]), 12))


def _conditional(rule: Rule, index: int, z: float | None) -> ConditionalPower | None:
    if z is None or rule.nominal:
        return None
    end = rule.information[-1]
    now, final = rule.information[index] / end, rule.bounds.efficacy[-1]
    trend, design = (
        float(conditional_power(z, now, final, drift))
        for drift in (z / math.sqrt(now), rule.bounds.drift * math.sqrt(end))
    )
    return ConditionalPower(trend=trend, design=design)


def early(h0: Stops, h1: Stops) -> ByHypothesis:
    return ByHypothesis(h0=float(h0.ending[:-1].sum()), h1=float(h1.ending[:-1].sum()))


def false_positives(stops: Stops, monitor: Monitor) -> float:
    """On the scale of the hypothesis's alpha, from the stops under the null hypothesis."""
    return round(stops.power + float(stops.harm.sum()) if monitor.both_tails else stops.power * monitor.sides, 10)


def courses(planned: Sequence[int], reached: Sequence[int]) -> list[list[int]]:
    """The counts at every analysis, as foreseen after each look that has happened.

    A look that reaches the planned maximum is the final one. Planned looks that a real one has overtaken are dropped.
    """
    foreseen = []
    for done, latest in enumerate(reached, start=1):
        final = done == len(planned) or latest >= planned[-1]
        foreseen.append([*reached[:done], *([] if final else [count for count in planned[done:] if count > latest])])
        if final:
            break
    return foreseen


def planned_rule(monitor: Monitor, design: ParallelDesign) -> Rule:
    """The bounds that the protocol states, whatever they were derived from."""
    single, looks = monitor.single(), design.looks
    bounds = single.bounds._replace(
        efficacy=tuple(math.inf if look.efficacy_z is None else look.efficacy_z for look in looks),
        futility=tuple(-math.inf if look.futility_z is None else look.futility_z for look in looks),
    )
    information = tuple(look.information for look in looks)
    return replace(single, information=information, bounds=bounds, inflation=design.unrounded.inflation_factor)
