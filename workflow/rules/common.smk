import re
import sys
from pathlib import Path

from trialplan import SpecError
from trialplan.audit.environment import code_hash, dependencies
from trialplan.report.rendering import FORMATS, renderer
from trialplan.resources import CONFIG, ROOT
from trialplan.steps.engine import edits_meanwhile, kept_by_publishing
from trialplan.steps.staleness import forget_stale, forget_unrecorded
from trialplan.steps.surroundings import as_prefix, make_interpreter_safe_for_shells
from trialplan.steps.trials import load_all, refusals

if (CONFIG / "config.yaml").exists():

    configfile: CONFIG / "config.yaml"


if "specs" not in config:
    sys.exit("The configuration lacks `specs`. Give it the path of a spec, or a list of them.")

RESULTS = Path(config.get("results", "results")).resolve()
WORK = as_prefix(RESULTS / ".work")
ENVIRONMENT = str(ROOT / "environment.yml")
RENDERER = renderer()
SPECS = config["specs"] if isinstance(config["specs"], list | tuple) else [config["specs"]]

try:
    TRIALS = load_all(SPECS, config.get("known"))
except SpecError as error:
    print(error, file=sys.stderr)
    sys.exit(2)

MANIFESTS = [f"{WORK}{name}/manifest.json" for name in TRIALS]
make_interpreter_safe_for_shells()

# A cluster's jobs load this file too, and must not remove what another job has only just written.
if workflow.is_main_process:
    for name, loaded in TRIALS.items():
        forget_unrecorded(RESULTS / ".work" / name, WORK)
        forget_stale(loaded, RESULTS / ".work" / name, RESULTS / name)


wildcard_constraints:
    trial="|".join(map(re.escape, TRIALS)),
    chunk=r"\d+",
    chunks=r"\d+",
    format="|".join(FORMATS),


onstart:
    for name in TRIALS:
        (RESULTS / ".work" / name / "refusal.json").unlink(missing_ok=True)


# `trialplan run`, which passes `known`, says these itself.
onsuccess:
    if "known" not in config:
        for sentence in (*kept_by_publishing(TRIALS, RESULTS), *edits_meanwhile(TRIALS, finished=True)):
            print(sentence, file=sys.stderr)


onerror:
    for problem in refusals(TRIALS, RESULTS / ".work"):
        print(problem, file=sys.stderr)


def staged(name):
    return f"{WORK}{{trial}}/{name}"


def shown(caption, label):
    """How a file appears in Snakemake's own report."""
    return {"caption": f"../report/{caption}.rst", "category": "{trial}", "labels": {"file": label}}


# A rule reruns when one of its params changes, so each gets only the slice of the spec and of the code that it uses.


def numbers(stage):
    return lambda wildcards: TRIALS[wildcards.trial].numbers(stage)


def software(stage):
    return lambda wildcards: TRIALS[wildcards.trial].software(stage)


def trial_id(wildcards):
    return TRIALS[wildcards.trial].spec.trial.id


def spec_text(wildcards):
    return TRIALS[wildcards.trial].spec.origin.text


def file_hashes(wildcards):
    return TRIALS[wildcards.trial].file_hashes()


def spec_path(wildcards):
    return str(TRIALS[wildcards.trial].path)


def document_date(wildcards):
    return TRIALS[wildcards.trial].spec.as_given()["trial"].get("date")


def all_chunks(wildcards):
    chunks = TRIALS[wildcards.trial].chunks(int(config.get("trials_per_chunk", 100_000)))
    return [f"{WORK}{wildcards.trial}/chunks/{chunk}-of-{chunks}.json" for chunk in range(1, chunks + 1)]


def chunk_minutes(wildcards, input, attempt):
    return attempt * TRIALS[wildcards.trial].chunk_minutes(input.design, int(wildcards.chunks))


def amendment(wildcards):
    return [f"{WORK}{wildcards.trial}/amendment.json"] if TRIALS[wildcards.trial].spec.amendment else []


def estimates(wildcards):
    return TRIALS[wildcards.trial].estimates()


def evidence(wildcards):
    return [f"{WORK}{wildcards.trial}/evidence.json"] if estimates(wildcards) else []
