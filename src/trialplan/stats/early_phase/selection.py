"""Picking the arm with the most responses, with ties broken at random (Simon, Wittes and Ellenberg 1985)."""

from collections.abc import Sequence

import numpy as np

from trialplan.stats.binomial import exactly


def selection_probability(rates: Sequence[float], arm: int, n: int) -> float:
    """The chance that this arm is picked, with n patients in each.

    Breaking ties at random is the same as adding a uniform fraction u to each count. Given the arm's count and u,
    the rivals fall short independently. The result is a polynomial in u, which Gauss's rule integrates exactly.
    """
    mass = exactly(np.arange(n + 1), n, np.array(rates)[:, None])
    rivals = np.delete(mass, arm, axis=0)[..., None]
    nodes, weights = np.polynomial.legendre.leggauss(len(rates) // 2 + 1)
    beaten = rivals.cumsum(axis=1) - rivals * (1 - nodes) / 2
    return min(1.0, float(mass[arm] @ beaten.prod(axis=0) @ weights) / 2)


def tie_probability(rates: Sequence[float], n: int) -> float:
    """The chance that two or more arms share the most responses."""
    mass = exactly(np.arange(n + 1), n, np.array(rates)[:, None])
    fewer = mass.cumsum(axis=1) - mass
    return max(0.0, 1 - sum(float(own @ np.delete(fewer, arm, axis=0).prod(axis=0)) for arm, own in enumerate(mass)))
