from trialplan_job import job

from trialplan.report import rendering

with job(snakemake) as folder:
    rendering.render_appendix(folder, snakemake.wildcards.format, snakemake.params.date)
