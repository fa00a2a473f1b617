"""A trial that compares each of several proportions with the control's."""

from typing import Literal

from trialplan.spec.endpoints.binary import BinaryEndpoint
from trialplan.spec.errors import Problem
from trialplan.spec.model import Problems
from trialplan.spec.multi_arm.binary import SeveralProportionsSpec
from trialplan.spec.pairwise.common import PairwiseAnalysis, PairwiseHypothesis, PairwiseSpec


class PairwiseBinaryAnalysis(PairwiseAnalysis):
    test: Literal["score", "wald", "corrected_chi_square"] = "score"


class PairwiseBinarySpec(SeveralProportionsSpec, PairwiseSpec):
    endpoint: BinaryEndpoint
    hypothesis: PairwiseHypothesis
    analysis: PairwiseBinaryAnalysis
    method: Literal["normal"] = "normal"

    def check_margin(self) -> Problems:
        control, direction = self.arms[0].proportion or 0.0, self.stated_direction or 0
        sides = (direction, -direction) if self.hypothesis.type == "equivalence" else (direction,)
        edges = [control - side * self.margin for side in sides]
        for edge in [edge for edge in edges if control and not 0 < edge < 1][:1]:
            message = f"is {self.margin:g}, which takes the control's {control:g} to {edge:.3g}."
            yield Problem("hypothesis.margin", f"{message} It is a difference: for 10 points, write 0.1 or 10%.")
