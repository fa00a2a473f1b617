"""The commands and their options. Each imports what it needs only when it runs, so that all start quickly."""

import sys
import textwrap
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from trialplan.cli import audit_commands
from trialplan.cli.options import Command, Cores, Out, Specs
from trialplan.files import to_json
from trialplan.registry import DESIGNS, entry_for
from trialplan.resources import EXAMPLES, SCHEMA
from trialplan.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


Settings = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="YAML with further keys: columns, coding, where, date_order and so on."),
]


class Host(StrEnum):
    github = "github"
    gitlab = "gitlab"


def _version(asked: bool) -> None:
    if asked:
        print(f"trialplan {__version__}")
        raise typer.Exit


@app.callback()
def trialplan(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Design a clinical trial from one YAML file, check it by simulation, and write its documents."""


def _starting_points() -> str:
    designs = "\n".join(f"  {entry.name:<22} {entry.summary}" for entry in DESIGNS)
    others = sorted({path.stem for path in EXAMPLES.glob("*.yaml")} - {entry.name for entry in DESIGNS})
    return f"\b\nDesigns:\n{designs}\n\nFurther examples: {', '.join(others)}."


@app.command(cls=Command, epilog=_starting_points())
def init(
    design: Annotated[str, typer.Argument(help="The design or example to start from.")] = DESIGNS[0].name,
    out: Annotated[Path, typer.Option(metavar="FILE", help="Where to write the spec.")] = Path("trial.yaml"),
    ci: Annotated[
        Host | None, typer.Option(help="Also write a pipeline for the spec, which may exist already.")
    ] = None,
) -> None:
    """Write a commented spec to start from."""
    from trialplan.cli import starting

    if not (ci and out.exists()):
        starting.write_spec(design, out)
    if ci:
        starting.write_pipeline(ci, out)


@app.command(cls=Command)
def schema() -> None:
    """Print the JSON Schema of a spec, for editors.

    Save it as trialplan.schema.json beside a spec, and begin the spec with this line:

    # yaml-language-server: $schema=trialplan.schema.json
    """
    print(SCHEMA.read_text(encoding="utf-8"), end="")


@app.command(cls=Command)
def check(specs: Specs) -> None:
    """Read and check specs, without calculating."""
    from trialplan.cli.terminal import reading, warnings
    from trialplan.steps.trials import load_all

    for trial in load_all(specs).values():
        print(f"{trial.spec.origin.file}: valid ({entry_for(trial.spec).summary}).")
        said = [reading(trial.spec), *(f"Warning: {each}" for each in warnings(trial.spec))]
        print(textwrap.indent("".join(f"{each}\n" for each in said if each), "  "), end="")


@app.command(cls=Command, short_help="Show the design in the terminal.")
def size(
    spec: Annotated[Path, typer.Argument(help="A YAML file that describes one trial.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print what design.json would hold.")] = False,
) -> None:
    """Show the design in the terminal, without the simulation check and without writing files."""
    from trialplan import calculate, load_spec
    from trialplan.cli.terminal import describe

    loaded = load_spec(spec)
    design = calculate(loaded)
    sys.stdout.write(to_json(design.to_dict()) if as_json else describe(loaded, design))


@app.command(cls=Command, short_help="Calculate, simulate, and write the documents.")
def run(
    specs: Specs,
    out: Out = Path("results"),
    cores: Cores = None,
    profile: Annotated[
        str, typer.Option(metavar="P", help="A Snakemake profile: local, slurm, or a folder.")
    ] = "local",
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing; exit 1 if the results in DIR are stale.")
    ] = False,
) -> None:
    """Calculate, simulate, and write the appendix and the sample-size section."""
    from trialplan.cli.running import check_results, run_and_report

    raise typer.Exit(check_results(specs, out, cores) if check else run_and_report(specs, out, cores, profile))


@app.command(cls=Command, short_help="Predict the dates of a running trial's analyses.")
def forecast(
    spec: Annotated[Path, typer.Argument(help="The spec of a two-arm trial with a time-to-event endpoint.")],
    data: Annotated[Path, typer.Argument(help="A data file with the columns entry, last_seen and event.")],
    cutoff: Annotated[
        str | None, typer.Option(metavar="DATE", help="When the data were cut. By default, their latest date.")
    ] = None,
    control_only: Annotated[bool, typer.Option("--control-only", help="DATA holds the control arm alone.")] = False,
    lost: Annotated[str | None, typer.Option(metavar="COLUMN", help="The column that marks those lost.")] = None,
    on: Annotated[list[str] | None, typer.Option(metavar="DATE", help="Also forecast the events by this date.")] = None,
    settings: Settings = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Files go in DIR/<trial.id>/<cutoff>/.")] = Path("forecasts"),
) -> None:
    """Predict the dates of a running trial's remaining analyses, without estimating the treatment effect."""
    from trialplan.cli.from_data import write_forecast
    from trialplan.spec.settings import ForecastSettings

    options = {
        "file": str(data),
        "cutoff": cutoff,
        "arms": "control" if control_only else None,
        "lost": lost,
        "dates": on,
    }
    write_forecast(spec, ForecastSettings.read(settings, **options), out)


@app.command(cls=Command, short_help="Estimate the effect in subgroups, from patient data.")
def subgroups(
    data: Annotated[Path, typer.Argument(help="A data file with a row for each patient.")],
    treatment: Annotated[str, typer.Option(metavar="COLUMN", help="The column of the two arms.")],
    control: Annotated[str, typer.Option(metavar="VALUE", help="The control arm's value in it.")],
    by: Annotated[list[str], typer.Option(metavar="COLUMN", help="A column of two subgroups. May be repeated.")],
    event: Annotated[str | None, typer.Option(metavar="COLUMN", help="The outcome; `event` by default.")] = None,
    time: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="For hazard ratios; without it, odds ratios.")
    ] = None,
    settings: Settings = None,
    font: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A font for labels in a script that the plot's own lacks.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the files go.")] = Path("subgroups"),
) -> None:
    """Estimate the treatment effect in each subgroup and the ratio of the effects, as a table and a forest plot."""
    from trialplan.cli.from_data import write_subgroups
    from trialplan.spec.settings import SubgroupSettings

    options = {"file": str(data), "treatment": treatment, "control": control, "by": by, "event": event, "time": time}
    write_subgroups(SubgroupSettings.read(settings, **options), out, font)


app.add_typer(audit_commands.app)
