"""A seamless design over the range of correlations, under other assumptions, and beside other designs."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from trialplan.designs.core.survival_model import event_hazard
from trialplan.designs.seamless.model import Spec, assumed, planned, resized, search, true_sd
from trialplan.results.exploration import Exploration, Variation
from trialplan.results.seamless import SeamlessDesign
from trialplan.spec.seamless.common import MAX_COHORT
from trialplan.spec.seamless.survival import SeamlessTimesSpec
from trialplan.stats.roots import OutOfReachError, first_whole
from trialplan.stats.seamless.chances import Trial, worst_case
from trialplan.stats.seamless.definitive import Means
from trialplan.stats.seamless.intermediate import Responses
from trialplan.stats.seamless.rule import Rule


def explore(spec: Spec, design: SeamlessDesign) -> Exploration:
    trial, rule, bands = assumed(spec, design.directions), planned(design), resized(design, true_sd(spec))
    target = spec.hypothesis.power or design.power
    correlations = [replace(trial, correlation=value) for value in sorted({*np.arange(11) / 10, trial.correlation})]
    factors = np.arange(13) / 8
    curves = {
        "correlation": {
            "correlation": [each.correlation for each in correlations],
            "power": [each.power(rule, bands) for each in correlations],
            "no_effect": [each.null(each.correlation).power(rule) for each in correlations],
            "intermediate_only": [each.intermediate_only().power(rule, bands) for each in correlations],
        },
        "effect": {
            "multiple": factors.tolist(),
            "power": [_definitive(trial, factor).power(rule, bands) for factor in factors],
        },
    }
    if isinstance(spec, SeamlessTimesSpec):
        curves["survival"] = _survival(spec, design)
    return Exploration(
        curves=curves | {"controls": _controls(spec, design, trial, target)},
        target_power=target,
        sensitivity=[
            Variation(
                assumption=name,
                planned=was,
                value=value,
                power=other.power(rule, resized(design, value) if name == "sd" else bands),
                sample_size=_size_for(other, rule, target),
            )
            for name, was, value, other in _variations(spec, design, trial)
        ],
    )


def _survival(spec: SeamlessTimesSpec, design: SeamlessDesign) -> dict[str, list[float]]:
    """To the end of follow-up, or until 95% of the control have had the event."""
    assert spec.arms[0].survival
    control = event_hazard(spec.arms[0].survival)
    times = np.linspace(0, min(spec.follow_up_per_patient or math.inf, control.time_to(-math.log(0.05))), 61)
    ratios = [1.0, *(arm.effect for arm in design.arms)]
    arms = {f"arm_{index}": (control.survival(times) ** ratio).tolist() for index, ratio in enumerate(ratios)}
    return {"time": times.tolist(), **arms}


def _definitive(trial: Trial, factor: float) -> Trial:
    return replace(trial, definitive=trial.definitive.scaled(factor))


def _variations(spec: Spec, design: SeamlessDesign, trial: Trial) -> Iterator[tuple[str, float, float, Trial]]:
    for factor in (0.8, 0.9, 1.1):
        yield "definitive", 1.0, factor, _definitive(trial, factor)
    early = trial.intermediate.smooth()
    for factor in (0.5, 0.75):
        means = tuple(early.means[0] + factor * (mean - early.means[0]) for mean in early.means)
        other = Responses(means) if spec.binary else replace(early, means=means)
        yield "intermediate", 1.0, factor, replace(trial, intermediate=other)
    law = trial.definitive
    for factor in (1.1, 1.25) if isinstance(law, Means) else ():
        yield "sd", true_sd(spec), factor * true_sd(spec), _definitive(trial, 1 / factor)
    if not isinstance(law, Means) and math.isfinite(law.exposure):
        for factor in (0.8, 1.2):
            yield "hazard", 1.0, factor, replace(trial, definitive=replace(law, exposure=factor * law.exposure))


def _size_for(trial: Trial, rule: Rule, power: float) -> int | None:
    """The total with both cohorts changed in proportion, the same bounds and no re-estimation."""

    def scaled(n2: int) -> Rule:
        return rule._replace(n1=max(2, round(n2 * rule.n1 / rule.n2)), n2=n2)

    highest = int(MAX_COHORT * min(1, rule.n2 / rule.n1))
    n2 = first_whole(lambda n2: trial.power(scaled(n2)) >= power, round(rule.n2), 2, highest)
    return None if n2 is None else round(trial.size(scaled(n2)))


def _controls(spec: Spec, design: SeamlessDesign, trial: Trial, power: float) -> dict[str, list[float]]:
    """The rule that each kind of error control leads to, without re-estimation."""
    rows: list[dict[str, Any]] = []
    for strong in (True, False) if spec.hypothesis.alpha < power < 0.998 else ():
        finder = search(spec, trial, power, strong)
        with suppress(OutOfReachError):
            own = strong == spec.strong and design.solved_for == "sample_size"
            rule = planned(design) if own else finder.rounded(finder.unrounded())
            sizes = {"sample_size": trial.size(rule), "mean_expected_size": trial.mean_size(rule)}
            errors = {
                f"{name}_error": worst_case(trial, rule, name == "strong").success for name in ("strong", "linked")
            }
            rows.append({"strong": strong, **rule._asdict(), **sizes, **errors})
    return {key: [float(row[key]) for row in rows] for key in (rows[0] if rows else ["strong"])}
