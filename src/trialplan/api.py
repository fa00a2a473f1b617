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
    entry = entry_for(spec)
    calculator = partial(entry.load("calculator"), spec)
    try:
        design: Any = calculator()
        workload.check_simulation(spec, design)
        if entry.calibrator:
            design = entry.load("calibrator")(spec, design)
        elif spec.method == "simulation":
            from trialplan.simulation.search import by_simulation

            design = by_simulation(spec, design, calculator, entry.load("simulator"))  # type: ignore[arg-type]
        elif entry.closer:
            closer = partial(entry.load("closer"), entry.load("trial"), spec)
            design = attaining(closer, spec, design, calculator)  # type: ignore[arg-type]
    except SpecError as error:
        raise spec.origin.error(error.problems) from None
    return with_close_looks(design)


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

    study = Study(Changes(spec), design, entry.load("calculator"), calculated, simulated)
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
