"""A run with patient data: what is kept, what is bundled, what reruns, and what can be verified."""

import json
import shutil
import subprocess
import sys
import zipfile
from statistics import stdev

import pytest
from support import MEANS, contents, save

import trialplan
from trialplan import api
from trialplan.audit import diff, versions
from trialplan.cli import auditing
from trialplan.files import sha256
from trialplan.resources import ROOT
from trialplan.steps import documents, fitting, rerun
from trialplan.steps.publish import publish
from trialplan.steps.trials import Trial

pytestmark = pytest.mark.xdist_group("patient data")
ROWS = "patient,score\nZELDA-1,10.4321\nZELDA-2,14\nZELDA-3,13\nZELDA-4,9\n"
MORE = ROWS + "ZELDA-5,19\n"
FIRST, SECOND = (round(stdev(scores), 3) for scores in ([10.4321, 14, 13, 9], [10.4321, 14, 13, 9, 19]))
SD = {"arms.0.sd": {"from_data": {"file": "private/pilot.csv", "column": "score"}}, "arms.1.mean": 2}


def project(folder, rows=ROWS, **keys):
    (folder / "private").mkdir(parents=True, exist_ok=True)
    (folder / "private" / "pilot.csv").write_text(rows)
    return save(folder / "trial.yaml", MEANS, SD | {"simulation.iterations": 500}, **keys)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """The steps of a run, but for drawing and rendering."""
    trial = Trial.load(project(tmp_path_factory.mktemp("project")))
    folder = trial.path.parent
    staged, design = folder / "results" / ".work" / "T1", trialplan.calculate(trial.spec)
    documents.check(str(trial.path), trial.spec.origin.text, staged)
    fitting.fit(str(trial.path), trial.estimates(), str(staged / "evidence.json"))
    design.write(staged / "design.json")
    trialplan.validate(trial.spec).write(staged / "validation.json")
    api.explore(trial.spec, design).write(staged / "exploration.json")
    documents.write(staged)
    publish(staged, folder / "results" / "T1", folder, {"name": "none"})
    return folder


@pytest.fixture
def result(made):
    return made / "results" / "T1"


def test_the_result_has_the_hash_of_the_data_and_none_of_its_rows(made, result):
    assert json.loads((result / "manifest.json").read_bytes())["data"] == {"data/pilot.csv": sha256(ROWS.encode())}
    assert not [
        name for name, content in contents(made / "results").items() if b"ZELDA" in content or b"10.4321" in content
    ]


def test_a_bundle_holds_the_data_only_when_asked(made, result, tmp_path):
    for name, data in (("plain", []), ("full", [made / "private"])):
        assert auditing.bundle(result, tmp_path / f"{name}.zip", data) == 0
        zipfile.ZipFile(tmp_path / f"{name}.zip").extractall(tmp_path / name)
    assert contents(tmp_path / "full") == contents(tmp_path / "plain") | {"T1/data/pilot.csv": ROWS.encode()}


@pytest.fixture
def refit_only(result, monkeypatch):
    """A rerun of the fitting step alone, with copies of the other files; the tests of audit rerun the rest."""

    def run_workflow(trials, out, *_, **__):
        shutil.copytree(result, out / "T1")
        fitting.fit(str(trials["T1"].path), trials["T1"].estimates(), str(out / "T1" / "evidence.json"))

    monkeypatch.setattr(rerun, "run_workflow", run_workflow)


def test_verify_says_whether_it_checked_the_estimates(made, result, refit_only, tmp_path, capsys):
    assert auditing.verify(result, None, []) == 0
    said = capsys.readouterr().out
    assert "identical, given the stored estimates" in said
    assert "Not checked: that the estimates in evidence.json follow from the patient data (pilot.csv)" in said
    auditing.bundle(result, tmp_path / "full.zip", [made / "private" / "pilot.csv"])
    assert auditing.verify(tmp_path / "full.zip", None, []) == 0
    assert "identical\nThe estimates were made again from the patient data." in capsys.readouterr().out


def test_the_data_expose_an_estimate_that_was_edited_with_its_hash(made, result, refit_only, tmp_path, capsys):
    copy = shutil.copytree(result, tmp_path / "T1")
    true = (copy / "evidence.json").read_bytes()
    (copy / "evidence.json").write_bytes(false := true.replace(f'"value": {FIRST}'.encode(), b'"value": 2.1'))
    (copy / "manifest.json").write_text((copy / "manifest.json").read_text().replace(sha256(true), sha256(false)))
    assert auditing.verify(copy, None, [made / "private"]) == 1
    assert f"estimates.0.value is 2.1, but the rerun gives {FIRST}" in capsys.readouterr().out


def test_other_data_are_not_verified_or_bundled(result, tmp_path, capsys):
    other = project(tmp_path, MORE).parent / "private"
    assert auditing.verify(result, None, [other]) == 1
    assert "pilot.csv is not the data file that this result used" in capsys.readouterr().out
    with pytest.raises(trialplan.SpecError, match="is not the data file"):
        auditing.bundle(result, tmp_path / "bundle.zip", [other])


def test_changed_data_make_the_result_stale(result, tmp_path):
    trial = Trial.load(project(tmp_path, MORE))
    assert rerun.staleness(trial, result, None, print) == ["it was made from another pilot.csv"]


def test_the_workflow_fits_the_data_and_follows_a_change_in_them(tmp_path):
    for rows, sd in ((ROWS, FIRST), (MORE, SECOND)):
        spec, staged = project(tmp_path, rows), tmp_path / "results" / ".work" / "T1"
        command = [
            sys.executable,
            "-m",
            "snakemake",
            "results/.work/T1/design.json",
            "-s",
            ROOT / "Snakefile",
            "-c",
            "1",
        ]
        subprocess.run([*command, "--config", f"specs={spec}"], cwd=tmp_path, capture_output=True, check=True)
        assert json.loads((staged / "evidence.json").read_bytes())["estimates"][0]["value"] == sd
        assert json.loads((staged / "design.json").read_bytes()) == trialplan.calculate(Trial.load(spec).spec).to_dict()


def test_diff_sees_a_change_of_data(result, tmp_path, monkeypatch):
    def edits(old, remarks):
        found = diff.compare(versions.find(old, remarks.append), versions.find(str(spec))).edits
        return [(edit.key, edit.old, edit.new) for edit in found]

    spec, remarks = project(tmp_path / "trial"), []
    monkeypatch.chdir(tmp_path)
    for command in ("init", "add trial/trial.yaml", "commit -m spec", "add .", "commit -m data"):
        assert versions.git("-c", "user.name=A", "-c", "user.email=a@example.org", *command.split()) is not None
    project(spec.parent, MORE)
    assert (
        edits(str(result), remarks)
        == edits("HEAD:trial/trial.yaml", remarks)
        == [("arms.0.sd", str(FIRST), str(SECOND))]
    )
    assert edits("HEAD~:trial/trial.yaml", remarks) == []
    assert remarks == ["private/pilot.csv is not in git at HEAD~, so the file as it is now stands in for it."]


def test_an_earlier_spec_is_kept_with_its_estimates(tmp_path):
    project(tmp_path / "old")
    spec = project(tmp_path, MORE, amendment={"previous": "old/trial.yaml"})
    documents.check(str(spec), spec.read_text(), tmp_path / "staged")
    shutil.rmtree(tmp_path / "old")
    assert trialplan.load_spec(tmp_path / "staged" / "inputs" / "trial.yaml").arms[0].sd == FIRST
    assert not any(b"ZELDA" in content for content in contents(tmp_path / "staged").values())
