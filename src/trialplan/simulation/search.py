"""`method: simulation`: the size, or the power, from simulated trials rather than from a formula."""

from collections.abc import Callable
from statistics import NormalDist

from trialplan.results.parallel import ParallelDesign, SimulatedSearch
from trialplan.simulation import runner
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.errors import refusal
from trialplan.spec.two_arms import FEWEST_PER_ARM, ParallelSpec

_STREAM = "search"
"""Not one of the check's scenarios, so the check that follows sees fresh random numbers."""
_REACH = 1.6
"""The search looks no further than this multiple of the formula's size, plus a few blocks."""


def by_simulation(
    spec: ParallelSpec, start: ParallelDesign, with_total: Callable[[int], ParallelDesign], simulator: runner.Simulator
) -> ParallelDesign:
    """A size that has the target power in simulation while one block fewer has not.

    Every size is tried on the same patients, so that the comparison between sizes is nearly free of noise. A simulator
    whose trials do not grow by blocks of the allocation ratio has its own `size_steps`.
    """
    block, fewest = getattr(simulator, "size_steps", size_steps)(spec, start)
    settings, target = spec.simulation, spec.hypothesis.power
    most = min(int(start.sample_size.total * _REACH) // block + 10, MAX_PATIENTS // block)
    tried: dict[int, tuple[ParallelDesign, float]] = {}

    def power(design: ParallelDesign, pool: int) -> float:
        trials, total = simulator.trials(spec, design, "h1"), design.sample_size.total
        chunk = runner.run(trials, total, settings.seed, _STREAM, settings.iterations, pool=pool)
        tried[total] = design, runner.combine([chunk], settings.iterations).rejection_rate or 0.0
        return tried[total][1]

    if target is None:
        power(start, 0)
        total = start.sample_size.total
    else:
        total = block * _search(
            lambda blocks: power(with_total(blocks * block), most * max(spec.ratio)),
            target,
            spec.hypothesis.one_sided_alpha,
            start.sample_size.total // block,
            (fewest, most),
        )
    sizes = sorted(tried)
    search = SimulatedSearch(
        iterations=settings.iterations, seed=settings.seed, sizes=sizes, powers=[tried[size][1] for size in sizes]
    )
    design, simulated = tried[total]
    return design.model_validate(design.to_dict() | {"power": simulated, "search": search})


def size_steps(spec: ParallelSpec, start: ParallelDesign) -> tuple[int, int]:
    """The patients by which a trial grows, and the fewest such blocks that it can have."""
    kept = min(start.sample_size.evaluable_per_arm) / min(start.sample_size.per_arm)
    return sum(spec.ratio), int((FEWEST_PER_ARM - 1e-9) / kept / min(spec.ratio)) + 1


def _search(power: Callable[[int], float], target: float, alpha: float, start: int, span: tuple[int, int]) -> int:
    """Narrow a bracket, guessing each time that the probit of power is linear in the root of the size."""
    probit = NormalDist().inv_cdf
    failing, passing, guess = span[0] - 1, span[1] + 1, start
    while passing - failing > 1:
        guess = min(max(guess, failing + 1), passing - 1)
        found = power(guess)
        failing, passing = (failing, guess) if found >= target else (guess, passing)
        drift = max(probit(min(max(found, 1e-6), 1 - 1e-6)) - probit(alpha), 0.1)
        guess = round(guess * ((probit(target) - probit(alpha)) / drift) ** 2)
    if passing > span[1]:
        message = f"of {target:g} is not reached in simulation even at {_REACH:g} times the formula's size."
        raise refusal("hypothesis.power", f"{message} Give a sample_size to see the power, or lower the target.")
    return passing
