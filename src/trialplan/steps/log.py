"""One log for each job."""

import re
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path

from trialplan.files import InUseError

_EXCEPTION = re.compile(r"[\w.]*(Error|Exception)\b.*:")
_FROM_A_SHELL = re.compile(r"(?i)not found|no such file|not recognized|permission denied")


@contextmanager
def logged(path: str) -> Iterator[None]:
    """Send a job's messages, warnings and any traceback to its log."""
    start = time.perf_counter()
    with Path(path).open("w", encoding="utf-8") as log, redirect_stdout(log), redirect_stderr(log):
        try:
            yield
        except InUseError as error:
            print(error)
            raise SystemExit(1) from None
        except Exception:
            traceback.print_exc()
            raise SystemExit(1) from None
        print(f"Done in {time.perf_counter() - start:.2f} s.")


def cause_in(log: Path) -> str:
    """Why a job or Snakemake failed: what a shell could not start, or else the last error with its first lines."""
    lines = [line for line in log.read_text(encoding="utf-8", errors="replace").splitlines() if line.strip()]
    errors = [index for index, line in enumerate(lines) if _EXCEPTION.match(line)]
    from_shell = [line for line in lines[: min(errors, default=0)] if _FROM_A_SHELL.search(line) and line[0] != " "]
    cause = from_shell[:1] or (lines[errors[-1] :][:4] if errors else lines[-1:])
    return "\n    ".join(cause) or "the job was stopped"
