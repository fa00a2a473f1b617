from trialplan.steps import fitting
from trialplan.steps.log import logged

with logged(snakemake.log[0]):
    known = snakemake.config.get("known", {}).get(snakemake.params.path, {})
    fitting.fit(snakemake.params.path, snakemake.params.estimates, snakemake.output[0], known.get("text"))
