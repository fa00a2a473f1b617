"""Sentences about several arms, stages or subgroups that are true of some designs only."""

import math
import re

import numpy as np
import pytest
from mams.stage_specs import ONE_STAGE
from multi_arm.three_arms import RATES, TIMES, TREND
from scipy.stats import norm
from support import load

import trialplan
from trialplan.registry import entry_for
from trialplan.report.bibliography import spelled_out

SUBGROUPS = {
    "design": "interaction",
    "endpoint": {"type": "time_to_event"},
    "arms": [{"name": "C"}, {"name": "D"}],
    "subgroups": [
        {"name": "A", "share": 0.5, "survival": {"median": 8}, "hazard_ratio": 2},
        {"name": "B", "share": 0.5, "survival": {"median": 6}, "hazard_ratio": 0.5},
    ],
    "hypothesis": {"alpha": 0.05, "sides": 2, "power": 0.8},
    "accrual": {"duration": 24},
    "follow_up": 6,
}


def writer(base, changes=None, **top):
    spec = load(base, changes, **top)
    return entry_for(spec).load("report")(spec, trialplan.calculate(spec))


def prose(blocks):
    return " ".join(block for block in blocks if isinstance(block, str))


def test_the_power_for_a_trend_follows_from_the_method_as_it_is_written():
    words = writer(RATES, TREND, dropout={"probability": 0.13})
    method = prose(words.method())
    n = float(re.search(r"for the expected ([\d.]+) evaluable", method)[1]) / 3
    assert "counts on" not in words.summary()
    assert r"\sum_k n_k p_k (1 - p_k) \, g_k^2" in method and "keeps that power after dropout" in method

    def z(counts):
        pooled = sum(counts) / (3 * n)
        return (counts[2] - counts[0]) / math.sqrt(pooled * (1 - pooled) * 2 * n)

    counts = [n * p for p in (0.2, 0.3, 0.4)]
    slopes = [(z([x + 1e-6 * (i == k) for i, x in enumerate(counts)]) - z(counts)) / 1e-6 for k in range(3)]
    variance = sum(x * (1 - x / n) * slope**2 for x, slope in zip(counts, slopes, strict=True))
    assert norm.cdf((z(counts) - norm.ppf(0.975)) / variance**0.5) == pytest.approx(words.design.power, abs=2e-4)


@pytest.mark.parametrize(("changes", "reference"), [({}, "Pearson K (1900)"), (TREND, "the common χ² tests")])
def test_a_test_of_proportions_has_its_reference(changes, reference):
    assert reference in spelled_out(writer(RATES, changes).protocol_method())


@pytest.mark.parametrize("base", [TIMES, SUBGROUPS])
def test_the_count_of_events_is_said_to_be_rounded_the_way_it_was(base):
    assert "rounded up." in writer(base).endpoint.calendar.rounding()
    assert (
        "rounded down,"
        in writer(base, follow_up=None, follow_up_per_patient=base["follow_up"]).endpoint.calendar.rounding()
    )


def test_page_one_has_the_effects_and_puts_the_power_that_sized_the_trial_first():
    rows = list(writer(RATES, {"analysis.comparison": "dunnett", "hypothesis.power_for": "all"}).key_numbers())
    assert rows[1][1] == "20%, 30% and 40%"
    assert rows[2][0] == "Power for all comparisons together" and rows[2][1].startswith("80.")


def test_the_method_owns_to_larger_variances_only_if_events_may_run_out():
    said = "multiplied by the planned count"
    assert said not in prose(writer(SUBGROUPS).method())
    assert said in prose(writer(SUBGROUPS, follow_up=None, follow_up_per_patient=6).method())


def test_no_trial_is_sized_for_effects_that_cancel():
    assert "cancel out" in writer(SUBGROUPS).procedure._main_effect_trial()


def test_recruitment_is_said_to_continue_to_the_analysis_only_if_it_does():
    assert "Recruitment continues until then" in writer(ONE_STAGE).summary()
    stopped = writer(ONE_STAGE, {"accrual.duration": 0.4}).summary()
    assert "Recruitment continues" not in stopped and "final" not in stopped


def numbers(text):
    return [float(each) for each in re.findall(r"\d+\.\d+", text)]


@pytest.mark.parametrize("base", [TIMES, RATES], ids=["times", "rates"])
@pytest.mark.parametrize("changes", [{}, {"arms.1.count": 3}, {"method": "barthel_distant"}], ids=str)
def test_the_global_power_follows_from_the_printed_components(base, changes):
    words = writer(base, changes)
    pattern = r"with the means (.+) and the standard deviations (.+)\. The chance that it passes .* value, (\S+),"
    means, sds, (cut,) = map(numbers, re.search(pattern, prose(words.method())).groups())
    drawn = np.random.default_rng(1).normal(means, sds, (400_000, words.design.degrees_of_freedom))
    assert np.mean((drawn**2).sum(axis=1) > cut) == pytest.approx(words.design.power, abs=0.002)
    assert sum(mean**2 for mean in means) == pytest.approx(words.design.noncentrality, abs=0.002)


def as_written(drift, ratios):
    """A drift and its SD for `TIMES` on a fixed date, by sums over a grid and derivatives for single participants."""
    t, step = np.linspace(0, 4, 4000, endpoint=False) + 0.0005, 0.001
    hazards = math.log(2) * np.array([1, *ratios])[:, None]
    risk = np.minimum((4 - t) / 2, 1) * np.exp(-hazards * t) / 3
    centre = drift(risk * hazards, risk)

    def moved(arm, leaves, event):
        own = (np.arange(3) == arm)[:, None] * 1e-7
        ending, staying = own * event * (t == t[leaves]) / step, own * (t <= t[leaves])
        return (drift(risk * hazards + ending, risk + staying) - centre) / 1e-7

    variance, places = 0.0, range(10, 4000, 20)
    for arm in range(3):
        events, censored = 3 * risk[arm] * hazards[arm], np.exp(-hazards[arm] * t) * (t > 2) / 2
        chances = 20 * step * np.concatenate([events[places], censored[places]])
        values = np.array([moved(arm, place, event) for event in (1, 0) for place in places])
        variance += (chances @ values**2 - (chances @ values) ** 2) / 3
    return centre * step**0.5, (variance * step) ** 0.5


def test_the_power_for_a_trend_in_hazards_follows_from_the_method_as_it_is_written():
    words, doses = writer(TIMES, TREND | {"analysis.at": "time"}), np.arange(3)

    def trend(events, risk):
        e, f = risk / risk.sum(axis=0), events.sum(axis=0)
        return doses @ (events - e * f).sum(axis=1) / np.sqrt((doses**2 @ e - (doses @ e) ** 2) @ f)

    drift, sd = as_written(trend, [0.8, 0.5])
    mean = abs(drift) * words.design.sample_size.total**0.5
    printed = re.search(r"has a size of (\S+), and its standard deviation is (\S+)\. ", prose(words.method()))
    assert [float(each) for each in printed.groups()] == pytest.approx([mean, sd], abs=1e-3)
    assert norm.cdf((mean - norm.ppf(0.975)) / sd) == pytest.approx(words.design.power, abs=5e-4)


@pytest.mark.parametrize(
    ("ratios", "margin", "share", "score"),
    [
        ([0.6, 0.5], 1, "e = q_k y_k /", "e f - f_k"),
        ([1.6, 2], 1, "e = q_k y_k /", "f_k - e f"),
        ([0.9, 1], 1.5, "e = M q_k y_k /", "e f - f_k"),
    ],
)
def test_each_comparison_of_hazards_follows_from_the_method_as_it_is_written(ratios, margin, share, score):
    changes = {"analysis.comparison": "dunnett", "analysis.at": "time", "hypothesis.sides": 1}
    changes |= {f"arms.{arm}.hazard_ratio": ratio for arm, ratio in enumerate(ratios, start=1)}
    changes |= {"hypothesis.type": "non_inferiority", "hypothesis.margin": margin} if margin > 1 else {}
    words = writer(TIMES, changes)

    def second(events, risk):
        e, f = margin * risk[2] / (risk[0] + margin * risk[2]), events[0] + events[2]
        return (1 if score == "e f - f_k" else -1) * (e * f - events[2]).sum() / np.sqrt((e * (1 - e)) @ f)

    assert share in prose(words.method()) and score in str(list(words.method()))
    drift, sd = as_written(second, ratios)
    found = words.design.comparisons[1]
    assert [found.mean_z, found.sd_z] == pytest.approx([drift * words.design.sample_size.total**0.5, sd], abs=1e-3)
