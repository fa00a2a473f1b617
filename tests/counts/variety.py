"""Specs that between them take every branch of the designs with counts and with clusters."""

HYPOTHESIS = {"alpha": 0.025, "sides": 1, "power": 0.8}
RATES = {
    "endpoint": {"type": "count", "dispersion": 0.5},
    "time_unit": "years",
    "arms": [{"name": "Control", "rate": 2}, {"name": "Drug", "rate_ratio": 0.6}],
    "hypothesis": HYPOTHESIS,
    "follow_up_per_patient": 1,
}
LOOKS = {"timing": [0.5], "efficacy": {"spending": "obrien_fleming"}, "futility": {"z": [0]}}
COMMON_END = {"follow_up_per_patient": None, "accrual.duration": 2, "follow_up": 0.5}
COUNTS = {
    "poisson, 2:1, no data from dropouts": {
        "endpoint.dispersion": 0,
        "arms.1.allocation": 2,
        "dropout.probability": 0.1,
    },
    "common end, dated looks": COMMON_END | {"interim": LOOKS, "dropout.hazard": 0.2},
    "looks at completed patients": {"interim": LOOKS, "analysis.small_sample": True},
    "non-inferiority, higher is better": {
        "hypothesis": HYPOTHESIS | {"type": "non_inferiority", "margin": 0.7},
        "endpoint.better": "higher",
        "arms.1.rate_ratio": 1.15,
        "arms.1.dropout": {"weibull": {"shape": 0.5, "scale": 20}},
        "method": "keene",
    },
    "equivalence": {
        "hypothesis": {"type": "equivalence", "margin": 1.7, "alpha": 0.05, "power": 0.8},
        "arms.1.rate_ratio": 1,
        "method": "zhu_lakkis",
    },
    "follow-up solved for": {"follow_up_per_patient": None, "sample_size": 150},
    "effect solved for, entry by rate": {
        "arms.1.rate_ratio": None,
        "sample_size": 150,
        "accrual.rate": 80,
        "follow_up": 0.25,
    },
}

CLUSTERED = {"design": {"type": "cluster", "icc": 0.05, "cluster_size": 10, "size_cv": 0.6}, "hypothesis": HYPOTHESIS}
CLUSTER_MEANS = CLUSTERED | {
    "endpoint": {"type": "continuous"},
    "arms": [{"name": "Usual", "mean": 0, "sd": 1}, {"name": "New", "mean": 0.5}],
}
CLUSTER_PROPORTIONS = CLUSTERED | {
    "endpoint": {"type": "binary"},
    "arms": [{"name": "Usual", "proportion": 0.4}, {"name": "New", "proportion": 0.2}],
}
CLUSTERS = {
    "small clusters, dropout": (CLUSTER_MEANS, {"design.cluster_size": 3, "dropout.probability": 0.3}),
    "mixed, slight correlation": (CLUSTER_MEANS, {"analysis.test": "mixed", "design.icc": 0.005, "design.size_cv": 0}),
    "looks, unequal sizes": (CLUSTER_MEANS, {"interim": LOOKS, "dropout.probability": 0.1}),
    "looks at counts of clusters, as they have run, size solved for": (
        CLUSTER_PROPORTIONS,
        {
            "design.cluster_size": None,
            "design.clusters": 30,
            "interim": {
                "clusters": [16],
                "efficacy": {"spending": "pocock"},
                "futility": {"effect": 0},
                "reached": [18],
            },
        },
    ),
    "equivalence, weighted": (
        CLUSTER_MEANS,
        {
            "hypothesis": {"type": "equivalence", "margin": 0.5, "alpha": 0.05, "power": 0.8},
            "arms.1.mean": 0,
            "analysis.test": "weighted",
        },
    ),
    "binary, size solved for, 2:1": (
        CLUSTER_PROPORTIONS,
        {"design.cluster_size": None, "design.clusters": 33, "arms.1.allocation": 2},
    ),
    "binary, non-inferiority, effect solved for": (
        CLUSTER_PROPORTIONS,
        {
            "hypothesis": HYPOTHESIS | {"type": "non_inferiority", "margin": 0.15},
            "endpoint.better": "lower",
            "arms.1.proportion": None,
            "design.clusters": 24,
            "analysis.test": "weighted",
            "method": "eldridge",
        },
    ),
}
EVERY = {name: (RATES, changes) for name, changes in COUNTS.items()} | CLUSTERS
