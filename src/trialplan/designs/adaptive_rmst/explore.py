"""The assumed course of the trial, and its initial size under other assumptions and methods.

What the whole procedure does under other assumptions is simulated, and is part of its result.
"""

import numpy as np

from trialplan.designs.endpoints.time_to_event import design as survival
from trialplan.designs.endpoints.time_to_event import explore as survival_explore
from trialplan.designs.endpoints.time_to_event.trial import assumed
from trialplan.results.adaptive_rmst import InitialDesign
from trialplan.results.exploration import Exploration
from trialplan.spec.adaptive_rmst import AdaptiveRmstSpec


def explore(spec: AdaptiveRmstSpec, design: InitialDesign) -> Exploration:
    model, logrank = assumed(spec).model, survival_explore.explore(spec, survival.calculate(spec))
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
