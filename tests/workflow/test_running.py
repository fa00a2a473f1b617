"""The real workflow, through the real command."""

import json
import os
import re
import shutil
import subprocess
import sys

import docx
import pypdf
import pytest
from support import MEANS, SURVIVAL, cli, contents, save

from trialplan.audit.cases import load_cases
from trialplan.resources import ROOT

pytestmark = pytest.mark.xdist_group("workflow")
FEW = {"simulation.iterations": 2000}


def jobs(done):
    """The first word of each job that ran."""
    return set(re.findall(r"\] \S+: (\w+)", done.stderr))


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a folder with spaces")
    save(folder / "trial.yaml", MEANS, FEW)
    done = cli("run", "trial.yaml", cwd=folder)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture
def project(finished, tmp_path):
    shutil.copytree(finished, tmp_path / "copy")
    return tmp_path / "copy"


def test_a_run_leaves_every_file_and_a_rerun_does_nothing(finished):
    before = contents(finished / "results" / "T1")
    expected = {"design.json", "validation.json", "manifest.json", "tables/assumptions.csv", "figures/power.svg"}
    expected |= {f"appendix.{suffix}" for suffix in ("qmd", "html", "pdf", "docx")}
    assert expected | {"sample-size-section.md", "sample-size-section.docx"} <= set(before)
    assert json.loads(before["design.json"]) == json.loads(cli("size", "trial.yaml", "--json", cwd=finished).stdout)
    assert (finished / "results/.work/T1/logs/calculate.log").read_text().startswith("Done")
    os.utime(finished / "trial.yaml")
    again = cli("run", "trial.yaml", cwd=finished)
    assert (again.returncode, jobs(again)) == (0, set())
    assert contents(finished / "results" / "T1") == before


def test_new_wording_reruns_no_numbers_and_keeps_the_users_own_files(project):
    (project / "results/T1/notes.txt").write_text("mine")
    save(project / "trial.yaml", MEANS, FEW | {"trial.title": "A new title", "arms.1.name": "Drug Q"})
    assert jobs(cli("run", "trial.yaml", cwd=project)) == {"check", "write", "draw", "render"}
    assert "A new title" in (project / "results/T1/appendix.html").read_text(encoding="utf-8")
    assert (project / "results/T1/notes.txt").read_text() == "mine"


@pytest.mark.parametrize("records", ["kept", "lost"])
def test_an_edited_number_reaches_the_results(project, records, sweep):
    if records == "kept" and not sweep:
        pytest.skip("a whole run, which `make sweep` makes")
    if records == "lost":
        shutil.rmtree(project / "results/.work/.snakemake")
    save(project / "trial.yaml", MEANS, FEW | {"arms.1.mean": 0.9})
    assert {"calculate", "simulate", "render"} <= jobs(cli("run", "trial.yaml", cwd=project))
    assert json.loads((project / "results/T1/design.json").read_bytes())["sample_size"]["total"] == 42
    assert "randomize 42 participants" in (project / "results/T1/sample-size-section.md").read_text(encoding="utf-8")


def test_a_deleted_file_comes_back(project):
    original = (project / "results/T1/figures/power.svg").read_bytes()
    shutil.rmtree(project / "results/T1/figures")
    assert cli("run", "trial.yaml", cwd=project).returncode == 0
    assert (project / "results/T1/figures/power.svg").read_bytes() == original


@pytest.mark.parametrize("changes", [{"hypothesis.alpha": 5}, {"arms.1.mean": 0.0001}], ids=["wrong", "cannot be met"])
def test_bad_input_exits_2_and_leaves_the_earlier_result_whole(project, changes):
    before = contents(project / "results" / "T1")
    save(project / "trial.yaml", MEANS, FEW | changes)
    done = cli("run", "trial.yaml", cwd=project)
    assert done.returncode == 2
    assert re.search(r"^trial\.yaml:\d+: hypothesis\.", done.stderr, re.MULTILINE)
    assert contents(project / "results" / "T1") == before


def test_a_broken_renderer_leaves_the_earlier_result_whole(project):
    quarto = project / "bin" / "quarto"
    quarto.parent.mkdir()
    quarto.write_text('#!/bin/sh\n[ "$1" = --version ] && echo 9.9 && exit\necho "called with $*" >&2; exit 1\n')
    quarto.chmod(0o755)
    before = contents(project / "results" / "T1")
    done = cli(
        "run", "trial.yaml", cwd=project, env=os.environ | {"PATH": f"{quarto.parent}{os.pathsep}{os.environ['PATH']}"}
    )
    assert done.returncode == 1
    assert set(re.findall(r"called with render appendix.qmd --to (\w+)", done.stderr)) == {"html", "docx", "typst"}
    assert contents(project / "results" / "T1") == before


def test_designs_that_fail_their_check_exit_1_and_say_so_on_page_one(tmp_path):
    failing = [
        case for case in load_cases() if case.group == "fixed" and (case.simulated or {}).get("verdict") == "fail"
    ]
    specs = [
        save(tmp_path / f"{i}.yaml", case.spec, {"trial.id": f"F{i}", "simulation.iterations": 20_000})
        for i, case in enumerate(failing)
    ]
    done = cli("run", *specs, "--out", tmp_path / "out")
    assert (len(specs), done.returncode) == (2, 1)
    assert re.search(r"F0: Type I error is 6\.\d+%.* too high\. The score test", done.stderr)
    assert re.search(r"F1: Power is 8\d\.\d+%.* too low\..*method: direct", done.stderr)
    for name in ("F0", "F1"):
        assert (
            "Simulation check: FAIL"
            in pypdf.PdfReader(tmp_path / "out" / name / "appendix.pdf").pages[0].extract_text()
        )
        assert "FAIL" in " ".join(
            p.text for p in docx.Document(tmp_path / "out" / name / "appendix.docx").paragraphs[:6]
        )
        assert "failed this check" in (tmp_path / "out" / name / "sample-size-section.md").read_text(encoding="utf-8")
    assert cli("run", *specs, "--out", tmp_path / "out").returncode == 1


def test_a_profile_without_its_executor_says_what_to_install(tmp_path):
    (save(tmp_path / "trial.yaml", MEANS).parent / "config.yaml").write_text("executor: lsf\n")
    done = cli("run", "trial.yaml", "--profile", ".", cwd=tmp_path)
    assert (done.returncode, "pip install snakemake-executor-plugin-lsf" in done.stderr) == (2, True)


def test_two_specs_may_not_share_an_id(tmp_path):
    done = cli("check", save(tmp_path / "a.yaml", MEANS), save(tmp_path / "b.yaml", SURVIVAL, {"trial.id": "t1"}))
    assert done.returncode == 2
    assert "share a results folder" in done.stderr


def test_init_never_overwrites(tmp_path):
    assert cli("init", "binary", cwd=tmp_path).returncode == 0
    written = (tmp_path / "trial.yaml").read_text()
    assert cli("init", cwd=tmp_path).returncode == cli("init", "nonsense", cwd=tmp_path).returncode == 2
    assert (tmp_path / "trial.yaml").read_text() == written
    assert "non-inferior" in cli("size", "trial.yaml", cwd=tmp_path).stdout


def test_plain_snakemake_in_a_checkout_lints_clean_and_follows_code_changes(tmp_path):
    for name in ("src", "workflow", "scripts", "reports", "config"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in ("Snakefile", "environment.yml"):
        shutil.copy(ROOT / name, tmp_path)
    save(tmp_path / "config" / "trial.yaml", MEANS, FEW)

    def snakemake(*options):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "src")}
        command = [sys.executable, "-m", "snakemake", *options]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return set(re.findall(r"^(\w+) +\d+$", done.stdout + done.stderr, re.MULTILINE))

    snakemake("--lint")
    snakemake("--cores", "2")
    assert (tmp_path / "results/T1/appendix.pdf").exists()
    for file, reruns, stays in (
        ("report/words.py", "write", "simulate"),
        ("simulation/draws.py", "simulate", "calculate"),
        ("stats/means.py", "calculate", "check"),
    ):
        with (tmp_path / "src/trialplan" / file).open("a") as code:
            code.write("# changed\n")
        planned = snakemake("--dry-run")
        assert reruns in planned
        assert stays not in planned
