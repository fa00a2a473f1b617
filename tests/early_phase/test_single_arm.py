"""Single-arm tests against brute force, other software, published values and simulation."""

import itertools
from collections import defaultdict

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import beta, binom, binomtest
from support import design, load, refusal, simulated

from trialplan import api
from trialplan.stats.binomial import Requirements, fewest_conceivable
from trialplan.stats.early_phase import two_stage
from trialplan.stats.early_phase.history import between_study_variance

RATES = {"p0": 0.2, "p1": 0.4, "alpha": 0.05, "power": 0.8}
SIMON = {"design": {"type": "simon"}, "hypothesis": RATES}
SINGLE = {"design": {"type": "single_stage"}, "hypothesis": RATES}
THREE_LOOKS = [
    {"sample_size": 4, "futility_at_most": 0, "efficacy_at_least": 4},
    {"sample_size": 8, "futility_at_most": 2, "efficacy_at_least": 6},
    {"sample_size": 12, "efficacy_at_least": 6},
]
GIVEN = {"design": {"type": "multi_stage", "looks": THREE_LOOKS}, "hypothesis": {"p0": 0.2, "p1": 0.6, "alpha": 0.05}}


def rule(result):
    return [(look.sample_size, look.futility_at_most, look.efficacy_at_least) for look in result.looks]


def brute_force(needs, efficacy, largest):
    """The lowest cost at each size, from the table of every pair of stage results."""
    best = {}
    for n in range(2, largest + 1):
        for n1 in range(1, n):
            x1, x2 = np.arange(n1 + 1), np.arange(n - n1 + 1)
            first = np.array([binom.pmf(x1, n1, p) for p in needs[:2]])
            second = np.array([binom.pmf(x2, n - n1, p) for p in needs[:2]])
            above = np.einsum("pj,rij->pri", second, x1[:, None] + x2 > np.arange(n)[:, None, None])
            for a, b in itertools.combinations(range(n1 + 2), 2):
                if b - a < 2 or (b <= n1 and not efficacy):
                    continue
                goes_on = first[:, a + 1 : b]
                error, power = first[:, b:].sum(axis=1)[:, None] + np.einsum(
                    "pi,pri->pr", goes_on, above[..., a + 1 : b]
                )
                if ((error <= needs.alpha) & (power >= needs.power)).any():
                    sizes = n1 + (n - n1) * goes_on.sum(axis=1)
                    best[n] = min(best.get(n, np.inf), sizes.mean() if efficacy else sizes[0])
    return best


@pytest.mark.parametrize("efficacy", [False, True])
@pytest.mark.parametrize(
    "needs",
    [
        (0.1, 0.4, 0.1, 0.8),
        (0.3, 0.65, 0.05, 0.8),
        (0.55, 0.9, 0.1, 0.9),
        (0.02, 0.3, 0.2, 0.85),
        (0.7, 0.97, 0.06, 0.7),
    ],
)
def test_search_equals_brute_force(needs, efficacy):
    needs = Requirements(*needs)
    found = two_stage.frontier(needs, efficacy, fewest_conceivable(needs, 100), 100)
    records, lowest = {}, np.inf
    for n, cost in brute_force(needs, efficacy, found.searched_to + 5).items():
        if cost < lowest - 1e-9:
            records[n] = lowest = cost
    assert found.complete
    assert {each.patients: each.cost for each in found.designs} == pytest.approx(records)
    for each, low, high in two_stage.admissible(found.designs):
        for weight in (low + 1e-6, high - 1e-6):
            assert min(records, key=lambda n: weight * n + (1 - weight) * records[n]) == each.patients


def test_a_search_that_meets_its_limit_says_so():
    found = two_stage.frontier(Requirements(**RATES), False, 30, 35)
    assert (found.complete, found.searched_to, found.designs[0].patients) == (False, 35, 33)


def test_an_admissible_design_lies_between_minimax_and_optimal():
    found = design(SIMON, {"design.criterion": "admissible", "design.weight": 0.15})
    assert [row.looks[1].sample_size for row in found.admissible] == [33, 38, 43]
    assert [row.chosen for row in found.admissible] == [False, True, False]
    assert rule(found) == [(14, 3, None), (38, 11, 12)]


def test_a_cap_is_reported_only_if_it_changes_the_design():
    capped = design(SIMON, {"design.max_sample_size": 40})
    assert capped.sample_size.total == 38
    assert "would be 43" in capped.notes[0].text
    assert design(SIMON, {"design.max_sample_size": 43}).notes == []
    assert design(SIMON, {"design.max_sample_size": 40, "design.criterion": "minimax"}).notes == []
    assert "has 33 patients" in refusal(SIMON, {"design.max_sample_size": 32})


def test_single_stage_size_and_saw_tooth_equal_a_scan():
    def power(n):
        return binom.sf(binom.ppf(0.95, n, 0.2), n, 0.4)

    enough = [power(n) >= 0.8 for n in range(1, 300)]
    found = design(SINGLE)
    assert found.sample_size.total == enough.index(True) + 1
    assert found.stable_sample_size == len(enough) - enough[::-1].index(False) + 1 > found.sample_size.total
    curve = api.explore(load(SINGLE), found).curves["size"]
    assert curve["power"] == pytest.approx([power(n) for n in curve["sample_size"]])
    assert design(SINGLE, {"hypothesis.power": None}, sample_size=37).power == pytest.approx(power(37))


def test_single_stage_inference_is_scipys():
    observed = {"design.observed": {"patients": 19, "responses": 3}, "design.confidence": 0.95}
    seen = design(SINGLE, observed | {"hypothesis.power": None}, sample_size=19).inference
    assert (seen.lower, seen.upper) == pytest.approx(binomtest(3, 19).proportion_ci(), abs=1e-8)
    assert seen.p_value == pytest.approx(binomtest(3, 19, 0.2, alternative="greater").pvalue)


def every_path(rate):
    """By ending: its probability, and that of the first patient responding too."""
    endings = defaultdict(lambda: np.zeros(2))
    for path in itertools.product((0, 1), repeat=12):
        n = 4 if sum(path[:4]) in (0, 4) else 8 if not 2 < sum(path[:8]) < 6 else 12
        endings[n, sum(path[:n])] += rate ** sum(path) * (1 - rate) ** (12 - sum(path)) * np.array([1, path[0]])
    return endings


def test_three_stages_equal_an_enumeration_of_every_sequence_of_responses():
    found, null = design(GIVEN), every_path(0.2)
    rejecting = [(n, s) for n, s in null if s >= (4 if n == 4 else 6)]
    assert found.type_i_error == pytest.approx(sum(null[key][0] for key in rejecting))
    assert found.power == pytest.approx(sum(chance for key, (chance, _) in every_path(0.6).items() if key in rejecting))
    assert found.expected_sample_size.h0 == pytest.approx(sum(n * chance for (n, _), (chance, _) in null.items()))
    order = sorted(null, key=lambda key: (key in rejecting, -key[0] if key in rejecting else key[0], key[1]))
    assert [(row.patients, row.responses) for row in found.outcomes] == order
    for place, (key, row) in enumerate(zip(order, found.outcomes, strict=True)):
        assert row.umvue == pytest.approx(null[key][1] / null[key][0])
        assert row.p_value == pytest.approx(sum(null[other][0] for other in order[place:]))
    row = found.outcomes[6]
    at_lower, at_upper = every_path(row.lower), every_path(row.upper)
    assert sum(at_lower[key][0] for key in order[6:]) == pytest.approx(0.05)
    assert sum(at_upper[key][0] for key in order[:7]) == pytest.approx(0.05)


def test_bias_and_squared_error_agree_with_simulation():
    spec = load(SIMON)
    curve = api.explore(spec, api.calculate(spec)).curves["rate"]
    at, measures = curve["rate"].index(0.2), simulated(SIMON).scenarios["h0"].measures
    assert set(curve["umvue_bias"]) == {0}
    assert curve["mle_bias"][at] < -0.02
    for name in ("mle", "umvue"):
        found = measures[f"{name}_percent"]
        assert found.value == pytest.approx(20 + 100 * curve[f"{name}_bias"][at], abs=4 * found.mcse)
        squared = found.mcse**2 * found.trials + (found.value - 20) ** 2
        assert squared == pytest.approx(1e4 * curve[f"{name}_mse"][at], rel=0.04)


def test_spread_among_the_fluorouracil_studies():
    """The lecture notes' table 3.1 gives a standard deviation of 0.21."""
    patients = [13, 47, 13, 37, 37, 150, 48, 183, 141, 87, 11, 12]
    percents = [85, 55, 46, 41, 35, 31, 27, 23, 17, 12, 9, 8]
    responses = [round(n * percent / 100) for n, percent in zip(patients, percents, strict=True)]
    assert between_study_variance(responses, patients) ** 0.5 == pytest.approx(0.21, abs=0.005)


def test_error_under_a_varying_null_equals_an_integral():
    studies = [{"patients": 100, "responses": responses} for responses in (10, 20, 30)]
    history = design(SINGLE, {"design.historical_controls": studies}).historical_controls
    size = 0.16 / history.between_study_sd**2 - 1
    expected = quad(lambda p: binom.sf(11, 35, p) * beta.pdf(p, 0.2 * size, 0.8 * size), 0, 1)[0]
    assert history.type_i_error == pytest.approx(expected)


@pytest.mark.parametrize("base", [SINGLE, SIMON, GIVEN, SIMON | {"design": "multi_stage"}])
def test_simulation_agrees_within_monte_carlo_error(base):
    for claim in simulated(base).claims:
        assert claim.interval[0] <= claim.claimed <= claim.interval[1], claim.label


def test_a_cut_off_that_is_out_by_one_fails_the_check():
    spec = load(SIMON, {"simulation.iterations": 20_000})
    right = api.calculate(spec)
    wrong = right.model_copy(
        update={"looks": [right.looks[0], right.looks[1].model_copy(update={"efficacy_at_least": 12})]}
    )
    assert api.judge(spec, wrong, [api.simulate(spec, wrong, name) for name in ("h0", "h1")]).verdict == "fail"


def test_a_given_rule_that_exceeds_alpha_is_flagged_and_fails():
    looks = [{"sample_size": 13, "futility_at_most": 3}, {"sample_size": 43, "futility_at_most": 10}]
    assert [note.code for note in design(SIMON, {"design.looks": looks}).notes] == ["alpha_exceeded"]
    assert simulated(SIMON, {"design.looks": looks}).verdict == "fail"


def test_loss_raises_the_enrolment_and_leaves_the_rule():
    found = design(SINGLE, dropout={"probability": 0.3})
    assert (found.sample_size.total, found.sample_size.evaluable, rule(found)) == (50, 35, [(35, 11, 12)])


@pytest.mark.parametrize(
    ("base", "changes", "words"),
    [
        (SIMON, {"hypothesis.p1": 0.1}, "hypothesis.p1 is 0.1, but must be above p0"),
        (SIMON, {"hypothesis.p1": 0.2001}, "limit of 500"),
        (SIMON, {"hypothesis.p1": 0.25, "design.type": "multi_stage"}, "limit of 300"),
        (SIMON, {"hypothesis.power": None}, "hypothesis.power is missing"),
        (SIMON, {"hypothesis.sides": 2}, "one-sided"),
        (SIMON, {"method": "simulation"}, "must be exact"),
        (SIMON, {"design.criterion": "admissible"}, "design.weight is missing"),
        (SIMON, {"design.weight": 0.5}, "design.weight is not used"),
        (SIMON, {"design.looks": THREE_LOOKS}, "multi_stage"),
        (SIMON, {"design.observed": {"patients": 40, "responses": 9}}, "ends at 13 or 43"),
        (SIMON, {"design.observed": {"patients": 43, "responses": 3}}, "cannot end with that many"),
        (SIMON, {"design.observed": {"patients": 13, "responses": 4}}, "cannot end with that many"),
        (SIMON, {"design.historical_controls": [{"patients": 9, "responses": k} for k in (0, 9)]}, "randomized"),
        (SINGLE, {"hypothesis.p1": 0.21}, "limit of 1,000"),
        (SINGLE, {"sample_size": 30}, "as well as sample_size"),
        (SINGLE, {"sample_size": 1, "hypothesis.power": None}, "at least 2"),
        (GIVEN, {"design.looks.1.sample_size": 4}, "must be above the 4 before"),
        (GIVEN, {"design.looks.1.efficacy_at_least": 3}, "leaves no count"),
        (GIVEN, {"design.looks.2.futility_at_most": 3}, "must be 4"),
        (GIVEN, {"design.looks.1.futility_at_most": 7, "design.looks.1.efficacy_at_least": None}, "never reached"),
    ],
)
def test_refusal(base, changes, words):
    assert words in refusal(base, changes)
