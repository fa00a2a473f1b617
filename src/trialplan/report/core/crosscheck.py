"""crosscheck.R: the same design in rpact, as a second opinion. No text from the spec goes into the script."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from trialplan.report.templates import fill
from trialplan.results.exploration import Exploration, OtherMethod
from trialplan.results.parallel import Bounds, ParallelDesign
from trialplan.spec.endpoints.binary import BinarySpec
from trialplan.spec.endpoints.continuous import ContinuousSpec
from trialplan.spec.endpoints.time_to_event import SurvivalSpec
from trialplan.spec.interim import EfficacyRule, Stopping
from trialplan.spec.timing import Loss, changes
from trialplan.spec.two_arms import MeasuredSpec, ParallelSpec

Value = float | bool | str | Sequence[float]
Arguments = dict[str, Value]


class Plan(NamedTuple):
    """A call that sizes the trial in rpact, and our size by the same method."""

    function: str
    arguments: Arguments
    ours: OtherMethod


def _r(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, str):
        return f'"{value}"'
    return f"c({', '.join(map(_r, value))})" if isinstance(value, Sequence) else f"{value:.12g}".replace("inf", "Inf")


def _listed(arguments: Arguments) -> str:
    return ",\n  ".join(f"{name} = {_r(value)}" for name, value in arguments.items())


def _by(explored: Exploration, method: str) -> OtherMethod | None:
    return next((row for row in explored.other_methods if row.method == method and row.unrounded), None)


def _even_dropout(spec: MeasuredSpec) -> bool:
    return spec.dropout_chances[0] == spec.dropout_chances[1]


def means(spec: ContinuousSpec, design: ParallelDesign, explored: Exploration) -> Plan | None:
    ours, test = _by(explored, spec.analysis.test), spec.analysis.test
    if ours is None or test not in ("t", "z") or spec.sds[0] != spec.sds[1] or not _even_dropout(spec):
        return None
    benefit = design.effect.direction * (design.effect.difference or 0.0)
    arguments: Arguments = {"alternative": benefit, "thetaH0": -spec.margin or 0, "stDev": spec.sds[0]}
    return Plan("getSampleSizeMeans", arguments | {"normalApproximation": test == "z"}, ours)


def rates(spec: BinarySpec, design: ParallelDesign, explored: Exploration) -> Plan | None:
    ours = _by(explored, "score_normal")
    if ours is None or spec.analysis.test != "score" or not _even_dropout(spec):
        return None
    treated, control = design.derived["treated_proportion"], spec.control_proportion
    null = -design.effect.direction * spec.margin or 0
    return Plan("getSampleSizeRates", {"pi1": treated, "pi2": control, "thetaH0": null}, ours)


def survival(spec: SurvivalSpec, design: ParallelDesign, explored: Exploration) -> Plan | None:
    method = "freedman" if spec.method == "freedman" else "schoenfeld"
    ours, curve, losses = _by(explored, method), spec.arms[0].survival, spec.losses
    if not (ours and ours.unrounded and ours.unrounded.accrual_duration and curve) or spec.follow_up_per_patient:
        return None
    if any(loss and (loss.weibull or loss.periods) for loss in losses) or (
        not isinstance(curve, list) and (curve.cure or curve.points)
    ):
        return None
    if spec.accrual and (spec.accrual.at_start or spec.accrual.exponent):
        return None
    arguments: Arguments = {"typeOfComputation": method.capitalize(), "thetaH0": spec.margin}
    arguments["hazardRatio"] = design.effect.hazard_ratio or math.nan
    if isinstance(curve, list):
        if not all(period.hazard for period in curve):
            return None
        arguments |= {"piecewiseSurvivalTime": [0, *changes(curve)], "lambda2": [period.hazard for period in curve]}
    elif curve.weibull:
        if any(losses):
            return None
        arguments |= {"lambda2": 1 / curve.weibull.scale, "kappa": curve.weibull.shape}
    else:
        arguments["lambda2"] = curve.hazard or -math.log(curve.probability or 0.5) / (curve.at or curve.median or 1)
    period, starts = ours.unrounded.accrual_duration, [0.0]
    for length in spec.accrual.lengths if spec.accrual else []:
        starts += [starts[-1] + length]
    starts = [start for start in starts if start < period]
    paces = (spec.accrual.paces if spec.accrual else [1.0])[: len(starts)]
    arguments |= {
        "accrualTime": [*starts, period],
        "accrualIntensity": [pace / (2 * max(paces)) for pace in paces],  # below 1, rpact takes them as relative
        "followUpTime": (ours.unrounded.duration or 0.0) - period,
    }
    if any(losses):
        arguments |= {
            "dropoutRate1": _lost(losses[1], period),
            "dropoutRate2": _lost(losses[0], period),
            "dropoutTime": period,
        }
    return Plan("getSampleSizeSurvival", arguments, ours)


def _lost(loss: Loss | None, time: float) -> float:
    if loss and loss.probability and loss.by:
        return 1 - (1 - loss.probability) ** (time / loss.by)
    return -math.expm1(-time * (loss.hazard or 0)) if loss else 0


_SPENDING = {"obrien_fleming": "OF", "pocock": "P", "hwang_shih_decani": "HSD", "kim_demets": "KD"}
_CLASSICAL = {
    "obrien_fleming": "OF",
    "pocock": "P",
    "wang_tsiatis": "WT",
    "haybittle_peto": "HP",
    "pampallona_tsiatis": "WT",
}
_NO_FUTILITY = -6
_MOST_LOOKS = 10
"""The most for which rpact is validated."""


def _in_range(rule: Stopping) -> bool:
    return -10 <= (rule.gamma or 0) <= 5 and 0.4 <= (rule.rho or 1) <= 8 and (rule.delta or 0) <= 1


def _efficacy(rule: EfficacyRule | None, looks: Sequence[Bounds], scale: float) -> Arguments | None:
    if rule is None:
        return {"typeOfDesign": "noEarlyEfficacy"}
    if rule.boundary:
        own: Arguments = {"constantBoundsHP": rule.z} if rule.boundary == "haybittle_peto" else {}
        own |= {"deltaWT": rule.parameter} if _CLASSICAL[rule.boundary] == "WT" else {}
        return None if rule.looks else {"typeOfDesign": _CLASSICAL[rule.boundary], **own}
    if isinstance(rule.spending, str) and not rule.looks and _in_range(rule):
        return {"typeOfDesign": f"as{_SPENDING[rule.spending]}"} | (
            {"gammaA": rule.parameter} if rule.given("gamma") or rule.rho else {}
        )
    return {"typeOfDesign": "asUser", "userAlphaSpending": [round(look.cumulative_alpha * scale, 10) for look in looks]}


def _rule(spec: ParallelSpec, looks: Sequence[Bounds], power: float) -> Arguments | None:
    """A futility rule that rpact does not have is handed over as its z values."""
    interim, test = spec.interim, spec.hypothesis
    sides = 2 if test.counts_both_tails and interim and not interim.futility else 1
    rule: Arguments = {"kMax": len(looks), "alpha": test.one_sided_alpha * sides, "sided": sides, "beta": 1 - power}
    if interim is None:
        return rule
    efficacy, futility = _efficacy(interim.efficacy, looks, sides / (test.sides or 1)), interim.futility
    if efficacy is None or len(looks) > _MOST_LOOKS:
        return None
    rule |= {"informationRates": [look.information for look in looks], **efficacy}
    if futility is None:
        return rule
    rule["bindingFutility"] = futility.binding
    whole = not futility.looks and _in_range(futility) and interim.efficacy is not None
    if whole and isinstance(futility.spending, str) and interim.efficacy and interim.efficacy.spending:
        gamma = {"gammaB": futility.parameter} if futility.given("gamma") or futility.rho else {}
        return rule | {"typeBetaSpending": f"bs{_SPENDING[futility.spending]}", **gamma}
    if whole and futility.boundary and "deltaWT" in rule:
        delta = rule.pop("deltaWT")
        return rule | {"typeOfDesign": "PT", "deltaPT1": delta, "deltaPT0": futility.parameter}
    return rule | {
        "futilityBounds": [
            _NO_FUTILITY if look.futility_z is None else max(look.futility_z, _NO_FUTILITY) for look in looks[:-1]
        ]
    }


def _bounds(looks: Sequence[Bounds]) -> dict[str, str]:
    return {
        "efficacy": _r([math.inf if look.efficacy_z is None else look.efficacy_z for look in looks]),
        "futility": _r([-math.inf if look.futility_z is None else look.futility_z for look in looks[:-1]]),
    }


def _by_lambdas(arguments: Arguments) -> str | None:
    """The same Weibull curves, for an rpact that means the ratio of their lambdas by `hazardRatio`."""
    ratio, shape = arguments.get("hazardRatio"), arguments.get("kappa")
    if not (isinstance(ratio, int | float) and isinstance(shape, int | float)):
        return None
    return _listed(arguments | {"hazardRatio": ratio ** (1 / shape)})


def script(spec: ParallelSpec, design: ParallelDesign, explored: Exploration, plan: Plan | None) -> str | None:
    """None if rpact cannot express the design."""
    if plan is None or plan.ours.unrounded is None or spec.hypothesis.type == "equivalence":
        return None
    rules = [_rule(spec, looks, explored.target_power or 0) for looks in (design.unrounded.looks, design.looks)]
    if rules[0] is None or rules[1] is None:
        return None
    # Looks that are tied to counts, dates or estimates move with the size, which another method changes.
    moving = spec.interim and (not spec.interim.timing or (spec.interim.futility and spec.interim.futility.effect))
    arguments = plan.arguments | {"allocationRatioPlanned": spec.ratio[1] / spec.ratio[0]}
    return fill(
        "crosscheck.R",
        rule=_listed(rules[0]),
        whole_rule=_listed(rules[1]),
        function=plan.function,
        arguments=_listed(arguments),
        by_lambdas=_by_lambdas(arguments),
        ours=plan.ours,
        sized=plan.ours.chosen or not moving,
        bounds=_bounds(design.looks),
        resized=design.reestimation is not None,
    )
