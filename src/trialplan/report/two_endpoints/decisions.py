"""The rule by which a trial with two endpoints is decided, and each endpoint's bounds."""

from collections.abc import Iterator
from dataclasses import replace

from trialplan.report import charts
from trialplan.report.core import rules
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.two_endpoints.phrases import Phrases
from trialplan.report.words import fixed, sentences
from trialplan.results.parallel import Look


def procedure(words: Phrases) -> str:
    """From bounds that are crossed to hypotheses that are rejected."""
    first, second, looks = words.name(0), words.name(1), bool(words.monitored)
    if words.rule == "co_primary":
        rule = "The trial succeeds once both endpoints have crossed an efficacy bound"
        rule += ", at the same analysis or at different ones." if looks else "."
    elif words.rule == "fixed_order":
        rule = (
            f"The null hypothesis for {first} is rejected when it crosses an efficacy bound, and that for {second} "
            f"once both have{', in whichever order' if looks or any(words.spec.timed) else ''}."
        )
        if looks:
            rule += (
                f" Early success on {first} neither brings forward an analysis of {second} nor lowers its bound. Doing "
                "either could raise the type I error [@hung2007; @glimm2010]."
            )
    else:
        rule = "An endpoint’s null hypothesis is rejected when it crosses an efficacy bound at its own level."
        if words.spec.design.pass_alpha:
            rule += (
                " From then on the other endpoint’s bounds are those of the full level, and these apply to any "
                "analysis of it that has already taken place too [@maurer2013]."
            )
    ends = {
        "co_primary": "the trial can then no longer succeed",
        "fixed_order": "for the first endpoint, that ends the second’s too",
        "split": "the other’s goes on",
    }[words.rule]
    return sentences(
        rule,
        "Each endpoint keeps its own schedule of analyses until it is decided." if looks else None,
        f"Crossing a futility bound ends that endpoint’s testing; {ends}." if words.futile else None,
    )


def _decisions(words: Phrases, index: int, number: int, look: Look) -> Iterator[list[str]]:
    each, full = words.each[index], words.design.endpoints[index].at_full_alpha
    better, worse = rules.relations(each)

    def cuts(relation: str, z: float, t: float | None) -> list[str]:
        return [f"{relation} {fixed(z, 3)}", *([rules.t_cell(relation, t)] if look.degrees_of_freedom else [])]

    for name, bounds in (
        (("Efficacy, own level", look), ("Efficacy, full level", full.looks[number])) if full else (("Efficacy", look),)
    ):
        if bounds.efficacy_z is not None:
            estimate = rules.estimate_cell(each, better, bounds.efficacy_effect)
            yield [name, *cuts("≥", bounds.efficacy_z, bounds.efficacy_t), rules.p_cell(bounds), estimate]
    if look.futility_z is not None and not words.public:
        yield [
            "Futility",
            *cuts("≤", look.futility_z, look.futility_t),
            "–",
            rules.estimate_cell(each, worse, look.futility_effect),
        ]


def bounds_table(words: Phrases, index: int) -> Table:
    each, rows = words.each[index], []
    with_t = ["*t*"] if each.design.looks[-1].degrees_of_freedom else []
    for number, look in enumerate(each.design.looks):
        where = [rules.look_name(number, each.design.looks), rules.information_cell(look, each.layout.count_at(look))]
        for decision in list(_decisions(words, index, number, look)) or [
            ["No efficacy bound" if words.public else "No bound", *[""] * (3 + len(with_t))]
        ]:
            rows.append(where + decision)
            where = ["", ""]
    counted = f"{'Events' if words.spec.timed[index] else 'Participants'} (information)"
    header = ["Analysis", counted, "Bound", "*z*", *with_t, "*p*, one-sided", each.endpoint.effect_header()]
    caption = f"The bounds for {words.name(index)}. The *p*-values are nominal, and the estimates approximate."
    return Table(
        f"rules{index + 1}",
        sentences(caption, rules.on_t(each.design.looks)),
        header,
        rows,
        "11l 16r 22l 12r" + " 12r" * len(with_t) + " 16r 23r",
    )


def relative(words: Phrases) -> str:
    return ", relative to any margin" if any(each.kind != "superiority" for each in words.each) else ""


def decision_rules(words: Phrases) -> Blocks:
    caveats = [each.analysis.bound_caveat() for each in words.each]
    drawn = f"those for {words.name(words.monitored[0])}" if len(words.monitored) == 1 else "them"
    yield sentences(
        procedure(words),
        f"@tbl-rules1 and @tbl-rules2 give the bounds{f', and @fig-bounds draws {drawn}' if words.monitored else ''}.",
        f"A positive $z$ favours {words.treated}{relative(words)}.",
        "The futility bounds are withheld." if words.futile and words.public else None,
        caveats[0] if caveats[0] == caveats[1] else None,
    )
    for index, caveat in enumerate(caveats):
        if caveats[0] != caveats[1]:
            yield f"**{words.title(index)}.** {caveat}"
        yield bounds_table(words, index)
    if words.monitored:
        yield Figure(
            "bounds",
            "The bounds. They apply only at the marked analyses; the lines between are a guide to the eye.",
            "The bounds for z at each analysis of each endpoint that has interim analyses.",
            [_bounds_panel(words, index) for index in words.monitored],
        )


def _bounds_panel(words: Phrases, index: int) -> charts.Draw:
    each, full = words.each[index], words.design.endpoints[index].at_full_alpha
    lines = rules.boundary_lines(each, each.design.looks)
    if full:
        passed = rules.boundary_lines(each, full.looks)[0]
        lines[0] = replace(lines[0], label="Efficacy, own level")
        lines.append(charts.Line(passed.x, passed.y, "Efficacy, full level", "o"))
    return charts.lines(lines, rules.count_label(each), f"z, {words.label(index)}", y_scale="free", whole_x=True)
