"""A cluster-randomized trial's size, test and assumptions, in words. The endpoint's own writer supplies the rest."""

from collections.abc import Iterator
from typing import ClassVar, TypeVar

from trialplan.report import charts
from trialplan.report.core import monitoring
from trialplan.report.core.measured import MeasuredWriter
from trialplan.report.core.phrases import LOOK_BY_LOOK
from trialplan.report.document import Figure
from trialplan.report.words import about, capital, plain, sentences, stated, text
from trialplan.report.writer import Assumption, Item
from trialplan.results.cluster import ClusterDesign
from trialplan.results.parallel import Look
from trialplan.spec.layouts.cluster import ClusterSpec

C = TypeVar("C", bound=ClusterSpec)


class ClusterPhrases(MeasuredWriter[C]):
    binary: ClassVar[bool]
    design: ClusterDesign

    @property
    def units(self) -> str:
        return text(self.spec.design.units or "clusters")

    @property
    def varying(self) -> bool:
        """Whether the evaluable sizes differ from cluster to cluster."""
        return bool(self.spec.design.size_cv or any(self.spec.dropout_chances))

    @property
    def lever(self) -> str:
        """What changes when the trial is resized."""
        return "Cluster size" if self.design.solved_for == "cluster_size" else "Clusters"

    @property
    def counted(self) -> str:
        return "clusters"

    def count_at(self, look: Look) -> int:
        return look.sample_size // self.design.clusters.size

    def mean_size(self, assumed: str, null: str) -> str:
        return (
            f"On average it recruits {assumed} and {null} participants respectively, if no cluster beyond those "
            "analysed has begun when it stops."
        )

    def sequential_power(self) -> str:
        return f"A look takes the clusters that have finished, in the allocation ratio. {LOOK_BY_LOOK}"

    def needed(self, participants: int) -> str:
        """The lever's value in a trial of this many."""
        clusters = self.design.clusters
        return f"{participants // (clusters.total if self.design.solved_for == 'cluster_size' else clusters.size):,}"

    def roughly(self, number: int) -> str:
        return f"{'about ' if self.spec.design.size_cv else ''}{number:,}"

    def aim(self) -> str:
        named = f" ({self.units})" if self.spec.design.units else ""
        return f"{super().aim()} It randomizes clusters{named}, not individual participants."

    def test_name(self) -> str:
        if self.spec.analysis.test == "mixed":
            return "a linear mixed model"
        return f"the {self.spec.analysis.test} *t* test on the cluster {'proportions' if self.binary else 'means'}"

    def test_label(self) -> str:
        test = self.spec.analysis.test
        return "Linear mixed model" if test == "mixed" else f"{test.capitalize()} cluster-level *t* test"

    def test_sentence(self) -> str:
        df = f"{self.design.clusters.degrees_of_freedom:,} degrees of freedom, two fewer than there are clusters"
        if self.spec.interim:
            df = "as many degrees of freedom as there are clusters in the analysis, less two"
        details = {
            "unweighted": f"The test has {df}.",
            "weighted": (
                f"The test has {df}. It weights each cluster by the inverse of its variance, with the intracluster "
                "correlation estimated by analysis of variance."
            ),
            "mixed": (
                "The model has a random intercept for each cluster, and is fitted by restricted maximum likelihood. "
                f"Its *t* test has {df}."
            ),
        }
        return f"{super().test_sentence()} {details[self.spec.analysis.test]}"

    def size_sentence(self) -> str:
        clusters = self.design.clusters
        each = f"{clusters.size:,} participants in each cluster{' on average' if self.spec.design.size_cv else ''}"
        return (
            f"The trial will randomize {'up to ' * monitoring.stops_early(self)}{clusters.total:,} "
            f"{self.units}{self.allotted(clusters.per_arm)}, and "
            f"recruit {each}: {self.roughly(self.design.sample_size.total)} in all."
        )

    def key_numbers(self) -> Iterator[tuple[str, str]]:
        clusters, size = self.design.clusters, self.design.sample_size
        average = " on average" if self.spec.design.size_cv else ""
        yield "Clusters randomized", f"{clusters.total:,} ({self.arms(clusters.per_arm)})"
        yield "Participants", f"{capital(self.roughly(size.total))} ({clusters.size:,} in each cluster{average})"
        for label, value in super().key_numbers():
            if label != "Participants randomized":
                yield label, f"About {value}" if label == "Evaluable participants" else value
        yield "Intracluster correlation", stated(self.spec.design.icc)
        yield "Design effect", about(clusters.design_effect)

    def schematic(self) -> Figure:
        clusters, size = self.design.clusters, self.design.sample_size
        arms = [
            f"{self.spec.arms[arm].name}\n{clusters.per_arm[arm]:,} clusters\n{self.roughly(size.per_arm[arm])} "
            f"participants"
            for arm in (1, 0)
        ]
        columns = [
            [f"Randomize {self.ratio()}\n{clusters.total:,} {self.spec.design.units or 'clusters'}"],
            arms,
            *([[monitoring.box(self)]] if self.spec.interim else []),
            [f"Final analysis\n{plain(self.test_label())}\n{clusters.degrees_of_freedom:,} degrees of freedom"],
        ]
        alt = "Flow diagram from the randomization of clusters through the two arms to the analysis."
        return Figure("schematic", "The trial in outline.", alt, [charts.flow(columns)], height=1.5)

    def size_distribution(self) -> str | None:
        if not self.spec.design.size_cv:
            return None
        return (
            "A cluster recruits one participant plus a gamma-distributed number, rounded up or down at random, with "
            "the assumed mean and coefficient of variation."
        )

    def assumed_outcomes(self) -> str:
        design, cv = self.spec.design, self.spec.design.size_cv
        sizes = (
            f"cluster sizes vary with a coefficient of variation of {stated(cv)}"
            if cv
            else "every cluster recruits the same number"
        )
        return sentences(
            super().assumed_outcomes(),
            f"The intracluster correlation is taken to be {stated(design.icc)}, and it is assumed that {sizes} and "
            f"that no cluster withdraws. This gives a design effect of {about(self.design.clusters.design_effect)}.",
        )

    def outcome_assumptions(self) -> Iterator[Assumption]:
        yield from super().outcome_assumptions()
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

    def method_name(self) -> str:
        return {"direct": "Direct", "eldridge": "Eldridge’s design effect", "simulation": "Simulation"}[
            self.design.method
        ]

    def formula_source(self) -> str:
        source = "@eldridge2006" if self.spec.method == "eldridge" else "@kerry2001" if self.varying else "@donner1981"
        simple = self.kind != "equivalence" and self.spec.analysis.test != "mixed"
        distribution = "the non-central *t* distribution" if simple else "the distribution of the *t* statistic"
        return f"from a design effect [{source}] and {distribution}"

    def checklist(self) -> Iterator[Item]:
        yield from super().checklist()
        yield Item("DELTA²", "Basis for the intracluster correlation", self.sourced("design.icc"))
        yield Item("DELTA²", "Number of clusters, their size and its variation", "@sec-assumptions")
