"""Today's code against the pins. `make test` takes a sample; `make pins` compares them all."""

import copy

import pytest
from release import pins, surface

from trialplan.files import sha256

NAMES = list(pins.stored("released/specs"))
WHOLE = [f"example/{name}" for name in ("trial", "binary", "count", "crossover", "dunnett_continuous", "simon")]
_SLOW = ("mams", "seamless", "adaptive_rmst", "multi_arm_survival", "stratified", "randomized_two_stage")
QUICK = [name for name in NAMES if name.startswith("refusal/") or name.endswith(("/01", "/0"))]
QUICK = [name for name in QUICK if not name.split("/")[1].startswith(_SLOW)]


@pytest.mark.parametrize("name", WHOLE)
def test_an_example_gives_its_pinned_numbers_and_text(name):
    found = pins.observe(name)
    assert pins.broken_promises(name, found) + pins.changes(name, found) == []


def test_drawn_specs_give_their_pinned_designs_and_refusals():
    found = {name: pins.observe(name, whole=False) for name in QUICK}
    faults = {
        name: pins.broken_promises(name, each) + pins.changes(name, each, ["design", "refusal"])
        for name, each in found.items()
    }
    assert len(found) > 60
    assert {name: lines for name, lines in faults.items() if lines} == {}


def test_no_pinned_design_breaks_a_promise():
    """Whatever `--update` has written since the release."""
    for name in pins.stored("released/promises"):
        found = {part: records[name] for part in pins.PARTS if name in (records := pins.stored(f"current/{part}"))}
        assert pins.broken_promises(name, found) == [], name


def test_the_released_names_are_all_still_there():
    assert set(pins.stored("released/surface")["names"]) - surface.names() == set()


def test_what_was_recorded_at_the_release_is_never_written_again():
    files = sorted((pins.HERE / "released").iterdir())
    assert sha256(b"".join(file.read_bytes() for file in files))[:16] == "8a61459a725bb477"


def test_a_changed_size_word_or_key_is_noticed():
    name = "example/trial"
    pinned = {part: pins.stored(f"current/{part}")[name] for part in ("design", "exploration", "simulation", "text")}
    found = copy.deepcopy(pinned)
    found["design"]["sample_size"]["total"] += 2
    found["text"]["protocol"] = found["text"]["protocol"].replace("randomize", "enrol")
    del found["design"]["expected_events"]["h0"]
    assert pins.changes(name, pinned) == []
    assert [line.split()[0] for line in pins.changes(name, found)] == [
        "design.sample_size.total",
        "design.expected_events.h0",
        "text.protocol:",
    ]
    broken = [line.split()[0] for line in pins.broken_promises(name, found)]
    assert broken == ["sample_size.total", "design.expected_events.h0"]
