"""The workflow inside a sponsor's own, and its targets under plain Snakemake."""

import subprocess
import sys
import zipfile

import pytest
from support import PROPORTIONS, cli, save

import trialplan

pytestmark = pytest.mark.xdist_group("module")
LIBERAL = {"analysis.test": "wald", "arms.0.proportion": 0.15, "arms.1.allocation": 3, "hypothesis.power": None}
SPONSOR = """
import shutil
import trialplan

rule protocol:
    input: "notes.txt", "submission/appendix.pdf"

module design:
    snakefile: trialplan.snakefile()
    config: {"specs": "specs/trial.yaml", "results": "designs"}

use rule * from design as design_*

rule submit:
    input: rules.design_published.input
    output: "submission/appendix.pdf"
    shell: "cp designs/T1/appendix.pdf {output}"

rule notes:
    output: touch("notes.txt")
"""


def snakemake(folder, *options):
    command = [sys.executable, "-m", "snakemake", *options, "--cores", "2", "--scheduler", "greedy"]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)


@pytest.fixture(scope="module")
def sponsor(tmp_path_factory):
    """After a run of its default target, for a design that fails its check."""
    folder = tmp_path_factory.mktemp("sponsor")
    save(folder / "specs/trial.yaml", PROPORTIONS, LIBERAL | {"simulation.iterations": 3000}, sample_size=80)
    (folder / "Snakefile").write_text(SPONSOR)
    done = snakemake(folder)
    assert done.returncode == 0, done.stderr
    return folder


def test_the_sponsors_rules_keep_their_folder_and_their_default_target(sponsor):
    assert (sponsor / "notes.txt").exists()
    assert (sponsor / "submission/appendix.pdf").read_bytes() == (sponsor / "designs/T1/appendix.pdf").read_bytes()


def test_the_default_target_prints_a_failed_verdict_and_checked_ends_in_an_error(sponsor):
    own = ["--snakefile", trialplan.snakefile(), "--config", "specs=specs/trial.yaml", "results=designs"]
    for done, status in ((snakemake(sponsor, *own), 0), (snakemake(sponsor, "design_checked"), 1)):
        assert done.returncode == status, done.stderr
        assert "T1: simulation check: fail. The documents are in designs/T1." in done.stderr
    assert (sponsor / "designs/T1/manifest.json").exists()


def test_snakemakes_report_has_the_documents_with_captions(sponsor):
    done = snakemake(sponsor, "--report", "report.zip")
    assert done.returncode == 0, done.stderr
    with zipfile.ZipFile(sponsor / "report.zip") as report:
        assert any(name.endswith("appendix.pdf") for name in report.namelist())
        assert b"The statistical design appendix of T1." in report.read("report/report.html")


def test_trialplan_run_does_not_trust_files_of_which_it_has_no_record(sponsor, sweep):
    if not sweep:
        pytest.skip("a whole run, which `make sweep` makes")
    assert "calculate the design" in cli("run", "specs/trial.yaml", "--out", "designs", cwd=sponsor).stderr
