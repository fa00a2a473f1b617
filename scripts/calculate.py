from trialplan_job import job

from trialplan.steps import compute

with job(snakemake):
    compute.calculate(snakemake.params.numbers, snakemake.output[0])
