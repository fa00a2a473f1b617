"""Every example means the same when its options, numbers, probabilities and times are typed in other ways."""

import re

import pytest
import yaml

import trialplan
from trialplan.registry import DESIGNS
from trialplan.resources import CONFIG
from trialplan.spec.changes import Changes
from trialplan.spec.values import DAYS_IN

TEXTS = (
    r"trial|estimand|sources|spec_version|.*\.(name|units?|events?|categories|to|file|time|group|level|adjust|where)"
)
CHANCES = r".*\.(alpha|power|proportion|probability|p0|p1|share|prevalence|target|icc|timing|toxicity|skeleton|cure)"
TIMES = r"(.*\.)?(median|follow_up|follow_up_per_patient|duration|by|until|at|tau|scale|interim_time)"
WIDE = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}


def retyped(value, key, unit, spell):
    if re.fullmatch(TEXTS, key):
        return value
    if isinstance(value, dict):
        return {name: retyped(each, f"{key}.{name}".lstrip("."), unit, spell) for name, each in value.items()}
    if isinstance(value, list):
        return [retyped(each, key, unit, spell) for each in value]
    if isinstance(value, bool):
        return spell("Yes" if value else "No")
    if isinstance(value, str):
        return spell(value.title().replace("_", "-")) if re.fullmatch(r"[a-z_0-9]+", value) else value
    if re.fullmatch(CHANCES, key):
        return spell(f"{100 * value:.10g}\u00a0%")
    if re.fullmatch(TIMES, re.sub(r"^(assurance\..*)\.(mean|sd)$|\.(low|high)$", r"\1", key)):
        return spell(f"{value * DAYS_IN[unit]!r}\u00a0Days")
    return spell(f"{value:.10e}".replace("-", "−"))


def meaning(spec):
    """With the values that `sensitivity` keeps as typed read by their keys."""
    block, changes = spec.sensitivity, Changes(spec)
    asked = block and (
        [changes.values(key, typed) for key, typed in [*block.vary.items(), *block.grid.items()]],
        [changes.assuming(scenario.set).as_given() for scenario in block.scenarios],
    )
    return type(spec), spec.as_given() | {"sensitivity": asked}


@pytest.mark.parametrize("name", [*(entry.name for entry in DESIGNS), "sensitivity", "earlier_studies", "larynx"])
def test_an_example_typed_otherwise_is_the_same_spec(name, tmp_path, monkeypatch):
    monkeypatch.chdir(CONFIG / "examples")
    (tmp_path / "data").symlink_to(CONFIG / "examples" / "data")
    data = yaml.load((CONFIG / "examples" / f"{name}.yaml").read_bytes(), yaml.CSafeLoader)
    unit, expected = data.get("time_unit", "months"), meaning(trialplan.load_spec(data))
    assert meaning(trialplan.load_spec(retyped(data, "", unit, lambda text: text.translate(WIDE)))) == expected
    typed = yaml.dump(retyped(data, "", unit, str), Dumper=yaml.CSafeDumper, allow_unicode=True, sort_keys=False)
    (tmp_path / "typed.yaml").write_text(typed, encoding="utf-16", newline="\r\n")
    assert meaning(trialplan.load_spec(tmp_path / "typed.yaml")) == expected
