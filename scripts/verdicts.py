import sys
from pathlib import Path

from trialplan_job import job

from trialplan.steps.verdicts import verdict_of

with job(snakemake):
    verdicts = [verdict_of(Path(manifest).parent) for manifest in snakemake.input]
for _, lines in verdicts:
    print(*lines, sep="\n", file=sys.stderr)
if snakemake.params.must_pass and any(verdict == "fail" for verdict, _ in verdicts):
    sys.exit("A simulation check failed.")
