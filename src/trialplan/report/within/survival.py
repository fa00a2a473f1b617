"""What is said of one arm's times to an event, against a known curve."""

from collections.abc import Iterator

from trialplan.report import charts
from trialplan.report.core import timing
from trialplan.report.core.tables import Labels
from trialplan.report.document import Blocks, Figure
from trialplan.report.parts import Rows
from trialplan.report.within.endpoint import WithinEndpoint
from trialplan.report.words import about, capital, fixed, percent, sentences, span, stated, text
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.spec.within.survival import OneArmSurvivalSpec


class OneArmTimes(WithinEndpoint[OneArmSurvivalSpec]):
    ENDPOINT = "the time to an event"

    @property
    def calibrated(self) -> bool:
        return self.spec.analysis.critical_value == "calibrated"

    @property
    def measure(self) -> str:
        return "hazard ratio" if self.design.effect.hazard_ratio else "ratio of observed to expected events"

    @property
    def events(self) -> str:
        return text(self.spec.endpoint.events or "events")

    @property
    def cut(self) -> str:
        return fixed(self.design.looks[0].efficacy_z or 0.0, 3)

    def definition(self) -> str:
        if self.design.effect.hazard_ratio:
            return f"the hazard on {self.treated} divided by that of the reference curve"
        return f"the events on {self.treated} over those that the reference curve expects in the same follow-up"

    def on_effect_scale(self, effect: float) -> str:
        return stated(effect)

    def effect(self) -> str:
        ratio = self.spec.arms[0].hazard_ratio
        if ratio:
            return f"a hazard ratio of {timing.hazard_ratio(ratio, self.spec.time_unit)}"
        return f"a {self.measure} of {about(self.assumed)}"

    def baseline(self) -> tuple[str, str]:
        return "Reference curve", capital(timing.survival(self.spec.reference.survival, self.spec.time_unit))

    def assumed_outcomes(self) -> str:
        spec, unit = self.spec, self.spec.time_unit
        own, loss, limit = spec.arms[0].survival, timing.loss(spec.dropout, unit), spec.follow_up_per_patient
        return sentences(
            f"The reference curve is {timing.survival(spec.reference.survival, unit)}. It is taken as known, without "
            "sampling error.",
            f"On {self.treated} the time to the event is assumed to be {timing.survival(own, unit)}." if own else None,
            f"Participants enter {timing.pace(spec.accrual, unit)}.",
            f"Each is followed for at most {span(limit, unit)}." if limit else None,
            "No loss to follow-up is assumed." if loss == "none" else f"Loss to follow-up is assumed to be {loss}.",
        )

    def outcome_assumptions(self) -> Iterator[Assumption]:
        spec, unit, arm = self.spec, self.spec.time_unit, self.spec.arms[0]
        yield self.given("reference.survival", *self.baseline())
        if arm.survival:
            curve = capital(timing.survival(arm.survival, unit))
            yield self.given("arms.0.survival", f"Time to event, {self.treated}", curve)
        elif arm.hazard_ratio:
            yield self.given("arms.0.hazard_ratio", "Hazard ratio", timing.hazard_ratio(arm.hazard_ratio, unit))
        if not isinstance(arm.hazard_ratio, float):
            yield self.derived(capital(self.measure), about(self.assumed), "From the two rows above")
        loss = timing.loss(spec.dropout, unit)
        yield self.given("dropout", "Loss to follow-up", "No allowance" if loss == "none" else capital(loss))
        period = f", over {self.accrual_period()}" if spec.accrual.length else ""
        yield self.given("accrual", "Recruitment", capital(timing.pace(spec.accrual, unit) + period))
        yield self.given("follow_up", "Follow-up after the last entry", self.time(spec.wait, True), evidence=False)
        if limit := spec.follow_up_per_patient:
            yield self.given("follow_up_per_patient", "Longest follow-up", self.time(limit, True), evidence=False)
        chosen = "Calibrated" if self.calibrated else "From the normal distribution"
        yield self.given("analysis.critical_value", "Critical value", chosen, evidence=False)

    def course(self, explored: Exploration) -> Blocks:
        curves, course, unit = explored.curves["survival"], explored.curves["course"], capital(self.spec.time_unit)
        scaled = "In @fig-power, each other effect multiplies the assumed hazard by a constant."
        yield sentences(
            None if self.design.effect.hazard_ratio else scaled,
            "@fig-course shows the assumed curves and the course of the trial.",
        )
        survival = [
            charts.Line(curves["time"], curves[key], name)
            for key, name in (("treated", self.pair[1]), ("reference", self.spec.reference.name or "Reference"))
        ]
        counts = [charts.Line(course["time"], course[key], key.capitalize()) for key in ("enrolled", "events")]
        yield Figure(
            "course",
            "The assumed and the reference curve (left), and expected enrolment and events under the former (right).",
            "Two survival curves, and the expected numbers enrolled and with an event over calendar time.",
            [
                charts.lines(survival, f"{unit} since entry", "Event-free"),
                charts.lines(counts, f"{unit} since recruitment opened", "Participants", y_scale="from_zero"),
            ],
        )

    def varied(self) -> Labels:
        return {
            "effect": (capital(self.measure), about),
            "follow_up": (f"Follow-up after the last entry ({self.spec.time_unit})", about),
            "loss": ("Loss over the longest follow-up, if no event came first", lambda value: percent(value, 3)),
        }

    def sensitivity_remarks(self, explored: Exploration) -> Blocks:
        yield from self.wrong_reference(explored, "Hazard ratio from other causes", lambda bias: fixed(bias, 2))

    def effect_header(self) -> str:
        return "Observed over expected events"

    def null_effect(self, value: float) -> str:
        return f"a hazard ratio of {self.on_effect_scale(value)}"

    def final_timing(self) -> str:
        design, last = self.design, "the last participant enters"
        when = f"{self.time(design.follow_up, True)} after {last}" if design.follow_up else f"when {last}"
        expected = f"about {about(design.unrounded.events or 0, 2)} are expected"
        return f"the analysis will take place {when}, whatever the number of {self.events}; {expected}"

    def time_rows(self) -> Rows:
        known = self.spec.accrual.length is not None  # otherwise it follows from the rates, and is approximate
        yield "Critical value", self.cut
        yield "Expected events", fixed(self.design.unrounded.events or 0, 1)
        if self.design.accrual_duration:
            yield "Recruitment", capital(self.accrual_period())
        yield "Time to the analysis", f"{'' if known else 'About '}{self.time(self.design.duration, known)}"
