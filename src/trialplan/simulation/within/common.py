"""How a paired, crossover or one-arm trial with a measured outcome is conducted, and what it claims."""

from collections.abc import Callable, Iterator

import numpy as np

from trialplan.results.validation import Claim
from trialplan.results.within import WithinDesign
from trialplan.simulation.core import calendar
from trialplan.simulation.core.claims import error_rates, stopping
from trialplan.simulation.core.conduct import OneSided, Rows, follow, looks_of
from trialplan.simulation.draws import Draws, Flags
from trialplan.simulation.runner import Measures, Trials
from trialplan.spec.within.common import MeasuredSpec

Test = Callable[[Rows, list[slice]], OneSided]
"""From some of the trials, and the columns of each sequence that an analysis has."""


def trials(
    spec: MeasuredSpec, design: WithinDesign, scenario: str, draw: Callable[[Draws, int, list[int], Flags | None], Test]
) -> Trials:
    """`draw` gives the outcomes of some trials whose sequences have these sizes, and of whom these complete."""
    looks, lost = looks_of(design, scenario), spec.dropout.probability if spec.dropout else 0.0
    stages = [look.per_arm or design.sample_size.per_arm for look in looks]
    sizes = stages[-1]
    starts = np.cumsum([0, *sizes]).tolist()

    def simulate(draws: Draws, count: int) -> Measures:
        test = draw(draws, count, sizes, draws.uniform("dropout", count, sum(sizes)) >= lost if lost else None)

        def analyse(look: int, rows: Rows) -> OneSided:
            return test(rows, [slice(start, start + size) for start, size in zip(starts, stages[look], strict=False)])

        course = follow(spec, looks, scenario, 0.0, count, analyse)
        if len(looks) == 1 or looks is not design.looks:
            return course.measures
        recruitment = calendar.Recruitment.drawn(spec, design, list(map(sum, stages)), draws, count)
        return course.measures | {"sample_size": course.at_end(recruitment.entered)} | recruitment.dates(course)

    return simulate


def claims(spec: MeasuredSpec, design: WithinDesign, for_alpha: str, for_power: str) -> Iterator[Claim]:
    yield from error_rates(spec, design, for_alpha, for_power)
    yield from stopping(design)
    yield from calendar.dates(spec, design, design.sample_size.total)
