"""Rendering the appendix with Quarto if it is on PATH, and otherwise with the engines that Quarto itself drives."""

import calendar
import datetime
import os
import re
import shutil
import subprocess
import tempfile
from importlib import metadata, util
from pathlib import Path
from typing import Any

from trialplan.files import ON_WINDOWS, write_bytes
from trialplan.report.stable_pdf import stable
from trialplan.report.word_layout import laid_out
from trialplan.resources import REPORTS

FORMATS = ("html", "pdf", "docx")
_UNDATED = "1980-01-01"
"""The earliest date that a zip file, and so a Word file, can hold."""
_OLDEST_QUARTO = (1, 6)
_SAME_EVERYWHERE = {"TZ": "UTC", "TYPST_IGNORE_SYSTEM_FONTS": "true", "NO_COLOR": "1", "LC_ALL": "C.UTF-8"}
EMBEDDED_ONLY = "TRIALPLAN_EMBEDDED_RENDERER"
"""The environment variable that passes Quarto over."""
_FORMATS_FILTER = REPORTS / "formats.lua"
_PLAIN = "--from=markdown-raw_html-raw_tex-citations"
_TO_TYPST = ("--to=typst-citations", "--wrap=none", f"--template={REPORTS / 'embedded' / 'template.typ'}")
_SOURCES = ("appendix.qmd", "references.json", "assets", "figures")


def renderer() -> dict[str, str]:
    """What will render, with versions."""
    if version := _quarto_version():
        return {"name": "quarto", "quarto": version}
    pandoc = _run([_pandoc(), "--version"], Path.cwd(), None).split()[1]
    return {"name": "embedded", "pandoc": pandoc, "typst": metadata.version("typst")}


def render_appendix(folder: Path, suffix: str, date: str | None) -> None:
    """Each format is made in a scratch copy, because renderers leave working files that would collide."""
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for source in _SOURCES:
            (shutil.copytree if (folder / source).is_dir() else shutil.copy)(folder / source, scratch / source)
        if _quarto_version():
            _with_quarto(scratch, suffix, date)
        else:
            _embedded(scratch, suffix, date)
        made = (scratch / f"appendix.{suffix}").read_bytes()
    write_bytes(folder / f"appendix.{suffix}", laid_out(made) if suffix == "docx" else made)


def render_markdown(source: Path, word_style: Path, date: str | None) -> None:
    """A Word file beside a plain Markdown one."""
    options = [_PLAIN, f"--reference-doc={word_style.resolve()}", f"--lua-filter={_FORMATS_FILTER}"]
    _run([_pandoc(), source.name, *options, f"--output={source.stem}.docx"], source.parent, date)
    made = source.with_suffix(".docx")
    write_bytes(made, laid_out(made.read_bytes()))


def render_markdown_pdf(source: Path, style: str, font: Path | None) -> None:
    """A PDF beside a plain Markdown file, in this Typst style."""
    options = [_PLAIN, *_TO_TYPST, f"--variable=header-includes:{style}", "--variable=lang:en"]
    options += ["--shift-heading-level-by=-1", f"--lua-filter={_FORMATS_FILTER}"]
    typeset = _run([_pandoc(), source.name, *options], source.parent, None)
    with tempfile.TemporaryDirectory() as fonts:  # Typst would take every font in the folder of the user's
        if font:
            shutil.copy(font, fonts)
        write_bytes(source.with_suffix(".pdf"), _typst(typeset.encode(), source.parent, Path(fonts), None))


def _typst(source: bytes, root: Path, fonts: Path, date: str | None) -> bytes:
    """Only fonts that come with the packages or the spec, so that the pages are the same on every machine."""
    import typst

    places: dict[str, Any] = {"root": root, "font_paths": [shipped_fonts(), fonts]}
    return typst.compile(source, ignore_system_fonts=True, timestamp=_epoch(date), **places)


def _quarto_version() -> str | None:
    """None if there is no Quarto that can render the appendix. PATH may hold an old one, or one that cannot start."""
    if os.environ.get(EMBEDDED_ONLY) or not (quarto := shutil.which("quarto")):
        return None
    try:
        version = _run([quarto, "--version"], Path.cwd(), None).strip()
    except (RuntimeError, OSError):
        return None
    return version if tuple(map(int, re.findall(r"\d+", version))) >= _OLDEST_QUARTO else None


def _with_quarto(folder: Path, suffix: str, date: str | None) -> None:
    render = [shutil.which("quarto") or "quarto", "render", "appendix.qmd", "--to"]
    if suffix != "pdf":
        _run([*render, suffix], folder, date)
        return
    # Quarto's own fonts have fewer characters than `fonts.warning` allows.
    shutil.copytree(shipped_fonts(), folder / "assets" / "shipped")
    _run([*render, "typst"], folder, date)
    made = folder / "appendix.pdf"
    made.write_bytes(stable(made.read_bytes()))


def _embedded(folder: Path, suffix: str, date: str | None) -> None:
    options = {
        "html": [
            "--output=appendix.html",
            "--default-image-extension=svg",
            f"--template={REPORTS / 'embedded' / 'template.html'}",
            "--css=assets/style.css",
            "--embed-resources",
            "--mathml",
            "--toc",
        ],
        "docx": ["--output=appendix.docx", "--default-image-extension=png", "--reference-doc=assets/reference.docx"],
        "pdf": [
            "--output=appendix.typ",
            *_TO_TYPST,
            "--include-in-header=assets/style.typ",
            "--default-image-extension=svg",
        ],
    }
    common = [
        "--from=markdown-raw_html-raw_tex",
        "--standalone",
        "--fail-if-warnings",
        "--syntax-highlighting=none",
        "--eol=lf",
    ]
    filters = [
        f"--lua-filter={REPORTS / 'embedded' / 'references.lua'}",
        "--citeproc",
        f"--lua-filter={_FORMATS_FILTER}",
    ]
    _run([_pandoc(), "appendix.qmd", *common, *filters, *options[suffix]], folder, date)
    if suffix == "pdf":
        typeset = (folder / "appendix.typ").read_bytes()
        write_bytes(folder / "appendix.pdf", _typst(typeset, folder, folder / "assets", date))


def shipped_fonts() -> Path:
    return _package_folder("matplotlib") / "mpl-data" / "fonts" / "ttf"


def _package_folder(name: str) -> Path:
    found = util.find_spec(name)
    if found is None or found.origin is None:
        raise ModuleNotFoundError(f"{name} is not installed; reinstall trialplan", name=name)
    return Path(found.origin).parent


def _pandoc() -> str:
    """The wheel's own binary, never one from PATH, whose version could differ."""
    return str(_package_folder("pypandoc") / "files" / ("pandoc.exe" if ON_WINDOWS else "pandoc"))


def _epoch(date: str | None) -> int:
    return calendar.timegm(datetime.date.fromisoformat(date or _UNDATED).timetuple())


def _run(command: list[str], folder: Path, date: str | None) -> str:
    environment = os.environ | _SAME_EVERYWHERE | {"SOURCE_DATE_EPOCH": str(_epoch(date))}
    done = subprocess.run(
        command,
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if done.returncode:
        raise RuntimeError(f"{Path(command[0]).name} failed with status {done.returncode}:\n{done.stderr}")
    return done.stdout
