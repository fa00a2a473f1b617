"""The seamless design against published rules, enumeration, closed forms and a plain search.

cases/seamless.yaml holds the values from mvtnorm, and the four examples are checked by simulation.
"""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import ndtr, ndtri
from support import design, documents, leaks, load, refusal, simulated

import trialplan
from trialplan import api
from trialplan.designs.seamless.model import assumed, power, search
from trialplan.resources import EXAMPLES
from trialplan.simulation import runner
from trialplan.simulation.seamless.trials import trials
from trialplan.stats.roots import first_whole, root
from trialplan.stats.seamless.chances import worst_case
from trialplan.stats.seamless.definitive import Times
from trialplan.stats.seamless.rule import Rule

MEANS = {
    "design": {"type": "seamless"},
    "endpoint": {"type": "continuous"},
    "intermediate_endpoint": {"type": "continuous", "correlation": 0.5},
    "hypothesis": {"alpha": 0.05, "sides": 1, "power": 0.8},
    "arms": [
        {"name": "Control", "mean": 0, "sd": 1, "intermediate": {"mean": 0, "sd": 1}},
        {"name": "Best", "mean": 0.5, "intermediate": {"mean": 1}},
        {"name": "Other", "count": 3, "mean": 0.3, "intermediate": {"mean": 0.6}},
    ],
}
RESPONSES = {
    "intermediate_endpoint.type": "binary",
    **{f"arms.{arm}.intermediate": {"proportion": p} for arm, p in enumerate((0.3, 0.6, 0.45))},
}
TIMES = MEANS | {
    "endpoint": {"type": "time_to_event"},
    "intermediate_endpoint": {"type": "binary", "correlation": 0.5},
    "follow_up_per_patient": 18,
    "arms": [
        {"name": "Control", "survival": {"weibull": {"shape": 1.5, "scale": 12}}, "intermediate": {"proportion": 0.3}},
        {"name": "Best", "hazard_ratio": 0.55, "intermediate": {"proportion": 0.6}},
        {"name": "Other", "hazard_ratio": 0.8, "intermediate": {"proportion": 0.45}},
    ],
}
LINKED = {"design.error_control": "linked"}


def given(*values):
    return {"design.rule": dict(zip(Rule._fields, values, strict=True)), "hypothesis.power": None}


RULE = given(20, 40, 0.5, 1, 3, 2.1)


@pytest.mark.parametrize(
    ("arms", "rule", "error"),
    [
        (4, (60, 100, 0.8, 1.2, 1, 2), 0.150),
        (4, (80, 20, 0.6, 1.6, 1, 1.6), 0.143),
        (6, (60, 20, 0.6, 1.6, 0.8, 1.2), 0.174),
        (6, (20, 80, 0.8, 1.2, 1, 1.2), 0.154),
    ],
)
def test_rules_of_tumasian_table_2_1_have_the_error_that_two_million_independent_trials_gave(arms, rule, error):
    found = design(MEANS, given(*rule) | LINKED | {"arms.2.count": arms - 1})
    assert found.type_i_error == pytest.approx(error, abs=0.001)
    assert "level_exceeded" in [note.code for note in found.notes]


def test_a_rule_that_exceeds_its_level_fails_the_check():
    check = simulated(MEANS, given(20, 20, 0.8, 1.2, 1, 2) | LINKED, iterations=2000)
    assert check.verdict == "fail"
    assert "too lax" in check.claims[0].message


def test_without_a_final_test_the_strong_error_is_dunnetts():
    """mvtnorm gives 2.348976 as the one-sided 2.5% point for three arms."""
    found = design(MEANS, given(20, 20, 0, 0, 2.348976, 9) | {"arms.2.count": 2})
    assert found.type_i_error == pytest.approx(0.025, abs=2e-6)


def test_the_strong_error_is_reached_by_an_overwhelming_intermediate_effect():
    changes = {"arms.1.intermediate.mean": 9, "arms.2.intermediate.mean": 9, "intermediate_endpoint.correlation": 1}
    rates = design(MEANS, RULE | changes).error_rates
    assert rates.intermediate_only == pytest.approx(rates.strong, abs=1e-7)


def test_binary_selection_and_futility_agree_with_enumeration():
    n1, n2, c1, c2, chances = 6, 5, 0.0, 1.1, (0.3, 0.6, 0.45, 0.45)

    def z(control, treated, n):
        p, q = control / n, treated / n
        return (q - p) / math.sqrt(max(p * (1 - p) + q * (1 - q), (n - 1) / n**2) / n)

    def tables(n, ps):
        for counts in itertools.product(range(n + 1), repeat=len(ps)):
            yield (
                counts,
                math.prod(math.comb(n, x) * p**x * (1 - p) ** (n - x) for x, p in zip(counts, ps, strict=True)),
            )

    second = [[(z(*pair, n2), mass) for pair, mass in tables(n2, (chances[0], p))] for p in chances]
    selected, passed = np.zeros(4), 0.0
    for counts, mass in tables(n1, chances):
        leaders = [arm for arm in (1, 2, 3) if counts[arm] == max(counts[1:])]
        if (first := z(counts[0], max(counts[1:]), n1)) > c1:
            selected[leaders] += mass / len(leaders)
            needed = (c2 * math.sqrt(n1 + n2) - first * math.sqrt(n1)) / math.sqrt(n2)
            passed += mass / len(leaders) * sum(m for arm in leaders for value, m in second[arm] if value > needed)
    found = design(MEANS, RESPONSES | given(n1, n2, c1, c2, 3, 2) | {"arms.2.count": 2})
    assert [arm.selected for arm in found.arms] == pytest.approx(selected[1:3], abs=1e-8)
    assert found.looks[1].futility_probability.h1 == pytest.approx(selected.sum() - passed, abs=1e-8)


@pytest.mark.parametrize(("chance", "limit"), [(0.5, math.inf), (0.7, 1.0), (0.2, 1.0)])
def test_the_largest_correlation_of_response_and_survival_is_that_of_tumasian_4_3_and_5_3(chance, limit):
    events = -math.expm1(-limit)
    covariance = chance * min(limit, -math.log(chance)) / events
    expected = covariance / math.sqrt(chance * (1 - chance) / events)
    assert Times((1.0,), limit).link(0, chance, 1.0) == pytest.approx(expected, abs=1e-6)


def test_the_bias_of_the_better_of_two_like_arms_is_the_mean_of_a_maximum():
    """The larger of two standard normal variables has mean 1/√π."""
    alike = {"arms.2.count": 1, "arms.2.mean": 0.5, "arms.2.intermediate.mean": 1}
    bias = design(MEANS, given(25, 75, -9, -9, 3, 2) | alike).bias
    assert bias["h0"].first_cohort == pytest.approx(1 / math.sqrt(25 * math.pi), abs=1e-6)
    assert bias["h1"].both_cohorts == pytest.approx(0.5 * 0.25 / math.sqrt(25 * math.pi), abs=1e-6)


def test_separate_trials_need_the_textbook_phase_3_if_phase_2_always_finds_the_arm():
    found = design(MEANS, RULE | {"arms.1.intermediate.mean": 9})
    assert found.separate_trials.phase_3_per_arm == math.ceil(2 * ((ndtri(0.95) + ndtri(found.power)) / 0.5) ** 2)
    assert found.separate_trials.power == pytest.approx(
        ndtr(0.5 * math.sqrt(found.separate_trials.phase_3_per_arm / 2) - ndtri(0.95))
    )


def test_the_solved_rule_is_within_two_percent_of_the_best_on_a_grid_with_no_second_look():
    found, trial = design(MEANS), assumed(load(MEANS), (1, 1))
    assert 0.0495 < found.type_i_error <= 0.05
    assert 0.8 <= found.power < 0.802

    def smallest(n1, c1):
        def held(n2):
            rule = Rule(n1, n2, c1, -9, 9, 0)
            return rule._replace(
                d2=root(lambda d2: worst_case(trial, rule._replace(d2=d2), True).success - 0.05, 1.6, 2.3, 1e-4)
            )

        return trial.mean_size(held(first_whole(lambda n2: trial.power(held(n2)) >= 0.8, 75, 10, 400) or 400))

    best = min(smallest(n1, c1) for n1 in (11, 14, 17) for c1 in (1.0, 1.35, 1.6))
    assert best < (found.expected_sample_size.h0 + found.expected_sample_size.h1) / 2 < 1.02 * best


def test_linked_control_is_smaller_but_fails_a_drug_that_moves_only_the_intermediate_endpoint():
    strong, linked = design(MEANS), design(MEANS, LINKED)
    assert 0.049 < linked.type_i_error <= 0.05 < linked.error_rates.intermediate_only
    assert strong.error_rates.intermediate_only < 0.05
    assert linked.power >= 0.8
    assert linked.expected_sample_size.h1 < strong.expected_sample_size.h1
    assert min(linked.rule.d1, linked.rule.d2) >= ndtri(0.95)


def test_a_power_near_one_is_reached():
    spec = load(MEANS)
    finder = search(spec, assumed(spec, (1, 1)), 0.998, strong=True)
    assert 0.998 <= finder.trial.power(finder.rounded(finder.unrounded())) < 0.9992


@pytest.mark.parametrize(
    ("base", "mirror"),
    [
        (
            {},
            {
                "arms.1.mean": -0.5,
                "arms.2.mean": -0.3,
                "arms.1.intermediate.mean": -1,
                "arms.2.intermediate.mean": -0.6,
            },
        ),
        (RESPONSES, {f"arms.{arm}.intermediate": {"proportion": p} for arm, p in enumerate((0.7, 0.4, 0.55))}),
    ],
)
def test_lower_may_be_better(base, mirror):
    upright, mirrored = (simulated(MEANS, RULE | base | changes, iterations=1000) for changes in ({}, mirror))
    assert [claim.claimed for claim in mirrored.claims] == pytest.approx([claim.claimed for claim in upright.claims])
    assert mirrored.scenarios["h1"].rejections == upright.scenarios["h1"].rejections


REVIEW = RULE | {"reestimation.maximum": 300}


@pytest.mark.parametrize(
    ("base", "plan", "truth"),
    [
        (MEANS, REVIEW, {"arms.0.sd": 1.4}),
        (MEANS, RULE | RESPONSES, {"arms.1.mean": -0.1, "arms.2.mean": -0.1}),
        (TIMES, RULE, {"arms.1.hazard_ratio": 0.7, "intermediate_endpoint.correlation": 0.9}),
    ],
)
def test_the_planned_trial_under_other_assumptions_has_the_simulated_power(base, plan, truth):
    planned, other = design(base, plan), load(base, plan | truth)
    chunk = runner.run(trials(other, planned, "h1"), planned.sample_size.total, 1, "h1", 10_000)
    found = runner.combine([chunk], 10_000)
    assert power(other, planned) == pytest.approx(found.rejection_rate, abs=3.3 * found.mcse)
    assert power(other, planned) < planned.power - 0.05


def test_reestimation_wins_back_power_and_keeps_the_level_when_the_sd_is_larger():
    fixed, review = design(MEANS, RULE | {"analysis.test": "t"}), design(MEANS, REVIEW)
    noisy = load(MEANS, REVIEW | {"arms.0.sd": 1.4, "simulation.iterations": 20_000})
    assert power(noisy, review) > power(noisy, fixed) + 0.1
    null = runner.combine([api.simulate(noisy, review, "h0")], 20_000)
    assert null.rejection_rate == pytest.approx(fixed.type_i_error, abs=3.3 * null.mcse)
    assert review.reestimation.sizes[-1][1] == pytest.approx(review.reestimation.largest_n2, abs=1)


@pytest.mark.parametrize(
    ("base", "changes", "words"),
    [
        (MEANS, {"hypothesis.sides": 2}, "hypothesis.sides is 2"),
        (MEANS, {"hypothesis.power": None}, "hypothesis.power is missing"),
        (MEANS, RULE | {"hypothesis.power": 0.8}, "hypothesis.power is not used"),
        (MEANS, RULE | {"design.early_alpha": 0.001}, "design.early_alpha is not used"),
        (MEANS, {"intermediate_endpoint.correlation": -0.3}, "between better outcomes"),
        (MEANS, {"intermediate_endpoint.correlation": None}, "intermediate_endpoint.correlation is missing"),
        (MEANS, {"intermediate_endpoint.type": "binary"}, "arms.0.intermediate.mean is not used"),
        (MEANS, {"arms.1.sd": 2}, "assumes one SD"),
        (MEANS, {"arms.2.count": 11}, "2 to 11"),
        (MEANS, {"arms.2.mean": -0.3}, "endpoint.better is missing"),
        (MEANS, {"endpoint.better": "lower"}, "no arm is better"),
        (MEANS, {"arms.1.mean": 0, "arms.2.mean": 0}, "no arm that is better"),
        (MEANS, {"arms.1.mean": 0}, "the most found is"),
        (MEANS, {"arms.0.sd": 1e-6}, "Check the units"),
        (MEANS, RULE | {"reestimation.maximum": 181}, "the planned total is 180"),
        (MEANS, REVIEW | {"analysis.test": "z"}, "Use t"),
        (TIMES, {"intermediate_endpoint.type": "continuous"}, "must be binary"),
        (TIMES, {"arms.1.hazard_ratio": None, "arms.1.survival": {"median": 20}}, "constant hazard ratio"),
        (TIMES, {"follow_up_per_patient": None, "arms.0.survival.cure": 0.2}, "never have the event"),
        (TIMES, {"follow_up_per_patient": 0.01}, "hardly any patient"),
    ],
)
def test_refusals(base, changes, words):
    assert words in refusal(base, changes)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (given(2, 2, 9, 9, 9, 9), "are non-binding"),
        (given(2, 2, -9, -9, -9, -9) | LINKED | {"analysis.test": "t"}, "does not hold the one-sided level"),
    ],
)
@pytest.mark.usefixtures("calculated_once")
def test_the_text_of_an_extreme_rule(changes, said):
    spec = load(MEANS, changes | {"simulation.iterations": 100, "arms.1.name": "*Best*"})
    appendix, section = documents(spec, trialplan.validate(spec))
    assert leaks(appendix + section) == []
    assert said in section
    assert "| Allocation | Equal" in appendix  # where the checklist says that it is
    assert "at most <" not in section
    assert ("only if the definitive endpoint’s standard deviation is no larger" in section) == (spec.test == "z")
    assert "minimize" not in appendix + section
    assert r"\*Best\*" in section


@pytest.mark.parametrize("residue", [-1e-12, 1e-12])
def test_float_residue_in_a_cohort_at_its_floor_does_not_choose_the_rule(monkeypatch, residue):
    def nudged(*arguments, **options):
        found = minimize(*arguments, **options)
        found.x[0] += residue
        return found

    monkeypatch.setattr("trialplan.stats.seamless.search.minimize", nudged)
    rule = trialplan.calculate(trialplan.load_spec(EXAMPLES / "seamless_uncensored.yaml")).rule
    assert (rule.n1, rule.n2) == (21, 51)
