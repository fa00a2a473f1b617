"""The Cox model of a request's group and covariates, and its checks."""

import math
import warnings
from typing import NamedTuple

import numpy as np

from trialplan.data.table import Groups
from trialplan.evidence.common import chi_square, interval
from trialplan.evidence.sample import Sample
from trialplan.results.evidence import Cox, CoxModel, Drift, Residuals, Term
from trialplan.spec.errors import refusal
from trialplan.stats.common import Array
from trialplan.stats.cox_residuals import CoxResiduals
from trialplan.stats.product_limit import Mask, ProductLimit

MAX_TERMS = 12
_PRECISION = {"precision": 1e-9, "r_precision": 1e-12}
EVENTS_IN_A_PERIOD = 5
"""At least. A single event's residual would show that patient's covariates."""


class Column(NamedTuple):
    name: str
    level: str | None
    reference: str | None
    values: Array | Mask


def _contrasts(name: str, groups: Groups, reference: int) -> list[Column]:
    others = [(place, level) for place, level in enumerate(groups.names) if place != reference]
    return [Column(name, level, groups.names[reference], groups.codes == place) for place, level in others]


def columns(sample: Sample) -> list[Column]:
    """The group's terms come first."""
    request, table, found = sample.request, sample.table, []
    if request.group:
        found += _contrasts(request.group, sample.groups, sample.place_of("against") if request.against else 0)
    found += [Column(name, None, None, table.measurements(name)) for name in request.adjust]
    for name in request.factors:
        found += _contrasts(name, table.groups(name), 0) or [Column(name, None, None, np.zeros(len(table)))]
    for column in found:
        if column.values.min() == column.values.max():
            raise table.error(f"does not vary in {table.span()}. Do not adjust for it.", column.name)
    if len(found) > MAX_TERMS:
        raise refusal("adjust", f"and factors give {len(found)} terms, past the limit of {MAX_TERMS}. Use fewer.")
    return found


def fit(sample: Sample, terms: list[Column]) -> CoxModel:
    import pandas as pd
    from lifelines import CoxPHFitter

    frame = pd.DataFrame({f"x{k}": term.values for k, term in enumerate(terms)})
    spreads = np.array([term.values.std() for term in terms])
    frame["time"], frame["event"] = sample.times, sample.events
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            fitted = CoxPHFitter().fit(frame, "time", "event", batch_mode=True, fit_options=_PRECISION)
        coefficients, errors = fitted.params_.to_numpy(), fitted.standard_errors_.to_numpy()
        if not ((errors * spreads < 5) & (abs(coefficients) + 2 * errors < 500)).all():
            raise ValueError
    except (ValueError, np.linalg.LinAlgError):
        remedy = "A term may repeat another, be on a tiny scale, or put the events in perfect order. Use fewer terms."
        raise sample.error("gives no finite Cox model", remedy) from None
    rows = [
        Term(
            column=term.name,
            level=term.level,
            reference=term.reference,
            coefficient=coefficient,
            se=se,
            hazard_ratio=interval(coefficient, se, log=True),
            p=chi_square((coefficient / se) ** 2, 1).p,
        )
        for term, coefficient, se in zip(terms, coefficients, errors, strict=True)
    ]
    return CoxModel(terms=rows, log_likelihood=fitted.log_likelihood_)


def checked(sample: Sample, terms: list[Column], full: CoxModel) -> Cox:
    in_group = len(sample.parts) - 1
    alone = fit(sample, terms[:in_group]) if 0 < in_group < len(terms) else None
    coefficients = np.array([term.coefficient for term in full.terms])
    x = np.column_stack([term.values for term in terms]).astype(float)
    residuals = CoxResiduals(sample.times, sample.events, x, coefficients)
    count = len(times := residuals.event_times)
    tests = residuals.trend(1 - sample.curve.survival(times * (1 - 1e-9)))
    scaled = coefficients + count * residuals.schoenfeld @ np.linalg.inv(residuals.information(np.ones(count))[0])
    number = min(10, count // EVENTS_IN_A_PERIOD)
    periods = np.array_split(np.arange(count), number) if number > 1 else []
    drifts = [
        Drift(
            means=[interval(scaled[rows, k].mean(), term.se * math.sqrt(count / len(rows))) for rows in periods],
            test=chi_square(tests[0][k], 1) if tests else None,
        )
        for k, term in enumerate(full.terms)
    ]
    return Cox(
        models=[*filter(None, [alone]), full],
        adjustment=alone and chi_square(2 * (full.log_likelihood - alone.log_likelihood), len(terms) - in_group),
        periods=[times[rows].mean() for rows in periods],
        drifts=drifts,
        proportional=chi_square(tests[1], len(terms)) if tests else None,
        cox_snell=cox_snell(residuals.cox_snell(), sample.events),
    )


def cox_snell(residuals: Array, events: Mask) -> Residuals:
    """As far as a twentieth of the patients, and at least two, remain; past that the estimate is noise."""
    end = np.sort(residuals)[-max(2, len(residuals) // 20)]
    grid = np.linspace(0, float(f"{end:.2g}"), 61)
    hazard = ProductLimit.of(residuals, events).cumulative_hazard(grid)
    return Residuals(residual=grid.tolist(), cumulative_hazard=hazard.tolist())
