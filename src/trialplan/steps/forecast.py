"""From a spec and a running trial's data to a forecast."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from trialplan.data.running import Calendar, read_running
from trialplan.designs.endpoints.time_to_event.planned import planned
from trialplan.files import sha256
from trialplan.results.design import Note
from trialplan.results.forecast import Analysis, Counts, Dates, Earlier, EventsOn, Forecast, Observed, Updated
from trialplan.results.parallel import INTERVAL_LEVEL, ParallelDesign
from trialplan.simulation.draws import Array, Draws
from trialplan.simulation.forecast import Forecaster, Futures, quantiles
from trialplan.spec.endpoints.time_to_event import SurvivalSpec
from trialplan.spec.errors import refusal
from trialplan.spec.settings import ForecastSettings
from trialplan.spec.values import DAYS_IN
from trialplan.version import __version__

_OVERRUN = 1.05
"""Recruitment may pass its target by this factor before the file is doubted."""
_TREND = 2.576
_OVERDUE_DAYS = 180
_EARLIER_CUTOFFS = 5
_GRID = 41


def forecast(spec: SurvivalSpec, design: ParallelDesign, settings: ForecastSettings) -> Forecast:
    days, duration = DAYS_IN[spec.time_unit], design.duration or 0.0
    running, calendar, table = read_running(settings, spec.time_unit, spec.accrual.idle if spec.accrual else 0.0)
    horizon = running.cutoff + min(20 * duration, 36_525 / days)
    total = settings.total or design.sample_size.total
    model = Forecaster(running, planned(spec, design, horizon), total, settings.plan_weight, settings.shape_sd)
    _check_size(model)
    seed, iterations = spec.simulation.seed, settings.iterations or int(np.clip(2e7 / total, 1000, 10_000))
    looks = design.as_run.looks if design.as_run else design.looks
    counts, due = [look.events or 1 for look in looks], [calendar.date(look.time or 0.0) for look in looks]

    def run(each: Forecaster, share: float = 1.0, times: list[float] | None = None) -> Futures:
        return each.futures(Draws(seed, "forecast", 0), max(200, int(share * iterations)), counts, times or [])

    def dates(values: Array) -> Dates:
        low, median, high = (calendar.date(time) if time <= horizon else None for time in quantiles(values).tolist())
        return Dates(low=low, median=median, high=high)

    ends = [time for time in quantiles(run(model, 0.05).dates).ravel().tolist() if time <= horizon]
    grid = np.linspace(running.cutoff, 1.05 * max(running.cutoff, duration, *ends), _GRID).tolist()
    futures = run(model, times=[*grid, *map(calendar.time, [*due, *settings.dates])])
    events = [Counts(low=low, median=median, high=high) for low, median, high in quantiles(futures.events).T[_GRID:]]
    alike = None
    if running.control_only:
        control = model.planned.control
        alike = run(replace(model, planned=model.planned._replace(treated=control, pooled=control)))
    seen = np.empty(0) if running.control_only else running.event_dates
    cutoffs = [calendar.date(time) for time in np.linspace(0, running.cutoff, _EARLIER_CUTOFFS + 2)[1:-1]]
    earlier = {cutoff: running.as_at(calendar.time(cutoff)) for cutoff in cutoffs}
    return Forecast(
        trial=spec.trial.id,
        spec_sha256=sha256(spec.origin.text.encode()),
        software=f"trialplan {__version__}",
        settings=settings.as_given(),
        plan_weight=settings.plan_weight,
        shape_sd=settings.shape_sd,
        seed=seed,
        iterations=iterations,
        level=INTERVAL_LEVEL,
        control_only=running.control_only,
        opened=calendar.opened,
        cutoff=calendar.date(running.cutoff),
        horizon=calendar.date(horizon),
        total=max(total, len(running.entry)),
        data=Observed(
            file=Path(settings.file).name,
            sha256=table.sha256,
            rows_in_file=table.rows_in_file,
            incomplete=table.incomplete,
            participants=len(table),
            events=running.event.sum(),
            lost=None if running.lost is None else running.lost.sum(),
            at_risk=running.at_risk(model.planned.longest_follow_up).sum(),
        ),
        **_rates(model, Draws(seed, "rates", 0)),
        recruitment_ends=dates(futures.recruitment_ends) if model.to_come else None,
        analyses=[
            Analysis(
                events=count,
                planned_date=due[index],
                reached=calendar.date(seen[count - 1]) if count <= len(seen) else None,
                dates=dates(futures.dates[:, index]),
                dates_if_alike=dates(alike.dates[:, index]) if alike else None,
                chance_reached=np.mean(futures.dates[:, index] <= horizon),
                events_by_planned_date=events[index],
            )
            for index, count in enumerate(counts)
        ],
        events_on=[EventsOn(on=day, events=each) for day, each in zip(settings.dates, events[len(due) :], strict=True)],
        history=[
            Earlier(cutoff=cutoff, dates=dates(run(replace(model, running=then), 0.2).dates[:, -1]))
            for cutoff, then in earlier.items()
            if then.event.sum() >= 10
        ],
        curves=_curves(model, calendar, grid, futures),
        notes=list(_notes(model, days)),
    )


def _check_size(model: Forecaster) -> None:
    rows, control_only = len(model.running.entry), model.running.control_only
    room = model.total / (1 + model.planned.treated_per_control) if control_only else model.total
    if rows > _OVERRUN * room + 2:
        message = f"The file has {rows:,} participants, but the {'control arm' if control_only else 'trial'} is to have"
        raise refusal("", f"{message} {room:,.0f}. Check which arms it holds, or set `total` if the trial has grown.")
    if model.to_come and not model.planned.entry.values[-1]:
        message = f"All {model.total:,} participants were to enter at once, but {model.to_come:,} have not."
        raise refusal("", f"{message} Set `total` to the number who did, or give the spec a recruitment period.")


def _updated(*values: float) -> Updated:
    before, *after = (value if math.isfinite(value) else None for value in values)
    return Updated(planned=before, low=after[0], median=after[1], high=after[2])


def _rates(model: Forecaster, draws: Draws) -> dict[str, Updated | None]:
    hazard, pace = model.hazard.quantiles(), model.pace.quantiles()
    curves = model.curves(draws, 20_000)
    medians = model.event_times(model.shape, curves, np.zeros(1), math.log(2))
    shape, cutoff = model.planned.entry, model.running.cutoff
    rate = float(shape.at(cutoff * 1.000001) - shape.at(cutoff)) / (cutoff * 1e-6)
    return {
        "hazard_multiple": _updated(1, *hazard),
        "median_survival": _updated(float(model.shape.time_to(math.log(2))), *quantiles(medians.ravel())),
        "hazard_power": _updated(1, *quantiles(curves[1].ravel())) if model.shape_sd else None,
        "entry_multiple": _updated(1, *pace) if model.to_come else None,
        "entry_rate": _updated(*(float(f"{rate * each:.6g}") for each in (1, *pace))) if model.to_come else None,
    }


def _curves(
    model: Forecaster, calendar: Calendar, grid: list[float], futures: Futures
) -> dict[str, dict[str, list[float]]]:
    """Counts on a grid, from which no patient's dates can be read."""
    running, past = model.running, np.linspace(0, model.running.cutoff, 25)
    seen = {"participants": np.sort(running.entry), "events": running.event_dates}
    curves = {
        "observed": {"day": past * calendar.days_in_unit}
        | {name: each.searchsorted(past + 1e-9) for name, each in seen.items()}
    }
    for name, values in (("participants", futures.entered), ("events", futures.events)):
        band = dict(zip(("low", "median", "high"), quantiles(values[:, :_GRID]), strict=True))
        curves[name] = {"day": np.array(grid) * calendar.days_in_unit} | band
    return {name: {key: column.tolist() for key, column in columns.items()} for name, columns in curves.items()}


def _notes(model: Forecaster, days_in_unit: float) -> Iterator[Note]:
    running = model.running
    if (events := int(running.event.sum())) < 10:
        text = f"With only {events} event{'s' * (events != 1)}, the forecast leans on the planned curve."
        yield Note(code="few_events", text=text)
    elif abs(trend := model.hazard_trend()) > _TREND:
        text = (
            f"Events have come {'later' if trend > 0 else 'sooner'} after entry than the planned hazard’s "
            f"shape explains."
        )
        kept = f"That shape is kept, so the forecast dates may be too {'late' if trend > 0 else 'early'}."
        bent = "The forecast bends the curve to follow them, but past the follow-up so far that is an extrapolation."
        yield Note(code="hazard_shape", text=f"{text} {bent if model.shape_sd else kept}")
    if model.to_come and abs(trend := model.entry_trend()) > _TREND:
        text = (
            f"Recruitment has been {'gaining on' if trend > 0 else 'falling away from'} its planned pattern, so the "
            f"forecast dates may be too {'late' if trend > 0 else 'early'}. Revise the spec’s recruitment periods."
        )
        yield Note(code="entry_shape", text=text)
    silent = (running.cutoff - running.entry - running.followed) * days_in_unit > _OVERDUE_DAYS
    # a last visit may fall a little before the end of follow-up
    if overdue := int(np.sum(silent & running.at_risk(0.95 * model.planned.longest_follow_up))):
        text = (
            f"Of those taken to be at risk, {overdue:,} had not been seen for over {_OVERDUE_DAYS} days at the cutoff. "
            "Any who are in fact lost make the forecast dates too early; mark them in a column, and name it "
            "with `--lost`."
        )
        yield Note(code="overdue", text=text)
