"""Making Snakemake and its jobs work in any folder, under any account and on any system."""

import os
import shlex
import sys
import tempfile
from pathlib import Path

from platformdirs import user_cache_path

from trialplan.spec.errors import refusal

LONGEST_WINDOWS_PATH = 259
_RECORD = "/.snakemake/incomplete/.12345678"
"""Round the name of Snakemake's record of a file, which is the file's path in base 64."""
_LONGEST_STAGED = "/chunks/10000-of-10000.json"


def make_interpreter_safe_for_shells() -> None:
    """Snakemake puts `sys.executable` in shell commands without quotes. If it needs them, name it by way of PATH."""
    if shlex.quote(sys.executable) != sys.executable:
        folder, sys.executable = os.path.split(sys.executable)
        os.environ["PATH"] = os.pathsep.join(filter(None, [folder, os.environ.get("PATH")]))


def as_prefix(folder: Path) -> str:
    """For the rules' paths: from the working directory if it can be, so that a project may be moved."""
    here = Path.cwd().resolve()
    path = folder.relative_to(here) if folder.is_relative_to(here) else folder
    return "" if path == Path() else f"{path.as_posix()}/"


def environment_for(work: Path) -> dict[str, str]:
    """The user's, without a Snakemake profile, in UTF-8, and with caches in `work` if the home cannot hold them."""
    environment = {name: value for name, value in os.environ.items() if name != "SNAKEMAKE_PROFILE"}
    environment |= {"PYTHONUTF8": "1", "PYTHONIOENCODING": "utf-8", "OPENBLAS_NUM_THREADS": "1"}
    if not _has_cache():
        own = str(work / ".cache")
        environment |= dict.fromkeys(("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "MPLCONFIGDIR"), own)
    return environment


def _has_cache() -> bool:
    try:
        if not (folder := user_cache_path("snakemake")).is_absolute():
            return False
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return False
    return True


def check_path_length(work: Path, trial: str) -> None:
    """Windows starts no program in a longer folder and, unless it is set to, opens no longer file."""
    needed = len(f"{work}{_RECORD}") + 4 * (len(trial + _LONGEST_STAGED) + 2) // 3
    if needed > LONGEST_WINDOWS_PATH:
        over = needed - LONGEST_WINDOWS_PATH
        message = (
            f"is {work.parent}, which is too long a path for Windows. Name one at least {over} characters shorter."
        )
        raise refusal("--out", message)
