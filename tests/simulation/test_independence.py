"""The check sees a fault in the helpers by which the calculation reads the margin and the true values."""

import pytest
from combinations.designs import DESIGNS, with_margin
from ordinal.scales import EVERY, SCALE
from support import MEANS, PROPORTIONS, SURVIVAL, design, load, simulated

from trialplan.simulation.witness import as_stated
from trialplan.spec.endpoints.binary import BinaryArm
from trialplan.spec.endpoints.ratio_margin import RatioMarginSpec
from trialplan.spec.endpoints.time_to_event import SurvivalSpec
from trialplan.spec.hypothesis import Hypothesis
from trialplan.spec.two_arms import MeasuredSpec
from trialplan.spec.within.common import WithinSpec

NON_INFERIOR = {"hypothesis.type": "non_inferiority", "endpoint.better": "higher"}
COUNTS = {
    "endpoint": {"type": "count", "dispersion": 0},
    "follow_up_per_patient": 1,
    "hypothesis.type": "non_inferiority",
}
COUNTS["arms"] = [{"name": "Control", "rate": 3}, {"name": "Drug", "rate": 3}]
CLUSTERS = {"design": {"type": "cluster", "icc": 0.05, "cluster_size": 5, "size_cv": 0}}
FAULTS = {
    "a difference": (MeasuredSpec, "margin", MEANS, NON_INFERIOR | {"arms.1.mean": 0, "hypothesis.margin": 0.4}),
    "clusters": (MeasuredSpec, "margin", MEANS, NON_INFERIOR | CLUSTERS | {"arms.1.mean": 0, "hypothesis.margin": 0.4}),
    "a risk ratio": (
        RatioMarginSpec,
        "tested_margin",
        PROPORTIONS,
        NON_INFERIOR | {"arms.1.proportion": 0.3, "hypothesis.margin": 0.6, "hypothesis.scale": "risk_ratio"},
    ),
    "a rate ratio": (Hypothesis, "log_margin", MEANS, COUNTS | {"hypothesis.margin": 1.3}),
    "an odds ratio": (Hypothesis, "log_margin", SCALE, EVERY["non-inferiority"] | {"arms.1.odds_ratio": 1}),
    "a hazard ratio": (
        SurvivalSpec,
        "tested_margin",
        SURVIVAL,
        {"hypothesis.type": "non_inferiority", "arms.1.hazard_ratio": 1, "hypothesis.margin": 1.5},
    ),
}


FAULTS |= {
    name: (type(load(DESIGNS[name][0])), "margin", DESIGNS[name][0], with_margin(name, "non_inferiority"))
    for name in DESIGNS
    if name.startswith("dunnett")
}


@pytest.mark.parametrize("scale", FAULTS)
def test_a_margin_that_the_calculation_takes_too_wide_fails_the_check(scale, monkeypatch):
    spec, helper, base, changes = FAULTS[scale]
    right = getattr(spec, helper).fget
    monkeypatch.setattr(spec, helper, property(lambda self: 1.3 * right(self)))
    assert simulated(base, changes, iterations=2000).verdict == "fail"


@pytest.mark.parametrize("name", ["paired", "crossover", "one_arm"])
def test_so_does_a_margin_within_participants_or_against_a_reference(name, monkeypatch):
    right = WithinSpec.edges
    monkeypatch.setattr(WithinSpec, "edges", lambda spec, sign: tuple(1.3 * edge for edge in right(spec, sign)))
    assert simulated(DESIGNS[name][0], with_margin(name, "non_inferiority"), iterations=2000).verdict == "fail"


def test_an_odds_ratio_that_it_takes_for_a_risk_ratio_fails_the_check(monkeypatch):
    monkeypatch.setattr(BinaryArm, "chance", lambda arm, control: control * arm.odds_ratio)
    assert (
        simulated(PROPORTIONS, {"arms.1.proportion": None, "arms.1.odds_ratio": 1.8}, iterations=2000).verdict == "fail"
    )


@pytest.mark.parametrize("name", DESIGNS)
def test_the_simulator_is_shown_the_size_and_not_the_figures_that_it_checks(name):
    result = design(DESIGNS[name][0])
    shown = as_stated(result)
    assert shown.sample_size.per_arm == result.sample_size.per_arm
    assert not any(hasattr(shown, key) for key in ("power", "type_i_error", "unrounded"))
