"""What is said of a log-rank design that may switch to the restricted mean survival time."""

from collections.abc import Iterator

from trialplan.report import charts, guidelines
from trialplan.report.adaptive_rmst import characteristics, method
from trialplan.report.adaptive_rmst.phrases import Phrases
from trialplan.report.core import survival_model as model
from trialplan.report.core import timing
from trialplan.report.document import Blocks, Figure
from trialplan.report.words import capital, chance, fixed, percent, sentences
from trialplan.report.writer import Assumption, Item
from trialplan.results.exploration import Exploration
from trialplan.results.validation import Validation


class AdaptiveRmstWriter(Phrases):
    def summary(self) -> str:
        return sentences(self.aim(), self.initial_size(), self.adaptation(), self.final_test(), self.error_rates())

    def key_numbers(self) -> Iterator[tuple[str, str]]:
        design, switches = self.design, self.design.switch_probability
        yield "Initial size", f"{design.sample_size.total:,} ({self.arms()})"
        yield "Largest size", f"{design.resizing.maximum:,}"
        yield "Mean size under the assumed effect", fixed(design.expected_sample_size.h1, 1)
        yield "Chance of switching to RMST", f"{chance(switches.h1)} under the effect, {chance(switches.h0)} with none"
        yield "Power, by simulation", chance(design.power)
        yield "Type I error, by simulation", f"{self.error(design.type_i_error)}, for a {self.level()} level"
        yield "Critical value of z", self.critical

    def schematic(self) -> Figure:
        design = self.design
        columns = [
            [f"Start to randomize\n{design.sample_size.total:,} participants"],
            [f"Test proportional hazards\nat {self.time(design.interim.time)}"],
            [
                f"Not rejected: log-rank test\n{design.sample_size.total:,} participants",
                f"Rejected: RMST test\nat most {design.resizing.maximum:,} participants",
            ],
        ]
        alt = "Flow diagram from randomization through the interim analysis to one of two final tests."
        return Figure("schematic", "The trial in outline.", alt, [charts.flow(columns)], height=1.2)

    def objective(self) -> Blocks:
        side = "lower" if self.design.direction < 0 else "higher"
        yield sentences(
            self.aim(),
            "The null hypothesis is that the two arms have the same distribution of the time to the event.",
            f"A {side} hazard favours {self.treated}.",
            "The test is two-sided, and power counts only rejections in that direction."
            if self.spec.hypothesis.two_sided
            else "The test is one-sided.",
        )
        yield (
            "The effect is summarized by the hazard ratio if the trial does not switch, and by the difference in RMST "
            f"to {self.time(self.spec.design.tau)} if it does. So the interim data decide the population-level summary."
        )

    def assumptions(self) -> Iterator[Assumption]:
        spec, rule, design = self.spec, self.spec.design, self.design
        yield from model.rows(self)
        pace = timing.pace(spec.accrual, spec.time_unit)
        yield self.given(
            "accrual", "Recruitment", f"{capital(pace)}; {self.time(design.accrual_duration, 3)} for the initial size"
        )
        ratio = "arms.1.allocation" if spec.arms[1].given("allocation") else "arms.0.allocation"
        choices = (
            ("follow_up", "Follow-up after recruitment", self.time(design.follow_up)),
            (ratio, f"Allocation, {self.treated} to {self.control}", self.ratio()),
            ("hypothesis.alpha", "Significance level", capital(self.level())),
            ("hypothesis.power", "Target power of each test", percent(spec.hypothesis.power or 0)),
            ("design.interim_time", "Time of the interim analysis", self.time(rule.interim_time)),
            ("design.interim_alpha", "Level of the test of proportional hazards", percent(rule.interim_alpha)),
            ("design.tau", "Horizon of the RMST", self.time(rule.tau)),
            ("design.maximum", "Cap on the size", f"{rule.maximum:,}"),
            ("design.calibrate", "Critical value calibrated", "Yes" if rule.calibrate else "No"),
        )
        for key, label, value in choices:
            yield self.given(key, label, value, evidence=False)
        label = "RMST difference to detect after a switch"
        if rule.rmst_difference:
            yield self.given("design.rmst_difference", label, self.time(rule.rmst_difference))
        else:
            yield self.derived(label, self.time(design.resizing.difference, 4), "The assumed curves")

    def method(self) -> Blocks:
        return method.method(self)

    def decision_rules(self) -> Blocks:
        return method.rules(self)

    def operating_characteristics(self, explored: Exploration) -> Blocks:
        return characteristics.operating(self, explored)

    def simulated_data(self) -> Blocks:
        yield sentences(
            "**Data and analysis.**",
            model.drawn(self.spec, fixed_size=False),
            "The data are cut at the date of the interim analysis, and the trial goes on by the rules of @sec-rules.",
        )
        yield (
            "**What this check can show.** The two claims marked “by formula” come from numerical integration, so the "
            "simulation is an independent witness to them. The type I error is judged against the significance level, "
            "on trials that played no part in the design. The other claims came from the same simulator on other "
            "random numbers: agreement shows that they are repeatable, but could not reveal a fault in the simulator."
        )

    def scenario(self, name: str) -> str:
        if name == "h0":
            return sentences(
                f"Both arms have the time to the event assumed for {self.control}; entry and loss are as assumed.",
                "Nobody switches treatment." if self.spec.switching else None,
            )
        return "Everything is as in @tbl-assumptions."

    def example_trials(self, validation: Validation) -> Blocks:
        return characteristics.examples(self, validation)

    def sensitivity(self, explored: Exploration) -> Blocks:
        return characteristics.sensitivity(self, explored)

    def other_methods(self, explored: Exploration) -> Blocks:
        return characteristics.other_methods(explored)

    def checklist(self) -> Iterator[Item]:
        answers = {
            "Primary variable, hypotheses and test": "@sec-objective, @sec-rules",
            "Type I and type II error": "@sec-characteristics",
        }
        return guidelines.topics(self, ["arms.0"], [self.spec.effect_key()], looks=True, answers=answers)

    def protocol(self) -> Blocks:
        ratio, unit = self.spec.arms[1].hazard_ratio, self.spec.time_unit
        effect = None  # a constant ratio is given with the initial size
        if ratio and not self.design.hazard_ratio:
            effect = f"The hazard ratio is assumed to be {timing.hazard_ratio(ratio, unit)}."
        yield sentences(self.aim(), self.initial_size(), model.sentences(self.spec, effect))
        yield sentences(
            self.adaptation(),
            f"The new size is calculated to give {percent(self.spec.hypothesis.power or 0)} power, at the usual "
            f"critical value, for an RMST difference of {self.time(self.design.resizing.difference, 3)}, and the final "
            f"analysis then takes place {self.time(self.design.follow_up)} after the last entry or the interim "
            "analysis, whichever is later.",
            self.final_test(),
            self.performance(),
        )

    def protocol_method(self) -> str:
        return (
            "The initial size was found by numerical integration of the log-rank statistic’s mean and variance. The "
            "interim test is that of @grambsch1994, and the new size follows @royston2013."
        )
