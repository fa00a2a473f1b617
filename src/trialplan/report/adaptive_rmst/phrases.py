"""The sentences that the appendix and the protocol share."""

from trialplan.report.core.two_arms import TwoArms
from trialplan.report.words import about, chance, fixed, mid_sentence, percent, sentences, span, text
from trialplan.results.adaptive_rmst import AdaptiveRmstDesign
from trialplan.spec.adaptive_rmst import AdaptiveRmstSpec


class Phrases(TwoArms[AdaptiveRmstSpec, AdaptiveRmstDesign]):
    @property
    def events(self) -> str:
        return text(self.spec.endpoint.events or "events")

    @property
    def critical(self) -> str:
        return fixed(self.design.critical_z, 3)

    def time(self, length: float, digits: int = 6) -> str:
        return span(length, self.spec.time_unit, digits)

    def level(self) -> str:
        hypothesis = self.spec.hypothesis
        return f"{'two' if hypothesis.two_sided else 'one'}-sided {percent(hypothesis.alpha)}"

    def aim(self) -> str:
        name = self.spec.endpoint.name
        endpoint = mid_sentence(name) if name else "the time to an event"
        return f"The trial is designed to show that {self.treated} is superior to {self.control} in {endpoint}."

    def initial_size(self) -> str:
        design, ratio = self.design, self.design.hazard_ratio
        effect = f"a hazard ratio of {about(ratio, 4)}" if ratio else "the assumed difference between the arms"
        return (
            f"It starts with a plan to randomize {design.sample_size.total:,} participants, {self.arms()}, over "
            f"{self.time(design.accrual_duration, 3)} and to analyse them {self.time(design.follow_up)} after the "
            f"last entry. With no interim analysis, this would give the log-rank test {chance(design.logrank.power)} "
            f"power to detect {effect} at the {self.level()} level."
        )

    def adaptation(self) -> str:
        rule = self.spec.design
        return (
            f"An unblinded interim analysis {self.time(rule.interim_time)} after recruitment opens tests proportional "
            f"hazards at the {percent(rule.interim_alpha)} level. If it rejects them, the trial switches: the final "
            f"test compares the restricted mean survival time (RMST) to {self.time(rule.tau)} instead, and the size is "
            f"re-estimated, to no fewer than have already entered and no more than {self.design.resizing.maximum:,}."
        )

    def final_test(self) -> str:
        design, statistic = self.design, "|z|" if self.spec.hypothesis.two_sided else "z"
        if not self.spec.design.calibrate:
            why = "the usual value, which makes no allowance for the choice of test"
        elif design.critical_z > design.nominal_z:
            why = f"raised from {fixed(design.nominal_z, 3)} by simulation to allow for the choice of test"
        else:
            why = "the usual value, which simulation showed no need to raise"
        return f"Either final test is significant if {text(statistic)} exceeds {self.critical}, {why}."

    def error_rates(self) -> str:
        design = self.design
        return (
            f"In the {self.spec.simulation.iterations:,} trials that were simulated under each hypothesis to design "
            f"it, the whole procedure had {chance(design.power)} power and a type I error of "
            f"{self.error(design.type_i_error)}."
        )

    def performance(self) -> str:
        design = self.design
        return sentences(
            self.error_rates(),
            f"Under the assumed effect it switched in {chance(design.switch_probability.h1)} of trials, and the mean "
            f"size was {fixed(design.expected_sample_size.h1, 1)}.",
        )

    def error(self, rate: float) -> str:
        return chance(rate, 2 if self.spec.hypothesis.alpha >= 0.005 else 4)
