"""Requirements that pip can install on any system, with the hash of each file that it may fetch.

Hashes come from the shipped `requirements.txt` or, for other versions, from the package index that pip is set to use.
"""

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from importlib import metadata
from typing import Any, NamedTuple

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import InvalidVersion, Version

from trialplan.resources import ROOT

_SYSTEMS = {"linux": ("Linux", "posix"), "darwin": ("Darwin", "posix"), "win32": ("Windows", "nt")}
_LINE = re.compile(r'([a-z0-9-]+)==([\w.+!]+)(?: ; sys_platform == "(\w+)")?((?: +--hash=sha256:[0-9a-f]{64})*) *')
_SECONDS = 15


class Pin(NamedTuple):
    name: str
    version: str
    system: str = ""
    """The only `sys.platform` that needs it, if that is not the one on which it was listed."""
    hashes: tuple[str, ...] = ()

    def line(self) -> str:
        marker = f' ; sys_platform == "{self.system}"' if self.system else ""
        return " \\\n    ".join([f"{self.name}=={self.version}{marker}", *(f"--hash=sha256:{h}" for h in self.hashes)])


def as_text(pins: list[Pin]) -> str:
    """Without any hashes if one package lacks them, since pip takes all or none."""
    hashed = all(pin.hashes for pin in pins)
    return "".join(f"{(pin if hashed else pin._replace(hashes=())).line()}\n" for pin in pins)


def parse(text: str) -> list[Pin] | None:
    """None if there is anything but such pins, such as an option that would make pip look elsewhere."""
    lines = [_LINE.fullmatch(line) for line in text.replace("\r\n", "\n").replace("\\\n", "").splitlines()]
    pins = [Pin(m[1], m[2], m[3] or "", tuple(re.findall(r"[0-9a-f]{64}", m[4]))) for m in lines if m]
    return pins if len(pins) == len(lines) else None


def unhashed(pins: list[Pin]) -> str | None:
    """A sentence, if the requirements cannot have hashes."""
    lacking = [f"{pin.name} {pin.version}" for pin in pins if not pin.hashes]
    which = ", ".join(lacking[:3]) + " and others" * (len(lacking) > 3)
    return f"requirements.txt has no hashes, as the package index gave none for {which}." if lacking else None


def follow_from(text: str, versions: dict[str, str]) -> bool:
    """Whether a file pins these versions, and adds only what trialplan is known to need on another system."""
    if (pins := parse(text)) is None or {pin.name: pin.version for pin in pins if not pin.system} != versions:
        return False
    known = {pin.name for pin in shipped()} | {canonicalize_name(each.name) for each, _ in needed_elsewhere(versions)}
    return all(pin.name in known for pin in pins if pin.system)


@cache
def shipped() -> list[Pin]:
    return parse((ROOT / "requirements.txt").read_text(encoding="ascii")) or []


def for_any_system(versions: dict[str, str], known: list[Pin] | None = None) -> list[Pin]:
    """These packages, and those that they need only on another system. The index is asked about any not `known`."""
    wanted = [(Requirement(f"{name}=={version}"), "") for name, version in versions.items()]
    known = shipped() if known is None else known
    with ThreadPoolExecutor(16) as pool:
        pins = pool.map(lambda each: _pin(each[0], each[1], known), [*wanted, *needed_elsewhere(versions)])
        return sorted({(pin.name, pin.system): pin for pin in pins if pin}.values())


def needed_elsewhere(versions: dict[str, str]) -> Iterator[tuple[Requirement, str]]:
    for name in versions:
        with suppress(metadata.PackageNotFoundError):
            for needed in map(Requirement, metadata.requires(name) or ()):
                for system, (family, kind) in _SYSTEMS.items():
                    there = {"sys_platform": system, "platform_system": family, "os_name": kind, "extra": ""}
                    if (
                        canonicalize_name(needed.name) not in versions
                        and needed.marker
                        and needed.marker.evaluate(there)
                    ):
                        yield needed, system


def _pin(needed: Requirement, system: str, known: list[Pin]) -> Pin | None:
    name = canonicalize_name(needed.name)
    for pin in known:
        if pin.name == name and needed.specifier.contains(pin.version, prereleases=True):
            return pin._replace(system=system)
    files = _in_index(name)
    if offered := list(needed.specifier.filter(files)):
        return Pin(name, str(max(offered)), system, tuple(sorted(files[max(offered)])))
    return None if system else Pin(name, next(iter(needed.specifier)).version)


def _in_index(name: str) -> dict[Version, set[str]]:
    """The hashes of each version's files; none if the index cannot be reached."""
    from pypi_simple import PyPISimple

    found: dict[Version, set[str]] = {}
    # The client's errors share no base class.
    with suppress(Exception), PyPISimple(**_index()) as index:
        for file in index.get_project_page(name, timeout=_SECONDS).packages:
            with suppress(InvalidVersion, KeyError):
                digest = file.digests["sha256"]
                found.setdefault(Version(file.version or ""), set()).add(digest)
    return found


@cache
def _index() -> dict[str, Any]:
    ask = [sys.executable, "-P", "-m", "pip", "config", "get", "global.index-url"]
    url = os.environ.get("PIP_INDEX_URL") or subprocess.run(ask, capture_output=True, text=True, check=False).stdout
    return {"endpoint": url.strip()} if url.strip() else {}
