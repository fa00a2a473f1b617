from trialplan_job import job

from trialplan.steps import compute

with job(snakemake):
    part = int(snakemake.wildcards.chunk) - 1, int(snakemake.wildcards.chunks)
    compute.simulate(snakemake.params.numbers, snakemake.input.design, *part, snakemake.output[0])
