"""Trials sized for the width of a confidence interval: in one stage, or after Gehan's first."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from trialplan.designs.early_phase.common import RATES, sample_size
from trialplan.results.design import Note
from trialplan.results.early_phase.common import Look
from trialplan.results.early_phase.single_arm import EstimationDesign, GehanDesign, Interval
from trialplan.results.exploration import Exploration
from trialplan.spec.early_phase.estimation import FOR_PROPORTION, MAX_ESTIMATION, GehanSpec, PrecisionSpec
from trialplan.spec.errors import refusal
from trialplan.stats.binomial import distribution, exactly
from trialplan.stats.common import Array
from trialplan.stats.early_phase import intervals
from trialplan.stats.roots import first_whole
from trialplan.stats.rounding import round_up

_RESIDUE = 1 + 1e-9
_MAX_ROWS = 31
_POOR_COVERAGE = 0.01
HalfWidth = Callable[[str, float, int, float], float]


def precision(spec: PrecisionSpec) -> EstimationDesign:
    options = spec.design
    half_width, assumed = _formula(spec)
    n = spec.sample_size or _size(half_width, options.method, assumed, options.half_width or 0.0, options.confidence)
    achieved = half_width(options.method, assumed, n, options.confidence)
    target = options.half_width or achieved
    if options.sd:
        properties = _of_mean(options.method, assumed, n, options.confidence, target / achieved)
    else:
        properties = _of_proportion(options.method, assumed, distribution(n, assumed), options.confidence, target)
    return EstimationDesign(
        design="precision",
        method="exact",
        sample_size=sample_size(spec, n),
        looks=[Look(sample_size=n)],
        interval=options.method,
        quantile=intervals.quantile(options.method, n, options.confidence),
        half_width=achieved,
        **properties,
    )


def gehan(spec: GehanSpec) -> GehanDesign:
    options, p1 = spec.design, spec.design.p1
    n1 = max(1, round_up(math.log(options.miss_probability) / math.log1p(-p1)))
    if n1 > MAX_ESTIMATION:
        raise refusal("design.p1", f"needs a first stage past the limit of {MAX_ESTIMATION:,} patients. Raise it.")
    n = _size(intervals.proportion_half_width, options.interval, p1, options.half_width, options.confidence)
    n = max(n, n1)
    miss = (1 - p1) ** n1
    # All results of n patients, less those in which the first n1 had no response.
    continued = np.maximum(distribution(n, p1) - miss * exactly(np.arange(n + 1), n - n1, p1), 0) / (1 - miss)
    continued[0] = 0
    return GehanDesign(
        design="gehan",
        method="exact",
        sample_size=sample_size(spec, n),
        looks=[Look(sample_size=n1, futility_at_most=0), *([Look(sample_size=n)] if n > n1 else [])],
        interval=options.interval,
        quantile=intervals.quantile(options.interval, n, options.confidence),
        half_width=intervals.proportion_half_width(options.interval, p1, n, options.confidence),
        miss_probability=miss,
        mean_sample_size=n - miss * (n - n1),
        **_of_proportion(options.interval, p1, continued, options.confidence, options.half_width),
    )


def explore(spec: PrecisionSpec | GehanSpec, design: EstimationDesign) -> Exploration:
    half_width, assumed = _formula(spec)
    n, confidence, target = design.sample_size.evaluable, spec.design.confidence, spec.design.half_width
    of_mean = design.interval not in FOR_PROPORTION
    sizes = np.unique(np.append(np.linspace(max(2, n // 2), 2 * n, 60).astype(int), n)).tolist()
    if of_mean:
        values = [assumed * factor for factor in (0.75, 0.9, 1, 1.1, 1.25, 1.5)]
    else:
        step = min(assumed, 1 - assumed) / 4
        values = sorted({0.5, *(round(assumed + k * step, 12) for k in (-2, -1, 0, 1, 2))})
    methods = spec.design.methods if isinstance(spec, PrecisionSpec) else FOR_PROPORTION

    def table(rows: list[tuple[str, float]]) -> dict[str, list[float]]:
        """A size of 0 is past the limit."""
        goal = target or design.half_width
        return {
            "assumed": [value for _, value in rows],
            "half_width": [half_width(method, value, n, confidence) for method, value in rows],
            "sample_size": [_search(partial(half_width, m, value), goal, confidence) or 0 for m, value in rows],
        }

    curves = {
        "size": {
            "sample_size": sizes,
            "half_width": [half_width(design.interval, assumed, k, confidence) for k in sizes],
        },
        "sensitivity": table([(design.interval, value) for value in values]),
        "intervals": table([(method, assumed) for method in methods]),
    }
    if isinstance(spec, GehanSpec):
        n1, rates = design.looks[0].sample_size, RATES * min(1.0, 2 * assumed)
        stop = (1 - rates) ** n1
        expected = (n - stop * (n - n1)).tolist()
        curves["rate"] = {"rate": rates.tolist(), "early_stop": stop.tolist(), "expected_sample_size": expected}
    elif not of_mean:
        lower, upper = intervals.for_proportion(design.interval, np.arange(n + 1), n, confidence)
        rates = np.linspace(0.005, 0.995, 199).tolist()
        covered = [float(distribution(n, rate) @ ((lower <= rate) & (rate <= upper))) for rate in rates]
        curves["rate"] = {"rate": rates, "coverage": covered}
    return Exploration(curves=curves)


def _formula(spec: PrecisionSpec | GehanSpec) -> tuple[HalfWidth, float]:
    """The half-width as a function of the method, the assumed value, the size and the confidence; and that value."""
    if isinstance(spec, GehanSpec):
        return intervals.proportion_half_width, spec.design.p1
    if spec.design.sd:
        return intervals.mean_half_width, spec.design.sd
    return intervals.proportion_half_width, spec.design.proportion or 0.0


def _search(half_width: Callable[[int, float], float], target: float, confidence: float) -> int | None:
    return first_whole(lambda n: half_width(n, confidence) <= target * _RESIDUE, 32, 2, MAX_ESTIMATION)


def _size(half_width: HalfWidth, method: str, assumed: float, target: float, confidence: float) -> int:
    if n := _search(partial(half_width, method, assumed), target, confidence):
        return n
    narrowest = half_width(method, assumed, MAX_ESTIMATION, confidence)
    message = f"needs more than the limit of {MAX_ESTIMATION:,} patients, which give {narrowest:.3g}."
    raise refusal("design.half_width", f"{message} Allow a wider interval.")


def _of_proportion(method: str, rate: float, chances: Array, confidence: float, target: float) -> dict[str, Any]:
    """The interval's properties, from the distribution of the responses."""
    n = len(chances) - 1
    lower, upper = intervals.for_proportion(method, np.arange(n + 1), n, confidence)
    half, cumulative = (upper - lower) / 2, np.minimum(np.cumsum(chances), 1.0)
    coverage = float(chances @ ((lower <= rate) & (rate <= upper)))
    first, last = np.searchsorted(cumulative, [0.0005, 0.9995])
    shown = np.unique(np.linspace(first, last, _MAX_ROWS).round().astype(int))
    notes = []
    if coverage < confidence - _POOR_COVERAGE:
        words = f"At the assumed rate the interval covers the truth with probability {coverage:.1%}, less than its"
        better = "" if method == "clopper_pearson" else " Consider the Clopper–Pearson interval."
        notes.append(Note(code="low_coverage", text=f"{words} nominal {100 * confidence:g}%.{better}"))
    return {
        "notes": notes,
        "coverage": coverage,
        "expected_half_width": float(chances @ half),
        "width_probability": float(chances @ (half <= target * _RESIDUE)),
        "intervals": [
            Interval(
                observed=x,
                estimate=x / n,
                lower=max(0.0, round(float(lower[x]), 12)),
                upper=min(1.0, upper[x]),
                half_width=half[x],
                cumulative_probability=cumulative[x],
            )
            for x in shown
        ],
    }


def _of_mean(method: str, sd: float, n: int, confidence: float, slack: float) -> dict[str, Any]:
    """`slack` is the target half-width over the one at the assumed sd."""
    half = intervals.mean_half_width(method, sd, n, confidence)
    if method == "z":
        rows = [Interval(observed=sd, half_width=half, cumulative_probability=1)]
        return {"coverage": confidence, "expected_half_width": half, "width_probability": 1.0, "intervals": rows}
    ratios = {level: intervals.sd_ratio_quantile(level, n) for level in (0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975)}
    return {
        "coverage": confidence,
        "expected_half_width": half * intervals.expected_sd_ratio(n),
        "width_probability": intervals.sd_ratio_at_most(slack, n),
        "intervals": [
            Interval(observed=sd * ratio, half_width=half * ratio, cumulative_probability=level)
            for level, ratio in ratios.items()
        ],
    }
