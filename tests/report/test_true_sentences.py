"""Sentences that are true of one design and would be false of its neighbour."""

from support import MEANS, PROPORTIONS, SURVIVAL, load

from trialplan import api
from trialplan.registry import entry_for
from trialplan.report.words import plain

LOOK = {"timing": [0.5], "efficacy": {"spending": "obrien_fleming"}}
MARGIN = {
    "hypothesis": {"type": "non_inferiority", "margin": 0.3, "alpha": 0.05, "sides": 2, "power": 0.8},
    "endpoint.better": "higher",
}
ONE_ARM = {"design": "one_arm", "reference": {"mean": -20}, "arms": [{"name": "Drug", "mean": 5, "sd": 45}]}
PAIRED = {"design": "paired", "arms.0.sd": None, "variability": {"sd_of_differences": 1}}


def writer(base, changes):
    spec = load(base, changes)
    return entry_for(spec).load("report")(spec, api.calculate(spec))


def prose(blocks):
    return " ".join(block for block in blocks if isinstance(block, str))


def drawn_words(figure):
    from matplotlib.figure import Figure

    figure.draw[0](axes := Figure().add_subplot())
    return " ".join(" ".join(each.get_text() for each in axes.texts).split())


def test_with_a_margin_a_positive_z_need_not_favour_the_treatment():
    assert "favours Drug, relative to the margin." in prose(writer(MEANS, MARGIN | {"interim": LOOK}).protocol())


def test_a_two_sided_level_for_a_margin_allows_half_as_many_false_claims():
    for changes in (MARGIN, MARGIN | PAIRED):
        assert writer(MEANS, changes).procedure.error_rates().endswith("2.5% one-sided (5% as a two-sided level).")


def test_a_paired_margin_says_which_way_the_difference_runs():
    assert "mean difference (Drug minus Control) is above −0.3" in writer(MEANS, MARGIN | PAIRED).layout.aim()


def test_one_arm_does_not_pass_the_effect_off_as_the_reference():
    words = writer(MEANS, ONE_ARM)
    assert "a difference of 25 from the reference" in words.summary()
    assert not any("each arm" in item.topic or "Allocation" in item.topic for item in words.checklist())


def test_an_analysis_on_a_date_keeps_that_date_and_does_not_wait_for_events():
    words = writer(SURVIVAL, {"analysis.at": "time", "follow_up": 18.25, "interim": LOOK})
    numbers = dict(words.key_numbers())
    assert "will take place 30.25 months after" in words.summary()
    assert numbers["Time to the final analysis"] == "30.25 months"
    assert "Expected events at the final analysis" in numbers
    assert numbers["Interim analysis"] == f"At {words.design.looks[0].time:.3g} months"
    assert "only an expected number" in words.analysis.rounding()
    assert "Interim analysis at" in drawn_words(words.schematic())


def test_a_running_trial_says_where_its_look_fell():
    words = writer(PROPORTIONS, {"interim": LOOK | {"reached": [110]}})
    assert "As the trial has run, the first analysis falls at 110 participants, and the power is" in words.summary()


def test_the_outline_shows_that_the_size_may_rise():
    words = writer(MEANS, {"reestimation": {"type": "blinded", "timing": 0.5, "maximum": 200}})
    assert "May rise to 200" in drawn_words(words.schematic())


def test_harm_and_futility_are_told_apart_only_where_a_look_has_both():
    two_sided, futile = {"hypothesis.sides": 2}, {"timing": [0.5], "futility": {"z": [0]}}
    said = [prose(writer(MEANS, two_sided | {"interim": each}).decision_rules()) for each in (futile, futile | LOOK)]
    assert ["counts as harm" in each for each in said] == [False, True]


def test_a_restricted_mean_does_not_depend_on_the_date_as_a_hazard_ratio_does():
    delayed = [{"until": 3, "value": 1}, {"value": 0.5}]
    words = writer(SURVIVAL, {"arms.1.hazard_ratio": delayed, "analysis": {"test": "rmst", "tau": 20}})
    said = prose(words.operating_characteristics(api.explore(words.spec, words.design)))
    assert "a hazard ratio estimated from the trial would depend on when" in said
    assert "with the same hazard ratio" in plain(words.endpoint.varied()["control_median"][0])
