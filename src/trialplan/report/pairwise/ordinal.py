"""What is said of a trial that compares each of several arms' ordered categories with the control's."""

from collections.abc import Iterator
from typing import ClassVar

from trialplan.report.comparative import Composition
from trialplan.report.core.tables import Labels
from trialplan.report.document import Blocks
from trialplan.report.endpoints.ordinal import CONTROL_ODDS, DRAWN, FITTED, TESTS, distribution
from trialplan.report.multi_arm.layout import SeveralArms
from trialplan.report.multi_arm.measured import MeasuredByArm
from trialplan.report.pairwise.procedure import AgainstControl
from trialplan.report.pairwise.ratios import VARIED, PairwiseRatioTest
from trialplan.report.parts import Rows
from trialplan.report.words import listing, sentences, stated, text
from trialplan.report.writer import Assumption
from trialplan.spec.pairwise.ordinal import PairwiseOrdinalSpec


class CategoriesByArm(MeasuredByArm[PairwiseOrdinalSpec]):
    ENDPOINT, QUANTITY, SYMBOL = "an ordinal outcome", "category", r"\omega"
    VARIED: ClassVar[Labels] = {**VARIED, "control_odds": (CONTROL_ODDS, stated)}
    parameter = "odds of a better category"

    def arm_columns(self) -> dict[str, list[str]]:
        return super().arm_columns() | {"Common odds ratio": [stated(ratio) for ratio in self.spec.odds_ratios]}

    def effect_rows(self) -> Rows:
        yield "Assumed common odds ratios", listing([stated(ratio) for ratio in self.spec.odds_ratios[1:]])

    def assumed_outcomes(self) -> str:
        spec, (control, *others) = self.spec, map(text, self.spec.names)
        ratios = [f"{stated(ratio)} for {name}" for ratio, name in zip(spec.odds_ratios[1:], others, strict=True)]
        return (
            f"On {control} the categories, from the worst to the best, are assumed to have the probabilities "
            f"{distribution(spec.endpoint, spec.arms[0])}. The odds are taken to be proportional, with a common odds "
            f"ratio for a better category of {listing(ratios)}. {self.assumed_dropout()}"
        )

    def outcome_assumptions(self) -> Iterator[Assumption]:
        control, *others = self.spec.arms
        label = f"Categories, {text(control.name)}"
        yield self.given("arms.0.probabilities", label, distribution(self.spec.endpoint, control))
        for index, arm in enumerate(others, start=1):
            label = f"Common odds ratio, {text(arm.name)}"
            yield self.given(f"arms.{index}.odds_ratio", label, stated(arm.odds_ratio or 1.0))
        yield from self.dropout_assumptions()


class PairwiseOrdinalTest(PairwiseRatioTest[PairwiseOrdinalSpec]):
    RATIO = "common odds ratio"

    endpoint: CategoriesByArm

    def test_name(self) -> str:
        return TESTS[self.spec.analysis.test][0]

    def better_outcome(self) -> Assumption:
        return self.derived("Better outcome", "A later category in the list", "The worst is listed first")

    def scores(self) -> Blocks:
        opening = "Each comparison uses only its own two arms. For arm $k$, the statistic"
        if self.spec.analysis.test == "wilcoxon":
            defined = (
                f"{opening} $Z_k$ is the arm’s sum of mid-ranks less its null mean, over its null standard deviation "
                "given the ties."
            )
        else:
            yield f"{opening} is"
            yield self.wald_statistic()
            defined = (
                r"where $\hat\theta_k$ is the odds ratio in the proportional odds model [@mccullagh1980], and "
                r"$\hat e_k$ is the standard error of its logarithm."
            )
        found = "The statistic’s mean and variance under the assumptions are found by the delta method."
        yield sentences(defined, found, self.control_share())

    def drawn(self) -> str:
        return sentences(DRAWN, self.endpoint.simulated_dropout(), FITTED[self.spec.analysis.test])


writer = Composition(CategoriesByArm, PairwiseOrdinalTest, SeveralArms, AgainstControl)
