"""The randomized trial that picks the arm with the most responses."""

import numpy as np

from trialplan.designs.early_phase.common import sample_size
from trialplan.results.early_phase.randomized import SelectionDesign
from trialplan.results.exploration import Exploration, Variation
from trialplan.spec.early_phase.common import MAX_EXACT
from trialplan.spec.early_phase.randomized import SelectionSpec
from trialplan.spec.errors import refusal
from trialplan.stats.binomial import TIE
from trialplan.stats.early_phase.selection import selection_probability, tie_probability


def calculate(spec: SelectionSpec) -> SelectionDesign:
    rates = spec.rates
    n = (
        spec.sample_size // len(rates)
        if spec.sample_size
        else _size(rates, spec.best, spec.design.correct_selection or 0)
    )
    if n is None:
        best = selection_probability(rates, spec.best, MAX_EXACT)
        raise refusal(
            "design.correct_selection",
            f"needs more than the limit of {MAX_EXACT:,} patients in each arm, which give {best:.4f}. Lower it, or "
            "widen the best arm's lead.",
        )
    selection = [selection_probability(rates, arm, n) for arm in range(len(rates))]
    return SelectionDesign(
        design="pick_the_winner",
        method="exact",
        sample_size=sample_size(spec, n, len(rates)),
        correct_selection=selection[spec.best],
        selection=selection,
        tie_probability=tie_probability(rates, n),
    )


def _size(rates: list[float], best: int, target: float) -> int | None:
    return next((n for n in range(1, MAX_EXACT + 1) if selection_probability(rates, best, n) >= target - TIE), None)


def explore(spec: SelectionSpec, design: SelectionDesign) -> Exploration:
    rates, best, n = spec.rates, spec.best, design.sample_size.evaluable_per_arm[0]
    runner_up, target = sorted(rates)[-2], spec.design.correct_selection or design.correct_selection
    lead = rates[best] - runner_up

    def with_best(rate: float) -> list[float]:
        return [*rates[:best], rate, *rates[best + 1 :]]

    sizes = np.unique(np.append(np.linspace(1, 2 * n + 2, 50).astype(int), n)).tolist()
    best_rates = np.linspace(runner_up, min(1.0, runner_up + 2 * lead), 41).tolist()
    changes = [("best", with_best(runner_up + share * lead)) for share in (0.5, 0.75, 1.25)]
    changes += [("all", [rate + shift for rate in rates]) for shift in (-0.1, 0.1)]
    return Exploration(
        curves={
            "size": {"per_arm": sizes, "correct_selection": [selection_probability(rates, best, k) for k in sizes]},
            "rate": {
                "rate": best_rates,
                "correct_selection": [selection_probability(with_best(rate), best, n) for rate in best_rates],
            },
        },
        target_power=target,
        sensitivity=[
            Variation(
                assumption=name,
                planned=rates[best],
                value=changed[best],
                power=selection_probability(changed, best, n),
                sample_size=_size(changed, best, target),
            )
            for name, changed in changes
            if min(changed) > 1e-9 and max(changed) < 1 - 1e-9
        ],
    )
