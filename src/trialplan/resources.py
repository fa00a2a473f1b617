"""Where the workflow, templates and examples are: inside an installed package, or at the top of a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "_shipped" if (PACKAGE / "_shipped").is_dir() else PACKAGE.parents[1]
REPORTS = ROOT / "reports"
CONFIG = ROOT / "config"
CASES = ROOT / "cases"
EXAMPLES = CONFIG / "examples"
SCHEMA = CONFIG / "trialplan.schema.json"


def snakefile() -> str:
    """The path of the workflow's Snakefile, for use as a module in another workflow."""
    return str(ROOT / "workflow" / "Snakefile")
