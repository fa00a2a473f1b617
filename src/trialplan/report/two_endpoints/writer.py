"""The sections of a trial with two primary endpoints."""

import re
from collections.abc import Iterator
from dataclasses import replace

from trialplan.report import guidelines
from trialplan.report.comparative import ComparativeWriter
from trialplan.report.core import early_stops, hypotheses, monitoring, tables
from trialplan.report.document import Blocks, Figure
from trialplan.report.two_endpoints import characteristics, decisions, method
from trialplan.report.two_endpoints.phrases import TARGETS, Phrases, of_endpoint
from trialplan.report.words import capital, chance, percent, sentences, stated
from trialplan.report.writer import Assumption, Item
from trialplan.results.exploration import Exploration
from trialplan.results.two_endpoints import TwoEndpointDesign
from trialplan.results.validation import Validation
from trialplan.spec.two_endpoints.blocks import ORDINALS
from trialplan.spec.two_endpoints.trial import TwoEndpointSpec

_RULES = {"co_primary": "Co-primary", "split": "Alpha split", "fixed_order": "Fixed order"}
_NOT_ITS_OWN = re.compile(
    r"endpoint\.name|hypothesis\.(alpha|power)|sample_size|(arms\.\d\.)?dropout|method|analysis\.at"
)
"""The keys of rows that a single endpoint's table has, but which this table gives in its own way or not at all."""


class TwoEndpointWriter(Phrases):
    def _course(self) -> str:
        analyses = map(self.analysis_sentence, (0, 1))
        return sentences(self.size_sentence(), *analyses, self.power_sentence(), self.driver_sentence())

    def summary(self) -> str:
        return sentences(self.aim(), self.rule_sentence(), self._course())

    def key_numbers(self) -> Iterator[tuple[str, str]]:
        design, hypothesis = self.design, self.spec.hypothesis
        yield "Participants randomized", f"{design.sample_size.total:,} ({self.arms()})"
        for index, ordinal in enumerate(ORDINALS):
            yield self.title(index), f"{chance(getattr(design.powers, ordinal))} power, with {self.amount(index)}"
        yield "Power for both", chance(design.powers.both)
        yield "Power for either", chance(design.powers.either)
        yield (
            "Rule for the two endpoints",
            _RULES[self.rule] + (", and passed on" if self.spec.design.pass_alpha else ""),
        )
        yield "Significance level", f"{percent(hypothesis.alpha)}, {'two' if hypothesis.two_sided else 'one'}-sided"
        if design.duration is not None:
            yield "Time to the last analysis", f"About {self.each[0].time(design.duration)}"

    def schematic(self) -> Figure:
        return characteristics.schematic(self)

    def objective(self) -> Blocks:
        yield self.aim()
        for index, each in enumerate(self.each):
            symbol = f"{each.endpoint.symbol}_{index + 1}"
            varying = self.spec.timed[index] and each.design.effect.hazard_ratio is None
            yield sentences(
                f"**{self.title(index)}.**",
                each.margin_sentence(),
                f"With ${symbol}$ for {each.endpoint.definition()}"
                f"{', averaged over follow-up as the test weights it' if varying else ''}, the hypotheses are",
            )
            yield hypotheses.equation(symbol, each.endpoint.null_values()[0], each.endpoint.better)
        yield sentences(self.rule_sentence(), self.one_tail())

    def assumptions(self) -> Iterator[Assumption]:
        spec, hypothesis, shared = self.spec, self.spec.hypothesis, list[Assumption]()
        yield self.given("design.rule", "Rule for the two endpoints", _RULES[self.rule], evidence=False)
        if self.rule == "split":
            yield self.given(
                "design.pass_alpha", "Alpha passed on", "Yes" if spec.design.pass_alpha else "No", evidence=False
            )
        yield self.given(
            "hypothesis.alpha", "Significance level", dict(self.key_numbers())["Significance level"], evidence=False
        )
        if spec.given_size:
            yield self.given(
                "sample_size" if spec.sample_size else "accrual", "Participants randomized", f"{spec.given_size:,}"
            )
        if hypothesis.power:
            yield self.given("hypothesis.power", "Target power", percent(hypothesis.power), evidence=False)
        yield self.given("design.power_for", "Power is for", capital(TARGETS[self.design.power_for]), evidence=False)
        yield self.given("design.correlation", "Correlation, on the normal scale", stated(spec.design.correlation))
        own = [list(self._own_assumptions(index, shared)) for index in (0, 1)]
        yield from dict.fromkeys(shared)
        yield from self._loss_assumptions()
        yield from (*own[0], *own[1])

    def _loss_assumptions(self) -> Iterator[Assumption]:
        label = "Loss to follow-up" if any(self.spec.timed) else "Dropout"
        values = ["No allowance" if each == "none" else capital(each) for each in self.loss()]
        return tables.dropout_rows(self, label, values)

    def _own_assumptions(self, index: int, shared: list[Assumption]) -> Iterator[Assumption]:
        """The rows of the whole trial that turn up among them are added to `shared`."""
        key, each = f"endpoints.{index}", self.each[index]
        name = self.title(index) if self.spec.endpoints[index].name else capital(each.endpoint.ENDPOINT)
        yield self.given(key, f"**{ORDINALS[index].capitalize()} endpoint**", f"**{name}**", evidence=False)._replace(
            source=""
        )
        if self.rule == "split":
            yield self.given(f"{key}.hypothesis.alpha", "Part of alpha", self.parts()[index], evidence=False)
        if self.spec.composite == index:
            yield self.given(f"{key}.includes_other", "Includes the other’s event", "Yes", evidence=False)
        for row in ComparativeWriter.of(each).assumptions():
            if row.key.endswith(("allocation", "accrual")):
                shared.append(row)
            elif self.spec.key_of(index, row.key) in self.design.solved_values:
                yield self.derived(row.label, row.value, "Solved for")
            elif not _NOT_ITS_OWN.fullmatch(row.key):
                yield row
        if (
            not self.spec.timed[index]
            and (evaluable := each.design.sample_size.evaluable) < self.design.sample_size.total
        ):
            yield self.derived("Evaluable participants", f"{evaluable:,}", "From those randomized and those lost")

    def method(self) -> Blocks:
        return method.method(self)

    def decision_rules(self) -> Blocks:
        return decisions.decision_rules(self)

    def operating_characteristics(self, explored: Exploration) -> Blocks:
        return characteristics.operating_characteristics(self, explored)

    def sensitivity(self, explored: Exploration) -> Blocks:
        return characteristics.sensitivity(self, explored)

    def other_methods(self, explored: Exploration) -> Blocks:
        return characteristics.other_methods(self, explored)

    def simulated_data(self) -> Blocks:
        lost, timed = set(self.loss()) != {"none"}, any(self.spec.timed)
        shared = f"One time of entry{' and one of loss serve' if lost else ' serves'} both endpoints."
        dropout = (
            "Each participant drops out independently, with the assumed probability, and then has neither outcome."
        )
        yield sentences(
            "**Data.** Each participant has two normal scores with the assumed correlation, from which the outcomes "
            "follow by the assumed distributions.",
            None
            if self.spec.composite is None
            else f"The time for {self.name(self.spec.composite)} is the earlier of the two times.",
            shared if timed else dropout if lost else None,
        )
        worst = any(errors.limit is not None for errors in self.design.errors.values())
        yield sentences(
            "**Analysis.** Each endpoint is analysed by its own test, at its own analyses, and the rule of @sec-rules "
            "decides the trial.",
            "The data are cut on the date when a planned number of events is reached, or when follow-up runs out."
            if timed
            else None,
            "An endpoint whose null hypothesis is true carries on past its futility bounds." if self.futile else None,
            "The error *at worst* counts the same trials as if the other endpoint had been shown in every one."
            if worst
            else None,
        )

    def scenario(self, name: str) -> str:
        parts = []
        for index, (each, null) in enumerate(zip(self.each, self.spec.nulls()[name], strict=True)):
            if not null:
                truth = f"{each.endpoint.effect()}, as assumed"
                if self.spec.composite == index and name != "h1":
                    truth += ", or as near to that as including the other’s events allows"
            elif each.kind == "superiority":
                truth = "no effect"
            else:
                truth = (
                    f"the {each.endpoint.measure} is {each.endpoint.on_effect_scale(each.endpoint.null_values()[0])}, "
                    f"exactly at the margin"
                )
            parts.append(f"{self.title(index)}: {truth}.")
        return sentences(*parts)

    def example_trials(self, validation: Validation) -> Blocks:
        for index in self.monitored:
            suffix, null = (
                f"_{ORDINALS[index]}",
                next(name for name, nulls in self.spec.nulls().items() if nulls[index]),
            )
            scenarios = {
                shown: (found := validation.scenarios[name]).model_copy(
                    update={"examples": {key.removesuffix(suffix): values for key, values in found.examples.items()}}
                )
                for shown, name in (("h0", null), ("h1", "h1"))
            }
            figures = early_stops.examples(self.each[index], validation.model_copy(update={"scenarios": scenarios}))
            for block in of_endpoint(index, figures):
                if isinstance(block, Figure):
                    yield f"@fig-{block.name} follows {self.name(index)} in the first few simulated trials."
                    yield replace(block, caption=f"{self.title(index)}, at its own level. {block.caption}")

    def checklist(self) -> Iterator[Item]:
        baseline, effect = ([f"arms.{arm}.outcomes.{index}" for index in (0, 1)] for arm in (0, 1))
        margins = [f"endpoints.{i}.hypothesis.margin" for i, each in enumerate(self.each) if each.kind != "superiority"]
        answers = {
            "Primary variable, hypotheses and test": "@sec-objective, @sec-assumptions",
            "Type I and type II error": "@sec-assumptions, @sec-characteristics",
        }
        yield from guidelines.topics(self, baseline, effect, margins, looks=bool(self.monitored), answers=answers)
        yield Item("ICH E9, 3.5", "Basis of the correlation between the endpoints", self.sourced("design.correlation"))
        yield Item("ICH M11", "Adjustment for multiplicity", "@sec-rules, @sec-characteristics")

    def protocol(self) -> Blocks:
        margins = (each.derived_margin() for each in self.each)
        margins = (f"For {self.name(i)}, {clause}." for i, clause in enumerate(margins) if clause)
        yield sentences(self.aim(), *margins, self.rule_sentence(), self.one_tail(), self._course())
        yield sentences(self.outcomes(0), self.outcomes(1), self.correlated(), self.shared_assumptions())
        if not self.monitored:
            return
        stopping = [
            f"{self.title(index)} has interim monitoring. {monitoring.stopping(self.each[index])}"
            for index in self.monitored
        ]
        bounds = f"The tables give the bounds; a positive *z* favours {self.treated}{decisions.relative(self)}."
        yield sentences(*stopping, decisions.procedure(self), bounds)
        yield from (decisions.bounds_table(self, index) for index in (0, 1))

    def protocol_method(self) -> str:
        what = {"sample_size": "sample size", "effect": "detectable effect"}.get(self.design.solved_for, "power")
        sources = [each.analysis.formula_source() for each in self.each]
        own = (
            f"Each endpoint’s power was calculated {sources[0]}"
            if sources[0] == sources[1]
            else f"Power was calculated for {self.name(0)} {sources[0]}, and for {self.name(1)} {sources[1]}"
        )
        looks = ", allowing for the interim analyses [@jennison2000]" if self.monitored else ""
        return (
            f"{own}{looks}. The {what} of the trial follows from the joint normal distribution of the two endpoints’ "
            f"statistics [@{'sugimoto2013' if any(self.spec.timed) else 'sozu2011'}]."
        )


def writer(spec: TwoEndpointSpec, design: TwoEndpointDesign) -> TwoEndpointWriter:
    return TwoEndpointWriter(spec.completed(design.solved_values), design)
