"""A new environment, with only the bundle and the package registry."""

import os
import subprocess
import sys
import zipfile

from trialplan.audit import wheel


def test_the_notes_steps_reach_identical_and_pack_the_same_bundle(unpacked, steps):
    assert "--hash=sha256:" in (unpacked / "requirements.txt").read_text()
    (_, *venv), *others = steps[0]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    again = [*others[-1][:-2], "bundle", ".", "--out", "../again.zip"]
    said = [
        subprocess.run(step, cwd=unpacked, env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout
        for step in ([sys.executable, *venv], *others, again)
    ]
    assert said[-2] == ".: identical\n"
    assert next(unpacked.glob("*.whl")).read_bytes() == zipfile.ZipFile(unpacked.parent / "again.zip").read(
        f"LUNG-301/{wheel.file_name()}"
    )
