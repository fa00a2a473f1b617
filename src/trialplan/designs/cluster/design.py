"""The design of a cluster-randomized trial with a continuous or binary endpoint."""

from collections.abc import Iterator
from dataclasses import replace

from trialplan.designs.cluster.trial import AnyClusterSpec, ClusterTrial
from trialplan.designs.core import looks
from trialplan.designs.core.common import direction_assumed, solve_benefit
from trialplan.designs.core.monitor import Monitor, Stops
from trialplan.results.cluster import ClusterDesign, Clusters, ClusterUnknown, ClusterUnrounded
from trialplan.results.design import ByHypothesis, Note, SampleSize
from trialplan.results.parallel import Effect, Look
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.two_arms import FEWEST_PER_ARM
from trialplan.stats import means
from trialplan.stats.rounding import round_down, split

FEW_CLUSTERS = 4
"""In an arm."""
FEW_OUTCOMES = 10
"""In an arm, patients with a binary outcome, or without it."""
_UNKNOWNS: dict[str, ClusterUnknown] = {
    "design.clusters": "clusters",
    "design.cluster_size": "cluster_size",
    "hypothesis.power": "power",
}


def calculate(spec: AnyClusterSpec, imposed: int | None = None) -> ClusterDesign:
    """The design that meets the spec. `imposed` is a number of patients, for the search by simulation."""
    solved_for, monitor = _UNKNOWNS.get(spec.unknowns()[0], "effect"), Monitor.of(spec)
    exact, trial = _solve(spec, solved_for)
    if imposed and solved_for == "clusters":
        exact = trial = replace(trial, clusters=split(imposed // round(trial.size), trial.ratio))
    elif imposed:
        exact = trial = replace(trial, size=imposed // round(sum(trial.clusters)))
    clusters, size = [round(each) for each in trial.clusters], round(trial.size)
    total, evaluable = sum(clusters) * size, [round_down(n) for n in trial.evaluable]
    h0 = Stops.single(max(trial.at_edge(edge).power() for edge in trial.limits if edge is not None))
    h1 = Stops.single(trial.power())
    sample_size = SampleSize(
        total=total, per_arm=[each * size for each in clusters], evaluable=sum(evaluable), evaluable_per_arm=evaluable
    )
    return ClusterDesign(
        design="cluster",
        endpoint=spec.endpoint.type,
        method=spec.method,
        solved_for=solved_for,
        sample_size=sample_size,
        clusters=Clusters(
            total=sum(clusters),
            per_arm=clusters,
            size=size,
            design_effect=trial.design_effect(),
            degrees_of_freedom=sum(clusters) - 2,
            power_ceiling=trial.ceiling(),
        ),
        effect=Effect(direction=spec.direction, difference=spec.direction * trial.benefit, margin=spec.margin or None),
        power=h1.power,
        type_i_error=round(h0.power * monitor.sides, 9),
        expected_sample_size=ByHypothesis(h0=total, h1=total),
        early_stop_probability=looks.early(h0, h1),
        looks=_looks(trial, monitor, sample_size, h0, h1),
        unrounded=ClusterUnrounded(
            sample_size=sum(exact.evaluable),
            clusters=sum(exact.clusters),
            cluster_size=exact.size,
            looks=looks.unrounded_looks(monitor.single(), monitor, [{"sample_size": sum(exact.evaluable)}]),
        ),
        derived=_derived(trial),
        notes=list(_notes(spec, trial, clusters)),
    )


def _solve(spec: AnyClusterSpec, solved_for: ClusterUnknown) -> tuple[ClusterTrial, ClusterTrial]:
    """Unrounded, and in whole numbers."""
    trial, target = ClusterTrial.of(spec), spec.hypothesis.power or 0.0
    if solved_for in ("clusters", "cluster_size"):
        return trial.sized(target, solved_for == "cluster_size")
    if solved_for == "effect":
        least, most = trial.benefit_range()
        bounds = trial.limits._replace(lower=max(trial.limits.lower, least))
        try:
            benefit = solve_benefit(lambda b: replace(trial, benefit=b).power(), target, bounds, most)
        except SpecError as error:
            raise refusal("design.clusters", error.problems[0].message) from None
        trial = replace(trial, benefit=benefit)
    return trial, trial


def _looks(trial: ClusterTrial, monitor: Monitor, size: SampleSize, h0: Stops, h1: Stops) -> list[Look]:
    (lower, upper), known, (least, most) = trial.limits, trial.precision(), trial.benefit_range()
    reach = means.critical_value(trial.alpha, known.test_df) * known.assumed_error

    def effect_at(look: int, z: float, other: bool) -> float | None:
        benefit = (upper or 0.0) - reach if other else lower + reach
        return trial.direction * benefit if least < benefit < most else None

    stage = {"sample_size": size.total, "enrolled": size.total, "per_arm": size.per_arm, "evaluable": size.evaluable}
    two_tests = monitor.both_tails or upper is not None
    return looks.whole_looks(
        monitor.single(), monitor, [stage | {"degrees_of_freedom": known.test_df}], effect_at, two_tests, h0, h1
    )


def _derived(trial: ClusterTrial) -> dict[str, float]:
    known, pooling = trial.precision(), trial.pooling()
    by_arm = {
        "sd": trial.sds,
        "cluster_size": [sizes.mean for sizes in trial.evaluable_sizes],
        "size_cv": [sizes.cv for sizes in trial.evaluable_sizes],
        "design_effect": trial.design_effects(),
    }
    values = {
        **{f"{arm}_{name}": pair[i] for name, pair in by_arm.items() for i, arm in enumerate(("control", "treated"))},
        "standard_error": known.standard_error,
        "assumed_error": known.assumed_error,
        "critical_value": means.critical_value(trial.alpha, known.test_df),
        "variance_df": known.variance_df,
        "power": trial.power(),
    }
    if pooling:
        values |= {"variance_floor": pooling[0], "cluster_share": pooling[1]}
    if min(trial.clusters) > FEWEST_PER_ARM:
        values["power_one_fewer"] = replace(trial, clusters=[each - 1 for each in trial.clusters]).power()
    if trial.sd:
        return values | {"standardized_difference": trial.benefit / trial.sd}
    control, treated = trial.control, trial.treated
    odds_ratio = treated / (1 - treated) * (1 - control) / control
    return values | {"treated_proportion": treated, "risk_ratio": treated / control, "odds_ratio": odds_ratio}


def _notes(spec: AnyClusterSpec, trial: ClusterTrial, clusters: list[int]) -> Iterator[Note]:
    if sum(clusters) % sum(spec.ratio):
        text = f"The {sum(clusters):,} clusters do not divide exactly in the allocation ratio, so the calculation takes"
        yield Note(
            code="uneven_split", text=f"{text} {clusters[1]:,} on the experimental arm and {clusters[0]:,} on control."
        )
    if min(clusters) < FEW_CLUSTERS:
        text = (
            f"With fewer than {FEW_CLUSTERS} clusters in an arm, the test leans wholly on the clusters’ results being"
        )
        yield Note(code="few_clusters", text=f"{text} normally distributed, and the arms may well be unbalanced.")
    rarer = (n * min(p, 1 - p) for n, p in zip(trial.evaluable, (trial.control, trial.treated), strict=True))
    if trial.sd is None and min(rarer) < FEW_OUTCOMES:
        text = f"An arm is expected to have fewer than {FEW_OUTCOMES} participants with the outcome, or without it, too"
        yield Note(code="few_outcomes", text=f"{text} few for the formula to be relied on; go by the simulation check.")
    yield from direction_assumed(spec)
