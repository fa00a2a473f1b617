"""What is said of the one-sample log-rank test."""

from collections.abc import Iterator
from typing import ClassVar

from trialplan.report import charts
from trialplan.report.core import timing
from trialplan.report.core.tables import Labels
from trialplan.report.document import Blocks, Equation, Figure
from trialplan.report.within.base import WithinWriter
from trialplan.report.words import about, capital, fixed, p_value, percent, sentences, span, stated, tex, text
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.spec.within.survival import OneArmSurvivalSpec

_TESTS = {
    "logrank": ("the one-sample log-rank test", "E", "@breslow1975"),
    "modified_logrank": ("the modified one-sample log-rank test", "(O + E)/2", "@wu2014"),
}
"""Each one's name, variance and source."""


class SurvivalWriter(WithinWriter[OneArmSurvivalSpec]):
    ENDPOINT = "the time to an event"
    METHODS: ClassVar[dict[str, tuple[str, str]]] = {
        "calibrated": ("Calibrated", "The critical value is set so that the test has its level in this trial."),
        "logrank": (
            "Classical test",
            "The normal critical value. It tends to fall short of its level when testing for a lower hazard, and to "
            "exceed it for a higher one.",
        ),
        "logrank_wu": ("Classical, by Wu’s formula", "A normal approximation to that test’s power [@wu2015]."),
        "modified_logrank": (
            "Modified test",
            "The normal critical value, with the mean of $O$ and $E$ as the variance. It can exceed its level when "
            "most participants are censored.",
        ),
        "modified_logrank_wu": ("Modified, by Wu’s formula", "A normal approximation to that test’s power [@wu2014]."),
    }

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

    def number(self, effect: float) -> str:
        return stated(effect)

    def effect(self) -> str:
        ratio = self.spec.arms[0].hazard_ratio
        if ratio:
            return f"a hazard ratio of {timing.hazard_ratio(ratio, self.spec.time_unit)}"
        return f"a {self.measure} of {about(self.assumed)}"

    def time(self, length: float | None, digits: int = 3) -> str:
        return span(length or 0.0, self.spec.time_unit, digits)

    def _with_recruitment(self, length: float | None) -> str:
        """A time that is known only as well as the length of recruitment is."""
        given = self.spec.accrual.length is not None
        return f"{'' if given else 'about '}{self.time(length, 6 if given else 3)}"

    def recruitment(self) -> str:
        return self._with_recruitment(self.design.accrual_duration)

    def test_name(self) -> str:
        return _TESTS[self.spec.analysis.test][0]

    def test_sentence(self) -> str:
        if not self.calibrated:
            return super().test_sentence()
        harm = f" (for harm, {fixed(self.design.harm_z, 3)})" if self.design.harm_z else ""
        return (
            f"{super().test_sentence()} Its critical value is {self.cut}{harm}, calibrated to hold that level at the "
            "planned size and follow-up."
        )

    def method_name(self) -> str:
        return "Wu’s formula" if self.design.method == "wu" else "Summed over the number of events"

    def formula_source(self) -> str:
        if self.design.method == "wu":
            return f"by the formula of {'@wu2015' if self.spec.analysis.test == 'logrank' else '@wu2014'}"
        return f"by summing the power of the test [{_TESTS[self.spec.analysis.test][2]}] over the number of events"

    def course(self) -> str:
        design = self.design
        size = self.size_sentence()
        when = f"{self.time(design.follow_up, 6)} after the last participant enters"
        return sentences(
            f"{size[:-1]} over {self.recruitment()}." if design.accrual_duration else size,
            f"The analysis will take place {when if design.follow_up else 'when the last participant enters'}, "
            f"whatever the number of {self.events}; about {about(design.unrounded.events or 0, 2)} are expected.",
            self.power_sentence(),
        )

    def key_numbers(self) -> Iterator[tuple[str, str]]:
        yield from super().key_numbers()
        yield "Critical value", self.cut
        yield "Expected events", fixed(self.design.unrounded.events or 0, 1)
        if self.design.accrual_duration:
            yield "Recruitment", capital(self.recruitment())
        yield "Time to the analysis", capital(self._with_recruitment(self.design.duration))

    def baseline(self) -> tuple[str, str]:
        return "Reference curve", capital(timing.survival(self.spec.reference.survival, self.spec.time_unit))

    def protocol(self) -> Blocks:
        yield self.summary()
        margin = self.spec.hypothesis.margin
        variance = "the number expected" if self.spec.analysis.test == "logrank" else "the mean of the two"
        statistic = (
            f"The statistic is the {'shortfall' if self.better < 0 else 'excess'} of the observed {self.events} "
            f"against the number expected from the reference hazard{f' times {stated(margin)}' if margin else ''} "
            f"over the same follow-up, divided by the square root of {variance}."
        )
        yield sentences(statistic, self.assumed_outcomes())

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
        period = f", over {self.recruitment()}" if spec.accrual.length else ""
        yield self.given("accrual", "Recruitment", capital(timing.pace(spec.accrual, unit) + period))
        yield self.given("follow_up", "Follow-up after the last entry", self.time(spec.wait, 6), evidence=False)
        if limit := spec.follow_up_per_patient:
            yield self.given("follow_up_per_patient", "Longest follow-up", self.time(limit, 6), evidence=False)
        chosen = "Calibrated" if self.calibrated else "From the normal distribution"
        yield self.given("analysis.critical_value", "Critical value", chosen, evidence=False)

    def formula(self) -> Blocks:
        derived, size, (_, variance, source) = (
            self.design.derived,
            self.design.sample_size.total,
            _TESTS[self.spec.analysis.test],
        )
        margin = self.spec.hypothesis.margin
        yield (
            r"Let $\Lambda$ be the cumulative hazard of the reference curve"
            f"{f' multiplied by the margin, {stated(margin)}' if margin else ''}. The test [{source}] compares the "
            r"number of events $O$ with $E$, the sum over the participants of $\Lambda$ at the end of their follow-up:"
        )
        yield Equation(rf"z = \frac{{{'E - O' if self.better < 0 else 'O - E'}}}{{\sqrt{{{variance}}}}}.", "statistic")
        observed, expected = tex(derived["observed"]), tex(derived["expected"])
        yield (
            rf"Let $Y(t)$ be the chance that a participant is event-free and still followed at time $t$ after entry, "
            rf"and $h(t)$ the assumed hazard. Each of the $n = {size}$ participants has an event with probability "
            rf"$p = \int Y h \, dt = {observed}$, and adds to $E$ an amount with mean $e = \int Y \, d\Lambda = "
            rf"{expected}$. With $c$ for the critical value, the power is"
        )
        if self.design.method == "wu":
            form = r"\Phi\left(\frac{{|{0} - {1}| \sqrt{{{2}}} - {3} \sqrt{{{4}}}}}{{\sqrt{{{5}}}}}\right)"
            numbers = expected, observed, size, self.cut, tex(derived["assumed_variance"]), tex(derived["variance"])
            general, worked = form.format("e", "p", "n", "c", "v_0", "v"), form.format(*numbers)
            symbols = (
                r"$\Phi$ is the standard normal distribution function, "
                f"$v_0 = {variance.replace('O', 'p').replace('E', 'e')}$, and $v$ is the variance of one participant’s "
                "part of $E - O$."
            )
        else:
            form = r"\sum_{{d=0}}^{{{0}}} b(d; {0}, {1}) \Pr(z \ge {2} \mid O = d)"
            general, worked = form.format("n", "p", "c"), form.format(size, observed, self.cut.replace(",", ""))
            symbols = (
                "$b$ is the binomial probability. Given $O = d$, $E$ is a sum of independent parts, from $d$ "
                "participants with an event and $n - d$ without. It is approximated by the shifted gamma "
                "distribution that has the same mean, variance and skewness."
            )
        yield Equation(f"{general},", "power")
        yield f"where {symbols} For this trial, @eq-power is"
        yield Equation(f"{worked} = {tex(self.design.power)}.")
        yield self._critical_value()

    def _critical_value(self) -> str:
        derived, level = self.design.derived, percent(self.spec.hypothesis.one_sided_alpha)
        measured = (
            f"**Critical value.** The statistic is skewed unless events are many. In this trial, the normal critical "
            f"value of {fixed(derived['normal_cut'], 3)} gives a one-sided type I error of "
            f"{percent(derived['normal_level'], 3)} against the nominal {level}, by summing over the number of events "
            "under the null hypothesis."
        )
        if not self.calibrated:
            return measured
        return sentences(
            f"{measured} The trial therefore uses {self.cut}, the smallest value to three decimals at which that sum "
            f"is at most {level}.",
            "The bound for harm is calibrated separately." if self.design.harm_z else None,
            "Calibration should be repeated, before the outcomes are analysed, if the size, recruitment or loss to "
            "follow-up departs much from the plan.",
        )

    def decision_rules(self) -> Blocks:
        bounds = [(f"≥ {self.cut}", p_value(self.design.looks[0].efficacy_p or 0.0))]
        if self.design.harm_z:
            bounds.append((f"≤ {fixed(self.design.harm_z, 3)}", p_value(self.design.derived["harm_p"])))
        nominal = (
            "The $p$-value is the nominal one from the normal distribution, so its bound can differ from the level."
        )
        yield sentences(
            f"The hypothesis is tested once, with the rule in @tbl-rules. A positive $z$ favours {self.treated}"
            f"{'' if self.kind == 'superiority' else ', relative to the limit'}.",
            nominal if self.calibrated else None,
            "The ratio of observed events to those that the reference curve expects is a guide: it takes the number "
            "of events to come out as assumed.",
        )
        yield self.rule_table("z", bounds, "Observed over expected events")

    def operating_characteristics(self, explored: Exploration) -> Blocks:
        yield from super().operating_characteristics(explored)
        curves, course, unit = explored.curves["survival"], explored.curves["course"], capital(self.spec.time_unit)
        scaled = "In @fig-power, each other effect multiplies the assumed hazard by a constant."
        yield sentences(
            None if self.design.effect.hazard_ratio else scaled,
            "@fig-course shows the assumed curves and the course of the trial.",
        )
        survival = [
            charts.Line(curves["time"], curves[key], name)
            for key, name in (("treated", self.names[1]), ("reference", self.spec.reference.name or "Reference"))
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

    def simulated_data(self) -> Blocks:
        times = (
            "entry, event and loss"
            if timing.loss(self.spec.dropout, self.spec.time_unit) != "none"
            else "entry and event"
        )
        yield f"**Data.** Each participant’s times of {times} are drawn independently from the assumed distributions."
        yield (
            "**Analysis.** Each simulated trial is cut off on the planned date, and the statistic of @eq-statistic is "
            "compared with the bound in @sec-rules."
        )

    def scenario(self, name: str) -> str:
        return super().scenario(name).replace(self.measure, "hazard ratio") if name == "h0" else super().scenario(name)

    def varied(self) -> Labels:
        return {
            "effect": (capital(self.measure), about),
            "follow_up": (f"Follow-up after the last entry ({self.spec.time_unit})", about),
            "loss": ("Loss over the longest follow-up, if no event came first", lambda value: percent(value, 3)),
        }

    def sensitivity(self, explored: Exploration) -> Blocks:
        yield from super().sensitivity(explored)
        yield from self.wrong_reference(explored, "Hazard ratio from other causes", lambda bias: fixed(bias, 2))
