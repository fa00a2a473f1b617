"""The short document of `trialplan forecast`."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

from trialplan.report import charts, fan
from trialplan.report.core.rules import look_name
from trialplan.report.document import Block, Blocks, Figure, Table
from trialplan.report.words import chance, count, figures, percent, sentences, stated, text
from trialplan.results.forecast import Counts, Dates, Forecast, Updated
from trialplan.spec.endpoints.time_to_event import SurvivalSpec

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_NEVER = "never"
_TICKS = ["%Y", "%b\n%Y", "%d %b\n%Y", *["%d %b\n%H:%M"] * 3]
"""For ticks that lie years, months, days or less apart."""


def day(date: datetime.date | None) -> str:
    return _NEVER if date is None else f"{date.day} {_MONTHS[date.month - 1]} {date.year}"


def _interval(dates: Dates) -> str:
    return "–" if dates.low is None else f"{day(dates.low)} to {day(dates.high)}"


def _counts(counts: Counts) -> str:
    return f"{counts.median:,}" + (f" ({counts.low:,} to {counts.high:,})" if counts.low < counts.high else "")


def _position(date: datetime.date | None) -> float | None:
    """On Matplotlib's axis of dates."""
    return None if date is None else float((date - datetime.date(1970, 1, 1)).days)


def _dated(draw: charts.Draw, axis: str = "x") -> charts.Draw:
    def with_dates(axes: "Axes") -> None:
        dates: Any = import_module("matplotlib.dates")
        draw(axes)
        for name in axis:
            ruler, locator = getattr(axes, f"{name}axis"), dates.AutoDateLocator(minticks=3, maxticks=7)
            ruler.set_major_locator(locator)
            ruler.set_major_formatter(
                dates.ConciseDateFormatter(locator, formats=_TICKS, zero_formats=_TICKS, show_offset=False)
            )

    return with_dates


@dataclass(frozen=True)
class ForecastWriter:
    spec: SurvivalSpec
    result: Forecast

    @property
    def level(self) -> str:
        return percent(self.result.level)

    @property
    def counted(self) -> str:
        return text(self.spec.endpoint.events or "events")

    def headline(self) -> Blocks:
        """For the terminal too."""
        result, data, final = self.result, self.result.data, self.result.analyses[-1]
        whose = f"the control arm, {text(self.spec.arms[0].name)}," if result.control_only else "both arms together"
        if not self.spec.analysis.by_events:
            outlook = (
                f"The final analysis is set for {day(final.planned_date)}, with {final.events:,} {self.counted} "
                f"planned. The forecast for that date, with its {self.level} prediction interval, is "
                f"{_counts(final.events_by_planned_date)}."
            )
        elif final.reached:
            outlook = f"The {final.events:,} {self.counted} of the final analysis were reached on {day(final.reached)}."
        elif final.dates.median:
            outlook = (
                f"The final analysis, at {final.events:,} {self.counted}, is forecast for "
                f"**{day(final.dates.median)}** ({self.level} prediction interval {_interval(final.dates)}). The plan "
                f"had it on {day(final.planned_date)}."
            )
        else:
            outlook = f"The {final.events:,} {self.counted} of the final analysis will probably **never** be reached."
        short = self.spec.analysis.by_events and final.chance_reached < 0.99
        ends = result.recruitment_ends
        yield sentences(
            f"By {day(result.cutoff)}, {whose} had {count(data.participants, 'participant')} and "
            f"{'1 event' if data.events == 1 else f'{data.events:,} {self.counted}'}.",
            outlook,
            f"The chance that the count is reached at all is {chance(final.chance_reached, 0)}." if short else None,
            f"Recruitment is forecast to reach {result.total:,} participants on {day(ends.median)} ({_interval(ends)})."
            if ends and ends.median
            else f"At this pace recruitment will probably not finish by {day(result.horizon)}."
            if ends
            else "Recruitment is complete.",
            "These forecasts are for both arms, if the treatment has its planned effect."
            if result.control_only
            else None,
        )
        yield (table := self._analyses())
        if _NEVER in str(table.rows):
            yield f"“Never” means not by {day(result.horizon)}, where the forecast ends."
        if result.events_on:
            rows = [(day(each.on), _counts(each.events)) for each in result.events_on]
            yield Table(
                "on", "Events by the dates asked for.", ("Date", f"Events ({self.level} interval)"), rows, "1l 1l"
            )
        for note in result.notes:
            yield f"**Note.** {note.text}"

    def _analyses(self) -> Table:
        analyses, by_events, alike = self.result.analyses, self.spec.analysis.by_events, self.result.control_only
        rows = []
        for index, each in enumerate(analyses):
            row = [look_name(index, analyses), f"{each.events:,}", day(each.planned_date)]
            if by_events:
                row += (
                    [day(each.reached), "Reached"] if each.reached else [day(each.dates.median), _interval(each.dates)]
                )
                row += [_interval(each.dates_if_alike)] if each.dates_if_alike else []
            rows.append(row if by_events and alike else [*row, _counts(each.events_by_planned_date)])
        header = ["Analysis", "Events" if by_events else "Planned events", "Planned date"]
        header += ["Forecast date", f"{self.level} interval"] * by_events
        header.append("Interval if the arms are alike" if by_events and alike else "Events by planned date")
        layout = "12l 9r 15r 15r 29r 24r" if by_events else "1l 1r 1r 2r"
        return Table(
            "analyses", f"The analyses, with medians and {self.level} prediction intervals.", header, rows, layout
        )

    def figures(self) -> Iterator[Figure]:
        result, start = self.result, _position(self.result.opened) or 0.0
        curves = {
            name: each | {"day": [start + offset for offset in each["day"]]} for name, each in result.curves.items()
        }
        spans = [
            fan.Span(middle, each.events, across=(_position(each.dates.low), _position(each.dates.high)))
            if self.spec.analysis.by_events
            else fan.Span(
                middle,
                each.events_by_planned_date.median,
                up=(each.events_by_planned_date.low, each.events_by_planned_date.high),
            )
            for each in result.analyses
            if (middle := _position(each.dates.median if self.spec.analysis.by_events else each.planned_date))
        ]
        panels = []
        for name, marks in (("participants", []), ("events", spans)):
            band = fan.Band(*(curves[name][key] for key in ("day", "median", "low", "high")))
            seen = charts.Line(
                curves["observed"]["day"],
                curves["observed"][name],
                "Control so far" if result.control_only else "So far",
            )
            panels.append(_dated(fan.chart(band, "Date", name.capitalize(), marks, seen)))
        yield Figure(
            "forecast",
            f"Participants and events so far, and the forecast for both arms with its {self.level} prediction band. "
            f"Each bar is an analysis’s interval.",
            "Cumulative participants and events against the date, continuing as forecasts in shaded bands.",
            panels,
        )
        steps = [(each.cutoff, each.dates) for each in result.history] + [(result.cutoff, result.analyses[-1].dates)]
        rows = [[_position(date) for date in (cutoff, dates.median, dates.low, dates.high)] for cutoff, dates in steps]
        if self.spec.analysis.by_events and len(whole := [row for row in rows if None not in row]) > 1:
            band = fan.Band(*zip(*whole, strict=True))
            plan = _position(result.analyses[-1].planned_date) or 0.0
            yield Figure(
                "history",
                "How the forecast of the final analysis has moved: its median and interval from the data up "
                "to each date.",
                "The forecast date of the final analysis against the cutoff, in a shaded band.",
                [_dated(fan.history(band, plan, "Cutoff", "Final analysis"), "xy")],
                height=2.1,
            )

    def _rates(self) -> Table:
        result, unit = self.result, self.spec.time_unit
        whose = "control arm" if result.control_only else "both arms together"

        def row(label: str, value: Updated) -> list[str]:
            planned, median, low, high = (
                "not reached" if each is None else figures(each)
                for each in (value.planned, value.median, value.low, value.high)
            )
            return [label, planned, median, "–" if value.low is None else f"{low} to {high}"]

        labelled = {
            "Hazard so far, as a multiple of that planned": result.hazard_multiple,
            "Exponent on the planned cumulative hazard": result.hazard_power,
            f"Median time to the event, {whose} ({unit})": result.median_survival,
            "Recruitment, as a multiple of that planned": result.entry_multiple,
            f"Participants per {unit.removesuffix('s')} at the cutoff": result.entry_rate,
        }
        rows = [row(label, value) for label, value in labelled.items() if value]
        return Table(
            "rates",
            "The re-estimated rates.",
            ("Quantity", "Planned", "Now", f"{self.level} interval"),
            rows,
            "5l 1r 1r 2r",
        )

    def _method(self) -> Blocks:
        result, data = self.result, self.result.data
        bent = (
            "The cumulative hazard is also raised to an estimated exponent, as a Weibull shape bends an exponential "
            f"curve; its prior is lognormal, with median 1 and a log SD of {stated(result.shape_sd)}."
        )
        weight, plural = stated(result.plan_weight), "s" * (result.plan_weight != 1)
        yield sentences(
            "Recruitment and the hazard are those of the spec, each times a multiple that is estimated from the data. "
            f"Each multiple has a gamma prior with mean 1 and shape {weight}, so the plan weighs as much as {weight} "
            f"participant{plural} or event{plural}.",
            bent if result.shape_sd else None,
            f"Each of {result.iterations:,} simulated futures draws these from their posteriors, then the remaining "
            "entries, and then each event or loss after the participant’s last contact [@bagiella2001]. So the "
            "intervals carry the uncertainty of the estimates as well as chance. They do not allow for a curve or a "
            "pattern of recruitment of another form, or for a delay in reporting events.",
        )
        blind = "No participant’s arm is read, and the treatment effect is not estimated."
        if result.control_only:
            blind = (
                "The treatment effect is not estimated. The experimental arm is taken to have entered in step with the "
                "control, and to have the planned effect; the intervals do not allow for doubt about that effect."
            )
        yield sentences(
            blind,
            "Loss to follow-up is as planned."
            if data.lost is None
            else f"Loss to follow-up is re-estimated, at a constant rate, from the {data.lost:,} lost so far.",
            f"Recruitment is taken to go on until there are {result.total:,} participants."
            if result.recruitment_ends
            else None,
            "The trial is taken not to stop early." if len(result.analyses) > 1 else None,
            "The final count is that before any re-estimation." if self.spec.reestimation else None,
        )
        left_out = f" Missing values left out {count(data.incomplete, 'row')}." if data.incomplete else ""
        used = "all" if data.participants == data.rows_in_file else f"{data.participants:,} of the"
        yield (
            f"Planned dates count from the opening of recruitment on {day(result.opened)}"
            f"{'' if 'opened' in result.settings else ', the date of the first entry'}. The forecast uses "
            f"{used} {data.rows_in_file:,} rows of {text(data.file)}.{left_out} It was made with "
            f"{result.software} from seed {result.seed}; `forecast.json` holds the numbers, the settings and the "
            "hashes of the spec and the data."
        )

    def document(self) -> list[Block]:
        note = [f"*Note: {text(self.spec.trial.note)}*"] if self.spec.trial.note else []
        if self.result.control_only:
            note.append(
                "**Keep this document from anyone who knows the events in both arms, who could work out the effect.**"
            )
        title = f"# Forecast for {text(self.result.trial)} at {day(self.result.cutoff)}"
        return [title, *note, *self.headline(), *self.figures(), "## Rates and method", self._rates(), *self._method()]
