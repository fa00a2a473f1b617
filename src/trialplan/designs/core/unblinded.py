"""Unblinded re-estimation at the last interim look: a promising zone, with the stages combined by fixed weights."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from trialplan.designs.core.monitor import Monitor, Rule
from trialplan.designs.core.size_distribution import summarized
from trialplan.results.design import ByHypothesis
from trialplan.results.parallel import Adaptation, Comparator, ParallelDesign, PromisingZone
from trialplan.spec.comparative import ComparativeSpec
from trialplan.spec.errors import refusal
from trialplan.stats.common import Array, z_above
from trialplan.stats.crossing import Running, conditional_power
from trialplan.stats.quadrature import Panels
from trialplan.stats.roots import root

_EFFECTS = (0.0, 0.5, 0.75, 1.0, 1.25)
"""Multiples of the assumed effect's distance from the null hypothesis."""


class Outcome(NamedTuple):
    power: float
    sizes: Array
    chances: Array


@dataclass(frozen=True)
class _Procedure:
    rule: Rule
    counts: list[int]
    """Patients or events at each planned analysis."""
    block: int
    maximum: int
    target: float
    promising_from: float

    @property
    def zone(self) -> tuple[float, float]:
        """Where the conditional power under the trend is promising but short of the target."""
        now, final = self.rule.information[-2], self.rule.bounds.efficacy[-1]
        low, high = (
            (final - z_above(power) * math.sqrt(1 - now)) * math.sqrt(now)
            for power in (self.promising_from, self.target)
        )
        return max(low, self.rule.bounds.futility[-2]), min(high, self.rule.bounds.efficacy[-2])

    def second_stage_bound(self, z: Array) -> Array:
        now = self.rule.information[-2]
        return (self.rule.bounds.efficacy[-1] - z * math.sqrt(now)) / math.sqrt(1 - now)

    def new_size(self, z: Array) -> Array:
        """The size at which the trend would give the target conditional power, within the cap."""
        needed = self.counts[-2] * (1 + ((self.second_stage_bound(z) - z_above(self.target)) / z) ** 2)
        return np.clip(np.ceil(needed / self.block) * self.block, self.counts[-1], self.maximum)

    def at(self, drift: float) -> Outcome:
        """The planned design's outcome, with what the promising zone adds to it."""
        rule, information = self.rule, self.rule.information
        stops, means = rule.at_drift(drift), drift * np.sqrt(information)
        (low, high, _), running = rule.limits(), Running()
        for look in range(len(information) - 2):
            running = running.past(
                information[look], low[look] - means[look], high[look] - means[look], information[look + 1]
            )
        panels = Panels.between(np.linspace(*self.zone, 400))
        z, now = panels.nodes, information[-2]
        mass, sizes = panels.weights * running.density(now, z - means[-2]), self.new_size(z)
        growth = (sizes - self.counts[-2]) / (self.counts[-1] - self.counts[-2])
        gain = ndtr(drift * np.sqrt((1 - now) * growth) - self.second_stage_bound(z))
        gain -= conditional_power(z, now, rule.bounds.efficacy[-1], drift)
        planned = stops.ending
        planned[-1] -= mass.sum()
        return Outcome(
            stops.power + float(np.sum(mass * gain)), np.append(self.counts, sizes), np.append(planned, mass)
        )


def adapted(
    design: ParallelDesign, spec: ComparativeSpec, monitor: Monitor, rule: Rule, longest: float | None = None
) -> ParallelDesign:
    """The design with its re-estimation. `longest` is the time to the most events, for a time-to-event trial."""
    settings = spec.reestimation
    assert settings and settings.conditional_power and settings.promising_from
    timed, counts = design.events is not None, [look.events or look.sample_size for look in design.looks]
    if settings.maximum <= counts[-1]:
        raise refusal(
            "reestimation.maximum", f"is {settings.maximum}, but the trial is planned at {counts[-1]}. Raise it."
        )
    procedure = _Procedure(
        rule,
        counts,
        1 if timed else sum(spec.ratio),
        settings.maximum,
        settings.conditional_power,
        settings.promising_from,
    )
    low, high = procedure.zone
    if not 0 < low < high:
        remedy = "Change it, or the bounds at that look."
        raise refusal(
            "reestimation.promising_from",
            f"gives no zone of favourable trends between the last interim bounds. {remedy}",
        )
    drift = root(lambda x: rule.at_drift(x).power - min(design.power, 1 - 1e-9), -10, 40)
    h0, h1 = procedure.at(0.0), procedure.at(drift)
    extra = [float(np.dot(np.maximum(each.sizes - counts[-1], 0), each.chances)) for each in (h0, h1)]
    grown = design.expected_events if timed else design.expected_sample_size
    assert grown is not None
    power = design.power + h1.power - rule.at_drift(drift).power
    return ParallelDesign.model_validate(
        design.to_dict()
        | {
            "power": min(power, 1.0),
            "expected_events" if timed else "expected_sample_size": ByHypothesis(
                h0=grown.h0 + extra[0], h1=grown.h1 + extra[1]
            ),
            "expected_duration": None,
            "reestimation": Adaptation(
                type="unblinded",
                at=counts[-2],
                planned=counts[-1],
                minimum=counts[-1],
                maximum=settings.maximum,
                planned_power=design.power,
                longest_duration=longest,
                final_size={
                    "h0": summarized(h0.sizes, h0.chances, counts[-1]),
                    "h1": summarized(h1.sizes, h1.chances, counts[-1]),
                },
                zone=_zone(procedure),
                comparator=_comparator(procedure, monitor, drift, h1.power),
            ),
        }
    )


def _zone(procedure: _Procedure) -> PromisingZone:
    z, now = np.linspace(*procedure.zone, 41), procedure.rule.information[-2]
    return PromisingZone(
        weights=(math.sqrt(now), math.sqrt(1 - now)), z=z.tolist(), size=procedure.new_size(z).astype(int).tolist()
    )


def _comparator(procedure: _Procedure, monitor: Monitor, drift: float, power: float) -> Comparator:
    """The group sequential design with the same families of bounds and fractions of information, and the same power."""
    bounds = procedure.rule.bounds
    rival = replace(monitor, power=min(power, 0.9999)).rule(
        procedure.rule.information, lambda look, _: bounds.futility[look]
    )
    scale = (rival.bounds.drift / drift) ** 2
    counts = [count * scale for count in procedure.counts]
    ours = [procedure.at(multiple * drift) for multiple in _EFFECTS]
    theirs = [rival.at_drift(multiple * rival.bounds.drift) for multiple in _EFFECTS]
    return Comparator(
        maximum=math.ceil(counts[-1] / procedure.block) * procedure.block,
        effect_multiples=list(_EFFECTS),
        power=[min(1.0, outcome.power) for outcome in ours],
        mean_size=[float(np.dot(outcome.sizes, outcome.chances)) for outcome in ours],
        rival_power=[stops.power for stops in theirs],
        rival_mean_size=[stops.mean(counts) for stops in theirs],
    )
