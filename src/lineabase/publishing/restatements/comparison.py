"""Fills the table `changes` with each figure of a settled day that the build gives differently."""

from collections.abc import Iterator
from datetime import date, timedelta

import duckdb

from lineabase.calculation.engines import Engine
from lineabase.intake import raw
from lineabase.publishing.restatements.figures import HOURS, READINGS, WATCHED, Watched
from lineabase.publishing.restatements.settled import Settled
from lineabase.workspace import Workspace, progress
from lineabase.workspace.plan import Plan, Publication
from lineabase.workspace.sql import literal

KEY = "id, detail, date, agent_id"
CHANGES = """
    create table changes (
        subject varchar, subject_id varchar, detail varchar, date date, last_date date, agent_id varchar,
        figure varchar, before varchar, after varchar, maybe_meant varchar
    )
"""


def compare_figures(
    con: duckdb.DuckDBPyConnection, workspace: Workspace, plan: Plan, engine: Engine, settled: Settled
) -> None:
    through = min(settled.furthest.through, plan.through)
    for watched in WATCHED:
        if watched is not READINGS:
            _compare(con, watched, settled, engine.table(watched.mart), f"date <= {literal(through)}")
    if settled.furthest.first_day:
        _compare_readings(con, workspace, plan, engine, settled, settled.furthest.first_day, through)


def _compare_readings(
    con: duckdb.DuckDBPyConnection,
    workspace: Workspace,
    plan: Plan,
    engine: Engine,
    settled: Settled,
    first_day: str,
    through: str,
) -> None:
    """Only the days that were rebuilt, and a month at a time. On an ordinary day that is none."""
    rebuilt, last = "true", Publication.current(workspace)
    # A record with no digest may be of the publication before the one in the marts.
    if plan.previous_build_id and last and last.inputs_digest:
        con.execute(f"""
            create table rebuilt as select id as frontier_id, from_date from {engine.table("int_rebuild_scope")}
            where key_name = 'frontier_id' and from_date <= {literal(through)}
        """)
        ((first_rebuilt,),) = con.execute("select min(from_date)::varchar from rebuilt").fetchall()
        if not first_rebuilt:
            return
        first_day, rebuilt = max(first_day, first_rebuilt), "id in (select frontier_id from rebuilt)"
    folders = plan.folders[READINGS.mart].values()
    built = raw.parquet(file for folder in folders for file in sorted((workspace.bulk / folder).glob("*.parquet")))
    months = list(_months(date.fromisoformat(first_day), date.fromisoformat(through)))
    for done, (first, last_day) in enumerate(months):
        progress.count(done, len(months), "months compared")
        _compare(con, READINGS, settled, built, f"date between {literal(first)} and {literal(last_day)} and {rebuilt}")


def _months(first: date, last: date) -> Iterator[tuple[date, date]]:
    while first <= last:
        following = (first.replace(day=1) + timedelta(days=31)).replace(day=1)
        yield first, min(following - timedelta(days=1), last)
        first = following


def _compare(con: duckdb.DuckDBPyConnection, watched: Watched, settled: Settled, built: str, condition: str) -> None:
    def value(side: str, name: str) -> str:
        return f"if({side}.id is null, 0, {side}.{name})" if name in watched.amounts else f"{side}.{name}"

    differences = {name: f"{value('old', name)} is distinct from {value('new', name)}" for name in watched.columns}
    any_difference = " or ".join(differences.values())
    # An hour is named only where the day's total does not show the change.
    differences |= {
        hour: f"{differences[hour]} and old.energy_kwh = new.energy_kwh" for hour in HOURS & differences.keys()
    }
    figures = ", ".join(
        f"if({differs}, {{figure: '{name}', before: {value('old', name)}::varchar, "
        f"after: {value('new', name)}::varchar}}, null)"
        for name, differs in differences.items()
    )
    con.execute(f"""
        insert into changes by name
        select '{watched.subject}' as subject, id as subject_id, date, date as last_date,
            nullif(agent_id, '') as agent_id, change.before, change.after,
            if(change.figure like 'hour%', 'hour_kwh', change.figure) as figure,
            if(change.figure like 'hour%', replace(change.figure, '_', ' '), nullif(detail, '')) as detail
        from (
            select {KEY}, unnest([{figures}]) as change
            from (from ({settled.rows(watched)}) where {condition}) as old
            full join (from ({watched.rows(built)}) where {condition}) as new using ({KEY})
            where {any_difference}
        )
        where change is not null
    """)
