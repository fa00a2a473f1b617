from pathlib import Path

from trialplan_job import job

from trialplan.report import rendering

with job(snakemake) as folder:
    rendering.render_markdown(Path(snakemake.input[0]), folder / "assets" / "reference.docx", snakemake.params.date)
