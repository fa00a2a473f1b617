from trialplan_job import job

from trialplan.steps import fitting

with job(snakemake):
    known = snakemake.config.get("known", {}).get(snakemake.params.path, {})
    fitting.fit(snakemake.params.path, snakemake.params.estimates, snakemake.output[0], known.get("text"))
