"""The words for the procedure of one comparison: its hypotheses, any looks or re-estimation, and its rule."""

from collections.abc import Iterator

from trialplan.report.core import adaptation, attained, calibration, early_stops, hypotheses, monitoring, rules, tables
from trialplan.report.core.phrases import Phrases
from trialplan.report.document import Blocks
from trialplan.report.parts import Rows
from trialplan.report.words import capital, chance, listing, percent, plain, sentences, text
from trialplan.report.writer import Assumption
from trialplan.results.exploration import Exploration
from trialplan.results.validation import Validation
from trialplan.spec.base import dotted_keys

_TEST_KEYS = {"analysis.small_sample", "analysis.stratified", "analysis.test"}


class OneComparison(Phrases):
    def conduct(self, protocol: bool) -> str:
        plan, interim, final = self.design.reestimation, self.spec.interim, self.endpoint.final_timing()
        if final and (plan or monitoring.stops_early(self)):
            final = f"{'As planned' if plan else 'Unless the trial stops early'}, {final}"
        return sentences(
            monitoring.schedule(self) if interim else None,
            monitoring.purpose(self) if interim and not protocol else None,
            f"{capital(final)}." if final else None,
            adaptation.summary(self, plan) if plan else None,
            self.power_sentence(),
            self.endpoint.allowance(),
            monitoring.so_far(self),
        )

    def schedule_rows(self) -> Rows:
        design = self.design
        if self.spec.interim:
            planned = ", as first planned" if design.as_run else ""
            yield capital(self.interims) + planned, capital(monitoring.when(self))
        if run := design.as_run:
            counts = listing([f"{self.layout.count_at(look):,}" for look in run.looks])
            yield "Analyses as the trial has run", f"After {counts} {self.layout.counted}"
        if design.reestimation:
            yield "After re-estimation", f"At most {design.reestimation.maximum:,} {self.layout.counted}"

    def error_rows(self) -> Rows:
        yield "Power", self.power()
        if found := self.design.calibration:
            yield "Nominal significance level", f"{self.level()}, calibrated to hold {percent(found.alpha)}"
        else:
            yield "Significance level", self.level()

    def stages(self) -> list[str]:
        plan, final = self.design.reestimation, plain(self.analysis.box())
        if plan is None:
            return [*([monitoring.box(self)] if self.spec.interim else []), f"Final analysis\n{final}"]
        review = monitoring.box(self) if self.spec.interim else f"Blinded review\nafter {plan.at:,} participants"
        return [f"{review}\nMay rise to {plan.maximum:,}", f"Final, as planned\n{final}"]

    def objective(self) -> Blocks:
        symbol, (harmful, opposite) = self.endpoint.symbol, self.endpoint.null_values()
        both, other = self.spec.hypothesis.counts_both_tails, opposite if self.kind == "equivalence" else None
        defined = f"With ${symbol}$ for {self.endpoint.definition()}, the hypotheses are"
        yield sentences(self.layout.aim(), self.margin_sentence(), defined)
        yield hypotheses.equation(symbol, harmful, self.endpoint.better, both_tails=both, other=other)
        yield from filter(None, [self.endpoint.hypothesis_remark()])
        favours = f"{'Higher' if self.endpoint.better > 0 else 'Lower'} values of ${symbol}$ favour {self.treated}."
        one_tail = "Power counts only rejections in that direction."
        yield sentences(self.test_sentence(), favours if other is None else None, one_tail if both else None)
        yield from filter(None, [self.endpoint.proviso()])

    def hypothesis_assumptions(self) -> Iterator[Assumption]:
        if name := self.spec.endpoint.name:
            yield self.given("endpoint.name", "Primary endpoint", text(name), evidence=False)
        yield self.given("hypothesis.type", "Hypothesis", capital(self.claim()[1]), evidence=False)
        if self.design.calibration:
            yield from calibration.assumptions(self, self.level())
        else:
            yield self.given("hypothesis.alpha", "Significance level", self.level(), evidence=False)
        yield self.power_row()
        yield from self.endpoint.margin_rows()

    def analysis_assumptions(self) -> Iterator[Assumption]:
        if self.spec.interim:
            yield from monitoring.assumptions(self)
        if self.design.reestimation:
            yield from adaptation.assumptions(self, self.design.reestimation)
        chosen = sorted(_TEST_KEYS.intersection(dotted_keys(self.spec)))
        yield self.given(chosen[-1] if chosen else "analysis.test", "Test", self.analysis.test_label(), evidence=False)
        yield self.given("method", "Calculation", self.analysis.method_name(), evidence=False)

    def method(self) -> Blocks:
        yield from calibration.method(self)
        if self.spec.interim:
            yield from monitoring.method(self)
        if self.design.search:
            yield from self.analysis.search(self.design.search)
            return
        yield from self.analysis.formula()
        looks = "The count at an interim analysis is rounded up too, and the bounds are those of the whole numbers."
        rounding = attained.raised(self) or self.analysis.rounding()
        given = self.endpoint.dated or (self.spec.interim and self.spec.interim.counts)
        yield sentences("**Rounding.**", rounding, looks if self.spec.interim and not given else None)
        if self.design.reestimation:
            yield from adaptation.method(self, self.design.reestimation)
        yield from attained.method(self)

    def protocol_method(self) -> str:
        if search := self.design.search:
            each = "" if self.design.solved_for == "power" else " of each size tried"
            return f"The {self.solved} was found by simulating {search.iterations:,} trials{each}."
        looks = f", allowing for the {self.interims} [@jennison2000]" if monitoring.stops_early(self) else ""
        calculated = f"The {self.solved} was calculated {self.analysis.formula_source()}{looks}."
        return sentences(calculated, attained.for_protocol(self))

    def decision_rules(self) -> Blocks:
        yield from rules.sequential(self) if self.spec.interim else self.analysis.own_rule() or rules.single(self)
        if self.design.reestimation:
            yield from adaptation.decision(self, self.design.reestimation)

    def example_trials(self, validation: Validation) -> Blocks:
        if self.spec.interim:
            yield from early_stops.examples(self, validation)

    def characteristics(self, explored: Exploration) -> Blocks:
        yield from self.layout.power_curves(explored, self.error_rates())
        if self.spec.interim:
            yield from early_stops.characteristics(self, explored)
        if self.design.reestimation:
            yield from adaptation.characteristics(self, self.design.reestimation)

    def simulated_conduct(self) -> str | None:
        interim = self.spec.interim
        overruled = (
            "For the type I error, a trial that crosses a futility bound carries on; every other claim has it stop."
        )
        resized = "Each trial re-estimates its size from its own data." if self.design.reestimation else None
        return sentences(resized, overruled if interim and interim.futility and not interim.futility.binding else None)

    def scenario(self, name: str) -> str:
        if name.endswith("_as_run"):
            return f"{self.scenario(name.removesuffix('_as_run'))} The looks are those of @tbl-as-run."
        return f"{capital(self.endpoint.effect())}, as assumed." if name == "h1" else self.endpoint.null_scenario(name)

    def sensitivity_opening(self, explored: Exploration) -> str:
        worst = min(explored.sensitivity, key=lambda row: row.power)
        label, show = {**self.endpoint.varied(), **self.layout.varied()}[worst.assumption]
        basis = ", both without re-estimation" if self.design.reestimation else ""
        return sentences(
            tables.one_at_a_time(explored, ", both by formula" if self.design.search else basis),
            f"The lowest power in it is {chance(worst.power)}, when “{label}” is {show(worst.value)}.",
        )

    def methods_opening(self, explored: Exploration) -> str | None:
        if len(explored.other_methods) < 2 and not self.design.search:
            return None
        each = tables.each_method(explored, ", without re-estimation" if self.design.reestimation else "")
        return f"Other software may give another size because it uses another method. {each}"

    def _resizing(self) -> str | None:
        return adaptation.rule(self, self.design.reestimation) if self.design.reestimation else None

    def after_assumptions(self) -> str | None:
        return None if self.spec.interim else self._resizing()

    def protocol_rules(self) -> Blocks:
        """Symbols are in italics, as a protocol has no equations."""
        if not self.spec.interim:
            return
        run = self.design.as_run
        reached = " for the information actually reached so far" if run else ""
        table = f"The table gives the {'efficacy ' if self.public else ''}bounds{reached}."
        yield sentences(monitoring.stopping(self), self._resizing(), table, rules.sign_of_z(self, "*"))
        nominal = f"The *p*-values are nominal{', and the estimates approximate' if self.endpoint.estimates else ''}."
        caption = f"The decision rule at each analysis. {nominal}"
        yield rules.bounds_table(self, run.looks if run else self.design.looks, "rules", caption, "*")
