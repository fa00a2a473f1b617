"""Specs that a program builds, and advice that can be followed."""

import numpy as np
import pandas as pd
import pytest
from support import HEADER, MEANS, PROPORTIONS, SURVIVAL, design, load, refusal

import trialplan
from trialplan import api

LOOKS = {"interim.efficacy.spending": "obrien_fleming"}


@pytest.mark.parametrize("timing", [np.array([0.3, 0.7]), np.float32([0.3, 0.7]), pd.Series([0.3, 0.7]), (0.3, 0.7)])
def test_numpy_values_give_what_plain_ones_do(timing):
    plain = {"interim.timing": [0.3, 0.7], "arms.1.hazard_ratio": 0.7, "trial.date": "2027-03-01"}
    numpy = {
        "interim.timing": timing,
        "arms.1.hazard_ratio": np.float32(0.7),
        "arms.0.survival.median": np.array(12.0),
        "hypothesis.sides": np.int64(1),
        "endpoint.type": np.str_("time_to_event"),
        "trial.date": np.datetime64("2027-03-01T00:00:00.000000000"),
    }
    assert load(SURVIVAL, LOOKS | numpy).as_given() == load(SURVIVAL, LOOKS | plain).as_given()


def test_arrays_serve_in_sensitivity_too():
    blocks = {"vary": {"arms.1.mean": np.linspace(0.4, 0.6, 3)}}
    blocks["scenarios"] = [{"name": "Wide", "set": {"arms.0.sd": np.float32(1.1)}}]
    spec = load(MEANS, sensitivity=blocks)
    found = api.explore(spec, trialplan.calculate(spec)).robustness
    assert [row.values for row in found.varied[0].outcomes] == [[0.4], [0.5], [0.6]]
    assert spec.as_given()["sensitivity"]["scenarios"][0]["set"] == {"arms.0.sd": 1.1}


def test_a_vast_array_and_a_spec_that_holds_itself_are_refused():
    assert "interim.timing has more than the limit" in refusal(MEANS, {"interim.timing": np.zeros(100_000)})
    endless = HEADER | MEANS
    endless["sources"] = endless
    with pytest.raises(trialplan.SpecError, match="nested past the limit"):
        trialplan.load_spec(endless)


@pytest.mark.parametrize("comparison", [None, "trend", "dunnett"])
def test_doses_with_means_are_never_sent_to_a_trend_test_that_means_do_not_have(comparison):
    arms = [dict(MEANS["arms"][min(dose, 1)], name=f"Dose {dose}", dose=dose) for dose in range(3)]
    message = refusal(MEANS, {"analysis.comparison": comparison}, arms=arms)
    assert "dose is not used with means, which have no trend test" in message
    assert "unless analysis.comparison is trend" not in message


def test_the_advice_on_doses_with_proportions_leads_to_a_design():
    arms = [{"name": f"Dose {dose}", "dose": dose, "proportion": 0.2 + dose / 10} for dose in range(3)]
    assert "unless analysis.comparison is trend" in refusal(PROPORTIONS, {"hypothesis.sides": 2}, arms=arms)
    assert design(PROPORTIONS, {"analysis.comparison": "trend"}, arms=arms).power >= 0.8
