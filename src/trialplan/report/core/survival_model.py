"""The survival model in words: curves, strata, switching, entry and loss, for any number of arms."""

from collections.abc import Iterator, Sequence
from typing import Any, Protocol

from trialplan.report import words
from trialplan.report import writer as report
from trialplan.report.core import tables, timing
from trialplan.report.words import capital, listing, percent, span, text
from trialplan.report.writer import Assumption
from trialplan.spec.arms import Stratum, SurvivalArm
from trialplan.spec.timing import Accrual, Loss


class Described(Protocol):
    @property
    def arms(self) -> Sequence[SurvivalArm]: ...
    @property
    def strata(self) -> Sequence[Stratum] | None: ...
    @property
    def dropout(self) -> Loss | None: ...
    @property
    def accrual(self) -> Accrual | None: ...
    @property
    def follow_up_per_patient(self) -> float | None: ...
    @property
    def time_unit(self) -> str: ...


def at_risk(spec: Described, arm: str, numbering: str = "") -> str:
    """The symbols that the log-rank integrals use, with the letter `arm` for their subscript."""
    switching = any(each.switching for each in spec.arms)
    blend = [*(["switching"] if switching else []), *(["the mix of strata"] if spec.strata else [])]
    return words.sentences(
        f"A participant of arm ${arm}${numbering} is still at risk a time $t$ after entry with probability "
        rf"$y_{arm}(t) = A(T - t)\,S_{arm}(t)\,L_{arm}(t)$. Here $A$ is the share recruited by a calendar time, "
        f"$T$ is the time of the analysis, $S_{arm}$ is the survival function and $L_{arm}$ is the probability of not "
        "being lost or past the end of follow-up.",
        r"A Weibull time with shape $a$ and scale $b$ exceeds $t$ with probability $\exp(-(t/b)^a)$."
        if "Weibull" in sentences(spec)
        else None,
        f"Each $S_{arm}$ is that of the whole arm as randomized, allowing for {' and '.join(blend)}."
        if blend
        else None,
    )


def _losses(spec: Described) -> list[str]:
    return [timing.loss(arm.dropout or spec.dropout, spec.time_unit) for arm in spec.arms]


def _curves(spec: Described) -> Iterator[str]:
    unit, (control, *others) = spec.time_unit, spec.arms
    if control.survival:
        yield (
            f"The time to the event on {text(control.name)} is assumed to be {timing.survival(control.survival, unit)}."
        )
    if spec.strata:
        each = (
            f"in {text(s.name)} ({percent(s.share)} of participants) it is {timing.survival(s.survival, unit)}"
            for s in spec.strata
        )
        yield f"The time to the event on {text(control.name)} differs by stratum: {'; '.join(each)}."
    for arm in others:
        if arm.survival:
            yield f"On {text(arm.name)} it is {timing.survival(arm.survival, unit)}."
        elif arm.hazard_ratio and len(others) > 1:
            yield f"The hazard ratio of {text(arm.name)} is {timing.hazard_ratio(arm.hazard_ratio, unit)}."


def sentences(spec: Described, effect: str | None = None) -> str:
    """`effect` is a sentence to follow the curves."""
    unit, losses, limit = spec.time_unit, _losses(spec), spec.follow_up_per_patient
    if len(set(losses)) > 1:
        loss = " ".join(
            f"No loss to follow-up is assumed on {text(arm.name)}."
            if each == "none"
            else f"Loss to follow-up on {text(arm.name)} is assumed to be {each}."
            for arm, each in zip(spec.arms, losses, strict=True)
        )
    else:
        everywhere = "both arms" if len(losses) == 2 else "every arm"
        loss = (
            "No loss to follow-up is assumed."
            if losses[0] == "none"
            else f"Loss to follow-up is assumed to be {losses[0]}, in {everywhere}."
        )
    switches = [f"on {text(arm.name)}, {timing.switching(arm.switching, unit)}" for arm in spec.arms if arm.switching]
    return words.sentences(
        *_curves(spec),
        effect,
        f"Participants are analysed as randomized, though some switch treatment: {'; '.join(switches)}."
        if switches
        else None,
        f"Participants enter {timing.pace(spec.accrual, unit)}.",
        f"Each is followed for at most {span(limit, unit)}." if limit else None,
        loss,
    )


def rows(writer: report.Described[Any, Any]) -> Iterator[Assumption]:
    """All but the recruitment."""
    spec: Described = writer.spec
    unit, losses = spec.time_unit, [capital(each) if each != "none" else "No allowance" for each in _losses(spec)]
    for index, stratum in enumerate(spec.strata or ()):
        label = f"Time to event, {text(spec.arms[0].name)}, in {text(stratum.name)} ({percent(stratum.share)})"
        yield writer.given(f"strata.{index}", label, capital(timing.survival(stratum.survival, unit)))
    for index, arm in enumerate(spec.arms):
        name = text(arm.name)
        if arm.survival:
            yield writer.given(
                f"arms.{index}.survival", f"Time to event, {name}", capital(timing.survival(arm.survival, unit))
            )
        if arm.hazard_ratio:
            label = "Hazard ratio" if len(spec.arms) == 2 else f"Hazard ratio, {name}"
            yield writer.given(f"arms.{index}.hazard_ratio", label, timing.hazard_ratio(arm.hazard_ratio, unit))
    for index, arm in enumerate(spec.arms):
        if arm.switching:
            yield writer.given(
                f"arms.{index}.switching",
                f"Switching from {text(arm.name)}",
                capital(timing.switching(arm.switching, unit)),
            )
    yield from tables.dropout_rows(writer, "Loss to follow-up", losses)
    if limit := spec.follow_up_per_patient:
        yield writer.given(
            "follow_up_per_patient", "Longest follow-up of a participant", span(limit, unit), evidence=False
        )


def drawn(spec: Described, fixed_size: bool = True) -> str:
    """How the simulation draws them."""
    times = ["entry", "the event"]
    times += ["loss"] * any(each != "none" for each in _losses(spec)) + ["switching"] * any(
        arm.switching for arm in spec.arms
    )
    return words.sentences(
        f"For each participant, the times of {listing(times)} are drawn from the assumed distributions.",
        "The stratum is drawn at random too." if spec.strata else None,
        "After a switch, the new hazard applies at the same time since entry." if "switching" in times else None,
        "The number in each arm is fixed." if fixed_size else None,
    )
