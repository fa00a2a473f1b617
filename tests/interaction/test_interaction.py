"""Designs for a ratio of hazard ratios or of odds ratios."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm
from support import as_planned, design, documents, leaks, load, refusal, simulated

import trialplan
from trialplan.simulation.statistics.cox import Cox
from trialplan.simulation.statistics.logrank import RiskSets
from trialplan.stats.interaction import reciprocal_sum

COMMON = {
    "design": {"type": "interaction"},
    "arms": [{"name": "Control"}, {"name": "Drug"}],
    "hypothesis": {"alpha": 0.05, "sides": 2, "power": 0.8},
}
HAZARDS = COMMON | {
    "endpoint": {"type": "time_to_event"},
    "subgroups": [
        {"name": "A", "share": 0.5, "survival": {"median": 12}, "hazard_ratio": 1},
        {"name": "B", "share": 0.5, "survival": {"median": 8}, "hazard_ratio": 0.4},
    ],
    "accrual": {"duration": 12},
    "follow_up": 18,
}
ODDS = COMMON | {
    "endpoint": {"type": "binary"},
    "subgroups": [
        {"name": "A", "share": 0.6, "proportion": 0.3, "odds_ratio": 1.2},
        {"name": "B", "share": 0.4, "proportion": 0.2, "interaction_ratio": 4},
    ],
}
DRIFT = norm.ppf(0.975) + norm.ppf(0.8)


def test_schmoors_example():
    """Schmoor et al. (2000), section 4, as the R package powerSurvEpi documents it: 139 events and a ratio of 3."""
    variance = reciprocal_sum(139 * np.array([50, 21, 78, 35]) / 184)
    assert norm.cdf(math.log(3) / variance**0.5 - norm.ppf(0.975)) == pytest.approx(0.8227, abs=0.002)


def test_an_interaction_as_large_as_the_main_effect_takes_four_times_the_events():
    """Barthel's thesis, 9.2. The main effect's trial then has half the drift."""
    result = design(HAZARDS, {"design.main_effect": 0.9, "subgroups.1.hazard_ratio": 0.9}, method="schmoor")
    assert result.unrounded.events == pytest.approx(16 * (DRIFT / math.log(0.9)) ** 2)
    assert result.events / result.main_effect_trial.events == pytest.approx(4, abs=0.005)
    assert result.main_effect_trial.interaction_power == pytest.approx(norm.cdf(DRIFT / 2 - 1.96), abs=0.001)


def test_peterson_and_george_from_the_closed_form_for_exponential_events():
    hazards = math.log(2) / np.array([12, 12, 8, 20])
    chances = 1 - (np.exp(-18 * hazards) - np.exp(-30 * hazards)) / (12 * hazards)
    expected = np.sum(4 / chances) * (DRIFT / math.log(0.4)) ** 2
    assert design(HAZARDS, method="peterson_george").unrounded.sample_size == pytest.approx(expected)


def test_the_binary_error_is_that_of_statsmodels_on_the_expected_counts():
    import statsmodels.api as sm

    result = design(ODDS, {"arms.1.allocation": 2}, dropout={"probability": 0.1})
    sizes = 0.9 * np.outer([0.6, 0.4], result.sample_size.per_arm).ravel()
    odds = np.array([3 / 7, 1.2 * 3 / 7, 1 / 4, 4.8 / 4])
    columns = [[1, arm, subgroup, arm * subgroup] for subgroup in (0, 1) for arm in (0, 1)]
    halves = np.repeat(sizes, 2) * np.column_stack([odds, np.ones(4)]).ravel() / np.repeat(1 + odds, 2)
    fit = sm.GLM([1, 0] * 4, np.repeat(columns, 2, axis=0), sm.families.Binomial(), freq_weights=halves).fit()
    assert (math.exp(fit.params[3]), fit.bse[3]) == pytest.approx((4, result.standard_error), rel=1e-5)
    assert result.sample_size.total % 3 == 0
    assert 0.8 <= result.power < 0.81


def test_the_simulators_cox_fit_is_that_of_lifelines():
    from lifelines import CoxPHFitter

    random, treated = np.random.default_rng(3), np.arange(60) % 3 == 0
    time, event = random.exponential(np.where(treated, 4, 1), (2, 60)), random.random((2, 60)) < 0.7
    event[1] &= ~treated
    found = Cox(RiskSets(time, event, treated)).log_hazard_ratio()
    fit = CoxPHFitter().fit(pd.DataFrame({"t": time[0], "e": event[0], "x": treated * 1}), "t", "e")
    assert found.value[0] == pytest.approx(fit.params_["x"], abs=1e-4)
    assert found.variance[0] == pytest.approx(fit.standard_errors_["x"] ** 2, rel=1e-3)
    assert np.isnan(found.value[1])


@pytest.mark.parametrize(
    ("base", "changes"),
    [
        (
            HAZARDS,
            {
                "arms.1.allocation": 2,
                "analysis.at": "time",
                "subgroups.0.survival": {"weibull": {"shape": 2, "scale": 15}},
            },
        ),
        (HAZARDS, {"hypothesis": {"alpha": 0.05, "sides": 1}, "sample_size": 151, "subgroups.1.hazard_ratio": 2}),
        (ODDS, {"hypothesis": {"alpha": 0.05, "sides": 1}, "sample_size": 300, "subgroups.0.odds_ratio": 0.574}),
    ],
)
def test_simulation_agrees_and_the_documents_are_whole(base, changes):
    checked = simulated(base, changes, iterations=3000)
    for claim in checked.claims:
        assert claim.simulated == pytest.approx(claim.claimed, abs=3.5 * claim.mcse)
    assert leaks("\n".join(documents(load(base, changes), checked))) == []


def test_the_planned_design_under_other_assumptions():
    planned = design(HAZARDS)
    found = [as_planned(load(HAZARDS, {"subgroups.1.hazard_ratio": ratio}), planned) for ratio in (0.4, 1.000001, 2)]
    assert found == pytest.approx([planned.power, 0.025, 0], abs=1e-4)


def test_a_count_that_may_not_be_reached_costs_participants():
    capped = {"follow_up": None, "follow_up_per_patient": 6}
    counted, dated = design(HAZARDS, capped), design(HAZARDS, capped | {"analysis.at": "time"})
    assert [note.code for note in counted.notes] == ["events_may_run_out"]
    assert counted.sample_size.total > dated.sample_size.total + 4


def test_effects_that_cancel_leave_no_main_effect_to_size_for():
    assert (
        design(HAZARDS, {"subgroups.0.hazard_ratio": 0.7, "subgroups.1.hazard_ratio": 1 / 0.7}).main_effect_trial
        is None
    )


def test_the_subgroups_names_change_no_number():
    spec = load(ODDS, {"subgroups.0.name": "Renamed"})
    assert spec.numeric_part() == load(ODDS).numeric_part()
    assert trialplan.calculate(trialplan.load_spec(spec.numeric_part())) == design(ODDS)


@pytest.mark.parametrize(
    ("base", "changes", "message"),
    [
        (HAZARDS, {"subgroups.1.hazard_ratio": 1}, "subgroups.1.hazard_ratio gives both subgroups one effect"),
        (HAZARDS, {"subgroups.1.hazard_ratio": 0.999}, "needs more than the limit"),
        (HAZARDS, {"subgroups.1.hazard_ratio": 1000}, "too little information"),
        (HAZARDS, {"subgroups.1.share": 0.4}, "add up to 0.9"),
        (HAZARDS, {"subgroups.1.interaction_ratio": 0.4}, "Keep one"),
        (HAZARDS, {"follow_up": None}, "follow_up is missing"),
        (HAZARDS, {"interim.timing": [0.5]}, "interim is not available for an interaction"),
        (HAZARDS, {"sample_size": 100}, "but so is everything that decides it"),
        (ODDS, {"sample_size": 8, "hypothesis.power": None}, "too few for an estimate"),
    ],
)
def test_refusals(base, changes, message):
    assert message in refusal(base, changes)
