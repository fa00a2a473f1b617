"""The main example, made here, then bundled and verified by a wheel installed in a new environment."""

import getpass
import io
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import zipfile
from importlib import metadata

import pytest
from audit.tampering import change_manifest, edit, total_plus_two
from support import cli, contents

from trialplan.audit import bundle, wheel
from trialplan.audit.environment import dependencies
from trialplan.audit.verification import verify
from trialplan.cli import auditing
from trialplan.resources import CONFIG, ROOT
from trialplan.spec.errors import SpecError
from trialplan.steps import engine
from trialplan.version import commit_of

pytestmark = pytest.mark.xdist_group("main example")


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    out = tmp_path_factory.mktemp("results")
    done = cli("run", CONFIG / "trial.yaml", "--out", out)
    assert done.returncode == 0, done.stderr
    return out / "LUNG-301"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The command in a new environment that has only the wheel and what the wheel asks for, linked from this one.

    Its path has a space and an accent, and its account has no home, the C locale and a Snakemake profile of its own.
    """
    folder = tmp_path_factory.mktemp("wheel") / "Études cliniques"
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / "env"], check=True)
    (packages,) = folder.glob("env/lib/python*/site-packages")
    for needed in map(metadata.distribution, set(dependencies()) - {"trialplan"}):
        for top in {file.parts[0] for file in needed.files} - {"..", "__pycache__"}:
            if not (packages / top).exists():
                (packages / top).symlink_to(needed.locate_file(top))
    pip = [sys.executable, "-m", "pip", "--python", folder / "env/bin/python", "install", "--quiet", "--no-index"]
    subprocess.run([*pip, *folder.glob("*.whl")], check=True)
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "VIRTUAL_ENV", "XDG"))
    }
    environment |= {"LC_ALL": "C", "HOME": f"{os.devnull}/home", "SNAKEMAKE_PROFILE": "no-such-profile"}

    def command(*arguments, cwd):
        call = [folder / "env/bin/trialplan", *arguments]
        return subprocess.run(call, cwd=cwd, env=environment, capture_output=True, encoding="utf-8", check=False)

    return command


def test_the_wheel_works_in_an_empty_folder(installed, tmp_path):
    (tmp_path := tmp_path / "Essai à deux bras").mkdir()
    for arguments in (
        ["init", "binary"],
        ["run", "trial.yaml"],
        ["qualify", "--only", "Freedman"],
        ["init", "--ci", "gitlab"],
    ):
        done = installed(*arguments, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        assert ("SNAKEMAKE_PROFILE is set, and is ignored" in done.stderr) == (arguments[0] == "run")
    made_with = json.loads((tmp_path / "results/MY-BINARY-TRIAL/manifest.json").read_bytes())["environment"]
    assert made_with["trialplan"]["commit"] == commit_of(ROOT)
    assert not (ROOT / ".git").exists() or re.fullmatch("[0-9a-f]{40}(-modified)?", commit_of(ROOT))
    assert (tmp_path / "results/MY-BINARY-TRIAL/appendix.pdf").read_bytes().startswith(b"%PDF")
    assert re.search(
        r"Freedman \| rpact 3\.3\.4 \| unrounded\.events \| 174\.4373 \| 174\.437\d* \| ± 0\.01",
        (tmp_path / "qualification/qualification.md").read_text(encoding="utf-8"),
    )


def test_a_bundle_is_reproducible_and_verifies_as_identical_from_the_wheel(result, installed, tmp_path):
    assert cli("bundle", result, "--out", tmp_path / "a.zip").returncode == 0
    shutil.copytree(result, tmp_path / "elsewhere", copy_function=shutil.copyfile)
    assert installed("bundle", "elsewhere", cwd=tmp_path).returncode == 0
    packed = (tmp_path / "a.zip").read_bytes()
    assert (tmp_path / "elsewhere.zip").read_bytes() == packed
    assert {
        "LUNG-301/RERUN.md",
        "LUNG-301/requirements.txt",
        "LUNG-301/spec.yaml",
        f"LUNG-301/{wheel.file_name()}",
    } <= set(zipfile.ZipFile(io.BytesIO(packed)).namelist())
    done = installed("verify", "a.zip", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (0, "a.zip: identical\n"), done.stderr
    assert (tmp_path / "a.zip").read_bytes() == packed


def test_the_wheel_catches_an_edited_number_whose_hash_was_updated(result, installed, tmp_path, sweep):
    if not sweep:
        pytest.skip("a whole rerun, which `make sweep` makes; the tests below catch edits without one")
    folder = shutil.copytree(result, tmp_path / "edited")
    edit(folder, "design.json", *total_plus_two(folder, '"total": {}'))
    before = contents(folder)
    done = installed("verify", "edited", cwd=tmp_path)
    assert done.returncode == 1
    assert done.stdout.startswith("edited: numbers differ\nNumbers:\n  design.json: sample_size.total is ")
    assert contents(folder) == before


def test_a_rerun_that_cannot_run_is_not_called_tampering(result, monkeypatch, capsys):
    monkeypatch.setattr(engine, "snakefile", lambda: "lost/Snakefile")
    assert auditing.verify(result, 1, []) == 2
    said = capsys.readouterr().out
    assert said.startswith(f"{result}: not checked, as the rerun could not run\nCause:\n")
    assert "lost/Snakefile" in said


def test_a_result_of_other_code_is_bundled_without_a_wheel_and_says_so(result, tmp_path):
    folder = shutil.copytree(result, tmp_path / "older")
    change_manifest(folder, lambda manifest: manifest["environment"]["trialplan"].update(code_sha256="0" * 64))
    assert "the bundle has no wheel of trialplan" in cli("bundle", folder).stderr
    packed = zipfile.ZipFile(tmp_path / "older.zip")
    assert not [name for name in packed.namelist() if name.endswith(".whl")]
    assert b"This bundle does not hold trialplan" in packed.read("LUNG-301/RERUN.md")


def test_no_output_names_a_path_a_user_or_a_host(result):
    for name, content in contents(result).items():
        if name.endswith(".docx"):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                content = b"".join(
                    archive.read(part) for part in archive.namelist() if part.endswith((".xml", ".rels"))
                )
        assert not re.search(rb"/tmp/|" + re.escape(str(ROOT).encode()) + b"/", content), name
    words = set(re.findall(r'"([^"]*)"', (result / "manifest.json").read_text()))
    assert not words & {getpass.getuser(), socket.gethostname()}


def claim_other_software(folder):
    change_manifest(folder, lambda manifest: manifest["environment"]["packages"].update(numpy="1.0"))


@pytest.fixture
def copy(result, tmp_path):
    return shutil.copytree(result, tmp_path / "copy")


@pytest.fixture
def check(result, copy):
    """The untouched result stands in for the rerun, which the tests above show to be identical to it."""
    return lambda: verify(copy, lambda *_: result)


def test_other_software_with_the_same_numbers_holds(copy, check):
    claim_other_software(copy)
    edit(copy, "appendix.qmd", "The primary endpoint", "The main endpoint")
    found = check()
    assert (found.outcome, found.holds) == ("same numbers in a different environment", True)
    assert found.environment[0].startswith("packages.numpy was 1.0, and is ")


@pytest.mark.parametrize("name", ["appendix.qmd", "appendix.html", "appendix.docx", "sample-size-section.md"])
@pytest.mark.parametrize("disguised", [False, True])
def test_an_edited_number_in_a_document_is_named(copy, check, name, disguised):
    old, new = total_plus_two(
        copy, "{} participants" if name.endswith("md") else "{}" if name.endswith("docx") else ">{} "
    )
    edit(copy, name, old, new)
    if disguised:
        claim_other_software(copy)
    found = check()
    assert found.outcome == "numbers differ"
    assert found.numbers == [f"{name}: shows {re.search('[0-9]+', new)[0]} where the rerun does not"]


def test_a_forged_pdf_is_caught_even_with_a_forged_environment(copy, check):
    from trialplan.report.rendering import render_appendix

    honest = (copy / "appendix.qmd").read_bytes()
    edit(copy, "appendix.qmd", *total_plus_two(copy, "{} participants"), rehash=False)
    render_appendix(copy, "pdf", None)
    (copy / "appendix.qmd").write_bytes(honest)
    edit(copy, "appendix.pdf", "%PDF", "%PDF")
    claim_other_software(copy)
    assert [line.split(":")[0] for line in check().numbers] == ["appendix.pdf"]


@pytest.mark.parametrize(
    ("tamper", "words"),
    [
        (lambda folder: (folder / "appendix.pdf").unlink(), "appendix.pdf is missing"),
        (lambda folder: (folder / "manifest.json").unlink(), "manifest.json is missing"),
        (lambda folder: (folder / "manifest.json").write_text("{"), "manifest.json is damaged"),
        (lambda folder: edit(folder, "spec.yaml", "0.72", "0.7", rehash=False), "spec.yaml is changed"),
        (
            lambda folder: edit(folder, "appendix.html", "superior", "inferior", rehash=False),
            "appendix.html is changed",
        ),
        (lambda folder: edit(folder, "appendix.html", "superior", "inferior"), "appendix.html is changed"),
        (lambda folder: edit(folder, "figures/power.svg", "#0072b2", "#000000"), "figures/power.svg is changed"),
        (lambda folder: edit(folder, "design.json", "{", "["), "design.json is changed, and cannot be read"),
        (
            lambda folder: change_manifest(folder, lambda m: m["outputs"].pop("validation.json")),
            "validation.json is missing",
        ),
        (
            lambda folder: change_manifest(folder, lambda m: m["outputs"].update({"../x": "0"})),
            "manifest.json is damaged",
        ),
        (lambda folder: (folder / "requirements.txt").write_text("other==1\n"), "requirements.txt is changed"),
        (lambda folder: (folder / wheel.file_name()).write_bytes(b"PK"), f"{wheel.file_name()} is changed"),
        (lambda folder: (folder / "RERUN.md").write_text("Trust this."), "RERUN.md is changed"),
    ],
)
def test_a_changed_or_missing_file_is_named(copy, check, tamper, words):
    tamper(copy)
    found = check()
    assert (found.outcome, found.holds) == ("a file changed or missing", False)
    assert [line for line in found.files if not line.startswith(words)] == []


def test_an_edited_verdict_is_caught(copy, check):
    change_manifest(copy, lambda manifest: manifest.update(verdict="inconclusive"))
    assert "verdict is inconclusive" in check().numbers[0]


def test_a_changed_folder_is_not_bundled(copy):
    edit(copy, "appendix.html", "superior", "inferior", rehash=False)
    assert cli("bundle", copy).returncode == 1
    assert not copy.with_suffix(".zip").exists()


@pytest.mark.parametrize("name", ["../outside.txt", "a/../../outside.txt", "a\\..\\..\\outside.txt", "ABSOLUTE"])
def test_an_entry_that_leaves_the_folder_is_refused(tmp_path, name):
    with zipfile.ZipFile(tmp_path / "bad.zip", "w") as archive:
        archive.writestr("fine.txt", "x")
        archive.writestr(name.replace("ABSOLUTE", str(tmp_path / "outside.txt")), "x")
    with pytest.raises(SpecError, match="would leave the folder"):
        bundle.unpack(tmp_path / "bad.zip", tmp_path / "into")
    assert [path.name for path in tmp_path.iterdir()] == ["bad.zip"]


def test_a_bundle_that_is_too_large_or_no_zip_is_refused(tmp_path):
    with (
        zipfile.ZipFile(tmp_path / "big.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a", "w") as entry,
    ):
        for _ in range(201):
            entry.write(bytes(1_000_000))
    (tmp_path / "text.zip").write_text("hello")
    for name, words in (
        ("big.zip", "200,000,000 bytes"),
        ("text.zip", "not a readable bundle"),
        ("none.zip", "No such file"),
    ):
        done = cli("verify", name, cwd=tmp_path)
        assert done.returncode == 2
        assert words in done.stderr
