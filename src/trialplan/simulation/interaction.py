"""Simulated trials that estimate the treatment effect in each of two subgroups, and test the difference."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trialplan.results.interaction import InteractionDesign
from trialplan.results.validation import Claim
from trialplan.simulation.claims import claim, error_and_power
from trialplan.simulation.core.truth import with_odds_ratio
from trialplan.simulation.draws import Draws
from trialplan.simulation.patients import Population
from trialplan.simulation.runner import Measures, Trials
from trialplan.simulation.statistics.cox import Cox
from trialplan.simulation.statistics.logrank import Standardized
from trialplan.simulation.statistics.packed import Packed
from trialplan.simulation.times import Arrivals
from trialplan.spec.arms import Stratum, SurvivalArm
from trialplan.spec.interaction import BinaryInteractionSpec, InteractionSpec, SurvivalInteractionSpec

Estimator = Callable[[Draws, int], list[Standardized]]
"""Draws some trials, and gives each subgroup's log effect with its variance; NaN where it is not finite."""


class Protocol(NamedTuple):
    per_arm: list[int]
    events: int | None
    duration: float | None
    accrual_duration: float | None


class _Apart(Draws):
    """Streams of their own, for a second trial beside the first."""

    def __init__(self, draws: Draws) -> None:
        vars(self).update(vars(draws))

    def stream(self, name: str) -> np.random.Generator:
        return super().stream(f"second trial {name}")


def _survival(spec: SurvivalInteractionSpec, protocol: Protocol, effects: Sequence[float]) -> Estimator:
    arms = [SurvivalArm.model_construct(name=arm.name) for arm in spec.arms]
    strata = [
        Stratum.model_construct(name=each.name, share=each.share, survival=each.survival) for each in spec.subgroups
    ]
    arrivals = Arrivals.of(spec.accrual, sum(protocol.per_arm), protocol.accrual_duration)
    alike = Population.of(arms, spec.dropout, strata, spec.follow_up_per_patient, arrivals)
    clocks = [[row[0], row[0].multiplied(ratio)] for row, ratio in zip(alike.clocks, effects, strict=True)]
    population = replace(alike, clocks=clocks)
    latest = population.latest

    def estimate(draws: Draws, count: int) -> list[Standardized]:
        patients, dates = population.draw(draws, count, protocol.per_arm), np.full(count, protocol.duration)
        if spec.analysis.by_events:
            dates = patients.dates_of(np.full((count, 1), protocol.events), latest)[:, 0]
        packed, rows = Packed(patients), np.arange(count)
        return [Cox(packed.on(dates, rows, subgroup).ordered()).log_hazard_ratio() for subgroup in (0, 1)]

    return estimate


def _binary(spec: BinaryInteractionSpec, protocol: Protocol, effects: Sequence[float]) -> Estimator:
    controls = (subgroup.proportion for subgroup in spec.subgroups)
    proportions = [(control, with_odds_ratio(control, ratio)) for control, ratio in zip(controls, effects, strict=True)]
    lost = spec.dropout.probability if spec.dropout else 0.0

    def estimate(draws: Draws, count: int) -> list[Standardized]:
        tables = np.empty((2, 2, 2, count))  # by subgroup, arm and outcome
        for arm, size in enumerate(protocol.per_arm):
            second = draws.uniform(f"subgroup {arm}", count, size) < spec.shares[1]
            seen = draws.uniform(f"dropout {arm}", count, size) >= lost if lost else True
            outcome = draws.uniform(f"outcome {arm}", count, size)
            for subgroup, members in enumerate((~second & seen, second & seen)):
                events = np.count_nonzero(members & (outcome < proportions[subgroup][arm]), axis=1)
                tables[subgroup, arm] = np.count_nonzero(members, axis=1) - events, events
        tables[tables == 0] = np.nan
        log_odds = np.log(tables[:, :, 1] / tables[:, :, 0])
        return [Standardized(log_odds[g, 1] - log_odds[g, 0], (1 / tables[g]).sum(axis=(0, 1))) for g in (0, 1)]

    return estimate


def _protocols(design: InteractionDesign) -> dict[str, Protocol]:
    found = {"rejected": Protocol(design.sample_size.per_arm, design.events, design.duration, design.accrual_duration)}
    if (main := design.main_effect_trial) and main.checked:
        found["main_effect_trial"] = Protocol(main.per_arm, main.events, main.duration, main.accrual_duration)
    return found


def trials(spec: SurvivalInteractionSpec | BinaryInteractionSpec, design: InteractionDesign, scenario: str) -> Trials:
    null, cut = scenario == "h0", design.looks[0].efficacy_z
    first, second = (getattr(subgroup, spec.EFFECT) for subgroup in spec.subgroups)
    effects = first, second or first * spec.subgroups[1].interaction_ratio
    if null:  # both have the geometric mean over the participants
        effects = (effects[0] ** spec.subgroups[0].share * effects[1] ** spec.subgroups[1].share,) * 2
    estimators = {
        name: _survival(spec, each, effects)
        if isinstance(spec, SurvivalInteractionSpec)
        else _binary(spec, each, effects)
        for name, each in _protocols(design).items()
        if name == "rejected" or not null
    }

    def simulate(draws: Draws, count: int) -> Measures:
        measures = {}
        for name, estimate in estimators.items():
            first, second = estimate(draws if name == "rejected" else _Apart(draws), count)
            z = design.direction * Standardized(second.value - first.value, first.variance + second.variance).z()
            measures[name] = (np.abs(z) if null and spec.hypothesis.two_sided else z) >= cut
        return measures

    return simulate


def claims(spec: InteractionSpec, design: InteractionDesign) -> Iterator[Claim]:
    better = (
        "use `method: direct`"
        if spec.method in ("peterson_george", "schmoor")
        else "raise the target power, and quote the simulated one"
    )
    for_alpha = "The Wald test is liberal in a trial of this size; use a smaller alpha, or a larger trial."
    yield from error_and_power(design, for_alpha, f"The formula overstates it here; {better}.")
    if (main := design.main_effect_trial) and main.checked:
        label = "Interaction power, main-effect trial"
        remedy = "That trial is too small for the formula; quote the simulated value, and widen the tolerance."
        yield claim("h1", "main_effect_trial", "probability", label, main.interaction_power, remedy)
