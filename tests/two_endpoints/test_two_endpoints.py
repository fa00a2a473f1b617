"""Two primary endpoints. The published sizes, and the values from R, are in cases/two_endpoints.yaml."""

import numpy as np
import pytest
from scipy.special import log_ndtr
from support import SURVIVAL, as_planned, design, leaks, load, refusal
from two_endpoints.pairs import LOOK, MEAN, NESTED, ORDER, OS, PASSING, PFS, RESPONSE, SPLIT, VARIETY, margin, pair

import trialplan
from trialplan import api
from trialplan.report import sources
from trialplan.report.two_endpoints.writer import TwoEndpointWriter
from trialplan.simulation.draws import Draws
from trialplan.simulation.times import Arrivals
from trialplan.simulation.two_endpoints import patients
from trialplan.simulation.two_endpoints.trials import statistics
from trialplan.spec.changes import Changes

SIZED = {"hypothesis.power": None, "sample_size": 160}
MATURE = SIZED | {
    "sample_size": 2000,
    "accrual.duration": 0,
    "endpoints.0.follow_up": 150,
    "endpoints.1.follow_up": 150,
    "arms.1.outcomes": [{"hazard_ratio": 0.99}] * 2,
}
"""All but no censoring and no effect, so that a patient's term in each score is 1 less a standard exponential."""


@pytest.mark.parametrize("name", VARIETY)
def test_simulation_agrees_and_the_text_is_whole(name):
    spec = load(*VARIETY[name], **{"simulation.iterations": 3000})
    found = trialplan.calculate(spec)
    validation = api.judge(spec, found, [api.simulate(spec, found, scenario) for scenario in spec.scenario_names()])
    for claim in validation.claims:
        noise = 3.5 * claim.mcse + {"alpha": 0.001, "mean": 0.1}.get(claim.kind, 0.01)
        assert claim.simulated == pytest.approx(claim.claimed, abs=noise), claim.label

    seen = statistics(spec, found, (False, False))(Draws(1, "test", 0), 2500)
    looks = len(found.endpoints[0].alone.looks)
    observed = np.corrcoef(np.hstack([each.z for each in seen]).T)[:looks, looks:]
    assert observed == pytest.approx(np.array(found.correlation.statistics), abs=0.06)  # 3.5 standard errors

    writer = TwoEndpointWriter(spec, found)
    blocks = [*writer.objective(), *writer.method(), *writer.decision_rules(), *writer.assumptions()]
    text = " ".join([sources.protocol_section(writer, validation), *map(str, blocks)]).replace("name=None", "")
    assert leaks(text) == []
    assert "trial can stop" not in text
    assert "trial stops" not in text
    assert ("@fig-bounds draws them" in text) == all(endpoint.interim for endpoint in spec.endpoints)


def test_two_uncensored_log_rank_scores_correlate_as_two_exponentials_do():
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    first, second = nodes[:, None], 0.6 * nodes[:, None] + 0.8 * nodes
    expected = weights @ (log_ndtr(-first) * log_ndtr(-second)) @ weights / weights.sum() ** 2 - 1
    assert design(pair(PFS, OS), MATURE).correlation.statistics[0][0] == pytest.approx(expected, abs=0.005)


def test_with_independent_progression_the_correlation_is_the_share_of_events_that_are_deaths():
    found = design(pair(PFS, OS, 0), MATURE | NESTED)
    assert found.correlation.statistics[0][0] == pytest.approx(5 / 11, abs=0.005)


def test_a_composite_keeps_its_curve_and_never_outlasts_the_event_that_it_includes():
    spec = load(pair(PFS, OS, 0.7), SIZED | NESTED)
    found, arrivals = trialplan.calculate(spec), Arrivals.over(0, None)
    composite, death = (patients.Timed(spec.alone(i), found.endpoints[i].alone, i, False, arrivals) for i in (0, 1))
    composite.include(death, 0.7)
    arms = [patients.draw_arm(spec, arrivals, arm, Draws(1, "test", 0), 1, 60_000) for arm in (0, 1)]
    deaths = death.times(arms)
    for arm, (first, last) in enumerate(zip(composite.times(arms, deaths), deaths, strict=True)):
        assert np.all(first <= last)
        for time in (1, 5, 15):
            assert np.mean(first > time) == pytest.approx(0.5 ** (0.58**arm * time / 5), abs=0.007)
        ranks = [each[0].argsort().argsort() for each in (first, last)]
        assert np.corrcoef(ranks)[0, 1] == pytest.approx(found.correlation.outcomes[arm], abs=0.01)


def test_each_endpoint_by_itself_is_the_two_arm_design():
    found = design(pair(PFS, OS), SIZED | SPLIT)
    same = {"arms.0.survival.median": 11, "accrual.duration": 18, "follow_up": 20, "hypothesis.alpha": 0.015}
    assert found.endpoints[1].alone == design(SURVIVAL, SIZED | same)


def test_in_a_fixed_order_the_second_endpoint_needs_its_own_bounds():
    looks = {"timing": [0.4], "efficacy": {"spending": "pocock"}}
    changes = SIZED | ORDER | {"endpoints.0.interim": looks, "endpoints.1.interim": looks, "sample_size": 60}
    spec = load(pair(MEAN, MEAN, 0.9), changes | {"arms.1.outcomes.0.mean": 0.8})
    found = trialplan.calculate(spec)
    first, second = (each.z for each in statistics(spec, found, (False, True))(Draws(1, "test", 0), 40_000))
    crossed = first >= [look.efficacy_z for look in found.endpoints[0].alone.looks]
    when_the_first_crosses = np.where(crossed[:, 0], second[:, 0], second[:, 1])
    assert np.mean(crossed.any(axis=1) & (when_the_first_crosses >= 1.96)) > 0.027
    assert np.mean((second >= 1.96).any(axis=1)) == pytest.approx(found.unadjusted_error, abs=0.003)
    own = (second >= [look.efficacy_z for look in found.endpoints[1].alone.looks]).any(axis=1)
    assert np.mean(crossed.any(axis=1) & own) == pytest.approx(found.errors["second_null"].error, abs=0.002)
    assert found.type_i_error == pytest.approx(0.025)


def test_co_primary_endpoints_reach_alpha_only_when_one_effect_is_overwhelming():
    weak, strong = (design(pair(MEAN, MEAN, 0), SIZED | {"arms.1.outcomes.1.mean": mean}) for mean in (0.3, 3))
    assert weak.errors["h0"].error == pytest.approx(0.025 * weak.powers.second)
    assert (weak.type_i_error, strong.errors["h0"].error) == pytest.approx((0.025, 0.025))
    assert (weak.driver, strong.driver) == (1, 0)


def test_the_size_is_the_first_with_the_power():
    found = design(pair(MEAN, RESPONSE), PASSING)
    smaller = design(pair(MEAN, RESPONSE), PASSING | SIZED | {"sample_size": found.sample_size.total - 2})
    assert smaller.power < 0.8 <= found.power == min(found.powers.first, found.powers.second)


@pytest.mark.parametrize("changes", [{"arms.1.outcomes.0.proportion": 0.27}, {"arms.1.outcomes.1.hazard_ratio": 0.75}])
def test_the_planned_trial_under_other_assumptions(changes):
    spec = load(pair(RESPONSE, OS), SIZED | SPLIT | {"design.power_for": "either", "simulation.iterations": 4000})
    found, other = trialplan.calculate(spec), Changes(spec).assuming(changes)
    count = sum(row[1] for row in api.simulate(other, found, "h1").sums["rejected"])
    assert as_planned(spec, found) == pytest.approx(found.power)
    assert as_planned(other, found) == pytest.approx(count / 4000, abs=0.025)
    assert as_planned(other, found) < found.power - 0.05


def test_wording_changes_no_number_and_sources_follow_their_endpoint():
    changes = {"endpoints.1.name": "Cure *at* day 5", "sources": {"arms.0.outcomes.1": "An audit"}}
    spec = load(pair(MEAN, RESPONSE), SIZED | changes)
    assert spec.numeric_part() == load(pair(MEAN, RESPONSE), SIZED).numeric_part()
    writer = TwoEndpointWriter(spec, trialplan.calculate(trialplan.load_spec(spec.numeric_part())))
    assert [row.label for row in writer.assumptions() if row.source == "An audit"] == ["Proportion, Control"]
    assert r"cure \*at\* day 5" in writer.summary()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"design.correlation": None}, "design.correlation is missing"),
        ({"endpoints": [PFS[0]]}, "endpoints lists 1, but this design has two"),
        ({"endpoints.1.type": "count"}, "endpoints.1.type is count, but must be"),
        ({"endpoints.0.follow_up": None}, "endpoints.0.follow_up is missing"),
        ({"follow_up": 6}, "follow_up is not used here; give it under each of the endpoints"),
        ({"arms.1.outcomes.1.hazard_ratio": 1}, "arms.1.outcomes.1.hazard_ratio leaves no difference"),
        ({"arms.0.outcomes.1.mean": 1}, "arms.0.outcomes.1.mean is not used by a time_to_event endpoint"),
        (margin(1, 0.8), "endpoints.1.hypothesis.margin is 0.8, but must be a hazard ratio above 1"),
        (SPLIT | {"endpoints.0.hypothesis.alpha": 0.02}, "add up to 0.035, but hypothesis.alpha is 0.025"),
        ({"design.pass_alpha": True}, "design.pass_alpha is not used unless the rule is split"),
        ({"design.power_for": "either"}, "does not fit co_primary"),
        ({"endpoints.1.interim": LOOK | {"futility": {"z": 0, "binding": True}}}, "binding is not available"),
        (SIZED | {"endpoints.1.interim": {"events": [150], "futility": {"z": 0}}}, "endpoints.1.interim.events puts"),
        (SIZED | {"endpoints.1.includes_other": True}, "has too few events to include the other's"),
        ({"dropout.probability": 0.1}, "dropout.by is missing"),
    ],
)
def test_refusals(changes, message):
    assert message in refusal(pair(PFS, OS), changes)
