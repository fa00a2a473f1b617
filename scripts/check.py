from trialplan_job import job

from trialplan.steps import documents

with job(snakemake) as folder:
    known = snakemake.config.get("known")
    documents.check(snakemake.params.path, snakemake.params.text, folder, known)
