"""Which features each comparative design takes, with the reason for every one that it refuses.

A cell is opened only once its designs pass their own check in a seeded sweep; see benchmarks/core_sweep.py.
docs/combinations.md is written from this table.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from trialplan.spec.errors import Problem
from trialplan.spec.model import Problems


class Feature(NamedTuple):
    title: str
    key: str
    value: str | None = None
    """That which asks for the feature, if any value of the key does not."""
    remedy: str = "Remove it."


class Family(NamedTuple):
    title: str
    where: str
    """To follow "is not available"."""
    refused: Mapping[str, str]
    """The reason, by feature."""


FEATURES = {
    "looks": Feature("interim looks", "interim"),
    "as_run": Feature("looks as they fell", "interim.reached"),
    "non_inferiority": Feature("non-inferiority", "hypothesis.type", "non_inferiority", "Use superiority."),
    "equivalence": Feature("equivalence", "hypothesis.type", "equivalence", "Use another hypothesis."),
    "reestimation": Feature("re-estimation", "reestimation"),
}
_NO_LOOKS = "it has no looks"
_ONE_COMPARISON = "the rule for a new size is that of one comparison between two parallel arms"
_NO_ESTIMATE = (
    "it estimates no one effect to set against a margin; with analysis.comparison bonferroni, each arm has one"
)

FAMILIES = {
    "two_arms": Family("Two arms: means, proportions, ordinal, time to event", "with two arms", {}),
    "counts": Family(
        "Two arms: counts",
        "with a count endpoint",
        {
            "as_run": "the information reached depends on exposure and dispersion, which a count does not give",
            "reestimation": "the information depends on exposure and dispersion, which the rule for a new size ignores",
        },
    ),
    "clusters": Family(
        "Clusters",
        "in a cluster trial",
        {"reestimation": "the rule for a new size adds participants, and does not estimate their correlation"},
    ),
    "within_means": Family(
        "Paired, crossover or one arm: means",
        "in a paired, crossover or one-arm trial",
        {"reestimation": _ONE_COMPARISON},
    ),
    "within_proportions": Family(
        "Paired or crossover: proportions",
        "for McNemar's test",
        {
            **dict.fromkeys(
                ("non_inferiority", "equivalence"), "it tests only for no difference, not against a margin"
            ),
            "reestimation": _ONE_COMPARISON,
        },
    ),
    "one_arm_survival": Family(
        "One arm: time to event",
        "for the one-sample log-rank test",
        {
            "looks": "its statistic is skewed, and its critical value is calibrated for one analysis only",
            "as_run": _NO_LOOKS,
            "equivalence": "its critical value is calibrated against one limit only",
            "reestimation": _ONE_COMPARISON,
        },
    ),
    "joint": Family(
        "Several arms: global or trend test",
        "for a global or trend test",
        {
            "as_run": "its bounds are worked out only for the planned fractions of the information",
            **dict.fromkeys(("non_inferiority", "equivalence"), _NO_ESTIMATE),
            "reestimation": _ONE_COMPARISON,
        },
    ),
    "against_control": Family(
        "Several arms: each against the control",
        "when each arm is compared with the control",
        {
            "looks": "a look needs a rule for the arms that go on, which the mams and seamless designs have",
            "as_run": _NO_LOOKS,
            "reestimation": _ONE_COMPARISON,
        },
    ),
    "two_endpoints": Family(
        "Two primary endpoints",
        "with two endpoints",
        {
            "as_run": "bounds are worked out only for each endpoint's planned looks",
            "equivalence": "the joint power is that of one one-sided test for each endpoint",
            "reestimation": _ONE_COMPARISON,
        },
    ),
    "interaction": Family(
        "Interaction",
        "for an interaction",
        {
            "looks": "a trial stops on its overall effect, for which this design has no test",
            "as_run": _NO_LOOKS,
            **dict.fromkeys(("non_inferiority", "equivalence"), "the test is of a ratio of effects against 1"),
            "reestimation": _ONE_COMPARISON,
        },
    ),
}


def problems(family: str, stated: Callable[[str], Iterator[tuple[str, Any]]]) -> Problems:
    """`stated` gives each place where a spec has a key, with its value there."""
    _, where, refused = FAMILIES[family]
    for name, reason in refused.items():
        feature = FEATURES[name]
        for key, value in stated(feature.key) if reason != _NO_LOOKS else ():
            if feature.value in (None, value):
                what = f"is {value}, which is" if feature.value else "is"
                yield Problem(key, f"{what} not available {where}: {reason}. {feature.remedy}")


def refused_keys(family: str) -> set[str]:
    """Those that no value can be given."""
    features = (FEATURES[name] for name, reason in FAMILIES[family].refused.items() if reason != _NO_LOOKS)
    return {feature.key for feature in features if feature.value is None}
