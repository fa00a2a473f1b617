"""The appendix's sections, in order, and the ones that are the same for every design."""

from collections.abc import Iterator, Mapping
from typing import Any

from trialplan.evidence.origin import evidence_of
from trialplan.files import sha256
from trialplan.report import check, sensitivity
from trialplan.report.amendment import blocks as amendment_blocks
from trialplan.report.document import Blocks, Section, Table, numbered_listing
from trialplan.report.evidence.phrases import cautions
from trialplan.report.words import listing, text
from trialplan.report.writer import Item, Writer
from trialplan.results.amendment import Amendment
from trialplan.results.exploration import Exploration
from trialplan.results.validation import Validation
from trialplan.spec.paths import yaml_without_folders

_ESTIMAND = {
    "population": "Population",
    "treatment": "Treatment",
    "variable": "Variable",
    "intercurrent_events": "Intercurrent events",
    "summary": "Population-level summary",
}
_GUIDELINES = {
    "ICH E9, 3.5": "ich1998",
    "ICH E9(R1)": "ich2019",
    "ICH M11": "ich2025",
    "SPIRIT 2025, item 19": "chan2025",
    "DELTA²": "cook2018",
    "FDA 2019": "fda2019",
}


def sections(
    writer: Writer[Any, Any],
    validation: Validation,
    explored: Exploration,
    versions: Mapping[str, str],
    amendment: Amendment | None = None,
) -> list[Section]:
    reason = writer.spec.amendment.reason if writer.spec.amendment else None
    if writer.public:
        validation = check.withheld(validation)
        amendment = amendment and amendment.model_copy(
            update={"edits": [], "shares": [], "consequences": amendment.consequences[:1]}
        )
    contents = (
        ("summary", "Summary", _summary(writer, validation)),
        ("objective", "Objective, estimand and hypotheses", _objective(writer)),
        ("amendment", "Amendment", amendment_blocks(amendment, reason) if amendment else iter(())),
        ("assumptions", "Assumptions", _assumptions(writer)),
        ("evidence", "Evidence", _evidence(writer)),
        ("method", "Method", writer.method()),
        ("rules", "Decision rules", writer.decision_rules()),
        ("characteristics", "Operating characteristics", writer.operating_characteristics(explored)),
        ("simulation", "Simulation check", check.section(writer, validation)),
        ("sensitivity", "Sensitivity", sensitivity.blocks(writer, explored, validation)),
        ("others", "Other methods", writer.other_methods(explored)),
        ("reproduction", "Reproduction", _reproduction(writer, versions)),
        ("checklist", "Guideline checklist", _checklist(writer)),
    )
    return [section for name, title, blocks in contents if (section := Section(name, title, list(blocks))).blocks]


def spec_hash(writer: Writer[Any, Any]) -> str:
    return sha256(writer.spec.origin.text.encode())


def _summary(writer: Writer[Any, Any], validation: Validation) -> Blocks:
    yield check.banner(validation)
    if writer.spec.trial.note:
        yield f"*Note: {text(writer.spec.trial.note)}*"
    if writer.public:
        yield (
            "*This is the public version. It leaves out details from which a reader could work back to an "
            "interim result.*"
        )
    yield writer.summary()
    yield Table("key-numbers", "Key numbers.", ("Quantity", "Value"), list(writer.key_numbers()), "2l 3l")
    yield writer.schematic()


def _objective(writer: Writer[Any, Any]) -> Blocks:
    yield from writer.objective()
    estimand = writer.spec.estimand
    if not estimand.model_fields_set:
        yield "The spec does not describe an estimand [@ich2019]."
        return
    yield "@tbl-estimand gives the attributes of the estimand [@ich2019] in the words of the spec."
    rows = [
        (label, text(words) if (words := getattr(estimand, key)) else "*Not given*") for key, label in _ESTIMAND.items()
    ]
    yield Table("estimand", "The estimand.", ("Attribute", "Description"), rows, "1l 3l")


def _assumptions(writer: Writer[Any, Any]) -> Blocks:
    yield (
        "@tbl-assumptions lists what the design rests on. Each value was *given* in the spec, is the *default* of a "
        "choice that the spec leaves open, or was *derived* from the others."
    ) + (" One that is *estimated* comes from data or from earlier studies." if evidence_of(writer.spec) else "")
    header = ("Assumption", "Value", "Basis", "Source")
    layout = "25l 35l 12l 28l" if evidence_of(writer.spec) else "27l 35l 9l 29l"
    yield Table(
        "assumptions", "Assumptions and their sources.", header, [row[:4] for row in writer.assumptions()], layout
    )
    for note in writer.design.notes:
        yield f"**Note.** {text(note.text)}"
    for caution in cautions(writer.spec, writer.design):
        yield f"**Warning.** {caution}"


def _evidence(writer: Writer[Any, Any]) -> Blocks:
    if evidence := evidence_of(writer.spec):
        from trialplan.report.evidence.section import blocks

        yield from blocks(writer, evidence)


def _reproduction(writer: Writer[Any, Any], versions: Mapping[str, str]) -> Blocks:
    software = listing([f"{name} {version}" for name, version in versions.items()])
    spec = "a spec that is restricted" if writer.public else "the spec below, which is kept beside it as `spec.yaml`"
    yield (f"This document was generated with {software} from {spec}. Its SHA-256 is")
    yield f"```\n{spec_hash(writer)}\n```"
    yield (
        "The command `trialplan run spec.yaml` generates it again, and `trialplan verify` checks a stored copy "
        "against a rerun. The numbers are in `design.json`, `validation.json` "
        "and `exploration.json`, and `manifest.json` records the software and a hash of every file."
    )
    if (evidence := evidence_of(writer.spec)) and evidence.data_files():
        yield (
            "The estimates from patient data are in `evidence.json`. The data are not kept with it, only their hash; "
            "without them, both commands start from those estimates."
        )
    if writer.public:
        return
    if (shown := yaml_without_folders(writer.spec.origin.text)) != writer.spec.origin.text:
        yield "Where the spec names a file by its full path, the folders are left out below."
    yield numbered_listing(shown)


def _estimand_items(writer: Writer[Any, Any]) -> Iterator[Item]:
    for key, label in _ESTIMAND.items():
        answer = (
            "@sec-objective" if getattr(writer.spec.estimand, key) else f"**Not in the spec**: add `estimand.{key}`"
        )
        yield Item("ICH E9(R1)", f"Estimand: {label.lower()}", answer)


def _checklist(writer: Writer[Any, Any]) -> Blocks:
    items = sorted(
        [*writer.checklist(), *_estimand_items(writer)], key=lambda item: list(_GUIDELINES).index(item.guideline)
    )
    cited = "; ".join(dict.fromkeys(f"@{_GUIDELINES[item.guideline]}" for item in items))
    yield (
        f"@tbl-checklist shows where this appendix supports the reporting that guidelines ask for [{cited}]. "
        "The topics are paraphrased, and whether a protocol meets a guideline is for its authors and "
        "reviewers to judge."
    )
    yield Table("checklist", "Where each topic is answered.", ("Guideline", "Topic", "Where"), items, "21l 45l 34l")
