"""Single-arm tests of a response rate: finding the rule, and its exact properties."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from trialplan.designs.early_phase.common import looks, sample_size, shortfalls
from trialplan.results.design import ByHypothesis, Note
from trialplan.results.early_phase.single_arm import Candidate, History, Outcome, RateLook, RateTestDesign, Search
from trialplan.spec.early_phase.common import MAX_EXACT
from trialplan.spec.early_phase.single_arm import (
    GivenLook,
    MultiStage,
    RateHypothesis,
    RateTestSpec,
    SingleStageSpec,
    Staged,
    StagedSpec,
    Tally,
)
from trialplan.spec.errors import refusal
from trialplan.spec.values import either
from trialplan.stats import binomial
from trialplan.stats.binomial import Requirements
from trialplan.stats.early_phase import two_stage
from trialplan.stats.early_phase.history import between_study_variance
from trialplan.stats.early_phase.rules import Endings, Stage, final

SEARCH_LIMIT, EFFICACY_SEARCH_LIMIT = 500, 300
"""A two-stage search is refused if even the most powerful test needs more patients than this."""
_WIDEN = "Widen the gap between the response rates, or relax alpha or the power."


def requirements(hypothesis: RateHypothesis) -> Requirements:
    return Requirements(hypothesis.p0, hypothesis.p1, hypothesis.alpha, hypothesis.power or 0.0)


def single_stage(spec: SingleStageSpec) -> RateTestDesign:
    needs = requirements(spec.hypothesis)
    n = spec.sample_size or binomial.single_stage_size(needs, MAX_EXACT)
    if n is None:
        raise refusal("hypothesis.p1", f"needs more than the limit of {MAX_EXACT:,} patients. {_WIDEN}")
    cut_off = int(binomial.cut_offs(np.array([n]), needs.p0, needs.alpha)[0])
    if cut_off > n:
        fewest = math.ceil(math.log(needs.alpha) / math.log(needs.p0))
        raise refusal("sample_size", f"is {n}, too few to reject even if all respond. That takes at least {fewest:,}.")
    stable = None if spec.sample_size else binomial.stable_size(needs)
    return _describe(spec, "single_stage", [final(n, cut_off)], [], stable_sample_size=stable)


class Choice(NamedTuple):
    chosen: two_stage.Found
    admissible: list[tuple[two_stage.Found, float, float]]
    search: Search
    uncapped: two_stage.Found
    """What the criterion would choose without max_sample_size."""


def choose(needs: Requirements, options: Staged, key: str = "hypothesis.p1", limit: int | None = None) -> Choice:
    """Search for the design that the criterion asks for. `key` is blamed if it needs more patients than the limit."""
    efficacy = isinstance(options, MultiStage)
    limit = limit or (EFFICACY_SEARCH_LIMIT if efficacy else SEARCH_LIMIT)
    start = binomial.fewest_conceivable(needs, limit)
    found = two_stage.frontier(needs, efficacy, start, MAX_EXACT) if start else None
    if not start or not found or not found.designs:
        raise refusal(key, f"needs more than the limit of {limit} patients for a two-stage search. {_WIDEN}")
    cap = options.max_sample_size or MAX_EXACT
    within = [design for design in found.designs if design.patients <= cap]
    if not within:
        message = f"is {cap}, but the smallest design that meets alpha and the power has {found.designs[0].patients}"
        raise refusal("design.max_sample_size", f"{message} patients. Raise it, or relax those.")
    weight = {"optimal": 0.0, "minimax": 1.0}.get(options.criterion, options.weight or 0.0)

    def best(designs: list[two_stage.Found]) -> two_stage.Found:
        return next(design for design, lowest, _ in two_stage.admissible(designs) if weight >= lowest)

    search = Search(
        smallest=max(2, start), largest=found.searched_to, complete=found.complete, capped=within != found.designs
    )
    return Choice(best(within), two_stage.admissible(within), search, best(found.designs))


def staged(spec: StagedSpec) -> RateTestDesign:
    name = "multi_stage" if isinstance(spec.design, MultiStage) else "simon"
    if spec.design.looks:
        return _describe(spec, name, _given_rule(spec.design.looks), [])
    choice = choose(requirements(spec.hypothesis), spec.design)
    candidates = [
        Candidate(
            looks=looks(found.rule),
            weights=(lowest, highest),
            chosen=found == choice.chosen,
            **_properties(Endings.of(found.rule), spec.hypothesis),
        )
        for found, lowest, highest in choice.admissible
    ]
    notes = list(_search_notes(choice, spec.design))
    return _describe(spec, name, choice.chosen.rule, notes, admissible=candidates, search=choice.search)


def _search_notes(choice: Choice, options: Staged) -> Iterator[Note]:
    if choice.uncapped != choice.chosen:
        yield Note(
            code="cap_bites",
            text=f"The cap of {options.max_sample_size} participants changes the design. Without it the maximum "
            f"would be {choice.uncapped.patients}, and the expected size that the search minimizes would be "
            f"{choice.uncapped.cost:.2f} instead of {choice.chosen.cost:.2f}.",
        )
    if not choice.search.complete:
        yield Note(
            code="search_limit",
            text=f"The search ended at its limit of {MAX_EXACT:,} participants. A larger design might have a smaller "
            "expected size.",
        )


def _given_rule(given: Sequence[GivenLook]) -> list[Stage]:
    *interim, last = given
    rule = [Stage(look.sample_size, look.futility_at_most, look.efficacy_at_least) for look in interim]
    rule.append(final(last.sample_size, last.efficacy_at_least or (last.futility_at_most or 0) + 1))
    if last.sample_size not in Endings.of(rule).patients:
        raise refusal(
            f"design.looks.{len(interim)}", "is never reached, as every trial stops sooner. Check the bounds."
        )
    return rule


def _under_both(endings: Endings, values: Any, hypothesis: RateHypothesis) -> ByHypothesis:
    return ByHypothesis(h0=endings.mean(values, hypothesis.p0), h1=endings.mean(values, hypothesis.p1))


def _properties(endings: Endings, hypothesis: RateHypothesis) -> dict[str, Any]:
    return {
        "type_i_error": endings.mean(endings.rejects, hypothesis.p0),
        "power": endings.mean(endings.rejects, hypothesis.p1),
        "expected_sample_size": _under_both(endings, endings.patients, hypothesis),
        "early_stop_probability": _under_both(endings, endings.patients < endings.patients.max(), hypothesis),
    }


def _describe(spec: RateTestSpec, name: str, rule: Sequence[Stage], notes: list[Note], **more: Any) -> RateTestDesign:
    hypothesis, endings, total = spec.hypothesis, Endings.of(rule), rule[-1].patients
    properties = _properties(endings, hypothesis)
    notes = [*notes, *shortfalls(hypothesis, properties["type_i_error"], properties["power"])]
    if len(set(endings.rejects[endings.patients == total])) == 1:
        words = "The last stage cannot change the conclusion: it only sharpens the estimate."
        notes.append(Note(code="idle_last_stage", text=f"{words} A design without it has the same error rates."))
    confidence = spec.design.confidence or max(0.5, 1 - 2 * hypothesis.alpha)
    lower, upper = endings.intervals(confidence)
    columns = {key: getattr(endings, key) for key in ("patients", "responses", "rejects", "mle", "umvue")}
    columns |= {"p_value": endings.p_values(hypothesis.p0), "lower": lower, "upper": upper}
    outcomes = [Outcome(**{key: column[row].item() for key, column in columns.items()}) for row in range(len(lower))]
    h0, h1 = (endings.mean((lower <= rate) & (rate <= upper), rate) for rate in (hypothesis.p0, hypothesis.p1))
    return RateTestDesign(
        design=name,
        method="exact",
        sample_size=sample_size(spec, total),
        notes=notes,
        looks=[_look(stage, endings, hypothesis) for stage in rule],
        confidence=confidence,
        coverage=ByHypothesis(h0=h0, h1=h1),
        outcomes=outcomes,
        inference=_observed(spec.design.observed, outcomes) if spec.design.observed else None,
        historical_controls=_history(spec, endings),
        **properties,
        **more,
    )


def _look(stage: Stage, endings: Endings, hypothesis: RateHypothesis) -> RateLook:
    here = endings.patients == stage.patients
    return RateLook(
        sample_size=stage.patients,
        futility_at_most=stage.futility_at_most,
        efficacy_at_least=stage.efficacy_at_least,
        information=stage.patients / endings.patients.max(),
        cumulative_alpha=endings.mean(endings.rejects & (endings.patients <= stage.patients), hypothesis.p0),
        futility_probability=_under_both(endings, here & ~endings.rejects, hypothesis),
        efficacy_probability=_under_both(endings, here & endings.rejects, hypothesis),
    )


def _observed(observed: Tally, outcomes: list[Outcome]) -> Outcome:
    same_size = {outcome.responses: outcome for outcome in outcomes if outcome.patients == observed.patients}
    if not same_size:
        sizes = either([str(size) for size in sorted({outcome.patients for outcome in outcomes})])
        remedy = "If it ran to another size, give the design as it was run."
        raise refusal(
            "design.observed.patients", f"is {observed.patients}, but this trial ends at {sizes} patients. {remedy}"
        )
    if observed.responses not in same_size:
        raise refusal(
            "design.observed.responses",
            f"is {observed.responses}, but a trial that follows the rule cannot end with that many in "
            f"{observed.patients} patients: it would have stopped sooner or gone on. Check the counts.",
        )
    return same_size[observed.responses]


def _history(spec: RateTestSpec, endings: Endings) -> History | None:
    if not (studies := spec.design.historical_controls):
        return None
    p0 = spec.hypothesis.p0
    variance = between_study_variance([s.rate * s.patients for s in studies], [s.patients for s in studies])
    if variance >= 0.99 * p0 * (1 - p0):
        raise refusal(
            "design.historical_controls",
            f"vary with a standard deviation of {math.sqrt(variance):.2f}, about as much as or more than rates that "
            f"average p0, {p0:g}, can. Check p0 and the studies, or use a randomized design.",
        )
    return History(
        mean=sum(study.rate for study in studies) / len(studies),
        between_study_sd=math.sqrt(variance),
        type_i_error=endings.rejection_if_rate_varies(p0, variance),
    )
