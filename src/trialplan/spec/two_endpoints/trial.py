"""A two-arm trial with two primary endpoints, each of which is also a two-arm trial of its own."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from trialplan.spec.arms import SurvivalArm
from trialplan.spec.base import Spec, named
from trialplan.spec.comparative import Endpoint, given_at
from trialplan.spec.endpoints.binary import BinaryArm, BinaryEndpoint, BinarySpec
from trialplan.spec.endpoints.continuous import ContinuousArm, ContinuousEndpoint, ContinuousSpec
from trialplan.spec.endpoints.ratio_margin import RatioHypothesis, RatioMarginSpec
from trialplan.spec.endpoints.time_to_event import SurvivalAnalysis, SurvivalEndpoint, SurvivalSpec
from trialplan.spec.errors import Problem, SpecError
from trialplan.spec.hypothesis import Hypothesis
from trialplan.spec.interim import EventInterim
from trialplan.spec.model import Block, Problems, under
from trialplan.spec.open_effect import OpenEffect, Span
from trialplan.spec.two_arms import Dropout, ParallelSpec, two
from trialplan.spec.two_endpoints.blocks import (
    ORDINALS,
    AnyPrimary,
    Attrition,
    ForEach,
    Leaving,
    Outcome,
    Overall,
    SurvivalPrimary,
    TwoEndpoints,
    TwoOutcomeArm,
)

Alone = ContinuousSpec | BinarySpec | SurvivalSpec
_MODELS: dict[str, Any] = {
    "continuous": (ContinuousSpec, ContinuousEndpoint, ContinuousArm, Hypothesis),
    "binary": (BinarySpec, BinaryEndpoint, BinaryArm, Hypothesis),
    "ratio": (RatioMarginSpec, BinaryEndpoint, BinaryArm, RatioHypothesis),
    "time_to_event": (SurvivalSpec, SurvivalEndpoint, SurvivalArm, Hypothesis),
}
_NOT_OF_AN_ENDPOINT = ("check_effect", "check_one_unknown", "check_size", "check_alpha", "check_times")
_BOTH, _FIRST, _SECOND, _NEITHER = (True, True), (True, False), (False, True), (False, False)


def _given(block: Block, *names: str) -> dict[str, Any]:
    return {name: getattr(block, name) for name in names if block.given(name)}


class TwoEndpointSpec(ParallelSpec):
    FAMILY: ClassVar[str] = "two_endpoints"
    WORDING: ClassVar[dict[str, Any]] = Spec.WORDING | {"endpoints": {"__all__": {"name", "unit", "events"}}}

    design: Annotated[TwoEndpoints, BeforeValidator(named)]  # type: ignore[assignment]
    endpoint: Endpoint = Field(default_factory=Endpoint)
    endpoints: Annotated[list[AnyPrimary], ForEach]
    arms: Annotated[list[TwoOutcomeArm], BeforeValidator(two)]
    hypothesis: Overall
    interim: EventInterim | None = None
    dropout: Attrition | None = None
    method: Literal["normal"] = "normal"

    @property
    def open_endpoints(self) -> list[int]:
        """Those whose effect is left out."""
        pairs = zip(self.arms[1].outcomes, self.endpoints, strict=True)
        return [
            index for index, (outcome, endpoint) in enumerate(pairs) if not any(map(outcome.given, endpoint.EFFECTS))
        ]

    @property
    def effect_given(self) -> bool:
        return not self.open_endpoints

    def effect_key(self) -> str:
        return (
            self.key_of(left[0], self.alone(left[0]).effect_key())
            if (left := self.open_endpoints)
            else "arms.1.outcomes"
        )

    def open_effect(self) -> OpenEffect | None:
        if self.effect_given:
            return None
        index, key = self.open_endpoints[0], self.effect_key()
        if isinstance(alone := self.alone(index), SurvivalSpec):
            span = Span.of_ratio(key, alone.tested_margin, -1)
        elif isinstance(alone, ContinuousSpec):
            span = Span.of_mean(key, alone.control_mean, max(alone.sds), alone.margin, alone.direction)
        else:
            on_ratio = isinstance(alone, RatioMarginSpec) and alone.difference_at(math.log(alone.margin))
            span = Span.of_proportion(key, alone.control_proportion, abs(on_ratio or alone.margin), alone.direction)
        direction, value = 1 if span.best > span.null else -1, key.rpartition(".")[2].replace("_", " ")
        remark = (
            f"The effect on the {ORDINALS[index]} endpoint was solved for: it is the least favourable with the target "
            f"power. A {'higher' if direction > 0 else 'lower'} {value} is taken as the benefit."
        )
        return OpenEffect([span], direction, remark)

    @property
    def timed(self) -> list[bool]:
        """Which endpoints are times to an event."""
        return [endpoint.type == "time_to_event" for endpoint in self.endpoints]

    @property
    def composite(self) -> int | None:
        """The endpoint whose event includes the other's, if there is one."""
        return next(
            (i for i, e in enumerate(self.endpoints) if isinstance(e, SurvivalPrimary) and e.includes_other), None
        )

    @property
    def losses(self) -> list[Leaving | None]:
        return [arm.dropout or self.dropout for arm in self.arms]

    def level(self, index: int) -> float:
        """The one-sided level of an endpoint's own test, before any alpha is passed to it."""
        return (self.endpoints[index].hypothesis.alpha or self.hypothesis.alpha) / (self.hypothesis.sides or 1)

    def nulls(self) -> dict[str, tuple[bool, bool]]:
        """The scenarios, and which null hypotheses are true in each. They are the least favourable to the rule."""
        scenarios = {
            "co_primary": {"h0": _FIRST, "second_null": _SECOND},
            "fixed_order": {"h0": _BOTH, "second_null": _SECOND},
            "split": {"h0": _BOTH} | ({"first_null": _FIRST, "second_null": _SECOND} if self.design.pass_alpha else {}),
        }
        return scenarios[self.design.rule] | {"h1": _NEITHER}

    def scenario_names(self) -> list[str]:
        return list(self.nulls())

    def alone(self, index: int, total: int | None = None, full_alpha: bool = False) -> Alone:
        """One endpoint as a one-sided two-arm trial of this size, whose power is to be found."""
        endpoint, timed = self.endpoints[index], self.timed[index]
        ratio = endpoint.type == "binary" and endpoint.hypothesis.scale is not None
        model, endpoint_model, arm_model, hypothesis = _MODELS["ratio" if ratio else endpoint.type]

        def dropout(block: Any) -> dict[str, Any]:
            loss = block.dropout
            return {} if loss is None else {"dropout": loss if timed else self._missing(loss, index)}

        keys = _given(self, "time_unit", "accrual") | _given(endpoint, "follow_up", "interim", "analysis")
        if timed and endpoint.given("analysis"):
            keys["analysis"] = SurvivalAnalysis(test="logrank")
        return model.model_construct(
            spec_version=self.spec_version,
            trial=self.trial,
            endpoint=endpoint_model.model_construct(**_given(endpoint, *endpoint_model.model_fields)),
            arms=[
                arm_model.model_construct(
                    **_given(arm, "name", "allocation"),
                    **_given(arm.outcomes[index], *endpoint.OUTCOMES),
                    **dropout(arm),
                )
                for arm in self.arms
            ],
            hypothesis=hypothesis.model_construct(
                alpha=self.hypothesis.one_sided_alpha if full_alpha else self.level(index),
                sides=1,
                **_given(endpoint.hypothesis, "type", "margin", *["scale"] * ratio),
            ),
            **keys | dropout(self) | ({"sample_size": total} if total else {}),
        )

    def _missing(self, loss: Leaving, index: int) -> Dropout:
        """Beside an event endpoint, a measurement is missing if the patient is lost before it is due."""
        chance, due = loss.probability or 0.0, self.endpoints[index].follow_up or 0.0
        if any(self.timed):
            rate = loss.hazard or -math.log1p(-chance) / (loss.by or 1)
            chance = float(f"{-math.expm1(-rate * due):.3g}")
        return Dropout.model_construct(probability=chance)

    def key_of(self, index: int, key: str) -> str:
        """Where this spec has a key of `alone`."""
        if own := re.match(r"arms\.\d(?!\.(name|allocation|dropout))", key):
            return f"{own[0]}.outcomes.{index}{key[own.end() :]}"
        if key.startswith("endpoint"):
            return f"endpoints.{index}{key.removeprefix('endpoint')}"
        inside = re.match(r"interim|analysis|follow_up|hypothesis\.(type|margin|scale)", key)
        return f"endpoints.{index}.{key}" if inside else key

    def _located(self, index: int, problems: Any) -> Problems:
        for problem in problems:
            message = re.sub(
                r"endpoint\.better|hypothesis\.type", lambda key: self.key_of(index, key[0]), problem.message
            )
            yield Problem(self.key_of(index, problem.key), message)

    @contextmanager
    def about(self, index: int) -> Iterator[None]:
        """Gives this spec's keys to what a calculator refuses of one endpoint."""
        try:
            yield
        except SpecError as error:
            raise type(error)(self._located(index, error.problems)) from None

    def stated(self, key: str) -> Iterator[tuple[str, Any]]:
        """Looks and hypotheses belong to the endpoints."""
        yield from super().stated(key) if key == "reestimation" else ()
        for index, endpoint in enumerate(self.endpoints):
            yield from ((f"endpoints.{index}.{own}", value) for own, value in given_at(endpoint, key))

    def check_interim(self) -> Problems:
        yield from self.unused("here; give it under each of the endpoints", "endpoint", "follow_up", "interim")
        if not any(endpoint.interim for endpoint in self.endpoints):
            yield from under("report", self.report.unused("without interim analyses", "audience"))

    def check_open_endpoints(self) -> Problems:
        if len(self.open_endpoints) > 1:
            message = "has no effect on either endpoint, and many pairs of effects would give the same power."
            yield Problem("arms.1.outcomes", f"{message} State one, and the other is solved for.")

    def check_first(self) -> Problems:
        return self._endpoint_problems(0)

    def check_second(self) -> Problems:
        return self._endpoint_problems(1)

    def _endpoint_problems(self, index: int) -> Problems:
        endpoint, key = self.endpoints[index], f"endpoints.{index}"
        others = [name for name in Outcome.model_fields if name not in endpoint.OUTCOMES]
        for number, arm in enumerate(self.arms):
            unused = arm.outcomes[index].unused(f"by a {endpoint.type} endpoint", *others)
            yield from under(f"arms.{number}.outcomes.{index}", unused)
        yield from under(
            f"arms.1.outcomes.{index}", self.arms[1].outcomes[index].one_of(*endpoint.EFFECTS, required=False)
        )
        if endpoint.type != "binary":
            yield from under(f"{key}.hypothesis", endpoint.hypothesis.unused("unless the endpoint is binary", "scale"))
        if self.accrual is None and not any(self.timed):
            yield from under(key, endpoint.unused("without accrual", "follow_up"))
        elif endpoint.follow_up is None:
            what = "the last entry to this endpoint's final analysis" if self.timed[index] else "entry to the outcome"
            yield Problem(f"{key}.follow_up", f"is missing. Give the time from {what}.")
        yield from self._located(index, self.alone(index).problems(_NOT_OF_AN_ENDPOINT))

    def check_effect(self) -> Problems:
        for index in (0, 1):
            yield from self._located(index, self.alone(index).check_effect())

    def check_times(self) -> Problems:
        if self.accrual is None and any(self.timed):
            yield Problem("accrual", "is missing, and a time-to-event endpoint needs it. Give a duration or a rate.")
        elif self.accrual is None:
            yield from self.unused("without accrual", "time_unit")
        elif not self.accrual.absolute and self.accrual.length is None and self.accrual.model_fields_set:
            yield Problem("accrual.duration", "is missing, and the other keys only share out a total. Add it.")

    def check_loss(self) -> Problems:
        blocks = {"dropout": self.dropout} | {f"arms.{i}.dropout": arm.dropout for i, arm in enumerate(self.arms)}
        for key, loss in ((key, loss) for key, loss in blocks.items() if loss):
            if not any(self.timed):
                reason = "without a time-to-event endpoint; give only a probability"
                yield from under(key, loss.unused(reason, "by", "hazard", "weibull", "periods"))
                continue
            yield from under(key, loss.together("probability", "by"))
            if not all(self.timed):
                reason = "beside a measured endpoint; give a hazard, or a probability and by"
                yield from under(key, loss.unused(reason, "weibull", "periods"))
                if self._missing(loss, self.timed.index(False)).probability > 0.99:
                    yield Problem(key, "loses all but everyone before the measured outcome is due. Check the times.")

    def check_split(self) -> Problems:
        tests, alpha = [endpoint.hypothesis for endpoint in self.endpoints], self.hypothesis.alpha
        for index, test in enumerate(tests):
            key = f"endpoints.{index}.hypothesis"
            if self.design.rule != "split":
                yield from under(key, test.unused("unless the rule is split", "alpha"))
            elif test.alpha is None:
                yield Problem(f"{key}.alpha", f"is missing. Give this endpoint's part of the overall {alpha:g}.")
        parts = [test.alpha for test in tests if test.alpha]
        if self.design.rule == "split" and len(parts) == 2 and abs(sum(parts) - alpha) > 1e-9:
            message = f"and the first endpoint's add up to {sum(parts):g}, but hypothesis.alpha is {alpha:g}."
            yield Problem("endpoints.1.hypothesis.alpha", f"{message} Make them agree.")

    def check_passing(self) -> Problems:
        for index, endpoint in enumerate(self.endpoints if self.design.pass_alpha else ()):
            if endpoint.interim and endpoint.interim.efficacy and isinstance(endpoint.interim.efficacy.spending, list):
                message = "lists amounts, which do not say how alpha that is passed on is spent."
                yield Problem(f"endpoints.{index}.interim.efficacy.spending", f"{message} Name a spending function.")

    def check_composite(self) -> Problems:
        if (index := self.composite) is None:
            return
        key, other = f"endpoints.{index}.includes_other", self.endpoints[1 - index]
        if not isinstance(other, SurvivalPrimary):
            yield Problem(key, "needs the other endpoint to be a time to an event too. Remove it.")
        elif other.includes_other:
            yield Problem(key, "is true of both endpoints. Keep it on the one whose event comes first.")
        if self.design.correlation < 0:
            yield Problem("design.correlation", "is negative, which is not available with includes_other. Raise it.")

    def check_endpoint_names(self) -> Problems:
        first, second = (endpoint.name for endpoint in self.endpoints)
        if first and second and first.casefold() == second.casefold():
            yield Problem("endpoints.1.name", "is the first endpoint's name too. Give each its own.")
