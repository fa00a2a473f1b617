import math

import pytest
from support import MEANS, SURVIVAL, load

from trialplan import api
from trialplan.results.validation import Claim, Estimate, Scenario
from trialplan.simulation import runner, verdict
from trialplan.spec.base import Simulation


def judged(kind, claimed, value, trials=100_000, sd=None):
    mcse = (sd or math.sqrt(value * (1 - value))) / math.sqrt(trials)
    scenario = Scenario(iterations=trials, measures={"m": Estimate(value=value, mcse=mcse, trials=trials)})
    claim = Claim(scenario="s", measure="m", kind=kind, label="It", claimed=claimed, remedy="Mend it.")
    return verdict.judge([claim], {"s": scenario}, Simulation())


@pytest.mark.parametrize(
    ("kind", "claimed", "value", "trials", "expected"),
    [
        ("power", 0.9, 0.888, 100_000, "pass"),  # the interval reaches 0.8913
        ("power", 0.9, 0.886, 100_000, "fail"),
        ("power", 0.9, 0.895, 11_000, "inconclusive"),
        ("power", 0.9, 0.895, 12_000, "pass"),
        ("power", 0.9, 0.9, 11_000, "pass"),  # the whole interval is allowed
        ("power", 0.9, 0.7, 200, "fail"),
        ("alpha", 0.025, 0.029, 100_000, "pass"),
        ("alpha", 0.025, 0.0295, 100_000, "fail"),
        ("alpha", 0.025, 0.001, 100_000, "pass"),
        ("alpha", 0.025, 0.025, 40_000, "inconclusive"),
        ("probability", 0.3, 0.32, 100_000, "pass"),
        ("probability", 0.3, 0.33, 100_000, "fail"),
        ("probability", 0.3, 0.27, 100_000, "fail"),
    ],
)
def test_the_rule(kind, claimed, value, trials, expected):
    assert judged(kind, claimed, value, trials).verdict == expected


def test_a_mean_is_judged_both_ways():
    assert [judged("mean", 100, value, sd=10).verdict for value in (97, 99, 101, 103)] == [
        "fail",
        "pass",
        "pass",
        "fail",
    ]


def test_a_failure_says_by_how_much_and_what_would_mend_it():
    assert judged("power", 0.9, 0.85).claims[0].message.endswith("5 percentage points too low. Mend it.")


def test_power_well_above_the_claim_passes_with_a_note():
    result = judged("power", 0.9, 0.93)
    assert result.verdict == "pass"
    assert "smaller trial" in result.notes[0]


@pytest.mark.parametrize("base", [MEANS, SURVIVAL], ids=["means", "survival"])
def test_counts_do_not_depend_on_chunks_or_batches(base, monkeypatch):
    spec = load(base, {"simulation.iterations": 3500})
    design = api.calculate(spec)

    def run(chunks):
        return api.judge(
            spec, design, [api.simulate(spec, design, s, i, chunks) for s in ("h0", "h1") for i in range(chunks)]
        )

    whole = run(1)
    assert run(3) == whole == run(7)
    monkeypatch.setattr(runner, "_BATCH_PATIENTS", 999)
    assert run(1) == whole


def test_a_missing_chunk_is_not_overlooked():
    spec = load(MEANS, {"simulation.iterations": 2000})
    with pytest.raises(ValueError, match="exactly once"):
        runner.combine([api.simulate(spec, api.calculate(spec), "h1", 0, 2)], 2000)


def test_the_simulation_ignores_what_the_design_claims_and_catches_a_false_claim():
    spec = load(SURVIVAL, {"simulation.iterations": 3000})
    honest = api.calculate(spec)
    false = honest.model_copy(update={"power": 0.95, "derived": {}})
    chunks = [api.simulate(spec, false, name) for name in ("h0", "h1")]
    assert chunks[1] == api.simulate(spec, honest, "h1")
    assert api.judge(spec, false, chunks).verdict == "fail"
