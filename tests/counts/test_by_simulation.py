"""Every kind of design with counts or clusters, against its simulation and through to its text."""

import pytest
from counts.variety import CLUSTER_PROPORTIONS, COUNTS, EVERY, RATES
from support import borne_out, load

import trialplan
from trialplan import api
from trialplan.registry import entry_for
from trialplan.simulation import runner
from trialplan.spec.changes import Changes


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.usefixtures("calculated_once")
def test_claims_hold_and_the_text_resolves(name):
    borne_out(load(*EVERY[name], simulation={"iterations": 3000}), within=0.03)


@pytest.mark.parametrize(
    ("base", "changes", "truth"),
    [
        (RATES, COUNTS["common end, dated looks"], {"endpoint.dispersion": 1, "accrual.duration": 3}),
        (RATES, {}, {"arms.1.rate_ratio": 1.5}),
        (CLUSTER_PROPORTIONS, {}, {"design.icc": 0.2, "arms.1.proportion": 0.25}),
        (CLUSTER_PROPORTIONS, {}, {"arms.1.proportion": 0.6}),
    ],
    ids=["slower and more dispersed", "more events", "more alike", "harmful"],
)
def test_the_planned_trial_under_other_assumptions(base, changes, truth):
    spec = load(base, changes)
    design, other = trialplan.calculate(spec), Changes(spec).assuming(truth)
    chunk = runner.run(entry_for(spec).load("simulator").trials(other, design, "h1"), 200, 1, "h1", 3000)
    calculated = entry_for(spec).load("evaluator")(other, design)
    assert calculated < design.power - 0.05
    assert runner.combine([chunk], 3000).rejection_rate == pytest.approx(calculated, abs=0.03)


@pytest.mark.parametrize("name", ["common end, dated looks", "small clusters, dropout"])
def test_the_size_of_a_batch_changes_no_count(name):
    spec = load(*EVERY[name])
    trials = entry_for(spec).load("simulator").trials(spec, api.calculate(spec), "h1")
    assert runner.run(trials, 200, 1, "h1", 300).sums == runner.run(trials, 900, 1, "h1", 300).sums
