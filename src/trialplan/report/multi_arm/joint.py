"""The words for one test, global or for trend, of all the arms together."""

from collections.abc import Iterator
from typing import Any, ClassVar, TypeVar

from trialplan.report.core import tables
from trialplan.report.document import Blocks, Equation
from trialplan.report.multi_arm.endpoint import AnalysisOfArms, EndpointByArm
from trialplan.report.multi_arm.layout import SeveralArms
from trialplan.report.multi_arm.looks import Looks
from trialplan.report.parts import Methods, ProcedureWords, Rows
from trialplan.report.words import capital, chance, fixed, listing, percent, sentences, stated, tex
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.results.multi_arm import MultiArmDesign
from trialplan.results.validation import Validation
from trialplan.spec.multi_arm.common import ManySpec

S = TypeVar("S", bound=ManySpec)
METHODS = {
    "direct": ("Direct", "Takes the variance of the standardized scores under the alternative, by the delta method."),
    "barthel": ("Local alternatives", "Takes the scores to vary as under the null, which suits small effects."),
    "barthel_distant": (
        "Distant alternatives",
        "Takes the variance of the scores under the alternative, but treats their null variance as known.",
    ),
}


class JointAnalysis(AnalysisOfArms[S, MultiArmDesign]):
    METHODS: ClassVar[Methods] = METHODS

    def delta_method(self) -> str | None:
        """The variance of the direct method, if it has a short formula."""
        return None

    def integrals(self) -> Blocks:
        """The limits of the scores, if the scores themselves do not show them."""
        yield from ()

    def calculated(self, statistic: str, reference: str) -> str:
        how = {
            "direct": "the assumed alternative",
            "barthel": "local alternatives",
            "barthel_distant": "distant alternatives",
        }
        law = f"the large-sample distribution of {statistic} under {how[self.design.method]}"
        return f"from {law}{reference}"

    def variance(self) -> str:
        """What the statistic's is taken to be, to follow "Its"."""
        return {
            "direct": (
                "variance is that under the alternative, by the delta method, which allows for $V$ being estimated."
            ),
            "barthel": "variance is taken to be that under the null hypothesis, as for local alternatives.",
            "barthel_distant": "variance is that of the scores under the alternative, with $V$ treated as known.",
        }[self.design.method]

    def rounding(self) -> str | None:
        return self.endpoint.rounding()


class JointTest(ProcedureWords[ManySpec, MultiArmDesign]):
    endpoint: EndpointByArm[Any]
    analysis: JointAnalysis[Any]
    layout: SeveralArms

    @property
    def looks(self) -> Looks | None:
        return Looks(self.spec, self.design, self.endpoint.counted()) if self.design.looks else None

    def simulated_conduct(self) -> str | None:
        if not self.looks:
            return None
        futility = any(look.futility_bound is not None for look in self.design.looks)
        overruled = " The type I error is counted as if every futility bound were overruled." * futility
        return f"It is also analysed at each interim look, and stops by the rules of @sec-rules.{overruled}"

    def level(self) -> str:
        sides = f", {'two' if self.spec.hypothesis.two_sided else 'one'}-sided" if self.spec.doses else ""
        return percent(self.spec.hypothesis.alpha) + sides

    def trend(self) -> str:
        return f"the {self.endpoint.quantity} {'rises' if self.design.direction == 1 else 'falls'} with the dose"

    def test_sentence(self) -> str:
        spec = self.spec
        question = f"the {self.endpoint.quantity} is the same in all arms"
        if spec.doses:
            question = (
                f"the {self.endpoint.quantity} rises or falls with the dose"
                if spec.hypothesis.two_sided
                else self.trend()
            )
            question += f", with the arms scored {listing([stated(dose) for dose in spec.doses])}"
        return (
            f"The primary analysis tests whether "
            f"{question}. It uses {self.analysis.test_name()} at {'an overall' if self.looks else 'a'} significance "
            f"level of "
            f"{self.level()}."
        )

    def conduct(self, protocol: bool) -> str:
        found = f"that {self.trend()}" if self.spec.doses else "that the arms are not all alike"
        return sentences(
            sentences(self.looks.schedule(), self.looks.purpose()) if self.looks else None,
            self.endpoint.conduct(),
            f"Under the assumptions, this gives {self.power()} power to show {found}.",
            "The trial is not sized to compare any one arm with the control.",
        )

    def error_rows(self) -> Rows:
        yield "Power", self.power()
        yield "Significance level", self.level()
        if self.looks:
            yield "Interim analyses", f"After {self.looks.counts()}"

    def stages(self) -> list[str]:
        analyses = f"Up to {len(self.design.looks)} analyses" if self.looks else "One analysis"
        return [f"{analyses}\n{self.endpoint.timing_box() or f'by the {self.design.comparison} test'}"]

    def hypothesis_assumptions(self) -> Iterator[Assumption]:
        yield self.given("hypothesis.alpha", "Significance level", self.level(), evidence=False)
        yield from self.size_assumptions()

    def analysis_assumptions(self) -> Iterator[Assumption]:
        yield self.given("analysis.comparison", "Comparison", capital(self.design.comparison), evidence=False)
        yield self.analysis.test_row()
        yield from self.looks.assumptions() if self.looks else ()
        yield self.given("method", "Calculation", self.methods()[self.spec.method][0], evidence=False)

    def objective(self) -> Blocks:
        symbol, last = self.endpoint.SYMBOL, len(self.spec.names)
        yield (
            f"{self.layout.aim()} {self.test_sentence()} With ${symbol}_k$ for the {self.endpoint.quantity} in arm "
            f"$k$, the null hypothesis is"
        )
        middle = f"{symbol}_2" if last == 3 else r"\dots"
        yield Equation(f"H_0: {symbol}_1 = {middle} = {symbol}_{{{last}}}.")
        if self.spec.doses:
            yield (
                f"The test is directed at a trend over the doses, and can miss differences that do not follow them. "
                f"Power counts only the finding that {self.trend()}."
            )
        else:
            yield (
                "The alternative is that at least two arms differ. A rejection does not say which, or in "
                "what direction."
            )

    def method(self) -> Blocks:
        design = self.design
        yield from self.analysis.scores()
        yield "Let $m$ and $v$ be the limits of $U/N$ and $V/N$ under the assumptions, for $N$ participants randomized."
        yield from self.analysis.integrals()
        if self.spec.doses:
            yield "With $d$ for the doses, the statistic and its non-centrality are"
            yield Equation(r"Z = \frac{d^T U}{\sqrt{d^T V d}}, \qquad \tau = N \frac{(d^T m)^2}{d^T v d}.", "statistic")
            law = r"$Z$ is taken to be normal, with a mean of size $\sqrt{\tau}$. Its"
        else:
            yield "With the control’s entries left out, the statistic and its non-centrality are"
            yield Equation(r"Q = U^T V^{-1} U, \qquad \tau = N m^T v^{-1} m.", "statistic")
            law = (
                r"$Q$ is taken to be the squared length of a normal vector whose mean has squared length $\tau$. That "
                "vector’s"
            )
        yield sentences(
            law, self.analysis.variance(), self.analysis.delta_method() if design.method == "direct" else None
        )
        yield from self.worked()
        yield from self.looks.method() if self.looks else ()
        yield from self.layout.rounded(self.analysis.rounding())

    def worked(self) -> Blocks:
        design, cut, total = self.design, fixed(self.design.critical_value, 3), self.design.sample_size.total
        when = "At the final analysis," if self.looks else "Here"
        start = rf"{when} $N = {total}$ and $\tau = {tex(design.noncentrality)}$."
        means, sds = ([fixed(getattr(each, key), 4) for each in design.components] for key in ("mean", "sd"))
        passing = (
            None if self.looks else f"The chance that it passes the critical value, {cut}, is {chance(design.power)}."
        )
        if self.spec.doses:
            law = f"So the mean of $Z$ has a size of {means[0]}, and its standard deviation is {sds[0]}."
            yield sentences(start, law, None if self.looks else f"With the critical value {cut}, the power is")
            if not self.looks:
                yield Equation(rf"\Phi\left(\frac{{{means[0]} - {cut}}}{{{sds[0]}}}\right) = {tex(design.power, 3)},")
                yield r"where $\Phi$ is the standard normal distribution function."
        elif design.method == "barthel" or design.horizon:
            freedom = design.degrees_of_freedom
            yield sentences(start, f"So $Q$ is a non-central chi-square on {freedom} degrees of freedom.", passing)
        else:
            law = (
                f"Along the vector’s principal axes, $Q$ is the sum of the squares of {len(means)} independent normal "
                f"variables, with the means {listing(means)} and the standard deviations {listing(sds)}."
            )
            yield sentences(start, law, passing)

    def decision_rules(self) -> Blocks:
        design, cut = self.design, fixed(self.design.critical_value, 3)
        rule = f"$Q$ is at least {cut}, on {design.degrees_of_freedom} degrees of freedom"
        if self.spec.doses:
            low, high = f"at most −{cut}", f"at least {cut}"
            beyond = f"{low} or {high}" if self.spec.hypothesis.two_sided else high if design.direction == 1 else low
            rule = f"$Z$ is {beyond}. A positive $Z$ means that the {self.endpoint.quantity} rises with the dose"
        if self.looks:
            yield from self.looks.decision_rules()
            yield f"The final analysis, of the arms in @tbl-arms, rejects the null hypothesis if {rule}."
        else:
            yield f"There is one analysis, of the arms in @tbl-arms. It rejects the null hypothesis if {rule}."
        yield self.layout.arms_table(self.spec.doses)

    def characteristics(self, explored: Exploration) -> Blocks:
        yield (
            f"Under the assumptions the power is {chance(self.design.power)}. @fig-power shows how it changes with the "
            "size."
        )
        yield self.layout.power_figure(explored, {"power": ""})
        yield from self.looks.characteristics() if self.looks else ()

    def example_trials(self, validation: Validation) -> Blocks:
        yield from self.looks.example_trials(validation) if self.looks else ()

    def scenario(self, name: str) -> str:
        if name == "h1":
            return "Each arm has the outcomes assumed for it."
        both = " A rejection in either direction counts." if self.spec.doses and self.spec.hypothesis.two_sided else ""
        return sentences(
            f"Every arm has the {self.endpoint.quantity} assumed for {self.control}.{both}", self.endpoint.null_remark()
        )

    def methods_opening(self, explored: Exploration) -> str | None:
        others = "Other software may give another size because it uses another approximation."
        return f"{others} {tables.each_method(explored)}" if explored.other_methods[1:] else None

    def protocol_rules(self) -> Blocks:
        if self.looks:
            yield sentences(self.looks.stopping(), self.looks.opposite_trend())
            yield self.looks.bounds_table()
