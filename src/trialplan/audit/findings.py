"""What `trialplan verify` found."""

from dataclasses import dataclass, field
from typing import Literal

Outcome = Literal[
    "identical",
    "same numbers in a different environment",
    "corrected in a later version",
    "numbers differ",
    "a file changed or missing",
    "not checked, as the rerun could not run",
]


@dataclass
class Findings:
    files: list[str] = field(default_factory=list)
    numbers: list[str] = field(default_factory=list)
    corrections: list[str] = field(default_factory=list)
    environment: list[str] = field(default_factory=list)
    obstacles: list[str] = field(default_factory=list)
    """Why the rerun could not run."""
    remarks: list[str] = field(default_factory=list)
    without_data: bool = False

    @property
    def outcome(self) -> Outcome:
        if self.files:
            return "a file changed or missing"
        if self.numbers:
            return "numbers differ"
        if self.obstacles:
            return "not checked, as the rerun could not run"
        if self.corrections:
            return "corrected in a later version"
        return "same numbers in a different environment" if self.environment else "identical"

    @property
    def holds(self) -> bool:
        return not (self.files or self.numbers or self.corrections or self.obstacles)
