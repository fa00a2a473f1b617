"""The sizes, assumptions and methods over which one test of several arms is explored."""

from dataclasses import replace

from trialplan.designs.core.axes import size_axis
from trialplan.designs.core.explore import Variants
from trialplan.designs.multi_arm.trial import JointTrial, Plan
from trialplan.results.multi_arm import MultiArmDesign


def variants(trial: JointTrial, design: MultiArmDesign) -> Variants[JointTrial]:
    planned = design.sample_size.total
    plan = trial.with_rule(trial.enrolling(planned))
    totals = sorted({*size_axis(planned, trial.block)[::2], planned})
    powers = [trial.power(plan if total == planned else Plan(total, None, plan.rule)) for total in totals]
    return Variants(
        curves=trial.curves(design) | {"size": {"sample_size": [*map(float, totals)], "power": powers}},
        assumptions=trial.variations(),
        methods=((name, trial if name == trial.method else replace(trial, method=name)) for name in trial.methods),
        power=lambda other: other.power(plan),
    )
