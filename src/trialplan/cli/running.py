"""`trialplan run`."""

from pathlib import Path

from trialplan.audit.manifest import MANIFEST, Manifest
from trialplan.cli import CHECK_FAILED, warn
from trialplan.cli.terminal import warnings
from trialplan.registry import entry_for
from trialplan.report import fonts
from trialplan.report.words import sentences
from trialplan.results.validation import Validation
from trialplan.steps.engine import run_workflow
from trialplan.steps.rerun import staleness
from trialplan.steps.staleness import has_design
from trialplan.steps.trials import load_all
from trialplan.steps.verdicts import verdict_of
from trialplan.workload import check_design


def run_and_report(specs: list[Path], out: Path, cores: int | None, profile: str) -> int:
    trials = load_all(specs)
    for name, trial in trials.items():
        for notice in trial.notices():
            warn(f"{name}: {notice}")
    (name, trial), *others = trials.items()
    if not others and not has_design(trial, out / ".work" / name):
        check_design(trial.spec)  # a job would refuse it too, but only after the seconds that Snakemake takes to start
    run_workflow(trials, out, cores, profile, warn)
    for name, trial in trials.items():
        written = (out / ".work" / name / "appendix.qmd").read_text(encoding="utf-8")
        if lack := fonts.warning(written, trial.files().get("report.font")):
            warn(f"{name}: {lack}")
        design = entry_for(trial.spec).load("result").read(out / ".work" / name / "design.json")
        for warning in warnings(trial.spec, design):
            warn(f"{name}: {warning}")
    verdicts = [_report(out / name, out / ".work" / name) for name in trials]
    return CHECK_FAILED if "fail" in verdicts else 0


def check_results(specs: list[Path], out: Path, cores: int | None) -> int:
    status = 0
    for name, trial in load_all(specs).items():
        if reasons := staleness(trial, out / name, cores, warn):
            print(f"{out / name} is stale; `trialplan run` brings it up to date:", *reasons, sep="\n  ")
        else:
            check = Validation.read(out / name / "validation.json")
            print(sentences(f"{out / name} is up to date; simulation check: {check.verdict}.", check.caveat()))
        if reasons or Manifest.read(out / name / MANIFEST).verdict == "fail":
            status = CHECK_FAILED
    return status


def _report(folder: Path, staged: Path) -> str:
    for name, _ in Manifest.read(folder / MANIFEST).faults(folder):
        warn(f"{folder / name} was edited, and is left as it is. Rename it to get the generated one back.")
    verdict, (line, *details) = verdict_of(staged, folder)
    print(line, flush=True)
    for detail in details:
        warn(detail)
    return verdict
