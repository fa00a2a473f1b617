"""A trial that compares each of several arms' times to an event with the control's."""

from typing import ClassVar, Literal

from trialplan.spec.endpoints.time_to_event import SurvivalEndpoint
from trialplan.spec.errors import Problem
from trialplan.spec.model import Problems
from trialplan.spec.multi_arm.survival import CurvesAnalysis, SeveralCurvesSpec
from trialplan.spec.pairwise.common import PairwiseAnalysis, PairwiseHypothesis, PairwiseSpec


class PairwiseSurvivalEndpoint(SurvivalEndpoint):
    better: Literal["longer", "shorter"] | None = None


class PairwiseSurvivalAnalysis(CurvesAnalysis, PairwiseAnalysis):
    pass


class PairwiseSurvivalSpec(SeveralCurvesSpec, PairwiseSpec):
    BETTER: ClassVar[str] = "longer or shorter"

    endpoint: PairwiseSurvivalEndpoint
    hypothesis: PairwiseHypothesis
    analysis: PairwiseSurvivalAnalysis
    method: Literal["direct", "schoenfeld"] = "direct"

    @property
    def margin(self) -> float:
        """The log of the hazard ratio or, for a test on the curves, their difference."""
        return (self.hypothesis.margin or 0.0) if self.analysis.on_curves else self.hypothesis.log_margin

    @property
    def stated_direction(self) -> int | None:
        """A margin is on a rise in the hazard, as for two arms, unless shorter times are said to be better."""
        return super().stated_direction or (-1 if self.hypothesis.type == "non_inferiority" else None)

    def check_margin(self) -> Problems:
        margin, test, kind = self.hypothesis.margin, self.analysis.test, self.hypothesis.type
        if not margin or kind == "superiority":
            return
        if test != "logrank" and (kind == "equivalence" or not self.analysis.on_curves):
            tests = "logrank" if kind == "equivalence" else "logrank, rmst or milestone"
            yield Problem("analysis.test", f"is {test}, which is not available with a margin for {kind}. Use {tests}.")
        elif test == "logrank" and not 1 < margin <= 100:
            yield Problem("hypothesis.margin", f"is {margin:g}, but must be a hazard ratio above 1, such as 1.3.")
        elif self.analysis.on_curves and self.endpoint.better == "shorter":
            message = f"is shorter, but a margin on {test} is a loss of time or of survival."
            yield Problem("endpoint.better", f"{message} Use logrank, or remove it.")
