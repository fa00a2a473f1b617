"""What the test of each arm against the control must say."""

from abc import abstractmethod
from typing import TypeVar

from trialplan.report.document import Blocks
from trialplan.report.multi_arm.endpoint import AnalysisOfArms
from trialplan.report.words import capital, figures, sentences
from trialplan.report.writer import Assumption
from trialplan.results.pairwise import PairwiseDesign
from trialplan.spec.pairwise.common import PairwiseSpec

S = TypeVar("S", bound=PairwiseSpec)
BY_INTEGRATION = "by numerical integration of"


class PairwiseAnalysis(AnalysisOfArms[S, PairwiseDesign]):
    """Its `METHODS` are the endpoint's own rows in the table of other methods."""

    @abstractmethod
    def margin(self) -> str: ...

    @abstractmethod
    def calculation(self) -> str:
        """The name of the method."""

    @abstractmethod
    def effect_name(self) -> str:
        """What an arm's comparison with the control estimates."""

    @abstractmethod
    def estimate_caveat(self) -> str: ...

    @abstractmethod
    def drawn(self) -> str:
        """How the simulation draws its patients, and when it analyses them."""

    def effect(self, value: float) -> str:
        return figures(value)

    @property
    def sign(self) -> int:
        """+1 if more of what is compared is better, and −1 if less is."""
        return self.design.direction

    def distance(self) -> str:
        """In LaTeX: the null hypothesis of equivalence."""
        return rf"|{self.endpoint.SYMBOL}_k - {self.endpoint.SYMBOL}_0| \ge M"

    def null_hypothesis(self, relation: str) -> str:
        """In LaTeX, for arm k against the control, 0. `relation` is that of the arm to the edge of the null."""
        edge = (" - M" if self.sign > 0 else " + M") if self.spec.margin else ""
        return f"{self.endpoint.SYMBOL}_k {relation} {self.endpoint.SYMBOL}_0{edge}"

    @property
    def better(self) -> str:
        return "higher" if self.sign > 0 else "lower"

    def better_outcome(self) -> Assumption:
        better = f"{capital(self.better)} {self.endpoint.quantity}"
        if self.spec.stated_direction:
            return self.given("endpoint.better", "Better outcome", better, evidence=False)
        return self.derived("Better outcome", better, "From the assumed effects")

    def simulated_data(self, conduct: str | None) -> Blocks:
        yield sentences("**Data and analysis.**", self.drawn(), conduct)
