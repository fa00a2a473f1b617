"""What an endpoint and its test must say in a trial with several arms, however they are compared."""

from abc import abstractmethod
from typing import Any, ClassVar, TypeVar

from trialplan.report.core import tables
from trialplan.report.document import Blocks
from trialplan.report.parts import AnalysisWords, EndpointWords
from trialplan.report.words import capital
from trialplan.report.writer import Assumption
from trialplan.results.multi_arm import SeveralArmsDesign
from trialplan.spec.multi_arm.common import SeveralArmsSpec

S = TypeVar("S", bound=SeveralArmsSpec)
D = TypeVar("D", bound=SeveralArmsDesign)


class EndpointByArm(EndpointWords[S, SeveralArmsDesign]):
    QUANTITY: ClassVar[str]
    SYMBOL: ClassVar[str]
    VARIED: ClassVar[tables.Labels]

    @abstractmethod
    def arm_columns(self) -> dict[str, list[str]]: ...

    def counted(self) -> str:
        return "participants"

    @abstractmethod
    def conduct(self) -> str | None:
        """Which data the analysis will have."""

    @property
    def quantity(self) -> str:
        """What is compared."""
        return self.QUANTITY

    @property
    def parameter(self) -> str:
        """What the hypotheses are about."""
        return self.quantity

    def varied(self) -> tables.Labels:
        return self.VARIED

    def rounding(self) -> str | None:
        return None

    def timing_box(self) -> str | None:
        """When the analysis falls, for the flow diagram."""
        return None

    def null_remark(self) -> str | None:
        """What else is true in the null scenario."""
        return None


class AnalysisOfArms(AnalysisWords[S, D]):
    endpoint: EndpointByArm[Any]

    @abstractmethod
    def test_name(self) -> str:
        """With its article."""

    @abstractmethod
    def scores(self) -> Blocks:
        """Defines the statistics."""

    def test_row(self) -> Assumption:
        return self.given("analysis.test", "Test", capital(self.test_name().partition(" ")[2]), evidence=False)
