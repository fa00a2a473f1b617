"""The phrases for the level, the power and the errors of one comparison."""

from typing import Any, ClassVar

from trialplan.report.core import attained, calibration
from trialplan.report.core.analysis import ComparedAnalysis
from trialplan.report.core.endpoint import ComparedEndpoint
from trialplan.report.core.layout import ComparedLayout
from trialplan.report.parts import ProcedureWords
from trialplan.report.words import capital, chance, percent, sentences
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.hypothesis import DerivedMargin


class Phrases(ProcedureWords[Any, ParallelDesign]):
    TESTED: ClassVar[str] = "The trial"
    """What a stopping rule stops."""

    endpoint: ComparedEndpoint[Any]
    analysis: ComparedAnalysis[Any]
    layout: ComparedLayout[Any]

    def level(self) -> str:
        alpha = percent(self.spec.hypothesis.alpha)
        return f"{alpha} for each one-sided test" if self.kind == "equivalence" else f"{alpha}, {self.sided}"

    def type_i(self, error: float) -> str:
        """A calculated type I error, with its sides."""
        hypothesis, shown = self.spec.hypothesis, percent(error, 3)
        if hypothesis.counts_both_tails:
            return f"{shown} (two-sided)"
        return f"{percent(error / 2, 3)} one-sided ({shown} as a two-sided level)" if hypothesis.two_sided else shown

    def power_sentence(self) -> str:
        target = self.spec.hypothesis.power
        whose = "planned size is chosen for" if self.design.reestimation else "target is"
        asides = [f"{named} by the formula"] if (named := attained.by_formula(self)) else []
        asides += [f"the {whose} {percent(target)}"] if target and chance(target) != self.power() else []
        asked = f" ({'; '.join(asides)})" if asides else ""
        goal = "detect" if self.kind == "superiority" else f"show {self.claim()[1]}, assuming"
        return f"This gives {self.power()} power{asked} to {goal} {self.endpoint.effect()}."

    @property
    def success(self) -> str:
        """What the trial stops for at an efficacy bound."""
        return "equivalence" if self.kind == "equivalence" else "efficacy"

    def futility_ignored(self) -> str:
        """To follow the type I error."""
        futility = self.spec.interim and self.spec.interim.futility
        return " if the futility bounds are ignored" if futility and not futility.binding else ""

    def error_rates(self) -> str:
        error = f"{self.type_i((self.design.attained or self.design).type_i_error)}{self.futility_ignored()}"
        how = "simulated" if self.design.calibration and self.design.calibration.iterations else "calculated"
        return f"Under the assumptions the power is {self.power()}, and the {how} type I error is {error}."

    def test_sentence(self) -> str:
        return sentences(self.layout.test_sentence(), calibration.sentence(self), self.analysis.details())

    def derived_margin(self) -> str | None:
        """Where the margin comes from, as a clause."""
        margin = self.spec.hypothesis.margin
        if not isinstance(margin, DerivedMargin):
            return None
        historical = self.endpoint.a_measure_of(self.endpoint.on_effect_scale(margin.historical_effect))
        scale = ", on the logarithmic scale" if self.endpoint.measure.endswith("ratio") else ""
        preserved = f"{percent(margin.preserve)} of the control’s historical effect"
        return f"the margin preserves {preserved}, {historical}{scale} [@fda2016]"

    def margin_sentence(self) -> str | None:
        return f"{capital(clause)}." if (clause := self.derived_margin()) else None
