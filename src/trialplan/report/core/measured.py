"""What is said of two arms whose outcome is measured once, be it continuous, binary or ordinal."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from trialplan.report.core import recruitment, tables
from trialplan.report.core.analysis import ComparedAnalysis
from trialplan.report.core.endpoint import ComparedEndpoint
from trialplan.report.core.monitoring import stops_early
from trialplan.report.core.rounding import of_total
from trialplan.report.document import Blocks
from trialplan.report.words import percent, sentences, tex
from trialplan.report.writer import Assumption
from trialplan.spec.two_arms import MeasuredSpec

M = TypeVar("M", bound=MeasuredSpec)


class MeasuredEndpoint(ComparedEndpoint[M]):
    symbol = r"\delta"

    @abstractmethod
    def outcomes(self) -> str:
        """What each arm is assumed to show, to follow "The calculation assumes"."""

    @abstractmethod
    def arm_assumptions(self) -> Iterator[Assumption]: ...

    @abstractmethod
    def drawn_outcomes(self) -> str: ...

    @property
    def difference(self) -> float:
        return self.design.effect.difference or 0.0

    def null_values(self) -> tuple[float, float]:
        margin = self.design.effect.direction * self.spec.margin
        return -margin, margin

    def clearances(self) -> list[str]:
        """For the worked formula: how far the assumed difference lies from each null value."""
        benefit = self.design.effect.direction * self.difference
        return [tex(self.spec.margin + sign * benefit) for sign in ((1, -1) if self.kind == "equivalence" else (1,))]

    def dropout(self) -> str:
        control, treated = self.spec.dropout_chances
        if control == treated:
            return f"{percent(control)} of participants"
        return f"{percent(treated)} of participants on {self.treated} and {percent(control)} on {self.control}"

    def assumed_outcomes(self) -> str:
        loss = "No allowance is made for participants who drop out."
        if any(self.spec.dropout_chances):
            evaluable = self.design.sample_size.evaluable
            loss = (
                f"It allows for {self.dropout()} having no evaluable outcome, and so rests on {evaluable:,} evaluable "
                "participants."
            )
        return f"The calculation assumes {self.outcomes()}. {loss}"

    def better_outcome(self) -> Iterator[Assumption]:
        way = "higher" if self.better > 0 else "lower"
        better = f"A {way} proportion" if self.design.endpoint == "binary" else f"{way.capitalize()} values"
        if self.spec.endpoint.better and self.kind != "equivalence":
            yield self.given("endpoint.better", "Better outcome", better, evidence=False)
        elif self.kind == "superiority" and self.spec.effect_given:
            yield self.derived("Better outcome", better, "From the sign of the assumed effect")
        elif self.kind == "superiority":
            yield self.given("endpoint.better", "Better outcome", better)

    def outcome_assumptions(self) -> Iterator[Assumption]:
        yield from self.better_outcome()
        yield from self.arm_assumptions()
        stated = self.spec.dropout or any(arm.dropout for arm in self.spec.arms)
        values = [percent(chance) if stated else "No allowance" for chance in self.spec.dropout_chances]
        yield from tables.dropout_rows(self, "Dropout", values)

    def follow_up_label(self) -> str:
        return recruitment.TO_THE_OUTCOME

    def final_timing(self) -> str | None:
        return recruitment.last_outcome(self)

    def dropout_label(self) -> tuple[str, Callable[[float], str]]:
        control, treated = self.spec.dropout_chances
        return "Dropout" if control == treated else "Dropout on control, with the same rise in the other arm", percent


class MeasuredAnalysis(ComparedAnalysis[M]):
    endpoint: MeasuredEndpoint[Any]

    def worked_sizes(self) -> list[str]:
        return [tex(self.design.derived[f"{arm}_size"], 6) for arm in ("control", "treated")]

    def evaluable_sizes(self) -> str:
        """Those of the worked formula, which with looks is of a smaller trial with one analysis."""
        (control, treated), scaled = self.worked_sizes(), stops_early(self) and self.design.method != "exact"
        scaled = scaled and self.kind != "equivalence"
        sizes = f"$n_0 = {control}$ and $n_1 = {treated}$"
        arms = f"on {self.control} and {self.treated}"
        return f"{sizes} are the numbers of evaluable participants {arms}{', divided by $R$' * scaled}"

    def symbols(self) -> str:
        level = f"$\\alpha = {tex(self.spec.hypothesis.one_sided_alpha, 6)}$ is the one-sided significance level"
        distance = {
            "superiority": "$\\Delta$ is the size of the assumed difference",
            "non_inferiority": "$\\Delta$ is the distance from the assumed difference to the margin",
            "equivalence": (
                "$\\Delta_1$ and $\\Delta_2$ are the distances from the assumed difference to the two limits"
            ),
        }[self.kind]
        return f"Here {self.evaluable_sizes()}; {level}; and {distance}."

    def rounding(self) -> str:
        return of_total(self, self.spec.dropout_chances)

    def simulated_data(self, conduct: str | None) -> Blocks:
        lost = "Each participant drops out independently, with the assumed probability, and is then left out."
        yield sentences(
            "**Data.**",
            self.endpoint.drawn_outcomes(),
            lost if any(self.spec.dropout_chances) else None,
            recruitment.simulated(self),
        )
        yield self.simulated_analysis(conduct)

    def simulated_analysis(self, conduct: str | None) -> str:
        analysed = (
            f"Each simulated trial is analysed by {self.test_name()}{' at each look' if self.spec.interim else ''}, "
            f"with the rule of @sec-rules."
        )
        return sentences("**Analysis.**", analysed, conduct)

    def box(self) -> str:
        return f"{self.design.sample_size.evaluable:,} evaluable\n{self.test_label()}"
