import math

import numpy as np
import pytest
from ordinal.scales import CONTROL, EVERY, HYPOTHESIS, SCALE
from scipy import stats
from statsmodels.miscmodels.ordinal_model import OrderedModel
from support import borne_out, design, load, refusal

from trialplan.simulation.statistics.ordinal import log_odds_ratio, rank_sum
from trialplan.stats import ordinal

TABLES = [
    ([9, 14, 20, 5, 2], [4, 9, 21, 13, 8]),
    ([6, 0, 3, 11], [1, 0, 9, 7]),
    ([12, 3, 0], [0, 8, 6]),
    ([7, 9], [3, 12]),
]


def as_arrays(*arms):
    return [np.array([arm], float) for arm in arms]


def as_patients(*arms):
    return [np.repeat(np.arange(len(arm)), arm) for arm in arms]


@pytest.mark.parametrize("table", [TABLES[0], TABLES[1], TABLES[3]])
def test_the_fit_is_that_of_statsmodels(table):
    control, treated = as_patients(*table)
    arm = np.repeat([0.0, 1.0], [len(control), len(treated)])
    fit = OrderedModel(np.concatenate([control, treated]), arm[:, None], distr="logit").fit(method="newton", disp=0)
    assert log_odds_ratio(*as_arrays(*table)).z(0.2)[0] == pytest.approx((fit.params[0] - 0.2) / fit.bse[0], abs=1e-4)


def test_arms_that_overlap_in_one_category_give_no_estimate():
    assert np.isnan(log_odds_ratio(*as_arrays(*TABLES[2])).z(0.0)).all()


@pytest.mark.parametrize("table", TABLES)
def test_the_rank_sum_test_is_that_of_scipy(table):
    control, treated = as_patients(*table)
    theirs = stats.mannwhitneyu(treated, control, alternative="greater", method="asymptotic", use_continuity=False)
    assert stats.norm.sf(rank_sum(*as_arrays(*table)).z(0.0)[0]) == pytest.approx(theirs.pvalue, rel=1e-9)


def test_with_two_categories_the_variance_is_woolfs():
    treated = 2 * 0.3 / (0.7 + 2 * 0.3)
    woolf = 1 / (0.4 * 0.3 * 0.7) + 1 / (0.6 * treated * (1 - treated))
    assert ordinal.wald((0.7, 0.3), math.log(2), 0.6).variance == pytest.approx(woolf)


@pytest.mark.parametrize("law", [ordinal.wald, ordinal.rank_sum])
def test_a_small_effect_has_whiteheads_variance(law):
    found = law(tuple(CONTROL), 1e-4, 0.6)
    assert found.variance == pytest.approx(3 / (0.6 * 0.4 * (1 - sum(p**3 for p in CONTROL))), rel=1e-4)
    assert found.spread(1e-4) == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize(("law", "test"), [(ordinal.wald, log_odds_ratio), (ordinal.rank_sum, rank_sum)])
def test_a_large_effect_gives_the_statistic_the_calculated_mean_and_spread(law, test):
    rng, effect, control = np.random.default_rng(1), math.log(5), (0.6, 0.3, 0.1)
    arms = rng.multinomial(9000, control, 5000), rng.multinomial(3000, ordinal.shifted(control, effect), 5000)
    z, found = test(*arms).z(0.0), law(control, effect, 0.25)
    assert z.mean() == pytest.approx(effect / math.sqrt(found.variance / 12_000), abs=0.05)
    assert z.std() == pytest.approx(found.spread(effect), rel=0.03)
    assert abs(found.spread(effect) - 1) > 0.06


@pytest.mark.parametrize("control", [tuple(CONTROL), (0.05, 0.1, 0.85)])
def test_the_estimated_standard_error_is_too_large_by_the_calculated_share(control):
    """The calculation is for the expected information and the fit takes the observed, so they agree only so far."""
    rng, size = np.random.default_rng(2), 300
    errors = log_odds_ratio(*rng.multinomial(size // 2, control, (2, 40_000))).error
    excess = size * (1 / np.mean(math.sqrt(ordinal.wald(control, 0.0, 0.5).variance / size) / errors) - 1)
    assert ordinal.error_excess(control, 0.0, 0.5) == pytest.approx(excess, rel=0.15, abs=0.25)


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.usefixtures("calculated_once")
def test_claims_hold_and_the_text_resolves(name):
    borne_out(load(SCALE, EVERY[name], simulation={"iterations": 5000}), within=0.025)


def test_rounded_probabilities_are_scaled():
    assert design(SCALE, {"arms.0.probabilities": [0.33] * 3}).unrounded.sample_size == pytest.approx(
        design(SCALE, {"arms.0.probabilities": [1 / 3] * 3}).unrounded.sample_size
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"arms.0.probabilities": [0.2, 0.5, 0.8, 0.95]}, "add up to 2.45"),
        ({"arms.1.odds_ratio": 0.6}, "List the worst category first"),
        ({"endpoint.categories": ["dead", "alive"]}, "names 2, but the control has 5"),
        ({"arms.1.probabilities": CONTROL}, "takes an odds_ratio"),
        ({"hypothesis": HYPOTHESIS | {"type": "non_inferiority", "margin": 1.3}}, "to below 1"),
        ({**EVERY["non-inferiority"], "arms.1.odds_ratio": 0.5}, "not inside the margin"),
        ({**EVERY["non-inferiority"], "analysis.test": "wilcoxon"}, "cannot test a margin"),
    ],
)
def test_refusal(changes, words):
    assert words in refusal(SCALE, changes)
