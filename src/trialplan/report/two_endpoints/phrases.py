"""The phrases from which the text of a trial with two endpoints is built."""

import re
from dataclasses import replace
from functools import cached_property

from trialplan.report.core import timing
from trialplan.report.core.measured import MeasuredEndpoint
from trialplan.report.core.procedure import OneComparison
from trialplan.report.core.two_arms import TwoArms
from trialplan.report.document import Blocks, Equation, Figure, Table
from trialplan.report.endpoints import binary, continuous, ratio_margin
from trialplan.report.endpoints.time_to_event import analysis as time_to_event
from trialplan.report.endpoints.time_to_event.endpoint import TimesToEvent
from trialplan.report.words import (
    about,
    capital,
    chance,
    count,
    listing,
    mid_sentence,
    percent,
    sentences,
    stated,
    text,
)
from trialplan.results.two_endpoints import TwoEndpointDesign
from trialplan.spec.base import dotted_keys
from trialplan.spec.two_endpoints.blocks import ORDINALS
from trialplan.spec.two_endpoints.trial import TwoEndpointSpec

TARGETS = {
    "both": "both endpoints",
    "each": "each endpoint",
    "either": "either endpoint",
    "first": "the first endpoint",
}


class OneOfTwo(OneComparison):
    TESTED = "Testing of this endpoint"


_WORDS = {
    "continuous": continuous.writer,
    "binary": binary.writer,
    "ratio": ratio_margin.writer,
    "time_to_event": time_to_event.writer,
}


def of_endpoint(index: int, blocks: Blocks) -> Blocks:
    """One endpoint's blocks, with labels that the other's do not have."""
    for block in blocks:
        if isinstance(block, Table | Figure | Equation):
            yield replace(block, name=f"{block.name}{index + 1}") if block.name else block
        else:
            yield re.sub(r"(?<!\\)@(eq|tbl|fig)-\w+", rf"\g<0>{index + 1}", block)


class Phrases(TwoArms[TwoEndpointSpec, TwoEndpointDesign]):
    @cached_property
    def each(self) -> list[OneComparison]:
        """The words for each endpoint by itself."""
        writers = []
        for index, endpoint in enumerate(self.spec.endpoints):
            alone = self.spec.alone(index, self.design.sample_size.total)
            sources = {key: self._cited(self.spec.key_of(index, key)) for key in dotted_keys(alone)}
            alone = alone.model_copy(
                update={"sources": {key: words for key, words in sources.items() if words}, "report": self.spec.report}
            )
            composition = replace(_WORDS["ratio" if endpoint.hypothesis.scale else endpoint.type], procedure=OneOfTwo)
            writers.append(composition.parts(alone, self.design.endpoints[index].alone))
        return writers

    def _cited(self, key: str) -> str | None:
        while key and key not in self.spec.sources:
            key = key.rpartition(".")[0]
        return self.spec.sources.get(key)

    @property
    def rule(self) -> str:
        return self.spec.design.rule

    @property
    def monitored(self) -> list[int]:
        """The endpoints that have interim analyses."""
        return [index for index, endpoint in enumerate(self.spec.endpoints) if endpoint.interim]

    @property
    def futile(self) -> bool:
        """Whether either has a futility bound."""
        return any(self.each[index].spec.interim.futility for index in self.monitored)

    def name(self, index: int) -> str:
        typed = self.spec.endpoints[index].name
        return mid_sentence(typed.removesuffix(".")) if typed else f"the {ORDINALS[index]} endpoint"

    def title(self, index: int) -> str:
        """To open a sentence, or stand in a cell."""
        typed = self.spec.endpoints[index].name
        return text(typed.removesuffix(".")) if typed else capital(self.name(index))

    def label(self, index: int) -> str:
        """In plain text, for a figure."""
        return self.spec.endpoints[index].name or f"{ORDINALS[index].capitalize()} endpoint"

    def level(self) -> str:
        hypothesis = self.spec.hypothesis
        return f"{'two' if hypothesis.two_sided else 'one'}-sided significance level of {percent(hypothesis.alpha)}"

    def parts(self) -> list[str]:
        """Of alpha, when it is split."""
        return [percent(endpoint.hypothesis.alpha or 0.0) for endpoint in self.spec.endpoints]

    def aim(self) -> str:
        kinds = [self.name(i) if e.name else self.each[i].endpoint.ENDPOINT for i, e in enumerate(self.spec.endpoints)]
        which = (
            f"each is {kinds[0]}" if kinds[0] == kinds[1] else f"the first is {kinds[0]}, and the second is {kinds[1]}"
        )
        opening = f"The trial has two primary endpoints: {which}."
        if all(words.kind == "superiority" for words in self.each):
            return f"{opening} For each, it tests whether {self.treated} is superior to {self.control}."
        tests = [
            f"For {self.name(index)}, it tests whether {self.treated} is "
            + (
                f"superior to {self.control}."
                if words.kind == "superiority"
                else f"non-inferior to {self.control}, with a margin of {words.endpoint.margin()} for the "
                f"{words.endpoint.measure}, where {'higher' if words.endpoint.better > 0 else 'lower'} values are "
                f"better."
            )
            for index, words in enumerate(self.each)
        ]
        return sentences(opening, *tests)

    def rule_sentence(self) -> str:
        if self.rule == "co_primary":
            return (
                "The endpoints are co-primary: the trial succeeds only if both null hypotheses are rejected, so each "
                f"is tested at a {self.level()} with no adjustment for the other."
            )
        if self.rule == "fixed_order":
            return (
                f"The endpoints are tested in that order, each at a {self.level()}: the second null hypothesis can be "
                "rejected only if the first is."
            )
        passing = f"If one is rejected, the other is tested at the full {percent(self.spec.hypothesis.alpha)}."
        return sentences(
            f"An overall {self.level()} is split between them, {' and '.join(self.parts())} respectively, and the "
            "trial succeeds if either null hypothesis is rejected.",
            passing if self.spec.design.pass_alpha else None,
        )

    def one_tail(self) -> str | None:
        if not self.spec.hypothesis.two_sided:
            return None
        return (
            f"Only a result in favour of {self.treated} counts as a rejection, so each test is one-sided at half its "
            "two-sided level."
        )

    def size_sentence(self) -> str:
        period = f", over {self.each[0].accrual_period()}" if self.design.accrual_duration else ""
        total = count(self.design.sample_size.total, "participant")
        return f"The trial will randomize {total}{self.allotted()}{period}."

    def counts(self, index: int) -> str:
        """What each analysis of an endpoint waits for."""
        words = self.each[index]
        return (
            f"{listing([f'{look.events or look.sample_size:,}' for look in words.design.looks])} {words.layout.counted}"
        )

    def amount(self, index: int) -> str:
        """The data of an endpoint's final analysis."""
        words = self.each[index]
        last = words.design.looks[-1]
        return (
            f"{last.events:,} {words.layout.counted}" if last.events else f"{last.evaluable:,} evaluable participants"
        )

    def analysis_sentence(self, index: int) -> str:
        words, looks = self.each[index], self.each[index].design.looks
        if self.spec.timed[index]:
            when = f"after {self.counts(index)}"
        else:
            when = (
                f"when the outcomes of {self.counts(index)} are due" if len(looks) > 1 else "when all outcomes are due"
            )
        if len(looks) > 1:
            when = f"on up to {len(looks)} occasions, {when}"
        if looks[-1].time:
            times = listing([*(about(look.time or 0.0) for look in looks[:-1]), words.time(looks[-1].time)])
            when += f", expected about {times} after recruitment opens"
        runs_out = any(note.code == "events_may_run_out" for note in words.design.notes)
        return (
            f"{self.title(index)} will be analysed by {words.analysis.test_name()} {when}"
            f"{', or when follow-up ends if that comes first' if runs_out else ''}."
        )

    def power_sentence(self) -> str:
        powers, effects = (
            self.design.powers,
            (f"{w.endpoint.effect()} for {self.name(i)}" for i, w in enumerate(self.each)),
        )
        if self.rule == "fixed_order":
            found = f"{chance(powers.first)} for the first endpoint and {chance(powers.both)} for both"
        else:
            found = (
                f"{chance(powers.first)} for the first endpoint, {chance(powers.second)} for the second, "
                f"{chance(powers.both)} for both and {chance(powers.either)} for at least one"
            )
        return f"Assuming {' and '.join(effects)}, the power is {found}."

    def driver_sentence(self) -> str:
        driver, target = self.name(self.design.driver), self.spec.hypothesis.power
        alike = self.design.endpoints[0].alone.power == self.design.endpoints[1].alone.power
        if self.design.solved_for == "effect":
            solved = self.name(int(next(iter(self.design.solved_values)).split(".")[3]))
            aim = f"{percent(target or 0.0)} power for {TARGETS[self.design.power_for]}"
            return f"The size was fixed in advance, and the effect for {solved} is the least that gives {aim}."
        if target is None:
            which = "higher" if self.design.power_for == "either" else "lower"
            if alike or self.design.power_for == "first":
                return "The size was fixed in advance."
            return f"The size was fixed in advance; {driver} has the {which} power."
        chosen = f"The size is chosen for {percent(target)} power for {TARGETS[self.design.power_for]}"
        if self.design.power_for == "first":
            return f"{chosen}."
        return f"{chosen}, and {'the two drive it equally' if alike else f'is driven by {driver}'}."

    def loss(self) -> list[str]:
        """In each arm."""
        if any(self.spec.timed):
            return [timing.loss(loss, self.spec.time_unit) for loss in self.spec.losses]
        return [percent(loss.probability) if loss and loss.probability else "none" for loss in self.spec.losses]

    def shared_assumptions(self) -> str:
        control, treated = self.loss()
        amount = control if control == treated else f"{treated} on {self.treated} and {control} on {self.control}"
        if control == treated == "none":
            lost = "No allowance is made for participants who drop out."
        elif not any(self.spec.timed):
            lost = f"Dropout, with neither outcome evaluable, is assumed to be {amount}."
        else:
            missing = "; a participant who is lost before the measured outcome is due has none"
            lost = f"Loss to follow-up is assumed to be {amount}{'' if all(self.spec.timed) else missing}."
        entering = f"Participants are assumed to enter {timing.pace(self.spec.accrual, self.spec.time_unit)}."
        return sentences(entering if self.spec.accrual else None, lost)

    def outcomes(self, index: int) -> str:
        words, unit = self.each[index].endpoint, self.spec.time_unit
        if isinstance(words, MeasuredEndpoint):
            return f"For {self.name(index)}, the calculation assumes {words.outcomes()}."
        assert isinstance(words, TimesToEvent)
        control, treated = (arm.survival for arm in words.spec.arms)
        other = (
            f"on {self.treated} it is {timing.survival(treated, unit)}"
            if treated
            else f"the hazard ratio is {words.hazard_ratio()}"
        )
        return (
            f"For {self.name(index)}, the time to the event on {self.control} is assumed to be "
            f"{timing.survival(control or [], unit)}, and {other}."
        )

    def correlated(self) -> str:
        """What the stated correlation is a correlation of."""
        value = stated(self.spec.design.correlation)
        if (composite := self.spec.composite) is not None:
            return (
                f"An event for {self.name(1 - composite)} is also one for {self.name(composite)}. Within an arm, the "
                f"time to that event and the time to any other event for {self.name(composite)} are assumed to have a "
                f"correlation of {value} between their normal scores (a Gaussian copula)."
            )
        scales = {
            "continuous": "the value of {}",
            "binary": "a latent normal variable for {}",
            "time_to_event": "the normal score of the uncensored time to the event for {}",
        }
        first, second = (
            scales[endpoint.type].format(self.name(index))
            + (" after adjustment for its baseline" if endpoint.analysis.test == "ancova" else "")
            for index, endpoint in enumerate(self.spec.endpoints)
        )
        kinds = {endpoint.type for endpoint in self.spec.endpoints}
        copula = "" if kinds == {"continuous"} else " (a Gaussian copula)"
        return sentences(
            f"Within an arm, the correlation is assumed to be {value} between {first} and {second}{copula}.",
            "A binary outcome occurs when its latent variable exceeds a threshold." if "binary" in kinds else None,
        )
