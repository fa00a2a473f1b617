"""What trialplan gives for a fixed set of specs, kept so that no change of behaviour passes unseen.

`released/` was recorded at the first release and is never written again: the specs, their sizes and bounds, and the
names that programs rely on. `current/` holds all that today's code gives for those specs, a file for each part.

    python tests/release/pins.py [--only TEXT]                  compare, and print what differs
    python tests/release/pins.py --update PART... [--only TEXT] the same, and record those parts anew
"""

import argparse
import difflib
import json
import lzma
import math
import os
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import trialplan
from trialplan import api
from trialplan.cli.terminal import describe
from trialplan.evidence.origin import Supply, evidence_of
from trialplan.files import sha256
from trialplan.loading import checked
from trialplan.registry import entry_for
from trialplan.report import appendix, sources
from trialplan.resources import EXAMPLES
from trialplan.spec import reader

HERE = Path(__file__).parent
PARTS = ("refusal", "evidence", "design", "exploration", "simulation", "text", "text_digest")
TRIALS = 1000
_SIZE_OR_BOUND = re.compile(
    r"\b(sample_size|per_arm|(control_)?events|control_size|clusters\.(total|size)|stages|rule|cut_offs|boundaries"
    r"|decision_table|critical_\w+|(efficacy|futility|harm|nominal)_(z|p|bound|at_least|at_most))\b"
)
_UNSTABLE = re.compile(r"\bderived\b")
"""What the worked formula shows, which the manual excludes from the interface."""


@cache
def stored(name):
    """A file's records, by the name of their spec."""
    if not (path := HERE / f"{name}.jsonl.xz").exists():
        return {}
    return dict(map(json.loads, lzma.decompress(path.read_bytes()).splitlines()))


def store(name, records):
    lines = (json.dumps(item, ensure_ascii=False) + "\n" for item in sorted(records.items()))
    (HERE / f"{name}.jsonl.xz").write_bytes(lzma.compress("".join(lines).encode(), preset=9))


def observe(name, whole=True):
    """What today's code gives for one spec, by part. Only the design is found, unless `whole`."""
    given, example = stored("released/specs")[name], name.startswith("example/")
    found = {}
    try:
        spec = checked(*reader.parse(given.encode(), "trial.yaml"), Supply(fetch=_data_file, checks=True))
        design = trialplan.calculate(spec)
        found["design"] = design.to_dict()
        if example and (evidence := evidence_of(spec)):
            found["evidence"] = evidence.to_dict()
        if not whole:
            return found
        explored = api.explore(spec, design)
        settings = spec.simulation.model_copy(update={"iterations": TRIALS if example else 100})
        short = spec.model_copy(update={"simulation": settings})
        check = api.judge(short, design, [api.simulate(short, design, each) for each in spec.simulated_scenarios()])
    except trialplan.SpecError as error:
        return found | {"refusal": str(error)}
    text = _documents(spec, design, check, explored)
    if example:
        return found | {"exploration": explored.to_dict(), "simulation": check.to_dict(), "text": text}
    return found | {"text_digest": {part: sha256(words.encode())[:8] for part, words in text.items()}}


def _data_file(name):
    return (EXAMPLES / name).read_bytes() if (EXAMPLES / name).is_file() else None


def _documents(spec, design, check, explored):
    writer = entry_for(spec).load("report")(spec, design)
    text = {each.name: each.markdown() for each in appendix.sections(writer, check, explored, {"trialplan": "0"})}
    text["protocol"] = sources.protocol_section(writer, check, explored)
    text["terminal"] = describe(spec, design)
    text["crosscheck"] = writer.crosscheck(explored) or ""
    version = re.compile(rf"(trialplan (version )?){re.escape(trialplan.__version__)}")
    return {part: version.sub(r"\g<1>0", words) for part, words in text.items()}


def leaves(value, path=""):
    """Each plain value, and each empty list or block, by dotted path."""
    if value and isinstance(value, dict | list):
        for key, child in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(child, f"{path}.{key}" if path else str(key))
    else:
        yield path, value


def differences(pinned, found):
    before, after = dict(leaves(pinned)), dict(leaves(found))
    for path in before | after:
        old, new = before.get(path, "absent"), after.get(path, "absent")
        if isinstance(old, float) and isinstance(new, float) and math.isclose(old, new, rel_tol=1e-7, abs_tol=1e-10):
            continue
        if isinstance(old, str) and isinstance(new, str) and old != new and "\n" in old + new:
            changes = difflib.unified_diff(old.splitlines(), new.splitlines(), n=0, lineterm="")
            yield "\n    ".join([f"{path}:", *(line for line in list(changes)[2:] if not line.startswith("@@"))])
        elif old != new:
            yield f"{path} was {old!r}, and is {new!r}"


def changes(name, found, parts=PARTS):
    """How the parts differ from those in `current/`."""
    pinned = {part: stored(f"current/{part}")[name] for part in parts if name in stored(f"current/{part}")}
    return list(differences(pinned, {part: found[part] for part in parts if part in found}))


def promises(found):
    """What must hold for good: a design's sizes and bounds, and the keys of each result."""
    stable = ((path, value) for path, value in leaves(found["design"]) if not _UNSTABLE.search(path))
    values = {path: value for path, value in stable if _SIZE_OR_BOUND.search(path)}
    results = {part: found[part] for part in ("evidence", "design", "exploration", "simulation") if part in found}
    return {"values": values, "keys": sorted(_keys(results))}


def _keys(results):
    paths = (re.sub(r"\.\d+(?=\.|$)", "[]", path) for path, _ in leaves(results) if not _UNSTABLE.search(path))
    return {re.sub(r"(notes)\[.*", r"\1", path).removesuffix("[]") for path in paths}


def broken_promises(name, found):
    if (promised := stored("released/promises").get(name)) is None:
        return []
    if "design" not in found:
        return [f"the release gave a design, and now: {found['refusal']}"]
    values, keys = dict(leaves(found["design"])), _keys(found)
    keys |= {key[: match.start()] for key in keys for match in re.finditer(r"[.\[]", key)}
    broken = list(differences(promised["values"], {path: values.get(path, "absent") for path in promised["values"]}))
    return broken + [f"{key} is gone" for key in promised["keys"] if key.partition(".")[0] in found and key not in keys]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", default="", metavar="TEXT", help="only the specs whose names match this pattern")
    parser.add_argument("--update", nargs="+", default=[], choices=PARTS, metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--designs", action="store_true", help="compare only the designs, which is much quicker")
    asked = parser.parse_args()
    names = [name for name in stored("released/specs") if re.search(asked.only, name)]
    parts = ["design"] if asked.designs else PARTS
    if not set(asked.update) <= set(parts):
        parser.error("with --designs, only the design can be updated")
    with ProcessPoolExecutor() as pool:
        observed = dict(zip(names, pool.map(partial(observe, whole=not asked.designs), names), strict=True))
    others, failed = [part for part in parts if part not in asked.update], 0
    for name, found in observed.items():
        broken = [f"RELEASED: {line}" for line in broken_promises(name, found)]
        if lines := broken + changes(name, found, parts):
            print(name, *lines[:40], sep="\n  ")
        failed += bool(broken or changes(name, found, others))
    for part in asked.update:
        changed = {name for name, found in observed.items() if changes(name, found, [part])}
        kept = {name: record for name, record in stored(f"current/{part}").items() if name not in changed}
        store(f"current/{part}", kept | {name: observed[name][part] for name in changed if part in observed[name]})
    print(f"{len(names)} specs compared; {failed} differ{' in other parts' if asked.update else ''}.")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
