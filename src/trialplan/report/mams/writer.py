"""The sections of a trial with several arms and stages."""

from collections.abc import Iterator

from trialplan.report import charts, guidelines
from trialplan.report.core import hypotheses, tables, timing
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.mams import characteristics, method
from trialplan.report.mams.phrases import ERRORS, METHODS, Phrases, error, in_turn
from trialplan.report.words import about, capital, chance, count, listing, percent, sentences, stated, text
from trialplan.report.writer import Assumption, Item
from trialplan.results.exploration import Exploration
from trialplan.results.validation import Validation
from trialplan.spec.mams import Outcome

_MOST_BOXES = 4


class MamsWriter(Phrases):
    @property
    def analysis(self) -> str:
        return "final analysis" if self.staged else "analysis"

    def aim(self) -> str:
        names, stages = [text(name) for name in self.spec.names[1:]], len(self.design.looks)
        arms = f"each of {len(names)} experimental arms ({listing(names)})" if self.several else names[0]
        interim = " or ".join(map(self.outcome, dict.fromkeys(self.spec.outcomes[:-1])))
        stops = "An arm stops recruiting" if self.several else "The trial stops"
        return sentences(
            f"The trial compares {arms} with {self.control}{f', in up to {stages} stages' * self.staged}.",
            f"{stops} if an interim analysis of {interim} shows too little promise." * self.staged,
            f"The {self.analysis} tests for superiority in {self.outcome('definitive')}, by the log-rank test at a "
            f"one-sided level of {percent(self.design.looks[-1].alpha)}{' for each arm' * self.several}.",
        )

    def size(self) -> str:
        design, fullest, total = self.design, self.design.every_arm_continues, self.design.sample_size.total
        plan = "If it runs to its last stage, the" if self.staged else "The"
        if self.narrowing:
            plan = f"If the stages have {in_turn([look.arms for look in design.looks])} arms, control included, the"
        otherwise = "If every arm continues, those events are not expected to be reached."
        if fullest:
            more = f"need about {fullest.sample_size:,} participants and " * (fullest.sample_size != total)
            otherwise = f"If every arm continues, the trial will {more}last about {self.time(fullest.duration)}."
        return sentences(
            f"{plan} trial will randomize about {total:,} participants over {self.time(design.accrual_duration)}.",
            f"The {self.analysis} will take place after {self.events(design.looks[-1])} on the control, expected about "
            f"{self.time(design.duration)} after recruitment opens.",
            "Recruitment continues until then." * (design.accrual_duration == design.duration),
            otherwise if self.narrowing else None,
        )

    def chances(self) -> str:
        design = self.design
        targets = listing([f"{self.target(outcome)} for {self.outcome(outcome)}" for outcome in self.used])
        meaning = ", an arm’s chance of passing every stage," if self.staged else " for each arm" * self.several
        return (
            f"The power{meaning} is {chance(design.power)} at a hazard ratio of {targets}. The one-sided type I error "
            f"is {error(design.type_i_error)} for an arm with {self.no_effect()}."
        )

    def summary(self) -> str:
        return sentences(self.aim(), self.size(), self.chances())

    def key_numbers(self) -> Iterator[tuple[str, str]]:
        design, corrected = self.design, self.design.corrected

        def rate(null: float, largest: float) -> str:
            return f"{error(null)} with no effect; {error(largest)} at its largest" if self.staged else error(null)

        def counts(outcome: Outcome) -> str:
            numbers = in_turn([look.control_events for look in design.looks if look.outcome == outcome])
            return f"{numbers} {text(self.counted(outcome))}" if self.two_outcomes else numbers

        yield f"Participants{', as planned' * self.staged}", f"About {design.sample_size.total:,}"
        yield f"Control events{', by stage' * self.staged}", ", then ".join(map(counts, self.used))
        yield "Pairwise power", chance(design.power)
        yield "Pairwise type I error, one-sided", rate(design.type_i_error, design.largest_type_i_error)
        if self.several:
            yield "Familywise error, one-sided", rate(design.familywise_error, design.largest_familywise_error)
        if corrected and any(note.code == "short_of_power" for note in design.notes):
            needed = f"{in_turn(corrected.control_events)} control events; about {corrected.sample_size:,} participants"
            yield "Corrected size, for every stage’s power", needed

    def schematic(self) -> Figure:
        looks = self.design.looks
        boxes = [
            f"Stage {number}: {look.arms} arms\n{look.control_events:,} control events\n"
            + f"{look.outcome} outcome\n" * self.two_outcomes
            + f"about {self.time(look.time)}"
            for number, look in enumerate(looks, start=1)
        ]
        if len(boxes) > _MOST_BOXES:
            boxes = [boxes[0], f"Stages 2 to {len(boxes) - 1}\narms may be dropped", boxes[-1]]
        if len(boxes) < _MOST_BOXES:
            boxes.insert(0, f"Randomize\ncontrol and {count(self.spec.experimental_arms, 'other arm')}")
        alt = "Flow diagram of the stages, each with its arms, events and expected end."
        return Figure("schematic", "The trial as planned.", alt, [charts.flow([[box] for box in boxes])], height=0.85)

    def objective(self) -> Blocks:
        whose = "an experimental arm" if self.several else text(self.spec.names[1])
        yield (
            rf"{self.aim()} With $\theta$ for the hazard ratio of {whose} against the control, for "
            f"{self.outcome('definitive')}, the hypotheses are"
        )
        yield hypotheses.equation(r"\theta", 1, -1)
        control = self.spec.design.error_control
        if said := sentences(
            f"{capital(self.outcome('intermediate'))} is used only to stop "
            f"{'arms' if self.several else 'the trial'} for lack of benefit, and supports no claim."
            * self.two_outcomes,
            f"The final level is set for a {ERRORS[control.rate]} of {percent(control.alpha)}." if control else None,
            "The final level is that of each comparison; @tbl-errors gives the familywise error."
            * (self.several and not control),
        ):
            yield said

    def assumptions(self) -> Iterator[Assumption]:
        spec, design, unit = self.spec, self.design, self.spec.time_unit
        for outcome in self.used:
            part, name = "intermediate." * (outcome == "intermediate"), capital(self.label(outcome))
            curve = capital(timing.survival(spec.arms[0].on(outcome).survival or [], unit))
            yield self.given(f"arms.0.{part}survival", f"{name}, {self.control}", curve)
            yield self.given(f"arms.1.{part}hazard_ratio", f"{name}, target hazard ratio", self.target(outcome))
        yield from self._correlations()
        yield self.given("accrual", "Recruitment", capital(self.pace()))
        loss = timing.loss(spec.dropout, unit)
        yield self.given("dropout", "Loss to follow-up", "No allowance" if loss == "none" else capital(loss))
        allocated = next((index for index, arm in enumerate(spec.arms) if arm.given("allocation")), 0)
        yield self.given(f"arms.{allocated}.allocation", "Allocation", capital(self.ratio()), evidence=False)
        control, by_stage = spec.design.error_control, ", by stage" * self.staged
        if levels := [percent(stage.alpha) for stage in spec.design.stages if stage.alpha]:
            label = "One-sided interim levels" if control else f"One-sided level{by_stage}"
            yield self.given("design.stages", label, listing(levels), evidence=False)
        if control:
            label = f"Limit on the {ERRORS[control.rate]}"
            yield self.given("design.error_control", label, percent(control.alpha), evidence=False)
            yield self.derived("One-sided final level", percent(design.looks[-1].alpha), "Solved for")
        targets = listing([percent(look.target_power) for look in design.looks])
        yield self.given("design.stages", f"Target power{by_stage}", targets, evidence=False)
        if self.staged:
            key = next((n for n, stage in enumerate(spec.design.stages) if stage.arms), 0)
            arms = f"{in_turn(spec.planned_arms)}, with the control"
            yield self.given(f"design.stages.{key}.arms", "Arms expected to be open", arms, evidence=False)
            rule = "Critical hazard ratio" if self.by_ratio else "Log-rank test"
            yield self.given("design.interim_rule", "Interim rule", rule, evidence=False)
        yield self.given("method", "Calculation", METHODS[spec.method][0], evidence=False)

    def _correlations(self) -> Iterator[Assumption]:
        given, endpoint = self.spec.design.stage_correlation, self.spec.intermediate_endpoint
        label, value = "Correlation of a participant’s two times", stated(self.design.outcome_correlation or 0.0)
        if endpoint and endpoint.correlation is not None:
            yield self.given("intermediate_endpoint.correlation", label, value)
        elif endpoint:
            yield self.derived(label, value, "Nearest to that of the stages")
        if given is not None:
            value = "See @tbl-correlation" if isinstance(given, list) else stated(given)
            yield self.given("design.stage_correlation", "Correlation of the stages", value)
        elif self.staged:
            yield self.derived("Correlation of the stages", "See @tbl-correlation", "@sec-method")

    def method(self) -> Blocks:
        return method.method(self)

    def decision_rules(self) -> Blocks:
        return method.decision_rules(self)

    def operating_characteristics(self, explored: Exploration) -> Blocks:
        yield from characteristics.error_rates(self)
        yield from characteristics.arms_passing(self)
        yield from characteristics.curves(self, explored)

    def simulated_data(self) -> Blocks:
        times = (
            "two correlated times, to an event such as progression and to the definitive one"
            if self.two_outcomes
            else "an event time"
        )
        lost = timing.loss(self.spec.dropout, self.spec.time_unit) != "none"
        yield sentences(
            "**Data and analysis.** Participants enter steadily, in balance among the open arms.",
            f"Each has {times}{', and a time of loss' * lost}.",
            "The intermediate event is the earlier of the two, so it never follows the definitive one."
            * self.two_outcomes,
            "Each analysis waits for the control’s events, or for the last of them if there are too few, and applies "
            "the rules of @sec-rules.",
            "Events come in steps, so the tolerance of a duration or a size is widened by one control event’s share.",
        )

    def scenario(self, name: str) -> str:
        held = "The planned numbers of arms recruit, and one with the target effect is followed through every stage."
        factor, correlation = self.spec.design.shocks.accrual_factor, self.design.shock_correlation or 0.0
        rules = " Arms stop by the rules." * self.staged
        base = "As planned" if self.staged else "The alternative"
        return {
            "h0": f"Every arm has the control’s hazard{'s' * self.two_outcomes}.{rules}",
            "h1": f"Every experimental arm has the target effect.{rules}",
            "worst_null": f"No arm affects {self.outcome('definitive')}, and all reach the last stage.",
            "as_planned": held,
            "every_arm_continues": "As planned, but no arm closes.",
            "other_entry_rate": f"{base}, but entry is at {stated(factor)} times the rate.",
            "other_correlation": f"{base}, but the two times have correlation {stated(correlation)}.",
        }[name]

    def example_trials(self, validation: Validation) -> Blocks:
        yield from characteristics.stage_powers(self, validation)
        yield from characteristics.correlations(self, validation)
        yield from characteristics.shocks(self, validation)
        yield from characteristics.examples(self, validation)

    def sensitivity(self, explored: Exploration) -> Blocks:
        labels: tables.Labels = {
            **{outcome: (f"Hazard ratio, {self.label(outcome)}", about) for outcome in self.used},
            "every_hazard": ("Factor on every hazard", stated),
            "entry_rate": ("Factor on the rate of entry", stated),
            "last_arms": ("Arms open to the end", stated),
        }
        yield sentences(
            "@tbl-sensitivity changes one assumption at a time. It gives the pairwise power and the duration if the "
            "analyses wait for the planned events. It then gives the participants, and the control’s events at the "
            "final analysis, that would give every stage its target power.",
            "A size is not attainable if recruitment stops too soon for it or the stages would fall out of order."
            * any(row.sample_size is None for row in explored.sensitivity),
        )
        yield tables.sensitivity(explored, labels, self.spec.time_unit)

    def other_methods(self, explored: Exploration) -> Blocks:
        design, corrected = self.design, self.design.corrected
        yield (
            "@tbl-methods gives the participants and the control’s final events under each method, and the pairwise "
            "power that each gives this design. @tbl-corrected gives each stage’s level and power by the corrected one."
        )
        yield tables.other_methods(explored, METHODS)
        looks, needed = design.looks, corrected.control_events if corrected else []
        columns = {
            "Stage": [str(number + 1) for number in range(len(looks))],
            "Nominal level": [percent(look.alpha) for look in looks],
            "Corrected level": [error(look.corrected.h0) for look in looks],
            "Target power": [percent(look.target_power) for look in looks],
            "Corrected power": [chance(look.corrected.h1) for look in looks],
            "Planned events": [f"{look.control_events:,}" for look in looks],
        }
        caption = "Each stage’s level and power by the corrected method, at the planned events on the control."
        if design.method != "corrected":
            columns["Events needed"] = [f"{events:,}" for events in needed] or ["Not attainable"] * len(looks)
            caption += " The last column has the events that this method would plan."
        rows = list(zip(*columns.values(), strict=True))
        yield Table("corrected", caption, list(columns), rows, "0.6l" + " 1r" * (len(columns) - 1))

    def checklist(self) -> Iterator[Item]:
        errors = {"Type I and type II error": "@sec-characteristics"}
        return guidelines.topics(self, ["arms.0"], ["arms.1"], looks=self.staged, answers=errors)

    def protocol(self) -> Blocks:
        spec, design, unit = self.spec, self.design, self.spec.time_unit
        curves = [
            f"{self.outcome(outcome)} is assumed to be {timing.survival(spec.arms[0].on(outcome).survival or [], unit)}"
            for outcome in self.used
        ]
        loss = timing.loss(spec.dropout, unit)
        yield sentences(self.aim(), method.interim_rule(self), self.size())
        yield sentences(
            f"On {self.control}, {'; '.join(curves)}. Hazards are taken to be proportional.",
            f"Participants enter {self.pace()}, and are randomized {self.ratio()}.",
            "No loss to follow-up is assumed." if loss == "none" else f"Loss to follow-up is assumed to be {loss}.",
            self._correlation_sentence(),
            self.chances(),
            f"It rises to {error(design.largest_type_i_error)} {self.worst_case()}." * self.staged,
            f"The familywise error is {error(design.familywise_error)} if no arm has an effect"
            f"{f', and {error(design.largest_familywise_error)} at its largest' * self.staged}." * self.several,
            *(text(note.text) for note in design.notes),
        )
        if self.staged:
            yield self.stage_table()

    def _correlation_sentence(self) -> str | None:
        matrix = self.design.stage_correlation
        pairs = [(i, j) for i in range(len(matrix)) for j in range(i + 1, len(matrix))]
        values = [about(matrix[i][j], 2) for i, j in pairs]
        if len(set(values)) > 1:
            values = [f"{value} (stages {i + 1} and {j + 1})" for value, (i, j) in zip(values, pairs, strict=True)]
        if not values:
            return None
        return f"The correlation between the stages’ statistics is taken to be {listing(list(dict.fromkeys(values)))}."

    def protocol_method(self) -> str:
        corrected = ", with a correction to each stage’s level and power" * (self.spec.method == "corrected")
        return f"The sample size was calculated by the method of @royston2003 and @barthel2006thesis{corrected}."
