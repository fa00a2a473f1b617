"""A time-to-event trial's effect, assumptions and timing, in words."""

import math
from collections.abc import Iterator

from trialplan.report.core import survival_model as model
from trialplan.report.core import timing
from trialplan.report.core.endpoint import ComparedEndpoint
from trialplan.report.core.tables import Labels
from trialplan.report.document import Blocks
from trialplan.report.endpoints.time_to_event import course as survival_course
from trialplan.report.parts import Rows
from trialplan.report.words import about, capital, figures, percent, sentences, span, text
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.spec.endpoints.time_to_event import SurvivalSpec


class TimesToEvent(ComparedEndpoint[SurvivalSpec]):
    ENDPOINT = "the time to an event"
    DURATIONS = True

    @property
    def test(self) -> str:
        return self.spec.analysis.test

    @property
    def on_curves(self) -> bool:
        return self.spec.analysis.on_curves

    @property
    def horizon(self) -> str:
        return self.time(self.spec.analysis.tau or 0.0, True)

    @property
    def measure(self) -> str:
        names = {
            "rmst": "difference in restricted mean survival time",
            "milestone": f"difference in survival at {self.horizon}",
        }
        return names.get(self.test, "hazard ratio")

    @property
    def symbol(self) -> str:
        return r"\delta" if self.on_curves else r"\theta"

    @property
    def better(self) -> int:
        return self.design.effect.direction * (-1 if self.on_curves else 1)

    @property
    def estimates(self) -> bool:
        return self.on_curves or self.test == "logrank"

    @property
    def by_events(self) -> bool:
        return self.spec.analysis.by_events

    @property
    def proportional(self) -> bool:
        return self.design.effect.hazard_ratio is not None

    @property
    def counted(self) -> str:
        return text(self.spec.endpoint.events or "events")

    @property
    def dated(self) -> bool:
        return not self.by_events

    def events(self, number: int | None) -> str:
        return "1 event" if number == 1 else f"{number:,} {self.counted}"

    def on_effect_scale(self, value: float) -> str:
        if self.test == "milestone":
            return span(100 * value, "percentage points", 4)
        return span(value, self.spec.time_unit, 4) if self.on_curves else about(value, 4)

    def null_values(self) -> tuple[float, float]:
        return (-self.spec.margin, self.spec.margin) if self.on_curves else (self.spec.margin, 1 / self.spec.margin)

    def definition(self) -> str:
        if not self.on_curves:
            return f"the hazard on {self.treated} divided by the hazard on {self.control}"
        summary = (
            f"mean event-free time up to {self.horizon}"
            if self.test == "rmst"
            else f"probability of being event-free at {self.horizon}"
        )
        return f"the {summary} on {self.treated} minus that on {self.control}"

    def hazard_ratio(self) -> str:
        given = self.spec.arms[1].hazard_ratio
        return (
            timing.hazard_ratio(given, self.spec.time_unit) if given else about(self.design.effect.hazard_ratio or 0.0)
        )

    def effect(self) -> str:
        if self.on_curves:
            return f"a {self.measure} of {self.on_effect_scale(float(f'{self.design.effect.difference:.3g}'))}"
        if self.proportional or self.spec.arms[1].hazard_ratio:
            return f"a hazard ratio {'on treatment ' if self.spec.switching else ''}of {self.hazard_ratio()}"
        return "a difference between two survival curves whose hazards are not proportional"

    def treated_median(self) -> float | None:
        """Only if it falls within follow-up; a later one would be an extrapolation."""
        median = self.design.derived.get("treated_median")
        longest = min(self.design.duration or 0.0, self.spec.follow_up_per_patient or math.inf)
        return median if median and median <= longest and not self.spec.arms[1].survival else None

    def summaries(self) -> str:
        """Each arm's restricted mean, or its survival at the milestone."""
        values = (self.design.derived[f"{arm}_summary"] for arm in ("treated", "control"))
        unit = self.spec.time_unit
        treated, control = (span(value, unit, 4) if self.test == "rmst" else percent(value, 3) for value in values)
        return f"{treated} on {self.treated} and {control} on {self.control}"

    def summary_name(self) -> str:
        return f"{'restricted mean to' if self.test == 'rmst' else 'share event-free at'} {self.horizon}"

    def assumed_outcomes(self) -> str:
        follows = f"The {self.summary_name()} is then {self.summaries()}." if self.on_curves else None
        return sentences(model.sentences(self.spec, None if self.spec.arms[1].survival else self._ratio()), follows)

    def _ratio(self) -> str:
        """How the experimental arm's curve follows from the control's."""
        on_treatment = " on treatment" if self.spec.switching else ""
        effect = f"The hazard ratio{on_treatment} is assumed to be {self.hazard_ratio()}"
        if self.proportional and not self.on_curves:
            effect = f"The hazards{on_treatment} are assumed to be proportional"
        effect += " within each stratum" if self.spec.strata else ""
        if median := self.treated_median():
            effect += f", which gives a median of {self.time(median)} on {self.treated}"
            effect += " without switching" if self.spec.arms[1].switching else ""
        return f"{effect}."

    def outcome_assumptions(self) -> Iterator[Assumption]:
        yield from model.rows(self)
        if self.proportional and not self.spec.arms[1].hazard_ratio:
            yield self.derived(
                "Hazard ratio", self.hazard_ratio(), "From the two curves" if self.spec.effect_given else "Solved for"
            )
        if median := self.treated_median():
            label = f"Median, {self.treated}{', without switching' if self.spec.arms[1].switching else ''}"
            yield self.derived(label, self.time(median), "From the control’s curve and the hazard ratio")
        if self.on_curves:
            yield self.given("analysis.tau", "Horizon", self.horizon)
            yield self.derived(capital(self.summary_name()), self.summaries(), "From the two curves")
            yield self.derived("Effect", self.effect_label(), "From the two curves")
        yield self.given(
            "analysis.at",
            "Analysis triggered by",
            "A number of events" if self.by_events else "A calendar time",
            evidence=False,
        )

    def final_timing(self) -> str:
        design = self.design
        when = f"{self.date(design.duration)} after recruitment opens"
        if not self.by_events:
            return f"the final analysis will take place {when}, by when about {self.events(design.events)} are expected"
        runs_out = (
            ", or when follow-up ends if that comes first"
            if any(n.code == "events_may_run_out" for n in design.notes)
            else ""
        )
        return f"the final analysis will take place after {self.events(design.events)}, expected about {when}{runs_out}"

    def effect_axis(self, explored: Exploration) -> tuple[list[float], str]:
        if self.proportional:
            label = f"True hazard ratio{' on treatment' if self.spec.switching else ''}"
            return explored.curves["effect"]["hazard_ratio"], label
        return explored.curves["effect"]["hazard_multiple"], "Experimental hazard, as a multiple of that assumed"

    def assumed_on_axis(self) -> float:
        return self.design.effect.hazard_ratio or 1

    def effect_header(self) -> str:
        units = {"rmst": self.spec.time_unit, "milestone": "percentage points"}
        return f"Estimated difference ({units[self.test]})" if self.on_curves else "Estimated hazard ratio"

    def effect_number(self, value: float) -> str:
        return figures(100 * value if self.test == "milestone" else value)

    def event_rows(self) -> Rows:
        yield f"{'Expected events' if self.dated else 'Events'} at the final analysis", f"{self.design.events:,}"

    def hypothesis_remark(self) -> str | None:
        if self.on_curves or (self.proportional and not self.spec.switching):
            return None
        return (
            r"The hazard ratio between the arms is not assumed constant, so $\theta$ stands for an average "
            "over follow-up, weighted as the test weights it. At the edge of the null hypothesis the ratio"
            f"{' on treatment' if self.spec.switching else ''} is taken to be constant."
        )

    def course(self, explored: Exploration) -> Blocks:
        return survival_course.figures(self, explored)

    def null_scenario(self, name: str) -> str:
        described = super().null_scenario(name)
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

    def sensitivity_remarks(self, explored: Exploration) -> Blocks:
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
