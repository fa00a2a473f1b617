"""How often a trial with interim analyses stops, at what size, and by what paths."""

from trialplan.report import charts, example_trials
from trialplan.report.core.monitoring import bounded_looks, stops_early
from trialplan.report.core.rules import Words, boundary_lines, count_label, look_name
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.words import about, chance, fixed, text
from trialplan.results.design import ByHypothesis
from trialplan.results.exploration import Exploration
from trialplan.results.validation import Validation


def _both(values: ByHypothesis | None) -> list[str]:
    return [chance(values.h0), chance(values.h1)] if values else ["–", "–"]


def characteristics(words: Words, explored: Exploration) -> Blocks:
    design = words.design
    if words.public or not stops_early(words):
        return
    kinds = [
        "efficacy",
        *(["futility"] if bounded_looks(words, "futility") else []),
        *(["harm"] if design.looks[0].harm_probability else []),
    ]
    obeyed = ", if the futility bounds are obeyed" if "futility" in kinds else ""
    early, size = design.early_stop_probability, design.expected_sample_size
    yield (
        f"The trial stops early with probability {chance(early.h1)} under the alternative and "
        f"{chance(early.h0)} under the null hypothesis{obeyed} (@tbl-stopping). "
        f"{words.layout.mean_size(fixed(size.h1), fixed(size.h0))} "
        f"@tbl-effects and @fig-stopping cover other effects{', without re-estimation' if design.reestimation else ''}."
    )
    rows = [
        [
            look_name(index, design.looks),
            *(
                cell
                for kind in kinds
                for cell in _both(
                    getattr(look, f"{kind}_probability")
                    if getattr(look, "futility_z" if kind == "futility" else "efficacy_z") is not None
                    else None
                )
            ),
        ]
        for index, look in enumerate(design.looks)
    ]
    header = ["Analysis", *(f"{kind.capitalize()}, {case}" for kind in kinds for case in ("null", "alternative"))]
    caption = f"The probability of crossing each bound{', before any re-estimation' if design.reestimation else ''}."
    yield Table("stopping", caption, header, rows, "1l" + " 1r" * 2 * len(kinds))
    yield from _by_effect(words, explored, kinds)


def _by_effect(words: Words, explored: Exploration, kinds: list[str]) -> Blocks:
    curve, (axis, label) = explored.curves["effect"], words.endpoint.effect_axis(explored)
    stops = {"early_efficacy": "Early stop, efficacy"} if bounded_looks(words, "efficacy") else {}
    stops |= {"early_otherwise": f"Early stop, {' or '.join(kinds[1:])}"} if kinds[1:] else {}
    means = {
        "expected_sample_size": "Mean participants",
        "expected_events": "Mean events",
        "expected_duration": f"Mean {words.spec.time_unit}",
    }
    means = {key: name for key, name in means.items() if key in curve}
    rows = [
        [
            about(axis[row]),
            *(chance(curve[key][row]) for key in ("power", *stops)),
            *(
                words.endpoint.time_number(curve[key][row]) if key == "expected_duration" else fixed(curve[key][row])
                for key in means
            ),
        ]
        for row in range(0, len(axis), 5 if len(axis) > 25 else 4)
    ]
    header = [text(label), "Power", *stops.values(), *means.values()]
    caption = f"The trial under other effects{', without re-estimation' if words.design.reestimation else ''}."
    if words.design.attained:
        caption += (
            " These figures are the formula’s, so they differ from those of @tbl-stopping, which are the test’s own."
        )
    if words.design.events and not words.endpoint.dated:
        caption += " These means take each analysis to fall on its expected date, so are slightly less exact."
    yield Table("effects", caption, header, rows, "4r" + " 3r" * (len(header) - 1))
    amount = "expected_events" if "expected_events" in curve else "expected_sample_size"
    yield Figure(
        "stopping",
        "The probability of stopping early (left), and the mean size of the trial when it ends (right).",
        "Early stopping probabilities and the expected size, against the true effect.",
        [
            charts.lines([charts.Line(axis, curve[key], name) for key, name in stops.items()], label, "Probability"),
            charts.lines([charts.Line(axis, curve[amount])], label, means[amount], y_scale="from_zero"),
        ],
        height=3.0,
    )


def examples(words: Words, validation: Validation) -> Blocks:
    if words.public:
        return
    looks = words.design.looks

    def panel(scenario: str, name: str) -> charts.Draw:
        kept = validation.scenarios[scenario].examples
        paths = []
        for trial in range(len(kept["z_1"])):
            sizes = [words.layout.count_at(look) for look in looks[:-1]]
            sizes.append(int(kept["final"][trial] or 0) if "final" in kept else words.layout.count_at(looks[-1]))
            points = [(size, z) for k, size in enumerate(sizes, start=1) if (z := kept[f"z_{k}"][trial]) is not None]
            paths.append(charts.Line([0, *(x for x, _ in points)], [0, *(z for _, z in points)]))
        return charts.lines(
            boundary_lines(words, looks),
            f"{count_label(words, 'Planned')}, {name}",
            "z",
            y_scale="free",
            faint=paths,
            whole_x=True,
        )

    yield from example_trials.under_both(panel)
