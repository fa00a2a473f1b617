"""The keys of a block, and the forms in which each may be typed.

A field's type says what a value becomes. What may be typed for it (`5%`, `18 months`, a name for a block) is found by
trying its parser, so a new key needs nothing here but its line in keys.yaml.
"""

import datetime
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import yaml
from pydantic import BeforeValidator, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from trialplan.spec import support
from trialplan.spec.comparative import ComparativeSpec
from trialplan.spec.from_data import FROM_DATA
from trialplan.spec.from_studies import FROM_STUDIES, FromStudies
from trialplan.spec.model import Block

_KINDS = {str: "text", int: "whole number", bool: "true or false", datetime.date: "date", Any: "any value"}
_SAMPLES = (0.05, 0.5, 0.9, 1, 2, 10, 100)
"""Every range of numbers in a spec holds one of these."""


@dataclass(frozen=True)
class Choice:
    options: tuple[str, ...]


@dataclass(frozen=True)
class ListOf:
    items: "Forms"
    bare: bool = False
    """Whether one item may stand without the brackets."""


@dataclass(frozen=True)
class MapOf:
    """A block whose keys are the user's own."""

    values: "Forms"


Forms = tuple[str | Choice | ListOf | MapOf | type[Block], ...]
"""A string names a kind of single value, such as `time`."""


@dataclass(frozen=True)
class Key:
    forms: Forms
    meaning: str
    required: bool = False
    default: Any = None


@cache
def glossary() -> dict[str, Any]:
    return yaml.safe_load(Path(__file__).with_name("keys.yaml").read_text(encoding="utf-8"))


def refused_by(block: type[Block]) -> set[str]:
    listed = {name for base in block.__mro__ for name in glossary()["refused"].get(base.__name__, ())}
    return listed | support.refused_keys(block.FAMILY) if issubclass(block, ComparativeSpec) else listed


@cache
def keys_of(block: type[Block]) -> dict[str, Key]:
    meanings, lineage = glossary()["meanings"], [base.__name__ for base in block.__mro__]
    return {
        name: Key(
            forms=_forms(field.annotation, tuple(field.metadata)),
            meaning=next(filter(None, map(meanings.get, [*(f"{base}.{name}" for base in lineage), name])), ""),
            required=field.is_required(),
            default=None if field.is_required() or field.default_factory else field.default,
        )
        for name, field in block.model_fields.items()
        if name not in refused_by(block)
    }


def evidence_keys() -> dict[str, Key]:
    """The keys of a block that stands for a number or a curve. They are replaced before a design's model sees them."""
    studies = tuple(dict.fromkeys(FROM_STUDIES.values()))
    blocks: Any = [FromStudies.__class_getitem__(study) for study in studies]
    forms: dict[str, Forms] = {"from_data": tuple(FROM_DATA.values()), "from_studies": (ListOf(studies), *blocks)}
    return {name: Key(each, glossary()["meanings"][name]) for name, each in forms.items()}


def _forms(kind: Any, extras: tuple[Any, ...] = ()) -> Forms:
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return _forms(parts[0], (*parts[1:], *extras))
    if origin in (Union, UnionType):
        forms = tuple(form for part in parts if part is not NoneType for form in _forms(part))
        if any(isinstance(form, str | Choice) for form in forms):  # a single value is read as that, not as a list
            return tuple(replace(form, bare=False) if isinstance(form, ListOf) else form for form in forms)
        return forms
    if origin is Literal:
        return (Choice(parts),)
    if origin is dict:
        return (MapOf(_forms(parts[1])),)
    parsers = tuple(extra for extra in extras if isinstance(extra, BeforeValidator))
    if origin is list:
        return (ListOf(_forms(parts[0]), bare=bool(parsers) and not _faults(list, parsers, "?")),)
    if kind is float:
        return (_number(parsers),)
    if kind in _KINDS:
        return (_KINDS[kind],)
    return (kind, *_shorthands(kind, parsers))


def _shorthands(block: type[Block], parsers: tuple[BeforeValidator, ...]) -> Forms:
    """The forms of the key, if any, that a name or a list in place of the block is passed to."""
    probes: tuple[Any, ...] = ("?", []) if parsers else ()
    faults = [fault for probe in probes for fault in _faults(block, parsers, probe) if fault["input"] == probe]
    return tuple(form for fault in faults if fault["loc"] for form in keys_of(block)[str(fault["loc"][0])].forms)


@cache
def _number(parsers: tuple[BeforeValidator, ...]) -> str:
    def takes(*values: Any) -> bool:
        return any(not _faults(float, parsers, value) for value in values)

    if not takes(*_SAMPLES):
        raise ValueError("a key takes none of the sample numbers, so its kind is unknown; add one that it takes")
    if takes(*(f"{sample} months" for sample in _SAMPLES)):
        return "time"
    if not takes(*(f"{100 * sample}%" for sample in _SAMPLES)):
        return "number"
    return "number or percentage" if takes(-1e-9, 1 + 1e-9, *(each for each in _SAMPLES if each > 1)) else "probability"


def _faults(kind: Any, parsers: tuple[BeforeValidator, ...], value: Any) -> list[ErrorDetails]:
    try:
        TypeAdapter(Annotated[(kind, *parsers)] if parsers else kind).validate_python(value)
    except ValidationError as error:
        return error.errors()
    return []
