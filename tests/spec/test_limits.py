"""docs/limits.md states the limits that the code has, and a spec past one is refused at once."""

import json
import re
import time
from importlib import import_module
from pathlib import Path

import pytest
import yaml
from support import MEANS, PROPORTIONS, SURVIVAL, design, edited, save

import trialplan
from trialplan.registry import DESIGNS
from trialplan.resources import CONFIG
from trialplan.steps import compute
from trialplan.steps.engine import run_workflow
from trialplan.steps.trials import load_all

PAGE = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")
STATED = {name: int(n.replace(",", "")) for n, name in re.findall(r"\| ([\d,]+) \| `([\w.]+)` \|", PAGE)}
RANGES = ("MAX_CORRELATION", "MAX_CV", "MAX_MARGIN")
"""Of single keys, which their designs' pages give."""


def test_the_table_has_the_constants_values():
    for path, stated in STATED.items():
        module, _, name = path.rpartition(".")
        assert getattr(import_module(f"trialplan.{module}"), name) == stated, path


def test_the_table_has_every_limit_of_the_spec():
    package = Path(trialplan.__file__).parent
    for file in package.glob("spec/**/*.py"):
        module = ".".join(file.relative_to(package).with_suffix("").parts)
        names = ", ".join(re.findall(r"(?m)^(MAX_[\w, ]+) =", file.read_text(encoding="utf-8"))).split(", ")
        assert {f"{module}.{name}" for name in names if name and name not in RANGES} <= set(STATED)


def test_the_page_lists_the_slow_designs():
    listed = re.findall(r"`(\w+)`", PAGE.partition("each time:")[2].partition("##")[0])
    assert listed == [entry.name for entry in DESIGNS if entry.slow]


def example(name, changes):
    return edited(yaml.load((CONFIG / "examples" / f"{name}.yaml").read_bytes(), yaml.CSafeLoader), changes)


def looks(number):
    return {"timing": [k / number for k in range(1, number)], "efficacy": {"spending": "pocock"}}


def steps(low, high, number=25):
    return {"low": low, "high": high, "steps": number}


def discrete(number):
    return {"distribution": "discrete", "values": list(range(1, number + 1)), "weights": [1 / number] * number}


def from_data(**keys):
    request = {"file": str(CONFIG / "examples/data/larynx.csv"), "time": "time", "event": "death"}
    return edited(SURVIVAL, {"arms.0.survival": {"from_data": request | {"model": "exponential"} | keys}})


STUDY = {"name": "A", "patients": 50, "responses": 10}
POOLED = {"from_studies": [STUDY, STUDY | {"name": "B"}]}
PAST = {
    "spec.values.MAX_TEXT": edited(MEANS, {"trial.title": "x" * 2001}),
    "spec.values.LARGEST": edited(MEANS, {"arms.1.mean": 2e9}),
    "spec.values.LONGEST_TIME": edited(SURVIVAL, follow_up=2e6),
    "spec.base.MAX_PATIENTS": edited(MEANS, sample_size=200_001),
    "spec.two_arms.MAX_BLOCK": edited(MEANS, {"arms.1.allocation": 100}),
    "designs.core.model.MAX_EXACT": edited(PROPORTIONS, {"arms.1.proportion": 0.32}, method="exact"),
    "spec.early_phase.estimation.MAX_ESTIMATION": example("precision", {"design.half_width": 0.005}),
    "spec.early_phase.common.MAX_EXACT": example("single_stage", {"hypothesis.p1": 0.21}),
    "spec.early_phase.dose_finding.MAX_PATIENTS": example("boin", {"design.cohorts": 41}),
    "designs.early_phase.single_arm.SEARCH_LIMIT": example("simon", {"hypothesis.p1": 0.25}),
    "designs.early_phase.single_arm.EFFICACY_SEARCH_LIMIT": example("multi_stage", {"hypothesis.p1": 0.36}),
    "spec.early_phase.stratified.MAX_STRATIFIED": example(
        "stratified", {"design.strata.0.p1": 0.4, "design.strata.1.p1": 0.2}
    ),
    "spec.early_phase.randomized.MAX_FISHER": example("randomized_two_stage", {"arms.1.proportion": 0.28}),
    "spec.seamless.common.MAX_COHORT": example("seamless", {"design.smallest_cohort": 5001}),
    "spec.multi_arm.common.MAX_ARMS": example("dunnett_continuous", {"arms.1.count": 10}),
    "spec.mams.MAX_ARMS": example("mams", {"design.stages.0.arms": 21}),
    "spec.early_phase.randomized.MAX_ARMS": example("pick_the_winner", {"arms.1.count": 10}),
    "spec.early_phase.dose_finding.MAX_DOSES": example("boin", {"design.toxicity": [k / 20 for k in range(13)]}),
    "spec.interim.MAX_LOOKS": edited(MEANS, interim=looks(21)),
    "spec.multi_arm.common.MAX_ANALYSES": example("multi_arm_survival", {"interim": looks(11)}),
    "spec.two_endpoints.blocks.MAX_ANALYSES": example("two_endpoints", {"endpoints.1.interim": looks(11)}),
    "spec.early_phase.single_arm.MAX_LOOKS": example(
        "multi_stage", {"design.looks": [{"sample_size": 5 * k, "futility_at_most": k} for k in range(1, 12)]}
    ),
    "spec.mams.MAX_STAGES": example("mams", {"design.stages": [{"alpha": 0.2, "power": 0.9}] * 9}),
    "spec.timing.MAX_PERIODS": edited(
        SURVIVAL, {"arms.0.survival": [{"until": k, "hazard": 0.1} for k in range(1, 61)] + [{"hazard": 0.1}]}
    ),
    "spec.arms.MAX_STRATA": edited(SURVIVAL, strata=[{"name": "A", "share": 0.1, "survival": {"median": 9}}] * 13),
    "spec.early_phase.dose_finding.MAX_SCENARIOS": example("boin", {"design.toxicity": [[0.1] * 5] * 9}),
    "designs.endpoints.count.MAX_COUNT": example("count", {"arms.0.rate": 3000}),
    "spec.base.MAX_ITERATIONS": edited(MEANS, {"simulation.iterations": 10_000_001}),
    "workload.MAX_SIMULATED_PATIENTS": edited(MEANS, {"arms.1.mean": 0.05, "simulation.iterations": 10**7}),
    "workload.MAX_SEARCHED_PATIENTS": edited(
        MEANS, {"arms.1.mean": 0.2, "simulation.iterations": 10**7}, method="simulation"
    ),
    "spec.sensitivity.MAX_KEYS": edited(MEANS, {"sensitivity.vary": {f"k{k}": [1] for k in range(13)}}),
    "spec.sensitivity.MAX_VALUES": edited(MEANS, {"sensitivity.vary": {"arms.0.sd": steps(1, 2, 26)}}),
    "workload.MAX_SLOW_VALUES": example(
        "seamless_survival",
        {"sensitivity.grid": {"arms.1.hazard_ratio": steps(0.4, 0.6), "arms.0.survival.median": steps(8, 12)}},
    ),
    "spec.sensitivity.MAX_SCENARIOS": edited(
        MEANS, {"sensitivity.scenarios": [{"name": f"S{k}", "set": {"arms.0.sd": 2}} for k in range(201)]}
    ),
    "spec.sensitivity.MAX_PRIORS": edited(MEANS, assurance={f"k{k}": discrete(2) for k in range(7)}),
    "spec.sensitivity.MAX_COMBINATIONS": edited(
        MEANS, assurance={"arms.0.sd": discrete(5), "arms.1.mean": discrete(6)}
    ),
    "spec.from_data.MAX_POINTS": from_data(model="piecewise", cuts=[k / 10 for k in range(1, 26)]),
    "spec.from_studies.MAX_STUDIES": edited(PROPORTIONS, {"arms.0.proportion": {"from_studies": [STUDY] * 101}}),
    "evidence.resolve.MAX_REQUESTS": edited(PROPORTIONS, arms=[{"name": "A", "proportion": POOLED}] * 31),
}
TINY = {
    "continuous": {"arms.1.mean": 147.99},
    "binary": {"hypothesis.margin.historical_effect": 0.002},
    "time_to_event": {"arms.1.hazard_ratio": 0.999},
    "adaptive_rmst": {"arms.1.hazard_ratio": 0.999},
    "count": {"arms.1.rate_ratio": 0.999},
    "cluster_continuous": {"arms.1.mean": 147.99},
    "paired_binary": {"arms.1.proportion": 0.301},
    "bioequivalence": {"arms.1.ratio": 0.8001},
    "one_arm_survival": {"arms.0.hazard_ratio": 0.999},
    "interaction": {"subgroups.1.hazard_ratio": 0.949},
    "dunnett_survival": {"arms.1.hazard_ratio": 0.999},
    "two_endpoints": {"arms.1.outcomes": [{"hazard_ratio": 0.55}, {"hazard_ratio": 0.999}]},
    "mams": {"arms.1.hazard_ratio": 0.999},
}


def refused_in_time(data, limit):
    start = time.process_time()
    with pytest.raises(trialplan.SpecError) as caught:
        trialplan.calculate(trialplan.load_spec(data))
    assert time.process_time() - start < 2
    assert re.search(rf"(?<![\d,.]){limit:,}(?![\d,]\d|\d)", str(caught.value)), str(caught.value)


@pytest.mark.parametrize("limit", PAST)
def test_a_spec_past_a_limit_is_refused(limit):
    refused_in_time(PAST[limit], STATED[limit])


@pytest.mark.parametrize("name", TINY)
def test_an_effect_that_needs_too_many_patients_is_refused(name):
    refused_in_time(example(name, TINY[name]), STATED["spec.base.MAX_PATIENTS"])


def test_a_job_of_the_workflow_refuses_too_much_simulation(tmp_path):
    """The job that calculates is not told the iterations, so it cannot."""
    design(MEANS, {"arms.1.mean": 0.05}).write(planned := tmp_path / "design.json")
    with pytest.raises(SystemExit):
        compute.simulate(json.dumps(PAST["workload.MAX_SIMULATED_PATIENTS"]), str(planned), 0, 9, str(tmp_path / "x"))
    assert json.loads((tmp_path / "refusal.json").read_bytes())[0][0] == "simulation.iterations"


def test_a_run_refuses_too_much_simulation_before_it_lays_out_the_jobs(tmp_path):
    trials = load_all([save(tmp_path / "trial.yaml", PAST["workload.MAX_SIMULATED_PATIENTS"])])
    with pytest.raises(trialplan.SpecError, match=r"trial.yaml:\d+: simulation.iterations .* Write at most 7"):
        run_workflow(trials, tmp_path / "results", 1)
    assert not (tmp_path / "results").exists()


def test_a_trial_that_can_grow_counts_at_its_maximum():
    data = example("blinded_review", {"reestimation.maximum": 200_000, "simulation.iterations": 10**6})
    refused_in_time(data, STATED["workload.MAX_SIMULATED_PATIENTS"])
