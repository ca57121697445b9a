"""What a frontier can safely offer, and whether such offers would have been delivered."""

import numpy as np
import pyarrow as pa

from lineabase.lab._replay import LOOKBACK_DAYS as LOOKBACK_DAYS
from lineabase.lab._replay import RECENT_DAYS as RECENT_DAYS
from lineabase.lab._replay import Past, Replay, single_offers
from lineabase.lab._replay import safe_quantity as safe_quantity
from lineabase.lab.creg_2022 import Creg2022
from lineabase.lab.history import DAY_TYPES, Array, History

# The check makes each week's offers with a contract's notice.
TERM_DAYS, NOTICE_DAYS = 7, 3


def deliverable(lbc: Array, kwh: Array, shed_share: float) -> Array:
    """The DDVV of a day on which that share is shed, counting no more than was really shed."""
    return np.asarray(np.minimum(lbc - (1 - shed_share) * kwh, shed_share * kwh).clip(0))


def offer(history: History, before: int, day_type: int, lbc: Array, shed_share: float, confidence: float) -> Array:
    """Each frontier's safe quantity, from the days before `before`."""
    return _offer(Past(history.kwh, history.day_type), before, day_type, lbc, shed_share, confidence)


def _offer(past: Past, before: int, day_type: int, lbc: Array, shed_share: float, confidence: float) -> Array:
    def delivery(replay: Replay) -> Array:
        return deliverable(lbc[:, None], past.kwh[:, replay.days] * replay.scale, shed_share)

    return single_offers(past, delivery, before, day_type, confidence)


def safe_offers(history: History, regulation: Creg2022, shed_share: float, confidence: float) -> pa.Table:
    """A row for each frontier and day type: its offer from now on, and the record of its earlier ones."""
    end, frontiers = len(history.dates), len(history.frontier_ids)
    loads, past = Past(history.kwh, history.day_type), np.full(history.wh.shape, np.nan)
    for day in range(NOTICE_DAYS, end):
        # The LBC is that of the day: a new one may come into force inside a week.
        before = day - day % TERM_DAYS - NOTICE_DAYS
        past[:, day] = _offer(
            loads, before, history.day_type[day], regulation.daily_lbc[:, day], shed_share, confidence
        )
    is_checked = history.is_clean & (past > 0)
    is_delivered = is_checked & (deliverable(regulation.daily_lbc, history.kwh, shed_share) >= past - 1e-6)

    tables = []
    for day_type, name in enumerate(DAY_TYPES):
        lbc, of_type = regulation.next_lbc[:, day_type], history.day_type == day_type
        quantity = _offer(loads, end, day_type, lbc, shed_share, confidence)
        reason = np.select(
            [np.isnan(lbc), np.isnan(quantity), lbc == 0, quantity == 0],
            ["no_baseline", "few_days", "zero_baseline", "too_variable"],
            "",
        )
        columns = {
            "frontier_id": pa.array(history.frontier_ids, pa.string()),
            "day_type": pa.repeat(name, frontiers),
            "sample_days": history.is_clean[:, loads.days(end, day_type)].sum(1),
            "lbc_kwh": pa.array(lbc, mask=np.isnan(lbc)),
            "offer_kwh": pa.array(quantity, mask=np.isnan(quantity)),
            "reason": pa.array(reason, pa.string(), mask=reason == ""),
            "checked_days": is_checked[:, of_type].sum(1),
            "delivered_days": is_delivered[:, of_type].sum(1),
        }
        tables.append(pa.table(columns))
    return pa.concat_tables(tables)
