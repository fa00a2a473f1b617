"""What the tests share: small specs, and ways to run the product."""

import copy
import re
import subprocess
import sys

import pytest
import yaml

import trialplan
from trialplan import api
from trialplan.registry import entry_for
from trialplan.report import appendix, sources

HEADER = {"spec_version": 1, "trial": {"id": "T1", "title": "An invented trial"}}
MEANS = {
    "endpoint": {"type": "continuous"},
    "arms": [{"name": "Control", "mean": 0, "sd": 1}, {"name": "Drug", "mean": 0.5}],
    "hypothesis": {"alpha": 0.025, "sides": 1, "power": 0.8},
}
PROPORTIONS = {
    "endpoint": {"type": "binary"},
    "arms": [{"name": "Control", "proportion": 0.3}, {"name": "Drug", "proportion": 0.5}],
    "hypothesis": {"alpha": 0.025, "sides": 1, "power": 0.8},
}
SURVIVAL = {
    "endpoint": {"type": "time_to_event"},
    "arms": [{"name": "Control", "survival": {"median": 12}}, {"name": "Drug", "hazard_ratio": 0.6}],
    "hypothesis": {"alpha": 0.025, "sides": 1, "power": 0.8},
    "accrual": {"duration": 12},
    "follow_up": 18,
}


def edited(base, changes=None, **top):
    """A copy of a spec with some keys, named by dotted path, set to new values; None removes a key."""
    data = copy.deepcopy(HEADER | base)
    for path, value in ((changes or {}) | top).items():
        *parents, last = path.split(".")
        block = data
        for step in parents:
            block = block[int(step)] if isinstance(block, list) else block.setdefault(step, {})
        if value is None:
            block.pop(last, None)
        else:
            block[last] = copy.deepcopy(value)
    return data


def load(base, changes=None, **top):
    return trialplan.load_spec(edited(base, changes, **top))


def design(base, changes=None, **top):
    return trialplan.calculate(load(base, changes, **top))


def refusal(base, changes=None, **top):
    with pytest.raises(trialplan.SpecError) as caught:
        design(base, changes, **top)
    return str(caught.value)


def simulated(base, changes=None, iterations=20_000, **top):
    return trialplan.validate(load(base, {"simulation.iterations": iterations} | (changes or {}), **top))


def documents(spec, validation=None):
    """The appendix and the sample-size section, as Markdown."""
    result = trialplan.calculate(spec)
    validation = validation or trialplan.validate(spec)
    writer = entry_for(spec).load("report")(spec, result)
    explored = api.explore(spec, result)
    whole = "\n\n".join(each.markdown() for each in appendix.sections(writer, validation, explored, {"trialplan": "0"}))
    return whole, sources.protocol_section(writer, validation, explored)


def borne_out(spec, within, evaluated_within=1e-9):
    """No claim fails, simulation and the evaluator give the power, and the text resolves. Returns the
    check and text."""
    result, validation = trialplan.calculate(spec), trialplan.validate(spec)
    assert [claim.message for claim in validation.claims if claim.verdict == "fail"] == []
    assert validation.scenarios["h1"].rejection_rate == pytest.approx((result.attained or result).power, abs=within)
    assert entry_for(spec).load("evaluator")(spec, result) == pytest.approx(result.power, abs=evaluated_within)
    text = "\n".join(documents(spec, validation))
    assert leaks(text) == []
    return validation, text


def leaks(text):
    """Signs of a value or a reference that did not resolve."""
    return re.findall(r"\b(?:nan|inf|NaN)\b|[a-z,] None\b|None [%(]|\de[-+]\d|@(?:sec|tbl|fig|eq)-\w+\?|\?@", text)


def save(path, base, changes=None, **top):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(yaml.safe_dump(edited(base, changes, **top), sort_keys=False, allow_unicode=True), encoding="utf-8")
    return path


def cli(*arguments, cwd=None, env=None):
    command = [sys.executable, "-m", "trialplan", *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, encoding="utf-8", check=False)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def as_planned(spec, result):
    """The power of a finished design, if this spec's assumptions hold."""
    return entry_for(spec).load("evaluator")(spec, result)
