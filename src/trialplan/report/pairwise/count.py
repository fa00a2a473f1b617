"""What is said of a trial that compares each of several rates with the control's."""

from collections.abc import Iterator
from typing import ClassVar

from trialplan.report.comparative import Composition
from trialplan.report.core import tables, timing
from trialplan.report.document import Blocks
from trialplan.report.endpoints.count import assumptions
from trialplan.report.multi_arm.endpoint import EndpointByArm
from trialplan.report.multi_arm.layout import SeveralArms
from trialplan.report.pairwise.procedure import AgainstControl
from trialplan.report.pairwise.ratios import VARIED, PairwiseRatioTest
from trialplan.report.parts import Rows
from trialplan.report.words import about, capital, fixed, listing, sentences, span, stated, text
from trialplan.report.writer import Assumption
from trialplan.spec.pairwise.count import PairwiseCountSpec


class RatesByArm(EndpointByArm[PairwiseCountSpec]):
    ENDPOINT, QUANTITY, SYMBOL = "a count of events", "rate", r"\lambda"
    VARIED: ClassVar[tables.Labels] = {
        **VARIED,
        "control_rate": ("Control’s rate, with the same ratios", about),
        "dispersion": ("Dispersion, if the analysis allows for it", about),
        "dropout_hazard": ("Hazard of dropout, as a multiple", about),
    }

    @property
    def events(self) -> str:
        return text(self.spec.endpoint.events or "events")

    @property
    def staggered(self) -> bool:
        return bool(self.design.accrual_duration)

    def rates(self) -> list[str]:
        return [about(rate, 6) for rate in self.spec.rates]

    def conduct(self) -> str:
        size = self.design.sample_size
        followed = assumptions.follow_up(self.spec, self.spec.wait, self.staggered, self.spec.time_unit)
        left = f"After dropout, the calculation counts on about {size.evaluable:,} evaluable participants."
        ending = (
            self.staggered and f"The analysis is expected {self.time(self.design.duration)} after recruitment opens."
        )
        return sentences(f"{followed}.", ending or None, left if size.evaluable != size.total else None)

    def arm_columns(self) -> dict[str, list[str]]:
        size = self.design.sample_size
        evaluable = {"Evaluable": [f"{n:,}" for n in size.evaluable_per_arm]} if size.evaluable != size.total else {}
        return evaluable | {"Rate": self.rates(), "Expected events": list(map(fixed, self.design.events_per_arm or ()))}

    def effect_rows(self) -> Rows:
        yield "Assumed rates, control first", f"{listing(self.rates())} {assumptions.per_time(self.spec.time_unit)}"

    def _dropout(self) -> str:
        spec = self.spec
        losses = [assumptions.loss(each, spec.time_unit) for each in spec.dropouts]
        if set(losses) == {"none"}:
            return "No allowance is made for participants who drop out."
        by_arm = "; ".join(f"on {text(name)}, {loss}" for name, loss in zip(spec.names, losses, strict=True))
        kept = assumptions.followed_until_lost(spec, spec.time_unit)
        return sentences(
            f"The allowance for dropout is {losses[0] if len(set(losses)) == 1 else f'as follows: {by_arm}'}.",
            "Those who leave contribute their data up to then." if kept else None,
        )

    def assumed_outcomes(self) -> str:
        spec, unit = self.spec, self.spec.time_unit
        rates = listing([f"{rate} on {text(name)}" for rate, name in zip(self.rates(), spec.names, strict=True)])
        return sentences(
            f"The calculation assumes constant rates of {self.events}, {assumptions.per_time(unit)}, of {rates}.",
            assumptions.spread(spec),
            self._dropout(),
            f"Participants are assumed to enter {timing.pace(spec.accrual, unit)}." if spec.accrual else None,
        )

    def outcome_assumptions(self) -> Iterator[Assumption]:
        spec, unit = self.spec, self.spec.time_unit
        for index, arm in enumerate(spec.arms):
            if arm.rate:
                rate = f"{stated(arm.rate)} {assumptions.per_time(unit)}"
                yield self.given(f"arms.{index}.rate", f"Rate, {text(arm.name)}", rate)
            else:
                yield self.given(
                    f"arms.{index}.rate_ratio", f"Rate ratio, {text(arm.name)}", stated(arm.rate_ratio or 1.0)
                )
        yield self.given("endpoint.dispersion", "Dispersion, all arms", stated(spec.endpoint.dispersion))
        losses = [arm.dropout or spec.dropout for arm in spec.arms]
        values = [capital(assumptions.loss(each, unit)) if each else "No allowance" for each in losses]
        yield from tables.dropout_rows(self, "Dropout", values)
        if spec.accrual:
            yield self.given("accrual", "Recruitment", capital(timing.pace(spec.accrual, unit) + self.period()))
        if spec.follow_up is not None:
            yield self.given("follow_up", "Follow-up after the last entry", span(spec.follow_up, unit), evidence=False)
        if each := spec.follow_up_per_patient:
            length = span(each, unit) + " at most" * (spec.wait != each)
            yield self.given("follow_up_per_patient", "Follow-up of each participant", length, evidence=False)


class PairwiseRatesTest(PairwiseRatioTest[PairwiseCountSpec]):
    RATIO = "rate ratio"

    endpoint: RatesByArm

    def test_name(self) -> str:
        return f"the Wald test from a {'Poisson' if self.spec.test == 'poisson' else 'negative binomial'} regression"

    def scores(self) -> Blocks:
        yield f"Each comparison fits a model to its own two arms. {assumptions.OFFSET} For arm $k$, the statistic is"
        yield self.wald_statistic()
        yield sentences(
            r"where $\hat\theta_k$ is the estimated rate ratio, and $\hat e_k$ is the standard error of its logarithm.",
            r"A participant with the rate $\lambda$ and the exposure $T$ gives the information "
            r"$\lambda T/(1 + \kappa\lambda T)$ about the log rate, where $\kappa$ is the dispersion. With $i_k$ for "
            "its mean among the $n_k$ evaluable participants of arm $k$, and the control as arm 0, the calculation "
            "takes $e_k^2 = 1/(n_k i_k) + 1/(n_0 i_0)$ [@mutze2019].",
            self.control_share(),
        )

    def drawn(self) -> str:
        fitted = "Models are fitted by maximum likelihood. A comparison in which an arm has no events does not reject."
        return sentences(assumptions.drawn(self.spec, self.endpoint.staggered, self.spec.time_unit), fitted)


writer = Composition(RatesByArm, PairwiseRatesTest, SeveralArms, AgainstControl)
