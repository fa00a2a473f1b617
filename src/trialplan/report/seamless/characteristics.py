"""What a seamless design does under its assumptions, under others, and beside other designs."""

from trialplan.report import charts
from trialplan.report.core import tables
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.example_trials import paths as trial_paths
from trialplan.report.seamless.method import panel
from trialplan.report.seamless.phrases import Phrases, bound
from trialplan.report.words import about, chance, figures, fixed, percent, sentences, stated, text
from trialplan.results.design import ByHypothesis
from trialplan.results.exploration import Exploration
from trialplan.results.validation import Validation
from trialplan.spec.seamless.survival import SeamlessTimesSpec


def operating_characteristics(words: Phrases, explored: Exploration) -> Blocks:
    yield from _survival(words, explored)
    yield from _course(words)
    yield from _selection(words)
    yield from _errors(words)
    yield from _correlation(words, explored)
    yield from _bias(words)


def _survival(words: Phrases, explored: Exploration) -> Blocks:
    spec, events = words.spec, words.design.control_events
    if not (isinstance(spec, SeamlessTimesSpec) and events):
        return
    curve = explored.curves["survival"]
    lines = [charts.Line(curve["time"], curve[f"arm_{index}"], arm.name) for index, arm in enumerate(spec.arms)]
    yield sentences(
        "@fig-survival shows the assumed curves.",
        f"On {words.control}, {fixed(events[0], 1)} {text(spec.endpoint.events or 'events')} are expected in the first "
        f"cohort and {fixed(events[1], 1)} in the second."
        if spec.follow_up_per_patient
        else "Every participant is followed until the event, so none is censored.",
    )
    yield Figure(
        "survival",
        "The share of each arm that is assumed to be free of the event.",
        "A survival curve for each arm.",
        [charts.lines(lines, f"Time ({spec.time_unit})", "Event-free")],
    )


def _course(words: Phrases) -> Blocks:
    design, (first, second, final) = words.design, words.design.looks
    chances = {
        "Stops for futility at interim 1": first.futility_probability,
        "Stops for futility at interim 2": second.futility_probability,
        "Stops for efficacy at interim 2": second.efficacy_probability,
        "Succeeds at the final analysis": final.efficacy_probability,
        "Fails at the final analysis": final.futility_probability,
    }
    if design.reestimation:
        chances["Has its second cohort enlarged"] = design.reestimation.increase_probability
    rows = [(label, chance(both.h0), chance(both.h1)) for label, both in chances.items()]
    rows.append(("Expected participants", *_sizes(design.expected_sample_size)))
    yield (
        "@tbl-course shows how the trial ends when every bound is obeyed. The null scenario has no effect on either "
        "endpoint and a correlation of 1."
    )
    yield Table("course", "The course of the trial.", ("The trial", "Null", "Alternative"), rows, "2l 1r 1r")


def _sizes(both: ByHypothesis) -> tuple[str, str]:
    return fixed(both.h0, 1), fixed(both.h1, 1)


def _selection(words: Phrases) -> Blocks:
    design = words.design
    yield sentences(
        "**Selection.** @tbl-selection shares the power out among the arms.",
        f"Under the assumptions, {words.best_arm()} on the definitive endpoint is selected and goes on in "
        f"{chance(design.correct_selection)} of trials." * (not all(arm.best for arm in design.arms)),
    )
    rows = [
        (words.arm_name(index), words.effect(arm.effect), chance(arm.selected), chance(arm.success))
        for index, arm in enumerate(design.arms, start=1)
    ]
    header = ("Arm", "Hazard ratio" if words.timed else "Difference", "Selected and goes on", "Succeeds")
    each = " Where arms are alike, the chances are those of each." * any(arm.count > 1 for arm in design.arms)
    yield Table("selection", f"Each arm’s chances under the assumptions.{each}", header, rows, "3l 2r 2r 2r")


def _errors(words: Phrases) -> Blocks:
    rates, rho = words.design.error_rates, stated(words.spec.intermediate_endpoint.correlation)
    strong, linked = (" (used)", "") if words.spec.strong else ("", " (used)")
    yield (
        "**Type I error.** @tbl-errors gives the chance of success when no arm affects the definitive endpoint. Strong "
        "control assumes nothing about the intermediate endpoint. Linked control assumes that it is not affected "
        "either, which fails for a treatment that changes a marker and does nothing for the patient."
    )
    rows = [
        ("No effect", f"{rho}, as assumed", words.error(rates.no_effect)),
        (f"No effect: linked control{linked}", "Any; the largest error", words.error(rates.linked)),
        ("The assumed effects", f"{rho}, as assumed", words.error(rates.intermediate_only)),
        (f"Any effect: strong control{strong}", "Any; an upper bound", words.error(rates.strong)),
    ]
    header = ("On the intermediate endpoint", "Correlation", "Type I error")
    yield Table("errors", f"The type I error, against a level of {words.level}.", header, rows, "3l 2l 1r")


def _correlation(words: Phrases, explored: Exploration) -> Blocks:
    curve, effect, design = explored.curves["correlation"], explored.curves["effect"], words.design
    rho, power = curve["correlation"], curve["power"]
    yield (
        f"**Correlation.** The power is {chance(power[0])} if the endpoints are uncorrelated and {chance(power[-1])} "
        "at a correlation of 1 (@fig-correlation). If the correlation is unknown, it is safe to take the power at 0 "
        "and the type I error at 1. @fig-power varies the size of the effects."
    )
    errors = [
        charts.Line(rho, [100 * value for value in curve[key]], label)
        for key, label in (("no_effect", "No effect"), ("intermediate_only", "Intermediate only"))
    ]
    point = (words.spec.intermediate_endpoint.correlation, design.power)
    yield Figure(
        "correlation",
        "Power (left; the dot is this design) and type I error (right) against the correlation of the endpoints. The "
        "error is shown with no effect on the intermediate endpoint, and with the assumed one.",
        "Power and two type I error curves, over correlations from 0 to 1.",
        [
            charts.lines([charts.Line(rho, power)], "Correlation", "Power", point=point),
            charts.lines(errors, "Correlation", "Type I error (%)", y_scale="from_zero"),
        ],
    )
    scale = "log hazard ratios" if words.timed else "differences"
    line = charts.Line(effect["multiple"], effect["power"])
    yield Figure(
        "power",
        f"The chance of success when all the {scale} on the definitive endpoint are multiplied alike, and the "
        "intermediate effects are as assumed. The dot is this design.",
        "A power curve against the size of the effects, with the planned design marked.",
        [charts.lines([line], "Multiple of the assumed effects", "Chance of success", point=(1, design.power))],
        height=2.3,
    )


def _bias(words: Phrases) -> Blocks:
    if not words.design.bias:
        return
    estimate = "log hazard ratio" if words.timed else "difference"
    yield (
        "**Bias.** Where the endpoints are correlated, an arm selected for doing well on one tends to have been lucky "
        f"on the other. @tbl-bias gives the mean error that this causes in its estimated {estimate}, among the trials "
        "that pass the first interim analysis. The estimate from both cohorts weights them by their planned sizes, and "
        "takes the second to be followed to the end. The second cohort’s own estimate is then free of this bias. A "
        "trial that stops for efficacy tends to overstate the benefit by more."
    )
    rows = [
        (
            "Null, correlation 1" if name == "h0" else "Alternative",
            *(words.definitive(figures(round(value, 9), 2)) for value in (bias.first_cohort, bias.both_cohorts)),
            fixed(bias.standard_errors, 2),
        )
        for name, bias in words.design.bias.items()
    ]
    header = ("Scenario", "First cohort", "Both cohorts", "Both, in standard errors")
    caption = f"Bias of the selected arm’s estimated {estimate}. In the last column, positive overstates the benefit."
    yield Table("bias", caption, header, rows, "3l 2r 2r 3r")


def example_trials(words: Phrases, validation: Validation) -> Blocks:
    kept, rule = validation.scenarios["h1"].examples, words.design.rule

    def paths(statistic: str) -> list[charts.Line]:
        by_look = kept[f"{statistic}1"], kept[f"{statistic}2"]
        return trial_paths([rule.n1, rule.n1 + rule.n2], by_look, from_zero=False)

    yield "@fig-examples follows the selected arm of the first few simulated trials under the alternative."
    yield Figure(
        "examples",
        "Example trials (grey), each until it ends, with the futility bounds (left) and the efficacy bounds (right).",
        "Paths of the two statistics from analysis to analysis in a few simulated trials, drawn over the bounds.",
        [panel(words, statistic, paths(statistic)) for statistic in "tw"],
        height=2.5,
    )


def sensitivity(words: Phrases, explored: Exploration) -> Blocks:
    yield sentences(
        tables.one_at_a_time(explored, " with the same bounds and both cohorts changed in proportion"),
        "The power includes re-estimation, and the size needed does not." * bool(words.design.reestimation),
    )
    labels: tables.Labels = {
        "definitive": (
            f"{'Log hazard ratios' if words.timed else 'Definitive effects'}, as a share of those assumed",
            percent,
        ),
        "intermediate": ("Intermediate effects, as a share of those assumed", percent),
        "sd": ("Standard deviation of the definitive endpoint", lambda value: words.definitive(about(value, 4))),
        "hazard": ("Hazards in every arm, as a share of those assumed", percent),
    }
    yield tables.sensitivity(explored, labels, None)


def other_methods(words: Phrases, explored: Exploration) -> Blocks:
    yield from _separate(words)
    found = explored.curves["controls"]
    if not found["strong"]:
        return
    yield (
        "**Other error control.** @tbl-controls gives the rule that the search finds for "
        f"{percent(explored.target_power or 0.0, 3)} power at a level of {words.level}, with each kind of control"
        f"{' and without re-estimation' * bool(words.design.reestimation)}. The rules tabulated by @tumasian0 "
        "are no guide to these: those that have been recalculated exceed their stated level about threefold."
    )
    rows = [
        (
            "Strong" if row["strong"] else "Linked",
            f"{row['n1']:.0f}, {row['n2']:.0f}",
            ", ".join(bound(row[key]) for key in ("c1", "c2", "d1", "d2")),
            *(fixed(row[key]) for key in ("sample_size", "mean_expected_size")),
            *(words.error(row[key]) for key in ("linked_error", "strong_error")),
        )
        for row in (dict(zip(found, values, strict=True)) for values in zip(*found.values(), strict=True))
    ]
    header = ("Control", "*n*₁, *n*₂", "*c*₁, *c*₂, *d*₁, *d*₂", "Total", "Mean expected")
    caption = "The solved rule under each kind of error control."
    yield Table("controls", caption, (*header, "Linked error", "Strong error"), rows, "10l 13r 31r 9r 13r 12r 12r")


def _separate(words: Phrases) -> Blocks:
    design, apart = words.design, words.design.separate_trials
    if apart is None:
        yield (
            "**Separate trials.** No comparison is made, since the power is either no more than alpha or beyond any "
            "phase III trial that follows this first stage."
        )
        return
    saving = fixed(abs(apart.saving), 1)
    yield sentences(
        "**Separate trials.** Suppose that the first stage were run as a phase II trial, and its selected arm then "
        f"tested afresh in a two-arm phase III trial at a level of {words.level}. For the same overall power, that "
        f"trial would need {apart.phase_3_per_arm:,} participants in each arm (@tbl-separate).",
        f"Averaged over the null and the alternative, the seamless design saves {saving} participants."
        if apart.saving >= 0
        else f"Averaged over the null and the alternative, the seamless design saves nothing: it needs {saving} "
        "participants more.",
        "The comparison is not like for like, since the separate trials hold the level whatever the intermediate "
        "effects, and this rule may not." * (design.error_rates.strong > 1.001 * words.spec.hypothesis.alpha),
        "The time between two trials is not counted.",
    )
    rows = [
        (name, f"{total:,}", *_sizes(plan.expected_sample_size), chance(plan.power))
        for name, total, plan in (
            ("Seamless", design.sample_size.total, design),
            ("Separate", apart.sample_size, apart),
        )
    ]
    header = ("Design", "Planned total", "Expected, null", "Expected, alternative", "Power")
    yield Table(
        "separate", "Participants in the seamless design and in separate trials.", header, rows, "2l 2r 2r 3r 2r"
    )
