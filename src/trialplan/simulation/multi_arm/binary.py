"""Simulated trials that compare several proportions."""

import math
from collections.abc import Iterator

import numpy as np

from trialplan.results.multi_arm import MultiArmDesign
from trialplan.results.validation import Claim
from trialplan.simulation.core import calendar
from trialplan.simulation.core.truth import proportion
from trialplan.simulation.draws import Draws
from trialplan.simulation.multi_arm.common import conducted, error_rates, stopping
from trialplan.simulation.multi_arm.statistics import proportions
from trialplan.simulation.runner import Measures, Trials
from trialplan.spec.multi_arm.binary import ManyBinarySpec
from trialplan.spec.multi_arm.common import each


def trials(spec: ManyBinarySpec, design: MultiArmDesign, scenario: str) -> Trials:
    sizes, lost = design.sample_size.per_arm, spec.dropout_chances
    control = spec.arms[0].proportion or math.nan
    chances = [control if scenario == "h0" else proportion(arm, control) for arm in each(spec.arms)]
    early = [look.sample_size or 0 for look in design.looks[:-1]]
    due = np.array([*([total // sum(spec.ratio) * part for part in spec.ratio] for total in early), sizes])

    def simulate(draws: Draws, count: int) -> Measures:
        events, seen = np.empty((2, len(due), count, len(sizes)))
        for arm, size in enumerate(sizes):
            kept = draws.uniform(f"dropout {arm}", count, size) >= lost[arm]
            happened = kept & (draws.uniform(f"outcome {arm}", count, size) < chances[arm])
            for look, first in enumerate(due[:, arm]):
                seen[look, :, arm], events[look, :, arm] = kept[:, :first].sum(axis=1), happened[:, :first].sum(axis=1)
        patients = np.tile(due.sum(axis=1, keepdims=True).astype(float), count)
        dates = (
            calendar.Recruitment.drawn(spec, design, due.sum(axis=1).tolist(), draws, count).dates() if early else {}
        )
        return {**conducted(spec, design, scenario, list(map(proportions, events, seen)), patients), **dates}

    return simulate


def claims(spec: ManyBinarySpec, design: MultiArmDesign) -> Iterator[Claim]:
    yield from error_rates(spec, design)
    yield from stopping(design)
    yield from calendar.look_dates(spec, design, [look.time for look in design.looks], design.sample_size.total)
