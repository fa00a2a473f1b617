"""Binding each number in a document's prose to the result, or the key of the spec, that its words say it is."""

import itertools
import re
from pathlib import Path

import yaml

from trialplan.evidence.origin import evidence_of
from trialplan.registry import entry_for
from trialplan.report import sources
from trialplan.report.words import plain
from trialplan.version import __version__

MEANINGS = yaml.safe_load(Path(__file__).with_suffix(".yaml").read_text(encoding="utf-8"))
_NUMBER = re.compile(r"(?<![\w.^{])(\d+(?:,\d{3})*(?:\.(\d+))?)(%| percentage point)?")
_NOT_RESULTS = re.compile(rf"(?m)^\|.*|(?s:^## References.*)|\b(19|20)\d\d(?=[);])|{re.escape(__version__)}")
"""Tables, references, the years of citations, and the software's version."""


def _values(data, path=""):
    """By dotted path: every number in a record, the length of each list, and the numbers inside its text."""
    if isinstance(data, dict | list):
        yield from [(f"{path}.length", len(data))] * isinstance(data, list)
        for key, each in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _values(each, f"{path}.{key}" if path else key)
    elif isinstance(data, int | float) and not isinstance(data, bool):
        yield path, abs(data)
    elif isinstance(data, str):
        for digits, _, percent in _NUMBER.findall(data):
            yield path, float(digits.replace(",", "")) / (100 if percent else 1)


def _around(prose, found):
    """The number's sentence, with @ for it, # for the others, and no signs."""
    before, after = (
        _NUMBER.sub(lambda other: f"#{other[3] or ''}", part)
        for part in (prose[: found.start()], prose[found.end(1) :])
    )
    sentence = re.split(r"\n|\. ", before)[-1] + "@" + re.split(r"\n|\. |\.$", after)[0]
    return re.sub("−(?=[@#])", "", sentence)


def _keys_meant(sentence):
    for words, keys in MEANINGS.items():
        if match := re.search(words, sentence):
            arm = match.groupdict().get("arm")
            return keys.replace("ARM", str(ord(arm) - ord("A")) if arm else r"\d+").split()
    return []


def _is_shown(found, value):
    shown, step = float(found[1].replace(",", "")), 10.0 ** -len(found[2] or "")
    scale = 100 if found[3] else 1
    above = 1 if scale == 1 and 0 < shown < 0.1 else 0.5  # a cut-off for p is rounded down
    return -0.5001 <= (scale * value - shown) / step <= above + 0.0001


def untraced(markdown, records, arms=(), names=()):
    """The sentence of each number that is not, as rounded for print, a value of the keys that its words stand for."""
    prose, values, wrong = plain(_NOT_RESULTS.sub("", markdown)), list(_values(records)), []
    masks = dict.fromkeys(names, "NAME") | {name: f"ARM{chr(ord('A') + index)}" for index, name in enumerate(arms)}
    for name in sorted(masks, key=len, reverse=True):
        opening = f"(?i:{re.escape(name[0])})" if name in names else re.escape(name[0])
        prose = re.sub(rf"(?<!\w){opening}{re.escape(name[1:])}(?!\w)", masks[name], prose)
    for found in _NUMBER.finditer(prose):
        keys = _keys_meant(sentence := _around(prose, found))
        paths = {
            form for path, value in values if _is_shown(found, value) for form in (path, re.sub(r"\.\d+", "", path))
        }
        if keys != ["any"] and not any(re.fullmatch(key, path) for key in keys for path in paths):
            wrong.append(f"{found[1]} in “{sentence}” is not {' or '.join(keys) or 'known'}")
    return wrong


def untraced_in_documents(spec, design, validation, explored):
    """In the summary, the key numbers and the sample-size section."""
    writer, evidence = entry_for(spec).load("report")(spec, design), evidence_of(spec)
    given, result = writer.spec.model_dump(mode="json"), design.to_dict()
    sizes = [look["sample_size"] or 0 for look in result.get("looks", [])]
    estimates = evidence.estimates if evidence else []
    each_arm = [arm for arm in given.get("arms") or [] for _ in range(arm.get("count") or 1)]
    if hasattr(spec, "names"):
        given["arms"] = each_arm
    control = given.get("reference") or next(iter(each_arm), {})
    records = result | {
        "stated": result["attained"] or result,
        "spec": given,
        "simulated": {
            kind: [claim.simulated for claim in validation.claims if claim.kind == kind] for kind in ("power", "alpha")
        },
        "iterations": [each.iterations for each in validation.scenarios.values()],
        "robustness": explored.to_dict().get("robustness"),
        "evidence": [{"patients": each.patients, "events": each.events, "end": each.followed_to} for each in estimates],
        # What the prose works out for itself.
        "confidence_for_equivalence": 1 - 2 * (given.get("hypothesis", {}).get("alpha") or 0),
        "treated_mean": (control.get("mean") or 0) + (result.get("effect", {}).get("difference") or 0),
        "experimental_arms": len(each_arm) - 1,
        "first_stage_per_arm": sizes[0] / 2 if sizes else None,
        "stage_sizes": [later - earlier for earlier, later in itertools.pairwise(sizes)],
    }
    rows = [": ".join(row) for row in writer.key_numbers()]
    markdown = "\n\n".join([writer.summary(), *rows, sources.protocol_section(writer, validation, explored)])
    arms = getattr(spec, "names", None) or [arm["name"] for arm in given.get("arms") or []]
    endpoints = [given.get("endpoint"), given.get("intermediate_endpoint"), *given.get("endpoints", [])]
    return untraced(markdown, records, arms, [each["name"] for each in endpoints if each and each.get("name")])
