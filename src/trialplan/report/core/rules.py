"""The decision rule, on the z, p and effect scales."""

from collections.abc import Iterator, Sequence

from trialplan.report import charts
from trialplan.report.core.phrases import Phrases
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.words import about, capital, chance, fixed, listing, p_value, percent, sentences
from trialplan.results.parallel import Look

Words = Phrases


def relations(words: Words) -> tuple[str, str]:
    """The signs for an estimate at least as good as a value, and for one no better."""
    return ("≥", "≤") if words.endpoint.better > 0 else ("≤", "≥")


def estimate_cell(words: Words, relation: str, value: float | None) -> str:
    return "Out of reach" if value is None else f"{relation} {words.endpoint.effect_number(value)}"


def _p_header(words: Words, mark: str = "$") -> str:
    return f"{mark}p{mark}, {words.sided}"


def statistic(words: Words, mark: str = "$") -> str:
    """That of the rule's table, between marks for mathematics or italics. With looks there is always a z."""
    return f"{mark}{'t' if words.design.looks[0].degrees_of_freedom and not words.spec.interim else 'z'}{mark}"


def t_cell(relation: str, t: float | None) -> str:
    return "–" if t is None else f"{relation} {fixed(t, 3)}"


def on_t(looks: Sequence[Look]) -> str | None:
    """For a caption, what the cut-offs for t rest on."""
    if not (planned := [about(look.degrees_of_freedom, 4) for look in looks if look.degrees_of_freedom]):
        return None
    degrees = f"{listing(planned)} degree{'s' * (planned != ['1'])} of freedom{' in turn' if planned[1:] else ''}"
    return f"*t* has {degrees}, as planned; with any others, the *p*-value decides."


def sign_of_z(words: Words, mark: str = "$") -> str:
    if words.kind == "equivalence":
        return (
            "Each one-sided statistic is positive on the inner side of its limit, and the bounds on "
            f"{mark}z{mark} are for the smaller."
        )
    return f"A positive {statistic(words, mark)} favours {words.treated}" + (
        "." if words.kind == "superiority" else ", relative to the margin."
    )


def _table(
    words: Words, name: str, caption: str, header: Sequence[str], rows: Sequence[Sequence[str]], layout: str
) -> Table:
    """The last column is the estimate, which a test may not have."""
    kept = slice(None if words.endpoint.estimates else -1)
    return Table(name, caption, header[kept], [row[kept] for row in rows], " ".join(layout.split()[kept]))


def single(words: Words) -> Blocks:
    look, (better, worse) = words.design.looks[0], relations(words)
    z, p = fixed(look.efficacy_t or look.efficacy_z or 0.0, 3), f"≤ {p_value(look.efficacy_p or 0.0)}"
    first, other = (
        estimate_cell(words, better, look.efficacy_effect),
        estimate_cell(words, worse, look.efficacy_effect_other),
    )
    if words.kind == "equivalence":
        harm, opposite = map(words.endpoint.on_effect_scale, words.endpoint.null_values())
        sides = ("Above", "Below")[:: words.endpoint.better]
        rows = [(f"{sides[0]} {harm}", f"≥ {z}", p, first), (f"{sides[1]} {opposite}", f"≥ {z}", p, other)]
        rule = (
            f"Equivalence is shown only if both one-sided tests reject. Each {statistic(words)} is positive on the "
            "inner side of its limit."
        )
    else:
        rows = [
            (f"{words.treated} is {'superior' if words.kind == 'superiority' else 'non-inferior'}", f"≥ {z}", p, first)
        ]
        if words.spec.hypothesis.counts_both_tails:
            rows.append((f"{words.treated} is inferior", f"≤ −{z}", p, other))
        rule = sign_of_z(words)
    yield sentences("The hypothesis is tested once, with the rule in @tbl-rules.", rule, words.analysis.bound_caveat())
    yield _table(
        words,
        "rules",
        sentences("The decision rule.", on_t([look])),
        ("Conclusion", statistic(words), _p_header(words), words.endpoint.effect_header()),
        rows,
        "34l 13r 18r 35r",
    )


def look_name(index: int, looks: Sequence[object]) -> str:
    return "Final" if index == len(looks) - 1 else f"Interim {index + 1}"


def p_cell(look: Look) -> str:
    return f"≤ {p_value(look.efficacy_p or 0.0)}".replace("≤ <", "< ")


def information_cell(look: Look, count: int) -> str:
    share = chance(look.information, 0) if look.information < 0.995 else percent(look.information, 3)
    return f"{count:,} ({share})"


def _interval(words: Words, look: Look) -> str:
    """The estimates that would show equivalence."""
    low, high = (look.efficacy_effect, look.efficacy_effect_other)[:: words.endpoint.better]
    if low is None or high is None or low > high:
        return "Out of reach"
    return f"{words.endpoint.effect_number(low)} to {words.endpoint.effect_number(high)}"


def _decisions(words: Words, look: Look, final: bool, with_t: bool) -> Iterator[list[str]]:
    better, worse = relations(words)
    resized = final and words.design.reestimation is not None

    def estimate(relation: str, value: float | None) -> str:
        return "–" if resized else estimate_cell(words, relation, value)

    def bound(relation: str, z: float, t: float | None) -> list[str]:
        return [f"{relation} {fixed(z, 3)}", *([t_cell(relation, t)] if with_t else [])]

    both = words.kind == "equivalence"
    if look.efficacy_z is not None:
        cuts, p = bound("≥", look.efficacy_z, look.efficacy_t), p_cell(look)
        decision = capital(words.claim()[0]) if final else f"Stop for {words.success}"
        yield [decision, *cuts, p, _interval(words, look) if both else estimate(better, look.efficacy_effect)]
    if look.futility_z is not None and not words.public:
        p = "–" if words.spec.hypothesis.two_sided or look.futility_p is None else f"≥ {about(look.futility_p or 0.0)}"
        yield [
            "Stop for futility",
            *bound("≤", look.futility_z, look.futility_t),
            p,
            "–" if both else estimate(worse, look.futility_effect),
        ]
    if look.efficacy_z is not None and words.spec.hypothesis.counts_both_tails:
        p = p_cell(look)
        yield [
            "Inferior" if final else "Stop for harm",
            *bound("≤", -look.efficacy_z, look.efficacy_t and -look.efficacy_t),
            p,
            estimate(worse, look.efficacy_effect_other),
        ]


def bounds_table(words: Words, looks: list[Look], name: str, caption: str, mark: str = "$") -> Table:
    """For a monitoring committee: one line for each decision that it may face."""
    timed, with_t, rows = looks[-1].time is not None, any(look.degrees_of_freedom for look in looks), []
    for index, look in enumerate(looks):
        where = [look_name(index, looks), information_cell(look, words.layout.count_at(look))]
        where += [words.endpoint.time_number(look.time or 0.0)] if timed else []
        none = ["No efficacy stop" if words.public else "No stopping rule", *[""] * (3 + with_t)]
        for decision in list(_decisions(words, look, index == len(looks) - 1, with_t)) or [none]:
            rows.append(where + decision)
            where = [""] * len(where)
    header = [
        "Analysis",
        f"{count_label(words) if words.design.events else capital(words.layout.counted)} (information)",
    ]
    header += [words.spec.time_unit.capitalize()] if timed else []
    header += [
        "Decision",
        *(f"{mark}{symbol}{mark}" for symbol in "zt"[: 1 + with_t]),
        _p_header(words, mark),
        words.endpoint.effect_header(),
    ]
    widths = ["12l", "17r", "11r", "19l", "11r", "14r", "16r"] if timed else ["12l", "17r", "19l", "13r", "17r", "22r"]
    layout = " ".join([*widths[:-2], *(widths[-3:-2] if with_t else []), *widths[-2:]])
    return _table(words, name, sentences(caption, on_t(looks)), header, rows, layout)


def boundary_lines(words: Words, looks: list[Look]) -> list[charts.Line]:
    def line(label: str, bounds: list[float | None]) -> list[charts.Line]:
        points = [(words.layout.count_at(look), z) for look, z in zip(looks, bounds, strict=True) if z is not None]
        return [charts.Line([x for x, _ in points], [z for _, z in points], label, "o")] if points else []

    efficacy = [look.efficacy_z for look in looks]
    lines = line("Efficacy", efficacy) + ([] if words.public else line("Futility", [look.futility_z for look in looks]))
    return lines + (line("Harm", [z and -z for z in efficacy]) if words.spec.hypothesis.counts_both_tails else [])


def count_label(words: Words, foreseen: str = "Expected") -> str:
    if not words.design.events:
        return f"{capital(words.layout.counted)} with outcome due"
    return f"{foreseen} events" if words.endpoint.dated and words.design.as_run is None else "Events"


def sequential(words: Words) -> Blocks:
    looks, futility = words.design.looks, words.spec.interim.futility
    otherwise = (
        "If no line of the table applies, the trial continues or, at the final analysis, the null hypothesis is "
        "not rejected."
    )
    superseded = words.design.as_run is not None
    when = "as first planned" if superseded else "at each analysis"
    yield from as_run(words)
    yield sentences(
        f"@tbl-rules gives the rule {when}, and @fig-bounds draws it.",
        sign_of_z(words),
        "The futility bounds are withheld." if futility and words.public else otherwise,
        "A result beyond the bound for harm counts as harm, not futility."
        if words.spec.hypothesis.counts_both_tails and any(None not in (x.efficacy_z, x.futility_z) for x in looks)
        else None,
        "The $p$-values are nominal.",
        words.analysis.bound_caveat(),
    )
    caption = (
        "The rule as first planned, which no longer applies." if superseded else "The decision rule at each analysis."
    )
    yield bounds_table(words, looks, "rules", caption)
    yield Figure(
        "bounds",
        "The bounds. They apply only at the marked analyses; the lines between are a guide to the eye.",
        "The stopping bounds for z at each analysis, against the information gathered.",
        [charts.lines(boundary_lines(words, looks), count_label(words), "z", y_scale="free", whole_x=True)],
    )
    if not words.public:
        yield from _spent(words, looks)


def _spent(words: Words, looks: list[Look]) -> Blocks:
    kinds = [
        kind for kind in ("efficacy", "futility") if any(getattr(look, f"{kind}_conditional_power") for look in looks)
    ]
    if not kinds:
        return
    yield (
        "@tbl-spent gives the type I error spent by each analysis, and the conditional power of a trial that "
        "lies exactly on a bound: the chance that it would pass the final bound if it ran to its planned end with no "
        "further look. That is given if the trend so far continues (“trend”), and under the effect that the design is "
        "powered for (“design”)."
    )
    rows = []
    for index, look in enumerate(looks):
        powers = [getattr(look, f"{kind}_conditional_power") for kind in kinds]
        cells = [chance(getattr(power, case)) if power else "–" for power in powers for case in ("trend", "design")]
        spent = (
            "0"
            if not look.cumulative_alpha
            else "<0.00000001"
            if look.cumulative_alpha < 1e-8
            else about(look.cumulative_alpha)
        )
        rows.append([look_name(index, looks), spent, *cells])
    header = [
        "Analysis",
        f"Cumulative alpha, {words.sided}",
        *(f"At the {kind} bound, {case}" for kind in kinds for case in ("trend", "design")),
    ]
    yield Table(
        "spent", "Error spent, and conditional power at the bounds.", header, rows, "3l 3r" + " 3r" * 2 * len(kinds)
    )


def as_run(words: Words) -> Blocks:
    if (run := words.design.as_run) is None:
        return
    finished, known = run.done == len(run.looks), "analysis" if run.done == 1 else f"{run.done} analyses"
    ignored = words.futility_ignored()
    state = (
        "The final analysis has been reached, and spends all the alpha that is left."
        if finished
        else "Later analyses keep their planned counts."
    )
    yield (
        f"**As the trial has run.** The information reached is known for the first {known}. @tbl-as-run replaces "
        "@tbl-rules for the conduct of the trial: each bound is worked out for the information actually reached, as a "
        f"fraction of that planned, and earlier bounds stand as they were. {state} With these looks the type I error "
        f"is {words.type_i((run.attained or run).type_i_error)}{ignored}, and the power, under the original "
        f"assumptions, is "
        f"{chance((run.attained or run).power)}."
    )
    yield bounds_table(words, run.looks, "as-run", "The decision rule for the information actually reached.")
