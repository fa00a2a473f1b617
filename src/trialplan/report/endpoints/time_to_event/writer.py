"""The sections of a trial that compares times to an event."""

from trialplan.report.core import crosscheck
from trialplan.report.core import survival_model as model
from trialplan.report.core.tables import Labels
from trialplan.report.document import Blocks, Equation
from trialplan.report.endpoints.time_to_event import course as survival_course
from trialplan.report.endpoints.time_to_event import method as survival_method
from trialplan.report.endpoints.time_to_event.phrases import SurvivalPhrases
from trialplan.report.words import about, percent, sentences
from trialplan.results.exploration import Exploration


class SurvivalWriter(SurvivalPhrases):
    def objective(self) -> Blocks:
        for block in super().objective():
            yield block
            if isinstance(block, Equation) and not self.on_curves and (self.spec.switching or not self.proportional):
                yield (
                    r"The hazard ratio between the arms is not assumed constant, so $\theta$ stands for an average "
                    "over follow-up, weighted as the test weights it. At the edge of the null hypothesis the ratio"
                    f"{' on treatment' if self.spec.switching else ''} is taken to be constant."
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
            None if self.test == "logrank" else own,
            raised if self.test == "maxcombo" else None,
            "The size is not simply multiplied by $R$. Instead the statistic’s distribution is found at each "
            "analysis, as follows for the final one.",
        )

    def operating_characteristics(self, explored: Exploration) -> Blocks:
        yield from super().operating_characteristics(explored)
        yield from survival_course.figures(self, explored)

    def other_methods(self, explored: Exploration) -> Blocks:
        yield from super().other_methods(explored)
        yield from survival_course.other_tests(self, explored)

    def scenario(self, name: str) -> str:
        described = super().scenario(name)
        if name not in ("h0", "h0_other"):
            return described
        if self.kind == "superiority":
            return sentences(described, "Nobody switches." if self.spec.switching else None)
        through = (
            f"That is a constant hazard ratio of {about(self.design.effect.null_hazard_ratio or 0.0)}."
            if self.on_curves
            else None
        )
        return sentences(
            described, through, "That is on treatment: participants still switch." if self.spec.switching else None
        )

    def varied(self) -> Labels:
        def times(value: float) -> str:
            return f"×{about(value)}"

        mixed = self.spec.strata or getattr(self.spec.arms[0].survival, "cure", None)
        overall = "overall " if mixed else ""
        return {
            "hazard_ratio": ("Hazard ratio", about),
            "treated_hazard_multiple": ("Hazard in the experimental arm", times),
            "control_median": (f"Control’s {overall}median ({self.spec.time_unit}), with the same hazard ratio", about),
            "hazard_multiple": ("Hazard in both arms", times),
            "loss_multiple": ("Hazard of loss to follow-up", times),
            "switching_multiple": ("Rate of switching", times),
            "loss_by_end": ("Loss over the longest follow-up", percent),
        }

    def sensitivity(self, explored: Exploration) -> Blocks:
        yield from super().sensitivity(explored)
        recruitment = "rates" if self.spec.accrual and self.spec.accrual.absolute else "period"
        planned = (
            "waits for the same number of events, so its duration changes"
            if self.by_events
            else "ends on the same date"
        )
        yield (
            f"Run as planned, the trial {planned}. The sizes needed keep the recruitment {recruitment} and the "
            f"follow-up after the last entry{'' if self.by_events else ', and their events are those then expected'}."
        )
        yield from survival_course.build_up(explored)

    def simulated_data(self) -> Blocks:
        yield f"**Data.** {model.drawn(self.spec)}"
        cut = (
            "on the date when the planned number of events is reached, or when follow-up runs out"
            if self.by_events
            else "on the planned date"
        )
        opening = "At each look the data" if self.spec.interim else "The data"
        analysed = f"{opening} are cut {cut}, and analysed by {self.test_name().removesuffix(',')}"
        yield sentences("**Analysis.**", f"{analysed}, with the rule of @sec-rules.", self.simulated_procedure())

    def crosscheck(self, explored: Exploration) -> str | None:
        return crosscheck.script(
            self.spec, self.design, explored, crosscheck.survival(self.spec, self.design, explored)
        )
