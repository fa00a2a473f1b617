"""Keeping the folders of a user's machine out of what is sent to others."""

import re

_ABSOLUTE = r"(?:[A-Za-z]:|~[\w.-]*)?[\\/]"
_KEY = r"(?:\b|\.)(?:file|reference_docx|font|previous)[\"']?"
_IN_YAML = re.compile(
    rf"""({_KEY} \s*:\s+ (?:[>|][-+]?\s+)? (?:&\S+\s+)?)
    (?: (") {_ABSOLUTE} (?:[^"\n]*[\\/])?
      | (') {_ABSOLUTE} (?:(?:[^'\n]|'')*[\\/])?
      | {_ABSOLUTE} (?:(?:(?!\s\#|,\s*\w+:\s)[^\n}}])*[\\/])? )""",
    re.X,
)
"""A key that names a file, then the folders of its path: in double quotes, in single ones, or in none."""
ELIDED = "…/"


def without_folders(path: str) -> str:
    """An absolute path as its last part alone. A relative one says nothing of the machine, and stays."""
    return ELIDED + re.split(r"[\\/]", path)[-1] if re.match(_ABSOLUTE, path) else path


def yaml_without_folders(text: str) -> str:
    """The same for each path in the text of a spec, or of a block of one."""
    return _IN_YAML.sub(lambda match: f"{match[1]}{match[2] or match[3] or ''}{ELIDED}", text)
