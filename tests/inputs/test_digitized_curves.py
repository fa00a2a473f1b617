"""Survival curves as they come from tracing a published plot."""

import math

import numpy as np
import pytest
from support import SURVIVAL, design, documents, load, refusal, simulated

MEDIAN = 12


def traced(points=400, end=24, noise=0.002):
    rng, times = np.random.default_rng(3), np.linspace(0, end, points)
    shares = 0.5 ** (times / MEDIAN) + rng.normal(0, noise, points)
    return np.column_stack([times + rng.normal(0, 0.02, points), shares]).round(4)


def with_points(points):
    return {"arms.0.survival": {"points": points}}


def test_hundreds_of_noisy_points_give_the_size_of_the_curve_that_was_traced():
    """The trial runs for 30 months, so this needs the hazard after the last point too."""
    points = traced()
    assert (np.diff(points[:, 1]) > 0).any() and (np.diff(points[:, 0]) < 0).any()
    exact = design(SURVIVAL).unrounded.sample_size
    assert design(SURVIVAL, with_points(points)).unrounded.sample_size == pytest.approx(exact, rel=0.003)
    assert "fail" not in simulated(SURVIVAL, with_points(points), iterations=5000).verdict


def test_the_corners_of_a_step_curve_do_not_set_the_hazard_after_it():
    times = [MEDIAN * -math.log2(1 - (k + 0.5) / 50) for k in range(37)]
    corners = [[0, 1]] + [[time, 1 - step / 50] for k, time in enumerate(times) for step in (k, k + 1)]
    exact = design(SURVIVAL).unrounded.sample_size
    assert design(SURVIVAL, with_points(corners)).unrounded.sample_size == pytest.approx(exact, rel=0.003)


def test_a_start_at_one_and_an_end_at_zero_change_nothing():
    plain = [{"at": 6, "probability": 0.7}, {"at": 12, "probability": 0.4}]
    assert design(SURVIVAL, with_points([[0, "100%"], *plain, [40, 0]])) == design(SURVIVAL, with_points(plain))


def test_the_documents_say_that_the_points_were_tidied_and_do_not_list_them():
    _, section = documents(load(SURVIVAL, with_points(traced()) | {"simulation.iterations": 100}))
    assert "following 400 digitized points with any rises levelled" in section
    assert section.count("% at ") == 3


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([[3, 0.5], [6, 0.6]], "points.1.probability is 0.6, but the share event-free cannot rise from 0.5"),
        ([[3, 0.5], [4, 0.515], [5, 0.53]], "points.2.probability is 0.53"),
        ([[6, 0.5], [3, 0.4]], "points.1.at is 3, but the points must go forward in time"),
        ([[0, 0], [6, 0.01]], "points.0.probability is 0 at time 0"),
        ([[0, 100], [6, 60]], "For 100%, write 1 or 100%"),
        ([[0, 1], [6, 1]], "has no point after time 0 with a probability between 0 and 1"),
        ([[k, 0.5] for k in range(1, 2002)], "more than the limit of 2000 items"),
    ],
)
def test_what_tracing_cannot_explain_is_refused(points, words):
    assert words in refusal(SURVIVAL, with_points(points))
