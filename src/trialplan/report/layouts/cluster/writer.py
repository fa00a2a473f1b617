"""The sections of a cluster-randomized trial's appendix."""

from dataclasses import replace
from typing import ClassVar

from trialplan.report import charts
from trialplan.report.core import monitoring, tables
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.endpoints.binary import BinaryWriter
from trialplan.report.endpoints.continuous import ContinuousWriter
from trialplan.report.layouts.cluster import method
from trialplan.report.layouts.cluster.phrases import C, ClusterPhrases
from trialplan.report.words import about, chance, sentences
from trialplan.results.exploration import Exploration
from trialplan.spec.layouts.cluster import ClusterMeansSpec, ClusterProportionsSpec


class ClusterWriter(ClusterPhrases[C]):
    METHODS: ClassVar[dict[str, tuple[str, str]]] = {
        "unweighted": ("Unweighted *t* test", "Counts each cluster once, which costs power if some are small."),
        "weighted": ("Weighted *t* test", "Weights by precision. It can exceed its level with few, unequal clusters."),
        "mixed": ("Mixed model", "Weights by precision too, but is conservative when the correlation is small."),
        "eldridge": (
            "Eldridge’s design effect",
            "The usual allowance for unequal sizes, for weighting by size [@eldridge2006].",
        ),
        "equal_sizes": ("Equal sizes", "The textbook design effect, which ignores the variation in size."),
        "normal": ("Equal sizes, normal", "The textbook design effect and a *z* test, as if clusters were many."),
    }

    def method(self) -> Blocks:
        if self.design.search and self.design.solved_for != "power":
            yield from monitoring.method(self) if self.spec.interim else ()
            yield from method.search(self, self.design.search)
        else:
            yield from super().method()

    def formula(self) -> Blocks:
        return method.formula(self)

    def rounding(self) -> str:
        return method.rounding(self)

    def bound_caveat(self) -> str:
        return sentences(
            self.z_beside_t(),
            "The rule on the scale of the estimate is a guide: it takes the variation between clusters to come out "
            "as assumed.",
        )

    def _curve(self, explored: Exploration, name: str, label: str, planned: float) -> charts.Draw:
        curve = explored.curves[name]
        point = planned, self.planned_power()
        return charts.lines(
            [charts.Line(curve[name], curve["power"])], label, "Power", point=point, whole_x=name != "icc"
        )

    def operating_characteristics(self, explored: Exploration) -> Blocks:
        design, clusters = self.design, self.design.clusters
        fewer = design.derived.get("power_one_fewer")
        yield sentences(
            f"{self.error_rates()}{self.futility_ignored()}. @fig-power shows how power changes with the true "
            "effect and the "
            "intracluster correlation, and @fig-size how it changes with the number of clusters and their size.",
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
        yield from self.adaptive_characteristics(explored)

    def simulated_data(self) -> Blocks:
        drawn = (
            "Each cluster has a probability of its own, from a beta distribution with the arm’s mean and the assumed "
            "correlation, with which each of its participants has the outcome."
            if self.binary
            else "Each participant’s outcome is the arm’s mean plus a normal effect of the cluster plus a normal "
            "error. The cluster’s share of the variance is the intracluster correlation."
        )
        if self.binary and not self.spec.design.icc:
            drawn = self.drawn_outcomes()
        lost = "Each participant drops out independently, and a cluster with nobody left is not analysed."
        sizes = self.size_distribution() or f"Every cluster recruits {self.design.clusters.size:,} participants."
        yield sentences("**Data.**", sizes, lost if any(self.spec.dropout_chances) else None, drawn)
        yield self.simulated_analysis()

    def varied(self) -> tables.Labels:
        return dict(super().varied()) | {  # type: ignore[safe-super]  # a later base has it
            "icc": ("Intracluster correlation", about),
            "size_cv": ("Coefficient of variation of cluster size", about),
            "cluster_size": ("Mean cluster size", about),
        }

    def sensitivity(self, explored: Exploration) -> Blocks:
        for block in super().sensitivity(explored):
            if isinstance(block, Table):
                yield self._with_lever(block, explored)
            else:
                yield f"{block} {self._held(explored)}"

    def _held(self, explored: Exploration) -> str:
        if self.design.solved_for != "cluster_size":
            return "The trial is resized by its number of clusters."
        beyond = any(row.sample_size is None for row in explored.sensitivity)
        unreachable = " Where the power is not attainable, no cluster size within the limit on participants is enough."
        return (
            f"The trial is resized by its cluster size, with {self.design.clusters.total:,} "
            f"clusters.{unreachable * beyond}"
        )

    def _with_lever(self, table: Table, explored: Exploration) -> Table:
        """The table's rows are in the order of the assumptions, and then of their values."""
        order = [row.assumption for row in explored.sensitivity]
        variations = sorted(explored.sensitivity, key=lambda row: (order.index(row.assumption), row.value))
        levers = [
            "–"
            if row.sample_size is None
            else f"{row.sample_size // round(row.value):,}"
            if row.assumption == "cluster_size"
            else self.needed(row.sample_size)
            for row in variations
        ]
        rows = [[*cells[:-1], lever, cells[-1]] for cells, lever in zip(table.rows, levers, strict=True)]
        header = [*table.header[:-1], f"{self.lever} needed", table.header[-1]]
        return replace(table, header=header, rows=rows, layout="36l 11r 11r 13r 13r 16r")

    def other_methods(self, explored: Exploration) -> Blocks:
        for block in super().other_methods(explored):
            if not isinstance(block, Table):
                yield block
                continue
            levers = [
                "–" if row.sample_size is None else self.needed(row.sample_size) for row in explored.other_methods
            ]
            rows = [[cells[0], lever, *cells[1:]] for cells, lever in zip(block.rows, levers, strict=True)]
            header = [block.header[0], self.lever, *block.header[1:]]
            yield replace(block, header=header, rows=rows, layout="22l 11r 14r 12r 41l")

    def planned_power(self) -> float:
        return self.design.derived["power_with_looks" if self.spec.interim else "power"]

    def crosscheck(self, explored: Exploration) -> None:
        return None


class ClusterMeansWriter(ClusterWriter[ClusterMeansSpec], ContinuousWriter):
    binary = False


class ClusterProportionsWriter(ClusterWriter[ClusterProportionsSpec], BinaryWriter):
    binary = True
