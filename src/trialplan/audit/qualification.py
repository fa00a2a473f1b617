"""Running the reference cases on this installation."""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from trialplan.audit.cases import Case, Check
from trialplan.audit.manifest import Environment
from trialplan.audit.numbers import leaves
from trialplan.audit.replacing import replacing
from trialplan.files import write_json, write_text
from trialplan.report import qualification, rendering
from trialplan.resources import REPORTS
from trialplan.results.record import FORMAT_VERSION


def _outcome(case: Case) -> dict[str, Any]:
    try:
        checks = case.run()
    except Exception as error:  # a broken installation belongs in the report
        checks = [Check("outcome", "no error", repr(error))]
    return {
        "group": case.group,
        "name": case.name,
        "source": case.source,
        "passed": bool(checks) and all(check.passed for check in checks),
        "checks": [asdict(check) | {"passed": check.passed} for check in checks],
    }


def qualify(cases: list[Case], only: str, folder: Path, cores: int | None, say: Callable[[str], None]) -> int:
    """Write the report, and return how many cases failed."""
    outcomes = []
    with ProcessPoolExecutor(cores, get_context("spawn")) as pool:
        for number, outcome in enumerate(pool.map(_outcome, cases), start=1):
            outcomes.append(outcome)
            say(f"[{number}/{len(cases)}] {'pass' if outcome['passed'] else 'FAIL'}  {outcome['name']}")
    versions = dict(leaves(Environment.current(rendering.renderer()).to_dict()))
    record = {"format_version": FORMAT_VERSION, "only": only, "versions": versions, "cases": outcomes}
    with replacing(folder, say) as scratch:
        write_json(scratch / "qualification.json", record)
        write_text(scratch / "qualification.md", qualification.markdown(record))
        rendering.render_markdown(scratch / "qualification.md", REPORTS / "reference.docx", None)
    return sum(not outcome["passed"] for outcome in outcomes)
