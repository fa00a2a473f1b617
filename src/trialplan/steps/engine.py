"""Starting Snakemake on the shipped workflow, and following its progress."""

import fcntl
import os
import re
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from pathlib import Path

from trialplan.files import write_json
from trialplan.resources import ROOT
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.values import either
from trialplan.steps import WorkflowError
from trialplan.steps.publish import kept_files
from trialplan.steps.trials import Trial, refusals
from trialplan.workload import check_before_running

_SNAKEMAKE = "import trialplan.steps, snakemake.cli; snakemake.cli.main()"
"""The first import spares Snakemake the same garbage collection as it does the jobs."""


def run_workflow(
    trials: dict[str, Trial], out: Path, cores: int | None, profile: str = "local", say: Callable[[str], None] = print
) -> None:
    """Bring the results of these trials up to date. Raises SpecError if no design can meet a spec."""
    folder = _profile(profile)
    for trial in trials.values():
        check_before_running(trial.spec)
    work = out.resolve() / ".work"
    work.mkdir(parents=True, exist_ok=True)
    (work / ".gitignore").write_text("*\n")
    # The system frees this lock once this process and Snakemake are both gone; Snakemake's own outlives a killed run.
    with (work / ".lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            say(f"Waiting for another run that is using {out}.")
            fcntl.flock(lock, fcntl.LOCK_EX)
        specs = [str(trial.path) for trial in trials.values()]
        known: dict[str, dict[str, str]] = {}
        for path, found in (item for trial in trials.values() for item in trial.as_known().items()):
            known.setdefault(path, {}).update(found)
        write_json(work / ".config.json", {"specs": specs, "results": str(work.parent), "known": known})
        command = [sys.executable, "-c", _SNAKEMAKE, "--snakefile", str(ROOT / "Snakefile"), "--directory", str(work)]
        command += ["--configfile", str(work / ".config.json"), "--workflow-profile", str(folder)]
        command += ["--cores", str(cores or "all"), *(["--local-cores", str(cores)] if cores else [])]
        command += ["--nolock", "--rerun-incomplete", "--keep-going", "--nocolor"]
        failed_logs = _follow(command, work, lock.fileno(), say)
        for sentence in kept_by_publishing(trials, out):
            say(sentence)
        if edits := list(edits_meanwhile(trials, finished=failed_logs is None)):
            raise WorkflowError("\n".join(edits))
        if failed_logs is not None and (problems := refusals(trials, work)):
            raise SpecError(problems)
    if failed_logs is not None:
        logs = failed_logs or [work / ".snakemake.log"]
        reasons = [
            f"{log}: {(log.read_text(errors='replace').strip().splitlines() or ['the job was stopped'])[-1]}"
            for log in logs
        ]
        raise WorkflowError("\n".join(["The run did not finish; see:", *reasons]))


def kept_by_publishing(trials: dict[str, Trial], out: Path) -> Iterator[str]:
    for name in trials:
        yield from (f"{out / name}: {sentence}" for sentence in kept_files(out / ".work" / name))


def edits_meanwhile(trials: dict[str, Trial], finished: bool) -> Iterator[str]:
    """A sentence for each trial whose spec, or a file that it names, changed while the workflow ran."""
    outcome = "The results are those from before the edit" if finished else "The run did not finish"
    for name, trial in trials.items():
        if files := trial.edited():
            yield f"{name}: {either(files, 'and')} changed during the run. {outcome}; run it again."


def _profile(name: str) -> Path:
    shipped = ROOT / "workflow" / "profiles"
    folder = shipped / name if name.isidentifier() and (shipped / name).is_dir() else Path(name).resolve()
    if not folder.is_dir():
        names = ", ".join(sorted(path.name for path in shipped.iterdir()))
        raise refusal(
            "--profile", f"is {name}, but must be a folder that holds a Snakemake profile, or one of: {names}."
        )
    for settings in folder.glob("config*.yaml"):
        named = re.search(r"(?m)^executor: *[\"']?([\w-]+)", settings.read_text(encoding="utf-8", errors="replace"))
        plugin = f"snakemake-executor-plugin-{named[1]}" if named and named[1] != "local" else None
        if plugin and not find_spec(plugin.replace("-", "_")):
            raise refusal("--profile", f"is {name}, whose executor is not installed. Run `pip install {plugin}`.")
    return folder


def _follow(command: list[str], work: Path, lock: int, say: Callable[[str], None]) -> list[Path] | None:
    """Run Snakemake, saying what finishes. Returns None if all went well, or else the logs of the jobs that failed."""
    jobs: dict[str, str] = {}
    finished, logs = "", []
    environment = os.environ | {"PYTHONIOENCODING": "utf-8", "OPENBLAS_NUM_THREADS": "1"}
    with (
        (work / ".snakemake.log").open("w", encoding="utf-8") as log,
        subprocess.Popen(
            command,
            cwd=work,
            env=environment,
            pass_fds=[lock],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as process,
    ):
        try:
            for line in process.stdout or ():
                log.write(line)
                if started := re.match(r"Job (\d+): (.+)", line):
                    jobs[started[1]] = started[2]
                elif ended := re.match(r"Finished job(?:id:)? (\d+)", line):
                    finished = jobs.get(ended[1], "")
                elif (steps := re.match(r"(\d+) of (\d+) steps", line)) and finished:
                    say(f"[{steps[1]:>{len(steps[2])}}/{int(steps[2]) - 1}] {finished}")
                elif line.startswith("Nothing to be done"):
                    say("Up to date; nothing was rerun.")
                elif failed := re.match(r"\s+log: (\S+) \(check log", line):
                    logs.append(work / failed[1])
        except BaseException:
            process.send_signal(signal.SIGINT)
            process.communicate()
            raise
    return [path for path in dict.fromkeys(logs) if path.exists()] if process.returncode else None
