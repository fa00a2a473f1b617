"""A single-arm test under other response rates and other sizes."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from trialplan.designs.early_phase.common import RATES, endings_of
from trialplan.designs.early_phase.single_arm import choose, requirements
from trialplan.results.early_phase.single_arm import Outcome, RateTestDesign
from trialplan.results.exploration import Exploration, OtherMethod, Variation
from trialplan.spec.early_phase.common import MAX_EXACT
from trialplan.spec.early_phase.single_arm import RateTestSpec, StagedSpec
from trialplan.spec.errors import SpecError
from trialplan.stats import binomial
from trialplan.stats.binomial import Requirements
from trialplan.stats.early_phase.rules import Endings
from trialplan.stats.rounding import round_up


def explore(spec: RateTestSpec, design: RateTestDesign) -> Exploration:
    needs = requirements(spec.hypothesis)
    endings = endings_of(design.looks)
    rates = np.unique(np.append(RATES, [needs.p0, needs.p1]).round(12))
    chances = endings.chances(rates)
    by_rate = {
        "rate": rates,
        "rejection": chances @ endings.rejects,
        "early_stop": chances @ (endings.patients < endings.patients.max()),
        "expected_sample_size": chances @ endings.patients,
    }
    for name, estimates in (("mle", endings.mle), ("umvue", endings.umvue)):
        by_rate[f"{name}_bias"] = (chances @ estimates - rates).round(10)
        by_rate[f"{name}_mse"] = (chances * (estimates - rates[:, None]) ** 2).sum(axis=1)
    curves = {
        "rate": {name: column.tolist() for name, column in by_rate.items()},
        "outcomes": {key: [float(getattr(row, key)) for row in design.outcomes] for key in Outcome.model_fields},
    }
    if len(design.looks) == 1:
        curves["size"] = _saw_tooth(needs, design)
    return Exploration(
        curves=curves,
        target_power=spec.hypothesis.power,
        sensitivity=list(_variations(spec, design, endings)),
        other_methods=list(_other_methods(needs, design)),
    )


def _saw_tooth(needs: Requirements, design: RateTestDesign) -> dict[str, list[float]]:
    n = design.sample_size.evaluable
    reach = min(max(6, n // 3), 30)
    sizes = np.arange(max(1, n - reach), max(n + reach, (design.stable_sample_size or 0) + 3) + 1)
    cut_offs = binomial.cut_offs(sizes, needs.p0, needs.alpha)
    return {
        "sample_size": sizes.tolist(),
        "efficacy_at_least": cut_offs.tolist(),
        "type_i_error": binomial.at_least(cut_offs, sizes, needs.p0).tolist(),
        "power": binomial.at_least(cut_offs, sizes, needs.p1).tolist(),
    }


def _variations(spec: RateTestSpec, design: RateTestDesign, endings: Endings) -> Iterator[Variation]:
    """Each rate off by a quarter of the gap between them. For p0, `power` holds the type I error."""
    needs = requirements(spec.hypothesis)
    for name, planned in (("p0", needs.p0), ("p1", needs.p1)):
        for sign in (-1, 1):
            if 0 < (rate := round(planned + sign * (needs.p1 - needs.p0) / 4, 12)) < 1:
                changed = needs._replace(p0=rate) if name == "p0" else needs._replace(p1=rate)
                yield Variation(
                    assumption=name,
                    planned=planned,
                    value=rate,
                    power=endings.mean(endings.rejects, rate),
                    sample_size=_needed(spec, changed) if design.search or design.stable_sample_size else None,
                )


def _needed(spec: RateTestSpec, needs: Requirements) -> int | None:
    if not isinstance(spec, StagedSpec):
        return binomial.single_stage_size(needs, MAX_EXACT)
    with suppress(SpecError):
        return choose(needs, spec.design.model_copy(update={"max_sample_size": None})).chosen.patients
    return None


def _other_methods(needs: Requirements, design: RateTestDesign) -> Iterator[OtherMethod]:
    """One stage in place of two, or the normal approximation in place of the exact size. The power is exact."""
    if design.search:
        method, n = "single_stage", binomial.single_stage_size(needs, MAX_EXACT)
    else:
        method, n = "normal", design.stable_sample_size and round_up(binomial.normal_size(needs))
    if n:
        power = binomial.powers(np.array([n]), needs.p0, needs.p1, needs.alpha)[0]
        yield OtherMethod(method=method, chosen=False, sample_size=n, power=power)
