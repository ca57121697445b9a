"""Admits contracts and verifies their programmes."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.peer.baselines import Baselines, year_before
from benchmarks.peer.filings import ID, Premises
from benchmarks.peer.inputs import DAY_TYPES, Calendar, divide, hourly, read_extract, whole


def admit(contracts: pd.DataFrame, premises: Premises, baselines: Baselines, calendar: Calendar) -> pd.DataFrame:
    listed = premises.table.reindex(contracts[ID]).reset_index(drop=True)
    filed, start, end = (calendar.number(contracts[name]) for name in ("registered_on", "start_date", "end_date"))
    term = np.minimum(start[:, None] + np.arange(30), end[:, None])
    occurs = (calendar.day_type(term)[..., None] == np.arange(4)).any(axis=1)
    lbc = baselines.lbc[baselines.in_force(premises.position(contracts[ID]), filed)]
    faults = pd.DataFrame(
        {
            "frontier_not_registered": ~(listed.registered_on <= contracts.registered_on),
            "exports_surplus": listed.exports_surplus.eq(True),
            "wrong_agent": listed.agent_id != contracts.agent_id,
            "term_too_long": end - start >= 30,
            "registered_late": start - filed < 3,
            "above_baseline": (occurs & (contracts[DAY_TYPES].to_numpy() > lbc)).any(axis=1),
        }
    )
    faults = faults.groupby(contracts.contract_id).any()
    reason = faults.idxmax(axis=1).where(faults.any(axis=1))
    sound = contracts.assign(start=start, end=end)[contracts.contract_id.map(reason).isna()]
    reason[_overlapping(sound)] = "overlap"
    return pd.DataFrame({"status": np.where(reason.isna(), "admitted", "rejected"), "reason": reason}).reset_index()


def _overlapping(contracts: pd.DataFrame) -> list[str]:
    """Only contracts that clash with another need to be examined one by one."""
    pairs = contracts.merge(contracts, on=ID, suffixes=("", "_earlier"))
    is_earlier = (pairs.registered_on_earlier < pairs.registered_on) | (
        (pairs.registered_on_earlier == pairs.registered_on) & (pairs.contract_id_earlier < pairs.contract_id)
    )
    pairs = pairs[is_earlier & (pairs.start <= pairs.end_earlier) & (pairs.start_earlier <= pairs.end)]
    rivals = defaultdict(set)
    for pair in pairs.sort_values(["registered_on", "contract_id"]).itertuples():
        rivals[str(pair.contract_id)].add(str(pair.contract_id_earlier))
    rejected: set[str] = set()
    for contract_id, earlier in rivals.items():
        if earlier - rejected:
            rejected.add(contract_id)
    return sorted(rejected)


def verify_frontiers(
    inbox: Path,
    rows: pd.DataFrame,
    premises: Premises,
    baselines: Baselines,
    is_sanctioned: np.ndarray,
    calendar: Calendar,
) -> pd.DataFrame:
    """`rows` has a row for each premises of each admitted programme."""
    site, day = premises.position(rows[ID]), rows.day.to_numpy()
    calculation, day_type = baselines.in_force(site, day), calendar.day_type(day)
    lbc = np.where(is_sanctioned[site, day], 0, baselines.lbc[calculation, day_type])
    wh, is_measured = premises.wh[site, day], premises.is_measured[site, day]
    ddvv = np.maximum(lbc - wh.sum(axis=1), 0)

    by_hour = np.flatnonzero(rows.verification == "hourly")
    shape = _declared_shapes(inbox, rows.iloc[by_hour].assign(day_type=np.array(DAY_TYPES)[day_type[by_hour]]))
    bare = by_hour[~shape.any(axis=1)]
    sample_days = year_before(baselines.calculations.day.to_numpy()[calculation[bare]])
    is_kept = baselines.is_kept[calculation[bare]] & (calendar.day_type(sample_days) == day_type[bare, None])
    history = premises.history(site[bare], day[bare])
    shape[~shape.any(axis=1)] = np.einsum("rd,rdh->rh", is_kept, premises.wh[history[:, None], sample_days.clip(0)])
    hourly_lbc = divide(lbc[by_hour, None].astype(object) * shape, shape.sum(axis=1, keepdims=True).clip(1))
    is_programmed = (rows.hours.to_numpy()[by_hour, None] >> np.arange(24)) & 1
    ddvv[by_hour] = (np.maximum(hourly_lbc.astype(np.int64) - wh[by_hour], 0) * is_programmed).sum(axis=1)

    return rows[["contract_id", ID, "date"]].assign(
        lbc_wh=lbc,
        measured_wh=pd.Series(wh.sum(axis=1), dtype="Int64").where(is_measured),
        ddvv_wh=np.where(is_measured, ddvv, 0),
        reason=pd.Series(np.where(is_measured, "sanctioned", "not_measured")).where(
            ~is_measured | is_sanctioned[site, day]
        ),
    )


def _declared_shapes(inbox: Path, rows: pd.DataFrame) -> np.ndarray:
    key = ["contract_id", ID, "day_type"]
    curves = read_extract(inbox, "contract_curves", [*key, "curve", *hourly("kwh")]).astype({"day_type": "str"})
    return whole(rows[key].merge(curves[curves.curve == "consumption"], on=key, how="left")[hourly("kwh")].fillna(0))


def verify_contracts(programmes: pd.DataFrame, frontier_days: pd.DataFrame) -> pd.DataFrame:
    key = ["contract_id", "date"]
    rows = programmes.merge(frontier_days.groupby(key, as_index=False).ddvv_wh.sum(), on=key, how="left")
    ddvv = np.minimum(rows.ddvv_wh.fillna(0).astype(np.int64), rows.contracted)
    status = np.select([rows.ddvv_wh.isna(), ddvv >= rows.programmed], ["void", "met"], "short")
    return rows[key].assign(status=status, programmed_wh=rows.programmed, ddvv_wh=ddvv)
