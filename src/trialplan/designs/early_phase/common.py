"""What the calculators of phase II designs share."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from trialplan.results.design import Note, SampleSize
from trialplan.results.early_phase.common import Look, Run
from trialplan.spec.early_phase.common import ErrorRates, PhaseTwoSpec
from trialplan.stats.binomial import TIE
from trialplan.stats.early_phase.rules import Endings, Stage
from trialplan.stats.rounding import round_up

RATES = np.linspace(0, 1, 101)


def sample_size(spec: PhaseTwoSpec, evaluable: int, arms: int = 1) -> SampleSize:
    """From the evaluable patients in each of some equal arms."""
    enrolled = round_up(evaluable / (1 - (spec.dropout.probability if spec.dropout else 0)))
    return SampleSize(
        total=enrolled * arms,
        per_arm=[enrolled] * arms,
        evaluable=evaluable * arms,
        evaluable_per_arm=[evaluable] * arms,
    )


def looks(rule: Iterable[Stage]) -> list[Look]:
    return [Look(sample_size=n, futility_at_most=low, efficacy_at_least=high) for n, low, high in rule]


def endings_of(planned: Iterable[Look]) -> Endings:
    return Endings.of([Stage(k.sample_size, k.futility_at_most, k.efficacy_at_least) for k in planned])


def shortfalls(hypothesis: ErrorRates, type_i_error: float, power: float) -> Iterator[Note]:
    """Where a design that the user fixed misses the error rates that the spec states."""
    if type_i_error > hypothesis.alpha + 2 * TIE:
        words = f"The type I error of this rule is {100 * type_i_error:.4g}%, above the {100 * hypothesis.alpha:g}%"
        yield Note(code="alpha_exceeded", text=f"{words} that the spec states.")
    if hypothesis.power is not None and power < hypothesis.power - 2 * TIE:
        words = f"The power of this design is {100 * power:.4g}%, below the {100 * hypothesis.power:g}%"
        yield Note(code="power_short", text=f"{words} that the spec states.")


def runs(lowest: Sequence[int], highest: Sequence[float]) -> list[Run]:
    """A row of cut-offs as the fewest ranges, where any cut-off from lowest to highest gives the same decisions."""
    found: list[Run] = []
    start, low, high = 0, lowest[0], math.inf
    for index, (floor, ceiling) in enumerate(zip(lowest, highest, strict=True)):
        if max(low, floor) > min(high, ceiling):
            found.append(Run(second_stage=(start, index - 1), efficacy_at_least=low))
            start, low, high = index, floor, ceiling
        low, high = max(low, floor), min(high, ceiling)
    return [*found, Run(second_stage=(start, len(lowest) - 1), efficacy_at_least=low)]
