"""A survival design's recruitment and hazards as tables, for a forecast to rescale."""

import numpy as np

from trialplan.designs.core.givens import entry
from trialplan.designs.core.survival_model import Model
from trialplan.results.parallel import ParallelDesign
from trialplan.results.running import Planned, Rising
from trialplan.spec.endpoints.time_to_event import SurvivalSpec
from trialplan.spec.timing import Accrual
from trialplan.stats.hazards import Curve
from trialplan.stats.mixtures import Mixture

_POINTS = 800


def planned(spec: SurvivalSpec, design: ParallelDesign, horizon: float) -> Planned:
    model = Model.of(spec.arms, spec.dropout, spec.strata, spec.follow_up_per_patient)
    model = model if spec.effect_given else model.with_ratio(design.effect.hazard_ratio or 1.0)
    total, shares = design.sample_size.total, tuple(part / sum(spec.ratio) for part in spec.ratio)

    def tabulated(curve: Curve) -> Rising:
        times = np.unique(np.clip([0, *np.geomspace(horizon * 1e-5, horizon, _POINTS), *curve.landmarks], 0, horizon))
        return Rising(times, np.maximum.accumulate(curve.cumulative(times)))

    accrual = spec.accrual or Accrual()
    if not accrual.absolute:  # its length may have been solved for
        accrual = accrual.model_copy(update={"duration": design.accrual_duration})
    entering = entry(accrual, total)
    dates = np.linspace(0, entering.duration, 201) if entering.exponent else np.array(entering.times)
    entered = total * (entering.share_by(dates) - entering.share_by(0))
    last_rate = (entered[-1] - entered[-2]) / (dates[-1] - dates[-2]) if entering.duration else 0.0
    return Planned(
        entry=Rising(np.append(dates, dates[-1] + horizon), np.append(entered, entered[-1] + last_rate * horizon)),
        control=tabulated(model.curves[0]),
        treated=tabulated(model.curves[1]),
        pooled=tabulated(Mixture(shares, tuple(model.curves))),
        loss=tabulated(Mixture(shares, model.losses)),
        longest_follow_up=model.longest_follow_up,
        treated_per_control=shares[1] / shares[0],
    )
