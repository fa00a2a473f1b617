"""From a file or a dict to the spec of the right design."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from trialplan import workload
from trialplan.evidence.origin import EVIDENCE, Supply, if_there, requests, with_value
from trialplan.registry import DESIGNS, Entry
from trialplan.spec import reader, validation
from trialplan.spec.base import Spec
from trialplan.spec.changes import Changes
from trialplan.spec.errors import Origin, Problem, SpecError
from trialplan.spec.from_python import plain
from trialplan.spec.model import Block
from trialplan.spec.values import choose, either


def load_spec(source: str | os.PathLike[str] | Mapping[str, Any]) -> Spec:
    """Read and check a spec, from the path of a YAML file or from a dict of the same shape.

    In a dict, NumPy's scalars and arrays may stand for numbers and lists.

    Values that the spec takes from data or from studies are estimated, so the result holds only plain ones. A data
    file's path is relative to the spec or, for a dict, to the working directory.

    Raises SpecError, which lists every fault with its file, line, key and remedy.
    """
    if isinstance(source, Mapping):
        return checked(plain(source), Origin())
    return load_file(Path(source))


def load_file(path: Path, *, text: str | None = None, known: str | None = None, checks: bool = False) -> Spec:
    """`text` stands in for what the file holds now. `known` and `checks` are as in Supply."""
    read = reader.read(path) if text is None else reader.parse(text.encode(), str(path))
    return checked(*read, replace(Supply.beside(path), known=known, checks=checks))


def load_stored(folder: Path) -> Spec:
    """The spec of a results folder, with the estimates that are stored there. No data file is read."""
    return checked(*reader.read(folder / "spec.yaml"), Supply.only(if_there(folder / EVIDENCE)))


def checked(data: Any, origin: Origin, supply: Supply | None = None) -> Spec:
    if not isinstance(data, dict):
        raise origin.error([Problem("", "a spec must be a block of keys. `trialplan init` writes one to start from.")])
    model: type[Spec] = _entry(data, origin).load("spec")
    if any(requests(data)):
        _check_the_rest(model, data, origin)
        from trialplan.evidence.resolve import resolve, with_studies

        data, origin = resolve(data, origin, supply or Supply())
        data = with_studies(model, data, origin.evidence)
    spec = validation.build(model, data, origin, _every_key)
    workload.check_sensitivity(spec)
    if (spec.sensitivity or spec.assurance) and (problems := list(Changes(spec).problems())):
        raise origin.error(problems)
    return spec


def _check_the_rest(model: type[Spec], data: dict[str, Any], origin: Origin) -> None:
    """Reading data and fitting it are slow, so first report the faults that need no estimate."""
    asked = dict(requests(data))
    if not all("from_data" in block for block in asked.values()):
        return  # pooled studies can supply other keys too
    for steps in asked:
        data = with_value(data, steps, "?")
    awaited = tuple(f"{'.'.join(map(str, steps))}." for steps in asked)
    try:
        validation.build(model, data, origin, _every_key)
    except SpecError as error:
        if others := [problem for problem in error.problems if not f"{problem.key}.".startswith(awaited)]:
            raise SpecError(others) from None


def _entry(data: dict[str, Any], origin: Origin) -> Entry:
    def narrow(entries: list[Entry], part: str, key: str, value: Any) -> list[Entry]:
        options = tuple(dict.fromkeys(getattr(entry, part) for entry in entries))
        try:
            if value is None:
                raise ValueError(f"is missing. Write {either(options)}.")
            return [entry for entry in entries if getattr(entry, part) == choose(value, options)]
        except ValueError as error:
            raise origin.error([Problem(key, str(error))]) from None

    design, endpoint = data.get("design") or "parallel", data.get("endpoint")
    key, name = ("design.type", design.get("type")) if isinstance(design, dict) else ("design", design)
    entries = narrow(list(DESIGNS), "design", key, name)
    if entries[0].endpoint is None:
        return entries[0]
    entries = narrow(entries, "endpoint", "endpoint.type", endpoint.get("type") if isinstance(endpoint, dict) else None)
    selected = [entry for entry in entries if entry.when and entry.when(data)]
    return (selected or [entry for entry in entries if not entry.when] or entries)[0]


def _every_key() -> set[str]:
    """The keys of all designs, so that a misplaced key is told apart from a misspelt one."""
    for entry in DESIGNS:
        entry.load("spec")
    keys, blocks = set[str](), [Block]
    while blocks:
        block = blocks.pop()
        keys |= set(block.model_fields)
        blocks += block.__subclasses__()
    return keys
