"""Combined features against values worked out here from first principles, with SciPy."""

import itertools
import math

import numpy as np
import pytest
from combinations.designs import DESIGNS, MCNEMAR, ONE_ARM, PAIRED, several, with_margin
from scipy import stats
from support import MEANS, SURVIVAL, borne_out, design, load

HALF_WAY = {"interim": {"timing": [0.5], "efficacy": {"spending": "obrien_fleming"}}}
BOUNDS = np.array([2.9626, 1.9686])
"""Lan and DeMets's O'Brien–Fleming bounds at a one-sided 2.5%, with a look half-way."""
TWO_LOOKS = [[1, math.sqrt(0.5)], [math.sqrt(0.5), 1]]


def sized(total):
    return {"hypothesis.power": None, "sample_size": total}


def inside(low, high, mean, covariance):
    return stats.multivariate_normal(mean, covariance, seed=1).cdf(high, lower_limit=low)


@pytest.mark.parametrize(
    ("base", "effect"),
    [(PAIRED, "arms.1.mean"), (PAIRED | {"design": "crossover"}, "arms.1.mean"), (ONE_ARM, "arms.0.mean")],
)
def test_a_large_t_test_with_a_look_has_the_bivariate_normal_power(base, effect):
    result = design(base, HALF_WAY | sized(800) | {effect: 0.1})
    missed = inside([-np.inf] * 2, BOUNDS, 0.1 * np.sqrt([400, 800]), TWO_LOOKS)
    assert [look.efficacy_z for look in result.looks] == pytest.approx(BOUNDS, abs=1e-4)
    assert result.power == pytest.approx(1 - missed, abs=0.0015)


@pytest.mark.parametrize("test", ["exact", "mid_p", "asymptotic"])
def test_mcnemars_test_with_a_look_has_the_power_of_every_pair_of_tables(test):
    def p_value(won, lost):
        pairs = won + lost
        if test == "asymptotic":
            return stats.norm.sf((won - lost) / math.sqrt(pairs)) if pairs else 1.0
        return stats.binom.sf(won - 1, pairs, 0.5) - (test == "mid_p") * stats.binom.pmf(won, pairs, 0.5) / 2

    half, cells = 14, [0.42, 0.08, 0.5]
    tables = [(won, lost) for won in range(half + 1) for lost in range(half + 1 - won)]
    chance = {table: stats.multinomial.pmf([*table, half - sum(table)], half, cells) for table in tables}
    p = {(won, lost): p_value(won, lost) for won in range(2 * half + 1) for lost in range(2 * half + 1 - won)}
    first, final = stats.norm.sf(BOUNDS)
    early = sum(chance[table] for table in tables if p[table] <= first)
    late = sum(
        chance[one] * chance[two]
        for one, two in itertools.product(tables, repeat=2)
        if p[one] > first and p[one[0] + two[0], one[1] + two[1]] <= final
    )
    changes = {"arms.1.proportion": 0.64, "variability.discordant": 0.5, "analysis.test": test}
    result = design(MCNEMAR, HALF_WAY | sized(2 * half) | changes)
    assert (result.looks[0].efficacy_probability.h1, result.power) == pytest.approx((early, early + late), abs=1e-9)


def test_survival_equivalence_with_a_look_needs_the_estimate_in_one_of_two_intervals():
    result = design(SURVIVAL, with_margin("time_to_event", "equivalence") | HALF_WAY | {"hypothesis.margin": 1.2})
    errors = np.sqrt([4 / look.events for look in result.looks])
    reach = np.maximum(math.log(1.2) / errors - BOUNDS, 0)
    either = sum(2 * stats.norm.cdf(reach) - 1) - inside(-reach, reach, [0, 0], TWO_LOOKS)
    assert result.power == pytest.approx(either, abs=0.003)


def test_equivalence_of_several_arms_has_the_power_of_a_normal_rectangle():
    arms = [MEANS["arms"][0], {"name": "A", "mean": 0.1}, {"name": "B", "mean": -0.05}]
    changes = {"arms": arms, "analysis": {"comparison": "bonferroni", "test": "z"}}
    result = design(MEANS, changes | {"hypothesis.type": "equivalence", "hypothesis.margin": 0.5} | sized(300))
    error = math.sqrt(2 / 100)
    reach, means = 0.5 / error - stats.norm.isf(0.0125), np.array([0.1, -0.05]) / error
    each = stats.norm.cdf(reach - means) - stats.norm.cdf(-reach - means)
    both = inside([-reach] * 2, [reach] * 2, means, [[1, 0.5], [0.5, 1]])
    found = result.powers
    assert (found.each, found.all, found.any) == pytest.approx((min(each), both, sum(each) - both), abs=1e-4)


@pytest.mark.parametrize("name", [name for name in DESIGNS if name.startswith("dunnett")])
def test_equivalence_of_several_arms_is_borne_out(name):
    spec = load(DESIGNS[name][0], with_margin(name, "equivalence") | {"simulation.iterations": 3000})
    validation, text = borne_out(spec, within=0.03)
    assert set(validation.scenarios) == {"h0", "h0_other", "h1"}
    assert "both of its unadjusted" in text


def summary(test, ratio, size):
    """An exponential arm's value at 12 months, and its variance if nobody is censored before then."""
    hazard = ratio * math.log(2) / 12
    alive = math.exp(-12 * hazard)
    if test == "milestone":
        return alive, alive * (1 - alive) / size
    mean = (1 - alive) / hazard
    return mean, (2 * (1 - alive * (1 + 12 * hazard)) / hazard**2 - mean**2) / size


def dosed(test, comparison):
    arms = [SURVIVAL["arms"][0], {"name": "Low", "hazard_ratio": 0.8}, {"name": "High", "hazard_ratio": 0.6}]
    arms = [arm | ({"dose": dose} if comparison == "trend" else {}) for dose, arm in enumerate(arms)]
    level = {"hypothesis.sides": 2, "hypothesis.alpha": 0.05} if comparison == "global" else {}
    analysis = {"comparison": comparison, "test": test, "tau": 12}
    return {"arms": arms, "analysis": analysis, "simulation.iterations": 3000} | level | sized(540)


@pytest.mark.parametrize("test", ["rmst", "milestone"])
@pytest.mark.parametrize("comparison", ["global", "trend", "bonferroni"])
def test_several_curves_are_compared_at_a_horizon(test, comparison):
    values, variances = np.array([summary(test, ratio, 180) for ratio in (1, 0.8, 0.6)]).T
    weights = 1 / variances
    if comparison == "global":
        spread = weights @ (values - np.average(values, weights=weights)) ** 2
        power = stats.ncx2.sf(stats.chi2.isf(0.05, 2), 2, spread)
    elif comparison == "trend":
        doses = np.arange(3) - np.average(np.arange(3), weights=weights)
        power = stats.norm.cdf((weights * doses) @ values / math.sqrt(weights @ doses**2) - stats.norm.isf(0.025))
    else:
        weakest = (values[1] - values[0]) / math.sqrt(variances[0] + variances[1])
        power = stats.norm.cdf(weakest - stats.norm.isf(0.0125))
    assert design(SURVIVAL, dosed(test, comparison)).power == pytest.approx(power, abs=1e-5)
    borne_out(load(SURVIVAL, dosed(test, comparison)), within=0.035)


def test_a_margin_on_the_restricted_means_of_several_arms_is_a_time():
    changes = {"analysis.test": "rmst", "analysis.tau": 12, "arms.1.hazard_ratio": 1, "simulation.iterations": 3000}
    changes |= {"hypothesis.type": "non_inferiority", "hypothesis.margin": 1.5} | sized(450)
    power = stats.norm.cdf(1.5 / math.sqrt(2 * summary("rmst", 1, 150)[1]) - stats.norm.isf(0.0125))
    assert design(several(SURVIVAL, "bonferroni"), changes).power == pytest.approx(power, abs=1e-5)
    borne_out(load(several(SURVIVAL, "bonferroni"), changes), within=0.03)


def test_effects_that_are_solved_for_in_a_trend_are_in_proportion_to_the_dose():
    arms = [SURVIVAL["arms"][0] | {"dose": 0}, {"name": "Low", "dose": 10}, {"name": "High", "dose": 40}]
    result = design(SURVIVAL, {"arms": arms, "analysis.comparison": "trend", "sample_size": 300})
    low, high = map(math.log, result.solved_values.values())
    assert high == pytest.approx(4 * low, rel=1e-3)
    slope = (stats.norm.isf(0.025) + stats.norm.isf(0.2)) / math.sqrt(result.events * np.var([0, 10, 40]))
    assert high == pytest.approx(-40 * slope, rel=0.03)  # Schoenfeld's formula, for a covariate
