"""The randomized trial in one or two stages that is analysed by Fisher's exact test."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from trialplan.designs.early_phase.common import runs, sample_size, shortfalls
from trialplan.results.design import ByHypothesis, Note
from trialplan.results.early_phase.common import CutOffs, Look
from trialplan.results.early_phase.randomized import FisherCandidate, FisherDesign
from trialplan.results.exploration import Exploration
from trialplan.spec.early_phase.randomized import MAX_FISHER, FisherSpec
from trialplan.spec.errors import refusal
from trialplan.stats.binomial import Counts
from trialplan.stats.early_phase import fisher
from trialplan.stats.early_phase.fisher import FisherRule


def calculate(spec: FisherSpec) -> FisherDesign:
    found, notes = ({}, []) if spec.design.stages else _search(spec)
    rule = _rule(spec, spec.design.stages) if spec.design.stages else found[spec.design.criterion]
    cut_offs, properties = rule.cut_offs(), _properties(spec, rule)
    if properties["power"] == 0:
        raise refusal("design.stages", "are too small for any result to reject at this alpha. Enlarge them.")
    interim = [Look(sample_size=2 * rule.n1, futility_at_most=rule.least_lead - 1)] if rule.n1 else []
    return FisherDesign(
        design="randomized_two_stage",
        method="exact",
        sample_size=sample_size(spec, rule.n1 + rule.n2, 2),
        notes=[*notes, *shortfalls(spec.hypothesis, properties["type_i_error"], properties["power"])],
        looks=[*interim, Look(sample_size=2 * (rule.n1 + rule.n2))],
        cut_offs=list(_rows(rule, cut_offs)),
        largest_conditional_error=rule.largest_error(cut_offs),
        candidates=[
            FisherCandidate(criterion=name, stages=[2 * n for n in each[:2] if n], **_properties(spec, each))
            for name, each in found.items()
        ],
        **properties,
    )


def planned_rule(spec: FisherSpec, design: FisherDesign) -> FisherRule:
    return _rule(spec, np.diff([0, *(look.sample_size for look in design.looks)]).tolist())


def _rule(spec: FisherSpec, stages: list[int]) -> FisherRule:
    first, second = [0, *stages][-2:]
    return FisherRule(first // 2, second // 2, int(bool(first) and spec.design.stop_on_tie), spec.hypothesis.alpha)


def _search(spec: FisherSpec) -> tuple[dict[str, FisherRule], list[Note]]:
    needs = spec.rates("h1"), spec.hypothesis.alpha, spec.hypothesis.power or 0.0
    remedy = "Widen the gap between the arms, relax alpha or the power, or use a parallel design."
    too_large = refusal(
        "arms.1.proportion", f"needs more than the limit of {MAX_FISHER} patients in each arm. {remedy}"
    )
    if (start := fisher.fewest_conceivable(*needs, MAX_FISHER)) is None:
        raise too_large
    limit = 2 * MAX_FISHER
    single = fisher.single_stage(*needs, start, limit)
    staged, complete = fisher.two_stage(*needs, int(spec.design.stop_on_tie), start, limit)
    if single is None or not staged:
        raise too_large
    words = f"The search ended at its limit of {limit} participants in each arm. A larger design might have a smaller"
    notes = [] if complete else [Note(code="search_limit", text=f"{words} expected size.")]
    return {"single_stage": single, "minimax": staged[0], "optimal": staged[-1]}, notes


def _properties(spec: FisherSpec, rule: FisherRule) -> dict[str, Any]:
    cut_offs, null, alternative = rule.cut_offs(), spec.rates("h0"), spec.rates("h1")
    h0, h1 = (1 - fisher.continuing(rule.n1, rule.least_lead, rates) for rates in (null, alternative))
    return {
        "type_i_error": rule.rejection(cut_offs, null),
        "power": rule.rejection(cut_offs, alternative),
        "early_stop_probability": ByHypothesis(h0=h0, h1=h1),
        "expected_sample_size": ByHypothesis(h0=2 * rule.expected_size(null), h1=2 * rule.expected_size(alternative)),
    }


def _rows(rule: FisherRule, cut_offs: Counts) -> Iterator[CutOffs]:
    """The lead is odd or even as the total is, and has a largest value, so several cut-offs can mean the same."""
    second = np.arange(2 * rule.n2 + 1)
    for first, row in enumerate(cut_offs):
        largest = min(first, 2 * rule.n1 - first) + np.minimum(second, 2 * rule.n2 - second)
        highest = np.where(row > largest, math.inf, row + (row + first + second) % 2)
        futility = rule.least_lead - 1 if rule.n1 else None
        yield CutOffs(first_stage=first, futility_at_most=futility, final=runs(row.tolist(), highest.tolist()))


def explore(spec: FisherSpec, design: FisherDesign) -> Exploration:
    rule = planned_rule(spec, design)
    cut_offs, (control, treated) = rule.cut_offs(), spec.rates("h1")
    gap = treated - control
    rates = np.unique(np.clip(control + gap * np.arange(-5, 21) / 10, 0, 1)).tolist()
    controls = sorted({control, *(k / 10 for k in range(1, 10) if k / 10 + gap < 1 - 1e-9)})
    return Exploration(
        curves={
            "rate": {
                "rate": rates,
                "rejection": [rule.rejection(cut_offs, (control, rate)) for rate in rates],
                "early_stop": [1 - fisher.continuing(rule.n1, rule.least_lead, (control, rate)) for rate in rates],
                "expected_sample_size": [2 * rule.expected_size((control, rate)) for rate in rates],
            },
            "control": {
                "control": controls,
                "experimental": [rate + gap for rate in controls],
                "type_i_error": [rule.rejection(cut_offs, (rate, rate)) for rate in controls],
                "power": [rule.rejection(cut_offs, (rate, rate + gap)) for rate in controls],
            },
        },
        target_power=spec.hypothesis.power,
    )
