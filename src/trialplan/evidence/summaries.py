"""A mean, a standard deviation or a proportion from patient data."""

import math
from typing import Any

import numpy as np
from scipy.special import chdtri, stdtrit

from trialplan.data import units
from trialplan.data.table import Table
from trialplan.evidence.common import interval, rounded
from trialplan.results.evidence import Interval
from trialplan.spec.from_data import FromData, MeanFromData, ProportionFromData, SdFromData
from trialplan.stats.early_phase.intervals import for_proportion


def proportion_interval(responses: float, patients: int) -> Interval:
    low, high = for_proportion("clopper_pearson", responses, patients, 0.95)
    return Interval(estimate=responses / patients, low=float(low), high=float(high))


def estimate(table: Table, request: FromData) -> dict[str, Any]:
    """The fields of an Estimate."""
    n = len(table)
    if isinstance(request, ProportionFromData):
        events = int(table.events(request.event, request.coding).sum())
        if events == n:
            raise table.error(f"has only events in {table.span()}. Check `where` and `coding`.", request.event)
        return {
            "value": rounded(events / n),
            "interval": proportion_interval(events, n),
            "patients": n,
            "events": events,
        }
    assert isinstance(request, MeanFromData)
    values, unit = table.measurements(request.column), units.stated(table, request.column)
    common = {"patients": n, "column_unit": unit and unit._asdict()}
    grouped = request.group if isinstance(request, SdFromData) else None
    group = table.groups(grouped).codes if grouped else np.zeros(n, int)
    means = np.bincount(group, values) / np.bincount(group)
    df, squares = n - len(means), float(((values - means[group]) ** 2).sum())
    if df < 1 or math.sqrt(squares / df) <= 1e-12 * abs(means).max():
        raise table.error(f"does not vary in {table.span()}. Check the column and `where`.", request.column)
    sd = math.sqrt(squares / df)
    if isinstance(request, SdFromData):
        low, high = (math.sqrt(squares / chdtri(df, tail)) for tail in (0.025, 0.975))
        return {"value": rounded(sd), "interval": Interval(estimate=sd, low=low, high=high)} | common
    found = interval(means[0], sd / math.sqrt(n), quantile=stdtrit(df, 0.975))
    return {"value": rounded(means[0], like=sd), "interval": found} | common
