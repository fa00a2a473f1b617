"""An amendment in words and tables: for the appendix, the terminal and a pull request."""

import re
from collections.abc import Callable
from dataclasses import replace

from trialplan.report.document import Block, Blocks, Table
from trialplan.report.words import about, chance, fixed, listing, percent, sentences, text
from trialplan.results.amendment import Amendment, Consequence

_QUANTITIES: dict[str, tuple[str, Callable[[float], str]]] = {
    "sample_size.total": ("Participants", fixed),
    "sample_size.evaluable": ("Evaluable participants", fixed),
    "sample_size.per_arm": ("Participants in arm", fixed),
    "sample_size": ("Participants", fixed),
    "clusters.total": ("Clusters", fixed),
    "clusters.size": ("Cluster size", about),
    "events": ("Events", fixed),
    "control_events": ("Control events", fixed),
    "critical_hazard_ratio": ("Critical hazard ratio", lambda value: fixed(value, 3)),
    "familywise_error": ("Familywise error", lambda value: percent(value, 3)),
    **{f"rule.{name}": (f"Rule, {name}", about) for name in ("n1", "n2", "c1", "c2", "d1", "d2")},
    "power": ("Power", chance),
    "correct_selection": ("Probability of correct selection", chance),
    "type_i_error": ("Type I error", lambda value: percent(value, 3)),
    "attained.power": ("Attained power", chance),
    "attained.type_i_error": ("Attained type I error", lambda value: percent(value, 3)),
    "duration": ("Duration", about),
    "accrual_duration": ("Recruitment period", about),
    "expected_sample_size.h0": ("Expected participants, null", lambda value: fixed(value, 1)),
    "expected_sample_size.h1": ("Expected participants, alternative", lambda value: fixed(value, 1)),
    "efficacy_z": ("Efficacy bound (z)", lambda value: fixed(value, 3)),
    "futility_z": ("Futility bound (z)", lambda value: fixed(value, 3)),
    "efficacy_bound": ("Efficacy bound", lambda value: fixed(value, 3)),
    "futility_bound": ("Futility bound", lambda value: fixed(value, 3)),
    "futility_at_most": ("Futile at this many responses or fewer", fixed),
    "efficacy_at_least": ("Effective at this many responses or more", fixed),
}
_KEY = re.compile(r"(?:endpoints\.(\d)\.)?(?:looks\.(\w+)\.)?(.+?)(?:\.(\d+))?")


def _row(change: Consequence) -> list[str]:
    endpoint, look, name, arm = _KEY.fullmatch(change.key).groups()  # type: ignore[union-attr]
    label, show = _QUANTITIES[name]
    if arm:
        label += f" {int(arm) + 1}"
    if look:
        label += ", final analysis" if look == "final" else f", interim {int(look) + 1}"
    if endpoint:
        label += f", endpoint {int(endpoint) + 1}"
    old, new = ("–" if value is None else show(value) for value in (change.old, change.new))
    return [label, old, new if old == new else f"**{new}**"]


def _step(value: float | None) -> str:
    shown = fixed(value or 0, 1).removesuffix(".0")
    return shown if shown == "0" or shown.startswith("−") else f"+{shown}"


def headline(amendment: Amendment) -> str:
    total = next(change for change in amendment.consequences if change.key == "sample_size.total")
    if total.old != total.new:
        return f"The sample size changes from {total.old:,} to {total.new:,}."
    if any(change.old != change.new for change in amendment.consequences):
        return f"The sample size stays at {total.new:,}, but the design changes."
    return (
        f"The sample size stays at {total.new:,}."
        if len(amendment.consequences) == 1
        else "The size, rules and error rates are unchanged."
    )


def blocks(amendment: Amendment, reason: str | None = None, quote: Callable[[str], str] = text) -> Blocks:
    """`quote` makes a spec's keys and values safe for the Markdown that they will stand in."""
    old, new = amendment.old_version, amendment.new_version
    versions = f"Protocol version {quote(new)} amends version {quote(old)}." if old and new and old != new else None
    yield sentences(versions, headline(amendment))
    if reason:
        yield f"**Reason.** {quote(reason)}"
    if amendment.edits:
        rows = [
            [quote(edit.key), *("*Not given*" if value is None else quote(value) for value in (edit.old, edit.new))]
            for edit in sorted(amendment.edits, key=lambda edit: edit.wording)
        ]
        yield Table("amendment-edits", "What changed in the spec.", ("Key", "Was", "Is"), rows, "1l 1l 1l")
    if any(change.old != change.new for change in amendment.consequences):
        rows = [_row(change) for change in amendment.consequences]
        caption = "What that does to the design."
        yield Table("amendment-design", caption, ("Quantity", "Was", "Is"), rows, "3l 1r 1r")
    if any(share.participants or share.events for share in amendment.shares):
        timed = amendment.shares[0].events is not None
        rows = [
            [
                listing([quote(key) for key in share.keys])
                if share.keys
                else "Not from the spec: other software, or an edited result",
                _step(share.participants),
                *([_step(share.events)] if timed else []),
            ]
            for share in amendment.shares
        ]
        averaged = f" Edits interact, so each is averaged over {amendment.orders} orders of making them."
        caption = "How much of the change in size each edit accounts for." + (averaged if amendment.orders > 1 else "")
        header = ["Edit", "Participants", *(["Events"] if timed else [])]
        yield Table("amendment-shares", caption, header, rows, "3l 1r 1r" if timed else "3l 1r")


def for_pull_request(amendment: Amendment) -> str:
    """GitHub's and GitLab's Markdown. Typed text goes in code spans, where it can mention nobody and link nothing."""

    def span(typed: str) -> str:
        fence = "`" * (1 + max(map(len, re.findall("`+", typed)), default=0))
        padding = " " if "`" in typed or typed.startswith(" ") else ""
        return typed and fence + padding + typed + padding + fence

    def code(typed: str) -> str:
        """Hosts differ on a bar that follows a backslash in a table's code, so that bar stands between two spans."""
        return "&#124;".join(map(span, re.split(r"(?<=\\)\|", typed)))

    def shown(block: Block) -> str:
        if not isinstance(block, Table):
            return str(block)
        rows = [[cell.replace("|", r"\|") for cell in row] for row in block.rows]
        return f"{block.caption}\n\n{replace(block, rows=rows).grid()}"

    return "\n\n".join(map(shown, blocks(amendment, None, code))) + "\n"
