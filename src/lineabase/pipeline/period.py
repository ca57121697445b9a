"""The days that the reports span: the first, and the last that is complete and not an outlier."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import duckdb

from lineabase.intake import raw
from lineabase.intake._stored_reports import stored_reports
from lineabase.intake.packs import Reports
from lineabase.pipeline._whole_days import find_parts
from lineabase.workspace import Workspace
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Publication
from lineabase.workspace.sql import literal

STRAY_GAP = timedelta(days=7)
# A late date can be an outlier with one report or, in a large market, with up to one in this many of a day's.
ONE_STRAY_IN = 20
_DAWN = date(1995, 1, 1)


@dataclass(frozen=True)
class ReportedDay:
    day: date
    reports: int
    first_run: int


@dataclass(frozen=True)
class Period:
    first: str | None = None
    latest: str | None = None
    # A sentence for each stray report, and one for the parts of a day that wait.
    strays: tuple[str, ...] = ()


def reported_period(workspace: Workspace, ledger: Ledger, con: duckdb.DuckDBPyConnection) -> Period:
    """Of the reports that belong to a frontier."""
    reports, frontiers = Reports(workspace, ledger).rows(), raw.paths_of(workspace, ledger.active_loads, "frontiers")
    if not (reports and frontiers):
        return Period()
    loads = ", ".join(
        f"({load.load_id}, date {literal(file.loaded_at[:10])}, {file.run_number})"
        for file in ledger.files
        for load in file.loads
    )
    con.execute(f"""
        create or replace temp view reported as
        with frontiers as (
            select distinct on (frontier_id) frontier_id, start_date, end_date from {raw.parquet(frontiers)}
            -- One that only the ASIC's tfroc names starts with the earliest of those.
            order by frontier_id, contains(_stated, ',start_date,') desc,
                case when not contains(_stated, ',start_date,') then start_date end, _load_id desc, _line desc
        )
        select date, frontier_id, meter, _load_id, _line, run_number from {raw.parquet(reports)}
        join frontiers using (frontier_id)
        join (values {loads}) as loads (_load_id, loaded_on, run_number) using (_load_id)
        where line_problem is null
            and date between greatest(start_date, date '1995-01-01') and least(end_date, loaded_on)
    """)
    # If there is a report at or beyond an end of the last publication, the files within it need not be read.
    last = Publication.current(workspace)
    first = (last and _first_day(con, f"date <= {literal(last.first_day)}")) or _first_day(con, "true")
    if not first:
        return Period()
    settled = date.fromisoformat(last.through) if last else date.min
    stored = stored_reports(reports)
    days = _days(con, stored, settled - STRAY_GAP) if last else []
    if not days or days[0].day > settled:
        days = _days(con, stored, _DAWN)
    # With nothing but parts, no day of theirs is settled.
    latest = without_strays(days, settled)[-1].day if days else date.fromisoformat(first) - timedelta(days=1)
    strays = _name_strays(con, ledger, latest) if days and latest < days[-1].day else ()
    return Period(first, latest.isoformat(), (*strays, *_name_waiting_parts(con, ledger, latest)))


def without_strays(days: Sequence[ReportedDay], settled: date = date.min) -> Sequence[ReportedDay]:
    """Leaves out the last days, if they have next to no reports and lay over a week past all the others when they
    were loaded. So an outlier stays one as later reports approach its date. A settled day is never an outlier."""
    busiest, reports = max(day.reports for day in days), 0
    for cut in range(len(days) - 1, 0, -1):
        first = days[cut]
        reports += first.reports
        if first.day <= settled or reports > max(1, busiest // ONE_STRAY_IN):
            break
        others_then = [day.day for day in days[:cut] if day.first_run <= first.first_run]
        is_apart = not others_then or first.day - others_then[-1] > STRAY_GAP
        if is_apart and sum(day.reports for day in days[:cut]) > reports:
            return without_strays(days[:cut], settled)
    return days


def _first_day(con: duckdb.DuckDBPyConnection, condition: str) -> str | None:
    ((day,),) = con.execute(f"select min(date)::varchar from reported where {condition}").fetchall()
    return day and str(day)


def _days(con: duckdb.DuckDBPyConnection, stored: str, since: date) -> list[ReportedDay]:
    """A frontier's main and backup lines in one file count as one report, where they are all that the day has."""
    find_parts(con, stored, since)
    con.execute("""
        create or replace temp view whole as
        select date, frontier_id, _load_id, _line, run_number from reported
        anti join parts using (_load_id, _line, frontier_id, date)
        union all select date, frontier_id, _load_id, _line, run_number from joined
    """)
    found = con.execute(f"""
        select date, case when min(frontier_id) = max(frontier_id) then count(distinct _load_id) else count(*) end,
            min(run_number)
        from whole where date >= {literal(since)} group by date order by date
    """)
    return [ReportedDay(*row) for row in found.fetchall()]


def _name_waiting_parts(con: duckdb.DuckDBPyConnection, ledger: Ledger, latest: date) -> tuple[str, ...]:
    ((count, example),) = con.execute(f"""
        select count(distinct (frontier_id, date)), min((date, frontier_id, _load_id, _line))
        from parts anti join joined using (frontier_id, date, meter)
        where not is_lone_midnight and date > {literal(latest)}
    """).fetchall()
    if not count:
        return ()
    day, frontier, load_id, line = example
    return (
        f"{count:,} frontier-day(s) are only partly reported, and wait for the rest; "
        f"the first is {frontier} on {day} ({_file_names(ledger)[load_id]}, line {line})",
    )


def _file_names(ledger: Ledger) -> dict[int, str]:
    return {load.load_id: file.name for file in ledger.files for load in file.loads}


def _name_strays(con: duckdb.DuckDBPyConnection, ledger: Ledger, latest: date) -> tuple[str, ...]:
    files = _file_names(ledger)
    found = con.execute(f"select _load_id, _line, frontier_id, date from whole where date > {literal(latest)}")
    return tuple(
        f"{files[load_id]}, line {line}: {frontier} is dated {day}, {(day - latest).days} day(s) after the other "
        f"reports, so it waits. If the date is right, run with --through {day}"
        for load_id, line, frontier, day in sorted(found.fetchall())
    )
