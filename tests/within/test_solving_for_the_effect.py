import pytest
from prose_numbers import untraced_in_documents
from support import design, documents, leaks, load, refusal

import trialplan
from trialplan import api
from trialplan.registry import entry_for
from trialplan.spec.changes import Changes

PAIRED = {
    "design": "paired",
    "endpoint": {"type": "continuous"},
    "arms": [{"name": "Before", "mean": 10}, {"name": "After"}],
    "variability": {"sd_of_differences": 1},
    "hypothesis": {"alpha": 0.05, "sides": 2, "power": 0.9},
    "sample_size": 20,
}
BIOEQUIVALENCE = {
    "design": "crossover",
    "arms": [{"name": "Reference"}, {"name": "Test"}],
    "variability": {"within_cv": 0.3},
    "hypothesis": {"type": "equivalence", "scale": "ratio", "limits": [0.8, 1.25], "alpha": 0.05, "power": 0.815845},
    "sample_size": 40,
}
ONE_ARM = {"design": "one_arm", "variability": None, "reference.mean": 5, "arms": [{"name": "Drug", "sd": 2}]}
EVERY = {
    "paired": {},
    "crossover, lower is better, dropout": {
        "design": "crossover",
        "endpoint.better": "lower",
        "dropout.probability": 0.1,
    },
    "bioequivalence": BIOEQUIVALENCE,
    "one arm, non-inferiority": ONE_ARM
    | {"hypothesis.type": "non_inferiority", "hypothesis.margin": 2, "endpoint.better": "higher"},
}


def test_it_is_the_difference_that_statsmodels_finds():
    from statsmodels.stats.power import TTestPower

    theirs = TTestPower().solve_power(nobs=20, alpha=0.025, power=0.9, alternative="larger")
    assert design(PAIRED).effect.difference == pytest.approx(theirs, abs=1e-4)


@pytest.mark.parametrize("name", EVERY)
def test_the_solved_effect_has_the_power_in_simulation_and_in_the_text(name):
    spec = load(PAIRED, EVERY[name], simulation={"iterations": 10_000})
    result, validation = trialplan.calculate(spec), trialplan.validate(spec)
    assert (result.solved_for, result.power) == ("effect", pytest.approx(spec.hypothesis.power))
    assert validation.scenarios["h1"].rejection_rate == pytest.approx(result.power, abs=0.012)
    appendix, section = documents(spec, validation)
    assert leaks(appendix + section) == []
    assert "effect was calculated exactly" in section
    assert "was fixed in advance" in appendix
    assert untraced_in_documents(spec, result, validation, api.explore(spec, result)) == []


def test_the_solved_effect_is_kept_under_other_assumptions():
    spec = load(PAIRED)
    result, noisier = trialplan.calculate(spec), Changes(spec).assuming({"variability.sd_of_differences": 2})
    stated = {
        "arms.1.mean": 10 + result.effect.difference,
        "variability.sd_of_differences": 2,
        "hypothesis.power": None,
    }
    assert entry_for(spec).load("evaluator")(noisier, result) == pytest.approx(design(PAIRED, stated).power)


def test_too_few_for_equivalence_at_any_effect_is_refused():
    assert "at any effect; the most that is attainable" in refusal(PAIRED, BIOEQUIVALENCE | {"sample_size": 12})
