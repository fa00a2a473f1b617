"""A run parses a data file no more often than it must, and still notices a change."""

import pytest
from support import MEANS, save

from trialplan import SpecError
from trialplan.data import formats
from trialplan.steps.trials import Trial

ASKED = {"from_data": {"file": "pilot.csv", "column": "y"}}


@pytest.fixture
def parsed(tmp_path, monkeypatch):
    (tmp_path / "pilot.csv").write_text("y\n1\n2\n3\n")
    files, parse = [], formats.parse
    monkeypatch.setattr(formats, "parse", lambda raw, *rest: files.append(raw) or parse(raw, *rest))
    return files


def test_known_estimates_are_reused_until_the_file_changes(tmp_path, parsed):
    path = save(tmp_path / "trial.yaml", MEANS, {"arms.0.mean": ASKED, "arms.0.sd": ASKED})
    first = Trial.load(path)
    assert Trial.load(path, first.as_known()).estimates() == first.estimates()
    assert len(parsed) == 1
    (tmp_path / "pilot.csv").write_text("y\n1\n3\n5\n")
    assert Trial.load(path, first.as_known()).spec.arms[0].sd == 2


def test_a_fault_elsewhere_in_the_spec_is_reported_before_the_data_are_read(tmp_path, parsed):
    with pytest.raises(SpecError) as caught:
        Trial.load(save(tmp_path / "trial.yaml", MEANS, {"arms.0.sd": ASKED, "hypothesis.alpha": 5}))
    assert ([problem.key for problem in caught.value.problems], parsed) == (["hypothesis.alpha"], [])
