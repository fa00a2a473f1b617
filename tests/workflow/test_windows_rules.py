"""The rules for Windows, as far as any system can check them. `make windows` runs the commands themselves."""

import zipfile
from pathlib import Path

import pytest
from support import MEANS, save

from trialplan import SpecError, files
from trialplan.audit import bundle
from trialplan.audit.replacing import replacing
from trialplan.steps import trials
from trialplan.steps.log import cause_in
from trialplan.steps.surroundings import check_path_length


@pytest.mark.parametrize(
    ("name", "allowed"), [("AUX", "AUX_"), ("com1.2", "com1_.2"), ("CON-1", "CON-1"), ("CONSORT", "CONSORT")]
)
def test_a_trial_named_like_a_device_has_a_folder_with_another_name(name, allowed, tmp_path, monkeypatch):
    spec = save(tmp_path / "trial.yaml", MEANS, {"trial.id": name})
    assert list(trials.load_all([spec])) == [name]
    monkeypatch.setattr(trials, "ON_WINDOWS", True)
    assert list(trials.load_all([spec])) == [allowed]


def test_no_entry_of_a_bundle_is_written_to_a_device(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("T1/inputs/aux.docx", "")
    monkeypatch.setattr(bundle, "ON_WINDOWS", True)
    with pytest.raises(SpecError, match="keeps for a device"):
        bundle.unpack(tmp_path / "a.zip", tmp_path / "out")


def test_a_path_that_is_too_long_is_refused_with_the_length_to_save():
    check_path_length(Path("x" * 170), "LUNG-301")
    with pytest.raises(SpecError, match="at least 22 characters shorter"):
        check_path_length(Path("x" * 200), "LUNG-301")


def test_nothing_is_replaced_while_one_file_is_open(tmp_path, monkeypatch):
    def write(content):
        with replacing(tmp_path, print) as scratch:
            for name in ("a.txt", "b.docx"):
                (scratch / name).write_text(content)

    def rename(path, _):
        if path.name == "b.docx":
            raise PermissionError

    write("first")
    monkeypatch.setattr(files, "ON_WINDOWS", True)
    monkeypatch.setattr(Path, "rename", rename)
    with pytest.raises(files.InUseError, match=r"b\.docx is open in another program"):
        write("second")
    assert (tmp_path / "a.txt").read_text() == "first"


@pytest.mark.parametrize(
    ("log", "cause"),
    [
        ("Job 3\nbash: line 1: /my: No such file or directory\nRuleException:\nExiting", "bash: line 1: /my: No such"),
        (
            "Traceback:\n  File x\nRuntimeError: pandoc failed:\ninvalid byte\n",
            "RuntimeError: pandoc failed:\n    invalid",
        ),
        ("", "the job was stopped"),
    ],
)
def test_the_cause_of_a_failure_is_picked_out_of_its_log(log, cause, tmp_path):
    (tmp_path / "log").write_text(log)
    assert cause_in(tmp_path / "log").startswith(cause)
