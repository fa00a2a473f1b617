"""The calculation and the check of a test between clusters, in words."""

from typing import ClassVar

from trialplan.report.core import recruitment
from trialplan.report.core.analysis import LOOK_BY_LOOK
from trialplan.report.document import Blocks
from trialplan.report.layouts.cluster import method
from trialplan.report.layouts.cluster.phrases import ClusterPhrases
from trialplan.report.parts import Methods
from trialplan.report.words import sentences
from trialplan.results.parallel import SimulatedSearch


class ClusterTest(ClusterPhrases):
    METHODS: ClassVar[Methods] = {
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

    def planned_power(self) -> float:
        return self.design.derived["power_with_looks" if self.spec.interim else "power"]

    def simulated_data(self, conduct: str | None) -> Blocks:
        drawn = (
            "Each cluster has a probability of its own, from a beta distribution with the arm’s mean and the assumed "
            "correlation, with which each of its participants has the outcome."
            if self.binary
            else "Each participant’s outcome is the arm’s mean plus a normal effect of the cluster plus a normal "
            "error. The cluster’s share of the variance is the intracluster correlation."
        )
        if self.binary and not self.spec.design.icc:
            drawn = self.endpoint.drawn_outcomes()
        lost = "Each participant drops out independently, and a cluster with nobody left is not analysed."
        sizes = self.size_distribution() or f"Every cluster recruits {self.design.clusters.size:,} participants."
        yield sentences(
            "**Data.**", sizes, lost if any(self.spec.dropout_chances) else None, drawn, recruitment.simulated(self)
        )
        yield self.simulated_analysis(conduct)

    def sequential_power(self) -> str:
        return f"A look takes the clusters that have finished, in the allocation ratio. {LOOK_BY_LOOK}"

    def search(self, search: SimulatedSearch) -> Blocks:
        return super().search(search) if self.design.solved_for == "power" else method.search(self, search)

    def box(self) -> str:
        return f"{self.test_label()}\n{self.design.clusters.degrees_of_freedom:,} degrees of freedom"
