"""What a CI job does, against a real repository."""

import json
import os
import shlex
import shutil
import subprocess
import sys

import pytest
import yaml
from support import MEANS, PROPORTIONS, cli, contents, save

from trialplan.audit import wheel
from trialplan.cli.starting import PIPELINES, pipeline
from trialplan.resources import ROOT

FEW = {"simulation.iterations": 3000}


def git(folder, *arguments):
    command = [
        "git",
        "-c",
        "user.name=Test",
        "-c",
        "user.email=test@example.invalid",
        "-c",
        "commit.gpgsign=false",
        *arguments,
    ]
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout.strip()


def commit(folder):
    git(folder, "add", "--all")
    git(folder, "commit", "--message", "Change")


@pytest.fixture
def repository(tmp_path):
    git(tmp_path, "init", "--initial-branch", "main")
    save(tmp_path / "specs" / "trial.yaml", MEANS, FEW)
    commit(tmp_path)
    git(tmp_path, "switch", "--create", "amendment")
    return tmp_path


def test_a_branch_shows_its_change_and_its_committed_results_can_go_stale(repository, tmp_path_factory):
    spec = save(repository / "specs" / "trial.yaml", MEANS, FEW | {"hypothesis.power": 0.9})
    commit(repository)
    assert "from 128 to 172" in cli("diff", "main:specs/trial.yaml", spec, cwd=repository).stdout
    assert cli("run", spec, "--check", cwd=repository).returncode == 1
    assert not (repository / "results").exists()

    summary = tmp_path_factory.mktemp("ci") / "summary.md"
    assert cli("ci", spec, "--base", "main", "--summary", summary, cwd=repository).returncode == 0
    assert "| `hypothesis.power` | +44 |" in summary.read_text(encoding="utf-8")
    recorded = json.loads((repository / "results/T1/manifest.json").read_bytes())["git"]
    assert recorded == {"commit": git(repository, "rev-parse", "HEAD"), "dirty": False}

    commit(repository)
    assert ".work" not in git(repository, "ls-files")
    assert "from 128 to 172" in cli("diff", "main:specs/trial.yaml", "HEAD:results/T1", cwd=repository).stdout
    before = contents(repository / "results")
    assert cli("run", spec, "--check", cwd=repository).returncode == 0
    save(spec, MEANS, FEW | {"hypothesis.power": 0.85})
    stale = cli("run", spec, "--check", cwd=repository)
    assert (stale.returncode, "another spec" in stale.stdout) == (1, True)
    assert contents(repository / "results") == before


def test_a_failed_check_fails_the_job_and_a_dirty_tree_is_recorded(repository):
    liberal = {"analysis.test": "wald", "arms.0.proportion": 0.15, "arms.1.allocation": 3, "hypothesis.power": None}
    spec = save(repository / "new.yaml", PROPORTIONS, FEW | liberal, sample_size=80)
    done = cli("ci", spec, "--base", "main", cwd=repository)
    assert done.returncode == 1
    assert "Simulation check: **fail**" in done.stdout
    assert "This spec is new." in done.stdout
    assert json.loads((repository / "results/T1/manifest.json").read_bytes())["git"]["dirty"]


def test_an_unknown_revision_is_bad_input(repository):
    assert cli("ci", "specs/trial.yaml", "--base", "nowhere", cwd=repository).returncode == 2
    assert cli("diff", "nowhere:specs/trial.yaml", "specs/trial.yaml", cwd=repository).returncode == 2


def schema_errors(schema, *files):
    done = subprocess.run(
        [sys.executable, "-m", "check_jsonschema", "--builtin-schema", schema, *files],
        capture_output=True,
        text=True,
        check=False,
    )
    return done.stdout + done.stderr if done.returncode else ""


@pytest.mark.parametrize(("host", "schema"), [("github", "github-workflows"), ("gitlab", "gitlab-ci")])
def test_init_in_a_subfolder_writes_a_valid_pipeline_at_the_top_with_all_that_it_installs(repository, host, schema):
    assert cli("init", "--ci", host, "--out", "my specs/a.yaml", cwd=repository / "specs").returncode == 0
    written = (repository / PIPELINES[host]).read_text()
    assert "trialplan ci 'specs/my specs/a.yaml' " in written
    assert schema_errors(schema, repository / PIPELINES[host]) == ""
    installs = [line.split() for line in written.splitlines() if "pip install" in line]
    assert [line[-1] for line in installs] == [".trialplan/requirements.txt", f".trialplan/{wheel.file_name()}"]
    assert all("--no-deps" in line and (repository / line[-1]).is_file() for line in installs)
    assert "vars." not in written


def test_actionlint_accepts_the_github_pipeline(repository):
    if not shutil.which("actionlint"):
        pytest.skip("`make actionlint` installs it")
    cli("init", "--ci", "github", "--out", "my specs/a.yaml", cwd=repository)
    assert subprocess.run(["actionlint"], cwd=repository, check=False).returncode == 0


def test_this_repository_uses_the_github_pipeline_on_its_examples():
    install = ["pip install --constraint requirements.lock ."]
    expected = pipeline("github", "config/trial.yaml config/examples/*.yaml", install, "3.11")
    assert (ROOT / PIPELINES["github"]).read_text() == expected
    assert schema_errors("github-workflows", *(ROOT / ".github/workflows").iterdir()) == ""


WITHOUT_DOCUMENTS = """
import trialplan
from trialplan.cli import main, pipeline

def run(specs, out, *_):
    spec, folder = trialplan.load_spec(specs[0]), out / "T1"
    trialplan.calculate(spec).write(folder / "design.json")
    trialplan.validate(spec).write(folder / "validation.json")
    (folder / "spec.yaml").write_bytes(specs[0].read_bytes())
    return 0

pipeline.run_and_report = run
main()
"""
"""The command, with the numbers of a run but not its rendering."""
NO_COMMIT = "0" * 40


def job(host, remote, folder, branch, before=NO_COMMIT, pull_request_base=""):
    """The summary that the pipeline's own script writes, in a new clone."""
    git(folder, "clone", "--no-local", "--branch", branch, str(remote), "clone")
    steps = yaml.safe_load(pipeline(host, "specs/trial.yaml", ["true"], "3.11"))
    if host == "github":
        script = steps["jobs"]["design"]["steps"][3]["run"]
        variables = {"BEFORE": before, "PULL_REQUEST_BASE": pull_request_base, "DEFAULT_BRANCH": "main"}
        variables |= {"GITHUB_REF": f"refs/heads/{branch}", "GITHUB_STEP_SUMMARY": "design-changes.md"}
    else:
        script = steps["trialplan"]["script"][1]
        variables = {"CI_COMMIT_BEFORE_SHA": before, "CI_MERGE_REQUEST_DIFF_BASE_SHA": pull_request_base}
    command = f'trialplan() {{ {shlex.join([sys.executable, "-c", WITHOUT_DOCUMENTS])} "$@"; }}\n{script}'
    subprocess.run(["bash", "-e", "-c", command], cwd=folder / "clone", env=os.environ | variables, check=True)
    return (folder / "clone/design-changes.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("host", PIPELINES)
class TestTheScript:
    @pytest.fixture
    def summary(self, host, repository, tmp_path_factory):
        git(repository, "switch", "main")
        return lambda *event, **more: job(host, repository, tmp_path_factory.mktemp("runner"), *event, **more)

    @staticmethod
    def change(repository, power, *options):
        """Returns the commit that was there before."""
        before = git(repository, "rev-parse", "HEAD")
        save(repository / "specs/trial.yaml", MEANS, FEW | {"hypothesis.power": power})
        git(repository, "commit", "--all", "--message", "Change", *options)
        return before

    def test_on_a_first_push(self, summary):
        assert "There is no earlier revision" in summary("main")

    def test_on_a_push_to_the_default_branch(self, summary, repository):
        assert "from 128 to 172" in summary("main", self.change(repository, 0.9))

    def test_on_a_forced_push(self, summary, repository):
        self.change(repository, 0.9)
        assert "from 172 to 146" in summary("main", self.change(repository, 0.85, "--amend"))

    def test_on_a_forced_push_whose_earlier_commit_is_gone(self, summary):
        assert "**Not compared:** git does not have 1234" in summary("main", "1234" * 10)

    def test_on_a_pull_request_whose_base_has_moved_on(self, summary, repository):
        self.change(repository, 0.85)
        base = git(repository, "rev-parse", "HEAD")
        git(repository, "switch", "amendment")
        self.change(repository, 0.9)
        assert "from 128 to 172" in summary("amendment", pull_request_base=base)


@pytest.mark.parametrize(("installs", "status"), [(True, 0), (False, 2)])
def test_our_own_pipeline_fails_if_micromamba_cannot_install_quarto(tmp_path, installs, status):
    tools = {"micromamba": "exit 1", "make": f'case "$1" in *quarto*) exit {0 if installs else 2};; esac'}
    for name, script in tools.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    environment = os.environ | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    assert subprocess.run([ROOT / ".ci/run"], env=environment, check=False).returncode == status
