"""Bundles that 0.1.0 made, verified by this version. Never regenerate them."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest
from audit.tampering import change_manifest, edit, total_plus_two
from support import cli

import trialplan
from trialplan import api
from trialplan.audit import corrections, stated_sizes, stored_values
from trialplan.audit.manifest import result_folder
from trialplan.audit.stated_sizes import DOCUMENTS
from trialplan.audit.verification import verify
from trialplan.report import appendix, check
from trialplan.resources import ROOT
from trialplan.results.record import NewerFormatError
from trialplan.steps import documents, fitting
from trialplan.steps.publish import publish
from trialplan.steps.trials import Trial

BUNDLES = Path(__file__).parent / "stored" / "format-1" / "bundles"
pytestmark = pytest.mark.xdist_group("earlier versions")


def unpacked(name, folder):
    zipfile.ZipFile(BUNDLES / f"{name}.zip").extractall(folder)
    return result_folder(folder)


def rerun(stored, out, seed=None):
    """The steps of a run, but for drawing and rendering. Another seed stands for other random numbers."""
    trial, staged = Trial.load(stored / "spec.yaml"), out / "staged"
    spec, design = trial.spec, trialplan.calculate(trial.spec)
    drawn = spec.model_copy(
        update={"simulation": spec.simulation.model_copy(update={"seed": seed or spec.simulation.seed})}
    )
    documents.check(str(trial.path), spec.origin.text, staged)
    if trial.estimates():
        fitting.fit(str(trial.path), trial.estimates(), str(staged / "evidence.json"))
    design.write(staged / "design.json")
    chunks = [api.simulate(drawn, design, name) for name in spec.simulated_scenarios()]
    api.judge(spec, design, chunks).write(staged / "validation.json")
    api.explore(spec, design).write(staged / "exploration.json")
    documents.write(staged)
    publish(staged, out / spec.trial.id, out, {"name": "none"})
    return out / spec.trial.id


@pytest.fixture(scope="module", params=["survival", "simon"])
def pair(request, tmp_path_factory):
    """A stored result, and its rerun by a version that has other words, more numbers and other random numbers."""
    stored = unpacked(request.param, tmp_path_factory.mktemp("stored"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(check, "for_protocol", lambda _: "It was simulated 77 ways, with 1,234 participants.")
        patch.setattr(appendix, "_checklist", lambda _: iter(["The 2031 checklist has 99 items."]))
        return stored, rerun(stored, tmp_path_factory.mktemp("rerun"), seed=5)


@pytest.fixture
def copy(pair, tmp_path):
    return shutil.copytree(pair[0], tmp_path / "copy")


@pytest.fixture
def findings(pair, copy, monkeypatch, request):
    if "holds_after" not in request.node.name:  # reading a PDF's text is slow
        monkeypatch.setattr(stated_sizes, "DOCUMENTS", [name for name in DOCUMENTS if not name.endswith(".pdf")])
    return lambda: verify(copy, lambda *_: pair[1])


def edit_json(folder, name, change):
    data = json.loads(before := (folder / name).read_text(encoding="utf-8"))
    change(data)
    edit(folder, name, before, json.dumps(data))


def test_it_holds_after_a_change_of_wording_and_says_what_was_compared(findings):
    found = findings()
    assert (found.files, found.numbers, found.corrections, found.holds) == ([], [], [], True)
    said = " ".join(found.remarks)
    assert "Simulated figures had to agree within 5 Monte Carlo standard errors" in said
    assert "Not compared: the documents' wording" in said
    assert "install trialplan 0.1.0 (commit 50c901b949bb9f5b88adbf01adaab710c42c02ae)" in said


@pytest.mark.parametrize("name", ["simon", "survival"])
def test_the_command_exits_0(name, sweep):
    if name == "survival" and not sweep:
        pytest.skip("a second whole rerun, which `make sweep` makes")
    done = cli("verify", BUNDLES / f"{name}.zip")
    assert done.returncode == 0, done.stdout
    assert "The simulated figures came out exactly alike" in done.stdout


def another_size(folder):
    """The sentence that states the size, and a false one."""
    return ("662 participants", "664 participants") if folder.name == "LUNG-301" else ("total of 54", "total of 56")


@pytest.mark.parametrize("name", ["design.json", *(name for name in DOCUMENTS if not name.endswith(".pdf"))])
def test_an_edited_size_is_caught_though_its_hash_was_updated(pair, copy, findings, name):
    edit(copy, name, *(total_plus_two(copy, '"total": {}') if name == "design.json" else another_size(pair[0])))
    found = findings()
    assert found.outcome == "numbers differ"
    assert any(line.startswith(name) for line in found.numbers)


def test_a_size_edited_alike_in_every_copy_is_caught(pair, copy, findings):
    for name in ("sample-size-section.md", "sample-size-section.docx"):
        edit(copy, name, *another_size(pair[0]))
    assert findings().outcome == "numbers differ"


def _raise_power(check):
    check["scenarios"]["h1"]["measures"]["rejected"]["value"] += 0.03


def _hide_it_in_the_error(check):
    _raise_power(check)
    check["scenarios"]["h1"]["measures"]["rejected"]["mcse"] = 0.02


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("validation.json", _raise_power, "scenarios.h1.measures.rejected.value"),
        ("validation.json", _hide_it_in_the_error, "scenarios.h1.measures.rejected.value"),
        ("validation.json", lambda check: check.update(verdict="pass"), "validation.json: verdict"),
        ("validation.json", lambda check: check["claims"][0].update(verdict="fail"), "claims.0.verdict"),
        ("validation.json", lambda check: check["claims"][0].update(claimed=0.01), "claims.0.claimed"),
        ("design.json", lambda design: design.update(power=None), "power is null"),
        ("design.json", lambda design: design.update(power=design["power"] + 1e-4), "design.json: power"),
    ],
)
def test_a_figure_beyond_chance_is_caught(copy, findings, name, change, words):
    edit_json(copy, name, change)
    assert any(words in line for line in findings().numbers)


def test_keys_and_claims_that_were_added_since_are_allowed(copy, findings):
    edit_json(copy, "design.json", lambda design: design.pop("expected_sample_size"))
    edit_json(copy, "validation.json", lambda check: check["claims"].pop(1))
    assert findings().holds


def test_a_correction_explains_only_its_own_values(copy, findings, monkeypatch):
    correction = corrections.Correction("0.2.0", "the power was wrong.", lambda _: True, r"design\.json: power")
    monkeypatch.setattr(corrections, "CORRECTIONS", (correction,))
    edit_json(copy, "design.json", lambda design: design.update(power=0.5))
    assert (findings().outcome, findings().corrections[0]) == (
        "corrected in a later version",
        "In version 0.2.0: the power was wrong.",
    )
    edit_json(copy, "design.json", lambda design: design.update(type_i_error=0.001))
    assert findings().outcome == "numbers differ"


def test_a_later_version_that_differs_asks_for_an_upgrade(copy, findings):
    change_manifest(copy, lambda manifest: manifest["environment"]["trialplan"].update(version="99.0"))
    edit_json(copy, "design.json", lambda design: design.update(new_key=1))
    assert findings().holds
    edit_json(copy, "design.json", lambda design: design.update(power=0.5))
    with pytest.raises(NewerFormatError, match="Upgrade trialplan"):
        findings()


def test_a_misread_is_named_as_a_correction_with_its_own_exit_status():
    done = cli("verify", BUNDLES / "censoring_misread.zip")
    assert done.returncode == 3
    assert "corrected in a later version\nCorrected:\n  In version 0.2.0: a column named for censoring" in done.stdout
    assert "The files match their hashes" in done.stdout


def test_it_is_named_without_the_data_too(tmp_path):
    stored = unpacked("censoring_misread", tmp_path / "stored")
    shutil.rmtree(stored / "data")
    found = verify(stored, lambda *_: rerun(stored, tmp_path))
    assert (found.outcome, found.numbers, len(found.corrections)) == ("corrected in a later version", [], 1)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("binary_looks", "stopping probabilities and expected sizes are those of the test itself"),
        ("short_of_power", "size is raised"),
        ("delayed_beta_spending", "each look's own drift"),
    ],
)
def test_a_design_that_was_corrected_is_named_so_and_is_not_called_tampering(name, words, tmp_path):
    stored = unpacked(name, tmp_path / "stored")
    found = verify(stored, lambda *_: rerun(stored, tmp_path))
    assert (found.outcome, found.numbers) == ("corrected in a later version", [])
    assert words in found.corrections[0]


def test_a_grid_that_was_empty_is_no_difference(tmp_path):
    stored = unpacked("empty_grid", tmp_path / "stored")
    assert verify(stored, lambda *_: rerun(stored, tmp_path)).holds


def test_a_design_found_by_simulation_may_move_only_if_the_random_numbers_did():
    def files(total, rate):
        scenario = {"iterations": 100_000, "measures": {"rejected": {"value": rate, "mcse": 0.001, "trials": 100_000}}}
        claim = {"scenario": "h1", "measure": "rejected", "kind": "power", "verdict": "pass", "simulated": rate}
        check = {
            "verdict": "pass",
            "scenarios": {"h1": scenario},
            "claims": [claim | {"interval": [0.89, 0.91], "allowed": [0.89, None]}],
        }
        return {"design.json": {"sample_size": {"total": total}}, "validation.json": check}

    def differing(stored, by_simulation=True):
        return [each.path for each in stored_values.differences(stored, files(500, 0.9), by_simulation)]

    assert differing(files(504, 0.901)) == []
    assert differing(files(504, 0.9)) == differing(files(530, 0.901)) == ["sample_size.total"]
    assert differing(files(504, 0.901), by_simulation=False) == ["sample_size.total"]


def test_the_manual_has_a_section_for_this_version_and_for_each_correction():
    page = (ROOT / "docs" / "upgrading.md").read_text(encoding="utf-8")
    for version in {trialplan.__version__, *(each.version for each in corrections.CORRECTIONS)}:
        assert f"## To {version}" in page
