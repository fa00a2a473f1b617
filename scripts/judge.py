from trialplan_job import job

from trialplan.steps import compute

with job(snakemake):
    compute.judge(snakemake.params.numbers, snakemake.input.design, snakemake.input.chunks, snakemake.output[0])
