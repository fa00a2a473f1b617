"""One invented data set, as R, SAS, Stata and SPSS save it, gives one result in every command that reads data."""

import csv
import gzip
import math
from pathlib import Path
from statistics import stdev

import pandas as pd
import pyreadstat
import pytest
from support import MEANS, SURVIVAL, load

from trialplan import SpecError
from trialplan.data import layouts
from trialplan.data.running import read_running
from trialplan.data.table import read
from trialplan.designs.interaction.observed import analyse
from trialplan.spec.data import DataFile
from trialplan.spec.settings import ForecastSettings, SubgroupSettings

SAVED = Path(__file__).parent / "saved"
FILES = sorted(path.name for path in SAVED.iterdir() if path.suffix != ".R")
ROWS = list(csv.DictReader((SAVED / "plain.csv").read_text().splitlines()))
EVENTS = {"event": "CNSR", "coding": {"event": 0, "censored": 1}}


def results(file):
    source = {"file": str(SAVED / file)}
    times = source | EVENTS | {"time": "AVAL", "where": {"ARM": "Usual care"}}
    scores = source | {"column": "SCORE", "missing": "leave_out"}
    by_sex = SubgroupSettings(**source, **EVENTS, treatment="ARM", control="Usual care", by="SEX", time="AVAL")
    forms = ({"last_seen": "ADT"}, {"time": "AVAL"})
    running = [
        read_running(ForecastSettings(**source, **EVENTS, entry="STARTDT", cutoff="2031-01-01", **form), "months", 0)[0]
        for form in forms
    ]
    return {
        "median": load(SURVIVAL, {"arms.0.survival": {"from_data": times}}).arms[0].survival.median,
        "sd": load(MEANS, {"arms.0.sd": {"from_data": scores}}).arms[0].sd,
        "subgroups": analyse(by_sex).model_dump(exclude={"file", "sha256"}),
        "forecast": [(each.entry.tolist(), each.followed.tolist(), each.event.tolist()) for each in running],
    }


@pytest.fixture(scope="module")
def plain():
    return results("plain.csv")


def test_the_plain_file_gives_what_its_rows_do(plain):
    control = [row for row in ROWS if row["ARM"] == "Usual care"]
    months, events = sum(int(row["AVAL"]) for row in control) / 30.4375, sum(row["CNSR"] == "0" for row in control)
    assert plain["median"] == pytest.approx(math.log(2) * months / events, rel=5e-4)
    assert plain["sd"] == pytest.approx(stdev(float(row["SCORE"]) for row in ROWS if row["SCORE"] != "NA"), rel=5e-4)
    assert plain["forecast"][0] == plain["forecast"][1], "ADaM's AVAL counts the first day too"


@pytest.mark.parametrize("file", FILES)
def test_every_format_gives_the_same(file, plain):
    assert results(file) == plain


def test_a_code_stands_for_its_value_label():
    for value in ("Drug", 2):
        table = read(DataFile(file="labelled.dta", where={"ARM": value}), SAVED, ["ARM"])
        assert (len(table), table.groups("ARM").names) == (20, ["Drug"])


def test_labels_decide_what_an_event_is(tmp_path):
    frame = pd.DataFrame({"status": [0.0, 1, 1], "dead": [1.0, 2, 2], "gone": [0.0, 1, 1], "score": [1.0, 999, 3]})
    labels = {"status": {0: "Dead", 1: "Alive"}, "dead": {1: "No", 2: "Yes"}, "gone": {0: "Alive", 1: "Dead"}}
    pyreadstat.write_sav(frame, tmp_path / "x.sav", variable_value_labels=labels, missing_ranges={"score": [999]})
    table = read(DataFile(file="x.sav"), tmp_path, ["status", "dead", "gone"], ["score"])
    assert table.events("dead", timed=True).tolist() == table.events("gone", timed=True).tolist() == [False, True, True]
    assert table.empty("score").tolist() == [False, True, False]
    with pytest.raises(SpecError, match=r"labels its 1 as Alive\. If so, add `coding: {event: 0, censored: 1}`"):
        table.events("status", timed=True)


def test_a_float_of_stata_has_the_digits_that_were_typed_and_its_label_gives_the_unit(tmp_path):
    frame = pd.DataFrame({"t": pd.Series([6.81, 0.1, 30, 14], dtype="float32"), "died": [1, 1, 0, 1]})
    frame.to_stata(tmp_path / "x.dta", write_index=False, variable_labels={"t": "Survival (weeks)"})
    assert read(DataFile(file="x.dta"), tmp_path, ["t"]).numbers("t").tolist() == [6.81, 0.1, 30, 14]
    times = {"from_data": {"file": str(tmp_path / "x.dta"), "time": "t", "event": "died"}}
    median = load(SURVIVAL, {"arms.0.survival": times}).arms[0].survival.median
    assert median == pytest.approx(math.log(2) * 50.91 / 3 * 7 / 30.4375, rel=5e-4)


@pytest.mark.parametrize("file", ["version5.xpt", "adtte.sas7bdat.gz", "labelled.dta", "labelled.sav", "packed.csv.gz"])
def test_every_format_has_the_same_limits_and_refuses_half_a_file(file, monkeypatch):
    def refusal(raw):
        with pytest.raises(SpecError) as caught:
            read(DataFile(file=file), SAVED, ["AVAL"], raw=raw)
        return str(caught.value)

    raw = (SAVED / file).read_bytes()
    assert file in refusal(raw[: len(raw) * 2 // 3 + 1])
    assert file in refusal(raw[: len(raw) * 9 // 800 * 80])
    monkeypatch.setattr(layouts, "MAX_ROWS", 39)
    assert "limit of 39 rows" in refusal(raw)
    monkeypatch.setattr(layouts, "MAX_BYTES", 1000)
    assert "limit of 1,000 bytes" in refusal(raw)


def test_a_small_gzip_file_that_unpacks_to_a_vast_one_is_refused(monkeypatch):
    monkeypatch.setattr(layouts, "MAX_BYTES", 100_000)
    with pytest.raises(SpecError, match="unpacks to more than the limit"):
        read(DataFile(file="x"), SAVED, ["a"], raw=gzip.compress(b"1\n" * 1_000_000))


@pytest.mark.parametrize("text", ["id,score\n1,12,5\n2,13,5\n", "id\tscore\n1\t12\tnote\n2\t13\tnote\n"])
def test_a_longer_row_is_not_taken_for_row_names_unless_the_spec_says_so(text):
    with pytest.raises(SpecError, match="add `row_names: true`"):
        read(DataFile(file="x"), SAVED, ["id"], raw=text.encode())
    assert read(DataFile(file="x", row_names=True), SAVED, ["id"], raw=text.encode()).numbers("id").tolist() == [12, 13]
