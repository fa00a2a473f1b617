"""A t test between the means or proportions of clusters. The units of an analysis are its clusters."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

from scipy.special import ndtr

from trialplan.designs.core.comparison import Comparison, Plan
from trialplan.designs.core.explore import Change
from trialplan.designs.core.givens import direction_assumed
from trialplan.designs.core.missed_level import missed_level
from trialplan.designs.core.model import Analysis, Model
from trialplan.designs.core.monitor import Monitor
from trialplan.results.design import Note
from trialplan.spec.layouts.cluster import FEWEST_EVALUABLE, MAX_CV, ClusterSpec
from trialplan.spec.two_arms import FEWEST_PER_ARM
from trialplan.stats import clusters as formulas
from trialplan.stats import means
from trialplan.stats.clusters import ClusterSizes
from trialplan.stats.common import Pair

FEW_CLUSTERS = 4
"""In an arm."""
FEW_OUTCOMES = 10
"""In an arm, patients with a binary outcome, or without it."""


@dataclass(frozen=True, kw_only=True)
class ClusterSummaries(Model):
    sd: float | None
    control: float
    """The control's proportion, if there is no `sd`."""
    size: float
    """The mean number recruited in a cluster."""
    icc: float
    cv: float
    dropout: list[float]
    """Of participants, in each arm."""
    test: str
    method: str

    @property
    def treated(self) -> float:
        return self.control + self.direction * self.benefit

    @property
    def sds(self) -> list[float]:
        """Of one patient's outcome, between and within clusters together."""
        return [self.sd or math.sqrt(max(p * (1 - p), 1e-12)) for p in (self.control, self.treated)]

    def benefit_range(self) -> Pair:
        if self.sd:
            return -1000 * self.sd, 1000 * self.sd
        good = self.control if self.direction > 0 else 1 - self.control
        return 1e-7 - good, 1 - 1e-7 - good

    def _at_edge(self, benefit: float) -> Self:
        """The control keeps its proportion, unless that takes the other outside 0 to 1."""
        edge = replace(self, benefit=benefit)
        kept = self.sd or 0 < edge.treated < 1
        return edge if kept else replace(edge, control=self.control - self.direction * benefit)

    @property
    def evaluable_sizes(self) -> list[ClusterSizes]:
        return [ClusterSizes(self.size, self.cv, lost) for lost in self.dropout]

    def at_null(self) -> Self:
        return self._at_edge(self.limits.lower)

    @property
    def smallest_size(self) -> float:
        return max(2, FEWEST_EVALUABLE / (1 - max(self.dropout)))

    def _design_effects(self, analysis: Analysis) -> list[float]:
        def effect(sizes: ClusterSizes, clusters: float) -> float:
            if self.method in ("equal_sizes", "normal"):
                return formulas.equal_size_effect(sizes, self.icc)
            if self.method == "eldridge":
                return formulas.eldridge_effect(sizes, self.icc)
            if self.test == "unweighted":
                return formulas.unweighted_effect(sizes, self.icc)
            return formulas.weighted_effect(sizes, self.icc, clusters)

        return [effect(*arm) for arm in zip(self.evaluable_sizes, analysis.evaluable, strict=True)]

    @property
    def _family(self) -> means.Test:
        return "z" if self.method == "normal" else "t"

    def _precision(self, analysis: Analysis) -> means.Precision:
        """That of a t test in which each cluster is one observation."""
        arms = zip(self.sds, self._design_effects(analysis), self.evaluable_sizes, strict=True)
        control, treated = (sd * math.sqrt(effect / sizes.mean) for sd, effect, sizes in arms)
        return means.precision(self._family, analysis.arms, (control, treated))

    def participants(self, analysis: Analysis) -> list[float]:
        """Those who are evaluable, in each arm."""
        return [
            clusters * self.size * (1 - lost) for clusters, lost in zip(analysis.evaluable, self.dropout, strict=True)
        ]

    def design_effect(self, analysis: Analysis) -> float:
        individually = sum(sd**2 / n for sd, n in zip(self.sds, self.participants(analysis), strict=True))
        return self._precision(analysis).standard_error ** 2 / individually

    def _pooling(self, analysis: Analysis) -> tuple[float, float] | None:
        """For a mixed model, the floor and share of `mixed_power`."""
        if self.test != "mixed" or self._family == "z":
            return None
        share = (sum(analysis.evaluable) - 2) / (sum(self.participants(analysis)) - 2)
        return (1 - self.icc) / self.design_effect(analysis), share

    def power(self, analysis: Analysis, alpha: float) -> float:
        if pooling := self._pooling(analysis):
            return formulas.mixed_power(self.benefit, self._precision(analysis), self.limits, alpha, *pooling)
        return means.power(self._family, self.benefit, self._precision(analysis), self.limits, alpha)

    def null_power(self, analysis: Analysis, alpha: float) -> float:
        return max(self._at_edge(edge).power(analysis, alpha) for edge in self.limits if edge is not None)

    def type_i_error(self, analysis: Analysis, monitor: Monitor) -> float:
        return round(self.null_power(analysis, monitor.alpha) * monitor.sides, 9)

    def degrees_of_freedom(self, analysis: Analysis) -> float:
        return sum(analysis.evaluable) - 2

    def z_of(self, analysis: Analysis, effect: float) -> float:
        known = self._precision(analysis)
        return means.as_z((self.direction * effect - self.limits.lower) / known.assumed_error, known.test_df)

    def effect_at(self, analysis: Analysis, z: float, null: float, sign: int) -> float | None:
        known, (least, most) = self._precision(analysis), self.benefit_range()
        benefit = null + sign * means.critical_value(float(ndtr(-z)), known.test_df) * known.assumed_error
        return self.effect(benefit) if least < benefit < most else None

    def derived(self, plan: Plan, monitor: Monitor) -> dict[str, float]:
        """All of the final analysis."""
        final = plan.final
        known, pooling = self._precision(final), self._pooling(final)
        by_arm = {
            "sd": self.sds,
            "cluster_size": [sizes.mean for sizes in self.evaluable_sizes],
            "size_cv": [sizes.cv for sizes in self.evaluable_sizes],
            "design_effect": self._design_effects(final),
        }
        values = {
            **{
                f"{arm}_{name}": pair[i]
                for name, pair in by_arm.items()
                for i, arm in enumerate(("control", "treated"))
            },
            "standard_error": known.standard_error,
            "assumed_error": known.assumed_error,
            "critical_value": means.critical_value(monitor.alpha, known.test_df),
            "variance_df": known.variance_df,
            "power": self.power(final, monitor.alpha),
        }
        if pooling:
            values |= {"variance_floor": pooling[0], "cluster_share": pooling[1]}
        if monitor.interim:
            values |= {"inflation_factor": plan.rule.inflation, "rule_power": monitor.power}
        elif min(final.evaluable) > FEWEST_PER_ARM:
            values["power_one_fewer"] = self.power(
                Analysis(final.total - 2, (final.evaluable[0] - 1, final.evaluable[1] - 1)), monitor.alpha
            )
        if self.sd:
            return values | {"standardized_difference": self.benefit / self.sd}
        control, treated = self.control, self.treated
        odds_ratio = treated / (1 - treated) * (1 - control) / control
        return values | {"treated_proportion": treated, "risk_ratio": treated / control, "odds_ratio": odds_ratio}

    def variations(self) -> Iterator[Change[Self]]:
        for icc in (self.icc / 2, 1.5 * self.icc, 2 * self.icc) if self.icc else (0.01, 0.05):
            if icc < 1:
                yield "icc", self.icc, icc, replace(self, icc=icc)
        for cv in (self.cv + 0.25, self.cv + 0.5):
            if cv <= MAX_CV:
                yield "size_cv", self.cv, cv, replace(self, cv=cv)
        if self.smallest_size <= (size := round(0.75 * self.size)) < self.size:
            yield "cluster_size", self.size, size, replace(self, size=size)
        if self.sd:
            for sd in (0.9 * self.sd, 1.1 * self.sd, 1.25 * self.sd):
                yield "sd", self.sd, sd, replace(self, sd=sd)
        else:
            step = 0.2 * min(self.control, 1 - self.control)
            for varied in (replace(self, control=self.control + change) for change in (-step, step)):
                if 0 < varied.treated < 1:
                    yield "control_proportion", self.control, varied.control, varied
        varied = replace(self, dropout=[lost + 0.1 for lost in self.dropout])
        if max(varied.dropout) < 1 and varied.smallest_size <= self.size:
            yield "dropout", self.dropout[0], varied.dropout[0], varied

    def methods(self) -> Iterator[tuple[str, Self]]:
        """With clusters all of one size, most of the formulas are one and the same."""
        varying = bool(self.cv or any(self.dropout))
        tests = ["unweighted", "weighted"] if varying else ["weighted" if self.test == "weighted" else "unweighted"]
        found = {test: replace(self, test=test, method="direct") for test in tests + ["mixed"] * bool(self.sd)}
        design_effects = ["eldridge", "equal_sizes", "normal"] if varying else ["normal"]
        found |= {name: replace(self, test="weighted", method=name) for name in design_effects}
        yield from (found | ({"eldridge": self} if self.method == "eldridge" else {})).items()

    def notes(self, spec: ClusterSpec, trial: Comparison, plan: Plan, error: float) -> Iterator[Note]:
        first, when = plan.analyses[0], " at the first look" * (len(plan.analyses) > 1)
        if min(first.evaluable) < FEW_CLUSTERS:
            text = (
                f"With fewer than {FEW_CLUSTERS} clusters in an arm{when}, the test leans wholly on the clusters’ "
                "results being"
            )
            yield Note(code="few_clusters", text=f"{text} normally distributed, and the arms may well be unbalanced.")
        rarer = (n * min(p, 1 - p) for n, p in zip(self.participants(first), (self.control, self.treated), strict=True))
        if self.sd is None and min(rarer) < FEW_OUTCOMES:
            text = (
                f"An arm is expected to have fewer than {FEW_OUTCOMES} participants with the outcome, or "
                f"without it{when}, too"
            )
            yield Note(
                code="few_outcomes", text=f"{text} few for the formula to be relied on; go by the simulation check."
            )
        remedy = "The test pools variances that differ; more clusters, equally allocated, would bring it nearer."
        yield from missed_level(error, spec.hypothesis.alpha, remedy)
        yield from direction_assumed(spec)
