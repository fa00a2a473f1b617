"""Sizing, simulation, refusals and documents of paired, crossover and one-arm trials."""

import pytest
from support import design, documents, leaks, load, refusal, simulated
from within.layouts import CURVE, MCNEMAR, MEAN, PAIRED, RATIO, VARIETY, margin, sized

import trialplan
from trialplan import api
from trialplan.cli.starting import write_spec
from trialplan.registry import entry_for
from trialplan.spec.changes import Changes

EARLY_HARM = {"arms.0.hazard_ratio": [{"until": 4, "value": 2}, {"value": 0.2}], "follow_up": 3}


@pytest.mark.parametrize("name", VARIETY)
def test_simulation_agrees_and_the_documents_are_whole(name):
    base, changes = VARIETY[name]
    spec = load(base, changes | {"simulation.iterations": 20_000})
    validation = trialplan.validate(spec)
    for claim in validation.claims:
        formula = spec.method in ("wu", "normal") and claim.kind == "power"
        assert claim.simulated == pytest.approx(claim.claimed, abs=4 * claim.mcse + 0.04 * formula), claim.label
    appendix, section = documents(spec, validation)
    assert leaks(appendix + section) == []
    result = trialplan.calculate(spec)
    assert result.power >= (spec.hypothesis.power or 0)
    assert f"{result.sample_size.total} participants" in section
    assert f"{result.power:.1%} power" in section
    assert ("randomize" in section) == (spec.design.type == "crossover")
    assert ("carr" in appendix) == ("carr" in section) == (spec.design.type == "crossover")
    assert ("bioequivalen" in section.partition("\n\nThe sample")[0]) == (name == "small bioequivalence")


@pytest.mark.parametrize(("base", "step"), [(PAIRED, 1), (RATIO, 2), (MCNEMAR, 1), (MEAN, 1), (CURVE, 1)])
def test_the_size_found_has_the_power_and_the_next_smaller_does_not(base, step):
    found = design(base)
    assert design(base, sized(found.sample_size.total)).power == found.power >= 0.8
    assert design(base, sized(found.sample_size.total - step)).power < 0.8


def test_dropout_inflates_the_rounded_size_in_equal_sequences():
    found = design(RATIO, {"dropout.probability": 0.1})
    assert (found.sample_size.evaluable, found.sample_size.per_arm) == (40, [23, 23])
    assert found.evaluable_power == pytest.approx(0.815845, abs=1e-6)


def test_the_size_is_raised_if_random_dropout_costs_the_target():
    changes = {"arms.1.mean": 1, "dropout.probability": 0.5}
    found = design(PAIRED, changes)
    assert (found.sample_size.evaluable, found.sample_size.total) == (10, 21)
    assert design(PAIRED, changes | sized(20)).power < 0.8 <= found.power


def test_early_harm_is_never_taken_for_the_benefit():
    found = design(CURVE, EARLY_HARM | {"accrual": {"rate": 5}})
    assert found.effect.direction == -1
    assert found.ratio < 1


@pytest.mark.parametrize(
    ("base", "changes", "said"),
    [
        (RATIO, {"dropout.probability": 0.1}, "rounding up to an even number, gives 46"),
        (PAIRED, {"arms.1.mean": 20}, "The smallest size that is considered, 2 participants, already"),
        (MCNEMAR, {"variability": {"correlation": 0.25}}, "p_1(1 - p_1)} = 0.4278."),
        (MEAN, {"reference.between_study_sd": 1.5}, "of the reference’s mean between studies | 1.5 | given"),
        (CURVE, {"accrual.duration": 12.25}, "| Time to the analysis | 24.25 months |"),
    ],
)
def test_the_appendix_has_what_the_size_rests_on(base, changes, said):
    assert said in documents(load(base, changes | {"simulation.iterations": 1000}))[0]


def test_notes():
    def codes(base, changes):
        return [note.code for note in design(base, changes).notes]

    assert codes(RATIO, {}) == codes(CURVE, {}) == []
    assert codes(*VARIETY["small bioequivalence"]) == ["below_regulatory_minimum"]
    assert codes(*VARIETY["few events"]) == ["few_events"]
    assert "higher_hazard_is_better" in codes(*VARIETY["earlier is better"])
    assert codes(MCNEMAR, {"arms.1.proportion": 0.7, "variability.discordant": 1}) == ["power_dips"]


def test_only_the_calibrated_log_rank_test_has_its_level_in_a_small_trial():
    small = sized(15) | {"hypothesis.alpha": 0.025}

    def level(changes):
        rate = simulated(CURVE, small | changes, 40_000).scenarios["h0"].rejection_rate
        assert design(CURVE, small | changes).type_i_error == pytest.approx(rate, abs=0.003)
        return rate

    normal = {"analysis.critical_value": "normal"}
    assert level(normal) < 0.017
    assert level(normal | {"arms.0.hazard_ratio": 2}) > 0.035
    assert level(normal | {"analysis.test": "modified_logrank"}) > 0.028
    assert level({}) == pytest.approx(0.025, abs=0.003)
    assert level({"arms.0.hazard_ratio": 2}) == pytest.approx(0.025, abs=0.003)


@pytest.mark.parametrize(
    ("base", "truth"),
    [
        (PAIRED, {"arms.1.mean": -0.1}),
        (RATIO, {"arms.1.ratio": 1.15, "variability.within_cv": 0.2, "dropout": {"probability": 0.2}}),
        (MCNEMAR, {"arms.1.proportion": 0.3}),
        (MCNEMAR, {"variability.discordant": 0.7}),
        (MEAN, {"arms.0.mean": 10.5}),
        (CURVE, {"arms.0.hazard_ratio": 1.1}),
        (CURVE, {"accrual.duration": 30, "dropout": {"hazard": 0.03}}),
    ],
)
def test_the_evaluator_and_the_simulator_agree_under_other_assumptions(base, truth):
    spec = load(base, {"simulation.iterations": 10_000, "sensitivity.scenarios": [{"name": "Other", "set": truth}]})
    planned = trialplan.calculate(spec)
    power = entry_for(spec).load("evaluator")(Changes(spec).assuming(truth), planned)
    rejections = sum(total for _, total, _ in api.simulate(spec, planned, "named_1").sums["rejected"])
    assert rejections / 10_000 == pytest.approx(power, abs=4 * (power * (1 - power) / 10_000) ** 0.5)
    assert abs(power - planned.power) > 0.01


@pytest.mark.parametrize(
    ("base", "changes", "words"),
    [
        (PAIRED, {"arms.1.mean": 0}, "arms.1.mean leaves no difference"),
        (PAIRED, {"arms.1.mean": 1e-4}, "more than the limit of 200,000"),
        (PAIRED, {"endpoint.better": "lower"}, "change for the worse"),
        (PAIRED, {"sample_size": 20}, "Leave out the one to solve for"),
        (PAIRED, {"variability": {"sd": 1}}, "variability.correlation is missing"),
        (PAIRED, {"variability": {"within_cv": 0.3}}, "within_cv is not used without `hypothesis.scale: ratio`"),
        (PAIRED, margin("non_inferiority", 1, sides=1), "endpoint.better is missing"),
        (PAIRED, margin("equivalence", 0.8), "not inside the margin"),
        (PAIRED, sized(4) | {"dropout.probability": 0.6}, "too few to analyse after dropout"),
        (PAIRED, {"interim": {"timing": [0.5]}}, "interim"),
        (RATIO, sized(3), "Use at least 4"),
        (RATIO, {"arms.1.ratio": 0.8}, "ratio of 0.8, which is not inside"),
        (RATIO, {"variability.within_cv": 30}, "For 30%, write 0.3 or 30%"),
        (RATIO, {"hypothesis.limits": [1.25, 0.8]}, "a ratio below 1 and then one above"),
        (RATIO, {"hypothesis.limits": [0.8]}, "must list the lower limit and the upper"),
        (RATIO, {"hypothesis.margin": 1.25}, "as well as limits"),
        (RATIO, {"hypothesis.limits": None, "hypothesis.margin": 0.2}, "must be a ratio above 1"),
        (MCNEMAR, {"variability.discordant": 0.2}, "Choose a value from 0.3 to 0.9"),
        (MCNEMAR, {"variability": {"correlation": 0.9}}, "variability.correlation is impossible"),
        (MCNEMAR, margin("equivalence", 0.4), "not available for McNemar's test"),
        (MCNEMAR, {"method": "normal"}, "analysis.test: asymptotic"),
        (MEAN, {"arms": PAIRED["arms"]}, "under `reference`"),
        (CURVE, {"arms.0.hazard_ratio": 1}, "leaves no difference"),
        (CURVE, {"arms": [{"name": "Drug", "survival": {"median": 12}}]}, "arms.0.survival leaves no difference"),
        (CURVE, EARLY_HARM | {"accrual.duration": 1}, "gives more events than the reference"),
        (CURVE, {"follow_up": None}, "follow_up is missing"),
        (CURVE, {"accrual.rate": 2}, "so is everything that decides it"),
        (CURVE, {"method": "wu"}, "critical_value: normal"),
        (CURVE, {"reference.survival": [{"until": 50, "hazard": 0}, {"hazard": 1}]}, "before the reference curve"),
    ],
)
def test_refusals(base, changes, words):
    assert words in refusal(base, changes)


def test_init_offers_bioequivalence_by_that_name(tmp_path):
    write_spec("bioequivalence", tmp_path / "trial.yaml")
    assert trialplan.calculate(trialplan.load_spec(tmp_path / "trial.yaml")).sample_size.total == 40
