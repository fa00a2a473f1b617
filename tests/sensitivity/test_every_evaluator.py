import pytest

import trialplan
from trialplan.registry import DESIGNS
from trialplan.resources import CONFIG


@pytest.mark.parametrize(
    "entry", [entry for entry in DESIGNS if entry.evaluator or entry.trial], ids=lambda entry: entry.name
)
def test_under_the_planned_assumptions_it_gives_the_planned_power(entry):
    spec = trialplan.load_spec(CONFIG / "examples" / f"{entry.name}.yaml")
    design = trialplan.calculate(spec)
    assert entry.load("evaluator")(spec, design) == pytest.approx(design.power, abs=1e-6)
