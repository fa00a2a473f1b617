import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from parallel.variety import BETA, EQUIVALENCE, MODEST, NO_POWER, OBF, PROMISING, SEQUENTIAL, SMALLER, looks
from scipy import stats
from support import MEANS, PROPORTIONS, SURVIVAL, design, documents, leaks, load, refusal

import trialplan

Z = SMALLER | {"analysis.test": "z"}


@pytest.mark.parametrize("name", SEQUENTIAL)
@pytest.mark.usefixtures("calculated_once")
def test_simulation_bears_out_every_claim(name):
    base, changes = SEQUENTIAL[name]
    spec = load(base, changes | {"simulation.iterations": 12_000})
    result, validation = trialplan.calculate(spec), trialplan.validate(spec)
    assert [claim.message for claim in validation.claims if claim.verdict == "fail"] == []
    for claim in (claim for claim in validation.claims if not claim.is_a_bound):
        slack = 0.006 * (claim.claimed if claim.kind == "mean" else 1) + claim.allowance
        assert claim.simulated == pytest.approx(claim.claimed, abs=3.3 * claim.mcse + slack), claim.label
    appendix, section = documents(spec, validation)
    assert leaks(appendix + section) == []
    for look in (result.as_run or result).looks if spec.interim else ():
        for z in filter(None, (look.efficacy_z, look.futility_z)):
            assert f"{z:.3f}".replace("-", "−").replace("−0.000", "0.000") in section


@pytest.mark.parametrize("efficacy", [None, OBF, {"boundary": "pocock"}])
@pytest.mark.parametrize("futility", [None, BETA, BETA | {"binding": True}])
@pytest.mark.usefixtures("calculated_once")
def test_the_prose_is_true_for_each_mix_of_rules(efficacy, futility):
    if efficacy is futility is None:
        assert "has no rule" in refusal(MEANS, looks())
        return
    spec = load(MEANS, SMALLER | looks(efficacy=efficacy, futility=futility), simulation={"iterations": 1000})
    binding = bool(futility and futility.get("binding"))
    for text in documents(spec):
        assert ("These bounds are binding" in text) == binding
        assert ("non-binding" in text) == (futility is not None and not binding)
        assert ("no stopping rule for futility" in text) == ("Stop for futility" not in text) == (futility is None)
        assert ("will not stop early for efficacy" in text) == ("Stop for efficacy" not in text) == (efficacy is None)
        assert ("spending alpha" in text) == (efficacy is OBF)
        assert "harm" not in text


@settings(max_examples=15)
@given(st.sampled_from([MEANS, PROPORTIONS, SURVIVAL]), st.integers(40, 150), st.sampled_from([None, BETA, {"z": 0}]))
def test_power_rises_with_size_and_alpha_is_spent_exactly(base, blocks, futility):
    changes = NO_POWER | looks(efficacy=OBF, futility=futility)
    smaller, larger = (design(base, changes, sample_size=2 * n) for n in (blocks, blocks + 10))
    assert smaller.power < larger.power
    assert larger.looks[-1].cumulative_alpha == larger.type_i_error == 0.025


@pytest.mark.parametrize("base", [MEANS, PROPORTIONS, SURVIVAL], ids=["means", "proportions", "survival"])
def test_looks_that_cannot_stop_the_trial_leave_the_fixed_design(base):
    idle = design(base, looks(efficacy={"spending": [0, 0, 0.025]}))
    assert idle.unrounded.sample_size == pytest.approx(design(base).unrounded.sample_size)


def test_after_rounding_the_bounds_are_those_of_the_whole_number_looks():
    result = design(MEANS, looks([0.33], efficacy=OBF))
    fraction = result.looks[0].sample_size / result.sample_size.total
    assert fraction != 0.33
    assert result.looks[0].efficacy_z == pytest.approx(
        stats.norm.isf(2 * stats.norm.sf(stats.norm.isf(0.0125) / math.sqrt(fraction)))
    )


def test_a_solved_size_given_back_yields_the_power():
    changes = Z | looks(efficacy=OBF, futility=BETA)
    solved = design(MEANS, changes)
    assert design(MEANS, changes | NO_POWER, sample_size=solved.sample_size.total).power == pytest.approx(
        solved.power, abs=5e-4
    )


def test_expected_size_counts_those_already_enrolled():
    changes = Z | looks([0.5], efficacy={"boundary": "pocock"})
    instant, delayed = design(MEANS, changes), design(MEANS, changes | {"accrual.rate": 20, "follow_up": 3})
    assert delayed.looks[0].enrolled == instant.looks[0].sample_size + 60
    assert delayed.expected_sample_size.h1 - instant.expected_sample_size.h1 == pytest.approx(
        60 * instant.early_stop_probability.h1
    )


def test_exact_sequential_power_is_the_sum_over_every_path():
    changes = (
        {"method": "exact", "arms.1.proportion": 0.8}
        | NO_POWER
        | looks([0.5], efficacy={"boundary": "pocock"}, futility={"z": 0.2})
    )
    result, power = design(PROPORTIONS, changes, sample_size=24), 0.0

    def z(x0, x1, n):
        pooled = (x0 + x1) / (2 * n)
        return (x1 - x0) / math.sqrt(2 * n * pooled * (1 - pooled)) if 0 < pooled < 1 else math.nan

    for a0, a1, b0, b1 in itertools.product(range(7), repeat=4):
        first, (interim, final) = z(a0, a1, 6), result.looks
        if first >= interim.efficacy_z or (not first <= 0.2 and z(a0 + b0, a1 + b1, 12) >= final.efficacy_z):
            power += math.prod(stats.binom.pmf([a0, a1, b0, b1], 6, [0.3, 0.8, 0.3, 0.8]))
    assert result.power == pytest.approx(power)


@pytest.mark.parametrize("futility", [BETA, BETA | {"binding": True}, {"conditional_power": 0.2}])
@pytest.mark.parametrize("last", [330, 460], ids=["under-running", "over-running"])
def test_past_looks_stand_when_later_ones_fall_elsewhere(futility, last):
    runs = [
        design(MEANS, Z | looks(efficacy=OBF, futility=futility, reached=[150, 300, last][:done])).as_run
        for done in (1, 2, 3)
    ]
    for earlier, later in itertools.pairwise(runs):
        for before, after in zip(earlier.looks[: earlier.done], later.looks, strict=False):
            assert (before.efficacy_z, before.futility_z) == (after.efficacy_z, after.futility_z)
    assert [run.type_i_error for run in runs] == pytest.approx([0.025] * 3, abs=1e-9)


def test_an_over_running_final_bound_matches_the_bivariate_normal():
    result = design(MEANS, Z | looks([0.5], efficacy=OBF, reached=[200, 420]))
    (first, final), planned = result.as_run.looks, result.sample_size.total
    assert stats.norm.sf(first.efficacy_z) == pytest.approx(
        2 * stats.norm.sf(stats.norm.isf(0.0125) / math.sqrt(200 / planned))
    )
    r = math.sqrt(200 / 420)
    assert stats.multivariate_normal.cdf([first.efficacy_z, final.efficacy_z], cov=[[1, r], [r, 1]]) == pytest.approx(
        0.975, abs=1e-6
    )


def test_a_look_that_reaches_the_planned_information_is_the_final_one():
    run = design(MEANS, Z | looks(efficacy=OBF, reached=[170, 400])).as_run
    assert (len(run.looks), run.looks[-1].cumulative_alpha) == (2, 0.025)


def test_the_promising_zone_of_mehta_and_pocock():
    """Their example: an interim look at 208 of 442, and a conditional power of 0.365 to 0.8."""
    settings = PROMISING | {"maximum": 884, "promising_from": 0.365, "conditional_power": 0.8}
    result = design(MEANS, Z | NO_POWER | looks(None, patients=[208]), sample_size=442, reestimation=settings)
    t, zone = 208 / 442, result.reestimation.zone
    ends = np.array([zone.z[0], zone.z[-1]])
    assert stats.norm.sf((1.959964 - ends / math.sqrt(t)) / math.sqrt(1 - t)) == pytest.approx([0.365, 0.8])

    z = np.linspace(-6, 9, 300_001)
    hurdle = (1.959964 - z * math.sqrt(t)) / math.sqrt(1 - t)
    inside = (z >= ends[0]) & (z < ends[1])
    sizes = np.where(
        inside, np.clip(2 * np.ceil(104 * (1 + ((hurdle + 0.841621) / np.where(inside, z, 1)) ** 2)), 442, 884), 442
    )
    density = stats.norm.pdf(z, 0.15 * math.sqrt(208)) * (z[1] - z[0])
    assert result.power == pytest.approx(density @ stats.norm.sf(hurdle - 0.15 * np.sqrt(sizes - 208)), abs=1e-4)
    assert result.expected_sample_size.h1 == pytest.approx(density @ sizes, abs=0.1)


def test_the_rival_design_has_the_same_power():
    rival = design(*SEQUENTIAL["score, unblinded"]).reestimation.comparator
    assumed = rival.effect_multiples.index(1)
    assert rival.rival_power[assumed] == pytest.approx(rival.power[assumed])


def test_a_blinded_review_follows_the_noncentral_chi_square_and_restores_power():
    plan = design(MEANS, reestimation={"type": "blinded", "timing": 0.5, "maximum": 400}).reestimation
    assert plan.final_size["h1"].increase_probability == pytest.approx(stats.ncx2.sf(63, 63, 0.25 * 16), abs=0.001)
    worst = plan.misjudged[-1]
    assert (worst.value, worst.fixed_power < 0.62, worst.power > 0.79) == (1.25, True, True)


def test_the_public_version_withholds_what_would_reveal_the_interim_result(tmp_path):
    rules = MODEST | {"follow_up": 6} | looks([0.6], efficacy=OBF, futility={"conditional_power": 0.123})
    rules |= {"reestimation": PROMISING | {"maximum": 400, "promising_from": 0.345}, "simulation.iterations": 1000}
    result = design(SURVIVAL, rules)
    secrets = [
        "12.3%",
        "34.5%",
        f"{result.looks[0].futility_z:.3f}",
        f"{result.reestimation.zone.z[0]:.3f}",
        "Size is raised",
        "Futility stop",
    ]
    restricted, public = (
        "".join(documents(load(SURVIVAL, rules | {"report.audience": who}))) for who in ("restricted", "public")
    )
    assert [secret for secret in secrets if secret not in restricted] == []
    assert [secret for secret in secrets if secret in public] == []
    assert "may be raised" in public


@pytest.mark.parametrize(
    ("base", "changes", "words"),
    [
        (MEANS, looks([0.6, 0.4], efficacy=OBF), "interim.timing is out of order"),
        (MEANS, looks([0.5, 0.5005], efficacy=OBF), "apart"),
        (MEANS, looks([k / 25 for k in range(1, 21)], efficacy=OBF), "limit of 20"),
        (MEANS, looks([0.5], efficacy={"boundary": "pocock"}, futility={"z": 2.5}), "cross at look 1"),
        (MEANS, looks([0.5], futility={"z": 2.5, "binding": True}), "alpha cannot be spent"),
        (MEANS, looks(efficacy={"boundary": "haybittle_peto", "z": 1.5}), "more than alpha"),
        (MEANS, looks(None, patients=[500], efficacy=OBF), "interim.patients puts look 1"),
        (MEANS, looks(efficacy={"spending": "kim_demets"}), "interim.efficacy.rho is missing"),
        (MEANS, looks(efficacy=OBF | {"gamma": 1}), "interim.efficacy.gamma is not used"),
        (MEANS, looks(efficacy={"spending": [0.01, 0.005, 0.025]}), "cumulative alpha"),
        (MEANS, looks(efficacy={"spending": [0.01, 0.02, 0.05]}), "end there"),
        (MEANS, looks(futility={"z": [0, 0, 0]}), "3 values for 2 looks"),
        (MEANS, looks(efficacy={"boundary": "pocock"}, reached=[50]), "needs a spending function"),
        (MEANS, looks(None, times=[6], efficacy=OBF), "needs accrual"),
        (
            MEANS,
            EQUIVALENCE | {"hypothesis.margin": 1} | looks(futility={"conditional_power": 0.2}),
            "must be a z for equivalence",
        ),
        (MEANS, looks([0.5]) | {"reestimation": PROMISING | {"maximum": 100}}, "planned at 128"),
        (SURVIVAL, looks(None, times=[40], efficacy=OBF), "interim.times puts look 1"),
        (SURVIVAL, looks(None, events=[300], efficacy=OBF), "interim.events puts look 1"),
        (SURVIVAL, looks([0.5]) | {"reestimation": PROMISING | {"maximum": 900}}, "at most"),
    ],
)
def test_looks_that_make_no_sense_get_a_clear_error(base, changes, words):
    assert words in refusal(base, changes)
