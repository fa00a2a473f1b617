"""Which trialplan this is. The version changes whenever a number can, and docs/upgrading.md says how."""

from pathlib import Path

__version__ = "0.2.0"


def commit_of(root: Path) -> str | None:
    """The commit of a checkout, or the one that a build recorded. It ends in `-modified` if files differed from it."""
    import subprocess

    if (root / "COMMIT").is_file():
        return (root / "COMMIT").read_text(encoding="ascii").strip()
    if not (root / ".git").exists():  # git would answer for any repository further up
        return None
    command = ["git", "-C", str(root), "describe", "--always", "--abbrev=40", "--exclude=*", "--dirty=-modified"]
    try:
        return subprocess.run(command, capture_output=True, check=True, text=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return None
