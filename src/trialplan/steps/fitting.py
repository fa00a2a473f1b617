"""The step that analyses patient data and earlier studies."""

from pathlib import Path

from trialplan.evidence.origin import evidence_of
from trialplan.loading import load_file
from trialplan.steps.staleness import stamp
from trialplan.steps.trials import Trial, refusing


def fit(path: str, estimates: str, output: str, text: str | None = None) -> None:
    """`estimates` are those that the other rules were planned with; these have to be the same.

    `text` is the spec as the run first saw it.
    """
    spec = Path(path)
    with refusing(Path(output).parent):
        trial = Trial(load_file(spec, text=text, checks=True), spec)
    evidence = evidence_of(trial.spec)
    if evidence is None or trial.estimates() != estimates:
        raise RuntimeError("the data were changed after the run began; run it again")
    evidence.write(output)
    stamp(output, estimates)
