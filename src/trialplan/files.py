"""Writing files so that a reader never sees half of one."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any


def write_bytes(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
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
