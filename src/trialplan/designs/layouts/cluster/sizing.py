"""Sizing a trial by its number of clusters, or by their size."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, cast

import numpy as np

from trialplan.designs.core.comparison import Comparison, Plan
from trialplan.designs.core.explore import Curves
from trialplan.designs.core.givens import limits
from trialplan.designs.core.model import Analysis, Model
from trialplan.designs.core.monitor import Monitor
from trialplan.designs.core.search import solve_with_looks, too_many_patients
from trialplan.designs.core.sizing import C, Sizing, Varied
from trialplan.designs.core.trial import Sized, Solved
from trialplan.designs.layouts.cluster.model import ClusterSummaries
from trialplan.results.cluster import ClusterDesign, Clusters
from trialplan.results.design import Note, SampleSize
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.layouts.cluster import ClusterMeansSpec, ClusterProportionsSpec
from trialplan.spec.two_arms import FEWEST_PER_ARM
from trialplan.stats.roots import OutOfReachError, first_reach, first_whole, geometric
from trialplan.stats.rounding import round_down, round_up, round_up_to_blocks

_BOUNDLESS = 1e12
"""A cluster size at which the variance within clusters no longer counts."""


def trial(spec: ClusterMeansSpec | ClusterProportionsSpec) -> Comparison:
    """A cluster size that is to be solved for starts out as zero."""
    model = ClusterSummaries(
        benefit=spec.direction * spec.difference if spec.effect_given else 0.0,
        direction=spec.direction,
        limits=limits(spec.hypothesis, spec.margin),
        sd=spec.sds[0] if isinstance(spec, ClusterMeansSpec) else None,
        control=spec.control_proportion if isinstance(spec, ClusterProportionsSpec) else 0.0,
        size=spec.design.cluster_size or 0,
        icc=spec.design.icc,
        cv=spec.design.size_cv,
        dropout=spec.dropout_chances,
        test=spec.analysis.test,
        method="direct" if spec.method == "simulation" else spec.method,
    )
    by_size = spec.design.cluster_size is None
    sizing = ClusterSizing(
        ratio=spec.ratio,
        dropout=[0.0, 0.0],
        given=spec.design.clusters,
        accrual=spec.accrual,
        follow_up=spec.follow_up,
        by_size=by_size,
    )
    return Comparison(spec, model, sizing, Monitor.of(spec))


def _summaries(model: Model) -> ClusterSummaries:
    return cast(ClusterSummaries, model)


def _with(trial: C, **changes: Any) -> C:
    return replace(trial, model=replace(trial.model, **changes))


def _reaching(
    target: float, values: Iterable[float], failure: Callable[[float], Exception], power: Callable[[float], float]
) -> float:
    """`failure` gives the refusal, from the most power that was found."""
    try:
        return first_reach(power, target, values)
    except OutOfReachError as error:
        raise failure(error.best) from None


@dataclass(frozen=True, kw_only=True)
class ClusterSizing(Sizing):
    """The units are clusters, none of which drops out."""

    KEY: ClassVar[str] = "design.clusters"
    UNITS: ClassVar[str] = "clusters"

    by_size: bool
    """Whether the clusters' size is the lever, and not their number."""

    # Solving.

    def with_total(self, trial: C, participants: int | None) -> Sized[C, Analysis]:
        if participants and self.by_size:
            trial = _with(trial, size=participants // (self.given or 1))
        elif participants:
            return Sized(trial, self.whole(participants // round(_summaries(trial.model).size)))
        return Sized(trial, self.whole(self.given or 0))

    def before_rounding(self, final: Analysis) -> Analysis:
        return final

    def sized(self, trial: C, target: float) -> Solved[C, Analysis]:
        if self.by_size:
            final = self.whole(self.given or 0)
            size = self._size_for(trial, final, target)
            solved = Solved(Sized(_with(trial, size=size), final), Sized(_with(trial, size=round_up(size)), final))
        else:
            clusters = self._clusters_for(trial, target, MAX_PATIENTS / _summaries(trial.model).size)
            final = self._whole_for(trial, target, clusters)
            solved = Solved.of(trial, self.real(clusters), final)
        if self.sample_size(solved.whole.trial.model, final).total > MAX_PATIENTS:
            raise too_many_patients(target)
        return solved

    def _clusters_for(self, trial: Comparison, target: float, most: float) -> float:
        fewest = FEWEST_PER_ARM * sum(self.ratio) / min(self.ratio)
        search = partial(_reaching, target, geometric(fewest, max(fewest, most)), partial(too_many_patients, target))
        return solve_with_looks(search, lambda total: trial.power(self.real(total), whole=False), target)

    def _whole_for(self, trial: Comparison, target: float, clusters: float) -> Analysis:
        """Rounding moves the looks of a trial with few clusters far enough to cost power, which more must make up."""
        block = sum(self.ratio)
        start = round_up_to_blocks(clusters, self.ratio) // block
        if trial.monitor.interim is None:
            return self.in_blocks(start)
        blocks = first_whole(partial(self._meets, trial, target - 1e-10), start, start, MAX_PATIENTS // 2 // block)
        return self.in_blocks(blocks or start)  # if none fits the looks, planning this one says so

    def _size_for(self, trial: Comparison, final: Analysis, target: float) -> float:
        smallest = _summaries(trial.model).smallest_size
        sizes = geometric(smallest, max(smallest, MAX_PATIENTS / final.total))
        failure = partial(self._no_size, _with(trial, size=_BOUNDLESS), final, target)
        search = partial(_reaching, target, sizes, failure)
        return solve_with_looks(search, lambda size: _with(trial, size=size).power(final), target)

    def _no_size(self, boundless: Comparison, final: Analysis, target: float, best: float) -> Exception:
        if (ceiling := boundless.power(final)) > target:
            return too_many_patients(target, best)
        try:
            fewest = round_up_to_blocks(self._clusters_for(boundless, target, MAX_PATIENTS / 2), self.ratio)
            remedy = f"It takes at least {fewest:,} clusters, and more unless they are large."
        except SpecError:
            remedy = "Check the effect and the margin."
        return refusal(
            self.KEY,
            f"is {final.total:,.0f}, and then no cluster size is enough for a power of {target:g}: however "
            f"large the clusters, the power stays below {math.ceil(1000 * ceiling) / 1000:.3f}. {remedy}",
        )

    # What the result states.

    def sample_size(self, model: Model, final: Analysis) -> SampleSize:
        """If the clusters vary in size, these are expected numbers."""
        per_arm = [clusters * round(_summaries(model).size) for clusters in final.per_arm]
        evaluable = [round_down(n) for n in _summaries(model).participants(final)]
        return SampleSize(total=sum(per_arm), per_arm=per_arm, evaluable=sum(evaluable), evaluable_per_arm=evaluable)

    def participants(self, model: Model, analysis: Analysis) -> float:
        return sum(_summaries(model).participants(analysis))

    def notes(self, final: Analysis) -> list[Note]:
        if final.total % sum(self.ratio) == 0:
            return []
        text = f"The {final.total:,} clusters do not divide exactly in the allocation ratio, so the calculation takes"
        arms = f"{final.per_arm[1]:,} on the experimental arm and {final.per_arm[0]:,} on control"
        return [Note(code="uneven_split", text=f"{text} {arms}.")]

    def result(self, fields: dict[str, Any], solved: Solved[Comparison, Analysis]) -> ClusterDesign:
        (trial, final), exact = solved.whole, solved.unrounded
        plan = trial.plan(final)
        clusters = Clusters(
            total=final.total,
            per_arm=final.per_arm,
            size=round(_summaries(trial.model).size),
            design_effect=_summaries(trial.model).design_effect(final),
            degrees_of_freedom=final.total - 2,
            power_ceiling=_with(trial, size=_BOUNDLESS).stops(plan).power,
            by_look=[analysis.total for analysis in plan.analyses],
        )
        unrounded = fields["unrounded"] | {
            "clusters": exact.size.total,
            "cluster_size": _summaries(exact.trial.model).size,
        }
        derived = fields["derived"] | ({"power_with_looks": fields["power"]} if trial.monitor.interim else {})
        return ClusterDesign(
            design="cluster", clusters=clusters, **fields | {"unrounded": unrounded, "derived": derived}
        )

    # A finished design, under other assumptions.

    def adopting(self, trial: C, design: ParallelDesign) -> C:
        """The mean size is an assumption, if the spec gives it."""
        return _with(trial, size=cast(ClusterDesign, design).clusters.size) if self.by_size else trial

    def final_of(self, design: ParallelDesign) -> Analysis:
        return self.whole(cast(ClusterDesign, design).clusters.total)

    def as_planned(self, design: ParallelDesign) -> list[Analysis]:
        return [self.whole(look.sample_size // cast(ClusterDesign, design).clusters.size) for look in design.looks]

    def curves(self, trial: Comparison, final: Analysis) -> Curves:
        def curve(name: str, axis: Iterable[float], power: Any) -> dict[str, list[float]]:
            values = list(axis)
            return {name: values, "power": list(map(power, values))}

        model = _summaries(trial.model)
        sizes = np.geomspace(max(round_up(model.smallest_size), model.size / 8), 4 * model.size, 30)
        correlations = np.linspace(0, min(max(3 * model.icc, 0.03), 0.95), 31)
        plan = trial.plan(final)
        by_number = super().curves(trial, final)["size"]
        return {
            "clusters": {"clusters": by_number["sample_size"], "power": by_number["power"]},
            "cluster_size": curve(
                "cluster_size",
                np.unique(np.round([*sizes, model.size])),
                lambda size: _with(trial, size=size).stops(plan).power,
            ),
            "icc": curve("icc", correlations, lambda icc: _with(trial, icc=icc).stops(plan).power),
        }

    def variations(self, trial: Comparison, plan: Plan) -> Varied:
        return (each for each in self._of_the_model(trial) if not (self.by_size and each[0] == "cluster_size"))
