"""The words for the test of one comparison, and for the calculation of its power."""

from abc import abstractmethod
from typing import Any, ClassVar

from trialplan.report.core.endpoint import ComparedEndpoint
from trialplan.report.document import Blocks, Table
from trialplan.report.parts import AnalysisWords, S
from trialplan.report.words import capital, chance
from trialplan.results.parallel import ParallelDesign, SimulatedSearch

LOOK_BY_LOOK = (
    "Each bound is given the chance of being crossed that the formula below gives a single analysis of that look’s "
    "size, and the looks are joined with the correlation above. The power is the chance of crossing an efficacy bound."
)
"""How the power with interim looks is found, unless an endpoint has its own way."""


class ComparedAnalysis(AnalysisWords[S, ParallelDesign]):
    SHARED_DRAWS: ClassVar[bool] = True
    """Whether a search by simulation gives every size the same random numbers."""

    endpoint: ComparedEndpoint[Any]

    # What an analysis supplies.

    @abstractmethod
    def test_name(self) -> str:
        """With its article."""

    @abstractmethod
    def formula(self) -> Blocks: ...

    @abstractmethod
    def rounding(self) -> str: ...

    @abstractmethod
    def bound_caveat(self) -> str:
        """Why a bound on the effect scale is approximate."""

    @abstractmethod
    def box(self) -> str:
        """What the flow diagram says of the final analysis."""

    # What it may word differently.

    def test_label(self) -> str:
        return capital(self.test_name().removeprefix("the "))

    def method_name(self) -> str:
        return "Simulation" if self.design.search else self.METHODS[self.design.method][0]

    def sequential_power(self) -> str:
        """How the power with interim looks follows from the formula that comes next."""
        return (
            r"The drift is taken as $\eta = (z_{1-\alpha} + \Phi^{-1}(\Pi))\sqrt{R}$, where $\Pi$ is the power "
            "of a single analysis with $1/R$ of the information, and the power is the chance of crossing an efficacy "
            "bound at that drift. What follows is the calculation for that single analysis."
        )

    def z_beside_t(self) -> str | None:
        if self.spec.interim and self.design.looks[0].degrees_of_freedom:
            return "The $z$ is the normal deviate that has the same $p$-value as the *t* statistic."
        return None

    def planned_power(self) -> float:
        """Before any re-estimation."""
        return self.design.reestimation.planned_power if self.design.reestimation else self.design.power

    def details(self) -> str | None:
        """To follow the sentence that names the test."""
        return None

    def own_rule(self) -> Blocks | None:
        """The rule of a single analysis, if it is not the usual table of z, p and the estimate."""
        return None

    def search(self, search: SimulatedSearch) -> Blocks:
        trials = f"{search.iterations:,} trials simulated as @sec-simulation describes"
        fresh = "The check in that section uses other random numbers, so it is not flattered by this choice."
        if self.design.solved_for == "power":
            yield (
                f"The power is the proportion that reject among {trials}. The check in that section uses other "
                f"random numbers."
            )
            return
        shared = ", with the same random numbers for every size" if self.SHARED_DRAWS else ""
        yield (
            f"The size was found by simulation. Each size in @tbl-search was tried on {trials}{shared}. The size "
            "chosen reaches the target power, and the next smaller one that keeps the allocation ratio does not. "
            f"{fresh}"
        )
        rows = [(f"{size:,}", chance(power, 2)) for size, power in zip(search.sizes, search.powers, strict=True)]
        yield Table("search", "The sizes tried.", ("Participants", "Simulated power"), rows, "1r 1r")
