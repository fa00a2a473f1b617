"""Specs that gave a wrong or misleading result in 0.1.0, each with its right one. All their data are invented."""

import math
from pathlib import Path
from statistics import NormalDist, stdev

import openpyxl
import pytest
import yaml
from scipy import stats
from support import MEANS, PROPORTIONS, SURVIVAL, cli, design, documents, edited, load

import trialplan
from trialplan import api
from trialplan.cli.terminal import describe, reading, warnings

SPECS = Path(__file__).parent / "specs"
FROM_DATA = "arms.0.survival.from_data"


@pytest.fixture(autouse=True)
def beside_the_data(monkeypatch):
    monkeypatch.chdir(SPECS)


def given(name):
    return yaml.safe_load((SPECS / f"{name}.yaml").read_text(encoding="utf-8"))


def shown(spec):
    return " ".join(describe(spec, trialplan.calculate(spec)).split())


def line_to_add(name):
    """The refusal, and the keys that it says to add."""
    with pytest.raises(trialplan.SpecError) as caught:
        trialplan.load_spec(f"{name}.yaml")
    keys = yaml.safe_load(str(caught.value).split("`")[-2])
    return str(caught.value), {f"{FROM_DATA}.{key}": value for key, value in keys.items()}


@pytest.mark.parametrize(("name", "named"), [("cnsr_read_as_event", "CNSR"), ("two_parameters_pooled", "PARAMCD")])
def test_an_adam_file_in_doubt_is_refused_with_the_line_that_mends_it(name, named):
    message, line = line_to_add(name)
    assert f"column {named}" in message
    assert load(given(name), line).arms[0].survival.median == 20.18


@pytest.mark.parametrize(
    ("name", "median"), [("sas_transport", 20.18), ("r_row_names", 20.18), ("portal_not_available", 21.99)]
)
def test_data_as_they_are_really_held_are_read(name, median):
    assert load(given(name)).arms[0].survival.median == median


def test_size_and_check_say_what_was_estimated_from_what():
    said = (
        "is estimated from 35 of the 40 rows in portal_clinical.txt, with 16 events. Estimate: median 21.99 months. "
        "Times in ‘DFS_MONTHS’ are read as months, as its name says. Left out: 5 rows with a missing value."
    )
    assert said in shown(load(given("portal_not_available")))
    assert said in " ".join(cli("check", "portal_not_available.yaml").stdout.split())


def test_an_unlabelled_total_is_no_patient(tmp_path):
    with pytest.raises(trialplan.SpecError, match=r"row 33, column score: is 451\.1, the sum of other rows"):
        load(given("unlabelled_total"))
    book = openpyxl.load_workbook("unlabelled_total.xlsx", data_only=True)
    book.active.delete_rows(33)
    book.save(tmp_path / "mended.xlsx")
    spec = load(given("unlabelled_total"), {"arms.0.sd.from_data.file": str(tmp_path / "mended.xlsx")})
    scores = [row[-1] for row in book.active.iter_rows(min_row=2, values_only=True) if row[-1] is not None]
    assert spec.arms[0].sd == pytest.approx(stdev(scores), abs=0.005) == pytest.approx(11.3, abs=0.05)
    assert trialplan.calculate(spec).sample_size.total == 218


def test_a_digitized_curve_may_start_at_one():
    unrounded = design(given("digitized_curve")).unrounded
    assert (unrounded.events, unrounded.sample_size) == pytest.approx((330.4, 630.7), abs=0.05)


def test_the_bounds_of_a_running_trial_are_the_rule():
    spec = load(given("bounds_as_run"), {"simulation.iterations": 100})
    terminal, (appendix, section) = shown(spec), documents(spec)
    for text in (terminal, section):
        assert ("≥ 2.470" in text, "≥ 1.997" in text, "2.340" in text, "2.012" in text) == (True, True, False, False)
    assert appendix.index("≥ 2.470") < appendix.index("≥ 2.340") < appendix.index("as first planned, which no longer")


CLOSE = {
    "survival": given("final_count_listed"),
    "means": edited(MEANS, interim={"timing": [0.5, 0.98], "efficacy": {"spending": "obrien_fleming"}}),
    "several arms": edited(
        PROPORTIONS,
        {"arms.1.count": 2, "hypothesis.sides": 2},
        interim={"timing": [0.98], "efficacy": {"spending": "obrien_fleming"}},
    ),
}


@pytest.mark.parametrize("name", CLOSE)
def test_a_last_look_that_is_almost_the_final_analysis_has_a_note(name):
    (note,) = (note.text for note in design(CLOSE[name]).notes if note.code == "close_looks")
    assert "are almost one" in note
    assert name != "survival" or "at 336 events, and the final one, at 338" in note


def test_twenty_even_looks_are_not_almost_one():
    looks = {"timing": [k / 20 for k in range(1, 20)], "efficacy": {"spending": "pocock"}}
    assert design(MEANS, {"arms.1.mean": 0.1}, interim=looks).notes == []


def test_every_rate_is_echoed_with_its_unit():
    assert "Rate, Vilanterol: 1.4 events per participant per month (16.8 per year)." in shown(
        load(given("yearly_rate"))
    )
    assert design(given("yearly_rate"), time_unit="years", follow_up_per_patient=1).sample_size.total == 780
    hazards = {"arms.0.survival": {"hazard": 0.05}, "dropout": {"hazard": 0.01}, "accrual": {"rate": 20}}
    echoed = reading(load(SURVIVAL, hazards))
    for rate in ("20 participants per month (240 per year)", "0.05 per month (0.6 per year)", "0.01 per month"):
        assert rate in echoed


def test_the_direction_taken_as_benefit_is_said():
    deaths = given("more_deaths_called_superior")
    assert "Benefit for Death by day 90 is taken to be a higher proportion." in shown(load(deaths))
    assert "Warning: A higher proportion for Death by day 90 would be called superior." in shown(load(deaths))
    assert "a lower proportion" in reading(load(deaths, {"arms.1.proportion": "10%"}))
    for meant in ({"endpoint.better": "higher"}, {"endpoint.name": "Alive without stroke"}, {"arms.1.proportion": 0.1}):
        assert warnings(load(deaths, meant)) == []
    worse = load(
        SURVIVAL, {"endpoint.name": "Overall survival", "arms.1.hazard_ratio": None, "arms.1.survival.median": 8}
    )
    assert warnings(worse) == ["A higher hazard for Overall survival would be called superior. Check the effect."]


def test_a_t_test_has_its_bound_on_t():
    terminal = shown(load(given("z_bound_for_a_t_test")))
    assert "Conclusion t p" in terminal
    assert ("≥ 2.447" in terminal, "1.960" in terminal, "t has 6 degrees of freedom" in terminal) == (True, False, True)


LOOKS = {"timing": [0.5], "efficacy": {"spending": "pocock"}, "futility": {"z": -0.5}}
COUNTS = {"endpoint": {"type": "count", "dispersion": 0.5}, "follow_up_per_patient": 1, "analysis.small_sample": True}
COUNTS["arms"] = [{"name": "Control", "rate": 3}, {"name": "Drug", "rate_ratio": 0.5}]


@pytest.mark.parametrize("changes", [{"arms.1.mean": 1.5}, {"arms.1.mean": 1.5, "interim": LOOKS}, COUNTS])
def test_each_bound_on_t_has_the_nominal_p(changes):
    spec = load(MEANS, changes)
    for look in trialplan.calculate(spec).looks:
        assert look.degrees_of_freedom == look.evaluable - 2
        assert look.efficacy_t == pytest.approx(stats.t.isf(look.efficacy_p, look.evaluable - 2))
        assert f"≥ {look.efficacy_t:.3f}" in shown(spec)
        if look.futility_z is not None:
            assert stats.t.cdf(look.futility_t, look.evaluable - 2) == pytest.approx(NormalDist().cdf(-0.5))


def t_power(effect, each):
    df = 2 * each - 2
    return stats.nct.sf(stats.t.isf(0.025, df), df, effect * math.sqrt(each / 2))


def test_a_grid_over_the_size_has_its_powers():
    spec = load(given("grid_over_size"), {"simulation.iterations": 100})
    grid = api.explore(spec, trialplan.calculate(spec)).robustness.grid
    expected = [t_power(effect, each) for effect in (0.3, 0.4) for each in (120, 160)]
    assert [cell.power for row in grid.outcomes for cell in row] == pytest.approx(expected)
    assert "figures/grid-power" in documents(spec)[0]


def test_a_size_can_be_varied_when_the_effect_was_solved_for():
    solved = {"arms.1.mean": None, "sample_size": 128, "sensitivity.vary": {"sample_size": [100, 200]}}
    result = trialplan.calculate(spec := load(MEANS, solved))
    (varied,) = api.explore(spec, result).robustness.varied
    expected = [t_power(result.effect.difference, each) for each in (50, 64, 100)]
    assert [row.power for row in varied.outcomes] == pytest.approx(expected)


def test_a_grid_over_the_number_of_clusters_has_its_powers():
    few = given("z_bound_for_a_t_test")
    spec = load(few, sensitivity={"grid": {"design.clusters": [8, 12], "design.icc": [0.01, 0.05]}})
    grid = api.explore(spec, trialplan.calculate(spec)).robustness.grid
    alone = [design(few, {"design.clusters": n, "design.icc": icc}).power for n in (8, 12) for icc in (0.01, 0.05)]
    assert [cell.power for row in grid.outcomes for cell in row] == pytest.approx(alone)
