"""The sentences that several sections of a seamless design share."""

from trialplan.report.core import timing
from trialplan.report.words import about, chance, fixed, listing, mid_sentence, percent, sentences, span, stated, text
from trialplan.report.writer import Writer
from trialplan.results.seamless import SeamlessDesign
from trialplan.spec.seamless.continuous import SeamlessMeansSpec
from trialplan.spec.seamless.survival import SeamlessTimesSpec

_TESTS = {"z": "z test", "t": "t test", "logrank": "log-rank test"}


def bound(value: float) -> str:
    """To all its digits, since a rounded bound is another rule."""
    return fixed(value, 2) if round(value, 2) == value else stated(value)


def _with_unit(amount: str, unit: str | None) -> str:
    return f"{amount} {text(unit)}" if unit else amount


class Phrases(Writer[SeamlessMeansSpec | SeamlessTimesSpec, SeamlessDesign]):
    @property
    def k(self) -> int:
        return sum(self.spec.counts[1:])

    @property
    def solved(self) -> bool:
        return self.design.solved_for == "sample_size"

    @property
    def timed(self) -> bool:
        return isinstance(self.spec, SeamlessTimesSpec)

    @property
    def control(self) -> str:
        return text(self.spec.arms[0].name)

    @property
    def test(self) -> str:
        return _TESTS[self.spec.test]

    @property
    def level(self) -> str:
        return f"{percent(self.spec.hypothesis.alpha)}, one-sided"

    @property
    def holds_level(self) -> bool:
        return all(note.code != "level_exceeded" for note in self.design.notes)

    def endpoints(self) -> tuple[str, str]:
        """The intermediate one and the definitive one, each with its name if it has one."""
        early, late = (
            f"the {role} endpoint" + (f" ({mid_sentence(block.name)})" if block.name else "")
            for role, block in (("intermediate", self.spec.intermediate_endpoint), ("definitive", self.spec.endpoint))
        )
        return early, late

    def arm_name(self, index: int) -> str:
        arm = self.spec.arms[index]
        return text(arm.name) + (f" ({arm.count} arms)" if arm.count > 1 else "")

    def intermediate(self, value: float) -> str:
        """A stated mean or proportion."""
        return percent(value) if self.spec.binary else _with_unit(stated(value), self.spec.intermediate_endpoint.unit)

    def intermediate_gap(self, value: float) -> str:
        if self.spec.binary:
            return f"{about(100 * value, 2)} points"
        return _with_unit(about(value), self.spec.intermediate_endpoint.unit)

    def definitive(self, amount: str) -> str:
        return _with_unit(amount, self.spec.endpoint.unit if isinstance(self.spec, SeamlessMeansSpec) else None)

    def effect(self, value: float) -> str:
        """A difference or a hazard ratio."""
        return self.definitive(about(value))

    def error(self, value: float) -> str:
        return chance(value, 2 if self.spec.hypothesis.alpha >= 0.005 else 4)

    def largest_error(self) -> str:
        shown = self.error(self.design.type_i_error)
        return f"below {shown[1:]}" if shown.startswith("<") else f"at most {shown}"

    def cohorts(self) -> str:
        (early, late), rule, total = self.endpoints(), self.design.rule, self.design.sample_size.total
        return (
            f"This seamless phase II/III trial compares {self.k} experimental arms with {self.control}. It will first "
            f"randomize {self.design.looks[0].sample_size:,} participants, {rule.n1:,} to each arm. The arm that does "
            f"best on {early} is selected, unless the trial stops for futility. A second cohort of {2 * rule.n2:,} is "
            f"then randomized equally between that arm and the control, making {total:,} in all. A second interim "
            f"analysis, after all have entered, can stop the trial for futility or for efficacy. The final analysis "
            f"tests {late} on the two cohorts together."
        )

    def review(self) -> str | None:
        if not (review := self.design.reestimation):
            return None
        return (
            "If the definitive endpoint has a larger standard deviation in the first cohort than was assumed, the "
            f"second cohort may be enlarged, to make at most {review.maximum:,} in all."
        )

    def error_control(self) -> str:
        error, alpha = self.error(self.design.type_i_error), percent(self.spec.hypothesis.alpha)
        when = "whatever the arms do to the intermediate endpoint and whatever its correlation with the definitive one"
        if not self.spec.strong:
            when = "provided that an arm with no benefit on the definitive endpoint has none on the intermediate one"
        if not self.holds_level:
            return f"**The rule does not hold the one-sided level of {alpha}.** Its type I error may reach {error}."
        opening = "By large-sample theory, the" if self.timed else "The"
        return sentences(
            f"{opening} one-sided type I error is {self.largest_error()}, within the level of {alpha}, {when}.",
            "That holds only if the definitive endpoint’s standard deviation is no larger than assumed, as the z test "
            "takes it to be known." * (self.spec.test == "z"),
        )

    def follow_up(self) -> str:
        assert isinstance(self.spec, SeamlessTimesSpec)
        limit = self.spec.follow_up_per_patient
        return f"until the event or for {span(limit, self.spec.time_unit)}" if limit else "until the event"

    def assumed_outcomes(self) -> str:
        spec, arms = self.spec, range(len(self.spec.arms))

        def each(values: list[str], start: int = 0) -> str:
            return listing([f"{value} on {self.arm_name(i)}" for i, value in zip(arms[start:], values, strict=True)])

        early = each([self.intermediate(value) for value in spec.intermediate_values])
        early = (
            f"On the intermediate endpoint, the proportion is assumed to be {early}."
            if spec.binary
            else f"The mean of the intermediate endpoint is assumed to be {early}, with a standard deviation of "
            f"{self.intermediate(spec.intermediate_sd)}."
        )
        if isinstance(spec, SeamlessMeansSpec):
            late = (
                f"The mean of the definitive endpoint is assumed to be "
                f"{each([self.definitive(stated(mean)) for mean in spec.means])}, with a standard deviation of "
                f"{self.definitive(stated(spec.sd))}."
            )
        else:
            assert spec.arms[0].survival
            late = (
                f"The time to the event on {self.control} is assumed to be "
                f"{timing.survival(spec.arms[0].survival, spec.time_unit)}, and the hazard ratio to be "
                f"{each([about(arm.effect, 4) for arm in self.design.arms], 1)}. Participants on the selected arm and "
                f"the control are followed {self.follow_up()}."
            )
        scale = ", on the scale of latent normal variables" if spec.binary else ""
        correlation = (
            f"The correlation between better outcomes on the two endpoints is assumed to be "
            f"{stated(spec.intermediate_endpoint.correlation)}{scale}."
        )
        return sentences(early, late, correlation, "No allowance is made for loss to follow-up.")

    def powered(self) -> str:
        design = self.design
        best = (
            None
            if all(arm.best for arm in design.arms)
            else f"The chance that {self.best_arm()} is selected and succeeds is {chance(design.power_best_arm)}."
        )
        return sentences(
            f"Under the assumptions, the trial has {chance(design.power)} power to show that the selected arm, "
            "whichever it is, is better than the control.",
            best,
        )

    def best_arm(self) -> str:
        return "the best arm" if sum(arm.count for arm in self.design.arms if arm.best) == 1 else "one of the best arms"

    def expected_sizes(self) -> str:
        sizes = self.design.expected_sample_size
        return f"{fixed(sizes.h0)} if no arm affects either endpoint, and {fixed(sizes.h1)} under the assumptions"
