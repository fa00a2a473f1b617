"""`critical_value: calibrated`: lowering the nominal level until the test holds the level that the spec states."""

import math
from collections.abc import Callable

from trialplan.results.parallel import Calibration, ParallelDesign
from trialplan.simulation import runner
from trialplan.spec.errors import refusal
from trialplan.spec.two_arms import ParallelSpec

_FALSE_POSITIVES = 5000
"""To expect in each simulation, which gives the error to 1.4% of itself."""
_MOST_PATIENTS = 300_000_000
"""In one simulation, unless the spec's own iterations are more."""
_LOWEST = 0.05
"""Of the level. A test that needs less is too far out to be mended so."""


def calibrated(
    spec: ParallelSpec,
    design_of: Callable[[ParallelSpec], ParallelDesign],
    enumerated: Callable[[ParallelSpec, ParallelDesign], float | None],
    simulator: runner.Simulator,
) -> ParallelDesign:
    """The trial is sized anew at each level that is tried. The level is never raised."""
    nominal = alpha = spec.hypothesis.alpha
    while nominal >= _LOWEST * alpha:
        standard = spec.completed({"hypothesis.alpha": nominal})
        design, iterations, changes = design_of(standard), None, {}
        if (worst := enumerated(standard, design)) is None:
            iterations = _iterations(spec, design)
            worst, changes["type_i_error"] = _simulated(standard, design, simulator, iterations)
        if worst <= alpha * (1 + 1e-9):
            found = Calibration(alpha=alpha, nominal_alpha=nominal, iterations=iterations)
            if iterations and design.attained:
                design = design.model_copy(update={"attained": design.attained.model_copy(update=changes)})
            return design.model_copy(update={"calibration": found, **changes})
        # An enumerated error falls in steps, and one long stride could pass the first that is low enough.
        nominal = _three_digits_below(nominal * min(max(alpha / worst, 0 if iterations else 0.97), 0.99))
    message = f"is calibrated, but the test exceeds its level even at {_LOWEST:g} of alpha."
    raise refusal("analysis.critical_value", f"{message} Check the margin, or use another test.")


def _iterations(spec: ParallelSpec, design: ParallelDesign) -> int:
    wanted = min(_FALSE_POSITIVES / spec.hypothesis.one_sided_alpha, _MOST_PATIENTS / design.sample_size.total)
    return max(spec.simulation.iterations, 1000 * math.ceil(wanted / 1000))


def _simulated(
    spec: ParallelSpec, design: ParallelDesign, simulator: runner.Simulator, iterations: int
) -> tuple[float, float]:
    """On the scale of alpha: the error by the worse tail or margin, and as the result states it."""
    hypothesis, worst, stated = spec.hypothesis, 0.0, 0.0
    for scenario in sorted({"h0", "h0_other"} & set(spec.scenario_names())):
        trials, streams = simulator.trials(spec, design, scenario), f"calibration {scenario}"  # not the check's
        chunk = runner.run(trials, design.sample_size.total, spec.simulation.seed, streams, iterations)
        rates = {name: each.value for name, each in runner.combine([chunk], iterations).measures.items()}
        scale = 2 if hypothesis.two_sided else 1
        tails = (rates["for_benefit"], rates["for_harm"]) if hypothesis.counts_both_tails else (rates["rejected"],)
        worst, stated = max(worst, scale * max(tails)), max(stated, scale * sum(tails) / len(tails))
    return worst, stated


def _three_digits_below(value: float) -> float:
    places = 2 - math.floor(math.log10(value))
    return math.floor(value * 10**places) / 10**places
