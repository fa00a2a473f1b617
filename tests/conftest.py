import json
import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("support")
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--sweep", action="store_true", help="run the tests that have a long form, in that form")
    parser.addoption("--quarto", action="store_true", help="run the tests that need Quarto, and fail without it")


def pytest_collection_modifyitems(config, items):
    if config.getoption("sweep"):
        items[:] = [item for item in items if "sweep" in item.fixturenames]
    if config.getoption("quarto"):
        items[:] = [
            item for item in items if "engine" in item.fixturenames and item.callspec.params["engine"] == "quarto"
        ]


@pytest.fixture
def sweep(request):
    """Whether a test that has a short and a long form is to take the long one."""
    return request.config.getoption("sweep")


@pytest.fixture(params=["embedded", "quarto"])
def engine(request, monkeypatch):
    """Each renderer in turn. `make quarto` installs Quarto and runs these."""
    from trialplan.report import rendering

    if request.param == "embedded":
        monkeypatch.setattr(rendering.shutil, "which", lambda _: None)
    elif rendering.renderer()["name"] != "quarto":
        (pytest.fail if request.config.getoption("quarto") else pytest.skip)("Quarto 1.6 or later is not installed")
    assert rendering.renderer()["name"] == request.param
    return request.param


@pytest.fixture
def calculated_once(monkeypatch):
    """For a test that needs one design for its numbers, again for its simulation and again for its documents."""
    from trialplan import api

    calculate, designs = api.calculate, {}

    def remembered(spec):
        if (key := json.dumps(spec.numeric_part())) not in designs:
            designs[key] = calculate(spec)
        return designs[key]

    monkeypatch.setattr(api, "calculate", remembered)
