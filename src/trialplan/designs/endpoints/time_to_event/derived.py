"""The quantities that a time-to-event design's text shows besides its size and rule."""

import math

import numpy as np

from trialplan.designs.endpoints.time_to_event.power import Plan, Schedule, Survival
from trialplan.stats.common import z_above
from trialplan.stats.logrank import SHORT_FORMULAS, lachin_foulkes_errors
from trialplan.stats.scores import Score


def at_horizon(trial: Survival, schedule: Schedule) -> list[float]:
    """The patients of each arm who are expected to be at risk at the horizon."""
    cohort, horizon = trial.cohort(schedule.entry, schedule.total), np.array(trial.test.horizon)
    return [schedule.total * arm.share * float(cohort.at_risk(arm, horizon, schedule.when)) for arm in cohort.arms]


def derived(trial: Survival, plan: Plan, whole: Plan) -> dict[str, float]:
    """For the unrounded design. With looks, `power` is that of the single analysis that is inflated."""
    exact = plan.schedule
    cohort, null = trial.cohort(exact.entry, exact.total), math.exp(trial.edge)
    one_test = trial.limits.upper is None
    inflation = plan.rule.inflation if one_test else 1.0  # equivalence is not sized by inflating a single analysis
    chances, power = cohort.event_chances(exact.when), trial.single_power(exact, 1 / inflation)
    on_treatment = trial.model.without_switching().curves
    values = {
        "control_median": on_treatment[0].time_to(math.log(2)),
        "treated_median": on_treatment[1].time_to(math.log(2)),
        "control_event_probability": chances[0],
        "treated_event_probability": chances[1],
        "event_probability": cohort.events(exact.when),
        "treated_share": cohort.arms[1].share,
        "critical_value": z_above(trial.monitor.alpha),
        "power": power,
        "z_power": -z_above(power),
        **({"own_drift": 1.0} if plan.rule.shaped else {}),
        "rule_power": trial.monitor.power,
        "inflation_factor": inflation,
    }
    for suffix in ("", "_upper") if trial.limits.upper is not None else ("",):
        statistic = trial.statistics(exact, bool(suffix))[0]
        values |= {f"drift{suffix}": statistic.drift, f"spread{suffix}": statistic.spread}
    if trial.test.horizon:
        arms = zip(
            ("control", "treated"),
            trial.test.summaries(cohort, exact.when),
            at_horizon(trial, whole.schedule),
            strict=True,
        )
        for name, summary, at_risk in arms:
            values |= {
                f"{name}_summary": summary.value,
                f"{name}_variance": summary.variance,
                f"{name}_at_horizon": at_risk,
            }
    else:
        score = Score(cohort, exact.when, null, trial.test.weights[0])
        values |= {"score_mean": -trial.direction * score.score, "score_variance": score.variance}
    if trial.method == "lachin_foulkes":
        values["null_error"], values["standard_error"] = lachin_foulkes_errors(cohort, exact.when, null)
    if one_test and trial.method not in SHORT_FORMULAS and (trial.monitor.interim or len(trial.test.weights) > 1):
        for look, (time, information) in enumerate(zip(plan.times, trial.information(plan), strict=True), start=1):
            values[f"information_{look}"] = information
            for index, statistic in enumerate(trial.statistics(exact._replace(when=time)), start=1):
                values |= {f"drift_{look}_{index}": statistic.drift, f"spread_{look}_{index}": statistic.spread}
    return {name: float(value) for name, value in values.items() if math.isfinite(value)}
