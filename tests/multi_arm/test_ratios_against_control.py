"""Counts and ordered categories, with each of several arms compared with the control."""

import math

import numpy as np
import pytest
from scipy import stats
from support import borne_out, design, load, refusal

import trialplan
from trialplan.registry import entry_for
from trialplan.simulation import runner
from trialplan.spec.changes import Changes

COMMON = {"hypothesis": {"alpha": 0.025, "sides": 1, "power": 0.8}, "analysis": {"comparison": "dunnett"}}
COUNTS = COMMON | {
    "endpoint": {"type": "count", "dispersion": 0.5},
    "arms": [{"name": "C", "rate": 2}, {"name": "A", "rate_ratio": 0.65}, {"name": "B", "rate": 1.1}],
    "follow_up_per_patient": 1,
}
SCALE = COMMON | {
    "endpoint": {"type": "ordinal"},
    "arms": [
        {"name": "C", "probabilities": [0.2, 0.3, 0.3, 0.2]},
        {"name": "A", "odds_ratio": 2.2},
        {"name": "B", "odds_ratio": 2.6},
    ],
}
NON_INFERIOR = {"hypothesis.type": "non_inferiority"}
EVERY = {
    "counts, a common end, dropout by arm": (
        COUNTS,
        {
            "follow_up_per_patient": None,
            "accrual.duration": 2,
            "follow_up": 0.5,
            "arms.1.dropout": {"hazard": 0.4},
            "arms.2.dropout": {"probability": 0.2},
            "hypothesis.power_for": "all",
        },
    ),
    "counts, non-inferiority": (
        COUNTS,
        NON_INFERIOR | {"hypothesis.margin": 1.6, "arms.1.rate_ratio": 1, "arms.2.rate": 3.4, "arms.0.allocation": 2},
    ),
    "Poisson, more is better": (
        COUNTS,
        {"endpoint.dispersion": 0, "analysis.test": "poisson", "arms.1.rate_ratio": 1.4, "arms.2.rate": 3},
    ),
    "categories, non-inferiority": (SCALE, NON_INFERIOR | {"hypothesis.margin": 0.5, "arms.1.odds_ratio": 1.1}),
    "ranks, dropout": (SCALE, {"analysis.test": "wilcoxon", "dropout.probability": 0.1, "hypothesis.power_for": "any"}),
}


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.usefixtures("calculated_once")
def test_claims_hold_and_the_text_resolves(name):
    validation, _ = borne_out(load(*EVERY[name], simulation={"iterations": 3000}), within=0.03)
    assert validation.scenarios["h0"].rejection_rate == pytest.approx(0.025, abs=0.012)


def test_the_powers_for_counts_are_those_of_a_bivariate_normal():
    found = design(COUNTS, {"hypothesis.power": None, "sample_size": 300})
    control, *others = ((1 / rate + 0.5) / 100 for rate in (2, 1.3, 1.1))
    errors = np.sqrt(control + np.array(others))
    means, shared = -np.log([0.65, 0.55]) / errors, control / errors.prod()
    cut = 2.2122  # Dunnett's for two comparisons of equal arms, one-sided at 2.5%
    both = stats.multivariate_normal(cov=[[1, shared], [shared, 1]]).cdf(means - cut)
    assert found.critical_value == pytest.approx(cut, abs=1e-4)
    assert (found.powers.each, found.powers.all) == pytest.approx((stats.norm.cdf(means[0] - cut), both), abs=1e-4)
    assert found.comparisons[0].efficacy_effect == pytest.approx(math.exp(-cut * errors[0]), abs=1e-4)


def test_bonferroni_gives_each_arm_the_size_of_the_published_two_arm_trial():
    """Stata's artcat gives 161 an arm for the FLU-IVIG trial, two-sided at 5%."""
    arms = [
        {"name": "C", "probabilities": [0.018, 0.036, 0.156, 0.141, 0.39, 0.259]},
        {"name": "Dose", "count": 2, "odds_ratio": 1.77},
    ]
    found = design(SCALE, {"analysis.comparison": "bonferroni", "hypothesis.alpha": 0.05}, arms=arms)
    assert found.unrounded.sample_size / 3 == pytest.approx(161, abs=0.5)


@pytest.mark.parametrize(
    ("base", "truth"), [(COUNTS, {"arms.2.rate": 1.6, "endpoint.dispersion": 1}), (SCALE, {"arms.2.odds_ratio": 1.5})]
)
def test_the_planned_trial_under_other_assumptions(base, truth):
    spec = load(base)
    planned, other, entry = trialplan.calculate(spec), Changes(spec).assuming(truth), entry_for(spec)
    chunk = runner.run(entry.load("simulator").trials(other, planned, "h1"), 300, 1, "h1", 3000)
    calculated = entry.load("evaluator")(other, planned)
    assert calculated < planned.power - 0.2
    assert runner.combine([chunk], 3000).rejection_rate == pytest.approx(calculated, abs=0.03)


@pytest.mark.parametrize(
    ("base", "changes", "words"),
    [
        (COUNTS, {"arms.2.rate": 3}, "arms lie on both sides of the control"),
        (COUNTS, {"arms.1.rate_ratio": None}, "arms.1"),
        (COUNTS, {"follow_up_per_patient": None}, "Give each patient's exposure"),
        (COUNTS, {"analysis.test": "poisson"}, "exceeds its significance level"),
        (COUNTS, NON_INFERIOR | {"hypothesis.margin": 0.8}, "must give a rate ratio above 1"),
        (COUNTS, {"hypothesis.power": None, "sample_size": 6}, "fewer than 3 events"),
        (COUNTS, {"analysis": None}, "Write dunnett or bonferroni"),
        (SCALE, {"arms.2.odds_ratio": None}, "arms.2.odds_ratio is missing, and so is sample_size"),
        (SCALE, {"arms.1.odds_ratio": 0.5, "arms.2.odds_ratio": 1}, "none that is better than the control"),
    ],
)
def test_refusal(base, changes, words):
    assert words in refusal(base, changes)
