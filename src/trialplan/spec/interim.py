"""Interim analyses: when they fall, and when they stop the trial."""

from itertools import pairwise
from typing import Annotated, ClassVar, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, Field, Tag

from trialplan.spec.base import Patients
from trialplan.spec.errors import Problem
from trialplan.spec.hypothesis import Hypothesis
from trialplan.spec.model import LIST, SCALAR, Block, Problems, shapes, under
from trialplan.spec.values import Flag, PositiveTime, Probability, as_list, choice, number, probability, whole

MAX_LOOKS = 20
"""With the final analysis."""
CLOSEST = 0.002
"""The least information between two looks."""
SpendingFunction = Literal["obrien_fleming", "pocock", "hwang_shih_decani", "kim_demets"]
SPENDING = get_args(SpendingFunction)
_PARAMETERS = {
    "hwang_shih_decani": "gamma",
    "kim_demets": "rho",
    "wang_tsiatis": "delta",
    "pampallona_tsiatis": "delta",
}


def _rising(values: list[float]) -> list[float]:
    for earlier, later in pairwise(values):
        if later <= earlier:
            raise ValueError(
                f"is out of order: {later:g} follows {earlier:g}. List the looks from first to last, each once."
            )
    return values


_LOOKS = Field(min_length=1, max_length=MAX_LOOKS), BeforeValidator(as_list)
_RISING = *_LOOKS, AfterValidator(_rising)
Z = Annotated[float, number(-10, 10)]
Counts = Annotated[list[Patients], *_RISING]
Spending = Annotated[
    Annotated[SpendingFunction, BeforeValidator(choice(SPENDING)), Tag(SCALAR)]
    | Annotated[list[Annotated[float, probability(0, 1)]], *_LOOKS, Tag(LIST)],
    shapes(SCALAR, LIST),
]


class Stopping(Block):
    """What the efficacy and futility rules have in common."""

    spending: Spending | None = None
    gamma: Annotated[float, number(-40, 10)] | None = None
    rho: Annotated[float, number(0.05, 20)] | None = None
    boundary: str | None = None
    delta: Annotated[float, number(-0.5, 0.99)] | None = None
    looks: Annotated[list[Annotated[int, whole(1, MAX_LOOKS)]], *_RISING] | None = None

    @property
    def family(self) -> str | None:
        return self.spending if isinstance(self.spending, str) else self.boundary

    @property
    def parameter(self) -> float:
        return self.gamma or self.rho or self.delta or 0.0

    def applies(self, look: int) -> bool:
        """`look` counts from zero."""
        return self.looks is None or look + 1 in self.looks

    def check_parameter(self) -> Problems:
        needed = _PARAMETERS.get(self.family or "")
        if needed and not self.given(needed):
            yield Problem(needed, f"is missing, and {self.family} needs it. Add it.")
        if isinstance(self.spending, str | list | None):
            yield from self.unused("by this kind of bound", *sorted({*_PARAMETERS.values()} - {needed}))

    def fits(self, interims: int, error: float | None, name: str) -> Problems:
        """Whether the lists have a value for each look, and the spending adds up to the error."""
        if self.looks and self.looks[-1] > interims:
            yield Problem(
                "looks", f"names look {self.looks[-1]}, but the last interim look is number {interims}. Correct it."
            )
        if not isinstance(amounts := self.spending, list):
            return
        if len(amounts) not in (interims, interims + 1):
            yield Problem(
                "spending",
                f"lists {len(amounts)} values. Give the cumulative {name} at each of the {interims + 1} analyses.",
            )
        elif any(later < earlier for earlier, later in pairwise(amounts)):
            yield Problem(
                "spending", f"falls from one look to the next. List the cumulative {name}, not each look's own."
            )
        elif error is None:
            yield Problem(
                "spending", "lists amounts of beta, which needs hypothesis.power. Give that, or a spending function."
            )
        elif amounts[interims - 1] >= error or (len(amounts) > interims and abs(amounts[-1] - error) > 1e-9):
            yield Problem(
                "spending", f"must stay below {name}, {error:g}, until the final analysis, and end there. Correct it."
            )


class EfficacyRule(Stopping):
    boundary: Literal["obrien_fleming", "pocock", "wang_tsiatis", "haybittle_peto", "pampallona_tsiatis"] | None = None
    z: Annotated[float, number(1, 10)] = 3

    def check_form(self) -> Problems:
        yield from self.one_of("spending", "boundary")
        if self.boundary != "haybittle_peto":
            yield from self.unused("unless the boundary is haybittle_peto", "z")


class FutilityRule(Stopping):
    boundary: Literal["pampallona_tsiatis"] | None = None
    z: Annotated[list[Z | None], *_LOOKS] | None = None
    effect: Annotated[list[Annotated[float, number(percent=True)] | None], *_LOOKS] | None = None
    conditional_power: Annotated[list[Probability | None], *_LOOKS] | None = None
    assuming: Literal["trend", "design"] = "trend"
    binding: Flag = False

    def listed(self, interims: int) -> list[float | None]:
        """The z, effect or conditional power at each interim look. One value serves them all."""
        values = self.z or self.effect or self.conditional_power or [None]
        chosen = [look for look in range(interims) if self.applies(look)]
        by_look = dict(zip(chosen, values * len(chosen) if len(values) == 1 else values, strict=False))
        return [by_look.get(look) for look in range(interims)]

    def check_form(self) -> Problems:
        yield from self.one_of("spending", "boundary", "z", "effect", "conditional_power")
        if not self.given("conditional_power"):
            yield from self.unused("without conditional_power", "assuming")

    def fits(self, interims: int, error: float | None, name: str) -> Problems:
        yield from super().fits(interims, error, name)
        wanted = len(self.looks) if self.looks else interims
        for key in filter(self.given, ("z", "effect", "conditional_power")):
            if len(values := getattr(self, key)) not in (1, wanted):
                yield Problem(
                    key, f"lists {len(values)} values for {wanted} looks. Give one for each, with null for no bound."
                )
            elif all(value is None for value in values):
                yield Problem(key, "has no bound at any look. Give one, or remove the futility rule.")


class Interim(Block):
    COUNTED: ClassVar[str]
    """The key by which this endpoint counts its information."""

    timing: Annotated[list[Annotated[float, probability(0.01, 1)]], *_RISING] | None = None
    times: Annotated[list[PositiveTime], *_RISING] | None = None
    efficacy: EfficacyRule | None = None
    futility: FutilityRule | None = None
    reached: Counts | None = None

    @property
    def counts(self) -> list[int] | None:
        return getattr(self, self.COUNTED)

    @property
    def fractions(self) -> list[float] | None:
        """Without the final look, which may be listed."""
        return self.timing and [fraction for fraction in self.timing if fraction < 1]

    @property
    def key(self) -> str:
        return f"interim.{next(filter(self.given, ('timing', 'times')), self.COUNTED)}"

    @property
    def number(self) -> int:
        return len(self.fractions or self.times or self.counts or ())

    def check_timing(self) -> Problems:
        yield from self.one_of("timing", self.COUNTED, "times")
        if self.timing == [1]:
            yield Problem("timing", "lists only the final analysis. Add a fraction below 1, or remove interim.")
        if self.number >= MAX_LOOKS:
            yield Problem("", f"has more than the limit of {MAX_LOOKS} analyses, with the final one. Have fewer.")
        if self.fractions and min(b - a for a, b in pairwise([*self.fractions, 1, 2])) < CLOSEST - 1e-12:
            yield Problem("timing", f"has looks less than {CLOSEST:g} of the information apart. Keep one of them.")

    def check_reached(self) -> Problems:
        if self.reached and self.efficacy and self.efficacy.boundary:
            yield Problem(
                "reached", "needs a spending function: a classical boundary holds only at its planned looks. Use one."
            )
        elif self.reached and len(self.reached) > self.number + 1 > 1:
            yield Problem(
                "reached", f"lists {len(self.reached)} analyses, but only {self.number + 1} are planned. Correct it."
            )

    def _for_equivalence(self) -> Problems:
        yield from self.unused("for equivalence", "reached")
        if self.futility and not self.futility.given("z"):
            yield Problem(
                "futility", "must be a z for equivalence. Write z: 0 to stop at an estimate outside the limits."
            )
        elif self.futility and self.futility.binding:
            yield Problem("futility.binding", "is true, but futility bounds cannot bind for equivalence. Remove it.")

    def fits(self, hypothesis: Hypothesis) -> Problems:
        if hypothesis.type == "equivalence":
            yield from self._for_equivalence()
        if self.efficacy and self.number:
            yield from under("efficacy", self.efficacy.fits(self.number, hypothesis.alpha, "alpha"))
        if self.futility and self.number:
            yield from under(
                "futility", self.futility.fits(self.number, hypothesis.power and 1 - hypothesis.power, "beta")
            )


class PatientInterim(Interim):
    COUNTED = "patients"
    patients: Counts | None = None


class EventInterim(Interim):
    COUNTED = "events"
    events: Counts | None = None
