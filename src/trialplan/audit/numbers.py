"""Comparing the numbers in two copies of a result file or of a document."""

import html
import io
import json
import math
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from typing import Any

TOLERANCE = 1e-7
"""Relative. Another processor or library may change the last digits of a real number, but never a count."""
MAX_DOCUMENT_BYTES = 50_000_000
RESULTS = ("evidence.json", "design.json", "validation.json", "exploration.json", "amendment.json")
PROSE = re.compile(r"(^|\.)(label|remedy|message|notes)(\.|$)")
_DOCUMENTS = (".qmd", ".md", ".csv", ".R", ".html", ".docx", ".pdf")
_FURNITURE = 60
"""Whole numbers up to this can be page, section or equation numbers, which differ between renderers."""


def leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Each plain value in nested data, by dotted path."""
    if isinstance(value, dict | list):
        for key, child in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(child, f"{path}.{key}" if path else str(key))
    else:
        yield path, value


def same(stored: Any, rerun: Any) -> bool:
    if isinstance(stored, float) and isinstance(rerun, float):
        return math.isclose(stored, rerun, rel_tol=TOLERANCE, abs_tol=1e-10)
    return bool(stored == rerun)


def in_results(stored: bytes, rerun: bytes) -> Iterator[str]:
    """Each stored value that the rerun does not give. A later release may have added others."""
    again = dict(leaves(json.loads(rerun)))
    for path, value in leaves(json.loads(stored)):
        if not PROSE.search(path) and not same(value, again.get(path, ...)):
            yield contrast(path, value, again.get(path, "nothing"))


def contrast(path: str, stored: Any, rerun: Any) -> str:
    return f"{path} is {json.dumps(stored)}, but the rerun gives {json.dumps(rerun)}"


def is_document(name: str) -> bool:
    return name.endswith(_DOCUMENTS) and not name.startswith(("assets/", "inputs/"))


def in_document(name: str, stored: bytes, rerun: bytes, same_renderer: bool) -> Iterator[str]:
    """Each number that the stored document shows more often than the rerun's does."""
    before, after = _numbers(name, stored), _numbers(name, rerun)
    extra, spare = before - after, list((after - before).elements())
    for number in extra.elements():
        twin = next((other for other in spare if same(_value(number), _value(other))), None)
        furniture = number.isdigit() and int(number) <= _FURNITURE and name.endswith((".html", ".docx", ".pdf"))
        if twin:
            spare.remove(twin)
        elif same_renderer or not furniture:
            yield f"shows {number} where the rerun does not"


def _value(number: str) -> float | str:
    """Only a number shown to many digits is allowed to differ in the last of them."""
    return float(number) if len(number) > 9 and "," not in number and "." in number else number


def _numbers(name: str, content: bytes) -> Counter[str]:
    text = body_text(name, content)
    found = (number.replace("−", "-") for number in re.findall(r"[-−]?\d+(?:[.,]\d+)*(?:e-?\d+)?", text))
    return Counter(number for number in found if number.count(".") < 2)  # with two points it is a version


def body_text(name: str, content: bytes) -> str:
    """What a document says, without its markup and its pages' headers and footers."""
    return re.sub(
        r"Page\s+\d+\s+of\s+\d+|Spec\s+[0-9a-f]{12}|.* · Statistical design appendix", " ", _text(name, content)
    )


def _text(name: str, content: bytes) -> str:
    if name.endswith(".pdf"):
        import pypdf

        return "\n".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(content)).pages)
    if name.endswith(".docx"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("word/document.xml") as part:
            content = part.read(MAX_DOCUMENT_BYTES)
    text = content.decode("utf-8")
    if name.endswith((".html", ".docx")):
        hidden = re.sub(r"(?s)<(style|script|annotation)\b.*?</\1>", " ", text)
        return html.unescape(re.sub(r"<[^<>]*>", " ", hidden))
    return text.replace(",", " , ") if name.endswith(".csv") else text
