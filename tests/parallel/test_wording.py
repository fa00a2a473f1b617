"""Sentences about two parallel arms that would be false of a neighbouring design."""

import pytest
from support import MEANS, PROPORTIONS, SURVIVAL, load, simulated

from trialplan import api
from trialplan.registry import entry_for
from trialplan.report import check
from trialplan.report.document import Table

LOOK = {"timing": [0.5], "efficacy": {"spending": "obrien_fleming"}}
MARGIN = {"hypothesis.type": "non_inferiority", "hypothesis.margin": 0.3, "endpoint.better": "higher"}
SWITCHING = {"arms.0.switching": {"probability": 0.3, "by": 12, "to": "Drug"}}


def writer(base, changes):
    spec = load(base, changes)
    return entry_for(spec).load("report")(spec, api.calculate(spec))


def prose(blocks):
    return " ".join(block for block in blocks if isinstance(block, str))


def test_the_worked_sizes_of_a_trial_with_looks_are_not_passed_off_as_its_own():
    for base in (MEANS, PROPORTIONS):
        assert "divided by $R$" in prose(writer(base, {"interim": LOOK}).method())
    assert "$R$" not in prose(writer(MEANS, {}).method())


def test_a_look_that_cannot_stop_the_trial_has_no_bounds_to_allow_for():
    resizing = {"type": "unblinded", "conditional_power": 0.9, "promising_from": 0.3, "maximum": 300}
    words = writer(MEANS, {"interim": {"timing": [0.5]}, "reestimation": resizing})
    assert "these bounds" not in prose(words.method())
    assert "allowing for" not in words.protocol_method()


def test_a_running_trial_gives_its_own_power_and_the_sides_of_its_error():
    two_sided = {"hypothesis.sides": 2, "hypothesis.alpha": 0.05, "interim": LOOK | {"reached": [20]}}
    words = writer(MEANS, MARGIN | two_sided)
    assert words.summary().endswith(f"at 20 participants, and the power is {words.design.as_run.power:.1%}.")
    assert "type I error is 2.5% one-sided" in prose(words.decision_rules())


def test_equal_arms_pool_unequal_variances_to_the_true_standard_error():
    assert "rather than $s$" not in prose(writer(MEANS, {"arms.1.sd": 1.5}).method())
    assert "rather than $s$" in prose(writer(MEANS, {"arms.1.sd": 1.5, "arms.1.allocation": 2}).method())


def test_with_a_margin_the_effect_solved_for_is_not_one_to_detect():
    words = writer(MEANS, MARGIN | {"arms.1.mean": None, "sample_size": 200})
    assert "Least favourable effect" in dict(words.key_numbers())
    assert "detectable" not in words.protocol_method()


def test_the_limits_of_equivalence_are_both_given():
    hypothesis = {"type": "equivalence", "margin": 1, "alpha": 0.05, "power": 0.8}
    words = writer(MEANS, {"hypothesis": hypothesis, "endpoint.unit": "points"})
    assert dict(words.key_numbers())["Margin"] == "−1 point to 1 point"


def test_a_restricted_mean_is_given_for_each_arm_and_its_hazard_ratio_is_on_treatment():
    assumed = writer(SURVIVAL, SWITCHING | {"analysis": {"test": "rmst", "tau": 18}}).endpoint.assumed_outcomes()
    assert "hazard ratio on treatment is assumed to be 0.6" in assumed
    assert "13.39 months on Drug and 11.5 months on Control" in assumed


def test_the_events_of_a_look_on_a_date_are_only_expected():
    for at, label in (("time", "Expected events (information)"), ("events", "Events (information)")):
        blocks = writer(SURVIVAL, {"interim": LOOK, "analysis.at": at, "method": "schoenfeld"}).protocol()
        assert label in next(block for block in blocks if isinstance(block, Table)).header


def test_switching_is_not_said_to_be_allowed_for_in_a_test_against_a_margin():
    margin = {"hypothesis.type": "non_inferiority", "hypothesis.margin": 1.4, "arms.1.hazard_ratio": 1}
    design = writer(SURVIVAL, SWITCHING | margin).design
    assert design.type_i_error > 0.025
    assert any("can exceed the significance level" in note.text for note in design.notes)


def test_a_test_that_the_spec_chose_is_not_listed_as_the_default():
    strata = [{"name": name, "share": 0.5, "survival": {"median": median}} for name, median in (("a", 9), ("b", 20))]
    words = writer(SURVIVAL, {"arms.0.survival": None, "strata": strata, "analysis.stratified": False})
    assert [row.basis for row in words.assumptions() if row.label == "Test"] == ["given"]


def notes(base, changes):
    return {note.code for note in api.calculate(load(base, changes)).notes}


def test_a_binary_design_says_when_its_error_rates_cannot_be_trusted():
    extreme = {"analysis.test": "wald", "arms.0.proportion": 0.05, "arms.1.proportion": 0.95}
    assert notes(PROPORTIONS, extreme) == {"few_outcomes"}
    assert notes(PROPORTIONS, {}) == set()
    small = {"method": "exact", "hypothesis.power": None, "sample_size": 20}
    assert notes(PROPORTIONS, small | {"analysis.test": "wald"}) == {"alpha_exceeded"}
    assert notes(PROPORTIONS, small | {"analysis.test": "fisher"}) == set()


def test_no_power_is_given_for_dropout_that_leaves_too_few_to_test():
    spec = load(MEANS, {"arms.1.mean": 8})
    assert min(row.power for row in api.explore(spec, api.calculate(spec)).sensitivity) > 0.1


@pytest.mark.parametrize("seed", [1, 2, 3, 4])
def test_equivalence_quotes_the_worse_of_its_two_type_i_errors(seed):
    changes = {"hypothesis.type": "equivalence", "hypothesis.margin": 1, "hypothesis.sides": None, "arms.1.mean": 0}
    validation = simulated(MEANS, changes | {"simulation.seed": seed}, 1000)
    worse = max(validation.scenarios[name].rejection_rate for name in ("h0", "h0_other"))
    assert f" at {worse:.2%}" in check.for_protocol(validation)
