"""What the simulator of a comparative trial is shown of a design: only what its protocol would state."""

from collections.abc import Iterable
from typing import Any

from trialplan.results.design import Design, solved_values
from trialplan.results.record import Record
from trialplan.results.validation import Claim
from trialplan.simulation.runner import Simulator, Trials
from trialplan.spec.comparative import ComparativeSpec

_STATED = {
    "sizes": "sample_size enrolled total per_arm clusters size events",
    "dates": "time duration accrual_duration follow_up",
    "bounds": "looks as_run information efficacy_z futility_z harm_z efficacy_bound futility_bound critical_value",
    "re-estimation": "reestimation at planned minimum maximum planned_variance",
    "effects that were solved for": "effect difference ratio hazard_ratio horizon null_hazard_ratio",
    "aims": "direction test power_for comparisons counted driver",
    "the dispersion for which the test was chosen": "derived dispersion",
    "parts": "endpoints alone at_full_alpha main_effect_trial size_factor sparse",
}
_KEYS = {key for keys in _STATED.values() for key in keys.split()}


def as_stated(value: Any) -> Any:
    """A result without its powers, chances, expected values and worked formula. To ask for one is an error."""
    if isinstance(value, list):
        return list(map(as_stated, value))
    if isinstance(value, dict):
        return {key: as_stated(part) for key, part in value.items() if key in _KEYS}
    if not isinstance(value, Record):
        return value
    shown = value.model_copy()
    vars(shown).clear()
    vars(shown).update({key: as_stated(part) for key, part in value if key in _KEYS})
    return shown


class Witness:
    """A simulator whose trials cannot depend on the figures that they are to check."""

    def __init__(self, simulator: Simulator) -> None:
        self._simulator = simulator
        if hasattr(simulator, "size_steps"):
            self.size_steps = simulator.size_steps

    def trials(self, spec: ComparativeSpec, design: Design, scenario: str) -> Trials:
        return self._simulator.trials(spec.completed(solved_values(design)), as_stated(design), scenario)

    def claims(self, spec: ComparativeSpec, design: Design) -> Iterable[Claim]:
        return self._simulator.claims(spec.completed(solved_values(design)), design)
