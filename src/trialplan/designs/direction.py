"""The direction of benefit that a spec's design will take, found without calculating it."""

from collections.abc import Iterator
from typing import Any

from trialplan.results.direction import Direction

_QUANTITIES = {"continuous": "mean", "binary": "proportion", "count": "rate", "time_to_event": "hazard"}


def directions(spec: Any) -> Iterator[Direction]:
    """One for each endpoint that is tested for benefit."""
    if hasattr(spec, "alone"):
        yield from (direction for index in (0, 1) for direction in directions(spec.alone(index)))
    elif hasattr(spec, "directions"):
        for endpoint, sign in zip((spec.intermediate_endpoint, spec.endpoint), spec.directions, strict=True):
            inferred = getattr(endpoint, "better", "lower") is None
            yield Direction(endpoint.name, _QUANTITIES[endpoint.type], sign, inferred)
    elif spec.design.type == "mams":
        yield Direction(spec.endpoint.name, "hazard", -1)
    elif hasattr(spec, "hypothesis") and not hasattr(spec, "subgroups"):
        quantity = (
            getattr(spec.endpoint, "QUANTITY", None) or _QUANTITIES[getattr(spec.endpoint, "type", None) or "binary"]
        )
        yield Direction(spec.endpoint.name, quantity, *_sign(spec, quantity))


def _sign(spec: Any, quantity: str) -> tuple[int, bool]:
    kind, comparison = (
        getattr(spec.hypothesis, "type", None),
        getattr(getattr(spec, "analysis", None), "comparison", None),
    )
    if kind == "equivalence" or comparison == "global":
        return 0, False
    if (effect := getattr(spec, "open_effect", lambda: None)()) is not None:
        return effect.direction, False
    if stated := getattr(spec, "stated_direction", None):
        return stated, False
    if hasattr(spec, "direction"):
        return spec.direction, kind == "superiority" and spec.endpoint.better is None and spec.effect_given
    if kind != "superiority" or not getattr(spec, "effect_given", True):
        return -1 if quantity == "hazard" else 1, False
    control, *others = values = _hazards(spec) if quantity == "hazard" else getattr(spec, f"{quantity}s")
    if comparison == "trend":
        return _sign_of_trend(spec.doses, spec.ratio, values), True
    if quantity == "hazard":
        return 1 if min(others) >= control else -1, True
    return -1 if min(others) < control else 1, True


def _sign_of_trend(doses: list[float], weights: list[int], values: list[float]) -> int:
    mean = sum(dose * weight for dose, weight in zip(doses, weights, strict=True)) / sum(weights)
    return 1 if sum(w * (d - mean) * value for d, w, value in zip(doses, weights, values, strict=True)) > 0 else -1


def _hazards(spec: Any) -> list[float]:
    """Each arm's hazard ratio or, if that is not constant, 2 if it is never below 1 and otherwise a half."""
    arms = [arm for arm in spec.arms for _ in range(getattr(arm, "count", 1))]
    treated = arms if hasattr(spec, "reference") else arms[1:]
    if all(isinstance(arm.hazard_ratio, float) for arm in treated):
        return [1.0, *(arm.hazard_ratio for arm in treated)]
    from trialplan.designs.core.survival_model import arm_hazard, event_hazard

    control = event_hazard((getattr(spec, "strata", None) or [getattr(spec, "reference", None) or arms[0]])[0].survival)
    hazards = (arm_hazard(arm, control) for arm in treated)
    return [1.0, *(each.ratio_to(control) or (2.0 if each.never_below(control) else 0.5) for each in hazards)]
