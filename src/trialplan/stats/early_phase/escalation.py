"""Following a dose-finding rule through every course that a trial can take.

Courses that reach the same counts at each dose are merged. Doses are numbered from 0 here.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trialplan.stats.binomial import Counts, exactly
from trialplan.stats.common import Array

NONE = -1
"""In place of a dose: stop, or select none."""
Tallies = NDArray[np.uint8]
"""A row for each trial and a column for each dose."""


@dataclass(frozen=True, kw_only=True)
class Rule(ABC):
    doses: int
    cohort_size: int
    cohorts: int
    start: int
    settle_at: int | None = None
    """The trial ends when the rule would stay at a dose that has this many patients."""

    @abstractmethod
    def next_dose(self, patients: Tallies, toxicities: Tallies, current: Counts, latest: Counts) -> Counts:
        """After a cohort at the `current` dose, which had the `latest` toxicities."""

    @abstractmethod
    def select(self, patients: Tallies, toxicities: Tallies) -> Counts: ...

    def step(self, patients: Tallies, toxicities: Tallies, current: Counts, latest: Counts) -> Counts:
        """Add a cohort to the tallies, in place, and return the next dose."""
        rows = np.arange(len(current))
        patients[rows, current] += self.cohort_size
        toxicities[rows, current] += latest.astype(np.uint8)
        following = self.next_dose(patients, toxicities, current, latest)
        if self.settle_at:
            following[(following == current) & (patients[rows, current] >= self.settle_at)] = NONE
        return following


class Ends(NamedTuple):
    """The ways in which a trial can end, each with a probability under each scenario."""

    patients: Tallies
    toxicities: Tallies
    selected: Counts
    chances: Array


Split = Callable[[Array, Counts], Array]
"""From the weights of some trials and their doses, to weights by trial, toxicities in the next cohort and scenario."""


def enumerated(rule: Rule, scenarios: Array, budget: int) -> Ends | None:
    """Exact, for a row of true rates per scenario. None if more than `budget` distinct trials are running at once."""
    counts = np.arange(rule.cohort_size + 1)[:, None]
    outcomes = exactly(counts, rule.cohort_size, scenarios.T[:, None, :])
    return _follow(rule, np.ones((1, len(scenarios))), lambda weights, dose: weights[:, None] * outcomes[dose], budget)


def sampled(rule: Rule, rates: Array, trials: int, random: np.random.Generator) -> Ends:
    """From this many random trials of one scenario, carried along as a count of trials for each distinct course."""
    outcomes = exactly(np.arange(rule.cohort_size + 1), rule.cohort_size, rates[:, None])
    outcomes /= outcomes.sum(axis=1, keepdims=True)

    def split(weights: Array, dose: Counts) -> Array:
        return random.multinomial(weights[:, 0].astype(np.int64), outcomes[dose])[..., None].astype(float)

    ends = _follow(rule, np.full((1, 1), float(trials)), split, trials)
    assert ends is not None  # there cannot be more distinct trials than trials
    return ends._replace(chances=ends.chances / trials)


def _follow(rule: Rule, weights: Array, split: Split, budget: int) -> Ends | None:
    patients, toxicities = np.zeros((2, 1, rule.doses), dtype=np.uint8)
    dose, ended = np.array([rule.start]), []
    for cohort in range(1, rule.cohorts + 1):
        if len(dose) > budget:
            return None
        branches = split(weights, dose)
        parent, latest = np.nonzero(branches.any(axis=2))
        patients, toxicities, weights = patients[parent], toxicities[parent], branches[parent, latest]
        dose = rule.step(patients, toxicities, dose[parent], latest)
        if cohort == rule.cohorts:
            dose[:] = NONE
        kept, weights = _merged(np.column_stack([patients, toxicities, dose.astype(np.uint8)]), weights)
        over = dose[kept] == NONE
        ended.append((patients[kept[over]], toxicities[kept[over]], weights[over]))
        if over.all():
            break
        patients, toxicities, dose, weights = (
            *(each[kept[~over]] for each in (patients, toxicities, dose)),
            weights[~over],
        )
    patients, toxicities, weights = map(np.concatenate, zip(*ended, strict=True))
    return Ends(patients, toxicities, rule.select(patients, toxicities), weights)


def _merged(states: Tallies, weights: Array) -> tuple[Counts, Array]:
    """One row for each distinct state, and the sum of its weights."""
    words = np.ascontiguousarray(np.pad(states, ((0, 0), (0, -states.shape[1] % 8)))).view(">u8")
    order = np.lexsort(words.T)
    starts = np.flatnonzero(np.append(True, (words[order[1:]] != words[order[:-1]]).any(axis=1)))
    return order[starts], np.add.reduceat(weights[order], starts)


def course(rule: Rule, outcomes: Callable[[int], int]) -> Iterator[tuple[int, int, int]]:
    """One trial: each cohort's dose, its toxicities, which `outcomes` gives for the dose, and the selection so far."""
    patients, toxicities = np.zeros((2, 1, rule.doses), dtype=np.uint8)
    dose = rule.start
    for _ in range(rule.cohorts):
        latest = outcomes(dose)
        following = int(rule.step(patients, toxicities, np.array([dose]), np.array([latest]))[0])
        yield dose, latest, int(rule.select(patients, toxicities)[0])
        if (dose := following) == NONE:
            return


def at(tallies: Tallies, dose: Counts) -> Counts:
    return tallies[np.arange(len(dose)), dose].astype(np.int64)


def lowest(flags: NDArray[np.bool_]) -> Counts:
    """The lowest flagged dose, or the number of doses if there is none."""
    return np.where(flags.any(axis=1), flags.argmax(axis=1), flags.shape[1])
