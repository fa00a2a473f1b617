"""A row of the table of designs.

Parts are named, not imported, so that a job loads only the layer that it needs.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

from trialplan.spec.values import letters

_ON_THE_CORE = {
    "calculator": ("designs.core.solve:calculate", "trial", "describer"),
    "explorer": ("designs.core.explore:explore", "trial", "variants"),
    "evaluator": ("designs.core.explore:evaluate", "trial"),
}
"""The core's function for each part, and the parts that it is given."""


@dataclass(frozen=True, kw_only=True)
class Entry:
    name: str
    """For `trialplan init`, which starts from config/examples/<name>.yaml."""
    summary: str
    design: str
    endpoint: str | None
    """The endpoint type that selects this row, if the design has a row for each."""
    spec: str
    result: str
    trial: str | None = None
    """From the spec to a designs.core.trial.Trial. The core is then the calculator, explorer and evaluator."""
    describer: str = "designs.core.result:result"
    """With `trial`: from the solved trial to the result."""
    variants: str = "designs.core.variants:variants"
    """With `trial`: from the trial and its result to the designs.core.explore.Variants that are explored."""
    calculator: str | None = None
    """A function from the spec to the result."""
    explorer: str | None = None
    """A function from the spec and the result to an Exploration."""
    simulator: str
    """A module that is a trialplan.simulation.runner.Simulator."""
    report: str
    """From the spec and the result to a trialplan.report.writer.Writer: a subclass of that, or a Composition."""
    evaluator: str | None = None
    """A function from a spec and a result to the power of that design, as planned, if the spec's assumptions hold."""
    when: Callable[[Mapping[str, Any]], bool] | None = None
    """Selects this row, from the unchecked spec, over the plain row for the same design and endpoint."""
    calibrator: str | None = None
    """A function from the spec and the calculated result to the result that simulation completes."""
    closer: str | None = None
    """With `trial`: from that, the spec and the result to the result with `attained`."""
    slow: bool = False
    """Whether a design can take seconds to find or to evaluate, so that `sensitivity` may ask for fewer."""

    def load(self, part: str) -> Any:
        """None for an optional part that the design does not have."""
        if self.trial and part in _ON_THE_CORE:
            function, *given = _ON_THE_CORE[part]
            return partial(_imported(function), *map(self.load, given))
        if self.trial and part == "simulator":
            return _imported("simulation.witness:Witness")(_imported(self.simulator))
        return _imported(name) if (name := getattr(self, part)) else None


def _imported(path: str) -> Any:
    module, _, name = path.partition(":")
    imported = import_module(f"trialplan.{module}")
    return getattr(imported, name) if name else imported


def several_arms(data: Mapping[str, Any]) -> bool:
    arms = data.get("arms")
    return isinstance(arms, list) and (len(arms) > 2 or any(isinstance(arm, dict) and "count" in arm for arm in arms))


def each_against_control(data: Mapping[str, Any]) -> bool:
    analysis = data.get("analysis")
    comparison = analysis.get("comparison") if isinstance(analysis, dict) else None
    return letters(str(comparison)).startswith(("dun", "bon"))


def all_at_once(data: Mapping[str, Any]) -> bool:
    return several_arms(data) and not each_against_control(data)
