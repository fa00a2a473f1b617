"""How a time-to-event trial unfolds, what each complication costs, and how other tests would fare."""

from typing import Any

from trialplan.report import charts, fan
from trialplan.report.core.endpoint import ComparedEndpoint
from trialplan.report.core.rules import look_name
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.words import about, chance, fixed, percent, sentences, stated
from trialplan.results.exploration import Exploration, OtherTest
from trialplan.results.parallel import INTERVAL_LEVEL

Words = ComparedEndpoint[Any]

_STEPS = {
    "changing_hazards": "The hazard ratio changes over time",
    "loss": "Loss to follow-up",
    "switching": "Switching",
}


def _arms(words: Words, columns: dict[str, list[float]]) -> list[charts.Line]:
    """Each arm as randomized and, where it has switching, as if nobody switched."""
    arms = (("experimental", words.spec.arms[1]), ("control", words.spec.arms[0]))
    lines = [charts.Line(columns["time"], columns[key], arm.name) for key, arm in arms]
    switching = [(f"{key}_on_treatment", arm) for key, arm in arms if arm.switching]
    return lines + [
        charts.Line(columns["time"], columns[key], f"{arm.name}, no switching")
        for key, arm in switching
        if key in columns
    ]


def figures(words: Words, explored: Exploration) -> Blocks:
    design, unit, curves = words.design, words.spec.time_unit, explored.curves
    course = None
    if not words.dated and (means := design.expected_duration):
        course = (
            f"The trial lasts {words.time(means.h1)} on average under the alternative, and {words.time(means.h0)} "
            f"under the null hypothesis."
        )
    elif means := design.expected_events:
        course = (
            f"The trial ends with {fixed(means.h1, 1)} events on average under the alternative, and "
            f"{fixed(means.h0, 1)} under the null hypothesis."
        )
    shown = (
        "@fig-course shows the assumed survival curves, and the recruitment and events that follow from the "
        "assumptions."
    )
    yield sentences(shown, None if words.public else course)
    since_entry, calendar = f"Time since entry ({unit})", f"Time since recruitment opened ({unit})"
    marks = [
        (look.time or 0.0, "Final" if look is design.looks[-1] else str(number))
        for number, look in enumerate(design.looks, start=1)
    ]
    names = {"events_h1": "Events, alternative", "events_h0": "Events, null", "randomized": "Randomized"}
    counts = [charts.Line(curves["calendar"]["time"], curves["calendar"][key], label) for key, label in names.items()]
    yield Figure(
        "course",
        "Assumed survival (left), and expected recruitment and events, with each analysis marked (right).",
        "Survival curves of the two arms, and cumulative participants and events against calendar time.",
        [
            charts.lines(_arms(words, curves["survival"]), since_entry, "Event-free"),
            charts.lines(counts, calendar, "Participants", y_scale="from_zero", marks=marks),
        ],
        height=3.1,
    )
    if hazard := curves.get("hazard"):
        labels = (
            {"ratio": "As randomized", "ratio_on_treatment": "Without switching"}
            if "ratio_on_treatment" in hazard
            else {"ratio": ""}
        )
        diluted = " Switching draws the ratio away from its value on treatment." if len(labels) > 1 else ""
        mixed = (
            " With strata they are those of the whole arm, whose mix changes as those at higher risk leave."
            if words.spec.strata
            else ""
        )
        yield f"@fig-hazards shows the hazards and their ratio.{diluted}{mixed}"
        ratios = [charts.Line(hazard["time"], hazard[key], label) for key, label in labels.items()]
        yield Figure(
            "hazards",
            "The hazard in each arm (left), and the hazard ratio (right).",
            "Hazards of the two arms and their ratio, against the time since entry.",
            [
                charts.lines(
                    _arms(words, hazard), since_entry, f"Hazard per {unit.removesuffix('s')}", y_scale="from_zero"
                ),
                charts.lines(ratios, since_entry, "Hazard ratio", y_scale="from_zero"),
            ],
            height=3.1,
        )
    if average := curves.get("average"):
        yield (
            "The ratio is not constant, so a hazard ratio estimated from the trial would depend on when it is "
            "analysed (@fig-average)."
        )
        yield Figure(
            "average",
            "The average hazard ratio at each date: its geometric mean over the events expected by then.",
            "The average hazard ratio against calendar time, with the analyses marked.",
            [
                charts.lines(
                    [charts.Line(average["time"], average["hazard_ratio"])],
                    calendar,
                    "Average hazard ratio",
                    y_scale="free",
                    marks=marks,
                )
            ],
            height=2.3,
        )
    if horizon := curves.get("horizon"):
        yield _horizon(words, explored)
        maturity = charts.Line(curves["maturity"]["time"], curves["maturity"]["maturity"])
        yield Figure(
            "horizon",
            "The power of one analysis on the planned date, against the horizon (left), and the maturity of the data: "
            "the information at each date, over that at the final analysis (right).",
            "Power against the horizon, and data maturity against calendar time.",
            [
                charts.lines(
                    [charts.Line(horizon["horizon"], horizon["power"])],
                    f"Horizon ({unit})",
                    "Power",
                    marks=[(words.spec.analysis.tau, "Chosen")],
                ),
                charts.lines([maturity], calendar, "Maturity", y_scale="from_zero", marks=marks),
            ],
        )
    yield from _read_out(words, explored)


def _between(ends: tuple[float | None, float | None]) -> str:
    low, high = (None if end is None else fixed(end, 1 if end >= 10 else 2) for end in ends)
    return "Not reached" if low is None else f"{low} to {high or 'never'}"


def _read_out(words: Words, explored: Exploration) -> Blocks:
    looks, unit, level = words.design.looks, words.spec.time_unit, percent(INTERVAL_LEVEL)
    rows, spans = [], []
    for index, look in enumerate(looks):
        times, events, when = look.time_interval, look.events_interval, look.time or 0.0
        if events is None:  # a stored result need not have them
            return
        rows.append([look_name(index, looks), f"{look.events:,}", fixed(when, 1 if when >= 10 else 2)])
        rows[-1] += [_between(times.h1), _between(times.h0)] if times else []
        rows[-1] += [f"{low:,} to {high:,}" for low, high in (events.h1, events.h0)]
        spans.append(
            fan.Span(when, look.events or 0, across=times.h1)
            if times
            else fan.Span(when, look.events or 0, up=events.h1)
        )
    each, date = "each" if looks[1:] else "the", "planned date" if words.dated else "expected date"
    dates = "" if words.dated else f"the date on which {each} count of events is reached, and for "
    yield sentences(
        "**When it will read out.** Events come by chance, even if every assumption holds. @tbl-read-out gives "
        f"{level} prediction intervals for {dates}the events by {each} {date}. @fig-read-out gives them for the "
        "events by any date. They follow from the binomial number of events in each arm, with recruitment ending on "
        "time" + (" and no early stop." if len(looks) > 1 else "."),
        "The final count is that before any re-estimation." if words.design.reestimation else None,
        "“Never” means that follow-up may run out first." if "never" in str(rows) else None,
        "An error in the assumed hazards or recruitment would add to this spread.",
    )
    kinds = ["Date reached"] * (not words.dated) + [f"Events by {date}"]
    header = ["Analysis", "Expected events" if words.dated else "Events", date.capitalize()]
    header += [f"{kind}, {truth}" for kind in kinds for truth in ("alternative", "null")]
    yield Table(
        "read-out",
        f"{level} prediction intervals under each hypothesis. Dates are in {unit} since recruitment opened.",
        header,
        rows,
        "12l 10r 11r" + " 17r" * (len(header) - 3),
    )
    bars = f"A bar is the interval for an analysis’s {'count of events' if words.dated else 'date'}."
    band = explored.curves["event_band"]
    yield Figure(
        "read-out",
        f"Expected events under the alternative, with their {level} prediction band. {bars}",
        "Cumulative events against calendar time in a shaded band, with an interval marked for each analysis.",
        [
            fan.chart(
                fan.Band(band["time"], band["events"], band["low"], band["high"]),
                f"Time since recruitment opened ({unit})",
                "Events",
                spans,
            )
        ],
        height=2.4,
    )


def _horizon(words: Words, explored: Exploration) -> str:
    derived, best = words.design.derived, explored.best_horizon
    at_risk = (
        f"{fixed(derived['treated_at_horizon'])} participants on {words.treated} and "
        f"{fixed(derived['control_at_horizon'])} on {words.control}"
    )
    return sentences(
        f"At the final analysis, about {at_risk} are expected to be at risk at the horizon.",
        f"Among horizons at which each arm expects at least ten at risk, power is greatest at about {words.time(best)}."
        if best
        else None,
        "@fig-horizon shows the trade-off. The horizon must be fixed before the data are seen.",
    )


def build_up(explored: Exploration) -> Blocks:
    if not (steps := explored.build_up):
        return
    in_turn = ", by adding them in turn. The amounts depend on that order, but their sum does not"
    start = "The first row has the effect at its strongest or, for curves of unlike shapes, its average without loss."
    yield sentences(
        f"@tbl-build-up shows how each complication changes the size{in_turn if steps[2:] else ''}.",
        start if any(step.name == "changing_hazards" for step in steps) else None,
    )
    rows = [
        [
            _STEPS.get(step.name, f"A constant hazard ratio of {about(step.hazard_ratio)}, with no loss or switching"),
            "Not attainable" if step.sample_size is None else f"{step.sample_size:,}",
            "–" if step.added is None else f"{'+' if step.added > 0 else ''}{fixed(step.added)}",
        ]
        for step in steps
    ]
    yield Table(
        "build-up",
        "The participants that each complication adds.",
        ("Allowing for", "Participants", "Added"),
        rows,
        "4l 1r 1r",
    )


def _test_name(words: Words, row: OtherTest) -> str:
    name = {
        "logrank": "Log-rank",
        "tarone_ware": "Tarone–Ware",
        "fleming_harrington": f"Fleming–Harrington, ρ = {stated(row.rho)} and γ = {stated(row.gamma)}",
        "maxcombo": "MaxCombo" if row.chosen else "MaxCombo, with (ρ, γ) of (0, 0), (0, 1), (1, 0) and (1, 1)",
        "rmst": f"Restricted mean to {words.time(row.horizon or 0.0)}",
        "milestone": f"Survival at {words.time(row.horizon or 0.0)}",
    }[row.test]
    return f"**{name}** (used)" if row.chosen else name


def other_tests(words: Words, explored: Exploration) -> Blocks:
    if not (tests := explored.other_tests):
        return
    chosen, best = next(row for row in tests if row.chosen), max(tests, key=lambda row: row.power)
    lead = (
        "It is the most powerful of these"
        if chance(best.power) == chance(chosen.power)
        else f"The most powerful has {chance(best.power)}"
    )
    horizons = " A rival’s horizon is its most powerful among those at which each arm expects at least ten at risk."
    horizons *= any(row.horizon and not row.chosen for row in tests)
    yield (
        "**The choice of test.** @tbl-tests gives each test’s power in this trial, for one analysis on a fixed "
        f"date, at {words.date(words.design.duration)}: under the assumptions, and if the hazard ratio were constant "
        f"at its average of {about(chosen.average_hazard_ratio)}. The chosen test has {chance(chosen.power)} and "
        f"{chance(chosen.proportional_power)} respectively. {lead} under the assumptions.{horizons}"
    )
    rows = [[_test_name(words, row), chance(row.power), chance(row.proportional_power)] for row in tests]
    yield Table(
        "tests", "The power of each test.", ("Test", "As assumed", "Under proportional hazards"), rows, "5l 2r 3r"
    )
