"""What is said of any test of one treatment, be it against a parallel arm, within participants or against a value."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import ClassVar, TypeVar

from trialplan.report import charts
from trialplan.report.core import hypotheses, tables
from trialplan.report.document import Blocks, Figure
from trialplan.report.words import capital, chance, percent, sentences, text
from trialplan.report.writer import Assumption, Writer
from trialplan.results.exploration import Exploration
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.two_arms import ParallelSpec
from trialplan.spec.within.common import WithinSpec

S = TypeVar("S", bound=ParallelSpec | WithinSpec)
D = TypeVar("D", bound=ParallelDesign)
_CLAIMS = {
    "superiority": ("superior", "superiority"),
    "non_inferiority": ("non-inferior", "non-inferiority"),
    "equivalence": ("equivalent", "equivalence"),
}


class Comparison(Writer[S, D]):
    ENDPOINT: ClassVar[str]
    """The kind of endpoint, to follow "The primary endpoint is"."""
    METHODS: ClassVar[dict[str, tuple[str, str]]]
    """Each calculation's name, and how it works."""

    # What a subclass supplies.

    @property
    @abstractmethod
    def treated(self) -> str: ...

    @property
    @abstractmethod
    def measure(self) -> str:
        """The effect's name."""

    @property
    @abstractmethod
    def symbol(self) -> str: ...

    @abstractmethod
    def definition(self) -> str:
        """What the symbol stands for."""

    @abstractmethod
    def effect(self) -> str:
        """The assumed effect, with its article."""

    @abstractmethod
    def null_values(self) -> tuple[float, float]:
        """The effect at the harmful edge of the null hypothesis, and at the opposite one."""

    @abstractmethod
    def aim(self) -> str: ...

    @abstractmethod
    def test_name(self) -> str:
        """With its article."""

    @abstractmethod
    def test_sentence(self) -> str: ...

    @abstractmethod
    def assumed_outcomes(self) -> str: ...

    @abstractmethod
    def outcome_assumptions(self) -> Iterator[Assumption]: ...

    @abstractmethod
    def formula(self) -> Blocks: ...

    @abstractmethod
    def formula_source(self) -> str:
        """To follow "was calculated"."""

    @abstractmethod
    def varied(self) -> tables.Labels: ...

    # Phrases.

    @property
    def kind(self) -> str:
        return self.spec.hypothesis.type

    @property
    def better(self) -> int:
        """+1 if higher values of the effect favour the treatment, and −1 if lower ones do."""
        return self.design.effect.direction

    @property
    def sided(self) -> str:
        return "two-sided" if self.spec.hypothesis.two_sided else "one-sided"

    @property
    def solved(self) -> str:
        """What was solved for. With a margin, an effect is not there to be detected."""
        effect = "detectable effect" if self.kind == "superiority" else "least favourable effect"
        names = {"effect": effect, "accrual_duration": "recruitment period", "follow_up": "follow-up"}
        names |= {"clusters": "number of clusters"}
        return names.get(self.design.solved_for, self.design.solved_for.replace("_", " "))

    def claim(self) -> tuple[str, str]:
        """What the trial sets out to show, as an adjective and as a noun."""
        return _CLAIMS[self.kind]

    def margin_sentence(self) -> str | None:
        return None

    def level(self) -> str:
        alpha = percent(self.spec.hypothesis.alpha)
        return f"{alpha} for each one-sided test" if self.kind == "equivalence" else f"{alpha}, {self.sided}"

    def test_label(self) -> str:
        return capital(self.test_name().removeprefix("the "))

    def effect_label(self) -> str:
        return capital(self.effect().partition(" ")[2])

    def power(self) -> str:
        return chance(self.design.power)

    def type_i(self, error: float) -> str:
        """A calculated type I error, with its sides."""
        hypothesis, shown = self.spec.hypothesis, percent(error, 3)
        if hypothesis.counts_both_tails:
            return f"{shown} (two-sided)"
        return f"{percent(error / 2, 3)} one-sided ({shown} as a two-sided level)" if hypothesis.two_sided else shown

    def error_rates(self) -> str:
        """A sentence without its full stop."""
        error = self.type_i(self.design.type_i_error)
        return f"Under the assumptions the power is {self.power()}, and the calculated type I error is {error}"

    def power_sentence(self) -> str:
        target = self.spec.hypothesis.power
        whose = "planned size is chosen for" if self.design.reestimation else "target is"
        asked = "" if target is None or chance(target) == self.power() else f" (the {whose} {percent(target)})"
        goal = "detect" if self.kind == "superiority" else f"show {self.claim()[1]}, assuming"
        return f"This gives {self.power()} power{asked} to {goal} {self.effect()}."

    # Sections, and their common parts.

    def objective(self) -> Blocks:
        symbol, (harmful, opposite) = self.symbol, self.null_values()
        both, other = self.spec.hypothesis.counts_both_tails, opposite if self.kind == "equivalence" else None
        defined = f"With ${symbol}$ for {self.definition()}, the hypotheses are"
        yield sentences(self.aim(), self.margin_sentence(), defined)
        yield hypotheses.equation(symbol, harmful, self.better, both_tails=both, other=other)
        favours = f"{'Higher' if self.better > 0 else 'Lower'} values of ${symbol}$ favour {self.treated}."
        one_tail = "Power counts only rejections in that direction."
        yield sentences(self.test_sentence(), favours if other is None else None, one_tail if both else None)

    def hypothesis_assumptions(self) -> Iterator[Assumption]:
        name, target = self.spec.endpoint.name, self.spec.hypothesis.power
        if name:
            yield self.given("endpoint.name", "Primary endpoint", text(name), evidence=False)
        yield self.given("hypothesis.type", "Hypothesis", capital(self.claim()[1]), evidence=False)
        yield self.given("hypothesis.alpha", "Significance level", self.level(), evidence=False)
        if target is None:
            yield self.derived("Power", self.power(), "Solved for")
        else:
            yield self.given("hypothesis.power", "Target power", percent(target), evidence=False)

    def power_curves(self, by_effect: charts.Draw, by_size: charts.Draw, proviso: str = "", remark: str = "") -> Blocks:
        """`proviso` qualifies the type I error, and `remark` the curves."""
        yield sentences(
            f"{self.error_rates()}{proviso}.",
            "@fig-power shows how power changes with the true effect and with the size of the trial.",
            remark,
        )
        yield Figure(
            "power",
            "Power against the true effect, for the trial as planned (left), and against its size, for the assumed "
            "effect (right). The dot is this design.",
            "Two power curves, one against the effect and one against the sample size, with the planned design marked.",
            [by_effect, by_size],
        )

    def sensitivity_opening(self, explored: Exploration, basis: str = "") -> str:
        worst = min(explored.sensitivity, key=lambda row: row.power)
        label, show = self.varied()[worst.assumption]
        lowest = f"The lowest power in it is {chance(worst.power)}, when “{label}” is {show(worst.value)}."
        return f"{tables.one_at_a_time(explored, basis)} {lowest}"

    def other_methods(self, explored: Exploration) -> Blocks:
        if len(explored.other_methods) > 1 or self.design.search:
            each = tables.each_method(explored, ", without re-estimation" if self.design.reestimation else "")
            yield f"Other software may give another size because it uses another method. {each}"
            yield tables.other_methods(explored, self.METHODS)
