from trialplan_job import job

from trialplan.steps import documents

with job(snakemake) as folder:
    documents.plot(folder)
