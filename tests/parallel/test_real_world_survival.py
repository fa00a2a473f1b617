import math

import pytest
from parallel.variety import DELAYED, LATE, NI, OBF, REAL_WORLD, RMST, STRATA, SWITCHING, looks
from scipy import integrate
from support import SURVIVAL, design, documents, leaks, load, refusal, simulated

import trialplan
from trialplan import api


@pytest.mark.parametrize("name", REAL_WORLD)
@pytest.mark.usefixtures("calculated_once")
def test_simulation_bears_out_every_claim(name, sweep):
    base, changes = REAL_WORLD[name]
    spec = load(base, changes | {"simulation.iterations": 8000 if sweep else 4000})
    validation = trialplan.validate(spec)
    assert [claim.message for claim in validation.claims if claim.verdict == "fail"] == []
    power = next(claim for claim in validation.claims if claim.kind == "power")
    assert power.simulated == pytest.approx(power.claimed, abs=3.3 * power.mcse + 0.006)
    appendix, section = documents(spec, validation)
    assert leaks(appendix + section) == []
    assert ("switch" in section) == spec.switching
    assert ("stratum" in section) == bool(spec.strata)
    assert ("log-rank" in section.partition("## References")[0]) == (spec.analysis.test == "logrank")


def test_rmst_and_its_variance_match_the_closed_form_without_censoring():
    result, tau = design(SURVIVAL, RMST), 18
    rates = [math.log(2) / 12, 0.6 * math.log(2) / 12]
    means = [(1 - math.exp(-rate * tau)) / rate for rate in rates]
    squares = [2 * (1 - math.exp(-rate * tau) * (1 + rate * tau)) / rate**2 for rate in rates]
    variance = sum(2 * (square - mean**2) for square, mean in zip(squares, means, strict=True))
    assert result.effect.difference == pytest.approx(means[1] - means[0])
    assert result.unrounded.sample_size == pytest.approx(2.8015852**2 * variance / (means[1] - means[0]) ** 2)


def test_a_milestone_without_censoring_is_the_wald_test_of_two_proportions():
    p0, p1 = 0.5, 0.5**0.6
    expected = 2.8015852**2 * 2 * (p0 * (1 - p0) + p1 * (1 - p1)) / (p1 - p0) ** 2
    assert design(SURVIVAL, analysis={"test": "milestone", "tau": 12}).unrounded.sample_size == pytest.approx(expected)


def test_weights_of_zero_and_strata_that_are_alike_change_nothing():
    plain = design(SURVIVAL, DELAYED).unrounded.sample_size
    alike = STRATA | {"strata": [{"name": name, "share": 0.5, "survival": {"median": 12}} for name in "ab"]}
    assert design(SURVIVAL, DELAYED | LATE | {"analysis.gamma": 0}).unrounded.sample_size == pytest.approx(plain)
    assert design(SURVIVAL, DELAYED | alike).unrounded.sample_size == pytest.approx(plain)


def test_a_late_weighted_test_has_less_information_than_its_share_of_events():
    """Under the null with equal arms, the information of FH(0, 1) is the integral of F² over the events."""
    result = design(SURVIVAL, DELAYED | LATE | {"accrual.duration": 0} | looks(None, events=[80], efficacy=OBF))
    share = [look.events / result.sample_size.total for look in result.looks]
    amounts = [integrate.quad(lambda failed: failed**2, 0, each)[0] for each in share]
    assert result.looks[0].information == pytest.approx(amounts[0] / amounts[1], rel=1e-6)


def test_timing_is_by_the_statistics_own_information():
    result = design(SURVIVAL, DELAYED | LATE | looks([0.5], efficacy=OBF))
    assert result.unrounded.looks[0].information == pytest.approx(0.5)
    assert result.looks[0].events / result.events > 0.7


def test_a_count_that_is_never_reached_still_ends_the_trial():
    """One stratum is partly cured and nobody is lost, so some patients never leave."""
    changes = STRATA | {"strata.0.survival": {"cure": 0.5, "median": 2}, "strata.1.survival.median": 1, "follow_up": 30}
    assert "events_may_run_out" in [note.code for note in design(SURVIVAL, changes).notes]
    assert simulated(SURVIVAL, changes, 4000).verdict != "fail"


def test_switching_inflates_the_error_of_a_non_inferiority_test_and_the_design_says_so():
    changes = NI | SWITCHING | {"hypothesis.margin": 1.5, "arms.1.hazard_ratio": 1}
    result, validation = design(SURVIVAL, changes), simulated(SURVIVAL, changes, 10_000)
    assert validation.verdict == "fail"
    assert result.type_i_error == pytest.approx(validation.scenarios["h0"].rejection_rate, abs=0.012)
    assert result.type_i_error > 0.05


def test_the_complications_add_up_to_the_size_and_the_late_test_wins_under_delay():
    spec = load(SURVIVAL, DELAYED | SWITCHING | {"dropout.hazard": 0.01})
    result = trialplan.calculate(spec)
    explored = api.explore(spec, result)
    first, *steps = explored.build_up
    assert [step.name for step in steps] == ["changing_hazards", "loss", "switching"]
    assert first.sample_size == design(SURVIVAL, {"arms.1.hazard_ratio": 0.5}).sample_size.total
    assert first.sample_size + sum(step.added for step in steps) == result.sample_size.total
    logrank = explored.other_tests[0]
    late = next(row for row in explored.other_tests if (row.rho, row.gamma) == (0, 1))
    assert late.power > logrank.power
    assert logrank.proportional_power == max(row.proportional_power for row in explored.other_tests)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"analysis": {"test": "rmst", "tau": 30}}, "analysis.tau is 30, but follow-up cannot reach it"),
        (RMST | {"follow_up": None, "follow_up_per_patient": 12}, "cannot reach it"),
        (RMST | looks(None, times=[15], efficacy=OBF), "before follow-up can reach the horizon"),
        ({"analysis.test": "rmst"}, "analysis.tau is missing"),
        ({"analysis.rho": 1}, "analysis.rho is not used"),
        (LATE | NI | {"hypothesis.margin": 1.3}, "not available for non_inferiority"),
        (RMST | NI | {"hypothesis.margin": 30}, "has only"),
        (SWITCHING | {"method": "schoenfeld"}, "without switching"),
        ({"arms.0.switching": {"hazard": 0.1, "to": "Control"}}, "another arm: Drug"),
        (STRATA | {"strata.0.share": 0.5}, "add up to 0.9"),
        ({"strata": STRATA["strata"]}, "arms.0.survival is not used"),
        (
            {"arms.0.survival": {"points": [{"at": 6, "probability": 0.5}, {"at": 9, "probability": 0.6}]}},
            "cannot rise from 0.5",
        ),
    ],
)
def test_what_cannot_be_done_is_refused(changes, words):
    assert words in refusal(SURVIVAL, changes)
