"""Several arms' ordered categories, each compared with the control's."""

import math
from collections.abc import Iterator

from trialplan.designs.core.givens import limits
from trialplan.designs.endpoints.ordinal import ProportionalOdds
from trialplan.designs.pairwise.ratios import RatiosTrial
from trialplan.designs.pairwise.trial import Goal, Plan
from trialplan.results.design import Note
from trialplan.spec.pairwise.ordinal import PairwiseOrdinalSpec


class OddsTrial(RatiosTrial[ProportionalOdds]):
    def doubts(self, plan: Plan) -> Iterator[Note]:
        return (note for model, analysis in self.compared(plan) for note in model.doubts(analysis))


def trial(spec: PairwiseOrdinalSpec) -> OddsTrial:
    models = [
        ProportionalOdds(
            benefit=math.log(ratio),
            direction=1,
            limits=limits(spec.hypothesis, spec.margin),
            control=spec.arms[0].distribution,
            test=spec.analysis.test,
            method=spec.method,
        )
        for ratio in spec.odds_ratios[1:]
    ]
    return OddsTrial(spec, Goal.of(spec), spec.ratio, spec.dropout_chances, models)
