"""What the tests of paired, crossover and one-arm trials word alike."""

from collections.abc import Sequence
from typing import Any

from trialplan.report.core.analysis import LOOK_BY_LOOK, ComparedAnalysis
from trialplan.report.document import Table
from trialplan.report.within.endpoint import W, WithinEndpoint
from trialplan.report.words import figures, fixed
from trialplan.results.within import WithinDesign
from trialplan.spec.within.common import FEWEST_PER_SEQUENCE


class WithinAnalysis(ComparedAnalysis[W]):
    design: WithinDesign
    endpoint: WithinEndpoint[Any]

    @property
    def enumerated(self) -> bool:
        """Whether the chances with looks are sums over all the results."""
        return False

    def sequential_power(self) -> str:
        equal = "A look has as many from each sequence. " * (self.spec.design.type == "crossover")
        return f"{equal}{LOOK_BY_LOOK} What follows is that formula for the final analysis, as if it were the only one."

    def box(self) -> str:
        return self.test_label()

    def rounding(self) -> str:
        size, unrounded = self.design.sample_size, self.design.unrounded.sample_size
        if self.design.solved_for != "sample_size":
            return f"The total of {size.total:,} was fixed in advance."
        who = f"{'evaluable ' * (size.evaluable != size.total)}participants"
        even = "even" if self.spec.design.type == "crossover" else "whole"
        if size.evaluable == FEWEST_PER_SEQUENCE * self.spec.sequences:
            return f"The smallest size that is considered, {size.evaluable} {who}, already has the target power."
        if self.spec.interim and not self.enumerated:
            return (
                f"With the {self.interims}, the trial reaches the target power at {fixed(unrounded, 2)} {who}. The "
                f"next "
                f"{even} number that has the target power is {size.evaluable:,}."
            )
        if self.spec.interim or unrounded == size.evaluable:
            return f"A search over {even} numbers reaches the target power at {size.evaluable:,} {who}."
        return (
            f"The formula reaches the target power at {fixed(unrounded, 2)} {who}, and the next {even} number is "
            f"{size.evaluable:,}."
        )

    def rule_table(self, statistic: str, bounds: Sequence[tuple[str, str]]) -> Table:
        """`bounds` has the statistic's bound and the p-value's: for a benefit, and then facing the other way."""
        look, (harmful, opposite) = (
            self.design.looks[0],
            map(self.endpoint.on_effect_scale, self.endpoint.null_values()),
        )
        claims = [f"{self.treated} is {self.claim()[0]}", f"{self.treated} is inferior"]
        if self.kind == "equivalence":
            claims = [f"Above {harmful}", f"Below {opposite}"]
        estimates = look.efficacy_effect, look.efficacy_effect_other
        digits = 4 if self.spec.on_ratios and self.kind == "equivalence" else 3
        rows = [
            (claim, bound, f"≤ {p}", "Out of reach" if estimate is None else f"{sign} {figures(estimate, digits)}")
            for claim, (bound, p), sign, estimate in zip(
                claims, bounds, "≥≤"[:: self.endpoint.better], estimates, strict=False
            )
        ]
        columns = "Conclusion", f"${statistic}$", f"$p$, {self.sided}", self.endpoint.effect_header()
        return Table("rules", "The decision rule.", columns, rows, "34l 13r 18r 35r")
