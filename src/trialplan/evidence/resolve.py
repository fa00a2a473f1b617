"""From a spec that asks for evidence to one with plain values."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from pydantic import ValidationError

from trialplan.data import table
from trialplan.evidence import studies, summaries, times
from trialplan.evidence.common import rounded
from trialplan.evidence.origin import EVIDENCE, Informed, Supply, plain_name, requests, with_value
from trialplan.files import as_hashed, sha256
from trialplan.results.evidence import Estimate, Evidence, Rows
from trialplan.results.record import FORMAT_VERSION, NewerFormatError
from trialplan.spec.base import Spec, named
from trialplan.spec.data import DataFile
from trialplan.spec.errors import Origin, Problem, SpecError, refusal
from trialplan.spec.from_data import FROM_DATA, FromData, TimesFromData
from trialplan.spec.from_studies import FROM_STUDIES, FromStudies
from trialplan.spec.messages import explain
from trialplan.spec.model import Block, under
from trialplan.spec.paths import without_folders
from trialplan.spec.values import DAYS_IN, choose, either

MAX_REQUESTS = 30
_ALSO_KNOWN_AS = {"p0": "proportion", "p1": "proportion", "prevalence": "proportion"}
B = TypeVar("B", bound=Block)


class Question(NamedTuple):
    key: str
    quantity: str
    request: FromData | FromStudies[Any]


def resolve(data: dict[str, Any], origin: Origin, supply: Supply) -> tuple[dict[str, Any], Informed]:
    """The same keys with plain values, and an origin that holds the evidence for them."""
    unit = "months"
    with suppress(ValueError):  # a wrong unit is reported with the spec's other faults
        unit = choose(data.get("time_unit"), tuple(DAYS_IN))
    asked, estimates, problems = list(requests(data)), list[Estimate](), list[Problem]()
    if len(asked) > MAX_REQUESTS:
        raise origin.error([Problem("", f"the spec takes over {MAX_REQUESTS} values from evidence. Take fewer.")])
    estimator = _Estimator(supply, unit)
    for steps, block in asked:
        key, form = ".".join(map(str, steps)), "from_data" if "from_data" in block else "from_studies"
        try:
            estimates.append(estimator.answer(_question(key, form, block, unit)))
            data = with_value(data, steps, estimates[-1].value)
        except SpecError as error:
            problems += under(f"{key}.{form}", iter(error.problems))
    evidence = Evidence(time_unit=unit, estimates=estimates)
    if problems := problems or _alike_names(evidence):
        raise origin.error(problems)
    return data, Informed(origin.file, origin.text, origin.lines, evidence=evidence, data=estimator.read_from)


def with_studies(model: type[Spec], data: dict[str, Any], evidence: Evidence) -> dict[str, Any]:
    """Tell a single-arm design how much the studies behind its pooled null value differ, unless the spec does."""
    for estimate in evidence.estimates:
        if estimate.pooling and estimate.key in model.STUDIES:
            block, name = model.STUDIES[estimate.key].split(".")
            listed = [{k: v for k, v in study.items() if k != "name"} for study in estimate.request["studies"]]
            spread = listed if estimate.quantity == "proportion" else rounded(estimate.pooling.between_study_sd)
            data = data | {block: {name: spread} | named(data[block])}
    return data


def _question(key: str, form: str, block: dict[str, Any], unit: str) -> Question:
    if others := [str(name) for name in block if name != form]:
        raise refusal("", f"gives the whole value, so {either(others, 'and')} cannot stand beside it. Keep one.")
    if key.startswith("assurance."):
        raise refusal("", "cannot give a prior. Give the prior by the interval that the appendix shows.")
    given, models = block[form], FROM_DATA if form == "from_data" else FROM_STUDIES
    if short := form == "from_studies" and not isinstance(given, dict):
        given = {"studies": given}
    name = re.sub(r"(\.\d+)+$", "", key).rpartition(".")[2]
    quantity = _ALSO_KNOWN_AS.get(name, name)
    if isinstance(given, dict) and given.get("quantity") is not None:
        try:
            quantity = choose(given["quantity"], (quantity,) if quantity in models else tuple(models))
        except ValueError as error:
            raise refusal("quantity", str(error)) from None
    if quantity not in models:
        remedy = f"Put it under a key named {either(list(models))}, or name one of those as its `quantity`."
        raise refusal("", f"cannot tell what to estimate for {name}. {remedy}")
    model: Any = models[quantity] if form == "from_data" else FromStudies.__class_getitem__(models[quantity])
    try:
        return Question(key, quantity, _checked(model, given, unit))
    except SpecError as error:
        prefix = "studies" if short else ""
        raise SpecError(Problem(p.key.removeprefix(prefix).lstrip("."), p.message) for p in error.problems) from None


def _checked(model: type[B], given: Any, unit: str) -> B:
    try:
        block = model.model_validate(given, context={"time_unit": unit})
    except ValidationError as error:
        raise SpecError(explain(details, tuple) for details in error.errors()) from None
    if problems := list(block.problems()):
        raise SpecError(problems)
    return block


def _alike_names(evidence: Evidence) -> list[Problem]:
    """Documents and bundles know a file by its name without the folder."""
    files, problems = dict[str, str](), []
    for each in evidence.estimates:
        name = each.request.get("file", "")
        if each.rows and files.setdefault(plain_name(name).casefold(), each.rows.sha256) != each.rows.sha256:
            problems.append(Problem(f"{each.key}.from_data.file", "has the name of another data file. Rename one."))
    return problems


def _as_stored(request: dict[str, Any]) -> dict[str, Any]:
    return request | {"file": without_folders(request["file"])} if "file" in request else request


class _Estimator:
    def __init__(self, supply: Supply, unit: str) -> None:
        self.supply, self.unit = supply, unit
        self.tables: dict[tuple[str, ...], table.Table] = {}
        """The last one read. Requests that differ only in what they estimate share it."""
        self.read_from: dict[str, Path | None] = {}

    def _earlier(self, stored: bytes | str | None, asked: dict[str, Any]) -> Estimate | None:
        try:
            evidence = Evidence.model_validate_json(stored or b"")
        except ValueError:
            return None
        if evidence.format_version > FORMAT_VERSION:
            raise NewerFormatError(f"{EVIDENCE}: has format version {evidence.format_version}. Upgrade trialplan.")
        estimates = evidence.estimates if evidence.time_unit == self.unit else []
        found = (each.model_copy(update={"request": _as_stored(each.request)}) for each in estimates if each.rows)
        return next((each for each in found if each.model_dump(include=set(asked)) == asked), None)

    def answer(self, question: Question) -> Estimate:
        key, quantity, request = question
        given = _as_stored(request.model_dump(mode="json", exclude_unset=True))
        asked = {"key": key, "quantity": quantity, "request": given}
        if isinstance(request, FromStudies):
            return Estimate.model_validate(asked | studies.pool(quantity, request.studies))
        try:
            found = self._from_data(request, asked)
        except SpecError as error:
            raise SpecError(p if p.key else Problem("", f"cannot use {p.message}") for p in error.problems) from None
        if found := found or self._earlier(self.supply.stored, asked):
            return found
        raise refusal(
            "file",
            f"names {request.file}, which is not here, and no estimate from it is stored. Use the spec that is "
            f"beside the data.",
        )

    def _from_data(self, request: FromData, asked: dict[str, Any]) -> Estimate | None:
        folder, fetch = self.supply.folder, self.supply.fetch
        path = None if fetch else self.supply.locate(request.file)
        raw = fetch(request.file) if fetch else table.content(path) if path else None
        if path or raw is None:
            self.read_from[asked["request"]["file"]] = path
        if raw is None:
            return None
        if request.sha256 and as_hashed(raw, request.sha256) is None:
            raise refusal(
                "sha256", f"is not that of {folder / request.file}, which is {sha256(raw)}. The file has changed."
            )
        digest, known = sha256(raw), self._earlier(self.supply.known, asked)
        if known and known.rows and known.rows.sha256 == digest:
            return known
        reading = (digest, request.model_dump_json(include=set(DataFile.model_fields)), *request.columns())
        if reading not in self.tables:
            self.tables.clear()
            self.tables[reading] = table.read(request, folder, request.columns(), raw=raw)
        rows = replace(self.tables[reading], source=request)
        del raw
        fate = Rows(
            sha256=rows.sha256,
            in_file=rows.rows_in_file,
            not_selected=rows.rows_in_file - rows.incomplete - len(rows),
            incomplete=rows.incomplete,
            used=len(rows),
        )
        if isinstance(request, TimesFromData):
            found = times.estimate(rows, request, self.unit, self.supply.checks)
        else:
            found = summaries.estimate(rows, request)
        return Estimate.model_validate(asked | found | {"rows": fate})
