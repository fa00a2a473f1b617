"""Checking a stored result by making it again in a scratch folder."""

import shutil
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from trialplan.audit import bundle
from trialplan.audit.findings import Findings
from trialplan.audit.manifest import MANIFEST, SPEC, Manifest, result_folder
from trialplan.audit.verification import RerunError, verify
from trialplan.evidence.origin import EVIDENCE, SEAL, bundled_name, data_of
from trialplan.files import has_hash, sha256, write_bytes
from trialplan.report.rendering import EMBEDDED_ONLY
from trialplan.steps import WorkflowError
from trialplan.steps.engine import run_workflow
from trialplan.steps.trials import Trial, load_all

Say = Callable[[str], None]


def verify_path(path: Path, cores: int | None, say: Say, data: Sequence[Path] = ()) -> Findings:
    """A results folder or a bundle. Only its spec, the files that the spec names and its estimates are copied, and
    none is run. `data` is where to look for patient data."""
    with tempfile.TemporaryDirectory(prefix="trialplan-", ignore_cleanup_errors=True) as name:
        scratch = Path(name)

        def rerun(folder: Path, manifest: Manifest, patients: dict[str, Path]) -> Path:
            estimates = [EVIDENCE] if EVIDENCE in manifest.outputs and (folder / EVIDENCE).is_file() else []
            for name, content in bundle.contents(
                folder, manifest, [SPEC, *manifest.inputs, *estimates], patients
            ).items():
                write_bytes(scratch / "stored" / name, content)
            write_bytes(scratch / "stored" / SEAL, b"")
            trials = load_all([scratch / "stored" / SPEC])
            renderer = {EMBEDDED_ONLY: "1"} if manifest.environment.renderer.get("name") == "embedded" else {}
            try:
                run_workflow(trials, scratch / "rerun", cores, say=say, variables=renderer)
            except WorkflowError as error:
                raise RerunError(*error.causes) from None
            return scratch / "rerun" / next(iter(trials))

        if path.is_dir():
            return verify(result_folder(path), rerun, data)
        (scratch / "unpacked").mkdir()
        bundle.unpack(path, scratch / "unpacked")
        shutil.rmtree(scratch / "unpacked" / "__MACOSX", ignore_errors=True)
        return verify(result_folder(scratch / "unpacked"), rerun, data)


def staleness(trial: Trial, folder: Path, cores: int | None, say: Say) -> list[str]:
    """Why a folder is not what this spec gives. Other software that gives the same numbers is no reason."""
    if not (folder / MANIFEST).exists():
        return ["there is no finished result"]
    current = {SPEC: trial.spec.origin.text.encode()} | trial.inputs
    changed = [name for name, content in current.items() if not has_hash(folder / name, sha256(content))]
    data = {bundled_name(name): path for name, path in data_of(trial.spec).items() if path}
    with suppress(ValueError):  # verification reports a damaged manifest
        used = Manifest.read(folder / MANIFEST).data
        changed += [name for name, path in data.items() if not has_hash(path, used.get(name, ""))]
    if changed:
        return [f"it was made from another {name.rpartition('/')[2].replace(SPEC, 'spec')}" for name in changed]
    findings = verify_path(folder, cores, say, list(data.values()))
    if findings.obstacles:
        raise WorkflowError(
            "\n".join([f"{folder} could not be checked, as the rerun did not run:", *findings.obstacles])
        )
    return findings.files + findings.numbers + findings.corrections
