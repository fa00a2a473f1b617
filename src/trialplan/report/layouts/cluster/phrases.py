"""The test of a cluster-randomized trial by name, and the clusters that it analyses."""

from trialplan.report.core.measured import MeasuredAnalysis
from trialplan.results.cluster import ClusterDesign
from trialplan.spec.layouts.cluster import ClusterSpec


class ClusterPhrases(MeasuredAnalysis[ClusterSpec]):
    design: ClusterDesign

    @property
    def binary(self) -> bool:
        return self.design.endpoint == "binary"

    @property
    def varying(self) -> bool:
        """Whether the evaluable sizes differ from cluster to cluster."""
        return bool(self.spec.design.size_cv or any(self.spec.dropout_chances))

    @property
    def lever(self) -> str:
        """What changes when the trial is resized."""
        return "Cluster size" if self.design.solved_for == "cluster_size" else "Clusters"

    def needed(self, participants: int) -> str:
        """The lever's value in a trial of this many."""
        clusters = self.design.clusters
        return f"{participants // (clusters.total if self.design.solved_for == 'cluster_size' else clusters.size):,}"

    def test_name(self) -> str:
        if self.spec.analysis.test == "mixed":
            return "a linear mixed model"
        return f"the {self.spec.analysis.test} *t* test on the cluster {'proportions' if self.binary else 'means'}"

    def test_label(self) -> str:
        test = self.spec.analysis.test
        return "Linear mixed model" if test == "mixed" else f"{test.capitalize()} cluster-level *t* test"

    def details(self) -> str:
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
        return details[self.spec.analysis.test]

    def size_distribution(self) -> str | None:
        if not self.spec.design.size_cv:
            return None
        return (
            "A cluster recruits one participant plus a gamma-distributed number, rounded up or down at random, with "
            "the assumed mean and coefficient of variation."
        )

    def method_name(self) -> str:
        return {"direct": "Direct", "eldridge": "Eldridge’s design effect", "simulation": "Simulation"}[
            self.design.method
        ]

    def formula_source(self) -> str:
        source = "@eldridge2006" if self.spec.method == "eldridge" else "@kerry2001" if self.varying else "@donner1981"
        simple = self.kind != "equivalence" and self.spec.analysis.test != "mixed"
        distribution = "the non-central *t* distribution" if simple else "the distribution of the *t* statistic"
        return f"from a design effect [{source}] and {distribution}"
