"""What each script begins with. Snakemake puts this folder on the script's path."""

import os
import sys
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

if not find_spec("trialplan"):  # a conda environment has only the dependencies; a clone's code is beside this folder
    sys.path.append(str(Path(__file__).resolve().parents[1] / "src"))


@contextmanager
def job(snakemake):
    """Send all output to the job's log, and give the trial's staging folder."""
    from trialplan.steps.log import logged

    os.chdir(snakemake.config.get("started_in", "."))  # Windows' shell does not start in a folder on a network share
    with logged(snakemake.log[0]):
        yield Path(snakemake.log[0]).parent.parent
