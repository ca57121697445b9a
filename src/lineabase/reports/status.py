"""The state of a workspace, as data, and what in it needs a person."""

from datetime import date, timedelta
from typing import Any

import duckdb

from lineabase.intake import raw
from lineabase.intake.archiving import NOTE_SUFFIX
from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.inbox import files_under
from lineabase.intake.pull.holdings import Holdings
from lineabase.intake.pull.series import _OFFERS_WAIT_DAYS, _RETAILER_DEMAND
from lineabase.reports import _attention
from lineabase.reports._agenda.rejections import rejected_ahead
from lineabase.reports.notice_delivery import undelivered
from lineabase.workspace import Workspace, clock, marts
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.last_run import LastRun
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Publication
from lineabase.workspace.sql import literal

Facts = dict[str, Any]

LISTS = {
    "not_reported": """
        with silent as (select frontier_id from fct_readings where date = {through} and reason = 'not_reported'),
        spells as (
            select frontier_id,
                coalesce(max(date) filter (reason is distinct from 'not_reported') + 1, min(date)) as since
            from fct_readings semi join silent using (frontier_id) group by frontier_id
        )
        select frontier_id, agent_id, since, {through} - since + 1 as days
        from spells join dim_frontiers using (frontier_id) order by days desc, agent_id, frontier_id""",
    # A late report and a declared fault are left out: no other report can correct them.
    "unusable_reports": """
        with days as not materialized (
            select frontier_id, date, reason,
                coalesce(reason not in ('late', 'meter_fault', 'confirmed_inconsistency'), false) as is_lost
            from fct_readings
        ),
        spells as (
            select frontier_id, coalesce(max(date) filter (not is_lost) + 1, min(date)) as since,
                max(date) filter (is_lost and reason != 'not_reported') as last_sent,
                arg_max(reason, date) filter (is_lost and reason != 'not_reported') as reason
            from days semi join (from days where date = {through} and is_lost) using (frontier_id)
            group by frontier_id
        )
        select frontier_id, agent_id, since, {through} - since + 1 as days, spells.reason
        from spells join dim_frontiers using (frontier_id) where last_sent >= since
        order by days desc, agent_id, frontier_id""",
    "waiting_filings": """
        select file, kind, min(line_number) as first_line, count(distinct line_number) as lines,
            case
                when column_name = 'test' then 'a passed or failed test ' || id || '; until then it rules nothing'
                else column_name || ' ' || id || ' to be loaded'
            end as waits_for
        from fct_unmatched_rows group by load_id, file, kind, column_name, id
        order by load_id, first_line, waits_for""",
    "waiting_reports": """
        select file, min(line_number) as first_line, count(*) as lines, 'its frontier to be loaded' as waits_for
        from fct_rejected_lines where reason = 'unknown_frontier' group by load_id, file order by load_id""",
    "pending_offers": """
        select offer_id, agent_id, stage, min(date) as first_day, count(*) as days, sum(offered_kwh) as offered_kwh,
            case
                when stage = 1 then 'rd_reserve_prices'
                when usual_wait then 'XM''s offer prices: the usual wait is about a month'
                else 'market_hours and generator_offers'
            end as waits_for,
            usual_wait
        from (select *, stage = 2 and list_contains(getvariable('usual_wait'), date) as usual_wait from fct_rd_offers)
        where status = 'pending' group by offer_id, agent_id, stage, usual_wait order by first_day, offer_id""",
    "tests_due": """
        select ddv_frontier_id, contract_id, reason, deadline, is_overdue as overdue, scheduled_on, proposed_date,
            proposed_start_hour as start_hour, hours, 'our own draw, not the CND''s date' as proposed_date_is
        from fct_tests_due order by deadline, ddv_frontier_id, reason""",
    "under_sanction": """
        select ddv_frontier_id, agent_id, sanction from dim_ddv_frontiers where sanction is not null order by 1""",
    "one_failure_from_a_ban": """
        select ddv_frontier_id, agent_id from dim_ddv_frontiers where failures_to_ban = 1 order by 1""",
    "banned_from_next_month": """
        select ddv_frontier_id, agent_id from dim_ddv_frontiers where failures_to_ban = 0 order by 1""",
}
# The day from which a row counts is in the first of these that it has.
DATED_BY = ("registered_on", "submitted_at", "confirmed_on", "requested_on", "date")


def status_facts(workspace: Workspace) -> Facts:
    facts: Facts = {
        **dict.fromkeys(("last_run", "published_at", "target", "first_day", "through")),
        "is_readable": True,
        "unpublished_files": 0,
        "inbox_files": len(files_under(workspace.inbox)),
        "refused_files": _refused_files(workspace),
        "mail": {
            state: [path.relative_to(workspace.root).as_posix() for path in paths]
            for state, paths in vars(undelivered(workspace)).items()
        },
        **{name: [] for name in (*LISTS, "dated_later", "demand_with_generators", "rejected_ahead")},
    }
    damage, of_runs = list(_attention.of_record(workspace)), []
    try:
        run = LastRun.of(workspace)
        facts["last_run"] = run and {"at": run.at, "outcome": run.outcome, "is_running": run.is_running}
        facts |= _published(workspace)
        of_runs = list(_attention.of_runs(workspace, run, facts))
    except (LineabaseError, duckdb.Error, ValueError, KeyError, TypeError) as error:
        facts["is_readable"] = False
        problem = f"a file of the workspace cannot be read: {' '.join(str(error).splitlines()[:1])}"
        damage = damage or [(_attention.DAMAGE, problem, _attention.VERIFY)]
    return {"needs_attention": _attention.worded([*damage, *of_runs, *_attention.of_data(workspace, facts)]), **facts}


def _published(workspace: Workspace) -> Facts:
    publication, ledger = Publication.current(workspace), Ledger(workspace.archive)
    active = {load.load_id for load in ledger.active_loads}
    if not publication:
        return {"unpublished_files": len(active)}
    with marts.connect(workspace) as con:
        ((first_day, through),) = con.execute("select first_day, through from dim_publication").fetchall()
        con.execute("set variable usual_wait = ?::date[]", [_days_in_the_usual_wait(con, workspace, ledger)])
        return {
            "published_at": publication.published_at,
            "target": publication.target,
            "first_day": first_day,
            "through": through,
            "unpublished_files": len(active ^ set(publication.load_ids)),
            **{name: marts.rows(con, sql.format(through=f"date '{through}'")) for name, sql in LISTS.items()},
            "rejected_ahead": rejected_ahead(con),
            "dated_later": _dated_later(con, workspace, ledger, through),
            "demand_with_generators": _demand_with_generators(con, workspace, ledger),
        }


def _days_in_the_usual_wait(con: duckdb.DuckDBPyConnection, workspace: Workspace, ledger: Ledger) -> list[date]:
    """The days with no offer prices for which XM would not have published any yet."""
    if "offers" not in workspace.settings.pull.series:
        return []
    days = {clock.today() - timedelta(back) for back in range(_OFFERS_WAIT_DAYS + 1)}
    if paths := [path for path in raw.paths_of(workspace, ledger.active_loads, "generator_offers") if path.exists()]:
        priced = con.execute(f"""
            select distinct date from {raw.parquet(paths, by_name=True)}
            where date >= {literal(min(days))} and price_cop_kwh is not null
        """)
        days -= {day for (day,) in priced.fetchall()}
    return sorted(days)


def _demand_with_generators(con: duckdb.DuckDBPyConnection, workspace: Workspace, ledger: Ledger) -> list[date]:
    """The days of retailers' demand that an earlier release pulled from DemaCome."""
    if not all(path.exists() for path in raw.paths_of(workspace, ledger.active_loads, _RETAILER_DEMAND.kind)):
        return []
    return sorted(Holdings(workspace, con, _RETAILER_DEMAND, with_inbox=False).outdated_days())


def _dated_later(con: duckdb.DuckDBPyConnection, workspace: Workspace, ledger: Ledger, through: date) -> list[Facts]:
    """Rows that wait for their own day to be settled. They are in no mart, so the raw store is asked."""
    files = {load.load_id: file for file in ledger.active_files for load in file.loads}
    found = []
    for kind, extract in EXTRACTS.items():
        dated_by = [name for name in DATED_BY if name in extract.raw_columns()]
        paths = [path for path in raw.paths_of(workspace, ledger.active_loads, kind) if path.exists()]
        if not (dated_by and paths):
            continue
        # Only a test may lack the first of its dates. A bare column lets DuckDB skip the files of settled days.
        day = f"coalesce({', '.join(dated_by)})" if kind == "tests" else dated_by[0]
        is_settled_one_day = f"date <= {literal(clock.today())}" if kind == "readings" else "true"
        found += [
            {"file": files[load_id].name, "kind": kind, "first_line": line, "lines": lines, "waits_for": first_day}
            for load_id, line, lines, first_day in con.execute(f"""
                select _load_id, min(_line), count(distinct _line), min({day})::date from {raw.parquet(paths)}
                where {day} >= {literal(through + timedelta(days=1))} and {is_settled_one_day} group by 1 order by 1
            """).fetchall()
        ]
    return found


def _refused_files(workspace: Workspace) -> list[dict[str, str]]:
    return [
        {
            "file": file.relative_to(workspace.root).as_posix(),
            "problem": "".join(note.read_text(encoding="utf-8").splitlines()[3:4]),
        }
        for note in sorted(workspace.rejected.rglob(f"*{NOTE_SUFFIX}"))
        if (file := note.with_name(note.name.removesuffix(NOTE_SUFFIX))).exists()
    ]
