"""From the points of a survival curve, as they were traced from a published plot, to a curve that can be used."""

import heapq
import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise

from trialplan.spec.errors import Problem

LARGEST_SLIP = 0.02
"""How far tracing may stray: in probability, and in time as a share of the last time."""
_TAIL = 0.25
"""The last part of the traced time, whose average hazard continues after it."""

Point = tuple[float, float]
"""A time, and the share event-free by then."""


def faults(points: Sequence[Point]) -> Iterator[Problem]:
    """What is too far out to be a slip of the hand. Keys are relative to the list."""
    slip, latest, lowest = LARGEST_SLIP * max(time for time, _ in points), 0.0, 1.0
    for index, (time, chance) in enumerate(points):
        if time < latest - slip:
            yield Problem(
                f"{index}.at", f"is {time:g}, but the points must go forward in time. Reorder or correct them."
            )
            return
        if chance > lowest + LARGEST_SLIP + 1e-12:
            message = (
                f"is {chance:g}, but the share event-free cannot rise from {lowest:g} by more than tracing explains"
            )
            yield Problem(f"{index}.probability", f"{message}, {LARGEST_SLIP:g}. Correct it.")
            return
        if time <= 0 and chance < 1 - LARGEST_SLIP - 1e-12:
            yield Problem(f"{index}.probability", f"is {chance:g} at time 0, when nobody has had the event. Write 1.")
            return
        latest, lowest = max(latest, time), min(lowest, chance)
    if not any(time > 0 and 0 < chance < 1 for time, chance in points):
        yield Problem("", "has no point after time 0 with a probability between 0 and 1. Add one.")


def needs_tidying(points: Sequence[Point], most: int) -> bool:
    inner = _inner(points)
    return len(inner) > most or any(b[0] <= a[0] or b[1] > a[1] for a, b in pairwise(inner))


def knots(points: Sequence[Point], most: int) -> list[Point]:
    """Up to `most` points after time 0, between which the hazard is constant. The last period's hazard continues.

    Points that need no tidying are kept as they are. Otherwise each step is taken at its middle, rises are levelled,
    and the points that matter least are dropped. A traced curve's last step says little, so a point is added after it.
    """
    inner = _inner(points)
    if not needs_tidying(points, most):
        return inner
    steps = [(time, [chance for _, chance in alike]) for time, alike in groupby(sorted(inner), lambda each: each[0])]
    levels = _never_rising([(min(chances) + max(chances)) / 2 for _, chances in steps])
    curve = [(0.0, 1.0), *zip((time for time, _ in steps), levels, strict=True)]
    (end, last), start = curve[-1], (1 - _TAIL) * curve[-1][0]
    earlier = next(_between(a, b, start) for a, b in pairwise(curve) if b[0] >= start)
    return [*_thinned(curve, most)[1:], (end + (end - start), last * last / earlier)]


def _inner(points: Sequence[Point]) -> list[Point]:
    """A curve that reaches 0 ends at its last point above that."""
    return [(time, min(chance, 1.0)) for time, chance in points if time > 0 and chance > 0]


def _never_rising(values: list[float]) -> list[float]:
    """The nearest such sequence by least squares: isotonic regression, by pooling adjacent violators."""
    pools: list[tuple[float, int]] = []
    for value in values:
        total, count = value, 1
        while pools and pools[-1][0] / pools[-1][1] < total / count:
            total, count = total + pools[-1][0], count + pools.pop()[1]
        pools.append((total, count))
    return list(accumulate((total / count for total, count in pools for _ in range(count)), min))


def _between(first: Point, second: Point, time: float) -> float:
    share = (time - first[0]) / (second[0] - first[0])
    return first[1] * math.exp(share * math.log(second[1] / first[1]))


def _thinned(curve: list[Point], most: int) -> list[Point]:
    """The two ends, then each point in turn that is furthest from the curve through those already kept."""

    def furthest(low: int, high: int) -> Iterator[tuple[float, int, int, int]]:
        gaps = [(-abs(curve[k][1] - _between(curve[low], curve[high], curve[k][0])), k) for k in range(low + 1, high)]
        if gaps:
            yield (*min(gaps), low, high)

    kept, pending = {0, len(curve) - 1}, list(furthest(0, len(curve) - 1))
    while pending and len(kept) < most:
        _, place, low, high = heapq.heappop(pending)
        kept.add(place)
        for each in (*furthest(low, place), *furthest(place, high)):
            heapq.heappush(pending, each)
    return [curve[place] for place in sorted(kept)]
