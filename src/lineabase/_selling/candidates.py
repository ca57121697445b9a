"""The premises that a contract could list, as sites to replay, and why the others could not be listed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

import duckdb
import numpy as np

from lineabase._filing.draft import Terms
from lineabase._filing.lbc import FilingLbc
from lineabase._selling import meters
from lineabase.lab._sites import Sites
from lineabase.lab.history import DAY_TYPES, _frontier_events, _tables
from lineabase.lab.parameters import Parameters

_MEASURED = "(from fct_readings where source in ('meter', 'backup_meter'))"
_SANCTIONS = """
    select ddv_frontier_id, arg_min(sanction, date) from (
        select ddv_frontier_id, date, sanction from fct_baseline_days
        union all select ddv_frontier_id, date, sanction from rpt_outlook_days
    )
    where sanction is not null and date between least($start, (select max(date) from rpt_outlook_days)) and $end
    group by ddv_frontier_id
"""
_LATER_LBCS = """
    select ddv_frontier_id, day_type, min(registered_lbc_kwh) from rpt_outlook_days
    where date between $start and $end and calculated_on > $filed_on group by all
"""
# DDV art. 17.4: those that will be counted on the first day of the month after the filing.
_FAILURES = """
    select ddv_frontier_id, count(*) from fct_tests
    where result = 'failed' and date < $filed_on and date >= last_day($filed_on) + 1 - to_months($months::int)
    group by ddv_frontier_id
"""


@dataclass(frozen=True)
class Term:
    filed_on: date
    start: date
    end: date


@dataclass(frozen=True)
class Candidate:
    filing: FilingLbc
    # By day type: the filing day's LBC, or a lower one that comes into force within the term.
    lbc_kwh: dict[str, Decimal]
    shedding: meters.Shedding
    failures: int
    unstated_meters: list[str]


def admissible(
    con: duckdb.DuckDBPyConnection, filings: Sequence[FilingLbc], term: Term
) -> tuple[list[FilingLbc], dict[str, str]]:
    """Those that the ASIC would admit and pay, and the reason of each of the others."""
    sanctions = dict(con.execute(_SANCTIONS, {"start": term.start, "end": term.end}).fetchall())
    reasons = {each.ddv_frontier_id: each.obstacle or sanctions.get(each.ddv_frontier_id) for each in filings}
    return (
        [each for each in filings if not reasons[each.ddv_frontier_id]],
        {premises: reason for premises, reason in reasons.items() if reason},
    )


def read_sites(
    con: duckdb.DuckDBPyConnection,
    filings: Sequence[FilingLbc],
    term: Term,
    terms: Terms,
    shed_share: float,
    parameters: Parameters,
) -> tuple[list[Candidate], Sites]:
    ((through,),) = con.execute("select through from dim_publication").fetchall()
    before = min(term.filed_on, through + timedelta(1))
    members = _members(con, term)
    listed = [(site, *member) for site, each in enumerate(filings) for member in members[each.ddv_frontier_id]]
    site_of = np.array([site for site, _, _ in listed])
    loads = meters.read_loads(con, [meter for _, meter, _ in listed], before, _MEASURED, _frontier_events(con))

    stated = meters.read_capabilities(con, "dim_capabilities") if "dim_capabilities" in _tables(con) else {}
    events, hours = meters.read_past_events(con), terms.hours or (1, 24)
    later = con.execute(_LATER_LBCS, vars(term)).fetchall()
    later_lbcs = {(premises, day_type): kwh for premises, day_type, kwh in later}
    counting = {"filed_on": term.filed_on, "months": parameters.days(term.filed_on, "ban_window_months")}
    failures = dict(con.execute(_FAILURES, counting).fetchall())

    candidates, lbc = [], np.zeros((len(filings), len(DAY_TYPES), 24))
    is_measured, is_lost = (np.zeros((len(filings), len(loads.dates)), bool) for _ in range(2))
    days, is_meter_measured = np.arange(len(loads.dates)), loads.is_measured
    for site, filing in enumerate(filings):
        premises, rows = filing.ddv_frontier_id, np.flatnonzero(site_of == site)
        ids = [meter for meter, _ in members[premises]]
        past_shares = meters.shares_shed(loads, rows, events.get(premises, ()), hours[1] - hours[0] + 1)
        shedding = meters.shedding(ids, stated, past_shares, shed_share)
        unstated = [meter for meter in ids if meter not in stated and shedding.source == "capabilities"]
        lowest = {name: min(kwh, later_lbcs.get((premises, name), kwh)) for name, kwh in filing.lbc_kwh.items()}
        candidates.append(Candidate(filing, lowest, shedding, failures.get(premises, 0), unstated))
        for day_type, name in enumerate(DAY_TYPES):
            if lowest[name]:
                lbc[site, day_type] = np.array(filing.curves[name], float) * float(lowest[name] / filing.lbc_kwh[name])
        is_measured[site] = is_meter_measured[rows].all(0)
        # Before its readings begin, or while it was not registered, nothing was owed.
        since = max((owed_from - loads.dates[0]).days for _, owed_from in members[premises])
        is_lost[site] = ~is_measured[site] & (days >= since) & np.logical_or.accumulate(is_measured[site])

    capabilities = [each for candidate in candidates for each in candidate.shedding.capabilities]
    is_hourly = terms.verification == "hourly"
    sites = Sites(loads.day_type, loads.clean, site_of, capabilities, is_measured, is_lost, lbc, hours, is_hourly)
    return candidates, sites


def _members(con: duckdb.DuckDBPyConnection, term: Term) -> dict[str, list[tuple[str, date]]]:
    """Each premises' meters from the filing to the term's end, with the day since which each has had to report."""
    found = con.execute(
        """select ddv_frontier_id, frontier_id, max(greatest(valid_from, registered_on)) from rpt_outlook_members
        where valid_from <= ? and valid_to >= ? group by all order by all""",
        [term.end, term.filed_on],
    )
    members = defaultdict(list)
    for premises, meter, since in found.fetchall():
        members[premises].append((meter, since))
    return members
