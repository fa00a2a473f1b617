"""Snakemake's command line, holding a lock for as long as it lives: `python -m trialplan.steps.launch LOCK ...`.

As part of this package, it also spares Snakemake the same garbage collection as it does the jobs.
"""

import sys

from filelock import FileLock
from snakemake.cli import main

with FileLock(sys.argv.pop(1)):
    main()
