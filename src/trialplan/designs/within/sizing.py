"""Sizing a paired, crossover or one-arm trial by its participants, in equal sequences."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, ClassVar, cast

from trialplan.designs.core.axes import size_axis
from trialplan.designs.core.calendar import Calendar
from trialplan.designs.core.comparison import Comparison, Plan
from trialplan.designs.core.explore import Curves
from trialplan.designs.core.model import Analysis
from trialplan.designs.core.monitor import Monitor
from trialplan.designs.core.search import too_many_patients
from trialplan.designs.core.sizing import C, Sizing, Varied
from trialplan.designs.core.trial import Needed, Sized, Solved
from trialplan.designs.within.model import WithinModel
from trialplan.results.design import Note
from trialplan.results.parallel import Look, ParallelDesign, UnroundedLook
from trialplan.results.within import WithinDesign
from trialplan.spec.base import MAX_PATIENTS
from trialplan.spec.errors import refusal
from trialplan.spec.within.common import FEWEST_PER_SEQUENCE, MeasuredSpec
from trialplan.stats.roots import first_reach, first_whole
from trialplan.stats.rounding import round_up_to_blocks, split


def comparison(model: WithinModel, lost: float) -> Comparison:
    """`lost` is the chance that a participant gives no data."""
    spec = model.spec
    kind, dropout = SequentialSizing if spec.interim else CompleterSizing, [lost] * spec.sequences
    calendar = Calendar.of(spec)._asdict() if isinstance(spec, MeasuredSpec) else {}
    sizing = kind(ratio=spec.ratio, dropout=dropout, given=spec.given_size, **calendar)
    return Comparison(spec, model, sizing, Monitor.of(spec))


def _model(trial: Comparison) -> WithinModel:
    return cast(WithinModel, trial.model)


class SequentialSizing(Sizing):
    """With looks, each of which is planned for the number expected to complete, as in a parallel trial."""

    UNITS: ClassVar[str] = "evaluable participants"

    @property
    def group(self) -> str:
        return "a sequence" if len(self.ratio) > 1 else "the trial"

    def notes(self, final: Analysis) -> list[Note]:
        return []

    def result(self, fields: dict[str, Any], solved: Solved[Comparison, Analysis]) -> WithinDesign:
        trial, final = solved.whole
        model, plan = _model(trial), trial.plan(final)
        derived = {"inflation_factor": plan.rule.inflation, "rule_power": trial.monitor.power}
        own = {
            "derived": fields["derived"] | derived | {"power": model.power(final, trial.monitor.alpha)},
            "ratio": model.ratio,
            "evaluable_power": fields["power"],
            "success_if_reference_varies": _false_success(trial, plan),
        }
        return WithinDesign(design=model.spec.design.type, **fields | own)


class CompleterSizing(Sizing):
    """With one analysis. Such trials are small, so their power is averaged over the number who complete."""

    def _analysis(self, total: float, evaluable: Sequence[float], per_arm: Sequence[int] = ()) -> Analysis:
        return Analysis(total, tuple(evaluable), per_arm, dropout=self.dropout[0])

    def _complete(self, evaluable: int) -> Analysis:
        """Of a trial from which nobody drops out."""
        sizes = split(evaluable, self.ratio)
        return Analysis(evaluable, tuple(sizes), sizes)

    def _inflated(self, evaluable: float) -> int:
        return round_up_to_blocks(evaluable / (1 - self.dropout[0]), self.ratio)

    # Solving.

    def with_total(self, trial: C, participants: int | None) -> Sized[C, Analysis]:
        final = self.whole(total := participants or self.given or 0)
        if min(final.evaluable) < FEWEST_PER_SEQUENCE:
            raise refusal("sample_size", f"is {total}, which leaves too few to analyse after dropout. Raise it.")
        return Sized(trial, final)

    def sized(self, trial: C, target: float) -> Solved[C, Analysis]:
        """First the number who must complete, and from that the number to enrol."""
        block = sum(self.ratio)
        target -= 1e-9 if self.given else 0  # it is then the power that the given size has
        evaluable = self._fewest(trial, target, FEWEST_PER_SEQUENCE * block, self._complete)
        total = self._fewest(trial, target, self._inflated(evaluable), self.whole) if self.dropout[0] else evaluable
        final = replace(self.whole(total), evaluable=self._complete(evaluable).evaluable)
        if trial.model.exact:
            return trial.settled(final)

        def real(size: float) -> Analysis:
            return Analysis(size, (size / block,) * block)

        ends = max(evaluable - block, FEWEST_PER_SEQUENCE * block), evaluable
        return Solved.of(trial, real(first_reach(lambda size: trial.power(real(size)), target, ends)), final)

    def _fewest(self, trial: Comparison, target: float, lowest: int, analysis: Callable[[int], Analysis]) -> int:
        """A total from `lowest` up, in equal sequences, that has the power while those just below it do not."""
        block, steps = sum(self.ratio), _model(trial).SAW_TOOTH

        def enough(blocks: int) -> bool:
            return trial.power(analysis(blocks * block)) >= target

        if lowest > MAX_PATIENTS:
            raise too_many_patients(target)
        found = first_whole(enough, lowest // block, lowest // block, MAX_PATIENTS // block)
        if found is None:
            raise too_many_patients(target, trial.power(analysis(MAX_PATIENTS)))
        while smaller := next(filter(enough, range(max(lowest // block, found - steps), found)), None):
            found = smaller
        return found * block

    def stated(self, solved: Solved[C, Analysis]) -> Needed:
        return Needed(round(solved.whole.size.total))

    # What the result states.

    def notes(self, final: Analysis) -> list[Note]:
        return []

    def result(self, fields: dict[str, Any], solved: Solved[Comparison, Analysis]) -> WithinDesign:
        trial, final = solved.whole
        own = _model(trial).details(final, trial.monitor.alpha)
        unstated = dict.fromkeys(("per_arm", "degrees_of_freedom", "efficacy_t"))
        look = dict(fields["looks"][0]) | unstated | {"cumulative_alpha": fields["type_i_error"]} | own.pop("look", {})
        unrounded = fields["unrounded"] | own.pop("unrounded", {})
        only = UnroundedLook.model_validate(look | {key: unrounded[key] for key in ("sample_size", "events")})
        averaged = {
            "looks": [Look.model_validate(look)],
            "unrounded": unrounded | {"looks": [only]},
            "derived": fields["derived"] | {"inflated": self._inflated(sum(final.evaluable))},
            "notes": [*self._dips(trial, round(final.total)), *fields["notes"]],
            "evaluable_power": trial.power(self._complete(round(sum(final.evaluable)))),
            "success_if_reference_varies": _false_success(trial, trial.plan(final)),
            "ratio": _model(trial).ratio,
        }
        return WithinDesign(design=_model(trial).spec.design.type, **fields | averaged | own)

    def _dips(self, trial: Comparison, total: int) -> Iterator[Note]:
        target, block = trial.spec.hypothesis.power, sum(self.ratio)
        larger = range(total + block, total + block * (_model(trial).SAW_TOOTH + 1), block) if target else ()
        if short := [each for each in larger if trial.power(self.whole(each)) < (target or 0)]:
            words = f"The power of a discrete test does not rise steadily: at {short[-1]:,} participants"
            yield Note(code="power_dips", text=f"{words} it is below the target again.")

    # A finished design, under other assumptions.

    def final_of(self, design: ParallelDesign) -> Analysis:
        return replace(super().final_of(design), bound=design.looks[0].efficacy_z)

    def as_planned(self, design: ParallelDesign) -> list[Analysis]:
        return [self.final_of(design)]

    def curves(self, trial: Comparison, final: Analysis) -> Curves:
        totals = [total for total in size_axis(round(final.total), self.ratio) if total <= MAX_PATIENTS]
        powers = [trial.power(self.whole(total)) for total in totals]
        return {"size": {"sample_size": [*map(float, totals)], "power": powers}}

    def variations(self, trial: Comparison, plan: Plan) -> Varied:
        yield from self._of_the_model(trial)
        for other in self._more_dropout() if isinstance(trial.spec, MeasuredSpec) else ():
            yield "dropout", self.dropout[0], other.dropout[0], replace(trial, sizing=other)


def _false_success(trial: Comparison, plan: Plan) -> float | None:
    """The chance of success without an effect, if the truth differs from the reference as it does between studies."""
    if not (spread := getattr(getattr(trial.spec, "reference", None), "between_study_sd", None)):
        return None
    from scipy.integrate import quad

    def weighted(z: float) -> float:
        power = replace(trial, model=_model(trial).with_bias(z * spread)).stops(plan).power
        return power * math.exp(-z * z / 2) / math.sqrt(math.tau)

    return float(f"{quad(weighted, -6, 6, points=[0], epsabs=1e-5, full_output=True)[0]:.4g}")
