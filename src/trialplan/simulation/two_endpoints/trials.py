"""Simulated trials with two primary endpoints, and what the design claims of them."""

from collections.abc import Callable, Iterator
from typing import Any

from trialplan.results.parallel import ParallelDesign
from trialplan.results.two_endpoints import TwoEndpointDesign
from trialplan.results.validation import Claim
from trialplan.simulation.claims import LARGE_SAMPLE, claim
from trialplan.simulation.core.conduct import follow
from trialplan.simulation.draws import Array, Draws
from trialplan.simulation.runner import Measures, Trials
from trialplan.simulation.times import Arrivals
from trialplan.simulation.two_endpoints.patients import Measured, Seen, Timed, draw_arm
from trialplan.spec.endpoints.time_to_event import SurvivalSpec
from trialplan.spec.two_endpoints.blocks import ORDINALS
from trialplan.spec.two_endpoints.trial import Alone, TwoEndpointSpec


def statistics(
    spec: TwoEndpointSpec, design: TwoEndpointDesign, nulls: tuple[bool, bool]
) -> Callable[[Draws, int], list[Seen]]:
    """A function that draws some trials and analyses each endpoint at all of its looks."""
    arrivals = Arrivals.of(spec.accrual, design.sample_size.total, design.accrual_duration)
    measured, timed = dict[int, Measured](), dict[int, Timed]()
    for index, (each, null) in enumerate(zip(design.endpoints, nulls, strict=True)):
        if isinstance(alone := spec.alone(index), SurvivalSpec):
            timed[index] = Timed(alone, each.alone, index, null, arrivals)
        else:
            measured[index] = Measured(alone, each.alone, index, null)
    if (composite := spec.composite) is not None:
        timed[composite].include(timed[1 - composite], spec.design.correlation)

    def simulate(draws: Draws, count: int) -> list[Seen]:
        arms = [draw_arm(spec, arrivals, arm, draws, count, n) for arm, n in enumerate(design.sample_size.per_arm)]
        times = {index: each.times(arms) for index, each in timed.items() if index != composite}
        if composite is not None:
            times[composite] = timed[composite].times(arms, times[1 - composite])
        return [timed[i].analyse(arms, times[i]) if i in timed else measured[i].analyse(arms, draws) for i in (0, 1)]

    return simulate


def _followed(spec: Alone, design: ParallelDesign, null: bool, z: Array) -> dict[str, Any]:
    """The margin is in z already."""

    def analyse(look: int, rows: Any) -> Any:
        return lambda *_: z[rows, look]

    return follow(spec, design.looks, "h0" if null else "h1", 0.0, len(z), analyse).measures


def trials(spec: TwoEndpointSpec, design: TwoEndpointDesign, scenario: str) -> Trials:
    nulls, rule, alone = spec.nulls()[scenario], spec.design.rule, [spec.alone(index) for index in (0, 1)]
    analysed = statistics(spec, design, nulls)

    def simulate(draws: Draws, count: int) -> Measures:
        measures, own, full = dict[str, Any](), [], []
        for index, (seen, each) in enumerate(zip(analysed(draws, count), design.endpoints, strict=True)):
            course = _followed(alone[index], each.alone, nulls[index], seen.z)
            passed = _followed(alone[index], each.at_full_alpha, nulls[index], seen.z) if each.at_full_alpha else course
            own.append(course.pop("rejected").copy())
            full.append(passed.get("rejected", own[-1]))
            measures |= {f"{name}_{ORDINALS[index]}": values for name, values in course.items()}
            if seen.dates is not None:
                measures[f"time_{ORDINALS[index]}"] = seen.dates[:, -1]
        first = own[0] | (own[1] & full[0])
        second = own[0] & own[1] if rule == "fixed_order" else own[1] | (own[0] & full[1])
        shown = {"first": first, "second": second, "both": first & second, "either": first | second}
        if scenario == "h1":
            other = {"rejected_other": shown[ORDINALS[1 - design.driver]]} if design.power_for == "each" else {}
            return measures | shown | {"rejected": shown[_targeted(design)]} | other
        if all(nulls):
            return measures | {"rejected": shown["either"]}
        null = nulls.index(True)
        return measures | {"rejected": shown["both" if rule == "co_primary" else ORDINALS[null]], "limit": full[null]}

    return simulate


def _targeted(design: TwoEndpointDesign) -> str:
    return ORDINALS[design.driver] if design.power_for == "each" else design.power_for


def claims(spec: TwoEndpointSpec, design: TwoEndpointDesign) -> Iterator[Claim]:
    sided, level = "one-sided; " if spec.hypothesis.two_sided else "", spec.hypothesis.one_sided_alpha
    remedy = "One of the tests is liberal in a trial of this size; use a smaller alpha, or another test."
    for scenario, errors in design.errors.items():
        nulls = spec.nulls()[scenario]
        where = "both null" if all(nulls) else f"{ORDINALS[nulls.index(True)]} null"
        labels = {
            "rejected": (f"Type I error ({sided}{where})", errors.error),
            "limit": (f"Type I error ({sided}{where}, at worst)", errors.limit),
        }
        for measure, (label, claimed) in labels.items():
            if claimed is not None:
                yield claim(scenario, measure, "alpha", label, claimed, remedy, limit=level)
    names = {name: f"{name} endpoint" for name in (*ORDINALS, "either")} | {"both": "both endpoints"}
    repeated = ("second", "either") if spec.design.rule == "fixed_order" else ()
    for name in sorted((name for name in names if name not in repeated), key=lambda name: name != _targeted(design)):
        remedy = "The formula overstates it here; raise the target power or the size."
        yield claim("h1", name, "power", f"Power ({names[name]})", getattr(design.powers, name), remedy)
    for ordinal, each in zip(ORDINALS, design.endpoints, strict=True):
        yield from _course(ordinal, each.alone, spec.time_unit)


def _course(ordinal: str, design: ParallelDesign, unit: str) -> Iterator[Claim]:
    """Of one endpoint at its own level, under the alternative."""
    slack, name = 0.0, f"{ordinal.capitalize()} endpoint"
    for number, look in enumerate(design.looks[:-1], start=1):
        slack += (look.coarseness or 0.0) / 2
        for kind in ("efficacy", "futility"):
            if getattr(look, f"{kind}_z") is not None:
                measure, label = f"{kind}_{number}_{ordinal}", f"{name}, {kind} at interim {number}"
                chance = getattr(look, f"{kind}_probability").h1
                yield claim("h1", measure, "probability", label, chance, LARGE_SAMPLE, allowance=slack)
    if mean := design.looks[-1].mean_time:
        label = f"{name}, mean {unit} to the final count"
        yield claim("h1", f"time_{ordinal}", "mean", label, mean.h1)
