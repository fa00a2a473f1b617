"""docs/combinations.md: which features each comparative design takes."""

import textwrap
from collections import defaultdict

from trialplan.spec.support import FAMILIES, FEATURES, Family
from trialplan.spec.values import either

_INTRODUCTION = """\
# What combines with what

<!-- Written by `make reference`, from src/trialplan/spec/support.py. -->

Every design below can be solved for its [size, its power or its effect](spec.md#what-is-solved-for), and can have a
calendar (`accrual`, `follow_up`, and the dates of any looks), an amendment, and
[sensitivity, assurance and named scenarios](sensitivity.md). Every one with looks can have futility bounds, and a
public version. A design's own page has the finer rules, such as the tests that take a margin.
"""


def _reasons(family: Family) -> str:
    features = defaultdict(list)
    for name, reason in family.refused.items():
        features[reason].append(FEATURES[name].title)
    words = " ".join(f"No {either(titles)}: {reason}." for reason, titles in features.items())
    return textwrap.fill(f"- **{family.title}.** {words}", 120, subsequent_indent="  ", break_on_hyphens=False)


def combinations() -> str:
    rows = [["design", *(feature.title for feature in FEATURES.values())], ["---"] * (1 + len(FEATURES))]
    rows += [[each.title, *("–" if name in each.refused else "yes" for name in FEATURES)] for each in FAMILIES.values()]
    matrix = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    reasons = "\n".join(_reasons(family) for family in FAMILIES.values() if family.refused)
    return f"{_INTRODUCTION}\n{matrix}\n\n## Why not\n\n{reasons}\n"
