"""What is in doubt in a data file is refused with a remedy, alike in `from_data`, `forecast` and `subgroups`."""

import math

import numpy as np
import pandas as pd
import pytest
from support import MEANS, SURVIVAL, load

from trialplan import SpecError
from trialplan.data import conventions, totals
from trialplan.data.running import read_running
from trialplan.designs.interaction.observed import analyse
from trialplan.spec.settings import ForecastSettings, SubgroupSettings

N = 48
CODING = {"coding": {"event": 0, "censored": 1}}


def adtte(**columns):
    rng = np.random.default_rng(1)
    usual = {
        "USUBJID": [f"INV-{k:03}" for k in range(N)],
        "PARAMCD": "OS",
        "TRT01P": ["Placebo", "Drug"] * (N // 2),
        "SEX": ["F", "F", "M", "M"] * (N // 4),
        "STARTDT": pd.date_range("2027-03-01", periods=N),
        "AVAL": rng.integers(20, 400, N),
        "AVALU": "DAYS",
        "CNSR": [0, 0, 0, 0, 1, 1, 0, 0] * (N // 8),
    }
    return pd.DataFrame({name: value for name, value in (usual | columns).items() if value is not None})


def median(keys):
    return load(SURVIVAL, {"arms.0.survival": {"from_data": keys}}).arms[0].survival.median


def exposure(keys):
    return read_running(ForecastSettings(entry="STARTDT", **keys), "months", 0)[0].followed.sum()


def hazard_ratio(keys):
    keys = {key: value for key, value in keys.items() if key != "time_unit"}
    return analyse(SubgroupSettings(treatment="TRT01P", control="Placebo", by="SEX", **keys)).overall.ratio.estimate


@pytest.fixture
def keys(tmp_path):
    def saved(frame, **others):
        frame.to_csv(tmp_path / "adtte.csv", index=False)
        return {"file": str(tmp_path / "adtte.csv"), "time": "AVAL", "event": "CNSR"} | CODING | others

    return saved


everywhere = pytest.mark.parametrize("command", [median, exposure, hazard_ratio])
BOTH = pd.concat([adtte(), adtte(PARAMCD="PFS", AVAL=range(10, 10 + N))])
REFUSED = {
    "in CDISC's ADaM its 0 is an event. Add `coding: {event: 0, censored: 1}`": (adtte(), {"coding": None}),
    "`coding: {event: 0, censored: [1, 2]}`": (adtte(CNSR=[0, 1, 2] * (N // 3)), {"coding": None}),
    "column censored: has a name that suggests": (adtte(censored=adtte().CNSR), {"event": "censored", "coding": None}),
    "column alive: has a name that suggests": (adtte(alive=adtte().CNSR), {"event": "alive", "coding": None}),
    "add `where: {PARAMCD: OS}`": (BOTH, {}),
    "has the parameters OS and PFS": (BOTH.drop(columns="USUBJID"), {}),
    "add `PARAMCD: OS` to `where`": (BOTH, {"where": {"SEX": ["F", "M"]}}),
    "row 50, column USUBJID: is INV-007, as in row 9": (pd.concat([adtte(), adtte()[7:8]]), {}),
    "The two differ in AVISIT": (pd.concat([adtte(AVISIT="Week 4"), adtte(AVISIT="Week 8")]), {}),
    "column Patient no: is 0, as in row 2": (adtte(USUBJID=None, **{"Patient no": [*range(N // 2)] * 2}), {}),
    "has the units DAYS and MONTHS": (adtte(AVALU=["DAYS", "MONTHS"] * (N // 2)), {}),
    "the sum of other rows": (adtte(AVAL=[*range(1, N), N * (N - 1) // 2]), {}),
}


@everywhere
@pytest.mark.parametrize("words", REFUSED)
def test_doubt_is_refused(command, words, keys):
    frame, others = REFUSED[words]
    with pytest.raises(SpecError) as caught:
        command(keys(frame, **others))
    assert words in str(caught.value)


FLAGGED = pd.concat([adtte(ITTFL="Y"), adtte(ITTFL="", USUBJID=[f"OUT-{k}" for k in range(N)], AVAL=5)])
PORTAL = pd.concat(
    [
        adtte(),
        *(
            adtte(USUBJID=f"X{k}", AVAL=word)[:1]
            for k, word in enumerate(
                [
                    "[Not Available]",
                    "[Discrepancy]",
                    "'--",
                    "not reported",
                    "Unknown",
                    "Blank(s)",
                    ".A",
                    "#NULL!",
                    "<NA>",
                ]
            )
        ),
    ]
)
ALIKE = {
    "a parameter": (BOTH, {"where": {"PARAMCD": "OS"}}),
    "a population flag": (FLAGGED, {"where": {"ITTFL": "Y"}}),
    "the unit in PARAM": (adtte(AVALU=None, PARAM="Overall survival (days)"), {}),
    "the unit in the name": (adtte(AVALU=None, AVAL=None, os_days=adtte().AVAL), {"time": "os_days"}),
    "the unit given": (adtte(AVALU=None), {"time_unit": "days"}),
    "another unit": (adtte(AVAL=adtte().AVAL / 7, AVALU="wk"), {}),
    "numbers within sites": (adtte(USUBJID=None, SUBJID=[*range(N // 2)] * 2, SITEID=[1] * 24 + [2] * 24), {}),
    "numbers within arms": (adtte(USUBJID=None, id=np.arange(N) // 2), {"id": ["id", "TRT01P"]}),
    "no identifier": (adtte(USUBJID=None, id=np.arange(N) // 2), {"id": "none"}),
    "a portal's words": (PORTAL, {"missing": "leave_out"}),
}


@everywhere
@pytest.mark.parametrize("form", ALIKE)
def test_the_same_patients_give_the_same_result(command, form, keys):
    frame, others = ALIKE[form]
    if command is exposure and form == "a portal's words":
        frame, others = frame, others | {"where": {"AVAL": {"at_least": 0}}}  # else they are patients not yet seen
    assert command(keys(frame, **others)) == pytest.approx(command(keys(adtte())))


def test_days_are_not_read_as_months(keys):
    frame = adtte()
    months = frame.AVAL.sum() / 30.4375
    assert median(keys(frame)) == pytest.approx(math.log(2) * months / (frame.CNSR == 0).sum(), rel=5e-4)
    assert exposure(keys(frame)) == pytest.approx(months)


@pytest.mark.parametrize("command", [median, exposure])
@pytest.mark.parametrize(
    ("frame", "others", "words"),
    [
        (adtte(), {"time_unit": "months"}, "is in days, as AVALU says, but `time_unit` is months"),
        (adtte(AVALU=None), {}, "ADaM's times are usually days. Add `time_unit: days`"),
        (adtte(AVALU="CYCLES"), {}, "which is no unit of time"),
        (adtte(futime=3 * adtte().AVAL), {"time": "futime"}, "in months is over 40 years"),
    ],
)
def test_a_unit_in_doubt_is_refused(command, frame, others, words, keys):
    with pytest.raises(SpecError, match=words):
        command(keys(frame, **others))


def test_a_name_gives_a_unit_only_if_it_is_not_a_horizon():
    names = ["OS_MONTHS", "survDays", "OSDAYS", "Follow-up (years)", "time [d]", "time", "os_5_years", "Monday", "mos"]
    found = ["months", "days", "days", "years", "days", None, None, None, "months"]
    assert list(map(conventions.unit_in_name, names)) == found


def test_unknown_may_name_a_group(keys):
    frame = adtte(SEX=["F", "F", "Unknown", "Unknown"] * (N // 4))
    assert hazard_ratio(keys(frame)) == hazard_ratio(keys(adtte()))
    assert median(keys(frame, where={"SEX": "Unknown"})) == median(keys(adtte(), where={"SEX": "M"}))


SCORES = np.random.default_rng(2).normal(20, 6, 30).round(1)
CHANGES = (SCORES - 20.2).round(1)


def patients(values, first=0):
    return [f"P{first + k},{value}" for k, value in enumerate(values)]


SUMMARIES = {
    "no label": [*patients(SCORES), f",{SCORES.sum():.1f}"],
    "another language": [*patients(SCORES), f"Gesamt (n=30),{SCORES.sum():.1f}"],
    "numbered like a patient": patients([*SCORES, round(SCORES.sum(), 1)]),
    "rounded": [*patients(SCORES), f"All,{SCORES.sum():.0f}"],
    "at the top": [f"Overall,{SCORES.sum():.1f}", *patients(SCORES)],
    "a mean": [*patients(SCORES), f"Moyenne,{SCORES.mean():.1f}"],
    "a mean in full": patients([*SCORES, SCORES.mean()]),
    "a mean and an SD": [*patients(SCORES), f"M,{SCORES.mean():.2f}", f"SD,{SCORES.std(ddof=1):.2f}"],
    "a count": [*patients(SCORES), "N,30"],
    "a sum of changes": [*patients(CHANGES), f",{CHANGES.sum():.1f}"],
    "subtotals": [
        *patients(SCORES[:15]),
        f"A,{SCORES[:15].sum():.1f}",
        *patients(SCORES[15:], 15),
        f"B,{SCORES[15:].sum():.1f}",
    ],
}


@pytest.mark.parametrize("form", SUMMARIES)
def test_a_row_of_totals_is_found_however_it_is_labelled(form, tmp_path):
    (file := tmp_path / "pilot.csv").write_text("\n".join(["who,score", *SUMMARIES[form]]))
    with pytest.raises(SpecError, match="looks like a row of totals"):
        load(MEANS, {"arms.0.sd": {"from_data": {"file": str(file), "column": "score"}}})


def test_patients_are_hardly_ever_taken_for_totals():
    rng, found = np.random.default_rng(5), 0
    draws = [
        lambda n: rng.exponential(300, n).round(),
        lambda n: rng.exponential(10, n).round(1),
        lambda n: rng.lognormal(2, 1.5, n).round(2),
        lambda n: rng.normal(0, 5, n).round(),
        lambda n: rng.negative_binomial(1, 0.4, n).astype(float),
    ]
    for draw in draws * 200:
        values = draw(size := int(rng.integers(12, 200)))
        last = [(f"P{k}", value) for k, value in enumerate(values[-30:])]
        found += any(totals.summary_rows(values, np.arange(size), last))
    assert found <= 2
