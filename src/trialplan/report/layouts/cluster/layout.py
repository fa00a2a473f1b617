"""The layout of a cluster-randomized trial, in words."""

from collections.abc import Iterator, Sequence

from trialplan.report import charts
from trialplan.report.comparative import Composition
from trialplan.report.core import monitoring, recruitment, two_arms
from trialplan.report.core.layout import Parallel
from trialplan.report.core.procedure import OneComparison
from trialplan.report.core.tables import Labels, Lever
from trialplan.report.document import Blocks, Figure
from trialplan.report.endpoints.binary import Proportions
from trialplan.report.endpoints.continuous import Means
from trialplan.report.layouts.cluster.analysis import ClusterTest
from trialplan.report.parts import Rows
from trialplan.report.words import about, capital, chance, sentences, stated, text
from trialplan.report.writer import Assumption, Item
from trialplan.results.cluster import ClusterDesign
from trialplan.results.exploration import Exploration, OtherMethod, Variation
from trialplan.results.parallel import Look
from trialplan.spec.layouts.cluster import ClusterSpec


class Clusters(Parallel[ClusterSpec]):
    design: ClusterDesign
    analysis: ClusterTest

    @property
    def units(self) -> str:
        return text(self.spec.design.units or "clusters")

    @property
    def counted(self) -> str:
        return "clusters"

    def count_at(self, look: Look) -> int:
        return look.sample_size // self.design.clusters.size

    def mean_size(self, assumed: str, null: str) -> str:
        counting = "counting in full every cluster that has begun when it stops"
        if self.design.duration is None:
            counting = "if no cluster beyond those analysed has begun when it stops"
        return f"On average it recruits {assumed} and {null} participants respectively, {counting}."

    def follow_up_label(self) -> str:
        return "Time from a cluster’s entry to its last outcome"

    def roughly(self, number: int) -> str:
        return f"{'about ' if self.spec.design.size_cv else ''}{number:,}"

    def aim(self) -> str:
        named = f" ({self.units})" if self.spec.design.units else ""
        return f"{super().aim()} It randomizes clusters{named}, not individual participants."

    def size_sentence(self) -> str:
        clusters = self.design.clusters
        each = f"{clusters.size:,} participants in each cluster{' on average' if self.spec.design.size_cv else ''}"
        period = f", over {self.accrual_period()}" if self.design.accrual_duration else ""
        return (
            f"The trial will randomize {'up to ' * monitoring.stops_early(self)}{clusters.total:,} "
            f"{self.units}{two_arms.allotted(self.spec, clusters.per_arm)}{period}, and "
            f"recruit {each}: {self.roughly(self.design.sample_size.total)} in all."
        )

    def size_rows(self) -> Rows:
        clusters, size = self.design.clusters, self.design.sample_size
        average = " on average" if self.spec.design.size_cv else ""
        yield "Clusters randomized", f"{clusters.total:,} ({two_arms.shared_out(self.spec, clusters.per_arm)})"
        yield "Participants", f"{capital(self.roughly(size.total))} ({clusters.size:,} in each cluster{average})"
        if size.evaluable != size.total:
            yield "Evaluable participants", f"About {size.evaluable:,}"

    def other_rows(self) -> Rows:
        yield "Intracluster correlation", stated(self.spec.design.icc)
        yield "Design effect", about(self.design.clusters.design_effect)

    def schematic(self, stages: Sequence[str]) -> Figure:
        clusters, size = self.design.clusters, self.design.sample_size
        arms = [
            f"{self.spec.arms[arm].name}\n{clusters.per_arm[arm]:,} clusters\n{self.roughly(size.per_arm[arm])} "
            f"participants"
            for arm in (1, 0)
        ]
        columns = [
            [f"Randomize {two_arms.ratio(self.spec)}\n{clusters.total:,} {self.spec.design.units or 'clusters'}"],
            arms,
            *([stage] for stage in stages),
        ]
        alt = "Flow diagram from the randomization of clusters through the two arms to the analysis."
        return Figure("schematic", "The trial in outline.", alt, [charts.flow(columns)], height=1.5)

    def assumed(self) -> str:
        design, cv = self.spec.design, self.spec.design.size_cv
        sizes = (
            f"cluster sizes vary with a coefficient of variation of {stated(cv)}"
            if cv
            else "every cluster recruits the same number"
        )
        return sentences(
            f"The intracluster correlation is taken to be {stated(design.icc)}, and it is assumed that {sizes} and "
            f"that no cluster withdraws. This gives a design effect of {about(self.design.clusters.design_effect)}.",
            recruitment.entering(self, "Clusters"),
        )

    def assumptions(self) -> Iterator[Assumption]:
        design, clusters = self.spec.design, self.design.clusters
        yield self.given("design.icc", "Intracluster correlation", stated(design.icc))
        sizes = {
            "clusters": ("Clusters randomized", clusters.total),
            "cluster_size": ("Mean cluster size", clusters.size),
        }
        for key, (label, value) in sizes.items():
            row = label, f"{value:,}"
            yield self.given(f"design.{key}", *row) if design.given(key) else self.derived(*row, "Solved for")
        yield self.given("design.size_cv", "Coefficient of variation of cluster size", stated(design.size_cv))
        yield self.derived("Design effect", about(clusters.design_effect), "From the correlation, sizes and test")
        yield from super().assumptions()

    def checklist(self) -> Iterator[Item]:
        yield from super().checklist()
        yield Item("DELTA²", "Basis for the intracluster correlation", self.sourced("design.icc"))
        yield Item("DELTA²", "Number of clusters, their size and its variation", "@sec-assumptions")

    def _curve(self, explored: Exploration, name: str, label: str, planned: float) -> charts.Draw:
        curve = explored.curves[name]
        point = planned, self.analysis.planned_power()
        return charts.lines(
            [charts.Line(curve[name], curve["power"])], label, "Power", point=point, whole_x=name != "icc"
        )

    def power_curves(self, explored: Exploration, error_rates: str) -> Blocks:
        design, clusters = self.design, self.design.clusters
        fewer = design.derived.get("power_one_fewer")
        yield sentences(
            error_rates,
            "@fig-power shows how power changes with the true effect and the intracluster correlation, and @fig-size "
            "how it changes with the number of clusters and their size.",
            "The curves, and the figures that follow here, come from the formula." if design.search else None,
            None if fewer is None else f"If each arm lost one cluster, the power would be {chance(fewer)}.",
            f"However large they were, {clusters.total:,} clusters could not give more than "
            f"{chance(clusters.power_ceiling)} power [@hemming2011]."
            if clusters.power_ceiling < 0.999
            else None,
        )
        yield Figure(
            "power",
            "Power of the trial as planned, against the true effect (left) and the true intracluster correlation "
            "(right). The dot is this design.",
            "Two power curves, against the effect and the intracluster correlation, with the planned design marked.",
            [
                self.effect_curve(explored),
                self._curve(explored, "icc", "Intracluster correlation", self.spec.design.icc),
            ],
        )
        yield Figure(
            "size",
            "Power against the number of clusters, at the planned size (left), and against their mean size, for the "
            "planned number (right). The dot is this design.",
            "Two power curves, against the number of clusters and their size, with the planned design marked.",
            [
                self._curve(explored, "clusters", "Clusters randomized", clusters.total),
                self._curve(explored, "cluster_size", "Mean cluster size", clusters.size),
            ],
        )

    def resized(self, explored: Exploration) -> str:
        if self.design.solved_for != "cluster_size":
            return "The trial is resized by its number of clusters."
        beyond = any(row.sample_size is None for row in explored.sensitivity)
        unreachable = " Where the power is not attainable, no cluster size within the limit on participants is enough."
        return (
            f"The trial is resized by its cluster size, with {self.design.clusters.total:,} "
            f"clusters.{unreachable * beyond}"
        )

    def varied(self) -> Labels:
        return {
            "icc": ("Intracluster correlation", about),
            "size_cv": ("Coefficient of variation of cluster size", about),
            "cluster_size": ("Mean cluster size", about),
        }

    def lever(self) -> Lever:
        def value(row: Variation | OtherMethod) -> str:
            if row.sample_size is None:
                return "–"
            if isinstance(row, Variation) and row.assumption == "cluster_size":
                return f"{row.sample_size // round(row.value):,}"
            return self.analysis.needed(row.sample_size)

        return Lever(self.analysis.lever, value)


means = Composition(Means, ClusterTest, Clusters, OneComparison)
proportions = Composition(Proportions, ClusterTest, Clusters, OneComparison)
