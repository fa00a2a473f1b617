"""The two ends of what pyproject.toml allows: in a new environment for each, the tests that lean on libraries."""

import subprocess
import tomllib

import pytest

from trialplan.resources import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
TOOLS = ["hypothesis", "pypdfium2", "pytest", "pytest-xdist", "python-docx", "statsmodels"]
TESTS = ["test_examples.py", "test_reference_cases.py", "evidence", "forecast", "inputs", "workflow"]


@pytest.mark.parametrize("end", ["oldest", "newest"])
def test_the_product_works(end, tmp_path):
    lowest = PROJECT["requires-python"].split(",")[0].replace(">=", "=")
    python = f"python{lowest if end == 'oldest' else PROJECT['requires-python']}"
    pins = [each.replace(">=", "==") for each in PROJECT["dependencies"]] if end == "oldest" else []
    create = ["micromamba", "create", "--quiet", "--yes", "--override-channels", "--channel", "conda-forge"]
    subprocess.run([*create, "--prefix", tmp_path / "env", python, "pip"], check=True)
    run = [tmp_path / "env/bin/python", "-m"]
    no_compiler = "--only-binary=numpy,scipy,pandas,matplotlib,pyreadstat,pydantic-core"
    subprocess.run([*run, "pip", "install", "--quiet", no_compiler, "--editable", ROOT, *pins, *TOOLS], check=True)
    pytest_options = ["--numprocesses=auto", "--dist=loadgroup", "-q", "--tb=short"]
    assert subprocess.run([*run, "pytest", *pytest_options, *TESTS], cwd=ROOT / "tests", check=False).returncode == 0
