"""Estimates and their sources in words."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from trialplan.evidence.origin import evidence_of
from trialplan.report.words import chance, count, figures, fixed, listing, percent, span, stated, text
from trialplan.results.design import Design
from trialplan.spec.base import Spec
from trialplan.spec.values import either

if TYPE_CHECKING:
    from trialplan.results.evidence import Estimate, Interval, Test

MODELS = {
    "exponential": "an exponential model",
    "weibull": "a Weibull model",
    "piecewise": "a piecewise exponential model",
    "spline": "a Royston–Parmar spline",
    "kaplan_meier": "the Kaplan–Meier curve",
    "rmst": "the exponential curve with the same restricted mean as the Kaplan–Meier curve",
}
_PARTS = {
    "dropout": " of loss",
    "switching": " of switching",
    "intermediate": " for the intermediate outcome",
    "reference": " of the reference",
}
_NAMES = {
    "survival": "time to the event",
    "sd": "standard deviation",
    "p0": "null response rate",
    "p1": "target response rate",
    "historical_effect": "historical effect of the control",
}


def subject(spec: Spec, estimate: Estimate) -> str:
    """What a key stands for, as plain text that follows "the". The key itself tells two alike ones apart."""
    evidence = evidence_of(spec)
    names = [_named(spec, each.key) for each in (evidence.estimates if evidence else ())]
    name = _named(spec, estimate.key)
    return name if names.count(name) < 2 else f"{name} ({estimate.key})"


def _named(spec: Spec, key: str) -> str:
    scenario = ""
    if spec.sensitivity and (within := re.match(r"sensitivity\.scenarios\.(\d+)\.set\.", key)):
        key, scenario = key[within.end() :], f" in the scenario {spec.sensitivity.scenarios[int(within[1])].name}"
    steps = key.split(".")
    last = next(step for step in reversed(steps) if not step.isdigit())
    name = _NAMES.get(last, last.replace("_", " "))
    if steps[0] == "sensitivity":
        return f"alternative {name}"
    name += "".join(words for step, words in _PARTS.items() if step in steps)
    if outcome := re.search(r"\.outcomes\.(\d+)\.", key):
        name += _owner(spec, "endpoints", int(outcome[1]), "for")
    if owner := re.match(r"(arms|strata|subgroups)\.(\d+)\.", key):
        obvious = owner[1] == "arms" and last.endswith("_ratio") and len(getattr(spec, "arms", ())) == 2
        name += "" if obvious else _owner(spec, owner[1], int(owner[2]), "on" if owner[1] == "arms" else "in")
    return name + scenario


def _owner(spec: Spec, blocks: str, index: int, preposition: str) -> str:
    name = getattr(getattr(spec, blocks)[index], "name", None)
    return f" {preposition} {name}" if name else ""


def file_name(estimate: Estimate) -> str:
    return text(re.split(r"[\\/]", estimate.request["file"])[-1])


def quoted(column: str) -> str:
    return f"‘{text(column)}’"


def time_unit(estimate: Estimate, spec_unit: str) -> str:
    """That of a column of times and, if the file said it, where."""
    if (unit := estimate.column_unit) is None:
        return estimate.request.get("time_unit", spec_unit)
    says = {"column": quoted(unit.column or ""), "name": "its name", "label": "its label"}.get(unit.basis)
    return f"{unit.name}, as {says} says" if says else unit.name


def basis(estimate: Estimate) -> str:
    if estimate.pooling:
        return f"{len(estimate.pooling.studies)} earlier studies"
    events = f", with {count(estimate.events, 'event')}" if estimate.events else ""
    return f"{count(estimate.patients or 0, 'patient')}{events}"


def source(estimate: Estimate) -> str:
    return f"Pooled from {basis(estimate)}" if estimate.pooling else f"Estimated from {file_name(estimate)}"


def selection(where: dict[str, Any]) -> str:
    def condition(wanted: Any) -> str:
        if isinstance(wanted, list):
            return either([text(value) for value in wanted])
        return listing([f"{word.replace('_', ' ')} {stated(limit)}" for word, limit in wanted.items()])

    return listing([f"{quoted(column)} is {condition(wanted)}" for column, wanted in where.items()])


def with_limits(found: Interval, shown: Callable[[float], str] | None = None) -> str:
    """Unless `shown` says otherwise, all three to the decimals that show the interval's width, and its lower end."""
    width = max(found.high - found.low, 1e-9)
    places = len(figures(min(width, found.low / 10 if 0 < found.low < width / 10 else width), 2).partition(".")[2])
    write = shown or (lambda value: fixed(value, max(places, 2 * (abs(found.estimate) < 10))))
    return f"{write(found.estimate)} ({write(found.low)} to {write(found.high)})"


def estimated(quantity: str, found: Interval) -> str:
    return with_limits(found, chance if quantity == "proportion" else None)


def p_shown(p: float) -> str:
    return "<0.001" if p < 0.001 else fixed(p, 3)


def tested(test: Test) -> str:
    p = "< 0.001" if test.p < 0.001 else f"= {p_shown(test.p)}"
    return f"$\\chi^2$ = {fixed(test.chi_square, 2)} on {count(test.df, 'degree')} of freedom, p {p}"


def _in_design(spec: Spec) -> list[Estimate]:
    evidence = evidence_of(spec)
    return [each for each in evidence.estimates if not each.key.startswith("sensitivity.")] if evidence else []


def _extrapolations(spec: Spec, design: Design) -> Iterator[str]:
    unit, analysis = getattr(spec, "time_unit", "months"), getattr(spec, "analysis", None)
    limits = [getattr(design, "duration", None), getattr(spec, "follow_up_per_patient", None)]
    if getattr(analysis, "on_curves", False) and not getattr(analysis, "by_events", True):
        limits.append(getattr(analysis, "tau", None))
    reach = min(filter(None, limits), default=math.inf)
    subjects: dict[str, list[str]] = {}
    for each in _in_design(spec):
        if each.followed_to and each.quantity != "rmst" and reach > 1.005 * each.followed_to:
            subjects.setdefault(span(each.followed_to, unit, 3), []).append(f"the {text(subject(spec, each))}")
    ends = [f"at {end} (for {listing(names)})" for end, names in subjects.items()]
    if ends:
        times = f"times up to {span(reach, unit, 3)} after entry" if reach < math.inf else "follow-up without a limit"
        yield (
            f"The design relies on {times}, but follow-up in the earlier data "
            f"ends {listing(ends)}. What is assumed for later times is an extrapolation."
        )


def pooled_null(spec: Spec) -> bool:
    return any(each.pooling and each.key in spec.STUDIES for each in _in_design(spec))


def false_positives(spec: Spec, design: Design) -> Iterator[str]:
    """What the spread between studies does to a single-arm trial that takes its null value as known."""
    if (success := getattr(design, "success_if_reference_varies", None)) is not None:
        given: Any = spec
        varies = "mean" if hasattr(given.reference, "mean") else "log hazard"
        yield (
            f"The trial has no control arm. If the true {varies} of the reference varies from study to study with a "
            f"standard deviation of {stated(given.reference.between_study_sd)}, the true type I error, in the "
            f"direction of benefit, is {chance(success)} rather than the one-sided level of "
            f"{percent(given.hypothesis.one_sided_alpha)}."
        )
    history = getattr(design, "historical_controls", None)
    if pooled_null(spec) and history and history.between_study_sd and design.type_i_error:
        yield (
            f"The trial has no control arm, and its type I error of {percent(design.type_i_error, 3)} takes the null "
            "rate as known. If that rate varies from trial to trial as it does between the earlier studies, the true "
            f"type I error is {chance(history.type_i_error)}."
        )


def _doubt(spec: Spec, estimate: Estimate) -> str | None:
    """Where a column's name speaks against the way in which it was read."""
    from trialplan.evidence import misreading

    request, unit = estimate.request, getattr(spec, "time_unit", "months")
    if misreading.censoring_as_event(request):
        return f"A 1 in {quoted(request['event'])} was taken as an event, but that column may mark censoring."
    read_as = estimate.column_unit.name if estimate.column_unit else request.get("time_unit", unit)
    if named := misreading.other_unit(request, read_as):
        return f"The times in {quoted(request['time'])} were read as {read_as}, but the name suggests {named}."
    return None


def cautions(spec: Spec, design: Design | None) -> Iterator[str]:
    """Sentences, in Markdown, on where the evidence is too weak for what the design asks of it."""
    if design:
        yield from _extrapolations(spec, design)
        yield from false_positives(spec, design)
    superiority = getattr(getattr(spec, "hypothesis", None), "type", None) == "superiority"
    for each in _in_design(spec):
        if not (superiority and each.interval and re.fullmatch(r"arms\.\d+\.\w+_ratio", each.key)):
            continue
        opening = f"The {text(subject(spec, each))} is estimated as {with_limits(each.interval)}"
        if each.quantity == "hazard_ratio" and each.interval.estimate > 1:
            yield f"{opening}, so that arm has more events. Check that this is the direction to be shown."
        elif each.interval.low < 1 < each.interval.high:
            yield f"{opening}. That 95% interval includes 1, so the real power may be far lower than planned."
    yield from dict.fromkeys(filter(None, (_doubt(spec, each) for each in _in_design(spec) if each.rows)))
    lost = {(file_name(each), each.rows.incomplete) for each in _in_design(spec) if each.rows and each.rows.incomplete}
    for name, rows in sorted(lost):
        yield f"An estimate from {name} leaves out {count(rows, 'row')} with a missing value."


def for_protocol(spec: Spec, design: Design) -> str:
    def sentence(each: Estimate) -> str:
        opening = f"The {text(subject(spec, each))}"
        if each.pooling:
            return f"{opening} was pooled from {basis(each)} by a random-effects model."
        how = {
            "survival": f", using {MODELS[each.request.get('model', 'exponential')]}",
            "hazard_ratio": ", using a Cox model",
        }
        return f"{opening} was estimated from earlier data on {basis(each)}{how.get(each.quantity, '')}."

    return " ".join([*map(sentence, _in_design(spec)), *_extrapolations(spec, design), *false_positives(spec, design)])
