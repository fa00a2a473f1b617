"""The JSON Schema and the reference say what the models say."""

import json
import re
from functools import cache

import jsonschema
import pytest
import yaml
from support import MEANS, SURVIVAL, cli, edited

import trialplan
from trialplan.cli.starting import write_spec
from trialplan.registry import DESIGNS
from trialplan.resources import CONFIG, ROOT, SCHEMA
from trialplan.schema.for_editors import json_schema
from trialplan.schema.forms import glossary, refused_by
from trialplan.schema.reference import reference
from trialplan.spec import reader, values
from trialplan.spec.model import Block

pytestmark = pytest.mark.xdist_group("schema")
EXAMPLES = [CONFIG / "trial.yaml", *sorted((CONFIG / "examples").rglob("*.yaml"))]
SIMON = {"design": "simon", "hypothesis": {"p0": 0.2, "p1": 0.4, "alpha": 0.05, "power": 0.8}}
STUDIES = [{"estimate": 0.6, "interval": [0.4, 0.9]}, {"estimate": 0.7, "interval": [0.5, 0.98]}]


@cache
def validator():
    return jsonschema.Draft7Validator(json.loads(SCHEMA.read_bytes()))


def faults(data):
    return [f"{error.json_path}: {error.message}" for error in validator().iter_errors(data)]


@cache
def as_an_editor_reads(path):
    """With numbers as numbers, where trialplan's own reader keeps text."""
    return json.loads(json.dumps(yaml.safe_load(path.read_bytes()), default=str))


def blocks_in(data, path=""):
    """The dotted path of each block whose keys are trialplan's, and not the user's."""
    if isinstance(data, dict):
        yield path
    for key, child in data.items() if isinstance(data, dict) else enumerate(data if isinstance(data, list) else ()):
        if key not in ("sources", "vary", "grid", "set", "where", "assurance"):
            yield from blocks_in(child, f"{path}{key}.")


def test_the_shipped_schema_and_the_reference_are_current():
    assert SCHEMA.read_text(encoding="utf-8") == json_schema(), "run `make reference`"
    assert (ROOT / "docs" / "reference.md").read_text(encoding="utf-8") == reference(), "run `make reference`"


def test_every_key_is_described_and_every_description_has_a_key():
    undescribed = set(re.findall(r'"(\w+)":{"description":""', json_schema()))
    assert not undescribed, "describe them in src/trialplan/schema/keys.yaml, and run `make reference`"
    blocks = [Block]
    for block in blocks:
        blocks += block.__subclasses__()
    known = {name for block in blocks for name in block.model_fields} | {"from_data", "from_studies"}
    known |= {f"{base.__name__}.{name}" for block in blocks for base in block.__mro__ for name in block.model_fields}
    assert set(glossary()["meanings"]) - known == set()
    assert set(glossary()["refused"]) <= {block.__name__ for block in blocks}


@pytest.mark.parametrize("entry", [entry for entry in DESIGNS if refused_by(entry.load("spec"))], ids=lambda e: e.name)
def test_keys_that_are_not_offered_are_refused(entry):
    example, _ = reader.read(CONFIG / "examples" / f"{entry.name}.yaml")
    looks = {"timing": [0.5], "efficacy": {"spending": "pocock"}}
    given = {"report.audience": "public", "hypothesis.margin": 1.3, "interim": looks, "interim.reached": [10]}
    for key in refused_by(entry.load("spec")):
        changes = {"interim": looks} if key == "interim.reached" else {}
        with pytest.raises(trialplan.SpecError, match=rf"({key}|{key.partition('.')[0]}) is not (used|available)"):
            trialplan.load_spec(edited(example, changes | {key: given.get(key, 1)}))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_is_valid_and_a_stray_key_in_any_block_is_not(path):
    data = as_an_editor_reads(path)
    assert faults(data) == []
    places = list(blocks_in(data))
    strays = faults(edited(data, {f"{place}stray_{index}_": 1 for index, place in enumerate(places)}))
    assert [place for index, place in enumerate(places) if f"stray_{index}_" not in str(strays)] == []


@pytest.mark.parametrize(
    ("base", "changes"),
    [
        (SURVIVAL, {"hypothesis.alpha": "2.5 %", "follow_up": "1.5 Years", "accrual.duration": "1e1"}),
        (SURVIVAL, {"endpoint.type": "Time-to-event", "analysis.test": "Log-rank", "time_unit": "month"}),
        (SURVIVAL, {"interim": {"timing": "50%", "efficacy": {"spending": "O’Brien-Fleming"}}}),
        (SURVIVAL, {"interim": {"timing": [0.3, 0.6], "futility": {"z": [None, 0], "binding": "no"}}}),
        (SURVIVAL, {"dropout": [{"until": "6 weeks", "hazard": 0.02}, {"hazard": 0.01}]}),
        (SURVIVAL, {"arms.1.hazard_ratio": {"from_studies": STUDIES}}),
        (SURVIVAL, {"arms.0.survival": {"from_studies": {"studies": STUDIES}}}),
        (MEANS, {"arms.1.mean": "−0.5", "arms.0.name": False, "trial.protocol_version": 1.1, "design": "Parallel"}),
        *((SURVIVAL, {"follow_up": f"9 {unit}s."}) for unit in values._UNITS),
        (SIMON, {}),
        (SIMON, {"design": {"type": "Simon", "criterion": "MiniMax"}}),
    ],
)
def test_what_trialplan_reads_the_schema_accepts(base, changes):
    trialplan.load_spec(data := edited(base, changes))
    assert faults(data) == []


@pytest.mark.parametrize(
    ("base", "changes"),
    [
        (SURVIVAL, {"hypothesis.alpha": 5}),
        (SURVIVAL, {"hypothesis.alpha": "0,05"}),
        (SURVIVAL, {"hypothesis.alpha": None}),
        (SURVIVAL, {"follow_up": "18 monts"}),
        (SURVIVAL, {"arms.1.hazard_ratio": "60%"}),
        (SURVIVAL, {"arms.1.allocation": "2:1"}),
        (SURVIVAL, {"arms.1.mean": 1}),
        (SURVIVAL, {"analysis.test": "welch"}),
        (SURVIVAL, {"analysis.test": 3}),
        (SURVIVAL, {"endpoint.type": "survival"}),
        (SURVIVAL, {"arms.0.survival": {"from_data": {"time": "t", "event": "e"}}}),
        (SIMON, {"design": "simmon"}),
        (SIMON, {"design": {"criterion": "minimax"}}),
        (SIMON, {"accrual": {"duration": 12}}),
    ],
)
def test_what_trialplan_refuses_the_schema_marks(base, changes):
    with pytest.raises(trialplan.SpecError):
        trialplan.load_spec(data := edited(base, changes))
    assert faults(data)


def test_init_brings_the_schema_and_the_data_that_the_spec_names(tmp_path):
    assert cli("init", "pilot_export", "--out", "my specs/a.yaml", cwd=tmp_path).returncode == 0
    spec = tmp_path / "my specs" / "a.yaml"
    named = spec.read_text(encoding="utf-8").splitlines()[0].removeprefix("# yaml-language-server: $schema=")
    assert spec.with_name(named).read_text(encoding="utf-8") == cli("schema", cwd=tmp_path).stdout
    assert trialplan.load_spec(spec).trial.id


def test_init_suggests_a_name_without_listing_them_all(tmp_path):
    with pytest.raises(trialplan.SpecError, match=r"^No design is named simmon. Did you mean simon\? `trialplan init"):
        write_spec("simmon", tmp_path / "trial.yaml")
    assert list(tmp_path.iterdir()) == []
