"""The commands that read patient data: `trialplan forecast` and `trialplan subgroups`."""

from pathlib import Path

from trialplan import calculate
from trialplan.audit.replacing import replacing
from trialplan.cli import warn
from trialplan.cli.terminal import blocks_as_text
from trialplan.designs.interaction.observed import analyse
from trialplan.report import fonts, short
from trialplan.report.document import Figure
from trialplan.report.forecast import ForecastWriter
from trialplan.report.interaction.observed import document
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.endpoints.time_to_event import SurvivalSpec
from trialplan.spec.errors import about_file, refusal
from trialplan.spec.settings import ForecastSettings, SubgroupSettings
from trialplan.steps.forecast import forecast
from trialplan.steps.trials import Trial


def write_forecast(path: Path, settings: ForecastSettings, out: Path) -> None:
    trial = Trial.load(path)
    spec = trial.spec
    if not isinstance(spec, SurvivalSpec) or not isinstance(design := calculate(spec), ParallelDesign):
        raise about_file(
            path, "is not a parallel design with two arms and a time-to-event endpoint, as a forecast needs."
        )
    result = forecast(spec, design, settings)
    writer, folder = ForecastWriter(spec, result), out / result.trial / result.cutoff.isoformat()
    own = trial.files()
    with replacing(folder, warn) as scratch:
        short.write(
            writer.document(), scratch / "forecast.md", own.get("report.reference_docx"), own.get("report.font")
        )
        result.write(scratch / "forecast.json")
    print(f"{blocks_as_text(writer.headline())}\nThe document and its figures are in {folder}.")


def write_subgroups(settings: SubgroupSettings, out: Path, font: Path | None = None) -> None:
    if font and not fonts.characters(font):
        raise refusal("--font", f"is {font}, which is not a font. {fonts.REMEDY}")
    result = analyse(settings)
    blocks = document(result)
    with replacing(out, warn) as scratch:
        short.write(blocks, scratch / "subgroups.md", font=font)
        result.write(scratch / "subgroups.json")
    labels = " ".join(f"{split.column} {each.name}" for split in result.splits for each in split.subgroups)
    if lack := fonts.warning(labels, font, "`--font`"):
        warn(f"{settings.file}: {lack}")
    shown = blocks_as_text(block for block in blocks[1:] if not isinstance(block, Figure))
    print(f"{shown}\nThe document and the forest plot are in {out}.")
