"""environment.yml, as the environment of Snakemake's jobs and as one to install trialplan in."""

import json
import os
import subprocess
import sys

from support import MEANS, save

import trialplan
from trialplan.resources import ROOT


def test_it_runs_the_workflow_both_ways_and_renders_with_quarto(tmp_path):
    def run(*command, path):
        environment = os.environ | {"PATH": f"{path}{os.pathsep}{os.environ['PATH']}"}
        subprocess.run(command, cwd=tmp_path, env=environment, check=True)

    def renderer(results):
        return json.loads((tmp_path / results / "T1/manifest.json").read_bytes())["environment"]["renderer"]["name"]

    save(tmp_path / "trial.yaml", MEANS, {"simulation.iterations": 2000})
    conda = tmp_path / "conda"
    create = ["micromamba", "create", "--quiet", "--yes", "--override-channels", "--channel", "conda-forge"]
    subprocess.run([*create, "--prefix", conda, "conda"], check=True)
    workflow = ["--snakefile", trialplan.snakefile(), "--config", "specs=trial.yaml", "--cores", "2"]
    run(sys.executable, "-m", "snakemake", *workflow, "--sdm", "conda", path=conda / "condabin")
    assert renderer("results") == "quarto"

    (made,) = (path for path in (tmp_path / ".snakemake/conda").iterdir() if path.is_dir())
    inside = ["conda", "run", "--prefix", made]
    run(*inside, "pip", "install", "--quiet", ROOT, path=conda / "condabin")
    run(*inside, "trialplan", "run", "trial.yaml", "--out", "own", path=conda / "condabin")
    assert renderer("own") == "quarto"
