"""Sizing, describing and exploring a paired, crossover or one-arm trial. A subclass supplies its power."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from trialplan.designs.core.axes import benefit_axis, other_benefits, size_axis
from trialplan.designs.core.search import solve_benefit, too_many_patients
from trialplan.results.design import ByHypothesis, Note, SampleSize
from trialplan.results.exploration import Exploration, OtherMethod, Variation
from trialplan.results.parallel import Effect, Look, Unrounded, UnroundedLook
from trialplan.results.within import WithinDesign
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.errors import SpecError, refusal
from trialplan.spec.within.common import FEWEST_PER_SEQUENCE, WithinSpec
from trialplan.stats.common import Limits, z_above
from trialplan.stats.roots import first_reach, first_whole
from trialplan.stats.rounding import round_down, round_up_to_blocks, split

Varied = Iterator[tuple[str, float, float, Any]]
"""An assumption's name, its planned and its other value, and the trial under the latter."""


@dataclass(frozen=True)
class Trial(ABC):
    STEPS: ClassVar[int] = 0
    """How many neighbouring sizes to try, where a discrete test can lose power as the trial grows."""

    spec: WithinSpec
    direction: int
    benefit: float
    """The effect on the scale of the test, signed so that more is better."""
    dropout: float
    method: str

    # What a subclass supplies.

    @classmethod
    @abstractmethod
    def of(cls, spec: Any, design: WithinDesign | None = None) -> Self:
        """With a design, the better direction is the one that it planned, whatever the spec's effect."""

    @abstractmethod
    def power(self, total: int) -> float:
        """With this many enrolled, averaged over dropout."""

    @abstractmethod
    def smooth_power(self, evaluable: float) -> float | None:
        """None if the method is for whole numbers only."""

    @abstractmethod
    def details(self, size: SampleSize) -> dict[str, Any]:
        """The design's own keys. Those under `look` and `unrounded` go to the analysis and to that block."""

    @abstractmethod
    def variations(self) -> Varied:
        """Besides the effect and dropout."""

    @abstractmethod
    def methods(self) -> dict[str, Self]: ...

    def with_benefit(self, benefit: float) -> Self | None:
        """None if the other assumptions rule it out."""
        return replace(self, benefit=benefit)

    def largest_benefit(self) -> float:
        """Where the search for a detectable effect ends."""
        return math.log(1000)

    def shown_effect(self) -> float:
        return self.stated(self.benefit)

    def type_i_error(self, total: int) -> float:
        return replace(self, benefit=self.limits.lower).power(total) * (self.spec.hypothesis.sides or 1)

    def planned_power(self, design: WithinDesign) -> float:
        return self.power(design.sample_size.total)

    def with_bias(self, bias: float) -> Self:
        """One arm at the edge of the null hypothesis, whose participants do this much better for other reasons."""
        return replace(self, benefit=self.limits.lower + bias)

    def _false_success(self, design: WithinDesign, spread: float) -> float:
        from scipy.integrate import quad

        def weighted(z: float) -> float:
            return self.with_bias(z * spread).planned_power(design) * math.exp(-z * z / 2) / math.sqrt(math.tau)

        return quad(weighted, -6, 6, points=[0], epsabs=1e-5, full_output=True)[0]

    def more_curves(self, design: WithinDesign) -> dict[str, dict[str, list[float]]]:
        return {}

    # Sizing.

    @property
    def alpha(self) -> float:
        return self.spec.hypothesis.one_sided_alpha

    @property
    def limits(self) -> Limits:
        harmful, opposite = (self.direction * edge for edge in self.spec.edges(self.direction))
        return Limits(harmful, opposite if self.spec.hypothesis.type == "equivalence" else None)

    def stated(self, benefit: float) -> float:
        """On the scale of the spec."""
        return self.spec.as_stated(self.direction * benefit)

    def groups(self, total: int) -> list[int]:
        return split(total, [1] * self.spec.sequences)

    def _fewest(self, target: float, lowest: int) -> int:
        """A total from `lowest` up, in equal sequences, that has the power while those just below it do not."""
        block = self.spec.sequences

        def enough(blocks: int) -> bool:
            return self.power(blocks * block) >= target

        if lowest > MAX_PATIENTS:
            raise too_many_patients(target)
        found = first_whole(enough, lowest // block, lowest // block, MAX_PATIENTS // block)
        if found is None:
            raise too_many_patients(target, self.power(MAX_PATIENTS))
        while smaller := next(filter(enough, range(max(lowest // block, found - self.STEPS), found)), None):
            found = smaller
        return found * block

    def _inflated(self, evaluable: int) -> int:
        return round_up_to_blocks(evaluable / (1 - self.dropout), [1] * self.spec.sequences)

    def required(self, target: float) -> SampleSize:
        evaluable = replace(self, dropout=0.0)._fewest(target, FEWEST_PER_SEQUENCE * self.spec.sequences)
        total = self._fewest(target, self._inflated(evaluable)) if self.dropout else evaluable
        return SampleSize(
            total=total, per_arm=self.groups(total), evaluable=evaluable, evaluable_per_arm=self.groups(evaluable)
        )

    def enrolling(self, total: int) -> SampleSize:
        left = [round_down(size * (1 - self.dropout)) for size in self.groups(total)]
        if min(left) < FEWEST_PER_SEQUENCE:
            raise refusal("sample_size", f"is {total}, which leaves too few to analyse after dropout. Raise it.")
        return SampleSize(total=total, per_arm=self.groups(total), evaluable=sum(left), evaluable_per_arm=left)

    def _detectable(self, total: int, target: float) -> Self:
        """With the least benefit that has the target power."""
        benefit = solve_benefit(
            lambda each: replace(self, benefit=each).power(total), target, self.limits, self.largest_benefit()
        )
        return replace(self, benefit=benefit)

    def _unrounded(self, evaluable: int) -> float:
        target, block = self.spec.hypothesis.power, self.spec.sequences
        if target is None or self.spec.given_size or self.smooth_power(evaluable) is None:
            return evaluable
        ends = max(evaluable - block, FEWEST_PER_SEQUENCE * block), evaluable
        return first_reach(lambda size: self.smooth_power(size) or 0.0, target, ends)

    def notes(self, size: SampleSize) -> Iterator[Note]:
        target, block = self.spec.hypothesis.power, self.spec.sequences
        larger = range(size.total + block, size.total + block * (self.STEPS + 1), block) if target else ()
        if short := [total for total in larger if self.power(total) < (target or 0)]:
            words = f"The power of a discrete test does not rise steadily: at {short[-1]:,} participants"
            yield Note(code="power_dips", text=f"{words} it is below the target again.")

    # The registry's calculator, evaluator and explorer.

    @classmethod
    def calculate(cls, spec: WithinSpec) -> WithinDesign:
        trial, hypothesis = cls.of(spec), spec.hypothesis
        size = trial.enrolling(spec.given_size) if spec.given_size else trial.required(hypothesis.power or 0.0)
        if not spec.effect_given:
            trial = trial._detectable(size.total, hypothesis.power or 0.0)
        power, error, own = trial.power(size.total), trial.type_i_error(size.total), trial.details(size)
        unrounded = {"sample_size": trial._unrounded(size.evaluable)} | own.pop("unrounded", {})
        look = {"information": 1.0, "efficacy_z": z_above(trial.alpha), "efficacy_p": hypothesis.alpha}
        look |= {"cumulative_alpha": error} | own.pop("look", {})
        final = {"sample_size": size.total, "enrolled": size.total, "evaluable": size.evaluable}
        succeeds = ByHypothesis(h0=own.pop("one_tail", error / (hypothesis.sides or 1)), h1=power)
        design = WithinDesign(
            design=spec.design.type,
            method=spec.method,
            solved_for="effect" if not spec.effect_given else "power" if spec.given_size else "sample_size",
            sample_size=size,
            power=power,
            evaluable_power=replace(trial, dropout=0.0).power(size.evaluable),
            type_i_error=error,
            effect=Effect(direction=trial.direction, margin=hypothesis.margin, **own.pop("effect")),
            expected_sample_size=ByHypothesis(h0=size.total, h1=size.total),
            early_stop_probability=ByHypothesis(h0=0, h1=0),
            looks=[Look.model_validate(look | final | {"efficacy_probability": succeeds})],
            unrounded=Unrounded(looks=[UnroundedLook.model_validate(look | unrounded)], **unrounded),
            derived=own.pop("derived") | {"inflated": trial._inflated(size.evaluable)},
            notes=list(trial.notes(size)),
            **own,
        )
        if spread := getattr(getattr(spec, "reference", None), "between_study_sd", None):
            chance = float(f"{trial._false_success(design, spread):.4g}")
            return design.model_copy(update={"success_if_reference_varies": chance})
        return design

    @classmethod
    def evaluate(cls, spec: WithinSpec, design: WithinDesign) -> float:
        return cls.of(spec, design).planned_power(design)

    @classmethod
    def explore(cls, spec: WithinSpec, design: WithinDesign) -> Exploration:
        trial = cls.of(spec, design)
        target = spec.hypothesis.power or min(max(design.power, 2 * spec.hypothesis.alpha), 0.999)

        def needed(other: Trial) -> int | None:
            with suppress(SpecError):
                return other.required(target - (1e-9 if spec.given_size else 0)).total
            return None

        effects = [trial.with_benefit(each) for each in benefit_axis(trial.benefit, trial.limits).tolist()]
        possible = [other for other in effects if other]
        totals = [n for n in size_axis(design.sample_size.total, [1] * spec.sequences) if n <= MAX_PATIENTS]
        curves = {
            "effect": {
                "effect": [other.shown_effect() for other in possible],
                "power": [other.planned_power(design) for other in possible],
            },
            "size": {"sample_size": list(map(float, totals)), "power": list(map(trial.power, totals))},
        }
        return Exploration(
            curves=curves | trial.more_curves(design),
            target_power=target,
            sensitivity=[
                Variation(
                    assumption=name,
                    planned=old,
                    value=new,
                    power=other.planned_power(design),
                    sample_size=needed(other),
                )
                for name, old, new, other in trial._every_variation()
            ],
            other_methods=[
                OtherMethod(
                    method=name,
                    chosen=other == trial,
                    sample_size=needed(other),
                    power=other.power(design.sample_size.total),
                )
                for name, other in trial.methods().items()
            ],
        )

    def _every_variation(self) -> Varied:
        for other in filter(None, map(self.with_benefit, other_benefits(self.benefit, self.limits))):
            yield "effect", self.shown_effect(), other.shown_effect(), other
        yield from self.variations()

    def more_dropout(self) -> Varied:
        for lost in (self.dropout + 0.05, self.dropout + 0.1):
            if lost < 1:
                yield "dropout", self.dropout, lost, replace(self, dropout=lost)
