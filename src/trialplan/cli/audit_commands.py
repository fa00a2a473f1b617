"""The audit commands and their options."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from trialplan.cli import auditing
from trialplan.cli.options import Command, Cores, Out, Specs

app = typer.Typer()


class Form(StrEnum):
    text = "text"
    markdown = "markdown"
    qmd = "qmd"
    json = "json"


@app.command(cls=Command, short_help="Check a result by making it again.")
def verify(
    path: Annotated[Path, typer.Argument(metavar="DIR|BUNDLE", help="One trial's results folder, or its zip file.")],
    cores: Cores = None,
    data: Annotated[
        list[Path] | None,
        typer.Option(metavar="PATH", help="Patient data to estimate from again: a file, or its folder."),
    ] = None,
) -> None:
    """Check a result's hashes, rerun it in a scratch folder, and compare."""
    raise typer.Exit(auditing.verify(path, cores, data or []))


@app.command(cls=Command, short_help="Pack a result into one zip file.")
def bundle(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="One trial's results folder.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The zip file. DIR.zip by default.")] = None,
    data: Annotated[
        list[Path] | None, typer.Option(metavar="PATH", help="Put this patient data in too: a file, or its folder.")
    ] = None,
) -> None:
    """Pack a result, its spec, trialplan itself and its exact requirements into one zip file."""
    raise typer.Exit(auditing.bundle(folder, out, data or []))


@app.command(cls=Command, short_help="Compare two versions of a trial.")
def diff(
    old: Annotated[str, typer.Argument(help="A spec, a results folder, or GITREV:path.")],
    new: Annotated[str, typer.Argument(help="Likewise.")],
    form: Annotated[
        Form, typer.Option("--format", help="markdown suits a pull request; qmd, an appendix.")
    ] = Form.text,
) -> None:
    """Show what changed between two versions of a trial, and what that does to its design."""
    raise typer.Exit(auditing.diff(old, new, form))


@app.command(cls=Command, short_help="Run the reference cases on this installation.")
def qualify(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write the report.")] = Path("qualification"),
    only: Annotated[str, typer.Option(metavar="TEXT", help="Run only the cases whose name contains this.")] = "",
    cores: Cores = None,
) -> None:
    """Run the reference cases on this installation, and write a report."""
    raise typer.Exit(auditing.qualify(out, only, cores))


@app.command(cls=Command, short_help="Run specs in a pipeline, and compare with the base revision.")
def ci(
    specs: Specs,
    base: Annotated[str, typer.Option(metavar="GITREV", help="The revision to compare each spec with.")] = "",
    before: Annotated[
        str, typer.Option(metavar="GITREV", help="For a push: what the branch was, even if it was rewritten since.")
    ] = "",
    summary: Annotated[Path | None, typer.Option(metavar="FILE", help="Append the comparison to this file.")] = None,
    out: Out = Path("results"),
    cores: Cores = None,
) -> None:
    """For a pipeline: run the specs, and show in Markdown how each differs from the base revision."""
    from trialplan.cli.pipeline import regenerate

    raise typer.Exit(regenerate(specs, base, before, out, summary, cores))
