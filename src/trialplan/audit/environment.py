"""The software that a run used. Nothing here names a path, a user or a host."""

import platform
import subprocess
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from trialplan.files import sha256
from trialplan.resources import PACKAGE, ROOT
from trialplan.version import __version__

SHIPPED_CODE = ("Snakefile", "workflow/Snakefile", "workflow/rules", "scripts", "reports")


@cache
def code_files() -> dict[str, Path]:
    """Each file that can change a result, named alike in a checkout and in an installed package."""
    files = {path.relative_to(PACKAGE).as_posix(): path for path in PACKAGE.rglob("*.py")}
    files = {name: path for name, path in files.items() if not name.startswith("_shipped/")}
    return files | {f"/{name}": path for name, path in shipped_files(SHIPPED_CODE).items()}


def shipped_files(tops: Iterable[str]) -> dict[str, Path]:
    """These files, and those in these folders, by their paths from the top of a checkout."""
    paths = (path for top in tops for path in (ROOT / top, *(ROOT / top).rglob("*")))
    kept = (path for path in paths if path.is_file() and path.suffix != ".pyc" and not path.name.startswith("."))
    return {path.relative_to(ROOT).as_posix(): path for path in kept}


@cache
def _code() -> dict[str, str]:
    return {name: sha256(path.read_bytes()) for name, path in code_files().items()}


def hash_of_code(digests: dict[str, str]) -> str:
    return sha256("".join(f"{name} {digests[name]}\n" for name in sorted(digests)).encode())


def code_hash(parts: Iterable[str] | None = None) -> str:
    """Of all the code, or of the top-level modules, the registry and these parts; shipped files start with a slash."""
    prefixes = ("",) if parts is None else ("registry/", *parts)
    return hash_of_code({name: each for name, each in _code().items() if "/" not in name or name.startswith(prefixes)})


def dependencies(extra: str = "") -> dict[str, str]:
    """The installed version of every package that trialplan needs, directly or not."""
    found: dict[str, str] = {}
    pending, seen = [("trialplan", extra)], set[tuple[str, str]]()
    while pending:
        name, wanted = item = pending.pop()
        if item in seen:
            continue
        seen.add(item)
        try:
            distribution = metadata.distribution(name)
        except metadata.PackageNotFoundError:
            continue  # conda packages do not always install what their metadata lists
        about = distribution.metadata  # parsed anew at each use
        found[name] = about["Version"]
        for requirement in map(Requirement, about.get_all("Requires-Dist") or distribution.requires or []):
            if requirement.marker is None or requirement.marker.evaluate({"extra": wanted}):
                pending += [(canonicalize_name(requirement.name), each) for each in ("", *requirement.extras)]
    return {name: found[name] for name in sorted(found) if name != "trialplan"}


@cache
def installed(name: str) -> str:
    return metadata.version(name)


def main_versions() -> dict[str, str]:
    """Those that decide the numbers."""
    libraries = {name: installed(name) for name in ("NumPy", "SciPy")}
    return {"trialplan": __version__, "Python": platform.python_version(), **libraries}


def system() -> dict[str, str]:
    python = f"{platform.python_implementation()} {platform.python_version()}"
    import numpy

    simd = numpy.show_config("dicts").get("SIMD Extensions", {})
    return {
        "system": platform.system(),
        "machine": platform.machine(),
        "libc": " ".join(platform.libc_ver()).strip(),
        "simd": " ".join([*simd.get("baseline", ()), *simd.get("found", ())]),
        "python": python,
    }


def git_state(folder: Path, results: Path) -> dict[str, Any] | None:
    """The commit of the repository that holds this folder, and whether anything but results differs from it."""

    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", "-C", str(folder), *arguments]
        return subprocess.run(command, capture_output=True, check=True, encoding="utf-8", errors="replace").stdout

    try:
        top, commit = git("rev-parse", "--show-toplevel", "HEAD").splitlines()
        changed = [
            Path(top, line[3:])
            for line in git("status", "--porcelain", "-z", "-uall", "--no-renames").split("\0")
            if line
        ]
    except (OSError, subprocess.CalledProcessError):
        return None
    results = results.resolve()
    ours = [results, results.parent / ".work"] if Path(top).is_relative_to(results.parent) else [results.parent]
    return {"commit": commit, "dirty": any(not any(map(path.is_relative_to, ours)) for path in changed)}


def pinned(versions: dict[str, str]) -> str:
    """A requirements file."""
    return "".join(f"{name}=={version}\n" for name, version in versions.items())
