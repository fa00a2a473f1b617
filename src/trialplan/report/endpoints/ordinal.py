"""What is said of a trial whose outcome is one of several ordered categories."""

import math
from collections.abc import Iterator, Sequence
from typing import ClassVar

from trialplan.report.comparative import Composition
from trialplan.report.core.analysis import LOOK_BY_LOOK
from trialplan.report.core.layout import Parallel
from trialplan.report.core.measured import MeasuredAnalysis, MeasuredEndpoint
from trialplan.report.core.monitoring import stops_early
from trialplan.report.core.procedure import OneComparison
from trialplan.report.core.tables import Labels
from trialplan.report.document import Blocks, Equation, Table
from trialplan.report.parts import Methods
from trialplan.report.words import about, chance, listing, percent, sentences, stated, tex, text
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.spec.endpoints.ordinal import OrdinalArm, OrdinalEndpoint, OrdinalSpec

TESTS = {
    "proportional_odds": ("the Wald test from a proportional odds model", "Proportional odds model"),
    "wilcoxon": ("the Wilcoxon rank-sum test", "Wilcoxon test"),
}
"""In a sentence, and as a label."""
DRAWN = "Each participant’s category is drawn independently, with the probabilities of the arm."
FITTED = {
    "proportional_odds": "The model is fitted by maximum likelihood, with the standard error from the observed "
    "information. If the arms overlap in one category at most, the estimate is infinite, and the test does not reject.",
    "wilcoxon": "Ties take mid-ranks, and the variance is corrected for them. There is no continuity correction.",
}
METHODS = {
    "direct": (
        "Direct",
        "Takes the mean and the variance of the test statistic at the assumed odds ratio.",
    ),
    "whitehead": (
        "Whitehead’s formula",
        "Takes the variance of a small effect, from the arms’ mean probabilities [@whitehead1993].",
    ),
}
CONTROL_ODDS = "Control’s odds of a better category, as a multiple of those assumed"


def distribution(endpoint: OrdinalEndpoint, control: OrdinalArm) -> str:
    """The control's probabilities as they were given, with the categories' names if they have any."""
    shares = [percent(each) for each in control.probabilities or ()]
    named = [f"{share} ({text(name)})" for share, name in zip(shares, endpoint.categories or (), strict=False)]
    scaled = ", scaled to add up to 100%" if abs(sum(control.probabilities or ()) - 1) > 1e-9 else ""
    return f"{listing(named or shares)}{scaled}"


def categories(endpoint: OrdinalEndpoint, arms: Sequence[tuple[str, Sequence[float]]]) -> Table:
    """From each arm's name and probabilities."""
    names, columns = zip(*arms, strict=True)
    labels = endpoint.categories or [str(k) for k, _ in enumerate(columns[0], start=1)]
    rows = [(text(label), *map(chance, chances)) for label, *chances in zip(labels, *columns, strict=True)]
    caption = "The probability of each category, from the worst to the best."
    return Table("categories", caption, ("Category", *names), rows, "3l" + " 2r" * len(names))


def standard_error(method: str) -> str:
    """How $s$, that of the estimated log odds ratio, is found."""
    if method == "whitehead":
        return (
            r"The standard error is given by $s^2 = 3\,(1/n_0 + 1/n_1)/(1 - \sum_j \bar p_j^3)$, where "
            r"$\bar p_j$ is the probability of category $j$ in the two arms together [@whitehead1993]."
        )
    return (
        r"The variance $s^2$ is the element for $\log\theta$ in the inverse of the Fisher information "
        r"$\sum_i n_i \sum_j \nabla p_{ij} \nabla p_{ij}^\top / p_{ij}$ of the two arms, where $p_{ij}$ is the "
        "probability of category $j$ in arm $i$, and the gradient is over the model’s parameters."
    )


class Categories(MeasuredEndpoint[OrdinalSpec]):
    ENDPOINT = "an ordinal outcome"
    measure = "common odds ratio"
    symbol = r"\theta"

    @property
    def odds_ratio(self) -> float:
        return self.design.effect.ratio or math.nan

    def definition(self) -> str:
        return (
            f"the odds of a better category on {self.treated} over those on {self.control}, taken to be the same "
            "at every cut of the scale"
        )

    def on_effect_scale(self, value: float) -> str:
        return about(value, 4)

    def effect(self) -> str:
        return f"a common odds ratio of {self.stated_or_solved(self.odds_ratio)} for a better category"

    def null_values(self) -> tuple[float, float]:
        return math.exp(-self.spec.margin), math.exp(self.spec.margin)

    def treated_chances(self) -> Sequence[float]:
        return [self.design.derived[f"treated_{k}"] for k, _ in enumerate(self.spec.arms[0].distribution, start=1)]

    def outcomes(self) -> str:
        return (
            f"that on {self.control} the {len(self.treated_chances())} categories, from the worst to "
            f"the best, have the probabilities {distribution(self.spec.endpoint, self.spec.arms[0])}. Under "
            f"proportional odds, those on {self.treated} are then "
            f"{listing([chance(each) for each in self.treated_chances()])}"
        )

    def better_outcome(self) -> Iterator[Assumption]:
        yield self.derived("Better outcome", "A later category in the list", "The worst is listed first")

    def arm_assumptions(self) -> Iterator[Assumption]:
        spec, ratio = self.spec, ("Common odds ratio", self.stated_or_solved(self.odds_ratio))
        yield self.given(
            "arms.0.probabilities", f"Categories, {self.control}", distribution(spec.endpoint, spec.arms[0])
        )
        yield self.given("arms.1.odds_ratio", *ratio) if spec.effect_given else self.derived(*ratio, "Solved for")
        label = f"Chance of a better category on {self.treated} than on {self.control}, with ties split"
        yield self.derived(label, chance(self.design.derived["concordance"]))

    def effect_axis(self, explored: Exploration) -> tuple[list[float], str]:
        return explored.curves["effect"]["odds_ratio"], "True common odds ratio"

    def assumed_on_axis(self) -> float:
        return self.odds_ratio

    def effect_header(self) -> str:
        return "Estimated odds ratio"

    def varied(self) -> Labels:
        return {
            "odds_ratio": ("Common odds ratio", about),
            "control_odds": (CONTROL_ODDS, stated),
            "dropout": self.dropout_label(),
        }

    def drawn_outcomes(self) -> str:
        return DRAWN


class OrdinalTest(MeasuredAnalysis[OrdinalSpec]):
    METHODS: ClassVar[Methods] = METHODS

    endpoint: Categories

    def test_name(self) -> str:
        return TESTS[self.spec.analysis.test][0]

    def test_label(self) -> str:
        return TESTS[self.spec.analysis.test][1]

    def formula_source(self) -> str:
        if self.design.method == "whitehead":
            return "by the formula of @whitehead1993"
        if self.spec.analysis.test == "wilcoxon":
            return "from the large-sample distribution of the rank-sum statistic under proportional odds"
        return (
            "from the large-sample distribution of the Wald statistic in the proportional odds model [@mccullagh1980]"
        )

    def formula(self) -> Blocks:
        yield (
            f"Power is calculated {self.formula_source()}. The odds of lying above each category are taken to be "
            rf"$\theta$ times as high on {self.treated} as on {self.control}, which gives the probabilities in "
            "@tbl-categories. The power is"
        )
        by_ranks = self.spec.analysis.test == "wilcoxon" and self.design.method != "whitehead"
        yield from self._power_by_ranks() if by_ranks else self._power_by_odds()
        yield categories(
            self.spec.endpoint,
            [(self.control, self.spec.arms[0].distribution), (self.treated, self.endpoint.treated_chances())],
        )

    def _terms(self) -> tuple[str, str, str]:
        """What opens the key to the formula, the sizes in it, and what leads to the worked numbers."""
        alpha, (n0, n1) = tex(self.spec.hypothesis.one_sided_alpha, 6), self.design.sample_size.evaluable_per_arm
        return (
            rf"Here $\Phi$ is the standard normal distribution function; $\alpha = {alpha}$ is the one-sided "
            "significance level",
            f"$n_0 = {n0}$ and $n_1 = {n1}$ evaluable participants on {self.control} and {self.treated}",
            f"For this trial{', with the final analysis alone' if stops_early(self) else ''}, @eq-power is",
        )

    def _power_by_ranks(self) -> Blocks:
        derived, (opening, sizes, worked) = self.design.derived, self._terms()
        error = math.sqrt(
            (1 - derived["sum_of_cubes"]) / 12 * sum(1 / n for n in self.design.sample_size.evaluable_per_arm)
        )
        yield Equation(r"\Phi\left(\frac{(c - 0.5)/s - z_{1-\alpha}}{v}\right).", "power")
        yield sentences(
            f"{opening}; and $c$ is the chance of a better category on {self.treated} than on {self.control}, "
            "with ties split.",
            "Its standard error under the null hypothesis is given by "
            r"$s^2 = (1/n_0 + 1/n_1)(1 - \sum_j \bar p_j^3)/12$, "
            rf"with {sizes}, where $\bar p_j$ is the probability of category $j$ in the two arms together.",
            "The standard deviation of the statistic at the assumed effect, $v$, is found by the delta method.",
            worked,
        )
        shift = f"({tex(derived['concordance'], 5)} - 0.5)/{tex(error)} - {tex(derived['critical_value'])}"
        yield Equation(rf"\Phi\left(\frac{{{shift}}}{{{tex(derived['spread'])}}}\right) = {tex(derived['power'])}.")

    def _power_by_odds(self) -> Blocks:
        derived, direct, (opening, sizes, worked) = (
            self.design.derived,
            self.design.method != "whitehead",
            self._terms(),
        )
        two = self.kind == "equivalence"

        def power(distances: list[str], error: str, cut: str, spreads: list[str]) -> str:
            terms = (f"{distance}/{error} - {cut}" for distance in distances)
            inner = (
                rf"\frac{{{term}}}{{{spread}}}" if direct else term
                for term, spread in zip(terms, spreads, strict=False)
            )
            return " + ".join(rf"\Phi\left({each}\right)" for each in inner) + (" - 1" if two else "")

        distances, spreads = ([r"\Delta_1", r"\Delta_2"], ["v_1", "v_2"]) if two else ([r"\Delta"], ["v"])
        yield Equation(power(distances, "s", r"z_{1-\alpha}", spreads) + ".", "power")
        distance = {
            "superiority": r"$\Delta = \log\theta$",
            "non_inferiority": r"$\Delta$ is the distance from $\log\theta$ to the logarithm of the margin",
            "equivalence": r"$\Delta_1$ and $\Delta_2$ are the distances from $\log\theta$ to the logarithms of the "
            "two limits",
        }[self.kind]
        yield sentences(
            f"{opening}; {distance}; and $s$ is the standard error of the estimated log odds ratio, with {sizes}.",
            standard_error(self.design.method),
            "An estimate of $s$ is a little too large on average, so $s$ is then multiplied by "
            f"{about(derived['widening'], 5)}, "
            "which comes from a second-order expansion."
            if derived["widening"] > 1
            else None,
            f"The standard deviation of the Wald statistic, ${', '.join(spreads)}$, is not quite 1, because $s$ "
            "is estimated from the same data; it is found by the delta method."
            if direct
            else rf"Here $\sum_j \bar p_j^3 = {tex(derived['sum_of_cubes'])}$.",
            worked,
        )
        benefit = math.log(self.endpoint.odds_ratio)
        numbers = [tex(self.spec.margin + sign * benefit) for sign in ((1, -1) if two else (1,))]
        found = [tex(derived[key]) for key in ("spread", "spread_upper") if key in derived]
        filled = power(numbers, tex(derived["standard_error"]), tex(derived["critical_value"]), found)
        yield Equation(f"{filled} = {tex(derived['power'])}.")

    def sequential_power(self) -> str:
        return LOOK_BY_LOOK

    def bound_caveat(self) -> str:
        return (
            "The rule on the scale of the odds ratio is a guide: it takes the control’s categories to fill as assumed."
        )

    def simulated_analysis(self, conduct: str | None) -> str:
        return super().simulated_analysis(sentences(FITTED[self.spec.analysis.test], conduct))


writer = Composition(Categories, OrdinalTest, Parallel, OneComparison)
