"""The keys of every trial that tests a treatment against something: other arms, the same participants, or a value."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar, Literal, Self

from pydantic import Field

from trialplan.spec import support
from trialplan.spec.arms import Treatment
from trialplan.spec.base import MAX_PATIENTS, Patients, Report, Spec, TimeUnit
from trialplan.spec.errors import Problem
from trialplan.spec.hypothesis import Hypothesis
from trialplan.spec.interim import Interim
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.open_effect import OpenEffect, with_values
from trialplan.spec.reestimation import Reestimation
from trialplan.spec.timing import Accrual
from trialplan.spec.values import Text, Time


class Endpoint(Block):
    name: Text | None = None


class AudienceReport(Report):
    audience: Literal["restricted", "public"] = "restricted"


def given_at(block: Any, key: str) -> Iterator[tuple[str, Any]]:
    """A dotted key with its value, if the block gives it."""
    for step in key.split("."):
        if not (isinstance(block, Block) and block.given(step)):
            return
        block = getattr(block, step)
    yield key, block


class ComparativeSpec(Spec):
    WORDING: ClassVar[dict[str, Any]] = Spec.WORDING | {"endpoint": {"name", "unit", "event", "events"}}
    FAMILY: ClassVar[str]
    """Its row in the table of `support`."""

    design: Block
    endpoint: Endpoint
    time_unit: TimeUnit = "months"
    arms: Sequence[Treatment]
    hypothesis: Hypothesis
    sample_size: Patients | None = None
    accrual: Accrual | None = None
    follow_up: Time | None = None
    interim: Interim | None = None
    reestimation: Reestimation | None = None
    report: AudienceReport = Field(default_factory=AudienceReport)

    @property
    @abstractmethod
    def ratio(self) -> list[int]:
        """How the participants are shared among the groups, in lowest whole terms."""

    @property
    def given_size(self) -> int | None:
        """The total, if the spec states it or its entry rates and their length imply it."""
        return self.sample_size or (self.accrual.patients if self.accrual else None)

    @property
    @abstractmethod
    def effect_given(self) -> bool: ...

    def scenario_names(self) -> list[str]:
        names = ["h0", "h0_other", "h1"] if self.hypothesis.type == "equivalence" else ["h0", "h1"]
        return names + (["h0_as_run", "h1_as_run"] if self.interim and self.interim.reached else [])

    def unknowns(self) -> list[str]:
        """The keys that are left out for the calculation to find. A valid spec has exactly one."""
        known = {"sample_size": self.given_size is not None, "hypothesis.power": self.hypothesis.power is not None}
        return [key for key, given in (known | {self.effect_key(): self.effect_given}).items() if not given]

    @abstractmethod
    def effect_key(self) -> str: ...

    def open_effect(self) -> OpenEffect | None:
        """None if the effect is given, or if the design's result states it in its own `effect`."""
        return None

    def completed(self, solved_values: Mapping[str, float]) -> Self:
        """With the values that its design found for the keys that it leaves open, and any nominal level for alpha."""
        effect = self.open_effect()
        keys = [*(span.key for span in (effect.spans if effect else ())), *({"hypothesis.alpha"} & set(solved_values))]
        return with_values(self, {key: solved_values[key] for key in keys})

    def accrual_problems(self) -> Problems:
        """With the size that its rates and their length imply."""
        implied = self.accrual.patients if self.accrual else None
        if self.sample_size and implied not in (None, self.sample_size):
            message = f"is {self.sample_size}, but accrual brings in {implied} patients."
            yield Problem("sample_size", f"{message} Remove the size, or the accrual's duration.")
        elif implied is not None and implied > MAX_PATIENTS:
            yield Problem(
                "accrual", f"brings in {implied:,} patients, past the limit of {MAX_PATIENTS:,}. Check the rates."
            )

    def supports(self, feature: str) -> bool:
        return feature not in support.FAMILIES[self.FAMILY].refused

    def stated(self, key: str) -> Iterator[tuple[str, Any]]:
        """Each place where the spec gives a key of the table of `support`, with its value."""
        return given_at(self, key)

    def check_support(self) -> Problems:
        return support.problems(self.FAMILY, self.stated)

    def check_one_unknown(self) -> Problems:
        unknowns = self.unknowns()
        if not unknowns:
            remedy = "Leave out the one to solve for: the power, the size, the effect or a time."
            yield Problem("hypothesis.power", f"is given, but so is everything that decides it. {remedy}")
        elif len(unknowns) > 1:
            others = " and ".join(unknowns[:-1])
            verb = "is" if len(unknowns) == 2 else "are"
            yield Problem(unknowns[-1], f"is missing, and so {verb} {others}. Give all but the one to solve for.")

    def check_interim(self) -> Problems:
        if self.interim and self.supports("looks"):
            yield from under("interim", self.interim.fits(self.hypothesis))
            if not (self.interim.given("efficacy") or self.interim.given("futility") or self.given("reestimation")):
                yield Problem("interim", "has no rule, so its looks would do nothing. Add efficacy, futility or both.")
        elif not (self.given("interim") or self.given("reestimation")):
            yield from under("report", self.report.unused("without interim analyses", "audience"))

    def check_reestimation(self) -> Problems:
        if not (self.reestimation and self.supports("reestimation")):
            return
        if self.reestimation.type == "unblinded" and not self.interim:
            yield Problem(
                "interim", "is missing. Unblinded re-estimation takes place at the last interim look; add one."
            )
        if self.reestimation.type == "blinded" and self.interim:
            yield Problem("reestimation", "is blinded, which is not available with interim looks. Remove one of them.")
        if self.interim and self.hypothesis.type == "equivalence":
            yield from self.unused("for equivalence with interim looks", "reestimation")
        if self.method in ("exact", "simulation"):
            yield Problem("method", f"is {self.method}, which is not available with re-estimation. Remove it.")
        if self.interim and self.interim.reached:
            yield Problem(
                "interim.reached", "is not available with re-estimation, whose weights are fixed in advance. Remove it."
            )


class OneOutcomeSpec(ComparativeSpec):
    """Each participant's outcome is due `follow_up` after entry. The calendar is optional, and changes no size."""

    def check_dated_looks(self) -> Problems:
        if self.interim and self.interim.times and (self.accrual is None or self.follow_up is None):
            yield Problem("interim.times", "needs accrual and follow_up, to tell how many outcomes are due. Add them.")
        elif self.interim and self.accrual and self.follow_up is None:
            yield Problem(
                "follow_up", "is missing. With looks, give the time from entry to the outcome; 0 if immediate."
            )

    def check_times(self) -> Problems:
        if self.accrual is None:
            yield from self.unused("without accrual", "follow_up", "time_unit")
        elif not self.accrual.absolute and self.accrual.length is None and self.accrual.model_fields_set:
            yield Problem("accrual.duration", "is missing, and the other keys only share out a total. Add it.")
