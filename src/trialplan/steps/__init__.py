"""What the workflow's rules do. Each step reads plain files, calls the layers below, and writes plain files.

Steps work in a staging folder, `<results>/.work/<trial id>`. Only the last one touches the results that users see.
"""

import atexit
import gc
from collections.abc import Iterable

# A job is short and mostly imports. Searching what those make for garbage, as they load and again at exit, is wasted.
gc.set_threshold(200_000)
atexit.register(gc.freeze)


class WorkflowError(Exception):
    """A job failed for some reason other than the spec. `causes` are what its logs say, without their paths."""

    def __init__(self, message: str, causes: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.causes = list(dict.fromkeys(causes)) or [message]
