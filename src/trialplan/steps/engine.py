"""Starting Snakemake on the shipped workflow, and following its progress."""

import os
import re
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from filelock import FileLock, Timeout

from trialplan.files import ON_WINDOWS, write_json, write_text
from trialplan.resources import ROOT, snakefile
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.values import either
from trialplan.steps import WorkflowError
from trialplan.steps.log import cause_in
from trialplan.steps.publish import kept_files
from trialplan.steps.surroundings import check_path_length, environment_for
from trialplan.steps.trials import Trial, refusals
from trialplan.workload import check_before_running

_RUN_LOCK, _SNAKEMAKE_LOCK = ".lock", ".snakemake.lock"


def run_workflow(
    trials: dict[str, Trial],
    out: Path,
    cores: int | None,
    profile: str = "local",
    say: Callable[[str], None] = print,
    variables: dict[str, str] | None = None,
) -> None:
    """Bring the results of these trials up to date. Raises SpecError if no design can meet a spec.

    `variables` are added to the jobs' environment.
    """
    folder, work = _profile(profile), out.resolve() / ".work"
    for name, trial in trials.items():
        check_before_running(trial.spec)
        if ON_WINDOWS:
            check_path_length(work, name)
    if os.environ.get("SNAKEMAKE_PROFILE"):
        say("SNAKEMAKE_PROFILE is set, and is ignored. To use a profile, name its folder in `trialplan run --profile`.")
    write_text(work / ".gitignore", "*\n")
    with _alone_in(work, lambda: say(f"Waiting for another run that is using {out}.")):
        specs = [str(trial.path) for trial in trials.values()]
        known: dict[str, dict[str, str]] = {}
        for path, found in (item for trial in trials.values() for item in trial.as_known().items()):
            known.setdefault(path, {}).update(found)
        config = {"specs": specs, "results": str(work.parent), "known": known, "started_in": str(work)}
        write_json(work / ".config.json", config)
        command = [sys.executable, "-P", "-m", "trialplan.steps.launch", str(work / _SNAKEMAKE_LOCK), "published"]
        command += ["--snakefile", snakefile(), "--directory", str(work)]
        command += ["--configfile", str(work / ".config.json"), "--workflow-profile", str(folder)]
        command += ["--cores", str(cores or "all"), *(["--local-cores", str(cores)] if cores else [])]
        command += ["--nolock", "--rerun-incomplete", "--keep-going", "--nocolor"]
        failed_logs = _follow(command, work, environment_for(work) | (variables or {}), say)
        for sentence in kept_by_publishing(trials, out):
            say(sentence)
        if edits := list(edits_meanwhile(trials, finished=failed_logs is None)):
            raise WorkflowError("\n".join(edits))
        if failed_logs is not None and (problems := refusals(trials, work)):
            raise SpecError(problems)
    if failed_logs is not None:
        causes = {log: cause_in(log) for log in failed_logs or [work / ".snakemake.log"]}
        lines = [f"{log}: {cause}" for log, cause in causes.items()]
        raise WorkflowError("\n".join(["The run did not finish; see:", *lines]), causes.values())


@contextmanager
def _alone_in(work: Path, waiting: Callable[[], None]) -> Iterator[None]:
    """Wait for any other run, and for a Snakemake that outlived one. Unlike Snakemake's own, these locks go when the
    process that holds them is killed."""

    def acquired(name: str) -> FileLock:
        lock = FileLock(work / name)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            waiting()
            lock.acquire()
        return lock

    ours = acquired(_RUN_LOCK)
    try:
        acquired(_SNAKEMAKE_LOCK).release()
        yield
    finally:
        ours.release()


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


def _follow(
    command: list[str], work: Path, environment: dict[str, str], say: Callable[[str], None]
) -> list[Path] | None:
    """Run Snakemake, saying what finishes. Returns None if all went well, or else the logs of the jobs that failed."""
    jobs: dict[str, str] = {}
    finished, logs = "", []
    with (
        (work / ".snakemake.log").open("w", encoding="utf-8") as log,
        subprocess.Popen(
            command,
            cwd=work,
            env=environment,
            stdin=subprocess.DEVNULL,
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
        except BaseException as error:
            if not ON_WINDOWS:
                process.send_signal(signal.SIGINT)
            elif not isinstance(error, KeyboardInterrupt):  # which the console has sent to Snakemake too
                process.terminate()
            process.communicate()
            raise
    return [path for path in dict.fromkeys(logs) if path.exists()] if process.returncode else None
