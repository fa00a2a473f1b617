from trialplan_job import job

from trialplan.steps import compute

with job(snakemake):
    compute.explore(snakemake.params.numbers, snakemake.input.design, snakemake.output[0])
