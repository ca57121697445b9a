"""The state of a workspace, as data, and what in it needs a person."""

from datetime import date, timedelta
from typing import Any

import duckdb

from lineabase.intake import raw
from lineabase.intake.archiving import NOTE_SUFFIX
from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.inbox import files_under
from lineabase.publishing import postgres
from lineabase.reports.notice_delivery import undelivered
from lineabase.workspace import Workspace, clock, marts
from lineabase.workspace.last_run import FINISHED, LastRun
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
    "waiting_filings": """
        select file, kind, min(line_number) as first_line, count(distinct line_number) as lines,
            column_name || ' ' || id || ' to be loaded' as waits_for
        from fct_unmatched_rows group by load_id, file, kind, column_name, id
        order by load_id, first_line, waits_for""",
    "waiting_reports": """
        select file, min(line_number) as first_line, count(*) as lines, 'its frontier to be loaded' as waits_for
        from fct_rejected_lines where reason = 'unknown_frontier' group by load_id, file order by load_id""",
    "pending_offers": """
        select offer_id, agent_id, stage, min(date) as first_day, count(*) as days, sum(offered_kwh) as offered_kwh,
            if(stage = 1, 'rd_reserve_prices', 'market_hours and generator_offers') as waits_for
        from fct_rd_offers where status = 'pending' group by offer_id, agent_id, stage order by first_day, offer_id""",
    "tests_due": """
        select ddv_frontier_id, contract_id, reason, deadline, is_overdue as overdue, scheduled_on, proposed_date,
            proposed_start_hour as start_hour, hours from fct_tests_due order by deadline, ddv_frontier_id, reason""",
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
    publication, ledger, run = Publication.current(workspace), Ledger(workspace.archive), LastRun.of(workspace)
    active = {load.load_id for load in ledger.active_loads}
    lists: dict[str, list[Facts]] = {name: [] for name in (*LISTS, "dated_later")}
    first_day = through = None
    if publication:
        with marts.connect(workspace) as con:
            ((first_day, through),) = con.execute("select first_day, through from dim_publication").fetchall()
            lists = {name: marts.rows(con, sql.format(through=f"date '{through}'")) for name, sql in LISTS.items()}
            lists["dated_later"] = _dated_later(con, workspace, ledger, through)
    facts = {
        "last_run": run and {"at": run.at, "outcome": run.outcome, "is_running": run.is_running},
        "published_at": publication.published_at if publication else None,
        "target": publication.target if publication else None,
        "first_day": first_day,
        "through": through,
        "unpublished_files": len(active ^ set(publication.load_ids if publication else [])),
        "inbox_files": len(files_under(workspace.inbox)),
        "refused_files": _refused_files(workspace),
        "mail": {
            state: [path.relative_to(workspace.root).as_posix() for path in paths]
            for state, paths in vars(undelivered(workspace)).items()
        },
        **lists,
    }
    return {"needs_attention": _needs_attention(workspace, run, facts), **facts}


def _needs_attention(workspace: Workspace, run: LastRun | None, facts: Facts) -> list[dict[str, str]]:
    """Each thing that someone must see to, with a code for scripts."""
    limits, found = workspace.settings.status, {}
    if not (run and run.is_running):
        if run and run.outcome != FINISHED:
            found["last_run"] = f"the last run {run.outcome.splitlines()[0]}"
        elif run and limits.stale_hours and clock.now() - run.at > timedelta(hours=limits.stale_hours):
            found["no_run"] = f"no run since {run.at}, over status.stale_hours = {limits.stale_hours}"
        if not facts["published_at"]:
            found["nothing_published"] = "nothing is published; put extracts in inbox/ and call `lineabase run`"
        elif count := facts["unpublished_files"]:
            found["unpublished_files"] = f"{count:,} file(s) loaded or withdrawn are not in the marts yet"
        if lag := postgres.lag(workspace):
            found["postgres_behind"] = lag
        if count := len(facts["mail"]["pending"]):
            found["mail_pending"] = f"{count:,} mail(s) could not be sent; `lineabase run` tries again, and says why"
    silent = [row for row in facts["not_reported"] if 0 < limits.silent_days <= row["days"]]
    for code, rows, text in (
        ("refused_files", facts["refused_files"], "refused file(s) in rejected/; load each mended, then delete it"),
        ("not_reported", silent, f"frontier(s) did not report on {facts['through']}"),
        ("waiting_filings", facts["waiting_filings"], "filing(s) wait for an id that is not loaded"),
        ("pending_offers", facts["pending_offers"], "offer(s) are pending for lack of an extract"),
        ("tests_overdue", [row for row in facts["tests_due"] if row["overdue"]], "test(s) are overdue"),
        ("mail_refused", facts["mail"]["refused"], "mail(s) that the server refused are in outbox/refused/"),
        ("mail_unaddressed", facts["mail"]["unaddressed"], "mail(s) with no address are in outbox/unaddressed/"),
    ):
        if rows:
            found[code] = f"{len(rows):,} {text}"
    return [{"code": code, "text": text} for code, text in found.items()]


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
