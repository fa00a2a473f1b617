"""A design's calculation, exploration and check, each as one function on a spec."""

from functools import partial
from typing import Any

from trialplan import workload
from trialplan.designs.close_looks import with_close_looks
from trialplan.designs.core.raising import attaining
from trialplan.registry import entry_for
from trialplan.results.design import Design
from trialplan.results.exploration import Exploration
from trialplan.results.validation import Chunk, Validation
from trialplan.simulation import runner, verdict
from trialplan.spec.base import Spec
from trialplan.spec.changes import Changes
from trialplan.spec.errors import SpecError


def calculate(spec: Spec) -> Design:
    """The design that meets a spec; its `to_dict()` is what design.json holds.

    Raises SpecError, saying what is attainable, if no design can.
    """
    try:
        return with_close_looks(_calibrated(spec) if getattr(spec, "calibrated", False) else _standard(spec))
    except SpecError as error:
        raise spec.origin.error(error.problems) from None


def _standard(spec: Any) -> Any:
    entry = entry_for(spec)
    calculator = partial(entry.load("calculator"), spec)
    design = calculator()
    workload.check_simulation(spec, design)
    if entry.calibrator:
        return entry.load("calibrator")(spec, design)
    if spec.method == "simulation":
        from trialplan.simulation.search import by_simulation

        return by_simulation(spec, design, calculator, entry.load("simulator"))
    if entry.closer:
        return attaining(partial(entry.load("closer"), entry.load("trial"), spec), spec, design, calculator)
    return design


def _calibrated(spec: Any) -> Design:
    from trialplan.designs.core.attained import enumerated_error
    from trialplan.simulation.calibration import calibrated

    entry = entry_for(spec)
    enumerated = partial(enumerated_error, entry.load("trial")) if entry.closer else lambda *_: None
    return calibrated(spec, _standard, enumerated, entry.load("simulator"))


def validate(spec: Spec) -> Validation:
    """Simulate the design patient by patient and judge its claims; `to_dict()` is what validation.json holds."""
    design = calculate(spec)
    return judge(spec, design, [simulate(spec, design, scenario) for scenario in spec.simulated_scenarios()])


def explore(spec: Spec, design: Design) -> Exploration:
    entry = entry_for(spec)
    explored: Exploration = entry.load("explorer")(spec, design)
    if not (spec.sensitivity or spec.assurance):
        return explored
    from trialplan.designs.sensitivity import Study, robustness

    def calculated(other: Spec, planned: Design) -> float | None:
        return evaluator(other, planned) if (evaluator := entry.load("evaluator")) else None

    def simulated(other: Spec, planned: Design, iterations: int, seed: int) -> float:
        trials = entry.load("simulator").trials(other, planned, "h1")
        chunk = runner.run(trials, workload.most_patients(other, planned), seed, "sensitivity", iterations)
        return runner.combine([chunk], iterations).rejection_rate or 0.0

    def designed(other: Any) -> Design:
        """A calibrated design's others keep its share of the level."""
        if calibration := getattr(design, "calibration", None):
            nominal = calibration.nominal_alpha * (other.hypothesis.alpha / calibration.alpha)
            other = other.completed({"hypothesis.alpha": nominal})
        return entry.load("calculator")(other)

    study = Study(Changes(spec), design, designed, calculated, simulated)
    return explored.model_copy(update={"robustness": robustness(study)})


def simulate(spec: Spec, design: Design, scenario: str, chunk: int = 0, chunks: int = 1) -> Chunk:
    workload.check_simulation(spec, design)
    named, settings = spec.named_scenarios().get(scenario), spec.simulation
    truth = (Changes(spec).assuming(named.set), design, "h1") if named else (spec, design, scenario)
    trials = entry_for(spec).load("simulator").trials(*truth)
    patients = workload.most_patients(spec, design)
    return runner.run(trials, patients, settings.seed, scenario, settings.iterations, chunk, chunks)


def judge(spec: Spec, design: Design, chunks: list[Chunk]) -> Validation:
    scenarios = {
        name: runner.combine([chunk for chunk in chunks if chunk.scenario == name], spec.simulation.iterations)
        for name in spec.simulated_scenarios()
    }
    return verdict.judge(entry_for(spec).load("simulator").claims(spec, design), scenarios, spec.simulation)
