"""From one YAML file to a simulation-checked statistical design for a clinical trial.

The names in `__all__` are the whole public interface; every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from trialplan.version import __version__

if TYPE_CHECKING:
    from trialplan.api import calculate, validate
    from trialplan.loading import load_spec
    from trialplan.resources import snakefile
    from trialplan.spec.errors import SpecError

__all__ = ["SpecError", "__version__", "calculate", "load_spec", "snakefile", "validate"]

_HOMES = {
    "SpecError": "spec.errors",
    "calculate": "api",
    "load_spec": "loading",
    "snakefile": "resources",
    "validate": "api",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that a command or a job pays only for what it needs."""
    if name not in _HOMES:
        raise AttributeError(f"module 'trialplan' has no attribute {name!r}")
    return getattr(import_module(f"trialplan.{_HOMES[name]}"), name)
