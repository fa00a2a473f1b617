"""The formulas and the simulator's statistics against SciPy, statsmodels and plain enumeration."""

import math
from itertools import product

import numpy as np
import pytest
from scipy import stats
from support import design
from within.layouts import CURVE, MCNEMAR, PAIRED, RATIO, sized

from trialplan.simulation.statistics.means import Sample
from trialplan.simulation.within.binary import mcnemar
from trialplan.simulation.within.means import crossover, one_sample
from trialplan.stats.common import Limits
from trialplan.stats.within import means


def t_power(df, noncentrality, alpha=0.025):
    return stats.nct.sf(stats.t.isf(alpha, df), df, noncentrality)


@pytest.mark.parametrize(("size", "effect"), [(2, 8), (3, 2), (500, 0.1)])
def test_paired_power_is_scipys_noncentral_t(size, effect):
    found = design(PAIRED, sized(size) | {"arms.1.mean": effect})
    assert found.power == pytest.approx(t_power(size - 1, effect * math.sqrt(size)), abs=1e-5)
    assert found.type_i_error == pytest.approx(0.05)


@pytest.mark.parametrize(("sizes", "effect"), [((5, 4), 1.2), ((60, 60), 0.3)])
def test_dropout_is_averaged_over_every_pair_of_sequence_sizes(sizes, effect):
    first, second = np.meshgrid(*(np.arange(1, size + 1) for size in sizes))
    chances = stats.binom.pmf(first, sizes[0], 0.7) * stats.binom.pmf(second, sizes[1], 0.7)
    powers = np.nan_to_num(t_power(first + second - 2, 2 * effect / np.sqrt(1 / first + 1 / second)))
    changes = {"design": "crossover", "arms.1.mean": effect, "dropout.probability": 0.3}
    assert design(PAIRED, sized(sum(sizes)) | changes).power == pytest.approx((chances * powers).sum(), abs=1e-5)


def test_the_approximations_are_their_textbook_formulas():
    limits, noncentrality = Limits(-1, 1), np.array([1.2, 0.8]) * 4
    shifted = stats.t.cdf(noncentrality - stats.t.isf(0.05, 15), 15).sum() - 1
    normal = stats.norm.cdf(noncentrality - stats.norm.isf(0.05)).sum() - 1
    assert means.power("shifted", [16], 1, 0.2, limits, 0.05) == pytest.approx(shifted)
    assert means.power("normal", [16], 1, 0.2, limits, 0.05) == pytest.approx(normal)


def test_limits_need_not_be_reciprocal():
    """Moving the limits and the ratio together changes nothing."""
    moved = design(RATIO, {"hypothesis.limits": [0.88, 1.375], "arms.1.ratio": 1.045})
    assert (moved.sample_size.total, moved.power) == (40, pytest.approx(0.815845, abs=1e-6))


def test_the_simulated_t_tests_are_scipys_and_the_analysis_of_variance():
    first, second = np.random.default_rng(1).normal(size=(2, 1, 9))
    present = np.arange(9)[None] != 6
    paired = stats.ttest_rel(second[present], first[present], alternative="greater")
    assert stats.norm.sf(one_sample(Sample(second - first, present)).z(0)[0]) == pytest.approx(paired.pvalue)

    treated_second = np.arange(9)[present[0]] < 5
    terms = np.column_stack([np.r_[~treated_second, treated_second], np.repeat([0, 1], 8), np.tile(np.eye(8), (2, 1))])
    fitted, (squares,), *_ = np.linalg.lstsq(terms, np.r_[first[present], second[present]])
    error = math.sqrt(squares / 6 * np.linalg.inv(terms.T @ terms)[0, 0])
    sequences = (Sample((second - first)[:, part] / 2, present[:, part]) for part in (slice(5), slice(5, 9)))
    assert np.ravel(crossover(*sequences)) == pytest.approx([fitted[0], error, 6])


def one_sided_p(test, wins, losses):
    if test == "asymptotic":
        return stats.norm.sf((wins - losses) / np.sqrt(np.maximum(wins + losses, 1)))
    split = stats.binom(wins + losses, 0.5)
    return split.sf(wins) + split.pmf(wins) * (1 if test == "exact" else 0.5)


@pytest.mark.parametrize("test", ["exact", "mid_p", "asymptotic"])
def test_mcnemar_power_is_the_sum_over_every_table(test):
    wins, losses = np.array([pair for pair in product(range(26), repeat=2) if sum(pair) <= 25]).T
    p = one_sided_p(test, wins, losses)
    tables = np.column_stack([wins, losses, 25 - wins - losses])[p <= 0.025]
    found = design(MCNEMAR, sized(25) | {"analysis.test": test, "dropout.probability": 0.1})
    assert found.power == pytest.approx(stats.multinomial.pmf(tables, 25, [0.315, 0.045, 0.64]).sum())
    assert found.type_i_error == pytest.approx(2 * stats.multinomial.pmf(tables, 25, [0.18, 0.18, 0.64]).sum())
    assert mcnemar(test, wins, losses) == pytest.approx(p)
    for row in found.cut_offs:
        enough = wins[(wins + losses == row.discordant) & (p <= 0.025)]
        assert row.favourable_at_least == (enough.min() if len(enough) else None)


UNCENSORED = sized(10) | {"follow_up": 5000, "hypothesis.alpha": 0.025}


def test_without_censoring_the_log_rank_test_is_scipys_gamma():
    """Everyone has an event, so E is a sum of ten exponential variables."""
    normal = design(CURVE, UNCENSORED | {"analysis.critical_value": "normal"})
    needed = max(np.roots([1, -stats.norm.isf(0.025), -10])) ** 2
    assert normal.type_i_error == pytest.approx(stats.gamma.sf(needed, 10), abs=1e-6)
    assert normal.power == pytest.approx(stats.gamma.sf(needed, 10, scale=2), abs=1e-6)
    exact = stats.gamma.isf(0.025, 10)
    assert design(CURVE, UNCENSORED).looks[0].efficacy_z == math.ceil(1000 * (exact - 10) / math.sqrt(exact)) / 1000


def test_wus_formula_for_the_modified_test_by_hand():
    """Uncensored at a hazard ratio of 0.5, each part of E has mean 2 and variance 4, and (O + E)/2 is 1.5 each."""
    changes = {"analysis": {"test": "modified_logrank", "critical_value": "normal"}, "method": "wu"}
    expected = stats.norm.cdf((math.sqrt(10) - stats.norm.isf(0.025) * math.sqrt(1.5)) / 2)
    assert design(CURVE, UNCENSORED | changes).power == pytest.approx(expected, abs=1e-6)
