"""Every comparative design, with each feature that the table of combinations gives it or refuses it."""

import re

import pytest
from combinations.designs import DESIGNS, at_size, with_calendar, with_feature, with_looks, with_margin
from support import as_planned, borne_out, design, documents, load, refusal

import trialplan
from trialplan import api, registry
from trialplan.audit.diff import Version, compare
from trialplan.resources import ROOT
from trialplan.schema.combinations import combinations
from trialplan.spec.support import FAMILIES, FEATURES

QUICK = {"simulation.iterations": 2000}
REFUSED = {name: FAMILIES[load(base).FAMILY].refused for name, (base, _) in DESIGNS.items()}
WITH_LOOKS = [name for name in DESIGNS if "looks" not in REFUSED[name]]


def _borne_out(spec):
    """The two-arm formula for a binary endpoint's size and the evaluator's integration part in the sixth place."""
    return borne_out(spec, within=0.035, evaluated_within=1e-4)


def test_every_comparative_design_is_here():
    assert {name: registry.entry_for(load(base)).name for name, (base, _) in DESIGNS.items()} == {
        entry.name: entry.name for entry in registry.DESIGNS if entry.trial
    }


def test_the_manual_has_todays_table():
    assert (ROOT / "docs" / "combinations.md").read_text(encoding="utf-8") == combinations()


@pytest.mark.parametrize("feature", FEATURES)
@pytest.mark.parametrize("name", DESIGNS)
def test_a_feature_is_calculated_or_is_refused_with_its_reason(name, feature):
    base, changes, refused = DESIGNS[name][0], with_feature(name, feature), REFUSED[name]
    if feature in refused:
        reason = refused["looks" if feature == "as_run" and "looks" in refused else feature]
        assert f": {reason}." in refusal(base, changes)
    else:
        assert 0.795 <= design(base, changes).power < 0.9


@pytest.mark.parametrize("name", DESIGNS)
def test_size_power_and_effect_are_each_solved_for_and_agree(name):
    base, key = DESIGNS[name]
    sized = design(base)
    assert design(base, at_size(sized) | {"hypothesis.power": None}).power == pytest.approx(sized.power, abs=0.005)

    spec = load(base, at_size(sized) | {key: None} | QUICK)
    solved = trialplan.calculate(spec)
    assert (solved.solved_for, solved.power) == ("effect", pytest.approx(0.8, abs=0.002))
    _, text = _borne_out(spec)
    assert "Solved for" in text
    assert re.search("The (detectable|least favourable) effect", text)
    if values := getattr(solved, "solved_values", None):
        stated = design(base, at_size(sized) | {key: None, "hypothesis.power": None} | values)
        assert stated.power == pytest.approx(solved.power, abs=1e-9)
        assert solved.power >= 0.8 - 1e-9


@pytest.mark.parametrize("name", DESIGNS)
def test_a_calendar_dates_the_trial_and_its_looks(name):
    base, looks = DESIGNS[name][0], with_looks(name) if name in WITH_LOOKS else {}
    spec = load(base, with_calendar(name) | looks | QUICK)
    result = trialplan.calculate(spec)
    assert result.accrual_duration == 12
    dates = [look.time for look in (result.endpoints[0].alone if name == "two_endpoints" else result).looks]
    if with_calendar(name):
        assert result.duration == 14
    if with_calendar(name) and looks and name != "count":  # half of the outcomes are due half-way, and then 2 later
        assert dates == pytest.approx([8, 14], abs=0.7)
    assert all(dates)
    assert "after recruitment opens" in _borne_out(spec)[1] or name == "one_arm_survival"


@pytest.mark.parametrize("name", WITH_LOOKS)
def test_the_public_version_withholds_the_futility_rule(name):
    base, changes = DESIGNS[name][0], with_looks(name) | {"simulation.iterations": 100}
    validation = trialplan.validate(load(base, changes))
    restricted, public = (
        "\n".join(documents(load(base, changes | {"report.audience": audience}), validation))
        for audience in ("restricted", "public")
    )
    telling = r"[02]\.123\b|Futility,|Stop for futility|Futility stop|\| Futility \||stops early with probability"
    assert re.search(telling, restricted)
    assert re.findall(telling, public) == []
    assert "The futility bounds are withheld." in public


@pytest.mark.parametrize("name", DESIGNS)
def test_sensitivity_assurance_scenarios_and_an_amendment_go_with_a_solved_effect(name):
    base, key = DESIGNS[name]
    fixed = at_size(design(base)) | {key: None, "simulation.iterations": 1000} | with_calendar(name)
    fixed |= with_looks(name) if name in WITH_LOOKS and not name.startswith("multi_arm") else {}
    asked = {
        "sensitivity": {
            "vary": {"accrual.duration": [10, 14]},
            "scenarios": [{"name": "Slower", "set": {"accrual.duration": 13}}],
        },
        "assurance": {"accrual.duration": {"distribution": "discrete", "values": [11, 13], "weights": [0.5, 0.5]}},
    }
    spec = load(base, fixed | asked)
    result = trialplan.calculate(spec)
    found = api.explore(spec, result).robustness
    assert found.power == pytest.approx(as_planned(spec, result))
    simulated = api.judge(spec, result, [api.simulate(spec, result, each) for each in spec.simulated_scenarios()])
    assert simulated.scenarios["named_1"].power.value == pytest.approx(found.scenario_powers[0], abs=0.05)
    assert found.assurance.value == pytest.approx(result.power, abs=0.03)

    amended = compare(
        Version.calculated(load(base, fixed)), Version.calculated(load(base, fixed | {"hypothesis.power": 0.85}))
    )
    assert [edit.key for edit in amended.edits] == ["hypothesis.power"]


@pytest.mark.parametrize("name", [name for name in WITH_LOOKS if "equivalence" not in REFUSED[name]])
def test_equivalence_has_looks_with_futility(name):
    spec = load(DESIGNS[name][0], with_margin(name, "equivalence") | with_looks(name) | QUICK)
    validation, text = _borne_out(spec)
    assert {"h0", "h0_other", "h1"} == set(validation.scenarios)
    assert "if both one-sided tests cross the bound there" in text
