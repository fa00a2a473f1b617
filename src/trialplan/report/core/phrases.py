"""The phrases from which a parallel trial's text is built. A subclass supplies those for its endpoint."""

from abc import abstractmethod
from typing import TypeVar

from trialplan.report.core.comparison import Comparison
from trialplan.report.core.two_arms import TwoArms
from trialplan.report.words import (
    about,
    count,
    figures,
    fixed,
    mid_sentence,
    percent,
    span,
    stated,
)
from trialplan.results.exploration import Exploration
from trialplan.results.parallel import Look, ParallelDesign
from trialplan.spec.hypothesis import DerivedMargin
from trialplan.spec.two_arms import ParallelSpec

P = TypeVar("P", bound=ParallelSpec)
LOOK_BY_LOOK = (
    "Each bound is given the chance of being crossed that the formula below gives a single analysis of that look’s "
    "size, and the looks are joined with the correlation above. The power is the chance of crossing an efficacy bound."
)
"""How the power with interim looks is found, unless an endpoint has its own way."""


class Phrases(TwoArms[P, ParallelDesign], Comparison[P, ParallelDesign]):
    shared_draws = True
    """Whether a search by simulation gives every size the same random numbers."""

    # What a subclass supplies.

    @abstractmethod
    def on_effect_scale(self, value: float) -> str:
        """A margin or a bound, with its unit."""

    @abstractmethod
    def analysis_timing(self) -> str | None: ...

    @abstractmethod
    def analysis_box(self) -> str: ...

    @abstractmethod
    def rounding(self) -> str: ...

    @abstractmethod
    def effect_axis(self, explored: Exploration) -> tuple[list[float], str]:
        """The effects of the power curve as they are shown, and their label in plain text."""

    @abstractmethod
    def assumed_on_axis(self) -> float: ...

    @abstractmethod
    def effect_header(self) -> str: ...

    def effect_number(self, value: float) -> str:
        """An estimate under that header."""
        return figures(value)

    def sequential_power(self) -> str:
        """How the power with interim looks follows from the formula that comes next."""
        return (
            r"The drift is taken as $\eta = (z_{1-\alpha} + \Phi^{-1}(\Pi))\sqrt{R}$, where $\Pi$ is the power "
            "of a single analysis with $1/R$ of the information, and the power is the chance of crossing an efficacy "
            "bound at that drift. What follows is the calculation for that single analysis."
        )

    def follow_up_label(self) -> str:
        return "Follow-up after the last entry"

    @abstractmethod
    def bound_caveat(self) -> str:
        """Why a bound on the effect scale is approximate."""

    # Phrases.

    @property
    def estimates(self) -> bool:
        """Whether the test has an estimate on whose scale a bound can be put."""
        return True

    @property
    def public(self) -> bool:
        return self.spec.report.audience == "public"

    @property
    def counted(self) -> str:
        """What the information is counted in."""
        return "participants"

    def count_at(self, look: Look) -> int:
        """How many of those an analysis has."""
        return look.events or look.sample_size

    def mean_size(self, assumed: str, null: str) -> str:
        """A sentence, from the mean numbers of participants of a trial that can stop early."""
        counting = "counting all who have entered when it stops"
        if self.design.accrual_duration is None:
            counting = "if nobody is still awaiting an outcome when it stops"
        return f"On average it randomizes {assumed} and {null} participants respectively, {counting}."

    @property
    def dated(self) -> bool:
        """Whether analyses fall on dates, not at counts."""
        return False

    def z_beside_t(self) -> str | None:
        if self.spec.interim and self.design.looks[0].degrees_of_freedom:
            return "The $z$ is the normal deviate that has the same $p$-value as the *t* statistic."
        return None

    def time_number(self, length: float) -> str:
        return fixed(length, 1) if length >= 10 else about(length)

    def planned_power(self) -> float:
        """Before any re-estimation."""
        return self.design.reestimation.planned_power if self.design.reestimation else self.design.power

    def time(self, length: float, exact: bool = False) -> str:
        return span(length, self.spec.time_unit, 6 if exact else 3)

    def date(self, time: float | None) -> str:
        """An analysis's time, with its unit. One that the protocol fixes keeps all its digits."""
        time = time or 0.0
        return self.time(time, self.dated and abs(time - round(time, 3)) < 1e-9)

    @property
    def success(self) -> str:
        """What the trial stops for at an efficacy bound."""
        return "equivalence" if self.kind == "equivalence" else "efficacy"

    @property
    def interims(self) -> str:
        return "interim analysis" if len(self.design.looks) == 2 else "interim analyses"

    def futility_ignored(self) -> str:
        """To follow the type I error."""
        futility = self.spec.interim and self.spec.interim.futility
        return " if the futility bounds are ignored" if futility and not futility.binding else ""

    def a_measure_of(self, value: str) -> str:
        return f"{'an' if self.measure[0] in 'aeiou' else 'a'} {self.measure} of {value}"

    def margin(self) -> str:
        if self.kind == "equivalence":
            return " to ".join(map(self.on_effect_scale, sorted(self.null_values())))
        return self.on_effect_scale(self.design.effect.margin or 0.0)

    def aim(self) -> str:
        endpoint = self.spec.endpoint.name
        opening = f"The primary endpoint is {mid_sentence(endpoint) if endpoint else self.ENDPOINT}"
        aim = f"The trial is designed to show that {self.treated} is {self.claim()[0]} to {self.control}"
        if self.kind == "equivalence":
            low, high = map(self.on_effect_scale, sorted(self.null_values()))
            aim += f", meaning that the {self.measure} lies between {low} and {high}"
        elif self.kind == "non_inferiority":
            aim += f", with a margin of {self.margin()} for the {self.measure}"
            aim += f", where {'higher' if self.better > 0 else 'lower'} values are better"
        return f"{opening.removesuffix('.')}. {aim}."

    def test_sentence(self) -> str:
        alpha, compared = percent(self.spec.hypothesis.alpha), f"The arms will be compared by {self.test_name()}"
        if self.kind == "equivalence":
            return (
                f"{compared}, as two one-sided tests, each at {'an overall' if self.spec.interim else 'a'} "
                f"significance level of {alpha}."
            )
        return f"{compared} at {'an overall' if self.spec.interim else 'a'} {self.sided} significance level of {alpha}."

    def margin_sentence(self) -> str | None:
        margin = self.spec.hypothesis.margin
        if not isinstance(margin, DerivedMargin):
            return None
        historical = self.a_measure_of(self.on_effect_scale(margin.historical_effect))
        scale = ", on the logarithmic scale" if self.measure.endswith("ratio") else ""
        preserved = f"{percent(margin.preserve)} of the control’s historical effect"
        return f"The margin preserves {preserved}, {historical}{scale} [@fda2016]."

    def accrual_period(self) -> str:
        given = self.spec.accrual is not None and self.spec.accrual.length is not None
        return f"{'' if given else 'about '}{self.time(self.design.accrual_duration or 0.0, given)}"

    def size_sentence(self) -> str:
        period = f", over {self.accrual_period()}" if self.design.accrual_duration else ""
        size, verb = self.design.sample_size.total, "will randomize"
        if self.design.reestimation and not self.design.events:
            verb = "is planned to randomize"
        elif self.design.expected_sample_size.h0 + self.design.expected_sample_size.h1 < 2 * size - 0.5:
            verb += " up to"
        return f"The trial {verb} {count(size, 'participant')}{self.allotted()}{period}."

    def stated_or_solved(self, value: float) -> str:
        return about(value) if self.design.solved_for == "effect" else stated(value)
