"""The sensitivity and other-methods tables of a parallel trial, and its rows on dropout."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from trialplan.report.document import Table
from trialplan.report.words import about, chance, fixed, percent, text
from trialplan.report.writer import Assumption, Described
from trialplan.results.exploration import Exploration, OtherMethod, Variation

Labels = Mapping[str, tuple[str, Callable[[float], str]]]
"""For each assumption that can be varied: its name, and how its values are shown."""


class Lever(NamedTuple):
    """A column beside the participants needed."""

    name: str
    value: Callable[[Variation | OtherMethod], str]


def dropout_rows(writer: Described[Any, Any], label: str, values: Sequence[str]) -> Iterator[Assumption]:
    """`values` has one for each arm. They take one row, unless an arm has a dropout of its own."""
    arms = writer.spec.arms
    if not any(arm.dropout for arm in arms):
        yield writer.given("dropout", label, values[0])
        return
    for index, (arm, value) in enumerate(zip(arms, values, strict=True)):
        yield writer.given(f"arms.{index}.dropout" if arm.dropout else "dropout", f"{label}, {text(arm.name)}", value)


def _target(explored: Exploration) -> str:
    return f"{percent(explored.target_power or 0.0, 3)} power"


def one_at_a_time(explored: Exploration, basis: str = "") -> str:
    """Introduces the sensitivity table. `basis` says what the size needed holds fixed."""
    return (
        "@tbl-sensitivity changes one assumption at a time. It gives the power that the trial would have if run as "
        f"planned, and the size that {_target(explored)} would need{basis}."
    )


def each_method(explored: Exploration, proviso: str = "") -> str:
    """Introduces the table of other methods."""
    return (
        f"@tbl-methods gives the size that each needs for {_target(explored)}, after the same rounding, and the power "
        f"that each gives this design{proviso}."
    )


def _whole(number: int | None) -> str:
    return "Not attainable" if number is None else f"{number:,}"


def sensitivity(explored: Exploration, labels: Labels, unit: str | None, lever: Lever | None = None) -> Table:
    """`unit` is that of time, for a design that has events and a duration."""
    rows, previous = [], None
    order = list(dict.fromkeys(row.assumption for row in explored.sensitivity))
    for row in sorted(explored.sensitivity, key=lambda row: (order.index(row.assumption), row.value)):
        label, show = labels[row.assumption]
        first, previous = row.assumption != previous, row.assumption
        cells = [label if first else "", show(row.planned) if first else "", show(row.value), chance(row.power)]
        if unit:
            cells.append(
                "Not reached"
                if row.duration is None
                else fixed(row.duration, 1)
                if row.duration >= 10
                else about(row.duration)
            )
        cells += [lever.value(row)] if lever else []
        rows.append([*cells, _whole(row.sample_size), *([_whole(row.events)] if unit else [])])
    header = ["Assumption", "Planned", "If it is", "Power as planned"]
    header += [f"{lever.name} needed"] if lever else []
    header += [f"Duration ({unit})", "Participants needed", "Events needed"] if unit else ["Participants needed"]
    layout = "29l 10r 10r 12r 12r 15r 12r" if unit else "36l 11r 11r 13r 13r 16r" if lever else "38l 13r 13r 18r 18r"
    return Table("sensitivity", "One assumption changed at a time.", header, rows, layout)


def other_methods(
    explored: Exploration, descriptions: Mapping[str, tuple[str, str]], lever: Lever | None = None
) -> Table:
    timed = any(row.events for row in explored.other_methods)
    rows = []
    for row in explored.other_methods:
        name, why = descriptions[row.method]
        events = [_whole(row.events)] if timed else []
        named = [f"**{name}** (used)" if row.chosen else name, *([lever.value(row)] if lever else [])]
        rows.append([*named, _whole(row.sample_size), *events, chance(row.power), why])
    header = ["Method", *([lever.name] if lever else []), "Participants", *(["Events"] if timed else [])]
    header += ["Power of this design", "How it works"]
    layout = "19l 14r 9r 12r 46l" if timed else "22l 11r 14r 12r 41l" if lever else "25l 14r 13r 48l"
    return Table("methods", "The same trial under each method that applies.", header, rows, layout)
