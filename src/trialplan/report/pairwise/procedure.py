"""The method, rule and characteristics of a trial that compares each arm with the control."""

from trialplan.report import charts
from trialplan.report.core import attained
from trialplan.report.document import Blocks, Equation, Figure, Table
from trialplan.report.pairwise.phrases import POWERS, PairwisePhrases, powered
from trialplan.report.parts import Methods
from trialplan.report.words import about, chance, count, fixed, percent, sentences, text
from trialplan.results.exploration import Exploration
from trialplan.results.pairwise import Comparison

_AIMS = {
    "each": "Sized for the power of the weakest comparison on its own.",
    "any": "Sized for the power to find at least one of the arms that work.",
    "all": "Sized for the power to find every arm that works.",
}


class AgainstControl(PairwisePhrases):
    @property
    def symbol(self) -> str:
        return "T" if self.design.degrees_of_freedom else "Z"

    def method(self) -> Blocks:
        yield from self.analysis.scores()
        yield from self._both_limits() if self.kind == "equivalence" else self._critical_value()
        yield from self._power()
        design, size = self.design, self.design.sample_size
        lost = set(design.dropout_per_arm or [0.0])
        if raised := attained.raised(self):
            yield f"**Rounding.** {raised}"
        elif design.solved_for == "sample_size" and len(lost) == 1 and (share := lost.pop()):
            yield (
                f"**Rounding.** The target power needs {fixed(design.unrounded.sample_size, 1)} evaluable "
                f"participants, or {size.evaluable:,} in the allocation ratio. That is divided by "
                f"{about(1 - share, 6)} to allow for dropout, and the next number that keeps the ratio is "
                f"{size.total:,}."
            )
        else:
            yield from self.layout.rounded(self.endpoint.rounding() or self.rounding())
        yield from attained.method(self)

    def protocol_method(self) -> str:
        return sentences(super().protocol_method(), attained.for_protocol(self))

    def rounding(self) -> str | None:
        size = self.design.sample_size
        return "The number expected to be evaluable is rounded down in each arm." * (size.evaluable != size.total)

    def _both_limits(self) -> Blocks:
        design, symbol = self.design, self.symbol
        yield (
            f"That is the test against one limit. The statistic ${symbol}'_k$ tests the opposite limit in the same "
            f"way, "
            "and is positive on the inner side of it too."
        )
        yield (
            f"**Critical value.** Both of an arm’s tests must reject, so the level is not divided between them. The "
            f"Bonferroni correction divides {self.level()} among the {len(design.comparisons)} comparisons, which "
            f"gives "
            f"$c = {fixed(design.critical_value, 3)}$, and holds the familywise error at whichever limit each arm lies."
        )

    def _critical_value(self) -> Blocks:
        design, hypothesis, df = self.design, self.spec.hypothesis, self.design.degrees_of_freedom
        number, cut = len(design.comparisons), "cS" if df else "c"
        yield (
            "**Critical value.** The statistics share the control, so under the null hypotheses those of arms $k$ "
            rf"and $l$ have {'numerators with ' if df else ''}correlation $a_k a_l$. With $\Phi$ and $\phi$ for the "
            "standard normal distribution and density, the familywise error of a critical value $c$ is [@dunnett1955]"
        )
        term = r"\Phi\left(\frac{%s - a_k u}{\sqrt{1 - a_k^2}}\right)"
        inside = rf"\left[{term % cut} - {term % f'-{cut}'}\right]" if hypothesis.two_sided else term % cut
        mean = r"\mathrm{E}_S " if df else ""
        yield Equation(rf"1 - {mean}\int \prod_{{k=1}}^{{{number}}} {inside} \phi(u) \, du.", "familywise")
        value = f"$c = {fixed(design.critical_value, 3)}$"
        found = f"Dunnett’s procedure sets this to {percent(hypothesis.alpha)}, which gives {value}."
        if design.comparison == "bonferroni":
            found = (
                f"The Bonferroni correction divides {percent(hypothesis.alpha)} among the {number} comparisons, which "
                f"gives {value} and a familywise error of {percent(design.type_i_error, 3)}."
            )
        yield sentences(
            f"The mean is over $S$, the estimated SD as a multiple of the true one, on {df:,} degrees of freedom."
            if df
            else None,
            found,
        )

    def _power(self) -> Blocks:
        design, df = self.design, self.design.degrees_of_freedom
        if df:
            law = (
                r"$T_k$ has a non-central $t$ distribution with non-centrality $m_k$, its value at the assumed "
                r"means and SD, so its power is $\mathrm{E}_S \, \Phi(m_k - cS)$"
            )
        else:
            law = r"$Z_k$ is taken to be normal with mean $m_k$ and SD $s_k$, so its power is $\Phi((m_k - c)/s_k)$"
        joint = (
            "The powers for at least one comparison and for all are integrals like @eq-familywise, with these means "
            "and the correlations that hold under the assumptions."
        )
        if self.kind == "equivalence":
            scaled, spreads = ("cS", ("", "")) if df else ("c", ("/s_k", "/s'_k"))
            both = rf"\max(0, \Phi((m_k - {scaled}){spreads[0]}) + \Phi((m'_k - {scaled}){spreads[1]}) - 1)"
            law = (
                "the two statistics have non-centralities $m_k$ and $m'_k$, and $S$ is the estimated SD as a multiple "
                "of "
                f"the true one, on {df:,} degrees of freedom"
                if df
                else "the two statistics are taken to be normal, with means $m_k$ and $m'_k$ and SDs $s_k$ and $s'_k$"
            )
            mean = r"\mathrm{E}_S " * bool(df)
            law += (
                rf". With $\Phi$ for the standard normal distribution function, both reach $c$ with chance "
                rf"${mean}{both}$"
            )
            joint = (
                "Given the control’s result, the comparisons are independent, so the powers for at least one and for "
                "all are integrals over it [@dunnett1955]."
            )
        yield sentences(
            f"**Power.** Under the assumptions {law}. @tbl-comparisons has this trial’s values.",
            joint if self.several else None,
            "Every integral is found by Gauss–Legendre quadrature, without random numbers.",
        )
        columns = {
            "Comparison": [f"{k}: {text(name)}" for k, name in enumerate(self.spec.names[1:], start=1)],
            "$a_k$": [fixed(each.null_loading, 3) for each in design.comparisons],
            "$m_k$": [fixed(each.mean_z, 3) for each in design.comparisons],
            **({} if df else {"$s_k$": [fixed(each.sd_z, 3) for each in design.comparisons]}),
            **self._opposite_columns(),
            f"Chance of being found {self.finding}": [chance(each.power) for each in design.comparisons],
        }
        rows, layout = list(zip(*columns.values(), strict=True)), "3l" + " 1r" * (len(columns) - 2) + " 3r"
        yield Table("comparisons", f"Each arm against {text(self.spec.names[0])}.", list(columns), rows, layout)

    def _opposite_columns(self) -> dict[str, list[str]]:
        if self.kind != "equivalence":
            return {}
        means = {"$m'_k$": [fixed(each.mean_z_other or 0.0, 3) for each in self.design.comparisons]}
        sds = {"$s'_k$": [fixed(each.sd_z_other or 0.0, 3) for each in self.design.comparisons]}
        return means if self.design.degrees_of_freedom else means | sds

    def _estimates(self, each: Comparison) -> str:
        """Those with which an arm succeeds."""
        first, other, shown = each.efficacy_effect, each.efficacy_effect_other, self.analysis.effect
        if first is not None and self.kind != "equivalence":
            return f"{'≥' if self.analysis.sign > 0 else '≤'} {shown(first)}"
        if first is None or other is None or self.analysis.sign * (other - first) < 0:
            return "Out of reach"
        return f"{shown(min(first, other))} to {shown(max(first, other))}"

    def decision_rules(self) -> Blocks:
        design, statistic, cut = self.design, f"${self.symbol}_k$", fixed(self.design.critical_value, 3)
        if self.kind == "equivalence":
            statistic = rf"$\min({self.symbol}_k, {self.symbol}'_k)$"
        estimated = any(each.efficacy_effect is not None for each in design.comparisons)
        yield sentences(
            f"There is one analysis, of the arms in @tbl-arms. An arm is declared {self.finding} if its {statistic} is "
            f"at least {cut}, whatever the other comparisons show (@tbl-rules).",
            f"It is declared inferior if {statistic} is at most −{cut}." if self.spec.hypothesis.two_sided else None,
            self.analysis.estimate_caveat() if estimated else None,
            "The critical value is that for the planned numbers in each arm; if they turn out to differ much, it "
            "should be recalculated from those analysed."
            if design.comparison == "dunnett"
            else None,
        )
        yield self.layout.arms_table()
        rows = [
            [
                text(name),
                f"≥ {cut}",
                f"≤ {self.nominal()}",
                self._estimates(each),
            ][: 3 + estimated]
            for name, each in zip(self.spec.names[1:], design.comparisons, strict=True)
        ]
        header = ["Arm", statistic, f"Unadjusted $p$, {self.sided}", self.analysis.effect_name()][: 3 + estimated]
        yield Table("rules", f"When an arm is declared {self.finding}.", header, rows, "3l 2r 3r" + " 3r" * estimated)

    def characteristics(self, explored: Exploration) -> Blocks:
        labels = {"each": "Weakest comparison", "any": "At least one", "all": "All"} if self.several else {"each": ""}
        yield sentences(
            self.left_out(),
            self.powers(),
            "@fig-power shows how power changes with the size.",
            self._false_findings(),
        )
        yield self.layout.power_figure(explored, labels)
        yield from self._allocation(explored)

    def _false_findings(self) -> str:
        error = percent((self.design.attained or self.design).type_i_error, 3)
        unadjusted = f"{'about ' * bool(self.design.attained)}{percent(self.design.unadjusted_error, 3)}"
        if self.kind == "equivalence":
            return f"Wherever the arms lie, the chance of at least one false finding of equivalence is at most {error}."
        return (
            f"If every arm is {'at the margin' if self.spec.margin else 'like the control'}, the chance of at least "
            f"one false finding is {error}; without adjustment it would be {unadjusted}."
        )

    def _allocation(self, explored: Exploration) -> Blocks:
        if (best := self.design.best_allocation) is None:
            return
        curve, ratio = explored.curves["allocation"], self.spec.ratio
        arm = "an experimental arm" + " of average size" * (len(set(ratio[1:])) > 1)
        saving = "less than 0.1%" if best.unrounded_saving < 0.0005 else chance(best.unrounded_saving)
        whole = "None of the nearest ratios in small whole numbers does better than the planned one."
        if best.saving:
            whole = (
                f"In small whole numbers, a ratio of {':'.join(map(str, best.ratio))} needs "
                f"{count(best.sample_size, 'participant')}, which is {best.saving:,} fewer than {self.layout.ratio()} "
                f"needs. "
                "The design, and its simulation check, keep the planned ratio."
            )
        yield sentences(
            f"**Allocation.** The control serves every comparison, so its share matters (@fig-allocation). For "
            f"{percent(best.power, 3)} power the total is least with {about(best.control_ratio)} controls for each "
            f"participant on {arm}, which before rounding would save {saving}.",
            whole,
        )
        planned = ratio[0] * (len(ratio) - 1) / sum(ratio[1:])
        marks = [(planned, "Planned"), (best.control_ratio, "Best")]
        if abs(planned - best.control_ratio) < 0.16 * max(planned, best.control_ratio):  # two labels would overlap
            marks = marks[:1]
        line = charts.Line(curve["control_ratio"], curve["sample_size"])
        yield Figure(
            "allocation",
            "The number to randomize, before rounding, against the control’s allocation. The critical value is "
            "found again at each ratio.",
            "A curve of the total size against the number of controls per experimental participant.",
            [
                charts.lines(
                    [line],
                    "Controls per participant on an experimental arm",
                    "Participants needed",
                    y_scale="free",
                    marks=marks,
                )
            ],
            height=2.4,
        )

    def simulated_conduct(self) -> str:
        weakest = self.several and self.design.power_for == "each"
        return sentences(
            f"Each arm is compared with the control by {self.analysis.test_name()}, at the planned level for each "
            f"comparison.",
            "Comparisons are numbered as in @tbl-comparisons." if self.several else None,
            "The weakest is the one with the lowest mean statistic in a separate pilot run." if weakest else None,
        )

    def scenario(self, name: str) -> str:
        if name == "h1":
            return "Each arm has the outcomes assumed for it."
        either = ", in either direction," if self.spec.hypothesis.two_sided else ""
        truth = f"Every arm has the {self.endpoint.parameter} assumed for {self.control}."
        if name == "h0_other":
            truth = f"The other arms differ from {self.control} by exactly the margin, in opposite directions in turn."
        elif self.kind == "equivalence":
            truth = f"Every other arm differs from {self.control} by exactly the margin, in the same direction."
        elif self.spec.margin:
            truth = f"Every other arm is worse than {self.control} by exactly the margin."
        return sentences(truth, f"Any rejection{either} counts.", self.endpoint.null_remark())

    def sensitivity_remarks(self, explored: Exploration) -> Blocks:
        from_margin = self.spec.margin and any(row.assumption == "differences" for row in explored.sensitivity)
        edge = f"{'lower' if self.analysis.sign > 0 else 'upper'} limit" if self.kind == "equivalence" else "margin"
        if remarks := sentences(
            f"The power here is that for {powered(self.design.power_for)}." if self.several else None,
            f"Differences are measured from the {edge}, not from the control." if from_margin else None,
        ):
            yield remarks

    def methods_opening(self, explored: Exploration) -> str:
        return (
            "Other software may give another size because it adjusts differently, means another kind of power, or uses "
            "another formula. Each row of @tbl-methods changes one of these. It gives the size needed for "
            f"{percent(explored.target_power or 0.0, 3)} power, after the same rounding, and the power of this design."
        )

    def methods(self) -> Methods:
        unadjusted = (
            f"Gives each comparison the whole of alpha, for a familywise error of "
            f"{'about ' * (self.kind == 'equivalence')}{percent(self.design.unadjusted_error, 3)}."
        )
        descriptions = {
            "dunnett": ("Dunnett", "Allows for the correlation that the shared control gives the comparisons."),
            "bonferroni": ("Bonferroni", "Divides alpha equally, ignoring the correlation, so it is conservative."),
            "unadjusted": ("No adjustment", unadjusted),
        }
        descriptions |= {kind: (name, _AIMS[kind]) for kind, name in POWERS.items()}
        return descriptions | dict(self.analysis.METHODS)
