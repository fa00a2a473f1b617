"""The steps that make the documents, all in one trial's staging folder."""

import shutil
from pathlib import Path
from typing import Any

from trialplan.audit.environment import main_versions
from trialplan.files import write_bytes, write_text
from trialplan.loading import load_stored
from trialplan.registry import entry_for
from trialplan.report import appendix, sources
from trialplan.report.document import Figure, Section
from trialplan.report.writer import Writer
from trialplan.resources import REPORTS
from trialplan.results.amendment import Amendment
from trialplan.results.exploration import Exploration
from trialplan.results.validation import Validation
from trialplan.spec.errors import SpecError, refusal
from trialplan.steps.trials import Known, Trial, kept_name, refusing, with_text


def check(path: str, text: str, folder: Path, known: Known | None = None) -> None:
    """Keep the spec as the run first saw it, in UTF-8 with Unix line ends, and the files that it names."""
    trial = Trial.load(path, with_text(known, path, text))
    shutil.rmtree(folder / "inputs", ignore_errors=True)
    (folder / "amendment.json").unlink(missing_ok=True)
    for name, content in trial.inputs.items():
        write_bytes(folder / name, content)
    write_text(folder / "spec.yaml", text)


def amend(folder: Path) -> None:
    from trialplan.audit import diff, versions

    new = versions.find(str(folder))
    with refusing(folder):
        try:
            old = versions.find(str(folder / kept_name(new.spec.files()["amendment.previous"])))
        except SpecError as error:
            reason = f"{error.problems[0].key} {error.problems[0].message}"
            raise refusal("amendment.previous", f"names a spec that gives no design: its {reason}") from None
    diff.compare(old, new).write(folder / "amendment.json")


def _contents(folder: Path) -> tuple[Writer[Any, Any], Validation, Exploration, list[Section]]:
    spec = load_stored(folder)
    entry = entry_for(spec)
    writer = entry.load("report")(spec, entry.load("result").read(folder / "design.json"))
    validation, explored = Validation.read(folder / "validation.json"), Exploration.read(folder / "exploration.json")
    amendment = Amendment.read(folder / "amendment.json") if spec.amendment else None
    return writer, validation, explored, appendix.sections(writer, validation, explored, main_versions(), amendment)


def _own_font(writer: Writer[Any, Any], folder: Path) -> Path | None:
    return folder / kept_name(name) if (name := writer.spec.report.font) else None


def plot(folder: Path) -> None:
    from trialplan.report.plotting import draw_all

    writer, *_, sections = _contents(folder)
    figures = (block for section in sections for block in section.blocks if isinstance(block, Figure))
    draw_all(figures, folder / "figures", _own_font(writer, folder))


def write(folder: Path) -> None:
    writer, validation, explored, sections = _contents(folder)
    own_style = writer.spec.report.reference_docx
    word_style = folder / kept_name(own_style) if own_style else REPORTS / "reference.docx"
    sources.write_appendix(writer, sections, validation.verdict, word_style.read_bytes(), folder)
    if font := _own_font(writer, folder):
        write_bytes(folder / "assets" / f"font{font.suffix.lower()}", font.read_bytes())
    sources.write_tables(sections, explored, folder / "tables")
    write_text(folder / "sample-size-section.md", sources.protocol_section(writer, validation, explored))
    (folder / "crosscheck.R").unlink(missing_ok=True)
    if script := writer.crosscheck(explored):
        write_text(folder / "crosscheck.R", script)
