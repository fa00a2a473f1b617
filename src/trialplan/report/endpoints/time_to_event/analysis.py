"""The test of two arms' times to an event, its power and its check, in words."""

from trialplan.report.comparative import Composition
from trialplan.report.core import crosscheck
from trialplan.report.core import survival_model as model
from trialplan.report.core.analysis import ComparedAnalysis
from trialplan.report.core.layout import Parallel
from trialplan.report.core.procedure import OneComparison
from trialplan.report.document import Blocks
from trialplan.report.endpoints.time_to_event import course as survival_course
from trialplan.report.endpoints.time_to_event import method as survival_method
from trialplan.report.endpoints.time_to_event.endpoint import TimesToEvent
from trialplan.report.words import sentences
from trialplan.results.exploration import Exploration
from trialplan.spec.endpoints.time_to_event import SurvivalSpec


class SurvivalTest(ComparedAnalysis[SurvivalSpec]):
    METHODS = survival_method.METHODS

    endpoint: TimesToEvent

    def test_name(self) -> str:
        return survival_method.test_name(self.spec)

    def test_label(self) -> str:
        return super().test_label().removesuffix(",")

    def box(self) -> str:
        events, when = self.endpoint.events(self.design.events), self.endpoint.date(self.design.duration)
        return f"after {events},\nat about {when}" if self.endpoint.by_events else f"at {when},\nwith about {events}"

    def bound_caveat(self) -> str:
        if self.endpoint.test == "maxcombo":
            harm = " (for harm, the smallest)" if self.spec.hypothesis.counts_both_tails else ""
            return (
                f"Here $z$ is the largest of the weighted statistics{harm}, and $p$ allows for that choice. The bounds "
                "rest on the correlations expected under the null hypothesis, and the simulation keeps them fixed."
            )
        return (
            f"The decision rests on $z$; the {self.endpoint.measure} that corresponds to it is approximate."
            if self.endpoint.estimates
            else ""
        )

    def formula_source(self) -> str:
        return survival_method.source(self.spec, self.design.method)

    def formula(self) -> Blocks:
        return survival_method.formula(self.spec, self.design)

    def rounding(self) -> str:
        return survival_method.rounding(self.spec, self.design, self.planned_power())

    def sequential_power(self) -> str:
        if "drift_1_1" not in self.design.derived:
            return super().sequential_power()
        own = "The information is that of the test’s own statistic under the null hypothesis, not the count of events."
        raised = "The bounds are then raised, so that the largest of the statistics spends the same error."
        return sentences(
            None if self.endpoint.test == "logrank" else own,
            raised if self.endpoint.test == "maxcombo" else None,
            "The size is not simply multiplied by $R$. Instead the statistic’s distribution is found at each "
            "analysis, as follows for the final one.",
        )

    def simulated_data(self, conduct: str | None) -> Blocks:
        yield f"**Data.** {model.drawn(self.spec)}"
        cut = (
            "on the date when the planned number of events is reached, or when follow-up runs out"
            if self.endpoint.by_events
            else "on the planned date"
        )
        opening = "At each look the data" if self.spec.interim else "The data"
        analysed = f"{opening} are cut {cut}, and analysed by {self.test_name().removesuffix(',')}"
        yield sentences("**Analysis.**", f"{analysed}, with the rule of @sec-rules.", conduct)

    def crosscheck(self, explored: Exploration) -> str | None:
        return crosscheck.script(
            self.spec, self.design, explored, crosscheck.survival(self.spec, self.design, explored)
        )

    def other_tests(self, explored: Exploration) -> Blocks:
        return survival_course.other_tests(self.endpoint, explored)


writer = Composition(TimesToEvent, SurvivalTest, Parallel, OneComparison)
