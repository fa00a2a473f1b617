"""Tables and figures of how the design behaves."""

from dataclasses import replace

from trialplan.report import charts
from trialplan.report.adaptive_rmst.phrases import Phrases
from trialplan.report.core import tables
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.endpoints.time_to_event.endpoint import TimesToEvent
from trialplan.report.endpoints.time_to_event.method import METHODS
from trialplan.report.words import chance, figures, fixed, percent, sentences, stated
from trialplan.results.adaptive_rmst import Departure
from trialplan.results.exploration import Exploration
from trialplan.results.parallel import SizeDistribution
from trialplan.results.validation import Validation


def operating(words: Phrases, explored: Exploration) -> Blocks:
    spec, design, sizes = words.spec, words.design, list(words.design.final_size.values())
    yield (
        f"@tbl-characteristics and @fig-sizes come from {spec.simulation.iterations:,} simulated trials of each "
        "hypothesis. If the hazards are proportional, as they are under the null hypothesis, a switch is a false "
        "alarm. @fig-survival shows the curves that are assumed, and the course of a trial that does not switch."
    )
    usual, error = design.uncalibrated_rejection, design.rejection_mcse
    rows = [
        (f"Significant at {words.critical}", words.error(design.type_i_error), chance(design.power)),
        ("Monte Carlo standard error of that", words.error(error.h0), chance(error.h1, 2)),
    ]
    if design.critical_z > design.nominal_z:
        rows.append((f"Significant at the usual {fixed(design.nominal_z, 3)}", words.error(usual.h0), chance(usual.h1)))
    switches, lengths = design.switch_probability, design.expected_duration
    spread = [" / ".join(f"{size.percentiles[key]:,}" for key in ("5", "50", "95")) for size in sizes]
    rows += [
        ("Switches to RMST", chance(switches.h0), chance(switches.h1)),
        ("Mean size", fixed(sizes[0].mean, 1), fixed(sizes[1].mean, 1)),
        ("Size: 5th / 50th / 95th percentile", spread[0], spread[1]),
        ("Grows past the initial size", chance(sizes[0].increase_probability), chance(sizes[1].increase_probability)),
        (f"Mean {spec.time_unit} to the final analysis", figures(lengths.h0), figures(lengths.h1)),
    ]
    yield Table("characteristics", "The whole procedure.", ("Quantity", "Null", "Alternative"), rows, "2l 1r 1r")
    steps = [_steps(size, label) for size, label in zip(sizes, ("Null", "Alternative"), strict=True)]
    yield Figure(
        "sizes",
        "The distribution of the final size.",
        "The cumulative share of simulated trials against the final size, under each hypothesis.",
        [charts.lines(steps, "Final size (participants)", "Trials of this size or less", whole_x=True)],
    )
    yield _course(words, explored)


def _course(words: Phrases, explored: Exploration) -> Figure:
    spec, design, curves, calendar = words.spec, words.design, explored.curves["survival"], explored.curves["calendar"]
    arms = [
        charts.Line(curves["time"], curves[key], arm.name)
        for key, arm in zip(("control", "experimental"), spec.arms, strict=True)
    ]
    counts = [
        charts.Line(calendar["time"], calendar[key], label)
        for key, label in (("randomized", "Randomized"), ("events_h1", "Events"))
    ]
    unit, analyses = spec.time_unit, [(design.interim.time, "Interim"), (design.duration, "Final")]
    return Figure(
        "survival",
        "The assumed curves (left), whose restricted means up to the horizon differ by "
        f"{words.time(design.resizing.assumed_difference, 3)}, and the recruitment and events that are expected "
        "with no switch (right).",
        "The share of each arm that is event-free against time since entry, and counts against calendar time.",
        [
            charts.lines(arms, f"Time since entry ({unit})", "Event-free", marks=[(spec.design.tau, "Horizon")]),
            charts.lines(
                counts, f"Time since recruitment opened ({unit})", "Participants", y_scale="from_zero", marks=analyses
            ),
        ],
    )


def _steps(size: SizeDistribution, label: str) -> charts.Line:
    heights = [height for pair in zip([0.0, *size.cumulative], size.cumulative, strict=False) for height in pair]
    return charts.Line([each for each in size.sizes for _ in range(2)], heights, label)


def sensitivity(words: Phrases, explored: Exploration) -> Blocks:
    def truth(case: Departure) -> str:
        if case.delay is not None:
            return f"Assumed hazard ratio, but only from {words.time(case.delay, 3)} after entry"
        return (
            f"{'Null hypothesis' if case.hypothesis == 'h0' else 'Assumed effect'}; hazards × "
            f"{stated(case.hazard_multiple)}"
        )

    cases = words.design.departures
    yield (
        f"@tbl-sensitivity keeps every rule as it is and changes the truth, with {cases[0].iterations:,} simulated "
        "trials a row. Under the null hypothesis the share significant is the type I error, and elsewhere it is the "
        "power. These rows are not part of the verdict."
    )
    rows = [
        (
            truth(case),
            chance(case.rejection_rate, 2),
            chance(case.mcse, 2),
            chance(case.switch_probability),
            fixed(case.expected_sample_size, 1),
        )
        for case in cases
    ]
    header = ("Truth", "Significant", "Standard error", "Switches", "Mean size")
    yield Table("sensitivity", "The whole procedure under other assumptions.", header, rows, "4l 1.5r 1.5r 1.3r 1.3r")
    yield (
        "@tbl-initial is by formula, for the log-rank test with no interim analysis. It changes one assumption at a "
        "time, and gives the power at the initial size and the initial size that "
        f"{percent(explored.target_power or 0.0)} power would need."
    )
    labels = TimesToEvent(words.spec, words.design).varied()  # type: ignore[arg-type]
    caption = "The log-rank test alone, with one assumption changed at a time."
    yield replace(tables.sensitivity(explored, labels, None), name="initial", caption=caption)


def other_methods(explored: Exploration) -> Blocks:
    yield sentences(
        "Other software may give another initial size because it uses another method for the log-rank test.",
        tables.each_method(explored, " with no interim analysis"),
    )
    yield tables.other_methods(explored, METHODS)


def examples(words: Phrases, validation: Validation) -> Blocks:
    found = validation.scenarios["h1"].examples
    keys = ("trial", "interim_events", "chi_square", "switched", "size", "z", "rejected")
    rows = [
        (
            fixed(number or 0),
            fixed(events or 0),
            fixed(chi_square or 0, 2),
            "RMST" if switched else "Log-rank",
            fixed(size or 0),
            fixed(z or 0, 3),
            "Yes" if rejected else "No",
        )
        for number, events, chi_square, switched, size, z, rejected in zip(*(found[key] for key in keys), strict=True)
    ]
    both = " that kept the log-rank test, and the first that switched" if len(set(found["switched"])) > 1 else ""
    yield f"**Example trials.** From the check under the alternative, @tbl-examples follows the first trials{both}."
    header = ("Trial", "Interim events", "Interim χ²", "Final test", "Size", "Final z", "Benefit shown")
    yield Table("examples", "Simulated trials.", header, rows, "1l 2r 2r 2r 1r 1.5r 2r")
