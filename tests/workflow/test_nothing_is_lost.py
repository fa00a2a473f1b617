"""Edited files, amendments, replaced data and damaged manifests. Most runs here leave out drawing and rendering."""

import json
import shutil
import subprocess
from statistics import stdev

import pytest
from support import MEANS, PROPORTIONS, cli, contents, save

import trialplan
from trialplan import api
from trialplan.audit.bundle import pack
from trialplan.audit.manifest import Manifest
from trialplan.audit.replacing import replacing
from trialplan.audit.verification import verify
from trialplan.cli import running
from trialplan.cli.terminal import reading
from trialplan.evidence.origin import SEAL
from trialplan.resources import CONFIG
from trialplan.spec.paths import yaml_without_folders
from trialplan.steps import WorkflowError, documents, engine, fitting, rerun
from trialplan.steps.publish import kept_files, publish
from trialplan.steps.trials import Trial

FEW = {"simulation.iterations": 100}
ROWS = "score\n10.5\n14\n13\n9\n"


def run(path, out=None):
    """Returns the results folder, and what the run says of files that it kept."""
    trial = Trial.load(path)
    folder = (out or path.parent / "results") / "T1"
    staged, design = folder.parent / ".work" / "T1", trialplan.calculate(trial.spec)
    shutil.rmtree(staged / "tables", ignore_errors=True)
    documents.check(str(trial.path), trial.spec.origin.text, staged)
    if trial.estimates():
        fitting.fit(str(trial.path), trial.estimates(), str(staged / "evidence.json"))
    design.write(staged / "design.json")
    trialplan.validate(trial.spec).write(staged / "validation.json")
    api.explore(trial.spec, design).write(staged / "exploration.json")
    if trial.spec.amendment:
        documents.amend(staged)
    documents.write(staged)
    publish(staged, folder, path.parent, {"name": "none"})
    return folder, kept_files(staged)


def unlisted(folder):
    return set(contents(folder)) - {*Manifest.read(folder / "manifest.json").files, "manifest.json", ".gitattributes"}


def test_each_edit_of_a_published_file_is_kept_under_a_name_of_its_own(tmp_path):
    for number, mean in enumerate((0.5, 0.6, 0.7)):
        folder, said = run(save(tmp_path / "trial.yaml", MEANS, FEW | {"arms.1.mean": mean}))
        (folder / "sample-size-section.md").write_text(f"my words, {number}")
    assert said == [
        "sample-size-section.md was not as trialplan had written it, so it is kept as sample-size-section.edited-2.md."
    ]
    kept = {name: (folder / name).read_text() for name in unlisted(folder)}
    assert kept == {"sample-size-section.edited-1.md": "my words, 0", "sample-size-section.edited-2.md": "my words, 1"}


def test_a_file_of_ones_own_is_not_overwritten(tmp_path):
    folder, _ = run(
        save(tmp_path / "trial.yaml", MEANS, FEW, reestimation={"type": "blinded", "timing": 0.5, "maximum": 300})
    )
    (folder / "crosscheck.R").write_text("mine")
    assert run(save(tmp_path / "trial.yaml", MEANS, FEW))[1] != []
    assert (folder / "crosscheck.edited-1.R").read_text() == "mine"


def test_the_commands_outside_the_workflow_keep_edits_and_fail_without_harm(tmp_path):
    said = []

    def write(words, *names):
        with replacing(tmp_path, said.append) as scratch:
            for name in names:
                (scratch / name).write_text(words)
            assert words != "broken"

    (tmp_path / "forecast.md").write_text("from a version without checksums")
    write("first", "forecast.docx", "forecast.md", "history.png")
    (tmp_path / "forecast.docx").write_text("edited")
    with pytest.raises(AssertionError):
        write("broken", "forecast.md")
    assert (tmp_path / "forecast.md").read_text() == "first"
    write("second", "forecast.docx", "forecast.md")
    assert {name: content.decode() for name, content in contents(tmp_path).items() if name[0] != "."} == {
        "forecast.docx": "second",
        "forecast.md": "second",
        "forecast.edited-1.docx": "edited",
        "forecast.edited-1.md": "from a version without checksums",
    }
    assert len(said) == 2


@pytest.mark.parametrize("staging", ["kept", "deleted"])
@pytest.mark.parametrize("damage", ["{", "<<<<<<< HEAD", None])
def test_a_damaged_manifest_never_mixes_two_designs(tmp_path, staging, damage):
    looks = {"timing": [0.5], "efficacy": {"spending": "pocock"}}
    folder, _ = run(save(tmp_path / "trial.yaml", MEANS, FEW, interim=looks))
    (folder / "appendix.qmd").write_text("my words")
    (folder / "manifest.json").write_text(damage) if damage else (folder / "manifest.json").unlink()
    if staging == "deleted":
        shutil.rmtree(tmp_path / "results" / ".work")
    _, said = run(save(tmp_path / "trial.yaml", PROPORTIONS, FEW))
    kept = "T1/appendix.edited-1.qmd" if staging == "kept" else "_earlier/T1-1/appendix.qmd"
    assert unlisted(folder) == ({"appendix.edited-1.qmd"} if staging == "kept" else set())
    assert ((folder.parent / kept).read_text(), len(said)) == ("my words", 1)


def test_an_amendment_of_the_published_spec_survives_every_later_run(tmp_path):
    folder, _ = run(spec := save(tmp_path / "trial.yaml", MEANS, FEW))
    first, amends = spec.read_text(), {"previous": "results/T1/spec.yaml"}
    for title in ("Amended", "Amended", "A slip mended"):
        run(save(spec, MEANS, FEW | {"arms.1.mean": 0.6, "trial.title": title}, amendment=amends))
        edits = json.loads((folder / "amendment.json").read_bytes())["edits"]
        assert ("arms.1.mean", "0.5", "0.6") in [(edit["key"], edit["old"], edit["new"]) for edit in edits]
        assert (folder / "inputs" / "spec.yaml").read_text() == first
    assert "which this amendment has replaced" in next(Trial.load(spec).notices())


def with_data(folder, file="pilot.csv", name="trial.yaml"):
    (folder / "pilot.csv").write_text(ROWS)
    sd = {"arms.0.sd": {"from_data": {"file": file, "column": "score"}}, "arms.1.mean": 2}
    return save(folder / name, MEANS, FEW | sd)


def test_data_beside_a_published_spec_are_read_and_their_absence_is_said(tmp_path):
    folder, _ = run(with_data(tmp_path))
    assert "The file is not here" in " ".join(reading(trialplan.load_spec(folder / "spec.yaml")).split())
    (folder / "pilot.csv").write_text(ROWS + "30\n")
    assert trialplan.load_spec(folder / "spec.yaml").arms[0].sd == pytest.approx(stdev([10.5, 14, 13, 9, 30]), abs=1e-3)
    (folder / SEAL).touch()
    assert trialplan.load_spec(folder / "spec.yaml").arms[0].sd == pytest.approx(stdev([10.5, 14, 13, 9]), abs=1e-3)


def test_someone_elses_manifest_changes_nothing(tmp_path):
    (tmp_path / "manifest.json").write_text('{"name": "a web app"}')
    save(tmp_path / "old.yaml", MEANS)
    spec = with_data(tmp_path, name="spec.yaml")
    spec.write_text(spec.read_text() + "amendment: {previous: old.yaml}\n")
    assert Trial.load(spec).files() == {"amendment.previous": tmp_path / "old.yaml"}


def test_verify_reads_nothing_outside_the_result(tmp_path, monkeypatch):
    folder, _ = run(with_data(tmp_path, str(tmp_path / "pilot.csv")))
    (tmp_path / "pilot.csv").write_text("no longer data")
    monkeypatch.setattr(rerun, "run_workflow", lambda trials, out, *_, **__: run(trials["T1"].path, out))
    assert rerun.verify_path(folder, None, print).holds


def test_no_document_names_the_folders_of_an_absolute_path(tmp_path):
    save(tmp_path / "old.yaml", MEANS)
    spec = with_data(tmp_path, str(tmp_path / "pilot.csv"))
    spec.write_text(spec.read_text() + f"amendment: {{previous: '{tmp_path}/old.yaml'}}\n")
    folder, _ = run(spec)
    assert [name for name, content in contents(folder).items() if tmp_path.name.encode() in content] == ["spec.yaml"]
    assert "file: …/pilot.csv" in (folder / "appendix.qmd").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "path",
    [
        "/home/ann lee/a.csv",
        "'/home/ann''s/a.csv'",
        r'"C:\\Users\\ann\\a.csv"',
        r"C:\Users\ann\a.csv",
        r"\\ann\x\a.csv",
    ],
)
def test_an_absolute_path_loses_its_folders_however_it_is_typed(path):
    quote = path[0] * (path[0] in "'\"")
    for line in ("x: {{file: {}, column: a/b}}", "  file: {}  # and/or", "font: {}"):
        assert yaml_without_folders(line.format(path)) == line.format(f"{quote}…/a.csv{quote}")
    assert yaml_without_folders("file: ../data/a.csv") == "file: ../data/a.csv"


def to_windows(folder):
    for name, content in contents(folder).items():
        if b"\0" not in content:
            (folder / name).write_bytes(content.replace(b"\n", b"\r\n"))


def test_other_line_ends_are_neither_tampering_nor_an_edit(tmp_path):
    spec = with_data(tmp_path)
    original = shutil.copytree(folder := run(spec)[0], tmp_path / "original")
    to_windows(folder)
    (tmp_path / "pilot.csv").write_bytes(ROWS.replace("\n", "\r\n").encode())
    found = verify(folder, lambda *_: original, [tmp_path / "pilot.csv"])
    assert (found.outcome, "autocrlf" in found.remarks[0]) == ("identical", True)
    for each in (folder, original):
        pack(each, Manifest.read(each / "manifest.json"), tmp_path / f"{each.name}.zip")
    assert (tmp_path / "T1.zip").read_bytes() == (tmp_path / "original.zip").read_bytes()
    assert run(spec)[1] == []


def test_git_leaves_the_line_ends_of_results_alone(tmp_path):
    folder, _ = run(save(tmp_path / "project" / "trial.yaml", MEANS, FEW))
    shutil.rmtree(folder.parent / ".work")
    git = ["git", "-c", "core.autocrlf=true", "-c", "user.name=A", "-c", "user.email=a@example.org"]
    for command in ("init", "add .", "commit -m results", "clone . ../clone"):
        subprocess.run([*git, *command.split()], cwd=tmp_path / "project", check=True, capture_output=True)
    assert b"\r\n" in (tmp_path / "clone" / "trial.yaml").read_bytes()
    assert contents(tmp_path / "clone" / "results" / "T1") == contents(folder)


def test_a_run_keeps_to_the_spec_that_it_began_with_and_reports_an_edit(tmp_path, monkeypatch, capsys):
    """Through the real workflow, which also says what it kept of an edited Word file."""
    spec, follow = with_data(tmp_path), engine._follow
    first, (folder, _) = spec.read_text(), run(spec)
    (folder / "appendix.docx").write_text("edited in Word")

    def edit_then_follow(*arguments):
        spec.write_text(first.replace("id: T1", "id: T2").replace("mean: 2", "mean: 3"))
        return follow(*arguments)

    monkeypatch.setattr(engine, "_follow", edit_then_follow)
    with pytest.raises(
        WorkflowError, match=r"T1: trial\.yaml changed during the run\. The results are those from before"
    ):
        running.run_and_report([spec], tmp_path / "results", None, "local")
    assert ((folder / "spec.yaml").read_text(), (folder.parent / "T2").exists()) == (first, False)
    assert (folder / "appendix.edited-1.docx").read_text() == "edited in Word"
    assert "it is kept as appendix.edited-1.docx" in capsys.readouterr().err


def test_data_that_change_during_a_run_are_reported(tmp_path):
    trial = Trial.load(with_data(tmp_path))
    assert trial.edited() == []
    (tmp_path / "pilot.csv").write_text(ROWS + "30\n")
    assert trial.edited() == ["pilot.csv"]


def test_a_forecast_keeps_an_edited_word_file(tmp_path):
    (old := tmp_path / "LUNG-301" / "2029-01-01" / "forecast.docx").parent.mkdir(parents=True)
    old.write_text("edited in Word")
    data = CONFIG / "examples" / "data" / "invented_running_trial.csv"
    (settings := tmp_path / "few.yaml").write_text("iterations: 200")
    done = cli(
        "forecast", CONFIG / "trial.yaml", data, "--cutoff", "2029-01-01", "--settings", settings, "--out", tmp_path
    )
    assert "it is kept as forecast.edited-1.docx" in done.stderr
    assert old.with_name("forecast.edited-1.docx").read_text() == "edited in Word"
