"""The decisions of a trial that compares each arm with the control, and what it claims of them."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from trialplan.results.pairwise import PairwiseDesign
from trialplan.results.validation import Claim
from trialplan.simulation import runner
from trialplan.simulation.claims import against_target, claim
from trialplan.simulation.core.conduct import OneSided, is_null
from trialplan.simulation.draws import Array, Draws
from trialplan.spec.pairwise.common import PairwiseSpec

_PILOT = 1000


class Outcome(NamedTuple):
    test: OneSided
    """Its z has a row for each comparison, and a column for each trial."""
    others: Mapping[str, Any] = {}


Tests = Callable[[Draws, int], Outcome]


def null_benefits(design: PairwiseDesign, scenario: str, margin: float) -> list[float] | None:
    """Of each experimental arm; None if they are as assumed. Under `h0_other` they lie at the two margins in turn."""
    opposite = [scenario == "h0_other" and arm % 2 == 0 for arm in range(len(design.comparisons))]
    return [margin if each else -margin for each in opposite] if is_null(scenario) else None


def decided(spec: PairwiseSpec, design: PairwiseDesign, scenario: str, margin: float, tests: Tests) -> runner.Trials:
    """A finding of harm is a type I error of a two-sided test, but never counts as power."""
    cut, counted = design.looks[0].efficacy_z, [i for i, each in enumerate(design.comparisons) if each.counted]

    def statistics(test: OneSided) -> Array:
        return (
            np.minimum(test(-margin, 1), test(margin, -1))
            if spec.hypothesis.type == "equivalence"
            else test(-margin, 1)
        )

    weakest = counted[0]
    if scenario == "h1" and design.power_for == "each" and len(counted) > 1:
        weakest = _weakest(spec, design, lambda draws, count: statistics(tests(draws, count).test), counted)

    def simulate(draws: Draws, count: int) -> runner.Measures:
        outcome = tests(draws, count)
        better = statistics(outcome.test) >= cut
        if is_null(scenario):
            worse = outcome.test(0.0, -1) >= cut if spec.hypothesis.two_sided else False
            return {"rejected": np.asarray((better | worse).any(axis=0))}
        found: dict[str, Any] = {"any": better[counted].any(axis=0), "all": better[counted].all(axis=0)}
        found["rejected"] = better[weakest] if design.power_for == "each" else found[design.power_for]
        return found | {f"arm_{arm}": row for arm, row in enumerate(better, start=1)} | dict(outcome.others)

    return simulate


def _weakest(
    spec: PairwiseSpec, design: PairwiseDesign, statistics: Callable[[Draws, int], Array], counted: list[int]
) -> int:
    """The comparison with the lowest mean z in a pilot run. Under other assumptions it is not the design's weakest."""

    def pilot(draws: Draws, count: int) -> runner.Measures:
        return {str(row): np.clip(np.nan_to_num(z), -40, 40) for row, z in enumerate(statistics(draws, count))}

    sums = runner.run(pilot, design.sample_size.total, spec.simulation.seed, "pilot", _PILOT).sums
    return min(counted, key=lambda row: sum(total for _, total, _ in sums[str(row)]))


def claims(spec: PairwiseSpec, design: PairwiseDesign) -> Iterator[Claim]:
    for_alpha = "The test is liberal with few events, or small or unequal arms; even them out, or lower alpha."
    if spec.hypothesis.margin and any(getattr(arm, "switching", None) for arm in spec.arms):
        for_alpha = "Switching hides a true loss of the margin's size; use a smaller margin or a smaller alpha."
    level, rates = spec.hypothesis.alpha, design.attained or design
    yield claim("h0", "rejected", "alpha", "Familywise error", rates.type_i_error, for_alpha, limit=level)
    if spec.hypothesis.type == "equivalence":
        label = "Familywise error at opposite margins"
        yield claim("h0_other", "rejected", "alpha", label, design.type_i_error, for_alpha, limit=level)
    mend = "use `method: direct`" if spec.method == "schoenfeld" else "raise the target power or the size"
    several = sum(each.counted for each in design.comparisons) > 1
    labels = {
        "each": "Power for the weakest comparison",
        "any": "Power for at least one comparison",
        "all": "Power for all comparisons",
    }
    powers = [("rejected", labels[design.power_for] if several else "Power", rates.power)]
    powers += [(k, labels[k], getattr(rates.powers, k)) for k in ("any", "all") if several and k != design.power_for]
    for arm, each in enumerate(design.comparisons, start=1):
        power = design.attained.by_comparison[arm - 1] if design.attained else each.power
        powers += [(f"arm_{arm}", f"Power for comparison {arm}", power)] if several and each.counted else []
    for measure, label, claimed in powers:
        yield claim("h1", measure, "power", label, claimed, f"The formula overstates it here; {mend}.")
    yield from against_target(design, spec.hypothesis.power, f"The formula overstates it here; {mend}.")
