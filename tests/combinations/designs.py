"""A small invented trial of every comparative design, and the changes that add a feature to it."""

from support import MEANS, PROPORTIONS, SURVIVAL, edited

LEVEL = {"alpha": 0.025, "sides": 1, "power": 0.8}
LOOKS = {"timing": [0.5], "efficacy": {"spending": "obrien_fleming"}, "futility": {"z": 0.123}}
CALENDAR = {"accrual": {"duration": 12}, "follow_up": 2}
CLUSTERS = {"type": "cluster", "icc": 0.03, "cluster_size": 8, "size_cv": 0}
COUNTS = {
    "endpoint": {"type": "count", "dispersion": 0.4},
    "arms": [{"name": "Control", "rate": 2}, {"name": "Drug", "rate_ratio": 0.65}],
    "follow_up_per_patient": 2,
    "hypothesis": LEVEL,
}
ORDINAL = {
    "endpoint": {"type": "ordinal"},
    "arms": [{"name": "Control", "probabilities": [0.3, 0.4, 0.3]}, {"name": "Drug", "odds_ratio": 2}],
    "hypothesis": LEVEL,
}
PAIRED = {
    "design": "paired",
    "endpoint": {"type": "continuous"},
    "arms": [{"name": "Control", "mean": 0}, {"name": "Drug", "mean": 0.45}],
    "variability": {"sd_of_differences": 1},
    "hypothesis": LEVEL,
}
MCNEMAR = PROPORTIONS | {"design": "paired", "variability": {"discordant": 0.4}}
BIOEQUIVALENCE = {
    "design": "crossover",
    "endpoint": {"type": "continuous"},
    "arms": [{"name": "Control"}, {"name": "Drug", "ratio": 0.95}],
    "variability": {"within_cv": 0.3},
    "hypothesis": {"type": "equivalence", "scale": "ratio", "limits": [0.8, 1.25], "alpha": 0.05, "power": 0.8},
}
ONE_ARM = PAIRED | {"design": "one_arm", "reference": {"mean": 0}, "arms": [{"name": "Drug", "mean": 0.45, "sd": 1}]}
del ONE_ARM["variability"]
ONE_CURVE = SURVIVAL | {"design": "one_arm", "reference": {"survival": {"median": 12}}, "arms": SURVIVAL["arms"][1:]}
NAMES = [{"name": "Control"}, {"name": "Drug"}]
TWO_ENDPOINTS = {
    "design": {"type": "two_endpoints", "rule": "co_primary", "correlation": 0.4},
    "endpoints": [{"type": "continuous"}, {"type": "binary"}],
    "arms": [
        {"name": "Control", "outcomes": [{"mean": 0, "sd": 1}, {"proportion": 0.3}]},
        {"name": "Drug", "outcomes": [{"mean": 0.5}, {"proportion": 0.5}]},
    ],
    "hypothesis": LEVEL,
}


def several(base, comparison):
    sides = {"hypothesis.sides": 2, "hypothesis.alpha": 0.05} if comparison == "global" else {}
    return edited(base, {"arms.1.count": 2, "analysis.comparison": comparison} | sides)


def interaction(base, control, effect, first, second):
    subgroups = [
        {"name": name, "share": 0.5, **control, effect: value} for name, value in (("A", first), ("B", second))
    ]
    return base | {"design": "interaction", "arms": NAMES, "subgroups": subgroups}


DESIGNS = {
    "time_to_event": (SURVIVAL, "arms.1.hazard_ratio"),
    "continuous": (MEANS, "arms.1.mean"),
    "binary": (PROPORTIONS, "arms.1.proportion"),
    "ratio_margin": (
        edited(
            PROPORTIONS,
            {"hypothesis": LEVEL | {"type": "non_inferiority", "scale": "risk_ratio", "margin": 0.8}},
            endpoint={"type": "binary", "better": "higher"},
        ),
        "arms.1.proportion",
    ),
    "count": (COUNTS, "arms.1.rate_ratio"),
    "ordinal": (ORDINAL, "arms.1.odds_ratio"),
    "two_endpoints": (TWO_ENDPOINTS, "arms.1.outcomes.1.proportion"),
    "interaction": (
        interaction(SURVIVAL, {"survival": {"median": 12}}, "hazard_ratio", 0.9, 0.4),
        "subgroups.1.hazard_ratio",
    ),
    "interaction_binary": (
        interaction(PROPORTIONS, {"proportion": 0.3}, "odds_ratio", 1.1, 3.3),
        "subgroups.1.odds_ratio",
    ),
    "cluster_continuous": (MEANS | {"design": CLUSTERS}, "arms.1.mean"),
    "cluster_binary": (PROPORTIONS | {"design": CLUSTERS}, "arms.1.proportion"),
    "paired": (PAIRED, "arms.1.mean"),
    "paired_binary": (MCNEMAR, "arms.1.proportion"),
    "crossover": (PAIRED | {"design": "crossover"}, "arms.1.mean"),
    "crossover_binary": (MCNEMAR | {"design": "crossover"}, "arms.1.proportion"),
    "bioequivalence": (BIOEQUIVALENCE, "arms.1.ratio"),
    "one_arm": (ONE_ARM, "arms.0.mean"),
    "one_arm_survival": (ONE_CURVE, "arms.0.hazard_ratio"),
    "multi_arm_survival": (several(SURVIVAL, "global"), "arms.1.hazard_ratio"),
    "multi_arm_binary": (several(PROPORTIONS, "global"), "arms.1.proportion"),
    "dunnett_continuous": (several(MEANS, "bonferroni"), "arms.1.mean"),
    "dunnett_binary": (several(PROPORTIONS, "bonferroni"), "arms.1.proportion"),
    "dunnett_count": (several(COUNTS, "bonferroni"), "arms.1.rate_ratio"),
    "dunnett_ordinal": (several(ORDINAL, "bonferroni"), "arms.1.odds_ratio"),
    "dunnett_survival": (several(SURVIVAL, "bonferroni"), "arms.1.hazard_ratio"),
}
"""By the name of its row in the registry: a spec that is solved for its size, and the key of its effect."""
_ALIKE = {"mean": (0, 0.5), "proportion": (0.3, 0.15), "ratio": (1, 1.5)}
"""An effect like the control's, and a margin."""


def with_looks(name):
    if name.startswith("multi_arm"):
        return {"interim": LOOKS | {"futility": {"spending": "kim_demets", "rho": 2.123}}}
    return {"endpoints.0.interim" if name == "two_endpoints" else "interim": LOOKS}


def with_margin(name, kind):
    base, key = DESIGNS[name]
    if name == "two_endpoints":
        return {"endpoints.0.hypothesis": {"type": kind, "margin": 0.2}, "endpoints.0.better": "higher"}
    if name in ("bioequivalence", "ratio_margin"):
        better = {"endpoint.better": "higher" if kind == "non_inferiority" else None}
        margin = {"hypothesis.limits": None, "hypothesis.margin": 0.7 if name == "ratio_margin" else 1.25}
        alike = {key: 0.3} if name == "ratio_margin" else {}
        return {"hypothesis.type": kind, "hypothesis.sides": 1} | margin | better | alike
    alike, margin = _ALIKE[key.replace("_", ".").rpartition(".")[2]]
    changes = {"hypothesis.type": kind, "hypothesis.sides": 1, "hypothesis.margin": margin}
    if "ordinal" in name:
        changes["hypothesis.margin"] = 0.5
    elif kind == "non_inferiority" and base["endpoint"]["type"] in ("continuous", "binary") and "subgroups" not in base:
        changes["endpoint.better"] = "higher"
    return changes | ({} if "subgroups" in base else {key: alike})


def with_feature(name, feature):
    if feature in ("non_inferiority", "equivalence"):
        return with_margin(name, feature)
    looks = with_looks(name)
    if feature == "as_run":
        looks |= with_margin(name, "non_inferiority") if name == "bioequivalence" else {}
        return {key: value | {"reached": [14]} if "interim" in key else value for key, value in looks.items()}
    resizing = {
        "type": "unblinded",
        "maximum": 170 if name == "time_to_event" else 260,
        "conditional_power": 0.8,
        "promising_from": 0.4,
    }
    return looks | ({"reestimation": resizing} if feature == "reestimation" else {})


def with_calendar(name):
    if name == "two_endpoints":
        return {"accrual": CALENDAR["accrual"], "endpoints.0.follow_up": 2, "endpoints.1.follow_up": 1}
    return CALENDAR if DESIGNS[name][0]["endpoint"]["type"] != "time_to_event" else {}


def at_size(result):
    """The change that fixes a design's size."""
    if clusters := getattr(result, "clusters", None):
        return {"design.clusters": clusters.total}
    return {"sample_size": result.sample_size.total}
