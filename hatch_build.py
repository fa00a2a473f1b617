"""Records in each wheel and source archive the commit that it was built from."""

import runpy
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class RecordCommit(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        commit = runpy.run_path(str(root / "src" / "trialplan" / "version.py"))["commit_of"](root)
        self.folder = tempfile.TemporaryDirectory()
        if commit and version != "editable":
            (stamp := Path(self.folder.name, "COMMIT")).write_text(f"{commit}\n", encoding="ascii")
            place = "trialplan/_shipped/COMMIT" if self.target_name == "wheel" else "COMMIT"
            build_data["force_include"][str(stamp)] = place

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.folder.cleanup()
