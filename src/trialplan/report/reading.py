"""How a spec was read, for the terminal: its estimates, its rates with their units, and what counts as benefit."""

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from trialplan.evidence.origin import data_of, evidence_of
from trialplan.report import keys
from trialplan.report.evidence import phrases
from trialplan.report.words import about, count, listing, percent, plain, sentences
from trialplan.results.direction import Direction
from trialplan.spec.base import Spec, dotted_keys
from trialplan.spec.changes import value_at
from trialplan.spec.values import DAYS_IN

if TYPE_CHECKING:
    from trialplan.results.evidence import Estimate

_RATE = re.compile(r"(?!sensitivity|assurance).*\b(rate|hazard|accrual_rate)")
_HARM = re.compile(
    r"\b(deaths?|dead|died|dying|mortality|fatal\w*|relapses?|recurrences?|progression|exacerbations?|infections?"
    r"|strokes?|infarction|bleed\w*|ha?emorrhage|complications?|toxicity|hospitali[sz]ations?|readmissions?|failures?"
    r"|falls|seizures?|adverse|overall survival|free survival)\b"
)
_AVOIDED = re.compile(
    r"free\b(?! survival)|\b(without|no|absence|freedom|prevent\w*|avoid\w*|reduction|resol\w*|time to)\b"
)


def as_read(spec: Spec, directions: Iterable[Direction]) -> Iterator[str]:
    """Paragraphs of plain text."""
    evidence = evidence_of(spec)
    yield from (_estimate(spec, each) for each in (evidence.estimates if evidence else ()))
    yield from _rates(spec)
    yield from map(_benefit, directions)


def _estimate(spec: Spec, each: "Estimate") -> str:
    unit = getattr(spec, "time_unit", "months")
    opening = f"The {phrases.subject(spec, each)} is estimated from"
    found = f"Estimate{' and 95% interval' if each.interval else ''}: {_value(spec, each, unit)}."
    if (rows := each.rows) is None:
        return f"{opening} {phrases.basis(each)}. {found}"
    events = "" if each.events is None else f", with {count(each.events, 'event')}"
    where, time = each.request.get("where", {}), each.request.get("time")
    left_out = [
        f"{count(rows.not_selected, 'row')} by requiring that {plain(phrases.selection(where))}"
        if rows.not_selected
        else "",
        f"{count(rows.incomplete, 'row')} with a missing value" if rows.incomplete else "",
        f"{count(others, 'row')} of other groups" if (others := rows.used - (each.patients or rows.used)) else "",
    ]
    used = f"{each.patients or rows.used:,} of the {count(rows.in_file, 'row')}"
    unstated = ", the spec’s unit" if each.column_unit and each.column_unit.basis == "spec" else ""
    return sentences(
        f"{opening} {used} in {plain(phrases.file_name(each))}{events}.",
        found,
        f"Times in ‘{time}’ are read as {plain(phrases.time_unit(each, unit))}{unstated}."
        if isinstance(time, str)
        else None,
        None
        if data_of(spec).get(each.request["file"], True)
        else "The file is not here, so this is the stored estimate.",
        f"Left out: {listing(list(filter(None, left_out)))}." if any(left_out) else "No row is left out.",
    )


def _value(spec: Spec, each: "Estimate", unit: str) -> str:
    if each.interval is None and "points" in each.value:
        points = (f"{percent(point['probability'])} at {about(point['at'], 6)}" for point in each.value["points"])
        return f"event-free, {listing(list(points))} {unit}"
    if each.interval is None:
        return keys.described(spec, each.key, each.value)
    timed = each.quantity in ("survival", "median", "rmst")
    own = each.column_unit.name if each.column_unit and each.quantity in ("mean", "sd") else None
    return sentences(
        "median" if each.quantity == "survival" else None,
        phrases.estimated(each.quantity, each.interval),
        unit if timed else own,
    )


def _rates(spec: Any) -> Iterator[str]:
    given, unit = spec.as_given(), getattr(spec, "time_unit", "months")
    for key in filter(_RATE.fullmatch, dotted_keys(spec)):
        if not isinstance(rate := value_at(given, key), int | float):
            continue
        entry = "accrual" in key
        what = "participants" if entry else "events per participant" if key.endswith("rate") else ""
        yearly = "" if unit == "years" else f" ({about(rate * DAYS_IN['years'] / DAYS_IN[unit], 4)} per year)"
        yield sentences(f"{keys.label(spec, key)}:", about(rate, 6), what, f"per {unit[:-1]}{yearly}.")


def _benefit(direction: Direction) -> str:
    name = f" for {direction.endpoint}" if direction.endpoint else ""
    if not direction.sign:
        return f"Neither direction counts as benefit{name}: the test looks both ways."
    way = "higher" if direction.sign > 0 else "lower"
    events = f", so {'earlier' if direction.sign > 0 else 'later'} events" if direction.quantity == "hazard" else ""
    why = " That is taken from the assumed effect." if direction.inferred else ""
    return f"Benefit{name} is taken to be a {way} {direction.quantity}{events}.{why}"


def doubts(directions: Iterable[Direction]) -> Iterator[str]:
    """Where more of what sounds like harm would be called superior, only because the assumed effect points that way."""
    for each in directions:
        name = (each.endpoint or "").casefold()
        timed = each.quantity == "hazard"
        sounds_bad = _HARM.search(name) and (timed or not ("survival" in name or _AVOIDED.search(name)))
        if each.inferred and each.sign > 0 and sounds_bad:
            remedy = (
                "Check the effect" if timed else "If that is meant, write `better: higher`; if not, correct the arms"
            )
            yield f"A higher {each.quantity} for {each.endpoint} would be called superior. {remedy}."
