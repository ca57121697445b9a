"""Scores each method on the same days, for each frontier and day type."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from lineabase.lab.history import DAY_TYPES, Array, History, ratio
from lineabase.lab.methods import Prediction

MINIMUM_DAYS = 14
# The share of a frontier's compared days that an optional method must cover, to be ranked beside the others.
MINIMUM_COVERAGE = 0.9
EVERY_DAY_TYPE = "all"


@dataclass(frozen=True)
class DayErrors:
    """One method at one grain, reduced to sums by frontier and day."""

    method: str
    description: str
    grain: str
    uses_same_day: bool
    sets_days: bool
    is_known: Array
    squares: Array
    percentages: Array
    absolute_percentages: Array
    phantom_kwh: Array


@dataclass(frozen=True)
class Exclusion:
    frontier_id: str
    method: str | None
    reason: str
    detail: str


@dataclass(frozen=True)
class Scores:
    table: pa.Table
    exclusions: list[Exclusion]
    descriptions: dict[tuple[str, bool], str]


def score(history: History, predictions: Iterable[Prediction]) -> Scores:
    actual = {"hour": history.load, "day": history.load.sum(2, keepdims=True, dtype=np.float64)}
    # A percentage of nothing is undefined, so a period with no consumption enters RRMSE but not MPE or MAPE.
    inverse = {grain: ratio(1, values, 0) for grain, values in actual.items()}
    errors = [
        _day_errors(prediction, grain, actual[grain], inverse[grain])
        for prediction in predictions
        for grain in prediction.grains
    ]
    compared = history.is_clean & np.all([item.is_known for item in errors if item.sets_days], axis=0)
    reasons = [_why_not_scored(history, frontier, days) for frontier, days in enumerate(compared)]
    compared[[reason is not None for reason in reasons]] = False
    exclusions = [reason for reason in reasons if reason]

    consuming = {grain: (values > 0).sum(2) for grain, values in actual.items()}
    tables = []
    for item in errors:
        days = compared & item.is_known
        covered, wanted = days.sum(1), compared.sum(1)
        for frontier in np.flatnonzero(covered < MINIMUM_COVERAGE * wanted):
            days[frontier] = False
            detail = f"a baseline on {covered[frontier]} of its {wanted[frontier]} compared days"
            reason = {"temperature": "no_temperatures", "control_group": "no_controls"}.get(
                item.method, "few_like_days"
            )
            exclusions.append(Exclusion(history.frontier_ids[frontier], item.method, reason, detail))
        tables.append(_score_rows(history, item, days, consuming[item.grain]))
    descriptions = {(item.method, item.uses_same_day): item.description for item in errors}
    return Scores(pa.concat_tables(tables), list(dict.fromkeys(exclusions)), descriptions)


def _day_errors(prediction: Prediction, grain: str, actual: Array, inverse: Array) -> DayErrors:
    baseline = prediction.baseline if grain == "hour" else prediction.baseline.sum(2, keepdims=True, dtype=np.float64)
    error = baseline - actual
    percentages = error * inverse
    paid = error if prediction.paid_share is None else baseline * prediction.paid_share[..., None] - actual
    squares = np.einsum("fdh,fdh->fd", error, error)
    return DayErrors(
        prediction.method,
        prediction.description,
        grain,
        prediction.uses_same_day,
        prediction.sets_days,
        is_known=~np.isnan(squares),
        squares=squares,
        percentages=percentages.sum(2),
        absolute_percentages=np.abs(percentages).sum(2),
        phantom_kwh=np.maximum(paid, 0).sum(2),
    )


def _why_not_scored(history: History, frontier: int, compared: Array) -> Exclusion | None:
    measured, clean = history.is_measured[frontier].sum(), history.is_clean[frontier]
    if not measured:
        reason, detail = "not_measured", "no measured day"
    elif not history.wh[frontier, compared if compared.sum() >= MINIMUM_DAYS else history.is_measured[frontier]].any():
        reason, detail = "no_consumption", "it consumed nothing on the days that could be scored"
    elif compared.sum() < MINIMUM_DAYS:
        reason = "short_history"
        detail = (
            f"{measured} measured days, {clean.sum()} without an event, {compared.sum()} with a baseline from "
            f"every method; {MINIMUM_DAYS} are needed"
        )
    else:
        return None
    return Exclusion(history.frontier_ids[frontier], None, reason, detail)


def _score_rows(history: History, item: DayErrors, days: Array, consuming: Array) -> pa.Table:
    members = np.column_stack([np.eye(len(DAY_TYPES))[history.day_type], np.ones(len(history.dates))])
    count = days @ members
    frontier, day_type = np.nonzero(count)

    def total(values: Array) -> Array:
        return np.asarray(np.where(days, values, 0) @ members)[frontier, day_type]

    periods, kwh = count[frontier, day_type] * (24 if item.grain == "hour" else 1), total(history.kwh)
    figures = {
        "mpe": ratio(total(item.percentages), total(consuming)),
        "mape": ratio(total(item.absolute_percentages), total(consuming)),
        "rrmse": ratio(np.sqrt(total(item.squares) / periods), kwh / periods),
        "measured_kwh": kwh,
        "phantom_kwh": total(item.phantom_kwh),
    }
    return pa.table(
        {
            **{name: pa.repeat(getattr(item, name), len(frontier)) for name in ("method", "grain", "uses_same_day")},
            "frontier_id": pa.array(history.frontier_ids, pa.string()).take(frontier),
            "day_type": pa.array([*DAY_TYPES, EVERY_DAY_TYPE]).take(day_type),
            "days": count[frontier, day_type].astype(np.int32),
            **{name: pa.array(values, mask=np.isnan(values)) for name, values in figures.items()},
        }
    )
