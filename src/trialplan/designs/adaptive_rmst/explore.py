"""The assumed course of the trial, and its initial size under other assumptions and methods.

What the whole procedure does under other assumptions is simulated, and is part of its result.
"""

import numpy as np

from trialplan.designs.core import explore as core
from trialplan.designs.core.solve import calculate
from trialplan.designs.endpoints.time_to_event.result import result
from trialplan.designs.endpoints.time_to_event.trial import trial
from trialplan.designs.endpoints.time_to_event.variants import variants
from trialplan.results.adaptive_rmst import InitialDesign
from trialplan.results.exploration import Exploration
from trialplan.spec.adaptive_rmst import AdaptiveRmstSpec


def explore(spec: AdaptiveRmstSpec, design: InitialDesign) -> Exploration:
    model, logrank = trial(spec).model, core.explore(trial, variants, spec, calculate(trial, result, spec))
    times = np.linspace(0, min(design.duration, model.longest_follow_up), 121)
    control, treated = (curve.survival(times).tolist() for curve in model.curves)
    return Exploration(
        curves={
            "survival": {"time": times.tolist(), "control": control, "experimental": treated},
            "calendar": logrank.curves["calendar"],
        },
        target_power=spec.hypothesis.power,
        sensitivity=logrank.sensitivity,
        other_methods=logrank.other_methods,
    )
