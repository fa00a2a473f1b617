"""What is said of every dose-finding design."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import TypeVar

from trialplan.report import charts
from trialplan.report.document import Blocks, Figure, Table
from trialplan.report.early_phase import diagrams
from trialplan.report.early_phase.base import endpoint_sentence, exact, reporting_items
from trialplan.report.words import about, capital, chance, fixed, listing, percent, sentences, text
from trialplan.report.writer import Assumption, Item, Writer
from trialplan.results.early_phase.dose_finding import Behaviour, DoseFindingDesign
from trialplan.results.exploration import Exploration
from trialplan.spec.early_phase.dose_finding import DoseFindingSpec

S = TypeVar("S", bound=DoseFindingSpec)
_PANELS = 4
_EVALUABLE = "All counts are of participants who can be assessed for DLT; no allowance is made for any who cannot."


def spread(shown: Sequence[str]) -> str:
    """The ends of some values in rising order."""
    return " to ".join(dict.fromkeys((shown[0], shown[-1])))


class DoseFindingWriter(Writer[S, DoseFindingDesign]):
    @abstractmethod
    def name(self) -> str:
        """To follow "uses"."""

    @abstractmethod
    def plan(self) -> str:
        """The rule in brief."""

    @abstractmethod
    def size(self) -> str:
        """Who is treated, and the first dose."""

    @abstractmethod
    def conduct(self) -> Blocks:
        """The rule in full, with its table, in words that suit both documents."""

    @abstractmethod
    def own_assumptions(self) -> Iterator[Assumption]: ...

    @abstractmethod
    def steps(self) -> list[diagrams.Step]: ...

    @abstractmethod
    def reference(self) -> str: ...

    def share(self, value: float, places: int = 1) -> str:
        """A probability from the result. One that random trials estimate is never shown as certain."""
        return exact(value, places) if self.design.trials is None else chance(max(value, 1e-9), places)

    def aim(self) -> str:
        name, options = self.spec.endpoint.name, self.spec.design
        return sentences(
            name and endpoint_sentence(name),
            f"This trial uses {self.name()} to find the maximum tolerated dose (MTD) among {options.dose_count} doses, "
            "from the number of participants with a dose-limiting toxicity (DLT).",
        )

    def dose(self, number: int) -> str:
        names = self.spec.design.doses
        return f"dose {number}" + (f" ({text(names[number - 1])})" if names else "")

    def _tolerable(self, row: Behaviour) -> bool:
        """Whether any dose is at or below the target."""
        return row.toxicity[0] <= (self.spec.design.target or 1)

    def _closest(self) -> str | None:
        rows = filter(self._tolerable, self.design.scenarios)
        chances = sorted(row.selection[row.closest_dose - 1] for row in rows if row.closest_dose)
        return spread([self.share(value) for value in chances]) if chances else None

    def _sizes(self) -> str:
        return spread([fixed(size, 1) for size in sorted(row.expected_sample_size for row in self.design.scenarios)])

    def properties(self) -> str:
        rows = self.design.scenarios
        where = f"Across {len(rows)} scenarios" if len(rows) > 1 else "In one scenario"
        size = f"{where} for the true DLT rates, the expected number of participants is {self._sizes()}."
        if not (target := self.spec.design.target):
            return size
        usual, found = list(filter(self._tolerable, rows)), [size]
        overdoses = [row.overdosing.selection for row in usual if row.overdosing and max(row.toxicity) > target]
        stops = sorted(row.no_selection for row in rows if not self._tolerable(row))
        if usual:
            opening = f"Where some dose has a true rate of at most {percent(target)}, the" if stops else "The"
            most = "up to " if len(usual) > 1 else ""
            above = (
                f", and a dose above that rate with probability {most}{self.share(max(overdoses))}" if overdoses else ""
            )
            found.append(
                f"{opening} dose closest to {percent(target)} is selected with probability {self._closest()}{above}."
            )
        if stops:
            none = spread([self.share(value) for value in stops])
            found.append(
                f"Where every dose is above {percent(target)}, the probability of selecting no dose is {none}."
            )
        return sentences(*found)

    def summary(self) -> str:
        return sentences(self.aim(), self.plan(), self.properties())

    def key_numbers(self) -> Iterator[tuple[str, str]]:
        options = self.spec.design
        yield "Participants, at most", f"{self.design.sample_size.total:,}"
        yield "Expected participants, by scenario", self._sizes()
        yield "Doses", f"{options.dose_count}, starting at {self.dose(options.start_dose)}"
        if options.target:
            yield "Target DLT rate", percent(options.target)
        if closest := self._closest():
            usual = "" if all(map(self._tolerable, self.design.scenarios)) else ", where some dose is at or below it"
            yield "Selects the dose closest to the target", closest + usual

    def schematic(self) -> Figure:
        alt = "Decision diagram: how each cohort's toxicities decide the next dose, and how the trial ends."
        return Figure("schematic", "The trial in outline.", alt, [diagrams.decisions(self.steps())], height=2)

    def objective(self) -> Blocks:
        yield sentences(
            self.aim(),
            "No hypothesis is tested, so there is no type I error or power. The design is judged by the doses that it "
            "selects and gives, in scenarios for the true rates. It assumes that the rate does not fall as the dose "
            "rises, and that each cohort is fully assessed before the next is treated.",
            _EVALUABLE,
        )

    def assumptions(self) -> Iterator[Assumption]:
        options = self.spec.design
        if options.doses:
            yield self.given("design.doses", "Doses", "; ".join(map(text, options.doses)))
        yield self.given("design.start_dose", "Starting dose", capital(self.dose(options.start_dose)), evidence=False)
        if options.target:
            yield self.given("design.target", "Target DLT rate", percent(options.target))
        yield from self.own_assumptions()
        for number, rates in enumerate(options.scenarios, start=1):
            yield self.given("design.toxicity", f"True DLT rates, scenario {number}", ", ".join(map(percent, rates)))

    def calculation(self) -> str:
        if self.design.trials is None:
            return (
                "The operating characteristics are exact: every course that the trial can take was followed, cohort "
                "by cohort, with its binomial probability."
            )
        return (
            f"The trial can take too many courses to list, so the operating characteristics are Monte Carlo estimates "
            f"from {self.design.trials:,} trials of each scenario. The standard error of any probability is at most "
            f"{about(100 * (self.design.standard_error or 0), 2)} percentage points."
        )

    def decision_rules(self) -> Blocks:
        yield from self.conduct()

    def _behaviour_table(self) -> Table:
        rows = []
        for number, row in enumerate(self.design.scenarios, start=1):
            rates = [about(100 * rate, 4) for rate in row.toxicity]
            rates = [f"**{rate}**" if dose == row.closest_dose else rate for dose, rate in enumerate(rates, start=1)]
            selected = [self.share(value).removesuffix("%") for value in (*row.selection, row.no_selection)]
            rows += [
                [f"**Scenario {number}**: true rate (%)", *rates, "", ""],
                ["Selected (%)", *selected, ""],
                ["Participants", *(fixed(value, 1) for value in row.patients), "", fixed(row.expected_sample_size, 1)],
                ["DLTs", *(fixed(value, 1) for value in row.toxicities), "", fixed(row.expected_toxicities, 1)],
            ]
        doses = self.spec.design.dose_count
        bold = " The rate closest to the target is in bold." if self.spec.design.target else ""
        caption = f"The chance that each dose is selected, and its expected participants and DLTs.{bold}"
        header = ["Dose", *map(str, range(1, doses + 1)), "No dose", "Total"]
        return Table("characteristics", caption, header, rows, f"{34 if doses < 8 else 19}l" + " 10r" * (doses + 2))

    def operating_characteristics(self, explored: Exploration) -> Blocks:
        rows, panels = self.design.scenarios, _PANELS if self.spec.design.dose_count <= 7 else 2
        figures = {f"selection-{start + 1}" if start else "selection": start for start in range(0, len(rows), panels)}
        yield sentences(
            self.properties(),
            f"{listing(['@tbl-characteristics', *(f'@fig-{name}' for name in figures)])} give each dose.",
            "The values are exact."
            if self.design.trials is None
            else "The values are Monte Carlo estimates (@sec-method).",
        )
        yield self._behaviour_table()
        for name, start in figures.items():
            yield Figure(
                name,
                "The probability of selecting each dose or none (bars), and the true DLT rates (dots).",
                "For each scenario, bars of the selection probability by dose, with the true toxicity curve.",
                [
                    self._panel(row, index, index == start)
                    for index, row in enumerate(rows[start : start + panels], start)
                ],
                height=2.1,
            )
        if target := self.spec.design.target:
            yield f"@tbl-overdosing counts any dose with a true rate above {percent(target)} as an *overdose*."
            header = (
                "Scenario",
                "An overdose is selected",
                "Expected participants overdosed",
                "More than 60% of participants are overdosed",
            )
            cells = [
                (str(number), self.share(over.selection), fixed(over.patients, 1), self.share(over.most_patients))
                if (over := row.overdosing) and max(row.toxicity) > target
                else (str(number), "No such dose", "–", "–")
                for number, row in enumerate(rows, start=1)
            ]
            yield Table("overdosing", "Overdosing.", header, cells, "1r 2r 2r 3r")

    def _panel(self, row: Behaviour, index: int, first: bool) -> charts.Draw:
        names = [*map(str, range(1, len(row.selection) + 1)), "none"]
        chances, label = [*row.selection, row.no_selection], "Probability" if first else ""
        return diagrams.bars(names, chances, "Dose", label, row.toxicity, f"Scenario {index + 1}")

    def simulated_data(self) -> Blocks:
        yield sentences(
            "**Data and analysis.** Each participant has an independent, uniformly distributed tolerance, and has a "
            "DLT if the true rate at their dose is above it. Doses are assigned and selected by the rules of "
            "@sec-rules, in code written separately from the calculation.",
            None
            if self.design.trials is None
            else "The claims are Monte Carlo estimates too, so this check compares two programs, each with its own "
            "random numbers. Its intervals leave out the error of the claims.",
            "@tbl-examples shows one random trial of each scenario, drawn apart from the check.",
        )
        rows = [
            (
                str(number),
                ", ".join(f"{cohort.dose}\u00a0({cohort.toxicities})" for cohort in row.example.cohorts),
                str(row.example.dose or "No dose"),
            )
            for number, row in enumerate(self.design.scenarios, start=1)
        ]
        header = ("Scenario", "Each cohort's dose (and DLTs), in order", "Selected")
        yield Table("examples", "Example trials.", header, rows, "1r 6l 1r")

    def scenario(self, name: str) -> str:
        rates = self.spec.design.scenarios[self.spec.scenario_names().index(name)]
        return f"From the lowest dose up, the DLT rates are {listing([percent(rate) for rate in rates])}."

    def checklist(self) -> Iterator[Item]:
        where = {"Basis of the scenarios": self.sourced("design.toxicity")}
        if self.spec.design.target:
            where["Basis of the target rate"] = self.sourced("design.target")
        where |= {"Allowance for withdrawals": "Not made", "Sensitivity to the assumptions": "@sec-characteristics"}
        yield from reporting_items(2, where)
        yield Item("FDA 2019", "Example trials", "@sec-simulation")

    def protocol(self) -> Blocks:
        names = self.spec.design.doses
        yield sentences(
            self.aim(),
            f"The doses, numbered from 1, are {listing([text(name) for name in names])}." if names else None,
            self.size(),
            "No hypothesis is tested, so the size is judged by the operating characteristics below.",
            _EVALUABLE,
        )
        yield from self.conduct()
        yield self.properties()
        yield self._behaviour_table()

    def protocol_method(self) -> str:
        return f"The design follows {self.reference()}. {self.calculation()}"
