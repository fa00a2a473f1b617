"""A wheel of this installation, with the same bytes whether it came from a clone, a wheel or a git URL."""

import base64
import hashlib
import io
import stat
import zipfile
import zlib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

from trialplan.audit.environment import SHIPPED_CODE, code_files, hash_of_code, shipped_files
from trialplan.audit.versions import git
from trialplan.files import sha256
from trialplan.resources import PACKAGE, ROOT
from trialplan.version import __version__

_SHIPPED = "trialplan/_shipped/"
_DATA = (
    "LICENSE",
    "environment.yml",
    "requirements.txt",
    "workflow/profiles",
    "workflow/report",
    "config/ci",
    "config/examples",
    "config/trialplan.schema.json",
    "cases",
)
"""Not the rest of `config`, where the user of a clone may keep specs and patient data."""
_PACKAGE_DATA = ("py.typed", "schema/keys.yaml")
_ENTRY_POINTS = b"[console_scripts]\ntrialplan = trialplan.cli:main\n"
_WHEEL = b"Wheel-Version: 1.0\nGenerator: trialplan\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
_LARGEST = 50_000_000


def file_name(version: str = __version__) -> str:
    return f"trialplan-{version}-py3-none-any.whl"


def entry(name: str) -> zipfile.ZipInfo:
    """For a zip file that does not tell when or where it was packed."""
    info = zipfile.ZipInfo(name)
    info.create_system, info.external_attr = 3, (stat.S_IFREG | 0o644) << 16
    return info


def build(commit: str | None) -> bytes:
    """Uncompressed, as libraries differ in the bytes that they compress to."""
    paths = {_in_wheel(name): path for name, path in code_files().items()}
    paths |= {f"trialplan/{name}": PACKAGE / name for name in _PACKAGE_DATA}
    paths |= {_SHIPPED + name: path for name, path in _data().items()}
    files = {name: paths[name].read_bytes() for name in sorted(paths)}
    files |= {f"{_SHIPPED}COMMIT": f"{commit}\n".encode()} if commit else {}
    info = f"trialplan-{__version__}.dist-info"
    files |= {f"{info}/METADATA": _metadata(), f"{info}/WHEEL": _WHEEL, f"{info}/entry_points.txt": _ENTRY_POINTS}
    rows = [f"{name},sha256={_digest(content)},{len(content)}\n" for name, content in files.items()]
    files[f"{info}/RECORD"] = "".join([*rows, f"{info}/RECORD,,\n"]).encode()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(entry(name), content)
    return packed.getvalue()


def holds_only(wheel: Path, code_sha256: str) -> bool:
    """Whether a wheel has the code with this hash, and nothing else that Python would run. It is only read."""
    code: dict[str, str] = {}
    try:
        with zipfile.ZipFile(wheel) as archive:
            entries = archive.infolist()
            if sum(each.file_size for each in entries) > _LARGEST or any(each.compress_type for each in entries):
                return False
            for name, content in ((each.filename, archive.read(each)) for each in entries):
                if (known_as := _as_code(name)) is not None:
                    code[known_as] = sha256(content)
                elif not _is_data(name, content):
                    return False
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        return False
    return hash_of_code(code) == code_sha256


def _in_wheel(name: str) -> str:
    return _SHIPPED + name[1:] if name.startswith("/") else f"trialplan/{name}"


def _is_under(name: str, tops: tuple[str, ...]) -> bool:
    return any(f"{name}/".startswith(f"{_SHIPPED}{top}/") for top in tops) and ".." not in name.split("/")


def _as_code(name: str) -> str | None:
    if name.startswith(_SHIPPED):
        return f"/{name.removeprefix(_SHIPPED)}" if _is_under(name, SHIPPED_CODE) else None
    return name.removeprefix("trialplan/") if name.startswith("trialplan/") and name.endswith(".py") else None


def _is_data(name: str, content: bytes) -> bool:
    folder, _, file = name.partition("/")
    if folder.endswith(".dist-info"):
        return file in ("METADATA", "WHEEL", "RECORD") or (file, content) == ("entry_points.txt", _ENTRY_POINTS)
    return _is_under(name, (*_DATA, "COMMIT")) or (folder == "trialplan" and file in _PACKAGE_DATA)


def _data() -> dict[str, Path]:
    """In a clone, only the files that git has."""
    found = shipped_files(_DATA)
    if (ROOT / ".git").exists() and (listed := git("ls-files", "-z", "--", *_DATA, folder=ROOT)):
        return {name: found[name] for name in listed.decode().split("\0") if name in found}
    return found


def _metadata() -> bytes:
    about = metadata.metadata("trialplan")
    needed = sorted(str(each) for each in map(Requirement, about.get_all("Requires-Dist", [])) if not each.marker)
    lines = ["Metadata-Version: 2.1", "Name: trialplan", f"Version: {__version__}", "License: MIT"]
    lines += [f"Requires-Python: {about['Requires-Python']}", *(f"Requires-Dist: {each}" for each in needed)]
    return "".join(f"{line}\n" for line in lines).encode()


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
