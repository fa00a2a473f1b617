"""What is said of every phase II design, and of every one that tests a hypothesis."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar

from trialplan.report import charts
from trialplan.report.document import Blocks, Figure
from trialplan.report.words import capital, chance, count, fixed, mid_sentence, percent, sentences, text
from trialplan.report.writer import Assumption, Item, Writer
from trialplan.results.design import Design
from trialplan.results.early_phase.common import CutOffs, StagedDesign
from trialplan.spec.early_phase.common import ErrorRates, PhaseTwoSpec

S = TypeVar("S", bound=PhaseTwoSpec)
D = TypeVar("D", bound=Design)
T = TypeVar("T", bound=StagedDesign)

BINOMIAL = r"$b(x; n, p)$ for the binomial probability of $x$ responses in $n$ participants at the rate $p$"


def exact(value: float, places: int = 1) -> str:
    """A probability that may be truly 100%."""
    return "100%" if value >= 1 else chance(value, places)


def error_rate(value: float) -> str:
    return chance(value, 2 if value >= 0.001 else 3 if value >= 0.0001 else 5)


def at_most(number: int) -> str:
    return f"at most {number:,}" if number else "none"


def respond(number: int) -> str:
    """The verb that agrees with this many participants."""
    return "responds" if number == 1 else "respond"


def used(name: str, chosen: bool) -> str:
    """A row's name in a table that compares this design with others."""
    return f"**{name}** (used)" if chosen else name


def endpoint_sentence(name: str) -> str:
    return f"The primary endpoint is {mid_sentence(name).removesuffix('.')}."


def ranges(row: CutOffs) -> str:
    """A row of final cut-offs as "0–3: 12; 4–9: 13"."""
    spans = ("–".join(map(str, dict.fromkeys(run.second_stage))) for run in row.final)
    return "; ".join(f"{span}:\u00a0**{run.efficacy_at_least}**" for span, run in zip(spans, row.final, strict=True))


def as_percent(values: Sequence[float]) -> list[float]:
    return [100 * value for value in values]


def reporting_items(stages: int, where: Mapping[str, str]) -> Iterator[Item]:
    """The checklist. `where` answers the topics of ICH E9 that differ from design to design."""
    yield Item("ICH E9, 3.5", "Primary variable and objective", "@sec-objective")
    yield Item("ICH E9, 3.5", "Method, and the estimates that it uses", "@sec-method")
    yield from (Item("ICH E9, 3.5", topic, answer) for topic, answer in where.items())
    yield Item("ICH M11", "Sample size determination", "@sec-method")
    yield Item("ICH M11", "Interim analyses", "@sec-rules" if stages > 1 else "Not planned")
    yield Item("SPIRIT 2025, item 19", "How the size was determined", "@sec-assumptions, @sec-method")
    if stages > 1:
        yield Item("FDA 2019", "Adaptation rules, fixed in advance", "@sec-rules")
        yield Item("FDA 2019", "Simulation: scenarios, iterations, seed and results", "@sec-simulation")


class PhaseTwoWriter(Writer[S, D]):
    @abstractmethod
    def aim(self) -> str: ...

    @abstractmethod
    def plan(self) -> str:
        """Who is treated, and the rule."""

    @abstractmethod
    def properties(self) -> str: ...

    @abstractmethod
    def own_assumptions(self) -> Iterator[Assumption]: ...

    @abstractmethod
    def basis_keys(self) -> Mapping[str, str]:
        """The keys that need a source, by the checklist's name for them."""

    def stages(self) -> int:
        return 1

    def endpoint_name(self) -> str | None:
        endpoint: Any = getattr(self.spec, "endpoint")  # noqa: B009
        return endpoint.name

    def endpoint(self) -> str:
        return endpoint_sentence(self.endpoint_name() or "response")

    def people(self, number: int) -> str:
        return count(number, "evaluable participant" if self.spec.dropout else "participant")

    def loss(self) -> str | None:
        if not self.spec.dropout:
            return None
        size = self.design.sample_size
        return (
            f"All counts are of evaluable participants, and any who cannot be evaluated will be replaced: if "
            f"{percent(self.spec.dropout.probability)} are lost, about {size.total:,} must enrol to give "
            f"{size.evaluable:,}."
        )

    def size_rows(self, detail: str = "") -> Iterator[tuple[str, str]]:
        size, label = self.design.sample_size, "Evaluable participants" if self.spec.dropout else "Participants"
        yield label + (", at most" if self.stages() > 1 else ""), f"{size.evaluable:,}{detail}"
        if self.spec.dropout:
            yield "To enrol, allowing for loss", f"About {size.total:,}"

    def summary(self) -> str:
        return sentences(self.endpoint(), self.aim(), self.plan(), self.properties())

    def protocol(self) -> Blocks:
        yield sentences(self.endpoint(), self.aim(), self.plan())
        yield sentences(self.properties(), self.loss() or "No allowance is made for participants who are lost.")

    def assumptions(self) -> Iterator[Assumption]:
        if name := self.endpoint_name():
            yield self.given("endpoint.name", "Primary endpoint", text(name), evidence=False)
        yield from self.own_assumptions()
        if self.spec.dropout:
            yield self.given("dropout", "Not evaluable, and replaced", percent(self.spec.dropout.probability))

    def no_loss(self) -> str | None:
        return "Only evaluable participants are simulated." if self.spec.dropout else None

    def checklist(self) -> Iterator[Item]:
        where = {topic: self.sourced(key) for topic, key in self.basis_keys().items()}
        remedy = "none is made" if getattr(self.spec, "sample_size", None) else "add `dropout`"
        lost = "@sec-assumptions" if self.spec.dropout else f"**Not in the spec**: {remedy}"
        where |= {"Allowance for withdrawals": lost, "Sensitivity to the assumptions": "@sec-sensitivity"}
        yield from reporting_items(self.stages(), where)


class TestWriter(PhaseTwoWriter[S, T]):
    """A design with a type I error and a power."""

    @property
    @abstractmethod
    def errors(self) -> ErrorRates: ...

    @abstractmethod
    def truth(self, scenario: str) -> str:
        """To follow "if"."""

    def level(self) -> str:
        alpha = percent(self.errors.alpha)
        exceeded = any(note.code == "alpha_exceeded" for note in self.design.notes)
        return f"**above** the intended level of {alpha}" if exceeded else f"within the level of {alpha}"

    def power(self) -> str:
        if (target := self.errors.power) is None:
            return chance(self.design.power)
        if any(note.code == "power_short" for note in self.design.notes):
            return f"{chance(self.design.power, 2)} (**below** the target of {percent(target)})"
        return f"{chance(self.design.power)} (the target is {percent(target)})"

    def properties(self) -> str:
        design = self.design
        early = (
            f", the trial stops early with probability {exact(design.early_stop_probability.h0)}, and the expected "
            f"number of participants is {fixed(design.expected_sample_size.h0, 1)}"
        )
        return (
            f"If {self.truth('h1')}, the power is {self.power()}. If {self.truth('h0')}, the one-sided type I error "
            f"is {error_rate(design.type_i_error)} ({self.level()}){early if self.stages() > 1 else ''}."
        )

    def error_rows(self) -> Iterator[tuple[str, str]]:
        design = self.design
        yield "Power", self.power()
        yield "Type I error, one-sided", f"{error_rate(design.type_i_error)} ({self.level()})"
        if self.stages() > 1:
            stop, size = design.early_stop_probability, design.expected_sample_size
            yield "Early stop: null, alternative", f"{exact(stop.h0)}, {exact(stop.h1)}"
            yield "Expected size: null, alternative", f"{fixed(size.h0, 1)}, {fixed(size.h1, 1)}"

    def error_assumptions(self) -> Iterator[Assumption]:
        errors = self.errors
        yield self.given(
            "hypothesis.alpha", "Significance level", f"{percent(errors.alpha)}, one-sided", evidence=False
        )
        if errors.power is None:
            yield self.derived("Power", self.power(), "Solved for")
        else:
            yield self.given("hypothesis.power", "Target power", percent(errors.power), evidence=False)

    def checklist(self) -> Iterator[Item]:
        yield from super().checklist()
        yield Item("ICH E9, 3.5", "Type I and type II error", "@sec-assumptions")
        yield Item("DELTA²", "Target difference, significance level and power", "@sec-assumptions")

    def scenario(self, name: str) -> str:
        return f"{capital(self.truth(name))}."

    def by_rate(self, curve: Mapping[str, list[float]], x_label: str, rates: tuple[float, float]) -> Figure:
        """The chances of each decision, and the expected size, against the true rate."""
        x, staged = as_percent(curve["rate"]), self.stages() > 1
        marks = [(100 * rates[0], "null"), (100 * rates[1], "target")]
        chances = [charts.Line(x, curve["rejection"], "Rejects the null" if staged else "")]
        panels = []
        if staged:
            chances.append(charts.Line(x, curve["early_stop"], "Stops early"))
            size = [charts.Line(x, curve["expected_sample_size"])]
            panels = [charts.lines(size, x_label, "Expected participants", y_scale="from_zero", marks=marks)]
        what = "and of stopping early (left), and the expected size (right), " if staged else ""
        return Figure(
            "power",
            f"The probability of rejecting the null hypothesis {what}against the true response rate.",
            "Operating-characteristic curves against the true response rate, with the null and target rates marked.",
            [charts.lines(chances, x_label, "Probability", marks=marks), *panels],
        )
