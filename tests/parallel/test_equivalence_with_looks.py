import re

import numpy as np
import pytest
from counts.variety import CLUSTER_MEANS, RATES
from ordinal.scales import SCALE
from scipy import stats
from support import MEANS, PROPORTIONS, borne_out, design, load, refusal

LOOKS = {"timing": [0.4, 0.7], "efficacy": {"spending": "pocock"}, "futility": {"z": 0}}


def equivalence(margin, **others):
    return {
        "hypothesis": {"type": "equivalence", "margin": margin, "alpha": 0.05, "power": 0.8},
        "interim": LOOKS,
    } | others


EVERY = {
    "means, few": (MEANS, equivalence(0.9) | {"arms.1.mean": 0.1}),
    "proportions": (PROPORTIONS, equivalence(0.15) | {"arms.1.proportion": 0.32}),
    "counts": (RATES, equivalence(1.7) | {"arms.1.rate_ratio": 1.05}),
    "categories": (SCALE, equivalence(2.2) | {"arms.1.odds_ratio": 1}),
    "clusters": (CLUSTER_MEANS, equivalence(0.5) | {"arms.1.mean": 0}),
}


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.usefixtures("calculated_once")
def test_claims_hold_and_the_text_is_about_equivalence(name):
    _, text = borne_out(load(*EVERY[name], simulation={"iterations": 4000}), within=0.025)
    assert "Stop for equivalence" in text
    low, high = (
        float(end.replace("−", "-")) for end in re.search(r"\| Equivalent \|.*\| (\S+) to (\S+) \|", text).groups()
    )
    assert low < (1 if name in ("counts", "categories") else 0) < high
    assert not any(words in text for words in ("inflation factor", "$R$", "conditional power", "Non-inferior"))


def test_the_power_is_that_of_rectangles_of_a_bivariate_normal():
    interim = {"patients": [200], "efficacy": {"spending": "pocock"}, "futility": {"z": 0.5}}
    changes = {"hypothesis.power": None, "sample_size": 400, "arms.1.mean": 0.05, "analysis.test": "z"}
    found = design(MEANS, equivalence(0.4, interim=interim) | changes)
    first, last = errors = 2 / np.sqrt([200, 400])
    law = stats.multivariate_normal([0.05, 0.05], [[first**2, last**2], [last**2, last**2]])
    (early, late), going_on = 0.4 - errors * [look.efficacy_z for look in found.looks], 0.4 - 0.5 * first
    at_first = np.diff(stats.norm.cdf([-early, early], 0.05, first))[0]
    at_last = sum(
        law.cdf([high, late], lower_limit=[low, -late]) for low, high in ((-going_on, -early), (early, going_on))
    )
    assert [look.efficacy_probability.h1 for look in found.looks] == pytest.approx([at_first, at_last], abs=5e-5)
    assert (found.looks[0].efficacy_effect, found.looks[0].efficacy_effect_other) == pytest.approx((-early, early))


@pytest.mark.parametrize(
    ("base", "changes", "words"),
    [
        (MEANS, {"arms.1.mean": 0, "interim.futility.binding": True}, "cannot bind for equivalence"),
        (MEANS, {"arms.1.mean": 0, "interim.reached": [50]}, "interim.reached is not used for equivalence"),
        (PROPORTIONS, {"arms.1.proportion": 0.3, "method": "exact"}, "not available for equivalence with looks"),
    ],
)
def test_refusal(base, changes, words):
    assert words in refusal(base, equivalence(0.2) | changes)
