"""What `solve` and `explore` need of a comparative trial, whatever its endpoint, layout and procedure."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Self, TypeVar

from trialplan.designs.core.search import solve_size, too_many_patients
from trialplan.results.exploration import Exact
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.comparative import ComparativeSpec
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.open_effect import OpenEffect
from trialplan.stats.common import Limits
from trialplan.stats.roots import first_whole
from trialplan.stats.rounding import round_up

Size = TypeVar("Size")
"""How large a trial is, in its own terms: participants by arm, and any count of events or date of analysis."""
T = TypeVar("T", bound="Trial[Any]")


class Sized(NamedTuple, Generic[T, Size]):
    trial: T
    size: Size


class Solved(NamedTuple, Generic[T, Size]):
    """A trial with its unknown filled in: in real numbers, and as it will be run."""

    unrounded: Sized[T, Size]
    whole: Sized[T, Size]

    @classmethod
    def of(cls, trial: T, unrounded: Size, whole: Size) -> "Solved[T, Size]":
        return cls(Sized(trial, unrounded), Sized(trial, whole))


class Needed(NamedTuple):
    """The size that has a target power. All of it is None if no size has."""

    sample_size: int | None = None
    events: int | None = None
    unrounded: Exact | None = None


class EffectSearch(NamedTuple, Generic[T]):
    """Where to look for the effect that a trial of a given size can detect."""

    limits: Limits
    largest: float
    with_benefit: Callable[[float], T]
    power: Callable[[T], float]
    key: str = "sample_size"
    """That which is to be raised, if no effect is enough."""


@dataclass(frozen=True)
class Trial(ABC, Generic[Size]):
    """A spec's assumptions and its rule for deciding. A variation keeps the spec, and changes other fields."""

    spec: ComparativeSpec

    # What every trial supplies.

    @abstractmethod
    def power(self, size: Size) -> float: ...

    @abstractmethod
    def in_real_numbers(self, total: float) -> Size:
        """With this many randomized, exactly in the allocation ratio, and nothing rounded."""

    @abstractmethod
    def enrolling(self, total: int) -> Size:
        """With this many randomized, as a protocol can state it."""

    @abstractmethod
    def following(self, design: Any) -> Self:
        """The trial that a finished design describes, if these assumptions hold. The effect may be nil or harmful."""

    @abstractmethod
    def power_as_planned(self, design: Any) -> float | None:
        """With the design's own sizes and bounds; None if no formula gives it."""

    def designing(self) -> Self:
        """With the direction of benefit taken from the assumptions. Refuses those that leave nothing to detect."""
        return self

    # Finding the size.

    @property
    def block(self) -> list[int]:
        """The allocation ratio."""
        return self.spec.ratio

    @property
    def smallest_share(self) -> float:
        """That of the total which the smallest arm gives to the analysis."""
        return min(self.block) / sum(self.block)

    @property
    def size_precision(self) -> float:
        """To which the size is found in real numbers."""
        return 1e-13

    def unrounded(self, target: float, near: float | None = None, precision: float | None = None) -> float:
        """The number to randomize, in real numbers. `near` is a guess, which only saves time."""

        def power(total: float) -> float:
            return self.power(self.in_real_numbers(float(total)))

        return solve_size(power, target, self.smallest_share, precision or self.size_precision, near)

    def fewest_blocks(self, exact: float) -> int:
        """Where the search for a whole size starts, from the number to randomize in real numbers."""
        return round_up(exact / sum(self.block))

    def in_blocks(self, blocks: int) -> Size:
        return self.enrolling(blocks * sum(self.block))

    def reaches(self, size: Size, target: float) -> bool:
        return self.power(size) >= target - 1e-9

    def rounded(self, exact: float, target: float) -> Size:
        """The next size in the allocation ratio that keeps the target power."""
        start = self.fewest_blocks(exact)
        most = max(start, MAX_PATIENTS // sum(self.block))
        blocks = first_whole(lambda blocks: self.reaches(self.in_blocks(blocks), target), start, start, most)
        if blocks is None:
            raise too_many_patients(target)
        return self.in_blocks(blocks)

    def sized(self, target: float, near: float | None = None) -> Solved[Self, Size]:
        exact = self.unrounded(target, near)
        return Solved.of(self, self.in_real_numbers(exact), self.rounded(exact, target))

    @abstractmethod
    def stated(self, solved: Solved[Self, Size]) -> Needed:
        """A size as the tables of other assumptions and methods give it."""

    def needed(self, target: float, near: float | None = None) -> Needed:
        try:
            return self.stated(self.sized(target, near))
        except SpecError:
            return Needed()

    def target(self, design: Any) -> float:
        """The power that other assumptions and methods are sized for."""
        return self.spec.hypothesis.target(design.power)

    # Finding something else, at a given size.

    def given(self, participants: int | None = None) -> Sized[Self, Size]:
        """At this total, or else at the size that the spec gives."""
        return Sized(self, self.enrolling(participants or self.spec.given_size or 0))

    def timed(self, size: Size, solved_for: str, target: float) -> Solved[Self, Size]:
        """With the follow-up, or the length of recruitment, that gives the target power."""
        raise refusal("follow_up", "is missing, and it does not change the power of this endpoint. Add it.")

    def open_effect(self) -> OpenEffect | None:
        """The spec's keys, if the effect is found by trying values of them and not by `effect_search`."""
        return self.spec.open_effect()

    def effect_search(self, size: Size) -> EffectSearch[Self]:
        raise refusal(self.spec.effect_key(), "is missing, and this design is not solved for it. Add it.")

    def attaining(self, size: Size) -> Self:
        """With any bounds that depend on the power worked out for the power that they then give."""
        return self

    def settled(self, size: Size) -> Solved[Self, Size]:
        """A size that was not solved for, in both of its forms."""
        return Solved.of(self, size, size)
