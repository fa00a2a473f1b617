"""Whether the documents of another version of trialplan state its design's sizes.

Their wording may differ from the rerun's anywhere, so a size is compared only where the words round it are the same:
in another copy of the stored document, or in the rerun.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from trialplan.audit import numbers

_COPIES = (
    ("appendix.qmd", "appendix.docx", "appendix.html", "appendix.pdf"),
    ("sample-size-section.md", "sample-size-section.docx"),
)
"""Each document's source, then what was rendered from it. Word's copy is first, as its figures hold no text."""
DOCUMENTS = tuple(name for copies in _COPIES for name in copies)
_SIZE = re.compile(r"(sample_size(\.\w+(\.\d+)?)?|events|looks\.\d+\.(sample_size|events)|clusters\.(total|size))")
_TOKEN = re.compile(r"\d+(?:[.,]\d+)*%?|[^\W\d_]+")
_NUMBERED = {"Table", "Figure", "Section", "Equation"}
_BEFORE, _AFTER, _FEWEST_WORDS = 3, 2, 3

Phrases = dict[tuple[str, ...], list[int]]
"""The whole numbers that stand in each run of words, in order."""


def misstated(stored: Mapping[str, bytes], rerun: Mapping[str, bytes], design: Any) -> Iterator[str]:
    """Each place where a stored document has another number in place of a size of the stored design."""
    sizes = {value for path, value in numbers.leaves(design) if _SIZE.fullmatch(path) and isinstance(value, int)}
    total = design["sample_size"]["total"]
    for source, *rendered in _COPIES:
        copies = {name: _phrases(name, stored[name]) for name in (source, *rendered) if name in stored}
        again = _phrases(source, rerun[source]) if source in rerun else {}
        for name, own in copies.items():
            witnesses = [again, copies.get(rendered[0], {})] if name == source else [copies.get(source, {})]
            for words, shown, size in (found for other in witnesses for found in _replaced(own, other, sizes)):
                place = " ".join(words[:_BEFORE]).replace("#", "…")
                yield f"{name}: shows {shown:,} after “{place}”, where the design has {size:,}"
            if _shows(again, total) and not _shows(own, total):
                yield f"{name}: does not show the sample size, {total:,}"


def _replaced(own: Phrases, other: Phrases, sizes: set[int]) -> Iterator[tuple[tuple[str, ...], int, int]]:
    """Words that the two have a different number of times cannot be paired, and are passed over."""
    for words, values in own.items():
        if len(known := other.get(words, [])) == len(values) and sorted(known) != sorted(values):
            yield from ((words, a, b) for a, b in zip(values, known, strict=True) if a != b and b in sizes)


def _shows(phrases: Phrases, size: int) -> bool:
    return any(size in values for values in phrases.values())


def _phrases(name: str, content: bytes) -> Phrases:
    tokens = _TOKEN.findall(numbers.body_text(name, content))
    masked = ["#" if token[0].isdigit() else token for token in tokens]
    found: Phrases = defaultdict(list)
    for place, token in enumerate(tokens):
        words = (*masked[max(place - _BEFORE, 0) : place], *masked[place + 1 : place + 1 + _AFTER])
        whole = re.fullmatch(r"\d{1,3}(,\d{3})+|\d{1,9}", token) and masked[place - 1] not in _NUMBERED
        if whole and len(words) - words.count("#") >= _FEWEST_WORDS:
            found[words].append(int(token.replace(",", "")))
    return dict(found)
