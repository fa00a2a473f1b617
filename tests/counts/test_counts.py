"""Counts against statsmodels, direct sampling and simulation. Published values are in cases/counts.yaml."""

import math

import numpy as np
import pytest
from counts.variety import COMMON_END, LOOKS, RATES
from statsmodels.discrete.discrete_model import NegativeBinomial
from statsmodels.genmod import families
from statsmodels.genmod.generalized_linear_model import GLM
from support import design, documents, load, refusal

from trialplan.designs.core.explore import evaluate
from trialplan.designs.endpoints import count
from trialplan.simulation.statistics.counts import Counts, log_rate_ratio, negative_binomial


def sampled(dispersion, rate, trials=3, size=60):
    rng = np.random.default_rng(5)
    exposures = rng.uniform(0.05, 2, (2, trials, size))
    return [
        Counts(rng.poisson(rate * ratio * rng.gamma(1 / dispersion, dispersion, time.shape) * time).astype(float), time)
        for ratio, time in zip((1, 0.6), exposures, strict=True)
    ]


def one_trial(arms, trial):
    events, exposure = (np.concatenate([arm[part][trial] for arm in arms]) for part in (0, 1))
    return events, np.column_stack([np.ones(len(events)), np.repeat([0, 1], len(events) // 2)]), exposure


@pytest.mark.parametrize(("dispersion", "rate"), [(0.5, 2), (4, 1), (0.2, 80)])
def test_the_fits_are_those_of_statsmodels(dispersion, rate):
    arms = sampled(dispersion, rate)
    ours, fitted = {test: log_rate_ratio(arms, test, False) for test in ("poisson", "negative_binomial")}, []
    for trial in range(3):
        events, arm, exposure = one_trial(arms, trial)
        fitted.append(NegativeBinomial(events, arm, exposure=exposure).fit(disp=0, gtol=1e-6, maxiter=200).params[2])
        models = {"poisson": families.Poisson(), "negative_binomial": families.NegativeBinomial(alpha=fitted[-1])}
        for test, family in models.items():
            theirs = GLM(events, arm, family, exposure=exposure).fit()
            assert ours[test].estimate[trial] == pytest.approx(theirs.params[1], abs=1e-4)
            assert ours[test].error[trial] == pytest.approx(theirs.bse[1], rel=1e-3)
    assert negative_binomial(arms).dispersion == pytest.approx(fitted, rel=1e-3)


def test_underdispersed_counts_are_fitted_as_poisson_and_an_empty_arm_has_no_statistic():
    control = Counts(np.array([[2.0, 2, 3, 2], [1, 0, 2, 1]]), np.ones((2, 4)))
    treated = Counts(np.array([[1.0, 1, 1, 2], [0, 0, 0, 0]]), np.ones((2, 4)))
    z = log_rate_ratio([control, treated], "negative_binomial", False).z(0)
    assert z[0] == pytest.approx(math.log(5 / 9) / math.sqrt(1 / 5 + 1 / 9), rel=1e-3)
    assert np.isnan(z[1])


def test_information_is_the_mean_over_sampled_exposures():
    changes = {"accrual.duration": 2, "follow_up": 0.25, "dropout.weibull": {"shape": 0.6, "scale": 4}}
    rng, derived = np.random.default_rng(1), design(RATES, changes).derived
    exposure = np.minimum(np.minimum(2.25 - rng.uniform(0, 2, 400_000), 4 * rng.weibull(0.6, 400_000)), 1)
    assert derived["control_exposure"] == pytest.approx(exposure.mean(), rel=3e-3)
    assert derived["control_information"] == pytest.approx(np.mean(2 * exposure / (1 + exposure)), rel=3e-3)


def test_patients_who_give_no_data_inflate_the_rounded_size():
    evaluable = design(RATES).sample_size.total
    size = design(RATES, {"dropout.probability": 0.3}).sample_size
    assert (size.evaluable, size.total) == (evaluable, 2 * math.ceil(evaluable / 0.7 / 2))


@pytest.mark.parametrize("changes", [{}, COMMON_END | {"interim": LOOKS}], ids=["fixed", "dated looks"])
def test_each_unknown_gives_back_the_others(changes):
    planned = design(RATES, changes)
    given = changes | {"sample_size": planned.sample_size.total, "hypothesis.power": planned.power}
    assert design(RATES, given | {"hypothesis.power": None}).power == pytest.approx(planned.power, abs=1e-6)
    assert design(RATES, given | {"arms.1.rate_ratio": None}).derived["rate_ratio"] == pytest.approx(0.6, abs=1e-3)
    timed = design(RATES, given | {"follow_up": None, "follow_up_per_patient": None})
    assert timed.follow_up == pytest.approx(planned.follow_up, abs=0.011)


def test_a_poisson_design_has_no_calculated_power_under_overdispersion():
    assert evaluate(count.trial, load(RATES), design(RATES, {"endpoint.dispersion": 0})) is None


def test_the_search_by_simulation_does_not_claim_shared_random_numbers():
    appendix, _ = documents(load(RATES, method="simulation", simulation={"iterations": 300}))
    assert "The size was found by simulation." in appendix
    assert "same random numbers" not in appendix


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"endpoint.dispersion": None}, "endpoint.dispersion is missing"),
        ({"analysis.test": "poisson"}, "exceeds its significance level"),
        ({"hypothesis.type": "non_inferiority", "hypothesis.margin": 0.2}, "rate ratio above 1"),
        ({"hypothesis.type": "non_inferiority", "hypothesis.margin": 1.2, "arms.1.rate_ratio": 1.2}, "not inside"),
        ({"follow_up_per_patient": None, "sample_size": 40}, "however long the follow-up"),
        ({"follow_up_per_patient": None}, "follow_up_per_patient is missing"),
        ({"arms.1.rate_ratio": 0.01}, "fewer than 3 events"),
        ({"arms.0.rate": 5000}, "Check that it is per year"),
        ({"interim": {"times": [1], "futility": {"z": [0]}}}, "interim.times needs accrual"),
        (COMMON_END | {"interim": {"times": [3], "futility": {"z": [0]}}}, "the trial ends at 2.5"),
        ({"interim": LOOKS | {"reached": [60]}}, "interim.reached is not available"),
    ],
)
def test_refusals(changes, words):
    assert words in refusal(RATES, changes)
