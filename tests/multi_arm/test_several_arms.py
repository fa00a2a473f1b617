"""Global and trend tests against published sizes, libraries and simulation."""

import math

import numpy as np
import pytest
from lifelines.statistics import multivariate_logrank_test
from multi_arm.three_arms import DELAYED, RATES, STRATA, TIMES, TREND
from scipy import integrate, stats
from support import design, documents, leaks, load, refusal, simulated

from trialplan.simulation.multi_arm import statistics
from trialplan.stats.multi_arm.power import squared_length_above

VARIETY = {
    "distant and unequal": (TIMES, {"arms.2.hazard_ratio": 0.35, "arms.0.allocation": 2}),
    "delayed": (TIMES, DELAYED | {"analysis": {"test": "fleming_harrington", "rho": 0, "gamma": 1}}),
    "stratified trend": (TIMES, TREND | {"arms.0.survival": None, "strata": STRATA, "analysis.test": "tarone_ware"}),
    "switching, on a date": (
        TIMES,
        {"arms.0.switching": {"hazard": 0.1, "to": "B"}, "dropout": {"hazard": 0.1}, "analysis.at": "time"},
    ),
    "count and rate": (TIMES, {"arms.2.count": 2, "accrual": {"rate": 90}}),
    "cure and a limit": (TIMES, TREND | {"arms.0.survival.cure": 0.2, "follow_up_per_patient": 2}),
    "given size": (TIMES, {"sample_size": 200, "hypothesis.power": None}),
    "proportions": (RATES, {"arms.1.count": 2, "arms.2.dropout": {"probability": 0.2}}),
    "trend in proportions": (RATES, TREND | {"hypothesis.sides": 1, "arms.0.allocation": 2}),
}


@pytest.mark.parametrize(
    ("first", "second", "total"), [(0.6, 0.9, 344), (0.7, 0.8, 714), (0.8, 0.7, 714), (0.9, 0.6, 344), (0.8, 0.8, 1357)]
)
def test_barthel_table_3_1(first, second, total):
    changes = {"arms.1.hazard_ratio": first, "arms.2.hazard_ratio": second, "hypothesis.power": 0.9}
    assert math.ceil(design(TIMES, changes, method="barthel").unrounded.sample_size) == total


@pytest.mark.parametrize("name", VARIETY)
@pytest.mark.usefixtures("calculated_once")
def test_direct_power_holds_in_simulation_and_the_text_resolves(name):
    base, changes = VARIETY[name]
    validation = simulated(base, changes, iterations=8000)
    power = next(claim for claim in validation.claims if claim.kind == "power")
    assert power.simulated == pytest.approx(power.claimed, abs=0.02)
    assert [claim.label for claim in validation.claims if claim.verdict == "fail"] == []
    assert leaks("\n".join(documents(load(base, changes), validation))) == []


@pytest.mark.parametrize("base", [TIMES, RATES])
@pytest.mark.parametrize("method", ["barthel", "barthel_distant"])
def test_the_approximations_hold_for_moderate_effects(base, method):
    power = simulated(base, TREND, iterations=5000, method=method).claims[1]
    assert power.simulated == pytest.approx(power.claimed, abs=0.025)


def test_local_power_for_proportions_is_that_of_pearsons_noncentrality():
    shift = stats.chi2_contingency([[20, 30, 40], [80, 70, 60]]).statistic
    found = design(RATES, {"hypothesis.power": None}, sample_size=300, method="barthel")
    assert found.power == pytest.approx(stats.ncx2.sf(stats.chi2.isf(0.05, 2), 2, shift))


def test_distant_power_for_a_trend_in_proportions_is_the_closed_form():
    z = (100 * 0.2 - stats.norm.isf(0.025) * math.sqrt(200 * 0.3 * 0.7)) / math.sqrt(100 * (0.16 + 0.24))
    found = design(RATES, TREND | {"hypothesis.power": None}, sample_size=300, method="barthel_distant")
    assert found.power == pytest.approx(stats.norm.cdf(z))


def test_squared_length_with_unequal_variances():
    inside = integrate.quad(lambda x: stats.norm.pdf(x, 1, 0.5) * stats.ncx2.cdf((9 - x * x) / 2, 1, 2), -3, 3)[0]
    assert squared_length_above(9, np.array([1.0, 2.0]), np.diag([0.25, 2.0])) == pytest.approx(1 - inside, abs=1e-7)


@pytest.mark.parametrize(
    ("exponents", "options"),
    [
        ((0, 0, 0), {}),
        ((0, 0, 0.5), {"weightings": "tarone-ware"}),
        ((1, 1, 0), {"weightings": "fleming-harrington", "p": 1, "q": 1}),
    ],
)
def test_logrank_against_lifelines(exponents, options):
    random, arm = np.random.default_rng(1), np.arange(120) % 4
    time, event = random.exponential(1 + arm / 3), random.random(120) < 0.7
    found = statistics.logrank(time[None], event[None], arm, exponents).chi_square()[0]
    assert found == pytest.approx(multivariate_logrank_test(time, arm, event, **options).test_statistic)


def test_proportions_against_scipy():
    events, seen, doses = np.array([5, 9, 17]), np.array([30, 25, 40]), [0, 1, 5]
    scores = statistics.proportions(events[None], seen[None])
    assert scores.chi_square()[0] == pytest.approx(stats.chi2_contingency([events, seen - events]).statistic)
    outcomes = np.concatenate([np.arange(n) < x for x, n in zip(events, seen, strict=True)]).astype(float)
    assert scores.trend(doses)[0] == pytest.approx(math.sqrt(95) * stats.pearsonr(np.repeat(doses, seen), outcomes)[0])


@pytest.mark.parametrize(
    ("base", "changes", "words"),
    [
        (TIMES, {"hypothesis.sides": 1}, "no direction"),
        (TIMES, {"arms.1.dose": 1}, "arms.1.dose"),
        (TIMES, {"analysis.comparison": "trend"}, "arms.0.dose"),
        (TIMES, {"arms.1.hazard_ratio": 1, "arms.2.hazard_ratio": 1}, "no difference"),
        (TIMES, {"arms.1.hazard_ratio": 1, "arms.2.hazard_ratio": 0.999}, "limit"),
        (TIMES, {"arms.1.hazard_ratio": None}, "arms.1.hazard_ratio"),
        (TIMES, {"follow_up": None}, "follow_up"),
        (TIMES, {"accrual": None}, "accrual"),
        (TIMES, {"arms.0.count": 2}, "arms.0.count"),
        (TIMES, {"arms.1.count": "many"}, "arms.1.count"),
        (TIMES, {"sample_size": 300}, "Leave out the one to solve for"),
        (RATES, TREND | {"arms.2.proportion": 0.2}, "no trend"),
        (RATES, {"arms.2.proportion": None, "arms.2.risk_ratio": 6}, "arms.2.risk_ratio"),
        (RATES, {"arms.2.name": "a"}, "more than once"),
    ],
)
def test_refusals(base, changes, words):
    assert words in refusal(base, changes)
