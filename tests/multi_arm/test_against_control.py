"""Comparisons of each arm with the control, against libraries, the two-arm formulas and simulation.

cases/pairwise.yaml has the values from mvtnorm.
"""

import math

import numpy as np
import pytest
from multi_arm.three_arms import DELAYED, RATES, STRATA, TIMES
from scipy import stats
from support import MEANS, design, documents, edited, leaks, load, refusal, simulated

from trialplan import api
from trialplan.registry import entry_for
from trialplan.simulation.pairwise.continuous import differences
from trialplan.simulation.statistics.means import Sample
from trialplan.stats.pairwise.dunnett import Statistics, familywise_error, fitted_loadings

DUNNETT = {"analysis.comparison": "dunnett"}
DOSES = edited(
    MEANS,
    DUNNETT,
    arms=[{"name": "C", "mean": 0, "sd": 1}, {"name": "A", "mean": 0.9}, {"name": "B", "mean": 1.1}],
)
SHARES = edited(RATES, DUNNETT | {"arms.1.proportion": 0.45, "arms.2.proportion": 0.5})
CURVES = edited(TIMES, DUNNETT | {"arms.1.hazard_ratio": 0.45, "arms.2.hazard_ratio": 0.4})
GIVEN = {"hypothesis.power": None, "sample_size": 150}
MARGIN = {"hypothesis.type": "non_inferiority", "hypothesis.sides": 1}
VARIETY = {
    "t, with an arm that does nothing": (DOSES, {"arms.1.mean": 0, "arms.2.count": 2, "dropout.probability": 0.2}),
    "ancova": (DOSES, {"analysis.test": "ancova", "analysis.baseline_correlation": 0.7, "hypothesis.power_for": "all"}),
    "z, with a margin": (
        DOSES,
        MARGIN | {"analysis.test": "z", "arms.1.sd": 2, "hypothesis.margin": 1.9, "endpoint.better": "lower"},
    ),
    "fewer events": (SHARES, {"arms.0.proportion": 0.75, "analysis.comparison": "bonferroni", "arms.0.allocation": 2}),
    "proportions with a margin": (
        SHARES,
        MARGIN | {"arms.0.proportion": 0.45, "hypothesis.margin": 0.2, "endpoint.better": "lower"},
    ),
    "four arms against one": (CURVES, {"arms.2.count": 3, "hypothesis.power_for": "all"}),
    "delayed, weighted and stratified": (
        CURVES,
        DELAYED | GIVEN | {"arms.0.survival": None, "strata": STRATA, "analysis.test": "tarone_ware"},
    ),
    "a margin on recovery": (
        CURVES,
        MARGIN
        | {"arms.1.hazard_ratio": 1, "arms.2.hazard_ratio": 1.1, "hypothesis.margin": 2, "analysis.at": "time"}
        | {"endpoint.better": "shorter"},
    ),
}


def evaluated(spec, planned):
    return entry_for(spec).load("evaluator")(spec, planned)


@pytest.mark.parametrize("name", VARIETY)
@pytest.mark.usefixtures("calculated_once")
def test_simulation_bears_out_the_claims_and_the_text_resolves(name):
    base, changes = VARIETY[name]
    validation = simulated(base, changes, iterations=5000)
    for claim in validation.claims:
        gap = {"alpha": 0.012, "power": 0.025, "mean": 0.02 * claim.claimed}[claim.kind]
        assert claim.simulated == pytest.approx(claim.claimed, abs=gap), claim.label
    text = "\n".join(documents(load(base, changes), validation))
    assert leaks(text) == []
    assert ("superior" in text) == ("hypothesis.margin" not in changes)
    assert ("counted for B 1 and B 2 only" in text) == (changes.get("arms.1.mean") == 0)


def test_the_t_statistics_and_their_adjusted_p_values_are_scipys():
    random = np.random.default_rng(1)
    data = [random.normal(mean, 1, size) for mean, size in ((0, 9), (1, 5), (0.5, 7))]
    found, theirs = differences("t", [Sample(y[None]) for y in data], ()), stats.dunnett(*data[1:], control=data[0])
    t = (found.estimate / found.error)[:, 0]
    assert t == pytest.approx(theirs.statistic)
    loadings = (math.sqrt(5 / 14), math.sqrt(7 / 16))
    assert [familywise_error(abs(each), loadings, 2, 18) for each in t] == pytest.approx(theirs.pvalue, abs=3e-3)


def test_ancova_is_the_least_squares_fit_of_those_who_stay():
    random = np.random.default_rng(2)
    (x, y), kept = random.normal(size=(2, 3, 12)), random.random((3, 12)) < 0.8
    found = differences("ancova", [Sample(y[k][None], kept[k][None], x[k][None]) for k in range(3)], ())
    arm = np.repeat(np.arange(3), 12)[kept.ravel()]
    model = np.column_stack([arm == 1, arm == 2, np.ones(len(arm)), x[kept]])
    fit, (squares,), *_ = np.linalg.lstsq(model, y[kept])
    variances = np.diag(np.linalg.inv(model.T @ model)) * squares / (len(arm) - 4)
    assert found.estimate[:, 0] == pytest.approx(fit[:2])
    assert found.error[:, 0] ** 2 == pytest.approx(variances[:2])


@pytest.mark.parametrize(("df", "loading", "cut"), [(2, 0.7, 40.0), (5, 0.999, 3.0), (30, 0.1, 2.5), (1e5, 0.7, 2.0)])
def test_one_statistic_has_the_noncentral_t_distribution(df, loading, cut):
    one = Statistics(np.array([2.0]), np.ones(1), np.array([loading]), df)
    found = [one.each_above(cut)[0], one.any_above(cut), one.all_above(cut)]
    assert found == pytest.approx([stats.nct.sf(cut, df, 2)] * 3, abs=1e-7)


def test_loadings_are_recovered_from_their_correlations():
    loadings = np.array([0.5, 0.6, 0.7, 0.9])
    assert fitted_loadings(4 * (np.outer(loadings, loadings) + np.diag(1 - loadings**2))) == pytest.approx(loadings)


@pytest.mark.parametrize(
    ("base", "changes"),
    [
        (SHARES, {"analysis.test": "corrected_chi_square"}),
        (SHARES, {"analysis.test": "wald"}),
        (CURVES, DELAYED | {"analysis.at": "time", "analysis.test": "tarone_ware", "dropout.hazard": 0.1}),
    ],
)
def test_a_bonferroni_comparison_has_the_power_of_two_arms_at_its_share_of_alpha(base, changes):
    several = edited(base, GIVEN | changes | {"analysis.comparison": "bonferroni"})
    pair = {"arms": several["arms"][::2], "analysis.comparison": None, "hypothesis.alpha": 0.025, "sample_size": 100}
    assert design(several).comparisons[1].power == pytest.approx(design(several, pair).power, abs=1e-6)


@pytest.mark.parametrize("kind", ["each", "any", "all"])
def test_the_size_is_the_least_for_the_power_that_is_named(kind):
    found = design(DOSES, {"hypothesis.power_for": kind})
    smaller = design(DOSES, GIVEN | {"hypothesis.power_for": kind, "sample_size": found.sample_size.total - 3})
    assert smaller.power < 0.8 <= found.power == getattr(found.powers, kind)


def test_the_best_allocation_needs_what_it_says():
    changes = {"arms.2.count": 8, "dropout.probability": 0.3}
    planned = design(DOSES, changes)
    best = planned.best_allocation
    ratio = {f"arms.{arm}.allocation": best.ratio[arm] for arm in range(3)}
    assert design(DOSES, changes | ratio).sample_size.total == best.sample_size < planned.sample_size.total
    assert best.saving == planned.sample_size.total - best.sample_size
    assert planned.sample_size.total == 10 * math.ceil(planned.sample_size.evaluable / 0.7 / 10 - 1e-9)


@pytest.mark.parametrize(
    ("base", "other", "harmful"),
    [
        (DOSES, {"arms.2.mean": 0.6, "dropout.probability": 0.2}, {"arms.2.mean": -1}),
        (SHARES, {"arms.2.proportion": 0.38}, {"arms.2.proportion": 0.1}),
        (CURVES, {"arms.2.hazard_ratio": 0.6, "accrual.duration": 4}, {"arms.2.hazard_ratio": 2}),
    ],
)
def test_power_as_planned_follows_whichever_arm_is_weakest(base, other, harmful):
    planned, truth = design(base), load(base, other | {"simulation.iterations": 3000})
    assert evaluated(load(base), planned) == pytest.approx(planned.power)
    rejected = sum(total for _, total, _ in api.simulate(truth, planned, "h1").sums["rejected"])
    assert planned.power - 0.2 > evaluated(truth, planned) == pytest.approx(rejected / 3000, abs=0.035)
    assert evaluated(load(base, harmful), planned) < 1e-3


@pytest.mark.parametrize(
    ("base", "changes", "words"),
    [
        (DOSES, {"analysis": None}, "analysis.comparison is missing. Write dunnett or bonferroni"),
        (DOSES, {"analysis.comparison": "global"}, "dunnett or bonferroni"),
        (SHARES, {"analysis.comparison": "holm"}, "global, trend, dunnett or bonferroni"),
        (TIMES, {"hypothesis.sides": 1}, "dunnett or bonferroni"),
        (MEANS, DUNNETT, "Add an arm"),
        (DOSES, {"arms.1.sd": 2}, "pools one SD"),
        (DOSES, {"arms.0.sd": None}, "needs sd"),
        (DOSES, {"arms.1.mean": -1}, "endpoint.better is missing"),
        (DOSES, {"endpoint.better": "lower"}, "none that is better"),
        (DOSES, {"arms.1.mean": 0.001}, "limit"),
        (DOSES, {"arms.1.dose": 1}, "arms.1.dose"),
        (DOSES, {"hypothesis.sides": None}, "hypothesis.sides"),
        (DOSES, {"hypothesis.type": "equivalence"}, "Use bonferroni"),
        (DOSES, GIVEN | {"sample_size": 9, "dropout.probability": 0.5}, "fewer than 2 evaluable"),
        (SHARES, MARGIN | {"hypothesis.margin": 0.1}, "endpoint.better"),
        (SHARES, MARGIN | {"hypothesis.margin": 0.3, "endpoint.better": "higher"}, "hypothesis.margin"),
        (SHARES, {"interim": {"timing": [0.5], "efficacy": {"spending": "pocock"}}}, "interim is not available"),
        (CURVES, MARGIN | {"hypothesis.margin": 0.8}, "above 1"),
        (CURVES, MARGIN | {"hypothesis.margin": 1.3, "hypothesis.sides": 2}, "alpha of 0.025"),
        (CURVES, DELAYED | {"method": "schoenfeld"}, "constant hazard ratios"),
    ],
)
def test_refusals(base, changes, words):
    assert words in refusal(base, changes)


@pytest.mark.parametrize("typed", ["d-unnett", "".join(chr(ord(letter) + 0xFEE0) for letter in "Dunnett")])
def test_any_spelling_of_the_comparison_selects_this_design(typed):
    assert load(SHARES, {"analysis.comparison": typed}) == load(SHARES)
