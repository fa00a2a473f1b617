"""Interim analyses of global and trend tests, against published bounds, plain integration and simulation."""

import math

import numpy as np
import pytest
from multi_arm.three_arms import DELAYED, RATES, STRATA, TIMES, TREND
from scipy import integrate, stats
from support import design, documents, leaks, load, refusal, simulated

from trialplan.stats.multi_arm import chi_square_bounds
from trialplan.stats.multi_arm.paths import Paths
from trialplan.stats.multi_arm.power import Comparison, Moments
from trialplan.stats.spending import spent

EFFICACY = {"interim": {"timing": [0.4, 0.7], "efficacy": {"spending": "obrien_fleming"}}}
BOTH = EFFICACY | {"interim.futility": {"spending": "kim_demets", "rho": 2}}
FIFTHS = (0.2, 0.4, 0.6, 0.8, 1.0)
LATE = {"analysis": {"test": "fleming_harrington", "rho": 0, "gamma": 1}}
VARIETY = {
    "global": (TIMES, BOTH),
    "delayed and weighted": (TIMES, BOTH | DELAYED | LATE | {"accrual": {"rate": 150}}),
    "stratified trend": (TIMES, BOTH | TREND | {"arms.0.survival": None, "strata": STRATA}),
    "given size": (TIMES, EFFICACY | {"sample_size": 301, "hypothesis.power": None, "arms.2.count": 2}),
    "proportions": (RATES, BOTH | {"arms.1.count": 2, "arms.2.dropout": {"probability": 0.2}}),
    "futility only": (RATES, BOTH | {"interim.efficacy": None, "interim.futility.looks": [2]}),
}


def test_one_degree_of_freedom_gives_lan_and_demets_pocock_type_bounds():
    bounds = chi_square_bounds.spending(1, FIFTHS, tuple(spent("pocock", 0, 0.05, t) for t in FIFTHS))
    assert np.sqrt(bounds) == pytest.approx([2.438, 2.427, 2.410, 2.397, 2.386], abs=6e-4)


def test_a_trend_has_the_published_obrien_fleming_type_bounds():
    found = design(
        TIMES, EFFICACY | TREND | {"interim.timing": list(FIFTHS), "hypothesis.power": None}, sample_size=20_000
    )
    assert [look.efficacy_bound for look in found.looks] == pytest.approx([4.877, 3.357, 2.680, 2.290, 2.031], abs=2e-3)


@pytest.mark.parametrize("freedom", [2, 5, 11])
def test_two_looks_spend_alpha_by_plain_integration(freedom):
    first, final = chi_square_bounds.spending(freedom, (0.6, 1.0), (0.01, 0.05))
    later = integrate.quad(
        lambda q: stats.chi2.pdf(q, freedom) * stats.ncx2.sf(final / 0.4, freedom, q * 0.6 / 0.4), 0, first
    )[0]
    assert (stats.chi2.sf(first, freedom), later) == pytest.approx((0.01, 0.04), abs=1e-8)


@pytest.mark.parametrize("freedom", [2, 11])
def test_the_paths_spend_what_the_recursion_does(freedom):
    cumulative = (0.005, 0.005, 0.02, 0.03, 0.05)
    bounds = chi_square_bounds.spending(freedom, FIFTHS, cumulative)
    paths = Paths(Comparison(freedom + 1, 0.05), [Moments(np.zeros(freedom), np.eye(freedom))] * 5, FIFTHS)
    assert bounds[1] == math.inf
    assert np.cumsum(paths.endings(bounds, [-math.inf] * 4).efficacy) == pytest.approx(cumulative, abs=1.5e-3)


def test_many_looks_that_spend_nothing_leave_the_usual_critical_value():
    bounds = chi_square_bounds.spending(3, tuple(np.arange(1, 11) / 10), (0.0,) * 9 + (0.05,))
    assert bounds[-1] == pytest.approx(stats.chi2.isf(0.05, 3))


@pytest.mark.parametrize("base", [TIMES, RATES])
def test_a_look_that_spends_nothing_leaves_the_power_of_one_analysis(base):
    given = {"hypothesis.power": None, "sample_size": 240}
    idle = {"interim": {"timing": [0.5], "efficacy": {"spending": [1e-12]}}}
    assert design(base, given | idle).power == pytest.approx(design(base, given).power, abs=5e-4)


def test_futility_spends_the_stated_beta():
    looks = design(TIMES, BOTH).looks[:-1]
    lost = np.cumsum([look.end_probability.h1 - look.efficacy_probability.h1 for look in looks])
    assert lost == pytest.approx([0.2 * look.information**2 for look in looks], abs=1e-4)


@pytest.mark.parametrize("name", VARIETY)
@pytest.mark.usefixtures("calculated_once")
def test_simulation_bears_out_the_claims_and_the_text_resolves(name):
    base, changes = VARIETY[name]
    validation = simulated(base, changes, iterations=6000)
    for claim in validation.claims:
        gap = {"alpha": 0.012, "mean": 0.02 * claim.claimed}.get(claim.kind, 0.025)
        assert claim.simulated == pytest.approx(claim.claimed, abs=gap), claim.label
    text = "\n".join(documents(load(base, changes), validation))
    assert leaks(text) == []
    assert "one analysis" not in text


def test_the_steps_of_a_binary_trend_are_allowed_for_in_stopping_but_not_in_power():
    validation = simulated(RATES, BOTH | TREND | {"interim.timing": [0.4]}, iterations=60_000)
    stop = next(claim for claim in validation.claims if claim.label == "Any stop 1, null")
    assert abs(stop.simulated - stop.claimed) > 0.02
    assert validation.verdict == "pass"
    assert [claim.allowance for claim in validation.claims if claim.kind in ("power", "alpha")] == [0, 0]


@pytest.mark.parametrize(
    ("base", "changes", "words"),
    [
        (TIMES, {"interim.timing": None, "interim.events": [50]}, "interim.events"),
        (TIMES, {"interim.reached": [50]}, "interim.reached"),
        (TIMES, {"interim.efficacy": {"boundary": "pocock"}}, "needs a spending function"),
        (TIMES, {"interim.futility": {"z": 0}}, "needs a spending function"),
        (TIMES, {"interim.futility.binding": True}, "cannot bind"),
        (TIMES, {"interim.efficacy": None, "interim.futility": None}, "no rule"),
        (TIMES, {"interim.timing": [k / 11 for k in range(1, 11)]}, "more than 10"),
        (TIMES, {"interim.timing": [0.01]}, "Make it later"),
        (TIMES, {"analysis.at": "time"}, "counts of events"),
        (TIMES, {"hypothesis.power": None, "sample_size": 300}, "spends beta"),
        (RATES, {"interim.timing": [0.998]}, "further apart"),
    ],
)
def test_refusals(base, changes, words):
    assert words in refusal(base, BOTH | changes)
