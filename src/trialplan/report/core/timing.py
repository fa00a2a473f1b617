"""Entry, survival and loss in words."""

from collections.abc import Sequence

from trialplan.report.words import listing, percent, span, stated, text
from trialplan.spec.timing import Accrual, Curve, HazardPeriod, Loss, RatioPeriod, Switch


def _by_period(values: Sequence[str], ends: Sequence[float | None], unit: str) -> str:
    """Each value with the time since entry at which it ends; the last has no end."""
    if len(values) == 1:
        return values[0]
    first = f"{values[0]} for the first {span(ends[0] or 0, unit).removeprefix('1 ')} after entry"
    middle = [f"{value} until {span(end or 0, unit)}" for value, end in zip(values[1:-1], ends[1:-1], strict=True)]
    return listing([first, *middle, f"{values[-1]} thereafter"])


def _per(rate: float, unit: str) -> str:
    return f"{stated(rate)} per {unit.removesuffix('s')}"


def survival(curve: Curve | list[HazardPeriod], unit: str) -> str:
    if isinstance(curve, list):
        rates = _by_period([_per(period.hazard, unit) for period in curve], [period.until for period in curve], unit)
        return f"piecewise exponential, with a hazard of {rates}"
    if curve.cure:
        others = survival(curve.model_copy(update={"cure": None}), unit)
        return f"a mixture in which {percent(curve.cure)} never have the event, and the time of the others is {others}"
    if curve.points and curve.tidied:
        return _traced(curve, unit)
    if curve.points:
        points = listing([f"{percent(share)} at {span(time, unit)}" for time, share in curve.knots])
        return f"piecewise exponential, with the share event-free being {points}, and the last hazard continuing"
    if curve.weibull:
        return f"Weibull, with shape {stated(curve.weibull.shape)} and scale {span(curve.weibull.scale, unit)}"
    if curve.probability and curve.at:
        return f"exponential, with {percent(curve.probability)} event-free at {span(curve.at, unit)}"
    if curve.median:
        return f"exponential, with a median of {span(curve.median, unit)}"
    return f"exponential, with a hazard of {_per(curve.hazard or 0, unit)}"


def _traced(curve: Curve, unit: str) -> str:
    *knots, _ = curve.knots
    nearest = (min(knots, key=lambda knot: abs(knot[0] - share * knots[-1][0])) for share in (0.25, 0.5, 1))
    shares = listing([f"{percent(share, 3)} at {span(time, unit, 3)}" for time, share in dict.fromkeys(nearest)])
    return (
        f"piecewise exponential, following {len(curve.points or ()):,} digitized points with any rises levelled, so "
        f"that the share event-free is {shares}, after which the average hazard of the last quarter of that time "
        "continues"
    )


def hazard_ratio(ratio: float | list[RatioPeriod], unit: str) -> str:
    if isinstance(ratio, list):
        return _by_period([stated(period.value) for period in ratio], [period.until for period in ratio], unit)
    return stated(ratio)


def loss(lost: Loss | None, unit: str) -> str:
    if lost and lost.periods:
        return survival(lost.periods, unit).removeprefix("piecewise exponential, with ")
    if lost is None or not (lost.weibull or lost.probability or lost.hazard):
        return "none"
    if lost.weibull:
        return f"Weibull with shape {stated(lost.weibull.shape)} and scale {span(lost.weibull.scale, unit)}"
    if lost.probability and lost.by:
        return f"{percent(lost.probability)} by {span(lost.by, unit)}, at a constant rate"
    return f"a constant hazard of {_per(lost.hazard or 0, unit)}"


def switching(switch: Switch, unit: str) -> str:
    how_many = f"a hazard of switching of {_per(switch.hazard or 0, unit)}"
    if switch.by:
        how_many = f"{percent(switch.probability or 0)} by {span(switch.by, unit)} at a constant rate"
    hazard = (
        f"the hazard of {text(switch.to)}"
        if switch.to
        else f"a hazard ratio of {stated(switch.hazard_ratio or 1)} against the control"
    )
    return f"{how_many}, who then have {hazard}" if switch.by else f"{how_many}, to {hazard}"


def pace(accrual: Accrual | None, unit: str) -> str:
    """How recruitment goes, to follow "Participants enter"."""
    if accrual and accrual.at_start:
        rest = pace(accrual.model_copy(update={"at_start": 0}), unit)
        return f"{rest}, apart from {percent(accrual.at_start)} who enter as recruitment opens"
    if accrual and accrual.exponent:
        return (
            f"at a rate that {'falls' if accrual.exponent > 0 else 'rises'} exponentially, with an exponent of "
            f"{_per(abs(accrual.exponent), unit)}"
        )
    if accrual is None or (accrual.length != 0 and not accrual.absolute and len(accrual.paces) == 1):
        return "at an even rate"
    if accrual.length == 0:
        return "all at once"
    values = [_per(rate, unit) if accrual.absolute else stated(rate) for rate in accrual.paces]
    if len(values) == 1:
        return f"at a rate of {values[0]}"
    steps = [
        f"{value} for the {'next' if index else 'first'} {span(length, unit).removeprefix('1 ')}"
        for index, (value, length) in enumerate(zip(values, accrual.lengths, strict=False))
    ]
    return f"at {'' if accrual.absolute else 'relative '}rates of {listing([*steps, f'{values[-1]} thereafter'])}"
