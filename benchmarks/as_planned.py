"""Each design's power as planned, against simulation, with each assumption of its example a fifth lower in turn.

Run it with `python benchmarks/as_planned.py [NAME...]`. It lists the gaps that are too large for chance and tolerance.
"""

import re
import sys

import trialplan
from trialplan.registry import DESIGNS
from trialplan.resources import CONFIG
from trialplan.simulation import runner
from trialplan.spec.base import dotted_keys
from trialplan.spec.changes import Changes, is_assumption

TRIALS = 3000


def gaps(entry):
    spec = trialplan.load_spec(CONFIG / "examples" / f"{entry.name}.yaml")
    design, changes = trialplan.calculate(spec), Changes(spec)
    keys = [key for key in dotted_keys(spec) if is_assumption(key) and changes.is_number(key) and changes.planned(key)]
    for key in {re.sub(r"(points|periods)\.\d+", "", key): key for key in keys}.values():
        try:
            other = changes.assuming({key: 0.8 * changes.planned(key)})
        except trialplan.SpecError:
            continue
        if (calculated := entry.load("evaluator")(other, design)) is not None:
            chunk = runner.run(
                entry.load("simulator").trials(other, design, "h1"), design.sample_size.total, 1, key, TRIALS
            )
            yield key, calculated, runner.combine([chunk], TRIALS).power


def main():
    found = []
    for entry in (
        entry for entry in DESIGNS if entry.load("evaluator") and entry.name in (sys.argv[1:] or [entry.name])
    ):
        for key, calculated, simulated in gaps(entry):
            found.append(abs(calculated - simulated.value))
            if found[-1] > 0.01 + 3.3 * simulated.mcse:
                print(
                    f"{entry.name}, {key}: {calculated:.3f} calculated, {simulated.value:.3f} simulated",
                    flush=True,
                )
    print(
        f"{len(found)} variations; the mean gap is {100 * sum(found) / len(found):.2f} points, and the largest "
        f"{100 * max(found):.1f}."
    )


if __name__ == "__main__":
    main()
