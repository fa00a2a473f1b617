"""`trialplan init`."""

import os
import re
import shlex
import subprocess
import sys
from difflib import get_close_matches
from pathlib import Path

from trialplan.cli import warn
from trialplan.files import ON_WINDOWS, portable, write_bytes, write_text
from trialplan.registry import DESIGNS
from trialplan.resources import CONFIG, EXAMPLES, ROOT, SCHEMA
from trialplan.spec.errors import about_file, refusal
from trialplan.spec.values import choose, either, shown
from trialplan.version import commit_of

PIPELINES = {"github": Path(".github/workflows/trialplan.yml"), "gitlab": Path(".gitlab-ci.yml")}
SOFTWARE = ".trialplan"


def write_spec(design: str, out: Path) -> None:
    """`design` is the name of a design or of any example."""
    names = {"survival": "time_to_event"} | {entry.design: entry.name for entry in reversed(DESIGNS)}
    files = {path.stem: path for path in EXAMPLES.rglob("*.yaml")}
    names |= {name: name for name in files}
    try:
        name = names[choose(design, tuple(sorted(names)))]
    except ValueError:
        near = [name for name in names if design.lower() in name] or get_close_matches(design.lower(), names)
        hint = f" Did you mean {either(sorted(near))}?" if 0 < len(near) <= 5 else ""
        raise refusal("", f"No design is named {shown(design)}.{hint} `trialplan init --help` lists them.") from None
    example = files[name].read_text(encoding="utf-8")
    _write_new(out, f"# yaml-language-server: $schema={SCHEMA.name}\n{example}", "Name another file with --out.")
    print(f"Wrote {out}.")
    _copy_beside(out, SCHEMA.name, SCHEMA, "with which editors complete and check it")
    for data in sorted(EXAMPLES.glob("data/*.csv")):
        if f"file: data/{data.name}" in example:
            _copy_beside(out, f"data/{data.name}", data, "which it reads")
    typed = subprocess.list2cmdline([out]) if ON_WINDOWS else shlex.quote(str(out))
    print(f"Edit the spec, then try `trialplan size {typed}` and `trialplan run {typed}`.")


def _copy_beside(spec: Path, name: str, source: Path, purpose: str) -> None:
    """A file that is there already is kept."""
    if not (path := spec.parent / name).exists():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(source.read_bytes())
        print(f"Wrote {path}, {purpose}.")


def pipeline(host: str, specs: str, install: list[str], python: str) -> str:
    """`specs` are shell words, and `install` the commands that install trialplan."""
    template = (CONFIG / "ci" / f"{host}.yml").read_text(encoding="utf-8")
    indented = re.sub(r"( *)<install>", lambda found: "\n".join(found[1] + line for line in install), template)
    return indented.replace("<python>", python).replace("<specs>", specs)


def write_pipeline(host: str, spec: Path) -> None:
    """At the top of the spec's repository, with this trialplan and its exact requirements beside it."""
    from trialplan.audit import requirements, wheel
    from trialplan.audit.environment import dependencies
    from trialplan.audit.versions import git

    up = git("rev-parse", "--show-toplevel", folder=spec.parent)
    top = Path(os.fsdecode(up).rstrip("\r\n")) if up else Path.cwd()
    file, software = (Path(os.path.relpath(top / name)) for name in (PIPELINES[host], SOFTWARE))
    names = f"{SOFTWARE}/requirements.txt", f"{SOFTWARE}/{wheel.file_name()}"
    install = [f"pip install --no-deps --requirement {names[0]}", f"pip install --no-deps {names[1]}"]
    named = shlex.quote(Path(os.path.relpath(spec.parent.resolve() / spec.name, top.resolve())).as_posix())
    _write_new(file, pipeline(host, named, install, "{}.{}".format(*sys.version_info)))
    print(f"Wrote {file}, which regenerates {spec}.")
    pins = requirements.for_any_system(dependencies())
    write_text(top / names[0], requirements.as_text(pins))
    write_bytes(top / names[1], wheel.build(commit_of(ROOT)))
    print(f"Wrote {software}, with this trialplan and its exact requirements. Commit both.")
    if lacking := requirements.unhashed(pins):
        warn(lacking)
    if not up:
        warn("This is not a git repository. The pipeline runs only if this folder becomes the top of one.")


def _write_new(path: Path, text: str, remedy: str = "Move it out of the way first.") -> None:
    if ON_WINDOWS and portable(path.name) != path.name:
        raise about_file(path, f"is a name that Windows keeps for a device. {remedy}")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("x", encoding="utf-8", newline="\n") as file:
            file.write(text)
    except FileExistsError:
        raise about_file(path, f"already exists, and is left as it is. {remedy}") from None
