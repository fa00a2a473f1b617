"""The sizes, effects, correlations and methods over which a design with two endpoints is explored."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from trialplan.designs.core.axes import size_axis
from trialplan.designs.core.explore import Change, Columns, Variants
from trialplan.designs.core.trial import Needed
from trialplan.designs.two_endpoints.endpoints import Timed
from trialplan.designs.two_endpoints.trial import TwoEndpointTrial
from trialplan.results.two_endpoints import Powers, TwoEndpointDesign
from trialplan.spec.errors import SpecError


def variants(trial: TwoEndpointTrial, design: TwoEndpointDesign) -> Variants[TwoEndpointTrial]:
    total = design.sample_size.total
    return Variants(
        curves={
            "size": _by_size(trial, design),
            "correlation": _by_correlation(trial, design),
            **dict(_by_effect(trial, design)),
            **dict(_over_time(trial, design)),
        },
        assumptions=_variations(trial),
        methods=_methods(trial),
        # A design that passes no alpha on has no bounds for a method that does.
        power=lambda other: other.power(design.endpoints if other.passing <= trial.passing else total),
        near=total,
        used=Needed(total) if design.solved_for != "power" and not design.solved_values else None,
    )


def _columns(name: str, points: Iterable[tuple[float, Powers]]) -> Columns:
    rows = [{name: value} | powers.to_dict() for value, powers in points]
    return {key: [round(row[key], 8) for row in rows] for key in rows[0]}


def _by_size(trial: TwoEndpointTrial, design: TwoEndpointDesign) -> Columns:
    planned = design.sample_size.total
    points = {planned: design.powers}
    for total in set(size_axis(planned, trial.spec.ratio)[::4]) - {planned}:
        with suppress(SpecError):  # too small for the looks
            points[total] = trial.chances(trial.laid_out(total))
    return _columns("sample_size", sorted(points.items()))


def _by_correlation(trial: TwoEndpointTrial, design: TwoEndpointDesign) -> Columns:
    lowest = -0.9 if trial.correlation < 0 else 0.0
    laid, values = trial.laid_out(design.endpoints), {*np.linspace(lowest, 0.9, 7).round(2).tolist(), trial.correlation}
    return _columns("correlation", ((each, replace(trial, correlation=each).chances(laid)) for each in sorted(values)))


def _by_effect(trial: TwoEndpointTrial, design: TwoEndpointDesign) -> Iterator[tuple[str, Columns]]:
    shares = np.linspace(0, 1.25, 11).tolist()
    for index, endpoint in enumerate(trial.endpoints):
        if not isinstance(endpoint, Timed) or endpoint.trial.hazard_ratio:
            trials = (trial.with_endpoint(index, endpoint.with_effect(share)) for share in shares)
            powers = (other.chances(other.laid_out(design.endpoints)) for other in trials)
            yield f"effect_{index + 1}", _columns("share", zip(shares, powers, strict=True))


def _over_time(trial: TwoEndpointTrial, design: TwoEndpointDesign) -> Iterator[tuple[str, Columns]]:
    times = np.linspace(0, design.duration or 0.0, 41)
    for index, endpoint in enumerate(trial.endpoints):
        if isinstance(endpoint, Timed):
            schedule = endpoint.laid_out(design.endpoints[index].alone).schedule
            control, treated = (curve.survival(times).tolist() for curve in endpoint.trial.model.curves)
            columns = {
                "time": times.tolist(),
                "control": control,
                "treated": treated,
                "entered": (schedule.total * schedule.entry.share_by(times)).tolist(),
                "events": [0.0, *(endpoint.trial.events(schedule._replace(when=when)) for when in times[1:])],
            }
            yield f"time_{index + 1}", columns


def _variations(trial: TwoEndpointTrial) -> Iterator[Change[TwoEndpointTrial]]:
    for index, endpoint in enumerate(trial.endpoints):
        for name, old, new, other in endpoint.variations():
            yield f"{index + 1}.{name}", old, new, trial.with_endpoint(index, other)
    for step in (-0.3, 0.3):
        value = float(np.clip(round(trial.correlation + step, 6), -0.99 if trial.composite is None else 0, 0.99))
        if value != trial.correlation:
            yield "correlation", trial.correlation, value, replace(trial, correlation=value)


def _methods(trial: TwoEndpointTrial) -> Iterator[tuple[str, TwoEndpointTrial]]:
    spec = trial.spec
    yield "joint", trial
    if trial.passing or spec.design.target in ("both", "either"):  # else the correlation plays no part
        if trial.correlation or trial.composite is not None:
            yield "independent", replace(trial, correlation=0.0, composite=None)
        if trial.correlation and trial.composite is None:
            yield "shortcut", replace(trial, shortcut=True)
    listed = any(
        e.interim and e.interim.efficacy and isinstance(e.interim.efficacy.spending, list) for e in spec.endpoints
    )
    if spec.design.rule == "split" and spec.design.target != "either" and not listed:
        yield "bonferroni" if trial.passing else "passing", replace(trial, passing=not trial.passing)
