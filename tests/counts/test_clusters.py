"""Clusters against SciPy, statsmodels and direct sampling. Published values are in cases/counts.yaml."""

import math
import re

import numpy as np
import pytest
from counts.variety import CLUSTER_MEANS, CLUSTER_PROPORTIONS
from scipy import stats
from statsmodels.regression.linear_model import WLS
from statsmodels.regression.mixed_linear_model import MixedLM
from support import design, documents, load, refusal

import trialplan
from trialplan import api
from trialplan.simulation.draws import Draws
from trialplan.simulation.layouts.cluster import cluster_sizes, outcomes, summarized
from trialplan.simulation.statistics.clusters import anova_icc, compare


def drawn(spec, clusters, trials=1):
    draws = Draws(3, "test", 0)
    sizes = [cluster_sizes(draws, arm, (trials, clusters), 10, 0.6) for arm in (0, 1)]
    values = [outcomes(spec, getattr(spec.arms[0], "proportion", 0.0), draws, arm, sizes[arm]) for arm in (0, 1)]
    return sizes, values, [summarized(n, y, [n.shape[1]])[0] for n, y in zip(sizes, values, strict=True)]


def test_the_tests_are_those_of_scipy_and_statsmodels():
    sizes, values, arms = drawn(load(CLUSTER_MEANS, {"design.icc": 0.3}), 7)
    size, arm = np.concatenate(sizes, axis=None), np.column_stack([np.ones(14), np.repeat([0, 1], 7)])
    outcome, cluster = np.concatenate(values), np.repeat(np.arange(14), size)
    means = np.bincount(cluster, outcome) / size
    ours = {test: compare(test, arms) for test in ("unweighted", "weighted", "mixed")}
    assert stats.norm.sf(ours["unweighted"].z(0)) == pytest.approx(
        stats.ttest_ind(means[7:], means[:7], alternative="greater").pvalue
    )
    icc = anova_icc(arms, np.array([12.0]))[0]
    weighted = WLS(means, arm, size / (1 + (size - 1) * icc)).fit()
    assert ours["weighted"][:2] == pytest.approx((weighted.params[1], weighted.bse[1]))
    mixed = MixedLM(outcome, arm[cluster], cluster).fit(reml=True, gtol=1e-8)
    information = arm.T @ (arm / (mixed.cov_re[0, 0] + mixed.scale / size)[:, None])
    assert ours["mixed"][:2] == pytest.approx((mixed.params[1], np.linalg.inv(information)[1, 1] ** 0.5), rel=1e-4)


@pytest.mark.parametrize("base", [CLUSTER_MEANS, CLUSTER_PROPORTIONS], ids=["continuous", "binary"])
def test_drawn_clusters_have_the_stated_sizes_and_correlation(base):
    sizes, _, arms = drawn(load(base, {"design.icc": 0.2}), 10_000)
    assert (sizes[0].mean(), sizes[0].std()) == pytest.approx((10, 6), rel=0.03)
    assert anova_icc(arms, np.array([19_998.0]))[0] == pytest.approx(0.2, abs=0.01)


@pytest.mark.parametrize("size", [4, 300])
def test_design_effects_are_those_of_sampled_clusters(size):
    rng, changes = np.random.default_rng(2), {"design.cluster_size": size, "dropout.probability": 0.3}
    left = rng.binomial(cluster_sizes(Draws(1, "test", 0), 0, (1, 300_000), size, 0.6), 0.7).ravel()
    variances, filled = 0.05 + 0.95 / left[left > 0], np.mean(left > 0)
    unweighted = design(CLUSTER_MEANS, changes).clusters
    assert unweighted.design_effect == pytest.approx(0.7 * size * variances.mean() / filled, rel=0.004)
    weighted = design(CLUSTER_MEANS, changes | {"analysis.test": "weighted"}).clusters
    weights = rng.choice(left / (1 + (left - 1) * 0.05), (20_000, weighted.per_arm[0]))
    assert weighted.design_effect == pytest.approx(0.7 * size * np.mean(1 / weights.mean(axis=1)), rel=0.004)


def test_eldridge_is_a_t_test_with_the_published_design_effect():
    found = design(CLUSTER_MEANS, {"analysis.test": "weighted", "method": "eldridge"})
    effect, clusters = 1 + ((0.6**2 + 1) * 10 - 1) * 0.05, found.clusters.total
    shift = 0.5 / math.sqrt(4 * effect / (10 * clusters))
    assert found.power == pytest.approx(stats.nct.sf(stats.t.isf(0.025, clusters - 2), clusters - 2, shift))


def test_binary_example_of_the_r_package_clusterpower():
    """Its manual gives 38 clusters an arm for cpa.binary, as the normal formula does. The t test costs one more."""
    spec = load(CLUSTER_PROPORTIONS, {"design.icc": 0.1, "design.size_cv": 0, "arms.0.proportion": 0.1})
    found = trialplan.calculate(spec)
    assert {row.method: row.sample_size for row in api.explore(spec, found).other_methods}["normal"] == 2 * 38 * 10
    assert found.clusters.per_arm == [39, 39]
    shift = 0.1 / math.sqrt((0.09 + 0.16) * 1.9 / 390)
    assert found.power == pytest.approx(stats.nct.sf(stats.t.isf(0.025, 76), 76, shift), abs=5e-4)


def test_the_clusters_named_when_no_size_is_enough_are_the_fewest_that_can_do():
    fixed = {"design.cluster_size": None, "design.icc": 0.2}
    message = refusal(CLUSTER_MEANS, fixed | {"design.clusters": 10})
    ceiling = stats.nct.sf(stats.t.isf(0.025, 8), 8, 0.5 / math.sqrt(0.2 * 4 / 10))
    assert float(re.search(r"stays below (0\.\d+)", message)[1]) == pytest.approx(ceiling, abs=1e-3)
    fewest = int(re.search(r"at least (\d+) clusters", message)[1])
    assert design(CLUSTER_MEANS, fixed | {"design.clusters": fewest}).power >= 0.8
    assert "no cluster size is enough" in refusal(CLUSTER_MEANS, fixed | {"design.clusters": fewest - 2})


@pytest.mark.parametrize("changes", [{}, {"design.cluster_size": None, "design.clusters": 30}], ids=["number", "size"])
def test_the_search_by_simulation_steps_by_what_is_solved_for(changes):
    spec = load(CLUSTER_MEANS, changes, method="simulation", simulation={"iterations": 500})
    found = trialplan.calculate(spec)
    powers, total = dict(zip(found.search.sizes, found.search.powers, strict=True)), found.sample_size.total
    assert total == found.clusters.total * found.clusters.size
    assert powers[total - (30 if changes else 20)] < 0.8 <= powers[total] == found.power
    assert f"{'cluster size' if changes else 'number of clusters'} was found by simulation" in documents(spec)[0]


def test_a_design_too_small_for_its_formula_says_so():
    notes = design(CLUSTER_PROPORTIONS, {"arms.0.proportion": 0.95, "arms.1.proportion": 0.05}).notes
    assert [note.code for note in notes] == ["few_clusters", "few_outcomes"]


@pytest.mark.parametrize(
    ("base", "changes", "words"),
    [
        (CLUSTER_MEANS, {"design.size_cv": None}, "design.size_cv is missing"),
        (CLUSTER_MEANS, {"design.cluster_size": None}, "Give all but the one to solve for"),
        (CLUSTER_MEANS, {"sample_size": 100}, "sample_size is not used in a cluster trial"),
        (
            CLUSTER_MEANS,
            {"interim": {"times": [6], "futility": {"z": [0]}}},
            "interim.times needs accrual and follow_up",
        ),
        (
            CLUSTER_MEANS,
            {"interim": {"clusters": [2], "futility": {"z": [0]}}},
            "fewer than 2 clusters at the first look",
        ),
        (CLUSTER_MEANS, {"design.cluster_size": 2, "dropout.probability": 0.5}, "average cluster after dropout"),
        (CLUSTER_MEANS, {"method": "eldridge"}, "set analysis.test to weighted"),
        (CLUSTER_PROPORTIONS, {"analysis.test": "mixed"}, "for a continuous endpoint"),
    ],
)
def test_refusals(base, changes, words):
    assert words in refusal(base, changes)


def test_looks_at_equal_clusters_have_the_power_of_a_bivariate_normal_in_a_large_trial():
    """The bounds are the well-known ones of O'Brien-Fleming-type spending, halfway and at the end."""
    changes = {"design.size_cv": 0, "design.clusters": 2000, "hypothesis.power": None, "arms.1.mean": 0.05}
    found = design(CLUSTER_MEANS, changes, interim={"clusters": [1000], "efficacy": {"spending": "obrien_fleming"}})
    drift, half = 0.05 / (2 * (1 + 9 * 0.05) / (1000 * 10)) ** 0.5, 0.5**0.5
    neither = stats.multivariate_normal([drift * half, drift], [[1, half], [half, 1]]).cdf([2.9626, 1.9686])
    assert found.clusters.by_look == [1000, 2000]
    assert found.power == pytest.approx(1 - neither, abs=5e-4)


@pytest.mark.parametrize("mean", [0.5, 0.7, 0.8, 0.9, 1.1])
def test_whole_looks_cost_no_power(mean):
    interim = {"timing": [0.45, 0.7], "efficacy": {"spending": "pocock"}, "futility": {"z": [0.5, 1]}}
    assert design(CLUSTER_MEANS, {"arms.1.mean": mean}, interim=interim).power >= 0.8


def test_a_calculated_error_above_the_level_is_noted():
    margin = {"hypothesis.type": "non_inferiority", "hypothesis.margin": 0.3, "endpoint.better": "higher"}
    found = design(CLUSTER_PROPORTIONS, margin | {"arms.1.proportion": 0.4, "arms.1.allocation": 3})
    assert found.type_i_error > 0.03
    assert "alpha_exceeded" in [note.code for note in found.notes]
