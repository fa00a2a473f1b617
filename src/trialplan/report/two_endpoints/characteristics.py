"""How a trial with two endpoints behaves: its errors and powers, and under other assumptions and methods."""

from dataclasses import replace

from trialplan.report import charts
from trialplan.report.core import rules, tables
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.two_endpoints.phrases import TARGETS, Phrases
from trialplan.report.words import chance, figures, listing, percent, plain, sentences, stated
from trialplan.results.exploration import Exploration
from trialplan.spec.two_endpoints.blocks import ORDINALS

_METHODS = {
    "joint": ("Joint calculation", "Derives the correlation of the statistics from that of the outcomes."),
    "independent": ("Independent endpoints", "Multiplies the two endpoints’ chances, as if they were unrelated."),
    "shortcut": (
        "Stated correlation for the statistics",
        "Takes the final statistics to be as strongly correlated as the outcomes are on the normal scale. That holds "
        "for two means of the same participants.",
    ),
    "bonferroni": ("No alpha passed on", "Another rule: each endpoint keeps its own level, whatever the other shows."),
    "passing": ("Alpha passed on", "Another rule: once one endpoint is shown, the other is tested at the full level."),
}


def error_control(words: Phrases) -> str:
    error = percent(words.design.type_i_error, 3)
    if words.spec.hypothesis.two_sided:
        error = f"{percent(words.design.type_i_error / 2, 3)} one-sided ({error} as a two-sided level)"
    if words.rule == "co_primary":
        return (
            "The error that the rule controls is that of claiming success when either null hypothesis is true "
            f"[@berger1982]. It is largest, at {error}, when one is true and the other endpoint’s effect is so large "
            "that it is sure to be shown."
        )
    familywise = "The rule controls the familywise error, the chance of rejecting any null hypothesis that is true."
    if words.rule == "split" and not words.spec.design.pass_alpha:
        return f"{familywise} It is largest when both are true: {error}, at the assumed correlation."
    return f"{familywise} Whichever are true, it is at most {error}."


def _powers(words: Phrases, explored: Exploration) -> Blocks:
    design, target = words.design, percent(explored.target_power or 0.0, 3)
    yield (
        f"@tbl-powers gives the powers. {words.driver_sentence()} The table also gives the size that each endpoint’s "
        f"test would need by itself, at its own level, for {target} power."
    )
    rows = [
        [
            words.title(index),
            chance(getattr(design.powers, ORDINALS[index])),
            chance(each.alone.power),
            "Not attainable" if each.needed is None else f"{each.needed:,}",
        ]
        for index, each in enumerate(design.endpoints)
    ]
    rows += [[name.capitalize(), chance(getattr(design.powers, name)), "", ""] for name in ("both", "either")]
    header = ("Endpoint", "Power under the rule", "Power by itself", "Participants needed by itself")
    yield Table("powers", "The chance of rejecting each null hypothesis.", header, rows, "3l 2r 2r 3r")


def _errors(words: Phrases) -> Blocks:
    design = words.design
    unadjusted = (
        f"If every analysis of {words.name(1)} that can show efficacy used the whole of alpha instead of its own "
        f"bound, the one-sided error could reach {percent(design.unadjusted_error or 0.0, 3)}."
    )
    yield sentences(
        error_control(words),
        "@tbl-errors gives the one-sided error in the least favourable cases"
        + (", with a null endpoint’s futility bounds ignored." if words.futile else "."),
        unadjusted if design.unadjusted_error else None,
    )
    rows = []
    for name, errors in design.errors.items():
        nulls = words.spec.nulls()[name]
        worst = "–" if errors.limit is None else f"{figures(100 * errors.limit)}%"
        true = "Both" if all(nulls) else words.title(nulls.index(True))
        rows.append([true, f"{figures(100 * errors.error)}%", worst])
    header = ("True null hypothesis", "Error, with any other effect as assumed", "At worst, as that effect grows")
    yield Table("errors", "The chance of a false claim.", header, rows, "3l 4r 3r")


def _curve(words: Phrases, curve: dict[str, list[float]], x: str, label: str, planned: float) -> charts.Draw:
    names = {"first": words.label(0), "second": words.label(1), "both": "Both", "either": "Either"}
    shown = ("first", "both") if words.rule == "fixed_order" else tuple(names)
    lines = [charts.Line(curve[x], curve[key], names[key]) for key in shown]
    point = planned, words.design.power
    return charts.lines(lines, charts.fit(label, 48, 1), "Power", point=point, whole_x=x == "sample_size")


def operating_characteristics(words: Phrases, explored: Exploration) -> Blocks:
    design, curves = words.design, explored.curves
    yield from _powers(words, explored)
    yield from _errors(words)
    varied = [index for index in (0, 1) if f"effect_{index + 1}" in curves]
    yield "@fig-power shows how the powers change with the size and with the correlation" + (
        ", and @fig-effects how they change with the true effects." if varied else "."
    )
    yield Figure(
        "power",
        "Power against the number randomized (left), and against the correlation for the trial as planned (right). "
        "The dot is this design.",
        "The power for each endpoint and for both, against the sample size and against the correlation.",
        [
            _curve(words, curves["size"], "sample_size", "Participants randomized", design.sample_size.total),
            _curve(words, curves["correlation"], "correlation", "Correlation", words.spec.design.correlation),
        ],
        height=3.1,
    )
    if varied:
        yield Figure(
            "effects",
            "Power against one endpoint’s true effect, with the other’s as assumed. The effect runs from 0 at the null "
            "hypothesis to 1 as assumed" + (", in the logarithm for a hazard ratio." if any(words.spec.timed) else "."),
            "The power for each endpoint and for both, against the size of one endpoint's effect.",
            [_curve(words, curves[f"effect_{i + 1}"], "share", f"Effect: {words.label(i)}", 1) for i in varied],
            height=3.1,
        )
    yield from _crossing(words)
    yield from _over_time(words, explored)


def _crossing(words: Phrases) -> Blocks:
    if words.public or not words.monitored:
        return
    yield (
        "@tbl-crossing gives the chance that an endpoint first crosses a bound at each analysis, at its own level"
        f"{' and with the futility bounds obeyed' * words.futile}. The size and the times in this document are those "
        "of a trial that runs to both final analyses; no saving from an early decision is counted."
    )
    kinds = ["efficacy", *["futility"] * words.futile]
    rows = []
    for index in words.monitored:
        looks = words.each[index].design.looks
        for number, look in enumerate(looks):
            cells = [
                "–"
                if getattr(look, f"{kind}_z") is None
                else chance(getattr(getattr(look, f"{kind}_probability"), case))
                for kind in kinds
                for case in ("h0", "h1")
            ]
            rows.append(["" if number else words.title(index), rules.look_name(number, looks), *cells])
    header = [f"{kind.capitalize()}, {case}" for kind in kinds for case in ("null", "alternative")]
    layout = "2l 1l" + " 1.3r" * len(header)
    yield Table("crossing", "The chance of crossing each bound.", ["Endpoint", "Analysis", *header], rows, layout)


def _over_time(words: Phrases, explored: Exploration) -> Blocks:
    timed = {index: explored.curves[f"time_{index + 1}"] for index in (0, 1) if words.spec.timed[index]}
    if not timed:
        return
    unit, first = words.spec.time_unit.capitalize(), next(iter(timed.values()))
    names = {"control": words.spec.arms[0].name, "treated": words.spec.arms[1].name}
    yield "@fig-survival shows the assumed curves, and @fig-calendar the course of the trial under them."
    yield Figure(
        "survival",
        "The assumed share of participants who are event-free.",
        "The assumed survival curve of each arm, for each time-to-event endpoint.",
        [
            charts.lines(
                [charts.Line(curve["time"], curve[arm], name) for arm, name in names.items()],
                f"{unit} from entry",
                words.label(index),
            )
            for index, curve in timed.items()
        ],
    )
    lines = [charts.Line(curve["time"], curve["events"], f"Events: {words.label(i)}") for i, curve in timed.items()]
    marks = [
        (each.design.duration or 0.0, f"{ordinal.capitalize()} endpoint")
        for ordinal, each in zip(ORDINALS, words.each, strict=True)
    ]
    if abs(marks[0][0] - marks[1][0]) < 0.16 * (words.design.duration or 0.0):
        marks = [(words.design.duration or 0.0, "Last analysis")]
    yield Figure(
        "calendar",
        "Expected recruitment and events. A vertical line marks a final analysis.",
        "Participants randomized and events observed, against calendar time.",
        [
            charts.lines(
                [charts.Line(first["time"], first["entered"], "Randomized"), *lines],
                f"{unit} after recruitment opens",
                "Number",
                y_scale="from_zero",
                marks=marks,
            )
        ],
        height=3.1,
    )


def _which_power(words: Phrases) -> str:
    target = words.design.power_for
    return "the lower of the two endpoints’ powers" if target == "each" else f"that for {TARGETS[target]}"


def sensitivity(words: Phrases, explored: Exploration) -> Blocks:
    labels = {"correlation": ("Correlation", stated)} | {
        f"{index + 1}.{name}": (f"{words.title(index)}: {label[0].lower()}{label[1:]}", show)
        for index, each in enumerate(words.each)
        for name, (label, show) in each.endpoint.varied().items()
    }
    kept = "As planned, the trial waits for the same numbers of events. The sizes needed keep the follow-up times."
    scenarios = words.spec.sensitivity and words.spec.sensitivity.scenarios and words.design.power_for == "each"
    yield sentences(
        "@tbl-sensitivity changes one assumption at a time. It gives the power that the trial would have if run as "
        f"planned, and the size that {percent(explored.target_power or 0.0, 3)} power would need. Throughout this "
        f"section the power is {_which_power(words)}"
        + (f", except that a simulated power is that for {words.name(words.design.driver)}." if scenarios else "."),
        kept if any(words.spec.timed) else None,
        f"The lowest power in the table is {chance(min(row.power for row in explored.sensitivity))}.",
    )
    yield replace(tables.sensitivity(explored, labels, None), layout="50l 11r 11r 13r 15r")


def other_methods(words: Phrases, explored: Exploration) -> Blocks:
    if len(explored.other_methods) > 1:
        yield (
            "Other software may give another size because it joins the endpoints in another way, or takes only one of "
            "them (@tbl-powers). @tbl-methods gives the size that each way needs for "
            f"{percent(explored.target_power or 0.0, 3)} power, and the power that it gives this trial. The power is "
            f"{_which_power(words)}."
        )
        yield tables.other_methods(explored, _METHODS)


def schematic(words: Phrases) -> Figure:
    design, names = words.design, [arm.name for arm in words.spec.arms]
    arms = [f"{names[arm]}\n{design.sample_size.per_arm[arm]:,} participants" for arm in (1, 0)]
    boxes = []
    for index, each in enumerate(words.each):
        last, number = each.design.looks[-1], len(each.design.looks)
        amount = f"{last.events:,} {plain(each.layout.counted)}" if last.events else f"{last.evaluable:,} evaluable"
        looks = f", {number} looks" if number > 1 else ""
        boxes.append(f"{words.label(index)}\n{amount}{looks}")
    rule = {
        "co_primary": "Success needs both",
        "fixed_order": "The second counts\nonly after the first",
        "split": f"Success needs either\nAlpha {listing(words.parts())}",
    }[words.rule]
    columns = [[f"Randomize {words.ratio()}\n{design.sample_size.total:,} participants"], arms, boxes, [rule]]
    alt = "Flow diagram from randomization through the two arms to the analyses of the two endpoints."
    return Figure("schematic", "The trial in outline.", alt, [charts.flow(columns)], height=1.35)
