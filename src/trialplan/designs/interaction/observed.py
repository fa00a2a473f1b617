"""The treatment effect in each subgroup of a data file, and the ratio of the effects."""

import warnings
from pathlib import Path

import numpy as np

from trialplan.data import units
from trialplan.data.cells import label
from trialplan.data.table import Groups, Mask, Table, read
from trialplan.results.subgroups import Effect, Ratio, Split, SubgroupAnalysis
from trialplan.spec.settings import SubgroupSettings
from trialplan.spec.values import either
from trialplan.stats.common import Array
from trialplan.stats.interaction import reciprocal_sum
from trialplan.version import __version__

_LARGEST_ERROR = 10
"""A log hazard ratio with a larger standard error is one whose estimate is running off to infinity."""


def analyse(settings: SubgroupSettings) -> SubgroupAnalysis:
    table = read(settings, Path(), settings.columns())
    events = table.events(settings.event, settings.coding, timed=bool(settings.time))
    arms, named = _two(table, settings.treatment), label(table.spelled(settings.treatment, settings.control))
    if named not in (labels := [label(name) for name in arms.names]):
        message = f"has {either(arms.names, 'and')}, so the control cannot be {settings.control}. Name one of them."
        raise table.error(message, settings.treatment)
    control = labels.index(named)
    if settings.time:
        units.stated(table, settings.time)  # a hazard ratio needs no unit, but it does need the same one throughout
    treated, times = arms.codes != control, table.times(settings.time) if settings.time else None

    def fit(column: str, names: list[str], parts: list[Mask]) -> tuple[list[Effect], Array]:
        """The effect in each part, and the covariance of their logarithms."""
        counts = np.array(
            [[np.bincount(events[part & (treated == arm)], minlength=2) for arm in (0, 1)] for part in parts]
        )
        for name, cells in zip(names, counts, strict=True):
            if not (cells if times is None else cells[:, 1]).all():
                lacking = "non-events" if cells[:, 1].all() else "events"
                message = (
                    f"{name} has an arm without {lacking} in {table.span()}, so its effect has no finite estimate."
                )
                raise table.error(f"{message} Merge it, or leave the column out.", column)
        logs, covariance = (
            _logistic(counts) if times is None else _cox(times, events, treated, parts, settings.stratified)
        )
        if not np.all((errors := np.sqrt(np.diag(covariance))) < _LARGEST_ERROR):
            raise table.error(f"gives no finite Cox model in {table.span()}: the arms' times may not overlap.", column)
        return [
            Effect(name=name, participants=cells.sum(), events=cells[:, 1].sum(), ratio=Ratio.of(*estimate))
            for name, cells, *estimate in zip(names, counts, logs, errors, strict=True)
        ], covariance

    def split(column: str) -> Split:
        groups = _two(table, column)
        (first, second), covariance = fit(column, groups.names, [groups.codes == 0, groups.codes == 1])
        return Split.of(column, first, second, covariance[0, 1])

    return SubgroupAnalysis(
        software=f"trialplan {__version__}",
        settings=settings.as_given(),
        file=Path(settings.file).name,
        sha256=table.sha256,
        rows_in_file=table.rows_in_file,
        incomplete=table.incomplete,
        model="logistic" if times is None else "cox_stratified" if settings.stratified else "cox",
        control=arms.names[control],
        treated=arms.names[1 - control],
        overall=fit(settings.treatment, ["Overall"], [np.ones(len(table), bool)])[0][0],
        splits=[split(column) for column in settings.by],
    )


def _two(table: Table, column: str) -> Groups:
    groups = table.groups(column)
    if len(groups.names) != 2:
        message = f"has {either(groups.names, 'and')} in {table.span()}, but needs exactly two values."
        raise table.error(f"{message} Recode it, or choose two with `where`.", column)
    return groups


def _logistic(counts: Array) -> tuple[Array, Array]:
    """The model is saturated, so its fit has a closed form. Counts are by part, arm and outcome."""
    log_odds = np.log(counts[..., 1] / counts[..., 0])
    return log_odds[:, 1] - log_odds[:, 0], np.diag([reciprocal_sum(cells) for cells in counts])


def _cox(times: Array, events: Mask, treated: Mask, parts: list[Mask], stratified: bool) -> tuple[Array, Array]:
    """One term for the treatment in each part, which is the model with an interaction term in other coordinates."""
    import pandas as pd
    from lifelines import CoxPHFitter

    terms = {f"treated_{index}": treated & part for index, part in enumerate(parts)}
    subgroup = {"subgroup": parts[1]} if len(parts) > 1 else {}
    frame, size = pd.DataFrame(terms | subgroup | {"time": times, "event": events}).astype(float), len(parts)
    strata, precise = [*subgroup] if stratified and subgroup else None, {"precision": 1e-9, "r_precision": 1e-12}
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            fitted = CoxPHFitter().fit(frame, "time", "event", strata=strata, fit_options=precise)
    except (ValueError, np.linalg.LinAlgError):
        return np.zeros(size), np.full((size, size), np.inf)
    return fitted.params_.to_numpy()[:size], fitted.variance_matrix_.to_numpy()[:size, :size]
