import re
import sys
from pathlib import Path

from trialplan import SpecError
from trialplan.audit.environment import code_hash, dependencies
from trialplan.report.rendering import FORMATS, renderer
from trialplan.steps.engine import edits_meanwhile, kept_by_publishing
from trialplan.steps.staleness import forget_stale
from trialplan.steps.trials import load_all, refusals

RESULTS = Path(config["results"]).resolve()
ENVIRONMENT = f"{workflow.basedir}/environment.yml"
RENDERER = renderer()
SPECS = [config["specs"]] if isinstance(config["specs"], str) else config["specs"]

try:
    TRIALS = load_all(SPECS, config.get("known"))
except SpecError as error:
    print(error, file=sys.stderr)
    sys.exit(2)

# A cluster's jobs load this file too, and must not remove what another job has only just written.
if workflow.is_main_process:
    for name, loaded in TRIALS.items():
        forget_stale(loaded, RESULTS / ".work" / name, RESULTS / name)


wildcard_constraints:
    trial="|".join(map(re.escape, TRIALS)),
    chunk=r"\d+",
    chunks=r"\d+",
    format="|".join(FORMATS),


onstart:
    for name in TRIALS:
        Path(name, "refusal.json").unlink(missing_ok=True)


# `trialplan run`, which passes `known`, says these itself.
onsuccess:
    if "known" not in config:
        for sentence in (*kept_by_publishing(TRIALS, RESULTS), *edits_meanwhile(TRIALS, finished=True)):
            print(sentence, file=sys.stderr)


onerror:
    for problem in refusals(TRIALS, Path()):
        print(problem, file=sys.stderr)


# A rule reruns when one of its params changes, so each gets only the slice of the spec and of the code that it uses.


def numbers(stage):
    return lambda wildcards: TRIALS[wildcards.trial].numbers(stage)


def software(stage):
    return lambda wildcards: TRIALS[wildcards.trial].software(stage)


def spec_text(wildcards):
    return TRIALS[wildcards.trial].spec.origin.text


def file_hashes(wildcards):
    return TRIALS[wildcards.trial].file_hashes()


def spec_path(wildcards):
    return str(TRIALS[wildcards.trial].path)


def document_date(wildcards):
    return TRIALS[wildcards.trial].spec.as_given()["trial"].get("date")


def all_chunks(wildcards):
    chunks = TRIALS[wildcards.trial].chunks(int(config["trials_per_chunk"]))
    return [f"{wildcards.trial}/chunks/{chunk}-of-{chunks}.json" for chunk in range(1, chunks + 1)]


def chunk_minutes(wildcards, input, attempt):
    return attempt * TRIALS[wildcards.trial].chunk_minutes(input.design, int(wildcards.chunks))


def amendment(wildcards):
    return [f"{wildcards.trial}/amendment.json"] if TRIALS[wildcards.trial].spec.amendment else []


def estimates(wildcards):
    return TRIALS[wildcards.trial].estimates()


def evidence(wildcards):
    return [f"{wildcards.trial}/evidence.json"] if estimates(wildcards) else []
