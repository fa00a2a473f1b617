"""Writing files so that a reader never sees half of one."""

import hashlib
import json
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

ON_WINDOWS = os.name == "nt"
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³])(?= *(\.|$))")


class InUseError(OSError):
    """Windows does not replace a file that a program has open."""

    def __init__(self, path: Path) -> None:
        super().__init__(
            f"{path} is open in another program, such as Word, or is read-only. Close it and run the command again. "
            "Nothing was replaced."
        )


def check_replaceable(paths: Iterable[Path]) -> None:
    """Renaming a file to its own name changes nothing, and fails where removing it would."""
    for path in filter(Path.is_file, paths if ON_WINDOWS else ()):
        try:
            path.rename(path)
        except PermissionError:
            raise InUseError(path) from None
        if not os.access(path, os.W_OK):
            raise InUseError(path)


def portable(name: str) -> str:
    """A name that Windows allows. There `AUX`, and even `aux.docx`, is a device."""
    return f"{found[0]}_{name[found.end() :]}" if (found := _DEVICE.match(name)) else name


def write_bytes(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    check_replaceable([path])
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode("utf-8"))


def to_json(data: Any) -> str:
    return json.dumps(data, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def write_json(path: Path, data: Any) -> None:
    write_text(path, to_json(data))


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def as_hashed(content: bytes, digest: str) -> bytes | None:
    """The content that has this hash, or its first digits: as it is, or before git or Windows changed its line ends."""
    if sha256(content).startswith(digest):
        return content
    unix = content.replace(b"\r\n", b"\n")
    return next((form for form in (unix, unix.replace(b"\n", b"\r\n")) if sha256(form).startswith(digest)), None)


def has_hash(path: Path, digest: str) -> bool:
    """Whether the file is there and, line ends aside, is the one that was hashed."""
    return len(digest) == 64 and path.is_file() and as_hashed(path.read_bytes(), digest) is not None


def read_as_hashed(path: Path, digest: str) -> bytes:
    """The file with the line ends that it had when it was hashed or, if it has changed in other ways, as it is."""
    content = path.read_bytes()
    return as_hashed(content, digest) or content


def hashes_of(folder: Path) -> dict[str, str]:
    """Of every file in the folder, by its path there."""
    names = sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    return {name: sha256((folder / name).read_bytes()) for name in names}
