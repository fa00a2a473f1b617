"""What designs attain, against enumeration written here and against simulation."""

import itertools
import math

import numpy as np
import pytest
from prose_numbers import untraced_in_documents
from scipy import stats
from simulation.two_by_two import SMALL, chance, score_z
from support import MEANS, PROPORTIONS, SURVIVAL, design, documents, load, simulated

import trialplan
from trialplan import api

HALF_WAY = {"interim": {"timing": [0.5], "efficacy": {"spending": "obrien_fleming"}}}
FOR_ANY = {
    "arms": [{"name": "Control", "proportion": 0.1}, {"name": "Dose", "proportion": 0.3, "count": 3}],
    "analysis.comparison": "dunnett",
    "hypothesis.power_for": "any",
}
DELAYED = {
    "arms.0.survival.median": 15,
    "arms.1.hazard_ratio": [{"until": 4, "value": 1}, {"value": 0.6}],
    "hypothesis.power": 0.9,
    "follow_up": 24,
    "analysis.at": "time",
    "interim": {"times": [12, 24], "futility": {"spending": "hwang_shih_decani", "gamma": -2}},
}


def test_a_small_binary_trial_has_the_error_rates_of_its_tables_and_leads_with_them():
    spec, cut = load(PROPORTIONS, SMALL | {"simulation.iterations": 1000}, sample_size=98), stats.norm.isf(0.025)
    result = trialplan.calculate(spec)
    assert result.attained.power == pytest.approx(chance(lambda z: z >= cut, (49, 49), (0.1, 0.35)))
    assert result.attained.type_i_error == pytest.approx(chance(lambda z: abs(z) >= cut, (49, 49), (0.1, 0.1)))
    appendix, protocol = documents(spec)
    assert f"This gives 86.9% power ({result.power:.1%} by the formula)" in protocol
    assert "the calculated type I error is 5.94%" in appendix


def test_dropout_is_averaged_over():
    kept = stats.binom(30, 0.8)
    exact = sum(
        kept.pmf(n0) * kept.pmf(n1) * chance(lambda z: z >= stats.norm.isf(0.025), (n0, n1), (0.1, 0.35))
        for n0, n1 in itertools.product(range(12, 31), repeat=2)
    )
    found = design(PROPORTIONS, SMALL | {"dropout.probability": 0.2}, sample_size=60)
    assert found.attained.power == pytest.approx(exact, abs=0.002)


def test_a_futility_bound_at_zero_takes_the_ties_and_needs_no_wider_tolerance():
    changes = SMALL | HALF_WAY | {"interim.futility.z": 0, "sample_size": 80}
    stopped = design(PROPORTIONS, changes).looks[0].futility_probability.h0
    harm = -stats.norm.isf(design(PROPORTIONS, changes).looks[0].efficacy_p / 2)
    no_statistic = 0.9**40  # nobody responds
    assert stopped + no_statistic == pytest.approx(chance(lambda z: (z <= 0) & (z > harm), (20, 20), (0.1, 0.1)))
    claims = [claim for claim in simulated(PROPORTIONS, changes).claims if claim.kind == "probability"]
    assert {(claim.allowance, claim.verdict) for claim in claims} == {(0, "pass")}


def test_a_t_test_stops_at_its_first_look_as_the_non_central_t_says():
    look = design(MEANS, HALF_WAY | {"arms.1.mean": 0.8, "hypothesis.power": 0.9}).looks[0]
    df = look.sample_size - 2
    expected = stats.nct.sf(stats.t.isf(look.efficacy_p, df), df, 0.8 * math.sqrt(look.sample_size) / 2)
    assert look.efficacy_probability.h1 == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    "changes",
    [
        {"hypothesis.sides": 2, "hypothesis.alpha": 0.05},
        {"hypothesis.type": "equivalence", "hypothesis.margin": 0.8, "arms.1.mean": 0, "reestimation.minimum": 28},
        {"arms.1.allocation": 2, "dropout.probability": 0.1},
    ],
)
def test_a_blinded_review_has_the_error_rates_of_its_simulated_trials(changes):
    review = {"arms.1.mean": 0.8, "reestimation": {"type": "blinded", "timing": 0.4, "maximum": 120}} | changes
    found, scenarios = design(MEANS, review).attained, simulated(MEANS, review, 100_000).scenarios
    assert found.power == pytest.approx(scenarios["h1"].rejection_rate, abs=0.005)
    assert found.type_i_error == pytest.approx(scenarios["h0"].rejection_rate, abs=0.002)


def test_a_method_that_is_already_exact_has_nothing_closer():
    assert design(MEANS).attained is design(PROPORTIONS, method="exact").attained is None


def test_several_proportions_have_the_powers_of_every_set_of_tables():
    result = design(PROPORTIONS, FOR_ANY | {"hypothesis.power": None}, sample_size=176)
    counts = np.arange(45)
    wins = (score_z(counts[:, None], counts, 44, 44) >= result.critical_value) @ stats.binom.pmf(counts, 44, 0.3)
    control, found = stats.binom.pmf(counts, 44, 0.1), result.attained.powers
    assert (found.each, found.any, found.all) == pytest.approx(control @ np.c_[wins, 1 - (1 - wins) ** 3, wins**3])


def test_a_default_size_that_falls_short_is_raised_and_the_documents_say_so():
    spec = load(PROPORTIONS, FOR_ANY | {"simulation.iterations": 20_000})
    result, check = trialplan.calculate(spec), trialplan.validate(spec)
    assert (result.attained.raised_from, result.attained.power >= 0.8) == (176, True)
    assert check.scenarios["h1"].rejection_rate == pytest.approx(result.attained.power, abs=0.01)
    appendix, protocol = documents(spec, check)
    assert "The formula reaches the target with 176 participants" in appendix
    assert "the size was raised" in protocol
    assert untraced_in_documents(spec, result, check, api.explore(spec, result)) == []


def test_a_named_method_keeps_its_size_and_is_judged_against_the_target():
    check = simulated(PROPORTIONS, FOR_ANY | {"method": "normal"})
    assert [claim.label for claim in check.claims if claim.verdict == "fail"] == ["Power, against its target"]


def test_beta_is_spent_as_stated_under_a_delayed_effect():
    result, measures = design(SURVIVAL, DELAYED), simulated(SURVIVAL, DELAYED).scenarios["h1"].measures
    spent = np.diff([0, *(0.1 * math.expm1(2 * look.information) / math.expm1(2) for look in result.looks[:2])])
    assert [look.futility_probability.h1 for look in result.looks[:2]] == pytest.approx(spent, abs=0.001)
    assert [measures[f"futility_{look}"].value for look in (1, 2)] == pytest.approx(spent, abs=0.005)


def test_an_interval_that_is_wholly_allowed_is_conclusive():
    claim = simulated(PROPORTIONS, {"analysis.test": "fisher"}, iterations=10_000).claims[0]
    assert (claim.kind, claim.verdict, claim.interval[1] < claim.allowed[1]) == ("alpha", "pass", True)


def test_a_wider_tolerance_is_stated_beside_the_verdict():
    appendix, protocol = documents(load(MEANS, {"simulation": {"iterations": 500, "tolerance": {"power": 0.5}}}))
    caveat = "wider tolerances than the defaults: power 0.5."
    assert (appendix.count(caveat), protocol.count(caveat)) == (2, 1)
