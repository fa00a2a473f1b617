"""A design as text for the terminal."""

import textwrap
from collections.abc import Iterable

from trialplan.designs.direction import directions
from trialplan.registry import entry_for
from trialplan.report.document import Block, Table
from trialplan.report.evidence.phrases import cautions
from trialplan.report.reading import as_read, doubts
from trialplan.report.words import plain
from trialplan.results.design import Design
from trialplan.spec.base import Spec

_WIDTH = 100


def describe(spec: Spec, design: Design) -> str:
    writer = entry_for(spec).load("report")(spec, design)
    tables = [block for block in writer.decision_rules() if isinstance(block, Table)]
    parts = [
        ": ".join(filter(None, [spec.trial.id, spec.trial.title])),
        textwrap.fill(plain(writer.summary()), _WIDTH),
        reading(spec),
        columns([list(row) for row in writer.key_numbers()]),
        *(blocks_as_text([table]).rstrip() for table in tables[: len(getattr(design, "endpoints", [design]))]),
        *(textwrap.fill(f"Note: {note.text}", _WIDTH) for note in design.notes),
        *(textwrap.fill(f"Warning: {each}", _WIDTH) for each in warnings(spec, design)),
        "Not yet checked by simulation; `trialplan run` does that.",
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def reading(spec: Spec) -> str:
    """How the spec was understood, wherever a slip would give a plausible wrong size."""
    return "\n".join(textwrap.fill(each, _WIDTH, break_on_hyphens=False) for each in as_read(spec, directions(spec)))


def warnings(spec: Spec, design: Design | None = None) -> list[str]:
    """Without a design, those that the spec alone gives rise to."""
    return [*doubts(directions(spec)), *map(plain, cautions(spec, design))]


def blocks_as_text(blocks: Iterable[Block]) -> str:
    def shown(block: Block) -> str:
        if isinstance(block, Table):
            caption = plain(block.caption)
            return f"{textwrap.fill(caption, _WIDTH)}\n{columns([list(row) for row in (block.header, *block.rows)])}"
        return textwrap.fill(plain(str(block)), _WIDTH)

    return "\n\n".join(map(shown, blocks)) + "\n"


def columns(rows: list[list[str]]) -> str:
    cells = [[plain(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  " + "   ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
