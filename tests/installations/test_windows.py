"""Windows' Python under Wine, installed by the steps in a Linux bundle, in a folder with a space and an accent."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import MEANS, cli, contents, save

FEW = {"simulation.iterations": 2000, "trial.id": "AUX", "trial.title": "Essai à deux bras, α = 2,5 %"}
HOLD = """
import os, sys, time
with open(sys.argv[1], "rb"):
    print("open", flush=True)
    while not os.path.exists("close"):
        time.sleep(1)
"""
"""Like Word, Python lets no other program remove a file that it has open."""


@pytest.fixture(scope="module")
def wine(tmp_path_factory, unpacked, steps):
    """Starts a program of the new environment."""
    folder, series = tmp_path_factory.mktemp("wine"), "{}.{}".format(*sys.version_info)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    environment |= {"WINEPREFIX": str(folder / "prefix"), "WINEDEBUG": "-all", "LC_ALL": "C.UTF-8"}
    environment |= {"WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml="}
    conda = ["--platform", "win-64", "--override-channels", "--channel", "conda-forge", f"python={series}"]
    library = folder / "prefix/drive_c/windows/system32/bcryptprimitives.dll"
    for command in (
        ["micromamba", "create", "--quiet", "--yes", "--prefix", folder / "python", *conda],
        ["wineboot", "--init"],
        ["x86_64-w64-mingw32-gcc", "-shared", "-o", library, Path(__file__).with_name("random_bytes.c"), "-ladvapi32"],
    ):
        subprocess.run(command, env=environment, check=True)

    def start(*command, cwd):
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen(["wine", *command], cwd=cwd, env=environment, encoding="utf-8", **pipes)

    (_, _, *venv), *installs, _ = steps[1]
    for step in ([folder / "python/python.exe", *venv], *([*each, "--quiet", "--no-compile"] for each in installs)):
        assert finished(start(*step, cwd=unpacked)).returncode == 0
    yield lambda name, *arguments, cwd: start(unpacked.parent / "env/Scripts" / f"{name}.exe", *arguments, cwd=cwd)
    subprocess.run(["wineserver", "--kill"], env=environment, check=False)


def finished(process):
    out, err = process.communicate()
    print(out, err)
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


@pytest.fixture
def trialplan(wine):
    return lambda *arguments, cwd: finished(wine("trialplan", *arguments, cwd=cwd))


def test_a_linux_bundle_verifies_with_the_same_numbers(trialplan, unpacked):
    done = trialplan("verify", ".", cwd=unpacked)
    assert (done.returncode, done.stdout.splitlines()[0]) == (0, ".: same numbers in a different environment")
    assert "platform.system was Linux, and is Windows" in done.stdout


def test_init_check_and_size(trialplan, tmp_path):
    assert trialplan("init", "monitored", cwd=tmp_path).returncode == 0
    assert trialplan("check", "trial.yaml", cwd=tmp_path).returncode == 0
    assert trialplan("size", "trial.yaml", cwd=tmp_path).stdout == cli("size", "trial.yaml", cwd=tmp_path).stdout


def test_too_long_a_path_is_refused(trialplan, tmp_path):
    save(tmp_path / "trial.yaml", MEANS, FEW)
    done = trialplan("run", "trial.yaml", "--out", "x" * 180, cwd=tmp_path)
    assert (done.returncode, "too long a path for Windows" in done.stderr) == (2, True)


def test_a_run_is_bundled_and_loses_nothing_to_a_file_that_is_open(trialplan, wine, tmp_path):
    folder = save(tmp_path / "Étude 1/trial.yaml", MEANS, FEW).parent
    assert trialplan("run", "trial.yaml", cwd=folder).returncode == 0
    before = contents(folder / "results/AUX_")
    assert json.loads(before["manifest.json"])["trial_id"] == "AUX"
    assert trialplan("bundle", "results", cwd=folder).returncode == 0
    assert trialplan("verify", "results/AUX_.zip", cwd=folder).stdout == "results\\AUX_.zip: identical\n"
    assert "same numbers" in cli("verify", "results/AUX_.zip", cwd=folder).stdout

    save(folder / "trial.yaml", MEANS, FEW | {"trial.title": "A new title"})
    word = wine("python", "-c", HOLD, "results/AUX_/appendix.docx", cwd=folder)
    assert word.stdout.readline() == "open\n"
    done = trialplan("run", "trial.yaml", cwd=folder)
    (folder / "close").touch()
    finished(word)
    assert (done.returncode, "appendix.docx is open in another program, such as Word" in done.stderr) == (1, True)
    assert contents(folder / "results/AUX_") == before
    assert trialplan("run", "trial.yaml", cwd=folder).returncode == 0
    assert b"A new title" in contents(folder / "results/AUX_")["appendix.html"]
