"""Whole trials, drawn with none of the product's code, and how often a forecast made part-way covers their ends."""

from dataclasses import dataclass

import numpy as np
from support import SURVIVAL, load

import trialplan
from trialplan.designs.endpoints.time_to_event.planned import planned
from trialplan.results.running import Running
from trialplan.simulation.draws import Draws
from trialplan.simulation.forecast import Forecaster, quantiles


@dataclass(frozen=True)
class Truth:
    """The plan is for 200 patients at 10 a month, a Weibull scale of 15 months and a hazard ratio of 0.65."""

    cutoff: float = 14
    hazard: float = 1
    pace: float = 1
    hazard_ratio: float = 0.65
    shape: float = 1
    planned_shape: float = 1
    loss: float = 0
    allocation: int = 1
    control_only: bool = False
    blocks: bool = True
    shape_sd: float = 0.3

    def spec(self):
        changes = {
            "arms.0.survival": {"weibull": {"shape": self.planned_shape, "scale": 15}},
            "arms.1.hazard_ratio": 0.65,
            "arms.1.allocation": self.allocation,
            "hypothesis.power": None,
        }
        return load(SURVIVAL, changes, sample_size=200, accrual={"rate": 10}, follow_up=10)

    def trial(self, random):
        """The data at the cutoff, and the date of every event that there will be."""
        entry, block = np.cumsum(random.exponential(0.1 / self.pace, 200)), np.arange(2 + 2 * self.allocation) > 1
        treated = random.permuted(np.tile(block, (50, 1)), axis=1).ravel()[:200]
        treated = treated if self.blocks else random.random(200) < block.mean()
        ratio = self.hazard * np.where(treated, self.hazard_ratio, 1)
        event = 15 * (random.exponential(size=200) / ratio) ** (1 / self.shape)
        loss = random.exponential(size=200) / max(self.loss, 1e-12)
        followed = np.minimum(np.minimum(event, loss), self.cutoff - entry)
        rows = (entry < self.cutoff) & ~(treated & self.control_only)
        lost = (followed == loss)[rows] if self.loss else None
        seen = Running(entry[rows], followed[rows], (followed == event)[rows], lost, self.cutoff, self.control_only)
        return seen, np.sort(np.where(event < loss, entry + event, np.inf))

    def coverage(self, trials, futures):
        """The shares of final dates before and after their intervals, and of counts at 30 months within theirs."""
        spec, random, found = self.spec(), np.random.default_rng(8), []
        design = trialplan.calculate(spec)
        plan = planned(spec, design, 600)
        for number in range(trials):
            seen, dates = self.trial(random)
            drawn = Forecaster(seen, plan, 200, 1, self.shape_sd).futures(
                Draws(1, "forecast", number), futures, [design.events], [30]
            )
            (early, _, late), (few, _, many) = quantiles(drawn.dates[:, 0]), quantiles(drawn.events[:, 0])
            end = dates[design.events - 1]
            found.append((end < early, end > late, few <= np.sum(dates <= 30) <= many))
        return np.mean(found, axis=0)
