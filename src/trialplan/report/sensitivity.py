"""What the appendix says of the spec's `sensitivity` block, for any design."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from trialplan.report import assurance, keys
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.sensitivity_charts import Axis, Bar, Cell, heat_map, tornado
from trialplan.report.words import chance, figures, fixed, listing, percent, sentences, text
from trialplan.report.writer import Writer
from trialplan.results.exploration import Exploration
from trialplan.results.sensitivity import Grid, Outcome, Robustness, Varied
from trialplan.results.validation import Estimate, Validation
from trialplan.spec.base import Spec
from trialplan.spec.changes import Changes, is_assumption, value_at

_NONE = "—"
_SIZE = "sample_size"


def blocks(writer: Writer[Any, Any], explored: Exploration, validation: Validation) -> Blocks:
    """The design's own choice of variations, and then what the spec asks for."""
    spec, found = writer.spec, explored.robustness
    yield from writer.sensitivity(explored)
    if found is None or writer.public:
        return
    if found.varied or found.grid:
        yield _terms(spec, found)
    if found.varied:
        yield from _one_at_a_time(spec, found)
    if found.grid:
        yield from _grid(spec, found, found.grid)
    if spec.named_scenarios():
        yield from _scenarios(spec, found, validation)
    if found.assurance:
        yield from assurance.blocks(writer, found, found.assurance)


def _terms(spec: Spec, found: Robustness) -> str:
    simulated = found.simulated_trials and (
        f"Where the design has no formula for it, it comes from {found.simulated_trials:,} simulated trials, with a "
        f"standard error of at most {fixed(50 / found.simulated_trials**0.5, 1)} percentage points."
    )
    basis = ", by formula alone" if spec.designed_by_simulation else ""
    basis = ", before any re-estimation" if getattr(spec, "reestimation", None) else basis
    return sentences(
        "**Variations that the spec asks for.** *Power as planned* is that of the trial run with the sizes and "
        "decision rules of this appendix, when an assumption turns out otherwise.",
        simulated or None,
        f"A size *needed* is that of a trial designed afresh for the other value{basis}." if found.sized else None,
    )


def _power(power: float | None) -> str:
    return _NONE if power is None else chance(power)


def _whole(number: int | None) -> str:
    return _NONE if number is None else f"{number:,}"


def _one_at_a_time(spec: Spec, found: Robustness) -> Blocks:
    outcomes = [outcome for each in found.varied for outcome in each.outcomes]
    columns: dict[str, Callable[[Outcome], str]] = {"Power as planned": lambda row: _power(row.power)}
    if found.sized:
        columns["Participants needed"] = lambda row: _whole(row.sample_size)
    if any(row.clusters for row in outcomes):
        columns["Clusters needed"] = lambda row: _whole(row.clusters)
    if any(row.events for row in outcomes):
        columns["Events needed"] = lambda row: _whole(row.events)
    if len({figures(row.duration) for row in outcomes if row.duration}) > 1:
        columns[f"Duration if resized ({getattr(spec, 'time_unit', 'months')})"] = lambda row: (
            figures(row.duration) if row.duration else _NONE
        )
    rows = []
    for each in found.varied:
        for index, row in enumerate(each.outcomes):
            cells = [keys.number(each.key, row.values[0]), *(show(row) for show in columns.values())]
            label = "" if index else text(keys.heading(spec, each.key))
            rows.append([label, *(f"**{cell}**" if row.values[0] == each.planned else cell for cell in cells)])
    assumed = [each for each in found.varied if is_assumption(each.key)]
    drawn = "ranks the assumptions by their effect on power" if len(assumed) > 1 else "shows the range of power"
    yield sentences(
        f"@tbl-varied changes one value at a time{f', and @fig-tornado {drawn}' * bool(assumed)}.",
        *(_tipping(spec, each, found) for each in assumed),
    )
    caption = sentences(
        "One value changed at a time; the planned one is in bold.",
        f"Sizes are for {_target(found, [each.key for each in found.varied])}." if found.sized else None,
        _on_choices([each for each in found.varied if each not in assumed]),
        "A dash for a size means that no trial of this design has that power."
        if found.sized
        and any(row.sample_size is None for each in found.varied if each.key != _SIZE for row in each.outcomes)
        else None,
    )
    yield Table("varied", caption, ("Assumption", "Value", *columns), rows, "32l 10r" + " 14r" * len(columns))
    if assumed:
        yield Figure(
            "tornado",
            "The range of power over each assumption's values. A bar is labelled with the values at its ends.",
            "Horizontal bars on either side of the planned power, the longest at the top.",
            [tornado([_bar(spec, each) for each in assumed], found.power, found.threshold)],
            height=0.9 + 0.34 * len(assumed),
        )


def _on_choices(varied: list[Varied]) -> str | None:
    if any(row.power is not None for each in varied for row in each.outcomes):
        return "Changing a choice of design, such as the size, makes another trial, and the power is that trial’s."
    return "A dash for power marks a choice of design: changing it makes another trial." if varied else None


def _target(found: Robustness, varied: list[str]) -> str:
    if found.sized_for is None or any(key.endswith(".power") for key in varied):
        return "the target power"
    return f"{percent(found.sized_for, 3)} power"


def _tipping(spec: Spec, each: Varied, found: Robustness) -> str:
    name, level = text(keys.label(spec, each.key)), percent(found.threshold)
    powers = [row.power for row in each.outcomes if row.power is not None]
    if not each.crossings:
        ends = (
            keys.number(each.key, each.outcomes[0].values[0]),
            keys.amount(spec, each.key, each.outcomes[-1].values[0]),
        )
        side = "stays at or above" if min(powers) >= found.threshold else "is below"
        return f"**{name}:** power {side} {level} for values from {ends[0]} to {ends[1]}."
    below, sides = powers[0] < found.threshold, []
    for crossing in each.crossings:
        sides.append(f"{'below' if below else 'above'} {keys.amount(spec, each.key, crossing, 3)}")
        below = not below
    if len(sides) == 2 and powers[0] >= found.threshold:
        return f"**{name}:** power is under {level} for values {sides[0]} and {sides[1]}."
    return f"**{name}:** power is under {level} for values {', or '.join(sides)}."


def _bar(spec: Spec, each: Varied) -> Bar:
    points = sorted((row.power, row.values[0]) for row in each.outcomes if row.power is not None)
    (low, at_low), (high, at_high) = points[0], points[-1]
    ends = (
        "" if value == each.planned or high - low < 5e-4 else keys.number(each.key, value)
        for value in (at_low, at_high)
    )
    return Bar(keys.heading(spec, each.key), low, high, *ends)


def _grid(spec: Spec, found: Robustness, grid: Grid) -> Blocks:
    values = [row[0].values[0] for row in grid.outcomes], [cell.values[1] for cell in grid.outcomes[0]]
    rows, columns = (
        Axis(
            keys.heading(spec, key), [keys.number(key, x) for x in own], own.index(planned) if planned in own else None
        )
        for key, own, planned in zip(grid.keys, values, grid.planned, strict=True)
    )
    outlined = "The planned values are outlined." if rows.planned is not None and columns.planned is not None else None
    height, shown = 0.85 + 0.2 * max(len(rows.ticks), 6), []
    assumptions = all(map(is_assumption, grid.keys))
    if assumptions or any(each.power is not None for row in grid.outcomes for each in row):
        title, varied = ("Power as planned", "assumptions") if assumptions else ("Power", "values")
        cells = [
            [Cell(each.power or 0, _power(each.power), (each.power or 0) >= found.threshold) for each in row]
            for row in grid.outcomes
        ]
        shown.append(
            Figure(
                "grid-power",
                sentences(f"{title}; {percent(found.threshold)} or more is in bold.", outlined),
                f"A heat map of power over two {varied}, with the power written in each cell.",
                [heat_map(cells, rows, columns, title)],
                height,
            )
        )
    if sizes := [each.sample_size for row in grid.outcomes for each in row if each.sample_size]:
        cells = [
            [Cell((each.sample_size or 0) / max(sizes), _whole(each.sample_size)) for each in row]
            for row in grid.outcomes
        ]
        missing = len(sizes) < len(rows.ticks) * len(columns.ticks)
        shown.append(
            Figure(
                "grid-size",
                sentences(
                    f"Participants needed for {_target(found, grid.keys)}.",
                    outlined,
                    "A dash means that no trial of this design has that power." if missing else None,
                ),
                "A heat map of the size needed over two values, with the size written in each cell.",
                [heat_map(cells, rows, columns, "Participants needed")],
                height,
            )
        )
    if shown:
        named = listing([f"@fig-{figure.name}" for figure in shown])
        yield f"{named} change{'s' * (len(shown) == 1)} two values together."
    yield from shown


def _scenarios(spec: Spec, found: Robustness, validation: Validation) -> Blocks:
    named, changes = spec.named_scenarios(), Changes(spec)
    measured = [validation.scenarios[name] for name in named]
    unit = getattr(spec, "time_unit", "months")
    means = {"sample_size": "Mean size", "duration": f"Mean duration ({unit})"}
    means = {name: words for name, words in means.items() if all(name in each.measures for each in measured)}
    rows, apart = [], []
    for scenario, run, power in zip(named.values(), measured, found.scenario_powers, strict=True):
        given, rate = changes.assuming(scenario.set).as_given(), run.power
        what = "; ".join(
            f"{keys.label(spec, key)}: {keys.described(spec, key, _given(given, key))}" for key in scenario.set
        )
        simulated = f"{chance(rate.value)} ({fixed(100 * rate.mcse, 2)})"
        others = (figures(run.measures[name].value) for name in means)
        rows.append([text(scenario.name), text(what), _power(power), simulated, *others])
        if power is not None and _differs(power, rate, spec.simulation.tolerance.power):
            apart.append(text(scenario.name))
    yield sentences(
        f"@tbl-named runs the trial as planned in the spec's own scenario{'s' * (len(rows) > 1)}, with "
        f"{validation.scenarios['h1'].iterations:,} simulated trials{' of each' * (len(rows) > 1)}. Nothing in it "
        "counts towards the verdict.",
        f"Calculation and simulation differ by more than the tolerance for {listing(apart)}; rely on the simulation "
        "there."
        if apart
        else None,
    )
    yield Table(
        "named",
        "The chance of success in named scenarios, with the standard error of the simulated one in percentage points.",
        ("Scenario", "What differs from the plan", "Calculated", "Simulated", *means.values()),
        rows,
        "18l 34l 12r 15r" + " 11r" * len(means),
    )


def _given(data: dict[str, Any], key: str) -> Any:
    with suppress(KeyError):
        return value_at(data, key)
    return None


def _differs(calculated: float, simulated: Estimate, tolerance: float) -> bool:
    return abs(calculated - simulated.value) > tolerance + 3.3 * simulated.mcse
