"""What an amendment does to a design, and how much of the change in size each edit accounts for."""

import math
import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import accumulate, combinations, pairwise, permutations
from typing import Any, NamedTuple

from trialplan.api import calculate
from trialplan.audit.edits import Difference, applied, as_typed, differences
from trialplan.audit.numbers import leaves
from trialplan.loading import load_spec
from trialplan.results.amendment import Amendment, Consequence, Edit, Share
from trialplan.spec.base import Spec
from trialplan.spec.errors import SpecError
from trialplan.spec.paths import yaml_without_folders

_CONSEQUENCES = re.compile(
    r"sample_size\.(total|evaluable|per_arm\.\d+)|events|(attained\.)?(power|type_i_error)|duration|accrual_duration|correct_selection"
    r"|clusters\.(total|size)|familywise_error|looks\.\d+\.(control_events|critical_hazard_ratio)|rule\.[ncd][12]"
    r"|expected_sample_size\.h[01]|looks\.\d+\.(sample_size|events|(efficacy|futility)_(z|bound)|futility_at_most|efficacy_at_least)"
)
_ALL_ORDERS_UP_TO = 4
Size = tuple[int, int | None]
"""Participants and events."""
Group = frozenset[int]


class Version(NamedTuple):
    """A spec, with what design.json holds for it."""

    spec: Spec
    design: dict[str, Any]

    @classmethod
    def calculated(cls, spec: Spec) -> "Version":
        return cls(spec, calculate(spec).to_dict())


def compare(old: Version, new: Version) -> Amendment:
    numeric = list(differences(old.spec.numeric_part(), new.spec.numeric_part()))
    before, after = (version.spec.as_given() for version in (old, new))
    edits = [
        Edit(
            key=edit.key,
            old=None if edit.old is None else _shown(edit.key, edit.old),
            new=None if edit.new is None else _shown(edit.key, edit.new),
            wording=not any(_overlap(edit, other) for other in numeric),
        )
        for edit in differences(before | {"amendment": None}, after | {"amendment": None})
    ]
    shares, orders = _attribute(old, new, numeric)
    return Amendment(
        old_version=old.spec.trial.protocol_version,
        new_version=new.spec.trial.protocol_version,
        edits=edits,
        consequences=list(_consequences(old.design, new.design)),
        shares=shares,
        orders=orders,
    )


def _shown(key: str, value: Any) -> str:
    return yaml_without_folders(f"{key}: {as_typed(value)}").removeprefix(f"{key}: ")


def _overlap(first: Difference, second: Difference) -> bool:
    return all(a == b for a, b in zip(first.path, second.path, strict=False))


def _consequences(old: dict[str, Any], new: dict[str, Any]) -> Iterator[Consequence]:
    """Analyses are matched by number, except that the final ones are matched with each other."""

    def flat(design: dict[str, Any]) -> dict[str, Any]:
        values = {key: value for key, value in leaves(design) if _CONSEQUENCES.fullmatch(key)}
        for index, endpoint in enumerate(design.get("endpoints", ())):
            own = flat(endpoint["alone"]).items()
            values |= {f"endpoints.{index}.{key}": value for key, value in own if key.startswith(("events", "looks"))}
        last = len(design.get("looks", ())) - 1
        repeats = {f"looks.{last}.sample_size", f"looks.{last}.events"}
        if design["sample_size"]["evaluable"] == design["sample_size"]["total"]:
            repeats.add("sample_size.evaluable")
        if last < 1:
            repeats |= {"expected_sample_size.h0", "expected_sample_size.h1"}
        return {
            key.replace(f"looks.{last}.", "looks.final."): value for key, value in values.items() if key not in repeats
        }

    before, after = flat(old), flat(new)
    for key in after | before:
        if before.get(key) is not None or after.get(key) is not None:
            yield Consequence(key=key, old=before.get(key), new=after.get(key))


def _size(design: dict[str, Any]) -> Size:
    return design["sample_size"]["total"], design.get("events")


def _attribute(old: Version, new: Version, edits: list[Difference]) -> tuple[list[Share], int]:
    """An edit's effect depends on which others came first, so each is averaged over orders (its Shapley value)."""
    start = old.spec.numeric_part()

    @cache
    def size(made: Group) -> Size | None:
        try:
            return _size(calculate(load_spec(applied(start, (edits[index] for index in made)))).to_dict())
        except SpecError:
            return None

    groups = _groups(len(edits), size)
    orders = permutations(groups) if len(groups) <= _ALL_ORDERS_UP_TO else (tuple(groups), tuple(reversed(groups)))
    paths = []
    for order in orders:
        sizes = [size(made) for made in accumulate(order, frozenset.union, initial=Group())]
        if None not in sizes:
            paths.append(dict(zip(order, pairwise(filter(None, sizes)), strict=True)))
    timed = _size(old.design)[1] is not None and _size(new.design)[1] is not None

    def mean_step(group: Group, part: int) -> float:
        return math.fsum((path[group][1][part] or 0) - (path[group][0][part] or 0) for path in paths) / len(paths)

    shares = [
        Share(
            keys=[edits[index].key for index in sorted(group)],
            participants=mean_step(group, 0),
            events=mean_step(group, 1) if timed else None,
        )
        for group in (groups if paths else [])
    ]
    participants = _size(new.design)[0] - _size(old.design)[0] - sum(share.participants for share in shares)
    events = (_size(new.design)[1] or 0) - (_size(old.design)[1] or 0) - sum(share.events or 0 for share in shares)
    if abs(participants) > 1e-3 or (timed and abs(events) > 1e-3):
        shares.append(Share(keys=[], participants=participants, events=events if timed else None))
    return shares, len(paths)


def _groups(count: int, size: Callable[[Group], Size | None]) -> list[Group]:
    """Edits that give no design apart, such as a new hypothesis and its margin, are taken together."""
    groups: list[Group] = []
    made = Group()
    while left := [index for index in range(count) if index not in made]:
        widths = (1, 2, 3) if len(left) <= 12 else (1,)
        candidates = (Group(subset) for width in widths for subset in combinations(left, width))
        groups.append(next((group for group in candidates if size(made | group)), Group(left)))
        made |= groups[-1]
    return groups
