"""What a frontier can safely offer, and whether such offers would have been delivered."""

from fractions import Fraction

import numpy as np
import pyarrow as pa

from lineabase.lab.creg_2022 import Creg2022
from lineabase.lab.history import DAY_TYPES, Array, History

LOOKBACK_DAYS, RECENT_DAYS = 365, 60
# The check makes each week's offers with a contract's notice.
TERM_DAYS, NOTICE_DAYS = 7, 3


def deliverable(lbc: Array, kwh: Array, shed_share: float) -> Array:
    """The DDVV of a day on which that share is shed, counting no more than was really shed."""
    return np.asarray(np.minimum(lbc - (1 - shed_share) * kwh, shed_share * kwh).clip(0))


def safe_quantity(quantities: Array, confidence: float) -> Array:
    """For each row, the k-th lowest of its n values; NaN if even the lowest is not safe enough.

    One more day like these falls under it with a probability of at most k / (n + 1), whatever their distribution.
    Coming days are not quite like past ones, so k spends only half of the risk that the confidence allows.
    """
    risk = 1 - Fraction(str(confidence))
    allowed = ((~np.isnan(quantities)).sum(1) + 1) * risk.numerator // risk.denominator
    rank = np.where(allowed > 1, allowed // 2, allowed)
    ordered = np.column_stack([np.full(len(quantities), np.nan), np.sort(quantities, axis=1)])
    return np.asarray(ordered[np.arange(len(rank)), rank])


def offer(history: History, before: int, day_type: int, lbc: Array, shed_share: float, confidence: float) -> Array:
    """Loads drift, so the last year's safe quantity gives way to a lower one from the last two months."""
    days = _sample(history, before, day_type)
    quantities = deliverable(lbc[:, None], history.kwh[:, days], shed_share)
    year = safe_quantity(quantities, confidence)
    recent = quantities[:, days >= before - RECENT_DAYS]
    lately = safe_quantity(recent, confidence)
    # Too few recent days for that confidence still warn, by their worst.
    lately = np.where(np.isnan(lately), np.fmin.reduce(recent, axis=1, initial=np.inf), lately)
    return np.asarray(np.floor(np.minimum(year, lately) * 1000 + 1e-6) / 1000)


def safe_offers(history: History, regulation: Creg2022, shed_share: float, confidence: float) -> pa.Table:
    """A row for each frontier and day type: its offer from now on, and the record of its earlier ones."""
    end, frontiers = len(history.dates), len(history.frontier_ids)
    past = np.full(history.wh.shape, np.nan)
    for day in range(NOTICE_DAYS, end):
        # The LBC is that of the day: a new one may come into force inside a week.
        before = day - day % TERM_DAYS - NOTICE_DAYS
        past[:, day] = offer(
            history, before, history.day_type[day], regulation.daily_lbc[:, day], shed_share, confidence
        )
    is_checked = history.is_clean & (past > 0)
    is_delivered = is_checked & (deliverable(regulation.daily_lbc, history.kwh, shed_share) >= past - 1e-6)

    tables = []
    for day_type, name in enumerate(DAY_TYPES):
        lbc, of_type = regulation.next_lbc[:, day_type], history.day_type == day_type
        quantity = offer(history, end, day_type, lbc, shed_share, confidence)
        reason = np.select(
            [np.isnan(lbc), np.isnan(quantity), lbc == 0, quantity == 0],
            ["no_baseline", "few_days", "zero_baseline", "too_variable"],
            "",
        )
        columns = {
            "frontier_id": pa.array(history.frontier_ids, pa.string()),
            "day_type": pa.repeat(name, frontiers),
            "sample_days": history.is_clean[:, _sample(history, end, day_type)].sum(1),
            "lbc_kwh": pa.array(lbc, mask=np.isnan(lbc)),
            "offer_kwh": pa.array(quantity, mask=np.isnan(quantity)),
            "reason": pa.array(reason, pa.string(), mask=reason == ""),
            "checked_days": is_checked[:, of_type].sum(1),
            "delivered_days": is_delivered[:, of_type].sum(1),
        }
        tables.append(pa.table(columns))
    return pa.concat_tables(tables)


def _sample(history: History, before: int, day_type: int) -> Array:
    days = np.arange(max(before - LOOKBACK_DAYS, 0), max(before, 0))
    return np.asarray(days[history.day_type[days] == day_type])
