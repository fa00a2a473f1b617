"""A survival curve, a hazard ratio or a restricted mean from patient data, with what the appendix shows of them."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from trialplan.data.table import Table
from trialplan.evidence import cox, models
from trialplan.evidence.common import interval, rounded
from trialplan.evidence.sample import Sample, round_down, round_times
from trialplan.results.evidence import Course, Fit, Interval, Landmark, Times
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.from_data import HazardRatioFromData, SurvivalFromData, TimesFromData
from trialplan.stats.common import Array

GRID = 200
_USUAL: dict[str, Callable[[Sample], models.Model]] = {
    "exponential": models.exponential,
    "weibull": models.weibull,
    "spline": partial(models.spline, knots=1),
}


def estimate(table: Table, request: TimesFromData, unit: str, checks: bool) -> dict[str, Any]:
    """The fields of an Estimate."""
    sample = Sample.of(table, request, unit)
    own, other = sample.chosen("level"), sample.chosen("against") if request.against else None
    if other is own:
        raise refusal("against", "is the same group as level. Name the group to compare it with.")
    used = [own, other] if other and not isinstance(request, SurvivalFromData) else [own]
    last = min(part.last for part in used)
    if request.tau and any(part.last * (1 + 1e-9) < request.tau and part.curve.steps[-1] > 0 for part in used):
        raise refusal(
            "tau", f"is {request.tau:g}, but follow-up in the data ends at {last:.4g}. Choose an earlier time."
        )
    tau, terms = request.tau or round_down(last), cox.columns(sample)
    regression = cox.fit(sample, terms) if terms and (checks or isinstance(request, HazardRatioFromData)) else None
    model, summary = None, None
    if isinstance(request, SurvivalFromData):
        model = models.fit(own, request)
        value = model.value
    elif regression and isinstance(request, HazardRatioFromData):
        summary = next(term.hazard_ratio for term in regression.terms if term.level == own.name)
        value = rounded(summary.estimate)
    else:
        (mean, se), (less, other_se) = (part.curve.restricted_mean(tau) if part else (0, 0) for part in (own, other))
        summary, value = interval(mean - less, math.hypot(se, other_se)), rounded(mean - less)
    found = {
        "value": value,
        "interval": summary,
        "patients": sum(len(part.times) for part in used),
        "events": sum(int(part.events.sum()) for part in used),
        "followed_to": rounded(last),
        "column_unit": sample.column_unit and sample.column_unit._asdict(),
    }
    if not checks:
        return found
    grid = np.linspace(0, float(f"{sample.last:.3g}"), GRID + 1)
    assumed = models.as_given(value) if model else None
    courses = [_course(part, grid, assumed if part is own else None) for part in sample.parts]
    for place, part in enumerate(sample.parts):
        if any(part is each for each in used):
            fits = _fits(part, model, grid, tau)
            courses[place] = courses[place].model_copy(update=_restricted_means(part, tau) | {"fits": fits})
    times = Times(
        tau=tau,
        grid=grid.tolist(),
        marks=round_times(grid[-1], 12).tolist(),
        groups=courses,
        cox_snell=cox.cox_snell(-np.log(np.maximum(assumed(own.times), 1e-300)), own.events) if assumed else None,
        cox=regression and cox.checked(sample, terms, regression),
    )
    return found | {"times": times}


def _course(part: Sample, grid: Array, assumed: models.Survival | None) -> Course:
    curve, marks = part.curve, round_times(part.last, 8)
    remaining = curve.remaining(round_times(grid[-1], 12))
    grid = grid[: np.searchsorted(grid, part.last) + 1]
    low, high = curve.limits(grid)
    at_marks = zip(marks, curve.remaining(marks), curve.survival(marks), *curve.limits(marks), strict=True)
    return Course(
        name=part.name,
        patients=len(part.times),
        events=int(part.events.sum()),
        followed_to=rounded(part.last),
        survival=curve.survival(grid).tolist(),
        low=low.tolist(),
        high=high.tolist(),
        at_risk=remaining.astype(int).tolist(),
        landmarks=[
            Landmark(
                time=time,
                at_risk=int(at_risk),
                survival=Interval(estimate=chance, low=lower, high=upper),
                assumed=float(assumed(np.array([time]))[0]) if assumed else None,
            )
            for time, at_risk, chance, lower, upper in at_marks
        ],
    )


def _restricted_means(part: Sample, tau: float) -> dict[str, Interval]:
    pseudo = part.curve.pseudo_values(part.times, part.events, tau)
    return {
        "rmst": interval(*part.curve.restricted_mean(tau)),
        "rmst_by_pseudo_values": interval(pseudo.mean(), pseudo.std(ddof=1) / math.sqrt(len(pseudo))),
    }


def _fits(part: Sample, chosen: models.Model | None, grid: Array, tau: float) -> list[Fit]:
    """The usual models, as far as the data allow them, then the chosen one and the curve that the design was given."""
    found: dict[str, models.Model] = {}
    name = getattr(part.request, "model", None)
    for other, fit in _USUAL.items():
        with suppress(SpecError):
            found[other] = chosen if chosen and other == name else fit(part)
    if chosen and name:
        found |= {name: chosen} if chosen.parameters else {}
        found["design"] = models.Model(models.as_given(chosen.value), chosen.value)
    return [
        Fit(
            model=key,
            rmst=models.area(model.survival, 0, tau),
            survival=model.survival(grid[: np.searchsorted(grid, part.last) + 1]).tolist(),
            parameters=model.parameters,
            log_likelihood=model.log_likelihood,
            aic=model.parameters and 2 * (model.parameters - (model.log_likelihood or 0)),
        )
        for key, model in found.items()
    ]
