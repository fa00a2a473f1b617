"""The `trialplan` command. Exit status: 0 done, 1 a check failed, 2 bad input, 3 a result has since been corrected."""

import io
import os
import sys

CHECK_FAILED, BAD_INPUT, CORRECTED = 1, 2, 3


def warn(message: object) -> None:
    """Progress and complaints go to standard error, so that standard output holds only the answer."""
    print(message, file=sys.stderr, flush=True)


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the arrays are small, and the workflow shares out the cores
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            narrow = stream.encoding == "ascii" or os.name == "nt"  # there, redirected output takes a code page
            stream.reconfigure(encoding="utf-8" if narrow else None, errors="replace")
    from trialplan.cli.app import app
    from trialplan.files import InUseError
    from trialplan.results.record import NewerFormatError
    from trialplan.spec.errors import SpecError
    from trialplan.steps import WorkflowError

    try:
        app(prog_name="trialplan")
    except (SpecError, NewerFormatError) as error:
        warn(error)
        sys.exit(BAD_INPUT)
    except InUseError as error:
        warn(error)
        sys.exit(BAD_INPUT)
    except OSError as error:
        warn(f"{error.filename or 'trialplan'}: {error.strerror}. Check the path and its permissions.")
        sys.exit(BAD_INPUT)
    except WorkflowError as error:
        warn(error)
        sys.exit(CHECK_FAILED)
