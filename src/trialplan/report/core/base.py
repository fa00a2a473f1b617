"""The sections of every parallel trial."""

import re
from collections.abc import Iterator
from dataclasses import replace

from trialplan.report import charts, guidelines
from trialplan.report.core import adaptation, early_stops, monitoring, rules, tables, timing
from trialplan.report.core.phrases import P, Phrases
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.words import (
    capital,
    chance,
    count,
    listing,
    percent,
    plain,
    sentences,
)
from trialplan.report.writer import Assumption, Item
from trialplan.results.exploration import Exploration
from trialplan.results.parallel import SimulatedSearch
from trialplan.results.validation import Validation
from trialplan.spec.base import dotted_keys
from trialplan.spec.hypothesis import DerivedMargin

_TEST_KEYS = {"analysis.small_sample", "analysis.stratified", "analysis.test"}


class ParallelWriter(Phrases[P]):
    def course(self, purpose: bool = True) -> list[str | None]:
        """From the size to the power."""
        plan = self.design.reestimation
        interims = (
            [monitoring.schedule(self), monitoring.purpose(self) if purpose else None] if self.spec.interim else []
        )
        final = self.analysis_timing()
        if final and (plan or monitoring.stops_early(self)):
            final = f"{'As planned' if plan else 'Unless the trial stops early'}, t{final[1:]}"
        return [
            self.size_sentence(),
            *interims,
            final,
            adaptation.summary(self, plan) if plan else None,
            self.power_sentence(),
            monitoring.so_far(self),
        ]

    def summary(self) -> str:
        return sentences(self.aim(), self.test_sentence(), *self.course())

    def key_numbers(self) -> Iterator[tuple[str, str]]:
        design, size = self.design, self.design.sample_size
        yield "Participants randomized", f"{size.total:,} ({self.arms()})"
        if size.evaluable != size.total:
            yield "Evaluable participants", f"{size.evaluable:,}"
        if design.events is not None:
            yield f"{'Expected events' if self.dated else 'Events'} at the final analysis", f"{design.events:,}"
        if self.spec.interim:
            planned = ", as first planned" if design.as_run else ""
            yield capital(self.interims) + planned, capital(monitoring.when(self))
        if run := design.as_run:
            counts = listing([f"{self.count_at(look):,}" for look in run.looks])
            yield "Analyses as the trial has run", f"After {counts} {self.counted}"
        if design.reestimation:
            yield "After re-estimation", f"At most {design.reestimation.maximum:,} {self.counted}"
        yield (capital(self.solved) if design.solved_for == "effect" else "Assumed effect", self.effect_label())
        if design.effect.margin:
            yield "Margin", self.margin()
        yield "Power", self.power()
        yield "Significance level", self.level()
        if design.accrual_duration:
            yield "Recruitment", capital(self.accrual_period())
        if design.duration is not None:
            yield "Time to the final analysis", ("" if self.dated else "About ") + self.date(design.duration)

    def schematic(self) -> Figure:
        design, names = self.design, [arm.name for arm in self.spec.arms]
        period = f"\nover {self.accrual_period()}" if design.accrual_duration else ""
        arms = [f"{names[arm]}\n{count(design.sample_size.per_arm[arm], 'participant')}" for arm in (1, 0)]
        start = f"Randomize {self.ratio()}\n{design.sample_size.total:,} participants{period}"
        columns, plan, final = [[start], arms], design.reestimation, plain(self.analysis_box())
        if self.spec.interim:
            columns.append([monitoring.box(self)])
        elif plan:
            columns.append([f"Blinded review\nafter {plan.at:,} participants"])
        if plan:
            columns[-1][0] += f"\nMay rise to {plan.maximum:,}"
            final = final.replace("Final analysis", "Final, as planned")
        columns.append([final])
        alt = "Flow diagram from randomization through the two arms to the analysis."
        return Figure("schematic", "The trial in outline.", alt, [charts.flow(columns)], height=1.35)

    def assumptions(self) -> Iterator[Assumption]:
        spec, hypothesis, design = self.spec, self.spec.hypothesis, self.design
        yield from self.hypothesis_assumptions()
        if isinstance(margin := hypothesis.margin, DerivedMargin):
            historical = self.on_effect_scale(margin.historical_effect)
            yield self.given("hypothesis.margin.historical_effect", "Historical effect of the control", historical)
            yield self.given("hypothesis.margin.preserve", "Fraction to preserve", percent(margin.preserve))
            yield self.derived("Margin", self.margin(), "From the two rows above")
        elif margin:
            yield self.given("hypothesis.margin", "Margin", self.margin())
        yield from self.outcome_assumptions()
        allocated = "arms.0.allocation" if spec.arms[0].given("allocation") else "arms.1.allocation"
        yield self.given(allocated, f"Allocation, {self.treated} to {self.control}", self.ratio(), evidence=False)
        if spec.sample_size:
            yield self.given("sample_size", "Participants randomized", f"{spec.sample_size:,}")
        if design.solved_for == "accrual_duration":
            yield self.derived("Recruitment period", self.time(design.accrual_duration or 0.0), "Solved for")
        if spec.accrual:
            period = f", over {self.accrual_period()}" if spec.accrual.length else ""
            yield self.given("accrual", "Recruitment", capital(timing.pace(spec.accrual, spec.time_unit) + period))
        if spec.follow_up is not None:
            yield self.given("follow_up", self.follow_up_label(), self.time(spec.follow_up, True), evidence=False)
        elif design.solved_for == "follow_up":
            yield self.derived(self.follow_up_label(), self.time(design.follow_up or 0.0), "Solved for")
        if spec.interim:
            yield from monitoring.assumptions(self)
        if design.reestimation:
            yield from adaptation.assumptions(self, design.reestimation)
        chosen = sorted(_TEST_KEYS.intersection(dotted_keys(spec)))
        yield self.given(chosen[-1] if chosen else "analysis.test", "Test", self.test_label(), evidence=False)
        yield self.given("method", "Calculation", self.method_name(), evidence=False)

    def method_name(self) -> str:
        return "Simulation" if self.design.search else self.METHODS[self.design.method][0]

    def method(self) -> Blocks:
        if self.spec.interim:
            yield from monitoring.method(self)
        if self.design.search:
            yield from self._search(self.design.search)
            return
        yield from self.formula()
        looks = "The count at an interim analysis is rounded up too, and the bounds are those of the whole numbers."
        given = self.dated or (self.spec.interim and self.spec.interim.counts)
        yield sentences("**Rounding.**", self.rounding(), looks if self.spec.interim and not given else None)
        if self.design.reestimation:
            yield from adaptation.method(self, self.design.reestimation)

    def _search(self, search: SimulatedSearch) -> Blocks:
        trials = f"{search.iterations:,} trials simulated as @sec-simulation describes"
        fresh = "The check in that section uses other random numbers, so it is not flattered by this choice."
        if self.design.solved_for == "power":
            yield (
                f"The power is the proportion that reject among {trials}. The check in that section uses other "
                f"random numbers."
            )
            return
        shared = ", with the same random numbers for every size" if self.shared_draws else ""
        yield (
            f"The size was found by simulation. Each size in @tbl-search was tried on {trials}{shared}. The size "
            "chosen reaches the target power, and the next smaller one that keeps the allocation ratio does not. "
            f"{fresh}"
        )
        rows = [(f"{size:,}", chance(power, 2)) for size, power in zip(search.sizes, search.powers, strict=True)]
        yield Table("search", "The sizes tried.", ("Participants", "Simulated power"), rows, "1r 1r")

    def protocol_method(self) -> str:
        if search := self.design.search:
            each = "" if self.design.solved_for == "power" else " of each size tried"
            return f"The {self.solved} was found by simulating {search.iterations:,} trials{each}."
        looks = f", allowing for the {self.interims} [@jennison2000]" if monitoring.stops_early(self) else ""
        return f"The {self.solved} was calculated {self.formula_source()}{looks}."

    def decision_rules(self) -> Blocks:
        yield from rules.sequential(self) if self.spec.interim else rules.single(self)
        if self.design.reestimation:
            yield from adaptation.decision(self, self.design.reestimation)

    def effect_curve(self, explored: Exploration) -> charts.Draw:
        (axis, label), powers = self.effect_axis(explored), explored.curves["effect"]["power"]
        return charts.lines(
            [charts.Line(axis, powers)], label, "Power", point=(self.assumed_on_axis(), self.planned_power())
        )

    def size_curve(self, explored: Exploration) -> charts.Draw:
        curve, planned = explored.curves["size"], self.design.sample_size.total
        point = planned, curve["power"][curve["sample_size"].index(planned)]
        return charts.lines(
            [charts.Line(curve["sample_size"], curve["power"])],
            "Participants randomized",
            "Power",
            point=point,
            whole_x=True,
        )

    def operating_characteristics(self, explored: Exploration) -> Blocks:
        proviso = self.futility_ignored()
        remark = "Its curves come from the formula, not from simulation." if self.design.search else ""
        remark = "Its curves leave out the re-estimation." if self.design.reestimation else remark
        yield from self.power_curves(self.effect_curve(explored), self.size_curve(explored), proviso, remark)
        yield from self.adaptive_characteristics(explored)

    def adaptive_characteristics(self, explored: Exploration) -> Blocks:
        if self.spec.interim:
            yield from early_stops.characteristics(self, explored)
        if self.design.reestimation:
            yield from adaptation.characteristics(self, self.design.reestimation)

    def simulated_procedure(self) -> str | None:
        interim = self.spec.interim
        overruled = (
            "For the type I error, a trial that crosses a futility bound carries on; every other claim has it stop."
        )
        resized = "Each trial re-estimates its size from its own data." if self.design.reestimation else None
        return sentences(resized, overruled if interim and interim.futility and not interim.futility.binding else None)

    def example_trials(self, validation: Validation) -> Blocks:
        if self.spec.interim:
            yield from early_stops.examples(self, validation)

    def scenario(self, name: str) -> str:
        if name.endswith("_as_run"):
            return f"{self.scenario(name.removesuffix('_as_run'))} The looks are those of @tbl-as-run."
        if name == "h1":
            return f"{capital(self.effect())}, as assumed."
        if self.kind == "superiority":
            both = " A rejection in either direction counts." if self.spec.hypothesis.counts_both_tails else ""
            return f"Both arms have the outcomes assumed for {self.control}.{both}"
        null = self.on_effect_scale(self.null_values()[name == "h0_other"])
        return f"{capital(self.a_measure_of(null))}, exactly at the margin."

    def sensitivity(self, explored: Exploration) -> Blocks:
        if not explored.sensitivity:
            return
        timed = self.design.endpoint == "time_to_event"
        basis = ", both without re-estimation" if self.design.reestimation else ""
        yield self.sensitivity_opening(explored, ", both by formula" if self.design.search else basis)
        yield tables.sensitivity(explored, self.varied(), self.spec.time_unit if timed else None)

    def checklist(self) -> Iterator[Item]:
        spec = self.spec
        effect = [] if self.design.solved_for == "effect" else [spec.effect_key()]
        margin = ["hypothesis.margin"] if self.design.effect.margin else []
        return guidelines.topics(
            self, ["arms.0"], effect, margin, looks=bool(spec.interim), blinded_review=bool(spec.reestimation)
        )

    def protocol(self) -> Blocks:
        yield sentences(self.aim(), self.margin_sentence(), self.test_sentence(), *self.course(purpose=False))
        plan, run = self.design.reestimation, self.design.as_run
        resizing = adaptation.rule(self, plan) if plan else None
        if not self.spec.interim:
            yield sentences(self.assumed_outcomes(), resizing)
            return
        yield self.assumed_outcomes()
        which, reached = (
            "efficacy " if self.public else "",
            " for the information actually reached so far" if run else "",
        )
        table = f"The table gives the {which}bounds{reached}."
        yield sentences(monitoring.stopping(self), resizing, table, rules.sign_of_z(self).replace("$z$", "*z*", 1))
        bounds = rules.bounds_table(
            self,
            run.looks if run else self.design.looks,
            "rules",
            f"The decision rule at each analysis. The *p*-values are "
            f"nominal{', and the estimates approximate' if self.estimates else ''}.",
        )
        yield replace(bounds, header=[re.sub(r"(?<!\\)\$", "*", cell) for cell in bounds.header])
