from pathlib import Path

from trialplan_job import job

from trialplan.report.rendering import renderer
from trialplan.steps.publish import publish

with job(snakemake) as folder:
    results = folder.absolute().parents[1] / folder.name
    publish(folder, results, Path(snakemake.params.spec).parent, renderer(), snakemake.params.trial_id)
