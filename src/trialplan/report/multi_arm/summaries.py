"""What is said of several arms' restricted mean survival times, or of their survival at a milestone."""

from collections.abc import Iterator
from typing import ClassVar

from trialplan.report.comparative import ComparativeWriter, Composition
from trialplan.report.core import survival_model as model
from trialplan.report.document import Blocks, Equation
from trialplan.report.multi_arm.joint import JointAnalysis, JointTest
from trialplan.report.multi_arm.layout import SeveralArms
from trialplan.report.multi_arm.survival import CurvesByArm, GlobalLogrank
from trialplan.report.parts import Methods, Rows
from trialplan.report.words import about, capital, fixed, listing, percent, sentences, text
from trialplan.report.writer import Assumption
from trialplan.results.multi_arm import AtHorizon, MultiArmDesign
from trialplan.spec.multi_arm.survival import ManySurvivalSpec


class SummariesByArm(CurvesByArm):
    SYMBOL = r"\mu"

    @property
    def at_horizon(self) -> AtHorizon:
        assert self.design.horizon is not None
        return self.design.horizon

    @property
    def restricted_mean(self) -> bool:
        return self.spec.analysis.test == "rmst"

    @property
    def quantity(self) -> str:
        horizon = self.time(self.spec.analysis.tau, True)
        return (
            f"restricted mean survival time to {horizon}" if self.restricted_mean else f"share event-free at {horizon}"
        )

    @property
    def unit(self) -> str:
        """Of a difference."""
        return self.spec.time_unit if self.restricted_mean else "percentage points"

    def in_unit(self, value: float) -> float:
        return value if self.restricted_mean else 100 * value

    def _values(self) -> list[str]:
        return [about(value, 4) if self.restricted_mean else percent(value, 3) for value in self.at_horizon.values]

    def effect_rows(self) -> Rows:
        yield from super().effect_rows()
        unit = f" {self.unit}" * self.restricted_mean
        yield f"{capital(self.quantity)}, control first", f"{listing(self._values())}{unit}"

    def assumed_outcomes(self) -> str:
        unit = f" {self.unit}" * self.restricted_mean
        values = [f"{value}{unit} on {text(name)}" for value, name in zip(self._values(), self.spec.names, strict=True)]
        return f"{super().assumed_outcomes()} The {self.quantity} is then {listing(values)}."

    def outcome_assumptions(self) -> Iterator[Assumption]:
        yield from super().outcome_assumptions()
        yield self.given("analysis.tau", "Horizon", self.time(self.spec.analysis.tau, True))

    def arm_columns(self) -> dict[str, list[str]]:
        return super().arm_columns() | {
            "At risk at the horizon": [fixed(number, 1) for number in self.at_horizon.at_risk],
            f"Restricted mean ({self.unit})" if self.restricted_mean else "Event-free": self._values(),
            "Standard error": [about(self.in_unit(error)) for error in self.at_horizon.standard_errors],
        }

    def null_remark(self) -> str:
        through = f"That is a constant hazard ratio of {about(self.at_horizon.null_hazard_ratio)}."
        return sentences(through if self.spec.margin else None, super().null_remark())

    @property
    def reference(self) -> str:
        return "[@royston2013]" if self.restricted_mean else "[@kaplan1958]"

    def estimates(self) -> str:
        return (
            rf"Let $\hat\mu_k$ be the Kaplan–Meier estimate of the {self.quantity} in arm $k$, and $\hat v_k$ its "
            "variance by Greenwood’s formula."
        )

    def variances(self) -> Blocks:
        """Under the assumptions."""
        lost = (
            r"the area under its curve from $t$ to $t^*$" if self.restricted_mean else r"its share event-free at $t^*$"
        )
        yield (
            rf"{self.densities()} With $t^*$ for the horizon and $A_k(t)$ for {lost}, the arm’s estimate among $N$ "
            f"participants in all has the variance {self.reference}"
        )
        yield Equation(r"v_k = \frac{1}{N} \int_0^{t^*} \frac{A_k^2 \lambda_k}{q_k y_k}\,dt.", "variance")
        yield "@tbl-arms has each arm’s assumed value and standard error."


class GlobalWald(JointAnalysis[ManySurvivalSpec]):
    METHODS: ClassVar[Methods] = {"direct": ("Direct", "Integrates the variance of each arm’s estimate.")}

    endpoint: SummariesByArm

    def test_name(self) -> str:
        kind = "Wald test for trend in" if self.spec.doses else "global Wald test of"
        return f"the {self.endpoint.stratification()}{kind} the Kaplan–Meier estimates"

    def scores(self) -> Blocks:
        yield (
            rf"{self.endpoint.estimates()} Each has the weight $w_k = 1/\hat v_k$, and $\bar\mu$ is their weighted "
            rf"mean. "
            r"With $\delta_{kl}$ equal to 1 if $k = l$ and 0 otherwise, the scores and their null covariance are"
        )
        yield Equation(
            r"U_k = w_k (\hat\mu_k - \bar\mu), \qquad V_{kl} = w_k \left(\delta_{kl} - w_l \Big/ \sum_j w_j\right).",
            "scores",
        )

    def integrals(self) -> Blocks:
        return self.endpoint.variances()

    def variance(self) -> str:
        return "variance is taken to be that under the null hypothesis, which treats the weights as known."

    def simulated_data(self, conduct: str | None) -> Blocks:
        analysed = f"Each trial is analysed with {self.test_name()} {self.endpoint.analysed_when()}."
        yield sentences("**Data and analysis.**", model.drawn(self.spec), analysed)

    def formula_source(self) -> str:
        return f"from the large-sample variance of the Kaplan–Meier estimates {self.endpoint.reference}"


def writer(spec: ManySurvivalSpec, design: MultiArmDesign) -> ComparativeWriter:
    """For several arms' times to an event, by either kind of test."""
    if spec.analysis.on_curves:
        return Composition(SummariesByArm, GlobalWald, SeveralArms, JointTest)(spec, design)
    return Composition(CurvesByArm, GlobalLogrank, SeveralArms, JointTest)(spec, design)
