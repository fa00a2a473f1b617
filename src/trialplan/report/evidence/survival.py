"""Kaplan–Meier curves with their numbers at risk, the models over them, and restricted means."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from trialplan.report import charts
from trialplan.report.charts import INK, PALE, Draw, Line
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.evidence.phrases import MODELS, quoted, time_unit, with_limits
from trialplan.report.evidence.regression import cox_snell
from trialplan.report.words import about, count, fixed, listing, sentences, span, stated, text
from trialplan.results.evidence import Course, Estimate, Times
from trialplan.spec.values import either

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FITS = {
    "exponential": "Exponential",
    "weibull": "Weibull",
    "piecewise": "Piecewise exponential",
    "spline": "Royston–Parmar spline",
    "design": "Assumed in the design",
}
_HOW = {
    "exponential": "The design takes an exponential model, fitted by maximum likelihood.",
    "weibull": "The design takes a Weibull model, fitted by maximum likelihood.",
    "piecewise": (
        "The design takes a piecewise exponential model: each period’s hazard is its events over its time at risk."
    ),
    "spline": (
        "The log cumulative hazard was fitted as a cubic spline in log time with {knots} [@royston2002]. The design "
        "takes that curve’s values at round times, with a constant hazard between them."
    ),
    "kaplan_meier": (
        "The design takes the values of the Kaplan–Meier curve at {times}, with a constant hazard between them. It "
        "goes on from there at the average hazard over about the last third of the events, which gives the last point "
        "of the assumed curve."
    ),
    "rmst": f"The design takes {MODELS['rmst']}.",
}


def reading(estimate: Estimate, unit: str) -> str:
    """How the columns were read, and which groups the value comes from."""
    request, time = estimate.request, estimate.request["time"]
    if isinstance(time, dict):
        times = f"Time runs from the date in {quoted(time['start'])} to that in {quoted(time['end'])}"
    else:
        times = f"Times are in the column {quoted(time)}, read as {time_unit(estimate, unit)}"
    coded = either([text(value) for value in request["coding"]["event"]]) if "coding" in request else None
    events = (
        f"an event is coded {coded} in {quoted(request['event'])}"
        if coded
        else f"events are in {quoted(request['event'])}"
    )
    group, level, against = (text(request.get(key, "")) for key in ("group", "level", "against"))
    whose = f"the patients whose {quoted(request.get('group', ''))} is {level}"
    covariates = [text(name) for key in ("adjust", "factors") for name in request.get(key, [])]
    adjusted = f", adjusted for {listing(covariates)}" if covariates else ""
    restricted = f"restricted mean up to {span(request.get('tau', 0), unit)}, by Kaplan–Meier"
    which = {
        "survival": sentences(
            f"The curve is that of {whose}." if group else None,
            _HOW[request.get("model", "exponential")].format(
                knots=count(request.get("knots", 1), "inner knot"),
                times="the times chosen" if "at" in request else "round times",
            ),
        ),
        "hazard_ratio": f"The hazard ratio is that of {whose}, against {against}, in a Cox model{adjusted}.",
        "rmst": f"The value is the {restricted}"
        + f", of {whose}" * bool(group)
        + f", less that for {against}" * bool(against)
        + ".",
    }
    return f"{times}, and {events}. {which[estimate.quantity]}"


def blocks(estimate: Estimate, times: Times, tag: str, unit: str, shown: list[object]) -> Blocks:
    """`shown` holds what earlier estimates from the same patients have shown already."""
    column, curves = estimate.request.get("group", ""), [group.survival for group in times.groups]
    if len(curves) > 1 and curves not in shown:
        shown.append(curves)
        yield f"@fig-{tag}-groups shows the Kaplan–Meier curve of each group [@kaplan1958]."
        lines = [_steps(times.grid, group.survival, _name(column, group)) for group in times.groups]
        yield Figure(
            f"{tag}-groups",
            f"Kaplan–Meier curves by {quoted(column)}, with the numbers at risk.",
            "A falling step curve for each group, above a row of numbers at risk for each.",
            [_plot(times, lines, times.groups, column, unit)],
            height=2.7 + 0.15 * len(curves),
        )
    for place, group in enumerate(times.groups):
        if group.rmst and (estimate.quantity == "survival" or (times.tau, group.survival) not in shown):
            shown.append((times.tau, group.survival))
            yield from _group(times, group, column, f"{tag}-{place + 1}", unit)


def _name(column: str, group: Course) -> str:
    """A bare number needs its column's name."""
    name = group.name or "All"
    return name if any(c.isalpha() for c in name) else f"{column} {name}"


def _group(times: Times, group: Course, column: str, tag: str, unit: str) -> Blocks:
    assert group.rmst and group.rmst_by_pseudo_values
    whose = f" for {text(_name(column, group))}" if group.name else ""
    residuals = times.cox_snell if group.landmarks[0].assumed is not None else None
    yield sentences(
        f"The data{whose} have {count(group.events, 'event')} in {count(group.patients, 'patient')}, followed for up "
        f"to {span(group.followed_to, unit, 3)}. @fig-{tag} lays fitted models over their Kaplan–Meier curve, and "
        f"@tbl-{tag}-models compares them; a lower AIC is a better fit. The table also gives the restricted mean "
        "survival time (RMST) by each model, by Kaplan–Meier and by jackknife pseudo-values [@andersen2010].",
        f"@tbl-{tag}-survival sets the assumed curve beside the data. If it is right, the cumulative hazard of its "
        f"Cox–Snell residuals [@cox1968] follows the diagonal in @fig-{tag}-residuals."
        if residuals
        else None,
    )
    fits = sorted(group.fits, key=lambda fit: fit.model != "design")[:4]
    lines = [Line(times.grid[: len(fit.survival)], fit.survival, _FITS[fit.model]) for fit in fits]
    plot = _plot(times, [_steps(times.grid, group.survival, "Kaplan–Meier"), *lines], [group], column, unit, band=True)
    yield Figure(
        tag,
        f"The Kaplan–Meier curve{whose} with pointwise 95% confidence limits, fitted models and the numbers at risk.",
        "A falling step curve in a shaded band, with a smooth curve for each model.",
        [plot],
        height=2.9,
    )
    rows = [("Kaplan–Meier", "", "", "", with_limits(group.rmst))]
    rows += [("Pseudo-values", "", "", "", with_limits(group.rmst_by_pseudo_values))]
    places = len(rows[0][-1].split()[0].partition(".")[2])
    for fit in group.fits:
        scores = (fixed(value, 2) if fit.parameters else "" for value in (fit.log_likelihood or 0, fit.aic or 0))
        rows.append((_FITS[fit.model], str(fit.parameters or ""), next(scores), next(scores), fixed(fit.rmst, places)))
    header = ("Method", "Parameters", "Log-likelihood", "AIC", "RMST (95% CI)")
    caption = f"Models{whose}, and the restricted mean up to {span(times.tau, unit)}."
    yield Table(f"{tag}-models", caption, header, rows, "29l 14r 19r 13r 25r")
    if residuals:
        marks = [
            (stated(mark.time), f"{mark.at_risk:,}", with_limits(mark.survival, _three), _three(mark.assumed or 0))
            for mark in group.landmarks[1:]
        ]
        columns = (f"Time ({unit})", "At risk", "Kaplan–Meier (95% CI)", "Assumed")
        yield Table(f"{tag}-survival", f"The share event-free{whose}.", columns, marks, "2r 2r 4r 2r")
        yield cox_snell(f"{tag}-residuals", f"the assumed curve{whose}", residuals)


def _three(chance: float) -> str:
    return fixed(chance, 3)


def _steps(grid: Sequence[float], values: Sequence[float], label: str) -> Line:
    doubled = [time for time in grid[: len(values)] for _ in range(2)]
    return Line(doubled[1:], [value for value in values for _ in range(2)][:-1], label)


def _plot(
    times: Times, lines: list[Line], groups: Sequence[Course], column: str, unit: str, band: bool = False
) -> Draw:
    def draw(axes: "Axes") -> None:
        charts.lines([Line(line.x, line.y) for line in lines], f"Time ({unit})", "Event-free")(axes)
        for drawn in list(axes.lines)[5:]:  # the styles repeat after five
            drawn.set(marker="o", markersize=3, markevery=40)
        legend = axes.legend(list(axes.lines), ["label"] * len(lines), loc="upper left", bbox_to_anchor=(1, 1))
        for entry, line in zip(legend.get_texts(), lines, strict=True):
            entry.set_text(charts.fit(line.label, 24))
        if band:
            low, high = (_steps(times.grid, side, "") for side in (groups[0].low, groups[0].high))
            axes.fill_between(low.x, low.y, high.y, color=PALE, linewidth=0, zorder=0)
            marks, counts = [m.time for m in groups[0].landmarks], [[m.at_risk for m in groups[0].landmarks]]
        else:
            marks, counts = times.marks, [group.at_risk for group in groups]
        every = 2 if max(map(max, counts)) >= 10_000 and len(marks) > 6 else 1
        axes.set_xticks(marks[::every], [about(mark, 6) for mark in marks[::every]])

        def write(words: str, x: float, row: int, left: bool = False) -> None:
            offset, side = (-20 * left, -38 - 10 * row), "right" if left else "center"
            axes.annotate(
                words,
                (x, 0),
                offset,
                ("data", "axes fraction"),
                "offset points",
                ha=side,
                size=7,
                color=INK,
                annotation_clip=False,
            )

        write("At risk", 0, 0, left=True)
        for row, (group, listed) in enumerate(zip(groups, counts, strict=True), start=len(groups) > 1):
            if len(groups) > 1:
                write(charts.fit(_name(column, group), 16, 1), 0, row, left=True)
            for mark, number in zip(marks[::every], listed[::every], strict=True):
                write(f"{number:,}", mark, row)

    return draw
