"""These tests make real installations, so they need the package registries and take minutes."""

import re
import zipfile

import pytest
from support import cli

from trialplan.resources import CONFIG


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    """The main example's bundle, as a reviewer has it."""
    made, folder = tmp_path_factory.mktemp("sponsor"), tmp_path_factory.mktemp("reviewer") / "Études cliniques"
    assert cli("run", CONFIG / "trial.yaml", "--out", made).returncode == 0
    assert cli("bundle", made).returncode == 0
    zipfile.ZipFile(made / "LUNG-301.zip").extractall(folder)
    return folder / "LUNG-301"


@pytest.fixture(scope="module")
def steps(unpacked):
    """The commands of its note: for Linux, and for Windows."""
    lines = re.findall(r"(?m)^ {7}(\S.*)", (unpacked / "RERUN.md").read_text(encoding="utf-8"))
    return [line.split() for line in lines[:4]], [line.split() for line in lines[4:]]
