"""The wheel and the requirements that let a bundle, or a pipeline, do without any other copy of trialplan."""

import functools
import http.server
import io
import threading
import tomllib
import zipfile

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from trialplan.audit import requirements, wheel
from trialplan.audit.environment import code_hash, dependencies
from trialplan.audit.requirements import Pin
from trialplan.resources import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
NEEDED = {canonicalize_name(Requirement(each).name) for each in PROJECT["dependencies"]}


@pytest.fixture(scope="module")
def files():
    with zipfile.ZipFile(io.BytesIO(wheel.build("abc"))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_the_wheel_has_the_whole_package_and_no_spec_of_the_users(files):
    package = (path for path in (ROOT / "src/trialplan").rglob("*.*") if path.suffix != ".pyc")
    assert {path.relative_to(ROOT / "src").as_posix() for path in package} <= set(files)
    assert "trialplan/_shipped/config/examples/binary.yaml" in files
    assert not {"trialplan/_shipped/config/trial.yaml", "trialplan/_shipped/config/config.yaml"} & set(files)


@pytest.mark.parametrize(
    "changes",
    [
        {"trialplan/api.py": b"pass"},
        {"trialplan/_shipped/scripts/judge.py": b"pass"},
        {"start.pth": b"import os"},
        {"trialplan/api.cpython-311-x86_64-linux-gnu.so": b""},
        {"trialplan-0.dist-info/entry_points.txt": b"[console_scripts]\npip = other:main\n"},
        {},
    ],
    ids=lambda changes: next(iter(changes), "unchanged"),
)
def test_a_wheel_with_any_other_code_is_told_apart(files, changes, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.whl", "w") as archive:
        for name, content in (files | changes).items():
            archive.writestr(name, content)
    assert wheel.holds_only(tmp_path / "a.whl", code_hash()) == (not changes)


def test_the_shipped_hashes_are_those_of_the_locked_versions():
    locked = {pin.name: pin.version for pin in requirements.parse((ROOT / "requirements.lock").read_text())}
    everywhere = {pin.name: pin.version for pin in requirements.shipped() if not pin.system}
    assert everywhere.items() <= locked.items()
    assert set(everywhere) >= NEEDED
    assert requirements.unhashed(requirements.shipped()) is None


def test_the_conda_environment_names_every_dependency():
    listed = (ROOT / "environment.yml").read_text(encoding="utf-8").replace("matplotlib-base", "matplotlib").split()
    assert set(listed) >= NEEDED


@pytest.fixture
def index(tmp_path, monkeypatch):
    """A package index on this machine, with two files of one invented package."""
    (tmp_path / "invented").mkdir()
    files = {"invented-1.0.tar.gz": "a", "invented-1.0-py3-none-any.whl": "b", "invented-2.0.tar.gz": "c"}
    links = "".join(f'<a href="{name}#sha256={digit * 64}">{name}</a>' for name, digit in files.items())
    (tmp_path / "invented/index.html").write_text(links)
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setattr(requirements, "_index", lambda: {"endpoint": f"http://127.0.0.1:{server.server_port}/"})
        yield
        server.shutdown()


def test_a_version_that_is_not_locked_has_the_hashes_of_the_index(index):
    pins = requirements.for_any_system({"invented": "1.0"})
    assert pins == [Pin("invented", "1.0", "", ("a" * 64, "b" * 64))]
    assert requirements.parse(requirements.as_text(pins)) == pins


def test_if_one_package_has_no_hashes_none_has_and_that_is_said(index):
    pins = requirements.for_any_system({"invented": "1.0", "unknown": "3"})
    assert requirements.as_text(pins) == "invented==1.0\nunknown==3\n"
    assert "gave none for unknown 3" in requirements.unhashed(pins)


def test_what_only_windows_needs_is_listed_for_windows(index):
    text = requirements.as_text(requirements.for_any_system(dependencies()))
    assert [pin.system for pin in requirements.parse(text) if pin.name == "pyreadline3"] == ["win32"]
    assert requirements.follow_from(text, dependencies())
    for added in ("--extra-index-url elsewhere", 'invented==1.0 ; sys_platform == "win32"', "invented==1.0"):
        assert not requirements.follow_from(f"{text}{added}\n", dependencies())
