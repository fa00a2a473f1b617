"""A count endpoint's effect, exposure and assumptions, in words."""

from collections.abc import Iterator

from trialplan.report.core import tables, timing
from trialplan.report.core.endpoint import ComparedEndpoint
from trialplan.report.endpoints.count import assumptions
from trialplan.report.parts import Rows
from trialplan.report.words import about, capital, count, fixed, percent, sentences, stated, text
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.spec.endpoints.count import CountLoss, CountSpec


class Rates(ComparedEndpoint[CountSpec]):
    ENDPOINT = "a count of events"
    measure = "rate ratio"
    symbol = r"\theta"

    @property
    def events(self) -> str:
        return text(self.spec.endpoint.events or "events")

    @property
    def dated(self) -> bool:
        return self.spec.dated

    @property
    def counted(self) -> str:
        return self.events if self.dated else "participants"

    def on_effect_scale(self, value: float) -> str:
        return about(value, 4)

    def null_values(self) -> tuple[float, float]:
        margin = self.design.effect.margin or 1.0
        harm = 1 / margin if self.kind == "equivalence" and self.better > 0 else margin
        return harm, 1 / harm

    def rate_ratio(self) -> str:
        return about(self.design.derived["rate_ratio"], 6 if self.spec.arms[1].rate_ratio else 3)

    def effect(self) -> str:
        return f"a rate ratio of {self.rate_ratio()}"

    def definition(self) -> str:
        return f"the rate of {self.events} on {self.treated} divided by that on {self.control}"

    @property
    def per_time(self) -> str:
        return assumptions.per_time(self.spec.time_unit)

    def rates(self) -> tuple[str, str]:
        treated = about(self.design.derived["treated_rate"], 6 if self.spec.arms[1].rate else 3)
        return stated(self.spec.control_rate), treated

    def all_events(self) -> str:
        return fixed(self.design.derived["control_events"] + self.design.derived["treated_events"])

    def final_timing(self) -> str | None:
        if not self.design.accrual_duration:
            return None
        verb = "will take place" if self.dated else "is expected about"
        return f"the final analysis {verb} {self.date(self.design.duration)} after recruitment opens"

    def _loss(self, loss: CountLoss | None) -> str:
        return assumptions.loss(loss, self.spec.time_unit)

    @property
    def followed_until_lost(self) -> bool:
        return assumptions.followed_until_lost(self.spec, self.spec.time_unit)

    def dropout(self) -> str:
        control, treated = (self._loss(arm.dropout or self.spec.dropout) for arm in self.spec.arms)
        if control == treated == "none":
            return "No allowance is made for participants who drop out."
        by_arm = f"as follows: on {self.treated}, {treated}; on {self.control}, {control}"
        which = control if control == treated else by_arm
        kept = "Those who leave contribute their data up to then." if self.followed_until_lost else None
        rests = f"That leaves {count(self.design.sample_size.evaluable, 'evaluable participant')}."
        return sentences(f"The allowance for dropout is {which}.", kept, rests if any(self.spec.missing) else None)

    def assumed_outcomes(self) -> str:
        control, treated = self.rates()
        entering = f"Participants are assumed to enter {timing.pace(self.spec.accrual, self.spec.time_unit)}."
        return sentences(
            f"The calculation assumes constant rates of {self.events}, {self.per_time}, of {treated} on "
            f"{self.treated} and {control} on {self.control}.",
            assumptions.spread(self.spec),
            self.dropout(),
            entering if self.spec.accrual else None,
            f"About {self.all_events()} {self.events} are expected by the final analysis.",
        )

    def follow_up_label(self) -> str:
        return super().follow_up_label() if self.spec.accrual else "Follow-up of each participant"

    def outcome_assumptions(self) -> Iterator[Assumption]:
        spec, (control, treated) = self.spec, self.rates()
        better = "A higher rate" if self.better > 0 else "A lower rate"
        if self.kind == "superiority" and spec.effect_given and not spec.endpoint.better:
            yield self.derived("Better outcome", better, "From the direction of the assumed effect")
        elif self.kind != "equivalence":
            yield self.given("endpoint.better", "Better outcome", better, evidence=False)
        yield self.given("arms.0.rate", f"Rate, {self.control}", f"{control} {self.per_time}")
        forms = {
            "rate": (f"Rate, {self.treated}", f"{treated} {self.per_time}"),
            "rate_ratio": ("Rate ratio", self.rate_ratio()),
        }
        for key, row in forms.items():
            solved = "" if spec.effect_given else "Solved for"
            yield self.given(f"arms.1.{key}", *row) if spec.arms[1].given(key) else self.derived(*row, solved)
        yield self.given("endpoint.dispersion", "Dispersion, both arms", stated(spec.endpoint.dispersion))
        if each := spec.follow_up_per_patient:
            length = self.time(each, True) + ("" if self.design.follow_up == each else " at most")
            yield self.given("follow_up_per_patient", "Follow-up of each participant", length, evidence=False)
        losses = [arm.dropout or spec.dropout for arm in spec.arms]
        values = [capital(self._loss(loss)) if loss else "No allowance" for loss in losses]
        yield from tables.dropout_rows(self, "Dropout", values)

    def followed(self) -> str:
        last, staggered = self.design.follow_up or 0.0, bool(self.design.accrual_duration)
        return f"{assumptions.follow_up(self.spec, last, staggered, self.spec.time_unit)}."

    def effect_rows(self) -> Rows:
        yield from super().effect_rows()
        yield f"Expected {self.events} by the final analysis", self.all_events()

    def null_scenario(self, name: str) -> str:
        kept = f"The rate on {self.control} is as assumed." if self.design.effect.margin else None
        return sentences(super().null_scenario(name), kept)

    def effect_axis(self, explored: Exploration) -> tuple[list[float], str]:
        return explored.curves["effect"]["rate_ratio"], "True rate ratio"

    def assumed_on_axis(self) -> float:
        return self.design.derived["rate_ratio"]

    def effect_header(self) -> str:
        return "Estimated rate ratio"

    def varied(self) -> tables.Labels:
        allowed = ", if the analysis allows for it" if self.spec.test == "poisson" else ""
        alike = self.spec.missing[0] == self.spec.missing[1]
        missing = "share who give no data" + ("" if alike else " on control, with the same rise in the other arm")
        return {
            "rate_ratio": ("Rate ratio", about),
            "control_rate": ("Control’s rate, with the same ratio", about),
            "dispersion": (f"Dispersion{allowed}", about),
            "dropout_hazard": ("Hazard of dropout, as a multiple", about),
            "missing": (capital(missing), percent),
        }
