import math
import re

import pytest
from parallel.variety import VARIETY
from support import MEANS, SURVIVAL, design, documents, leaks, load, refusal, simulated

import trialplan


@pytest.mark.parametrize("name", VARIETY)
@pytest.mark.usefixtures("calculated_once")
def test_simulation_bears_out_the_formula_and_the_text_reports_it(name):
    base, changes = VARIETY[name]
    spec = load(base, changes | {"simulation.iterations": 20_000})
    result, validation = trialplan.calculate(spec), trialplan.validate(spec)
    assert [claim.message for claim in validation.claims if claim.verdict == "fail"] == []
    exact = spec.endpoint.type == "continuous" or spec.method == "exact"
    h1 = validation.scenarios["h1"]
    assert h1.rejection_rate == pytest.approx(result.power, abs=3.3 * h1.mcse + (0.002 if exact else 0.01))
    if exact:
        errors = [claim for claim in validation.claims if claim.kind == "alpha"]
        worst = max(errors, key=lambda claim: claim.simulated)
        assert worst.simulated == pytest.approx(worst.claimed, abs=3.3 * worst.mcse)

    appendix, section = documents(spec, validation)
    assert leaks(appendix + section) == []
    assert f"randomize {result.sample_size.total:,} participants" in section
    assert f"{100 * (result.attained or result).power:.1f}% power" in section
    assert ("two-sided" in section) == (spec.hypothesis.sides == 2)
    assert ("to each arm" in section) == (len(set(result.sample_size.per_arm)) == 1)
    assert ("margin" in section) == (spec.hypothesis.type == "non_inferiority") or spec.hypothesis.type == "equivalence"
    assert result.events is None or f"{result.events:,} events" in section
    assert not re.search(r"[a-z]_[a-z]|\.\.|\s[,.]\s", section)


def test_a_pooled_test_with_unequal_variances_is_shown_to_break_its_level():
    changes = {"arms.0.sd": 2, "arms.1.sd": 1, "arms.1.allocation": 3, "arms.1.mean": 1}
    validation = simulated(MEANS, changes)
    assert validation.verdict == "fail"
    assert "Welch" in validation.claims[0].message
    assert validation.scenarios["h0"].rejection_rate == pytest.approx(design(MEANS, changes).type_i_error, abs=0.007)


def test_the_size_found_by_simulation_is_the_exact_one_to_within_noise():
    result = design(MEANS, method="simulation", simulation={"iterations": 40_000})
    tried = dict(zip(result.search.sizes, result.search.powers, strict=True))
    total = result.sample_size.total
    assert abs(total - 128) <= 2
    assert tried[total - 2] < 0.8 <= tried[total] == result.power


def test_common_random_numbers_keep_neighbouring_sizes_in_step():
    """With independent draws the step between neighbours would have a standard deviation of 0.009."""
    steps = []
    for seed in range(8):
        search = design(
            MEANS, {"arms.1.mean": 0.25}, method="simulation", simulation={"iterations": 4000, "seed": seed}
        ).search
        first = next(i for i, power in enumerate(search.powers) if power >= 0.8)
        steps.append(search.powers[first] - search.powers[first - 1])
    assert math.sqrt(sum(step**2 for step in steps) / len(steps)) < 0.005


@pytest.mark.usefixtures("calculated_once")
def test_simulation_sizes_a_survival_trial_that_a_short_formula_gets_wrong():
    changes = {"arms.0.allocation": 3, "arms.1.hazard_ratio": 0.5, "hypothesis.power": 0.9, "follow_up": 12}
    spec = load(SURVIVAL, changes, method="simulation", simulation={"iterations": 15_000})
    assert 131 <= trialplan.calculate(spec).events <= 144
    appendix, section = documents(spec)
    assert "found by simulating 15,000 trials" in section
    assert "The sizes tried" in appendix


def test_simulation_does_not_pretend_to_solve_for_a_time():
    assert "only the size or the power" in refusal(SURVIVAL, follow_up=None, sample_size=200, method="simulation")
