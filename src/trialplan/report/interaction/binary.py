"""What an interaction design says of a binary outcome, and of the logistic model."""

from collections.abc import Iterator
from typing import ClassVar

from trialplan.report.comparative import Composition
from trialplan.report.core import recruitment, tables
from trialplan.report.core.rounding import expected_outcomes
from trialplan.report.document import Blocks, Equation
from trialplan.report.interaction.layout import EndpointBySubgroup, InteractionModel, Subgroups
from trialplan.report.interaction.procedure import InteractionTest
from trialplan.report.parts import Rows
from trialplan.report.words import about, fixed, percent, sentences
from trialplan.report.writer import Assumption
from trialplan.spec.interaction import BinaryInteractionSpec


class ProportionsBySubgroup(EndpointBySubgroup[BinaryInteractionSpec]):
    ENDPOINT, MEASURE = "a binary outcome", "odds ratio"
    VARIED: ClassVar[tables.Labels] = {"odds_multiple": ("Odds in every group", lambda value: f"×{about(value)}")}

    @property
    def lost(self) -> float:
        return self.spec.dropout.probability if self.spec.dropout else 0.0

    def conduct(self) -> str | None:
        left = f"About {self.design.sample_size.evaluable:,} are expected to be evaluable."
        return sentences(left if self.lost else None, recruitment.ending(self))

    def time_rows(self) -> Rows:
        return recruitment.rows(self)

    def assumed_outcomes(self) -> str:
        return sentences(
            *(
                f"The subgroup {name} is assumed to make up {percent(given.share)} of participants, of whom "
                f"{percent(given.proportion)} have the event on {self.control} and {percent(found.proportions[1], 3)} "
                f"on {self.treated}."
                for name, given, found in zip(self.names, self.spec.subgroups, self.design.subgroups, strict=True)
                if found.proportions
            ),
            f"The outcome is assumed to be missing completely at random for {percent(self.lost)} of participants."
            if self.lost
            else "No dropout is assumed.",
            recruitment.entering(self),
        )

    def outcome_assumptions(self) -> Iterator[Assumption]:
        for index, (name, each) in enumerate(zip(self.names, self.design.subgroups, strict=True)):
            before, after = each.proportions or (0.0, 0.0)
            yield self.given(f"subgroups.{index}.proportion", f"Proportion on {self.control}, {name}", percent(before))
            yield self.derived(f"Proportion on {self.treated}, {name}", percent(after, 3), "From the odds ratio")
        yield self.given("dropout", "Dropout", percent(self.lost) if self.lost else "No allowance")
        yield from recruitment.assumptions(self)


class LogisticModel(InteractionModel[BinaryInteractionSpec]):
    MODEL = "a logistic regression"

    endpoint: ProportionsBySubgroup

    def variance(self) -> Blocks:
        yield (
            "With $n_{ga}$ for the participants analysed in arm $a$ of subgroup $g$, and $p_{ga}$ for their chance of "
            "the event, the variance is that under the alternative [@demidenko2008]:"
        )
        yield Equation(r"v_g = \frac{1}{n_{g0} p_{g0} (1 - p_{g0})} + \frac{1}{n_{g1} p_{g1} (1 - p_{g1})}.")

    def rounding(self) -> str | None:
        again = (
            f", divided by {about(1 - self.endpoint.lost, 6)} for dropout, and rounded up again"
            if self.endpoint.lost
            else ""
        )
        size = (
            f"The target power needs {fixed(self.design.unrounded.sample_size, 1)} evaluable participants. That "
            f"is rounded up to divide in the allocation ratio{again}."
        )
        return sentences(
            size if self.design.solved_for == "sample_size" else None,
            expected_outcomes(self.design.sample_size, [self.endpoint.lost] * 2),
        )

    def simulated_data(self, conduct: str | None) -> Blocks:
        drawn = "subgroup, dropout and outcome" if self.endpoint.lost else "subgroup and outcome"
        yield sentences(
            f"**Data and analysis.** Each participant’s {drawn} are drawn with the assumed chances. The number "
            "randomized to each arm is fixed.",
            conduct,
        )

    def formula_source(self) -> str:
        return "from the large-sample variance of the interaction term [@demidenko2008]"


writer = Composition(ProportionsBySubgroup, LogisticModel, Subgroups, InteractionTest)
