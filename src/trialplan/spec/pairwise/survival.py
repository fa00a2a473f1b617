"""A trial that compares each of several arms' times to an event with the control's."""

import math
from typing import ClassVar, Literal

from trialplan.spec.endpoints.time_to_event import SurvivalEndpoint
from trialplan.spec.errors import Problem
from trialplan.spec.model import Problems
from trialplan.spec.multi_arm.survival import LogrankAnalysis, SeveralCurvesSpec
from trialplan.spec.pairwise.common import PairwiseAnalysis, PairwiseHypothesis, PairwiseSpec


class PairwiseSurvivalEndpoint(SurvivalEndpoint):
    better: Literal["longer", "shorter"] | None = None


class PairwiseSurvivalAnalysis(LogrankAnalysis, PairwiseAnalysis):
    pass


class PairwiseSurvivalSpec(SeveralCurvesSpec, PairwiseSpec):
    BETTER: ClassVar[str] = "longer or shorter"

    endpoint: PairwiseSurvivalEndpoint
    hypothesis: PairwiseHypothesis
    analysis: PairwiseSurvivalAnalysis
    method: Literal["direct", "schoenfeld"] = "direct"

    @property
    def margin(self) -> float:
        """The log of the hazard ratio."""
        return math.log(self.hypothesis.margin or 1.0)

    @property
    def stated_direction(self) -> int | None:
        """A margin is on a rise in the hazard, as for two arms, unless shorter times are said to be better."""
        return super().stated_direction or (-1 if self.hypothesis.type == "non_inferiority" else None)

    def check_margin(self) -> Problems:
        margin, test = self.hypothesis.margin, self.analysis.test
        if margin and not 1 < margin <= 100:
            yield Problem("hypothesis.margin", f"is {margin:g}, but must be a hazard ratio above 1, such as 1.3.")
        if margin and test != "logrank":
            yield Problem("analysis.test", f"is {test}, which is not available with a margin. Use logrank.")
