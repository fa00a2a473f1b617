"""The summary, hypotheses and assumptions of a trial that compares each arm with the control."""

from collections.abc import Iterator
from typing import Any

from trialplan.report.core import attained
from trialplan.report.document import Blocks, Equation
from trialplan.report.multi_arm.endpoint import EndpointByArm
from trialplan.report.multi_arm.layout import SeveralArms
from trialplan.report.pairwise.analysis import PairwiseAnalysis
from trialplan.report.parts import ProcedureWords, Rows
from trialplan.report.words import capital, chance, count, listing, p_value, percent, sentences, text
from trialplan.report.writer import Assumption
from trialplan.results.pairwise import PairwiseDesign
from trialplan.spec.pairwise.common import PairwiseSpec

POWERS = {"each": "Each comparison", "any": "At least one comparison", "all": "All comparisons together"}


def powered(kind: str) -> str:
    """To follow "power for"."""
    return "the weakest comparison" if kind == "each" else POWERS[kind].lower()


class PairwisePhrases(ProcedureWords[PairwiseSpec, PairwiseDesign]):
    endpoint: EndpointByArm[Any]
    analysis: PairwiseAnalysis[Any]
    layout: SeveralArms

    @property
    def finding(self) -> str:
        return self.claim()[0]

    @property
    def several(self) -> bool:
        """Whether the powers for each, any and all are different things."""
        return len(self.arms(counted=True)) > 1

    def arms(self, counted: bool) -> list[str]:
        pairs = zip(self.spec.names[1:], self.design.comparisons, strict=True)
        return [text(name) for name, each in pairs if each.counted == counted]

    def level(self) -> str:
        return percent(self.spec.hypothesis.alpha) + f", {self.sided}" * (self.kind != "equivalence")

    def nominal(self) -> str:
        return p_value(self.design.looks[0].efficacy_p)

    def procedure(self) -> str:
        return "Dunnett’s procedure" if self.design.comparison == "dunnett" else "the Bonferroni correction"

    def test_sentence(self) -> str:
        if self.kind == "equivalence":
            return (
                f"Each experimental arm is tested for equivalence to the control, with a margin of "
                f"{self.analysis.margin()} in either direction, by {self.analysis.test_name()}, as two one-sided "
                f"tests. "
                f"{capital(self.procedure())} limits the familywise type I error to {self.level()}, so an arm is "
                f"equivalent if both of its unadjusted *p*-values are at most {self.nominal()}."
            )
        aim = "compared with the control" if self.spec.hypothesis.two_sided else "tested for superiority to the control"
        if self.spec.margin:
            aim = f"tested for non-inferiority to the control, with a margin of {self.analysis.margin()},"
        return (
            f"Each experimental arm is {aim} by {self.analysis.test_name()}; a {self.analysis.better} "
            f"{self.endpoint.quantity} is better. {capital(self.procedure())} limits the familywise type I error to "
            f"{self.level()}, so a comparison is significant if its unadjusted {self.sided} *p*-value is at most "
            f"{self.nominal()}."
        )

    def left_out(self) -> str | None:
        if not (names := self.arms(counted=False)):
            return None
        verb = "is" if len(names) == 1 else "are"
        only = f", so power is counted for {listing(self.arms(counted=True))} only" if self.several else ""
        return f"{listing(names)} {verb} not assumed to be {self.finding}{only}."

    def powers(self) -> str:
        """The one that sizes the trial comes first."""
        design, powers, named = self.design, (self.design.attained or self.design).powers, attained.by_formula(self)
        aside = f" ({named} by the formula)" if named else ""
        if not self.several:
            found = f"to show that {self.arms(counted=True)[0]} is {self.finding}"
            return f"Under the assumptions, this gives {self.power()} power{aside} {found}."
        own = design.attained.by_comparison if design.attained else [each.power for each in design.comparisons]
        strongest = max(power for power, each in zip(own, design.comparisons, strict=True) if each.counted)
        which = "each comparison" if chance(strongest) == chance(powers.each) else "the weakest comparison"
        number = len(self.arms(counted=True))
        one, every = "one arm", "both arms" if number == 2 else f"all {number} arms"
        if self.arms(counted=False):
            one, every = "one of these arms", "both" if number == 2 else f"all {number}"
        parts = {
            "each": f"{chance(powers.each)} for {which} on its own",
            "any": f"{chance(powers.any)} to show that at least {one} is {self.finding}",
            "all": f"{chance(powers.all)} to show that {every} are {self.finding}",
        }
        return (
            f"Under the assumptions, the power is {parts.pop(design.power_for)}{aside}. It is "
            f"{listing(list(parts.values()))}."
        )

    def error_rows(self) -> Rows:
        design, best = self.design, self.design.best_allocation
        if self.several:
            for kind in sorted(POWERS, key=lambda kind: kind != design.power_for):
                yield f"Power for {powered(kind)}", chance(getattr((design.attained or design).powers, kind))
        else:
            yield "Power", self.power()
        yield "Familywise significance level", f"{self.level()}; *p* ≤ {self.nominal()} for each comparison"
        if best and best.saving:
            yield (
                "Best allocation (not used)",
                f"{':'.join(map(str, best.ratio))}, with {count(best.saving, 'fewer participant')}",
            )

    def objective(self) -> Blocks:
        two_sided = self.spec.hypothesis.two_sided
        symbols = [
            f"${self.endpoint.SYMBOL}_0$ for the {self.endpoint.parameter} on the control",
            f"${self.endpoint.SYMBOL}_k$ for that in arm $k$",
        ]
        symbols += ["$M$ for the margin"] if self.spec.margin else []
        yield f"{self.layout.aim()} {self.test_sentence()} With {listing(symbols)}, the null hypotheses are"
        relation = "=" if two_sided else r"\le" if self.analysis.sign > 0 else r"\ge"
        numbers = "1, 2" if (last := len(self.design.comparisons)) == 2 else rf"1, \dots, {last}"
        null = self.analysis.distance() if self.kind == "equivalence" else self.analysis.null_hypothesis(relation)
        yield Equation(rf"H_k: {null}, \qquad k = {numbers}.")
        yield sentences(
            "The familywise type I error is the chance of rejecting at least one that is true. It is controlled "
            "whichever of them are true. The experimental arms are not compared with each other.",
            "Power counts only findings in favour of an experimental arm." if two_sided else None,
        )

    def conduct(self, protocol: bool) -> str:
        return sentences(self.endpoint.conduct(), self.left_out(), self.powers())

    def stages(self) -> list[str]:
        compared = f"{len(self.design.comparisons)} comparisons with the control"
        return [f"One analysis\n{self.endpoint.timing_box() or compared}"]

    def hypothesis_assumptions(self) -> Iterator[Assumption]:
        spec = self.spec
        yield self.given("hypothesis.alpha", "Familywise significance level", self.level(), evidence=False)
        if spec.margin:
            yield self.given("hypothesis.margin", f"{capital(self.claim()[1])} margin", capital(self.analysis.margin()))
        if self.kind != "equivalence":
            yield self.analysis.better_outcome()
        yield self.given("hypothesis.power_for", "Power is for", POWERS[self.design.power_for], evidence=False)
        yield from self.size_assumptions()

    def analysis_assumptions(self) -> Iterator[Assumption]:
        yield self.given("analysis.comparison", "Comparison", capital(self.design.comparison), evidence=False)
        yield self.analysis.test_row()
        yield self.given("method", "Calculation", self.analysis.calculation(), evidence=False)
