"""Any design under other assumptions: its power as planned, the design that would be needed, and assurance."""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from trialplan.results.design import Design
from trialplan.results.sensitivity import Assurance, Grid, Outcome, PriorRange, Robustness, Varied
from trialplan.spec.base import Spec, dotted_keys
from trialplan.spec.changes import Changes, is_assumption
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.sensitivity import Prior, Sensitivity
from trialplan.stats import priors
from trialplan.stats.roots import root

SIMULATED_TRIALS = 10_000
_SIMULATED_FOR_ASSURANCE = 100_000
_MOST_EXCLUDED = 0.05
_TARGET = re.compile(r"(.*\.)?(hypothesis|stages\.\d+)\.power")


@dataclass(frozen=True)
class Study:
    changes: Changes
    design: Design
    calculator: Callable[[Spec], Design]
    calculated: Callable[[Spec, Design], float | None]
    """The power of a design under a spec's assumptions; None if there is no formula for it."""
    simulated: Callable[[Spec, Design, int, int], float]
    """The same from this many trials of this seed."""
    by_formula: set[bool] = field(default_factory=set)
    """Holds False once a power has had to be simulated."""

    def power(self, values: Mapping[str, Any], trials: int = SIMULATED_TRIALS, seed: int = 0) -> float | None:
        """Of the trial with these choices, if these assumptions hold. None if the values cannot."""
        with suppress(SpecError):
            spec = self.changes.assuming(values)
            design = self._with_choices({key: value for key, value in values.items() if not is_assumption(key)})
            found = self.calculated(spec, design)
            self.by_formula.add(found is not None)
            return self.simulated(spec, design, trials, seed) if found is None else found
        return None

    def _with_choices(self, choices: Mapping[str, Any]) -> Design:
        """The design that these choices make under the planned assumptions. An effect that was solved for stays."""
        if not choices:
            return self.design
        other: Any = self.calculator(self.changes.to_design(choices))
        planned: Any = self.design
        if getattr(planned, "solved_for", None) != "effect":
            return other
        return other.model_copy(
            update={key: value for key, value in planned if key in ("effect", "ratio", "solved_values")}
        )

    @property
    def size_is_given(self) -> bool:
        """If so, a choice changes the power. Otherwise it changes the size, and the power stays at its target."""
        return self.resizing != {}

    @cached_property
    def resizing(self) -> dict[str, Any] | None:
        """The changes that make the spec ask for a size; None if it cannot."""
        spec = self.changes.spec
        if getattr(self.design, "solved_for", None) == "effect":
            return None
        if any(_TARGET.fullmatch(key) for key in dotted_keys(spec)):
            return {}
        return {"sample_size": None, "hypothesis.power": self.design.power} if spec.given("sample_size") else None

    def outcome(self, values: dict[str, float]) -> Outcome:
        assumed = {key: value for key, value in values.items() if is_assumption(key)}
        power = self.power(assumed)
        own = power if assumed == values else self.power(values) if self.size_is_given else None
        found = Outcome(values=list(values.values()), power=own)
        # A calculator takes its direction from the effect, and would size a trial to show a harmful one.
        sides = self.changes.spec.as_given().get("hypothesis", {}).get("sides") or 1
        if self.resizing is not None and power is not None and power > (self.design.type_i_error or 0) / sides:
            with suppress(SpecError):
                other = self.calculator(self.changes.to_design(self.resizing | values))
                sizes = {name: getattr(other, name, None) for name in ("events", "duration")}
                sizes["clusters"] = getattr(getattr(other, "clusters", None), "total", None)
                return found.model_copy(update=sizes | {"sample_size": other.sample_size.total})
        return found


def robustness(study: Study) -> Robustness:
    spec, changes = study.changes.spec, study.changes
    block, power = spec.sensitivity or Sensitivity(), study.power({}) or 0.0
    threshold = block.power_threshold or max(0.05, round(20 * (study.design.power or power) - 2) / 20)
    return Robustness(
        power=power,
        threshold=threshold,
        sized=study.resizing is not None,
        sized_for=(study.resizing or {}).get("hypothesis.power") or spec.as_given().get("hypothesis", {}).get("power"),
        varied=[_varied(study, key, changes.values(key, typed), threshold) for key, typed in block.vary.items()],
        grid=_grid(study, {key: changes.values(key, typed) for key, typed in block.grid.items()}),
        scenario_powers=[_scenario_power(study, scenario.set) for scenario in block.scenarios],
        assurance=_assurance(study, spec.assurance, threshold) if spec.assurance else None,
        simulated_trials=SIMULATED_TRIALS if False in study.by_formula else None,  # last, as the others settle it
    )


def _scenario_power(study: Study, values: Mapping[str, Any]) -> float | None:
    with suppress(SpecError):
        return study.calculated(study.changes.assuming(values), study.design)
    return None


def _varied(study: Study, key: str, values: list[float], threshold: float) -> Varied:
    planned = study.changes.planned(key)
    outcomes = [study.outcome({key: value}) for value in sorted({*values, planned})]

    def excess(value: float) -> float:
        return (study.power({key: round(value) if isinstance(planned, int) else value}) or 0.0) - threshold

    crossings = [
        root(excess, low.values[0], high.values[0], 1e-5)
        for low, high in pairwise(outcomes)
        if is_assumption(key)
        and low.power is not None
        and high.power is not None
        and (low.power < threshold) != (high.power < threshold)
    ]
    return Varied(key=key, planned=planned, outcomes=outcomes, crossings=crossings)


def _grid(study: Study, axes: dict[str, list[float]]) -> Grid | None:
    if not axes:
        return None
    (first, rows), (second, columns) = axes.items()
    return Grid(
        keys=[first, second],
        planned=[study.changes.planned(key) for key in axes],
        outcomes=[[study.outcome({first: row, second: column}) for column in columns] for row in rows],
    )


def _distribution(prior: Prior) -> priors.Quantiles | priors.Discrete:
    kind, ends = prior.distribution, prior.interval or []
    if kind == "discrete":
        return priors.Discrete(prior.values or (), prior.weights or ())
    if kind == "uniform":
        return priors.uniform(*ends)
    if kind == "lognormal":
        return priors.exponentiated(
            priors.normal_over(*map(math.log, ends))
            if ends
            else priors.normal(math.log(prior.median or 1), prior.log_sd or 0)
        )
    return priors.normal_over(*ends) if ends else getattr(priors, kind)(prior.mean, prior.sd)


def _percentiles(values: Any, weights: Any, shares: Any) -> list[float]:
    return np.quantile(values, shares, weights=weights, method="inverted_cdf").tolist()


def _assurance(study: Study, stated: Mapping[str, Prior], threshold: float) -> Assurance:
    distributions = [_distribution(prior) for prior in stated.values()]
    points, weights = priors.nodes(distributions)
    trials = max(400, _SIMULATED_FOR_ASSURANCE // len(points))
    found = [study.power(dict(zip(stated, row, strict=True)), trials, k) for k, row in enumerate(points.tolist())]
    possible = np.array([power is not None for power in found])
    if (excluded := float(weights[~possible].sum())) > _MOST_EXCLUDED:
        message = (
            f"gives a chance of {excluded:.0%} to values that cannot be, such as a negative SD or a proportion above 1."
        )
        raise refusal("assurance", f"{message} Narrow the priors, or use lognormal, gamma or beta.")
    powers, weights = np.array([power for power in found if power is not None]), weights[possible] / (1 - excluded)
    ranges = []
    for key, prior in zip(stated, distributions, strict=True):
        shares = np.array([0.025, 0.5, 0.975])
        low, median, high = _percentiles(*prior, shares) if isinstance(prior, priors.Discrete) else prior(shares)
        ranges.append(PriorRange(key=key, planned=study.changes.planned(key), median=median, interval=(low, high)))
    return Assurance(
        value=float(powers @ weights),
        priors=ranges,
        points=len(points),
        excluded=excluded,
        below_threshold=float(weights[powers < threshold].sum()),
        power_percentiles=_percentiles(powers, weights, np.linspace(0, 1, 101)),
    )
