"""What a parallel design says will happen."""

from collections.abc import Iterator
from typing import Protocol

from trialplan.results.design import ByHypothesis
from trialplan.results.parallel import ParallelDesign
from trialplan.results.validation import Claim
from trialplan.simulation.claims import against_target, claim, under_both
from trialplan.spec.hypothesis import Hypothesis
from trialplan.spec.two_arms import ParallelSpec


class Tested(Protocol):
    @property
    def hypothesis(self) -> Hypothesis: ...
    def scenario_names(self) -> list[str]: ...


def error_rates(spec: Tested, design: ParallelDesign, for_alpha: str, for_power: str) -> Iterator[Claim]:
    hypothesis = spec.hypothesis
    level = design.calibration.alpha if design.calibration else hypothesis.alpha
    one_tail_of_two = hypothesis.two_sided and not hypothesis.counts_both_tails
    scale, sided = (0.5, " (one-sided)") if one_tail_of_two else (1, "")
    if isinstance(spec, ParallelSpec) and not (spec.calibrated or spec.bar_to_calibration):
        for_alpha = f"{for_alpha} To hold the level, add `critical_value: calibrated` under `analysis`.".strip()
    for scenario in spec.scenario_names():
        source = design.as_run if design.as_run and scenario.endswith("_as_run") else design
        where = " as run" if source is not design else " at the opposite margin" if scenario == "h0_other" else ""
        rates = source.attained or source
        if scenario.startswith("h1"):
            yield claim(scenario, "rejected", "power", f"Power{where}", rates.power, for_power)
            yield from against_target(design, hypothesis.power, for_power) if source is design else ()
            continue
        label, error = f"Type I error{where}{sided}", rates.type_i_error * scale
        yield claim(scenario, "rejected", "alpha", label, error, for_alpha, limit=level * scale)
        for tail in ("benefit", "harm") if hypothesis.counts_both_tails and isinstance(spec, ParallelSpec) else ():
            label = f"Type I error for {tail}{where}"
            yield claim(scenario, f"for_{tail}", "alpha", label, level / 2, for_alpha, limit=level / 2)


def stopping(design: ParallelDesign, unit: int = 1) -> Iterator[Claim]:
    """A discrete estimate can sit wholly on one side of a bound, moving up to half its likeliest value's chance,
    unless the design's chances were enumerated.

    `unit` is the participants who enter together.
    """
    slack, sized = 0.0, unit * float(design.events is None and design.duration is not None)  # a pipeline is rounded up
    for number, look in enumerate(design.looks[:-1], start=1):
        step = 0.0 if design.attained else look.coarseness or 0.0
        slack += step / 2
        sized += step / 2 * (design.sample_size.total - look.enrolled)
        if look.efficacy_z is not None:
            yield from under_both(
                f"efficacy_{number}", "probability", f"Efficacy stop {number}", look.efficacy_probability, slack
            )
        if look.futility_z is not None:
            yield from under_both(
                f"futility_{number}", "probability", f"Futility stop {number}", look.futility_probability, slack
            )
    if len(design.looks) > 1 or design.reestimation:
        yield from under_both("sample_size", "mean", "Mean participants", design.expected_sample_size, sized)
    if design.reestimation:
        raised = ByHypothesis(
            **{name: sizes.increase_probability for name, sizes in design.reestimation.final_size.items()}
        )
        yield from under_both("increased", "probability", "Size increased", raised, 2 * slack)
