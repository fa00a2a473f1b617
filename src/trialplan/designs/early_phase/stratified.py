"""The two-stage design that conditions on the mix of two subgroups."""

import numpy as np

from trialplan.designs.early_phase.common import RATES, endings_of, looks, runs, sample_size, shortfalls
from trialplan.designs.early_phase.single_arm import choose
from trialplan.results.design import ByHypothesis
from trialplan.results.early_phase.common import CutOffs, Look
from trialplan.results.early_phase.single_arm import ShiftedMix, StratifiedDesign
from trialplan.results.exploration import Exploration
from trialplan.spec.early_phase.single_arm import Simon
from trialplan.spec.early_phase.stratified import MAX_STRATIFIED, StratifiedSpec
from trialplan.spec.errors import refusal
from trialplan.stats.binomial import TIE, Requirements
from trialplan.stats.early_phase.rules import Endings, Stage, final
from trialplan.stats.early_phase.strata import MixRule, Rates, mix_rule


def calculate(spec: StratifiedSpec) -> StratifiedDesign:
    options, alpha, prevalence = spec.design, spec.hypothesis.alpha, spec.design.strata[0].prevalence
    null, alternative = options.rates("h0"), options.rates("h1")
    pooled = ByHypothesis(h0=_pooled(null, prevalence), h1=_pooled(alternative, prevalence))
    if options.stages:
        stages = options.stages[0], options.stages[1]
        rule, blind = mix_rule(stages, null, alpha), mix_rule(stages, (pooled.h0, pooled.h0), alpha)
        unstratified = [
            Stage(stages[0], int(blind.futility_at_most[0]), None),
            final(sum(stages), int(blind.efficacy_at_least[0, 0])),
        ]
    else:
        needs = Requirements(pooled.h0, pooled.h1, alpha, spec.hypothesis.power or 0.0)
        simon = Simon(type="simon", criterion=options.criterion)
        unstratified = list(choose(needs, simon, "design.strata", MAX_STRATIFIED).chosen.rule)
        rule = _with_power(spec, unstratified[0].patients, unstratified[1].patients)
    (n1, n2), errors = rule.stages, rule.rejection(null)
    type_i_error, power = rule.averaged(errors, prevalence), rule.averaged(rule.rejection(alternative), prevalence)
    if power == 0:
        raise refusal("design.stages", "are too small for any result to reject at this alpha. Enlarge them.")
    stop = ByHypothesis(h0=rule.early_stop(null, prevalence), h1=rule.early_stop(alternative, prevalence))
    shifted = (prevalence + (null[0] >= null[1])) / 2
    return StratifiedDesign(
        design="stratified",
        method="exact",
        sample_size=sample_size(spec, n1 + n2),
        power=power,
        type_i_error=type_i_error,
        notes=list(shortfalls(spec.hypothesis, type_i_error, power)),
        early_stop_probability=stop,
        expected_sample_size=ByHypothesis(h0=n1 + n2 * (1 - stop.h0), h1=n1 + n2 * (1 - stop.h1)),
        looks=[Look(sample_size=n1), Look(sample_size=n1 + n2)],
        cut_offs=[
            CutOffs(first_stage=mix, futility_at_most=int(rule.futility_at_most[mix]), final=runs(row, row))
            for mix, row in enumerate(rule.efficacy_at_least.tolist())
        ],
        pooled_rate=pooled,
        largest_conditional_error=errors.max(),
        added_patients=n1 + n2 - unstratified[1].patients,
        unstratified=looks(unstratified),
        shifted_mix=ShiftedMix(
            prevalence=shifted,
            type_i_error=rule.averaged(errors, shifted),
            unstratified_type_i_error=_rejection(Endings.of(unstratified), null, shifted),
        ),
    )


def _with_power(spec: StratifiedSpec, n1: int, n: int) -> MixRule:
    """The rule on Simon's stages, with as few more patients in the second as give it the power."""
    options, hypothesis, target = spec.design, spec.hypothesis, spec.hypothesis.power or 0.0
    prevalence, alternative = options.strata[0].prevalence, options.rates("h1")
    for total in range(n, MAX_STRATIFIED + 1):
        rule = mix_rule((n1, total - n1), options.rates("h0"), hypothesis.alpha)
        if (ceiling := 1 - rule.early_stop(alternative, prevalence)) < target - TIE:
            raise refusal(
                "hypothesis.power",
                f"is out of reach: with Simon's first stage of {n1} patients, the stratified rule continues with "
                f"probability {ceiling:.3f} at the target rates. Give design.stages with a larger first stage.",
            )
        if rule.averaged(rule.rejection(alternative), prevalence) >= target - TIE:
            return rule
    remedy = "Widen the gap between the response rates, or give design.stages."
    raise refusal("design.strata", f"need more than the limit of {MAX_STRATIFIED} patients. {remedy}")


def _pooled(rates: Rates, prevalence: float) -> float:
    return round(prevalence * rates[0] + (1 - prevalence) * rates[1], 14)


def _rejection(endings: Endings, rates: Rates, prevalence: float) -> float:
    return endings.mean(endings.rejects, _pooled(rates, prevalence))


def explore(spec: StratifiedSpec, design: StratifiedDesign) -> Exploration:
    n1, n = (look.sample_size for look in design.looks)
    null, alternative = spec.design.rates("h0"), spec.design.rates("h1")
    rule, planned = mix_rule((n1, n - n1), null, spec.hypothesis.alpha), spec.design.strata[0].prevalence
    blind = endings_of(design.unstratified)
    prevalences = np.unique(np.append(RATES[::10], planned).round(12)).tolist()
    mix = {"prevalence": prevalences}
    for name, rates in (("type_i_error", null), ("power", alternative)):
        table = rule.rejection(rates)
        mix[name] = [rule.averaged(table, prevalence) for prevalence in prevalences]
        mix[f"unstratified_{name}"] = [_rejection(blind, rates, prevalence) for prevalence in prevalences]
    between = [np.clip(np.add(null, k / 10 * np.subtract(alternative, null)), 0, 1) for k in range(-4, 15)]
    pairs = [(float(first), float(second)) for first, second in between]
    by_rate = {
        "rate": [_pooled(rates, planned) for rates in pairs],
        "rejection": [rule.averaged(rule.rejection(rates), planned) for rates in pairs],
        "early_stop": [rule.early_stop(rates, planned) for rates in pairs],
    }
    by_rate["expected_sample_size"] = [n - stop * (n - n1) for stop in by_rate["early_stop"]]
    return Exploration(curves={"mix": mix, "rate": by_rate}, target_power=spec.hypothesis.power)
