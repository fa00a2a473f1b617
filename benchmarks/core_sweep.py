"""Calculated against simulated power and type I error, for random designs that combine features.

python benchmarks/core_sweep.py KIND[_FEATURE...] [designs] [iterations]

KIND is counts, ordinal, survival, paired or mcnemar; or means or proportions, which are cluster trials.
FEATURE is looks, arms, horizon, equivalence or effect, as in `counts_arms_equivalence`.
"""

import random
import statistics
import sys
from typing import Any

import trialplan

HYPOTHESIS = {"alpha": 0.025, "sides": 1}
LOOKS = {"timing": [0.5], "efficacy": {"spending": "obrien_fleming"}, "futility": {"z": [0]}}
EFFECTS = ("mean", "proportion", "rate_ratio", "odds_ratio", "hazard_ratio")


def counts(pick: Any) -> dict[str, Any]:
    dispersion = pick([0, 0.3, 0.8, 1.5])
    spec = {
        "endpoint": {"type": "count", "dispersion": dispersion},
        "arms": [
            {"name": "Control", "rate": pick([0.8, 1.5, 4])},
            {"name": "Drug", "rate_ratio": pick([0.5, 0.6, 0.7]), "allocation": pick([1, 1, 2])},
        ],
        "dropout": pick([None, {"probability": 0.2, "by": 1}, {"probability": 0.1}]),
        "interim": pick([None, None, {"timing": [0.6], "efficacy": {"spending": "obrien_fleming"}}]),
        "analysis": {"small_sample": pick([True, False])} if dispersion else None,
    }
    return spec | pick([{"follow_up_per_patient": 1}, {"accrual": {"duration": 2}, "follow_up": 0.5}])


def ordinal(pick: Any) -> dict[str, Any]:
    scales = [[0.2] * 5, [0.02, 0.04, 0.15, 0.14, 0.39, 0.26], [0.6, 0.3, 0.1], [0.05, 0.1, 0.85], [0.1] * 10]
    return {
        "endpoint": {"type": "ordinal"},
        "arms": [
            {"name": "Control", "probabilities": pick(scales)},
            {"name": "Drug", "odds_ratio": pick([1.5, 2, 3]), "allocation": pick([1, 1, 2])},
        ],
        "analysis": {"test": pick(["proportional_odds", "wilcoxon"])},
        "dropout": pick([None, {"probability": 0.1}]),
        "interim": pick([None, LOOKS]),
    }


def _clusters(pick: Any) -> dict[str, Any]:
    choices = {"icc": [0.005, 0.02, 0.05, 0.15], "cluster_size": [5, 15, 40], "size_cv": [0, 0.4, 0.8]}
    design = {"type": "cluster"} | {key: pick(values) for key, values in choices.items()}
    return {"design": design, "dropout": pick([None, {"probability": 0.15}])}


def means(pick: Any) -> dict[str, Any]:
    treated = {"name": "New", "mean": pick([0.3, 0.45, 0.6]), "allocation": pick([1, 1, 2])}
    return _clusters(pick) | {
        "endpoint": {"type": "continuous"},
        "arms": [{"name": "Usual", "mean": 0, "sd": 1}, treated],
        "analysis": {"test": pick(["weighted", "unweighted", "mixed"])},
    }


def proportions(pick: Any) -> dict[str, Any]:
    control, treated = pick([(0.4, 0.6), (0.3, 0.15), (0.1, 0.2), (0.5, 0.75), (0.15, 0.05)])
    return _clusters(pick) | {
        "endpoint": {"type": "binary"},
        "arms": [
            {"name": "Usual", "proportion": control},
            {"name": "New", "proportion": treated, "allocation": pick([1, 1, 2])},
        ],
        "analysis": {"test": pick(["weighted", "unweighted"])},
    }


def survival(pick: Any) -> dict[str, Any]:
    curve = pick([{"median": 8}, {"median": 20}, {"median": 10, "cure": 0.2}])
    return {
        "endpoint": {"type": "time_to_event"},
        "arms": [
            {"name": "Control", "survival": curve},
            {"name": "Drug", "hazard_ratio": pick([0.55, 0.62, 0.7]), "allocation": pick([1, 1, 2])},
        ],
        "accrual": {"duration": pick([6, 18])},
        "follow_up": pick([10, 20]),
        "dropout": pick([None, {"probability": 0.1, "by": 12}]),
        "analysis": None,
    }


def paired(pick: Any) -> dict[str, Any]:
    return {
        "design": pick(["paired", "crossover"]),
        "endpoint": {"type": "continuous"},
        "arms": [{"name": "Control", "mean": 0}, {"name": "Drug", "mean": pick([0.25, 0.4, 0.6, 0.8])}],
        "variability": {"sd_of_differences": 1},
        "dropout": pick([None, {"probability": 0.15}]),
    }


def mcnemar(pick: Any) -> dict[str, Any]:
    control, treated = pick([(0.4, 0.6), (0.3, 0.15), (0.1, 0.2), (0.5, 0.75)])
    return paired(pick) | {
        "endpoint": {"type": "binary"},
        "arms": [{"name": "Control", "proportion": control}, {"name": "Drug", "proportion": treated}],
        "variability": {"correlation": pick([0, 0.2, 0.4])},
        "analysis": {"test": pick(["exact", "mid_p", "asymptotic"])},
    }


def with_looks(data: dict[str, Any], pick: Any) -> dict[str, Any]:
    return data | {"interim": LOOKS}


def with_three_arms(data: dict[str, Any], pick: Any) -> dict[str, Any]:
    (control, treated), test = data["arms"], None if "design" in data else (data["analysis"] or {}).get("test")
    return data | {
        "design": None,
        "arms": [control, treated | {"count": 2}],
        "interim": None,
        "analysis": {"comparison": "dunnett", "test": test},
        "hypothesis": {"power_for": pick(["each", "any", "all"])},
    }


def at_a_horizon(data: dict[str, Any], pick: Any) -> dict[str, Any]:
    """Three arms, compared by their restricted means or their survival at a milestone."""
    (control, treated), comparison = data["arms"], pick(["global", "trend", "dunnett"])
    arms = [control, treated | {"name": "Low", "hazard_ratio": treated["hazard_ratio"] ** 0.8}, treated]
    return data | {
        "arms": [arm | {"dose": dose if comparison == "trend" else None} for dose, arm in enumerate(arms)],
        "analysis": {"comparison": comparison, "test": pick(["rmst", "milestone"]), "tau": 12},
        "hypothesis": {"sides": 2 if comparison == "global" else 1},
    }


def for_its_effect(data: dict[str, Any], pick: Any) -> dict[str, Any]:
    arms = [{key: value for key, value in arm.items() if key not in EFFECTS} for arm in data["arms"][1:]]
    return data | {"arms": [data["arms"][0], *arms], "sample_size": pick([240, 360, 600])}


def for_equivalence(data: dict[str, Any], pick: Any) -> dict[str, Any]:
    """The arms are made alike, and what lay between them becomes the margin. Half of the cluster trials
    lose their clusters. With two arms there are one or two looks."""
    control, treated = data["arms"]
    key = next(key for key in EFFECTS if key in treated)
    same = control.get(key, 1)
    margin = (
        max(treated[key], 1 / treated[key]) if key.endswith("ratio") else min(abs(treated[key] - same), 0.9 * same or 1)
    )
    individual = (
        {"design": None, "analysis": None} if isinstance(data.get("design"), dict) and pick([True, False]) else {}
    )
    spending = {"spending": pick(["obrien_fleming", "pocock"])}
    changes = {
        "arms": [control, treated | {key: same}],
        "hypothesis": {"type": "equivalence", "margin": margin, "sides": None},
        "interim": {"timing": pick([[0.5], [0.4, 0.7]]), "efficacy": spending, "futility": pick([None, {"z": 0}])},
    }
    if "count" in treated:
        changes["hypothesis"] |= data["hypothesis"]
        return data | changes | {"interim": None, "analysis": {"comparison": "bonferroni"}}
    return data | changes | individual | ({"analysis": None} if key == "odds_ratio" else {})


KINDS = {kind.__name__: kind for kind in (counts, ordinal, means, proportions, survival, paired, mcnemar)}
FEATURES = {
    "looks": with_looks,
    "arms": with_three_arms,
    "horizon": at_a_horizon,
    "equivalence": for_equivalence,
    "effect": for_its_effect,
}


def main(name: str, designs: int = 40, iterations: int = 20_000) -> None:
    pick, gaps, errors = random.Random(1).choice, [], []
    kind, *features = name.split("_")
    for number in range(designs):
        data = KINDS[kind](pick)
        for feature in features:
            data = FEATURES[feature](data, pick)
        common = {"spec_version": 1, "trial": {"id": "SWEEP"}, "simulation": {"iterations": iterations, "seed": number}}
        hypothesis = HYPOTHESIS | data.get("hypothesis", {}) | {"power": pick([0.8, 0.9])}
        try:
            spec = trialplan.load_spec(common | data | {"hypothesis": hypothesis})
            design, scenarios = trialplan.calculate(spec).to_dict(), trialplan.validate(spec).to_dict()["scenarios"]
        except trialplan.SpecError as error:
            print(f"Refused: {error}")
            continue
        gaps.append(100 * (scenarios["h1"]["rejection_rate"] - design["power"]))
        errors.append(100 * scenarios["h0"]["rejection_rate"])
        size = design.get("clusters", design["sample_size"])["per_arm"]
        print(f"{gaps[-1]:+.1f} {errors[-1]:.2f} {size} {data}")
    print(f"Simulated minus calculated power, in points: mean {statistics.mean(gaps):+.1f}", end=", ")
    print(f"from {min(gaps):+.1f} to {max(gaps):+.1f}; below −1 in {sum(gap < -1 for gap in gaps)} of {len(gaps)}.")
    print(f"Type I error at 2.5%: mean {statistics.mean(errors):.2f}%, from {min(errors):.2f}% to {max(errors):.2f}%.")


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
