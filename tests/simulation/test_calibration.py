"""Each tail of a two-sided test is judged, and a calibrated critical value is the way out of a failure."""

import pytest
from combinations.designs import DESIGNS
from prose_numbers import untraced_in_documents
from scipy import stats
from simulation.two_by_two import SMALL, chance
from support import MEANS, PROPORTIONS, SURVIVAL, design, documents, leaks, load, refusal, simulated

import trialplan
from trialplan import api
from trialplan.simulation import calibration

CALIBRATED = {"analysis.critical_value": "calibrated"}
UNEVEN = {"arms.0.survival.median": 6, "arms.1.hazard_ratio": 0.4, "arms.1.allocation": 2, "follow_up": 12}
UNEVEN |= {"hypothesis.sides": 2, "hypothesis.alpha": 0.05}


def test_one_tail_cannot_hide_behind_the_other_and_the_remedy_that_is_offered_works():
    (failed,) = (claim for claim in simulated(SURVIVAL, UNEVEN, 100_000).claims if claim.verdict == "fail")
    assert failed.label == "Type I error for benefit"
    assert "add `critical_value: calibrated` under `analysis`" in failed.message
    mended = simulated(SURVIVAL, UNEVEN | CALIBRATED, 100_000)
    assert mended.verdict == "pass"
    assert mended.scenarios["h0"].measures["for_benefit"].value == pytest.approx(0.025, abs=0.002)
    assert mended.scenarios["h1"].rejection_rate > 0.79


def test_proportions_are_calibrated_by_enumeration():
    result = design(PROPORTIONS, SMALL | CALIBRATED, sample_size=98)
    found, cut = result.calibration, result.looks[0].efficacy_z
    assert (found.iterations, found.nominal_alpha < 0.05) == (None, True)
    assert cut == pytest.approx(stats.norm.isf(found.nominal_alpha / 2))
    lower = stats.norm.isf(1.04 * found.nominal_alpha / 2)
    held, exceeded = (chance(lambda z, c=c: z >= c, (49, 49), (0.1, 0.1)) for c in (cut, lower))
    assert held <= 0.025 < exceeded


@pytest.mark.usefixtures("calculated_once")
@pytest.mark.parametrize(
    "name", ["time_to_event", "continuous", "binary", "ratio_margin", "count", "ordinal", "cluster_binary"]
)
def test_the_documents_give_both_levels(name, monkeypatch):
    monkeypatch.setattr(calibration, "_FALSE_POSITIVES", 100)
    varied = {"simulation.iterations": 1000, "sensitivity": {"vary": {"hypothesis.power": [0.8, 0.9]}}}
    spec = load(DESIGNS[name][0], CALIBRATED | varied)
    result, check = api.calculate(spec), trialplan.validate(spec)
    explored = api.explore(spec, result)
    appendix, protocol = documents(spec, check)
    assert f"level of {100 * result.calibration.nominal_alpha:g}%. That is a nominal level" in protocol
    assert "the type I error is held at 2.5%" in protocol
    assert (leaks(appendix), untraced_in_documents(spec, result, check, explored)) == ([], [])
    assert {claim.limit for claim in check.claims if claim.kind == "alpha"} == {0.025}
    assert next(each.sample_size for each in explored.other_methods if each.chosen) == result.sample_size.total


@pytest.mark.parametrize(
    "changes", [{"method": "simulation"}, {"interim": {"timing": [0.5], "efficacy": {"spending": [0.005, 0.025]}}}]
)
def test_what_cannot_be_calibrated_is_refused(changes):
    assert "is calibrated, which is not available with" in refusal(MEANS, CALIBRATED | changes)
