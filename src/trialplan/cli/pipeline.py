"""`trialplan ci`."""

import re
from pathlib import Path

from trialplan.audit.diff import Version, compare
from trialplan.audit.versions import find, git, in_git, spec_in_git
from trialplan.cli.running import run_and_report
from trialplan.report.amendment import for_pull_request
from trialplan.report.words import text
from trialplan.results.validation import Validation
from trialplan.spec.errors import SpecError, refusal
from trialplan.steps.trials import Trial, load_all


def regenerate(specs: list[Path], base: str, before: str, out: Path, summary: Path | None, cores: int | None) -> int:
    """Run the specs, and say in Markdown how each differs from the base revision."""
    if base and before:
        raise refusal("--before", "is given as well as --base. Keep one of them.")
    revision = base or before
    if not revision.strip("0"):  # a branch's first push has no base, which hosts report as zeros
        revision = ""
    trials = load_all(specs)
    commits = {name: _commit(revision, trial, forked=bool(base)) for name, trial in trials.items()}
    status = run_and_report(specs, out, cores, "local")
    report = "\n".join(_section(trial, revision, commits[name], out / name) for name, trial in trials.items())
    print(f"\n{report}", end="")
    if summary:
        with summary.open("a", encoding="utf-8") as file:
            file.write(report)
    return status


def _commit(revision: str, trial: Trial, forked: bool) -> str | None:
    """If `forked`, where this branch left the revision, so that later changes there are not shown as this branch's.

    None for a commit that is gone, as after a forced push, or a branch that the remote does not have yet.
    """
    if not revision:
        return None
    commands = [("merge-base", "--end-of-options", revision, "HEAD")] if forked else []
    for command in (*commands, ("rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}")):
        if found := git(*command, folder=trial.path.parent):
            return found.decode().strip()
    if re.fullmatch(r"[0-9a-f]{40,64}|origin/.+", revision):
        return None
    message = f"is {revision}, which git does not have. Fetch the whole history, or leave it out."
    raise refusal("--base" if forked else "--before", message)


def _section(trial: Trial, revision: str, commit: str | None, folder: Path) -> str:
    validation = Validation.read(folder / "validation.json")
    parts = [f"## {text(trial.spec.trial.id)}", f"Simulation check: **{validation.verdict}**."]
    parts += filter(None, [validation.caveat()])
    parts += [f"- {claim.message}" for claim in validation.claims if claim.message]
    if commit:
        parts.append(_changes(trial, commit, folder))
    elif revision:
        parts.append(f"**Not compared:** git does not have {text(revision)}, so the spec may have changed.")
    else:
        parts.append("There is no earlier revision to compare with.")
    return "\n\n".join(part.strip() for part in parts) + "\n"


def _changes(trial: Trial, commit: str, folder: Path) -> str:
    raw = in_git(commit, f"./{trial.path.name}", trial.path.parent)
    if raw is None:
        return "This spec is new."
    name, remarks = trial.path.name, list[str]()
    try:
        before = Version.calculated(spec_in_git(raw, name, commit, f"./{name}", remarks.append, trial.path.parent))
    except SpecError:
        return "The base revision's spec gives no design, so there is nothing to compare."
    return "\n\n".join([*map(text, remarks), for_pull_request(compare(before, find(str(folder))))])
