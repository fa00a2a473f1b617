"""The documents of a seamless phase II/III design."""

from collections.abc import Iterator

from trialplan.report import charts, guidelines
from trialplan.report.core import timing
from trialplan.report.document import Blocks, Equation, Figure
from trialplan.report.seamless import characteristics, method
from trialplan.report.seamless.phrases import Phrases, bound
from trialplan.report.words import about, capital, chance, fixed, listing, percent, sentences, stated
from trialplan.report.writer import Assumption, Item
from trialplan.results.exploration import Exploration
from trialplan.results.validation import Validation
from trialplan.spec.seamless.continuous import SeamlessMeansSpec


class SeamlessWriter(Phrases):
    def summary(self) -> str:
        return sentences(self.cohorts(), self.review(), self.powered(), self.error_control())

    def key_numbers(self) -> Iterator[tuple[str, str]]:
        design, rule, sizes = self.design, self.design.rule, self.design.expected_sample_size
        cohorts = f"{self.k + 1} arms of {rule.n1:,}, then 2 of {rule.n2:,}"
        most = f"; at most {design.reestimation.maximum:,}" if design.reestimation else ""
        yield "Participants", f"{design.sample_size.total:,} ({cohorts}){most}"
        yield "Expected participants", f"{fixed(sizes.h0)} with no effect, {fixed(sizes.h1)} under the assumptions"
        yield "Power", chance(design.power)
        error = f"{capital(self.largest_error())} ({design.error_control} control)"
        if not self.holds_level:
            error = (
                f"Up to {self.error(design.type_i_error)}, **above** the level of {percent(self.spec.hypothesis.alpha)}"
            )
        yield "Type I error, one-sided", error
        yield (
            "Type I error, with intermediate effects only",
            self.error(design.error_rates.intermediate_only),
        )

    def schematic(self) -> Figure:
        rule = self.design.rule
        columns = [
            [f"Cohort 1\n{self.k + 1} arms\n{rule.n1:,} in each"],
            ["Interim 1\nSelect one arm,\nor stop"],
            [f"Cohort 2\n2 arms\n{rule.n2:,} in each"],
            ["Interim 2\nFutility or\nefficacy"],
            ["Final analysis\nBoth cohorts"],
        ]
        alt = "Flow diagram from the first cohort through selection and the second cohort to the final analysis."
        return Figure("schematic", "The trial in outline.", alt, [charts.flow(columns)], height=0.9)

    def objective(self) -> Blocks:
        early, late = self.endpoints()
        arms = listing([self.arm_name(index) for index in range(1, len(self.spec.arms))])
        benefit = "minus the log hazard ratio"
        if not self.timed:
            benefit = f"the {'increase' if self.design.directions[1] > 0 else 'reduction'} in the mean"
        yield (
            f"The trial selects one of {self.k} experimental arms on {early}, and tests whether it is better than "
            f"{self.control} on {late}. The candidates are {arms}. With $\\psi_i$ for {benefit} of the definitive "
            "endpoint on arm $i$ against the control, the null hypotheses are"
        )
        summary = "proportion" if self.spec.binary else "mean"
        better = "higher" if self.design.directions[0] > 0 else "lower"
        numbers = {2: "1, 2", 3: "1, 2, 3"}.get(self.k, rf"1, \dots, {self.k}")
        yield Equation(rf"H_i: \psi_i \le 0, \qquad i = {numbers}.")
        yield (
            "Only the selected arm’s hypothesis can be rejected. The intermediate endpoint can stop the trial, but "
            f"cannot by itself show efficacy. A {better} {summary} on it is better."
        )

    def assumptions(self) -> Iterator[Assumption]:
        spec, design = self.spec, self.design
        yield self.given("hypothesis.alpha", "Significance level", self.level, evidence=False)
        yield self.given("design.error_control", "Error control", capital(design.error_control), evidence=False)
        yield self.derived("Allocation", "Equal, within each cohort", "Fixed by the design")
        yield from self._search() if self.solved else self._rule()
        for index, (arm, value) in enumerate(zip(spec.arms, spec.intermediate_values, strict=True)):
            kind = "proportion" if spec.binary else "mean"
            label = f"Intermediate {kind}, {self.arm_name(index)}"
            yield self.given(f"arms.{index}.intermediate.{kind}", label, self.intermediate(value))
            if index == 0 and arm.intermediate.sd:
                yield self.given("arms.0.intermediate.sd", "Intermediate SD", self.intermediate(arm.intermediate.sd))
        yield from self._definitive()
        label = "Correlation of the endpoints" + ", latent" * spec.binary
        yield self.given("intermediate_endpoint.correlation", label, stated(spec.intermediate_endpoint.correlation))
        yield self.given("analysis.test", "Definitive test", f"The {self.test}, in each cohort", evidence=False)
        if isinstance(spec, SeamlessMeansSpec) and spec.reestimation:
            most = f"{spec.reestimation.maximum:,} participants"
            yield self.given("reestimation.maximum", "Limit on re-estimation", most, evidence=False)

    def _search(self) -> Iterator[Assumption]:
        spec, block = self.spec, self.spec.design
        for key, label, value in (
            ("hypothesis.power", "Target power", percent(spec.hypothesis.power or 0.0)),
            ("design.early_alpha", "Alpha that sets the early efficacy bound", percent(spec.early_alpha)),
            ("design.futility_loss", "Power that the second futility bound may cost", percent(block.futility_loss)),
        ):
            yield self.given(key, label, value, evidence=False)
        label, smallest = "Smallest cohort", f"{self.design.smallest_cohort:,} in each arm"
        if self.design.smallest_cohort == block.smallest_cohort:
            yield self.given("design.smallest_cohort", label, smallest, evidence=False)
        else:
            yield self.derived(label, smallest, "So that it has enough events")

    def _rule(self) -> Iterator[Assumption]:
        rule = self.design.rule
        bounds = "futility bounds {} and {}; efficacy bounds {} and {}".format(
            *map(bound, (rule.c1, rule.c2, rule.d1, rule.d2))
        )
        yield self.given("design.rule", "Rule", f"Cohorts of {rule.n1:,} and {rule.n2:,} per arm; {bounds}")
        yield self.derived("Power", chance(self.design.power), "Solved for")

    def _definitive(self) -> Iterator[Assumption]:
        spec = self.spec
        if isinstance(spec, SeamlessMeansSpec):
            for index, mean in enumerate(spec.means):
                label = f"Definitive mean, {self.arm_name(index)}"
                yield self.given(f"arms.{index}.mean", label, self.definitive(stated(mean)))
            yield self.given("arms.0.sd", "Definitive SD", self.definitive(stated(spec.sd)))
            return
        for index, arm in enumerate(spec.arms):
            if arm.survival:
                curve = capital(timing.survival(arm.survival, spec.time_unit))
                yield self.given(f"arms.{index}.survival", f"Time to the event, {self.arm_name(index)}", curve)
            else:
                label = f"Hazard ratio, {self.arm_name(index)}"
                yield self.given(f"arms.{index}.hazard_ratio", label, about(arm.hazard_ratio or 1.0, 6))
        yield self.given("follow_up_per_patient", "Follow-up", capital(self.follow_up()), evidence=False)

    def method(self) -> Blocks:
        return method.method(self)

    def decision_rules(self) -> Blocks:
        return method.decision_rules(self)

    def operating_characteristics(self, explored: Exploration) -> Blocks:
        return characteristics.operating_characteristics(self, explored)

    def simulated_data(self) -> Blocks:
        early = "The first gives the intermediate outcome" + (" by passing a threshold" if self.spec.binary else "")
        late = f"the time to the event, with follow-up {self.follow_up()}" if self.timed else "the definitive outcome"
        yield sentences(
            f"**Data.** Each participant has two correlated standard normal variables. {early}, and the second gives "
            f"{late}. Each simulated trial selects its arm from its own data, applies the {self.test} to each cohort, "
            f"{'reviews its size, ' * bool(self.design.reestimation)}and follows the rules of @sec-rules.",
            "The type I error of the null scenario is counted as if both futility bounds were overruled, as a very "
            "large intermediate effect would make them idle." * self.spec.strong,
            "A bias may be near zero, so in the rule below any claim about one has a further allowance.",
            "So has the chance of enlargement, as its formula is rough in a small first cohort."
            * bool(self.design.reestimation),
        )

    def scenario(self, name: str) -> str:
        return {
            "h0": f"Every arm is like {self.control} on both endpoints, and the correlation is 1.",
            "h1": "Each arm has the outcomes assumed for it, with the assumed correlation.",
            "intermediate_only": (
                f"The intermediate effects and the correlation are as assumed, but every arm is like {self.control} on "
                "the definitive endpoint. Any success is false."
            ),
        }[name]

    def example_trials(self, validation: Validation) -> Blocks:
        return characteristics.example_trials(self, validation)

    def sensitivity(self, explored: Exploration) -> Blocks:
        return characteristics.sensitivity(self, explored)

    def other_methods(self, explored: Exploration) -> Blocks:
        return characteristics.other_methods(self, explored)

    def checklist(self) -> Iterator[Item]:
        answers = {
            "Primary variable, hypotheses and test": "@sec-objective, @sec-method",
            "Type I and type II error": "@sec-assumptions, @sec-characteristics",
            "Allowance for withdrawals": "**Not made**: sizes are of participants with outcomes",
        }
        effects = [f"arms.{index}" for index in range(1, len(self.spec.arms))]
        yield from guidelines.topics(self, ["arms.0"], effects, looks=True, answers=answers)
        yield Item("FDA 2019", "Type I error, and bias of the estimate", "@sec-characteristics")

    def protocol(self) -> Blocks:
        w1, w2 = (fixed(weight, 4) for weight in self.design.weights)
        yield sentences(self.cohorts(), self.review(), f"The expected number randomized is {self.expected_sizes()}.")
        yield sentences(self.assumed_outcomes(), self.powered(), self.error_control())
        yield sentences(
            method.conduct(self),
            "Each cohort gives two z statistics, which are positive when the selected arm is better than the control. "
            f"One is for the difference in {'proportions' if self.spec.binary else 'means'} on the intermediate "
            f"endpoint. The other is {'the normal score of the p-value ' * (self.spec.test == 't')}from the "
            f"{self.test} of the definitive endpoint. In the first cohort they are called $T_1$ and $W_1$. For $T_2$ "
            f"and $W_2$, the first cohort’s statistic times {w1} is added to the second’s times {w2}.",
            "The second cohort is enlarged only if $W_1$ does not pass its bound, and then by enough to restore the "
            "planned mean of $W_2$ at the estimated standard deviation, up to the limit. The second interim analysis "
            "waits for the participants added." * bool(self.design.reestimation),
        )
        yield method.rules_table(self)

    def protocol_method(self) -> str:
        found = "The power was found by numerical integration."
        if self.solved:
            found = (
                "The cohort sizes and bounds were found by numerical search and integration, to minimize the mean of "
                "the expected sizes with no effect and under the assumptions, with a power of at least "
                f"{percent(self.spec.hypothesis.power or 0.0)}."
            )
        return sentences(
            "The design follows @tumasian0"
            + (", with the type I error bounded as by @stallard2003." if self.spec.strong else "."),
            "Re-estimation keeps the planned weights [@cui1999]." * bool(self.design.reestimation),
            found,
        )
