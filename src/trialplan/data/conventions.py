"""What the names of columns say, in CDISC's ADaM and by common habit."""

import re

from trialplan.spec.values import DAYS_IN, letters

_PATIENT_IDS = (
    "usubjid|bcrpatientbarcode|casesubmitterid|(unique)?(subject|subj|patient|pat|pt|participant|person|case|record)"
    "(id|identifier|no|nr|num|number|code)|pid|id|patient|subject|participant"
)
_SCOPES = "studyid|study|trial|siteid|site|cent(re|er)(id)?"
_OCCASIONS = (
    "paramcd|param|parameter|endpoint|avisit|avisitn|visit|atpt|aperiod|period|timepoint|week|parcat\\d|aeval|dtype"
    "|anl\\d\\dfl|redcapeventname"
)
_UNIT_WORDS = {unit: unit for unit in DAYS_IN} | {unit[:-1]: unit for unit in DAYS_IN}
_UNIT_WORDS |= {"hrs": "hours", "wks": "weeks", "mos": "months", "mths": "months", "mth": "months", "yrs": "years"}
_SHORT_UNITS = {"h": "hours", "d": "days", "wk": "weeks", "mo": "months", "y": "years", "yr": "years"}


def names_patients(column: str) -> bool:
    return bool(re.fullmatch(_PATIENT_IDS, letters(column)))


def patient_columns(names: list[str]) -> list[str]:
    """The columns that together tell patients apart. Only USUBJID is known to be unique across sites and studies."""
    found = sorted(filter(names_patients, names), key=lambda name: (letters(name) != "usubjid", letters(name) == "id"))
    if not found or letters(found[0]) == "usubjid":
        return found[:1]
    return [found[0], *(name for name in names if re.fullmatch(_SCOPES, letters(name)))]


def names_occasions(column: str) -> bool:
    """Whether the column may tell one of a patient's rows from another."""
    return bool(re.fullmatch(_OCCASIONS, letters(column)))


def is_flag(column: str) -> bool:
    """An ADaM flag, such as ITTFL or ANL01FL, which is Y or else may be empty."""
    return bool(re.fullmatch(r"[A-Z][A-Z0-9]{1,5}FL", column.upper()))


def marks_censoring(column: str, timed: bool) -> bool:
    """Whether a 1 in the column may well mean no event. `timed` says that the event ends a time, as death does."""
    words = _words(column)
    return any(re.search(r"cnsr|cens(or(ed|ing)?)?$", word) or (timed and says_no_event(word)) for word in words)


def says_no_event(text: str) -> bool:
    return bool(re.search(r"\b(censored|alive|living|survived|no event|event.?free|disease.?free)\b", text.lower()))


def unit_columns(column: str) -> list[str]:
    """The names, as `letters` has them, of the columns that may hold this one's unit; the likeliest is first."""
    name = letters(column)
    return [f"{name}u", f"{name}unit", f"{name}units", *(["avalu", "param"] if name in ("aval", "chg", "base") else [])]


def time_unit(text: str) -> str | None:
    """The unit that a cell names, such as DAYS or d."""
    return (_UNIT_WORDS | _SHORT_UNITS).get(letters(text))


def unit_in_name(name: str) -> str | None:
    """The unit in `OS_MONTHS`, `survDays` or `Overall survival (days)`. In `death_28_days` it is a horizon's."""
    if (bracket := re.search(r"[(\[](?:in )?([^()\[\]]*)[)\]]\s*$", name)) and (unit := time_unit(bracket[1])):
        return unit
    words, found = _words(name), set()
    for before, word in zip(["", *words], words, strict=False):
        unit = _UNIT_WORDS.get(word) or next((unit for unit in DAYS_IN if word.endswith(unit)), None)
        if unit and not before.isdigit():
            found.add(unit)
    return found.pop() if len(found) == 1 else None


def _words(name: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", name)]
