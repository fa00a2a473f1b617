"""The names that a program may rely on, other than the keys of results: each as one line of text."""

import inspect
from typing import Literal, get_args, get_origin

import typer

import trialplan
from trialplan.cli.app import app
from trialplan.registry import DESIGNS
from trialplan.spec.from_data import FROM_DATA
from trialplan.spec.from_studies import FROM_STUDIES
from trialplan.spec.settings import ForecastSettings, SubgroupSettings
from trialplan.steps.publish import PUBLISHED


def names():
    found = {f"file {name}" for name in PUBLISHED} | {f"init {entry.name}" for entry in DESIGNS}
    for name in trialplan.__all__:
        found.add(f"python {name}")
        if callable(value := getattr(trialplan, name)):
            parameters = inspect.signature(value).parameters
            found |= {f"python {name} argument {place} {each}" for place, each in enumerate(parameters)}
    for name, command in typer.main.get_command(app).commands.items():
        found |= {f"command {name} {option}" for each in command.params for option in each.opts} | {f"command {name}"}
    for entry in DESIGNS:
        found |= {f"spec {entry.name} {key}" for key in _keys(entry.load("spec"))}
    blocks = {"forecast": ForecastSettings, "subgroups": SubgroupSettings}
    blocks |= {f"from_data {quantity}": model for quantity, model in FROM_DATA.items()}
    blocks |= {f"from_studies {quantity}": model for quantity, model in FROM_STUDIES.items()}
    for name, model in blocks.items():
        found |= {f"{name} {key}" for key in _keys(model)}
    return found


def _keys(annotation, prefix=""):
    """Every dotted key, and every option that a key takes."""
    if get_origin(annotation) is Literal:
        yield from (f"{prefix.rstrip('.')}: {option}" for option in get_args(annotation))
    elif fields := getattr(annotation, "model_fields", None) if inspect.isclass(annotation) else None:
        for name, field in fields.items():
            yield prefix + name
            yield from _keys(field.annotation, f"{prefix}{name}.")
    else:
        for inner in get_args(annotation):
            yield from _keys(inner, prefix)
