"""Forecasts from a running trial."""

import datetime
import json

import numpy as np
import pytest
from forecast.under_way import Truth
from scipy import stats
from support import PROPORTIONS, SURVIVAL, cli, leaks, load, save

import trialplan
from trialplan.cli.from_data import write_forecast
from trialplan.designs.endpoints.time_to_event.planned import planned
from trialplan.report import short
from trialplan.report.forecast import ForecastWriter
from trialplan.resources import CONFIG
from trialplan.results.forecast import Forecast
from trialplan.results.running import Running
from trialplan.simulation.draws import Draws
from trialplan.simulation.forecast import CHANCES, Forecaster, quantiles
from trialplan.spec.settings import ForecastSettings
from trialplan.steps.forecast import forecast

EXAMPLE = CONFIG / "examples" / "data" / "invented_running_trial.csv"
HEADER, OPENED = "entry,last_seen,event", datetime.date(2027, 1, 1)


def rows_of(truth):
    seen = truth.trial(np.random.default_rng(2))[0]
    days = np.round(np.column_stack([seen.entry, seen.entry + seen.followed]) * 30.4375).tolist()
    dates = [",".join(str(OPENED + datetime.timedelta(day)) for day in pair) for pair in days]
    return [f"{pair},{event:d}" for pair, event in zip(dates, seen.event.tolist(), strict=True)]


@pytest.fixture
def predict(tmp_path):
    def run(rows, spec=None, header=HEADER, **settings):
        (tmp_path / "data.csv").write_text("\n".join([header, *rows]))
        spec, given = spec or Truth().spec(), {"file": str(tmp_path / "data.csv"), "iterations": 200} | settings
        result = forecast(spec, trialplan.calculate(spec), ForecastSettings.read(None, **given))
        assert leaks(short.markdown(ForecastWriter(spec, result).document())) == []
        return result

    return run


def test_the_predictive_distributions_that_have_a_closed_form():
    """With a gamma posterior, the wait for the next event is Lomax, and that for the last entry is beta prime."""
    spec = load(SURVIVAL, {"accrual": {"rate": 10}, "hypothesis.power": None}, sample_size=60)
    plan, rate = planned(spec, trialplan.calculate(spec), 600), np.log(2) / 12
    plan = plan._replace(pooled=plan.control)
    entry, event = np.linspace(0.1, 4, 40), np.arange(40) < 8
    seen = Running(entry, np.where(event, 1, 5 - entry), event, None, 5)
    closed, growing = (Forecaster(seen, plan, total, 1, 0).futures(Draws(1, "f", 0), 20_000, [9]) for total in (40, 60))
    wait = stats.lomax(1 + 8, scale=(1 + rate * seen.followed.sum()) / (32 * rate))
    assert wait.cdf(quantiles(closed.dates[:, 0]) - 5) == pytest.approx(CHANCES, abs=0.008)
    recruiting = stats.betaprime(20, 1 + 40, scale=(1 + 50) / 10)
    assert recruiting.cdf(quantiles(growing.recruitment_ends) - 5) == pytest.approx(CHANCES, abs=0.008)


@pytest.mark.parametrize("truth", [Truth(hazard=0.6, pace=0.7, control_only=True), Truth(shape=1.3, pace=1.2)])
def test_coverage_when_the_plan_is_wrong(truth):
    early, late, events = truth.coverage(150, 200)
    assert (1 - early - late, events) == pytest.approx((0.945, 0.945), abs=0.05)


def test_the_bent_curve_is_the_weibull_fit_of_scipy():
    seen = Truth(shape=1.5, cutoff=40, hazard_ratio=1).trial(np.random.default_rng(1))[0]
    plan = planned(spec := Truth().spec(), trialplan.calculate(spec), 600)
    model = Forecaster(seen, plan._replace(pooled=plan.control), 200, 0.01, 0.5)
    curves = model.curves(Draws(1, "f", 0), 4000)
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(seen.followed, ~seen.event), floc=0)
    control, treated = (model.event_times(each, curves, np.zeros(1), 1.0) for each in (plan.control, plan.treated))
    assert (np.median(curves[1]), np.median(control)) == pytest.approx((shape, scale), rel=0.02)
    assert (control / treated) ** curves[1] == pytest.approx(0.65)


def test_the_command(tmp_path):
    (tmp_path / "settings.yaml").write_text("iterations: 200\nlost: lost\n")
    options = ["--settings", "settings.yaml", "--on", "2029-12-31"]
    done = cli("forecast", CONFIG / "trial.yaml", EXAMPLE, *options, cwd=tmp_path)
    folder = tmp_path / "forecasts" / "LUNG-301" / "2028-12-31"
    result, document = Forecast.read(folder / "forecast.json"), (folder / "forecast.md").read_text(encoding="utf-8")
    assert (done.returncode, result.format_version) == (0, 1)
    assert (result.data.participants, result.data.events, result.data.lost) == (498, 172, 10)
    assert result.entry_multiple.low < 0.85 < result.entry_multiple.high  # as the file was drawn
    assert result.cutoff < result.analyses[0].dates.low < result.analyses[2].dates.low < result.analyses[2].dates.high
    assert result.analyses[1].events < result.events_on[0].events.median < result.analyses[2].events
    assert f"{result.analyses[2].dates.median:%b %Y}" in document
    assert "INV-" not in document + json.dumps(result.to_dict())
    assert {"forecast.docx", "forecast.pdf", "forecast.svg", "history.png"} <= {path.name for path in folder.rglob("*")}


def test_neither_the_order_of_the_rows_nor_a_column_of_arms_changes_anything(predict):
    rows = rows_of(Truth())
    plain = predict(rows)
    other = predict([f"{row},{row[-1]}" for row in reversed(rows)], header=f"{HEADER},arm")
    assert other.model_copy(update={"data": plain.data}) == plain


def test_control_data_give_a_forecast_for_both_arms_with_and_without_the_effect(predict):
    result = predict(rows_of(Truth(control_only=True)), arms="control")
    final = result.analyses[-1]
    assert result.curves["participants"]["median"][0] == 2 * result.data.participants
    assert final.dates_if_alike.median < final.dates.median


def test_counts_already_reached_and_counts_out_of_reach(predict):
    rows = rows_of(Truth(cutoff=45))
    done = predict(rows)
    dates = sorted(row.split(",")[1] for row in rows if row.endswith("1"))
    assert str(done.analyses[0].reached) == dates[done.analyses[0].events - 1]
    assert done.recruitment_ends is None
    few = predict(rows[:80], total=80).analyses[0]
    assert (few.dates.median, few.chance_reached) == (None, 0)


def test_a_wrong_shape_and_silent_participants_get_notes(predict):
    assert predict(rows_of(Truth())).notes == []
    (note,) = predict(rows_of(Truth(shape=3, cutoff=24)), shape_sd=0).notes
    assert (note.code, "too late" in note.text) == ("hazard_shape", True)
    assert [note.code for note in predict([*rows_of(Truth()), "2027-02-01,2027-03-01,0"]).notes] == ["overdue"]


@pytest.mark.parametrize(
    ("row", "settings", "message"),
    [
        ("2027-05-01,2027-04-01,0", {}, "row 2, column last_seen: is 2027-04-01, which is before the date of entry"),
        ("2027-05-01,,1", {}, "row 2, column last_seen: is empty, but an event"),
        ("2027-05-01,2072-06-01,1", {}, "row 2, column last_seen: is 2072-06-01, over a year from any other"),
        ("2027-05-01,2027-06-01,2", {}, "row 2, column event: is 2"),
        (
            "2027-05-01,2028-06-01,0",
            {"cutoff": "2028-04-01"},
            "row 2, column last_seen: is 2028-06-01, which goes past",
        ),
        ("2027-05-01,2027-06-01,0", {"arms": "control"}, "the control arm is to have 100"),
        ("2027-05-01,2027-06-01,0", {"cutoff": "1/2/2028"}, "cutoff is 1/2/2028, which could be 1 February or"),
    ],
)
def test_bad_data(predict, row, settings, message):
    with pytest.raises(trialplan.SpecError) as caught:
        predict([row, *rows_of(Truth())], **settings)
    assert message in str(caught.value)


def test_another_design_is_refused(tmp_path):
    with pytest.raises(trialplan.SpecError, match="two arms and a time-to-event endpoint"):
        write_forecast(save(tmp_path / "spec.yaml", PROPORTIONS), ForecastSettings.read(None, file="x"), tmp_path)
