"""The test of a rate ratio, its power and its check, in words."""

import math
from typing import ClassVar

from trialplan.report.comparative import Composition
from trialplan.report.core.analysis import ComparedAnalysis
from trialplan.report.core.layout import Parallel
from trialplan.report.core.procedure import OneComparison
from trialplan.report.core.rounding import of_total
from trialplan.report.document import Blocks, Equation, Table
from trialplan.report.endpoints.count import assumptions
from trialplan.report.endpoints.count.endpoint import Rates
from trialplan.report.parts import Methods
from trialplan.report.words import about, fixed, sentences, tex
from trialplan.spec.endpoints.count import CountSpec

_ARMS = ("control", "treated")


class RatesTest(ComparedAnalysis[CountSpec]):
    METHODS: ClassVar[Methods] = {
        "direct": ("Direct", "Averages each participant’s information over the distribution of exposure."),
        "keene": (
            "Keene and others",
            "Gives everyone the mean exposure, which overstates the information if exposure varies and counts are "
            "overdispersed [@keene2007].",
        ),
        "zhu_lakkis": (
            "Zhu and Lakkis",
            "Gives everyone the mean exposure too, and sets the cut-off by the variance under the null hypothesis "
            "[@zhu2014].",
        ),
        "poisson": ("Poisson", "Ignores the overdispersion, so it overstates the power."),
    }
    SHARED_DRAWS = False  # a count takes no fixed amount of random numbers

    endpoint: Rates

    @property
    def model(self) -> str:
        return "Poisson" if self.spec.test == "poisson" else "negative binomial"

    def test_name(self) -> str:
        corrected = "small-sample " if self.spec.analysis.small_sample else ""
        return f"the {corrected}Wald test from a {self.model} regression"

    def details(self) -> str:
        return assumptions.OFFSET

    def box(self) -> str:
        return f"with about {self.endpoint.all_events()} {self.endpoint.events}"

    def formula_source(self) -> str:
        if self.design.method == "keene":
            return "by the normal approximation at the mean exposure [@keene2007]"
        if self.design.method == "zhu_lakkis":
            extended = "; @zhu2017" if self.design.effect.margin else ""
            return f"by the normal approximation at the mean exposure, with the null variance [@zhu2014{extended}]"
        return "from the expected Fisher information for the log rate ratio [@mutze2019]"

    def sequential_power(self) -> str:
        where = "Each look is on a fixed date, and uses all the exposure up to it. " if self.endpoint.dated else ""
        return (
            f"{where}The power is the chance of crossing an efficacy bound when the statistic at each look has the "
            "mean and variance that the formula below gives for the data at that look. What follows is that formula "
            "for the final analysis, as if it were the only one."
        )

    def formula(self) -> Blocks:
        derived, sizes = self.design.derived, self.design.sample_size.evaluable_per_arm
        yield (
            f"Power is calculated {self.formula_source()}. A participant with the rate $\\lambda$ and the exposure $T$ "
            r"has a count with mean $\mu = \lambda T$ and variance $\mu + k\mu^2$, where the dispersion is "
            f"$k = {tex(self.spec.endpoint.dispersion, 6)}$. Each participant’s information about the log rate is"
        )
        if self.design.method == "direct":
            yield Equation(r"i = \operatorname{E}\left[\frac{\lambda T}{1 + k\lambda T}\right].", "information")
        else:
            yield Equation(r"i = \frac{\lambda \bar T}{1 + k\lambda \bar T}.", "information")
        yield f"{self._exposure()} @tbl-arms has the values for each arm. The log rate ratio has the standard error"
        terms = " + ".join(
            rf"\frac{{1}}{{{n} \times {tex(derived[f'{arm}_information'], 5)}}}"
            for n, arm in zip(sizes, _ARMS, strict=True)
        )
        yield Equation(
            rf"s = \sqrt{{\frac{{1}}{{n_0 i_0}} + \frac{{1}}{{n_1 i_1}}}} = \sqrt{{{terms}}} = "
            rf"{tex(derived['standard_error'])},"
        )
        yield "and the power is"
        yield from self._power()
        yield self._by_arm()

    def _exposure(self) -> str:
        spec = self.spec
        staggered = self.design.accrual_duration and self.design.follow_up != spec.follow_up_per_patient
        ends = ["dropout"] * self.endpoint.followed_until_lost + ["the final analysis"] * bool(staggered)
        if not ends:
            return "Everyone analysed has the same exposure."
        ends += ["the end of the participant’s own follow-up"] * bool(spec.follow_up_per_patient or not staggered)
        until = ends[0] if len(ends) == 1 else f"{', '.join(ends[:-1])} or {ends[-1]}, whichever comes first"
        used = "the expectation is taken numerically" if self.design.method == "direct" else r"$\bar T$ is its mean"
        return f"Exposure runs from entry to {until}, and {used}."

    def _power(self) -> Blocks:
        derived, both = self.design.derived, self.kind == "equivalence"
        at_null, widened = self.design.method == "zhu_lakkis", self.spec.analysis.small_sample

        def power(distances: list[str], null_errors: list[str], error: str, cut: str, widening: str) -> str:
            scale = rf"{widening} \times {error}" if widened else error
            terms = [
                rf"\Phi\left(\frac{{{distance}}}{{{scale}}} - {cut}"
                + (rf" \times \frac{{{null_error}}}{{{error}}}" if at_null else "")
                + r"\right)"
                for distance, null_error in zip(distances, null_errors, strict=True)
            ]
            return " + ".join(terms) + (" - 1" if both else "")

        deltas, errors = ([r"\Delta_1", r"\Delta_2"], ["s_1", "s_2"]) if both else ([r"\Delta"], ["s_0"])
        yield Equation(power(deltas, errors, "s", r"z_{1-\alpha}", "w") + ".", "power")
        distance = {
            "superiority": r"$\Delta$ is the size of the assumed log rate ratio",
            "non_inferiority": r"$\Delta$ is the distance from the assumed rate ratio to the margin, on the log scale",
            "equivalence": r"$\Delta_1$ and $\Delta_2$ are the log distances from the assumed rate ratio to the limits",
        }[self.kind]
        named = "$s_1$ and $s_2$ are" if both else "$s_0$ is"
        yield sentences(
            rf"Here $\alpha = {tex(self.spec.hypothesis.one_sided_alpha, 6)}$ is the one-sided significance level, "
            rf"$\Phi$ is the standard normal distribution function, and {distance}.",
            f"{named} $s$ at rates that lie on the edge of the null hypothesis and give the same expected number of "
            "events."
            if at_null
            else None,
            r"The small-sample test multiplies the variance by $n/(n - 2)$ for $n$ participants, and refers the "
            r"statistic to *t* on $n - 2$ degrees of freedom; $w = \sqrt{1 + z_{1-\alpha}^2/(2n - 4)}$ allows for that."
            if widened
            else None,
            "For this trial, @eq-power is",
        )
        distances = [
            tex(abs(math.log(derived["rate_ratio"] / null))) for null in self.endpoint.null_values()[: 1 + both]
        ]
        null_errors = [tex(derived[name]) for name in ("null_error", "null_error_upper")[: 1 + both]]
        numbers = (tex(derived[name]) for name in ("standard_error", "critical_value", "widening"))
        yield Equation(f"{power(distances, null_errors, *numbers)} = {tex(derived['power'])}.")

    def _by_arm(self) -> Table:
        derived, sizes = self.design.derived, self.design.sample_size.evaluable_per_arm
        rows = [
            (
                name,
                f"{n:,}",
                rate,
                about(derived[f"{arm}_exposure"], 4),
                fixed(derived[f"{arm}_events"], 1),
                about(derived[f"{arm}_information"], 5),
            )
            for name, n, rate, arm in zip(
                (self.control, self.treated), sizes, self.endpoint.rates(), _ARMS, strict=True
            )
        ]
        header = (
            "Arm",
            "Analysed, $n$",
            "Rate",
            f"Mean exposure ({self.spec.time_unit})",
            "Expected events",
            "Information, $i$",
        )
        return Table("arms", "Each arm at the final analysis.", header, rows, "22l 15r 11r 20r 14r 18r")

    def rounding(self) -> str:
        time = "The follow-up is rounded up to the digits shown." if self.design.solved_for == "follow_up" else None
        dates = None
        if self.endpoint.dated and self.spec.interim and self.spec.interim.fractions:
            dates = "The date of an interim analysis is rounded, and the bounds are those of the rounded date."
        return sentences(of_total(self, self.spec.missing), time, dates)

    def bound_caveat(self) -> str:
        return sentences(
            self.z_beside_t(),
            "The rule on the scale of the rate ratio is a guide: it takes the standard error to be as planned.",
            "The looks are fixed by date, so their events and information are those expected under the alternative."
            if self.endpoint.dated
            else None,
        )

    def simulated_data(self, conduct: str | None) -> Blocks:
        spec = self.spec
        yield f"**Data.** {assumptions.drawn(spec, bool(self.design.accrual_duration), spec.time_unit)}"
        dispersion = "" if spec.test == "poisson" else ", dispersion included,"
        yield sentences(
            f"**Analysis.** The {self.model} model is fitted by maximum likelihood{dispersion} to the counts and "
            f"exposures of each simulated trial{' at each look' if spec.interim else ''}, and tested with the rule of "
            "@sec-rules. An analysis at which an arm has no events crosses no bound.",
            conduct,
        )


writer = Composition(Rates, RatesTest, Parallel, OneComparison)
