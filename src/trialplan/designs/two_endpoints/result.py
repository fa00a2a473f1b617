"""The result of a two-arm trial with two primary endpoints, once it is solved."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from trialplan.designs.core.givens import unknown
from trialplan.designs.core.trial import Solved
from trialplan.designs.two_endpoints.endpoints import Timed, design_of
from trialplan.designs.two_endpoints.trial import Laid, TwoEndpointTrial
from trialplan.results.design import Note
from trialplan.results.parallel import ParallelDesign
from trialplan.results.two_endpoints import (
    Dependence,
    EndpointDesign,
    FalseClaims,
    Powers,
    RealSize,
    TwoEndpointDesign,
)
from trialplan.spec.errors import refusal
from trialplan.spec.two_endpoints.blocks import ORDINALS
from trialplan.spec.two_endpoints.trial import TwoEndpointSpec
from trialplan.stats.common import z_above
from trialplan.stats.crossing import exits
from trialplan.stats.two_endpoints import copula


def result(solved: Solved[TwoEndpointTrial, Any]) -> TwoEndpointDesign:
    (trial, total), exact = solved.whole, solved.unrounded.size
    spec = trial.spec
    endpoints = [_endpoint(spec, index, total) for index in (0, 1)]
    laid = trial.laid_out(endpoints)
    _check_composite(trial, laid)
    powers, sizes = trial.chances(laid), [each.alone.sample_size for each in endpoints]
    power, errors = trial.targeted(powers), _errors(trial, endpoints)
    target = trial.target_beside(power)
    looks, durations = len(endpoints[0].alone.looks), [each.alone.duration for each in endpoints]
    return TwoEndpointDesign(
        design="two_endpoints",
        method=spec.method,
        rule=spec.design.rule,
        solved_for=unknown(spec),
        power_for=spec.design.target,
        sample_size=min(sizes, key=lambda size: size.evaluable),
        power=power,
        powers=powers,
        type_i_error=(spec.hypothesis.sides or 1) * max(max(each.error, each.limit or 0) for each in errors.values()),
        errors=errors,
        unadjusted_error=_unadjusted_error(spec, endpoints[1].alone),
        driver=_driver(spec, powers, endpoints),
        endpoints=[
            each.model_copy(update={"needed": replace(trial, only=index).needed(target, total).sample_size})
            for index, each in enumerate(endpoints)
        ],
        correlation=Dependence(
            statistics=np.round(trial.correlations(laid)[:looks, looks:], 8).tolist(),
            outcomes=[round(_outcome_correlation(trial, laid, arm), 8) for arm in (0, 1)],
        ),
        accrual_duration=endpoints[0].alone.accrual_duration,
        duration=max(filter(None, durations), default=None),
        unrounded=RealSize(sample_size=round(exact, 5)),
        notes=list(dict.fromkeys(_notes(endpoints))),
    )


def _endpoint(spec: TwoEndpointSpec, index: int, total: int) -> EndpointDesign:
    def at_level(full_alpha: bool) -> ParallelDesign:
        with spec.about(index):
            return design_of(spec.alone(index, total, full_alpha))

    own, full = at_level(False), at_level(True) if spec.design.pass_alpha else None
    for before, after in zip(own.looks, full.looks, strict=True) if full else ():
        if before.efficacy_z is not None and (after.efficacy_z or math.inf) > before.efficacy_z + 1e-9:
            message = "gives a higher bound at one look when it is passed more alpha, so passing it on is not valid."
            raise refusal(f"endpoints.{index}.interim.efficacy", f"{message} Choose another, or remove pass_alpha.")
    return EndpointDesign(alone=own, at_full_alpha=full, needed=None)


def _driver(spec: TwoEndpointSpec, powers: Powers, endpoints: list[EndpointDesign]) -> int:
    """The weaker endpoint if both must be shown, and the stronger if one is enough."""
    target = spec.design.target
    first, second = (powers.first, powers.second) if target == "each" else (each.alone.power for each in endpoints)
    return int(target != "first" and (second > first if target == "either" else second < first))


def _errors(trial: TwoEndpointTrial, endpoints: list[EndpointDesign]) -> dict[str, FalseClaims]:
    found, spec = {}, trial.spec
    for name, nulls in spec.nulls().items():
        if not any(nulls):
            continue
        laid, null = trial.laid_out(endpoints, nulls), nulls.index(True)
        chances = trial.chances(laid)
        if all(nulls):
            found[name] = FalseClaims(error=round(chances.either, 9))
        else:
            error = chances.both if spec.design.rule == "co_primary" else getattr(chances, ORDINALS[null])
            limit = (laid.full or laid.own)[null].course.power
            found[name] = FalseClaims(error=round(error, 9), limit=round(limit, 9))
    return found


def _unadjusted_error(spec: TwoEndpointSpec, second: ParallelDesign) -> float | None:
    tested = [look.information for look in second.looks if look.efficacy_z is not None]
    if spec.design.rule != "fixed_order" or len(tested) == 1:
        return None
    none = np.full(len(tested), -np.inf)
    return float(exits(tested, none, np.full(len(tested), z_above(spec.level(1))), none).up.sum())


def _check_composite(trial: TwoEndpointTrial, laid: Laid) -> None:
    if (index := trial.composite) is None:
        return
    edges = np.unique(laid.own[index].times)
    for arm in (0, 1):
        own, included = (laid.own[which].influence(arm, edges).steps.exceeded[:-1] for which in (index, 1 - index))
        others = copula.other_events(own, included, trial.correlation)
        if (gaps := own - copula.both_exceeded(others, included, trial.correlation)).max() > 2e-3:
            message = (
                f"is true, but in the {('control', 'experimental')[arm]} arm this endpoint has too few events to "
                f"include the other's, most of all by a time of {edges[gaps.argmax()]:.3g}."
            )
            raise refusal(f"endpoints.{index}.includes_other", f"{message} Check both curves, or remove it.")


def _outcome_correlation(trial: TwoEndpointTrial, laid: Laid, arm: int) -> float:
    timed = [each for each in trial.endpoints if isinstance(each, Timed)]
    quantiles = [each.quantiles(each.trial.model.curves[arm].last_event, 60, arm) for each in timed]
    first, second = (each.influence(arm, np.unique(np.concatenate([[0], *quantiles]))).steps for each in laid.own)
    cells = copula.cells(first.exceeded, second.exceeded, trial.correlation, trial.composite)
    if timed:
        return copula.rank_correlation(cells)
    return (first.values.T @ cells @ second.values / np.sqrt(first.variances * second.variances)).item()


def _notes(endpoints: list[EndpointDesign]) -> Iterator[Note]:
    for ordinal, each in zip(ORDINALS, endpoints, strict=True):
        for note in each.alone.notes:
            own = f"For the {ordinal} endpoint, {note.text[0].lower()}{note.text[1:]}"
            yield note if note.code == "uneven_split" else Note(code=note.code, text=own)
