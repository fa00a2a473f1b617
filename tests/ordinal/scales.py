"""Specs that between them take every branch of the design with an ordinal endpoint."""

HYPOTHESIS = {"alpha": 0.025, "sides": 1, "power": 0.8}
CONTROL = [0.15, 0.2, 0.25, 0.25, 0.15]
SCALE = {
    "endpoint": {"type": "ordinal"},
    "arms": [{"name": "Control", "probabilities": CONTROL}, {"name": "Drug", "odds_ratio": 2}],
    "hypothesis": HYPOTHESIS,
}
LOOKS = {"timing": [0.5], "efficacy": {"spending": "obrien_fleming"}, "futility": {"effect": 1}}
EVERY = {
    "looks on a calendar, 2:1": {
        "interim": LOOKS,
        "accrual.duration": 12,
        "follow_up": 3,
        "arms.1.allocation": 2,
        "dropout.probability": 0.1,
    },
    "ranks, with looks": {"analysis.test": "wilcoxon", "interim": LOOKS},
    "ranks, a large effect, 1:2": {"analysis.test": "wilcoxon", "arms.1.odds_ratio": 3.5, "arms.0.allocation": 2},
    "non-inferiority": {
        "hypothesis": HYPOTHESIS | {"type": "non_inferiority", "margin": 0.6},
        "arms.1.odds_ratio": 1.2,
    },
    "equivalence": {
        "hypothesis": {"type": "equivalence", "margin": 2, "alpha": 0.05, "power": 0.8},
        "arms.1.odds_ratio": 1,
        "method": "whitehead",
    },
    "effect solved for": {"arms.1.odds_ratio": None, "sample_size": 200},
}
